"""Holds studies' estimates against true errors, and counts how many are within a factor of 2.

The truth is a run on a mesh
with 16 times the cells of a study's finest, or 4 times at degree 4 if the flow is smooth.
"""

import argparse
import collections
import math
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import lwfr

from .daemon import add_token, serve

Spec = dict[str, Any]

POINTS = 9973
PROBES = {f"at{index}": [0.05 + 0.1237 * index] for index in range(8)}
INTEGRALS = {"kinetic": "rho*v1^2/2", "moment": "rho*x^2", "entropy": "rho*log(p/rho^1.4)"}


def gas(rho: str, v1: str, p: str, boundary: str, end: float) -> Spec:
    return {
        "equation": "euler",
        "domain": {"x": [0, 1]},
        "initial": {"rho": rho, "v1": v1, "p": p},
        "boundary": boundary,
        "time": {"end": end},
        "output": {"frames": 1, "formats": ["netcdf"], "probes": PROBES, "integrals": INTEGRALS},
    }


FLOWS = {
    "smooth": [
        gas("1", "0.2*sin(2*pi*x)", "1", "periodic", 0.2),
        gas("1 + 0.5*exp(sin(2*pi*x))", "1", "1 + 0.1*cos(4*pi*x)", "periodic", 0.3),
        gas("2 + cos(pi*x)", "0", "1 + 0.2*cos(2*pi*x)", "wall", 0.4),
    ],
    "shocks": [
        gas("x < 0.3 ? 1 : 0.125", "x < 0.3 ? 0.75 : 0", "x < 0.3 ? 1 : 0.1", "outflow", 0.2),
        gas("1", "0", "x < 0.5 ? 20 : 1", "outflow", 0.07),
        gas("x < 0.4 ? 2 : 1", "x < 0.4 ? 1 : -1", "1", "outflow", 0.25),
        gas("1", "sin(2*pi*x)", "1", "periodic", 0.4),
    ],
}
MESHES = {"smooth": [16, 32, 64], "shocks": [50, 100, 200]}


def ratios(row: Spec, job: lwfr.Job, truth: lwfr.Job) -> Iterator[tuple[str, float | None]]:
    """Each figure's kind, and its size over the true error; None if it was withheld."""
    own, true = job.sample(points=POINTS), truth.sample(points=POINTS)
    for name in ("rho", "v1", "p"):
        error = np.abs(own[name].values - true[name].values)
        for norm, size in (("l1", error.mean()), ("l2", math.sqrt(np.mean(error**2)))):
            estimate = row["estimates"][name][norm]
            yield "variables", estimate and estimate / size
    sources = row["extrapolated"], row["summary"], truth.summary
    numbers = [("integrals", [part["integrals"][name] for part in sources]) for name in INTEGRALS]
    for probe in PROBES:
        for name in ("rho", "v1", "p"):
            numbers.append(("probes", [part["probes"][probe][name] for part in sources]))
    for kind, (limit, value, true_value) in numbers:
        # Nearer than that, the truth itself is in doubt.
        if abs(value - true_value) > 1e-10:
            yield kind, limit["error"] and limit["error"] / abs(value - true_value)
            covered = limit["value"] and abs(limit["value"] - true_value) <= limit["uncertainty"]
            yield f"{kind}' limits", covered and 1.0


def measure(service: lwfr.Client, kind: str) -> None:
    found = collections.defaultdict(list)
    meshes = MESHES[kind]
    for flow in FLOWS[kind]:
        degree, cells = (4, 4 * meshes[-1]) if kind == "smooth" else (2, 16 * meshes[-1])
        truth = service.run(
            {**flow, "domain": {"x": [0, 1], "cells": cells}, "scheme": {"degree": degree}}
        )
        study = service.study(flow, {"/scheme/degree": [1, 2, 3, 4], "/domain/cells": meshes})
        for row, job in zip(study.rows(), study.jobs()):
            for figure, ratio in ratios(row, job, truth):
                found[figure, meshes.index(row["cells"][0])].append(ratio)
    for (figure, mesh), all_ratios in sorted(found.items()):
        if figure.endswith("limits") and mesh != 2:
            continue
        given = [ratio for ratio in all_ratios if ratio is not None]
        right = sum(0.5 < ratio < 2 for ratio in given)
        print(
            f"{kind:<8}{figure:<20}{meshes[mesh]:>6}{len(all_ratios):>8}{len(given):>8}{right:>8}"
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"), help="the programs' folder")
    program = parser.parse_args().build / "lwfrd"
    print("A limit is right if the truth is within its uncertainty.")
    print(f"{'flow':<8}{'figure':<20}{'cells':>6}{'of':>8}{'given':>8}{'right':>8}")
    with tempfile.TemporaryDirectory() as folder:
        with serve(program, Path(folder), add_token(program, Path(folder), "bench"), 2) as daemon:
            for kind in FLOWS:
                measure(lwfr.Client(daemon.address, daemon.token, progress=False), kind)
    return 0


if __name__ == "__main__":
    sys.exit(main())
