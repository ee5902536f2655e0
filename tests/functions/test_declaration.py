"""What a declaration does with results and readers that mix kinds."""

import datetime as dt
import math

from xlcovid.errors import NoAnswer
from xlcovid.functions import Argument, Function, cells
from xlcovid.text import Text

_HELP = Text("", "")


def test_a_mixed_block_keeps_each_kind():
    block = [[1, "007", ""], [NoAnswer("none"), math.inf, dt.date(2021, 1, 1)]]
    function = Function("MIXED", _HELP, (), lambda: block)
    assert function.for_hosts([]) == [[1.0, "007", ""], ["#NUM!", "#NUM!", 44197.0]]
    assert function()[1][2] == dt.date(2021, 1, 1)
    assert Function("DIGITS", _HELP, (), lambda: [["12", 3]]).for_hosts([]) == [["12", 3.0]]


def test_a_cell_is_read_as_it_is():
    given = Argument("given", cells.anything, _HELP, False, None)
    function = Function("ECHO", _HELP, (given,), lambda given: given)
    assert function.for_hosts([[["12", 3, "#REF!"]]]) == [["12", 3.0, "#REF!"]]
    assert cells.anything("given", [[" "]]) is None


def test_no_text_passes_what_excel_takes_in_an_array():
    texts = ["a" * 255, "a" * 256, "🦟" * 128]
    [[whole, cut, wide]] = Function("LONG", _HELP, (), lambda: [texts]).for_hosts([])
    assert (whole, cut, wide) == ("a" * 255, "a" * 254 + "…", "🦟" * 127 + "…")
