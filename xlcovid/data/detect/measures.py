"""Which columns of a table hold the cases and the other measures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Column
from xlcovid.data.columns.trends import Series
from xlcovid.data.dataset import Note
from xlcovid.data.detect import line_lists
from xlcovid.data.detect.contradictions import contradiction
from xlcovid.data.detect.naming import find_header
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import Table, meaning_of_role
from xlcovid.data.options import ReadOptions
from xlcovid.data.words import categories, headers, label_headers
from xlcovid.data.words.headers import CHOSEN, LOOSE, UNNAMED, Meaning
from xlcovid.errors import Answer, ChoiceNeeded, ColumnNeeded, MissingColumn
from xlcovid.methods.arrays import Bools
from xlcovid.text import Text, fold, message

NEARLY_BLANK = 0.25  # of a rival's values, below which a column loses to it
FEW_CODES = 3  # different numbers, which among many columns are a form's answers
GUESSED = UNNAMED + 1  # the rank of a column that is taken for cases because there is no other
_MOST_INDICATORS = 300
_PCR_ONLY = Note(
    Text("Solo PCR", "PCR only"),
    Text(
        "Se lee {header!r}, sin {others}. Si son otros casos, del mismo tipo de recuento, diga {option}.",
        "{header!r} is read, without {others}. If those are other cases, counted alike, say {option}.",
    ),
)


@dataclass(frozen=True, eq=False)
class Measure:
    name: str  # as --column takes it
    meaning: Meaning
    column: Column
    rows: Bools | None = None  # where another column names each row's measure

    @property
    def of_cases(self) -> bool:
        return self.meaning.measure == "cases"


@dataclass
class Measures:
    """None at all: each row is a case."""

    found: list[Measure] = field(default_factory=list)
    indicator: Column | None = None  # the column that names each row's measure
    certain: bool = False  # that each row is a case
    unused: list[str] = field(default_factory=list)


def no_cases(
    source: str,
    columns: list[str],
    options: list[str],
    one_each: bool = False,
    answers: Sequence[Answer] = (),
    more: str = "",
) -> MissingColumn:
    """The error for a table whose cases are in no known column. It offers `options`, or `answers`."""
    offered = message(" o ", " or ").join(options[: advice.MOST_OFFERED]) or advice.kind_options(
        "cases", message("ENCABEZADO", "HEADER")
    )
    listed = advice.listed(columns, advice.MOST_HEADERS)
    es = f"{source}: no se reconoce la columna de casos entre {listed}. Nombre la que los tenga: {offered}"
    en = f"{source}: found no column of cases among {listed}. Name the one that holds them: {offered}"
    if one_each:
        es += "; si cada fila es un caso, diga --column new_cases= sin encabezado"
        en += "; if each row is one case, say --column new_cases= with no header"
        answers = [
            *answers,
            advice.column_answer(message("Cada fila es un caso", "Each row is one case"), "new_cases", ""),
        ]
    question = message(f"¿Dónde están los casos de {source}?", f"Where are the cases of {source}?")
    return (
        ColumnNeeded(message(es, en) + more, question, answers) if answers else MissingColumn(message(es, en))
    )


def _says_cases(header: str) -> bool:
    return (meant := headers.loose_meaning(header)) is not None and meant.measure == "cases"


def _unlikeliness(column: Column) -> tuple[bool, bool]:
    return not _says_cases(column.header), not headers.words_of(column.header) & {
        "all",
        "total",
        *headers.DISEASES,
    }


def _without_variants(columns: list[Column]) -> list[Column]:
    """The columns but for those that extend another's header, as its bounds and rates do."""
    stems = [re.escape(column.header) for column in columns]
    return [
        column
        for column in columns
        if _says_cases(column.header) or not re.match(rf"({'|'.join(stems)})([_.]\w|\d)", column.header)
    ]


class _Search:
    def __init__(self, table: Table, periods: Periods, options: ReadOptions) -> None:
        self.table, self.periods = table, periods
        self.chosen = {
            name: meant for role, name in options.columns.items() if (meant := meaning_of_role(role))
        }
        self.taken = {meant.measure for role in options.columns if (meant := meaning_of_role(role))}
        self.repeats = groups.distinct(periods.day) < len(table)

    def _is_stated(self, measure: str) -> bool:
        return self.table.is_given(measure) or self.table.is_given(f"new_{measure}")

    def refusal(self, candidates: list[Column], one_each: bool = False) -> MissingColumn:
        """The error that offers each column that may hold cases, and as the kind that its values show."""
        options, offered = [], []
        for column in sorted(_without_variants(candidates), key=_unlikeliness)[: advice.MOST_VALUES]:
            other = headers.loose_meaning(column.header) and not _says_cases(column.header)
            other = other or headers.is_other_quantity(column.header) or len(column.probe) < 2
            if other or len(column.codes) != len(self.table):
                continue
            if len(candidates) == 1 or not line_lists.stands_for_a_label(column, self.periods.day):
                by_day = Series(np.zeros(len(self.table), np.int64), self.periods.day, column.rough_numbers)
                role = {True: "cases", False: "new_cases"}.get(by_day.evidence())  # type: ignore[arg-type]
                offered.append((role, column.header))
                options.append(
                    advice.column_option(role, column.header)
                    if role
                    else advice.kind_options("cases", column.header)
                )
        names = [column.header for column in self.table.columns]
        answers = [
            answer
            for role, header in offered
            for answer in advice.kind_answers("cases", header)
            if role is None or role in answer.options["column"]
        ]
        roles, parts = {role for role, _ in offered}, [header for _, header in offered]
        # Headers that begin alike may each hold some of the cases, as those of each sex do.
        alike = len({tuple(headers.spaced(part).split()[:1]) for part in parts}) == 1
        if alike and 1 < len(parts) <= advice.MOST_OFFERED and len(roles) == 1 and (role := roles.pop()):
            label = message("La suma de ", "The sum of ") + advice.listed(parts)
            answers.append(advice.column_answer(label, role, "+".join(parts)))
            return no_cases(
                self.table.source,
                names,
                options,
                one_each,
                answers,
                f". {message(*advice.if_parts(role, parts))}",
            )
        return no_cases(self.table.source, names, options, one_each, answers)

    def headed(self) -> list[Measure]:
        """The columns whose headers we understand. "Recuperado" may head yes and no, and "caso" a number."""
        found = []
        for column in self.table.columns:
            meant = column.meaning
            if column.role == "values" and (at := find_header(list(self.chosen), column.header)) is not None:
                meant = list(self.chosen.values())[at]
            if meant and (column.role or (column.numeric and not self._numbers_the_rows(column))):
                found.append(Measure(column.header, meant, column))
        return found

    def _numbers_the_rows(self, column: Column) -> bool:
        numbering = label_headers.names_a_person(column.header) or label_headers.is_row_number(column.header)
        return numbering and self.repeats and line_lists.numbers_the_rows(column)

    def allowed(self, measures: list[Measure]) -> list[Measure]:
        return [m for m in measures if m.meaning.rank == CHOSEN or m.meaning.measure not in self.taken]

    def _category_meanings(self, names: list[str]) -> dict[int, Meaning]:
        found = {at: headers.meaning(name) for at, name in enumerate(names)}
        known = {at: meant for at, meant in found.items() if meant and meant.measure != "value"}
        loose = [
            at
            for at, name in enumerate(names)
            if not found[at]
            and headers.meaning_of_name(name)
            and _says_cases(name)
            and not headers.unknown_words(name)
        ]
        if len(loose) == 1 and (meant := headers.loose_meaning(names[loose[0]])):
            known[loose[0]] = meant
        for name, meant in self.chosen.items():
            headed = self.table.columns_named(name).columns and not self._is_stated(meant.measure)
            if not headed and (at := find_header(names, name)) is not None:
                known[at] = meant
        return known

    def by_indicator(self, values: list[Measure]) -> Measures | None:
        """The measures, if a column names each row's."""
        unnamed = all(
            each.column.meaning is None or each.column.meaning.measure == "value" for each in values
        )
        for column in self.table.columns:
            if column.role or column.numeric or np.count_nonzero(column.uses) > _MOST_INDICATORS:
                continue
            names = column.labels.names
            meanings = self._category_meanings(names)
            kinds = {meant.measure for meant in meanings.values()}
            # Confirmed, probable and suspected are kinds of case, and so are mild, recovered and dead.
            parts = categories.are_strata(names) and len(meanings) < len(names)
            several = "cases" in kinds and len({meant[:2] for meant in meanings.values()}) > 1
            asked = any(meant.rank == CHOSEN for meant in meanings.values())
            if (
                asked
                or several
                or (unnamed and (len(meanings) == len(names) or ("cases" in kinds and not parts)))
            ):
                return _each_category(values, column, meanings)
            if (
                column.varies
                and not parts
                and (label_headers.is_indicator(column.header) or (unnamed and len(kinds) > 1))
            ):
                raise _which_measure(self.table, column)
        return None

    def as_named(self, measure: Measure) -> Measure:
        """The measure of a column that names none: what the file's name says, or else cases."""
        own, named = measure.meaning, self.table.named
        if named is None:
            return replace(measure, meaning=own._replace(measure="cases"))
        stated = named.cumulative if named.rank == CHOSEN or own.cumulative is None else own.cumulative
        return replace(measure, meaning=named._replace(cumulative=stated))

    def unnamed(self, values: list[Measure]) -> list[Measure]:
        """The measures of columns such as "count" and "total". Raises unless one alone may be the cases."""
        filled = {each: np.count_nonzero(~np.isnan(each.column.rough_numbers)) for each in values}
        values = [each for each in values if filled[each] >= NEARLY_BLANK * max(filled.values())]
        if len({each.meaning.cumulative for each in values}) < len(values) and "cases" not in self.taken:
            raise self.refusal([each.column for each in values])
        return [self.as_named(each) for each in values]

    def loosely(self, counts: list[Column]) -> list[Measure]:
        """The measures under headers with a word that we do not know, if nothing else could be the cases."""
        loose = [Measure(c.header, meant, c) for c in counts if (meant := headers.loose_meaning(c.header))]
        cases = [measure for measure in loose if measure.of_cases]
        if not cases:
            return []
        said, unknown = headers.other_words(cases[0].name), _unknown(counts)
        alike = all(headers.other_words(measure.name) == said for measure in cases)
        if not alike or (unknown and headers.unknown_words(cases[0].name)):
            raise self.refusal(unknown + [measure.column for measure in cases])
        return [each for each in loose if headers.unknown_words(each.name) <= said]

    def note_other_tests(self, cases: list[Measure]) -> None:
        """Notes that the cases by PCR are read without those by antigen."""
        if len(cases) == 1 and not self._is_stated("cases") and "pcr" in headers.words_of(cases[0].name):
            counts = line_lists.count_columns(self.table)
            if others := [c.header for c in counts if c is not cases[0].column and _says_cases(c.header)]:
                role = "cases" if cases[0].meaning.cumulative else "new_cases"
                added = advice.column_option(role, "+".join([cases[0].name, *others]))
                text = _PCR_ONLY.text.format(header=cases[0].name, others=advice.listed(others), option=added)
                self.table.notes.append(Note(_PCR_ONLY.kind, text))

    def of_people(self, found: list[Measure], counts: list[Column]) -> Measures:
        """The measures of a table of people: among its coded answers, only those headed as counts."""
        for measure in filter(lambda each: each.of_cases, found):
            values = measure.column.rough_numbers
            if np.all(values == 1):
                return Measures(certain=True)
            flags = line_lists.is_answer(measure.column) and not headers.mentions_counts(measure.name)
            if flags and measure.meaning.rank != CHOSEN:
                raise self.refusal([measure.column] * bool(np.any(values == 0)), one_each=True)
            return Measures(found)
        amounts = [column for column in counts if not line_lists.is_answer(column)]
        spoken = [c for c in amounts if headers.mentions_counts(c.header) and np.any(c.rough_numbers == 1)]
        spoken = [column for column in spoken if len(column.probe) > FEW_CODES or len(counts) <= 2]
        if len(amounts) <= 2:
            spoken += [
                c
                for c in amounts
                if c not in spoken and line_lists.looks_tallied(self.table, c, self.periods.day)
            ]
        if spoken:
            raise self.refusal(spoken, one_each=True)
        return Measures(certain=True)

    def line_list(self, counts: list[Column]) -> Measures:
        """No measures, for a table with no sign of people. Raises for an amount that nothing explains."""
        amounts = [c for c in counts if not (self.repeats and line_lists.is_answer(c))]
        amounts += [
            c for c in self.table.columns if c.numeric and not c.whole and not line_lists.describes_rows(c)
        ]
        amounts += [c for c in self.table.too_varied if line_lists.is_amount(c)]
        if amounts or self.table.wide or "cases" in self.taken:
            raise self.refusal([column for column in amounts if column.whole])
        unknown = _unknown(counts) if len(counts) <= 2 else []
        if doubtful := [c for c in unknown if line_lists.may_count_the_rest(self.table, c, self.periods.day)]:
            raise self.refusal(doubtful, one_each=True)
        return Measures()


def _unknown(counts: list[Column]) -> list[Column]:
    return [
        c for c in counts if not headers.loose_meaning(c.header) and not headers.is_other_quantity(c.header)
    ]


def _which_measure(table: Table, column: Column) -> ChoiceNeeded:
    names = column.labels.names
    likely = [
        n
        for n in names
        if not headers.is_other_quantity(n) and (_says_cases(n) or not headers.loose_meaning(n))
    ]
    options = [
        advice.where_option(column.header, name) for name in sorted(likely, key=lambda n: not _says_cases(n))
    ]
    offered = message(" o ", " or ").join(options[: advice.MOST_OFFERED]) or advice.where_option(
        column.header, message("VALOR", "VALUE")
    )
    held = advice.listed(names, advice.MOST_VALUES, "; ")
    return ChoiceNeeded(
        message(
            f"{table.source}: {column.header!r} nombra varias medidas ({held}). Quédese con la que cuente "
            f"casos: {offered}",
            f"{table.source}: {column.header!r} names several measures ({held}). Keep the one that counts "
            f"cases: {offered}",
        ),
        message(
            f"¿Qué valor de {column.header!r} cuenta casos?",
            f"Which value of {column.header!r} counts cases?",
        ),
        [advice.where_answer(name, column.header, name) for name in likely],
    )


def _each_category(values: list[Measure], indicator: Column, meanings: dict[int, Meaning]) -> Measures:
    names, codes = indicator.labels
    found = []
    for at, meant in meanings.items():
        for each in values:
            own = each.meaning.cumulative
            stated = (
                own if own is not None and (meant.cumulative is None or len(values) > 1) else meant.cumulative
            )
            if meant.rank != CHOSEN or stated == meant.cumulative:
                rank = CHOSEN if each.meaning.rank == CHOSEN and meant.measure == "cases" else meant.rank
                name = names[at] if len(values) == 1 else f"{names[at]}: {each.name}"
                found.append(Measure(name, Meaning(meant.measure, stated, rank), each.column, codes == at))
    return Measures(found, indicator, unused=[name for at, name in enumerate(names) if at not in meanings])


def _counts_cases(column: Column) -> bool:
    """Whether it is headed as a count, and is neither a yes or no nor a number for each row."""
    said = column.meaning or headers.loose_meaning(column.header)
    headed = (
        said is not None
        and said.measure in ("cases", "value")
        and (column.meaning or headers.mentions_counts(column.header))
    )
    return bool(
        headed
        and column.whole
        and np.any(column.rough_numbers > 1)
        and not line_lists.numbers_the_rows(column)
    )


def _still_a_line_list(table: Table) -> Measures:
    """Raises if a table whose rows were cases has gained a column that counts them."""
    known = set(map(fold, table.planned.headers))
    for column in table.columns:
        if fold(column.header) not in known and _counts_cases(column):
            cause = Text(
                f"cada fila era un caso, y ahora hay una columna {column.header!r}",
                f"each row was one case, and now there is a column {column.header!r}",
            )
            one_each = advice.column_answer(
                message("cada fila es un caso", "each row is one case"), "new_cases", ""
            )
            raise contradiction(table, cause, [advice.kind_answers("cases", column.header)[0], one_each])
    return Measures(certain=True)


def find_measures(table: Table, periods: Periods, options: ReadOptions) -> Measures:
    """The columns that may hold the cases and the other measures; none if each row is a case."""
    if options.columns.get("new_cases") == "":
        return Measures(certain=True)
    if table.planned.lists_cases and table.given.lists_cases:
        return _still_a_line_list(table)
    if table.given.lists_cases and not any(map(_counts_cases, table.columns)):  # or someone has grouped them
        return Measures(certain=True)
    search = _Search(table, periods, options)
    headed = search.headed()
    unnamed = [each for each in headed if each.meaning.measure == "value"]
    found = [each for each in headed if each not in unnamed]
    cases = [each for each in found if each.of_cases]
    counts = [] if any(each.meaning.rank < LOOSE for each in cases) else line_lists.count_columns(table)
    guessed = [
        Measure(c.header, Meaning("value", None, GUESSED), c) for c in _unknown(counts) if len(counts) == 1
    ]
    people = not table.wide and line_lists.lists_people(table, periods.by_onset or periods.onset is not None)
    values = [each for each in cases if each.meaning.rank == CHOSEN] or cases or unnamed or guessed
    if values and not people and (named := search.by_indicator(values)):
        named.found = search.allowed(named.found + [m for m in found if m.meaning.measure == "population"])
        return named
    if unnamed and not cases:
        found += search.unnamed(unnamed)
    elif "cases" not in search.taken and not people:
        found += search.loosely(counts)
    found = search.allowed(found)
    search.note_other_tests([each for each in found if each.of_cases])
    ones = (
        search.repeats and len(table.columns) > len(found) == 1 and np.all(found[0].column.rough_numbers == 1)
    )
    if people or (ones and found[0].of_cases):
        return search.of_people(found, counts)
    if guessed and not any(each.of_cases for each in found) and "cases" not in search.taken:
        answers = search.repeats and not found and line_lists.is_answer(guessed[0].column)
        found += [] if answers else [search.as_named(guessed[0])]
    if any(each.meaning.measure != "population" for each in found):
        rivals = [c for c in line_lists.count_columns(table) if _says_cases(c.header)]
        return Measures(found, unused=[c.header for c in rivals if c not in [m.column for m in found]])
    return search.line_list(counts)
