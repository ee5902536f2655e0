"""Putting back the buttons that another program's save has dropped."""

from collections.abc import Iterator

from xlcovid.data.options import Say
from xlcovid.text import Text, message
from xlcovid.workbook.loading import contents
from xlcovid.workbook.saved import buttons, edition
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.package import Book

_CAPTIONS = {
    "AskForFile": Text("Cargar datos", "Load data"),
    "Last20Days": Text("Últimos 20 días", "Last 20 days"),
}
_RESTORED = Text(
    "se reponen los botones que faltaban en {sheets}", "the buttons that were missing on {sheets} are back"
)


def _places(book: Book) -> Iterator[tuple[str, Area | None]]:
    """Each button's macro and corner. Names give them, but for formats 1 and 2."""
    version = book["format_version"]
    if version in (1, 2) and contents.period(book) == "day" and (day := book.find("in_day")):
        yield "Last20Days", Area.parse("C12", day.sheet)
        if version == 2:
            yield "AskForFile", Area.parse("K1", book.area("data_cases").sheet)
    if version == 2:
        yield from (("AskForFile", Area.parse("P4", name)) for name in ("RESUMEN", "SUMMARY"))
    for _, name in book.defined_names():
        for macro in _CAPTIONS:
            if name.startswith(f"button_{macro.lower()}_"):
                yield macro, book.find(name)


def restore(book: Book, say: Say) -> None:
    if not edition.has_macros(book):
        return
    buttons.name_workbook_module(book)
    missing = {
        corner: macro
        for macro, corner in _places(book)
        if corner
        and corner.sheet in book.sheets
        and not buttons.is_there(book, book.sheets[corner.sheet], macro)
    }
    for corner, macro in missing.items():
        buttons.put(book, corner, macro, _CAPTIONS[macro].of(contents.language(book)))
    if missing:
        say(message(*_RESTORED.format(sheets=", ".join(corner.sheet for corner in missing))))
