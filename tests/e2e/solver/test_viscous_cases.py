"""The examples with diffusion, against published data."""

import pytest
from reference.spectral import taylor_green_energy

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


def test_cavity_has_ghias_centre_lines(example, run_job):
    probes = {f"y{y}": [0.5, y] for y in GHIA_V1} | {f"x{x}": [x, 0.5] for x in GHIA_V2}
    summary = run_job(example("euler-cavity", {"/output/probes": probes})).summary
    found = summary["probes"]
    assert {y: found[f"y{y}"]["v1"] for y in GHIA_V1} == pytest.approx(GHIA_V1, abs=0.01)
    assert {x: found[f"x{x}"]["v2"] for x in GHIA_V2} == pytest.approx(GHIA_V2, abs=0.01)
    assert summary["warnings"] == []


def test_taylor_green_vortex_decays_like_a_spectral_solution(example, run_job):
    # The reference gives the value that spectralDNS (Mortensen and Langtangen) checks itself by.
    assert taylor_green_energy(1 / 1600, 0.1, 4, 16) == pytest.approx(0.124953117517, abs=1e-9)
    changes = {"/time/end": 3, "/output/frames": 1}
    energy = run_job(example("euler-taylor-green", changes)).summary["integrals"]["kinetic"]
    assert energy == pytest.approx(taylor_green_energy(0.01, 3, 20, 24), rel=3e-3)


def test_laser_ablation_is_stiff_and_drives_the_target(example, run_job):
    run = run_job(example("euler-laser-ablation"))
    frame = run.frame()
    assert frame["rho"].max() > 30 and frame["v1"][frame["rho"].argmax()] > 0 > frame["v1"][0]
    assert run.summary["diffusion"]["stages"] > 10 * run.summary["steps"]
    assert run.summary["warnings"] == []
