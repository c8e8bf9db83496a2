"""Jobs that are hardly meant, or that come from another language."""

import json

import pytest
from conftest import ROOT, overridden

JOB = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 8},
    "initial": {"rho": "1 + 0.1*sin(2*pi*x)", "v1": 1, "p": 1},
    "boundary": "periodic",
    "time": {"end": 0.01},
    "output": {"frames": 1},
}


@pytest.fixture
def check(lwfr):
    return lambda changes: lwfr("check", "-", input=json.dumps(overridden(JOB, changes)))


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"/time/end": 1e13 / 3}, "years of computing"),
        ({"/time/step": 1e-12}, "about 1e+10 steps"),
        ({"/domain": {"x": [0, 1], "y": [0, 1], "cells": 8000}, "/time/end": 2}, "days of"),
    ],
)
def test_a_run_of_absurd_length_is_accepted_with_a_warning(check, changes, words):
    process = check(changes)
    assert process.returncode == 0 and json.loads(process.stdout)["name"] == ""
    assert process.stderr.startswith("lwfr: warning: /time: ") and words in process.stderr


def test_no_example_warns(lwfr):
    for path in ROOT.glob("api/examples/*.json"):
        assert lwfr("check", path).stderr == "", path


def test_a_run_repeats_the_warnings_of_its_job(run_job):
    """The source has no value after the first instant, which ends the run early."""
    changes = {"/time/end": 1e12, "/source": {"terms": {"E": "sqrt(-t)"}}}
    run = run_job(JOB, changes, status=1)
    warning = run.summary["warnings"][0]
    assert warning.startswith("/time: reaching the end")
    assert warning in run.log and warning in run.process.stderr


@pytest.mark.parametrize(
    "source, place, words",
    [
        ({"terms": {"E": "log(rho - 1)"}}, "/source/terms/E", "not a number"),
        ({"terms": {"m1": "1/v2"}}, "/source/terms/m1", "infinite"),
        ({"terms": {"rho": "sin(t)/t"}}, "/source/terms/rho", "not a number"),
        ({"potential": "sqrt(x - 0.5)"}, "/source/potential", "the force is not a number"),
    ],
)
def test_a_source_must_be_finite_on_the_initial_data(check, source, place, words):
    process = check({"/source": source})
    (line,) = process.stderr.splitlines()
    assert process.returncode == 2 and f"{place}: " in line and words in line and "x = " in line


def test_a_guarded_source_is_accepted(check):
    assert check({"/source": {"terms": {"E": "rho > 1 ? log(rho - 1) : 0"}}}).returncode == 0


def test_a_count_within_rounding_of_a_whole_number_is_that(check):
    filled = json.loads(check({"/domain/cells": 0.3 / 0.1, "/output/frames": 0.1 * 3 * 10}).stdout)
    assert (filled["domain"]["cells"], filled["output"]["frames"]) == ([3], 3)
    assert "not 2.999999" in check({"/domain/cells": 2.999999}).stderr


def test_a_jobs_own_names_win_over_other_languages(run_job):
    own = {"or": 2, "not": 3, "if": 5, "np": 7, "where": 11, "grad_x": 13, "det_p": 17}
    changes = {
        "/equation": "ten_moment",
        "/parameters": own,
        "/tables": {name: {"x": [0], "values": [19]} for name in ("heaviside", "grad_y")},
        "/initial": {
            "rho": "or*not - if + where + grad_x + det_p",
            "v1": "heaviside(x) + grad_y(x)",
            "p11": "(np.gt.0 or or) + where(if, np, 0)",
            "p22": "not - 1",
        },
    }
    frame = run_job(JOB, changes).frame(0)
    assert [frame[name][0] for name in changes["/initial"]] == pytest.approx([42, 38, 8, 2])


def test_a_gradient_gives_the_force_that_a_potential_does(run_job):
    well = {"/parameters": {"W": "cos(2*pi*x)*(1 + t)"}}
    terms = {"m1": "-rho*grad_x(W)", "E": "-m1*grad_x(W)"}
    typed = run_job(JOB, {**well, "/source": {"terms": terms}}).frame()
    expected = run_job(JOB, {**well, "/source": {"potential": "W"}}).frame()
    assert abs(expected["v1"] - 1).max() > 0.05
    assert typed["v1"] == pytest.approx(expected["v1"], abs=1e-12)


def test_a_gradient_of_the_state_is_refused_where_it_has_no_meaning(check):
    process = check({"/parameters": {"T": "p/rho"}, "/source": {"terms": {"E": "grad_x(T)^2"}}})
    assert process.returncode == 2 and "/source/terms/E: a term must be linear" in process.stderr
