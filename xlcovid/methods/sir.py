"""The SIR and SIRD models, in fractions of the population (Kermack and McKendrick, 1927).

    S' = −βSI      I' = βSI − (γ + μ)I      R' = γI      F' = μI

>>> round(peak(1.3), 6), round(final_size(1.3), 6)
(0.028951, 0.42297)
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval

from xlcovid.methods.arrays import Floats, floats

_TERMS, _TOLERANCE = 18, 1e-15


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """Of a rising function, by halving: importing scipy.optimize would miss the speed target of `build`."""
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return middle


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


def second_order(rho0: float, gamma: float, days: Floats) -> Floats:
    """S, I and R, a row each, on these days after the peak. With λ = γ(ρ0 − 1)/2, I is a sech² of λt."""
    phase = np.tanh(gamma * (rho0 - 1) / 2 * days)
    infected = peak(rho0, exact=False) * (1 - phase**2)
    removed = final_size(rho0, exact=False) * (1 + phase) / 2
    return floats([1 - infected - removed, infected, removed])


def _taylor(beta: float, removal: float, state: Floats) -> Floats:
    """The power series in time of ln S, ln I and ∫I, a column each, from their values now."""
    log_s, log_i, area = ([value] for value in state.tolist())
    s, i = [math.exp(log_s[0])], [math.exp(min(log_i[0], 0))]
    for power in range(1, _TERMS + 1):
        log_s.append(-beta * i[-1] / power)
        log_i.append((beta * s[-1] - removal * (power == 1)) / power)
        area.append(i[-1] / power)
        for logarithm, series in ((log_s, s), (log_i, i)):  # (eˣ)' = x'·eˣ
            series.append(sum(j * logarithm[j] * series[power - j] for j in range(1, power + 1)) / power)
    return floats([log_s, log_i, area]).T


def simulate(beta: float, gamma: float, mu: float, infected: float, days: Floats) -> Floats:
    """S, I, R and F, a row each, on these days after the start.

    It steps by Taylor series, since importing scipy.integrate would miss the speed target of `build`.
    In logarithms S and I stay positive, and keep their precision when small.
    """
    now, state, path = 0.0, floats([math.log1p(-infected), math.log(infected), 0]), np.empty((3, len(days)))
    while now <= days.max():
        series = _taylor(beta, gamma + mu, state)
        tail = np.maximum(np.abs(series[-2:]).max(axis=1), 1e-200)
        step = float(np.min((_TOLERANCE / tail) ** (1 / floats([_TERMS - 1, _TERMS]))))
        step = min(step, 2 / series[1, 1]) if series[1, 1] > 0 else step  # a tiny I hides its own growth
        within = (days >= now) & (days < now + step)
        path[:, within] = polyval(days[within] - now, series)
        now, state = now + step, floats(polyval(step, series))
    return floats([np.exp(path[0]), np.exp(path[1]), gamma * path[2], mu * path[2]])
