-- What the job's formulas come to, as JSON. An older job gets it when it is first read.
ALTER TABLE job_specs ADD COLUMN evaluated TEXT;

ALTER TABLE job_remains RENAME TO pending_removals;
