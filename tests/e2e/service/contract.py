"""Holds replies against api/openapi.json."""

import functools
import json
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import jsonschema


def without_repeats(pairs):
    assert len(dict(pairs)) == len(pairs), f"a key is repeated among {[key for key, _ in pairs]}"
    return dict(pairs)


def load(name):
    return json.loads((API / name).read_text(encoding="utf-8"), object_pairs_hook=without_repeats)


API = Path(__file__).resolve().parents[3] / "api"
OPENAPI = load("openapi.json")
JOB_SCHEMA = load("job.schema.json")

FORMATS = jsonschema.FormatChecker([])


@FORMATS.checks("date-time")
def is_utc_time(value):
    return not isinstance(value, str) or re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z", value)


def resolved(item):
    if "$ref" not in item:
        return item
    return functools.reduce(dict.__getitem__, item["$ref"].split("/")[1:], OPENAPI)


@functools.cache
def validator_for(schema_text):
    """Versions of jsonschema differ in how they find other documents, so all are made into one."""
    job = json.dumps(JOB_SCHEMA).replace('"$ref": "#', '"$ref": "#/job')
    whole = json.dumps({**json.loads(schema_text), "components": OPENAPI["components"]})
    whole = re.sub(r'"\$ref": "job\.schema\.json#?', '"$ref": "#/job', whole)
    root = {**json.loads(whole), "job": json.loads(job)}
    return jsonschema.Draft202012Validator(root, format_checker=FORMATS)


def validate(value, schema):
    validator_for(json.dumps(schema)).validate(value)


def operation_for(method, path):
    for pattern, operations in OPENAPI["paths"].items():
        expression = re.escape(pattern).replace(r"\{id\}", r"\d+").replace(r"\{name\}", "[^/]+")
        if re.fullmatch(expression, path):
            return operations.get("get" if method == "HEAD" else method.lower())
    return None


def described_reply(method, target, status):
    url = urlsplit(target)
    operation = operation_for(method, url.path)
    if operation is None:
        assert status in (403, 404, 405), f"{method} {url.path} is served but not described"
        return OPENAPI["components"]["responses"]["NotFound"]
    if status < 400:
        known = {resolved(parameter)["name"] for parameter in operation.get("parameters", [])}
        assert {name for name, _ in parse_qsl(url.query)} <= known
    responses = operation["responses"]
    described = responses.get(str(status)) or responses.get(f"{status // 100}XX")
    assert described, f"{method} {url.path} is not described as answering {status}"
    return resolved(described)


def check(method, target, reply):
    """Fails unless the status, headers, media type and body are as described."""
    described = described_reply(method, target, reply.status)
    for name, header in described.get("headers", {}).items():
        assert name in reply.headers or not header.get("required"), f"no {name} header"
    if "content" not in described:
        assert reply.body == b"" and "Content-Type" not in reply.headers
        return
    media_type = reply.headers.get_content_type()
    assert media_type in described["content"]
    schema = described["content"][media_type].get("schema")
    if schema and method != "HEAD":
        validate(reply.json if media_type.endswith("json") else reply.text, schema)
    if reply.status >= 400 and method != "HEAD":
        assert reply.json["status"] == reply.status
