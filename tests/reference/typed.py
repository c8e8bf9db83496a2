"""The built-in equations typed as formulas, to compare with them in results and in speed."""

from typing import Any

Job = dict[str, Any]

# For each equation: the keys of a custom one, the parameters that they use, and each conserved
# variable from the primitive ones.
EULER = (
    {
        "flux_x": ["m1", "m1*V1 + P", "m2*V1", "(E + P)*V1"],
        "flux_y": ["m2", "m2*V1", "m2*V2 + P", "(E + P)*V2"],
        "speed_x": "abs(V1) + sqrt(1.4*P/rho)",
        "speed_y": "abs(V2) + sqrt(1.4*P/rho)",
        "constraints": ["rho", "P"],
        "sensor": "rho*P",
        "odd_x": ["m1"],
        "odd_y": ["m2"],
        "outputs": {"v1": "V1", "v2": "V2", "p": "P"},
    },
    {"V1": "m1/rho", "V2": "m2/rho", "P": "0.4*(E - (m1*V1 + m2*V2)/2)"},
    {
        "rho": "{rho}",
        "m1": "{rho}*{v1}",
        "m2": "{rho}*{v2}",
        "E": "{p}/0.4 + {rho}*({v1}^2 + {v2}^2)/2",
    },
)
TEN_MOMENT = (
    {
        "flux_x": ["m1", "2*E11", "2*E12", "(E11 + P11)*V1", "E11*V2 + P12*V1", "E22*V1 + P12*V2"],
        "flux_y": ["m2", "2*E12", "2*E22", "E11*V2 + P12*V1", "E22*V1 + P12*V2", "(E22 + P22)*V2"],
        "speed_x": "abs(V1) + sqrt(3*P11/rho)",
        "speed_y": "abs(V2) + sqrt(3*P22/rho)",
        "constraints": ["rho", "P11 + P22", "P11*P22 - P12^2"],
        "sensor": "rho*(P11 + P22)",
        "odd_x": ["m1", "E12"],
        "odd_y": ["m2", "E12"],
        "outputs": {"v1": "V1", "v2": "V2", "p11": "P11", "p12": "P12", "p22": "P22"},
    },
    {
        "V1": "m1/rho",
        "V2": "m2/rho",
        "P11": "2*E11 - m1*V1",
        "P12": "2*E12 - m1*V2",
        "P22": "2*E22 - m2*V2",
    },
    {
        "rho": "{rho}",
        "m1": "{rho}*{v1}",
        "m2": "{rho}*{v2}",
        "E11": "({p11} + {rho}*{v1}^2)/2",
        "E12": "({p12} + {rho}*{v1}*{v2})/2",
        "E22": "({p22} + {rho}*{v2}^2)/2",
    },
)


def typed(job: Job) -> Job:
    """The same job with its equation typed in, and no `exact`. Euler's gamma must be 1.4."""
    keys, parameters, conserved = TEN_MOMENT if job["equation"] == "ten_moment" else EULER
    given = {"v1": 0, "v2": 0, "p12": 0, **job["initial"]}
    primitive = {name: f"({formula})" for name, formula in given.items()}
    equation = {
        key: value for key, value in keys.items() if "y" in job["domain"] or not key.endswith("_y")
    }
    return {
        **job,
        "equation": {"type": "custom", "variables": list(conserved), **equation},
        "parameters": {**job.get("parameters", {}), **parameters},
        "initial": {name: formula.format(**primitive) for name, formula in conserved.items()},
        "exact": None,
    }
