"""The incompressible Taylor-Green vortex, by a dealiased Fourier method."""

from typing import Any

import numpy as np


def taylor_green_energy(viscosity: float, end: float, steps: int, points: int) -> float:
    """The mean kinetic energy at the end."""
    shape = (points,) * 3
    axes = (1, 2, 3)
    x, y, z = np.indices(shape) * (2 * np.pi / points)
    full, half = np.fft.fftfreq(points, 1 / points), np.fft.rfftfreq(points, 1 / points)
    k = np.array(np.meshgrid(full, full, half, indexing="ij"))
    square = (k**2).sum(axis=0)
    kept = (np.abs(k) < points / 3).all(axis=0)

    def change(modes: Any) -> Any:
        velocity = np.fft.irfftn(modes, shape, axes)
        vorticity = np.fft.irfftn(1j * np.cross(k, modes, axis=0), shape, axes)
        force = kept * np.fft.rfftn(np.cross(velocity, vorticity, axis=0), axes=axes)
        pressure = k * (k * force).sum(axis=0) / np.maximum(square, 1)
        return force - pressure - viscosity * square * modes

    start = np.cos(z) * np.array([np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y), 0 * z])
    modes = np.fft.rfftn(start, axes=axes)
    for _ in range(steps):
        slopes = [change(modes)]
        for part in (0.5, 0.5, 1):
            slopes.append(change(modes + part * end / steps * slopes[-1]))
        modes = modes + end / steps * np.tensordot([1 / 6, 1 / 3, 1 / 3, 1 / 6], slopes, 1)
    return float((np.fft.irfftn(modes, shape, axes) ** 2).sum(axis=0).mean() / 2)
