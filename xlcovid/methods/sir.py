"""The SIR and SIRD models, in fractions of the population (Kermack and McKendrick, 1927).

    S' = −βSI      I' = βSI − (γ + μ)I      R' = γI      F' = μI

>>> round(peak(1.3), 6), round(final_size(1.3), 6)
(0.028951, 0.42297)
"""

import math
from collections.abc import Callable

import numpy as np

from xlcovid.methods.arrays import Floats, floats


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-15))


def peak(rho0: float, exact: bool = True) -> float:
    return 1 - (1 + math.log(rho0)) / rho0 if exact else (1 - 1 / rho0) ** 2 / 2


def final_size(rho0: float, exact: bool = True) -> float:
    if not exact:
        return 2 * (rho0 - 1) / rho0**2
    # Dividing r = 1 − exp(−ρ0·r) by r removes its root at 0.
    return _root(lambda size: 1 + math.expm1(-rho0 * size) / size, 1e-300, 1)


def rho0_from_peak(infected: float, exact: bool = True) -> float:
    if not exact:
        return 1 / (1 - math.sqrt(2 * infected))
    return math.exp(_root(lambda log_rho0: peak(math.exp(log_rho0)) - infected, 0, 50))


def simulate(beta: float, gamma: float, mu: float, infected: float, days: Floats) -> Floats:
    """S, I, R and F, a row each, on these days after the start."""
    from scipy.integrate import odeint

    # In logarithms S and I stay positive and keep their precision when small.
    def slopes(state: Floats, _day: float) -> list[float]:
        susceptible, active = math.exp(min(state[0], 0)), math.exp(min(state[1], 0))
        return [-beta * active, beta * susceptible - gamma - mu, active]

    times, position = np.unique(np.append(days, 0), return_inverse=True)
    start = [math.log1p(-infected), math.log(infected), 0]
    path = odeint(slopes, start, times, rtol=1e-11, atol=1e-13, mxstep=1_000_000)[position[:-1]].T
    return floats([np.exp(path[0]), np.exp(path[1]), gamma * path[2], mu * path[2]])
