"""One cluster for the whole run. Under xdist, the first process that needs it starts it, and the
last to finish stops it."""

import contextlib
import fcntl
import os

import pytest

from service.conftest import endless, lwfrd, tiny, unstarted  # noqa: F401 (They are fixtures.)
from service.harness import eventually
from .cluster import Cluster, obstacle


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared_cluster" in item.fixturenames:
            item.add_marker(pytest.mark.extra)


@contextlib.contextmanager
def locked(path, mode=fcntl.LOCK_EX):
    with open(path, "a") as file:
        fcntl.flock(file, mode)
        yield


@pytest.fixture(scope="session")
def shared_cluster(tmp_path_factory):
    if reason := obstacle():
        pytest.skip(f"Slurm cannot start here: {reason}")
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "slurm"
    folder.mkdir(exist_ok=True)
    cluster = Cluster(folder)
    user = folder / f"user-{os.getpid()}"
    try:
        with locked(folder / "lock"):
            user.touch()
            if not cluster.pid("munged"):
                cluster.start()
        yield cluster
    finally:
        with locked(folder / "lock"):
            user.unlink()
            if not any(folder.glob("user-*")):
                cluster.stop()


@pytest.fixture
def cluster(request, shared_cluster, tmp_path):
    """A test that is marked `whole_cluster` has it to itself. None leaves a job behind."""
    alone = request.node.get_closest_marker("whole_cluster")
    with locked(shared_cluster.folder / "lock", fcntl.LOCK_EX if alone else fcntl.LOCK_SH):
        yield shared_cluster
        if not shared_cluster.pid("slurmctld"):
            shared_cluster.start_server("slurmctld")
        if left := shared_cluster.live_jobs(tmp_path):
            shared_cluster.run("scancel", *left)
            eventually(lambda: not shared_cluster.live_jobs(tmp_path))


@pytest.fixture
def start(cluster, unstarted, tmp_path):  # noqa: F811
    """start(*flags, env={}) starts the daemon. Programs in tmp_path/bin go before Slurm's."""
    usual = {**cluster.env, "PATH": f"{tmp_path}/bin:{cluster.env['PATH']}"}
    yield lambda *flags, env={}: unstarted.start(
        "--executor", "slurm", *flags, slots=None, env={**usual, **env}
    )
    unstarted.stop()
