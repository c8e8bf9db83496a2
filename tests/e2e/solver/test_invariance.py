"""What must not change: totals, and the solution under another width, position or orientation."""

import numpy as np
import pytest

EQUATIONS = ["ten_moment", "euler"]
WIDTHS = ["baseline", "avx2", "avx512"]
LIMITERS = ["none", "tvb", "sharp", "blend", {"type": "blend", "subcells": "first_order"}]


def pressures(equation, p11, p12, p22):
    return {"p": p11} if equation == "euler" else {"p11": p11, "p12": p12, "p22": p22}


def swirl(equation, cells, degree=3):
    """A smooth periodic flow in which every variable varies."""
    planar = len(cells) == 2
    return {
        "equation": equation,
        "domain": {"x": [0, 1], **({"y": [0, 1]} if planar else {}), "cells": cells},
        "parameters": {"a": "sin(2*pi*x)", "b": "cos(2*pi*(x + y))" if planar else "cos(2*pi*x)"},
        "initial": {
            "rho": "1 + 0.3*a*b",
            "v1": "0.5 + 0.2*b",
            "v2": "-0.4 + 0.2*a",
            **pressures(equation, "1 + 0.2*a", "0.3 + 0.1*b", "1.5 - 0.2*b"),
        },
        "boundary": "periodic",
        "scheme": {"degree": degree, "limiter": "none"},
        "time": {"end": 0.1},
        "output": {"frames": 1},
    }


def variables(job):
    return list(job["initial"])


@pytest.mark.parametrize("limiter", ["none", "tvb", "sharp", "blend"])
@pytest.mark.parametrize("degree, cells", [(1, [37]), (2, [9, 5]), (3, [11, 7]), (4, [21])])
@pytest.mark.parametrize("equation", EQUATIONS)
def test_periodic_domains_conserve(run_job, equation, degree, cells, limiter):
    run = run_job(swirl(equation, cells, degree), {"/time/end": 1, "/scheme/limiter": limiter})
    totals = run.summary["totals"]
    assert totals["final"] == pytest.approx(totals["initial"], rel=1e-13, abs=0)


@pytest.fixture(scope="module")
def widths(run_job):
    widest = run_job(swirl("euler", [2]), env={"LWFR_SIMD": ""}).summary["simd"]
    return WIDTHS[: WIDTHS.index(widest) + 1]


@pytest.mark.parametrize(
    "degree", [3, *(pytest.param(n, marks=pytest.mark.extra) for n in (1, 2, 4))]
)
@pytest.mark.parametrize("cells", [[19], [11, 5]])
@pytest.mark.parametrize("equation", EQUATIONS)
def test_vector_widths_agree(run_job, widths, equation, cells, degree):
    job = swirl(equation, cells, degree)
    job["source"] = {"potential": "0.3*a*cos(5*t)", "terms": {"m2": "-b*v2*rho"}}
    job["boundary"] = {"left": {"type": "state", "state": job["initial"]}, "right": "outflow"}
    if len(cells) == 2:
        job["boundary"] |= {"bottom": "wall", "top": "outflow"}
    runs = [run_job(job, env={"LWFR_SIMD": width}) for width in widths]
    assert [run.summary["simd"] for run in runs] == widths
    frames = [run.frame() for run in runs]
    for frame in frames[1:]:
        for name in variables(job):
            np.testing.assert_allclose(frame[name], frames[0][name], rtol=0, atol=1e-12)


def blast(equation, cells, shift, limiter):
    """A periodic blast that every limiter acts on, moved along x by a whole number of cells. Its
    data is piecewise constant, so moving it changes no bit."""
    planar = len(cells) == 2
    inside = f"mod(x - {shift}, {cells[0]}) < 1.4" + (" && y < 2.6" if planar else "")
    return {
        "equation": equation,
        "domain": {"x": [0, cells[0]], **({"y": [0, cells[1]]} if planar else {}), "cells": cells},
        "parameters": {"inside": inside},
        "initial": {
            "rho": "inside ? 1 : 1e-3",
            "v1": "inside ? 3 : -1",
            "v2": 0.5,
            **pressures(equation, "inside ? 10 : 1e-6", "inside ? 5 : 0", "inside ? 10 : 1e-6"),
        },
        "boundary": "periodic",
        "scheme": {"degree": 3, "limiter": limiter},
        "time": {"end": 0.25},
        "output": {"frames": 1},
    }


@pytest.mark.parametrize("limiter", LIMITERS, ids=str)
@pytest.mark.parametrize("cells", [[29], [1043], [13, 5]], ids=str)
@pytest.mark.parametrize("equation", EQUATIONS)
def test_result_does_not_depend_on_which_elements_share_a_vector(run_job, equation, cells, limiter):
    still, moved = (run_job(blast(equation, cells, shift, limiter)) for shift in (0, 5))
    assert still.summary["limited"] == moved.summary["limited"]
    assert still.summary["limited"]["scaling"] > 0
    first, second = still.frame(), moved.frame()
    for name in [*variables(blast(equation, cells, 0, limiter)), "alpha"]:
        np.testing.assert_array_equal(np.roll(first[name], 5 * 4, axis=-1), second[name])


@pytest.mark.parametrize("cells", [1, 2, 3, 7, 8, 9, 17])
@pytest.mark.parametrize("rows", [None, 1, 2])
def test_any_cell_count_gives_the_tiled_solution(run_job, cells, rows):
    """Three periods side by side evolve as one does."""
    counts = [cells] if rows is None else [cells, rows]
    job = swirl("ten_moment", counts, degree=2)
    one = run_job(job).frame()
    three = run_job(job, {"/domain/x": [0, 3], "/domain/cells": [3 * cells, *counts[1:]]}).frame()
    for name in variables(job):
        np.testing.assert_allclose(np.tile(one[name], 3), three[name], rtol=0, atol=1e-12)


@pytest.mark.parametrize("limiter", LIMITERS, ids=str)
@pytest.mark.parametrize("equation", EQUATIONS)
def test_a_wall_is_a_mirror(run_job, equation, limiter):
    """A quarter of a flow with two planes of symmetry, between walls, is that flow."""
    job = swirl(equation, [10, 6])
    job["domain"] |= {"x": [-1, 1], "y": [-1, 1]}
    job["parameters"] = {"bump": "x^2 + y^2 < 0.3 ? 1 : 0"}
    job["initial"] = {
        "rho": "1 + bump",
        "v1": "0.3*sin(pi*x)",
        "v2": "-0.2*sin(pi*y)",
        **pressures(equation, "1 + 2*bump", "0.2*sin(pi*x)*sin(pi*y)", "1 + bump"),
    }
    job["scheme"]["limiter"] = limiter
    whole = run_job(job).frame()
    walled = {"/domain": {"x": [0, 1], "y": [0, 1], "cells": [5, 3]}, "/boundary": "wall"}
    quarter = run_job(job, walled).frame()
    for name in variables(job):
        np.testing.assert_allclose(quarter[name], whole[name][12:, 20:], rtol=0, atol=1e-10)
