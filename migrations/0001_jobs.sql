-- Times are milliseconds since 1970 in UTC. AUTOINCREMENT keeps a deleted job's id from being reused.
CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    tags TEXT NOT NULL, -- a JSON array
    owner TEXT,
    priority INTEGER NOT NULL,
    cores INTEGER NOT NULL,
    state TEXT NOT NULL,
    attempt INTEGER NOT NULL DEFAULT 0,
    created_at INTEGER NOT NULL,
    started_at INTEGER,
    finished_at INTEGER,
    -- How far the job had come when it ended. A running job's progress is kept in memory.
    fraction REAL NOT NULL DEFAULT 0,
    time REAL NOT NULL DEFAULT 0,
    steps INTEGER NOT NULL DEFAULT 0,
    error_code TEXT,
    error_message TEXT,
    summary TEXT -- JSON on one line
) STRICT;

CREATE INDEX jobs_by_state ON jobs (state, id);
CREATE INDEX jobs_queue ON jobs (priority DESC, id) WHERE state = 'queued';

-- Apart from `jobs`, so that neither a change of state nor a list touches these large values.
CREATE TABLE job_specs (
    job INTEGER PRIMARY KEY,
    spec TEXT NOT NULL -- JSON on one line
) STRICT;

CREATE TABLE job_tags (
    tag TEXT NOT NULL,
    job INTEGER NOT NULL,
    PRIMARY KEY (tag, job)
) STRICT, WITHOUT ROWID;

-- Names in one letter case, for searching.
CREATE TABLE job_names (
    job INTEGER PRIMARY KEY,
    name TEXT NOT NULL
) STRICT;

-- The same names, joined for the jobs from 64 * block on. A search skips a block at a time.
CREATE TABLE job_name_blocks (
    block INTEGER PRIMARY KEY,
    names TEXT NOT NULL
) STRICT;

CREATE TRIGGER job_deleted AFTER DELETE ON jobs
BEGIN
    DELETE FROM job_specs WHERE job = old.id;
    DELETE FROM job_tags WHERE job = old.id AND tag IN (SELECT value FROM json_each(old.tags));
    DELETE FROM job_names WHERE job = old.id;
    DELETE FROM job_name_blocks WHERE block = old.id / 64;
    INSERT INTO job_name_blocks
        SELECT job / 64, group_concat(name, char(10)) FROM job_names
        WHERE job BETWEEN old.id / 64 * 64 AND old.id / 64 * 64 + 63 GROUP BY job / 64;
END;
