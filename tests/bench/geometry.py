"""The rows for 3-D, and for radial, uneven and solid cells."""

import os
from typing import TYPE_CHECKING

from reference.flows import density_wave, uneven

from .worker import Case, Refused

if TYPE_CHECKING:
    from .solver import Bench

# Athena++ reaches this error on the wave in that time, on a core with that peak in GFLOP/s.
ATHENA_ERROR, ATHENA_SECONDS, ATHENA_PEAK = 3.4e-7, 7.5, 104


def wave(cells: list[int], steps: int) -> Case:
    """At degree 3, for about that many steps."""
    return Case(density_wave(cells, 3)).but(time={"end": 0.05 * steps / sum(cells)})


def cube(bench: "Bench") -> None:
    cubic, flat = bench.worker.best(wave([32] * 3, 16), wave([256] * 2, 40))
    bench.ratio("3-D over 2-D", cubic, flat, 1.7)
    # Only once, because it writes 1.6 GB of frames.
    large = bench.worker.run(wave([64] * 3, 3))
    note = f"{large.peak_bytes / 1e6:,.0f} MB against {large.state_bytes / 1e6:,.0f}"
    ratio = large.peak_bytes / large.state_bytes
    bench.report.under("3-D: peak memory over state", ratio, 2.5, "x", note)
    # The highest degree and the longest step, on the cheapest mesh that reaches the error.
    case = Case(density_wave([12, 14, 15], 4)).but(scheme={"cfl_safety": 1})
    bench.race("faster than Athena++, 3-D wave", case, ATHENA_ERROR, ATHENA_SECONDS, 2, ATHENA_PEAK)


def cube_shared(bench: "Bench") -> None:
    if len(os.sched_getaffinity(0)) < 2:
        raise Refused("there is only one core")
    for kind in "threads", "ranks":
        bench.speed_up(f"2 {kind} over 1, 32 x 32 x 32", wave([32] * 3, 40), {kind: 2}, 1.7)


def meshes(bench: "Bench") -> None:
    plain = wave([128] * 2, 100).but(exact=None)
    plain = Case({**plain.job, "boundary": "wall"}).but(initial={"v1": 0, "v2": 0})
    base, radial, stretched, carved = bench.worker.best(
        plain,
        plain.but(domain={"geometry": "cylindrical"}),
        plain.but(domain={"spacing": uneven(2)}),
        plain.but(domain={"solid": "x > 0.5"}),
    )
    bench.ratio("cylindrical over plain", radial, base, 1.3)
    bench.ratio("stretched over plain", stretched, base, 1.3)
    bench.ratio("half solid over plain", carved, base, None)


GROUPS = {measure.__name__: measure for measure in (cube, cube_shared, meshes)}
