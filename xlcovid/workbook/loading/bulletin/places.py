"""REGIONES: the places, their subtotals and the total."""

import numpy as np

from xlcovid.analysis.places import Figures, PlaceFigures
from xlcovid.methods.arrays import ratio
from xlcovid.text import Text
from xlcovid.workbook.loading.bulletin.page import Lists, Row
from xlcovid.workbook.saved import filters

_AREA, _POPULATION, _RATE, _HOSPITALISED, _DEATHS = 1, 2, 10, 11, 12  # positions in a row of out_places
_TITLE = Text("Casos por lugar", "Cases by place")
_ABOUT = Text(
    "Primero los lugares con señal, y después por sus casos sobre los esperados. El año, la tasa, los "
    "ingresos y las muertes son de las {weeks}, y el año anterior, de esas mismas semanas. La zona es la del "
    "canal endémico ({method}), que muchas semanas pasan por azar; la señal es la prueba de un exceso.",
    "Places with a signal come first, and then by their cases above those expected. The year, the rate, "
    "admissions and deaths are of {weeks}, and last year is the same weeks. The zone is the endemic "
    "channel's ({method}), which many weeks pass by chance; a signal is the test of an excess.",
)
_UNPLACED = Text("Solo en la hoja DATOS", "Only on the DATA sheet")
_SUBTOTAL = "Subtotal {area}"


def write(lists: Lists, levels: PlaceFigures, places: Figures, order: list[int]) -> None:
    """The subtotals stand apart, under a blank row, so that sorting or filtering leaves them."""
    whole, areas = levels.whole(), levels.areas()
    total = whole.year_cases[0]

    def row(figures: Figures, at: int, name: str) -> Row:
        tested = figures.tested
        week = (figures.population[at], figures.cases[at], tested.expected[at], tested.signal[at])
        year = (
            *(figures.year_cases[at], figures.last_year_cases[at], ratio(figures.year_cases[at], total)),
            *(figures.rate[at], figures.hospitalised[at], figures.deaths[at]),
        )
        area = figures.areas[at] if len(set(figures.areas) - {""}) > 1 else ""
        return [
            name,
            area or None,
            *map(float, week),
            lists.zone(figures, at),
            *map(float, year),
        ]

    members = list(levels.coverage.members.values())
    listed = [
        at
        for at in np.argsort(-np.nan_to_num(areas.year_cases), kind="stable").tolist()
        if len(members[at]) < len(order)
    ]
    rows = [
        *(row(places, at, places.names[at]) for at in order),
        [],
        *(row(areas, at, _SUBTOTAL.format(area=areas.names[at])) for at in listed),
        *_difference(lists, places, whole),
        row(whole, 0, "Total"),
    ]
    about = [_ABOUT.format(weeks=lists.so_far, method=lists.method)]
    lists.fill(
        "places", lists.titled(_TITLE), about, rows, (_AREA, _POPULATION, _RATE, _HOSPITALISED, _DEATHS)
    )
    area, detail = lists.book.area("out_places"), lists.book.area("out_regions")
    filters.reset(
        lists.book, area._replace(top=area.top - 1, bottom=area.top + len(order) - 1, right=detail.right)
    )


def _difference(lists: Lists, places: Figures, whole: Figures) -> list[Row]:
    """The cases that were corrected or typed by hand, which belong to no place."""
    week, year, last_year = (
        round(float(np.nan_to_num(getattr(whole, name)[0] - np.nansum(getattr(places, name)))), 6)
        for name in ("cases", "year_cases", "last_year_cases")
    )
    share = float(ratio(year, whole.year_cases[0]))
    row = [
        _UNPLACED.of(lists.lang),
        None,
        None,
        week,
        None,
        None,
        None,
        year,
        last_year,
        share,
        None,
        None,
        None,
    ]
    return [row] if week or year or last_year else []
