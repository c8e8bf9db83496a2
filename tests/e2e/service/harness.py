"""A real daemon, and a client that checks every reply against the OpenAPI file."""

import contextlib
import copy
import http.client
import json
import os
import signal
import sqlite3
import ssl
import subprocess
import time
from pathlib import Path
from urllib.parse import urlencode

from . import contract

PATIENCE_SECONDS = 120


def eventually(condition):
    """Waits until `condition()` is true, and returns its value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return value


def is_alive(pid):
    """A zombie counts as dead, since a container may have nothing that reaps orphans."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def contents(folder):
    """The bytes of each file that users see in a job's folder, by name."""
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


def refuse_constant(constant):
    raise AssertionError(f"{constant} is not JSON")


class Reply:
    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.text, parse_constant=refuse_constant)


class Pending:
    """A request that was sent, and whose reply has not been read yet."""

    def __init__(self, connection, method, target):
        self.connection, self.method, self.target = connection, method, target
        self.response = None

    def reply(self, status):
        with contextlib.closing(self.connection):
            reply = Reply(self.connection.getresponse())
        assert reply.status == status, reply.body
        contract.check(self.method, self.target, reply)
        return reply

    def stream(self):
        """The response, once its head has come, for the caller to read."""
        self.response = self.connection.getresponse()
        assert self.response.status == 200, self.response.read()
        described = contract.described_reply(self.method, self.target, 200)
        assert self.response.headers.get_content_type() in described["content"]
        return self.response

    def hang_up(self):
        if self.response:
            self.response.close()
        self.connection.close()


class Daemon:
    """lwfrd on a free port. It can be stopped and started again on the same data."""

    def __init__(self, program, data):
        self.program, self.data = program, data
        self.process = None
        self.token = None

    def client(self, token):
        """A client of the running daemon that sends this bearer token, or none."""
        other = copy.copy(self)
        other.token = token
        return other

    def start(self, *flags, slots=1, env=None, tls=None, prefix=""):
        """`tls` is what the fixture `certificate` gives, and `prefix` the path of --public-url."""
        self.prefix = prefix
        command = [self.program, "--listen", "127.0.0.1:0", "--data", self.data]
        command += ["--slots", str(slots)] if slots else []
        command += ["--tls-cert", tls.cert, "--tls-key", tls.key] if tls else []
        self.trust = ssl.create_default_context(cafile=tls.cert) if tls else None
        self.process = subprocess.Popen(
            [*command, *flags], stdout=subprocess.PIPE, text=True, env={**os.environ, **(env or {})}
        )
        line = self.process.stdout.readline()
        assert line.startswith(f"listening on {'https' if tls else 'http'}://"), line
        self.url = line.split()[-1]
        self.address = self.url.partition("://")[2]
        return self

    def end(self, number):
        process, self.process = self.process, None
        with process:
            process.send_signal(number)
            try:
                return process.wait(PATIENCE_SECONDS)
            finally:
                process.kill()

    def stop(self):
        """Under the sanitizers, a status of 0 also means that nothing leaked."""
        if self.process:
            assert self.end(signal.SIGTERM) == 0

    def kill(self):
        self.end(signal.SIGKILL)

    def connect(self):
        timeout = 2 * PATIENCE_SECONDS
        if self.trust:
            return http.client.HTTPSConnection(self.address, timeout=timeout, context=self.trust)
        return http.client.HTTPConnection(self.address, timeout=timeout)

    def send(self, method, path, body=None, headers=None, **query):
        target = f"{path}?{urlencode(query)}" if query else path
        connection = self.connect()
        body = json.dumps(body) if isinstance(body, dict) else body
        bearer = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        connection.request(method, target, body, {**bearer, **(headers or {})})
        return Pending(connection, method, target.removeprefix(self.prefix))

    def get(self, path, status=200, headers=None, **query):
        return self.send("GET", path, None, headers, **query).reply(status)

    def post(self, path, body, status=200, headers=None, **query):
        return self.send("POST", path, body, headers, **query).reply(status)

    def patch(self, path, body, status=200):
        return self.send("PATCH", path, body).reply(status)

    def delete(self, path, status=204, headers=None, **query):
        return self.send("DELETE", path, None, headers, **query).reply(status)

    def submit(self, job, **query):
        return self.post("/v1/jobs", job, 201, **query).json

    def run(self, job):
        """Submits a job, and returns it once it has ended."""
        return self.submit(job, wait=PATIENCE_SECONDS)

    def read(self, job, **query):
        return self.get(job["links"]["self"], **query).json

    def wait(self, job):
        return self.read(job, wait=PATIENCE_SECONDS)

    def folder(self, job):
        return self.data / "jobs" / str(job["id"])

    def worker_pid(self, job):
        """Waits until the job's worker has reported progress."""
        eventually(lambda: self.read(job)["progress"]["steps"] > 0)
        with open(self.folder(job) / "events.jsonl") as events:
            return json.loads(events.readline())["pid"]

    def sql(self, statement, *values):
        with contextlib.closing(sqlite3.connect(self.data / "lwfr.db")) as database, database:
            return database.execute(statement, values).fetchall()

    @property
    def descriptors(self):
        """What each of the daemon's open descriptors leads to."""
        targets = []
        for descriptor in Path(f"/proc/{self.process.pid}/fd").iterdir():
            with contextlib.suppress(FileNotFoundError):
                targets.append(os.readlink(descriptor))
        return targets

    @property
    def socket_count(self):
        return sum(target.startswith("socket:") for target in self.descriptors)

    @property
    def checkers(self):
        """The pids of the processes in which it checks jobs."""
        pid = self.process.pid
        found = []
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                name, _, rest = stat.read_text().rpartition(") ")
                if name.endswith("(lwfrd-checker") and int(rest.split()[1]) == pid:
                    found.append(int(stat.parent.name))
        return found

    def status_figure(self, name):
        """A number from /proc/PID/status, such as Threads, or VmHWM in kB."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition(f"\n{name}:")[2].split()[0])
