"""Downloads on the disk, in a folder for each attempt of each job."""

from __future__ import annotations

import contextlib
import hashlib
import os
import shutil
import time
from pathlib import Path

KEEP_SECONDS = 30 * 86400
DIGITS = 24


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:DIGITS]


class Cache:
    def __init__(self, root: str | os.PathLike[str] | None) -> None:
        home = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
        self.root = Path(
            root or os.environ.get("LWFR_DOWNLOADS") or f"{home}/lwfr-downloads"
        ).expanduser()
        self.root = self.root.absolute()
        self.is_pruned = False

    def folder(self, job: object, version: object) -> Path:
        """Makes it if need be. `job` and `version` are anything that tells them from others."""
        if not self.is_pruned:
            self.is_pruned = True
            self.root.mkdir(0o700, parents=True, exist_ok=True)
            self.remove(used_before=time.time() - KEEP_SECONDS)
        folder = self.root / f"job-{digest(job)}-{digest(version)}"
        folder.mkdir(0o700, parents=True, exist_ok=True)
        os.utime(folder)
        return folder

    def remove(self, job: object = None, used_before: float | None = None) -> None:
        """Of one job, or of all. The root may hold other things, which stay."""
        any_digest = "[0-9a-f]" * DIGITS
        for folder in self.root.glob(f"job-{digest(job) if job else any_digest}-{any_digest}"):
            with contextlib.suppress(FileNotFoundError):
                if used_before is None or folder.stat().st_mtime < used_before:
                    shutil.rmtree(folder, ignore_errors=True)
