"""Testing the engine on the user's formulas: on the inputs as saved, it must give the values as saved."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from xlcovid.workbook.engine.dependants import Dependants
from xlcovid.workbook.engine.evaluation import Evaluation
from xlcovid.workbook.engine.formulas import Formula, OwnParts, sheet_formulas, without_references
from xlcovid.workbook.engine.function_kinds import VOLATILE
from xlcovid.workbook.engine.preparation import Prepared, Preparer
from xlcovid.workbook.saved import calculation_state
from xlcovid.workbook.saved.addresses import address
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.values import Error, Value

# A formula, whatever rows are inserted above it: its sheet and column, its words, and how many like it
# stand above it.
_Identity = tuple[str, int, str, int]
_CATCHES_ERRORS = re.compile(r"IFERROR\(|ISERR(OR)?\(|ISNUMBER\(|TYPE\(|COUNT\(", re.IGNORECASE)


class Verdict(Enum):
    PROVEN = auto()
    UNPROVEN = auto()
    UNTRUSTED = auto()


def _identities(formulas: Iterable[Formula]) -> Iterator[tuple[Formula, _Identity]]:
    above: Counter[tuple[str, int, str]] = Counter()
    for formula in formulas:
        kind = formula.sheet, formula.cell[1], without_references(formula.text)
        yield formula, (*kind, above[kind])
        above[kind] += 1


@dataclass(frozen=True)
class Trust:
    """By default nothing is proven, as in a workbook that no spreadsheet has calculated."""

    is_calculated: bool = False
    verdicts: Mapping[_Identity, Verdict] = field(default_factory=dict)
    # A saved value and the engine's, where they differ only by rounding. The saved one stays.
    equivalents: frozenset[tuple[Value, Value]] = frozenset()

    def of(self, formulas: Iterable[Formula]) -> dict[Formula, Verdict]:
        """A formula that has been filled further down since shares the verdict of the last one above it."""
        found, latest = {}, dict[tuple[str, int, str], Verdict]()
        for formula, identity in _identities(formulas):
            inherited = latest.get(identity[:3], Verdict.UNPROVEN)
            found[formula] = latest[identity[:3]] = self.verdicts.get(identity, inherited)
        return found


def label(book: Book, formula: Formula) -> str:
    """For the record of stale cells."""
    return f"{book.sheet_names.index(formula.sheet)}!{address(*formula.cell)}"


def _agree(saved: Value, result: Value) -> bool:
    """LibreOffice saves TRUE as 1 where the cell has a number's format."""
    if isinstance(saved, float) and isinstance(result, float | bool):
        return math.isclose(saved, result, rel_tol=1e-10, abs_tol=1e-14)
    return type(saved) is type(result) and saved == result


def _is_evidence(book: Book, formula: Formula, ready: Prepared, saved: list[Value], own: OwnParts) -> bool:
    """Whether a spreadsheet could calculate this formula, and would give the same again."""
    if None in saved or ready.functions & VOLATILE:
        return False
    if ready.calls_ours:
        # It may have had no Python. Only in another's workbook could the name be that of another's macro.
        is_number = all(isinstance(value, float) for value in saved)
        return is_number and not own.hidden_sheet and not _CATCHES_ERRORS.search(formula.text)
    lacked_function = Error("#NAME?") in saved and "_xlfn." in formula.text
    return not lacked_function or calculation_state.has_calculation_chain(book)


def examine(book: Book, own: OwnParts) -> Trust:
    """To be called before anything in the workbook is changed."""
    state = calculation_state.read(book)
    if book.is_unedited or not (state.is_calculated or state.untrusted):
        return Trust(state.is_calculated)
    sheets = {name: sheet_formulas(book, name, own) for name in book.sheets if name != own.hidden_sheet}
    users = [each for _, formulas in sheets.values() for each in formulas if not each.is_own]
    saved = {each: list(map(book.sheets[each.sheet].value, each.cells())) for each in users}
    # XlsxWriter saves 0 for every result.
    has_values = any(any(values) for values in saved.values()) or calculation_state.has_calculation_chain(
        book
    )
    stale, untrusted, preparer = set(state.stale), set(state.untrusted), Preparer(book, own.unread)
    verdicts = {each: Verdict.UNTRUSTED for each in users if label(book, each) in untrusted}
    tested = {
        each: ready
        for each in (users if state.is_calculated and has_values else ())
        if not (ready := preparer.prepare(each)).obstacle
        and label(book, each) not in stale
        and _is_evidence(book, each, ready, saved[each], own)
    }
    if tested and (valueless := [each for each in users if None in saved[each]]):
        for reader in Dependants(tested).of(valueless):
            del tested[reader]
    equivalents = set()
    if tested:
        if own.hidden_sheet:
            sheets[own.hidden_sheet] = sheet_formulas(book, own.hidden_sheet, own)
        for formula, results in Evaluation(book, sheets, tested, preparer.names).results.items():
            pairs = list(zip(saved[formula], results, strict=True))
            agrees = all(_agree(*pair) for pair in pairs)
            verdicts[formula] = Verdict.PROVEN if agrees else Verdict.UNTRUSTED
            equivalents |= {pair for pair in pairs if agrees and pair[0] != pair[1]}
    by_identity = {identity: verdicts.get(each, Verdict.UNPROVEN) for each, identity in _identities(users)}
    return Trust(state.is_calculated, by_identity, frozenset(equivalents))
