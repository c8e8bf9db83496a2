"""What jobs and studies share: following them, and acting on them."""

from __future__ import annotations

import abc
import math
import os
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from .connection import log
from .encoding import encode
from .errors import Error, Timeout
from .progress import Bar

if TYPE_CHECKING:
    from .client import Client

Self = TypeVar("Self", bound="Task")

BAR_SECONDS = 0.5
POLL_SECONDS = 30.0
CANCEL_SECONDS = 5.0


class Task(abc.ABC):
    """Until it has ended, reading `record` or what comes from it asks the service anew."""

    _KIND: ClassVar[str]
    _ROUTE: ClassVar[str]
    _QUERY: ClassVar[Mapping[str, object]] = {}  # for every request that replies with the record

    def __init__(self, client: Client, record: dict[str, Any], is_own: bool = False) -> None:
        self.client = client
        self.id: int = record["id"]
        self._record = record
        self._is_own = is_own

    def __repr__(self) -> str:
        return f"<lwfr.{type(self).__name__} {self.id} {self.name!r}: {self._record['state']}>"

    @property
    def record(self) -> dict[str, Any]:
        """All that the service says of it."""
        if not self._has_ended:
            self.refresh()
        return self._record

    @property
    def name(self) -> str:
        return str(self._record["name"])

    @property
    def state(self) -> str:
        """queued, running, succeeded, failed or cancelled"""
        return str(self.record["state"])

    @property
    def url(self) -> str:
        """Its page in the dashboard."""
        return f"{self.client.url}/#{self._ROUTE.removeprefix('/v1')}/{self.id}"

    def refresh(self: Self) -> Self:
        """Asks the service again, as after someone else has resumed it."""
        return self._ask("GET", "")

    def wait(self: Self, timeout: float | None = None, *, check: bool = True) -> Self:
        """Waits until it has ended, and with `check` raises `Failed` unless that was well.

        Ctrl-C cancels it if this object submitted or resumed it. Otherwise it only ends the wait.
        """
        return self._wait(timeout, check)

    def cancel(self: Self) -> Self:
        """Returns once it has stopped. The results so far are kept."""
        self._ask("POST", "/cancel")
        self._follow(lambda: None, False)
        return self

    def resume(self: Self, **resources: object) -> Self:
        """Queues it again after it failed or was cancelled, as in `resume(wall_seconds=7200)`."""
        body = encode({"resources": resources}) if resources else None
        self._ask("POST", "/resume", body=body, done_before=409)
        self._is_own = True
        return self

    def delete(self) -> None:
        """Removes it from the service, with all its files."""
        self.client._connection.json("DELETE", self._path, done_before=404)

    def archive(self, path: str | os.PathLike[str]) -> Path:
        """Saves all its files as one zip archive."""
        self.client._connection.download(f"{self._path}/archive.zip", Path(path))
        return Path(path)

    @property
    def _path(self) -> str:
        return f"{self._ROUTE}/{self.id}"

    @property
    def _has_ended(self) -> bool:
        return self._record["state"] not in ("queued", "running")

    def _ask(
        self: Self, method: str, action: str, wait: float | None = None, **options: Any
    ) -> Self:
        query: dict[str, object] = {**self._QUERY, "wait": wait}
        record = self.client._connection.json(method, self._path + action, query=query, **options)
        if record is None:
            return self.refresh()
        if record["created_at"] != self._record["created_at"]:
            raise Error(
                f"The service now has another {self._KIND} {self.id}: its data has changed."
            )
        self._record = record
        return self

    def _follow(
        self, report: Callable[[], None], often: bool, timeout: float | None = None
    ) -> None:
        every = BAR_SECONDS if often else POLL_SECONDS
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        while not self._has_ended:
            report()
            asked = time.monotonic()
            self._ask("GET", "", wait=round(max(0, min(every, deadline - asked)), 3))
            if self._has_ended:
                break
            if time.monotonic() >= deadline:
                raise Timeout(f"{self._title} is still {self._record['state']}.")
            # A service that is stopping answers at once.
            time.sleep(max(0, asked + 0.1 - time.monotonic()))
        report()

    def _wait(self: Self, timeout: float | None, check: bool, began: float | None = None) -> Self:
        try:
            with Bar(f"{self._KIND} {self.id}", self.client.progress, began) as bar:
                self._follow(
                    lambda: bar.show(*self._progress(), self._has_ended), bar.shown, timeout
                )
        except KeyboardInterrupt:
            self._abandon()
            raise
        if check:
            self._check()
        return self

    def _abandon(self) -> bool:
        """Cancels it for a caller who is leaving. False if the service could not be told."""
        if self._is_own and not self._has_ended:
            try:
                self._ask(
                    "POST", "/cancel", retry_seconds=CANCEL_SECONDS, silence_seconds=CANCEL_SECONDS
                )
            except Error as error:
                log.warning("%s could not be cancelled, and may go on. %s", self._title, error)
                return False
        return True

    @property
    def _title(self) -> str:
        return f"{self._KIND.capitalize()} {self.id}"

    @abc.abstractmethod
    def _progress(self) -> tuple[float, str]:
        """The fraction that is done, and a remark."""

    @abc.abstractmethod
    def _check(self) -> None:
        """Once it has ended: raises or warns of what went wrong."""
