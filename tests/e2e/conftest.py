"""Fixtures that drive the real programs, found in the folder that LWFR_BUILD names.

    def test_finer(example, run_job):
        run = run_job(example("ten-moment-convergence", {"/domain/cells": 64}))
        assert run.summary["errors"]["rho"]["l2"] < 1e-7
        assert run.frame(-1)["rho"].min() > 0
"""

import copy
import csv
import json
import os
import subprocess
from pathlib import Path

import hypothesis
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("LWFR_BUILD", "build")
TIMEOUT_SECONDS = 300

# Every worker and daemon inherits it, so a kernel is compiled once for all tests, and the user's
# own cache is left alone.
os.environ["LWFR_CACHE"] = os.environ.get("LWFR_TEST_CACHE", str(BUILD / "cache" / "kernels"))

hypothesis.configuration.set_hypothesis_home_dir(BUILD / "cache" / "hypothesis")
hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("seeded")


def strict_json(text):
    """Parses JSON, refusing the NaN and Infinity that Python would let pass."""

    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def overridden(job, overrides):
    """A copy of the job with values set by JSON Pointer. None removes a key."""
    job = copy.deepcopy(job)
    for pointer, value in (overrides or {}).items():
        *parents, key = pointer.lstrip("/").split("/")
        holder = job
        for parent in parents:
            holder = holder.setdefault(parent, {})
        if value is None:
            holder.pop(key, None)
        else:
            holder[key] = copy.deepcopy(value)
    return job


class Run:
    """A finished `lwfr run`: its `process`, its `folder` and what is in it."""

    def __init__(self, folder, process):
        self.folder = folder
        self.process = process

    @property
    def summary(self):
        return strict_json((self.folder / "summary.json").read_text())

    @property
    def log(self):
        return (self.folder / "log.txt").read_text()

    @property
    def events(self):
        lines = (self.folder / "events.jsonl").read_text().splitlines()
        return [strict_json(line) for line in lines]

    @property
    def history(self):
        return self.table("history.csv")

    @property
    def frame_paths(self):
        return sorted(self.folder.glob("frame-*.nc"))

    def table(self, name):
        """A CSV file as a list of numbers per column."""
        with open(self.folder / name, newline="") as file:
            header, *rows = csv.reader(file)
        return {key: [float(row[i]) for row in rows] for i, key in enumerate(header)}

    def frame(self, index=-1):
        """A frame as numpy arrays by name: fields over ([y,] x), and `time` as a number."""
        import netCDF4  # Slow to load, and most tests need only the summary.

        with netCDF4.Dataset(self.frame_paths[index]) as frame:
            frame.set_auto_mask(False)
            return {
                name: variable[0] if "time" in variable.dimensions else variable[:]
                for name, variable in frame.variables.items()
            }


@pytest.fixture(scope="session")
def root():
    """The top of the source tree."""
    return ROOT


@pytest.fixture(scope="session")
def build():
    """The folder that holds lwfr and lwfrd."""
    return BUILD


@pytest.fixture(scope="session")
def lwfr():
    """lwfr(*arguments, input="", env={}, ...) runs the command and returns the ended process."""

    def call(*arguments, input="", env=None, **options):
        return subprocess.run(
            [BUILD / "lwfr", *arguments],
            input=input,
            env={**os.environ, **(env or {})},
            capture_output=True,
            encoding=None if isinstance(input, bytes) else "utf-8",
            timeout=TIMEOUT_SECONDS,
            **options,
        )

    return call


@pytest.fixture(scope="session")
def example():
    """example(name, {"/scheme/degree": 2}) is a shipped example with those changes."""

    def load(name, overrides=None):
        path = ROOT / "api" / "examples" / f"{name}.json"
        return overridden(json.loads(path.read_text(encoding="utf-8")), overrides)

    return load


@pytest.fixture(scope="session")
def run_job(lwfr, tmp_path_factory):
    """run_job(job, overrides, status=0, env={}) runs it in a new folder, and returns the Run."""

    def run(job, overrides=None, *, status=0, **options):
        folder = tmp_path_factory.mktemp("run")
        text = json.dumps(overridden(job, overrides))
        process = lwfr("run", "-", "--out", folder, input=text, **options)
        assert process.returncode == status, process.stderr
        return Run(folder, process)

    return run


@pytest.fixture(scope="session")
def check_job(lwfr):
    """check_job(job, overrides, status=0) is what `lwfr check` has to say against the job."""

    def check(job, overrides=None, *, status=0):
        process = lwfr("check", "-", input=json.dumps(overridden(job, overrides)))
        assert process.returncode == status, process.stderr
        return process.stderr

    return check
