"""REGIONES: each place's week and year, and beside them, off the page, its zone week by week."""

from xlcovid.methods import channel
from xlcovid.text import Text
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.formula_parts import marked
from xlcovid.workbook.kit.layout import Layout, Page
from xlcovid.workbook.saved.addresses import Area, column_letters
from xlcovid.workbook.sheets.constants import RECENT_WEEKS
from xlcovid.workbook.sheets.weekly import list_page
from xlcovid.workbook.sheets.weekly.channel import ZONE_FILLS, colour_by_zone
from xlcovid.workbook.sheets.weekly.list_page import CENTRED, COUNT, DECIMAL, HEADER_ROW, SHARE, TOP

# Positions in a row of out_regions, from 0.
_ZONE, _FIRST_WEEK = 4, 8


def add(layout: Layout) -> None:
    t = layout.say
    fields = [
        (t("Lugar", "Place"), 175, list_page.NAME),
        (t("Área", "Area"), 105, list_page.NAME),
        (t("Población", "Population"), 90, COUNT),
        (t("Casos de la semana", "This week"), 80, COUNT),
        (t("Esperados", "Expected"), 84, DECIMAL),
        (t("Señal", "Signal"), 64, list_page.yes_or_no(layout)),
        (t("Zona", "Zone"), 96, CENTRED | {"shrink": True}),
        (t("Casos del año", "This year"), 70, COUNT),
        (t("Año\nanterior", "Last\nyear"), 72, COUNT),
        (t("% del\ntotal", "Share"), 68, SHARE),
        (marked(layout, "Tasa por 100.000", "Rate per 100,000"), 80, DECIMAL),
        (t("Ingresos", "Admitted"), 80, COUNT),
        (t("Muertes", "Deaths"), 76, COUNT),
    ]
    page = list_page.add(layout, Text("REGIONES", "REGIONS"), "places", fields)
    detail = _add_detail(page, len(fields) + 1)
    page.sheet.freeze_panes(HEADER_ROW, 1)
    page.sheet.autofilter(HEADER_ROW - 1, 0, HEADER_ROW, detail.right - 1)
    row, last = list_page.cells("A", column_letters(len(fields))), column_letters(detail.left)
    list_page.colour_signals(page, "F")
    page_parts.highlight(page, list_page.cells("G"), f'=LEFT($G{TOP},1)="⚠"', styles.ALERT)
    # Only places have a rank, so a row without one is a subtotal or the total.
    page_parts.highlight(
        page, row, f'=AND($A{TOP}<>"",${last}{TOP}="")', {"bold": True, "bg_color": styles.PALE}
    )
    page_parts.rule_used_rows(page, row, f"$A{TOP}")


def _add_detail(page: Page, left: int) -> Area:
    layout, t = page.layout, page.layout.say
    area = list_page.columns(
        page,
        "out_regions",
        [
            (t("N.º", "No."), 50, CENTRED | {"font_color": styles.GREY}),
            (t("Región", "Region"), 190, list_page.NAME),
            (t("Casos", "Cases"), 70, COUNT),
            (t("Límite superior", "Upper limit"), 80, DECIMAL),
            (t("Zona", "Zone"), 90, CENTRED),
            (t("Semanas por encima", "Weeks above"), 90, CENTRED),
            (t("Tendencia", "Direction"), 135, styles.TEXT),
            ("Rt", 50, styles.number("0.00", CENTRED)),
            *[("", 44, CENTRED | {"font_size": 9})] * RECENT_WEEKS,
            (t("Aviso", "Remark"), 300, styles.TEXT | {"indent": 1, "font_size": 10}),
        ],
        left,
    )
    zone, first, last = (
        column_letters(left + at) for at in (_ZONE, _FIRST_WEEK, _FIRST_WEEK + RECENT_WEEKS - 1)
    )
    layout.publish("source_regions_weeks", page.area(f"{first}{HEADER_ROW}:{last}{HEADER_ROW}"))
    key = ", ".join(f"{code} {name.of(layout.lang).lower()}" for code, name in enumerate(channel.ZONES, 1))
    words = t(
        "El canal de cada lugar, que no se imprime. Zona de cada semana: ",
        "Each place's channel, which is not printed. Each week's zone: ",
    )
    page.put(
        f"{column_letters(left)}4:{column_letters(area.right)}4",
        f"{words}{key}.",
        styles.NOTE | {"valign": "bottom", "indent": 1},
    )
    colour_by_zone(page, list_page.cells(zone), f"${zone}{TOP}")
    for code, fill in enumerate(ZONE_FILLS, 1):
        page_parts.highlight(page, list_page.cells(first, last), f"={first}{TOP}={code}", {"bg_color": fill})
    return area
