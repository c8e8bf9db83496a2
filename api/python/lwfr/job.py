# mypy: disable-error-code="import"
"""A job and its results. pandas and xarray take a second to load, so they are loaded late."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import display
from .encoding import encode
from .errors import Error, Failed, warn
from .progress import printable
from .task import Task

if TYPE_CHECKING:
    import pandas
    import xarray


class Job(Task):
    """One run. It comes from a `Client`. In another job it stands for its id, as `from` needs."""

    _KIND = "job"
    _ROUTE = "/v1/jobs"

    @property
    def spec(self) -> dict[str, Any]:
        """What was submitted, with all defaults filled in."""
        if "spec" not in self._record:
            self.refresh()
        spec: dict[str, Any] = self._record["spec"]
        return spec

    @property
    def summary(self) -> dict[str, Any]:
        """Errors, probes, integrals, ranges and cost. It is empty until the run has written one."""
        return self.record["summary"] or {}

    @property
    def error(self) -> dict[str, str] | None:
        """The `code` and `message` if it failed."""
        error: dict[str, str] | None = self.record["error"]
        return error

    def history(self) -> pandas.DataFrame:
        """The totals, probes and integrals over the time `t`."""
        import pandas

        text = self.file("history.csv").read_bytes()
        whole_lines = text[: text.rfind(b"\n") + 1] or b"t\n"
        return pandas.read_csv(io.BytesIO(whole_lines), dtype=float, float_precision="round_trip")

    def dataset(self) -> xarray.Dataset:
        """All frames along `time`, at the solution points. Values are read from disk as needed."""
        return open_dataset(self._fetch("frames.nc", "frames.nc"))

    def frame(self, index: int = -1) -> xarray.Dataset:
        """One frame, the last by default, without downloading the others."""
        return open_dataset(self.file(f"frame-{self._frame_index(index):04}.nc")).isel(time=0)

    def sample(
        self, index: int = -1, **selection: str | float | Sequence[str | float]
    ) -> xarray.Dataset:
        """A frame on an even grid or along a cut, as in `sample(fields="rho", y=0.5, points=200)`.

        The keywords are `fields`, `formula`, `points`, `x`, `y` and `z`.
        """
        import numpy
        import xarray

        query = {
            name: ",".join(map(str, numpy.atleast_1d(value))) for name, value in selection.items()
        }
        path = f"{self._path}/frames/{'last' if index == -1 else self._frame_index(index)}"
        answer = self.client._connection.json("GET", path, query=query)
        axes = {axis: numpy.atleast_1d(answer[axis]) for axis in "zyx" if axis in answer}
        exact = {f"exact_{name}": values for name, values in answer["exact"].items()}
        shape = [len(places) for places in axes.values()]
        fields = {
            name: (list(axes), numpy.array(values, float).reshape(shape))
            for name, values in {**exact, **answer["fields"]}.items()
        }
        return xarray.Dataset(fields, {**axes, "time": float(answer["time"])}).squeeze()

    def log(self) -> str:
        return self.client._connection.text(f"{self._path}/log")

    def files(self) -> list[str]:
        """The names of its files so far."""
        listing = self.client._connection.json("GET", f"{self._path}/files")
        return [checked_name(file["name"]) for file in listing["files"]]

    def file(self, name: str) -> Path:
        """The path of that file in the cache. Read it, but do not change it."""
        return self._fetch(f"files/{checked_name(name)}", name)

    def download(self, folder: str | os.PathLike[str]) -> Path:
        """Saves all its files in that folder, which is made if need be."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name in self.files():
            self.client._connection.download(f"{self._path}/files/{name}", Path(folder, name))
        return Path(folder)

    def update(self, **labels: object) -> Job:
        """Changes its `name`, `description`, `tags` or `priority`."""
        return self._ask("PATCH", "", body=encode(labels))

    def delete(self) -> None:
        """Removes it from the service and the cache, with all its files."""
        super().delete()
        self.client._cache.remove(self._identity)

    @property
    def _identity(self) -> object:
        """Ids begin anew with another data folder at the same address."""
        return self.client.url, self.id, self._record["created_at"]

    def _fetch(self, route: str, name: str) -> Path:
        """Only success is for good: after any other end, the job may have been resumed."""
        if self._record["state"] != "succeeded":
            self.refresh()
        version = [self._record[key] for key in ("attempt", "finished_at", "progress")]
        path = (
            self.client._cache.folder(self._identity, version if self._has_ended else None) / name
        )
        if not (self._has_ended and path.exists()):
            self.client._connection.download(f"{self._path}/{route}", path)
        return path

    def _frame_index(self, index: int) -> int:
        if index >= 0:
            return index
        frames = self.client._connection.json("GET", f"{self._path}/frames")["frames"]
        if len(frames) < -index:
            raise Error(f"{self._title} has {len(frames)} frames, and so no frame {index}.")
        return int(frames[index]["index"])

    def _as_json(self) -> int:
        return self.id

    def _progress(self) -> tuple[float, str]:
        record, progress = self._record, self._record["progress"]
        remark = f"t = {progress['time']:.4g}" if record["state"] == "running" else record["state"]
        return progress["fraction"], "stalled" if record["stalled"] else record["waiting"] or remark

    def _failure(self) -> str:
        if (error := self._record["error"]) is None:
            return f"{self._title} was cancelled."
        return f"{self._title} failed ({error['code']}): {printable(error['message'])}"

    def _check(self) -> None:
        for warning in self.summary.get("warnings", []):
            warn(f"{self._title}: {warning}")
        if self._record["state"] != "succeeded":
            failure = Failed(self._failure())
            failure.job, failure.jobs = self, [self]
            raise failure

    def _repr_html_(self) -> str:
        spec, record, summary = self.spec, self._record, self._record["summary"] or {}
        equation, progress = spec["equation"], record["progress"]
        facts = {
            "state": record["state"],
            "waiting": record["waiting"],
            "error": (record["error"] or {}).get("message"),
            "warnings": " ".join(summary.get("warnings", [])),
            "equation": equation["type"] if isinstance(equation, dict) else equation,
            "cells": " × ".join(map(str, spec["domain"]["cells"])),
            "degree": spec["scheme"]["degree"],
            "time": f"{progress['time']:.6g} ({progress['fraction']:.0%})",
            "steps": progress["steps"],
            "seconds": display.figure(summary["wall_seconds"]) if summary else None,
        }
        for name, ends in summary.get("range", {}).items():
            facts[f"range of {name}"] = " to ".join(map(display.figure, ends))
        for name, norms in summary.get("errors", {}).items():
            facts[f"L2 error of {name}"] = display.figure(norms["l2"])
        for name, value in summary.get("integrals", {}).items():
            facts[f"integral {name}"] = display.figure(value)
        return display.card(f"{self._title} {self.name}", self.url, facts)


def checked_name(name: str) -> str:
    """A name becomes part of a path on this machine."""
    if not re.fullmatch(r"[A-Za-z0-9_-][A-Za-z0-9._-]*", name):
        raise Error(f"{name!r} is not the name of a job's file.")
    return name


def open_dataset(path: Path) -> xarray.Dataset:
    import xarray

    return xarray.open_dataset(path, engine="netcdf4", decode_times=False, decode_timedelta=False)
