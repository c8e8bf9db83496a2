"""What the figures share: running an example, the style, and saving a small picture.

    run = solve("ten-moment-sod", cells=400, scheme={"degree": 3})
    figure, (axes,) = panels(1)
    axes.plot(run.frame["x"], run.frame["rho"])
    save(figure, "sod")
"""

import io
import json
import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4  # type: ignore[import]
import numpy as np
from matplotlib import cycler, rcParams  # type: ignore[import]
from matplotlib.figure import Figure  # type: ignore[import]
from PIL import Image
from reference.norms import Frame

ROOT = Path(__file__).resolve().parents[2]
LWFR = ROOT / os.environ.get("LWFR_BUILD", "build") / "lwfr"

# The keywords of a line that shows an exact or a much finer solution.
REFERENCE_LINE = {"color": "black", "linewidth": 0.7, "zorder": 1}

rcParams.update(
    {
        "axes.prop_cycle": cycler(color=["#0072b2", "#d55e00", "#009e73", "#cc79a7"]),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.formatter.useoffset": False,
        "axes.titlesize": 10,
        "font.size": 9,
        "legend.frameon": False,
        "lines.linewidth": 1.1,
        "lines.markersize": 4,
    }
)


class Run(NamedTuple):
    """The summary and the last frame of a run."""

    summary: dict[str, Any]
    frame: Frame


def solve(example: str, cells: int | list[int] | None = None, **sections: dict[str, Any]) -> Run:
    """Runs a shipped example, with the given keys of each section replaced."""
    job = json.loads((ROOT / "api" / "examples" / f"{example}.json").read_text(encoding="utf-8"))
    for name, changes in sections.items():
        job[name] = job.get(name, {}) | changes
    if cells is not None:
        job["domain"]["cells"] = cells
    job["output"] = {"frames": 1, "formats": ["netcdf"]}
    with tempfile.TemporaryDirectory() as folder:
        command = [str(LWFR), "run", "-", "--out", folder]
        process = subprocess.run(command, input=json.dumps(job), text=True, capture_output=True)
        if process.returncode != 0:
            raise SystemExit(f"{example} failed:\n{process.stderr}")
        with netCDF4.Dataset(Path(folder, "frame-0001.nc")) as file:
            file.set_auto_mask(False)
            frame = {
                name: variable[0] if "time" in variable.dimensions else variable[:]
                for name, variable in file.variables.items()
            }
        return Run(json.loads(Path(folder, "summary.json").read_text()), frame)


def panels(columns: int, rows: int = 1, height: float = 3.4) -> tuple[Any, list[Any]]:
    """A figure as wide as a page, and its axes row by row. The height is in inches."""
    figure = Figure(figsize=(9, height), dpi=100, layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def field(axes: Any, frame: Frame, variable: str = "rho", **options: Any) -> None:
    """Draws a variable of a 2-D frame in colour, with a colour bar."""
    mesh = axes.pcolormesh(frame["x"], frame["y"], frame[variable], shading="nearest", **options)
    axes.set(xlabel="x", ylabel="y", aspect="equal")
    axes.figure.colorbar(mesh, ax=axes, label=variable)


def save(figure: Any, name: str, colours: int = 128) -> None:
    """Writes docs/figures/NAME.png with a palette, which keeps the repository small."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png")
    # Maximum coverage keeps the colours of thin lines, which other methods merge with their fringe.
    coloured: Any = Image.open(drawn).convert("RGB")
    image = coloured.quantize(colours, Image.Quantize.MAXCOVERAGE)
    palette = np.reshape(image.getpalette(), (-1, 3))
    palette[palette.sum(axis=1).argmax()] = 255
    image.putpalette(palette.ravel().tolist())
    path = ROOT / "docs" / "figures" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    image.save(path, optimize=True)
    print(f"  draw {path.relative_to(ROOT)}")


def write_table(page: str, rows: Sequence[Sequence[str]]) -> None:
    """Replaces the table in docs/PAGE that has the same first row."""
    header, *body = ("| " + " | ".join(row) + " |" for row in rows)
    table = "\n".join([header, "|---" * len(rows[0]) + "|", *body])
    path = ROOT / "docs" / page
    blocks = path.read_text(encoding="utf-8").rstrip("\n").split("\n\n")
    blocks[[block.split("\n")[0] for block in blocks].index(header)] = table
    path.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
