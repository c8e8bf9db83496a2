"""The daemon's machine compiles for the nodes."""

import shutil

import pytest

from compiling.conftest import compiled_objects, machine  # noqa: F401 (They are fixtures.)
from compiling.machine import JOB
from service.harness import eventually, is_alive
from service.steering import cancel
from .cluster import write_script


@pytest.fixture
def start_with_bare_nodes(start, cluster, machine):  # noqa: F811
    """The nodes have the narrowest vectors, and no compiler."""
    srun = shutil.which("srun")
    write_script(machine.compiler.folder / "srun", f'PATH= LWFR_SIMD=baseline exec {srun} "$@"')
    env = {**machine.env, "PATH": f"{machine.env['PATH']}:{cluster.env['PATH']}"}
    return lambda: start(env=env)


def test_nodes_need_no_compiler(start_with_bare_nodes, machine, tiny, tmp_path):  # noqa: F811
    shared = tmp_path / "shared"
    shared.mkdir()
    (tmp_path / "data").mkdir()
    (tmp_path / "data/jobs").symlink_to(shared)
    machine.compiler.hold()
    daemon = start_with_bare_nodes()
    job = daemon.submit(JOB)
    eventually(lambda: "compiling" in (daemon.read(job)["waiting"] or ""))
    assert daemon.run(tiny())["state"] == "succeeded"

    machine.compiler.release()
    job = daemon.wait(job)
    assert (job["state"], job["summary"]["simd"]) == ("succeeded", "baseline")
    assert "compiling the kernel for baseline" in daemon.get(job["links"]["log"]).text
    assert len(list(shared.glob(".kernels/*.so"))) == machine.compiler.calls


def test_a_cancel_or_a_restart_ends_the_compiler(start_with_bare_nodes, machine):  # noqa: F811
    machine.compiler.hold()
    daemon = start_with_bare_nodes()
    cancelled = daemon.submit(JOB)
    compiler = machine.compiler.held_pid()
    assert cancel(daemon, cancelled)["state"] == "cancelled"
    eventually(lambda: not is_alive(compiler))

    job = daemon.submit(JOB)
    eventually(lambda: machine.compiler.calls == 2)
    daemon.stop()
    eventually(lambda: not is_alive(machine.compiler.held_pid()))
    machine.compiler.release()
    assert start_with_bare_nodes().wait(job)["state"] == "succeeded"
