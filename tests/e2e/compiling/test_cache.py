"""The cache of kernels: what it is keyed by, and what it withstands."""

import os
import shutil
import signal
import subprocess

import pytest

from service.harness import eventually, is_alive
from .machine import JOB, typed


def test_a_kernel_is_compiled_once_whatever_the_values(machine):
    first = machine.run()
    assert first.kinds[:3] == ["started", "compiling", "compiled"]
    assert f"with {machine.compiler.path}" in first.log and "compiled the kernel in" in first.log
    assert first.stderr == "" and not list(machine.tmp.iterdir())
    assert list(machine.cache.iterdir()) == machine.entries
    assert machine.cache.stat().st_mode & 0o777 == 0o700

    again = machine.run()
    assert again.results == first.results
    assert "compiling" not in again.kinds and "compil" not in again.log
    other = {**JOB, "parameters": {"a": 0.7}, "domain": {"x": [0, 2], "cells": 30}}
    assert machine.run(job=other).results != first.results
    assert machine.compiler.calls == 1


def test_all_that_shapes_the_code_is_in_the_key(machine):
    machine.run(LWFR_SIMD="baseline")
    machine.run(LWFR_SIMD="baseline", job=typed(1))
    machine.compiler.install("# a newer version")
    machine.run(LWFR_SIMD="baseline")
    assert machine.compiler.calls == len(machine.entries) == 3

    is_wider = "baseline" not in machine.run().stdout
    assert machine.compiler.calls == 3 + is_wider


def test_an_upgrade_that_changes_a_header_compiles_anew(machine):
    machine.run()
    old = machine.program.read_bytes()
    assert old.count(b"How fallible calls report") == 1
    machine.program = machine.folder / "lwfr"
    machine.program.write_bytes(old.replace(b"How fallible calls", b"How fallible CALLS"))
    machine.program.chmod(0o755)
    machine.run()
    assert machine.compiler.calls == len(machine.entries) == 2


def test_the_variables_choose_the_folder(machine):
    xdg, own = machine.folder / "xdg", machine.folder / "my 'own' $cache" / "kernels"
    machine.run(XDG_CACHE_HOME=str(xdg))
    machine.run(XDG_CACHE_HOME=str(xdg), LWFR_CACHE=str(own))
    assert len(list(xdg.glob("lwfr/*.so"))) == len(list(own.glob("*.so"))) == 1
    assert not machine.cache.exists()


def test_of_many_workers_one_compiles(machine):
    machine.compiler.hold()
    runs = [machine.start() for _ in range(5)]
    eventually(lambda: all("compiling" in run.kinds for run in runs))
    machine.compiler.release()
    assert len({run.finish().results for run in runs}) == 1
    assert machine.compiler.calls == 1 and list(machine.cache.iterdir()) == machine.entries


def test_a_kill_ends_the_compiler_and_the_next_in_line_takes_over(machine):
    machine.compiler.hold()
    killed = machine.start()
    compiler = machine.compiler.held_pid()
    waiting = machine.start()
    eventually(lambda: "compiling" in waiting.kinds)
    killed.process.kill()
    killed.finish(-signal.SIGKILL)
    eventually(lambda: not is_alive(compiler))

    machine.compiler.release()
    waiting.finish()
    assert machine.run("--resume", out=killed.folder).results == waiting.results
    assert machine.compiler.calls == 2 and list(machine.cache.iterdir()) == machine.entries

    machine.run(job=typed(1))
    assert not list(machine.tmp.iterdir())


def test_a_suspended_worker_holds_nobody_up_for_good(machine):
    machine.run()
    machine.entries[0].unlink()
    machine.compiler.hold()
    suspended = machine.start()
    eventually(lambda: machine.compiler.calls == 2)
    suspended.process.send_signal(signal.SIGSTOP)
    machine.compiler.release()
    other = machine.run(LWFR_COMPILE_SECONDS="2")
    suspended.process.send_signal(signal.SIGCONT)
    assert suspended.finish().results == other.results


def test_a_damaged_entry_is_replaced(machine):
    machine.run(job=typed(1))
    [other] = machine.entries
    expected = machine.run().results
    [entry] = set(machine.entries) - {other}
    good = entry.read_bytes()
    middle = len(good) // 2
    damages = [
        lambda: entry.write_bytes(b""),
        lambda: entry.write_bytes(good[:middle]),
        lambda: entry.write_bytes(good[:middle] + bytes([good[middle] ^ 1]) + good[middle + 1 :]),
        lambda: shutil.copy(other, entry),
        lambda: (entry.unlink(), os.mkfifo(entry)),
        lambda: (entry.unlink(), entry.symlink_to(other)),
        lambda: entry.chmod(0o666),
    ]
    for calls, damage in enumerate(damages, start=3):
        damage()
        assert machine.run().results == expected
        assert machine.compiler.calls == calls and entry.read_bytes() == good


def test_the_entries_used_least_lately_make_room(machine):
    machine.run()
    [used] = machine.entries
    machine.run(job=typed(1))
    [unused] = set(machine.entries) - {used}
    foreign, abandoned = machine.cache / "notes.so", used.with_suffix(".0123.part")
    for path in (foreign, abandoned):
        path.write_text("x")
    for age, path in enumerate((unused, used, foreign, abandoned)):
        os.utime(path, (0, 1000 - age))
    machine.run()

    machine.run(job=typed(2), LWFR_CACHE_SIZE=str(int(2.6 * used.stat().st_size)))
    assert used.exists() and foreign.exists() and not unused.exists() and not abandoned.exists()
    machine.run(job=typed(1), LWFR_CACHE_SIZE="1")
    assert set(machine.entries) == {unused, foreign}


@pytest.mark.parametrize("how", ["group", "others", "owner"])
def test_nothing_is_loaded_from_where_another_user_can_write(machine, how):
    machine.run()
    if how != "owner":
        machine.cache.chmod({"group": 0o770, "others": 0o1777}[how])
    elif os.geteuid() == 0:
        os.chown(machine.cache, 12345, -1)
    else:
        pytest.skip("only root can give a folder away")
    assert "no cc, gcc or clang" in machine.run(PATH="", status=1).stderr

    run = machine.run()
    assert f"{machine.cache}: another user can write there" in run.stderr
    assert "LWFR_CACHE" in run.log and machine.compiler.calls == 2

    [spare] = machine.tmp.iterdir()
    spare.chmod(0o777)
    assert machine.run().results == run.results and machine.compiler.calls == 3


def test_a_read_only_home_is_read_and_a_spare_cache_takes_the_rest(machine, mounted):
    prefix = mounted((machine.home, "ro"))
    assert "Read-only file system" in machine.run(prefix=prefix).stderr
    assert machine.run(prefix=prefix).stderr == "" and machine.compiler.calls == 1

    machine.run(job=typed(1))
    shutil.rmtree(machine.tmp / "lwfr-cache-0")
    assert machine.run(job=typed(1), prefix=prefix).stderr == "" and machine.compiler.calls == 2


def test_a_run_needs_no_home(machine):
    assert "HOME is not set" in machine.run(HOME="").stderr


def test_noexec_mounts_do_not_matter(machine, mounted):
    prefix = mounted((machine.home, "noexec"), (machine.tmp, "noexec"))
    first, again = machine.run(prefix=prefix), machine.run(prefix=prefix)
    assert first.results == again.results and first.stderr == "" and machine.compiler.calls == 1


def test_a_kernel_loads_where_files_in_memory_are_forbidden(machine):
    shim = machine.folder / "shim.so"
    source = b"int memfd_create(const char *name, unsigned flags) { return -1; }"
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", shim], input=source, check=True)
    options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    assert machine.run(LD_PRELOAD=str(shim), ASAN_OPTIONS=options).results == machine.run().results
    assert not list(machine.tmp.iterdir())
