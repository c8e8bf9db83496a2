"""The source that makes given fields solve a law, found with sympy.

Every law is written for Cartesian tensors in three dimensions. A direction around an axis or a
centre only turns them, so the terms of radial geometry follow and are nowhere written out.
"""

from dataclasses import dataclass, field
from itertools import product
from typing import Any, Callable

import sympy

Expression = Any
Index = tuple[int, ...]
Tensor = Callable[..., Expression]  # a component, by its indices
Fields = dict[str, Expression]

PLACE = sympy.symbols("x y z")
TIME = sympy.Symbol("t")
DIRECTIONS = range(3)


@dataclass
class Space:
    dimensions: int
    angles: tuple[int, ...] = ()  # the directions that go around, with x for the radius

    def slope(self, tensor: Tensor, index: Index, direction: int) -> Expression:
        if direction not in self.angles:
            return sympy.diff(tensor(*index), PLACE[direction])
        turned = 0
        for slot, i in enumerate(index):
            if i in (0, direction):
                other = index[:slot] + (direction - i,) + index[slot + 1 :]
                turned += tensor(*other) * (1 if i == direction else -1)
        return turned / PLACE[0]

    def residual(self, density: Tensor, flux: Tensor, *index: int) -> Expression:
        """Of one component of a balance. The flux's last index is its direction."""
        divergence = sum(self.slope(flux, (*index, k), k) for k in DIRECTIONS)
        return sympy.diff(density(*index), TIME) + divergence


def delta(i: int, j: int) -> int:
    return int(i == j)


def cross(a: Tensor, b: Tensor, i: int) -> Expression:
    return a((i + 1) % 3) * b((i + 2) % 3) - a((i + 2) % 3) * b((i + 1) % 3)


def dot(a: Tensor, b: Tensor) -> Expression:
    return sum(a(k) * b(k) for k in DIRECTIONS)


@dataclass
class Fluid:
    """Primitive fields by their names. One that is not there is 0, but p33 is p22."""

    space: Space
    fields: Fields
    suffix: str = ""
    force: Tensor = field(default=lambda i: 0)  # on a unit of mass

    def get(self, name: str) -> Expression:
        return self.fields.get(name + self.suffix, sympy.Integer(0))

    @property
    def rho(self) -> Expression:
        return self.get("rho")

    def v(self, i: int) -> Expression:
        return self.get(f"v{i + 1}")

    def m(self, i: int) -> Expression:
        return self.rho * self.v(i)

    def p(self, i: int, j: int) -> Expression:
        name = f"p{min(i, j) + 1}{max(i, j) + 1}"
        if name == "p33" and name + self.suffix not in self.fields:
            name = "p22"
        return self.get(name) + delta(i, j) * self.get("p")

    def mass_and_momentum(self, stress: Tensor) -> Fields:
        def flux(i: int, k: int) -> Expression:
            return self.m(i) * self.v(k) + self.p(i, k) - stress(i, k)

        terms = {"rho": self.space.residual(lambda: self.rho, self.m)}
        for i in DIRECTIONS:
            terms[f"m{i + 1}"] = self.space.residual(self.m, flux, i) - self.rho * self.force(i)
        return terms

    def euler(self, gamma: float, mu: Expression = 0, kappa: Expression = 0) -> Fields:
        def gradient(i: int, k: int) -> Expression:
            return self.space.slope(self.v, (i,), k)

        def stress(i: int, k: int) -> Expression:
            expansion = sum(gradient(n, n) for n in DIRECTIONS)
            return mu * (gradient(i, k) + gradient(k, i) - delta(i, k) * 2 * expansion / 3)

        p = self.get("p")
        energy = p / (gamma - 1) + dot(self.m, self.v) / 2

        def flux(k: int) -> Expression:
            heat = kappa * self.space.slope(lambda: p / self.rho, (), k)
            return (energy + p) * self.v(k) - dot(self.v, lambda i: stress(i, k)) - heat

        gain = self.space.residual(lambda: energy, flux) - dot(self.m, self.force)
        return self.mass_and_momentum(stress) | {"E": gain}

    def energy(self, i: int, j: int) -> Expression:
        return (self.p(i, j) + self.m(i) * self.v(j)) / 2

    def ten_moment(self, components: int, nu: Expression = 0, kappa: Expression = 0) -> Fields:
        def flux(i: int, j: int, k: int) -> Expression:
            heat = self.space.slope(lambda a, b: self.p(a, b) / self.rho, (i, j), k)
            work = (self.v(i) * self.p(j, k) + self.v(j) * self.p(i, k)) / 2
            return self.energy(i, j) * self.v(k) + work - kappa / components * heat

        mean = sum(self.p(k, k) for k in range(components)) / components
        terms = self.mass_and_momentum(lambda i, k: 0)
        for i, j in product(DIRECTIONS, repeat=2):
            if i <= j:
                terms[f"E{i + 1}{j + 1}"] = (
                    self.space.residual(self.energy, flux, i, j)
                    - (self.m(i) * self.force(j) + self.m(j) * self.force(i)) / 2
                    + nu * (self.p(i, j) - delta(i, j) * mean) / 2
                )
        return terms


def vector(fields: Fields, letter: str) -> Tensor:
    return lambda i: fields[letter + "xyz"[i]]


def shallow_water(space: Space, fields: Fields, g: float, bed: Expression, n: float) -> Fields:
    h = fields["h"]
    water = Fluid(space, fields | {"rho": h, "p": g * h**2 / 2})
    drag = g * n**2 * sympy.sqrt(dot(water.v, water.v)) / h ** sympy.Rational(4, 3)
    water.force = lambda i: -g * sympy.diff(bed, PLACE[i]) - drag * water.v(i)
    terms = water.mass_and_momentum(lambda i, k: 0)
    return terms | {"h": terms["rho"]}


def mhd(space: Space, fields: Fields, gamma: float) -> Fields:
    """For a field without divergence."""
    gas, b = Fluid(space, fields), vector(fields, "B")
    pressure = dot(b, b) / 2
    energy = fields["p"] / (gamma - 1) + dot(gas.m, gas.v) / 2 + pressure
    terms = gas.mass_and_momentum(lambda i, k: b(i) * b(k) - delta(i, k) * pressure)
    terms["E"] = space.residual(
        lambda: energy,
        lambda k: (energy + fields["p"] + pressure) * gas.v(k) - dot(gas.v, b) * b(k),
    )
    for i in DIRECTIONS:
        terms["B" + "xyz"[i]] = space.residual(b, lambda j, k: b(j) * gas.v(k) - gas.v(j) * b(k), i)
    return terms


def two_fluid(space: Space, fields: Fields, ratios: Fields, gamma: float, k0: float) -> Fields:
    """`ratios` has the charge over the mass for each suffix. Light has the speed 1."""
    e, b = vector(fields, "E"), vector(fields, "B")
    terms = {"psi": sum(space.slope(b, (k,), k) for k in DIRECTIONS)}
    for i in DIRECTIONS:
        terms["E" + "xyz"[i]] = space.residual(
            e, lambda j, k: -cross(lambda n: delta(n, k), b, j), i
        )
        terms["B" + "xyz"[i]] = space.residual(
            b, lambda j, k: cross(lambda n: delta(n, k), e, j), i
        )
    for suffix, ratio in ratios.items():
        own = charged(Fluid(space, fields, suffix), ratio, e, b, gamma, k0)
        terms |= {name + suffix: term for name, term in own.items()}
        for i in DIRECTIONS:
            terms["E" + "xyz"[i]] += ratio * Fluid(space, fields, suffix).m(i)
    return terms


def charged(gas: Fluid, ratio: float, e: Tensor, b: Tensor, gamma: float, k0: float) -> Fields:
    gas.force = lambda i: ratio * (e(i) + cross(gas.v, b, i))
    if gas.get("p") != 0:
        return gas.euler(gamma)

    def turn(i: int, j: int) -> Expression:
        return cross(lambda k: gas.p(k, j), b, i)

    terms = gas.ten_moment(3, k0 * sympy.sqrt(sum(gas.p(k, k) for k in DIRECTIONS) / 3 / gas.rho))
    for i, j in product(DIRECTIONS, repeat=2):
        if i <= j:
            terms[f"E{i + 1}{j + 1}"] -= ratio * (turn(i, j) + turn(j, i)) / 2
    return terms


def burgers(space: Space, u: Expression, nu: Expression) -> Fields:
    def flux(k: int) -> Expression:
        return u**2 / 2 * int(k < space.dimensions) - nu * space.slope(lambda: u, (), k)

    return {"u": space.residual(lambda: u, flux)}
