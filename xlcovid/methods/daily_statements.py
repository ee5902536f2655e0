"""When the daily summary says what: the riders on the IAE's level, and the cautions beside it.

Each condition is a flag for every day. The summary's formulas restate them, and are tested against them.

>>> from xlcovid.methods import noise
>>> new = np.r_[np.geomspace(9000, 50, 80), np.geomspace(50, 400, 30)]
>>> bool(riders(new, alarm.iae(new), direction.daily(new), noise.daily(new)).understated[-1])
True
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.methods import alarm, direction
from xlcovid.methods.arrays import Bools, Floats, floats, ratio, rolling_sum, shift

MARKED_RISE = 1.5  # over a fortnight
CHANCE_DEVIATIONS = 3  # Poisson's, which a doubling must pass
BUSY_WEEK = 140  # cases; with so many, a day of 0 is likelier a missing report
NEAR_RECORD = 0.5
DILUTING_ZEROS = 4  # days of the last 14
PEAK_SLACK = 7  # days between the fitted peak and the counted one


class Riders(NamedTuple):
    """The IAE measures against the record, so its level needs a rider where it would mislead."""

    low_alarm: Bools  # the level is one of the green ones
    rising: Bools  # it is low, but cases are rising
    creeping: Bools  # it is low, but there are far more cases than a fortnight ago
    diluted: Bools  # it is low because the cases are reported on few days
    few: Bools  # it is high, from small counts

    @property
    def understated(self) -> Bools:
        """Whether a green level is shown amber."""
        return self.rising | self.creeping | self.diluted

    def points_to_wave(self, wave_index: ArrayLike) -> Bools:
        """Whether the reader is sent to the present wave's IAE, which is high where the main one is not."""
        return self.understated & ~self.diluted & (floats(wave_index) >= alarm.HIGH)


def _zeros(new_cases: Floats, days: int) -> Floats:
    return rolling_sum(floats(new_cases == 0), days)


def _grew(now: Floats, factor: float, deviations: Floats | float) -> Bools:
    """Since a fortnight ago, by that factor and by more than that many of Poisson's deviations."""
    then = shift(now, 14)
    return (then >= 0) & (now >= factor * then) & (now - then > deviations * np.sqrt(np.abs(now + then)))


def _creeps(new_cases: Floats, phi: Floats) -> Bools:
    week = rolling_sum(new_cases, 7)
    marked = _grew(week, MARKED_RISE, direction.DEVIATIONS * np.sqrt(np.fmax(phi, 1)))
    # Erratic reports make the noise too large for any rise, so a doubling is weighed against chance alone.
    doubled = _grew(week, 2, CHANCE_DEVIATIONS) | _grew(rolling_sum(new_cases, 14), 2, CHANCE_DEVIATIONS)
    return (np.nan_to_num(week) > np.nan_to_num(shift(week, 14))) & (marked | doubled)


def _near_record_when_reported(new_cases: Floats, reference_day: int) -> Bools:
    """A series reported once a week has a low IAE even at its record: six days in seven are 0."""
    counted = np.where(np.arange(new_cases.shape[-1]) >= reference_day - 1, new_cases, np.nan)
    fortnight, zeros = rolling_sum(new_cases, 14), _zeros(new_cases, 14)
    near = ratio(fortnight, 14 - zeros) >= NEAR_RECORD * np.fmax.accumulate(counted, axis=-1)
    return (zeros >= DILUTING_ZEROS) & (fortnight >= 2 * BUSY_WEEK) & near


def riders(
    new_cases: Floats,
    index: Floats,
    way: Floats,
    phi: Floats,
    reference_day: int = 1,
    other_counts: Floats | None = None,
) -> Riders:
    """`index` is the IAE, `way` a key in `direction.NAMES`, and `phi` is `noise.daily`'s.

    `other_counts` are those behind an IAE of anything but the daily cases: for an incidence, the cases.
    """
    rounded = np.round(index, alarm.LEVEL_DIGITS)
    low, counts = rounded < alarm.HIGH, new_cases if other_counts is None else other_counts
    return Riders(
        low_alarm=low,
        rising=low & (way == direction.RISING),
        creeping=low & (way != direction.FALLING) & _creeps(new_cases, phi),
        diluted=low & (other_counts is None) & _near_record_when_reported(new_cases, reference_day),
        few=(rounded >= alarm.HIGH) & (rolling_sum(counts, 14) < alarm.FEW_CASES),
    )


def fall_may_be_unreported(new_cases: Floats, way: Floats) -> Bools:
    """Whether cases fell from a busy week into one with more days of 0."""
    zeros, (_, before) = _zeros(new_cases, 7), direction.compared_weeks(new_cases)
    fell: Bools = way == direction.FALLING
    return fell & (before >= BUSY_WEEK) & (zeros > shift(zeros, 7))


def zeros_may_be_unreported(new_cases: Floats) -> Bools:
    """Whether a busy fortnight has a day of 0."""
    return (_zeros(new_cases, 14) > 0) & (rolling_sum(new_cases, 14) >= 2 * BUSY_WEEK)


class RtReading(NamedTuple):
    rt_above_one: Bools  # the whole of its interval is
    rt_below_one: Bools
    rt_contradicts: Bools  # it lies on the other side of 1 from the direction


def rt_reading(way: Floats, low: Floats, high: Floats) -> RtReading:
    above, below = low > 1, high < 1
    return RtReading(above, below, ((way == direction.RISING) & below) | ((way == direction.FALLING) & above))


def passed_peak(active: Floats, fitted_day: float, way: float) -> float:
    """The most active cases around a fitted peak, if they bear out that it has passed; otherwise NaN.

    `active` ends today. A peak still to come is never announced: in past waves its date was too often wrong.
    """
    if way != direction.FALLING or not 1 <= fitted_day <= len(active) - 7:
        return np.nan
    near, around = (
        float(np.nanmax(active[max(int(fitted_day) - days - 1, 0) : int(fitted_day) + days], initial=0))
        for days in (PEAK_SLACK, 3 * PEAK_SLACK)
    )
    return near if near >= around else np.nan
