"""The schema, the examples, the manual and the reader all describe the same jobs."""

import json
import re

import jsonschema
import pytest
from conftest import ROOT, overridden, strict_json
from hypothesis import given, settings
from hypothesis import strategies as st

SCHEMA = json.loads((ROOT / "api" / "job.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
MANUAL = (ROOT / "docs/using/jobs.md").read_text(encoding="utf-8")

EVERY_OPTION = {
    "name": "Every option",
    "description": "Ünïcödé, <b>markup</b> and\na newline",
    "tags": ["a", "b"],
    "priority": -3,
    "equation": {"type": "euler", "gamma": "5/3"},
    "domain": {"x": [0, "2*L"], "y": [-0.1, 0.1 + 0.2], "cells": [6, 4]},
    "parameters": {"drag": "-k*m1", "k": "1/L", "L": 2},
    "tables": {
        "ne": {"x": ["L", 0.5, 0], "values": [1, 2, 0.1]},
        "plane": {"x": [0, 1], "y": [2], "values": [[3, "L"]]},
        "saved": {"csv": "a;b;c\n1;2,5;3", "columns": ["b", 1]},
    },
    "initial": {"rho": "ne(x) + 1 + x*y/9", "p": 1e21},
    "exact": {"rho": 1},
    "boundary": {
        "left": {"type": "state", "state": {"rho": "1 + t", "p": 1e21}},
        "right": "outflow",
        "bottom": [{"type": "outflow", "where": "x < 1"}, "wall"],
        "top": ["wall"],
    },
    "source": {"potential": "y", "axes": ["y"], "terms": {"m1": "drag"}},
    "scheme": {
        "degree": 2,
        "cfl_safety": 0.5,
        "limiter": {"type": "tvb", "m": 10, "beta": 1.1},
        "limit_flux": False,
        "limit_source": False,
    },
    "time": {"start": -1e-9, "end": 1e-9, "max_step": "dx/100"},
    "output": {
        "times": [5e-10, "1e-9/3"],
        "formats": ["csv"],
        "fields": {"T": "p/rho"},
        "integrals": {"heat": "rho*T"},
        "probes": {"ö 1": ["L", 0]},
        "checkpoint_seconds": 0.5,
    },
    "resources": {"threads": 1, "ranks": 1, "wall_seconds": "2*3600"},
}
JOBS = {
    **{
        path.stem: json.loads(path.read_text()) for path in sorted(ROOT.glob("api/examples/*.json"))
    },
    "every-option": EVERY_OPTION,
    "manual": json.loads(re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1]),
}


def assert_sound(lwfr, filled):
    VALIDATOR.validate(strict_json(filled))
    assert lwfr("check", "-", input=filled).stdout == filled


def test_schema_is_a_schema():
    VALIDATOR.check_schema(SCHEMA)


@pytest.mark.parametrize("name", JOBS)
def test_job_holds_and_fills_in_to_a_fixed_point(lwfr, name):
    VALIDATOR.validate(JOBS[name])
    process = lwfr("check", "-", input=json.dumps(JOBS[name]))
    assert process.returncode == 0, process.stderr
    assert_sound(lwfr, process.stdout)


def test_examples_introduce_themselves():
    for path in ROOT.glob("api/examples/*.json"):
        job = JOBS[path.stem]
        assert job["name"] and job["description"] and "\n" not in job["description"]


def described_keys(schema):
    for key, value in schema.get("properties", {}).items():
        yield key
        yield from described_keys(value)
    for branch in [*schema.get("oneOf", []), *schema.get("$defs", {}).values()]:
        yield from described_keys(branch)


def test_manual_names_every_key():
    assert [key for key in described_keys(SCHEMA) if f"`{key}`" not in MANUAL] == []


def test_schema_states_the_real_defaults(lwfr):
    job = {key: JOBS["manual"][key] for key in [*SCHEMA["required"], "initial"]}
    filled = json.loads(lwfr("check", "-", input=json.dumps(job)).stdout)
    filled["scheme"]["limiter"] = filled["scheme"]["limiter"]["type"]
    sections = [(SCHEMA, filled)]
    sections += [(SCHEMA["properties"][key], filled[key]) for key in ("scheme", "output")]
    for schema, section in sections:
        defaults = {k: v["default"] for k, v in schema["properties"].items() if "default" in v}
        assert defaults and defaults == {key: section[key] for key in defaults}


@pytest.mark.parametrize(
    "pointer, value",
    [
        ("/name", "n" * 201),
        ("/tags", [str(i) for i in range(33)]),
        ("/priority", 1000001),
        ("/equation/gamma", 1),
        ("/domain/cells", 8192**2 + 1),
        ("/initial/p11", 1),
        ("/initial/p", None),
        ("/initial", None),
        ("/from", {}),
        ("/output/fields/_T", 1),
        ("/boundary", None),
        ("/source/terms/p", 1),
        ("/scheme/degree", 5),
        ("/scheme/cfl_safety", 0),
        ("/scheme/limiter/beta", 2.5),
        ("/scheme/limiter/alpha_max", 1),
        ("/time/step", 1e-12),
        ("/tables/ne/x", []),
        ("/output/probes/=a", [0, 0]),
        ("/output/frames", 3),
        ("/output/formats", ["hdf5"]),
        ("/output/checkpoint_seconds", 0),
        ("/resources/threads", 0),
        ("/resources/wall_seconds", -1),
    ],
)
def test_schema_and_reader_refuse_alike(lwfr, pointer, value):
    job = overridden(EVERY_OPTION, {pointer: value})
    assert not VALIDATOR.is_valid(job)
    assert lwfr("check", "-", input=json.dumps(job)).returncode == 2


def places(value):
    """Every (container, key) in a job."""
    if isinstance(value, (dict, list)):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


KEYS = st.sampled_from(sorted({*described_keys(SCHEMA), "rho", "RHO", "E", "L", "a/b~", ""}))
TEXTS = "x y t dx rho L k 1/0 sqrt(-x) 0,5 200 periodic wall state euler ten_moment tvb blend csv"
NUMBERS = [0, -0.0, -1, 1, 2, 0.5, 5e-324, 1e-100, 1e100, 1e308, 2**31, 2**63, 8192]
VALUES = st.recursive(
    st.sampled_from([None, True, *NUMBERS, *TEXTS.split()]) | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=4,
)


@st.composite
def mutated_jobs(draw):
    job = overridden(JOBS[draw(st.sampled_from(sorted(JOBS)))], {})
    for _ in range(draw(st.integers(1, 3))):
        container, key = draw(st.sampled_from(list(places(job))))
        change = draw(st.sampled_from(["replace", "replace", "remove", "rename"]))
        if change == "replace":
            container[key] = draw(VALUES)
        elif change == "rename" and isinstance(container, dict):
            container[draw(KEYS)] = container.pop(key)
        else:
            del container[key]
    return json.dumps(job).encode()


@st.composite
def damaged_texts(draw):
    encoding = draw(st.sampled_from(["utf-8", "utf-8", "utf-16"]))
    text = json.dumps(EVERY_OPTION, indent=1, ensure_ascii=False).encode(encoding)
    start = draw(st.integers(0, len(text)))
    end = start + draw(st.sampled_from([0, 1, 7, len(text)]))
    patch = st.sampled_from([b",", b'"', b"\\", b"/*", b"]", b"{", b"\0"]) | st.binary(max_size=3)
    return text[:start] + draw(patch) + text[end:]


@settings(max_examples=150)
@given(text=mutated_jobs() | damaged_texts())
def test_any_job_is_filled_in_or_refused(lwfr, text):
    process = lwfr("check", "-", input=text)
    assert process.returncode in (0, 2), process.stderr
    if process.returncode == 0:
        assert_sound(lwfr, process.stdout.decode())
    else:
        assert process.stderr.decode().strip() and not process.stdout
