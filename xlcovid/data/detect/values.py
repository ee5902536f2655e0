"""One column's numbers for each measure, and whether they are cumulative."""

from dataclasses import dataclass, replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.trends import Series
from xlcovid.data.dataset import Note
from xlcovid.data.detect import kinds, suppressed
from xlcovid.data.detect.contradictions import contradiction
from xlcovid.data.detect.measures import NEARLY_BLANK, Measure, Measures
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.time_columns import iso
from xlcovid.data.options import COUNTS, ReadOptions
from xlcovid.data.plan import OWN_VALUES
from xlcovid.data.words import headers
from xlcovid.data.words.numbers import NOT_A_NUMBER
from xlcovid.errors import Answer, ChoiceNeeded, UserError
from xlcovid.methods.arrays import Floats, Ints
from xlcovid.text import Text, fold, message

SEASONS_ADDED = 1.3  # times the greatest total, which the weeks add up to where the totals start again
LEAST_EDITIONS = (
    20  # changes from report to report, before their only rising shows that each repeats the last
)
Parsed = tuple[Measure, Floats]
_NOT_READ = Note(
    Text("Columna no leída", "Column left out"),
    Text(
        "{header!r} tiene valores suprimidos y no se lee: véase --suppressed.",
        "{header!r} has suppressed values and is not read: see --suppressed.",
    ),
)
_RESTARTED = Note(
    Text("Acumulado anual", "Yearly totals"),
    Text(
        "El total de {header!r} vuelve a empezar cada año: se le suman los años anteriores.",
        "The total under {header!r} starts again each year: the earlier years are added to it.",
    ),
)
_BY_VALUES = {
    True: Text("casi nunca baja: es un total acumulado", "it hardly ever falls: it is a running total"),
    False: Text("sube y baja: es lo de cada periodo", "it rises and falls: it is each period's own count"),
}
_BY_NAME = Text("lo dice su nombre", "its name says so")
_BY_DEFAULT = Text("los valores no lo dicen ni lo niegan", "the values neither show nor deny it")


@dataclass(frozen=True)
class Values:
    """A measure that is in use."""

    name: str
    cumulative: bool
    values: Floats
    reason: Text | None = None  # why it is taken for cumulative, or not
    has_column: bool = True  # else each row is one case


def _numbers(table: Table, measure: Measure) -> Floats:
    """The measure's numbers. Where they could have either decimal mark, they have the one expected."""
    column, counts = measure.column, measure.meaning.measure != "incidence"
    where, expected = (
        f"{table.source}, {message('columna', 'column')} {column.header!r}",
        table.expected("decimal"),
    )
    if expected is None:
        return column.numbers(table.options.decimal, where, measure.rows, counts)
    before = column.numbers(str(expected), where, measure.rows, counts)
    try:
        own = column.numbers(None, where, measure.rows, counts)
    except UserError:
        return before
    if measure.of_cases and table.was_guessed("decimal") and not np.array_equal(own, before, equal_nan=True):
        other = "," if expected == "." else "."
        cell = column.at(int(np.argmax((own != before) & ~np.isnan(own))))
        cause = Text(
            f"{cell!r} no parece llevar el decimal {expected!r}",
            f"{cell!r} does not seem to have the decimal mark {expected!r}",
        )
        raise contradiction(
            table, cause, [Answer(f"1{mark}5 = 1½", {"decimal": mark}) for mark in (other, expected)]
        )
    return own


def decimal_mark(table: Table, parsed: Parsed) -> str | None:
    """The mark by which the measure's numbers were read; None if either would do."""
    measure, values = parsed
    known = np.isfinite(values)
    if not any(isinstance(cell, str) and ("." in cell or "," in cell) for cell in measure.column.cells):
        return None
    fitting = [
        m for m in ".," if np.array_equal(measure.column.numbers(m, table.source)[known], values[known])
    ]
    return fitting[0] if len(fitting) == 1 else None


def ranked(table: Table, measures: Measures) -> list[Parsed]:
    """The measures with their numbers, cases first. Of rivals: not mostly blank, best named, cumulative."""
    parsed = []
    for measure in measures.found:
        values = _numbers(table, measure)
        values = values if measure.rows is None else np.where(measure.rows, values, np.nan)
        parsed.append((measure, suppressed.with_marks(values)))
    known = {measure: int(np.count_nonzero(~np.isnan(values))) for measure, values in parsed}

    def preference(each: Parsed) -> tuple[bool, bool, bool, int, int]:
        name, cumulative, rank = each[0].meaning
        fullest = max(count for rival, count in known.items() if rival.meaning.measure == name)
        blank = known[each[0]] < NEARLY_BLANK * fullest
        return name != "cases", name == "population", blank, rank, (True, None, False).index(cumulative)

    return sorted((each for each in parsed if known[each[0]]), key=preference)


def _best(periods: Periods, series: Ints, rivals: list[Parsed]) -> Parsed:
    """The first rival; but counts in place of totals that start again each year or season, or that the
    weekly counts add up to, for those also give the first week."""
    (best, totals), *others = rivals
    for measure, values in others if best.meaning.cumulative else ():
        if measure.meaning.rank != best.meaning.rank or measure.meaning.cumulative:
            continue
        finals, known = np.zeros(groups.count(series)), np.isfinite(totals)
        np.maximum.at(finals, series[known], totals[known])
        whole = bool(np.isfinite(values[known]).all())
        added, weekly = values[np.isfinite(values)].sum(), periods.spans is not None
        restarts = Series(series, periods.day, totals).restarts_yearly or (
            weekly and added > SEASONS_ADDED * finals.sum()
        )
        if (weekly and whole and added == finals.sum()) or (
            restarts and not Series(series, periods.day, values).evidence()
        ):
            return replace(measure, meaning=measure.meaning._replace(cumulative=False)), values
    return best, totals


def _refuse_text(table: Table, periods: Periods, measure: Measure, values: Floats) -> None:
    for row in np.flatnonzero(values == NOT_A_NUMBER)[:1]:
        cell, column = measure.column.at(row), measure.column
        header = iso(periods.day[row]) if column.role == "values" else column.header
        raise UserError(
            message(
                f"{table.at_line(row)}: {cell!r} bajo {header!r} no es un número. Corríjalo o déjelo en "
                "blanco",
                f"{table.at_line(row)}: {cell!r} under {header!r} is not a number. Correct it or leave it "
                "blank",
            )
        )


def _refuse_snapshots(table: Table, periods: Periods, measure: Measure, by_onset: Series) -> None:
    """Raises where, in counts by onset and report, every report repeats the earlier cases."""
    stated = measure.meaning.cumulative
    if (stated and not headers.says_only_total(measure.name)) or (
        stated is not False and len(by_onset.steps) > LEAST_EDITIONS and by_onset.evidence()
    ):
        latest = advice.where_option(periods.header, periods.latest_as_written)
        option = f"{latest} {advice.column_option('date', periods.onset_header)}"
        kept = {
            "where": {periods.header: [periods.latest_as_written]},
            "column": {"date": periods.onset_header},
        }
        raise ChoiceNeeded(
            message(
                f"{table.source}: cada {periods.header!r} repite en {measure.name!r} los casos de los "
                f"anteriores. Quédese con el último: {option}",
                f"{table.source}: each {periods.header!r} repeats, under {measure.name!r}, the cases of "
                f"those before. Keep the latest: {option}",
            ),
            message(
                "Cada informe repite los anteriores. ¿Cuál se lee?",
                "Each report repeats those before. Which is read?",
            ),
            [Answer(periods.latest_as_written, kept)],
        )


def _guessed_before(table: Table, name: str) -> tuple[str, bool] | None:
    """Where an earlier file had that measure, and whether it was cumulative."""
    for role, decision in table.given.columns.items():
        if role.removeprefix("new_") == name and decision.origin == "guess" and decision.value:
            return table.path.name if decision.value == OWN_VALUES else str(decision.value), role == name
    return None


def _refuse_other_values(table: Table, measure: Measure, cumulative: bool) -> None:
    """Raises where an earlier file had the cases in other values than these."""
    before = _guessed_before(table, "cases")
    if before and fold(before[0]) != fold(measure.name):
        was, now = table.shown(before[0]), table.shown(measure.name)
        cause = Text(
            f"los casos eran {was}, y ahora parecen ser {now}",
            f"the cases were {was}, and now seem to be {now}",
        )
        raise contradiction(table, cause, [advice.kind_answers("cases", measure.name)[cumulative]])


def choose(
    table: Table, periods: Periods, series: Ints, parsed: list[Parsed], options: ReadOptions
) -> dict[str, Values]:
    """One of the rivals for each measure, the cases first."""
    chosen: dict[str, Values] = {}
    yearly = False
    for name in dict.fromkeys(measure.meaning.measure for measure, _ in parsed):
        rivals, before = (
            [each for each in parsed if each[0].meaning.measure == name],
            _guessed_before(table, name),
        )
        as_before = [each for each in rivals if before and fold(each[0].name) == fold(before[0])]
        measure, values = as_before[0] if as_before else _best(periods, series, rivals)
        _refuse_text(table, periods, measure, values)
        own, cumulative = Series(series, periods.day, values), False
        if name in COUNTS and periods.onset is not None:
            _refuse_snapshots(
                table, periods, measure, replace(own, series=groups.grouped(series, periods.onset))
            )
        elif name in COUNTS and before and as_before:
            cumulative = kinds.as_before(table, measure, own, before[1])
        elif name in COUNTS:
            like_cases = chosen["cases"].cumulative if "cases" in chosen else None
            try:
                cumulative = kinds.is_cumulative(table, periods, measure, own, like_cases)
            except UserError:  # suppressed values may be why: ask for them first
                values = suppressed.resolve(table, measure.column, values, None, options.suppressed)
                cumulative = kinds.is_cumulative(
                    table, periods, measure, replace(own, values=values), like_cases
                )
        if name == "cases":
            _refuse_other_values(table, measure, cumulative)
        try:
            totals = (series, periods.day) if cumulative or name not in COUNTS else None
            values = suppressed.resolve(table, measure.column, values, totals, options.suppressed)
        except suppressed.Suppressed:
            if not chosen or table.is_given(name) or table.is_given(f"new_{name}"):
                raise
            table.notes.append(Note(_NOT_READ.kind, _NOT_READ.text.format(header=measure.name)))
            continue
        yearly = yearly if chosen else cumulative and own.restarts_yearly
        if cumulative and yearly:
            values = replace(own, values=values).with_earlier_years()
            table.notes.append(Note(_RESTARTED.kind, _RESTARTED.text.format(header=measure.name)))
        said = headers.loose_meaning(measure.name) or headers.meaning(measure.name)
        reason = _BY_NAME if name not in COUNTS or (said and said.cumulative == cumulative) else None
        reason = reason or (_BY_VALUES[cumulative] if own.evidence() == cumulative else _BY_DEFAULT)
        chosen[name] = Values(measure.name, cumulative, values, reason)
    return chosen
