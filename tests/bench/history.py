"""A database with a long history. Running that many jobs would take an hour, so one is copied."""

import contextlib
import json
import sqlite3
from pathlib import Path

SWEEP_JOBS = 500


def labels(job: int) -> dict[str, object]:
    """Sweeps of similar names. One job in 50 has failed, and the tag `odd` has none of those."""
    sweep = job // SWEEP_JOBS
    failed = job % 50 == 0
    return {
        "id": job,
        "name": f"laser sweep {sweep}, case {job % SWEEP_JOBS}",
        "tags": json.dumps(["plasma", f"sweep-{sweep}", "odd" if job % 2 else "even"]),
        "state": "failed" if failed else "succeeded",
        "error_code": "wall_time" if failed else None,
        "error_message": "the time ran out" if failed else None,
    }


def fill(data: Path, count: int) -> None:
    """Adds jobs 2 to `count` after the pattern of job 1. No daemon may be running."""
    with contextlib.closing(sqlite3.connect(data / "lwfr.db")) as database, database:
        columns = [row[1] for row in database.execute("PRAGMA table_info(jobs)")]
        values = ", ".join(f":{name}" if name in labels(1) else name for name in columns)
        database.executemany(
            f"INSERT INTO jobs SELECT {values} FROM jobs WHERE id = 1",
            map(labels, range(2, count + 1)),
        )
        database.executescript(
            """
            INSERT INTO job_specs (job, spec, evaluated)
                SELECT id, spec, evaluated FROM jobs, job_specs WHERE id > 1 AND job = 1;
            INSERT INTO job_tags
                SELECT value, jobs.id FROM jobs, json_each(tags) WHERE jobs.id > 1;
            INSERT INTO job_names SELECT id, name FROM jobs WHERE id > 1;
            REPLACE INTO job_name_blocks
                SELECT job / 64, group_concat(name, char(10)) FROM job_names GROUP BY job / 64;
            """
        )
