"""Containers under buildah. They share the host's network, so they listen on loopback only."""

import json
import os
import shlex
import signal
import subprocess
from pathlib import Path

from e2e.service.harness import PATIENCE_SECONDS, Daemon

ROOT = Path(__file__).resolve().parents[2]


def buildah(*arguments):
    return [*shlex.split(os.environ["BUILDAH"]), *arguments]


def output(*command, **options):
    return subprocess.check_output(command, text=True, **options).strip()


def family(pid):
    """The process and its descendants, each before its children."""
    yield pid
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in children.read_text().split():
            yield from family(int(child))


class Container:
    def __init__(self, image):
        self.name = output(*buildah("from", "--pull-never", image))
        self.config = json.loads(output(*buildah("inspect", self.name)))["Docker"]["config"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        output(*buildah("rm", self.name))

    def command(self, *words, user=None, env=None):
        options = [f"--env={name}={value}" for name, value in (env or {}).items()]
        options += [f"--user={user}"] if user else []
        return buildah("run", "--terminal=false", *options, self.name, "--", *words)

    def shell(self, script, **options):
        return output(*self.command("sh", "-ec", script, **options), stdin=subprocess.DEVNULL)

    def copy(self, source, target):
        output(*buildah("copy", self.name, source, target))


class ContainedDaemon(Daemon):
    """A daemon in a container, for a `with`. It must stop cleanly at the end of that."""

    def __init__(self, container, *words, user=None, env=None):
        super().__init__(None, None)
        env = {**(env or {}), "LWFRD_LISTEN": "127.0.0.1:0"}
        self.command = container.command(*words, user=user, env=env)
        self.trust, self.prefix = None, ""

    def __enter__(self):
        self.process = subprocess.Popen(
            self.command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
        )
        line = self.process.stdout.readline()
        assert line.startswith("listening on http://127.0.0.1:"), line
        self.address = line.strip().partition("://")[2]
        # buildah answers a signal by killing its container, so the daemon is told directly.
        self.pid = next(
            pid
            for pid in family(self.process.pid)
            if Path(f"/proc/{pid}/comm").read_text() == "lwfrd\n"
        )
        return self

    def __exit__(self, *_):
        os.kill(self.pid, signal.SIGTERM)
        with self.process:
            assert self.process.wait(PATIENCE_SECONDS) == 0
