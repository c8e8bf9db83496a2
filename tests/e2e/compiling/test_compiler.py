"""Finding the compiler, and keeping it in bounds."""

import json
import os
import shutil
import signal

import pytest

from reference import typed as twins
from service.harness import eventually, is_alive
from .machine import JOB, typed


@pytest.mark.parametrize("name", ["gcc", "clang"])
def test_real_compilers_give_the_built_in_answer(machine, example, name):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    job = example("euler-vortex", {"/scheme/degree": 1, "/domain/cells": 8, "/time/end": 0.5})
    # The points hold these exactly, so both runs start from the same state.
    job = {**job, "initial": {"rho": "1 + x/40", "v1": 0.3, "v2": 0.2, "p": "1 + y/40"}}
    env = {"PATH": os.environ["PATH"], "LWFR_CC": name}
    if name == "gcc":
        env["LWFR_SANITIZE_KERNELS"] = "1"
    run = machine.run(job=twins.typed(job), **env)
    assert f"/{name}\n" in run.log
    built_in = machine.run(job=job)
    assert run.frame()["rho"] == pytest.approx(built_in.frame()["rho"], rel=1e-9)


def test_without_a_compiler_built_in_jobs_run_and_others_say_what_to_install(machine, tiny):
    assert "compil" not in machine.run(job=tiny(), PATH="").log
    assert not machine.cache.exists()

    failed = machine.run(PATH="", status=1)
    assert failed.events[-1]["code"] == "compiler" and "apt install gcc" in failed.stderr
    expected = machine.run("--resume", out=failed.folder).results
    assert machine.run(PATH="").results == expected


@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_built_in_job_needs_no_compiler_on_another_processor(machine, example, dimensions):
    name = "ten-moment-sod" if dimensions == 1 else "euler-kelvin-helmholtz"
    job = example(name, {"/domain/cells": 8, "/scheme/degree": 4, "/time/end": 0.02})
    narrow = machine.run(job=job, PATH="", LWFR_SIMD="baseline")
    assert narrow.frame()["rho"] == pytest.approx(machine.run(job=job).frame()["rho"], rel=1e-9)
    # Only a build without that width has anything to say.
    assert ("compil" in narrow.log) == ("`make install` builds one" in narrow.log)


def test_a_compiler_in_the_current_folder_is_not_run(machine, monkeypatch):
    monkeypatch.chdir(machine.compiler.folder)
    assert "no cc, gcc or clang" in machine.run(PATH=":.", status=1).stderr
    assert "absolute path" in machine.run(LWFR_CC="./cc", status=1).stderr
    assert "without arguments" in machine.run(LWFR_CC="cc; touch x", status=1).stderr
    assert machine.compiler.calls == 0


@pytest.mark.parametrize(
    "fault, words",
    [
        ("echo 'fatal error: math.h: No such file or directory' >&2; exit 1", "libc6-dev"),
        ("echo 'cc1: out of memory allocating 9 bytes' >&2; exit 1", "fewer variables"),
        ("kill -SEGV $$", "ended by signal 11"),
        ("exit 0", "made nothing"),
        ("echo rubbish >kernel.so; exit 0", "cannot load"),
    ],
)
def test_a_broken_compiler_is_explained_or_done_without(machine, fault, words):
    expected = machine.run().results
    entries = machine.entries
    machine.compiler.install(fault)
    failed = machine.run(job=typed(1), status=1)
    assert failed.events[-1]["code"] == "compiler" and words in failed.events[-1]["message"]
    assert sorted(machine.cache.iterdir()) == entries and not list(machine.tmp.iterdir())
    assert machine.run().results == expected


def test_the_compiler_has_limits_and_an_environment_of_its_own(machine):
    seen = machine.folder / "seen"
    machine.compiler.install(f"(ulimit -d; env; cat kernel.c) >{seen}")
    job = json.loads(json.dumps(JOB).replace("a*", "mine*").replace('"a"', '"mine"'))
    machine.run("--max-memory", "4M", job={**job, "name": "my job"}, CPATH="/elsewhere")
    assert int(seen.read_text().split()[0]) == 4 << 20
    assert not any(word in seen.read_text() for word in ("CPATH", "mine", "my job"))


def test_a_compiler_that_takes_too_long_is_ended(machine):
    machine.compiler.hold()
    failed = machine.run(LWFR_COMPILE_SECONDS="1", status=1)
    assert "took more than 1 s" in failed.stderr and "LWFR_COMPILE_SECONDS" in failed.stderr
    eventually(lambda: not is_alive(machine.compiler.held_pid()))


@pytest.mark.parametrize("name", ["LWFR_COMPILE_SECONDS", "LWFR_CACHE_SIZE"])
def test_a_slip_in_a_variable_is_refused_before_the_folder_is_used(machine, name):
    refused = machine.run(status=2, **{name: "plenty"})
    assert f'{name} is "plenty"' in refused.stderr and not refused.folder.exists()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_stops_whoever_compiles_or_waits(machine, number):
    machine.compiler.hold()
    compiling = machine.start()
    compiler = machine.compiler.held_pid()
    waiting = machine.start()
    eventually(lambda: "compiling" in waiting.kinds)
    for run in (waiting, compiling):
        run.process.send_signal(number)
        assert "--resume" in run.finish(1).stderr and run.kinds[-1] == "stopped"
        assert (run.folder / "job.json").exists()
    eventually(lambda: not is_alive(compiler))
    assert machine.compiler.calls == 1
    assert not list(machine.tmp.iterdir()) and not list(machine.cache.iterdir())

    machine.compiler.release()
    assert machine.run("--resume", out=compiling.folder).results == machine.run().results


def test_compiling_ahead_serves_every_width(machine):
    path, log = machine.folder / "job.json", machine.folder / "log.txt"
    path.write_text(json.dumps(JOB))
    ahead = machine.command(machine.program, "compile", machine.folder).finish()
    assert "compiling the kernel for baseline" in ahead.stdout
    assert log.read_text().count("compiled the kernel") == machine.compiler.calls
    for simd in ("baseline", ""):
        machine.run(PATH="", LWFR_SIMD=simd)
    assert machine.command(machine.program, "compile", path).finish().stdout == ""

    machine.cache.chmod(0o777)
    assert "another user" in machine.command(machine.program, "compile", path).finish(1).stderr
