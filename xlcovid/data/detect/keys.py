"""The columns that make a table's rows unique, each classed as a place or a stratum."""

from dataclasses import dataclass, field

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Column
from xlcovid.data.detect import line_lists, places, totals
from xlcovid.data.detect.measures import GUESSED, Measures, no_cases
from xlcovid.data.detect.mixed_rows import by_frequency, pick_rows, refuse_other_hosts
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.time_columns import holds_dates
from xlcovid.data.options import ReadOptions
from xlcovid.data.words import categories, dates, label_headers, time_headers
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Floats, Ints
from xlcovid.text import message

WIDESPREAD = 0.1  # of the rows repeat a key, where a column is missing from it; fewer are corrections
BLANK_REMARKS = 0.9  # of the cells of a column of remarks are blank
TALLY_FILLS = 0.8  # of the combinations have a row, at most, in a tally of a line list
TALLY_ONES = 0.2  # of its counts are 1
STRAY_ONES = 0.05  # of the counts are 1, at most, where every place has every row
FEW_REPEATS = 3  # rows may be told apart by chance
BEYOND_CHANCE = 20  # repeated rows that a column tells apart
EXPLAINS = 0.9  # of the repeats are told apart by the column that is to blame for them
SPLIT_FALLS = 0.15  # of the steps fall, where a second date splits a day's cases and dates no edition
MOST_KINDS = 30  # of a column that is to blame
HOMONYMS = 1.5  # places for each name, at most
_MOST_PLACES = 20_000
ONE_TOWN = 0.8  # of the rows live in one town, in a table that is about it


@dataclass
class Key:
    levels: list[Column]  # of place, from the smallest
    code: Column | None = None  # tells apart places of one name
    strata: list[Column] = field(default_factory=list)
    others: list[Column] = field(default_factory=list)  # that may name or group the places

    @property
    def place_columns(self) -> list[Column]:
        return [*self.levels, *([self.code] if self.code else [])]

    def place(self, rows: int) -> Ints:
        return groups.grouped(
            np.zeros(rows, np.int8), *(column.labels.codes for column in self.place_columns)
        )


def _is_stratum(column: Column) -> bool:
    by_header = label_headers.is_stratum(column.header) or label_headers.is_event(column.header)
    vague = label_headers.place_level(column.header) is not None and not places.is_place(column)
    return by_header or vague or (not column.numeric and categories.are_strata(column.labels.names))


def _is_remark(column: Column) -> bool:
    return bool(np.mean(column.each([not str(cell).strip() for cell in column.cells])) > BLANK_REMARKS)


def _is_version(column: Column) -> bool:
    return holds_dates(column) or label_headers.is_source(column.header)


def _wanted_place(columns: list[Column], levels: list[Column], region: str | None) -> list[Column]:
    """The column of the place that --region asks for, where the levels do not lead to it."""
    if (
        region is None
        or label_headers.names_the_whole(region)
        or any(places.holds_label(c, region) for c in levels)
    ):
        return []
    holding = [c for c in columns if places.is_place(c) or not (c.numeric or _is_stratum(c))]
    holding = [column for column in holding if places.holds_label(column, region)]
    if levels and holding:
        place = groups.grouped(*(column.labels.codes for column in levels))
        if any(column.varies and groups.determines(place, column.labels.codes) for column in holding):
            return []
    return sorted(holding, key=lambda column: not places.is_place(column))[:1]


def _is_tally(cases: Floats, rows_if_whole: int) -> bool:
    """Whether they count a line list by every column: no zeros, many ones, and most combinations absent."""
    known = cases[np.isfinite(cases)]
    return 0 < len(known) < TALLY_FILLS * rows_if_whole and bool(
        known.min() > 0 and np.mean(known == 1) > TALLY_ONES
    )


class _Completion:
    """Adds columns to a key for as long as they tell rows apart."""

    def __init__(
        self,
        key: Key,
        table: Table,
        periods: Periods,
        indicator: Column | None,
        cases: Floats,
        options: ReadOptions,
    ):
        self.key, self.table, self.cases, self.options, self.rows = key, table, cases, options, len(table)
        fixed = [
            column.labels.codes for column in (indicator, *key.strata, *table.with_role("event")) if column
        ]
        self.group = groups.grouped(key.place(self.rows), *periods.dates, *fixed)

    @property
    def repeats(self) -> int:
        return self.rows - groups.count(self.group)

    @property
    def widespread(self) -> bool:
        return self.repeats >= WIDESPREAD * self.rows

    def _gain(self, column: Column) -> int:
        return groups.distinct(self.group, column.labels.codes) - groups.count(self.group)

    def _add(self, column: Column, to: list[Column] | None = None) -> None:
        self.group = groups.grouped(self.group, column.labels.codes)
        if to is not None:
            to.append(column)

    def run(self, columns: list[Column], may_place: bool) -> None:
        parts = [c for c in columns if self.repeats and not places.is_place(c) and _is_stratum(c)]
        for column in sorted(parts, key=lambda column: column.numeric):
            if self.repeats and self._gain(column):
                self._add(column, self.key.strata)
        rest = [column for column in columns if column not in parts]
        while self.repeats and rest:
            gains = {column: self._gain(column) for column in rest}
            rest = [column for column in rest if self._may_be_key(column, gains[column])]
            if rest:
                enough = max(gains[column] for column in rest) / 2
                column = min(
                    rest,
                    key=lambda c: (
                        gains[c] < enough,
                        _is_version(c),
                        not places.is_place(c),
                        places.holds_codes(c),
                        -gains[c],
                    ),
                )
                rest.remove(column)
                if _is_version(column):
                    self._as_version(column)
                elif not (may_place and self._as_place(column)):
                    self._as_stratum(column)

    def _may_be_key(self, column: Column, gain: int) -> bool:
        """Whether it tells rows apart other than by chance, as an identifier or a remark does."""
        if places.is_place(column):
            return gain > 0
        recurs = len(column.labels.names) <= self.rows / 2 or holds_dates(column)
        return gain >= min(FEW_REPEATS, self.rows / 4) and recurs and not _is_remark(column)

    def _as_place(self, column: Column) -> bool:
        key, place = self.key, self.key.place(self.rows)
        known, own = groups.count(place), len(column.labels.names)
        pairs = groups.distinct(place, column.labels.codes)
        if known == 1 and (self.widespread or places.is_place(column)):
            key.levels.insert(0, column)
        elif known > 1 and pairs <= HOMONYMS * max(own, known) and self._lasts(column, place):
            if places.holds_codes(column) and key.code is None:
                key.code = column
            else:
                key.levels.insert(0 if own > known else len(key.levels), column)
        else:
            return False
        self._add(column)
        return True

    def _lasts(self, column: Column, place: Ints) -> bool:
        """Whether it splits places for good, and does not just mark a few corrected rows."""
        pair = groups.grouped(place, column.labels.codes)
        share = np.bincount(pair) / np.bincount(place)[place[groups.first_rows(pair)]]
        split = share[share < 1]
        return places.is_place(column) or self.widespread or bool(np.all(split > WIDESPREAD))

    def _as_stratum(self, column: Column) -> None:
        """Adds a column that crosses the places to the strata, on some evidence; else asks."""
        place, own = self.key.place(self.rows), len(column.labels.names)
        within_places = 1 < groups.count(place) < own and groups.determines(column.labels.codes, place)
        if (
            places.is_place(column)
            or (within_places and self.widespread)
            or self.options.duplicates == "sum"
            or _is_tally(self.cases, groups.count(self.group) * len(column.labels.names))
            or totals.has_total(column, self.group, self.cases)
        ):
            self._add(column, self.key.strata)
        elif self.options.duplicates is None and self.widespread:
            raise self._undecided(column)

    def _undecided(self, column: Column) -> UserError:
        named = "+".join(each.header for each in (*self.table.with_role("stratum"), column))
        summed = advice.column_option("stratum", named)
        why = message("distingue filas de un mismo día y lugar", "tells apart rows of one day and place")
        more = message(
            f". Solo si cada caso está en uno de esos valores y en ninguno más, súmelos con {summed}",
            f". Only if each case is under one of those values and no other, add them up with {summed}",
        )
        likeliest = sorted(by_frequency(column), key=lambda name: not categories.is_people(name))
        return pick_rows(self.table, column, why, likeliest[0], more, named)

    def blame(self, columns: list[Column]) -> None:
        """Names the column, if there is one, that accounts for the rows that still conflict. In a tally, one
        that accounts for them all is a stratum."""
        conflict = self.repeats > FEW_REPEATS and not groups.determines(self.group, np.nan_to_num(self.cases))
        for column in columns if conflict and self.options.duplicates is None else ():
            few = np.count_nonzero(column.uses) <= min(MOST_KINDS, WIDESPREAD * self.rows)
            if few and not _is_version(column) and self._gain(column) >= EXPLAINS * self.repeats:
                tally = _is_tally(self.cases, groups.count(self.group) * len(column.labels.names))
                if not (tally and self._gain(column) == self.repeats > BEYOND_CHANCE):
                    raise self._undecided(column)
                self._add(column, self.key.strata)
                return

    def _as_version(self, column: Column) -> None:
        """Adds a second date to the strata if it splits a day's cases, as that of report does those of one
        onset. Asks if it dates new editions of them all, whose counts stay or rise."""
        names, codes = column.labels
        latest = names.index(by_frequency(column)[0])
        if holds_dates(column):
            read = dates.read_dates(names, self.options.date_order, self.table.source)
            days = np.array([day.toordinal() if day else 0 for day in read])
            order, latest = np.lexsort((days[codes], self.group)), int(np.argmax(days))
            falls = (np.diff(self.cases[order]) < 0)[np.diff(self.group[order]) == 0]
            splits = falls.mean() >= SPLIT_FALLS or _is_tally(
                self.cases, groups.count(self.group) * len(names)
            )
            edition = time_headers.date_rank(column.header) == time_headers.ISSUE_DATE
            if splits and not edition and self.widespread:
                self._add(column, self.key.strata)
                return
        covers_the_days = np.sum(codes == latest) > groups.count(self.group) / 2
        if self.widespread and covers_the_days and self.options.duplicates is None:
            why = message("da varias versiones de los mismos días", "gives several versions of the same days")
            raise pick_rows(self.table, column, why, names[latest])


def _name_the_codes(key: Key, names: list[Column]) -> None:
    """Gives places that were found by their codes their names from one of those columns."""
    codes = key.levels[0]
    if key.code or not places.holds_codes(codes) or label_headers.region_level(codes.header) is not None:
        return
    for column in names:
        if column in key.levels or places.holds_codes(column):
            continue
        as_many = len(column.labels.names) > len(codes.labels.names) / 2
        if as_many and groups.determines(codes.labels.codes, column.labels.codes):
            key.levels[0], key.code = column, codes
            return


def _free_columns(table: Table, measures: Measures) -> list[Column]:
    counted = [measures.indicator, *(measure.column for measure in measures.found)]
    return [column for column in table.columns if not column.role and column not in counted]


def label_columns(table: Table, periods: Periods, measures: Measures) -> list[Column]:
    """The columns that hold names or codes, and have no role."""
    free = _free_columns(table, measures)
    labels = [
        c for c in free if not c.numeric or (not c.meaning and line_lists.describes_rows(c) and c.whole)
    ]
    if measures.found and groups.distinct(periods.day) == len(table):  # so no number is a place's code
        return [c for c in labels if not (c.numeric and c.varies) or label_headers.is_code(c.header)]
    return labels


def _expected_levels(table: Table) -> list[Column]:
    """The places of an earlier file or of a known system. A table about one town goes by neighbourhood."""
    levels, finer = (
        table.expected_columns("region"),
        table.with_role("neighbourhood") or table.expected_columns("neighbourhood"),
    )
    settled = "region" in table.planned.columns and "neighbourhood" not in table.planned.columns
    one_town = not levels or np.bincount(levels[0].labels.codes).max() >= ONE_TOWN * len(table)
    return [*(column for column in finer if one_town and not settled and column.varies), *levels]


def find_key(table: Table, periods: Periods, measures: Measures, cases: Floats | None) -> Key:
    """The columns of place and of strata. `cases` are each row's; None for a line list."""
    options, free, labels = (
        table.options,
        _free_columns(table, measures),
        label_columns(table, periods, measures),
    )
    known = [column for column in labels if places.is_place(column)]
    chosen = table.columns_named(options.columns.get("region", "")).columns or table.with_role("region")
    unplaced, expected = options.columns.get("region") == "", _expected_levels(table)
    levels = (
        []
        if unplaced
        else places.place_levels(known, chosen, cases is None)
        if chosen or not expected
        else expected
    )
    if not chosen and (chosen := _wanted_place(labels, levels, options.region)):
        levels = places.place_levels([c for c in known if c not in chosen], chosen, cases is None)
    nameable = [
        c
        for c in labels
        if np.count_nonzero(c.uses) <= _MOST_PLACES and not time_headers.is_calendar(c.header)
    ]
    nameable = [c for c in nameable if c in known or (not holds_dates(c) and not _is_stratum(c))]
    if table.wide and not levels and not unplaced:
        levels = [column for column in nameable if not column.numeric and column.probe][:1]
    code = table.with_role("region_code") or ([] if chosen else table.expected_columns("region_code"))
    strata = table.with_role("stratum") or [c for c in table.expected_columns("stratum") if c.varies]
    key = Key(
        levels,
        code[0] if code and levels else None,
        strata,
        [c for c in (*code, *nameable) if c not in levels],
    )
    if cases is not None:
        completion = _Completion(key, table, periods, measures.indicator, cases, options)
        completion.run(
            [column for column in labels if column not in (*key.place_columns, *strata)],
            not (chosen or unplaced),
        )
        if completion.widespread:
            numbers = [column for column in free if column not in labels and not column.meaning]
            completion.run(
                [c for c in numbers if line_lists.stands_for_a_label(c, periods.day)],
                not (chosen or unplaced),
            )
        if completion.widespread and measures.found[0].meaning.rank == GUESSED:
            # Its rows may as well be cases, and the column something else about each.
            raise no_cases(table.source, [column.header for column in table.columns], [], one_each=True)
        completion.blame(
            [column for column in free if not column.meaning and column not in key.place_columns]
        )
        refuse_other_hosts(table, [*key.levels, *key.strata])
    key.others += places.code_and_name(key.levels[0]) if key.levels else []
    if key.levels and not chosen:
        if "region" not in table.planned.columns:  # or tomorrow's places could change their names
            finer = table.expected_columns("neighbourhood")
            _name_the_codes(
                key, [c for c in key.others if not expected or (places.is_place(c) and c not in finer)]
            )
        if cases is not None and not key.code and np.mean(cases == 1) < STRAY_ONES:
            key.levels[0] = places.with_one_spelling(key.levels[0], key.others, periods.day)
    return key
