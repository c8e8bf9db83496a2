"""Fixtures for the service. Every daemon must stop cleanly when its test is over."""

import os
import subprocess
from types import SimpleNamespace

import pytest

from .harness import PATIENCE_SECONDS, Daemon


@pytest.fixture
def unstarted(build, tmp_path):
    """A daemon of the test's own, for it to start."""
    daemon = Daemon(build / "lwfrd", tmp_path / "data")
    yield daemon
    daemon.stop()


@pytest.fixture
def daemon(unstarted):
    """A running daemon of the test's own, with one slot."""
    return unstarted.start()


@pytest.fixture(scope="module")
def shared(build, tmp_path_factory):
    """A running daemon for all of a module's tests that do not mind each other's jobs."""
    daemon = Daemon(build / "lwfrd", tmp_path_factory.mktemp("data")).start()
    yield daemon
    daemon.stop()


@pytest.fixture
def lwfrd(build, tmp_path):
    """lwfrd(*arguments, env={}) is the ended process of a daemon that is not meant to serve."""

    def call(*arguments, env=None):
        return subprocess.run(
            [build / "lwfrd", *arguments],
            env={**os.environ, "LWFRD_LISTEN": "127.0.0.1:0", **(env or {})},
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )

    return call


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    """The paths `cert` and `key` of a self-signed certificate for 127.0.0.1."""
    folder = tmp_path_factory.mktemp("tls")
    cert, key = folder / "cert.pem", folder / "key.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
    names = "-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,DNS:localhost"
    arguments = [*command.split(), *names.split(), "-out", cert, "-keyout", key]
    subprocess.run(arguments, check=True, capture_output=True)
    return SimpleNamespace(cert=cert, key=key)


@pytest.fixture(scope="session")
def tiny(example):
    """tiny(name="a") is a job of a few steps, with those keys at its top."""
    job = example("ten-moment-convergence", {"/domain/cells": 4, "/time/end": 0.01})
    return lambda **keys: {**job, **keys}


@pytest.fixture(scope="session")
def endless(tiny):
    """A job that outlasts any test."""
    return tiny(name="endless", time={"end": 1e6})
