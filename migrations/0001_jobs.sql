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

-- The rowid is the job's id. server/daemon/jobs/search.c says how a name is written here.
CREATE VIRTUAL TABLE job_names USING fts5 (name, tokenize = 'trigram', columnsize = 0);

CREATE TRIGGER job_deleted AFTER DELETE ON jobs
BEGIN
    DELETE FROM job_specs WHERE job = old.id;
    DELETE FROM job_tags WHERE job = old.id AND tag IN (SELECT value FROM json_each(old.tags));
    DELETE FROM job_names WHERE rowid = old.id;
END;
