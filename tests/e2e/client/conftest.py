"""Fixtures for the Python package, which is imported from the source tree."""

import os
import subprocess
import sys

import pytest

import lwfr
from service.conftest import certificate, daemon, endless, shared, tiny, unstarted  # noqa: F401
from service.manual import ROOT

PACKAGE = ROOT / "api" / "python"


@pytest.fixture(autouse=True)
def surroundings(monkeypatch, tmp_path):
    """Nothing of the user's is read or written, also by programs that a test starts."""
    monkeypatch.delenv("LWFR_URL", raising=False)
    monkeypatch.delenv("LWFR_TOKEN", raising=False)
    monkeypatch.setenv("LWFR_DOWNLOADS", str(tmp_path / "cache"))


@pytest.fixture
def service(shared):  # noqa: F811
    with lwfr.Client(shared.url) as client:
        yield client


@pytest.fixture
def script(tmp_path):
    """script(daemon, code, ...) starts Python on that code, as a user of that daemon would."""
    processes = []

    def start(daemon, code, **options):  # noqa: F811
        (tmp_path / "script.py").write_text(code)
        env = {**os.environ, "PYTHONPATH": str(PACKAGE), "LWFR_URL": daemon.url}
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        command = [sys.executable, "-B", "script.py"]
        processes.append(subprocess.Popen(command, cwd=tmp_path, env=env, **options))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()
