"""Where the cases are: one event's week and year in each place, in each larger area and in the whole."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcovid.analysis.bulletin import Bulletin
from xlcovid.analysis.coverage import Total
from xlcovid.analysis.signals import EventTests
from xlcovid.data.breakdown import Place
from xlcovid.methods.arrays import Bools, Floats, floats, ratio
from xlcovid.methods.coverage import sum_of_reports
from xlcovid.methods.outbreak import Verdicts

PER = 100_000


@dataclass(frozen=True)
class Figures:
    """Each array has a value for each name. NaN is what the data do not give."""

    names: list[str]
    areas: list[str]  # the next larger place
    population: Floats
    cases: Floats  # the week's
    year_cases: Floats
    last_year_cases: Floats
    hospitalised: Floats  # this year's, as the deaths are
    deaths: Floats
    reported: Bools
    incomplete: Bools
    zone: Floats
    tested: Verdicts

    @property
    def rate(self) -> Floats:
        return ratio(self.year_cases * PER, self.population)

    def ranking(self) -> list[int]:
        """Signals first, then by the cases above those expected; the silent places last."""
        excess = self.cases - np.nan_to_num(self.tested.expected)
        keys = (
            -np.nan_to_num(self.year_cases),
            -np.nan_to_num(excess),
            ~self.reported,
            self.tested.signal != 1,
        )
        return [int(row) for row in np.lexsort(keys)]


def _sum(grid: Floats, weeks: Bools) -> Floats:
    """Each row's, over those weeks; NaN if it reported in none."""
    return sum_of_reports(grid[:, weeks].T) if weeks.any() else np.full(len(grid), np.nan)


class PlaceFigures:
    """The figures of one event, at each level."""

    def __init__(self, bulletin: Bulletin, tests: EventTests) -> None:
        self.bulletin, self.tests, self.coverage = bulletin, tests, tests.coverage
        self._places = bulletin.breakdown.places
        self._outcomes = {
            name: _sum(bulletin.breakdown.grid(tests.event, name), bulletin.so_far())
            for name in ("hospitalised", "deaths")
        }

    def places(self) -> Figures:
        coverage = self.coverage
        return self._figures(
            [place.shown for place in self._places],
            [place.areas[0] if place.areas else "" for place in self._places],
            [[row] for row in range(len(self._places))],
            (coverage.counts, coverage.cases, np.broadcast_to(coverage.unfinished, coverage.cases.shape)),
            self.tests.places,
        )

    def areas(self) -> Figures:
        members = self.coverage.members
        return self._figures(
            list(members),
            [_holder(self._places[rows[0]], area) for area, rows in members.items()],
            list(members.values()),
            self._stacked(list(self.coverage.areas.values())),
            self.tests.areas,
        )

    def whole(self) -> Figures:
        every = list(range(len(self._places)))
        whole = self._figures(
            ["Total"], [""], [every], self._stacked([self.coverage.whole]), self.tests.whole.at(None)
        )
        given = self.bulletin.population
        return replace(whole, population=floats([given])) if given else whole

    def _stacked(self, totals: Sequence[Total]) -> tuple[Floats, Floats, Bools]:
        shape = len(totals), len(self.coverage.unfinished)
        counts, cases, incomplete = (
            np.reshape([getattr(total, part) for total in totals], shape)
            for part in ("counts", "cases", "incomplete")
        )
        return counts, cases, incomplete.astype(bool)

    def _population(self, rows: list[int]) -> float:
        """Unknown unless every place has one. Cases of no known place have no inhabitants of their own."""
        people = [
            self._places[row].population for row in rows if len(rows) == 1 or self._places[row].is_known
        ]
        return float(np.sum([each or np.nan for each in people])) or np.nan

    def _figures(
        self,
        names: list[str],
        areas: list[str],
        members: list[list[int]],
        series: tuple[Floats, Floats, Bools],
        tested: Verdicts,
    ) -> Figures:
        bulletin, (counts, cases, incomplete) = self.bulletin, series
        at, last_year = bulletin.position, bulletin.so_far(1)
        # Part of last year's weeks would pass for a fall in its cases.
        last_year &= last_year.sum() >= min(bulletin.week, 52)
        missing_year = bulletin.year in self.coverage.missing_years
        week = (counts if missing_year else cases)[:, at]
        outcomes = {
            name: floats([sum_of_reports(values[rows]) for rows in members])
            for name, values in self._outcomes.items()
        }
        return Figures(
            names,
            areas,
            population=floats([self._population(rows) for rows in members]),
            cases=week,
            year_cases=_sum(counts, bulletin.so_far()),
            last_year_cases=_sum(cases, last_year),
            hospitalised=outcomes["hospitalised"],
            deaths=outcomes["deaths"],
            reported=~np.isnan(week),
            incomplete=incomplete[:, at],
            zone=bulletin.zone(cases, incomplete),
            tested=self.tests.now(tested),
        )


def _holder(place: Place, area: str) -> str:
    return next(iter(place.areas[place.areas.index(area) + 1 :]), "")
