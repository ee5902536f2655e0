"""A new workbook with every sheet, formula and chart, and no data yet."""

import datetime as dt
import io
from collections.abc import Collection

from xlcovid.text import Lang
from xlcovid.workbook import vba
from xlcovid.workbook.kit import charts
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.kit.sheet_writer import BookWriter
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.sheets import (
    FORMAT_VERSION,
    counts,
    examples,
    lambda_names,
    reading,
)
from xlcovid.workbook.sheets import delays as delays_sheet
from xlcovid.workbook.sheets.lists import add_notes


def _store_recipes(layout: Layout) -> None:
    """The frozen cells' formulas are kept as text, so any later version can renew them."""
    page = layout.page("MODELOS", "MODELS")
    recipes = [
        (area.absolute(), text)
        for area, text in layout.recipes.items()
        if area.sheet == layout.calc.page.name
    ]
    for row, recipe in enumerate(recipes):
        for column, text in enumerate(recipe):
            page.sheet.write_string(row, column, text)
    name = "kept_recipes" if layout.macros else "model_recipes"  # the second tells an .xlsx
    layout.publish(name, Area(page.name, 1, 1, len(recipes), 2))
    page.sheet.protect()
    page.sheet.hide()


def skeleton(
    lang: Lang,
    macros: bool,
    regions: bool,
    delays: str | None = None,
    period: str = "day",
    lists: Collection[str] = (),
) -> tuple[Book, dict[Area, str]]:
    """The workbook, and the formulas of the cells that are to hold values only.

    `delays` is the period of the RETRASOS sheet, for data with onset and report dates. `regions` gives
    the daily workbook its REGIONES, and `lists` are the weekly bulletin's.
    """
    workbook = BookWriter()
    workbook.set_properties({"title": "xlcovid", "author": "xlcovid", "created": dt.datetime(2020, 3, 22)})
    # We save every result. Recalculating on opening would wipe them for a reader who blocks macros.
    workbook.calc_on_load = False
    workbook.set_calc_mode("auto", 191029)
    layout = Layout(workbook, lang, macros)
    calc, hidden = layout.calc, layout.calc.page
    calc.stored(
        "source_region", "source_options", "source_files", format_version=FORMAT_VERSION, book_language=lang
    )
    delays_sheet.add_results(calc)
    if period == "week":  # only one workbook's sheets are imported
        from xlcovid.workbook.sheets import weekly

        weekly.add(layout, calc, lists or ["places"] * regions, delays)
    else:
        from xlcovid.workbook.sheets import daily

        daily.add(layout, calc, regions, delays)
    for add in (
        examples.add,
        add_notes,
        reading.add,
    ):
        add(layout, calc)
    counts.add(layout, period)
    layout.finish()
    hidden.sheet.protect()
    hidden.sheet.hide()
    workbook.worksheets()[1].activate()
    _store_recipes(layout)
    if macros:
        code_names = [f"Sheet{number}" for number in range(1, len(workbook.worksheets()) + 1)]
        for sheet, code_name in zip(workbook.worksheets(), code_names, strict=True):
            sheet.set_vba_name(code_name)
        workbook.set_vba_name("ThisWorkbook")
        workbook.add_vba_project(io.BytesIO(vba.project(lang, code_names)), is_stream=True)
    book = workbook.finished()
    charts.leave_gaps(book)
    if not macros:
        lambda_names.add(book, lang)
    return book, layout.recipes
