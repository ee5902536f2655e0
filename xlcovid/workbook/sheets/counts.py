"""RECUENTOS and EDADES, the counts that loading keeps, and LUGARES, which describes them."""

from xlcovid.text import Text
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.saved.addresses import column_letters, quoted
from xlcovid.workbook.sheets.constants import KEPT_COLUMNS

_COUNT, _PLAIN = styles.number(styles.COUNT, {}), styles.number("0", {})
_COLUMNS: dict[str, tuple[Text, int, styles.Style]] = {
    "year": (Text("Año", "Year"), 60, _PLAIN),
    "week": (Text("Semana", "Week"), 70, _PLAIN),
    "date": (Text("Fecha", "Date"), 95, styles.number(styles.DATE, {})),
    "event": (Text("Evento", "Event"), 170, {"indent": 1}),
    "area": (Text("Área", "Area"), 150, {}),
    "place": (Text("Lugar", "Place"), 200, {}),
    "age": (Text("Edad", "Age"), 80, {}),
    "sex": (Text("Sexo", "Sex"), 60, {}),
    "cases": (Text("Casos", "Cases"), 80, _COUNT),
    "hospitalised": (Text("Hospitalizados", "Admissions"), 115, _COUNT),
    "severe": (Text("Graves", "Severe"), 80, _COUNT),
    "deaths": (Text("Fallecidos", "Deaths"), 90, _COUNT),
    "recovered": (Text("Recuperados", "Recoveries"), 105, _COUNT),
    "active": (Text("Activos", "Active"), 80, _COUNT),
    "filled": (Text("Rellenado", "Filled"), 90, _PLAIN),
    "account": (Text("Días del archivo", "Days of the file"), 200, {"font_color": styles.GREY, "indent": 1}),
}
_SHEETS = {"data_counts": Text("RECUENTOS", "COUNTS"), "data_ages": Text("EDADES", "AGES")}


def add(layout: Layout, period: str) -> None:
    """They are hidden while they are empty."""
    for name, title in _SHEETS.items():
        page, columns = layout.page(*title), KEPT_COLUMNS[period][name]
        for at, (header, width, style) in enumerate(map(_COLUMNS.__getitem__, columns)):
            page.sheet.set_column_pixels(at, at, width, layout.format(style) if style else None)
            page.put(f"{column_letters(at + 1)}1", header.of(layout.lang), styles.HEADER)
        layout.publish(name, f"{quoted(page.name)}!$A:${column_letters(len(columns))}")
        page.sheet.set_row_pixels(0, 34)
        page.sheet.freeze_panes(1, 0)
        page.sheet.print_area(0, 0, 0, len(columns) - 1)  # or the whole workbook would be thousands of pages
        page_parts.printable(page)
        page.sheet.hide()
    page = layout.page("LUGARES", "PLACES")
    page.put("A1", "source_counts", {})
    layout.publish("source_counts", f"{quoted(page.name)}!$A:$A")
    page.sheet.protect()
    page.sheet.hide()
