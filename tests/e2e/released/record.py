"""Keeps what later releases are held against; see release.py. At the commit of a release:

    make && cd tests/e2e && /usr/bin/python3 -m released.record ../../build
"""

import contextlib
import json
import os
import shutil
import signal
import sys
import tarfile
import tempfile
from pathlib import Path

import netCDF4

from service import contract, steering, tokens
from service.harness import PATIENCE_SECONDS, Daemon, eventually, is_alive

from . import release
from .jobs import DOOMED, ENDLESS, STOPPED, STUDY, TINY

WAIT = f"wait={PATIENCE_SECONDS}"
ONE_STEP = {"wall_seconds": 1e-30}
UNLIMITED = {"resources": {"wall_seconds": None}}

# In this order, on a new service. Job 1 is TINY and job 2 ENDLESS, and study 1 has jobs 3 to 6.
REQUESTS = [
    ("POST", f"/v1/jobs?{WAIT}", 201, {**TINY, "name": "Tiny", "tags": ["a"]}),
    ("POST", "/v1/jobs", 201, ENDLESS),
    ("POST", "/v1/studies?wait=0&rows=0", 201, STUDY),
    ("POST", f"/v1/studies/1/cancel?{WAIT}&rows=1", 200),
    ("DELETE", "/v1/jobs/2", 409),
    ("POST", f"/v1/jobs/2/cancel?{WAIT}", 200),
    ("POST", f"/v1/jobs/2/resume?{WAIT}", 200, {"resources": ONE_STEP}),
    ("POST", f"/v1/studies/1/resume?{WAIT}&rows=1", 200),
    ("GET", "/v1/jobs?state=succeeded&tag=a&q=tin&limit=1&cursor=9", 200),
    ("GET", "/v1/jobs?study=1", 200),
    ("GET", "/v1/jobs/1?wait=1", 200),
    ("GET", "/v1/jobs/1/log?offset=1&tail=2&follow=1", 200),
    ("GET", "/v1/jobs/1/files", 200),
    ("GET", "/v1/jobs/1/files/frame-0001.nc", 200),
    ("HEAD", "/v1/jobs/1/files/frame-0001.nc", 200),
    ("GET", "/v1/jobs/1/files/frame-0001.nc", 206, None, {"Range": "bytes=4-"}),
    ("GET", "/v1/jobs/1/files/summary.json", 200),
    ("GET", "/v1/jobs/1/files/history.csv", 200),
    ("GET", "/v1/jobs/1/files/frame-0001.csv", 200),
    ("GET", "/v1/jobs/1/archive.zip", 200),
    ("GET", "/v1/jobs/1/frames", 200),
    ("GET", "/v1/jobs/1/frames/last?fields=rho&points=3&x=1,2", 200),
    ("GET", "/v1/jobs/1/frames/0", 200, None, {"Accept": "application/octet-stream"}),
    ("GET", "/v1/studies?limit=1&cursor=9", 200),
    ("GET", "/v1/studies/1?wait=1&rows=1", 200),
    ("GET", "/v1/studies/1/table.csv?wait=1", 200),
    ("POST", "/v1/studies/validate", 200, STUDY),
    ("POST", "/v1/validate", 200, TINY),
    ("POST", "/v1/validate", 422, {**TINY, "time": {}}),
    ("POST", "/v1/preview", 200, TINY),
    ("HEAD", "/v1/events?job=1", 200),
    ("HEAD", "/v1/events?study=1", 200),
    ("GET", "/v1/session", 200),
    ("POST", "/v1/session", 200),
    ("DELETE", "/v1/session", 204),
    ("GET", "/v1/examples", 200),
    ("GET", "/v1/examples/euler-sod", 200),
    ("GET", "/v1/study-examples", 200),
    ("GET", "/v1/study-examples/convergence-by-degree", 200),
    ("HEAD", "/v1/schema/job.json", 200),
    ("HEAD", "/v1/openapi.json", 200),
    ("GET", "/healthz", 200),
    ("GET", "/metrics", 200),
    ("GET", "/assets/none.js", 404),
    ("DELETE", "/v1/studies/1", 204),
    ("DELETE", "/v1/jobs/2", 204),
    ("GET", "/v1/jobs/2", 404),
]

# In this order, in a folder that has the recorded one as data/.
COMMANDS = [
    "lwfr --version",
    "lwfr example",
    "lwfr example euler-sod",
    "lwfr check data/jobs/1/job.json",
    "lwfr run data/jobs/1/job.json -o a --max-memory 1G --max-output 1G",
    "lwfr run data/jobs/1/job.json --out a --resume",
    "lwfr frame a 0 --binary",
    "lwfr frame data/jobs/{plane} last --fields rho --points 3 --x 0,1 --y 0.5",
    "lwfrd --version",
    "lwfrd backup copy --data data",
    "lwfrd restore copy --data restored",
    "lwfrd token list --data restored",
    "lwfrd token revoke lab --data restored",
    "lwfrd token add lab --role viewer --data restored",
    "lwfrd token add lab --role user --stdin --data new",
]


def write(path, value):
    """One line for each item at the top."""
    lines = [
        f"{json.dumps(key)}: {json.dumps(item, ensure_ascii=False)}" for key, item in value.items()
    ]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def add_token(daemon, name, role, token):
    tokens.command(daemon, "add", name, "--role", role, "--stdin", given=token)


def stop_part_way(daemon, name, job):
    """A step at a time, so that where it stops does not depend on this machine's speed."""
    job = daemon.run({**job, "name": name, "resources": {**job.get("resources", {}), **ONE_STEP}})
    while job["progress"]["fraction"] < 0.4:
        assert job["error"]["code"] == "wall_time", job
        job = steering.resume(daemon, job, wait=PATIENCE_SECONDS)
    return job


def fill(daemon):
    """Returns the stopped runs by name, the job that is left running, and its worker."""
    add_token(daemon, "ops", "admin", release.TOKENS["admin"])
    add_token(daemon, "lab", "user", release.TOKENS["user"])
    add_token(daemon, "gone", "user", release.REVOKED_TOKEN)
    tokens.command(daemon, "revoke", "gone")
    daemon.start().token = release.TOKENS["user"]
    for path, body in ("/v1/jobs", TINY), ("/v1/studies", STUDY):
        daemon.post(path, body, 201, release.IDEMPOTENCY_KEY, wait=PATIENCE_SECONDS)
    daemon.delete("/v1/jobs/2")
    daemon.run(DOOMED)
    stopped = {name: stop_part_way(daemon, name, job) for name, job in STOPPED.items()}

    daemon.token = release.TOKENS["admin"]
    running = daemon.submit(ENDLESS)
    eventually((daemon.folder(running) / "checkpoint.nc").exists)
    pid = daemon.worker_pid(running)
    os.kill(pid, signal.SIGSTOP)
    steering.cancel(daemon, daemon.submit({**TINY, "name": "cancelled before it began"}))
    daemon.submit({**TINY, "name": "queued"})
    for name in ("euler-1d", "typed-1d", "typed-2d"):
        steering.resume(daemon, stopped[name], UNLIMITED)
    steering.cancel(daemon, stopped["typed-1d"])
    return stopped, running, pid


def read_stored(daemon, running):
    jobs = [job for job in daemon.get("/v1/jobs").json["jobs"] if job["id"] != running["id"]]
    targets = ["/v1/studies", "/v1/studies/1", "/v1/studies/1/table.csv", "/v1/jobs?study=1"]
    targets += [f"/v1/jobs?state={state}" for state in ("succeeded", "failed", "cancelled")]
    targets += ["/v1/jobs?tag=tube", "/v1/jobs?q=TYPED", "/v1/session"]
    for job in jobs:
        links = job["links"]
        targets += [links["self"], links["files"], links["frames"]]
        if job["attempt"] > 0:
            cut = "&y=0.3" if "2d" in job["name"] else ""
            targets.append(f"{links['frames']}/last?points=5{cut}")
    request = {"method": "GET", "status": 200}
    return {target: release.ask(daemon, {**request, "target": target}) for target in targets}


def pack(data, path):
    def anonymous(member):
        member.uid = member.gid = member.mtime = 0
        member.uname = member.gname = ""
        return None if member.name.endswith(("-reserve", "-shm")) else member

    with tarfile.open(path, "w:xz") as archive:
        archive.add(data, ".", filter=anonymous)


def answer(daemon, job):
    if daemon.read(job)["state"] in ("failed", "cancelled"):
        steering.resume(daemon, job, UNLIMITED)
    job = daemon.wait(job)
    assert job["state"] == "succeeded", job
    with netCDF4.Dataset(max(daemon.folder(job).glob("frame-*.nc"))) as frame:
        fields = {name: values[:].ravel().tolist() for name, values in frame.variables.items()}
    files = sorted(path.name for path in daemon.folder(job).glob("[!.]*"))
    return {"id": job["id"], "summary": job["summary"], "files": files, "frame": fields}


def shortened(value):
    """Only the shape of a call's reply counts, so a list of numbers needs but one."""
    if isinstance(value, dict):
        return {key: shortened(item) for key, item in value.items()}
    if isinstance(value, list):
        return value[:1] if value and type(value[0]) in (int, float) else [*map(shortened, value)]
    return value


def record_requests(daemon):
    add_token(daemon, "ops", "admin", release.TOKENS["admin"])
    daemon.start().token = release.TOKENS["admin"]
    for row in REQUESTS:
        request = dict(zip(("method", "target", "status", "body", "headers"), row))
        yield {**request, "reply": shortened(release.ask(daemon, request))}


@contextlib.contextmanager
def unstarted(build, data):
    daemon = Daemon(build / "lwfrd", data)
    try:
        yield daemon
    finally:
        daemon.stop()


def record_data(daemon, folder):
    """Returns the commands, which are tried on that data."""
    stopped, running, pid = fill(daemon)
    write(folder / "stored.json", read_stored(daemon, running))
    daemon.kill()
    with contextlib.suppress(ProcessLookupError):
        os.kill(pid, signal.SIGKILL)
    eventually(lambda: not is_alive(pid))
    pack(daemon.data, folder / "data.tar.xz")

    commands = [line.format(plane=stopped["euler-2d-tvb"]["id"]) for line in COMMANDS]
    for line in commands:
        release.command(daemon.program.parent, line.split(), daemon.data.parent)
    steering.cancel(daemon.start(), running)
    write(folder / "answers.json", {name: answer(daemon, job) for name, job in stopped.items()})
    return commands


def record_interface(daemon, folder, commands):
    calls = {"requests": list(record_requests(daemon)), "commands": commands, "stopped": STOPPED}
    calls |= {"job": json.dumps(TINY), "study": json.dumps(STUDY)}
    calls["filled_examples"] = {
        path.stem: daemon.post("/v1/validate", path.read_bytes()).json["spec"]
        for path in sorted((folder / "examples").iterdir())
    }
    write(folder / "calls.json", calls)
    interface = {
        "routes": release.routes(contract.OPENAPI),
        "flags": release.flags(daemon.program.parent),
        "keys": release.schema_keys(contract.JOB_SCHEMA),
        "metrics": release.metrics(daemon),
    }
    write(folder / "interface.json", {key: sorted(set(names)) for key, names in interface.items()})


def record(build, folder, scratch):
    for kind in ("examples", "studies"):
        shutil.copytree(contract.API / kind, folder / kind)
    with unstarted(build, scratch / "data") as daemon:
        commands = record_data(daemon, folder)
    with unstarted(build, scratch / "empty") as daemon:
        record_interface(daemon, folder, commands)


if __name__ == "__main__":
    built = Path(sys.argv[1]).resolve()
    version = release.command(built, ["lwfr", "--version"], built).split()[1].decode()
    with tempfile.TemporaryDirectory() as temporary:
        record(built, Path(__file__).with_name(version), Path(temporary))
