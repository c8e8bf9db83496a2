"""`make install` and `make deb`, into scratch folders. tests/deploy has the slow checks."""

import json
import os
import re
import shutil
import subprocess

import pytest

from .harness import Daemon, eventually
from .paper import check_the_papers_test


def output(*command, **options):
    process = subprocess.run(command, capture_output=True, text=True, **options)
    assert process.returncode == 0, process.stderr
    return process.stdout


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


@pytest.fixture
def make(root, build):
    """Other tests are running the programs, so this make must not rebuild them."""

    def call(*arguments, build=build):
        command = ["make", "--old-file=all", "WEB=0", f"BUILD={build}", *arguments]
        env = {"PATH": os.environ["PATH"], "DPKG_DEB_COMPRESSOR_TYPE": "none"}
        return output(*command, cwd=root, env=env, umask=0o077)

    if b"libasan" in (build / "lwfrd").read_bytes():
        pytest.skip("the sanitized programs are never installed")
    return call


def check_the_notices(top, root):
    """Each package in the dashboard has its licence there, and no tool of the build is named."""
    path = top / "share/doc/lwfr/NOTICES"
    if b"uplot" not in (top / "bin/lwfrd").read_bytes():
        assert not path.exists()
        return
    notices = path.read_text()
    listed = dict(re.findall(r"^-{80}\n(\S+) (\S+)$", notices, re.MULTILINE))
    manifest = json.loads((root / "web/package.json").read_text())
    assert listed.items() >= manifest["dependencies"].items()
    assert "style-mod" in listed, "only other packages ask for this one"
    assert not listed.keys() & manifest["devDependencies"].keys()
    for name in listed:
        (licence,) = (root / "web/node_modules" / name).glob("LICENSE*")
        assert licence.read_text().strip() in notices


def check_the_tree(top, root, tmp_path, monkeypatch, endless):
    """All may read it, and it works away from the sources."""
    for path in top.rglob("*"):
        assert path.stat().st_mode & 0o777 in (0o644, 0o755), path
        assert not path.is_symlink(), path
    for program in (top / "bin").iterdir():
        assert str(root) not in output("readelf", "--dynamic", program)
    check_the_notices(top, root)
    monkeypatch.chdir(tmp_path)
    daemon = Daemon(top / "bin/lwfrd", tmp_path / "data").start()
    try:
        check_the_papers_test(daemon)
        daemon.submit(endless)
        job = eventually(lambda: daemon.get("/v1/jobs", state="running").json["jobs"])[0]
        assert os.readlink(f"/proc/{daemon.worker_pid(job)}/exe") == str(top / "bin/lwfr")
    finally:
        daemon.stop()


def test_install_and_uninstall(make, root, tmp_path, monkeypatch, endless):
    stage = tmp_path / "a stage"
    where = [f"DESTDIR={stage}", "PREFIX=/opt/r&d tools"]
    top = stage / "opt/r&d tools"
    make("install", *where)
    assert files_in(top) >= {"share/man/man1/lwfr.1", "share/doc/lwfr/docs/using/jobs.md"}
    unit = (top / "lib/systemd/system/lwfrd.service").read_text()
    assert '\nExecStart="/opt/r&d tools/bin/lwfrd"\n' in unit
    check_the_tree(top, root, tmp_path, monkeypatch, endless)

    (top / "bin/other").touch()
    make("uninstall", *where)
    assert files_in(stage) == {"opt/r&d tools/bin/other"}


def test_the_mpi_worker_is_installed_if_it_was_built(make, tmp_path):
    build, stage = tmp_path / "build", tmp_path / "stage"
    build.mkdir()
    for program in ("lwfr", "lwfrd", "lwfr-mpi"):
        (build / program).touch()
    make("install", f"DESTDIR={stage}", build=build)
    assert files_in(stage / "usr/local/bin") == {"lwfr", "lwfrd", "lwfr-mpi"}
    shutil.rmtree(build)
    make("uninstall", f"DESTDIR={stage}", build=build)
    assert files_in(stage) == set()


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="this is not Debian")
def test_the_package(make, root, build, tmp_path, monkeypatch, endless):
    make("deb", f"DEB_DIR={tmp_path}")
    (package,) = tmp_path.glob("lwfr_*.deb")
    tree = tmp_path / "tree"
    output("dpkg-deb", "--raw-extract", package, tree)

    version = output("dpkg-deb", "--field", package, "Version")
    assert output(tree / "usr/bin/lwfrd", "--version") == f"lwfrd {version}"
    depends = output("dpkg-deb", "--field", package, "Depends")
    for library in ("jansson", "microhttpd", "netcdf", "sqlite3", "uv1"):
        assert f"lib{library}" in depends
    assert (tree / "DEBIAN/conffiles").read_text() == "/etc/default/lwfrd\n"
    settings = set(re.findall(r"LWFRD_\w+", (tree / "etc/default/lwfrd").read_text()))
    assert settings and settings <= set(output(tree / "usr/bin/lwfrd", "--help").split())
    licences = (tree / "usr/share/doc/lwfr/copyright").read_text()
    assert licences.startswith((root / "LICENSE").read_text())
    assert licences.endswith((build / "NOTICES").read_text())
    check_the_tree(tree / "usr", root, tmp_path, monkeypatch, endless)
