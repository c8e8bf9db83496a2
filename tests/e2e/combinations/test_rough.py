"""Whatever is combined, rough data stay admissible, conserve, and give the same bits however the
run is cut."""

import json
import math
import random

import pytest
from conftest import Run
from resume.test_threads import outcome

from .choice import AXES, draw, seeds

pytestmark = [pytest.mark.long, pytest.mark.extra]

# Along an axis, by the dimensions. Fewer would not be shared between threads.
POINTS = {1: 4200, 2: 70, 3: 18}
STEPS = 20


def draw_state(choice, chance):
    def component(*indices):
        return chance.uniform(-0.3, 0.3) * (10 if len(indices) == 1 else 1)

    state = {
        name + suffix: value
        for suffix in choice.suffixes
        for name, value in choice.fluid(lambda: 10 ** chance.uniform(-3, 2), component).items()
    }
    if choice.equation in ("mhd", "two_fluid"):
        # Only a field along which nothing varies may jump.
        state |= {"B" + axis: chance.uniform(-2, 2) for axis in AXES[choice.dimensions :]}
    return state


def fastest_wave(choice, state):
    def largest(letter, suffix=""):
        values = [abs(v) for k, v in state.items() if k[0] == letter and k.endswith(suffix)]
        return max(values, default=0)

    squares = [
        (3 * largest("p", suffix) + 3 * largest("B") ** 2) / state.get("rho" + suffix, 1)
        for suffix in choice.suffixes
    ]
    return largest("u") + largest("v") + math.sqrt(max(squares) + largest("h"))


def add_source(job, choice, chance, rate):
    """Returns whether it conserves the energy."""
    job["parameters"]["rate"] = rate * 10 ** chance.uniform(-2, 6)
    job["source"] = source = {"implicit": choice.source == "implicit"}
    if choice.equation == "shallow_water":
        job["equation"] |= {"bed": "sin(7*x)/10", "manning": 0.05 * source["implicit"]}
    elif choice.equation == "burgers":
        source["implicit"] = False
    elif source["implicit"] and choice.equation == "ten_moment":
        source["collisions"] = "rate"
    elif source["implicit"] and choice.equation != "two_fluid":
        source["terms"] = {"m1": "-rate*m1"}
    elif choice.equation in ("euler", "ten_moment") and chance.random() < 0.5:
        source["potential"] = "cos(2*pi*x)" if "periodic" in choice.boundaries[0] else "cos(pi*x)"
        return False
    # The fields of the last two exchange energy only to the order of the scheme.
    return choice.equation not in ("mhd", "two_fluid")


def add_diffusion(job, choice, chance, states, step):
    """Up to about thirty times what an explicit step bears; fewer where a source shortens it."""
    cells = job["domain"]["cells"]
    explicit = 1 / (12 * (choice.degree + 1) ** 3 * choice.dimensions * cells**2 * step)
    has_source = len(job["source"]) > 1
    job["parameters"]["D"] = explicit * 10 ** chance.uniform(-1, 0.5 if has_source else 1.5)
    if choice.equation == "burgers":
        job["parameters"]["D"] /= max(state["u"] for state in states) ** 2
        axes = AXES[: choice.dimensions]
        job["diffusion"] = {f"flux_{a}": {"u": f"D*u^2*grad_{a}(u)"} for a in axes}
        return
    p = "p" if choice.equation == "euler" else "p11"
    job["parameters"]["D"] *= min(state["rho"] for state in states)
    job["parameters"]["hot"] = max(state[p] / state["rho"] for state in states)
    job["diffusion"] = {"conductivity": f"D*({p}/(rho*hot))^{chance.choice([0, 0.7, 2.5])}"}
    if choice.equation == "euler":
        job["diffusion"]["viscosity"] = "D/3"
        for side in job["boundary"].values():
            if side["type"] == "wall" and chance.random() < 0.5:
                side["no_slip"] = True


def rough_job(choice, seed):
    """Three random states around two slanting planes. Also gives the totals that it conserves."""
    chance = random.Random(seed)
    states = [draw_state(choice, chance) for _ in range(3)]
    place = [f"({AXES[k]} - {choice.inner_radius * (k == 0)})" for k in range(choice.dimensions)]
    first, second = (
        " + ".join(f"{chance.uniform(-1, 1)}*({x} - {chance.uniform(0.3, 0.7)})" for x in place)
        for _ in range(2)
    )
    initial = {
        name: "({} > 0 ? {} : {} > 0 ? {} : {})".format(
            first, states[0][name], second, states[1][name], states[2][name]
        )
        for name in states[0]
    }
    cells = POINTS[choice.dimensions] // (choice.degree + 1) + 1
    job = choice.job([1] * choice.dimensions, cells, initial, {})
    speed = max(fastest_wave(choice, state) for state in states)
    step = 0.3 / (choice.degree * choice.dimensions * cells * speed)
    job["time"] = {"end": STEPS * step}
    if choice.equation != "burgers" and chance.random() < 0.3:
        job["domain"]["solid"] = " + ".join(f"({x} - 0.45)^2" for x in place) + " < 0.04"
    keeps_energy = add_source(job, choice, chance, 1 / step)
    if choice.diffusion:
        add_diffusion(job, choice, chance, states, step)
    if choice.limiter != "tvb" and choice.equation in ("euler", "ten_moment"):
        if chance.random() < 0.2 and "potential" not in job["source"]:
            job["steady"] = choice.fluid(lambda: 1, lambda *indices: 0)

    totals = [[name] for name in choice.conserved if name in ("u", "h") or name.startswith("rho")]
    if keeps_energy and "rho" in choice.conserved:
        totals.append([name for name in choice.conserved if name in ("E", "E11", "E22", "E33")])
    if choice.geometry == "spherical" and "E33" not in totals[-1] and "E22" in totals[-1]:
        totals[-1].append("E22")  # which stands for E33 too
    return job, totals if set(choice.boundaries) <= {"periodic", "wall"} else []


@pytest.mark.parametrize("seed", seeds(14))
def test_rough_data_stay_admissible_conserve_and_keep_their_bits(launch, lwfr, run_job, seed):
    boundaries = ["periodic", "wall"] * 3 + ["state", "outflow"]
    choice = draw(-1 - seed * 7919, ["sharp", "sharp", "sharp", "blend", "tvb"], boundaries)
    print(choice)
    job, conserved = rough_job(choice, seed)
    print(json.dumps(job))
    run = run_job(job)
    summary, alone = run.summary, outcome(run)
    least = min(summary["minima"].values())
    assert least > 0 or (least == 0 and choice.equation == "shallow_water")  # which may run dry
    for names in conserved:
        before, after = (
            sum(summary["totals"][at][n] for n in names) for at in ("initial", "final")
        )
        assert after == pytest.approx(before, rel=1e-12, abs=0), names

    assert outcome(Run(launch(job, 3).finish().folder, None)) == alone
    folder = run_job(job, {"/resources/wall_seconds": 1e-9}, status=1).folder
    threaded = json.dumps(job | {"resources": {"threads": 2}})
    assert lwfr("run", "-", "--out", folder, "--resume", input=threaded).returncode == 0
    assert outcome(Run(folder, None)) == alone
