"""The jobs that record.py stores. Between them, they use every key."""

TINY = {
    "equation": "ten_moment",
    "domain": {"x": [0, "2*pi"], "cells": 4},
    "initial": {"rho": "2 + sin(x)", "v1": 1, "p11": 1, "p22": 1},
    "exact": {"rho": "2 + sin(x - t)"},
    "boundary": "periodic",
    "scheme": {"degree": 2, "limiter": "none"},
    "time": {"end": 0.2},
    "output": {"frames": 1, "probes": {"middle": ["pi"]}},
}

ENDLESS = {
    **TINY,
    "name": "endless",
    "priority": 9,
    "time": {"end": 1e9},
    "output": {"checkpoint_seconds": 0.01},
}

DOOMED = {**TINY, "source": {"terms": {"E11": "sqrt(0.1 - t)"}}}

STUDY = {
    "name": "Orders",
    "description": "Two degrees on two meshes.",
    "job": TINY,
    "vary": {"/scheme/degree": [1, 2], "/domain/cells": [4, 8]},
}

# These are stopped part way. Their own names are ones that a later release may well want.
STOPPED = {
    "euler-1d": {
        "$schema": "job.schema.json",
        "description": "A shock tube under gravity, with the default limiter.",
        "tags": ["tube", "größe"],
        "equation": {"type": "euler", "gamma": "5/3"},
        "domain": {"x": [0, 1], "cells": 24},
        "parameters": {"z": 0.4, "dz": "2*dx", "v3": 0.1, "or": 0.125},
        "tables": {"heaviside": {"x": [0, 0.5, 1], "values": [1, 0.9, 0.7]}},
        "initial": {"rho": "x < z + dz ? heaviside(x) : or", "v1": "v3", "p": "x < 0.5 ? 1 : 0.1"},
        "boundary": {"left": "wall", "right": "outflow"},
        "source": {"potential": "0.5*x"},
        "time": {"end": 0.15},
        "output": {"times": [0.02, 0.12], "formats": ["csv", "vtk"], "probes": {"p": [0.6]}},
    },
    "euler-2d-tvb": {
        "equation": "euler",
        "domain": {"x": [0, 1], "y": [0, 1], "cells": [7, 5]},
        "initial": {"rho": "x + 0.7*y < 0.6 ? 1 : 0.3", "p": "x + 0.7*y < 0.6 ? 1 : 0.2"},
        "boundary": "wall",
        "scheme": {"degree": 2, "limiter": {"type": "tvb", "m": 1, "beta": 1.5}},
        "time": {"end": 0.2, "max_step": 0.008},
        "output": {"frames": 2},
    },
    "ten-moment-1d": {
        **TINY,
        "domain": {"x": [0, "2*pi"], "cells": 10},
        "scheme": {"degree": 4, "limiter": "none", "limit_flux": False, "limit_source": False},
        "time": {"end": 0.3, "step": "0.02*dx"},
    },
    "ten-moment-2d": {
        "equation": "ten_moment",
        "domain": {"x": [-3, 3], "y": [-2, 2], "cells": [6, 5]},
        "parameters": {"W": "exp(-x^2 - y^2)", "p33": 0.2, "grad_x": 1},
        "initial": {"rho": "x < 1 ? 1 : 0.2", "p11": 1, "p12": "p33", "p22": 2},
        "boundary": {"left": "outflow", "right": "outflow", "bottom": "wall", "top": "outflow"},
        "source": {"potential": "W", "axes": ["x"], "terms": {"E11": "grad_x*rho*W"}},
        "scheme": {
            "degree": 2,
            "cfl_safety": 0.8,
            "limiter": {"subcells": "first_order", "type": "blend", "alpha_max": 0.9},
        },
        "time": {"end": 0.4},
        "output": {"frames": 2},
        "resources": {"threads": 1, "ranks": 1},
    },
    "typed-1d": {
        "equation": {
            "type": "custom",
            "variables": ["h", "hu"],
            "flux_x": ["hu", "hu^2/h + g*h^2/2"],
            "speed_x": "abs(hu/h) + sqrt(g*h)",
            "constraints": ["h"],
            "sensor": "h",
            "odd_x": ["hu"],
            "outputs": {"z": "h + 1", "surface": "hu/h"},
        },
        "domain": {"x": [-2, 3], "cells": 20},
        "parameters": {"g": 9.81, "manning": 0.05},
        "initial": {"h": "x < 0 ? 1 : 0.1", "hu": 0},
        "boundary": "wall",
        "source": {"terms": {"hu": "-manning*hu/h"}},
        "time": {"end": 0.3},
        "output": {"frames": 2},
    },
    "typed-2d": {
        "equation": {
            "type": "custom",
            "variables": ["z"],
            "flux_x": ["z^2/2"],
            "flux_y": ["(1 + x/4)*z"],
            "speed_x": "abs(z)",
            "speed_y": "1 + x/4",
            "constraints": ["z", "2 - z"],
            "odd_y": [],
        },
        "domain": {"x": [0, 1], "y": [0, 1], "cells": [6, 5]},
        "initial": {"z": "hypot(x - 0.4, y - 0.4) < 0.3 ? 1.2 : 0.3"},
        "boundary": {
            "left": "periodic",
            "right": "periodic",
            "bottom": [{"type": "state", "where": "x < 0.5", "state": {"z": "0.3 + t"}}, "outflow"],
            "top": "outflow",
        },
        "scheme": {"degree": 2},
        "time": {"end": 0.3},
        "output": {"frames": 2},
    },
}
