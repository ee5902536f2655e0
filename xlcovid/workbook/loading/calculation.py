"""Calculating a workbook, ours or not, and telling its user what could not be."""

from collections import defaultdict
from collections.abc import Mapping

from xlcovid.data.options import Say
from xlcovid.text import Text, message
from xlcovid.workbook.engine import trust
from xlcovid.workbook.engine.formulas import OwnParts, Place, shown
from xlcovid.workbook.engine.recalculation import recalculate
from xlcovid.workbook.engine.unread_sheets import unread
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.spare_rows import spare_rows
from xlcovid.workbook.saved import chart_caches, shared_formulas
from xlcovid.workbook.saved.addresses import Area, address
from xlcovid.workbook.saved.package import Book

_LISTED_CAUSES, _LISTED_CELLS = 40, 8
_MENDED = Text(
    "se reescriben las fórmulas que una versión anterior guardó de un modo que Excel puede leer mal; su "
    "significado y sus valores son los mismos",
    "the formulas that an earlier version saved in a form that Excel may misread are rewritten; their "
    "meaning and their values are the same",
)


def own_parts(book: Book, recipes: Mapping[Area, str]) -> OwnParts:
    if not contents.is_ours(book):
        return OwnParts()
    # Format 1 names no filled blocks, and has one among its data.
    names = [name for _, name in book.defined_names() if name.startswith(("out_", "per_", "data_incidence"))]
    data = book.find("data_table")
    results = [area for name in names if (area := book.find(name))]
    sample = book.find("book_number_sample")
    as_saved = [(sample.sheet, (sample.top, sample.left))] if sample else []
    return OwnParts(
        hidden_sheet=book.area("format_version").sheet,
        data_sheet=data and data.sheet,
        results=results,
        spare=spare_rows(book),
        recipes=recipes,
        unread=unread(book, recipes.values()),
        as_saved=as_saved,
    )


def examine(book: Book) -> trust.Trust:
    """How far the engine can be trusted with the user's formulas. Call it before anything is changed."""
    return trust.examine(book, own_parts(book, {}))


def calculate(book: Book, recipes: Mapping[Area, str], say: Say, trusted: trust.Trust | None = None) -> None:
    """`recipes` are the formulas of the cells that hold only their values."""
    if contents.is_ours(book) and shared_formulas.mend(book):
        say(message(*_MENDED))
    own = own_parts(book, recipes)
    report = recalculate(book, own, trusted or trust.Trust())
    if own.hidden_sheet:
        chart_caches.renew(book, own.hidden_sheet)
        # There #N/A is how a chart is told to leave a gap.
        report.errors = {
            place: why
            for place, why in report.errors.items()
            if place[0] != own.hidden_sheet or not why.startswith("#N/A")
        }
        if problem := book["out_problem"]:
            say(
                message(
                    f"aviso: el libro no tiene resultados: {problem}",
                    f"warning: the workbook has no results: {problem}",
                )
            )
    _list(report.kept, message("conserva su valor anterior", "kept its old value"), say)
    _list(report.errors, "error", say)


def _runs(places: list[Place]) -> list[list[Place]]:
    """So that a filled column does not crowd the other cells out of the list."""
    runs: dict[Place, list[Place]] = {}  # by the place that would continue each
    for place in places:
        sheet, (row, column) = place
        run = runs[sheet, (row + 1, column)] = runs.pop(place, [])
        run.append(place)
    return sorted(runs.values())


def _shown_run(run: list[Place]) -> str:
    return f"{shown(run[0])}:{address(*run[-1][1])}" if len(run) > 1 else shown(run[0])


def _list(cells: Mapping[Place, str], label: str, say: Say) -> None:
    by_cause = defaultdict(list)
    for place, cause in sorted(cells.items()):
        by_cause[cause].append(place)
    for cause, places in list(by_cause.items())[:_LISTED_CAUSES]:
        names = [[place] for place in places] if len(places) <= _LISTED_CELLS else _runs(places)
        rest = sum(map(len, names[_LISTED_CELLS:]))
        more = message(f" y {rest} más", f" and {rest} more") if rest > 0 else ""
        say(f"{label}: {', '.join(map(_shown_run, names[:_LISTED_CELLS]))}{more}: {cause}")
    if (rest := len(by_cause) - _LISTED_CAUSES) > 0:
        say(message(f"{label}: celdas con otras {rest} causas", f"{label}: cells with {rest} other causes"))
