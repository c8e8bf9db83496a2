"""Timed runs of the worker."""

import json
import math
import os
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


class Refused(Exception):
    """This build or this processor cannot run the case."""


@dataclass
class Case:
    job: dict[str, Any]
    environment: dict[str, str] = field(default_factory=dict)

    def but(self, **sections: dict[str, Any] | None) -> "Case":
        """A copy with these keys changed in each section, or without a section that is None."""
        job = dict(self.job)
        for name, keys in sections.items():
            job[name] = None if keys is None else {**(job.get(name) or {}), **keys}
        return Case(job, self.environment)


@dataclass
class Run:
    job: dict[str, Any]
    summary: dict[str, Any]
    seconds: float  # of wall time, for the whole process
    cpu_seconds: float
    peak_bytes: int
    frame_bytes: int

    @property
    def ns(self) -> float:
        return float(self.summary["ns_per_point_step"])

    @property
    def elements(self) -> int:
        return int(math.prod(self.job["domain"]["cells"]))

    @property
    def state_bytes(self) -> int:
        points = (self.job["scheme"]["degree"] + 1) ** len(self.job["domain"]["cells"])
        return int(8 * self.elements * points * len(self.summary["totals"]["final"]))

    @property
    def blended(self) -> float:
        """The share of the elements, over all steps."""
        return float(self.summary["limited"]["shock"] / (self.elements * self.summary["steps"]))


@dataclass
class Worker:
    build: Path
    repeats: int

    def example(self, name: str) -> Case:
        """A shipped example, with no frames but the first and the last."""
        job = json.loads(subprocess.check_output([self.build / "lwfr", "example", name]))
        return Case({**job, "output": {"frames": 1}})

    def program(self, case: Case) -> list[str]:
        ranks = case.job.get("resources", {}).get("ranks", 1)
        if ranks == 1:
            return [str(self.build / "lwfr")]
        if not (self.build / "lwfr-mpi").exists():
            raise Refused("lwfr-mpi is not built")
        # mpirun listens on every address, so it gets a network that has only loopback.
        alone = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
        mpirun = "mpirun --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo".split()
        return [*alone, *mpirun, "-n", str(ranks), str(self.build / "lwfr-mpi")]

    def folder(self) -> "tempfile.TemporaryDirectory[str]":
        # Not in /tmp, which may be in memory, where a sync costs nothing.
        return tempfile.TemporaryDirectory(prefix="bench-", dir=self.build)

    def run(self, case: Case) -> Run:
        with self.folder() as folder:
            job, out, log = (Path(folder, name) for name in ("job.json", "out", "log"))
            job.write_text(json.dumps(case.job))
            command = [*self.program(case), "run", str(job), "--out", str(out)]
            environment = {**os.environ, **case.environment}
            with log.open("w") as sink:
                start = time.perf_counter()
                process = subprocess.Popen(command, stdout=sink, stderr=sink, env=environment)
                # Popen.wait does not tell the peak memory.
                _, status, usage = os.wait4(process.pid, 0)
                seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode == 2:
                raise Refused(" ".join(log.read_text().replace(f"{folder}/", "").split()))
            if process.returncode:
                raise SystemExit(f"the worker ended with {process.returncode}:\n{log.read_text()}")
            return Run(
                json.loads((out / "job.json").read_text()),
                json.loads((out / "summary.json").read_text()),
                seconds,
                usage.ru_utime + usage.ru_stime,
                usage.ru_maxrss * 1024,
                sum(path.stat().st_size for path in out.glob("frame-*")),
            )

    def run_on_one_core(self, case: Case) -> Run:
        """Binds the calling thread, and so what it starts."""
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        return self.run(case)

    def best(self, *cases: Case, by: str = "ns") -> list[Run]:
        """The best run of each case. They take turns, so that a busy spell slows them all. Where
        processor times are compared, the turns are the system's time slices on one core."""
        if by != "ns" or len(cases) == 1:
            rounds = [[self.run(case) for case in cases] for _ in range(self.repeats)]
            return [min(runs, key=lambda run: float(getattr(run, by))) for runs in zip(*rounds)]
        with ThreadPoolExecutor(len(cases)) as pool:
            rounds = [list(pool.map(self.run_on_one_core, cases)) for _ in range(self.repeats)]
        return sorted(rounds, key=lambda runs: runs[0].ns / runs[1].ns)[self.repeats // 2]
