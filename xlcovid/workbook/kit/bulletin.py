"""The frame of the daily RESUMEN, and the parts that the weekly one shares.

It is one page on A4 or Letter, and one screen of 1366 by 768.
"""

from collections.abc import Sequence
from typing import NamedTuple

from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Content, Layout, Page
from xlcovid.workbook.saved.addresses import Area, column_letters

_COLUMNS, _WIDTH, _ZOOM = 14, 84, 75
VERDICT, CHART_CORNER, CHART_SIZE = "A4:E4", "A10", (7 * _WIDTH - 8, 302)
_HEIGHTS = (44, 26, 34, 62, 6, 26, 42, 40, 6, 26, 74, 26, 86, 26, 72, 28)  # in pixels, from row 1
_TABLES_ROW = len(_HEIGHTS)
_SECTION = styles.SECTION | {"bottom": 0, "top": 1, "top_color": styles.RULE}
_LARGER: styles.Style = {"font_size": 12}


class Tile(NamedTuple):
    label: str
    value: Content
    pattern: str
    caption: str


class Field(NamedTuple):
    """A column of a short table. In `formula`, {row} stands for the row's number from 1."""

    header: str
    formula: str
    pattern: str
    width: int = 1  # of the 7 columns of half a page


def _across(page: Page, row: int, left: int, width: int) -> Area:
    return Area(page.name, row, left, row, left + width - 1)


def frame(page: Page, title: str) -> None:
    """The heading and, beside the printed page, the cells for a title and a source of one's own."""
    sheet = page.sheet
    heading = f'=IF(in_title="","{title}"&IF(source_region="",""," · "&source_region),in_title&"")'
    banner = "=IF(@python=0,@model_banner,@banner)"
    page_parts.heading(page, heading, [_WIDTH] * _COLUMNS, '=IF(in_title="",@as_of,@subtitle)', banner)
    for row, height in enumerate(_HEIGHTS):
        sheet.set_row_pixels(row, height)
    own_words(page, _COLUMNS + 2, (10, 12))
    sheet.set_zoom(_ZOOM)
    sheet.center_horizontally()


def own_words(page: Page, column: int, rows: tuple[int, int]) -> None:
    """The load button, and from those rows a title and a source of one's own. A gap is left before them."""
    t, sheet, letter = page.layout.say, page.sheet, column_letters(column)
    sheet.set_column_pixels(column - 2, column - 2, 24)
    sheet.set_column_pixels(column - 1, column - 1, 300)
    typed = styles.INPUT | _LARGER | {"align": "left", "text_wrap": True, "num_format": "@"}
    advice = t("Hasta 120 letras. En blanco, se pone solo.", "Up to 120 letters. Blank for the default.")
    rule = {"validate": "length", "criteria": "<=", "value": 120}
    labels = {"in_title": t("Título y lugar", "Title and place"), "in_source": t("Fuente", "Source")}
    for row, (name, label) in zip(rows, labels.items(), strict=True):
        page.put(f"{letter}{row}", label, styles.SECTION)
        page.put(f"{letter}{row + 1}", None, typed, name)
        sheet.data_validation(f"{letter}{row + 1}", rule | {"input_message": advice, "error_message": advice})
    page_parts.load_button(page, f"{letter}4")


def verdict(page: Page, level: str, direction: str) -> None:
    page.put(VERDICT, level, styles.TILE | {"bold": True, "font_size": 17})
    page.put("F4:N4", direction, styles.TILE | {"bold": True, "font_size": 15})


def tiles(page: Page, shown: Sequence[Tile]) -> None:
    """Up to seven; the first ones take the columns that are left over."""
    left, grey = 1, {"font_color": styles.GREY}
    for at, tile in enumerate(shown):
        width = _COLUMNS // len(shown) + (at < _COLUMNS % len(shown))
        page.place(_across(page, 6, left, width), tile.label, styles.TILE | grey | {"bold": True})
        page.place(_across(page, 7, left, width), tile.value, styles.number(tile.pattern, styles.BIG))
        caption = styles.TILE | grey | {"font_size": 10, "valign": "top"}
        page.place(_across(page, 8, left, width), tile.caption, caption)
        left += width


def paragraphs(page: Page, shown: Sequence[tuple[str, str]]) -> None:
    """Three, each a title and a formula, beside the chart."""
    for row, (title, formula) in zip((10, 12, 14), shown, strict=True):
        page.put(f"H{row}:N{row}", title, _SECTION)
        page.put(f"H{row + 1}:N{row + 1}", formula, styles.WRAPPED | {"valign": "top"})


def tables(page: Page, shown: Sequence[tuple[str, Sequence[Field]]], rows: int) -> str:
    """One across the page, or two side by side, and the source under them. Returns their rows' cells."""
    left, scale = 1, 2 // len(shown)
    for title, fields in shown:
        page.place(_across(page, _TABLES_ROW, left, 7 * scale), title, _SECTION | {"top": 0})
        for field in fields:
            cells = _across(page, _TABLES_ROW + 1, left, field.width * scale)
            page.place(cells, field.header, styles.HEADER | {"text_wrap": False, "shrink": True})
            style = styles.number(field.pattern, styles.TEXT | {"align": "center", "shrink": True})
            for row in range(1, rows + 1):
                below = cells._replace(top=cells.top + row, bottom=cells.top + row)
                page.place(below, field.formula.replace("{row}", str(row)), style)
            left += field.width * scale
    _add_source(page, _TABLES_ROW + rows + 2)
    return f"A{_TABLES_ROW + 2}:N{_TABLES_ROW + 1 + rows}"


def source_formula(layout: Layout) -> str:
    sheet = layout.quote("la hoja DATOS de este libro", "this workbook's DATA sheet")
    source = f'IF(in_source<>"",in_source,IF(source_files<>"",source_files,{sheet}))'
    return f"={layout.quote('Fuente: ', 'Source: ')}&{source}"


def _add_source(page: Page, row: int) -> None:
    ruled = styles.NOTE | {
        "valign": "vcenter",
        "font_size": 10,
        "top": 1,
        "top_color": styles.RULE,
        "text_wrap": False,
    }
    page.put(f"A{row}:N{row}", source_formula(page.layout), ruled)
    page.sheet.print_area(f"A1:N{row}")
