"""SEÑALES: the signals of the last four weeks, with what was seen and what was expected."""

from xlcovid.text import Text
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets.weekly import list_page
from xlcovid.workbook.sheets.weekly.list_page import CENTRED, COUNT, DECIMAL, HEADER_ROW, NAME, TOP


def add(layout: Layout) -> None:
    t = layout.say
    fields = [
        (t("Evento", "Event"), 170, NAME),
        (t("Lugar", "Place"), 220, NAME),
        (t("Edad", "Age"), 65, CENTRED),
        (t("Año", "Year"), 55, CENTRED),
        (t("Semana", "Week"), 70, CENTRED),
        (t("Casos", "Cases"), 80, COUNT | {"bold": True}),
        (t("Esperados", "Expected"), 95, DECIMAL),
        (t("Límite", "Limit"), 70, COUNT),
        (t("Prueba", "Test"), 100, CENTRED),
    ]
    page = list_page.add(layout, Text("SEÑALES", "SIGNALS"), "signals", fields)
    page.sheet.freeze_panes(HEADER_ROW, 0)
    page.sheet.autofilter(HEADER_ROW - 1, 0, HEADER_ROW, len(fields) - 1)
    row = list_page.cells("A", "I")
    this_week = f'=AND($E{TOP}<>"",$E{TOP}=source_regions_week)'
    page_parts.highlight(page, row, this_week, {"bg_color": styles.PALE})
    page_parts.rule_used_rows(page, row, f"$E{TOP}")
