"""Whatever is combined, a manufactured smooth solution converges at the order of its degree."""

import math
import random

import pytest
import sympy
from sympy import cos, pi, sin

from . import manufactured
from .choice import AXES, CHARGE_OVER_MASS, GAMMA, draw, seeds
from .manufactured import PLACE, TIME, Fluid, Space

pytestmark = [pytest.mark.long, pytest.mark.extra]

# On the coarser mesh, along a half wave, by the dimensions and the degree.
CELLS = {1: [24, 16, 12, 8], 2: [10, 6, 5, 4], 3: [4, 3, 3, 2]}
END = 0.06


class Waves:
    """Fields of random phases, which the choice's walls and axis mirror into themselves."""

    def __init__(self, choice, seed):
        self.choice, self.chance = choice, random.Random(seed)

    def along(self, k, indices, odd_at_walls):
        choice = self.choice
        angle = pi * PLACE[k]
        turning = sum(i in choice.angles for i in indices) if k == 0 else 0
        if choice.boundaries[k] != "wall" and not (k == 0 and choice.on_axis):
            return sin(angle + sympy.Rational(self.chance.randrange(63), 10))
        # What goes around vanishes on the axis, and has no stress on a wall.
        around = PLACE[0] * cos(angle / 2) ** 2 if choice.on_axis else sin(angle) ** 2
        odd = odd_at_walls(k)
        return (sin(angle) ** odd if odd else cos(angle)) * around**turning

    def wave(self, *indices, axes=None, odd_at_walls=None):
        shape = cos(3 * TIME + sympy.Rational(self.chance.randrange(-10, 10), 10)) / 10
        for k in range(self.choice.dimensions) if axes is None else axes:
            shape *= self.along(k, indices, odd_at_walls or indices.count)
        return shape

    def component(self, *indices):
        choice, (k, *others) = self.choice, indices
        is_open = k < choice.dimensions and choice.boundaries[k] != "wall"
        drifts = not others and is_open and not (k == 0 and choice.on_axis)
        return self.wave(*indices) + sympy.Rational(drifts, 2)

    def fields(self):
        choice = self.choice
        fields = {
            name + suffix: value
            for suffix in choice.suffixes
            for name, value in choice.fluid(lambda: 1 + self.wave(), self.component).items()
        }
        for i, axis in enumerate(AXES):
            if choice.equation == "two_fluid":
                fields["B" + axis] = self.wave(i)
                fields["E" + axis] = self.wave(odd_at_walls=lambda k: int(k != i))
            elif choice.equation == "mhd":
                across = [k for k in range(choice.dimensions) if k != i]
                is_walled = choice.boundaries[i : i + 1] == ["wall"]
                fields["B" + axis] = (sympy.Rational(1, 2) + self.wave(axes=across)) * (
                    1 - is_walled
                )
        return fields


def text(expression):
    return sympy.sstr(expression).replace("Abs", "abs")


def physics(choice, waves, fields):
    """What the job gains in `equation`, `source` and `diffusion`, and the terms that it lacks."""
    space, implicit = Space(choice.dimensions, choice.angles), choice.source == "implicit"
    on = int(choice.diffusion)
    if choice.equation == "burgers":
        fluxes = {f"flux_{a}": {"u": f"u/20*grad_{a}(u)"} for a in AXES[: choice.dimensions]}
        return {}, {}, fluxes, manufactured.burgers(space, fields["u"], on * fields["u"] / 20)
    if choice.equation == "shallow_water":
        bed, manning = waves.wave().subs(TIME, 0), 0.3 * implicit
        # Friction is not smooth where the water stands still.
        manning *= "wall" not in choice.boundaries and not choice.on_axis
        terms = manufactured.shallow_water(space, fields, 1, bed, manning)
        return {"bed": text(bed), "manning": manning}, {}, {}, terms
    if choice.equation == "mhd":
        return {}, {}, {}, manufactured.mhd(space, fields, GAMMA)
    if choice.equation == "two_fluid":
        return {}, {}, {}, manufactured.two_fluid(space, fields, CHARGE_OVER_MASS, GAMMA, 2)
    gas = Fluid(space, fields)
    if choice.equation == "typed_euler":
        return {}, {}, {}, gas.euler(GAMMA)
    potential = waves.wave()
    source = {"potential": text(potential)}
    gas.force = lambda i: -sympy.diff(potential, PLACE[i]) / (choice.moments // 5)
    diffusion = {"conductivity": "rho/20"}
    if choice.equation == "euler":
        diffusion["viscosity"] = "p/(50*rho)"
        return (
            {},
            source,
            diffusion,
            gas.euler(GAMMA, on * fields["p"] / gas.rho / 50, on * gas.rho / 20),
        )
    source |= {"collisions": "3*rho"} if implicit else {}
    components = 3 if choice.geometry == "spherical" else choice.components
    return (
        {},
        source,
        diffusion,
        gas.ten_moment(components, 3 * implicit * gas.rho, on * gas.rho / 20),
    )


def manufacture(choice, seed):
    """A job whose `exact` is right, but for its cells and its time."""
    waves = Waves(choice, seed)
    fields = waves.fields()
    settings, source, diffusion, terms = physics(choice, waves, fields)
    state = {name: text(value) for name, value in fields.items()}
    lengths = [2 if kind == "periodic" else 1 for kind in choice.boundaries]
    job = choice.job(lengths, lengths, state, {})
    job["equation"] |= settings
    job["exact"] = job["initial"]
    job["source"] = source | {"implicit": choice.source == "implicit"}
    job["source"]["terms"] = {name: text(terms[name]) for name in choice.conserved}
    # A pull towards the solution makes the source depend on the state.
    first = choice.conserved[0]
    job["source"]["terms"][first] += f" - 2*({first}^2 - ({state[first]})^2)"
    if choice.limiter == "tvb":
        job["scheme"]["limiter"]["m"] = 100
    return job | ({"diffusion": diffusion} if choice.diffusion else {})


def order_in_time(choice):
    if choice.diffusion:
        # Splitting loses order at a boundary with given values. In 3-D that is too small to see.
        return 1.25 if "state" in choice.boundaries and choice.dimensions < 3 else 2
    return 3 if choice.source == "implicit" else choice.degree + 1


def error(run_job, job, choice, refinement):
    cells, order = CELLS[choice.dimensions][choice.degree - 1], choice.degree + 1
    step = 0.45 / (order * (order + 1) * (choice.dimensions + len(choice.angles)) * cells)
    # Where time has the lower order, the step shrinks faster than the cells.
    step /= refinement ** max(order / order_in_time(choice), 1)
    # A fixed step spares the short ones with which an implicit source starts.
    rule = "step" if choice.source == "implicit" and choice.dimensions > 1 else "max_step"
    changes = {"/domain/cells": [length * cells * refinement for length in job["domain"]["cells"]]}
    changes["/time"] = {"end": END / choice.dimensions**1.5, rule: step}
    summary = run_job(job, changes).summary
    assert summary["warnings"] == []
    return math.hypot(*(norms["l2"] for norms in summary["errors"].values()))


@pytest.mark.parametrize("seed", seeds(18))
def test_a_smooth_solution_has_the_full_order(run_job, seed):
    choice = draw(seed, ["none", "sharp", "sharp", "blend", "tvb"], ["periodic", "wall", "state"])
    print(choice)
    job = manufacture(choice, seed)
    errors = [error(run_job, job, choice, refinement) for refinement in (1, 2)]
    least_fall = 2 ** (choice.degree + 0.5)
    if errors[0] / errors[1] <= least_fall and choice.dimensions < 3:
        # The coarsest mesh may be too coarse to show the order.
        errors.append(error(run_job, job, choice, 4))
    assert errors[-2] / errors[-1] > least_fall, errors
