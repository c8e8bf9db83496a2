"""Input as people really send it: the clean result, or the cause and the place."""

import json

import pytest
from conftest import overridden, strict_json
from service.harness import Daemon

TEXT = """{
  "name": "Größe 🙂",
  "equation": "euler",
  "domain": {"x": [0, 1], "cells": 200},
  "initial": {"rho": "2 + sin(2*pi*x)", "p": 1},
  "boundary": "periodic",
  "scheme": {"limiter": "tvb", "limit_flux": true},
  "time": {"end": 0.5}
}
"""
JOB = json.loads(TEXT)


def changed(overrides):
    return json.dumps(overridden(JOB, overrides)).encode()


def replaced(old, new):
    assert old in TEXT
    return TEXT.replace(old, new).encode()


class Command:
    def __init__(self, lwfr):
        self.lwfr = lwfr

    def fill_in(self, text):
        process = self.lwfr("check", "-", input=text)
        assert process.returncode == 0, process.stderr
        return strict_json(process.stdout.decode())

    def refusal(self, text, status):
        process = self.lwfr("check", "-", input=text)
        assert process.returncode == 2 and not process.stdout
        return process.stderr.decode()


class Http:
    AS_CURL_SENDS = {"Content-Type": "application/x-www-form-urlencoded"}

    def __init__(self, daemon):
        self.daemon = daemon

    def fill_in(self, text):
        return self.daemon.post("/v1/validate", text, 200, self.AS_CURL_SENDS).json["spec"]

    def refusal(self, text, status):
        errors = self.daemon.post("/v1/jobs", text, status, self.AS_CURL_SENDS).json["errors"]
        return "".join(f"{error['pointer']}: {error['message']}\n" for error in errors)


@pytest.fixture(scope="module")
def http(build, tmp_path_factory):
    daemon = Daemon(build / "lwfrd", tmp_path_factory.mktemp("data")).start()
    yield Http(daemon)
    daemon.stop()


@pytest.fixture(scope="module")
def command(lwfr):
    return Command(lwfr)


@pytest.fixture(params=["command", "http"])
def door(request):
    """Each way in. `refusal` gives a line per mistake, and takes the status that HTTP gives."""
    return request.getfixturevalue(request.param)


SAME_JOB = {
    **{
        f"{encoding}{' marked' * len(mark)}": (mark + TEXT).encode(encoding)
        for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
        for mark in ("", "\ufeff")
    },
    "crlf": replaced("\n", "\r\n"),
    "upper-case keys": replaced('"domain": {"x"', '"DOMAIN": {"X"'),
    "upper-case variable key": replaced('"rho"', '"Rho"'),
    "upper-case keywords": changed({"/equation": {"Type": "EULER"}, "/boundary": " Periodic "}),
    "real count": replaced("200", "200.0"),
    "quoted count": replaced("200", '"200"'),
    "quoted real": replaced("0.5", '" 0.5"'),
    "quoted flag": replaced("true", '"True"'),
    "nulls": replaced('"end": 0.5}', '"end": 0.5, "step": null}, "exact": null, "tables": null'),
    "lone value": changed({"/output/formats": "csv"}),
    "schema key": changed({"/$schema": "job.schema.json"}),
}


@pytest.mark.parametrize("form", SAME_JOB)
def test_other_forms_give_the_clean_result(door, form):
    assert door.fill_in(SAME_JOB[form]) == door.fill_in(TEXT.encode())


def test_formulas_stay_as_typed(door):
    formula = "2 − sin(2×π×x)"
    assert door.fill_in(changed({"/initial/rho": formula}))["initial"]["rho"] == formula


def test_numbers_survive_exactly(door):
    numbers = {"a": 0.1 + 0.2, "b": 5e-324, "c": 1.7976931348623157e308, "d": 10**21, "e": 1 / 3}
    assert door.fill_in(changed({"/parameters": numbers}))["parameters"] == numbers


MALFORMED = [
    (replaced("200},", "200}, // fine"), "line 4, column 42", "no comments"),
    (replaced('"time"', '/* a\nb */ "time"'), "line 8, column 3", "no comments"),
    (replaced("0.5}", "0.5},"), "line 8, column 23", "trailing comma"),
    (replaced("[0, 1]", "[0, 1,]"), "line 4, column 24", "trailing comma"),
    (replaced('"p": 1', '"p": 1, "p": 2'), "line 5, column 49", 'duplicate key "p"'),
    (replaced("0.5", "0,5"), "line 8, column 20", "decimal comma"),
    (replaced("0.5", ".5"), "line 8, column 19", "like 0.5"),
    (replaced("0.5", "NaN"), "line 8, column 19", "NaN is not JSON; write a finite"),
    (replaced("2 + sin", "2 +\tsin"), "line 5, column 26", "cannot hold a tab"),
    (b"```json\n" + TEXT.encode(), "line 1, column 1", "Markdown fence"),
    (replaced("0.5", "2*pi"), "line 8, column 19", "double quotes"),
    (replaced("0.5", "−0.5"), "line 8, column 19", "U+2212"),
    (replaced("true", "True"), "line 7, column 46", "lower case"),
    (replaced('"euler"', "'euler'"), "line 3, column 15", "straight double quotes"),
    (replaced('"euler"', "“euler”"), "line 3, column 15", "straight double quotes"),
    (replaced('"euler"', '"euler'), "line 3, column 15", "no closing quote"),
    (replaced('"euler",', '"euler"'), "line 4, column 3", "comma or '}' is missing"),
    (replaced('🙂",', '🙂",,'), "line 2, column 21", "expected"),
    (TEXT.encode("cp1252", "replace"), "line 2, column 14", "0xF6 is not UTF-8"),
    (TEXT.encode("utf-16")[:-1], "line 9, column 2", "UTF-16"),
    (TEXT.encode()[:-2], "line 9, column 1", "ends too early"),
    (TEXT.encode() * 2, "line 10, column 1", "after the end"),
    (b"", "line 1, column 1", "empty"),
    (b"job.json", "line 1, column 1", "put @ before"),
    (b"[" * 100000, "line 1, column 33", "at most 32 deep"),
    (b"[" + b"{}," * 50000, "line 1, column 149999", "at most 50000 lists and objects"),
    (b"[" + b'"",' * 500001, "line 1, column 1500002", "at most 500000 keys and values"),
    (replaced("name", "n" * 1025), "line 2, column 3", "at most 1024 bytes"),
    (replaced("0.5", "1e999"), "line 8, column 19", "1e999 is not JSON; write a finite"),
    (replaced("Größe", "\\u0000"), "line 2, column 11", "cannot hold \\u0000"),
    (replaced("Größe", "\\ud800"), "line 2, column 11", "invalid Unicode"),
    (replaced("Größe", "\0"), "line 2, column 12", "NUL byte"),
]


@pytest.mark.parametrize("text, place, cause", MALFORMED, ids=[case[2] for case in MALFORMED])
def test_malformed_text_gets_its_place_and_cause(door, text, place, cause):
    message = door.refusal(text, 400)
    assert f"{place}: " in message and cause in message


def test_faults_of_syntax_come_together(door):
    message = door.refusal(b'{"a": 0,5, # note\r\n "b": [1,], "a": 2}', 400)
    for cause in ("decimal comma", "no comments", "trailing comma", "duplicate key"):
        assert message.count(cause) == 1


def test_mistakes_come_together(door):
    overrides = {"/Time": {}, "/domain/cells": 0, "/initial/p": "1 +", "/scheme/degre": 2}
    message = door.refusal(changed(overrides), 422)
    assert all(pointer in message for pointer in overrides)
    assert 'did you mean "degree"' in message


def terms(pattern, count):
    return "+".join(pattern % i for i in range(1, count + 1))


def state(rho):
    return {"type": "state", "state": {"rho": rho, "p": 1}}


def euler(gamma):
    return {"type": "euler", "gamma": gamma}


def padded(size):
    return "(1)".ljust(size)


MIB = 1 << 20
PIECE = {"type": "wall", "where": "t < 1"}
LONG_NAMES = {f"{'p' * 60}{i:03}": 1 for i in range(256)}

# The changes to the job, and the place and the cause of its one mistake.
INVALID = [
    ({"/boundary": "periodc"}, "/boundary", 'did you mean "periodic"'),
    ({"/initial/p": "1 + sqr(x)"}, "/initial/p", 'column 5; did you mean "sqrt"'),
    ({"/initial/p": "1,5"}, "/initial/p", "a decimal comma at column 2"),
    ({"/initial/p": "max(x, 0,5)"}, "/initial/p", "may be a decimal comma at column 9"),
    ({"/domain/cells": "1.000"}, "/domain/cells", "thousands separator"),
    ({"/initial/p": "x - 0.5"}, "/initial", "not admissible at x = "),
    ({"/initial/v1": 1e308}, "/initial", "overflows"),
    ({"/time/end": "0/0"}, "/time/end", "not a number"),
    ({"/time/end": "[{}]"}, "/time/end", "unexpected character"),
    ({"/parameters/gamma": "5/3"}, "/parameters/gamma", '"gamma": "gamma"'),
    ({"/parameters/Gamma": 2, "/initial/p": "Gamma"}, "/parameters/Gamma", "which is 1.4"),
    ({"/parameters/gamma": 2, "/equation": euler(3)}, "/parameters/gamma", "which is 3"),
    ({"/parameters/CFL": 0.5}, "/parameters/CFL", 'set "cfl_safety" in "scheme"'),
    ({"/parameters/potential": "x"}, "/parameters/potential", "has no effect"),
    ({"/source/potential": "digamma(1 + x)"}, "/source/potential", "derivative of digamma"),
    ({"/source/potential": terms("sin(%d*x)", 35000)}, "/source/potential", "more than 200000"),
    ({"/initial/p": "(" * 257 + "1" + ")" * 257}, "/initial/p", "more than 256 deep"),
    ({"/initial/p": padded(2 * MIB)}, "/initial/p", "at most 2 MiB"),
    ({"/boundary": state(padded(MIB))}, "/boundary/state/rho", "repeat a parameter"),
    ({"/initial/p": terms("mod(x, %d)", 500)}, "/initial", "too slow"),
    ({"/boundary": state("1+" + terms("mod(x, %d)", 300))}, "/boundary", "1000000 additions"),
    ({"/parameters": {**LONG_NAMES, "a": 1}}, "/parameters", "at most 256"),
    ({"/boundary": [PIECE] * 16 + ["wall"]}, "/boundary", "at most 16"),
    ({"/output/frames": 10000}, "/output/frames", "to 9999"),
    ({"/output/times": [0.1] * 9999}, "/output/times", "at most 9998"),
    ({"/tags": ["a"] * 33}, "/tags", "at most 32"),
]


@pytest.mark.parametrize("changes, place, cause", INVALID, ids=[case[2] for case in INVALID])
def test_invalid_job_gets_its_place_and_cause(door, changes, place, cause):
    (line,) = door.refusal(changed(changes), 422).splitlines()
    assert f"{place}: " in line and cause in line


@pytest.mark.parametrize(
    "changes, gamma",
    [
        ({"/parameters/gamma": 1.4}, 1.4),
        ({"/parameters/gamma": 2, "/equation": euler("gamma")}, "gamma"),
        ({"/parameters/gamma": 2, "/equation": euler(3), "/source/terms/m1": "-gamma*m1"}, 3),
        ({"/parameters/cfl": 0.5, "/scheme/cfl_safety": "cfl"}, 1.4),
    ],
)
def test_parameter_may_share_a_settings_name_where_the_meaning_is_plain(door, changes, gamma):
    filled = door.fill_in(changed(changes))
    assert filled["equation"] == euler(gamma)
    assert door.fill_in(json.dumps(filled).encode()) == filled


def test_shared_parameters_are_not_expanded(door):
    doubling = {f"a{i}": f"sin(a{i + 1})*cos(a{i + 1})" for i in range(31)}
    changes = {"/parameters": {**doubling, "a31": "x"}, "/source/potential": "a0"}
    assert door.fill_in(changed(changes))["source"]["potential"] == "a0"


def test_five_thousand_modes_fit(door):
    modes = terms("1e-4*sin(%d*x)", 5000)
    changes = {"/initial/v1": modes, "/source/potential": modes, "/domain/cells": 4}
    assert door.fill_in(changed(changes))["initial"]["v1"] == modes


def test_a_flood_of_mistakes_is_cut_short(door):
    changes = {"/parameters": LONG_NAMES, "/output/times": ["p" * 60 + "z17"] * 9998}
    lines = door.refusal(changed(changes), 422).splitlines()
    assert len(lines) == 101 and "more mistakes" in lines[-1]
    assert f'did you mean "{"p" * 60}017"' in lines[0]


def test_keys_cannot_drive_a_terminal(command):
    (line,) = command.refusal(changed({"/a\x1b[2J\nb": 1}), 422).splitlines()
    assert line.isprintable() and "/a [2J b: " in line
