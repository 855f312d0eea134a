-- The key that signs sign-in cookies, shared by every worker.
CREATE TABLE secrets (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- Recent tries of the password, in seconds since 1970.
CREATE TABLE sign_in_attempts (
    address TEXT NOT NULL,
    at REAL NOT NULL
);
