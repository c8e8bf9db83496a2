"""A user's machine as far as compiling goes: a home, a temporary folder and a compiler."""

import json
import os
import shlex
import shutil
import subprocess

from service.harness import PATIENCE_SECONDS, eventually

# The quickest kernel there is, with the parameter in its flux.
JOB = {
    "equation": {
        "type": "custom",
        "variables": ["u"],
        "flux_x": ["a*u^2"],
        "speed_x": "2*a*abs(u) + 1",
    },
    "parameters": {"a": 0.3},
    "domain": {"x": [0, 1], "cells": 300},
    "initial": {"u": "2 + sin(2*pi*x)"},
    "boundary": "periodic",
    "scheme": {"degree": 1},
    "time": {"end": 0.01},
}


def typed(number):
    """A job whose kernel differs for each number."""
    return {**JOB, "equation": {**JOB["equation"], "flux_x": ["a*u^2" + " + sin(u)/9" * number]}}


class Compiler:
    """A script called cc, which counts its calls and can be held up. It has the system's compiler
    do the work, but only once for all tests, by keeping the results in `store`."""

    def __init__(self, folder, store):
        self.folder, self.store, self.path = folder, store, folder / "cc"
        self.gate, self.log = folder / "gate", folder / "calls"
        folder.mkdir()
        self.log.touch()
        self.install()

    def install(self, first=""):
        """Makes it another compiler, which runs those commands before its work."""
        gate, log, store = (shlex.quote(str(path)) for path in (self.gate, self.log, self.store))
        self.path.write_text(
            f"""#!/bin/sh
            PATH={shlex.quote(os.environ["PATH"])}
            (while [ -e {gate} ]; do sleep 0.02; done) &
            echo $! >>{log}
            wait
            {first}
            kept={store}/$(echo "$@" | cat - kernel.c | sha256sum | cut -c 1-32)
            [ -e "$kept" ] && exec cp "$kept" kernel.so
            cc "$@" -O1 && cp kernel.so "$kept.$$" && mv "$kept.$$" "$kept"
            """
        )
        self.path.chmod(0o755)

    @property
    def calls(self):
        return len(self.log.read_text().split())

    def hold(self):
        self.gate.touch()

    def release(self):
        self.gate.unlink(missing_ok=True)

    def held_pid(self):
        """Waits for a call, and gives the pid of a child of the compiler."""
        return int(eventually(lambda: self.log.read_text().split())[-1])


class Machine:
    def __init__(self, program, folder, store):
        self.program, self.folder = program, folder
        self.compiler = Compiler(folder / "bin", store)
        self.home, self.tmp = folder / "home", folder / "tmp"
        self.cache = self.home / ".cache" / "lwfr"
        self.home.mkdir()
        self.tmp.mkdir()
        self.env = {
            "HOME": str(self.home),
            "TMPDIR": str(self.tmp),
            "PATH": str(self.compiler.folder),
            "LWFR_CACHE": "",
            "XDG_CACHE_HOME": "",
            "LWFR_CC": "",
        }
        self.started = []

    def start(self, *arguments, job=JOB, out=None, prefix=(), **env):
        number = len(self.started)
        path, out = self.folder / f"job-{number}.json", out or self.folder / f"run-{number}"
        path.write_text(json.dumps(job))
        return self.command(*prefix, self.program, "run", path, "--out", out, *arguments, **env)

    def command(self, *words, **env):
        process = subprocess.Popen(
            words,
            env={**os.environ, **self.env, **env},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.started.append(process)
        return Started(process, words[words.index("--out") + 1] if "--out" in words else None)

    def run(self, *arguments, status=0, **options):
        return self.start(*arguments, **options).finish(status)

    def mounted(self, *mounts):
        """A prefix for a command, which then sees each (folder, options) mounted so."""
        script = "".join(
            f"mount --bind {path} {path} && mount -o remount,bind,{options} {path} && "
            for path, options in ((shlex.quote(str(path)), options) for path, options in mounts)
        )
        script = f'(PATH={shlex.quote(os.environ["PATH"])}; {script} true) && exec "$@"'
        return [shutil.which("unshare"), "--map-root-user", "--mount", "/bin/sh", "-c", script, "-"]

    @property
    def entries(self):
        return sorted(self.cache.glob("*.so"))

    def close(self):
        self.compiler.release()
        for process in self.started:
            if process.returncode is None:
                process.kill()
                process.communicate()


class Started:
    def __init__(self, process, folder):
        self.process, self.folder = process, folder

    def finish(self, status=0):
        self.stdout, self.stderr = self.process.communicate(timeout=PATIENCE_SECONDS)
        assert self.process.returncode == status, self.stderr
        return self

    def read(self, name):
        path = self.folder / name
        return path.read_text() if path.exists() else ""

    @property
    def log(self):
        return self.read("log.txt")

    @property
    def events(self):
        return [json.loads(line) for line in self.read("events.jsonl").split("\n")[:-1]]

    @property
    def kinds(self):
        return [event["event"] for event in self.events]

    def frame(self):
        import netCDF4  # Slow to load.

        with netCDF4.Dataset(max(self.folder.glob("frame-*.nc"))) as frame:
            frame.set_auto_mask(False)
            return {name: variable[:] for name, variable in frame.variables.items()}

    @property
    def results(self):
        return (self.folder / "history.csv").read_text()
