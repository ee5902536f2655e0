"""Each formula made ready for the engine. One that is filled down a column is worked through only once."""

import re
from collections.abc import Container, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import formualizer

from xlcovid.text import MESSAGE_LANGUAGE, Text
from xlcovid.workbook.engine import obstacles
from xlcovid.workbook.engine.formulas import Formula
from xlcovid.workbook.engine.function_kinds import named
from xlcovid.workbook.engine.names import Names
from xlcovid.workbook.engine.obstacles import Obstacle
from xlcovid.workbook.engine.python_builtins import DOUBTING
from xlcovid.workbook.engine.reads import Read
from xlcovid.workbook.engine.rewriting import Rewriting
from xlcovid.workbook.engine.terms import LAST_ROW_MARK
from xlcovid.workbook.saved.addresses import LAST_ROW, STRING, Area, Movable
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.values import Cell

_MAY_DOUBT = re.compile(rf"XLCOVID_(?:EACH|{'|'.join(DOUBTING)})\(")
_NOT_WORDS = re.compile(rf"{STRING}|'[^']*'!|(?<=INDEX\()data_\w+(?=,[^,0])")
_MANY = re.compile(r"[:{\[@]|INDEX\([^,]")
_CALL, _NAME = re.compile(r"([\w.]+)\("), re.compile(r"\b\w*[a-z_]\w*")
_UNMENDED = named(
    "IF IFERROR AND OR NOT N NA TRUE FALSE ISNUMBER COUNT SUM MIN MAX ABS INT MOD ROUND ROUNDUP SIGN SQRT LN "
    "EXP INDEX CHOOSE FIXED LEFT RIGHT MID LEN SUBSTITUTE TRIM YEAR MONTH DAY WEEKDAY DATE"
)
_DIGITS = b"0123456789"
_HIDDEN_ROWS = Text("mientras su rango tenga filas ocultas", "while its range has hidden rows")


@dataclass
class Prepared:
    text: str | None = None  # for the cell `origin`; None: as it was saved
    origin: Cell = (0, 0)
    obstacle: str | None = None
    unproven: str | None = None  # the obstacle, unless a saved value bears the formula out
    calls_ours: bool = False
    goes_through_python: bool = False
    functions: frozenset[str] = frozenset()
    reads: tuple[Read, ...] = ()
    subtotalled: tuple[Read, ...] = ()

    @cached_property
    def _movable(self) -> Movable:
        return Movable(self.text or "", self.origin)

    def at(self, cell: Cell) -> str:
        return self.text or "" if cell == self.origin else self._movable.at(cell)

    @cached_property
    def _movable_reads(self) -> dict[Read, Movable]:
        return {read: Movable(read.references, self.origin) for read in self.reads}

    def areas(self, reads: tuple[Read, ...], cell: Cell) -> Iterator[Area | None]:
        """None stands for the whole workbook."""
        return (read.area(self._movable_reads[read].at(cell)) for read in reads)


_AS_SAVED = Prepared()


@lru_cache(maxsize=1)
def _own_formulas(_meanings: Hashable, _language: str) -> dict[Hashable, Prepared]:
    """Ours as already prepared: the workbooks of many regions have the same."""
    return {}


class Preparer:
    def __init__(self, book: Book, unread: Container[str] = ()) -> None:
        self.names = Names(book, unread)
        self._known: dict[Hashable, Prepared] = {}
        self._as_saved: set[Hashable] = set()

    def prepare(self, formula: Formula) -> Prepared:
        written = formula.sheet, formula.origin, formula.text
        if written not in self._known:
            self._known[written] = self._find(formula)
        prepared = self._known[written]
        if prepared.subtotalled and self._has_hidden_rows(prepared, formula.cell):
            return Prepared(
                obstacle=str(Obstacle(obstacles.UNKNOWN_CASE, what="SUBTOTAL", case=_HIDDEN_ROWS))
            )
        return prepared

    def _has_hidden_rows(self, prepared: Prepared, cell: Cell) -> bool:
        """The engine does not see which they are."""
        return any(
            area is None or any(area.top <= row <= area.bottom for row in self.names.hidden_rows[area.sheet])
            for area in prepared.areas(prepared.subtotalled, cell)
        )

    def _needs_no_change(self, text: str) -> bool:
        """Most of ours work on single cells, with functions that need no mend. That is quick to see."""
        bare = _NOT_WORDS.sub("", text)
        if _MANY.search(bare):
            return False
        calls, names = set(_CALL.findall(bare)), set(_NAME.findall(bare))
        return calls <= _UNMENDED and all(
            ":" not in self.names.plain.get((None, each), ":") for each in names
        )

    def _find(self, formula: Formula) -> Prepared:
        kind = formula.sheet, formula.is_own, formula.block is None
        # LibreOffice and format 1 spell out every row of ours, and most need no change. A 0 makes INDEX
        # give a whole line.
        rough = kind, formula.text.encode().translate(None, _DIGITS), formula.text.count(",0")
        if formula.is_own and rough not in self._as_saved and self._needs_no_change(formula.text):
            self._as_saved.add(rough)
        if rough in self._as_saved:
            return _AS_SAVED
        table = self.names.table_at(formula.sheet, formula.origin) if "[" in formula.text else None
        exact = kind, Movable(formula.text, formula.origin).pattern, table and table.whole
        if "[" in formula.text and not (table and table.data.holds(formula.origin)):
            return self._prepared(formula)
        known = self._own if formula.is_own else self._known
        if exact not in known:
            known[exact] = self._prepared(formula)
        prepared = known[exact]
        if formula.is_own and prepared.text == formula.text and not prepared.goes_through_python:
            self._as_saved.add(rough)
        return prepared

    @cached_property
    def _own(self) -> dict[Hashable, Prepared]:
        return _own_formulas(self.names.meanings, MESSAGE_LANGUAGE.get())

    def _prepared(self, formula: Formula) -> Prepared:
        rewriting = Rewriting(self.names, formula)
        calls = rewriting.built_in
        try:
            term = rewriting.whole()
            text = term.text
            if LAST_ROW_MARK in text:
                once, again = (
                    text.replace(LAST_ROW_MARK, str(min(self.names.last_row + more, LAST_ROW)))
                    for more in (1, 2)
                )
                text = f"XLCOVID_SAME({once},{again})" if calls.sees_last_row else once
            formualizer.parse(f"={text}")
        except Obstacle as obstacle:
            return Prepared(obstacle=str(obstacle))
        except (formualizer.ParserError, IndexError, RecursionError, StopIteration):
            return Prepared(obstacle=str(Obstacle(obstacles.UNREADABLE)))
        return Prepared(
            text,
            formula.origin,
            unproven=calls.unproven and str(Obstacle(obstacles.UNPROVEN, what=calls.unproven)),
            calls_ours=rewriting.calls_ours,
            goes_through_python=rewriting.calls_ours or not term.is_single or bool(_MAY_DOUBT.search(text)),
            functions=frozenset(rewriting.functions),
            reads=tuple(dict.fromkeys(rewriting.reads)),
            subtotalled=tuple(rewriting.subtotalled),
        )
