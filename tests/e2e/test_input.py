"""Input as people really send it: the clean result, or the cause and the place."""

import json

import pytest
from conftest import overridden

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


@pytest.fixture(scope="module")
def fill_in(lwfr):
    def check(text):
        process = lwfr("check", "-", input=text)
        assert process.returncode == 0, process.stderr
        return json.loads(process.stdout)

    return check


@pytest.fixture(scope="module")
def refusal(lwfr):
    def check(text):
        process = lwfr("check", "-", input=text)
        assert process.returncode == 2 and not process.stdout
        return process.stderr.decode()

    return check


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
def test_other_forms_give_the_clean_result(fill_in, form):
    assert fill_in(SAME_JOB[form]) == fill_in(TEXT.encode())


def test_formulas_stay_as_typed(fill_in):
    formula = "2 − sin(2×π×x)"
    assert fill_in(changed({"/initial/rho": formula}))["initial"]["rho"] == formula


def test_numbers_survive_exactly(fill_in):
    numbers = {"a": 0.1 + 0.2, "b": 5e-324, "c": 1.7976931348623157e308, "d": 10**21, "e": 1 / 3}
    assert fill_in(changed({"/parameters": numbers}))["parameters"] == numbers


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
]


@pytest.mark.parametrize("text, place, cause", MALFORMED, ids=[case[2] for case in MALFORMED])
def test_malformed_text_gets_its_place_and_cause(refusal, text, place, cause):
    message = refusal(text)
    assert f"{place}: " in message and cause in message


def test_faults_of_syntax_come_together(refusal):
    message = refusal(b'{"a": 0,5, # note\r\n "b": [1,], "a": 2}')
    for cause in ("decimal comma", "no comments", "trailing comma", "duplicate key"):
        assert message.count(cause) == 1


def test_mistakes_come_together(refusal):
    overrides = {"/Time": {}, "/domain/cells": 0, "/initial/p": "1 +", "/scheme/degre": 2}
    message = refusal(changed(overrides))
    assert all(pointer in message for pointer in overrides)
    assert 'did you mean "degree"' in message
