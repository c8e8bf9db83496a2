# mypy: disable-error-code="import"
"""A study and its table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import display
from .errors import Failed, warn
from .job import Job
from .progress import printable
from .task import Task

if TYPE_CHECKING:
    import pandas

# As in the service's table.csv.
RESULTS = ["errors", "estimates", "orders", "probes", "integrals", "extrapolated"]
COSTS = ["steps", "wall_seconds", "cpu_seconds"]


class Study(Task):
    """One job for each combination of some values. It comes from a `Client`."""

    _KIND = "study"
    _ROUTE = "/v1/studies"
    _QUERY = {"rows": 0}

    @property
    def counts(self) -> dict[str, int]:
        """The `total`, and how many members are in each state."""
        counts: dict[str, int] = self.record["counts"]
        return counts

    def rows(self) -> list[dict[str, Any]]:
        """The table as the service gives it."""
        rows: list[dict[str, Any]] = self.client._connection.json("GET", self._path)["rows"]
        return rows

    def table(self) -> pandas.DataFrame:
        """A row for each member so far, with its values by pointer and its results.

        Those are named as in `probes.centre.rho`, and are NaN unless the member has succeeded.
        """
        import pandas

        rows = self.rows()
        results = [dict(results_of(row)) for row in rows]
        names = dict.fromkeys(name for result in results for name in result)
        columns = {key: [row[key] for row in rows] for key in ("job", "state")}
        for pointer in self._record["varied"]:
            columns[pointer] = [row["values"][pointer] for row in rows]
        for name in sorted(names, key=lambda name: RESULTS.index(name.partition(".")[0])):
            columns[name] = [result.get(name, math.nan) for result in results]
        for name in COSTS:
            columns[name] = [(row["summary"] or {}).get(name, math.nan) for row in rows]
        columns["error"] = [row["error"] and row["error"]["message"] for row in rows]
        columns["note"] = [row.get("note") for row in rows]
        return pandas.DataFrame(columns)

    def jobs(self) -> list[Job]:
        """The members in the order of the rows, but for those that were deleted."""
        return list(self.client.jobs(study=self.id))[::-1]

    def _progress(self) -> tuple[float, str]:
        counts = self._record["counts"]
        ended = counts["total"] - counts["queued"] - counts["running"]
        failed = f", {counts['failed']} failed" if counts["failed"] else ""
        return ended / counts["total"], f"{ended} of {counts['total']} jobs{failed}"

    def _check(self) -> None:
        """A sweep is of use even if some members fail."""
        counts, state = self._record["counts"], self._record["state"]
        members = self.jobs()
        if warned := [job for job in members if job.summary.get("warnings")]:
            first = f"Job {warned[0].id}: {warned[0].summary['warnings'][0]}"
            warn(f"{len(warned)} of the jobs of study {self.id} have warnings. {first}")
        if not (
            unwell := [job for job in members if job._record["state"] in ("failed", "cancelled")]
        ):
            return
        message = f"Only {counts['succeeded']} of the {counts['total']} jobs of study {self.id}"
        message += f" succeeded. {unwell[0]._failure()}"
        if state == "failed" and counts["succeeded"] > 0:
            warn(message)
            return
        failure = Failed(printable(message))
        failure.study, failure.job, failure.jobs = self, unwell[0], members
        raise failure

    def _repr_html_(self) -> str:
        counts = {state: count for state, count in self.counts.items() if state != "total"}
        facts = {
            "state": self._record["state"],
            "jobs": ", ".join(f"{count} {state}" for state, count in counts.items() if count),
            "description": self._record["description"],
        }
        table = self.table().dropna(axis="columns", how="all")
        body = table.to_html(
            index=False, max_rows=20, max_cols=16, na_rep="", float_format="{:.4g}".format
        )
        return f"{display.card(f'{self._title} {self.name}', self.url, facts)}{body}"


def results_of(row: dict[str, Any]) -> Iterator[tuple[str, float]]:
    """A member that stopped early has a summary too, but of a time that the others do not share."""
    if row["state"] == "succeeded":
        for group in RESULTS:
            yield from flatten(group, row.get(group) or (row["summary"] or {}).get(group) or {})


def flatten(name: str, value: Any) -> Iterator[tuple[str, float]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from flatten(f"{name}.{key}", item)
    else:
        yield name, math.nan if value is None else float(value)
