"""A folder in which a worker is started again and again, and what must hold of it."""

import json
import os
import subprocess
import time

TIMEOUT_SECONDS = 120
EVERY_STEP = 1e-30
TIMINGS = ("wall_seconds", "cpu_seconds", "ns_per_point_step")
GROWING = ("events.jsonl", "log.txt", "history.csv")


def wait_for(condition):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


class Case:
    """Checks after each start that no frame was touched, and that growing files only grew."""

    def __init__(self, program, shim, folder, job):
        self.program, self.shim, self.folder = program, shim, folder
        self.frames, self.lines = {}, {}
        folder.mkdir()
        self.write_job(job)

    def write_job(self, job):
        (self.folder / "job.json").write_text(json.dumps(job))

    def start(self, *arguments, fault=None, env=None):
        env = {**os.environ, **(env or {})}
        if fault:
            env["FAULT_KIND"], env["FAULT_AT"] = (format(part) for part in fault)
            env["FAULT_FOLDER"], env["LD_PRELOAD"] = str(self.folder), str(self.shim)
            env["ASAN_OPTIONS"] = env.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        command = ["run", self.folder / "job.json", "--out", self.folder, "--resume", *arguments]
        return subprocess.Popen(
            [self.program, *command],
            env=env,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )

    def finish(self, process):
        try:
            self.stderr = process.communicate(timeout=TIMEOUT_SECONDS)[1]
        finally:
            process.kill()
        frames = {
            path.name: (path.stat().st_ino, path.stat().st_mtime_ns)
            for path in self.folder.glob("frame-*")
        }
        assert self.frames.items() <= frames.items()
        self.frames = frames
        for name in GROWING:
            text = self.read(name)
            assert text.startswith(self.lines.get(name, b""))
            self.lines[name] = text[: text.rfind(b"\n") + 1]
        return process.returncode

    def run(self, *arguments, **options):
        return self.finish(self.start(*arguments, **options))

    def calls(self):
        """Runs to the end, and lists the calls that a fault can hit, the first being number 1."""
        assert self.run(fault=("fail", 0)) == 0
        return [line[5:] for line in self.stderr.splitlines() if line.startswith("call ")]

    def read(self, name):
        path = self.folder / name
        return path.read_bytes() if path.exists() else b""

    @property
    def events(self):
        return [json.loads(line) for line in self.read("events.jsonl").split(b"\n")[:-1]]

    @property
    def log(self):
        return [line.split("  ", 1)[1] for line in self.read("log.txt").decode().splitlines()]

    @property
    def summary(self):
        return json.loads(self.read("summary.json"))

    def results(self):
        """All that must not depend on how the run was interrupted."""
        files = {path.name: path.read_bytes() for path in self.folder.iterdir()}
        files["summary.json"] = {k: v for k, v in self.summary.items() if k not in TIMINGS}
        files["events.jsonl"] = [event for event in self.events if event["event"] == "frame"]
        files["log.txt"] = [line for line in self.log if line.startswith("warning")]
        return files

    def assert_equals(self, unbroken):
        assert self.results() == unbroken.results()
        assert self.events[-1] == unbroken.events[-1]
        assert sum(line.startswith("succeeded") for line in self.log) <= 1
        steps = [int(line.split("step ")[1].split()[0]) for line in self.log if "%  t =" in line]
        assert steps == sorted(set(steps))
