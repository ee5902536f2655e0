"""Laying out a sheet for a workbook that already exists."""

from collections.abc import Callable

from xlcovid.text import Lang
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.kit.sheet_writer import BookWriter
from xlcovid.workbook.saved.new_sheets import copy_sheet
from xlcovid.workbook.saved.package import Book


def add(book: Book, lang: Lang, lay_out: Callable[[Layout], None], after: str | None = None) -> None:
    """Gives the workbook the pages that `lay_out` makes, `after` a sheet or last.

    Their formulas reach the workbook's other sheets only through defined names, and never `layout.calc`.
    """
    workbook = BookWriter()
    layout = Layout(workbook, lang, macros=False)
    lay_out(layout)
    layout.finish()
    source = workbook.finished()
    for name in source.sheet_names[1:]:  # the first is the calculations'
        copy_sheet(book, source, name, after)
        after = after and name
