-- Portfolio runs. Every structure is JSON. A finished run needs nothing else, so it may outlive its data set.
-- `owner` is empty once the owner has deleted a run that a saved version still refers to.
CREATE TABLE jobs (
    id TEXT PRIMARY KEY,
    dataset_id TEXT NOT NULL,
    owner TEXT NOT NULL,
    created TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    done INTEGER NOT NULL DEFAULT 0,
    total INTEGER NOT NULL,
    seconds_left REAL,
    error TEXT,
    spec TEXT NOT NULL,
    outline TEXT NOT NULL
);

CREATE INDEX jobs_by_owner ON jobs (owner, created);

CREATE INDEX jobs_by_state ON jobs (state, created);

-- One row for each finished task. `arrival` counts them in the order in which they were stored.
CREATE TABLE job_tasks (
    job_id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    arrival INTEGER NOT NULL,
    score TEXT,
    record TEXT,
    working TEXT,
    PRIMARY KEY (job_id, position)
);

CREATE TABLE job_conclusions (
    job_id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    conclusions TEXT NOT NULL
);

-- The one process that may run jobs, until `expires` (seconds since 1970).
CREATE TABLE runner_lease (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    holder TEXT NOT NULL,
    pid INTEGER,
    expires REAL NOT NULL
);

-- By name and frequency rather than by data set, so that a model carries over to next quarter's file.
CREATE TABLE kept_models (
    owner TEXT NOT NULL,
    series TEXT NOT NULL,
    frequency TEXT NOT NULL,
    model TEXT NOT NULL,
    label TEXT NOT NULL,
    PRIMARY KEY (owner, series, frequency)
);
