"""The time to a given error on flows with shocks, against Athena++."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import netCDF4  # type: ignore[import]
import numpy as np
from numpy.typing import NDArray

from .worker import Case

if TYPE_CHECKING:
    from .solver import Bench

Array = NDArray[np.float64]
legendre: Any = np.polynomial.legendre  # It has no annotations.


def gas(domain: dict[str, Any], initial: dict[str, Any], boundary: Any, end: float) -> Case:
    job = {"equation": "euler", "domain": domain, "initial": initial, "boundary": boundary}
    return Case({**job, "time": {"end": end}, "output": {"frames": 1}})


def shock_into(wave: str, domain: dict[str, Any], sides: dict[str, str]) -> Case:
    behind = {"rho": 3.857143, "v1": 2.629369, "p": 10.33333}
    ahead = {"rho": f"1 + 0.2*sin({wave})", "v1": 0, "p": 1}
    initial = {name: f"x < -4 ? {behind[name]} : {ahead[name]}" for name in behind}
    boundary = {"left": {"type": "state", "state": behind}, "right": "wall", **sides}
    return gas({"x": [-5, 5], **domain}, initial, boundary, 1.8)


def explosion(domain: dict[str, Any], radius: str) -> Case:
    initial = {"rho": f"{radius} < 0.4 ? 1 : 0.125", "p": f"{radius} < 0.4 ? 1 : 0.1"}
    return gas(domain, initial, "wall", 0.25)


@dataclass
class Race:
    case: Case
    reference: Case  # the same flow, far finer
    error: float
    athena_seconds: float  # to that error, on a core with
    athena_peak: float  # this peak in GFLOP/s
    target: float


SHU_OSHER = shock_into("5*x", {"cells": 470}, {})
BLAST = gas(
    {"x": [0, 1], "cells": 330},
    {"rho": 1, "p": "x < 0.1 ? 1000 : x < 0.9 ? 0.01 : 100"},
    "wall",
    0.038,
)
OBLIQUE = shock_into(
    "5*x + pi*y", {"y": [-1, 1], "cells": [50, 10]}, {"bottom": "periodic", "top": "periodic"}
)
RACES = {
    "explosion": Race(
        explosion({"x": [0, 1], "y": [0, 1], "cells": 32}, "hypot(x, y)"),
        explosion({"x": [0, 1.5], "geometry": "cylindrical", "cells": 1500}, "x"),
        *(2e-3, 0.16, 104, 1),
    ),
    "Shu-Osher": Race(SHU_OSHER, SHU_OSHER.but(domain={"cells": 3000}), 4e-3, 0.2, 104, 2),
    "blast": Race(BLAST, BLAST.but(domain={"cells": 3200}), 2.5e-2, 0.47, 104, 5),
    "oblique wave": Race(OBLIQUE, OBLIQUE.but(domain={"cells": [200, 40]}), 7.6e-2, 0.42, 48, 1),
}


def averaging(nodes: int, cells: int, parts: int) -> Array:
    """From the values at the solution points of a line, the means over equal parts of it."""
    points, _ = legendre.leggauss(nodes)
    integrals = legendre.legint(np.linalg.inv(legendre.legvander(points, nodes - 1)))
    matrix = np.zeros((parts, cells * nodes))
    edges = np.arange(parts + 1) * cells / parts
    for cell in range(cells):
        below = legendre.legval(2 * np.clip(edges - cell, 0, 1) - 1, integrals)
        matrix[:, cell * nodes : (cell + 1) * nodes] = np.diff(below).T * parts / (2 * cells)
    return matrix


def solve(build: Path, case: Case, folder: Path) -> tuple[Array, Array, int]:
    """The x and the density of the last frame, and the nodes of a cell. A folder's are reused."""
    if not (folder / "summary.json").exists():
        command: list[str | Path] = [build / "lwfr", "run", "-", "--out", folder, "--resume"]
        subprocess.run(
            command, input=json.dumps(case.job).encode(), check=True, capture_output=True
        )
    with netCDF4.Dataset(folder / "frame-0001.nc") as frame:
        return np.array(frame["x"][:]), np.array(frame["rho"][0]), int(frame.degree) + 1


def means(rho: Array, nodes: int, shape: tuple[int, ...]) -> Array:
    for axis, parts in enumerate(shape):
        matrix = averaging(nodes, rho.shape[axis] // nodes, parts)
        rho = np.moveaxis(np.tensordot(matrix, rho, (1, axis)), 0, axis)
    return rho


def error_of(build: Path, name: str, found: Array) -> float:
    """The mean error of densities that are means over equal cells."""
    x, rho, nodes = solve(build, RACES[name].reference, build / "references" / name)
    if rho.ndim == found.ndim:
        return float(abs(found - means(rho, nodes, found.shape)).mean())
    samples, parts = 8, len(found)
    along = (np.arange(samples * parts) + 0.5) / (samples * parts)
    round_flow = np.interp(np.hypot(along, along[:, None]), x, rho)
    return float(abs(found - round_flow.reshape(parts, samples, parts, -1).mean((1, 3))).mean())


def athena(bench: "Bench") -> None:
    build = bench.worker.build
    for name, race in RACES.items():
        (run,) = bench.worker.best(race.case, by="cpu_seconds")
        with bench.worker.folder() as folder:
            _, rho, nodes = solve(build, race.case, Path(folder))
        error = error_of(build, name, means(rho, nodes, rho.shape))
        scaled = race.athena_seconds * race.athena_peak / bench.peak
        gain = scaled / run.cpu_seconds
        note = f"{run.cpu_seconds:.3f} s against {scaled:.3f} (scaled); error {error:.2e}"
        met = gain >= race.target and error <= race.error
        bench.report.add(f"faster than Athena++, {name}", gain, "x", f">= {race.target}", met, note)
