-- What `lwfr compare` printed for a member of a study and the one on the next coarser mesh.
CREATE TABLE differences (
    fine INTEGER PRIMARY KEY,
    coarse INTEGER NOT NULL,
    result TEXT NOT NULL
) STRICT;

CREATE TRIGGER compared_job_deleted AFTER DELETE ON jobs WHEN old.study != 0
BEGIN
    DELETE FROM differences WHERE fine = old.id;
END;
