"""A random combination of the solver's features, among those that the manual says combine.

LWFR_COMBINATIONS=100:300 runs those seeds in place of the usual few.
"""

import os
import random
from dataclasses import dataclass

from reference.typed import typed

AXES = "xyz"
SIDES = [("left", "right"), ("bottom", "top"), ("back", "front")]
EQUATIONS = ["euler"] * 4 + ["ten_moment"] * 4 + ["typed_euler", "burgers", "burgers"]
EQUATIONS += ["shallow_water", "shallow_water", "mhd", "two_fluid"]
GAMMA = 1.4
CHARGE_OVER_MASS = {"_e": -4, "_i": 1}


def seeds(count):
    first, end = os.environ.get("LWFR_COMBINATIONS", f"0:{count}").split(":")
    return range(int(first), int(end))


@dataclass
class Choice:
    equation: str
    dimensions: int
    geometry: str
    components: int
    moments: int  # of a fluid
    inner_radius: int
    stretched: list
    boundaries: list  # for each axis
    degree: int
    limiter: str
    source: str
    diffusion: bool

    @property
    def angles(self):
        if self.geometry == "spherical":
            return (1, 2)
        swirls_second = self.components == 2 and self.equation in ("ten_moment", "shallow_water")
        return () if self.geometry == "cartesian" else (1,) if swirls_second else (2,)

    @property
    def on_axis(self):
        return self.geometry != "cartesian" and self.inner_radius == 0

    @property
    def suffixes(self):
        return list(CHARGE_OVER_MASS) if self.equation == "two_fluid" else [""]

    @property
    def conserved(self):
        if self.equation == "burgers":
            return ["u"]
        momenta = [f"m{i + 1}" for i in range(self.components)]
        if self.equation == "shallow_water":
            return ["h", *momenta]
        pairs = [f"E{i + 1}{j + 1}" for j in range(self.components) for i in range(j + 1)]
        fluid = ["rho", *momenta, *(pairs if self.moments == 10 else ["E"])]
        fields = {"mhd": "Bx By Bz", "two_fluid": "Ex Ey Ez Bx By Bz psi"}.get(self.equation, "")
        return [name + suffix for suffix in self.suffixes for name in fluid] + fields.split()

    def fluid(self, scalar, component):
        """Primitive variables from scalar() and component(*indices), as the symmetry allows."""
        if self.equation == "burgers":
            return {"u": scalar()}
        directions = range(1 if self.geometry == "spherical" else self.components)
        fields = {f"v{i + 1}": component(i) for i in directions}
        if self.equation == "shallow_water":
            return fields | {"h": scalar()}
        p = scalar()
        if self.moments == 5:
            return fields | {"rho": scalar(), "p": p}
        for j in directions:
            for i in range(j + 1):
                fields[f"p{i + 1}{j + 1}"] = p * (int(i == j) + component(i, j))
        across = range(len(directions), self.components)
        return fields | {f"p{i + 1}{i + 1}": p for i in across} | {"rho": scalar()}

    def equation_keys(self):
        if self.equation == "burgers":
            keys = {"type": "custom", "variables": ["u"], "constraints": ["u"]}
            for axis in AXES[: self.dimensions]:
                keys |= {f"flux_{axis}": ["u^2/2"], f"speed_{axis}": "u"}
            return keys | ({"hoop": [0]} if self.angles else {})
        if self.equation == "two_fluid":
            keys = {"moments": self.moments, "mass": [0.25, 1]}
            keys |= {"k0": 2} if self.moments == 10 else {"gamma": GAMMA}
        elif self.equation in ("euler", "ten_moment"):
            keys = {"components": self.components}
        else:
            keys = {"mhd": {"gamma": GAMMA}, "shallow_water": {"g": 1}}.get(self.equation, {})
        return {"type": self.equation, **keys}

    def job(self, lengths, cells, state, parameters):
        """All but the source, the diffusion and the time. `state` also stands beyond the sides."""
        domain = {"geometry": self.geometry, "cells": cells}
        job = {"equation": self.equation_keys(), "initial": state, "parameters": parameters}
        job |= {"domain": domain, "boundary": {}}
        job["scheme"] = {"degree": self.degree, "limiter": {"type": self.limiter}}
        job["output"] = {"frames": 1, "formats": ["netcdf"]}
        if self.equation == "typed_euler":
            domain |= {axis: [0, 1] for axis in AXES[: self.dimensions]}
            job = typed(job | {"equation": "euler"})
        for k, kind in enumerate(self.boundaries):
            lower = self.inner_radius if k == 0 else 0
            domain[AXES[k]] = [lower, lower + lengths[k]]
            side = {"type": kind, **({"state": job["initial"]} if kind == "state" else {})}
            job["boundary"] |= {name: dict(side) for name in SIDES[k]}
            if self.stretched[k]:
                domain.setdefault("spacing", {})[AXES[k]] = f"4 + sin(pi*{AXES[k]} + 1)"
        if self.on_axis:
            job["boundary"]["left"] = {"type": "axis"}
        return job


def draw(seed, limiters, boundaries):
    chance = random.Random(seed)
    equation = chance.choice(EQUATIONS)
    is_gas = equation in ("euler", "ten_moment")
    dimensions = chance.choice(
        [1, 2] if equation in ("shallow_water", "typed_euler") else [1, 2, 3]
    )
    geometries = ["cartesian"]
    if is_gas or equation == "burgers":
        geometries += [["cylindrical", "spherical"], ["cylindrical"], []][dimensions - 1]
    elif equation == "shallow_water" and dimensions == 1:
        geometries += ["cylindrical"]
    geometry = chance.choice(geometries)
    radial = geometry != "cartesian"
    needs_three = dimensions == 3 or (equation == "ten_moment" and dimensions == 2 and radial)
    if is_gas and not needs_three:
        components = chance.choice([2, 3])
    else:
        components = 2 if equation in ("shallow_water", "typed_euler") else 3
    kinds = [kind for kind in boundaries if kind != "wall" or equation != "burgers"]
    open_kinds = [kind for kind in kinds if kind != "periodic"]
    has_tensor = equation == "ten_moment" or (equation == "two_fluid" and chance.random() < 0.5)
    return Choice(
        equation=equation,
        dimensions=dimensions,
        geometry=geometry,
        components=components,
        moments=10 if has_tensor else 5,
        inner_radius=int(radial and (equation == "burgers" or chance.random() < 0.3)),
        stretched=[chance.random() < 0.3 for _ in range(dimensions)],
        boundaries=[
            chance.choice(open_kinds if radial and k == 0 else kinds) for k in range(dimensions)
        ],
        degree=chance.choice([1, 2, 3, 4]),
        limiter=chance.choice([name for name in limiters if is_gas or name != "tvb"]),
        source="implicit" if equation == "two_fluid" else chance.choice(["explicit", "implicit"]),
        diffusion=(is_gas or equation == "burgers") and chance.random() < 0.5,
    )
