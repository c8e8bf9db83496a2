"""The exact solutions of the examples whose equations are typed in."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from reference.riemann import Array


def _root(rising: Callable[[Any], Any], lower: Any, upper: Any) -> Array:
    """Where each of the functions crosses zero, or the end that is nearest to doing so."""
    for _ in range(60):
        middle = (lower + upper) / 2
        above = rising(middle) > 0
        lower, upper = np.where(above, lower, middle), np.where(above, middle, upper)
    return np.asarray(lower)


def burgers(x: Array, t: float) -> Array:
    """u from 0.5 + sin(x). Seen from the mean flow the wave is odd, so its shock stays at pi."""
    place = (x - 0.5 * t + math.pi) % (2 * math.pi) - math.pi
    foot = _root(lambda start: start + t * np.sin(start) - np.abs(place), 0, math.pi)
    return np.asarray(0.5 + np.sign(place) * np.sin(foot))


def buckley_leverett(x: Array, t: float) -> Array:
    """s: a fan from 1 down to where the flux's tangent meets the origin, and then a shock."""

    def slope(s: Any) -> Any:
        return 8 * s * (1 - s) / (4 * s**2 + (1 - s) ** 2) ** 2

    speed, behind = (x - 0.1) / t, 1 / math.sqrt(5)
    return np.where(speed < slope(behind), _root(lambda s: speed - slope(s), behind, 1), 0)


def dam_break(x: Array, t: float, bed: float = 1e-4, g: float = 9.81) -> Array:
    """h in Stoker's solution: a fan from depth 1, a plateau, and a bore onto the depth `bed`."""

    def after_fan(h: Any) -> Any:
        return 2 * (math.sqrt(g) - np.sqrt(g * h))

    def behind_bore(h: Any) -> Any:
        return (h - bed) * np.sqrt(g * (h + bed) / (2 * h * bed))

    plateau = _root(lambda h: behind_bore(h) - after_fan(h), bed, 1)
    bore = plateau * after_fan(plateau) / (plateau - bed)
    fan = (2 * math.sqrt(g) - x / t) ** 2 / (9 * g)
    return np.where(x / t < bore, np.clip(fan, plateau, 1), bed)


# By example: the variable, and its value at x and t.
EXACT: dict[str, tuple[str, Callable[[Array, float], Array]]] = {
    "burgers": ("u", burgers),
    "buckley-leverett": ("s", buckley_leverett),
    "dam-break": ("h", dam_break),
}
