"""The pictures of the worked problems, which their own code draws."""

import contextlib
import os
import re
import tempfile
from pathlib import Path

from bench.daemon import serve

from figures.studio import LWFR, ROOT, save


def draw_worked_problems() -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        with serve(
            LWFR.with_name("lwfrd"), Path(folder, "data"), "", os.cpu_count() or 1
        ) as daemon:
            os.environ.update(LWFR_URL=f"http://{daemon.address}", LWFR_DOWNLOADS=folder)
            for page in sorted((ROOT / "docs" / "learn").glob("*.md")):
                names: dict[str, object] = {}
                for block in re.findall(r"^```python\n(.*?)^```$", page.read_text(), re.M | re.S):
                    exec(block, names)
                save(names["figure"], f"learn-{page.stem}")


if __name__ == "__main__":
    draw_worked_problems()
