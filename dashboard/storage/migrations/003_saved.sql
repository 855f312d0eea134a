-- Saved analyses and portfolio runs. A version never changes once it is written.
CREATE TABLE saved (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    owner TEXT NOT NULL,
    shared INTEGER NOT NULL DEFAULT 0,
    created TEXT NOT NULL
);

CREATE INDEX saved_by_owner ON saved (owner);

-- An analysis has its address in `query` and the forecast as issued in `document`; a portfolio has `run_id`.
CREATE TABLE versions (
    saved_id TEXT NOT NULL REFERENCES saved (id) ON DELETE CASCADE,
    number INTEGER NOT NULL,
    created TEXT NOT NULL,
    note TEXT NOT NULL,
    summary TEXT NOT NULL,
    dataset_id TEXT NOT NULL,
    query TEXT NOT NULL,
    run_id TEXT,
    document TEXT,
    PRIMARY KEY (saved_id, number)
);

CREATE INDEX versions_by_dataset ON versions (dataset_id);
