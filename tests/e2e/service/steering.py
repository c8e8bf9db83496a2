"""Steering jobs and their workers."""

import json
import os

from .harness import PATIENCE_SECONDS, eventually, is_alive


def cancel(daemon, job):
    """Returns the job once it has ended."""
    return daemon.post(job["links"]["self"] + "/cancel", None, wait=PATIENCE_SECONDS).json


def resume(daemon, job, body=None, status=200, **query):
    return daemon.post(job["links"]["self"] + "/resume", body, status, **query).json


def events(daemon, job, kind):
    path = daemon.folder(job) / "events.jsonl"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [event for event in map(json.loads, lines) if event["event"] == kind]


def live_worker(daemon, job):
    """Waits until the job's latest worker is alive, and returns its pid."""

    def latest():
        pids = [event["pid"] for event in events(daemon, job, "started")]
        return pids and is_alive(pids[-1]) and pids[-1]

    return eventually(latest)


def signal_and_outlive(daemon, job, number):
    pid = live_worker(daemon, job)
    os.kill(pid, number)
    eventually(lambda: not is_alive(pid))
