"""From a table to its records: a region, a day and a value for each measure."""

import contextlib
from dataclasses import dataclass, field, replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.breakdown import Place
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.data.dataset import Note
from xlcovid.data.detect import places
from xlcovid.data.detect.keys import Key, find_key
from xlcovid.data.detect.measures import Measures, find_measures, no_cases
from xlcovid.data.detect.periods import Periods, as_months, read_periods
from xlcovid.data.detect.place_columns import by_place
from xlcovid.data.detect.table import Table, rows_where
from xlcovid.data.detect.time_columns import date_columns, holds_dates
from xlcovid.data.options import COUNTS, ReadOptions
from xlcovid.data.tally import holes, values
from xlcovid.data.tally.place_tree import described, members_of_totals
from xlcovid.data.tally.strata import Strata
from xlcovid.data.tally.values import Values
from xlcovid.data.words import headers, time_headers
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.text import message


@dataclass
class Records:
    source: str
    headers: list[str]
    wide: bool
    named_file: str  # if its name or title said what its values are
    periods: Periods  # with each record's day
    regions: list[str]
    region: Codes
    line: Codes
    measures: dict[str, Values]
    hierarchy: places.Hierarchy
    line_list: bool  # each record holds cases of its own, however many share a day
    omits_zeros: bool
    covered: tuple[int, int]  # the first and last day that the file speaks of
    notes: list[Note] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)  # one for each region
    members: dict[str, list[str]] = field(default_factory=dict)  # the parts of each area's own total
    notified: tuple[int, int] | None = None  # of cases dated by onset: their first and last report


def read_records(whole: Table, options: ReadOptions) -> Records:
    filters = rows_where(whole, options.where)
    table, periods = read_periods(_filtered(whole, filters, options), options)
    if spread := by_place(table, periods.day, options):
        table, periods = spread[0], periods.take(spread[1])
    measures = find_measures(table, periods, options)
    parsed = values.ranked(table, measures, options)
    if measures.found and not parsed:
        raise no_cases(table.source, [column.header for column in table.columns], [])
    key = find_key(table, periods, measures, parsed[0][1] if parsed else None, options)
    regions = places.name_regions(key.levels, key.code, len(table))
    series = groups.grouped(regions.codes, *(column.labels.codes for column in key.strata))
    if parsed:
        chosen = values.choose(table, periods, series, parsed, options)
    else:
        insisted = periods.named or options.columns.get("new_cases") == ""
        _check_line_list(table, periods, regions.codes, measures, insisted)
        chosen = {"cases": Values(message("una fila por caso", "one row a case"), False, np.ones(len(table)))}
    chief = next(iter(chosen))
    by_period = chief in COUNTS and not chosen[chief].cumulative
    if periods.moved is not None and options.week_53 == "1" and any(v.cumulative for v in chosen.values()):
        raise UserError(
            message(
                f"{table.source}: un acumulado no puede pasar al año siguiente. Diga --week-53 52",
                f"{table.source}: a cumulative count cannot move to the next year. Say --week-53 52",
            )
        )
    if periods.doubt and by_period:
        table.notes.append(periods.doubt)
    if by_period and parsed and periods.spans is None:
        _refuse_rolling_weeks(table, periods, series, chosen[chief].name)
    monthly = by_period and as_months(periods)
    reading = [_reading(table, periods, key, measures, chosen), *periods.reading]
    line_list = not parsed or periods.onset is not None
    omits_zeros = not monthly and (line_list or _omits_zeros(periods, key, series, chosen))
    covered = int(periods.day.min()), int(periods.day.max())
    if filters and (omits_zeros or options.missing == "zero"):
        covered = _covered(whole, filters, options) or covered
    region, line = regions.codes, table.line
    if key.strata and parsed:
        strata = Strata(table, periods, regions, key.strata, series, omits_zeros)
        chosen = {name: strata.added(name, each, options.duplicates) for name, each in chosen.items()}
        periods, region, line = periods.take(strata.first), region[strata.first], line[strata.first]
        reading.append(strata.reading())
    hierarchy = places.hierarchy(regions, key.others, _sizes(chosen, region) if parsed else None)
    return Records(
        table.source,
        [column.header for column in table.columns],
        table.wide,
        table.path.name if table.named else "",
        periods,
        regions.names,
        region,
        line,
        chosen,
        hierarchy,
        line_list,
        omits_zeros,
        covered,
        table.notes,
        reading,
        described(regions, key),
        members_of_totals(regions, hierarchy),
        _notified(table, options) if periods.by_onset else None,
    )


def _notified(table: Table, options: ReadOptions) -> tuple[int, int] | None:
    for dated in date_columns(table, replace(options, columns={})):
        if dated.rank <= time_headers.REPORT_DATE and not dated.is_onset:
            with contextlib.suppress(UserError):
                days = dated.days(table, options)
                return (int(days[days > 0].min()), int(days.max())) if days.any() else None
    return None


def _filtered(whole: Table, filters: list[Bools], options: ReadOptions) -> Table:
    table = whole.take(np.all(filters, axis=0)) if filters else whole
    if filters and not len(table):
        given = " ".join(advice.where_option(*pair) for pair in options.where)
        raise UserError(
            message(
                f"ninguna fila de {table.source} cumple {given}",
                f"no row of {table.source} meets all of {given}",
            )
        )
    return table


def _covered(whole: Table, filters: list[Bools], options: ReadOptions) -> tuple[int, int] | None:
    """The days of the rows that --where drops had no case of those it keeps, unless it picks a time."""
    with contextlib.suppress(UserError):
        numbered = replace(whole, line=np.arange(len(whole), dtype=np.int32), notes=[])
        table, periods = read_periods(numbered, options)
        days = groups.grouped(periods.day)
        # A week, or a year by onset, may share its first and last days with another.
        shared = (
            np.isin(days[kept[table.line]], days[~kept[table.line]]).mean()
            for kept in filters
            if not kept.all()
        )
        if all(share > 0.2 for share in shared):
            return int(periods.day.min()), int(periods.day.max())
    return None


def _check_line_list(
    table: Table, periods: Periods, region: Codes, measures: Measures, insisted: bool
) -> None:
    rows = np.bincount(groups.grouped(region, periods.day))
    # Cases do not come in equal numbers every day: such rows hold counts that we have not recognised.
    if not measures.certain and np.mean(rows == np.median(rows)) > 0.9:
        names = [periods.header, *(column.header for column in table.columns)]
        raise no_cases(table.source, names, [], one_each=True)
    if not insisted and "cases" not in (named := headers.measures_in(table.path.stem)) and "deaths" in named:
        raise UserError(
            message(
                f"{table.source}: cada fila es una persona, y el nombre del archivo habla de fallecidos. "
                "Para contarlas como casos, diga --column new_cases= sin encabezado",
                f"{table.source}: each row is a person, and the file's name speaks of deaths. To count them "
                "as cases, say --column new_cases= with no header",
            )
        )
    if time_headers.date_rank(periods.header) == time_headers.OTHER_DATE and not periods.named:
        option = advice.column_option("date", periods.header)
        onsets = [c for c in table.columns if time_headers.date_rank(c.header) == time_headers.ONSET_DATE]
        if onsets := [column for column in onsets if holds_dates(column)]:
            name, option = onsets[0].header, advice.column_option("date", onsets[0].header)
            raise UserError(
                message(
                    f"{table.source}: a la mayoría de las filas les falta {name!r}. Para contar solo las que "
                    f"tienen esa fecha, diga {option}",
                    f"{table.source}: most rows have no {name!r}. To count only those that have that date, "
                    f"say {option}",
                )
            )
        raise UserError(
            message(
                f"{table.source}: cada fila es una persona, pero {periods.header!r} no fecha su caso. Para "
                f"contarlas por esa fecha de todos modos, diga {option}",
                f"{table.source}: each row is a person, but {periods.header!r} does not date their case. To "
                f"count them by that date all the same, say {option}",
            )
        )


def _refuse_rolling_weeks(table: Table, periods: Periods, series: Ints, measure: str) -> None:
    by_date = time_headers.says_week(periods.header) and time_headers.end_of_period(periods.header)
    if by_date or headers.words_of(measure) & {"weekly", "semanal", "semanales"}:
        first = groups.first_rows(groups.grouped(series, periods.day))
        steps = np.diff(periods.day[first])[np.diff(series[first]) == 0]
        if len(steps) and np.median(steps) < 4:
            name = periods.header if by_date else measure
            raise UserError(
                message(
                    f"{table.source}: {name!r} habla de semanas, pero las filas distan menos: se solapan, y "
                    "sumarlas contaría cada caso varias veces. Hace falta una tabla por días o por semanas",
                    f"{table.source}: {name!r} speaks of weeks, but the rows are closer than that: they "
                    "overlap, and adding them would count each case several times. A table by day or by week "
                    "is needed",
                )
            )


def _omits_zeros(periods: Periods, key: Key, series: Ints, chosen: dict[str, Values]) -> bool:
    counts = [each for name, each in chosen.items() if name in COUNTS]
    if not counts or counts[0].cumulative:
        return False
    present = 1.0
    if key.strata:
        present = groups.distinct(series, periods.day) / (groups.count(series) * groups.distinct(periods.day))
    return holes.omits_zeros([each.values for each in counts], present)


def _sizes(chosen: dict[str, Values], region: Codes) -> Floats:
    """Each region's cases: its greatest total, or its sum."""
    sizes, chief = np.zeros(groups.count(region)), next(iter(chosen.values()))
    if groups.count(region) > 1:
        known = np.isfinite(chief.values)
        (np.maximum if chief.cumulative else np.add).at(sizes, region[known], chief.values[known])
    return sizes


def _reading(table: Table, periods: Periods, key: Key, measures: Measures, chosen: dict[str, Values]) -> str:
    role = "onset" if periods.by_onset else "date" if periods.onset is None else "report"
    taken = [f"{role} = {periods.header}"]
    if periods.onset is not None:
        taken.append(f"onset = {periods.onset_header}")
    if key.levels:
        taken.append(f"region = {' + '.join(column.header for column in key.place_columns)}")
    by_period = message("diario", "daily") if periods.spans is None else message("semanal", "weekly")
    for name, each in chosen.items():
        shown = table.shown(each.name)
        if name not in COUNTS:
            taken.append(f"{name} = {shown}")
        elif each.cumulative:
            taken.append(f"{name} = {shown} ({message('acumulado', 'cumulative')})")
        else:
            taken.append(f"new_{name} = {shown} ({by_period})")
    used = {each.name for each in chosen.values()}
    unused = advice.listed([each.name for each in measures.found if each.name not in used] + measures.unused)
    rest = message(f". Sin usar: {unused} (véase --column)", f". Not used: {unused} (see --column)")
    return f"{table.source}: {'; '.join(taken)}{rest if unused else ''}"
