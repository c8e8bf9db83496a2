"""The gallery's pictures of spheres, cylinders and solids."""

import numpy as np
from matplotlib.colors import LogNorm  # type: ignore[import]
from reference.sedov import Sedov

from figures.euler import COLOURS
from figures.studio import REFERENCE_LINE, field, panels, save, solve


def draw_sedov() -> None:
    figure, (line, rz, cube) = panels(3, height=3)
    radii = np.linspace(0, 1.2, 1201)
    frame = solve("euler-sedov-sphere").frame
    line.plot(frame["x"], frame["rho"], label="lwfr")
    for axes, name, dimensions in (rz, "rz", 2), (cube, "3d", 3):
        frame = solve(f"euler-sedov-{name}").frame
        x, rho = frame["x"], frame["rho"]
        along = rho[(slice(None),) + (0,) * (dimensions - 1)]
        axes.plot(x, along, label="along z")
        diagonal = rho[(np.arange(len(x)),) * dimensions]
        axes.plot(np.sqrt(dimensions) * x, diagonal, label="along the diagonal")
    for axes, name in (line, "sphere"), (rz, "rz"), (cube, "3d"):
        axes.plot(radii, Sedov(2).density(radii), label="exact", **REFERENCE_LINE)
        axes.set(title=f"euler-sedov-{name}", xlabel="radius", xlim=(0.4, 1.2))
        axes.legend(loc="upper left")
    line.set(ylabel="rho")
    save(figure, "euler-sedov-spheres")


def draw_solids() -> None:
    figure, (axes,) = panels(1, height=3)
    field(axes, solve("euler-forward-step").frame)
    axes.set(facecolor="silver")
    save(figure, "euler-forward-step", COLOURS)
    figure, (axes,) = panels(1, height=4.5)
    field(axes, solve("euler-corner").frame, norm=LogNorm())
    axes.set(facecolor="silver")
    save(figure, "euler-corner", COLOURS)


def draw_laser() -> None:
    frame = solve("ten-moment-laser-spot").frame
    frame = {**frame, "anisotropy": (frame["p11"] + frame["p33"]) / (2 * frame["p22"])}
    figure, both = panels(2, height=4)
    for axes, variable in zip(both, ["rho", "anisotropy"]):
        field(axes, frame, variable)
        axes.set(xlabel="r", ylabel="z")
    save(figure, "laser-spot", COLOURS)


if __name__ == "__main__":
    draw_sedov()
    draw_solids()
    draw_laser()
