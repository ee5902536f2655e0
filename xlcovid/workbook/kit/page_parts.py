"""What every visible sheet has: a heading, inputs, lists of results, alarm colours."""

import re
from collections.abc import Mapping, Sequence

from xlcovid.methods import alarm
from xlcovid.workbook.kit import formula_parts, styles
from xlcovid.workbook.kit.layout import Content, Page
from xlcovid.workbook.kit.styles import Style
from xlcovid.workbook.saved.addresses import STRING, column_letters

Rule = Mapping[str, object]


def heading(
    page: Page,
    title: str,
    widths: Sequence[int],
    subtitle: str = "=@subtitle",
    banner: str | None = "=@banner",
    protected: bool = True,
) -> None:
    """Rows 1 to 3, the columns' widths in pixels, protection without a password, and an A4 page.

    A list that is to be sorted cannot be `protected`.
    """
    sheet, last = page.sheet, column_letters(len(widths))
    for column, width in enumerate(widths):
        sheet.set_column_pixels(column, column, width)
    for row, height in enumerate((40, 24, 38 if banner else 8)):
        sheet.set_row_pixels(row, height)
    page.put(f"A1:{last}1", title, styles.TITLE)
    page.put(f"A2:{last}2", subtitle, styles.SUBTITLE)
    if banner:
        page.put(f"A3:{last}3", banner, styles.BANNER)
        highlight(page, f"A3:{last}3", '=$A$3<>""', styles.ALERT)
    sheet.hide_gridlines(2)
    if protected:
        sheet.protect("", dict.fromkeys(("format_columns", "format_rows", "format_cells", "objects"), True))
    printable(page)


def model_heading(page: Page, title: str, widths: Sequence[int]) -> None:
    """For a sheet that the .xlsx holds as values: it gives their date, and says when they are stale."""
    heading(page, title, widths, formula_parts.words("@model_subtitle"), "=@model_banner")


def button(page: Page, corner: str, macro: str, caption: str, size: tuple[int, int], indent: int = 0) -> None:
    """In the .xlsm only, and never on paper."""
    if page.layout.macros:
        shape = {"width": size[0], "height": size[1], "x_offset": indent}
        page.sheet.insert_button(corner, {"macro": macro, "caption": caption, **shape})
        # So that the macros and `refresh` can put back a button that LibreOffice drops.
        page.layout.publish(f"button_{macro}_{page.sheet.index}", page.area(corner))


def load_button(page: Page, corner: str, indent: int = 0) -> None:
    button(page, corner, "AskForFile", page.layout.say("Cargar datos", "Load data"), (170, 44), indent)


def printable(page: Page, pages_tall: int = 1) -> None:
    page.sheet.set_landscape()
    page.sheet.set_paper(9)
    page.sheet.set_margins(0.4, 0.4, 0.5, 0.6)
    page.sheet.fit_to_pages(1, pages_tall)
    page.sheet.set_footer("&L&8xlcovid · &A&R&8&P / &N")


def highlight(page: Page, cells: str, formula: str, style: Style) -> None:
    """A conditional format. It reaches an `@` name on another sheet through a defined name, as it must."""

    def named(match: re.Match[str]) -> str:
        return page.layout.reachable(match[1]) if match[1] else match[0]

    def add() -> None:
        criteria = re.sub(rf"{STRING}|@(\w+)", named, formula)
        rule = {"type": "formula", "criteria": criteria, "format": page.layout.format(style)}
        page.sheet.conditional_format(cells, rule)

    page.layout.later.append(add)


def rule_used_rows(page: Page, cells: str, first_cell: str) -> None:
    """A line under each row whose `first_cell`, such as $A7, shows something."""
    highlight(page, cells, f'={first_cell}<>""', {"bottom": 1, "bottom_color": styles.RULE})


def colour_by_level(page: Page, cells: str, level_cell: str) -> None:
    for name, fill in zip(alarm.LEVELS, styles.LEVEL_FILLS, strict=True):
        highlight(page, cells, f"={level_cell}={page.layout.quote(*name)}", {"bg_color": fill})


def between(low: float, high: float, whole: bool = False) -> Rule:
    return {
        "validate": "integer" if whole else "decimal",
        "criteria": "between",
        "minimum": low,
        "maximum": high,
    }


DAY_OR_DATE = between(1, 99_999, whole=True)


def entry(
    page: Page, row: int, label: str, name: str, value: float | None, pattern: str, rule: Rule, advice: str
) -> None:
    """An input in column B, with its label in A."""
    page.put(f"A{row}", label, styles.LABEL)
    page.put(f"B{row}", value, styles.number(pattern, styles.INPUT), name)
    page.sheet.data_validation(f"B{row}", {**rule, "input_message": advice, "error_message": advice})


def results(page: Page, row: int, lines: Sequence[tuple[str, Content, str]]) -> None:
    """Labels in column A and values in B, each with its number format."""
    for at, (label, content, pattern) in enumerate(lines, row):
        page.put(f"A{at}", label, styles.LABEL)
        page.put(f"B{at}", content, styles.number(pattern))
