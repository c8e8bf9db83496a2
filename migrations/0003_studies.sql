-- A study's members are the jobs from `first_job` on, one for each combination of its values.
CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    owner TEXT,
    varied TEXT NOT NULL, -- a JSON array of pointers
    mesh TEXT, -- the one of them along which orders are taken
    first_job INTEGER NOT NULL DEFAULT 0,
    total INTEGER NOT NULL,
    -- The members in each state, kept by triggers. The rest of `total` were deleted.
    queued INTEGER NOT NULL,
    running INTEGER NOT NULL DEFAULT 0,
    succeeded INTEGER NOT NULL DEFAULT 0,
    failed INTEGER NOT NULL DEFAULT 0,
    cancelled INTEGER NOT NULL DEFAULT 0,
    idempotency_key TEXT,
    body_hash TEXT,
    created_at INTEGER NOT NULL,
    last_ended_at INTEGER NOT NULL DEFAULT 0 -- of any member
) STRICT;

CREATE UNIQUE INDEX studies_by_key ON studies (idempotency_key, ifnull(owner, ''))
    WHERE idempotency_key IS NOT NULL;
CREATE INDEX studies_by_end ON studies (last_ended_at) WHERE queued + running = 0;

-- Apart from `studies`, whose row is written whenever a member moves. All three are JSON.
CREATE TABLE study_specs (
    study INTEGER PRIMARY KEY,
    job TEXT NOT NULL,
    vary TEXT NOT NULL,
    cells TEXT NOT NULL -- of each member
) STRICT;

-- 0 for a single job.
ALTER TABLE jobs ADD COLUMN study INTEGER NOT NULL DEFAULT 0;

DROP INDEX jobs_queue;
CREATE INDEX jobs_queue ON jobs (priority DESC, study, id) WHERE state = 'queued';
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE study = 0 AND finished_at IS NOT NULL;

CREATE TRIGGER member_moved AFTER UPDATE OF state ON jobs WHEN new.study != 0
BEGIN
    UPDATE studies SET
        queued = queued + (new.state = 'queued') - (old.state = 'queued'),
        running = running + (new.state = 'running') - (old.state = 'running'),
        succeeded = succeeded + (new.state = 'succeeded') - (old.state = 'succeeded'),
        failed = failed + (new.state = 'failed') - (old.state = 'failed'),
        cancelled = cancelled + (new.state = 'cancelled') - (old.state = 'cancelled'),
        last_ended_at = max(last_ended_at, ifnull(new.finished_at, 0))
    WHERE id = new.study;
END;

CREATE TRIGGER member_deleted AFTER DELETE ON jobs WHEN old.study != 0
BEGIN
    UPDATE studies SET
        succeeded = succeeded - (old.state = 'succeeded'),
        failed = failed - (old.state = 'failed'),
        cancelled = cancelled - (old.state = 'cancelled')
    WHERE id = old.study;
END;

CREATE TRIGGER study_deleted AFTER DELETE ON studies
BEGIN
    DELETE FROM study_specs WHERE study = old.id;
END;
