"""MAPA: what each shape shows."""

import numpy as np

from xlcovid.analysis.places import PlaceFigures
from xlcovid.choices import Choices
from xlcovid.data.breakdown import Breakdown
from xlcovid.data.options import Say
from xlcovid.data.series.names import own_name
from xlcovid.maps.joining import Joined
from xlcovid.text import Text
from xlcovid.workbook.loading import map_picture
from xlcovid.workbook.loading.bulletin.page import Lists
from xlcovid.workbook.saved.package import Book

_RATES, _CASES = Text("Mapa de tasas", "Map of rates"), Text("Mapa de casos", "Map of cases")
_SMALL_PLACES = Text(
    "En un lugar pequeño, unos pocos casos dan una tasa alta.",
    "In a small place, a few cases give a high rate.",
)
_NO_POPULATION = Text(
    "Sin poblaciones, el color da los casos, y los lugares con más habitantes suelen tener más.",
    "With no populations, the colour gives the cases, and places with more inhabitants tend to have more.",
)


def joined(book: Book, breakdown: Breakdown, choices: Choices, say: Say) -> Joined | None:
    """To the map that --map gives, which the workbook then keeps, or to the one that it kept."""
    if choices.map is None:
        kept = map_picture.kept(book)
        return Joined.of(breakdown, kept) if kept else None
    found = Joined.to_file(breakdown, choices.map, say)
    map_picture.keep(book, found.outlines)
    return found


def write(lists: Lists, levels: PlaceFigures, joined: Joined) -> None:
    figures = levels.areas() if joined.of_areas else levels.places()
    rows = [figures.names.index(area.name) for area in joined.level] if joined.of_areas else None
    drawn = {at: at if rows is None else rows[at] for at in joined.shapes if at is not None}
    is_rate = 2 * np.isnan(figures.population[list(drawn.values())]).sum() < len(drawn)
    values = figures.rate if is_rate else figures.year_cases
    marks = {
        at: map_picture.Mark(
            own_name(joined.level[at].shown),
            float(values[row]),
            bool(figures.tested.signal[row] == 1),
            not figures.reported[row],
        )
        for at, row in drawn.items()
        if not np.isnan(figures.year_cases[row])
    }
    map_picture.draw(
        lists.book,
        joined.outlines,
        [None if at is None else marks.get(at) for at in joined.shapes],
        bool(is_rate),
        lists.so_far.of(lists.lang),
        [
            each.of(lists.lang)
            for each in (_SMALL_PLACES if is_rate else _NO_POPULATION, *joined.without_shape())
        ],
        lists.titled(_RATES if is_rate else _CASES).of(lists.lang),
    )
