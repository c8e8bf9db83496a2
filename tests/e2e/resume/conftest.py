import itertools
import signal
import subprocess
from pathlib import Path

import pytest

from .worker import Case


@pytest.fixture(scope="session")
def shim(tmp_path_factory):
    library = tmp_path_factory.mktemp("shim") / "faults.so"
    source = Path(__file__).with_name("faults.c")
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", source, "-o", library], check=True)
    return library


@pytest.fixture
def new_case(build, shim, tmp_path):
    """new_case(job) is a Case in a new folder."""
    numbers = itertools.count()
    return lambda job: Case(build / "lwfr", shim, tmp_path.resolve() / str(next(numbers)), job)


@pytest.fixture
def assert_resumes(new_case):
    """assert_resumes(job) stops it half way, and holds its end against an unbroken run's."""

    def check(job):
        unbroken, case = new_case(job), new_case(job)
        halfway = len(unbroken.calls()) // 2
        assert case.run(fault=(int(signal.SIGTERM), halfway)) == 1
        assert case.run() == 0
        assert any("resum" in line for line in case.log)
        case.assert_equals(unbroken)

    return check
