-- What the job's formulas come to, as JSON. An older job gets it when it is first read.
ALTER TABLE job_specs ADD COLUMN evaluated TEXT;

ALTER TABLE job_remains RENAME TO pending_removals;

-- The labels that have changed since the job was submitted, as a JSON merge patch of its spec.
ALTER TABLE job_specs ADD COLUMN labels TEXT;

-- The estimate of the job's results.
ALTER TABLE jobs ADD COLUMN output_bytes REAL NOT NULL DEFAULT 0;

-- The last two columns let a search pass over the jobs that do not fit on the disk.
DROP INDEX jobs_queue;
CREATE INDEX jobs_queue ON jobs (priority DESC, owner, study, id, output_bytes, fraction)
    WHERE state = 'queued';
CREATE INDEX jobs_by_owner ON jobs (owner, id) WHERE owner IS NOT NULL;

-- Kept by triggers. A job is queued when it is added, and not when it is deleted.
CREATE TABLE owner_counts (
    owner TEXT PRIMARY KEY,
    queued INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

INSERT INTO owner_counts
    SELECT owner, sum(state = 'queued') FROM jobs WHERE owner IS NOT NULL GROUP BY owner;

CREATE TRIGGER owned_job_added AFTER INSERT ON jobs WHEN new.owner IS NOT NULL
BEGIN
    INSERT INTO owner_counts VALUES (new.owner, new.state = 'queued')
        ON CONFLICT DO UPDATE SET queued = queued + excluded.queued;
END;

CREATE TRIGGER owned_job_moved AFTER UPDATE OF state ON jobs WHEN new.owner IS NOT NULL
BEGIN
    UPDATE owner_counts SET queued = queued + (new.state = 'queued') - (old.state = 'queued')
    WHERE owner = new.owner;
END;
