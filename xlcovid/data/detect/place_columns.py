"""A column for each place, or for each measure and place, turned into a row for each."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column, label_key, stacked
from xlcovid.data.columns.trends import Series
from xlcovid.data.dataset import Note
from xlcovid.data.detect import keys
from xlcovid.data.detect.table import Table
from xlcovid.data.options import ReadOptions
from xlcovid.data.words import categories, headers, label_headers, time_headers
from xlcovid.data.words.headers import Meaning
from xlcovid.methods.arrays import Ints
from xlcovid.text import Text, fold, message

FEW_COLUMNS = 3  # may be a program's variables
DOUBTFUL_COLUMNS = 6  # are taken for places with a note
MANY_COLUMNS = 20  # among which a place's name is bound to look like a word
PLAIN_NAMES = 0.95  # of so many look like no word
MISFIT = 0.1  # of the total, by which the places' sum may miss it
EVEN_STEPS = 0.7  # of the steps are equal, in a column that numbers the days
OWN_NAMES = 0.8  # of the columns have a name of their own
OWN_DAYS = 0.9  # of the rows have a day of their own
Spread = dict[str, dict[str, Column]]  # the measure's words, or "" -> place -> its column
_AS_PLACES = Note(
    Text("¿Lugares?", "Places?"),
    Text(
        "Las columnas {names} se toman como lugares. Si son medidas, nombre la de casos, como en {option}.",
        "The columns {names} are taken for places. If they are measures, name that of cases, as in {option}.",
    ),
)
_UNREAD = Note(
    Text("Columnas no leídas", "Columns left out"),
    Text(
        "Hay una columna por lugar, pero {names} no se toman como lugares. Si lo son, faltan en la suma.",
        "There is a column for each place, but {names} are not taken for places. If they are, the sum lacks "
        "them.",
    ),
)
_BREAK = re.compile(r"[\s_:.()/-]+|(?<=[a-z])(?=[A-Z])")


def _meaning(words: str) -> Meaning | None:
    """The measure that the words name, alone or with a disease, as "Malaria cases" do."""
    of_a_disease = headers.measures_in(words) and headers.other_words(words) <= headers.DISEASES
    meant = headers.meaning(words) or (headers.loose_meaning(words) if of_a_disease else None)
    return meant if meant and meant.measure != "value" else None


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to part a header into a measure and the rest, which may come first."""
    parts = [(header[: gap.start()], header[gap.end() :]) for gap in _BREAK.finditer(header)]
    return [
        (measure.strip(" ()"), rest.strip(" ()"))
        for one, other in parts
        for measure, rest in ((one, other), (other, one))
        if rest.strip(" ()") and _meaning(measure)
    ]


def _by_measure(columns: list[Column]) -> Spread:
    splits = {column: _splits(column.header) for column in columns}
    shared = Counter(measure for each in splits.values() for measure, _ in each)
    spread: Spread = defaultdict(dict)
    for column, each in splits.items():
        # "Cases New" starts too few headers to be a measure, where "Cases New York" is one of many.
        most = max((shared[measure] for measure, _ in each), default=0)
        if usual := [(measure, rest) for measure, rest in each if shared[measure] >= max(most / 2, 2)]:
            measure, rest = max(usual, key=lambda split: len(split[0]))
            spread[measure][rest] = column
    return spread


def _size(column: Column) -> float:
    return float(column.rough_numbers[np.isfinite(column.rough_numbers)].sum())


def _misfit(total: Column, columns: list[Column]) -> float:
    """How far their sum is from the total, as a share of it."""
    values = np.nan_to_num([column.rough_numbers for column in (total, *columns)], posinf=0, neginf=0)
    return float(np.abs(values[0] - values[1:].sum(axis=0)).sum() / max(values[0].sum(), 1))


def _parts_of(total: Column, named: list[Column], counts: list[Column]) -> list[Column]:
    """The places and their total, if they add up to it; with any columns that close the gap to it."""
    closer = [c for c in counts if c not in named and _misfit(total, [*named, c]) < _misfit(total, named)]
    if _misfit(total, named + closer) < MISFIT * _misfit(total, named) and len(closer) < len(named):
        named = [column for column in counts if column in named + closer]
    return [*named, total] if _misfit(total, named) <= MISFIT else []


def _is_no_amount(column: Column) -> bool:
    """Whether it holds a day's number, a row's, or the code of the table's place. "SE" is also a state."""
    header = column.header
    coded = label_headers.is_code(header) or label_headers.region_level(header) is not None
    if not (coded or label_headers.is_row_number(header) or time_headers.is_only_calendar(header)):
        return False
    steps = np.diff(column.rough_numbers[np.isfinite(column.rough_numbers)])
    steps = steps[steps != 0]
    return not len(steps) or bool(np.mean(steps == np.median(steps)) > EVEN_STEPS)


def _bare(table: Table, insisted: bool) -> Spread:
    """Columns that are headed by the place alone. One that holds anything else puts them all in doubt,
    unless they add up to a total beside them, or are so many that a name is bound to look like a word."""
    numbers = [c for c in table.columns if not c.role and c.numeric and not _is_no_amount(c)]
    totals = [column for column in numbers if column.meaning and column.meaning.measure == "value"]
    counts = [column for column in numbers if not column.meaning and column.whole]
    if _mostly_places([column.header for column in counts]):  # "N" is then the north, if others outgrow it
        largest = max(map(_size, counts))
        counts = [c for c in numbers if c in counts or (c in totals and _size(c) < largest / 2)]
        totals = [column for column in totals if column not in counts]
    named = [c for c in counts if label_headers.may_name_a_place(c.header) or categories.age_band(c.header)]
    if insisted or _mostly_places([column.header for column in counts]):
        named = [column for column in counts if not label_headers.is_total_label(column.header)]
    elif len(named) < len(numbers) and not totals:
        named = []
    if totals and named:
        named = _parts_of(totals[0], named, counts)
    return {"": _by_name(named)}


def _by_name(columns: list[Column]) -> dict[str, Column]:
    """The columns by place; none where many names repeat, for those head blocks of different measures."""
    seen, named = Counter[str](), {}
    for column in columns:
        seen[key := label_key(column.header)] += 1
        named[column.header if seen[key] == 1 else f"{column.header} ({seen[key]})"] = column
    return named if len(seen) >= OWN_NAMES * len(columns) else {}


def _mostly_places(names: list[str]) -> bool:
    return len(names) >= MANY_COLUMNS and sum(
        map(label_headers.may_name_a_place, names)
    ) >= PLAIN_NAMES * len(names)


def _role(names: list[str], certain: bool) -> str | None:
    parts = [name for name in names if not categories.is_all(name) and not categories.is_unknown(name)]
    if len(parts) < 2:
        return None
    if all(map(categories.is_sex, parts)) or all(map(categories.age_band, parts)):
        return "stratum"
    return (
        "region"
        if certain or _mostly_places(parts) or all(map(label_headers.may_name_a_place, parts))
        else None
    )


def _one_row_a_day(table: Table, day: Codes) -> bool:
    """Whether a day has one row, or one for each stratum or measure, so that the rows are not places."""
    texts = [column for column in table.columns if not column.numeric and len(column.probe) < keys.MOST_KINDS]
    kinds = [
        column.labels.codes
        for column in texts
        if categories.are_strata(column.labels.names)
        or any(map(headers.meaning_of_name, column.labels.names))
    ]
    return groups.distinct(day, *kinds) >= OWN_DAYS * len(day) and not table.with_role("region")


def _may_be_measures(columns: dict[str, Column], day: Codes) -> bool:
    """Whether they are variants of one name, or a few headers written as a program's variables are, or
    totals beside daily counts."""
    stems = Counter(re.split(r"[_.\d]", name)[0] for name in columns)
    if any(name in stems and stems[name] > max(len(columns) / 2, 2) for name in columns):
        return True
    if len(columns) > FEW_COLUMNS:
        return False
    variables = all(name.islower() for name in columns) and (len(columns) == 2 or "_" in "".join(columns))
    one = np.zeros(len(day), np.int64)
    return variables or {Series(one, day, c.rough_numbers).evidence() for c in columns.values()} >= {
        True,
        False,
    }


def by_place(table: Table, day: Codes, options: ReadOptions) -> tuple[Table, Ints] | None:
    """The longer table, and the row that each of its rows came from. None if it has no such columns."""
    has_cases = any(c.meaning and c.meaning.measure == "cases" and c.numeric for c in table.columns)
    if table.wide or (has_cases and options.region is None) or table.given.lists_cases:
        return None
    insisted = table.named is not None and table.named.rank == headers.CHOSEN
    spread = _by_measure([c for c in table.columns if not c.meaning and not c.role and c.whole])
    meanings = {name: _meaning(name) for name in spread}
    cases = [name for name, meant in meanings.items() if meant and meant.measure == "cases"]
    if not spread:
        spread, meanings = _bare(table, insisted), {"": Meaning("value", None, headers.UNNAMED)}
    columns = spread[(cases or list(spread))[0]]
    if has_cases:  # they are the whole's, and the other columns are read only to reach the place asked for
        columns = {
            name: column for name, column in columns.items() if fold(name) == fold(options.region or "")
        }
    names = list(columns)
    totalled = "" in spread and any(column.meaning for column in columns.values())
    coded = "" not in spread and all(len(name) == 2 and name.isupper() for name in names)
    role = "region" if has_cases and names else _role(names, insisted or totalled or coded)
    if role is None or (role == "region" and not _one_row_a_day(table, day)):
        return None
    guessed = role == "region" and "" in spread and not insisted
    if guessed and _may_be_measures(columns, day):
        return None
    if guessed and len(names) <= DOUBTFUL_COLUMNS and not any(map(categories.is_all, names)):
        option = advice.column_option("new_cases", names[0])
        text = _AS_PLACES.text.format(names=advice.listed(names), option=option)
        table.notes.append(Note(_AS_PLACES.kind, text))
    rows = np.tile(np.arange(len(table)), len(names))
    used = [column for each in spread.values() for column in each.values()]
    summaries = [
        column for column in table.columns if column.numeric and (role == "region" or column.meaning)
    ]
    if "" in spread and (unread := [c.header for c in summaries if c not in used and not _is_no_amount(c)]):
        table.notes.append(Note(_UNREAD.kind, _UNREAD.text.format(names=advice.listed(unread))))
    table.used.update(
        column.header for each in spread.values() for name, column in each.items() if name in names
    )
    long = table.without(used + summaries).take(rows)
    place = np.arange(len(names), dtype=np.int32).repeat(len(table))
    made = [Column(message("los encabezados", "the headers"), names, place, role=role)]
    for name, each in spread.items():
        if set(each) & set(names):
            values = stacked([each.get(place) for place in names], len(table), name or table.path.name)
            made.append(replace(values, role="values", meaning=meanings[name]))
    return replace(long, columns=[*long.columns, *made], wide=True), rows
