"""What the formula engine can be trusted with, as found by comparing it with LibreOffice.

Given a range where it expects one value, the engine does not work cell by cell as a spreadsheet does:
it takes the first cell, or returns 0. So ranges are allowed only where they are known to be right.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import formualizer

# These would give another value on every run, or read what is not in the file.
_UNREPEATABLE = {"RAND", "RANDBETWEEN", "RANDARRAY", "CELL", "INFO"}
CELL_BY_CELL = {"IF", "IFERROR", "IFNA", "ISBLANK", "ISERROR", "TRANSPOSE", "COLUMN"}
_SUMMARIES = (
    "SUM SUMSQ SUMPRODUCT PRODUCT AVERAGE AVERAGEA GEOMEAN MEDIAN MODE MIN MAX COUNT COUNTA COUNTBLANK "
    "STDEV STDEVP "
    "VAR VARP SLOPE INTERCEPT CORREL PEARSON RSQ LINEST ROWS COLUMNS AND OR CONCAT"
)
_RANGE_ARGUMENTS: tuple[tuple[str, Callable[[int], bool]], ...] = (
    (_SUMMARIES, lambda _: True),
    ("INDEX OFFSET LARGE SMALL PERCENTILE QUARTILE", lambda at: at == 0),
    ("MATCH XMATCH VLOOKUP HLOOKUP RANK", lambda at: at == 1),
    ("LOOKUP XLOOKUP FORECAST SUBTOTAL AGGREGATE TEXTJOIN CHOOSE", lambda at: at > 0),
    ("COUNTIF COUNTIFS SUMIF AVERAGEIF", lambda at: at % 2 == 0),
    ("SUMIFS AVERAGEIFS MAXIFS MINIFS", lambda at: at == 0 or at % 2 == 1),
    ("NETWORKDAYS WORKDAY", lambda at: at == 2),
)
_TAKES_RANGE = {function: rule for functions, rule in _RANGE_ARGUMENTS for function in functions.split()}


def _each(test: Callable[[Any], bool]) -> Callable[[Any], Any]:
    return lambda cells: (
        [[test(cell) for cell in row] for row in cells] if isinstance(cells, list) else test(cells)
    )


# Stand-ins, registered as XLCOVID_ and the name. VALUES lets an operator take a range such as A1:INDEX(…).
STAND_INS: dict[str, Callable[[Any], Any]] = {
    "ISNUMBER": _each(lambda cell: type(cell) in (float, int)),
    "ISTEXT": _each(lambda cell: type(cell) is str),
    "VALUES": lambda cells: cells,
}


def takes_range(function: str, argument: int) -> bool:
    """Names such as STDEV.S follow their older forms."""
    return _TAKES_RANGE.get(function.partition(".")[0], lambda _: False)(argument)


@cache
def knows(function: str) -> bool:
    engine = formualizer.Workbook()
    engine.add_sheet("S")
    try:
        engine.set_formula("S", 1, 1, f"={function}(1)")
        result = engine.evaluate_cell("S", 1, 1)
    except Exception:  # it raises several unrelated types for a wrong number of arguments
        result = None
    return function not in _UNREPEATABLE and not (
        isinstance(result, dict) and result.get("kind") in ("Name", "NImpl")
    )
