"""What is kept of a release, in a folder named after its version.

    data.tar.xz     a data folder, whose daemon was killed
    stored.json     the replies that the release gave about that folder
    answers.json    how the release ended the runs that are stopped there
    calls.json      requests and commands that between them use every route and flag, with replies
    interface.json  its routes, flags, job keys and metrics
    examples/, studies/

record.py makes such a folder, which never changes afterwards."""

import json
import os
import re
import subprocess
import tarfile

from service import contract
from service.harness import PATIENCE_SECONDS

TOKENS = {role: f"{role}-token-of-the-recorded-folder-0123456789" for role in ("admin", "user")}
REVOKED_TOKEN = "revoked-token-of-the-recorded-folder-0123456789"
IDEMPOTENCY_KEY = {"Idempotency-Key": "sweep-7"}


class Release:
    def __init__(self, folder):
        self.folder = folder
        self.stored, self.answers, self.calls, self.interface = (
            json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))
            for name in ("stored", "answers", "calls", "interface")
        )

    def unpack(self, data):
        with tarfile.open(self.folder / "data.tar.xz") as archive:
            for member in filter(tarfile.TarInfo.isfile, archive):
                path = data / member.name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(archive.extractfile(member).read())
        return data


def ask(daemon, request):
    """The reply to {method, target, body, headers}, as data."""
    method, target = request["method"], request["target"]
    pending = daemon.send(method, target, request.get("body"), request.get("headers"))
    reply = pending.reply(request["status"])
    media_type = reply.headers.get_content_type() if "Content-Type" in reply.headers else None
    headers = sorted(set(reply.headers) - {"Connection", "Transfer-Encoding", "Content-Length"})
    answer = {"media_type": media_type, "headers": headers}
    if media_type in ("application/json", "application/problem+json") and method != "HEAD":
        answer["json"] = reply.json
    elif media_type == "text/csv":
        answer["text"] = reply.text
    return answer


def command(build, words, folder):
    """Runs one of the programs there, and returns its standard output."""
    process = subprocess.run(
        [build / words[0], *words[1:]],
        cwd=folder,
        input=TOKENS["user"].encode(),
        capture_output=True,
        timeout=PATIENCE_SECONDS,
    )
    assert process.returncode == 0, (words, process.stderr)
    return process.stdout


def routes(openapi):
    """Such as "GET /v1/jobs" and "GET /v1/jobs?tag"."""
    for path, operations in openapi["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield route
            for parameter in map(contract.resolved, operation.get("parameters", [])):
                if parameter["in"] == "query":
                    yield f"{route}?{parameter['name']}"


def flags(build):
    """Such as "lwfrd --data" and "lwfrd LWFRD_DATA"."""
    for words in ("lwfr", "lwfr frame", "lwfrd", "lwfrd token", "lwfrd backup", "lwfrd restore"):
        usage = command(build, [*words.split(), "--help"], os.curdir).decode()
        for name in re.findall(r"--[a-z][a-z-]*|LWFRD?_[A-Z_]+", usage):
            yield f"{words.split()[0]} {name}"


def keys(value):
    """Every key at any depth of a job."""
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from keys(item)


def schema_keys(schema):
    """Every key that a JSON Schema gives a property."""
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
        schema = list(schema.values())
    for item in schema if isinstance(schema, list) else ():
        yield from schema_keys(item)


def metrics(daemon):
    return re.findall(r"^# TYPE (\S+ \S+)$", daemon.get("/metrics").text, re.MULTILINE)
