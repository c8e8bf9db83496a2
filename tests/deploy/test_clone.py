"""`make install` from a clone of what is committed."""

import os
import shutil

from e2e.service.harness import Daemon

from .checks import check_the_service
from .container import ROOT, output


def test_it_runs_with_the_checkout_gone(tmp_path, monkeypatch):
    clone, prefix = tmp_path / "clone", tmp_path / "prefix"
    output("git", "clone", "--quiet", ROOT.as_uri(), clone)
    env = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    output("make", "install", "BUILD=build", "DESTDIR=", f"PREFIX={prefix}", cwd=clone, env=env)
    shutil.rmtree(clone)

    monkeypatch.chdir(tmp_path)
    daemon = Daemon(prefix / "bin/lwfrd", tmp_path / "data").start()
    try:
        check_the_service(daemon)
    finally:
        daemon.stop()
        shutil.rmtree(prefix)
