"""The frame of a bulletin's list: a heading, a line of explanation, and columns that `refresh` fills."""

from collections.abc import Sequence

from xlcovid.text import Text
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Layout, Page
from xlcovid.workbook.kit.styles import Style
from xlcovid.workbook.saved.addresses import Area, column_letters
from xlcovid.workbook.sheets.lists import MOST_ROWS

HEADER_ROW = 5
TOP = HEADER_ROW + 1
Field = tuple[str, int, Style]  # the header, the width in pixels, and the cells' style

NAME = styles.TEXT | {"indent": 1, "shrink": True}
CENTRED = styles.TEXT | {"align": "center"}
COUNT = styles.number(styles.COUNT, styles.TEXT | {"align": "right", "indent": 1})
ALARM: Style = {"bold": True, "font_color": styles.WHITE, "bg_color": "#B42318"}
DECIMAL, SHARE = styles.number(styles.ONE_DECIMAL, COUNT), styles.number(styles.PERCENT, COUNT)


def add(
    layout: Layout, sheet: Text, name: str, fields: Sequence[Field], rows: int = MOST_ROWS, room: int = 0
) -> Page:
    """Defines out_<name> for the rows, and source_<name>_title and source_<name>_about for the words.

    With `room`, a row of so many pixels is left for a chart, and the list starts a row lower.
    """
    page, header = layout.page(*sheet), HEADER_ROW + bool(room)
    layout.calc.stored(f"source_{name}_title", f"source_{name}_about")
    page_parts.heading(
        page,
        f"=source_{name}_title&@loaded_tag",
        [width for _, width, _ in fields],
        '=source_regions_stamp&""',
        "=@lists_banner",
        protected=False,
    )
    page.put(
        f"A4:{column_letters(len(fields))}4",
        f'=source_{name}_about&""',
        styles.NOTE | {"indent": 1, "font_size": 10},
    )
    for row, height in ((3, 30), (4, 72), (HEADER_ROW, room), (header, 44)):
        page.sheet.set_row_pixels(row - 1, height)
    columns(page, f"out_{name}", fields, rows=rows, header_row=header)
    page.sheet.set_portrait()
    page.sheet.set_default_row(15.75)
    page.sheet.fit_to_pages(1, 0)
    page.sheet.repeat_rows(header - 1)
    page.sheet.print_area(0, 0, header, len(fields) - 1)
    return page


def columns(
    page: Page,
    name: str,
    fields: Sequence[Field],
    left: int = 1,
    rows: int = MOST_ROWS,
    header_row: int = HEADER_ROW,
) -> Area:
    """Headers and empty, formatted columns, under a defined name."""
    for at, (header, width, style) in enumerate(fields, left):
        page.sheet.set_column_pixels(at - 1, at - 1, width, page.layout.format(style))
        page.put(f"{column_letters(at)}{header_row}", header, styles.HEADER | {"font_size": 10})
    area = Area(page.name, header_row + 1, left, header_row + rows, left + len(fields) - 1)
    page.layout.publish(name, area)
    return area


def cells(first: str, last: str = "") -> str:
    """Those columns, in every row of the list."""
    return f"{first}{TOP}:{last or first}{HEADER_ROW + MOST_ROWS}"


def yes_or_no(layout: Layout) -> Style:
    """Shows a signal's 1 or 0 as a word."""
    return styles.number(layout.say('"Sí";;"No"', '"Yes";;"No"'), CENTRED | {"font_color": styles.GREY})


def colour_signals(page: Page, column: str) -> None:
    """Only a signal is red: a week may pass the channel by chance."""
    page_parts.highlight(page, cells(column), f"=${column}{TOP}=1", ALARM)
