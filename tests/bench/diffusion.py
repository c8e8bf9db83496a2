"""The rows for diffusion."""

import math
from typing import TYPE_CHECKING

from .worker import Case

if TYPE_CHECKING:
    from .solver import Bench


def conduction(conductivity: float) -> Case:
    """A sound wave, in 160 steps of the same length however stiff its conduction is."""
    return Case(
        {
            "equation": "euler",
            "domain": {"x": [0, 1], "cells": 1024},
            "initial": {"rho": "1 + 0.01*sin(2*pi*x)", "p": "1 + 0.01*sin(2*pi*x)"},
            "boundary": "periodic",
            "diffusion": {"conductivity": conductivity},
            "time": {"end": 0.008, "step": 5e-5},
            "output": {"frames": 1, "formats": ["netcdf"]},
        }
    )


def diffusion(bench: "Bench") -> None:
    vortex = bench.vortex()
    mild = vortex.but(diffusion={"viscosity": 1e-4, "conductivity": 5e-4})
    viscous, inviscid = bench.worker.best(mild, vortex)
    bench.ratio("mild viscosity over none", viscous, inviscid, 2.2)
    stiff, stiffer = bench.worker.best(conduction(0.1), conduction(10))
    stages = [run.summary["diffusion"]["stages"] for run in (stiffer, stiff)]
    power = math.log(stiffer.ns / stiff.ns, 100)
    note = f"{stages[0]:,} stages against {stages[1]:,}"
    bench.report.under("conduction: power of stiffness in cost", power, 0.55, "", note)


GROUPS = {"diffusion": diffusion}
