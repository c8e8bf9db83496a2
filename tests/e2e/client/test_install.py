"""The three ways to install the package, offline, on the system's own Python packages."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from service.harness import PATIENCE_SECONDS

from .conftest import PACKAGE

pytestmark = pytest.mark.long

OFFLINE = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check"]
USE = """
import importlib.metadata, json, lwfr
service = lwfr.Client()
spec = service.example("ten-moment-convergence")
job = service.run(spec)
print(json.dumps({
    "file": lwfr.__file__,
    "versions": [importlib.metadata.version("lwfr"), service.get("/healthz")["version"]],
    "mass": float((job.dataset().rho * job.dataset().weight_x)[-1].sum()),
}))
"""


def call(*command, cwd, **env):
    env = {**os.environ, "PYTHONPATH": "", "PIP_CONFIG_FILE": os.devnull, **env}
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, text=True, timeout=2 * PATIENCE_SECONDS
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def from_checkout(checkout):
    return checkout / "api" / "python"


def from_wheel(checkout):
    build = [sys.executable, "-m", "pip", "wheel", *OFFLINE, "--no-deps", "--wheel-dir", "dist"]
    call(*build, "./api/python", cwd=checkout)
    [wheel] = checkout.glob("dist/lwfr-*-py3-none-any.whl")
    return wheel


def from_git(checkout):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in ["init", "add .", "commit --no-gpg-sign --message=Start"]:
        call(*git, *words.split(), cwd=checkout)
    return f"git+{checkout.as_uri()}#subdirectory=api/python"


@pytest.mark.parametrize("source", [from_checkout, from_wheel, from_git])
def test_pip_installs_a_package_that_works(shared, tmp_path, source):
    checkout, venv = tmp_path / "checkout", tmp_path / "venv"
    ignored = shutil.ignore_patterns("build", "*.egg-info", "__pycache__")
    shutil.copytree(PACKAGE, checkout / "api" / "python", ignore=ignored)
    call(
        sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", venv, cwd=tmp_path
    )
    python = venv / "bin" / "python"
    call(python, "-m", "pip", "install", *OFFLINE, source(checkout), cwd=tmp_path)
    shutil.rmtree(checkout)
    used = json.loads(call(python, "-c", USE, cwd=tmp_path, LWFR_URL=shared.url))
    assert Path(used["file"]).is_relative_to(venv)
    assert Path(used["file"]).with_name("py.typed").exists()
    assert used["versions"][0] == used["versions"][1]
    assert used["mass"] == pytest.approx(2, abs=1e-12)
