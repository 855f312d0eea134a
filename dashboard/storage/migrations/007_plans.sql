-- What a series that is stored without the rest of its data set has learnt from them, as JSON.
ALTER TABLE series ADD COLUMN context TEXT;

-- A run that is to become the version of a saved plan after the one numbered `after`. `facts` say what came in, and
-- once it has finished, `outcome` has the steps from the `earlier` run to this one. Both are JSON.
CREATE TABLE updates (
    job_id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    saved_id TEXT NOT NULL,
    after INTEGER NOT NULL,
    earlier TEXT NOT NULL,
    query TEXT NOT NULL,
    facts TEXT NOT NULL,
    outcome TEXT
);

CREATE INDEX updates_by_item ON updates (saved_id);

-- A version that repeats an earlier one, so that those between the two no longer count.
ALTER TABLE versions ADD COLUMN restores INTEGER;
