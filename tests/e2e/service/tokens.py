"""Tokens for a daemon under test, and the headers that carry them."""

import subprocess

from .harness import PATIENCE_SECONDS


def command(daemon, *words, status=0, given=""):
    process = subprocess.run(
        [daemon.program, "token", *words, "--data", daemon.data],
        input=given,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )
    assert process.returncode == status, process.stderr
    return process


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def add(daemon, name, role):
    """The headers for a new token."""
    return bearer(command(daemon, "add", name, "--role", role).stdout.strip())


def client(daemon, name, role="user"):
    """A client of the running daemon with a new token."""
    return daemon.client(command(daemon, "add", name, "--role", role).stdout.strip())


def sign_in(daemon, headers):
    """The headers that the service's own page would send from then on."""
    cookie = daemon.post("/v1/session", None, headers=headers).headers["Set-Cookie"]
    return {"Cookie": cookie.split(";")[0], "Origin": daemon.url}
