"""Measures the solver. A cost is CPU ns per point and step, times one core's peak in GFLOP/s."""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from reference.typed import typed

from . import diffusion, geometry
from .collisions import collisions
from .report import Report
from .shocks import athena
from .worker import Case, Refused, Run, Worker

# The peers' times are from a core with this peak, in GFLOP/s.
PEERS_PEAK = 116.6
FLEXI_SECONDS = 11.2
GKEYLL_SECONDS = 245

DEFAULT = {"limiter": None}
ONE_STEP = {"end": 1e-9}


@dataclass
class Bench:
    worker: Worker
    report: Report
    peak: float

    def wave(self, cells: int, steps: int) -> Case:
        """The 2-D wave, for about that many steps at degree 3."""
        case = self.worker.example("ten-moment-wave-2d")
        return case.but(domain={"cells": cells}, time={"end": 0.0148 * steps / cells})

    def wave_1d(self) -> Case:
        """The wave under its moving potential."""
        case = self.worker.example("ten-moment-convergence")
        return case.but(domain={"cells": 1024}, time={"end": 0.05})

    def vortex(self) -> Case:
        """A smooth Euler flow, with the default limiter."""
        case = self.worker.example("euler-vortex")
        return case.but(domain={"cells": 96}, scheme=DEFAULT, time={"end": 0.5})

    def blasts(self) -> Case:
        """Eight blasts, whose shocks cross. The shift keeps their edges off the mesh lines."""
        gas = self.vortex().but(initial=None, exact=None, domain={"x": [0, 1], "y": [0, 1]})
        blasts = {"rho": 1, "p": "sin(4*pi*x + 0.3) * sin(4*pi*y + 0.7) > 0.5 ? 10 : 0.1"}
        return gas.but(initial=blasts, time={"end": 0.04})

    def cost(self, figure: str, case: Case, target: int | None = None) -> None:
        (run,) = self.worker.best(case)
        note = f"{run.ns:.1f} ns, {run.summary['simd']}"
        if target is None:
            self.report.show(figure, run.ns * self.peak, "", note)
        else:
            self.report.under(figure, run.ns * self.peak, target, "", note)

    def ratio(self, figure: str, run: Run, base: Run, target: float | None, note: str = "") -> None:
        note = f"{run.ns:.1f} ns against {base.ns:.1f}{note}"
        if target is None:
            self.report.show(figure, run.ns / base.ns, "x", note)
        else:
            self.report.under(figure, run.ns / base.ns, target, "x", note)

    def race(
        self,
        figure: str,
        case: Case,
        error: float,
        peer_seconds: float,
        target: int,
        peak: float = PEERS_PEAK,
    ) -> None:
        """A run that misses the error misses the target, however fast it is."""
        (run,) = self.worker.best(case, by="seconds")
        reached = run.summary["errors"]["rho"]["l2"]
        scaled = peer_seconds * peak / self.peak
        gain = scaled / run.seconds
        note = f"{run.seconds:.2f} s against {scaled:.1f} (scaled); error {reached:.2e}"
        if reached > error:
            note += f", above {error:.2e}"
        self.report.add(
            figure, gain, "x", f">= {target}", gain >= target and reached <= error, note
        )

    def speed_up(self, figure: str, case: Case, resources: dict[str, int], target: float) -> None:
        """Of the wall time of stepping: that of a run, less that of a run of one step. The best run
        on one core would be luckier than the best on two, so this takes the median round."""
        shared = case.but(resources=resources)
        starts = self.worker.best(shared.but(time=ONE_STEP), case.but(time=ONE_STEP), by="seconds")
        rounds = [
            [
                self.worker.run(run).seconds - start.seconds
                for run, start in zip((shared, case), starts)
            ]
            for _ in range(self.worker.repeats)
        ]
        many, one = sorted(rounds, key=lambda times: times[1] / times[0])[len(rounds) // 2]
        self.report.at_least(figure, one / many, target, "x", f"{many:.2f} s against {one:.2f}")


GROUPS: dict[str, Callable[[Bench], None]] = {}


def group(measure: Callable[[Bench], None]) -> Callable[[Bench], None]:
    """Adds rows, which the function's name selects."""
    GROUPS[measure.__name__] = measure
    return measure


@group
def wave(bench: Bench) -> None:
    case = bench.wave(128, steps=50)
    bench.cost("cost, 2-D wave, no limiter", case, 4000)
    bench.cost("cost, 2-D wave, default limiter", case.but(scheme=DEFAULT), 5000)


@group
def shocks(bench: Bench) -> None:
    # A jump inside every element, which a longer run would smooth away.
    jumps = {"p": "sin(2*pi*x/dx) * sin(2*pi*y/dy) > 0 ? 10 : 0.1"}
    smooth, filled, worst = bench.worker.best(
        bench.vortex(), bench.blasts(), bench.blasts().but(initial=jumps, time={"end": 0.002})
    )
    bench.ratio("shock-filled over smooth", filled, smooth, 2, f"; {filled.blended:.0%} blended")
    bench.ratio("all blended over smooth", worst, smooth, None, f"; {worst.blended:.0%} blended")


@group
def custom(bench: Bench) -> None:
    """Under `blend`, where a typed equation takes the same scheme as a built-in one."""
    blasts = bench.blasts().but(domain={"cells": 48})
    p = blasts.job["initial"]["p"]
    tensor = {"equation": "ten_moment", "initial": {"rho": 1, "p11": p, "p22": p}}
    cases = {
        "Euler, smooth": bench.vortex(),
        "Euler, shocks": blasts,
        "Ten Moment, smooth": bench.wave(96, steps=50),
        "Ten Moment, shocks": Case(blasts.job | tensor),
    }
    for name, case in cases.items():
        case = case.but(scheme={"limiter": "blend"})
        formulas, built_in = bench.worker.best(Case(typed(case.job)), case)
        bench.ratio(f"typed over built-in {name}", formulas, built_in, 1.2)
    formulas, built_in = bench.worker.best(Case(typed(blasts.job)), blasts)
    bench.ratio("typed over built-in Euler, shocks, sharp", formulas, built_in, None)


@group
def compiling(bench: Bench) -> None:
    job = typed(bench.vortex().but(domain={"cells": 4}, time=ONE_STEP).job)
    with bench.worker.folder() as cache:
        case = Case(job, {"LWFR_CACHE": str(Path(cache).resolve())})
        bench.report.under("first run of typed Euler", bench.worker.run(case).seconds, 5, "s")
        (cached,) = bench.worker.best(case, by="seconds")
        bench.report.under("a later run", 1e3 * cached.seconds, 100, "ms")
    with bench.worker.folder() as build:
        start = time.perf_counter()
        subprocess.run(["make", "-j2", f"BUILD={build}"], check=True, capture_output=True)
        bench.report.under("a clean build on 2 cores", time.perf_counter() - start, 70, "s")


@group
def sources(bench: Bench) -> None:
    # Long enough for its source to be compiled.
    moving = bench.wave_1d().but(time={"end": 0.5})
    laser = bench.worker.example("ten-moment-laser")
    for name, case in ("moving potential", moving), ("laser", laser):
        forced, free = bench.worker.best(case, case.but(source=None))
        bench.ratio(f"{name} over no source", forced, free, 1.3 if case is moving else 1.6)


group(athena)


@group
def peers(bench: Bench) -> None:
    vortex = bench.worker.example("euler-vortex")
    # The mesh and degree are given, and the error must be within 5% of FLEXI's.
    bench.race("faster than FLEXI, vortex", vortex, 1.05 * 3.3e-5, FLEXI_SECONDS, 4)
    # The highest degree, on the coarsest mesh that reaches the error.
    case = bench.worker.example("ten-moment-wave-2d").but(
        domain={"cells": 27}, scheme={"degree": 4}
    )
    bench.race("faster than Gkeyll, 2-D wave to 1.2e-8", case, 1.2e-8, GKEYLL_SECONDS, 100)


@group
def threads(bench: Bench) -> None:
    if len(os.sched_getaffinity(0)) < 2:
        raise Refused("there is only one core")
    two = {"threads": 2}
    bench.speed_up("2 threads over 1, 256 x 256", bench.wave(256, steps=100), two, 1.8)
    # No slower, but for the noise of the measurement.
    bench.speed_up("2 threads over 1, 8 x 8", bench.wave(8, steps=8000), two, 0.95)


@group
def ranks(bench: Bench) -> None:
    if len(os.sched_getaffinity(0)) < 2:
        raise Refused("there is only one core")
    bench.speed_up("2 ranks over 1, 256 x 256", bench.wave(256, steps=100), {"ranks": 2}, 1.7)


@group
def growth(bench: Bench) -> None:
    (small,) = bench.worker.best(bench.wave(64, steps=200))
    # Only once, because it writes 2 GB of frames.
    large = bench.worker.run(bench.wave(1024, steps=12))
    bench.ratio("1024 x 1024 over 64 x 64", large, small, 1.2)
    note = f"{large.peak_bytes / 1e6:,.0f} MB against {large.state_bytes / 1e6:,.0f}"
    bench.report.under("peak memory over state", large.peak_bytes / large.state_bytes, 3, "x", note)


@group
def degrees(bench: Bench) -> None:
    bench.cost("cost, 1-D wave, no source", bench.wave_1d().but(source=None))
    for degree, steps in (1, 400), (2, 100), (4, 12):
        case = bench.wave(128, steps).but(scheme={"degree": degree})
        bench.cost(f"cost, 2-D wave, degree {degree}", case)


@group
def widths(bench: Bench) -> None:
    for simd in "baseline", "avx2":
        bench.cost(f"cost, 2-D wave, {simd}", Case(bench.wave(128, 15).job, {"LWFR_SIMD": simd}))


@group
def vacuum(bench: Bench) -> None:
    case = bench.worker.example("ten-moment-near-vacuum").but(domain={"cells": 1024})
    gentle = case.but(initial={"v1": "left ? -0.5 : 0.5"})
    thin, dense = bench.worker.best(case, gentle)
    note = f"; least density {thin.summary['minima']['rho']:.0e}"
    bench.ratio("near vacuum over a mild rarefaction", thin, dense, None, note)


@group
def overheads(bench: Bench) -> None:
    (tiny,) = bench.worker.best(bench.wave(4, steps=1), by="seconds")
    bench.report.show("a tiny job, from start to exit", 1e3 * tiny.seconds, "ms")
    extra = 4
    for kind in "netcdf", "vtk", "csv":
        case = bench.wave(128, steps=1).but(time=ONE_STEP, output={"formats": [kind]})
        few, many = bench.worker.best(case, case.but(output={"frames": 1 + extra}), by="seconds")
        # Each extra frame also takes a step.
        stepping = many.ns * 1e-9 * many.elements * (many.job["scheme"]["degree"] + 1) ** 2
        seconds = (many.seconds - few.seconds) / extra - stepping
        figure = "a frame of 128 x 128, netcdf" + ("" if kind == "netcdf" else f" and {kind}")
        megabytes = (many.frame_bytes - few.frame_bytes) / extra / 1e6
        bench.report.show(figure, 1e3 * seconds, "ms", f"{megabytes:.0f} MB")


GROUPS |= geometry.GROUPS | diffusion.GROUPS
GROUPS["collisions"] = lambda bench: collisions(bench.worker, bench.report)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"some of {', '.join(GROUPS)} (default: all)")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the programs' folder")
    parser.add_argument("--repeats", type=int, default=3, help="of each run (default: 3)")
    options = parser.parse_args()
    if unknown := [name for name in options.groups if name not in GROUPS]:
        parser.error(f"there is no group {unknown[0]}; choose from {', '.join(GROUPS)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    report = Report()
    peak = float(subprocess.check_output([options.build / "peak"]))
    report.show("one core's FMA peak, GFLOP/s", peak, "")
    bench = Bench(Worker(options.build, options.repeats), report, peak)
    for name in options.groups or GROUPS:
        try:
            GROUPS[name](bench)
        except Refused as refusal:
            report.skip(name, str(refusal))
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())
