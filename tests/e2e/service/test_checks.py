"""Slow checks, which must hold up nothing else."""

import contextlib
import os
import select
import signal

import pytest

from . import tokens
from .harness import eventually, is_alive


@pytest.fixture(scope="module")
def slow():
    """A study whose check would take many minutes."""
    terms = "+".join(f"fmod({i}e300*x,3e-300)" for i in range(1, 480))
    job = {"equation": "euler", "domain": {"x": [0, 1], "y": [0, 1], "cells": 200}}
    job |= {"initial": {"rho": f"2+1e-6*({terms})", "p": 1}, "boundary": "periodic"}
    return {"job": {**job, "time": {"end": 1}}, "vary": {"/time/end": list(range(1, 2001))}}


def slow_checkers(daemon):
    own = os.getpriority(os.PRIO_PROCESS, daemon.process.pid)
    found = []
    for pid in daemon.checkers:
        with contextlib.suppress(ProcessLookupError):
            found += [pid] if os.getpriority(os.PRIO_PROCESS, pid) > own else []
    return found


def begin(daemon, study, count):
    pending = [daemon.send("POST", "/v1/studies", study) for _ in range(count)]
    eventually(lambda: len(slow_checkers(daemon)) >= min(count, 16))
    return pending


def unanswered(pending):
    return not select.select([each.connection.sock for each in pending], [], [], 0)[0]


def test_slow_checks_hold_up_nothing_and_stop_when_their_clients_hang_up(daemon, slow, tiny):
    pending = begin(daemon, slow, 8)
    assert daemon.run(tiny())["state"] == "succeeded"
    for path in ["/v1/jobs", "/v1/studies", "/metrics"]:
        daemon.get(path)
    assert unanswered(pending)
    for each in pending:
        each.hang_up()
    eventually(lambda: not slow_checkers(daemon))
    assert daemon.get("/v1/studies").json["studies"] == []


def test_an_owner_with_many_slow_checks_holds_up_only_their_own(daemon, slow, tiny):
    ann, bob = tokens.client(daemon, "ann"), tokens.client(daemon, "bob")
    pending = begin(ann, slow, 20)
    assert bob.submit(tiny())["owner"] == "bob"
    assert unanswered(pending)
    daemon.stop()
    for each in pending:
        with contextlib.closing(each.connection):
            assert each.connection.getresponse().status == 503


def test_a_check_is_stopped_at_its_limit(unstarted, slow):
    daemon = unstarted.start("--check-seconds", "1")
    detail = daemon.post("/v1/studies", slow, 422).json["detail"]
    assert "10 seconds of processor time (--check-seconds)" in detail


def test_a_checker_that_dies_costs_one_request(daemon, slow, tiny):
    [pending] = begin(daemon, slow, 1)
    os.kill(*slow_checkers(daemon), signal.SIGKILL)
    assert "Nothing was stored" in pending.reply(503).json["detail"]
    daemon.submit(tiny())


def test_checkers_die_with_the_daemon(daemon, slow):
    [pending] = begin(daemon, slow, 1)
    checkers = daemon.checkers
    daemon.kill()
    eventually(lambda: not any(map(is_alive, checkers)))
    pending.hang_up()


def test_validation_gives_warnings(shared, tiny):
    assert shared.post("/v1/validate", tiny()).json["warnings"] == []
    [warning] = shared.post("/v1/validate", tiny(time={"end": 1e12})).json["warnings"]
    assert warning["pointer"].startswith("/time") and "steps" in warning["message"]
    job = tiny(parameters={**tiny().get("parameters", {}), "idle": 1})
    study = {"job": job, "vary": {"/parameters/idle": [1, 2]}}
    warnings = shared.post("/v1/studies/validate", study).json["warnings"]
    assert "/vary/~1parameters~1idle" in [warning["pointer"] for warning in warnings]
