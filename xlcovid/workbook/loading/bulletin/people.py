"""PERSONAS: the table by age band, and the reach of the pyramid."""

import numpy as np

from xlcovid.analysis.people import People
from xlcovid.methods.arrays import Floats, ratio
from xlcovid.methods.fatality import fatality
from xlcovid.text import Text
from xlcovid.workbook.loading.bulletin.page import Lists, Row
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.chart_caches import CHART
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.sheets.bulletin_constants import MOST_BANDS

_OPTIONAL = range(6, 12)  # the outcomes and fatality, in a row of out_people
_TITLE = Text("Casos por edad y sexo", "Cases by age and sex")
_WEEKS = Text("Casos de las {weeks}.", "Cases of {weeks}.")
_UNKNOWN = Text(
    "Sin edad: {age:.0f}. Sin sexo: {sex:.0f}. La pirámide solo muestra los casos que tienen ambos datos.",
    "With no age: {age:.0f}. With no sex: {sex:.0f}. The pyramid shows only the cases that have both.",
)
_ALL_KNOWN = Text("Todos tienen edad y sexo.", "All have an age and a sex.")
_FATALITY = Text(
    "La letalidad es muertes entre casos, con su intervalo exacto; puede subir, porque hay casos aún sin "
    "desenlace.",
    "Fatality is deaths over cases, with its exact interval; it may rise, since some cases have no outcome "
    "yet.",
)
_NOT_GIVEN = Text("Los datos no dan {what}.", "The data give no {what}.")
_OUTCOMES = (Text("ingresos", "admissions"), Text("casos graves", "severe cases"), Text("muertes", "deaths"))
_NO_AGE = Text("Sin edad", "No age given")


def write(lists: Lists) -> None:
    people = People.of(lists.bulletin, lists.bulletin.breakdown.main_event)
    outcomes, total = (people.hospitalised, people.severe, people.deaths), people.cases.sum()
    no_age, no_sex = people.cases[-1].sum(), people.cases[:, -1].sum()

    def row(name: str, bands: slice) -> Row:
        by_sex: Floats = people.cases[bands].sum(axis=0)
        cases, (*_, deaths) = by_sex.sum(), (sums := [each[bands].sum() for each in outcomes])
        return [name, *map(float, (*by_sex, cases, ratio(cases, total), *sums, *_fatality(deaths, cases)))]

    rows = [row(age, slice(at, at + 1)) for at, age in enumerate(people.ages[:MOST_BANDS])]
    rows += [row(_NO_AGE.of(lists.lang), slice(-1, None)), row("Total", slice(None))]
    about = [_WEEKS.format(weeks=lists.so_far)]
    about.append(_UNKNOWN.format(age=no_age, sex=no_sex) if no_age or no_sex else _ALL_KNOWN)
    about += [_FATALITY] * (not np.isnan(people.deaths).all())
    if lacking := [name for name, each in zip(_OUTCOMES, outcomes, strict=True) if np.isnan(each).all()]:
        what = Text(" ni ".join(name.es for name in lacking), " or ".join(name.en for name in lacking))
        about.append(_NOT_GIVEN.format(what=what))
    lists.fill("people", lists.titled(_TITLE), about, rows, _OPTIONAL)
    _fit_pyramid(lists.book, max(len(rows) - 2, 1))


def _fatality(deaths: float, cases: float) -> tuple[float, ...]:
    """Without deaths in the data, scipy need not be loaded."""
    return (np.nan,) * 3 if np.isnan(deaths) else tuple(map(float, fatality(deaths, cases)))


def _fit_pyramid(book: Book, bands: int) -> None:
    block = book.area("source_pyramid")
    for part in book.charts():
        for source in book.tree(part).iter(f"{CHART}f"):
            area = Area.parse(source.text or "")
            inside = area and area[:2] == block[:2] and block.left <= area.left <= block.right
            if area and inside and area.shape[0] != bands:
                source.text = str(area._replace(bottom=area.top + bands - 1))
                book.touch(part)
