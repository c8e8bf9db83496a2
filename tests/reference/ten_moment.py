"""The exact rho, v1 and p11 of the Ten Moment examples that are Riemann problems."""

from reference.norms import Frame, l1_error
from reference.riemann import Gas, Riemann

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


def riemann_error(name: str, frame: Frame, degree: int) -> float:
    """The L1 error of rho in a frame of one of those examples."""
    return l1_error(frame, degree, lambda x: EXACT[name].density(x, frame["time"]))
