"""Python's and NumPy's values as JSON."""

from __future__ import annotations

import decimal
import json
import math
import numbers
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .errors import Mistake, Refused

MAX_DEPTH = 64
MAX_MISTAKES = 100


def encode(document: object) -> bytes:
    """Raises `Refused` with the place of each value that JSON cannot hold."""
    mistakes: list[Mistake] = []
    plain = _plain(document, (), mistakes)
    if mistakes:
        raise Refused("This cannot be sent as JSON.", mistakes=mistakes[:MAX_MISTAKES])
    return json.dumps(plain, separators=(",", ":")).encode()


def _plain(value: Any, place: tuple[object, ...], mistakes: list[Mistake]) -> object:
    def refuse(message: str) -> None:
        keys = (str(key).replace("~", "~0").replace("/", "~1") for key in place)
        mistakes.append(Mistake("".join(f"/{key}" for key in keys), message))

    value = _unwrap(value)
    if value is None or isinstance(value, (str, bool)):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        if not math.isfinite(value):
            refuse(f"expected a finite number, but this is {value}")
        return float(value)
    if len(place) > MAX_DEPTH:
        raise Refused("This cannot be sent as JSON: it holds itself, or is nested too deeply.")
    if isinstance(value, Mapping):
        for key in value:
            if not isinstance(key, str):
                refuse(f"a key must be a string, but {key!r} is not")
        return {key: _plain(item, (*place, key), mistakes) for key, item in value.items()}
    if isinstance(value, (Sequence, Iterator)) and not isinstance(value, (bytes, bytearray)):
        return [_plain(item, (*place, index), mistakes) for index, item in enumerate(value)]
    advice = '; write a formula as a string, such as "sin(x)"' if callable(value) else ""
    refuse(f"expected a number, a string, a list or a dict, but this is {value!r:.60}{advice}")
    return None


def _unwrap(value: Any) -> Any:
    """Python's own value for one of NumPy, pandas or xarray, without importing those."""
    if isinstance(value, type):
        return value
    if hasattr(value, "_as_json"):
        return value._as_json()
    if hasattr(value, "__array__") and not hasattr(value, "tolist"):
        value = value.__array__()
    if getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M"):
        # As a list, times would become counts of an unstated unit.
        return value.dtype
    return value.tolist() if hasattr(value, "tolist") else value
