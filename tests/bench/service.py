"""Measures the daemon on loopback, with many jobs stored and a solver running."""

import argparse
import contextlib
import json
import select
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from . import history
from .daemon import CLIENTS, Daemon, add_token, serve
from .report import Report

SLOW_CHECKS = 8

# Each with whether it finds anything. Those that do not must search the whole history to know.
FILTERS: list[tuple[dict[str, str], bool]] = [
    ({}, True),
    ({"state": "succeeded"}, True),
    ({"state": "failed"}, True),
    ({"state": "cancelled"}, False),
    ({"tag": "plasma"}, True),
    ({"tag": "sweep-0"}, True),
    ({"owner": "bench"}, True),
    ({"owner": "nobody"}, False),
    ({"q": "LASER"}, True),
    ({"q": "sweep 0,"}, True),
    ({"q": "case 77"}, True),
    ({"q": "no such name"}, False),
    ({"state": "failed", "tag": "odd"}, False),
    ({"state": "succeeded", "tag": "even", "q": "case 77"}, False),
    ({"state": "failed", "tag": "plasma", "q": "laser"}, True),
]


def milliseconds(action: Callable[[], object], repeats: int) -> list[float]:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append((time.perf_counter() - start) * 1e3)
    return times


def example(daemon: Daemon, cells: int, end: float) -> Any:
    job = daemon.ask("/v1/examples/ten-moment-convergence")
    return {**job, "domain": {**job["domain"], "cells": cells}, "time": {"end": end}}


def run_to_result(daemon: Daemon, job: Any) -> None:
    ended = daemon.ask("/v1/jobs?wait=60", job)
    if ended["state"] != "succeeded":
        raise SystemExit(f"the tiny job is {ended['state']}: {ended['error']}")
    daemon.open(ended["links"]["files"] + "/frame-0001.nc").read()


def await_solver(daemon: Daemon, path: str) -> None:
    """Returns once that job is seen to advance."""
    steps = daemon.ask(path)["progress"]["steps"]
    while (job := daemon.ask(path + "?wait=0.1"))["progress"]["steps"] <= steps:
        if job["finished_at"] is not None:
            raise SystemExit(f"the solver has stopped: {job['error']}")


@contextlib.contextmanager
def solver_running(daemon: Daemon) -> Iterator[None]:
    path = daemon.ask("/v1/jobs", example(daemon, cells=1000, end=100))["links"]["self"]
    await_solver(daemon, path)
    yield
    await_solver(daemon, path)
    daemon.ask(path + "/cancel?wait=60", {})


def measure_tiny_job(report: Report, daemon: Daemon, job: Any, repeats: int) -> None:
    times = milliseconds(lambda: run_to_result(daemon, job), repeats)
    note = f"median of {repeats}; slowest {max(times):.0f} ms"
    report.under(
        "a tiny job, from POST to its last frame", statistics.median(times), 80, "ms", note
    )


def measure_reads(report: Report, daemon: Daemon, jobs: int, seconds: int) -> None:
    load = daemon.load(seconds, "read", str(jobs))
    note = f"{load.cpu_microseconds:.0f} µs of the daemon's processor time each"
    report.at_least(f"status reads, {CLIENTS} clients", load.per_second, 20000, "/s", note)
    report.under("status reads, p99", load.p99_ms, 10, "ms")
    # What the machine, the clients and libmicrohttpd allow, with no work of ours.
    bare = daemon.load(-(-seconds // 3), "get", "/healthz")
    report.show("replies of /healthz", bare.per_second, "/s")


def measure_pages(report: Report, daemon: Daemon, jobs: int, limit: int, repeats: int) -> None:
    medians = {}
    for terms, finds in FILTERS:
        for cursor in ("", str(jobs // 2), "100"):
            query = urlencode({**terms, "cursor": cursor, "limit": limit})
            path = f"/v1/jobs?{query}"
            if cursor == "100" and bool(daemon.ask(path)["jobs"]) != finds:
                raise SystemExit(f"{path} does not find what history.py stored")
            times = milliseconds(lambda: daemon.open(path).read(), repeats)
            medians[query] = statistics.median(times)
    slowest = max(medians, key=medians.__getitem__)
    figure = f"the slowest of {len(medians)} pages of {limit:,} jobs"
    report.under(figure, medians[slowest], 10, "ms", f"median of {repeats}; {slowest}")


def measure_submissions(report: Report, daemon: Daemon, job: Any, seconds: int) -> None:
    load = daemon.load(seconds, "submit", json.dumps(job))
    note = f"p99 {load.p99_ms:.0f} ms"
    report.at_least(f"durable submissions, {CLIENTS} clients", load.per_second, 2000, "/s", note)


@contextlib.contextmanager
def slow_checks_running(daemon: Daemon, token: str) -> Iterator[None]:
    """Each check is of a study that would take hours, so all last until their clients hang up."""
    terms = "+".join(f"fmod({i}e300*x,3e-300)" for i in range(1, 121))
    job = {
        "equation": "euler",
        "domain": {"x": [0, 1], "y": [0, 1], "cells": 200},
        "initial": {"rho": f"2+1e-6*({terms})", "p": 1},
        "boundary": "periodic",
    }
    study = {"job": job, "vary": {"/time/end": list(range(1, 5001))}}
    with contextlib.ExitStack() as stack:
        clients = [
            stack.enter_context(daemon.send_and_leave("/v1/studies/validate", study, token))
            for _ in range(SLOW_CHECKS)
        ]
        yield
        if answered := select.select(clients, [], [], 0)[0]:
            raise SystemExit(f"a slow check has ended early: {answered[0].recv(1000).decode()}")


def measure_neighbours(report: Report, daemon: Daemon, job: Any, jobs: int, seconds: int) -> None:
    for name, task in [
        ("reads", ["read", str(jobs)]),
        ("submissions", ["submit", json.dumps(job)]),
    ]:
        load = daemon.load(seconds, *task)
        figure = f"{name} beside {SLOW_CHECKS} slow checks, p99"
        report.under(figure, load.p99_ms, 100, "ms", f"{load.per_second:,.0f} /s")


def measure_download(report: Report, daemon: Daemon, data: Path, size: int) -> None:
    """The file is sparse, to spare the disk. The peak covers all that this daemon did before."""
    with open(data / "jobs/1/large.nc", "wb") as file:
        file.truncate(size)
    start = time.perf_counter()
    response = daemon.open("/v1/jobs/1/files/large.nc")
    buffer = bytearray(1 << 20)
    received = sum(iter(lambda: response.readinto(buffer), 0))
    if received != size:
        raise SystemExit(f"the download has {received} of {size} bytes")
    note = f"at {size / 1e6 / (time.perf_counter() - start):,.0f} MB/s"
    report.under(
        f"peak memory, streaming {size / 1e9:g} GB", daemon.peak_megabytes(), 50, "MB", note
    )


def measure(options: argparse.Namespace, data: Path) -> Report:
    program = options.build / "lwfrd"
    token, neighbour = add_token(program, data, "bench"), add_token(program, data, "neighbour")
    with serve(program, data, token, slots=1) as daemon:
        tiny = example(daemon, cells=8, end=0.01)
        run_to_result(daemon, tiny)
    history.fill(data, options.jobs)
    print(f"{options.jobs:,} jobs stored, and one solver running")
    report = Report()

    with serve(program, data, token, slots=2) as daemon, solver_running(daemon):
        measure_tiny_job(report, daemon, tiny, 2 * options.seconds + 1)

    # The solver now takes the only slot, so that what is submitted stays in the queue.
    with serve(program, data, token, slots=1) as daemon, solver_running(daemon):
        measure_reads(report, daemon, options.jobs, options.seconds)
        for limit in (50, 200):
            measure_pages(report, daemon, options.jobs, limit, min(options.seconds, 9))
        measure_submissions(report, daemon, tiny, options.seconds)
        with slow_checks_running(daemon, neighbour):
            measure_neighbours(report, daemon, tiny, options.jobs, -(-options.seconds // 3))
        measure_download(report, daemon, data, options.megabytes * 10**6)
    return report


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--build", type=Path, default=Path("build"), help="the programs' folder")
    parser.add_argument("--jobs", type=int, default=100000, help="how many are stored")
    parser.add_argument("--seconds", type=int, default=15, help="of each load")
    parser.add_argument("--megabytes", type=int, default=1000, help="of the download")
    options = parser.parse_args()
    if options.jobs < 100 or options.seconds < 1 or options.megabytes < 1:
        parser.error("--jobs must be at least 100, and --seconds and --megabytes at least 1")
    # Not in /tmp, which may be in memory, where a sync costs nothing.
    with tempfile.TemporaryDirectory(prefix="bench-", dir=options.build) as folder:
        return 1 if measure(options, Path(folder)).missed else 0


if __name__ == "__main__":
    sys.exit(main())
