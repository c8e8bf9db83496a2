"""What can go wrong. All of it is an `Error`."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .job import Job
    from .study import Study


class Mistake(NamedTuple):
    """Something wrong at one place of a job or study. The place is a JSON Pointer."""

    pointer: str
    message: str

    def __str__(self) -> str:
        return f"{self.pointer}: {self.message}" if self.pointer else self.message


class Error(Exception):
    """The base of this package's errors."""

    mistakes: Sequence[Mistake] = ()


class Refused(Error):
    """The request was wrong or not allowed. `status` is None if it could not even be sent."""

    def __init__(
        self, detail: str, status: int | None = None, mistakes: Sequence[Mistake] = ()
    ) -> None:
        super().__init__(detail)
        self.detail, self.status, self.mistakes = detail, status, list(mistakes)

    def __str__(self) -> str:
        return "\n  ".join([self.detail, *map(str, self.mistakes)])


class Failed(Error):
    """A job or study was accepted, but failed or was cancelled. Its results so far are kept."""

    job: Job | None = None  # the first that did not succeed
    jobs: Sequence[Job] = ()  # all that were run together
    study: Study | None = None


class Unreachable(Error):
    """The service gave no answer. Whatever it had accepted goes on."""


class Timeout(Error, TimeoutError):
    """The time for waiting ran out. The job or study goes on."""


class ServiceWarning(UserWarning):
    """The service doubts a job, a study or a result."""


def warn(message: str) -> None:
    """Warns at the caller's line that led into this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ServiceWarning, stacklevel=level)
