"""What is refused before Slurm is asked anything."""

import pytest


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--executor", "slurm"], "needs sbatch, which is not on the PATH"),
        (["--slurm-partition", "main"], "need --executor slurm"),
        (["--executor", "slurm", "--slurm-options", "--qos long"], "must be long options"),
    ],
)
def test_a_daemon_that_could_not_submit_does_not_start(lwfrd, flags, words):
    process = lwfrd(*flags, env={"PATH": ""})
    assert process.returncode == 2 and words in process.stderr
