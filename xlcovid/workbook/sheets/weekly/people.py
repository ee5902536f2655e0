"""PERSONAS: this year's cases by age and sex, with admissions, severe cases, deaths and fatality."""

from xlcovid.text import Text
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Layout, Page
from xlcovid.workbook.sheets.bulletin_constants import MOST_BANDS
from xlcovid.workbook.sheets.weekly import list_page
from xlcovid.workbook.sheets.weekly.list_page import CENTRED, COUNT, SHARE

_ROWS = MOST_BANDS + 2  # with those of unknown age, and the total
_CHART_HEIGHT = 460


def add(layout: Layout) -> None:
    t, fatality = layout.say, styles.number("0.00%", COUNT)
    fields = [
        (t("Edad", "Age"), 120, CENTRED | {"shrink": True}),
        (t("Mujeres", "Female"), 90, COUNT),
        (t("Hombres", "Male"), 90, COUNT),
        (t("Sin sexo", "No sex given"), 80, COUNT),
        (t("Casos", "Cases"), 90, COUNT | {"bold": True}),
        (t("% del total", "Share"), 90, SHARE),
        (t("Ingresos", "Admitted"), 76, COUNT),
        (t("Graves", "Severe"), 70, COUNT),
        (t("Muertes", "Deaths"), 72, COUNT),
        (t("Letalidad", "Fatality"), 80, fatality),
        (t("IC 95%\ndesde", "95% CI\nfrom"), 80, fatality),
        (t("IC 95%\nhasta", "95% CI\nto"), 80, fatality),
    ]
    page = list_page.add(layout, Text("PERSONAS", "PEOPLE"), "people", fields, _ROWS, room=_CHART_HEIGHT + 16)
    top = list_page.TOP + 1
    row = f"A{top}:L{top + _ROWS - 1}"
    page_parts.highlight(page, row, f'=$A{top}="Total"', {"bold": True, "bg_color": styles.PALE})
    page_parts.rule_used_rows(page, row, f"$A{top}")
    # It ends exactly at a column's edge, and so narrows with those that are hidden.
    _add_pyramid(page, sum(width for _, width, _ in fields))


def _add_pyramid(page: Page, width: int) -> None:
    """Its ranges end at the last band, which `loading/bulletin/people.py` sees to."""
    layout, t = page.layout, page.layout.say

    def bars(column: int, sign: str = "") -> list[str]:
        return [f"={sign}N(INDEX(out_people,{row},{column}))" for row in range(1, MOST_BANDS + 1)]

    ages = [f'=INDEX(out_people,{row},1)&""' for row in range(1, MOST_BANDS + 1)]
    block = layout.calc.columns(MOST_BANDS, pyramid_age=ages, pyramid_women=bars(2), pyramid_men=bars(3, "-"))
    layout.publish("source_pyramid", block)
    font = {"size": 9, "color": styles.GREY}
    chart = layout.workbook.add_chart({"type": "bar"})
    sexes = (("men", t("Hombres", "Male"), styles.BLUE), ("women", t("Mujeres", "Female"), styles.ORANGE))
    for name, label, colour in sexes:
        chart.add_series(
            {
                "name": label,
                "categories": f"={layout.symbols['pyramid_age']}",
                "values": f"={layout.symbols[f'pyramid_{name}']}",
                "categories_data": ["?"],
                "values_data": [0],
                "fill": {"color": colour},
                "overlap": 100,
                "gap": 25,
            }
        )
    grid = {"visible": True, "line": {"color": "#E6EAF0"}}
    chart.set_x_axis({"num_font": font, "num_format": "0;0", "major_gridlines": grid, "line": {"none": True}})
    chart.set_y_axis({"num_font": font, "label_position": "low", "line": {"color": styles.RULE}})
    title = t("Casos por edad y sexo", "Cases by age and sex")
    chart.set_title({"name": title, "name_font": {"size": 11, "color": styles.NAVY, "bold": True}})
    chart.set_legend({"position": "bottom", "font": font})
    chart.set_chartarea({"border": {"color": styles.RULE}})
    chart.set_size({"width": width, "height": _CHART_HEIGHT})
    description = t("Pirámide de edad y sexo", "Age and sex pyramid")
    page.sheet.insert_chart(
        f"A{list_page.HEADER_ROW}", chart, {"y_offset": 4, "object_position": 1, "description": description}
    )
