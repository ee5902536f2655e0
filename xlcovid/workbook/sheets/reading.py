"""LECTURA: an empty list, which each load of data fills with its plan. A hidden column keeps it as TOML."""

from xlcovid.workbook.kit import styles
from xlcovid.workbook.kit.layout import Calculations, Layout
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.sheets.lists import HEADER_ROW, MOST_ROWS, add_list


def add(layout: Layout, _calc: Calculations | None = None) -> None:
    t, page = layout.say, layout.page("LECTURA", "READING")
    top = styles.TEXT | {"align": "left"}
    columns = [
        (t("Qué", "What"), 230, top | {"bold": True}),
        (t("Se lee así", "Read as"), 430, top),
        (t("Origen", "Origin"), 85, top),
        (t("Por qué", "Why"), 430, top),
    ]
    subtitle = t(
        "El próximo archivo se leerá igual. Para cambiar algo: xlcovid inspect, y luego --plan.",
        "The next file will be read in the same way. To change something: xlcovid inspect, then --plan.",
    )
    add_list(page, "out_reading", t("Cómo se leyeron los datos", "How the data were read"), subtitle, columns)
    kept = len(columns) + 1
    page.sheet.set_column_pixels(kept - 1, kept - 1, 64, None, {"hidden": True})
    layout.publish("source_plan", Area(page.name, HEADER_ROW + 1, kept, HEADER_ROW + MOST_ROWS, kept))
