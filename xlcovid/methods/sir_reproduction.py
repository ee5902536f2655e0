"""R from the SIR model (X. Mora, 2020), on centred moving means of the cumulative counts.

    βS = ΔC / I      γ = ΔX / I      R = ΔC / ΔX      with X recovered plus dead, and I = C − X

>>> days = np.arange(8.0)
>>> float(reproduction(30 * days, 9 * days, days)[4])
3.0
"""

import numpy as np

from xlcovid.methods.arrays import Floats, ratio, rolling_sum, shift

SMOOTH = 7


def change(total: Floats, smooth: int = SMOOTH) -> Floats:
    """Δ of the centred mean; NaN where the total falls."""
    step = (shift(total, -(smooth // 2)) - shift(total, smooth // 2 + 1)) / smooth
    return np.where(step >= 0, step, np.nan)


def reproduction(cases: Floats, recovered: Floats, deaths: Floats, smooth: int = SMOOTH) -> Floats:
    return ratio(change(cases, smooth), _removals(recovered, deaths, smooth))


def rates(cases: Floats, recovered: Floats, deaths: Floats, smooth: int = SMOOTH) -> tuple[Floats, Floats]:
    """βS and γ, per day."""
    active = shift(rolling_sum(cases - recovered - deaths, smooth), -(smooth // 2)) / smooth
    return ratio(change(cases, smooth), active), ratio(_removals(recovered, deaths, smooth), active)


def _removals(recovered: Floats, deaths: Floats, smooth: int) -> Floats:
    # Deaths are few, so a small downward revision of them alone leaves R standing.
    return np.where(np.isnan(change(recovered, smooth)), np.nan, change(recovered + deaths, smooth))


def delay_factor(growth_rate: float, case_delay: float, removal_delay: float) -> float:
    """The R seen over the true R."""
    return float(np.exp(growth_rate * (removal_delay - case_delay)))
