"""The pictures of the gallery: the density at the end of each Euler example."""

import numpy as np
from matplotlib.colors import LogNorm  # type: ignore[import]
from reference.euler import EXACT

from figures.studio import REFERENCE_LINE, field, panels, save, solve

# Fewer colours keep a picture with much detail small.
COLOURS = 48


def draw_tubes() -> None:
    figure, (sod, leblanc, blast) = panels(3, height=3)
    for axes, name in (sod, "sod"), (leblanc, "leblanc"), (blast, "blast"):
        frame = solve(f"euler-{name}").frame
        axes.plot(frame["x"], frame["rho"], label="lwfr")
        axes.set(title=f"euler-{name}", xlabel="x")
        if name in EXACT:
            exact = EXACT[name].density(frame["x"], frame["time"])
            axes.plot(frame["x"], exact, label="exact", **REFERENCE_LINE)
    sod.set(ylabel="rho")
    sod.legend()
    leblanc.set(yscale="log")
    blast.set(xlim=(0.5, 0.9))
    save(figure, "euler-tubes")


def draw_sedov() -> None:
    frame = solve("euler-sedov").frame
    figure, (plane, cuts) = panels(2)
    field(plane, frame)
    cuts.plot(frame["x"], frame["rho"][0], label="along the wall")
    cuts.plot(np.sqrt(2) * frame["x"], frame["rho"].diagonal(), label="along the diagonal")
    cuts.plot([1, 1, 1.1], [6, 1, 1], label="exact shock", **REFERENCE_LINE)
    cuts.set(xlabel="radius", ylabel="rho", xlim=(0, 1.1))
    cuts.legend()
    save(figure, "euler-sedov")


def draw_double_mach() -> None:
    figure, (axes,) = panels(1, height=2.9)
    field(axes, solve("euler-double-mach").frame)
    axes.set(xlim=(0, 3.2))
    save(figure, "euler-double-mach", COLOURS)


def draw_jet() -> None:
    figure, (axes,) = panels(1, height=4)
    field(axes, solve("euler-jet").frame, norm=LogNorm())
    save(figure, "euler-jet", COLOURS)


def draw_instabilities() -> None:
    figure, both = panels(2, height=4)
    for axes, name in zip(both, ["euler-kelvin-helmholtz", "euler-rayleigh-taylor"]):
        field(axes, solve(name).frame)
        axes.set(title=name)
    # Gravity points down the page.
    both[1].set(ylim=(0.85, 0.2))
    save(figure, "euler-instabilities", COLOURS)


if __name__ == "__main__":
    draw_tubes()
    draw_sedov()
    draw_double_mach()
    draw_jet()
    draw_instabilities()
