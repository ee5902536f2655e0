"""One pass of the engine over a copy of a workbook.

The engine spills arrays, where a saved array formula has a fixed block. So the block's first cell hands its
whole result to HOLD, and each of the others fetches its own with ITEM. A plain cell that calls Python goes
through HOLD too. BEGIN, before it, ties Python's errors and doubts to the cell.
"""

import marshal
import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial
from hashlib import blake2b
from typing import Any

from xlcovid.errors import CellError, UserError
from xlcovid.functions import FUNCTIONS, Function
from xlcovid.text import MESSAGE_LANGUAGE, message
from xlcovid.workbook.engine import engine_copy, obstacles
from xlcovid.workbook.engine.each_cell import fitted, for_each_cell
from xlcovid.workbook.engine.formulas import Formula
from xlcovid.workbook.engine.names import Names
from xlcovid.workbook.engine.obstacles import Obstacle
from xlcovid.workbook.engine.preparation import Prepared
from xlcovid.workbook.engine.python_builtins import CODES, DOUBTING, NOT_AVAILABLE, SURE, as_rows, error_value
from xlcovid.workbook.engine.unread_cells import unread_rows
from xlcovid.workbook.saved.addresses import address
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.sheet_text import SheetText, cell_xml, escaped
from xlcovid.workbook.saved.values import Error, Value

_FORMULA = re.compile(r"<f(?: [^>]*)?(?:/>|>[^<]*</f>)")
_MOST_ANSWERS = 256
_ANSWERS: dict[Hashable, list[list[Any]]] = {}  # the one used last comes last
_FAILURES = {"Circ": obstacles.CIRCULAR, "Spill": obstacles.DOES_NOT_FIT}


def _for_function(value: Any) -> Any:
    if isinstance(value, list):
        return [[_for_function(cell) if type(cell) is dict else cell for cell in row] for row in value]
    return CODES.get(value.get("kind", ""), "#VALUE!") if isinstance(value, dict) else value


def _answer(function: Function, args: tuple[Any, ...], from_1904: bool) -> list[list[Any]]:
    """Remembered: the engine evaluates some cells twice, and each region's workbook has the same examples."""
    key = function.body, blake2b(marshal.dumps(args, 2)).digest(), from_1904, MESSAGE_LANGUAGE.get()
    rows = _ANSWERS.pop(key, None) or function.for_cells(list(map(_for_function, args)), from_1904)
    _ANSWERS[key] = rows
    for oldest in list(_ANSWERS)[:-_MOST_ANSWERS]:
        _ANSWERS.pop(oldest, None)
    return rows


class Evaluation:
    """Evaluates the formulas that are `prepared`. The others stand as constants, at their saved values."""

    def __init__(
        self,
        book: Book,
        sheets: Mapping[str, tuple[str, list[Formula]]],
        prepared: Mapping[Formula, Prepared],
        names: Names,
    ) -> None:
        self.results: dict[Formula, list[Value]] = {}  # row by row
        self.doubts: dict[Formula, str] = {}  # why a formula has no result after all
        self.causes: dict[Formula, dict[str, str]] = defaultdict(dict)  # of its errors, by their code
        self._book, self._prepared = book, prepared
        self._through_hold: list[Formula] = []
        self._held: dict[Formula, list[Any]] = {}
        self._current = Formula("", (0, 0), "", (0, 0))
        self._interruption: BaseException | None = None
        self._unread = unread_rows(prepared, book.defined_names().values()) if book.is_unedited else {}
        copies = (self._copy(*sheets[name]) for name in book.sheets)
        try:
            engine = engine_copy.load(book, copies, sum(len(xml) for xml, _ in sheets.values()), names.plain)
            for name, callback in self._callbacks():
                engine.register_function(name, callback, allow_override_builtin=True)
            engine.evaluate_all()
        except (MemoryError, UserError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # the engine's panics share no other base with its errors
            if "memory allocation" in str(error):
                raise MemoryError from None
            raise UserError(
                message(
                    f"{book.label} no se pudo calcular, y queda como estaba: {error}",
                    f"{book.label} could not be calculated, and is left as it was: {error}",
                )
            ) from error
        if self._interruption:
            raise self._interruption
        for formula in prepared:
            if formula in self._unread:
                first = engine.get_value(formula.sheet, *formula.cell)
                results = self._held.get(formula) or [first] * len(formula.cells())
            else:
                results = [engine.get_value(formula.sheet, *at) for at in formula.cells()]
            values = [self._value(formula, each) for each in results]
            if formula not in self.doubts:
                self.results[formula] = values

    def _copy(self, xml: str, formulas: list[Formula]) -> str:
        if all(each.is_own and each not in self._prepared for each in formulas):
            return _FORMULA.sub("", xml) if formulas else xml
        copy = SheetText(xml)
        for formula in formulas:
            prepared = self._prepared.get(formula)
            if prepared is None:
                for cell in formula.cells():
                    # With no saved value, what depends on it must fail rather than take it for a blank.
                    saved = self._book.sheets[formula.sheet].value(cell)
                    copy.put(cell, cell_xml("", "", Error("#N/A") if saved is None else saved))
                continue
            if prepared.text is None and not (formula.block or formula.is_recipe):
                continue
            text = formula.text if prepared.text is None else prepared.at(formula.cell)
            if formula.block or prepared.goes_through_python:
                number = len(self._through_hold)
                self._through_hold.append(formula)
                text = f"XLCOVID_HOLD(XLCOVID_BEGIN({number}),{text})"
                for at, cell in enumerate(formula.cells()[1:], 1):
                    if cell[0] not in self._unread.get(formula, ()):
                        copy.put(cell, f"><f>XLCOVID_ITEM({address(*formula.cell)},{number},{at})</f></c>")
            if text != formula.text or formula.is_shared or formula.is_recipe:
                copy.put(formula.cell, f"><f>{escaped(text)}</f></c>")
        return copy.xml()

    def _value(self, formula: Formula, result: Any) -> Value:
        if type(result) is dict:
            kind = result.get("kind", "")
            if kind not in CODES:
                self.doubts.setdefault(formula, message(*_FAILURES.get(kind, obstacles.UNSUPPORTED)))
                return None
            if result.get("message"):
                self.causes[formula].setdefault(CODES[kind], result["message"])
            return Error(CODES[kind])
        if isinstance(result, str | bool):
            return result
        return float(result or 0) if math.isfinite(result or 0) else Error("#NUM!")

    def _callbacks(self) -> Iterator[tuple[str, Callable[..., Any]]]:
        for name, function in FUNCTIONS.items():
            yield name, self._guarded(self._calling(function))
        builtins = {f"XLCOVID_{name}": self._guarded(each) for name, each in (SURE | DOUBTING).items()}
        yield from builtins.items()
        yield "XLCOVID_EACH", self._guarded(partial(for_each_cell, builtins, self._book.counts_from_1904))
        yield "XLCOVID_BEGIN", self._begin
        yield "XLCOVID_HOLD", self._guarded(self._hold)
        yield "XLCOVID_ITEM", self._item

    def _guarded(self, callback: Callable[..., Any]) -> Callable[..., Any]:
        """The engine would turn any exception into #VALUE!, and that would be saved."""

        def call(*args: Any) -> Any:
            try:
                return callback(*args)
            except Obstacle as doubt:
                self.doubts.setdefault(self._current, str(doubt))
            except (MemoryError, KeyboardInterrupt) as interruption:
                self._interruption = interruption
            except Exception as error:
                self.doubts.setdefault(self._current, f"{message(*obstacles.UNSUPPORTED)} ({error!r})")
            return 0  # an error could end the formula before HOLD restores the saved value

        return call

    def _calling(self, function: Function) -> Callable[..., Any]:
        def call(*args: Any) -> Any:
            rows = [list(row) for row in _answer(function, args, self._book.counts_from_1904)]
            for row in rows:
                for at, cell in enumerate(row):
                    if isinstance(cell, CellError):
                        self.causes[self._current].setdefault(cell.code, str(cell))
                        row[at] = error_value(cell.code)
            return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

        return call

    def _begin(self, number: float) -> None:
        self._current = self._through_hold[int(number)]
        self.causes.pop(self._current, None)  # the engine may evaluate a cell again
        self.doubts.pop(self._current, None)

    def _hold(self, _begun: None, result: Any) -> Any:
        formula, rows = self._current, as_rows(result)
        shape = formula.block.shape if formula.block else (1, 1)
        if formula.spills and shape != (len(rows), len(rows[0])):
            self.doubts.setdefault(formula, message(*obstacles.RESIZED))
        if formula in self.doubts:
            saved = map(self._book.sheets[formula.sheet].value, formula.cells())
            self._held[formula] = [
                error_value(each.code) if isinstance(each, Error) else NOT_AVAILABLE if each is None else each
                for each in saved
            ]
        else:
            self._held[formula] = fitted(rows, shape)
        return self._held[formula][0]

    def _item(self, first: Any, number: float, at: float) -> Any:
        """Some functions end a formula at an error, and HOLD is then never reached."""
        held = self._held.get(self._through_hold[int(number)])
        return first if held is None else held[int(at)]
