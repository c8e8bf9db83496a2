"""The exact solutions of the Euler examples that are Riemann problems."""

from reference.riemann import Gas, Riemann

EXACT = {
    "sod": Riemann(Gas(1, 0, 1), Gas(0.125, 0, 0.1), gamma=1.4, jump=0.5),
    "leblanc": Riemann(Gas(2, 0, 1e9), Gas(1e-3, 0, 1), gamma=1.4),
}
