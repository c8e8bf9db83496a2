"""Sedov's point explosion in a cold gas of density 1, by integrating its similarity equations."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.riemann import Array

STEPS = 1000

# Nearer to the centre than this part of the radius, the gas is all but gone and the pressure even.
CORE = 0.05


class Sedov:
    """About an axis (k = 1) or a point (k = 2). `energy` takes the shock to radius 1 at time 1."""

    def __init__(self, k: int, gamma: float = 1.4) -> None:
        self.k, self.gamma = k, gamma
        self.radii, step = np.linspace(1, CORE, STEPS + 1, retstep=True)
        # The velocity, and the logarithms of density and pressure, in units of the shock's speed.
        behind = 2 / (gamma + 1)
        states: list[Any] = [
            np.array([behind, math.log((gamma + 1) / (gamma - 1)), math.log(behind)])
        ]
        for radius in self.radii[:-1]:
            slopes = [self._slope(radius, states[-1])]
            for part in step / 2, step / 2, step:
                slopes.append(self._slope(radius + part, states[-1] + part * slopes[-1]))
            states.append(states[-1] + step * np.average(slopes, axis=0, weights=[1, 2, 2, 1]))
        velocity, *logarithms = np.transpose(states)
        self.densities, pressure = np.exp(logarithms)
        shells = (self.densities * velocity**2 / 2 + pressure / (gamma - 1)) * self.radii**k
        core = pressure[-1] / (gamma - 1) * CORE ** (k + 1) / (k + 1)
        integral = core - step * (shells[1:] + shells[:-1]).sum() / 2
        self.energy = float(2 * k * math.pi * (2 / (k + 3)) ** 2 * integral)

    def _slope(self, radius: float, state: Array) -> Array:
        velocity, temperature = state[0], math.exp(state[2] - state[1])
        braking, relative = -(self.k + 1) / 2, velocity - radius
        spreading = self.k * velocity / radius
        shear = (
            temperature * (2 * braking + self.gamma * spreading) - braking * velocity * relative
        ) / (relative**2 - self.gamma * temperature)
        thinning = -(shear + spreading) / relative
        return np.array([shear, thinning, self.gamma * thinning - 2 * braking / relative])

    def density(self, radius: ArrayLike) -> Array:
        """At time 1."""
        radii = np.asarray(radius, dtype=float)
        return np.asarray(np.interp(radii, self.radii[::-1], self.densities[::-1], 0, 1))
