-- What others may see of a run. `dataset_id` is an extract with the series that were run; the rest is JSON.
CREATE TABLE shown_runs (
    job_id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    dataset_id TEXT NOT NULL,
    spec TEXT NOT NULL,
    outline TEXT NOT NULL
);

-- And of a saved version. `series` lists the names of those that it uses, and it is `withheld` while the latest
-- version lacks any of them. One that its owner has `passed_on` is shown regardless.
CREATE TABLE shown_versions (
    saved_id TEXT NOT NULL,
    number INTEGER NOT NULL,
    dataset_id TEXT NOT NULL,
    query TEXT NOT NULL,
    summary TEXT NOT NULL,
    withheld INTEGER NOT NULL DEFAULT 0,
    passed_on INTEGER NOT NULL DEFAULT 0,
    series TEXT NOT NULL,
    document TEXT,
    PRIMARY KEY (saved_id, number),
    FOREIGN KEY (saved_id, number) REFERENCES versions (saved_id, number) ON DELETE CASCADE
);

-- An extract is no one's, and must not bear the name of the file.
UPDATE datasets SET name = 'Shared series' WHERE owner = '';
