"""Real runs under mpirun. It listens on every address whatever it is told, so each gets a network
namespace that leads nowhere."""

import json
import os
import shlex
import subprocess
from pathlib import Path

import pytest

from service.conftest import endless, tiny, unstarted  # noqa: F401 (They are fixtures.)

TIMEOUT_SECONDS = 300
# Open MPI 5 treats loopback differently once there is anything else, as on any real machine.
SECOND_INTERFACE = "ip link add other up type bridge && ip address add 192.0.2.1/24 dev other"
ISOLATED = [
    "unshare",
    "--map-root-user",
    "--net",
    "sh",
    "-c",
    f'{SECOND_INTERFACE}; ip link set lo up && exec "$@"',
    "-",
]
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --bind-to none".split()
SETTINGS = {
    "OMPI_MCA_orte_execute_quiet": "1",
    "OMPI_MCA_plm_rsh_agent": "/bin/false",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # After a failure mpirun would wait a second or two for ranks that have already gone.
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    # Probing for devices takes most of the time to start.
    "HWLOC_COMPONENTS": "-pci,-linuxio,-opencl,-gl,-x86",
    "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin",
}


class Launch:
    """A run in `folder`, with a rank for each of `environments`."""

    def __init__(self, program, folder, job, environments, arguments):
        self.folder = folder
        # Open MPI's own files go here, or runs that start at once would race to make one folder.
        scratch = folder.with_name(folder.name + "-mpi")
        scratch.mkdir(exist_ok=True)
        (scratch / "job.json").write_text(json.dumps(job))
        # mpirun 5.0.7 crashes if it is given a command for each rank, so they share a script.
        cases = ""
        for rank, variables in enumerate(environments):
            settings = shlex.join(f"{name}={value}" for name, value in variables.items())
            cases += f'{rank}) exec env {settings} "$@" ;;\n'
        (scratch / "rank.sh").write_text(f"case $OMPI_COMM_WORLD_RANK in\n{cases}esac\n")
        command = ["sh", scratch / "rank.sh", program, "run", "-", "--out", folder, *arguments]
        with open(scratch / "job.json") as text:
            self.process = subprocess.Popen(
                [*ISOLATED, *MPIRUN, "-n", str(len(environments)), *command],
                env={**os.environ, **SETTINGS, "TMPDIR": str(scratch)},
                stdin=text,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )

    def finish(self, status=0):
        self.stdout, self.stderr = self.process.communicate(timeout=TIMEOUT_SECONDS)
        assert self.process.returncode == status, self.stderr
        assert "Sanitizer" not in self.stderr and "runtime error" not in self.stderr, self.stderr
        return self

    def pid_of(self, rank):
        pid = self.process.pid
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            variables = Path(f"/proc/{child}/environ").read_bytes().split(b"\0")
            if f"OMPI_COMM_WORLD_RANK={rank}".encode() in variables:
                return int(child)
        raise AssertionError(f"rank {rank} is not running")

    @property
    def events(self):
        lines = (self.folder / "events.jsonl").read_text().splitlines()
        return [json.loads(line) for line in lines]


@pytest.fixture(scope="session")
def program(build):
    if not (build / "lwfr-mpi").exists():
        pytest.skip("lwfr-mpi is not built, as Open MPI was not found")
    trial = subprocess.run([*ISOLATED, "true"], env=SETTINGS, capture_output=True, text=True)
    if trial.returncode != 0:
        pytest.skip(f"mpirun cannot be kept on loopback here: {trial.stderr.strip()}")
    return build / "lwfr-mpi"


@pytest.fixture
def launch(program, tmp_path_factory):
    """launch(job, ranks, *arguments) starts it. `ranks` is a count, or each one's variables."""
    launches = []

    def start(job, ranks, *arguments, folder=None):
        environments = [{}] * ranks if isinstance(ranks, int) else ranks
        folder = folder or tmp_path_factory.mktemp("ranks")
        launches.append(Launch(program, folder, job, environments, arguments))
        return launches[-1]

    yield start
    for started in launches:
        if started.process.poll() is None:
            started.process.terminate()
            started.process.communicate(timeout=TIMEOUT_SECONDS)
