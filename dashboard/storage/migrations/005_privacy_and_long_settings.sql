-- The part of an address that is too long to travel in it. The id is a digest of the query, so one is stored once.
CREATE TABLE long_settings (
    id TEXT PRIMARY KEY,
    query TEXT NOT NULL,
    used TEXT NOT NULL
);

-- Only whoever uploaded a file may read it again. That is the owner of the first data set read from it.
ALTER TABLE files ADD COLUMN owner TEXT NOT NULL DEFAULT '';

UPDATE files SET owner = coalesce((SELECT owner FROM datasets WHERE file_id = files.id ORDER BY created, rowid), '');

-- When a run last got any further, in seconds since 1970.
ALTER TABLE jobs ADD COLUMN moved REAL NOT NULL DEFAULT 0;
