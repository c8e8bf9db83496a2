"""Times tiny jobs through the Python package against the same jobs as one study."""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import lwfr

from .daemon import add_token, serve
from .report import Report

TARGET = 1.5


def seconds(work: Callable[[], object]) -> float:
    start = time.monotonic()
    work()
    return time.monotonic() - start


def measure(options: argparse.Namespace, data: Path, slots: int, report: Report) -> None:
    """A loop of `run` has one job at a time, so it is held against a study on one slot."""
    program = options.build / "lwfrd"
    with serve(program, data, add_token(program, data, "bench"), slots) as daemon:
        service = lwfr.Client(daemon.address, daemon.token, progress=False)
        tiny = service.example("ten-moment-convergence")
        tiny["domain"]["cells"] = 4
        ends = [0.01 + 1e-6 * index for index in range(options.jobs)]
        specs = [{**tiny, "time": {"end": end}} for end in ends]
        service.run(specs[0])

        def as_study() -> None:
            body = {"job": tiny, "vary": {"/time/end": ends}}
            daemon.connection.close()
            study = daemon.ask("/v1/studies?wait=100", body)
            while study["finished_at"] is None:
                study = daemon.ask(f"/v1/studies/{study['id']}?wait=100")
            assert study["state"] == "succeeded"

        def as_jobs() -> object:
            return service.run_all(specs) if slots > 1 else [service.run(spec) for spec in specs]

        rounds = [(seconds(as_study), seconds(as_jobs)) for _ in range(options.repeats)]
    study, jobs = (statistics.median(times) for times in zip(*rounds))
    way = f"run_all, {slots} slots" if slots > 1 else "a loop of run, 1 slot"
    ratio = statistics.median(jobs / study for study, jobs in rounds)
    report.under(f"{way}: over a study", ratio, TARGET, "x", f"{jobs:.1f} s against {study:.1f} s")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--build", type=Path, default=Path("build"), help="the programs' folder")
    parser.add_argument("--jobs", type=int, default=1000, help="in each round")
    parser.add_argument("--repeats", type=int, default=3, help="rounds, whose median counts")
    options = parser.parse_args()
    report = Report()
    # Not in /tmp, which may be in memory, where a sync costs nothing.
    with tempfile.TemporaryDirectory(prefix="bench-", dir=options.build) as folder:
        for slots in (max(2, len(os.sched_getaffinity(0))), 1):
            measure(options, Path(folder, str(slots)), slots, report)
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())
