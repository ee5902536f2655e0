"""When the weekly summary says what: its headline, and its doubts about the data.

Each condition is a flag for every week. The summary's formulas restate them, and are tested against them.

>>> said = headline(floats([4, 9, 30]), floats([1, 3, 3]), floats([0, 0, 1]), floats([19, 19, 19]))
>>> said.alarm.tolist(), said.may_be_chance.tolist()
([False, False, True], [False, True, False])
"""

from typing import NamedTuple

import numpy as np

from xlcovid.methods import baseline, channel, direction
from xlcovid.methods.arrays import Bools, Floats, Ints, floats, rolling_any, rolling_sum, shift

EPIDEMIC = len(channel.ZONES) - 1
LONG_RUN = 4  # weeks in a row above the channel
REMEMBERED = 3  # weeks for which a signal is still mentioned
DOUBTED_WEEKS, NEVER_FALLING = 13, 26
UNLIKELY_ZERO = 10  # the usual cases from which a week with none is more likely unreported
FEW = 20  # cases, under which a percentage says little
FEW_FOR_A_ZONE = 5


class Headline(NamedTuple):
    """Ordinary weeks often pass the channel, so only a signal makes the headline red."""

    alarm: Bools
    may_be_chance: Bools  # above the channel, with no signal
    lingering: Bools  # the same, but for so many weeks that chance is a poor explanation
    too_few: Bools  # above the signal's limit, with too few cases for a signal
    after_signal: Bools  # no signal, but one of the last weeks had one

    @property
    def watch(self) -> Bools:
        """Whether the headline is amber."""
        return self.may_be_chance | self.lingering | self.too_few | self.after_signal


def headline(cases: Floats, zone: Floats, signal: Floats, limit: Floats) -> Headline:
    """`zone` is a position in `channel.ZONES`, and `signal` and `limit` are those of `outbreak.judge`."""
    above, alarm, quiet = zone == EPIDEMIC, signal == 1, signal == 0
    long_run = rolling_sum(floats(above), LONG_RUN) == LONG_RUN
    return Headline(
        alarm=alarm,
        may_be_chance=above & ~alarm & ~long_run,
        lingering=long_run & ~alarm,
        too_few=quiet & (cases > limit),
        after_signal=~alarm & rolling_any(alarm, REMEMBERED + 1),
    )


class Doubts(NamedTuple):
    has_blanks: Bools  # among the last weeks
    has_negatives: Bools
    halved: Bools  # under half of the week before, which in the latest week may be late reports
    few_for_a_zone: Bools
    never_falls: Bools
    odd_zero: Bools  # no case, where many are usual
    nearly_empty: Bools  # the year so far has a small part of its usual cases
    raised_limit: Bools  # the test expects more than the channel allows, as it does after an epidemic


def doubts(
    cases: Floats, incomplete: Bools, years: Ints, limits: channel.Limits, way: Floats, expected: Floats
) -> Doubts:
    """Of one series. `way` is a key in `direction.NAMES`, and `expected` is Farrington's."""
    complete = np.where(incomplete, np.nan, cases)
    zone = channel.zone(np.where(complete >= 0, complete, np.nan), *limits)
    before, odd_zero = shift(complete, 1), (complete == 0) & (limits.centre >= UNLIKELY_ZERO)

    def so_far(values: Floats) -> Floats:
        """The sum over the year's weeks that have a count."""
        counted = np.where(np.isnan(cases), 0, np.nan_to_num(values))
        sums = np.cumsum(counted)
        return floats(sums - (sums - counted)[np.searchsorted(years, years)])

    weeks, usual = so_far(np.ones(len(cases))), so_far(limits.centre)
    return Doubts(
        has_blanks=rolling_any(np.isnan(cases), DOUBTED_WEEKS),
        has_negatives=rolling_any(cases < 0, DOUBTED_WEEKS),
        halved=(2 * complete < before) & ~odd_zero & ((before >= 2 * FEW) | (way == direction.FALLING)),
        few_for_a_zone=(zone >= EPIDEMIC - 1) & (cases < FEW_FOR_A_ZONE),
        never_falls=rolling_sum(floats(cases > shift(cases, 1)), NEVER_FALLING) == NEVER_FALLING,
        odd_zero=odd_zero,
        raised_limit=expected > limits.high + FEW_FOR_A_ZONE,
        nearly_empty=(
            (weeks >= baseline.LEAST_WEEKS)
            & (usual >= baseline.LEAST_USUAL * weeks)
            & (baseline.MISSING_FACTOR * so_far(cases) < usual)
        ),
    )
