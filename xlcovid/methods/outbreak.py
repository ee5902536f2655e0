"""Whether a week has more cases than chance explains: Farrington's test, or EARS where years are lacking.

>>> cases = floats([[10] * 159 + [25], [np.nan] * 100 + [10] * 59 + [25]])
>>> found = judge(cases, [159])
>>> found.limit.tolist(), found.signal.tolist(), [METHODS[row[0]] for row in found.method]
([[19.0], [27.0]], [[1.0], [0.0]], ['farrington', 'ears'])
"""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.methods import channel, coverage, ears, farrington
from xlcovid.methods.arrays import Bools, Floats, Ints, at_positions, floats
from xlcovid.methods.baseline import Calendar

METHODS = ("", "farrington", "ears")
UNTESTED, FARRINGTON, EARS = range(3)
EARS_METHOD = "C2"
FEW_CASES = 2  # so many or fewer make no front page, unless the disease is never seen there
_LEAST_SEASON_WEEKS = 3  # of the seven around an anniversary, for that year to count


class Verdicts(NamedTuple):
    """Each array has the shape of the series, with the tested weeks along the last axis."""

    cases: Floats
    expected: Floats  # NaN, as is the limit, where neither method has a baseline
    limit: Floats  # in whole cases; a signal needs more
    signal: Floats  # 1 or 0; NaN with no test, no count, or an incomplete count that shows no signal
    method: Ints  # a position in METHODS
    chance: Floats  # that this test would signal with no outbreak; 0 where none was made
    incomplete: Bools
    never_seen: Bools  # three years or more, with no case before the last 26 weeks

    @property
    def excess(self) -> Floats:
        return self.cases - self.expected

    @property
    def prominent(self) -> Bools:
        """The signals that deserve a front page."""
        return np.asarray((self.signal == 1) & ((self.cases > FEW_CASES) | self.never_seen))

    def seasonal(self) -> tuple[Floats, Floats]:
        """The expected cases and the limits where they are Farrington's, and NaN elsewhere."""
        own = self.method == FARRINGTON
        return np.where(own, self.expected, np.nan), np.where(own, self.limit, np.nan)

    def at(self, where: Any) -> "Verdicts":
        """Every array indexed alike: `at(0)` is the first series, and `at((..., -1))` the last week."""
        return Verdicts(*(part[where] for part in self))


def judge(
    cases: Floats, weeks: ArrayLike, incomplete: ArrayLike = False, excluded: ArrayLike = False
) -> Verdicts:
    """Tests each series of `cases` at `weeks`, counted from 0. A week past the end gets only its limit.

    Weeks that are blank, negative, `incomplete` or `excluded` stay out of every baseline. Those two are
    masks that broadcast against `cases`.
    """
    weeks = np.asarray(weeks, dtype=np.int64)
    partial = np.broadcast_to(np.asarray(incomplete, bool), cases.shape)
    baseline = np.where((cases >= 0) & ~partial & ~np.asarray(excluded, bool), cases, np.nan)
    seen = at_positions(cases, weeks)
    seen[seen < 0] = np.nan
    # The count must also bring the last four weeks up to five cases.
    too_few = np.ceil(
        farrington.LEAST_CASES - 1 - farrington.recent_cases(cases, weeks) + np.nan_to_num(seen)
    )

    usual = farrington.prediction(baseline, weeks, _years(baseline, weeks))
    recent = ears.recent(baseline, weeks, EARS_METHOD)
    method = np.select([usual.expected >= 0, recent.expected >= 0], [FARRINGTON, EARS], UNTESTED)
    seasonal = method == FARRINGTON
    expected = np.where(seasonal, usual.expected, recent.expected)
    limit = np.where(seasonal, usual.limit(), recent.strict_limit())
    bar = np.maximum(limit, too_few)

    unfinished = partial[..., np.clip(weeks, 0, cases.shape[-1] - 1)] & ~np.isnan(seen)
    judged = (seen > bar) | (~np.isnan(seen + limit) & ~unfinished)
    # In simulations both limits are passed about once in 200 weeks; less often where five cases are rare.
    spread = farrington.Prediction(expected, np.where(seasonal, usual.dispersion, 1))
    chance = np.minimum(spread.chance_above(np.maximum(too_few, 0)), farrington.ALPHA)
    first_case = np.where((cases > 0).any(axis=-1), np.argmax(cases > 0, axis=-1), np.inf)
    return Verdicts(
        cases=seen,
        expected=expected,
        limit=limit,
        signal=np.where(judged, floats(seen > bar), np.nan),
        method=method,
        chance=np.where(judged, chance, 0),
        incomplete=unfinished,
        never_seen=seasonal & (first_case[..., None] >= weeks - farrington.RECENT_WEEKS),
    )


def judge_years(
    cases: Floats, incomplete: Bools, calendar: Calendar, exclude_years: Collection[int], weeks: ArrayLike
) -> tuple[Verdicts, tuple[int, ...]]:
    """As `judge`, for one series whose years that are all but missing count as blank; and those years."""
    missing = coverage.missing_years(np.where(incomplete, np.nan, cases), calendar)
    trusted = np.where(np.isin(calendar.years, missing), np.nan, cases)
    return judge(trusted, weeks, incomplete, np.isin(calendar.years, list(exclude_years))), missing


def _years(baseline: Floats, weeks: Ints) -> Ints:
    """The usual five years, or up to the channel's seven if that is what it takes to find three; else 0."""
    anniversaries = weeks[:, None] - farrington.YEAR * np.arange(1, channel.MOST_YEARS + 1)
    window = np.arange(-farrington.HALF_WINDOW, farrington.HALF_WINDOW + 1)
    known = sum(at_positions(baseline, anniversaries + offset) >= 0 for offset in window)
    enough = np.cumsum(known >= _LEAST_SEASON_WEEKS, axis=-1) >= farrington.LEAST_YEARS
    usual = farrington.years_before(baseline, weeks)
    possible = enough[..., -1] & (usual >= farrington.LEAST_YEARS)
    return np.where(possible, np.maximum(usual, np.argmax(enough, axis=-1) + 1), 0)
