"""The gallery's picture of the examples whose equations are typed in."""

import numpy as np
from reference.laws import EXACT

from figures.studio import REFERENCE_LINE, field, panels, save, solve


def draw_laws() -> None:
    figure, (rotation, density, magnetic, *lines) = panels(3, rows=2, height=5.2)
    field(rotation, solve("custom-rotation").frame, "u", vmin=0, vmax=1)
    rotation.set(title="custom-rotation")
    frame = solve("custom-brio-wu").frame
    for axes, variable in (density, "rho"), (magnetic, "By"):
        axes.plot(frame["x"], frame[variable])
        axes.set(title="custom-brio-wu", xlabel="x", ylabel=variable)
    for axes, (name, (variable, exact)) in zip(lines, EXACT.items()):
        frame = solve(f"custom-{name}").frame
        x = np.linspace(frame["x"][0], frame["x"][-1], 2000)
        axes.plot(frame["x"], frame[variable], label="lwfr")
        axes.plot(x, exact(x, frame["time"]), label="exact", **REFERENCE_LINE)
        axes.set(title=f"custom-{name}", xlabel="x", ylabel=variable)
    lines[-1].set(yscale="log")
    lines[-1].legend()
    save(figure, "custom-laws", 64)


if __name__ == "__main__":
    draw_laws()
