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

-- What a plan starts from, under one way of adding up. It is worked out from the run's conclusions, and kept because
-- those of a large run take seconds to read. `head` is JSON, and `doubles` has the arrays whose shapes it gives.
CREATE TABLE plan_bases (
    job_id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    way TEXT NOT NULL,
    head TEXT NOT NULL,
    doubles BLOB NOT NULL,
    PRIMARY KEY (job_id, way)
);
