"""The exact solutions and norms that other tests measure against."""

import numpy as np
import pytest
from reference.norms import evaluate
from reference.riemann import Gas, Riemann
from reference.ten_moment import EXACT, PLATEAUS

VACUUM = Gas(0, 0, 0)


@pytest.mark.parametrize("name", PLATEAUS)
def test_riemann_solver_gives_the_published_plateaus(example, name):
    end = example(f"ten-moment-{name}")["time"]["end"]
    for x, (rho, v1, _, p11, _, _) in PLATEAUS[name].items():
        assert EXACT[name].sample(x, end) == pytest.approx([rho, v1, p11], abs=1e-6)


def test_riemann_solver_gives_the_textbook_sod_solution():
    sod = Riemann(Gas(1, 0, 1), Gas(0.125, 0, 0.1), gamma=1.4, jump=0.5)
    expected = [[0.42632, 0.26557], [0.92745] * 2, [0.30313] * 2]
    np.testing.assert_allclose(sod.sample([0.6, 0.8], 0.2), expected, atol=1e-5)


@pytest.mark.parametrize("gamma", [1.4, 2, 3])
@pytest.mark.parametrize(
    "left, right",
    [
        (Gas(1, 0.3, 1), Gas(0.1, -0.2, 0.01)),
        (Gas(1, 2, 1), Gas(2, -1, 3)),
        (Gas(1, -7, 1), Gas(2, 6, 0.5)),
        (Gas(1, 1, 1), VACUUM),
        (VACUUM, Gas(1, 1, 1)),
    ],
)
def test_riemann_solution_conserves(left, right, gamma):
    def conserved(rho, v, p):
        return np.array([rho, rho * v, p / (gamma - 1) + rho * v**2 / 2])

    def flux(rho, v, p):
        return v * conserved(rho, v, p) + [0, p, p * v]

    x = np.linspace(-1, 1, 100_000)
    total = 2 * conserved(*Riemann(left, right, gamma).sample(x, 0.1)).mean(axis=1)
    expected = conserved(*left) + conserved(*right) + 0.1 * (flux(*left) - flux(*right))
    assert total == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("degree, cells", [(1, 1), (2, 7), (4, 8)])
def test_the_polynomials_give_the_error_of_the_summary(example, run_job, degree, cells):
    job = example("ten-moment-convergence", {"/scheme/degree": degree, "/domain/cells": cells})
    run = run_job(job)
    frame = run.frame()
    nodes, weights = np.polynomial.legendre.leggauss(degree + 3)
    x = (np.arange(cells)[:, np.newaxis] + (nodes + 1) / 2) / cells - 0.5
    miss = evaluate(frame["x"], frame["rho"], degree, x) - (2 + np.sin(2 * np.pi * (x - 0.5)))
    error = (np.abs(miss) @ weights).mean() / 2
    assert error == pytest.approx(run.summary["errors"]["rho"]["l1"], rel=1e-8)
