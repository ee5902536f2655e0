"""Evaluating a workbook's formulas, and saving their results beside them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from xlcovid.text import message
from xlcovid.workbook.engine import obstacles
from xlcovid.workbook.engine.dependants import Dependants
from xlcovid.workbook.engine.evaluation import Evaluation
from xlcovid.workbook.engine.formulas import EMPTY_TEXT, Formula, OwnParts, Place, shown, workbook_formulas
from xlcovid.workbook.engine.preparation import Prepared, Preparer
from xlcovid.workbook.engine.trust import Trust, Verdict, label
from xlcovid.workbook.saved import calculation_state
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.values import Cell, Error, Value, same
from xlcovid.workbook.saved.worksheet import Worksheet


@dataclass
class Report:
    kept: dict[Place, str] = field(default_factory=dict)  # cells left with their old value, and why
    errors: dict[Place, str] = field(default_factory=dict)  # cells that end in an error, and why


def _save(sheet: Worksheet, formula: Formula, cell: Cell, value: Value, trust: Trust) -> None:
    saved = sheet.value(cell)
    if formula.is_recipe:
        had_formula = sheet.has_formula(cell)
        if had_formula != (value == "") or not same(saved, value):
            sheet.text.store(cell, value, formula=EMPTY_TEXT if value == "" else "")
            if had_formula:
                sheet.book.drop_calculation_chain()
    elif not same(saved, value) and (formula.is_own or (saved, value) not in trust.equivalents):
        sheet.text.store(cell, value, in_array=formula.block is not None)


def _obstacles(
    prepared: Mapping[Formula, Prepared], verdicts: Mapping[Formula, Verdict]
) -> dict[Formula, str]:
    found = {}
    for formula, ready in prepared.items():
        verdict = verdicts.get(formula)
        if ready.obstacle:
            found[formula] = ready.obstacle
        elif verdict is Verdict.UNTRUSTED:
            found[formula] = message(*obstacles.DIFFERS)
        elif ready.unproven and verdict is Verdict.UNPROVEN:
            found[formula] = ready.unproven
    return found


def _with_dependants(
    roots: Mapping[Formula, str], prepared: Mapping[Formula, Prepared]
) -> dict[Formula, str]:
    """One that differs from its saved value because it reads another that does is named a dependant."""
    kept, differs = dict(roots), message(*obstacles.DIFFERS)
    hanging = Dependants(prepared).of(roots) if roots else {}
    for formula, root in hanging.items():
        if roots.get(formula, differs) == differs:
            met = {formula}
            while root in hanging and root not in met and roots[root] == differs:
                met.add(root)
                root = hanging[root]
            kept[formula] = message(*obstacles.DEPENDS.format(cell=shown(root.place)))
    return kept


def recalculate(book: Book, own: OwnParts, trust: Trust) -> Report:
    """Our own formulas are always calculated, with the saved value of whatever is set aside."""
    preparer = Preparer(book, own.unread)
    sheets = workbook_formulas(book, own)
    every = (each for _, formulas in sheets.values() for each in formulas)
    prepared = {each: preparer.prepare(each) for each in every if each.place not in own.as_saved}
    verdicts = trust.of(each for each in prepared if not each.is_own)
    roots = _obstacles(prepared, verdicts)
    kept = _with_dependants(roots, prepared)
    while True:
        live = {each: ready for each, ready in prepared.items() if each not in kept}
        evaluation = Evaluation(book, sheets, live, preparer.names)
        if not evaluation.doubts:
            break
        roots |= evaluation.doubts
        kept = _with_dependants(roots, prepared)
        # Ours may have read a result that is now set aside.
        if not own.hidden_sheet or kept.keys().isdisjoint(evaluation.results):
            break
    report = Report({each.place: reason for each, reason in kept.items()})
    unexplained = message("de su fórmula o de sus entradas", "from its formula or its inputs")
    for formula, values in evaluation.results.items():
        for cell, value in zip(formula.cells(), () if formula in kept else values, strict=False):
            _save(book.sheets[formula.sheet], formula, cell, value, trust)
            if isinstance(value, Error):
                cause = evaluation.causes[formula].get(value.code, unexplained)
                report.errors[formula.sheet, cell] = f"{value.code} {cause}"
    stale = [label(book, each) for each in prepared if each in kept]
    untrusted = [label(book, each) for each, verdict in verdicts.items() if verdict is Verdict.UNTRUSTED]
    calculation_state.write(book, calculation_state.CalculationState(trust.is_calculated, stale, untrusted))
    return report
