"""Runs examples as they stand, and keeps a picture of each and its CPU time, for the dashboard.

Usage: draw.py LWFR [EXAMPLE...]. Without names, it draws those that have no picture yet.
"""

import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure  # type: ignore
from PIL import Image

HERE = Path(__file__).parent
EXAMPLES = HERE.parent.parent / "api" / "examples"
SECONDS = HERE / "seconds.json"
WIDTH, HEIGHT = 360, 160
COLOURS = 64


def run(lwfr: str, name: str) -> tuple[dict[str, Any], float]:
    """The last frame, and the CPU time."""
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder) / "results"
        job = EXAMPLES / f"{name}.json"
        subprocess.run([lwfr, "run", job, "--out", results], check=True, capture_output=True)
        frame = subprocess.check_output([lwfr, "frame", results, "last", "--points", "solution"])
        return json.loads(frame), json.loads((results / "summary.json").read_text())["cpu_seconds"]


def draw(frame: dict[str, Any], path: Path) -> None:
    """The first field fills the picture, on a clear ground that suits both themes."""
    values = np.array(next(iter(frame["fields"].values())), dtype=float)
    figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    if "y" in frame:
        axes.pcolormesh(frame["x"], frame["y"], values, shading="nearest")
        axes.set_aspect("equal")
    else:
        axes.plot(frame["x"], values, color="#3b82e0", linewidth=2)
        axes.margins(0.03, 0.08)
    drawn = io.BytesIO()
    figure.savefig(drawn, transparent=True)
    Image.open(drawn).quantize(COLOURS).save(path, optimize=True)


def main(lwfr: str, *names: str) -> None:
    seconds = json.loads(SECONDS.read_text()) if SECONDS.exists() else {}
    missing = sorted(path.stem for path in EXAMPLES.glob("*.json") if path.stem not in seconds)
    for name in names or missing:
        frame, cpu_seconds = run(lwfr, name)
        draw(frame, HERE / f"{name}.png")
        seconds[name] = float(f"{cpu_seconds:.2g}")
        SECONDS.write_text(json.dumps(seconds, indent=2, sort_keys=True) + "\n")
        print(name, seconds[name], "s", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
