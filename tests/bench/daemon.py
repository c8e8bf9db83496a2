"""A daemon on loopback with a token, and clients for it."""

import contextlib
import json
import os
import re
import socket
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path
from typing import Any

CLIENTS = 32


@dataclass
class Load:
    replies: int
    per_second: float
    p99_ms: float
    cpu_microseconds: float  # of the daemon itself, for each reply


@dataclass
class Daemon:
    address: str
    token: str
    pid: int

    def __post_init__(self) -> None:
        self.connection = HTTPConnection(self.address, timeout=120)

    def open(self, path: str, job: Any = None) -> HTTPResponse:
        """GETs the path, or POSTs a job to it."""
        method, body = ("GET", None) if job is None else ("POST", json.dumps(job).encode())
        self.connection.request(method, path, body, {"Authorization": f"Bearer {self.token}"})
        response = self.connection.getresponse()
        if response.status >= 300:
            raise SystemExit(f"{method} {path} gave {response.status}: {response.read().decode()}")
        return response

    def ask(self, path: str, job: Any = None) -> Any:
        return json.load(self.open(path, job))

    def load(self, seconds: int, *task: str) -> Load:
        """Runs wrk with a task of load.lua. A rate that counts refusals would mean nothing."""
        command = ["wrk", "--threads=1", f"--connections={CLIENTS}", f"--duration={seconds}s"]
        command += ["--timeout=60s", f"--script={Path(__file__).with_name('load.lua')}"]
        command += [f"--header=Authorization: Bearer {self.token}", f"http://{self.address}"]
        before = self.cpu_seconds()
        printed = subprocess.check_output([*command, "--", *task], text=True)
        cpu = self.cpu_seconds() - before
        self.connection.close()
        replies, failures, microseconds, p99 = map(int, printed.splitlines()[-1].split())
        if failures or not replies:
            raise SystemExit(f"{failures} requests failed:\n{printed}")
        return Load(replies, replies / microseconds * 1e6, p99 / 1e3, cpu / replies * 1e6)

    def send_and_leave(self, path: str, job: Any, token: str) -> socket.socket:
        """POSTs a job on a connection of its own, and leaves the reply to the caller."""
        connection = HTTPConnection(self.address)
        connection.request("POST", path, json.dumps(job), {"Authorization": f"Bearer {token}"})
        assert connection.sock is not None
        return connection.sock

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(") ")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+) kB", status)[0]) * 1024 / 1e6


def add_token(program: Path, data: Path, name: str) -> str:
    command = [str(program), "token", "add", name, "--role=user", f"--data={data}"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


@contextlib.contextmanager
def serve(program: Path, data: Path, token: str, slots: int) -> Iterator[Daemon]:
    command = [str(program), "--listen=127.0.0.1:0", f"--data={data}", f"--slots={slots}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            address = process.stdout.readline().strip().partition("http://")[2]
            if not address:
                raise SystemExit("the daemon did not start")
            daemon = Daemon(address, token, process.pid)
            with contextlib.closing(daemon.connection):
                yield daemon
        finally:
            process.terminate()
