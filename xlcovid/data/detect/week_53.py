"""What a week 53 says of a table's system of weeks, and what becomes of one that does not exist."""

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.data.columns.week_numbers import Numbered
from xlcovid.data.dataset import Note
from xlcovid.data.detect.table import Table, has_counts
from xlcovid.data.options import WEEK_SYSTEMS, ReadOptions
from xlcovid.errors import Answer, ChoiceNeeded
from xlcovid.methods.arrays import Bools
from xlcovid.text import Text, message

_NO_WEEK_53 = Text(
    "corrija el año o la semana, o sume sus casos a la semana 52 con --week-53 52, o a la primera del año "
    "siguiente con --week-53 1",
    "correct the year or the week, or add its cases to week 52 with --week-53 52, or to the next year's "
    "first with --week-53 1",
)
_MOVED = Note(
    Text("Semana 53", "Week 53"),
    Text(
        "Los casos de la semana 53 de {years}, que no existe, se suman a la semana {home}, que puede parecer "
        "un pico.",
        "The cases of week 53 of {years}, which does not exist, are added to week {home}, which may look "
        "like a peak.",
    ),
)


def _system(table: Table, weeks: Numbered, options: ReadOptions) -> tuple[str, Bools]:
    """The system in which every week 53 exists, and the rows of those that do not."""
    systems = (
        [options.weeks] if options.weeks else sorted(WEEK_SYSTEMS, key=lambda s: s != weeks.usual_system)
    )
    counted = has_counts(table, list(weeks.columns)) if (weeks.week == 53).any() else weeks.week < 0
    wrong = {system: weeks.impossible(system) & counted for system in systems}
    system = min(systems, key=lambda each: wrong[each].any())
    for row in np.flatnonzero(wrong[system])[:1] if options.week_53 is None else ():
        other = next(each for each in WEEK_SYSTEMS if each != system)
        fits = not (weeks.impossible(other) & counted).any()
        remedy = f"--weeks {other}" if fits else message(*_NO_WEEK_53)
        raise ChoiceNeeded(
            message(
                f"{table.at_line(row)}: {weeks.year[row]} no tiene semana 53 en el sistema {system.upper()} "
                f"({weeks.header!r}): {remedy}",
                f"{table.at_line(row)}: {weeks.year[row]} has no week 53 in the {system.upper()} system "
                f"({weeks.header!r}): {remedy}",
            ),
            message(
                f"{weeks.year[row]} no tiene semana 53 ({system.upper()}). ¿Qué se hace con sus casos?",
                f"{weeks.year[row]} has no week 53 ({system.upper()}). What becomes of its cases?",
            ),
            [
                Answer(
                    message(f"Las semanas son {other.upper()}", f"The weeks are {other.upper()}"),
                    {"weeks": other},
                )
            ]
            if fits
            else [
                Answer(message("Van a la semana 52", "They go to week 52"), {"week_53": "52"}),
                Answer(
                    message("Van a la semana 1 del año siguiente", "They go to next year's week 1"),
                    {"week_53": "1"},
                ),
            ],
        )
    return system, weeks.impossible(system)


def week_starts(table: Table, weeks: Numbered, options: ReadOptions) -> tuple[str, Codes, Bools | None]:
    """The system, each row's first day (-1 for an empty week that does not exist), and the rows moved."""
    system, impossible = _system(table, weeks, options)
    day = weeks.starts(system)
    if not (options.week_53 and impossible.any()):
        day[impossible] = -1
        return system, day, None
    day[impossible] -= 7 * (options.week_53 == "52")
    years = advice.listed(np.unique(weeks.year[impossible]))
    table.notes.append(Note(_MOVED.kind, _MOVED.text.format(years=years, home=options.week_53)))
    return system, day, impossible
