"""Requests that are repeated until the service answers."""

from __future__ import annotations

import ipaddress
import json
import logging
import math
import os
import random
import threading
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests

from .errors import Error, Mistake, Refused, Unreachable

Result = TypeVar("Result")

log = logging.getLogger("lwfr")

# A wrong address should show at once, but a service that has answered is worth waiting for.
FIRST_RETRY_SECONDS = 5.0
RETRY_SECONDS = 600.0
CONNECT_SECONDS = 10.0
SILENCE_SECONDS = 300.0
MAX_BROKEN_REPLIES = 5
QUEUE_FULL = 429
PASSING_STATUSES = (QUEUE_FULL, 502, 503, 504)


class BrokenReply(requests.RequestException):
    """The body ended early."""


class Connection:
    """Safe to share among threads, to fork and to pickle."""

    def __init__(
        self, url: str, token: str | None, retry_seconds: float | None, verify: bool | str
    ) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        self.token = token.strip() if token else None
        if self.token and not (self.token.isascii() and self.token.isprintable()):
            raise Error("The token has a character that no token has.")
        self.retry_seconds, self.verify = retry_seconds, verify
        self.has_answered = False
        self.local = threading.local()

    def __reduce__(self) -> tuple[object, ...]:
        return Connection, (self.url, self.token, self.retry_seconds, self.verify)

    def close(self) -> None:
        if hasattr(self.local, "session"):
            self.local.session.close()

    def session(self) -> requests.Session:
        if getattr(self.local, "pid", None) != os.getpid():
            self.local.pid, self.local.session = os.getpid(), self.open_session()
        session: requests.Session = self.local.session
        return session

    def open_session(self) -> requests.Session:
        """The environment is read once: that takes longer than a request on the same machine."""
        session = requests.Session()
        settings = session.merge_environment_settings(self.url, {}, None, self.verify, None)
        session.trust_env = False
        session.verify = settings["verify"]
        session.proxies = {} if is_loopback(self.url) else dict(settings["proxies"])
        if self.token:
            session.headers["Authorization"] = f"Bearer {self.token}"
        return session

    def patience(self, status: int | None) -> float:
        if self.retry_seconds is not None:
            return self.retry_seconds
        if status == QUEUE_FULL:
            return math.inf
        return RETRY_SECONDS if self.has_answered else FIRST_RETRY_SECONDS

    def send(
        self,
        method: str,
        path: str,
        read: Callable[[requests.Response], Result],
        *,
        body: bytes | None = None,
        query: Mapping[str, object] | None = None,
        key: str | None = None,
        done_before: int | None = None,
        retry_seconds: float = math.inf,
        silence_seconds: float = SILENCE_SECONDS,
    ) -> Result | None:
        """Gives what `read` makes of the reply.

        `done_before` is the status with which the service refuses to do this twice. After a try
        whose reply was lost it means success, and gives None.
        """
        headers = {"Content-Type": "application/json"} if body is not None else {}
        if key is not None:
            headers["Idempotency-Key"] = key
        parameters = {
            name: str(value) for name, value in (query or {}).items() if value is not None
        }
        began: dict[bool, float] = {}  # when a full queue, or else the silence, was first met
        pause, broken_replies = 0.05, 0
        while True:
            failure: Error
            status = None
            try:
                with self.session().request(
                    method,
                    self.url + path,
                    params=parameters,
                    data=body,
                    headers=headers,
                    timeout=(CONNECT_SECONDS, silence_seconds),
                    allow_redirects=False,
                    stream=True,
                ) as reply:
                    status = reply.status_code
                    if 200 <= status < 300:
                        self.has_answered = True
                        return read(reply)
                    if status == done_before and began:
                        return None
                    failure = refusal(reply, self.token is not None)
                    if status not in PASSING_STATUSES:
                        raise failure
            except requests.RequestException as cause:
                failure = Unreachable(f"No answer from {self.url}: {root_cause(cause)}.")
                broken_replies += status is not None
                if not is_passing(cause) or broken_replies == MAX_BROKEN_REPLIES:
                    raise failure from None
            if status == QUEUE_FULL:
                began.pop(False, None)
            now = time.monotonic()
            waited = now - began.setdefault(status == QUEUE_FULL, now)
            if waited >= min(self.patience(status), retry_seconds):
                raise failure
            if pause < 1 <= 2 * pause:
                log.warning("%s Trying again.", failure)
            time.sleep(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, 2)

    def json(self, method: str, path: str, **options: Any) -> Any:
        return self.send(method, path, read_json, **options)

    def text(self, path: str) -> str:
        return self.send("GET", path, lambda reply: read_all(reply).decode(errors="replace")) or ""

    def download(self, path: str, target: Path) -> None:
        """The target appears only once it is whole."""
        part = target.with_name(f".{target.name}.{os.getpid()}.{threading.get_ident()}")

        def save(reply: requests.Response) -> None:
            with part.open("wb") as file:
                file.writelines(reply.iter_content(1 << 20))
                check_length(reply, file.tell())

        try:
            self.send("GET", path, save)
            part.replace(target)
        finally:
            part.unlink(missing_ok=True)


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def is_passing(cause: requests.RequestException) -> bool:
    kinds = requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError
    is_distrust = "CERTIFICATE_VERIFY_FAILED" in str(cause)
    return isinstance(cause, (*kinds, BrokenReply)) and not is_distrust


def root_cause(error: BaseException) -> str:
    """Such as "Connection refused", without the layers that requests wraps around it."""
    while (inner := error.__cause__ or error.__context__) is not None:
        if not isinstance(inner, OSError) and not type(inner).__module__.startswith("urllib3"):
            break
        error = inner
    return str(getattr(error, "strerror", None) or error).rstrip(".")


def check_length(reply: requests.Response, size: int) -> None:
    """Before version 2, urllib3 lets a short body pass."""
    expected = int(reply.headers.get("Content-Length", size))
    if size != expected and "Content-Encoding" not in reply.headers:
        raise BrokenReply(f"the reply ended after {size} of {expected} bytes")


def read_all(reply: requests.Response) -> bytes:
    check_length(reply, len(reply.content))
    return reply.content


def read_json(reply: requests.Response) -> Any:
    try:
        return json.loads(read_all(reply) or "null")
    except ValueError:
        raise Error(f"{reply.url} does not give JSON. Is this lwfr's address?") from None


def refusal(reply: requests.Response, has_token: bool) -> Refused:
    status = reply.status_code
    try:
        problem = json.loads(reply.content)
        detail = str(problem["detail"])
        mistakes = [Mistake(item["pointer"], item["message"]) for item in problem.get("errors", [])]
    except (ValueError, KeyError, TypeError):
        moved = f" It points to {reply.headers['Location']}." if reply.is_redirect else ""
        return Refused(f"{reply.url} answers {status} {reply.reason}.{moved}", status)
    if mistakes and mistakes[0].message in detail:
        # The detail goes on to repeat the first of them.
        detail = f"The service found {len(mistakes)} mistake{'s' * (len(mistakes) > 1)}:"
    if status == 401 and not has_token:
        detail += " Set LWFR_TOKEN, or give lwfr.Client a token."
    return Refused(detail, status, mistakes)
