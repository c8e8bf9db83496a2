"""The daemon's flags, and its refusals to start."""

import re
import subprocess

import pytest

from . import contract


def test_help_and_version(lwfrd, lwfr):
    assert "LWFRD_SLOTS" in lwfrd("--help").stdout
    assert lwfrd("--version").stdout.split() == ["lwfrd", lwfr("--version").stdout.split()[1]]


@pytest.mark.parametrize(
    "arguments, env, complaint",
    [
        (["--listen", "0.0.0.0:0"], {}, "will not listen"),
        (["--listen", "[::]:0"], {}, "will not listen"),
        ([], {"LWFRD_LISTEN": "0.0.0.0:0"}, "will not listen"),
        (["--listen", "8080"], {}, "127.0.0.1:8080"),
        (["--listen", "127.0.0.1:65536"], {}, "--listen"),
        (["--slots", "0"], {}, "--slots"),
        ([], {"LWFRD_SLOTS": "many"}, "LWFRD_SLOTS"),
        (["--executor", "cloud"], {}, "local"),
        (["--colour"], {}, "--colour"),
        ([], {"LWFRD_SLOT": "1"}, "LWFRD_SLOT"),
        (["serve"], {}, "serve"),
    ],
)
def test_bad_options_are_refused_before_anything_is_made(
    lwfrd, tmp_path, arguments, env, complaint
):
    process = lwfrd(*arguments, env=env)
    assert (process.returncode, process.stdout) == (2, "")
    assert complaint in process.stderr
    assert not list(tmp_path.iterdir())


def test_a_flag_overrides_its_variable(unstarted, tmp_path):
    unstarted.start(env={"LWFRD_DATA": str(tmp_path / "other"), "LWFRD_SLOTS": "many"})
    assert [path.name for path in tmp_path.iterdir()] == ["data"]


def test_a_folder_or_port_in_use_is_refused(daemon, lwfrd):
    same_folder = lwfrd(env={"LWFRD_DATA": str(daemon.data)})
    assert same_folder.returncode == 1 and "another lwfrd" in same_folder.stderr
    same_port = lwfrd("--listen", daemon.address)
    assert same_port.returncode == 2 and "in use" in same_port.stderr
    daemon.get("/healthz")


def test_a_database_that_is_newer_foreign_or_damaged_is_refused(daemon, lwfrd):
    def refusal():
        process = lwfrd("--data", daemon.data)
        assert process.returncode == 1
        return process.stderr

    daemon.stop()
    daemon.sql("PRAGMA user_version = 1000")
    assert "newer" in refusal()
    daemon.sql("PRAGMA application_id = 7")
    assert "another program" in refusal()
    (daemon.data / "lwfr.db").write_text("not a database" * 100)
    assert "not a database" in refusal()


def test_the_daemon_does_not_load_netcdf(build):
    libraries = subprocess.check_output(["ldd", build / "lwfrd"], text=True)
    assert "libsqlite3" in libraries and "netcdf" not in libraries


def test_the_manual_has_every_flag_with_its_variable(lwfrd):
    manual = (contract.API.parent / "docs/operating/service.md").read_text()
    flags = re.findall(r"^  (--.+), or (\w+)$", lwfrd("--help").stdout, re.MULTILINE)
    assert flags and flags == re.findall(r"^\| `(--[^`]+)` \| `(\w+)`", manual, re.MULTILINE)
