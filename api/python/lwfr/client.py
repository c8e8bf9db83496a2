"""The service."""

from __future__ import annotations

import contextlib
import os
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar
from urllib.parse import quote

from .cache import Cache
from .connection import Connection
from .encoding import encode
from .errors import Error, Failed, Mistake, Refused, warn
from .job import Job
from .progress import Bar
from .study import Study
from .task import BAR_SECONDS, CANCEL_SECONDS, Task

Spec = Mapping[str, Any]
Kind = TypeVar("Kind", bound=Task)

DEFAULT_URL = "http://127.0.0.1:8080"
PAGE = 200


class Client:
    """The service at `url`, which is LWFR_URL by default, as `token` is LWFR_TOKEN.

    progress:      whether to show a bar; by default, on a terminal and in a notebook
    cache:         the folder for downloads; by default LWFR_DOWNLOADS, or ~/.cache/lwfr-downloads
    retry_seconds: how long to repeat a request that gets no answer or finds the queue full
    verify:        the path of the certificates to trust for HTTPS, if not the usual ones
    """

    def __init__(
        self,
        url: str | None = None,
        token: str | None = None,
        *,
        progress: bool | None = None,
        cache: str | os.PathLike[str] | None = None,
        retry_seconds: float | None = None,
        verify: bool | str | os.PathLike[str] = True,
    ) -> None:
        self.progress = progress
        self._cache = Cache(cache)
        self._connection = Connection(
            url or os.environ.get("LWFR_URL") or DEFAULT_URL,
            os.environ.get("LWFR_TOKEN") if token is None else token,
            retry_seconds,
            verify if isinstance(verify, bool) else os.fspath(verify),
        )

    def __repr__(self) -> str:
        return f"<lwfr.Client {self.url}>"

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    @property
    def url(self) -> str:
        return self._connection.url

    def examples(self) -> dict[str, str]:
        """The description of each example job, by name."""
        examples = self.get("/v1/examples")["examples"]
        return {example["name"]: example["description"] for example in examples}

    def example(self, name: str) -> dict[str, Any]:
        """A job to change and run."""
        return dict(self.get(f"/v1/examples/{quote(name, safe='')}"))

    def validate(self, spec: Spec, vary: Spec | None = None) -> dict[str, Any]:
        """Checks a job, or with `vary` a study, and gives its `estimate` and `warnings`."""
        if vary is None:
            return dict(self._connection.json("POST", "/v1/validate", body=encode(spec)))
        body = encode({"job": spec, "vary": vary})
        return dict(self._connection.json("POST", "/v1/studies/validate", body=body))

    def submit(self, spec: Spec, *, key: str | None = None) -> Job:
        """Queues a job. With a `key` that was used before, it gives that job instead."""
        return self._submit(Job, encode(spec), key)

    def run(self, spec: Spec, *, key: str | None = None, check: bool = True) -> Job:
        """Submits a job and waits for it. Ctrl-C cancels it."""
        return self._run(Job, encode(spec), key, check)

    def run_all(self, specs: Iterable[Spec], *, check: bool = True) -> list[Job]:
        """Runs jobs side by side, and gives them in that order once all have ended.

        Ctrl-C cancels all of them, and so does one that is refused.
        """
        jobs: list[Job] = []
        try:
            self._submit_and_follow(list(specs), jobs)
        except (KeyboardInterrupt, Refused):
            # From the back, so that none starts in the place of one that was cancelled.
            all(job._abandon() for job in reversed(jobs))
            raise
        if check:
            check_all(jobs)
        return jobs

    def submit_study(
        self,
        spec: Spec,
        vary: Spec,
        *,
        name: str = "",
        description: str = "",
        key: str | None = None,
    ) -> Study:
        """Queues a job for each combination of the values in `vary`, which has them by pointer."""
        return self._submit(Study, self._review_study(spec, vary, name, description), key)

    def study(
        self,
        spec: Spec,
        vary: Spec,
        *,
        name: str = "",
        description: str = "",
        key: str | None = None,
        check: bool = True,
    ) -> Study:
        """Submits a study and waits for it. Ctrl-C cancels it.

        If only some members fail, that is a warning, and the table has their errors.
        """
        return self._run(Study, self._review_study(spec, vary, name, description), key, check)

    def get_job(self, id: int) -> Job:
        return Job(self, self.get(f"/v1/jobs/{int(id)}"))

    def get_study(self, id: int) -> Study:
        return Study(self, self.get(f"/v1/studies/{int(id)}", rows=0))

    def jobs(self, **filters: str | int) -> Iterator[Job]:
        """Newest first. The filters are `state`, `tag`, `owner`, `study`, and `q` for the name."""
        return (Job(self, record) for record in self._list("jobs", filters))

    def studies(self) -> Iterator[Study]:
        """Newest first."""
        return (Study(self, record) for record in self._list("studies", {}))

    def get(self, path: str, **query: object) -> Any:
        """The JSON of any route, as in `get("/v1/study-examples")`."""
        return self._connection.json("GET", "/" + path.lstrip("/"), query=query)

    def clear_cache(self) -> None:
        self._cache.remove()

    def _list(self, kind: str, filters: Mapping[str, object]) -> Iterator[dict[str, Any]]:
        cursor = None
        while True:
            page = self.get(f"/v1/{kind}", **filters, limit=PAGE, cursor=cursor)
            yield from page[kind]
            if (cursor := page["next"]) is None:
                return

    def _review_study(self, spec: Spec, vary: Spec, name: str, description: str) -> bytes:
        """Passes on the warnings, which only validation gives. Returns the request's body."""
        body = encode({"name": name, "description": description, "job": spec, "vary": vary})
        review = self._connection.json("POST", "/v1/studies/validate", body=body)
        for warning in review.get("warnings", []):
            warn(str(Mistake(warning["pointer"], warning["message"])))
        return body

    def _submit(
        self, kind: type[Kind], body: bytes, key: str | None, wait: float | None = None
    ) -> Kind:
        options = {"body": body, "key": quote(key) if key else uuid.uuid4().hex}

        def post(wait: float | None, **more: object) -> Kind:
            query: dict[str, object] = {**kind._QUERY, "wait": wait}
            record = self._connection.json("POST", kind._ROUTE, query=query, **options, **more)
            return kind(self, record, is_own=True)

        try:
            return post(wait)
        except KeyboardInterrupt:
            # It may have been stored. Only a repeat with the same key tells its id.
            with contextlib.suppress(Error):
                post(None, retry_seconds=0, silence_seconds=CANCEL_SECONDS)._abandon()
            raise

    def _run(self, kind: type[Kind], body: bytes, key: str | None, check: bool) -> Kind:
        """A short job takes just one request."""
        began = time.monotonic()
        return self._submit(kind, body, key, wait=BAR_SECONDS)._wait(None, check, began)

    def _submit_and_follow(self, specs: list[Spec], jobs: list[Job]) -> None:
        with Bar(f"{len(specs)} jobs", self.progress) as bar:
            for index, spec in enumerate(specs):
                try:
                    jobs.append(self.submit(spec))
                except Refused as refusal:
                    refusal.detail = f"Item {index} of the jobs was refused. {refusal.detail}"
                    raise
                bar.show(0, f"{index + 1} submitted")
            for index, job in enumerate(jobs):

                def report() -> None:
                    done = index + (1 if job._has_ended else job._progress()[0])
                    bar.show(done / len(jobs), f"{int(done)} ended", done == len(jobs))

                job._follow(report, bar.shown)


def check_all(jobs: list[Job]) -> None:
    failures = []
    for job in jobs:
        try:
            job._check()
        except Failed as failure:
            failures.append(failure)
    if failures:
        whole = Failed(f"{len(failures)} of {len(jobs)} jobs did not succeed. {failures[0]}")
        whole.job, whole.jobs = failures[0].job, jobs
        raise whole
