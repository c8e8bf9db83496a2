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
    crashes INTEGER NOT NULL DEFAULT 0, -- workers lost since it was submitted or resumed
    cancelling INTEGER NOT NULL DEFAULT 0, -- running, but asked to stop
    events_read INTEGER NOT NULL DEFAULT 0, -- the bytes of events.jsonl that earlier attempts wrote
    idempotency_key TEXT,
    body_hash TEXT, -- of the request that brought the key
    created_at INTEGER NOT NULL,
    started_at INTEGER,
    finished_at INTEGER,
    -- How far the job had come when it last ran. A running job's progress is kept in memory.
    fraction REAL NOT NULL DEFAULT 0,
    time REAL NOT NULL DEFAULT 0,
    steps INTEGER NOT NULL DEFAULT 0,
    error_code TEXT,
    error_message TEXT,
    summary TEXT -- JSON on one line
) STRICT;

CREATE INDEX jobs_by_state ON jobs (state, id);
CREATE INDEX jobs_queue ON jobs (priority DESC, id) WHERE state = 'queued';
CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key, ifnull(owner, ''))
    WHERE idempotency_key IS NOT NULL;

-- Kept by triggers, since count(*) would read a whole index.
CREATE TABLE job_counts (
    state TEXT PRIMARY KEY,
    count INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

INSERT INTO job_counts
    VALUES ('queued', 0), ('running', 0), ('succeeded', 0), ('failed', 0), ('cancelled', 0);

-- Deleted jobs whose folders may still exist.
CREATE TABLE job_remains (job INTEGER PRIMARY KEY) STRICT;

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

CREATE TRIGGER job_added AFTER INSERT ON jobs
BEGIN
    UPDATE job_counts SET count = count + 1 WHERE state = new.state;
END;

CREATE TRIGGER job_moved AFTER UPDATE OF state ON jobs
BEGIN
    UPDATE job_counts SET count = count - 1 WHERE state = old.state;
    UPDATE job_counts SET count = count + 1 WHERE state = new.state;
END;

CREATE TRIGGER job_deleted AFTER DELETE ON jobs
BEGIN
    UPDATE job_counts SET count = count - 1 WHERE state = old.state;
    DELETE FROM job_specs WHERE job = old.id;
    DELETE FROM job_tags WHERE job = old.id AND tag IN (SELECT value FROM json_each(old.tags));
    DELETE FROM job_names WHERE job = old.id;
    DELETE FROM job_name_blocks WHERE block = old.id / 64;
    INSERT INTO job_name_blocks
        SELECT job / 64, group_concat(name, char(10)) FROM job_names
        WHERE job BETWEEN old.id / 64 * 64 AND old.id / 64 * 64 + 63 GROUP BY job / 64;
END;
