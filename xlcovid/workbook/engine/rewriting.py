"""A saved formula as the engine must see it, and the cells that it reads."""

import re
from collections.abc import Iterator
from itertools import chain

from xlcovid.functions import FUNCTIONS
from xlcovid.workbook.engine import function_kinds as kinds
from xlcovid.workbook.engine import obstacles, reads
from xlcovid.workbook.engine.built_in_calls import BuiltInCalls
from xlcovid.workbook.engine.formulas import Formula
from xlcovid.workbook.engine.names import PLAIN_NAME, Names
from xlcovid.workbook.engine.obstacles import Obstacle
from xlcovid.workbook.engine.operators import to_15_digits
from xlcovid.workbook.engine.reads import Read
from xlcovid.workbook.engine.terms import LAST_ROW_MARK, Setting, Term, combined
from xlcovid.workbook.saved.addresses import SHEET_PREFIX, SPECIFIER, STRING, Area, unquoted

_TOKEN = re.compile(
    rf"(?P<literal>{STRING}|(?:{SHEET_PREFIX})?#[A-Z/0]+[!?]?|\d[\d.]*(?:[Ee][-+]?\d+)?(?![\w:!]))|\s+"
    rf"|(?P<array>\{{(?:{STRING}|[^}}])*\}})"
    rf"|(?P<prefix>\[\d+\](?:[\w.]*!)?|{SHEET_PREFIX})?"
    r"(?P<word>\$?[A-Za-z]{1,3}\$?\d*:\$?[A-Za-z]{1,3}\$?\d*(?![\w(!.\[])|\$?\d+:\$?\d+|[\w.$\\]+)"
    rf"(?:(?P<call>\()|(?P<table>{SPECIFIER}))?|(?P<column>{SPECIFIER})|<[=>]|>=|.",
    re.DOTALL,
)
_RELATIVE = re.compile(r"[!:]\$?[A-Z]{1,3}\d+\b(?!\()|[!:][A-Z]{1,3}\$\d+\b")
_ONE_CELL = re.compile(r"\$[A-Z]{1,3}\$?\d+")
_FUNCTION_PREFIX = re.compile(r"^(_xl(fn|ws|udf)\.)+", re.IGNORECASE)
_LONGEST_TERM = 200_000  # names within names can double a formula at each step
_Tokens = Iterator[re.Match[str]]


class Rewriting:
    def __init__(self, names: Names, formula: Formula) -> None:
        self._names, self._formula, self._is_own = names, formula, formula.is_own
        self.functions: set[str] = set()
        self.calls_ours = False
        self.built_in = BuiltInCalls(formula.is_own)
        self.reads: list[Read] = []
        self.subtotalled: list[Read] = []
        self._bound: dict[str, Term] = {}  # by LET, or as a LAMBDA's parameters
        self._open_names: list[str] = []

    def whole(self) -> Term:
        setting = Setting.ARRAY if self._formula.block else Setting.PLAIN
        tokens = _TOKEN.finditer(self._formula.text.removeprefix("="))
        term, end = self._expression(tokens, setting)
        if end or not term.text:
            raise Obstacle(obstacles.UNREADABLE)
        return self.built_in.values(term, setting)

    def _expression(self, tokens: _Tokens, setting: Setting) -> tuple[Term, str]:
        """Up to the next comma or closing bracket, which is returned too."""
        terms: list[Term] = []
        starts: list[int] = []  # where each term's reads begin
        end, after_operand = "", False
        for token in tokens:
            if token[0] in (",", ")"):
                end = token[0]
                break
            if not token[0].strip():
                continue
            is_operand = bool(token["word"]) or token[0] == "("
            if is_operand and after_operand:
                raise Obstacle(obstacles.INTERSECTION)
            after_operand, start = is_operand, len(self.reads)
            is_call = token["call"] or token[0] == "("
            joins = bool(terms) and terms[-1].text == ":"
            if joins and token["prefix"] and not terms[-2].is_cells:
                raise Obstacle(obstacles.SEVERAL_SHEETS)
            term = self._call(token, tokens, setting) if is_call else self._operand(token)
            if joins:
                term = Term(f"{terms[-2].text}:{term.text}", True, False, True, True, joined=True)
                start = starts[-2]
                self.reads.append(reads.around(self.reads[start:]))
                del terms[-2:], starts[-2:]
            elif terms and terms[-1].text == "@":
                term = term.intersected()
                del terms[-1], starts[-1]
            terms.append(term)
            starts.append(start)
        if len(terms) == 1:
            return terms[0], end
        terms = [self.built_in.values(term, setting) for term in terms]
        text = "".join(term.text for term in terms) if self._is_own else to_15_digits(terms)
        if len(text) > _LONGEST_TERM:
            raise Obstacle(obstacles.UNREADABLE)
        return combined(text, terms), end

    def _cells(self, text: str, reference: str) -> Term:
        """`text` is the `reference` itself, or a name for it."""
        prefix, _, cells = reference.rpartition("!")
        sheet = self._names.sheet(unquoted(prefix)) if prefix else self._formula.sheet
        if sheet is None:
            raise Obstacle(obstacles.UNKNOWN, what=reference)
        self.reads.append(Read(sheet, cells))
        cut = ""
        if not self._is_own and (columns := re.fullmatch(r"(\$?[A-Z]+):(\$?[A-Z]+)", cells)):
            cut = f"{prefix}{'!' * bool(prefix)}{columns[1]}$1:{columns[2]}${LAST_ROW_MARK}"
        return Term(text, ":" in cells, is_cells=True, is_range=True, cut=cut)

    def _operand(self, token: re.Match[str]) -> Term:
        prefix, word = token["prefix"] or "", token["word"] or ""
        if not (word or token["column"]):
            return Term(token[0], bool(token["array"]))
        if word.startswith("$") and not prefix and _ONE_CELL.fullmatch(token[0]):  # the commonest, quickly
            self.reads.append(Read(self._formula.sheet, word))
            return Term(word, is_cells=True, is_range=True)
        if "[" in prefix:
            raise Obstacle(obstacles.OTHER_WORKBOOK)
        if ":" in prefix:
            raise Obstacle(obstacles.SEVERAL_SHEETS)
        key, formula = word.lower(), self._formula
        if (bound := self._bound.get(key.removeprefix("_xlpm."))) and not prefix:
            return bound
        if (specifier := token["table"] or token["column"]) or key in self._names.tables:
            table = (
                self._names.tables.get(key) if word else self._names.table_at(formula.sheet, formula.origin)
            )
            reference = table and table.reference(specifier or "", formula.origin[0])
            if not reference:
                raise Obstacle(obstacles.UNKNOWN, what=token[0])
            return self._cells(reference, reference)
        meaning = self._names.meaning(word, unquoted(prefix) if prefix else formula.sheet)
        if meaning is None:
            if Area.parse(word.upper()):
                return self._cells(prefix + word.upper(), prefix + word.upper())
            return Term(token[0] if key in ("true", "false") or re.fullmatch(r"[\d.]+", key) else "#NAME?")
        if PLAIN_NAME.fullmatch(meaning):
            return self._cells(token[0] if self._is_own else meaning, meaning)
        return self._written_out(word, meaning, {})

    def _written_out(self, name: str, text: str | _Tokens, bound: dict[str, Term]) -> Term:
        """A name's formula is always calculated as an array."""
        if name.lower() in self._open_names or (isinstance(text, str) and _RELATIVE.search(text)):
            raise Obstacle(obstacles.ODD_NAME, name=name)
        self._open_names.append(name.lower())
        outer, self._bound = self._bound, bound
        term, end = self._expression(_TOKEN.finditer(text) if isinstance(text, str) else text, Setting.ARRAY)
        self._bound = outer
        self._open_names.pop()
        if end == ",":
            raise Obstacle(obstacles.UNION)
        return _bracketed(term)

    def _arguments(self, tokens: _Tokens, function: str, setting: Setting) -> list[Term]:
        arguments: list[Term] = []
        end = ","
        while end == ",":
            at, inner = len(arguments), setting
            if function in FUNCTIONS or kinds.takes_array(function, at):
                inner = Setting.ARRAY
            elif setting is Setting.PLAIN and kinds.takes_range(function, at):
                inner = Setting.SUMMED
            argument, end = self._expression(tokens, inner)
            arguments.append(argument)
        if not end:
            raise Obstacle(obstacles.UNREADABLE)
        return arguments

    def _let(self, tokens: _Tokens) -> Term:
        outer, self._bound = self._bound, dict(self._bound)
        while True:
            ahead = [next(token for token in tokens if token[0].strip())]
            ahead.append(next(token for token in tokens if token[0].strip()))
            if ahead[1][0] != "," or ahead[0]["call"]:
                break
            value, end = self._expression(tokens, Setting.ARRAY)
            if end != ",":
                raise Obstacle(obstacles.UNREADABLE)
            self._bound[ahead[0][0].lower().removeprefix("_xlpm.")] = _bracketed(value)
        result = self._expression(chain(ahead, tokens), Setting.ARRAY)[0]
        self._bound = outer
        return _bracketed(result)

    def _users_lambda(self, name: str, meaning: str, arguments: list[Term]) -> Term:
        """One that is no more than its body, with the arguments in place of the parameters."""
        head = re.match(r"(?:_xlfn\.)?LAMBDA\(((?:\s*_xlpm\.[\w.]+\s*,)*)", meaning, re.IGNORECASE)
        parameters = re.findall(r"_xlpm\.([\w.]+)", head[1].lower()) if head else []
        arguments = [] if arguments == [Term("")] else arguments
        if not head or len(parameters) != len(arguments) or not all(each.text for each in arguments):
            raise Obstacle(obstacles.UNKNOWN, what=name)
        if _RELATIVE.search(meaning):
            raise Obstacle(obstacles.ODD_NAME, name=name)
        body = _TOKEN.finditer(meaning, head.end())
        term = self._written_out(name, body, dict(zip(parameters, map(_bracketed, arguments), strict=True)))
        if next(body, None):
            raise Obstacle(obstacles.UNKNOWN, what=name)
        return term

    def _call(self, token: re.Match[str], tokens: _Tokens, setting: Setting) -> Term:
        word, prefix = token["word"] or "", token["prefix"] or ""
        function = _FUNCTION_PREFIX.sub("", word).upper()
        if function == "LET":
            return self._let(tokens)
        meaning = self._names.meaning(word, unquoted(prefix) if prefix else self._formula.sheet)
        is_ours = function in FUNCTIONS and (
            self._is_own or meaning is None or self._names.is_our_lambda(function, meaning)
        )
        if not is_ours and (function in FUNCTIONS or (meaning and not kinds.engine_has(function))):
            return self._users_lambda(word, meaning or "", self._arguments(tokens, "", Setting.ARRAY))
        start = len(self.reads)
        arguments = self._arguments(tokens, function, Setting.ARRAY if function == "SINGLE" else setting)
        self.functions.add(function)
        if is_ours:
            self.calls_ours = True
            # Without the add-in's name; and the engine would pass a skipped argument as 0.
            listed = ",".join(each.text or '""' for each in arguments)
            return Term(f"{function}({listed})", any_size=True)
        if not function:
            if len(arguments) > 1:
                raise Obstacle(obstacles.UNION)
            return _bracketed(arguments[0])
        if function == "SINGLE":
            return arguments[0].intersected()
        if prefix or not kinds.engine_has(function):
            raise Obstacle(obstacles.UNKNOWN, what=function)
        self._note_reads(function, arguments, self.reads[start:])
        return self.built_in.call(function, arguments, setting)

    def _note_reads(self, function: str, arguments: list[Term], given: list[Read]) -> None:
        """Of the functions that read other cells than those they are given, or fewer."""
        texts = [each.text for each in arguments]
        if function == "OFFSET" and given:
            is_plain = arguments[0].is_range and not arguments[0].joined
            self.reads.append(reads.offset(given[0] if is_plain else reads.around(given), texts[1:]))
        elif function in ("SUMIF", "AVERAGEIF") and len(texts) == 3 and given:
            self.reads.append(reads.stretched(given[-1], given[0]))
        elif function == "INDIRECT":
            area = Area.parse(texts[0].strip('"'), self._formula.sheet) if texts[0][:1] == '"' else None
            self.reads.append(Read(self._names.sheet(area.sheet), area.absolute()) if area else Read(None))
        elif function in ("SUBTOTAL", "AGGREGATE"):
            self.subtotalled += given


def _bracketed(term: Term) -> Term:
    return term if term.is_range else term._replace(text=f"({term.text})")
