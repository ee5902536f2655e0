"""One truth, written in every shape, reads back as the same numbers."""

import datetime as dt
import itertools
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xlcovid.data.series.weeks import by_week

PLACES = ["La Orna", "Brezalia", "New Lirio", "Año Nuevo"]
AGES = ["0-14", "15-64", "65+"]


class Truth(NamedTuple):
    places: list[str]
    starts: list[dt.date]  # of each day or week
    parts: np.ndarray  # places by periods by ages by sexes

    @property
    def cases(self):
        return self.parts.sum(axis=(2, 3))

    @property
    def totals(self):
        return self.cases.cumsum(axis=1)

    def cells(self):
        for (p, place), (t, start) in itertools.product(enumerate(self.places), enumerate(self.starts)):
            yield place, start, (p, t)

    def strata(self):
        for place, start, at in self.cells():
            for (a, age), (s, sex) in itertools.product(enumerate(AGES), enumerate("FM")):
                yield place, start, age, sex, self.parts[at][a, s]


@st.composite
def truths(draw, step, firsts, lengths):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    places, periods, first = PLACES[: draw(st.integers(2, 4))], draw(lengths), draw(firsts)
    parts = random.poisson(random.uniform(0.2, 1.2, (len(places), 1, 3, 2)), (len(places), periods, 3, 2))
    parts[:, [0, -1], 0, 0] += 1  # a table that omits zeros cannot show that it starts or ends with one
    return Truth(places, [first + dt.timedelta(step * n) for n in range(periods)], parts)


def with_total_ages(t):
    for place, start, at in t.cells():
        yield start, place, "Todas las edades", t.cases[at]
        yield from ((start, place, age, t.parts[at][a].sum()) for a, age in enumerate(AGES))


def with_margins(t):
    for place, start, at in t.cells():
        yield from ((start, place, age, "Both", t.parts[at][a].sum()) for a, age in enumerate(AGES))
        yield from ((start, place, "All", sex, t.parts[at][:, s].sum()) for s, sex in enumerate("FM"))


def cumulative_strata(t):
    return ((d, p, a, s, n) for p, d, a, s, n in t._replace(parts=t.parts.cumsum(axis=1)).strata())


def people(t):
    each = ((p, d, AGES.index(a), s) for p, d, a, s, n in t.strata() for _ in range(n))
    return ((n, p, d, 15 * age + n % 15, sex) for n, (p, d, age, sex) in enumerate(each, 1))


def across(t, heads):
    return ",".join(["Provincia", *map(str, heads)]), ([p, *t.cases[n]] for n, p in enumerate(t.places))


DAILY = {
    "long": lambda t: ("fecha,provincia,casos", ((d, p, t.cases[at]) for p, d, at in t.cells())),
    "cumulative": lambda t: ("Date,Wilaya,Cases", ((d, p, t.totals[at]) for p, d, at in t.cells())),
    "date in parts": lambda t: (
        "year,month,day,state,new_cases",
        ((d.year, d.month, d.day, p, t.cases[at]) for p, d, at in t.cells()),
    ),
    "dates across": lambda t: across(t, t.starts),
    "column per place": lambda t: (
        ",".join(["fecha", *t.places]),
        ([d, *t.cases[:, n]] for n, d in enumerate(t.starts)),
    ),
    "column per place and total": lambda t: (
        ",".join(["fecha", "Total", *t.places]),
        ([d, t.totals[:, n].sum(), *t.totals[:, n]] for n, d in enumerate(t.starts)),
    ),
    "column per measure and place": lambda t: (
        ",".join(["date", *(f"{p} {m}" for m in ("deaths", "new cases") for p in t.places)]),
        ([d, *t.cases[:, n] // 4, *t.cases[:, n]] for n, d in enumerate(t.starts)),
    ),
    "column per sex": lambda t: (
        "fecha,provincia,Mujeres,Hombres",
        ((d, p, *t.parts[at].sum(axis=0)) for p, d, at in t.cells()),
    ),
    "measure in a column": lambda t: (
        "date,area,metric,value",
        (
            (d, p, m, t.totals[at] // k)
            for p, d, at in t.cells()
            for m, k in (("deaths", 9), ("hospitalised", 3), ("confirmed", 1))
        ),
    ),
    "row per place and measure": lambda t: (
        ",".join(["Dato", "Comuna", *map(str, t.starts)]),
        (
            [m, p, *t.totals[n] // k]
            for m, k in (("Fallecidos totales", 9), ("Casos acumulados", 1))
            for n, p in enumerate(t.places)
        ),
    ),
    "strata": lambda t: ("prov,fecha,g,s,num_casos", t.strata()),
    "strata without zeros": lambda t: ("dpto,fecha,edad,sexo,n", (row for row in t.strata() if row[-1])),
    "strata with a total": lambda t: ("fecha,ccaa,edad,casos", with_total_ages(t)),
    "strata as margins": lambda t: ("date,region,age,sex,cases", with_margins(t)),
    "cumulative strata": lambda t: ("date,region,age,sex,cases", cumulative_strata(t)),
    "strata with dates across": lambda t: (
        ",".join(["Region", "Sexo", *map(str, t.starts)]),
        (
            [p, sex, *t.parts[n, :, :, s].sum(axis=1)]
            for n, p in enumerate(t.places)
            for s, sex in enumerate("FM")
        ),
    ),
    "line list": lambda t: ("id,departamento,fecha_notificacion,edad,sexo", people(t)),
    "onset and report": lambda t: (
        "departamento,ini_sin,fec_not,casos",
        ((p, d - dt.timedelta(AGES.index(a) + 3 * (s == "F")), d, n) for p, d, a, s, n in t.strata() if n),
    ),
}


def mmwr(sunday):
    """A week is numbered as the ISO week of its Wednesday would be, were that a Thursday."""
    wednesday = sunday + dt.timedelta(3)
    return wednesday.year, (wednesday.timetuple().tm_yday + 6) // 7


def by_year(t):
    cases = {(p, *mmwr(d)): t.cases[at] for p, d, at in t.cells()}
    return cases, sorted({year for _, year, _ in cases})


def years_across(t):
    cases, years = by_year(t)
    rows = ([p, w, *(cases.get((p, y, w), "") for y in years)] for p in t.places for w in range(1, 54))
    return ",".join(["municipio", "SE", *map(str, years)]), rows


def weeks_across(t):
    cases, years = by_year(t)
    rows = ([p, y, *(cases.get((p, y, w), "") for w in range(1, 54))] for p in t.places for y in years)
    return ",".join(["municipio", "año", *(f"SE {w}" for w in range(1, 54))]), rows


def season(start):
    year, week = mmwr(start)
    return f"{year - (week < 40)}/{year - (week < 40) + 1}", week


def weekly(header, time):
    return lambda t: (f"region,{header},casos", ((p, *time(d), t.cases[at]) for p, d, at in t.cells()))


WEEKLY = {
    "year and week": weekly("año,semana", mmwr),
    "one column": weekly("epiweek", lambda d: ["{}{:02}".format(*mmwr(d))]),
    "week, then year": weekly("periodo", lambda d: ["SE {1}/{0}".format(*mmwr(d))]),
    "season and week": weekly("temporada,semana", season),
    "first day": weekly("week_start", lambda d: [d]),
    "last day": weekly("week_ending", lambda d: [d + dt.timedelta(6)]),
    "both days": weekly("desde,hasta", lambda d: [d, d + dt.timedelta(6)]),
    "numbers and a plain date": weekly("year,week,date", lambda d: [*mmwr(d), d]),
    "years across": years_across,
    "weeks across": weeks_across,
    "year-weeks across": lambda t: across(t, ("{}-SE{}".format(*mmwr(d)) for d in t.starts)),
    "strata without zeros": lambda t: (
        "provincia_nombre,anio,semanas_epidemiologicas,grupo_edad_desc,sexo,cantidad_casos",
        ((p, *mmwr(d), a, s, n) for p, d, a, s, n in t.strata() if n),
    ),
    "line list": lambda t: (
        "distrito,ano,semana,edad,sexo",
        ((p, *mmwr(d), age, sex) for _, p, d, age, sex in people(t)),
    ),
}


def rows_of(dataset, truth):
    assert set(dataset.regions) - {"Total"} == set(truth.places)
    return [dataset.regions.index(place) for place in truth.places]


@pytest.mark.parametrize("shape", DAILY)
@settings(max_examples=4)
@given(truths(1, st.dates(dt.date(2019, 1, 1), dt.date(2024, 1, 1)), st.integers(20, 40)))
def test_days(read, shape, truth):
    dataset = read(*DAILY[shape](truth))
    assert (dataset.start, dataset.period) == (truth.starts[0], 1)
    assert dataset.cases.total[rows_of(dataset, truth)].tolist() == truth.totals.tolist()


# From a week 40, over a new year: 2014 and 2020 have a week 53.
OCTOBERS = st.sampled_from([dt.date(2014, 9, 28), dt.date(2018, 9, 30), dt.date(2020, 9, 27)])


@pytest.mark.parametrize("shape", WEEKLY)
@settings(max_examples=4)
@given(truths(7, OCTOBERS, st.integers(18, 60)))
def test_weeks(read, shape, truth):
    dataset = read(*WEEKLY[shape](truth))
    weeks = by_week(dataset)
    assert (weeks.start, weeks.system, dataset.period) == (truth.starts[0], "mmwr", 7)
    assert dataset.date(dataset.days) == truth.starts[-1] + dt.timedelta(6)
    assert weeks.cases[rows_of(dataset, truth)].tolist() == truth.cases.tolist()
    assert not weeks.unfinished.any()
