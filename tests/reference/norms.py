"""The polynomials that a frame holds, and the error of its density.

    l1_error(frame, lambda x: riemann.density(x, frame["time"]))
    l1_error(frame, lambda x: evaluate(fine["x"], fine["rho"], fine_degree, x))
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.riemann import Array

Frame = Mapping[str, Any]


def _gauss(count: int) -> tuple[Array, Array]:
    """Gauss-Legendre points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)  # type: ignore[no-untyped-call]
    return (points + 1) / 2, weights / 2


def _mesh(points: Array, degree: int) -> tuple[float, float, int]:
    """The lower end, the cell size and the cell count of the mesh with these solution points."""
    cells = len(points) // (degree + 1)
    inset = _gauss(degree + 1)[0][0]
    size = (points[-1] - points[0]) / (cells - 2 * inset)
    return points[0] - inset * size, size, cells


def evaluate(points: Array, values: Array, degree: int, at: ArrayLike) -> Array:
    """The piecewise polynomial through the values, whose last axis runs over the points."""
    lower, size, cells = _mesh(points, degree)
    place = (np.asarray(at, dtype=np.float64) - lower) / size
    cell = np.clip(np.floor(place).astype(int), 0, cells - 1)
    nodes = _gauss(degree + 1)[0]
    terms = (
        values[..., cell * (degree + 1) + i]
        * math.prod((place - cell - other) / (node - other) for other in np.delete(nodes, i))
        for i, node in enumerate(nodes)
    )
    return np.asarray(sum(terms))


def l1_error(frame: Frame, exact: Callable[[Array], Array], below: float = math.inf) -> float:
    """The mean of |rho - exact(x)| over x < below in 1-D, on the solution points."""
    x = frame["x"]
    error = np.abs(frame["rho"] - exact(x))
    return float(np.average(error, weights=frame["weight_x"] * (x < below)))
