-- Uploads and the series read from them. Values are little-endian doubles; the other structures are JSON.
CREATE TABLE files (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    content BLOB NOT NULL,
    created TEXT NOT NULL
);

CREATE TABLE datasets (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    owner TEXT NOT NULL,
    created TEXT NOT NULL,
    used TEXT NOT NULL,
    listed INTEGER NOT NULL DEFAULT 1,
    shared INTEGER NOT NULL DEFAULT 0,
    file_id TEXT REFERENCES files (id) ON DELETE SET NULL,
    base_id TEXT,
    options TEXT NOT NULL,
    reading TEXT,
    notes TEXT NOT NULL
);

CREATE INDEX datasets_by_owner ON datasets (owner, created);

CREATE TABLE series (
    dataset_id TEXT NOT NULL REFERENCES datasets (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    timeline TEXT NOT NULL,
    keys TEXT NOT NULL,
    notes TEXT NOT NULL,
    problem TEXT,
    doubles BLOB NOT NULL,
    PRIMARY KEY (dataset_id, position)
);
