"""A run that is stopped, killed or failed by its disk goes on to the results of an unbroken one."""

import fcntl
import random
import signal
import time

import pytest

from .worker import EVERY_STEP, wait_for

KILL, TERM = int(signal.SIGKILL), int(signal.SIGTERM)
SMALL = {
    "equation": "euler",
    "domain": {"x": [0, 2], "cells": 3},
    "initial": {"rho": "2 + sin(pi*x)", "v1": 1, "p": 1},
    "boundary": "periodic",
    "scheme": {"degree": 1},
    "time": {"end": 0.3, "step": 0.15},
    "output": {"frames": 1, "formats": ["csv"], "checkpoint_seconds": EVERY_STEP},
}
ENDLESS = {**SMALL, "time": {"end": 1e9}, "output": {"frames": 1}}
OUTPUT = {"frames": 3, "formats": ["csv", "vtk"], "checkpoint_seconds": EVERY_STEP}
HARD = {
    "rejected-steps": {
        "equation": "euler",
        "domain": {"x": [0, 1], "cells": 21},
        "initial": {"rho": 1, "v1": "x < 0.5 ? -3 : 3", "p": 0.01},
        "boundary": "outflow",
        "source": {"potential": "sin(x + 9*t)", "terms": {"E": "rho*t"}},
        "time": {"end": 0.2, "step": 0.02},
    },
    "tvb": {
        "equation": "euler",
        "domain": {"x": [0, 1], "y": [0, 1], "cells": [5, 3]},
        "initial": {"rho": "x + y < 0.9 ? 1 : 0.125", "p": "x + y < 0.9 ? 1 : 0.1"},
        "boundary": {
            "left": {"type": "state", "state": {"rho": "1 + t", "p": 1}},
            **{"right": "outflow", "bottom": "wall", "top": "wall"},
        },
        "scheme": {"degree": 2, "limiter": "tvb"},
        "time": {"end": 0.2},
    },
    "several-strips": {
        "equation": "ten_moment",
        "domain": {"x": [0, 1], "y": [0, 1], "cells": [19, 13]},
        "initial": {"rho": "x + y < 0.9 ? 1 : 0.01", "p11": "x < 0.4 ? 1 : 0.01", "p22": 0.1},
        "exact": {"rho": 1},
        "boundary": "periodic",
        "source": {"potential": "exp(-9*(x^2 + y^2))*(1 + t)"},
        "scheme": {"degree": 4},
        "time": {"end": 0.001},
    },
}


def stopped(new_case, job=SMALL):
    case = new_case(job)
    assert case.run(fault=(TERM, 1)) == 1
    return case


@pytest.mark.parametrize("name", HARD)
def test_a_run_stopped_again_and_again_equals_an_unbroken_one(new_case, name):
    job = {**HARD[name], "output": OUTPUT}
    if name == "several-strips":
        job["output"] = {"frames": 2}
    unbroken, case = new_case(job), new_case(job)
    unbroken.calls()
    assert unbroken.summary["limited"]["shock"] > 0
    assert name != "rejected-steps" or unbroken.summary["rejected_steps"] > 0
    stops = 0
    while stops < 10 and case.run(fault=(TERM, 1)) != 0:
        stops += 1
        assert case.events[-1] == {"event": "stopped"}
        assert f"step {stops}" in case.log[-1]
    assert stops >= 3 and case.run(fault=("fail", 0)) == 0
    case.assert_equals(unbroken)


def test_random_kills(new_case):
    job = {**HARD["rejected-steps"], "output": OUTPUT}
    unbroken, chance = new_case(job), random.Random(4)
    calls = len(unbroken.calls())
    for _ in range(3):
        case = new_case(job)
        for _ in range(5):
            assert case.run(fault=(KILL, chance.randint(1, calls // 6))) == -KILL
        case.calls()
        case.assert_equals(unbroken)


def test_kills_with_frames_and_thinned_rows_beyond_the_checkpoint(new_case):
    output = {"frames": 40, "formats": ["vtk"]}
    job = {**SMALL, "time": {"end": 1, "step": 2**-15}, "output": output}
    unbroken = new_case(job)
    unbroken.calls()
    case = stopped(new_case, job)
    for name in ("frame-0005.nc", "frame-0040.nc"):
        worker = case.start()
        wait_for((case.folder / name).exists)
        worker.kill()
        case.finish(worker)
    assert case.run() == 0
    case.assert_equals(unbroken)


@pytest.mark.parametrize("kind", ["fail", "full", KILL])
def test_every_write_sync_and_rename_can_go_wrong(new_case, kind):
    unbroken = new_case(SMALL)
    calls = unbroken.calls()
    assert {"write .checkpoint.nc.part", "write .frame-0001.nc.part", "sync ."} <= set(calls)
    for number, call in enumerate(calls, 1):
        case = new_case(SMALL)
        status = case.run(fault=(kind, number))
        if status == 0:
            # A slow machine adds reports of progress, which shifts the calls.
            assert call.startswith("remove") or number > len(calls) - 9, call
        elif kind == KILL:
            assert status == -KILL
        else:
            assert status == 1 and "cannot" in case.stderr, call
            assert kind == "full" or case.events[-1]["code"] == "storage", call
            assert list(case.folder.glob(".*")) == []
        had_checkpoint = case.read("checkpoint.nc") and {"event": "succeeded"} not in case.events
        case.calls()
        assert any("resumed from" in line for line in case.log) == bool(had_checkpoint), call
        case.assert_equals(unbroken)


def test_a_failed_checkpoint_leaves_the_previous_one(new_case):
    job = {**SMALL, "time": {"end": 0.45, "step": 0.15}}
    for call in ("write .checkpoint.nc.part", "sync .checkpoint.nc.part", "rename checkpoint.nc"):
        case = stopped(new_case, job)
        before = case.read("checkpoint.nc")
        assert case.run(fault=("fail", call)) == 1
        assert case.events[-1]["code"] == "storage"
        assert case.read("checkpoint.nc") == before


def test_a_checkpoint_is_named_only_when_all_before_it_is_synced(new_case):
    calls = new_case(SMALL).calls()
    order = ["rename frame-0000.nc", "sync .", "sync .checkpoint.nc.part"]
    order += ["rename checkpoint.nc", "rename summary.json", "remove checkpoint.nc"]
    assert sorted(order, key=calls.index) == order
    assert calls.index("sync history.csv") < calls.index("rename checkpoint.nc")


def test_a_checkpoint_suits_any_vector_width(new_case):
    job = {**HARD["tvb"], "output": {"frames": 1, "formats": ["csv"]}}
    unbroken, case = new_case(job), stopped(new_case, job)
    assert unbroken.run() == case.run(env={"LWFR_SIMD": "baseline"}) == 0
    values, expected = (
        [float(word) for row in run.read("frame-0001.csv").split()[1:] for word in row.split(b",")]
        for run in (case, unbroken)
    )
    assert values == pytest.approx(expected, abs=1e-11)


def test_a_run_that_has_no_admissible_step_fails_alike_when_resumed(new_case):
    case = new_case({**SMALL, "time": {"end": 1}, "source": {"terms": {"E": "sqrt(0.15 - t)"}}})
    assert case.run(fault=("fail", 0)) == 1
    first, verdict = case.results(), case.events[-1]
    assert case.run(fault=("fail", 0)) == 1
    assert case.events[-1] == verdict and verdict["code"] == "no_admissible_step"
    assert {**case.results(), "checkpoint.nc": 0} == {**first, "checkpoint.nc": 0}


def test_a_folder_that_has_succeeded_is_left_alone(new_case):
    case = new_case(SMALL)
    assert case.run() == 0
    events = case.events
    assert case.run() == 0
    case.write_job({**SMALL, "time": {"end": 1}})
    assert case.run() == 2 and "another job" in case.stderr
    assert case.events == events and case.summary["time"] == 0.3


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGUSR1])
def test_a_signal_stops_the_run_with_a_checkpoint(new_case, number):
    case = new_case(ENDLESS)
    worker = case.start()
    wait_for(lambda: case.events)
    worker.send_signal(number)
    assert case.finish(worker) == 1 and "--resume" in case.stderr
    assert case.events[-1] == {"event": "stopped"}
    assert case.read("checkpoint.nc").startswith(b"CDF") and not case.read("summary.json")


def test_the_heartbeat_needs_no_events_and_a_full_log_takes_no_progress(new_case):
    case = stopped(new_case, ENDLESS)
    for name in ("log.txt", "events.jsonl"):
        with open(case.folder / name, "a") as file:
            file.write('{"event":  "%s"}\n' % ("x" * 2**23))
    events, log = case.folder / "events.jsonl", case.folder / "log.txt"
    size = log.stat().st_size

    def is_noted():
        with open(log) as file:
            file.seek(size)
            return "the log is full" in file.read()

    worker = case.start()
    try:
        wait_for(is_noted)
        before = events.stat()
        wait_for(lambda: events.stat().st_mtime_ns > before.st_mtime_ns)
        assert events.stat().st_size == before.st_size
    finally:
        worker.terminate()
        case.finish(worker)
    assert [line.split()[0] for line in case.log[-2:]] == ["the", "stopped"]


def test_wall_time_ends_a_run_that_can_then_have_more(new_case):
    job = {**SMALL, "time": {"end": 0.6, "step": 0.15}}
    unbroken, case = new_case(job), new_case({**job, "resources": {"wall_seconds": 1e-30}})
    for reached in (0.15, 0.3):
        assert case.run() == 1
        assert case.events[-1]["code"] == "wall_time"
        assert f"t = {reached} of 0.6" in case.events[-1]["message"]
    case.write_job({**job, "resources": {"wall_seconds": "2*3600"}})
    assert case.run() == unbroken.run() == 0
    for name in ("frame-0001.csv", "history.csv"):
        assert case.read(name) == unbroken.read(name)


def test_time_used_carries_over_a_stop_but_not_over_wall_time(new_case):
    case = new_case(ENDLESS)
    worker = case.start()
    wait_for(lambda: any(event["event"] == "progress" for event in case.events))
    worker.terminate()
    case.finish(worker)
    steps = int(case.log[-1].split()[-1])
    case.write_job({**ENDLESS, "resources": {"wall_seconds": 0.15}})
    assert case.run() == 1 and case.events[-1]["code"] == "wall_time"
    began = time.monotonic()
    assert case.run() == 1 and case.events[-1]["code"] == "wall_time"
    assert time.monotonic() - began > 0.14
    assert [line for line in case.log if "resumed" in line][-1].endswith(f"step {steps + 1}")


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    "damage, message",
    [
        (lambda data: b"", "is damaged (it is cut short"),
        (lambda data: data[:-100], "is damaged (it is cut short"),
        (lambda data: data[:-100] + data[-44:], "checksum does not match"),
        (lambda data: flip(data, 20), "checksum does not match"),
        (lambda data: flip(data, len(data) - 50), "checksum does not match"),
        (lambda data: data.replace(b"format 0002", b"format 0003"), "a newer version"),
    ],
)
def test_a_damaged_or_newer_checkpoint_is_refused_and_kept(new_case, damage, message):
    case = stopped(new_case)
    damaged = damage(case.read("checkpoint.nc"))
    (case.folder / "checkpoint.nc").write_bytes(damaged)
    assert case.run() == 1
    verdict = case.events[-1]
    assert verdict["code"] == "storage" and message in verdict["message"]
    assert "remove it" in verdict["message"] and case.read("checkpoint.nc") == damaged


def test_a_foreign_checkpoint_is_refused_and_removing_it_helps(new_case):
    unbroken, case = new_case(SMALL), stopped(new_case)
    other = stopped(new_case, {**SMALL, "domain": {"x": [0, 2], "cells": 2}})
    (case.folder / "checkpoint.nc").write_bytes(other.read("checkpoint.nc"))
    assert case.run() == 1 and case.events[-1]["code"] == "storage"
    assert "checkpoint.nc belongs to another job" in case.events[-1]["message"]
    (case.folder / "checkpoint.nc").unlink()
    assert case.run() == unbroken.run() == 0
    case.assert_equals(unbroken)


def test_a_changed_job_is_refused_even_with_no_checkpoint(new_case, lwfr):
    case = stopped(new_case)
    (case.folder / "checkpoint.nc").unlink()
    text = case.read("job.json").decode().replace("sin", "cos")
    process = lwfr("run", "-", "--out", case.folder, "--resume", input=text)
    assert process.returncode == 2 and 'only "resources" may change' in process.stderr
    (case.folder / "job.json").write_text(text)
    assert case.run() == 1 and case.events[-1]["code"] == "storage"
    case.write_job(SMALL)
    assert case.run() == 0


def test_the_lock_that_other_machines_see_keeps_a_worker_out(new_case):
    case = stopped(new_case)
    events = case.events
    with open(case.folder / "events.jsonl", "a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert case.run() == 2 and "in use by another run" in case.stderr
    assert case.events == events


def test_limits_on_memory_and_output_fail_a_run_that_can_go_on_without(new_case):
    job = {**SMALL, "domain": {"x": [0, 2], "cells": 500}, "time": {"end": 1e-3}}
    job["output"] = {"frames": 4, "formats": ["netcdf"], "checkpoint_seconds": EVERY_STEP}
    unbroken, case = new_case(job), new_case(job)
    unbroken.calls()
    assert case.run("--max-memory", "10K") == 1
    assert case.events[-1]["code"] == "out_of_memory" and "10 KiB" in case.stderr
    for _ in range(2):
        assert case.run("--max-output", "150000") == 1
        assert case.events[-1]["code"] == "storage" and "--max-output" in case.stderr
        assert 100000 < sum(len(case.read(name)) for name in case.frames) <= 150000
    assert case.run("--max-memory", "100M", "--max-output", "1M") == 0
    case.assert_equals(unbroken)
