"""The examples of docs/scripting/pipelines.md and the README's commands, taken from the pages."""

import csv
import json
import os
import subprocess
import sys

import pytest

from . import manual, tokens
from .harness import PATIENCE_SECONDS, Daemon, contents, eventually
from .steering import cancel

PAGE = "docs/scripting/pipelines.md"
ADDRESS = "http://127.0.0.1:8080"
PAPERS_ERROR = pytest.approx(3.3511e-7, rel=1e-4)


@pytest.fixture(scope="module")
def service(build, tmp_path_factory):
    """A daemon that needs a token, and has a path prefix."""
    daemon = Daemon(build / "lwfrd", tmp_path_factory.mktemp("data"))
    daemon.token = tokens.command(daemon, "add", "pipeline", "--role", "user").stdout.strip()
    yield daemon.start("--public-url", "http://localhost/lwfr", prefix="/lwfr")
    daemon.stop()


def start(script, folder, **env):
    return subprocess.Popen(
        ["sh", "-ec", script],
        cwd=folder,
        env={
            **os.environ,
            "no_proxy": "*",
            "XDG_CACHE_HOME": str(folder / ".cache"),
            "PYTHONPATH": str(manual.ROOT / "api/python"),
            **env,
        },
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process, status=0):
    """What it printed: on standard output if it was to succeed, and else on standard error."""
    output, complaint = process.communicate(timeout=2 * PATIENCE_SECONDS)
    assert process.returncode == status, complaint
    return complaint if status else output


@pytest.fixture
def shell(service, tmp_path):
    """shell(command) starts it after the page's first lines, in a folder with run-job.sh."""
    (tmp_path / "run-job.sh").write_text(manual.blocks(PAGE, "## Shell")[0])
    set_up = manual.blocks(PAGE, "# Pipelines")[0].replace(ADDRESS, service.url + "/lwfr")
    return lambda command: start(set_up + command, tmp_path, LWFR_TOKEN=service.token)


def test_the_shell_example_fetches_every_file(shell, service, tmp_path):
    assert float(finish(shell(manual.blocks(PAGE, "## Shell")[1]))) == PAPERS_ERROR
    job = service.get("/v1/jobs").json["jobs"][0]
    assert contents(tmp_path / "results") == contents(service.folder(job))


def test_the_shell_example_tells_each_failure_by_its_status(shell, service, tmp_path, endless):
    def submit(job, before=""):
        (tmp_path / "bad.json").write_text(json.dumps(job))
        return shell(f"{before} sh run-job.sh bad.json results")

    assert "/equation" in finish(submit({**endless, "equation": "eulr"}), 2)
    assert "token" in finish(submit(endless, "LWFR_TOKEN="), 2)
    assert "wall_seconds" in finish(submit({**endless, "resources": {"wall_seconds": 0.01}}), 1)
    waiting = submit({**endless, "tags": ["doomed"]})
    cancel(service, eventually(lambda: service.get("/v1/jobs", tag="doomed").json["jobs"])[0])
    assert "cancelled" in finish(waiting, 1)
    assert not (tmp_path / "results").exists()


def test_the_python_example(shell, service, tmp_path):
    (tmp_path / "mass.py").write_text(manual.blocks(PAGE, "## Python")[0])
    printed = dict(map(str.split, finish(shell(f"{sys.executable} mass.py")).splitlines()))
    assert float(printed["mass"]) == pytest.approx(2, abs=1e-12)
    job = service.get("/v1/jobs").json["jobs"][0]
    assert float(printed["error"]) == job["summary"]["errors"]["rho"]["l2"]


@pytest.mark.extra
def test_the_snakemake_example(shell, tmp_path):
    snakefile, command = manual.blocks(PAGE, "## Snakemake")
    (tmp_path / "Snakefile").write_text(snakefile)
    finish(shell(command))
    coarse, fine = csv.DictReader((tmp_path / "errors.csv").read_text().splitlines())
    assert (coarse["cells"], fine["cells"]) == ("8", "16")
    assert 2**3.5 < float(coarse["l2"]) / float(fine["l2"]) < 2**4.5


def test_the_readmes_commands(daemon, build, tmp_path):
    """The daemon stands for `make run`."""
    _, with_service, alone = manual.blocks("README.md", "# lwfr")
    (tmp_path / "api").symlink_to(manual.ROOT / "api")
    (tmp_path / "build").symlink_to(build)
    job = json.loads(finish(start(with_service.replace(ADDRESS, daemon.url), tmp_path)))
    assert job["summary"]["errors"]["rho"]["l2"] == PAPERS_ERROR
    frame = "frame-0001.nc"
    assert (tmp_path / frame).read_bytes() == (daemon.folder(job) / frame).read_bytes()
    assert "euler-vortex" in finish(start(alone, tmp_path))
    assert json.loads((tmp_path / "results/summary.json").read_text())["steps"] > 0
