-- A revoked token keeps its row. So the service stays closed, and the token cannot be added again.
CREATE TABLE tokens (
    hash TEXT PRIMARY KEY, -- SHA-256, in hexadecimal
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER
) STRICT;

CREATE UNIQUE INDEX tokens_by_name ON tokens (name) WHERE revoked_at IS NULL;

CREATE TABLE sessions (
    id INTEGER PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE, -- of the cookie
    token TEXT NOT NULL, -- the hash of the token that signed in
    expires_at INTEGER NOT NULL
) STRICT;

-- One row, which counts the changes to the tables above. The daemon watches it.
CREATE TABLE access_revision (revision INTEGER NOT NULL) STRICT;
INSERT INTO access_revision VALUES (0);
