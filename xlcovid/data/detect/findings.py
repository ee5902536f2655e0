"""All that is decided about a table, in the order in which it is decided."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Labels
from xlcovid.data.detect import decisions, events, places, values, zeros
from xlcovid.data.detect.contradictions import lacking_columns
from xlcovid.data.detect.dating import read_periods
from xlcovid.data.detect.filters import Filter, filtered, rows_where, without_subtotals
from xlcovid.data.detect.keys import Key, find_key, label_columns
from xlcovid.data.detect.list_checks import check_line_list
from xlcovid.data.detect.loading import load_tables
from xlcovid.data.detect.measures import Measures, find_measures, no_cases
from xlcovid.data.detect.mixed_rows import refuse_mixed_rows
from xlcovid.data.detect.outcomes import find_outcomes
from xlcovid.data.detect.people import find_ages, find_sexes
from xlcovid.data.detect.period_checks import refuse_rolling_weeks
from xlcovid.data.detect.periods import Periods, are_months, as_months
from xlcovid.data.detect.place_columns import by_place
from xlcovid.data.detect.table import Table, code_key
from xlcovid.data.detect.time_columns import date_columns, days_under
from xlcovid.data.detect.values import Values
from xlcovid.data.options import COUNTS, Progress, ReadOptions, Say
from xlcovid.data.plan import Plan, Value
from xlcovid.data.source.frames import Frame
from xlcovid.data.words import categories, time_headers
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Floats, Ints
from xlcovid.text import Text, message

LEAST_SHARED_DAYS = 0.2  # of the kept rows; with fewer on the days of dropped rows, --where picks a time
_OTHER_DISEASES = Text("son de otras enfermedades", "are of other diseases")
_ALL_DISEASES = Text("son el total de las enfermedades", "are the total of the diseases")


@dataclass(frozen=True)
class Traits:
    """What each row says besides its place, period and cases. None is what the table does not give."""

    event: Labels | None = None
    main_event: int | None = None  # the one that --event names
    years: Floats | None = None  # of age; NaN is unknown
    bands: Labels | None = None  # the table's own, in place of `years`; -1 is unknown, or a total
    sex: Ints | None = None  # an index of breakdown.SEXES; -1 is unknown, or a total
    outcomes: dict[str, Floats] = field(default_factory=dict)  # new in each row, by options.OUTCOMES


@dataclass(frozen=True)
class Findings:
    """The rows that are counted. Every array has a value for each of them."""

    table: Table
    periods: Periods
    key: Key
    regions: places.Regions
    series: Ints  # rows of one region, disease and stratum share a number
    measures: dict[str, Values]  # the cases come first
    traits: Traits
    one_row_a_case: bool
    omits_zeros: bool
    covered: tuple[int, int]  # the first and last day that the table speaks of
    reported: Codes | None  # of cases dated by onset: each one's day of report; 0 if it has none
    reading: Sequence[str]  # the plan, in a few lines
    plan: Plan

    @property
    def options(self) -> ReadOptions:
        return self.table.options


@dataclass(frozen=True)
class _Rows:
    """A long table of the diseases that are wanted."""

    table: Table
    periods: Periods
    measures: Measures
    events: events.Events | None
    main_event: int | None


def _long(table: Table, periods: Periods) -> tuple[Table, Periods]:
    spread = events.by_disease(table) or by_place(table, periods.day, table.options)
    return (spread[0], periods.take(spread[1])) if spread else (table, periods)


def _wanted_rows(table: Table, periods: Periods) -> _Rows:
    measures = find_measures(table, periods, table.options)
    labels = label_columns(table, periods, measures)
    found = events.find_events(table, [c for c in labels if not places.is_place(c)], periods.day)
    main = events.main_event(table, found)
    if found is None:
        return _Rows(table, periods, measures, None, None)
    names, codes = found.labels
    if main is not None and not table.options.every_event:
        wanted, cause = np.arange(len(names)) == main, _OTHER_DISEASES
    else:
        wanted, cause = np.array([len(names) == 1 or not categories.is_all(n) for n in names]), _ALL_DISEASES
    kept, index = wanted[codes], np.cumsum(wanted, dtype=np.int32) - 1
    table.leave_out(cause, ~kept)
    at = table.columns.index(found.column)
    columns = [replace(c, role="event") if c is found.column else c for c in table.columns]
    table, periods = replace(table, columns=columns).take(kept), periods.take(kept)
    labelled = Labels([name for name, each in zip(names, wanted, strict=True) if each], index[codes[kept]])
    return _Rows(
        table,
        periods,
        find_measures(replace(table, notes=[]), periods, table.options),
        events.Events(table.columns[at], labelled, found.named),
        None if main is None else int(index[main]),
    )


def _covered(whole: Table, filters: list[Filter]) -> tuple[int, int] | None:
    """The days of the rows that --where drops had no case of those it keeps, unless it picks a time."""
    with contextlib.suppress(UserError):
        numbered = replace(
            whole, line=np.arange(len(whole), dtype=np.int32), notes=[], left_out=[], used=set()
        )
        table, periods = read_periods(numbered, whole.options)
        days = groups.grouped(periods.day)
        shared = (
            np.isin(days[kept[table.line]], days[~kept[table.line]]).mean()
            for _, kept in filters
            if not kept.all()
        )
        if all(share > LEAST_SHARED_DAYS for share in shared):
            return int(periods.day.min()), int(periods.day.max())
    return None


def _reported(table: Table) -> Codes | None:
    for dated in date_columns(table, replace(table.options, columns={})):
        if dated.rank <= time_headers.REPORT_DATE and not dated.is_onset:
            with contextlib.suppress(UserError):
                days = days_under(table, dated.column)
                return days if days.any() else None
    return None


def _check_counts(table: Table, periods: Periods, series: Ints, chosen: dict[str, Values]) -> None:
    if (
        periods.moved is not None
        and table.options.week_53 == "1"
        and any(v.cumulative for v in chosen.values())
    ):
        raise UserError(
            message(
                f"{table.source}: un acumulado no puede pasar al año siguiente. Diga --week-53 52",
                f"{table.source}: a cumulative count cannot move to the next year. Say --week-53 52",
            )
        )
    chief = next(iter(chosen))
    if chief in COUNTS and not chosen[chief].cumulative and periods.spans is None:
        refuse_rolling_weeks(table, periods, series, chosen[chief].name)


def _traits(
    rows: _Rows, key: Key, chosen: dict[str, Values], line_list: bool
) -> tuple[Traits, dict[str, str]]:
    """The traits, and the columns that give them, by role."""
    table, periods = rows.table, rows.periods
    columns = (
        table.columns if line_list else [c for c in table.columns if c in key.strata or table.is_picked(c)]
    )
    day = periods.day if periods.onset is None else np.where(periods.onset > 0, periods.onset, periods.day)
    ages, sexes = find_ages(table, columns, day, line_list), find_sexes(table, columns, line_list)
    outcomes = find_outcomes(table, key.strata, chosen, line_list)
    found = {"event": rows.events, "age": ages, "sex": sexes}
    traits = Traits(
        rows.events.labels if rows.events else None,
        rows.main_event,
        ages.years if ages else None,
        ages.bands if ages else None,
        sexes.codes if sexes else None,
        {name: each.counts for name, each in outcomes.items()},
    )
    named = {role: each.named for role, each in found.items() if each}
    return traits, named | {f"new_{name}": each.named for name, each in outcomes.items()}


def _find_key(rows: _Rows, cases: Floats | None) -> Key:
    """The forms of one disease are strata of it."""
    key, found = find_key(rows.table, rows.periods, rows.measures, cases), rows.events
    if found and cases is not None and len(found.column.labels.names) > len(found.labels.names):
        return replace(key, strata=[*key.strata, found.column])
    return key


def examine(whole: Table) -> Findings:
    """How a table is to be counted, by the options and the plan that it was loaded with."""
    options, filters = whole.options, rows_where(whole)
    table, periods = read_periods(without_subtotals(filtered(whole, filters)), options)
    every_day = int(periods.day.min()), int(periods.day.max())
    rows = _wanted_rows(*_long(table, periods))
    table, periods, measures = rows.table, rows.periods, rows.measures
    parsed = values.ranked(table, measures)
    if measures.found and not parsed:
        raise no_cases(table.source, [column.header for column in table.columns], [])
    refuse_mixed_rows(table, [c for c in label_columns(table, periods, measures) if not places.is_place(c)])
    key = _find_key(rows, parsed[0][1] if parsed else None)
    regions = places.name_regions(key.levels, key.code, len(table))
    meanings = table.codes_of(key.levels[0]) if key.levels else {}
    regions = replace(
        regions, whole=next((n for n in regions.names if meanings.get(code_key(n)) == "total"), None)
    )
    event = [rows.events.labels.codes] if rows.events else []
    series = groups.grouped(regions.codes, *event, *(column.labels.codes for column in key.strata))
    settings: dict[str, Value | None] = {}
    if parsed:
        chosen = values.choose(table, periods, series, parsed, options)
        _check_counts(table, periods, series, chosen)
        seen = zeros.are_omitted(table, periods, key, series, chosen) if periods.onset is None else None
        planned = table.given.settings.get("omits_zeros")
        settings = {
            "decimal": values.decimal_mark(table, parsed[0]),
            "omits_zeros": planned.value if planned else seen,
        }
    else:
        check_line_list(table, periods, regions.codes, measures.certain)
        one_each = message("una fila por caso", "one row a case")
        chosen = {"cases": Values(one_each, False, np.ones(len(table)), has_column=False)}
    by_period = next(iter(chosen)) in COUNTS and not next(iter(chosen.values())).cumulative
    if periods.doubt and by_period:
        table.notes.append(periods.doubt)
    covered = int(periods.day.min()), int(periods.day.max())
    omits_zeros = by_period and bool(not parsed or periods.onset is not None or settings["omits_zeros"])
    if periods.monthly or (by_period and are_months(periods)):
        periods, omits_zeros = as_months(periods), False
        covered = covered[0] if by_period else int(periods.day.min()), int(periods.day.max())
    elif omits_zeros or options.missing == "zero":
        covered = (filters and _covered(whole, filters)) or every_day
    traits, named = _traits(rows, key, chosen, not parsed)
    whole.used.update([measures.indicator.header] if measures.indicator else [])
    whole.used.update(
        m.column.header for m in measures.found if any(m.name == v.name for v in chosen.values())
    )
    return Findings(
        table,
        periods,
        key,
        regions,
        series,
        chosen,
        traits,
        not parsed,
        omits_zeros,
        covered,
        _reported(table) if periods.by_onset else None,
        decisions.reading_lines(table, periods, key, measures, chosen, named),
        decisions.plan_of(
            whole, table, periods, key, chosen, named, {k: v for k, v in settings.items() if v is not None}
        ),
    )


def _examined(table: Table) -> Findings:
    if not table.lacking:
        return examine(table)
    try:
        afresh = examine(table).plan
    except UserError:
        afresh = None
    raise lacking_columns(table, afresh)


def examine_files(
    paths: Sequence[Path | Frame], options: ReadOptions, say: Say, progress: Progress | None = None
) -> Iterator[Findings]:
    """The findings of each table of the files. A table is let go once it has been handed on."""
    tables = load_tables(paths, options, say, progress, lambda sample: _examined(sample).plan)[::-1]
    absent, every = [], len(tables)
    while tables:
        table = tables.pop()
        again = replace(table, notes=[*table.notes], left_out=[*table.left_out], may_lack_event=True)
        try:
            yield _examined(table)
        except events.EventAbsent as error:
            absent.append(error)
            if len(absent) == every:
                raise
            if options.every_event:
                yield _examined(again)
            else:
                say(
                    message(
                        f"{table.source} no tiene esa enfermedad, y no se lee",
                        f"{table.source} lacks that disease, and is not read",
                    )
                )
