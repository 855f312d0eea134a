-- The part of an address that is too long to travel in it. The id is a digest of the query, so one is stored once.
CREATE TABLE long_settings (
    id TEXT PRIMARY KEY,
    query TEXT NOT NULL,
    used TEXT NOT NULL
);
