"""What a step with collisions costs beside one without a source, however frequent they are."""

from .report import Report
from .worker import Case, Worker

TARGET = 2.5
STEP = 2.5e-4

WAVE = Case(
    {
        "equation": "ten_moment",
        "domain": {"x": [0, 1], "y": [0, 1], "cells": [64, 64]},
        "initial": {
            "rho": "1 + 0.2*sin(2*pi*(x + y))",
            "v1": "0.1*cos(2*pi*y)",
            "v2": "0.1*sin(2*pi*x)",
            "p11": 1.2,
            "p22": 0.8,
        },
        "boundary": "periodic",
        "time": {"end": 200 * STEP, "step": STEP},
        "output": {"frames": 1, "formats": ["netcdf"]},
    }
)


def collisions(worker: Worker, report: Report) -> None:
    stiffnesses = [1e-2, 1, 1e4, 1e8]
    cases = [
        WAVE.but(parameters={"nu": stiffness / STEP}, source={"collisions": "nu"})
        for stiffness in stiffnesses
    ]
    plain, *runs = worker.best(WAVE, *cases)
    for stiffness, run in zip(stiffnesses, runs):
        note = f"{run.ns:.1f} ns against {plain.ns:.1f}"
        report.under(f"collisions, nu dt = {stiffness:g}", run.ns / plain.ns, TARGET, "x", note)
