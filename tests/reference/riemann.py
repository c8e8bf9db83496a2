"""The exact solution of the Riemann problem for an ideal gas, with or without a vacuum.

    rho, v, p = Riemann(Gas(1, 0, 1), Gas(0.125, 0, 0.1), gamma=1.4).sample(x, t=0.2)

The rho, v1 and p11 of the Ten Moment equations in 1-D are those of a gas with gamma = 3.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class Gas(NamedTuple):
    """A uniform state. A density of 0 is a vacuum."""

    rho: float
    v: float
    p: float


def _sound_speed(gas: Gas, gamma: float) -> float:
    return math.sqrt(gamma * gas.p / gas.rho)


def _velocity_drop(gas: Gas, gamma: float, p: float) -> float:
    """How much a left-facing wave slows the gas as it takes its pressure to p."""
    if p > gas.p:
        return (p - gas.p) * math.sqrt(2 / (gas.rho * ((gamma + 1) * p + (gamma - 1) * gas.p)))
    cooling = math.pow(p / gas.p, (gamma - 1) / (2 * gamma))
    return 2 * _sound_speed(gas, gamma) / (gamma - 1) * (cooling - 1)


def _left_wave(gas: Gas, gamma: float, p: float, speed: Array) -> Array:
    """Rows of rho, v and p at x/t = speed, across a left-facing wave that leads to pressure p."""
    v = gas.v - _velocity_drop(gas, gamma, p)
    if p > gas.p:
        rho = gas.rho * ((gamma + 1) * p + (gamma - 1) * gas.p)
        rho /= (gamma - 1) * p + (gamma + 1) * gas.p
        shock = gas.v - math.sqrt(((gamma + 1) * p + (gamma - 1) * gas.p) / (2 * gas.rho))
        return np.array([np.where(speed < shock, *sides) for sides in zip(gas, (rho, v, p))])
    c = _sound_speed(gas, gamma)
    fan = (2 + (gamma - 1) * (gas.v - speed) / c) / (gamma + 1)
    cooling = np.clip(fan, math.pow(p / gas.p, (gamma - 1) / (2 * gamma)), 1)
    thinning = cooling ** (2 / (gamma - 1))
    gain = 2 * c / (gamma - 1) * (1 - cooling)
    return np.array([gas.rho * thinning, gas.v + gain, gas.p * thinning**gamma])


@dataclass(frozen=True)
class Riemann:
    """Two states that meet at x = jump when t = 0."""

    left: Gas
    right: Gas
    gamma: float
    jump: float = 0

    def star_pressure(self) -> float:
        """The pressure between the two waves, which is 0 if there is a vacuum."""

        def parting_speed(p: float) -> float:
            drops = (_velocity_drop(gas, self.gamma, p) for gas in (self.left, self.right))
            return self.right.v - self.left.v + sum(drops)

        if self.left.rho == 0 or self.right.rho == 0 or parting_speed(0) >= 0:
            return 0
        low, high = 0.0, max(self.left.p, self.right.p)
        while parting_speed(high) < 0:
            high *= 2
        # Bisection needs no first guess, so it holds for any ratio of pressures.
        while low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if parting_speed(middle) < 0 else (low, middle)
        return high

    def sample(self, x: ArrayLike, t: float) -> Array:
        """Rows of rho, v and p at the places x, for t > 0."""
        speed = (np.asarray(x, dtype=np.float64) - self.jump) / t
        p = self.star_pressure()
        state = np.zeros((3, *speed.shape))
        # The right wave is a left one seen in a mirror.
        mirrored = self.right._replace(v=-self.right.v)
        if self.right.rho > 0:
            state = _left_wave(mirrored, self.gamma, p, -speed)
            state[1] *= -1
        if self.left.rho > 0:
            contact = self.left.v - _velocity_drop(self.left, self.gamma, p)
            state = np.where(speed < contact, _left_wave(self.left, self.gamma, p, speed), state)
        return state

    def density(self, x: ArrayLike, t: float) -> Array:
        return np.asarray(self.sample(x, t)[0])
