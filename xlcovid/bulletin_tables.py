"""`table --kind places`, `people` and `signals`: the bulletin's numbers as columns."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from xlcovid.analysis import signal_words
from xlcovid.analysis.bulletin import Bulletin
from xlcovid.analysis.coverage import Coverage
from xlcovid.analysis.days import day_number, incomplete_days
from xlcovid.analysis.people import People
from xlcovid.analysis.places import PlaceFigures
from xlcovid.analysis.signals import Signals
from xlcovid.choices import Choices
from xlcovid.data.breakdown import SEXES
from xlcovid.data.dataset import Dataset
from xlcovid.data.options import Say
from xlcovid.data.series.names import shortened
from xlcovid.maps.joining import Joined
from xlcovid.methods import channel
from xlcovid.tables import Table
from xlcovid.text import Lang, message

_WORDS = ("event", "region", "area", "zone", "age", "sex", "method")


def _columns(header: str, rows: Iterable[Sequence[object]]) -> Table:
    names, listed = header.split(","), list(rows)
    return {
        name: np.array([row[at] for row in listed], object if name in _WORDS else float)
        for at, name in enumerate(names)
    }


def _places(bulletin: Bulletin, lang: Lang, _say: Say) -> Table:
    rows: list[Sequence[object]] = []
    for tests in bulletin.events():
        levels, event = PlaceFigures(bulletin, tests), bulletin.breakdown.events[tests.event]
        for each in (levels.places(), levels.whole()):
            zones = ["" if np.isnan(zone) else channel.ZONES[int(zone)].of(lang) for zone in each.zone]
            columns = (
                *(each.cases, each.year_cases, each.last_year_cases, each.rate),
                *(each.hospitalised, each.deaths, each.reported, zones, each.tested.signal),
            )
            rows += (
                (event, name, area, people, bulletin.year, bulletin.week, *figures)
                for name, area, people, *figures in zip(
                    each.names, each.areas, each.population, *columns, strict=True
                )
                if name
            )
    return _columns(
        "event,region,area,population,year,week,cases,year_cases,last_year_cases,rate,hospitalised,deaths,"
        "reported,zone,signal",
        rows,
    )


def _people(bulletin: Bulletin, _lang: Lang, _say: Say) -> Table:
    rows: list[Sequence[object]] = []
    for at, event in enumerate(bulletin.breakdown.events):
        people = People.of(bulletin, at)
        ages, sexes = (*people.ages, ""), (*SEXES, "")
        rows += (
            (
                event,
                ages[age],
                sexes[sex],
                *(m[age, sex] for m in (people.cases, people.hospitalised, people.deaths)),
            )
            for age, sex in people.groups()
        )
    return _columns("event,age,sex,cases,hospitalised,deaths", rows)


def _signals(bulletin: Bulletin, _lang: Lang, say: Say) -> Table:
    signals = Signals.of(bulletin.events())
    say(message(*signal_words.about(signals)))
    rows = (
        (s.event, s.region or "Total", s.age, s.year, s.week, s.cases, s.expected, s.limit, s.method)
        for s in signals.found
    )
    return _columns("event,region,age,year,week,cases,expected,limit,method", rows)


_KINDS: dict[str, Callable[[Bulletin, Lang, Say], Table]] = {
    "places": _places,
    "people": _people,
    "signals": _signals,
}


def table(
    dataset: Dataset, kind: str, choices: Choices, population: float | None, lang: Lang, say: Say
) -> Table:
    """As of the last complete week, or that of `choices.day`. `population` is the whole's."""
    breakdown, late = dataset.breakdown, incomplete_days(choices, dataset)
    assert breakdown is not None
    if choices.map:
        breakdown = Joined.to_file(breakdown, choices.map, say).breakdown
    day: dt.date | None = None
    if choices.day is not None:
        day = dataset.date(day_number(dataset.start, dataset.days, choices.day, "--day"))
    coverage = Coverage.of(shortened(breakdown), late_days=late)
    bulletin = Bulletin(coverage, day, late, choices.exclude_years or (), population=population)
    say(
        message(
            f"la tabla es de la semana {bulletin.week} de {bulletin.year}",
            f"the table is of week {bulletin.week} of {bulletin.year}",
        )
    )
    return _KINDS[kind](bulletin, lang, say)
