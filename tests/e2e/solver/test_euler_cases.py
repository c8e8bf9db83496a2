"""The Euler examples, mostly on coarse meshes, and boundaries made of pieces."""

import numpy as np
import pytest
from pytest import approx
from reference.euler import EXACT
from reference.norms import evaluate, l1_error

DEGREE = 3


@pytest.fixture
def solve(example, run_job):
    def run(name, cells, changes=None):
        changes = {"/domain/cells": cells, "/output/frames": 1, **(changes or {})}
        result = run_job(example(f"euler-{name}", changes))
        assert min(result.summary["minima"].values()) > 0
        assert result.summary["warnings"] == []
        return result

    return run


def density_error(name, frame):
    return l1_error(frame, lambda x: EXACT[name].density(x, frame["time"]))


def front(places, values, level):
    """The furthest place at which the values exceed the level."""
    return places[values > level].max()


def gain(run, variable):
    totals = run.summary["totals"]
    return totals["final"][variable] - totals["initial"][variable]


def assert_conserved(run, *variables):
    totals = run.summary["totals"]
    for variable in variables:
        assert totals["final"][variable] == approx(totals["initial"][variable], rel=1e-12, abs=0)


def test_sod_converges_to_the_exact_plateaus(solve):
    coarse, fine = (solve("sod", cells).frame() for cells in (50, 200))
    # A contact converges at a little under first order.
    assert density_error("sod", fine) < density_error("sod", coarse) / 3
    places = [0.6, 0.77]
    for name, exact in zip(["rho", "v1", "p"], EXACT["sod"].sample(places, 0.2)):
        assert evaluate(fine["x"], fine[name], DEGREE, places) == approx(exact, rel=2e-3)


def test_blast_waves_conserve_mass_and_energy_between_walls(solve):
    run = solve("blast", 200)
    assert_conserved(run, "rho", "E")
    frame = run.frame()
    # Woodward and Colella's densest gas is at x = 0.78.
    assert frame["x"][frame["rho"].argmax()] == approx(0.78, abs=0.01)


def test_leblanc_has_the_error_of_the_reference_implementation(solve):
    frame = solve("leblanc", 200, {"/scheme/limiter": "blend"}).frame()
    assert density_error("leblanc", frame) == approx(2.6e-3, abs=5e-5)


def test_sedov_is_symmetric_and_its_shock_is_round(solve):
    cells = 16
    frame = solve("sedov", cells).frame()
    for name, mirrored in ("rho", "rho"), ("p", "p"), ("v1", "v2"):
        assert np.abs(frame[name] - frame[mirrored].T).max() < 1e-10
    x, rho = frame["x"], frame["rho"]
    assert front(x, rho[0], 2) == approx(1, abs=1.1 / cells)
    assert front(np.sqrt(2) * x, rho.diagonal(), 2) == approx(1, abs=1.1 / cells)


def test_double_mach_keeps_its_incident_shock_and_grows_a_stem(solve):
    frame = solve("double-mach", [48, 12]).frame()
    x, y, rho = frame["x"], frame["y"], frame["rho"]
    for row in np.flatnonzero(y > 0.6):
        assert front(x, rho[row], 4.7) == approx(1 / 6 + (y[row] + 4) / np.sqrt(3), abs=1 / 12)
    # Woodward and Colella's stem stands near x = 2.78, where the incident shock would be at 2.48.
    assert front(x, rho[0], 4.7) == approx(2.78, abs=1 / 12)


def test_jet_brings_its_mass_in_and_moves_at_the_speed_of_its_ram_pressure(solve):
    end = 4e-4
    frame = solve("jet", [20, 20], {"/domain/x": [0, 0.5], "/time/end": end}).frame()
    added = frame["weight_y"] @ (frame["rho"] - 0.5) @ frame["weight_x"]
    assert added == approx(5 * 800 * 0.1 * end, rel=0.02)
    head = 800 * end / (1 + np.sqrt(0.5 / 5))
    assert head < front(frame["x"], frame["v1"].max(axis=0), 400) < 800 * end
    assert frame["rho"] == approx(frame["rho"][::-1], rel=1e-6)


def test_kelvin_helmholtz_grows_and_conserves(solve):
    def cross_energy(frame):
        return frame["weight_y"] @ (frame["rho"] * frame["v2"] ** 2) @ frame["weight_x"]

    one_wave = {"/domain/x": [0, 1], "/parameters/seed": 0.01, "/time/end": 2}
    run = solve("kelvin-helmholtz", [6, 16], one_wave)
    assert_conserved(run, "rho", "m1", "E")
    assert cross_energy(run.frame()) > 2 * cross_energy(run.frame(0))


def test_rayleigh_taylor_grows_a_symmetric_spike(solve):
    frame = solve("rayleigh-taylor", [6, 24], {"/time/end": 1.2}).frame()
    y, rho = frame["y"], frame["rho"]
    assert rho == approx(rho[:, ::-1], abs=1e-8)
    assert front(y, rho[:, rho.shape[1] // 2], 1.5) > 0.55
    assert front(y, rho[:, 0], 1.5) < 0.45


# A supersonic stream along y, so that the bottom alone decides what comes in.
STREAM = {
    "equation": "euler",
    "domain": {"x": [0, 1], "y": [0, 1], "cells": [10, 6]},
    "initial": {"rho": 1, "v2": 4, "p": 1},
    "boundary": {"left": "wall", "right": "wall", "top": "outflow"},
    "time": {"end": 0.1},
    "output": {"frames": 1},
}


def inlet(rho, **where):
    return {"type": "state", "state": {"rho": rho, "v2": 4, "p": 1}, **where}


def test_a_point_takes_the_first_piece_that_claims_it(run_job):
    pieces = [inlet(3, where="x < 0.3"), inlet(2, where="x < 0.7"), inlet(1)]
    frame = run_job(STREAM, {"/boundary/bottom": pieces}).frame()
    entered = evaluate(frame["x"], frame["rho"][0], DEGREE, [0.15, 0.5, 0.85])
    assert entered == approx([3, 2, 1], rel=0.01)


def test_a_piece_moves_with_time(run_job):
    run = run_job(
        STREAM,
        {"/boundary/bottom": [inlet(2, where="x < 8*t"), inlet(1)], "/scheme/limiter": "blend"},
    )
    # The extra density 1 enters at speed 4 through an opening of width 8 t.
    assert gain(run, "rho") == approx(4 * 8 * 0.1**2 / 2, rel=0.02)
    frame = run.frame()
    assert front(frame["x"], frame["rho"][0], 1.5) == approx(0.8, abs=0.05)


def test_a_wall_that_opens_lets_nothing_out_before(run_job, example):
    gate = [
        {"type": "wall", "where": "t < 0.1"},
        {"type": "state", "state": {"rho": 0.1, "p": 0.1}},
    ]
    changes = {
        "/domain/cells": 20,
        "/initial": {"rho": 1, "v1": 0.2, "p": 1},
        "/boundary": {"left": "wall", "right": gate},
    }
    history = run_job(example("euler-sod", changes)).history
    t, mass = np.array(history["t"]), np.array(history["total_rho"])
    assert mass[t < 0.1] == approx(1, abs=1e-13)
    assert mass[-1] < 0.99
