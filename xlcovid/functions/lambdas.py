"""A declared function as an Excel LAMBDA, which needs nothing installed.

A declaration gives only the mathematics, as `as_lambda`. Reading the arguments, with their defaults and
errors, follows from its readers. In that formula:

- an argument's name is its value once read. A series is a column with "" for each blank, and an argument
  that is left out and has no default is "";
- the `_HELPERS` may be called. Each LAMBDA holds those it needs, so it can be copied alone;
- arguments that take a range, cell by cell, go through `each_1` to `each_4`. A formula that calls none of
  these, nor `on_days`, is that of one cell and is wrapped in them.

Excel has arrays of values only, so what MAP and MAKEARRAY call must give one value and not an array of one.
It also evaluates every branch of IFS and stretches them to one size, so IFS is for single values alone.
"""

import re
from collections.abc import Iterable

from xlcovid.functions import cells
from xlcovid.functions.declaration import FUNCTIONS, Argument, Function
from xlcovid.functions.lambda_text import BLANK_SEAL, stored
from xlcovid.text import Text

_WORD = re.compile(r'"[^"]*"|\b[a-z]\w*')
_CELL_BY_CELL = (cells.numbers, cells.dates)
_NOT_HEADINGS = ",".join(f'"{word}"' for word in cells.NOT_HEADINGS)
_MOST_ROWS = 20_000  # a taller range is a whole column, and MAP would visit a million cells


def _each(count: int) -> str:
    """As `results.same_shape` and `results.cell_by_cell`: an input's error outranks a blank or text."""
    ranges, values = ([f"{word}_{at}" for at in range(1, count + 1)] for word in ("area", "item"))

    def listed(pattern: str, names: Iterable[str], between: str = ",") -> str:
        return between.join(pattern.format(name) for name in names)

    of_cell = f"""LAMBDA({listed("{}", values)},
        IF(AND({listed("ISNUMBER({})", values)}), rule({listed("{}", values)}),
        LEN({listed("{}", values, "&")}) + #VALUE!))"""
    if count == 1:
        return f"LAMBDA(area_1, rule, unboxed(MAP(area_1, {of_cell})))"
    return f"""LAMBDA({listed("{}", ranges)}, rule, LET(
        grid, 1 + IFERROR(0 * {listed("{}", ranges, "*")}, 0),
        IF(AND({listed("OR(size({0}) = 1, size({0}) = size(grid))", ranges)}),
            unboxed(MAP({listed("IF(grid, {})", ranges)}, {of_cell})),
            #VALUE!)))"""


# Each may call those above it. Tests of a cell's type go through MAP, since some programs apply them to
# a range as a whole.
_HELPERS = {
    "size": "LAMBDA(area, IFERROR(ROWS(area) * COLUMNS(area), 1))",
    "unboxed": "LAMBDA(area, IF(size(area) = 1, INDEX(area, 1, 1), area))",
    "blank": 'LAMBDA(area, IF(size(area) = 1, IFERROR(TRIM(CONCAT(area)) = "", FALSE), FALSE))',
    "read_cells": """LAMBDA(area,
        MAP(IF(area = "", "", area), LAMBDA(item, IF(ISNUMBER(item), item, TRIM(item)))))""",
    "read_number": """LAMBDA(area, IF(size(area) > 1, #VALUE!,
        SUM(MAP(read_cells(area), LAMBDA(item, IF(ISNUMBER(item), item, LEN(item) + #VALUE!))))))""",
    "read_positive": "LAMBDA(area, IF(read_number(area) > 0, read_number(area), #NUM!))",
    "read_not_negative": "LAMBDA(area, IF(read_number(area) >= 0, read_number(area), #NUM!))",
    "read_whole": """LAMBDA(area, least, most, LET(given, read_number(area),
        IFS(given <> INT(given), #VALUE!, OR(given < least, given > most), #NUM!, TRUE, given)))""",
    "read_word": """LAMBDA(area, options, LET(given, TRIM(CONCAT(area)),
        IF(AND(size(area) = 1, OR(given = options)), given, #VALUE!)))""",
    "used": f"""LAMBDA(area, IF(IFERROR(ROWS(area), 1) > {_MOST_ROWS},
        TAKE(area, MAX(2, IFERROR(XMATCH(1, IFERROR(1 * (area <> ""), 1), 0, -1), 2))), area))""",
    "first_known": 'LAMBDA(area, IFERROR(XMATCH(1, 1 * (area <> "")), 1))',
    "is_label": f"LAMBDA(item, IF(ISTEXT(item), AND(item <> {{{_NOT_HEADINGS}}}), FALSE))",
    "heading_of": """LAMBDA(area, IF(size(area) = 1, 0, LET(
        given, TOCOL(read_cells(used(area))),
        nth, first_known(IFERROR(given, 0)),
        item, INDEX(given, nth, 1),
        IF(is_label(item), IF(EXACT(UPPER(item), LOWER(item)), 0, nth), 0))))""",
    "names_columns": f"""LAMBDA(top, LET(
        filled, IFERROR(top <> "", TRUE),
        year_1, INDEX(top, 1, 1),
        IF(SUM(filled * (1 - MAP(top, LAMBDA(item, 1 * is_label(item))))) = 0, SUM(1 * filled) > 0,
        IFERROR(AND(year_1 >= {cells.HEADING_YEARS[0]}, year_1 <= {cells.HEADING_YEARS[-1]},
            SUM(1 * filled) >= {cells.LEAST_HEADING_YEARS},
            SUM(filled * (top <> INT(year_1) + SEQUENCE(1, COLUMNS(top), 0))) = 0), FALSE))))""",
    "read_values": """LAMBDA(area, LET(
        given, MAP(area, LAMBDA(item, IF(ISNUMBER(item), item, IF(TRIM(item) = "", "", #VALUE!)))),
        IF(SUM(LEN(area)) * SUM(LEN(given)) = 0, #N/A, given)))""",
    "read_block": """LAMBDA(area, IF(IFERROR(ROWS(area), 1) = 1, read_values(area), LET(
        given, read_cells(used(area)),
        read_values(TAKE(given, names_columns(TAKE(given, 1)) - ROWS(given))))))""",
    "read_series": """LAMBDA(area, IF(IFERROR(MIN(ROWS(area), COLUMNS(area)), 1) > 1, #VALUE!, LET(
        listed, TOCOL(read_cells(used(area))),
        length, ROWS(listed) - heading_of(listed),
        given, IF(length = 0, #N/A, read_values(TAKE(listed, -length))),
        TAKE(given, MAX((given <> "") * SEQUENCE(ROWS(given)))))))""",
    **{f"each_{count}": _each(count) for count in range(1, 5)},
    "on_days": """LAMBDA(asked, latest, length, of_day, each_1(IF(blank(asked), latest, asked), LAMBDA(nth,
        IF(nth <> INT(nth), #VALUE!, IF(nth < 1, #NUM!, IF(nth > length, #N/A, of_day(nth)))))))""",
    "ending": "LAMBDA(area, nth, length, TAKE(TAKE(area, nth), -length))",
    "whole_window": """LAMBDA(area, last, span, IF(last < first_known(area) + span - 1, #N/A,
        IF(OR(ending(area, last, span) = ""), #VALUE!, ending(area, last, span))))""",
    "record": 'LAMBDA(area, SCAN(-1E+300, area, LAMBDA(best, item, IF(item = "", best, MAX(best, item)))))',
}
_READERS: dict[cells.Reader, str] = {
    cells.numbers: "read_cells",
    cells.dates: "read_cells",
    cells.number: "read_number",
    cells.positive: "read_positive",
    cells.not_negative: "read_not_negative",
    cells.series: "read_series",
    cells.block: "read_block",
}


def in_language(words: Iterable[Text], position: str) -> str:
    """The formula for one of these words, counted from 0, in the language of the argument `lang`."""
    es, en = (",".join(f'"{word}"' for word in language) for language in zip(*words, strict=True))
    return f'IF(lang = "es", CHOOSE(1 + {position}, {es}), CHOOSE(1 + {position}, {en}))'


def picked(*parts: str) -> str:
    """As `results.pick` for three parts, where the formula's `part` is a LAMBDA from a name to its values."""
    first, second, third = (f'part("{name}")' for name in parts)
    return f"""IF(output <> "", part(output), IF(IFERROR(COLUMNS({first}), 1) = 1,
        IF({{1,0,0}}, {first}, IF({{0,1,0}}, {second}, {third})), VSTACK({first}, {second}, {third})))"""


def _left_out(name: str) -> str:
    return f"IF(ISOMITTED({name}), TRUE, blank({name}))"


def _reading(argument: Argument) -> str:
    name, reader, default = argument.name, argument.read, argument.default
    if isinstance(reader, cells.Whole):
        read = f"read_whole({name}, {reader.least}, {reader.most})"
    elif isinstance(reader, cells.Choice):
        options = ",".join(f'"{option}"' for option in reader.options)
        read = f"read_word({name}, {{{options}}})"
    else:
        read = f"{_READERS[reader]}({name})"
    if not argument.optional:
        return read
    literal = f'"{default or ""}"' if isinstance(default, str | None) else default
    return f"IF({_left_out(name)}, {literal}, {read})"


def _renamed(formula: str, names: Iterable[str], suffix: str) -> str:
    new = {name: name + suffix for name in names}
    return _WORD.sub(lambda word: new.get(word[0], word[0]), formula)


def source(function: Function) -> str:
    """The whole LAMBDA, as it would be typed."""
    names = [argument.name for argument in function.arguments]
    ranges = [argument.name for argument in function.arguments if argument.read in _CELL_BY_CELL]
    others = [name for name in names if name not in ranges]
    body = function.as_lambda
    if ranges and not re.search(r"\b(each_\d|on_days)\(", body):
        of_cell = _renamed(f"LAMBDA({','.join(ranges)}, {body})", ranges, "_cell")
        body = f"each_{len(ranges)}({','.join(ranges)}, {of_cell})"
    body = _renamed(body, names, "_read")
    if others:
        # As `Function._evaluate`: a fault in one of these is the whole result, unless an input has an error.
        faults = "+".join(f"SUM(LEN({name}_read))" for name in others)
        series = [argument for argument in function.arguments if argument.read is cells.series]
        for other in series[1:]:
            unlike = f"heading_of({other.name}) <> heading_of({series[0].name})"
            given = f"IF({_left_out(other.name)}, FALSE, {unlike})" if other.optional else unlike
            faults += f"+IF({given}, #VALUE!, 0)"
        passed_on = "+".join(f"SUM(LEN({name}))" for name in others + ranges)
        body = f"LET(fault, {faults}, IF(ISERROR(fault), {passed_on} + fault, {body}))"
    steps = [*(f"{argument.name}_read, {_reading(argument)}" for argument in function.arguments), body]
    called = set(_WORD.findall(" ".join(steps)))
    for name, helper in reversed(_HELPERS.items()):
        if name in called:
            steps.insert(0, f"{name}, {helper}")
            called.update(_WORD.findall(helper))
    parameters = (f"[{each.name}]" if each.optional else each.name for each in function.arguments)
    whole = f"LAMBDA({', '.join(parameters)}, LET(made_by, {BLANK_SEAL}, {', '.join(steps)}))"
    return _renamed(whole, (name for name in names if name.upper() in FUNCTIONS), "_")  # rg is not RG


def formula(function: Function) -> str:
    """The defined name's text in a saved workbook."""
    return stored(function.name, source(function))
