"""A progress bar for a terminal or a notebook."""

from __future__ import annotations

import importlib.util
import sys
import time
from typing import Any

DELAY_SECONDS = 0.4
FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def is_watched() -> bool:
    return in_notebook() or (sys.stderr is not None and sys.stderr.isatty())


def printable(text: str) -> str:
    """Names come from other users too, and must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


class Bar:
    """It appears only once the work has taken a while, so that a loop of short jobs is quiet."""

    def __init__(self, title: str, shown: bool | None, began: float | None = None) -> None:
        self.title = title
        self.shown = is_watched() if shown is None else shown
        self.due = (began or time.monotonic()) + DELAY_SECONDS
        self.meter: Any = None

    def __enter__(self) -> Bar:
        return self

    def __exit__(self, *_: object) -> None:
        if self.meter is not None:
            self.meter.close()

    def show(self, fraction: float, remark: str, is_last: bool = False) -> None:
        if self.meter is None and self.shown and not is_last and time.monotonic() >= self.due:
            self.meter = self.open(fraction)
        if self.meter is not None:
            self.meter.set_postfix_str(printable(remark), refresh=False)
            self.meter.update(fraction - self.meter.n)

    def open(self, fraction: float) -> Any:
        options: dict[str, Any] = {"total": 1, "initial": fraction, "miniters": 0, "smoothing": 0}
        options.update(desc=self.title, bar_format=FORMAT)
        if in_notebook() and importlib.util.find_spec("ipywidgets") is not None:
            from tqdm import notebook

            return notebook.tqdm(**options)
        from tqdm import tqdm

        # A notebook paints standard error red.
        return tqdm(file=sys.stdout if in_notebook() else sys.stderr, **options)
