"""The container's scripts, run on the host."""

import os
import subprocess

import pytest

from .harness import PATIENCE_SECONDS, Daemon

TOKEN = "0123456789abcdef" * 2


@pytest.fixture
def container(root, build, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{build}:{os.environ['PATH']}")
    monkeypatch.setenv("LWFRD_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("LWFRD_LISTEN", "127.0.0.1:0")
    daemon = Daemon(root / "docker/entrypoint.sh", tmp_path / "data")
    yield daemon
    daemon.stop()


def run(*command, **env):
    env = {**os.environ, **env}
    return subprocess.run(
        command, env=env, capture_output=True, text=True, timeout=PATIENCE_SECONDS
    )


def test_the_first_token_may_stay_set_after_it_is_replaced(container, tmp_path):
    (tmp_path / "secret").write_text(f"{TOKEN}\n")
    container.start(env={"LWFR_TOKEN_FILE": str(tmp_path / "secret")})
    container.get("/v1/jobs", 401)
    assert container.client(TOKEN).get("/v1/session").json["role"] == "admin"
    container.stop()

    assert run(container.program, "lwfrd", "token", "revoke", "admin").returncode == 0
    locked_out = run(container.program, LWFR_TOKEN=TOKEN)
    assert locked_out.returncode == 2 and "revoked" in locked_out.stderr

    other = run("lwfrd", "token", "add", "ops", "--role", "admin").stdout.strip()
    container.start(env={"LWFR_TOKEN": TOKEN})
    container.client(TOKEN).get("/v1/jobs", 401)
    container.client(other).get("/v1/jobs")
    with open(f"/proc/{container.process.pid}/environ") as environment:
        assert TOKEN not in environment.read()


@pytest.mark.parametrize(
    "env, cause",
    [
        ({"LWFR_TOKEN": "short"}, "32 to 256"),
        ({"LWFR_TOKEN_FILE": "/dev/null"}, "32 to 256"),
        ({"LWFR_TOKEN_FILE": "missing"}, "cannot read LWFR_TOKEN_FILE"),
        ({"LWFR_TOKEN_FILE": "missing", "LWFR_TOKEN": TOKEN}, "not both"),
    ],
)
def test_a_bad_first_token_starts_nothing(container, env, cause):
    process = run(container.program, **env)
    assert (process.returncode, process.stdout) == (2, "")
    assert cause in process.stderr


@pytest.mark.parametrize("secure", [False, True])
def test_the_health_check(container, root, certificate, secure):
    container.start(env={"LWFR_TOKEN": TOKEN}, tls=certificate if secure else None)
    env = {
        "LWFRD_LISTEN": container.address.replace("127.0.0.1", "0.0.0.0"),
        "LWFRD_TLS_CERT": str(certificate.cert) if secure else "",
    }
    assert run(root / "docker/health.sh", **env).returncode == 0
    container.stop()
    assert run(root / "docker/health.sh", **env).returncode != 0
