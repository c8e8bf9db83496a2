"""Jobs of several ranks under the local executor."""

import contextlib
import os
import shlex
import shutil
import signal
from pathlib import Path

import pytest
from service.harness import Daemon, eventually, is_alive
from service.steering import cancel, events, live_worker
from slurm.cluster import write_script

from .conftest import ISOLATED, SETTINGS

TWO = {"ranks": 2}


@pytest.fixture
def start_local(program, unstarted, tmp_path):
    words = shlex.join([*ISOLATED, shutil.which("mpirun")])
    write_script(tmp_path / "bin/mpirun", f'exec {words} "$@"')
    env = {"PATH": f"{tmp_path}/bin:{SETTINGS['PATH']}", "TMPDIR": str(tmp_path)}
    yield lambda: unstarted.start(slots=2, env=env)
    unstarted.stop()


def descendants(pid):
    """The names of all that a process has started, by pid."""
    found = {}
    for child in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            head, _, rest = (child / "stat").read_text().rpartition(") ")
            if int(rest.split()[1]) == pid:
                found[int(child.name)] = head.partition("(")[2]
                found |= descendants(int(child.name))
    return found


def test_two_ranks_give_the_fields_of_one(start_local, tiny, run_job):
    daemon = start_local()
    job = daemon.run(tiny(resources=TWO))
    assert (job["state"], job["attempt"]) == ("succeeded", 1), job["error"]
    last = "frame-0001.csv"
    assert (daemon.folder(job) / last).read_text() == (run_job(tiny()).folder / last).read_text()


def test_local_ranks_are_unbound_and_checkpoint_however_the_daemon_ends(start_local, endless):
    daemon = start_local()
    job = daemon.submit({**endless, "resources": TWO})
    for count, end in enumerate((daemon.stop, daemon.kill), 1):
        assert os.sched_getaffinity(live_worker(daemon, job)) == os.sched_getaffinity(0)
        pids = descendants(daemon.process.pid)
        assert list(pids.values()).count("lwfr-mpi") == 2
        end()
        eventually(lambda: not any(map(is_alive, pids)))
        assert len(events(daemon, job, "stopped")) == count
        start_local()

    os.kill(live_worker(daemon, job), signal.SIGKILL)
    eventually(lambda: daemon.sql("SELECT crashes FROM jobs") == [(1,)])
    assert cancel(daemon, job)["state"] == "cancelled"


@pytest.mark.parametrize("missing", ["lwfr-mpi", "mpirun"])
@pytest.mark.usefixtures("program")
def test_ranks_are_refused_without_mpi(build, tiny, tmp_path, missing):
    for program in {"lwfr", "lwfr-mpi"} - {missing}:
        (tmp_path / program).symlink_to(build / program)
    daemon = Daemon(shutil.copy(build / "lwfrd", tmp_path), tmp_path / "data")
    daemon.start(slots=2, env={"PATH": ""})
    try:
        [mistake] = daemon.post("/v1/jobs", tiny(resources=TWO), 422).json["errors"]
    finally:
        daemon.stop()
    assert mistake["pointer"] == "/resources/ranks" and missing in mistake["message"]
