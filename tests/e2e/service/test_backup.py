"""`lwfrd backup` and `lwfrd restore`."""

import contextlib
import fcntl
import os
import resource
import signal
import subprocess

import pytest

from . import tokens
from .harness import PATIENCE_SECONDS, Daemon, contents, eventually
from .steering import cancel, resume


@pytest.fixture
def restored(build, lwfrd, tmp_path):
    """restored() is a running daemon, on what is restored from the folder `backup`."""
    daemon = Daemon(build / "lwfrd", tmp_path / "restored")

    def restore():
        process = lwfrd("restore", "backup", "--data", daemon.data)
        assert (process.returncode, process.stderr) == (0, "")
        return daemon.start()

    yield restore
    daemon.stop()


@contextlib.contextmanager
def held_at(daemon, job, *words):
    """Runs lwfrd, and holds it where it opens the job's log, by a lease on that file."""
    with open(daemon.folder(job) / "log.txt") as log:
        # The usual signal to a lease's holder would end this process. This one is ignored.
        fcntl.fcntl(log, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(log, fcntl.F_SETLEASE, fcntl.F_WRLCK)
        process = subprocess.Popen([daemon.program, *words])
        try:
            eventually(lambda: fcntl.fcntl(log, fcntl.F_GETLEASE) != fcntl.F_WRLCK)
            yield process
        finally:
            log.close()
            process.wait(PATIENCE_SECONDS)


def test_ended_jobs_come_back_whole_and_a_running_one_goes_on(
    daemon, lwfrd, restored, tiny, tmp_path
):
    daemon.token = tokens.command(daemon, "add", "ops", "--role", "admin").stdout.strip()
    ended = daemon.run(tiny())
    study = {"job": tiny(), "vary": {"/scheme/degree": [1]}}
    study = daemon.post("/v1/studies", study, 201, wait=PATIENCE_SECONDS).json
    output = {"frames": 9999, "checkpoint_seconds": 0.05}
    running = daemon.submit(tiny(time={"end": 2e5}, output=output))
    queued = daemon.submit(tiny())
    eventually((daemon.folder(running) / "checkpoint.nc").exists)
    process = lwfrd("backup", "backup/", "--data", daemon.data)
    assert (process.returncode, process.stdout, process.stderr) == (0, "copied 4 jobs\n", "")
    backup = tmp_path / "backup"
    assert backup.stat().st_mode & 0o077 == 0
    before = (backup / "lwfr.db").read_bytes()

    copy = restored()
    assert sorted(os.listdir(backup)) == ["jobs", "lwfr.db"]
    assert (backup / "lwfr.db").read_bytes() == before
    copy.get("/v1/jobs", 401)
    copy.token = daemon.token
    assert copy.read(ended) == daemon.read(ended)
    assert copy.read(study) == daemon.read(study)
    assert contents(copy.folder(ended)) == contents(daemon.folder(ended))
    saved = list(backup.glob(f"jobs/{running['id']}/frame-*.nc"))
    later = f"frame-{len(saved) + 1:04}.nc"
    for service, attempt in (daemon, 1), (copy, 2):
        eventually((service.folder(running) / later).exists)
        assert cancel(service, running)["attempt"] == attempt
        assert service.wait(queued)["state"] == "succeeded"
    resumed, unbroken = contents(copy.folder(running)), contents(daemon.folder(running))
    assert b"resumed from the checkpoint" in resumed["log.txt"]
    for name in unbroken:
        if name.startswith("frame-") and name <= later:
            assert resumed[name] == unbroken[name], name
    shorter, longer = sorted([resumed["history.csv"], unbroken["history.csv"]], key=len)
    assert longer.startswith(shorter)


def test_jobs_that_are_deleted_or_resumed_meanwhile_match_their_folders(
    daemon, restored, tiny, endless, tmp_path
):
    copied, held, uncopied = (daemon.run(tiny()) for _ in range(3))
    failed = daemon.run({**endless, "resources": {"wall_seconds": 0.01}})
    with held_at(daemon, held, "backup", tmp_path / "backup", "--data", daemon.data) as backup:
        daemon.delete(copied["links"]["self"])
        daemon.delete(uncopied["links"]["self"])
        assert resume(daemon, failed, wait=PATIENCE_SECONDS)["attempt"] == 2
    assert backup.returncode == 0
    copy = restored()
    assert copy.get("/v1/jobs").json == daemon.get("/v1/jobs").json
    assert sorted(os.listdir(copy.data / "jobs")) == [str(held["id"]), str(failed["id"])]
    for job in held, failed:
        assert contents(copy.folder(job)) == contents(daemon.folder(job))


def test_a_copy_that_breaks_off_never_looks_whole(daemon, lwfrd, tiny, tmp_path):
    job = daemon.run(tiny())
    daemon.stop()
    words = ["backup", tmp_path / "backup", "--data", daemon.data]

    with held_at(daemon, job, *words) as backup:
        backup.terminate()
    assert backup.returncode == 1 and os.listdir(tmp_path) == ["data"]

    (daemon.folder(job) / "large.bin").write_bytes(bytes(2 << 20))
    for most, culprit in (1 << 20, "large.bin"), (40 << 10, "database"):
        process = subprocess.run(
            [daemon.program, *words],
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)),
            capture_output=True,
            text=True,
        )
        assert process.returncode == 1 and culprit in process.stderr
        assert os.listdir(tmp_path) == ["data"]

    with held_at(daemon, job, *words) as backup:
        backup.kill()
    with held_at(daemon, job, "restore", daemon.data, "--data", tmp_path / "half") as restore:
        restore.kill()
    (draft,) = tmp_path.glob("backup*")
    assert draft.name.startswith("backup.unfinished-")
    for process in lwfrd("restore", draft), lwfrd("--data", draft), lwfrd("--data", "half"):
        assert process.returncode == 1 and "holds an unfinished" in process.stderr


def test_nothing_is_overwritten_and_damage_is_found(daemon, lwfrd, tmp_path):
    def refusal(*words, status=2):
        process = lwfrd(*words)
        assert (process.returncode, process.stdout) == (status, "")
        return process.stderr

    assert lwfrd("backup", "backup", env={"LWFRD_DATA": str(daemon.data)}).returncode == 0
    assert "exists" in refusal("backup", "backup", "--data", daemon.data)
    assert "not a data folder" in refusal("backup", "other")
    assert "--help" in refusal("backup")
    assert "not a backup" in refusal("restore", "other")
    assert "not empty" in refusal("restore", "backup", "--data", daemon.data)
    with open(tmp_path / "backup/lwfr.db", "r+b") as database:
        database.seek(4096)
        database.write(b"\xff" * 4096)
    assert "database of backup" in refusal("restore", "backup", "--data", "new", status=1)
    assert not os.listdir(tmp_path / "new")
    daemon.get("/v1/jobs")
