"""The examples with diffusion, against published data."""

import numpy as np
import pytest


pytestmark = pytest.mark.long

# Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982) 387, at Re = 100: v1 by y on the vertical centre
# line, and v2 by x on the horizontal one.
GHIA_V1 = {
    0.0547: -0.03717,
    0.1016: -0.06434,
    0.1719: -0.10150,
    0.2813: -0.15662,
    0.4531: -0.21090,
    0.6172: -0.13641,
    0.7344: 0.00332,
    0.8516: 0.23151,
    0.9531: 0.68717,
    0.9766: 0.84123,
}
GHIA_V2 = {
    0.0625: 0.09233,
    0.1563: 0.16077,
    0.2344: 0.17527,
    0.5: 0.05454,
    0.8047: -0.24533,
    0.8594: -0.22445,
    0.9063: -0.16914,
    0.9688: -0.05906,
}


# Zhou, Xu and Liu, Phys. Fluids 30 (2018) 016102, table 1: the density along the bottom wall of
# Daru and Tenaud's tube at Re = 200 and t = 1, on 1,500 x 750 cells.
WALL_DENSITY = {
    0.3030: 39.8418, 0.4490: 37.0662, 0.5230: 52.6465, 0.5730: 42.4400, 0.5930: 40.5506,
    0.6123: 47.3367, 0.6370: 39.3203, 0.6577: 36.9558, 0.6830: 49.6513, 0.7070: 77.9810,
    0.7317: 108.3916, 0.7543: 92.5760, 0.7790: 64.5319, 0.7957: 59.4386, 0.8183: 95.3607,
    0.8617: 117.6452, 0.9437: 96.4287, 0.9670: 98.2689, 0.9883: 81.8465, 0.9943: 82.7077,
}  # fmt: skip

# The kinetic energy at t = 1 to 6 and Re = 100, from JAX-Fluids on 64^3 cells, as the authors of
# JAX-SPH (Toshev and others) publish it with their code.
TAYLOR_GREEN_ENERGY = [0.117534, 0.109089, 0.098803, 0.086831, 0.074030, 0.061393]


def test_cavity_has_ghias_centre_lines(example, run_job):
    probes = {f"y{y}": [0.5, y] for y in GHIA_V1} | {f"x{x}": [x, 0.5] for x in GHIA_V2}
    summary = run_job(example("euler-cavity", {"/output/probes": probes})).summary
    found = summary["probes"]
    assert {y: found[f"y{y}"]["v1"] for y in GHIA_V1} == pytest.approx(GHIA_V1, abs=0.01)
    assert {x: found[f"x{x}"]["v2"] for x in GHIA_V2} == pytest.approx(GHIA_V2, abs=0.01)
    assert summary["warnings"] == []


def test_viscous_shock_tube_has_the_published_wall_density(example, run_job):
    output = {"frames": 1, "probes": {f"x{x}": [x, 0] for x in WALL_DENSITY}}
    summary = run_job(example("euler-viscous-shock-tube", {"/output": output})).summary
    misses = [abs(summary["probes"][f"x{x}"]["rho"] / rho - 1) for x, rho in WALL_DENSITY.items()]
    assert sum(misses) / len(misses) < 0.06
    assert summary["totals"]["final"]["E"] == pytest.approx(
        summary["totals"]["initial"]["E"], 1e-12
    )
    assert summary["warnings"] == []


def test_taylor_green_vortex_decays_as_published(example, run_job):
    history = run_job(example("euler-taylor-green")).history
    energies = np.interp(range(1, 7), history["t"], history["integral_kinetic"])
    assert energies == pytest.approx(TAYLOR_GREEN_ENERGY, rel=0.01)


def test_laser_ablation_is_stiff_and_drives_the_target(example, run_job):
    run = run_job(example("euler-laser-ablation"))
    frame = run.frame()
    assert frame["rho"].max() > 30 and frame["v1"][frame["rho"].argmax()] > 0 > frame["v1"][0]
    assert run.summary["diffusion"]["stages"] > 10 * run.summary["steps"]
    assert run.summary["warnings"] == []
