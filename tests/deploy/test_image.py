"""The image that `make test-image` has built from the Dockerfile."""

import secrets
from pathlib import Path

import pytest
from e2e.service.harness import eventually

from .checks import check_the_service
from .container import ContainedDaemon, Container


@pytest.fixture(scope="module")
def container():
    with Container("localhost/lwfr") as container:
        yield container


def test_it_holds_no_build_tools_but_the_compiler(container):
    assert container.shell("command -v make || command -v node || ls /source || true") == ""


def test_it_serves_stops_and_goes_on(container):
    config, token = container.config, secrets.token_hex(32)
    assert list(config["Volumes"]) == ["/data"] and "LWFRD_DATA=/data" in config["Env"]
    command = [*config["Entrypoint"], *config["Cmd"]]

    with ContainedDaemon(container, *command, env={"LWFR_TOKEN": token}) as daemon:
        assert Path(f"/proc/{daemon.pid}").stat().st_uid == 10001
        health = " ".join(config["Healthcheck"]["Test"][1:])
        container.shell(health, env={"LWFRD_LISTEN": daemon.address})
        daemon.get("/v1/jobs", 401)
        daemon.token = token
        assert "<script" in daemon.get("/", headers={"Accept": "text/html"}).text
        first = check_the_service(daemon)
        endless = daemon.submit({**daemon.read(first)["spec"], "time": {"end": 1e6}, "output": {}})
        eventually(lambda: daemon.read(endless)["progress"]["steps"] > 0)
    container.shell(f"test -s /data/jobs/{endless['id']}/checkpoint.nc")

    with ContainedDaemon(container, *command) as daemon:
        daemon.token = token
        assert daemon.read(first)["summary"] == first["summary"]
        eventually(lambda: daemon.read(endless)["state"] == "running")
