"""EVENTOS: a row for each disease."""

from xlcovid.text import Text
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets.bulletin_constants import SPARKLINE_WEEKS
from xlcovid.workbook.sheets.weekly import list_page
from xlcovid.workbook.sheets.weekly.list_page import CENTRED, COUNT, DECIMAL, HEADER_ROW, NAME, TOP


def add(layout: Layout) -> None:
    t = layout.say
    fields = [
        (t("Evento", "Event"), 170, NAME),
        (t("Casos de la semana", "This week"), 80, COUNT),
        (t("Esperados", "Expected"), 80, DECIMAL),
        (t("Señal", "Signal"), 60, list_page.yes_or_no(layout)),
        (t("Zona", "Zone"), 96, CENTRED | {"shrink": True}),
        (t("Casos del año", "This year"), 70, COUNT),
        (t("Año\nanterior", "Last\nyear"), 72, COUNT),
        (t("Cambio", "Change"), 70, styles.number(styles.CHANGE, COUNT)),
        (t("Ingresos", "Admitted"), 72, COUNT),
        (t("Muertes", "Deaths"), 68, COUNT),
        (
            t(f"Últimas {SPARKLINE_WEEKS} semanas", f"Last {SPARKLINE_WEEKS} weeks"),
            130,
            CENTRED | {"font_color": styles.BLUE, "font_name": "Consolas", "shrink": True},
        ),
    ]
    page = list_page.add(layout, Text("EVENTOS", "EVENTS"), "events", fields)
    page.sheet.freeze_panes(HEADER_ROW, 0)
    list_page.colour_signals(page, "D")
    page_parts.rule_used_rows(page, list_page.cells("A", "K"), f"$A{TOP}")
