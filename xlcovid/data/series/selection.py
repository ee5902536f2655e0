"""Selecting from the joined tallies: daily series are laid out only for the regions that are wanted."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.options import COUNTS, ReadOptions, Say
from xlcovid.data.plan import Plan
from xlcovid.data.series import breakdowns, outline, regions, repairs
from xlcovid.data.series.daily import repaired
from xlcovid.data.series.grids import Grids, shared_spans
from xlcovid.data.series.joining import Joined
from xlcovid.data.series.population import with_population
from xlcovid.data.series.regions import Choice
from xlcovid.data.series.subtotals import Standing
from xlcovid.errors import UserError
from xlcovid.text import Text, message

_MONTHS = Text(
    "{source}: cada fila es un mes, y de los meses no salen los casos de cada semana. Hace falta una tabla "
    "por días o por semanas; con esta, pida resultados diarios",
    "{source}: each row is a month, and months do not give each week's cases. A table by day or by week is "
    "needed; with this one, ask for daily results",
)


class Selector:
    """The `dataset.Files` of one reading. With `every_event`, each selection has its breakdown."""

    def __init__(self, joined: Joined, asked: ReadOptions, say: Say) -> None:
        """`asked` are the user's own options: a plan for the data says nothing of the population file."""
        options, chief = joined.options, joined.having(joined.chief)
        numbered = chief[0].timing.numbered and shared_spans(chief) is not None
        self._options, self._weekly = options, options.period == "week" if options.period else numbered
        self._grids = Grids(joined, outline.main_event(joined), self._weekly)
        if (
            self._weekly
            and options.every_event
            and (monthly := [t.source for t in chief if t.timing.monthly])
        ):
            raise UserError(message(*_MONTHS.format(source=monthly[0])))
        self._outline = with_population(outline.outline(self._grids), asked, say)

    @property
    def regions(self) -> tuple[str, ...]:
        return self._outline.regions

    @property
    def whole(self) -> int | None:
        return self._standing.whole

    def as_asked(self) -> Dataset:
        """The place of --region. Without one, every region; but only the whole for a weekly breakdown."""
        if self._options.region is not None:
            return self.picked(self._options.region)
        if not (self._weekly and self._options.every_event) or len(self.regions) == 1:
            return self.every()
        whole = self._of_choice(regions.the_whole(self._standing))
        others = (note for note in self._notes_on_regions() if note.region not in (None, *whole.regions))
        return regions.inhabited(replace(whole, notes=(*whole.notes, *others)), self._options.population)

    def every(self) -> Dataset:
        return self._completed(self._every, range(len(self.regions)))

    def picked(self, name: str) -> Dataset:
        picked = self._of_choice(regions.choose(self._standing, self._outline.areas, name))
        return regions.inhabited(regions.with_cases(picked), self._options.population)

    def one(self, row: int) -> Dataset:
        return regions.with_cases(self._of_choice(Choice((row,))))

    @cached_property
    def _every(self) -> Dataset:
        return repaired(self._outline, self._grids, np.arange(len(self.regions)))

    @cached_property
    def _standing(self) -> Standing:
        if self._grids.stand_as_dated:
            return outline.standing(self._outline, self._grids)
        return regions.standing(self._every)

    def _notes_on_regions(self) -> Sequence[Note]:
        """The faults in each region's cases. The breakdown itself shows who did not report."""
        if not self._grids.stand_as_dated:
            return self._every.notes
        cases, log = self._grids.known("cases"), repairs.Log(self._outline.start, self.regions)
        values, by_week = cases.values["cases"], self._outline.spans is not None
        for fault, found in ((repairs.FRACTION, values % 1 > 0), (repairs.FALL, values < 0)):
            days = cases.keys["day"][found] - self._grids.joined.first
            log.add_at("cases", fault, cases.keys["place"][found], days, by_week)
        return (*self._outline.notes, *log.notes)

    def _some(self, rows: Sequence[int]) -> Dataset:
        if not self._grids.stand_as_dated:
            return regions.some(self._every, rows)
        return repaired(regions.some(self._outline, rows), self._grids, self._grids.target(rows))

    def _sum(self, choice: Choice, name: str) -> Dataset | None:
        """The sum of the regions, made before they are repaired where that gives the same results."""
        grids, (rows, notes) = self._grids, regions.addends(self._standing, choice)
        series = [each for each in grids.joined.cumulative if each != "population"]
        plain = all(each in COUNTS and each in grids.zeros for each in series) and self._outline.spans is None
        if not (self._weekly or (plain and "recovered" not in series)):
            return regions.summed(self._some(rows), name, notes)
        people = self._outline.population[rows].sum(keepdims=True)
        merged = replace(regions.some(self._outline, rows[:1]), regions=(name,), population=people)
        return regions.summed(repaired(merged, grids, grids.target(rows, merged=True)), name, notes)

    def _of_choice(self, choice: Choice) -> Dataset:
        one = None
        if choice.name is None:
            one = self._some(choice.rows)
        elif self._grids.stand_as_dated:
            one = self._sum(choice, choice.name)
        one = one or regions.of_choice(self._every, self._standing, choice)
        if choice.name is not None and self._grids.sums_the_reports:
            return self._completed(regions.as_sum_of_reports(one, choice.name), choice.rows, broken_down=True)
        return self._completed(one, choice.rows)

    @cached_property
    def _members(self) -> dict[int, list[int]]:
        """The parts of each area's own total."""
        joined = self._grids.joined
        return {
            joined.regions.index(own): [joined.regions.index(name) for name in parts]
            for tally in joined.tallies
            for own, parts in tally.tree.members.items()
        }

    @cached_property
    def _smallest(self) -> list[int]:
        """The regions that include no other."""
        whole = self.whole if len(self.regions) > 1 else None
        rows = [row for row in range(len(self.regions)) if row != whole and row not in self._members]
        subtotals = self._standing.subtotals(rows)
        return [row for row in rows if row not in subtotals]

    @cached_property
    def _plans(self) -> tuple[Plan, ...]:
        rows = regions.addends(self._standing, regions.the_whole(self._standing))[0]
        return outline.with_cases(self._outline.plans, self._grids.joined, rows)

    def _completed(self, dataset: Dataset, chosen: Sequence[int], broken_down: bool = False) -> Dataset:
        dataset = replace(dataset, files=self, plans=self._plans)
        if not (broken_down or self._options.every_event):
            return dataset
        within = {row for each in chosen for row in self._members.get(each, [each])}
        rows = [row for row in self._smallest if row in within or self.whole in chosen] or list(chosen)
        districts = not self._weekly and len(dataset.regions) == 1 < len(rows)
        return replace(
            dataset,
            breakdown=self._breakdowns.within(rows),
            districts=self._some(rows) if districts else None,
        )

    @cached_property
    def _breakdowns(self) -> breakdowns.Breakdowns:
        every = None if self._grids.stand_as_dated else self._every
        return breakdowns.Breakdowns(self._outline, self._grids, every)
