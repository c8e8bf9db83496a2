"""The paper's figures, and the table of measured values in docs/numerics/validation.md."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from reference import ten_moment as known
from reference.norms import Frame, evaluate, l1_error

from figures.studio import REFERENCE_LINE, field, panels, save, solve, write_table

# What was measured, its value, and the reference.
Rows = Iterator[tuple[str, str, str]]


def listed(values: Iterable[float], style: str, separator: str = ", ") -> str:
    return separator.join(format(value, style) for value in values)


def span(values: Iterable[float], style: str) -> str:
    return listed(values, style, " to ")


def convergence() -> Rows:
    figure, both = panels(2)
    meshes = [16, 32, 64, 128, 256]
    for degree in 1, 2, 3, 4:
        runs = [solve("ten-moment-convergence", n, scheme={"degree": degree}) for n in meshes]
        orders = []
        for axes, variable in zip(both, ["rho", "p11"]):
            errors = [run.summary["errors"][variable]["l2"] for run in runs]
            orders.append(np.log2(errors[-2] / errors[-1]))
            axes.loglog(meshes, errors, "o-", label=f"N = {degree}")
            slope = errors[-1] * (meshes[-1] / np.array(meshes)) ** (degree + 1)
            axes.loglog(meshes, slope, ":", **REFERENCE_LINE)
            axes.set(xlabel="cells", ylabel=f"L2 error of {variable}")
            axes.set_xticks(meshes, meshes)
            axes.minorticks_off()
        what = f"convergence, N = {degree}: order of rho, p11 from 128 to 256 cells"
        yield what, listed(orders, ".2f"), f"{degree + 1} in the limit"
    both[0].legend(loc="lower left")
    save(figure, "convergence")


def riemann_problems() -> Rows:
    figure, both = panels(2)
    x = np.linspace(-0.5, 0.5, 4001)
    for axes, name, title in zip(both, ["sod", "near-vacuum"], ["Sod", "near vacuum"]):
        errors = []
        for cells in 100, 200, 400:
            frame = solve(f"ten-moment-{name}", cells).frame
            axes.plot(frame["x"], frame["rho"], label=f"{cells} cells")
            errors.append(known.riemann_error(name, frame))
        axes.plot(x, known.EXACT[name].density(x, frame["time"]), label="exact", **REFERENCE_LINE)
        axes.set(title=title, xlabel="x", ylabel="rho")
        axes.legend()
        yield f"{title}: L1 on 100, 200, 400 cells", listed(errors, ".2e"), "falls"
    save(figure, "riemann")
    for name, limiter in known.SOD_LIMITERS.items():
        frame = solve("ten-moment-sod", scheme={"degree": 3, "limiter": limiter}).frame
        error = known.riemann_error("sod", frame)
        yield f"Sod, N = 3, {name}: L1", f"{error:.2e}", f"{known.SOD_L1[name]:.2e}"


def shu_osher_error(frame: Frame, fine: Frame) -> float:
    return l1_error(frame, partial(evaluate, fine["x"], fine["rho"], 3), below=4.5)


def draw_fine(axes: Any, fine: Frame, variable: str, **settings: Any) -> None:
    axes.plot(fine["x"], fine[variable], label="fine run", **REFERENCE_LINE)
    axes.set(xlabel="x", ylabel=variable, **settings)


def shu_osher_by_limiter(fine: Frame) -> Rows:
    figure, four = panels(2, rows=2, height=5.6)
    variables = ["rho", "v1", "rho", "rho"]
    for name, limiter in known.SHU_OSHER_LIMITERS.items():
        frame = solve("ten-moment-shu-osher", scheme={"limiter": limiter}).frame
        for axes, variable in zip(four, variables):
            marker = "." if axes is four[3] else None
            axes.plot(frame["x"], frame[variable], label=name, marker=marker)
        error = shu_osher_error(frame, fine)
        yield f"Shu-Osher, {name}: L1", f"{error:#.3g}", f"{known.SHU_OSHER_L1[name]:#.2g}"
    contact = fine["x"][np.diff(fine["rho"]).argmin()]
    views: list[dict[str, Any]] = [
        {},
        {},
        {"title": "left of the contact", "xlim": (contact - 4.5, contact + 0.2)},
        {"title": "the contact, over six cells", "xlim": (contact - 0.15, contact + 0.15)},
    ]
    for axes, variable, view in zip(four, variables, views):
        draw_fine(axes, fine, variable, **view)
    four[0].legend()
    save(figure, "shu-osher-limiters")


def shu_osher_by_degree(fine: Frame) -> Rows:
    figure, both = panels(2)
    for axes, name in zip(both, ["TVB", "MUSCL-Hancock"]):
        errors = []
        for degree in 2, 3, 4:
            scheme = {"degree": degree, "limiter": known.SHU_OSHER_LIMITERS[name]}
            frame = solve("ten-moment-shu-osher", 1000 // (degree + 1), scheme=scheme).frame
            axes.plot(frame["x"], frame["rho"], label=f"N = {degree}")
            errors.append(shu_osher_error(frame, fine))
        draw_fine(axes, fine, "rho", title=name, xlim=(0, 5))
        trend = "rises" if name == "TVB" else "falls"
        what = f"Shu-Osher, {name}: L1 on 1,000 points at N = 2, 3, 4"
        yield what, listed(errors, "#.3g"), f"{trend} (paper)"
    both[0].legend()
    save(figure, "shu-osher-degrees")


def near_vacuum_2d() -> Rows:
    figure, (plane, line) = panels(2)
    summary, frame = solve("ten-moment-near-vacuum-2d")
    field(plane, frame)
    cut = evaluate(frame["y"], frame["rho"].T, 2, 0)
    line.plot(frame["x"], cut, label="lwfr")
    line.plot(list(known.VACUUM_CUT), list(known.VACUUM_CUT.values()), "o", label="reference")
    line.set(title="y = 0", xlabel="x", ylabel="rho")
    line.legend()
    save(figure, "near-vacuum-2d")
    ranges = "0.0003 to 0.886; paper 0.0003 to 0.889"
    yield "2-D near vacuum: range", span(summary["range"]["rho"], ".3g"), ranges
    yield (
        f"2-D near vacuum: on y = 0 at x = {listed(known.VACUUM_CUT, 'g')}",
        listed(evaluate(frame["x"], cut, 2, list(known.VACUUM_CUT)), ".3f"),
        listed(known.VACUUM_CUT.values(), ".3f") + " (±0.01)",
    )


def laser() -> Rows:
    figure, (plane, line) = panels(2)
    for nu, expected in known.LASER_RANGE.items():
        summary, frame = solve("ten-moment-laser", parameters={"nu": nu})
        line.plot(frame["x"], evaluate(frame["y"], frame["rho"].T, 4, 50), label=f"ν = {nu}")
        found = summary["range"]["rho"]
        yield f"laser, ν = {nu}: range", span(found, ".6f"), span(expected, ".6f")
    field(plane, frame)
    plane.set(title=f"ν = {nu}")
    line.set(title="y = 50", xlabel="x", ylabel="rho")
    line.legend()
    save(figure, "laser")


def other_sources() -> Rows:
    summary = solve("ten-moment-rarefactions-source").summary
    found = f"{span(summary['range']['rho'], '.3g')}; {summary['steps']}"
    yield "rarefactions with a source: range; steps", found, "under 0.005 to 1.08–1.13; under 1,000"
    found = span(solve("ten-moment-gaussian-source").summary["range"]["rho"], ".4f")
    yield "Gaussian source: range", found, span(known.GAUSSIAN_RANGE, ".4f")


def main() -> None:
    fine = solve("ten-moment-shu-osher", 3200, scheme={"degree": 3}).frame
    rows = [
        ("quantity", "lwfr", "reference"),
        *convergence(),
        *riemann_problems(),
        *shu_osher_by_limiter(fine),
        *shu_osher_by_degree(fine),
        *near_vacuum_2d(),
        *laser(),
        *other_sources(),
    ]
    write_table("numerics/validation.md", rows)


if __name__ == "__main__":
    main()
