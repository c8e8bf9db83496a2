"""Only rank 0 compiles."""

import os
import signal

from mpi.conftest import launch, program  # noqa: F401 (They are fixtures.)
from .machine import JOB


def nodes(machine, *more):
    bare = {"PATH": "", "HOME": machine.folder / "elsewhere", "LWFR_CACHE": ""}
    return [machine.env, *({**bare, **variables} for variables in more)]


def test_other_ranks_need_no_compiler_and_may_be_narrower(machine, launch):  # noqa: F811
    ranks = launch(JOB, nodes(machine, {}, {"LWFR_SIMD": "baseline"})).finish()
    alone = machine.run(LWFR_SIMD="baseline")
    assert (ranks.folder / "history.csv").read_text() == alone.results
    assert machine.compiler.calls == 1 and not (machine.folder / "elsewhere").exists()


def test_all_ranks_end_when_compiling_fails_or_is_stopped(machine, launch):  # noqa: F811
    machine.compiler.hold()
    stopped = launch(JOB, nodes(machine, {}))
    machine.compiler.held_pid()
    os.kill(stopped.pid_of(0), signal.SIGUSR1)
    assert stopped.finish(1).events[-1]["event"] == "stopped"

    machine.compiler.path.unlink()
    assert launch(JOB, nodes(machine, {})).finish(1).events[-1]["code"] == "compiler"
