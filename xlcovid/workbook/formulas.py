"""A saved formula as the engine must see it, or the reason why it cannot be trusted with it."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import formualizer

from xlcovid.functions import FUNCTIONS
from xlcovid.workbook import engine_limits
from xlcovid.workbook.addresses import SHEET_PREFIX, Area, unquoted
from xlcovid.workbook.package import Book
from xlcovid.workbook.table_references import SPECIFIER, Table, tables

STRING = r'"(?:[^"]|"")*"'
_TOKEN = re.compile(
    rf"(?P<literal>{STRING}|(?:{SHEET_PREFIX})?#[A-Z/0]+[!?]?|\s+)|(?P<array>\{{(?:{STRING}|[^}}])*\}})"
    rf"|(?P<prefix>\[\d+\](?:[\w.]*!)?|{SHEET_PREFIX})?"
    r"(?P<word>\$?[A-Z]{1,3}\$?\d*:\$?[A-Z]{1,3}\$?\d*(?![\w(!])|\$?\d+:\$?\d+|[\w.$\\]+)"
    rf"(?:(?P<call>\()|(?P<table>{SPECIFIER}))?|."
)
_PLAIN_NAME = re.compile(rf"{SHEET_PREFIX}(\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?|\$[A-Z]+:\$[A-Z]+)")
_RELATIVE = re.compile(r"[!:]\$?[A-Z]{1,3}\d+\b|[!:][A-Z]{1,3}\$\d+\b")
_FUNCTION_PREFIX = re.compile(r"^(_xl(fn|ws|udf)\.)+", re.IGNORECASE)


class Prepared(NamedTuple):
    text: str
    calls_ours: bool = False
    obstacle: str | None = None


class _Obstacle(Exception):
    pass


class _Term(NamedTuple):
    text: str
    many: bool = False  # a range or an array
    joined: bool = False  # a range made with the : operator

    def as_values(self) -> str:
        return f"XLCOVID_VALUES({self.text})" if self.joined else self.text


class _Rewriting:
    """Mends what the engine gets wrong in silence: skipped arguments, names for formulas, and some ranges."""

    def __init__(
        self, names: Mapping[tuple[str | None, str], str], tables: Mapping[str, Table], sheet: str
    ) -> None:
        self.names, self.tables, self.sheet, self.calls_ours = names, tables, sheet, False
        self._open_names: list[str] = []

    def formula(self, text: str) -> _Term:
        return self._expression(_TOKEN.finditer(text))[0]

    def _expression(self, tokens: Iterator[re.Match[str]]) -> tuple[_Term, str]:
        """Up to the next comma or closing bracket, which is returned too."""
        terms: list[_Term] = []
        end = ""
        for token in tokens:
            if token[0] in (",", ")"):
                end = token[0]
                break
            term = self._call(token, tokens) if token["call"] or token[0] == "(" else self._operand(token)
            if terms and terms[-1].text == ":":
                term = _Term(f"{terms[-2].text}:{term.text}", True, True)
                del terms[-2:]
            terms.append(term)
        if len(solid := [term for term in terms if term.text.strip()]) == 1:
            return solid[0], end
        return _Term("".join(term.as_values() for term in terms), any(term.many for term in terms)), end

    def _operand(self, token: re.Match[str]) -> _Term:
        prefix, word = token["prefix"] or "", token["word"]
        if not word:
            return _Term(token[0], bool(token["array"]))
        if "[" in prefix:
            raise _Obstacle("it refers to another workbook")
        key = word.lower()
        if token["table"] or key in self.tables:
            reference = self.tables[key].reference(token["table"] or "") if key in self.tables else None
            if reference is None:
                raise _Obstacle(f"{token[0]} cannot be evaluated here")
            return _Term(*reference)
        meant = self.names.get((unquoted(prefix) if prefix else self.sheet, key), self.names.get((None, key)))
        if meant is None or _PLAIN_NAME.fullmatch(meant):
            area = Area.parse(meant or word)
            return _Term(token[0], ":" in word if area is None else area.shape != (1, 1))
        if key in self._open_names or _RELATIVE.search(meant):
            raise _Obstacle(f"the name {word} is relative or circular")
        self._open_names.append(key)
        inner = self.formula(meant)
        self._open_names.pop()
        return inner if inner.joined else inner._replace(text=f"({inner.text})")

    def _call(self, token: re.Match[str], tokens: Iterator[re.Match[str]]) -> _Term:
        arguments, end = [], ","
        while end == ",":
            argument, end = self._expression(tokens)
            arguments.append(argument)
        function = _FUNCTION_PREFIX.sub("", token["word"] or "").upper()
        listed, many = ",".join(each.text for each in arguments), any(each.many for each in arguments)
        if function in FUNCTIONS:
            self.calls_ours = True
            # Without the add-in's name; and the engine would pass a skipped argument as 0.
            return _Term(f"{function}(" + ",".join(each.text.strip() or '""' for each in arguments) + ")")
        if function and (token["prefix"] or not engine_limits.knows(function)):
            raise _Obstacle(f"{function} cannot be evaluated here")
        if not function or function in engine_limits.CELL_BY_CELL:
            return _Term(token[0] + ",".join(each.as_values() for each in arguments) + ")", many)
        if many and function in engine_limits.STAND_INS:
            return _Term(f"XLCOVID_{function}({listed})", True)
        if many and function == "ROW":
            return _Term(f"SEQUENCE(ROWS({listed}),1,ROW({listed}))", True)
        if any(
            each.many and not engine_limits.takes_range(function, at) for at, each in enumerate(arguments)
        ):
            raise _Obstacle(f"{function} cannot be applied to each cell of a range here")
        whole_line = function == "INDEX" and any(each.text.strip() in ("", "0") for each in arguments[1:])
        passes_on = function == "CHOOSE" and many
        return _Term(f"{token[0]}{listed})", whole_line or passes_on)


class Preparer:
    def __init__(self, book: Book) -> None:
        self._names, self._tables = book.defined_names(), tables(book)
        self._unchanged: set[tuple[str, bytes]] = set()
        self._digits_matter = any(
            re.search(r"\d", name) and not _PLAIN_NAME.fullmatch(text)
            for (_, name), text in self._names.items()
        )

    def prepare(self, text: str, sheet: str, is_array: bool) -> Prepared:
        # A filled column repeats one formula but for its row numbers.
        pattern = sheet, text.encode().translate(None, b"" if self._digits_matter else b"0123456789")
        if pattern in self._unchanged:
            return Prepared(text)
        rewriting = _Rewriting(self._names, self._tables, sheet)
        try:
            term = rewriting.formula(text)
            formualizer.parse(f"={term.text}")
        except _Obstacle as obstacle:
            return Prepared(text, obstacle=str(obstacle))
        except (formualizer.ParserError, IndexError, RecursionError):
            return Prepared(text, obstacle="the formula engine cannot read it")
        if term.many and not is_array:
            return Prepared(text, obstacle="it takes one cell of a range by its own position")
        if term.text == text and not (term.many or rewriting.calls_ours):
            self._unchanged.add(pattern)
        return Prepared(term.text, rewriting.calls_ours)
