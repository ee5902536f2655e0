"""DATOS: one row a day. Columns A to F are those of the Cuban author's workbook."""

from xlcovid.data.dataset import MAX_WORKBOOK_DAYS
from xlcovid.text import Text
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Calculations, Layout
from xlcovid.workbook.saved.addresses import column_letters, quoted
from xlcovid.workbook.sheets.constants import INCIDENCE_FORMULA

_COLUMNS = {
    "day": Text("Día", "Day"),
    "active": Text("Casos activos", "Active cases"),
    "cases": Text("Confirmados diarios", "Daily confirmed cases"),
    "deaths": Text("Fallecidos diarios", "Daily deaths"),
    "incidence": Text("Incidencia en 14 días por millón", "14-day incidence per million"),
    "date": Text("Fecha", "Date"),
    "recovered": Text("Recuperados diarios", "Daily recovered"),
    "tests": Text("Pruebas diarias", "Daily tests"),
    "filled": Text("Rellenado", "Filled"),
    "note": Text("Nota", "Note"),
}


def add(layout: Layout, _calc: Calculations) -> None:
    page = layout.page("DATOS", "DATA")
    sheet, prefix, last = page.sheet, f"{quoted(page.name)}!", MAX_WORKBOOK_DAYS + 1
    typed: styles.Style = {"font_color": "#0033CC"}
    special: dict[str, styles.Style] = {
        "day": {"font_color": styles.GREY},
        "date": styles.number(styles.DATE, typed),
        "incidence": styles.number(styles.ONE_DECIMAL, {"font_color": styles.GREY}),
        "note": {"font_color": styles.GREY, "indent": 1},
    }
    for column, (name, header) in enumerate(_COLUMNS.items(), 1):
        letter, style = column_letters(column), special.get(name, styles.number(styles.COUNT, typed))
        sheet.set_column_pixels(
            column - 1, column - 1, {"day": 55, "note": 420}.get(name, 100), layout.format(style)
        )
        page.put(f"{letter}1", header.of(layout.lang), styles.HEADER)
        layout.publish(f"data_{name}", f"{prefix}${letter}:${letter}")
    layout.publish("data_table", f"{prefix}$A:$J")
    page.place(page.area(f"E2:E{last}"), f"={INCIDENCE_FORMULA}", special["incidence"], per_row=True)
    layout.follows_data("row", page.area(f"E2:E{last}"))
    page_parts.load_button(page, "J1", indent=245)
    sheet.set_row_pixels(0, 62)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.print_area("A1:J2")  # loading extends it; without one, column E would print 5,000 rows
    page_parts.printable(page, pages_tall=0)
    page_parts.highlight(page, f"A2:J{last}", "=$I2=1", styles.ALERT | {"italic": True})
    counts = layout.say(
        "Un número, o nada si no se sabe. Un blanco no es un cero.",
        "A number, or nothing if unknown. A blank is not a zero.",
    )
    dates = layout.say(
        "Una fecha por fila, sin saltos y en orden.", "One date a row, in order and with none skipped."
    )
    filled = layout.say(
        "1 si el día no tuvo informe y sus casos son un reparto.",
        "1 if the day had no report and its cases are a share.",
    )
    for cells, rule, advice in (
        ("B2:D", page_parts.between(-1e12, 1e12), counts),
        ("G2:H", page_parts.between(-1e12, 1e12), counts),
        ("F2:F", page_parts.between(10_000, 99_999), dates),
        ("I2:I", page_parts.between(0, 1, whole=True), filled),
    ):
        sheet.data_validation(f"{cells}{last}", {**rule, "error_message": advice})
