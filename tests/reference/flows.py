"""Jobs that several tests of geometry share, so that they also share their kernels."""

from typing import Any

Job = dict[str, Any]

AXES = "xyz"


def box(cells: list[int], **keys: Any) -> dict[str, Any]:
    """The unit interval, square or cube."""
    return {**{axis: [0, 1] for axis in AXES[: len(cells)]}, "cells": cells, **keys}


def uneven(dimensions: int) -> dict[str, str]:
    """Spacings that vary threefold, and are periodic."""
    return {axis: f"1 + sin(2*pi*{axis} + {n})/2" for n, axis in enumerate(AXES[:dimensions])}


def density_wave(cells: list[int], degree: int, **domain: Any) -> Job:
    """It moves along the diagonal of a periodic box."""
    axes = range(len(cells))
    density = "2 + " + "*".join(f"sin(2*pi*({AXES[axis]} - t))" for axis in axes)
    return {
        "equation": "euler",
        "domain": box(cells, **domain),
        "initial": {"rho": density, **{f"v{axis + 1}": 1 for axis in axes}, "p": 1},
        "exact": {"rho": density},
        "boundary": "periodic",
        "scheme": {"degree": degree, "limiter": "none"},
        "time": {"end": 0.25},
        "output": {"frames": 1},
    }


def obstacle_course(cells: list[int], end: float) -> Job:
    """Jumps and thin gas all over a periodic, uneven 3-D mesh, with solids and a source."""
    return {
        "equation": "euler",
        "domain": box(cells, spacing=uneven(3), solid="sin(7*x + 9*y + 1)*cos(11*z - 3*y) > 0.6"),
        "parameters": {"s": "sin(2*pi*(x + 2*y - z) + 1)"},
        "initial": {
            "rho": "1.01 + tanh(4*s)",
            "v1": "s",
            "v2": -1,
            "v3": "2*cos(2*pi*z)",
            "p": "y < 0.5 && z > 0.5 ? 1 : 0.01",
        },
        "boundary": "periodic",
        "source": {"potential": "sin(2*pi*(x + y + z))*cos(t)/10"},
        "scheme": {"degree": 2},
        "time": {"end": end},
        "output": {"frames": 1},
    }
