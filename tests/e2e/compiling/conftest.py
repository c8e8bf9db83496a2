import subprocess

import pytest

from service.conftest import tiny, unstarted  # noqa: F401 (They are fixtures.)
from .machine import Machine


@pytest.fixture(scope="session")
def compiled_objects(tmp_path_factory):
    return tmp_path_factory.mktemp("objects")


@pytest.fixture
def machine(build, tmp_path, compiled_objects):
    machine = Machine(build / "lwfr", tmp_path, compiled_objects)
    yield machine
    machine.close()


@pytest.fixture
def mounted(machine):
    """Machine.mounted, where that is allowed."""
    trial = subprocess.run([*machine.mounted((machine.home, "ro")), "true"], capture_output=True)
    if trial.returncode != 0:
        pytest.skip(f"nothing can be mounted here: {trial.stderr.decode().strip()}")
    return machine.mounted
