"""What the Ten Moment examples must give."""

from reference.norms import Frame, l1_error
from reference.riemann import Gas, Riemann

# The rho, v1 and p11 of those that are Riemann problems.
EXACT = {
    "sod": Riemann(Gas(1, 0, 2), Gas(0.125, 0, 0.2), gamma=3),
    "near-vacuum": Riemann(Gas(1, -5, 2), Gas(1, 5, 2), gamma=3),
    "two-shocks": Riemann(Gas(1, 1, 1), Gas(1, -1, 1), gamma=3),
    "two-rarefactions": Riemann(Gas(2, -0.5, 1.5), Gas(1, 1, 1), gamma=3),
}

VARIABLES = ["rho", "v1", "v2", "p11", "p12", "p22"]

# The final state by example and x, from the exact solutions published with Tenkai.jl.
PLATEAUS = {
    "sod": {
        -0.045: (0.648644, 0.860644, 0.021516, 0.545819, 0.013645, 0.388717),
        0.05: (0.648644, 0.860644, -0.127862, 0.545819, 0.102528, 0.407634),
        0.22: (0.170704, 0.860644, -0.127862, 0.545819, 0.102528, 0.224103),
        0.365: (0.170704, 0.860644, 0.430322, 0.545819, 0.272910, 0.341299),
    },
    "two-shocks": {
        -0.227: (1.5, 0, 1, 4, 0, 1.5),
        -0.1: (1.5, 0, 0, 4, 2.44949, 3),
    },
    "two-rarefactions": {
        0.005: (0.994659, 0.254006, 0.370868, 0.184512, -0.203903, 0.888439),
        0.08: (0.569300, 0.254006, 0.370868, 0.184512, -0.203903, 0.794633),
    },
}

BLENDING: dict[str, dict[str, object]] = {
    "MUSCL-Hancock": {"type": "blend", "subcells": "muscl_hancock"},
    "first order": {"type": "blend", "subcells": "first_order"},
}
SOD_LIMITERS = {**BLENDING, "TVB": {"type": "tvb", "variables": "conserved", "m": 0}}
SHU_OSHER_LIMITERS = {
    **BLENDING,
    "TVB": {"type": "tvb", "variables": "conserved", "m": 7, "beta": 1.15},
}

# Values of rho, and its errors, from an independent implementation of the method.
SOD_L1 = {"MUSCL-Hancock": 1.82e-3, "first order": 2.60e-3, "TVB": 3.26e-3}
SHU_OSHER_L1 = {"MUSCL-Hancock": 0.011, "first order": 0.013, "TVB": 0.10}
VACUUM_CUT = {0.25: 0.273, 0.41: 0.571, 0.61: 0.727, 0.81: 0.798}
LASER_RANGE = {0: (0.109754, 0.109943), 1: (0.109665, 0.109983)}
GAUSSIAN_RANGE = (0.0923, 0.1011)

# The L2 errors of rho and p11 in the convergence example by degree and cells, from the same.
CONVERGENCE = {
    (1, 32): (1.4323e-3, 1.3414e-3),
    (1, 64): (3.5918e-4, 3.3224e-4),
    (2, 32): (1.1542e-4, 1.2268e-4),
    (2, 64): (1.3488e-5, 1.3992e-5),
    (3, 32): (3.3511e-7, 5.4993e-7),
    (3, 64): (2.0347e-8, 3.3832e-8),
    (4, 32): (2.2824e-8, 3.5953e-8),
    (4, 64): (8.9530e-10, 1.4623e-9),
}


def riemann_error(name: str, frame: Frame) -> float:
    """The L1 error of rho in a frame of an example that is in EXACT."""
    return l1_error(frame, lambda x: EXACT[name].density(x, frame["time"]))
