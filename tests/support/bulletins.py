"""A bulletin's counts worked out with pandas alone, and an invented line list to count."""

import datetime as dt

import numpy as np
import pandas as pd

BANDS = ["0-4", "5-14", "15-29", "30-44", "45-59", "60+"]
TOWNS = {"Alba": "Norte", "Brezo": "Norte", "Cedro": "Sur", "Duna": "Sur", "Encina": "Sur"}
PEOPLE = {"Alba": 90_000, "Brezo": 21_000, "Cedro": 48_000, "Duna": 7_500, "Encina": 3_100}
LAST_DAY = dt.date(2024, 5, 18)  # a Saturday, which ends week 20


def with_weeks(cases, dates):
    """Adds the MMWR year and week, which are those of the week's Wednesday."""
    dates = pd.to_datetime(cases[dates])
    wednesday = dates + pd.to_timedelta(3 - (dates.dt.day_of_week + 1) % 7, "D")
    return cases.assign(year=wednesday.dt.year, week=(wednesday.dt.day_of_year - 1) // 7 + 1)


def banded(ages):
    return pd.cut(ages, [0, 5, 15, 30, 45, 60, np.inf], right=False, labels=BANDS).astype(object).fillna("")


def by_place(counts, place, year, week):
    """The week's cases, this year's and last year's, and this year's outcomes. The last row is the total."""
    so_far = counts[counts.week <= week]
    this_year, last_year = so_far[so_far.year == year], so_far[so_far.year == year - 1]
    columns = {
        "cases": this_year[this_year.week == week].groupby(place).cases.sum(),
        "year_cases": this_year.groupby(place).cases.sum(),
        "last_year_cases": last_year.groupby(place).cases.sum(),
        **{
            name: this_year.groupby(place)[name].sum()
            for name in ("hospitalised", "deaths")
            if name in counts
        },
    }
    table = pd.DataFrame(columns).reindex(counts[place].unique())
    return pd.concat([table, table.sum().to_frame("Total").T])


def line_list(towns=TOWNS, diseases=("Dengue", "Malaria")):
    """Five years of two diseases, with an outbreak of the first in the third town in the last fortnight."""
    random, count = np.random.default_rng(7), 9_000
    names, weights = list(towns), np.array(list(PEOPLE.values()))
    usual = pd.DataFrame(
        {
            "back": random.integers(0, 7 * 281, count),
            "event": random.choice(diseases, count, p=[0.75, 0.25]),
            "town": random.choice(names, count, p=weights / weights.sum()),
        }
    )
    outbreak = pd.DataFrame({"back": random.integers(0, 14, 90), "event": diseases[0], "town": names[2]})
    cases = pd.concat([usual, outbreak], ignore_index=True)
    count = len(cases)
    cases = cases.assign(
        date=[str(LAST_DAY - dt.timedelta(int(days))) for days in cases.back],
        area=cases.town.map(towns),
        age=np.where(random.random(count) < 0.03, np.nan, random.integers(0, 90, count)),
        sex=random.choice(["F", "M", ""], count, p=[0.5, 0.47, 0.03]),
        cases=1,
        hospitalised=(random.random(count) < 0.15).astype(int),
        deaths=(random.random(count) < 0.02).astype(int),
    )
    return with_weeks(cases, "date")


def write_line_list(path, cases):
    headers = {"date": "fecha", "event": "evento", "area": "provincia", "town": "municipio", "sex": "sexo"}
    cases[list(headers)].rename(columns=headers).assign(
        edad=cases.age.astype("Int64"),
        hospitalizado=cases.hospitalised.map({1: "Sí", 0: "No"}),
        fallecido=cases.deaths.map({1: "Sí", 0: "No"}),
    ).to_csv(path, index=False)
    return path


def write_populations(path, towns=TOWNS):
    pd.DataFrame({"municipio": list(towns), "poblacion": PEOPLE.values()}).to_csv(path, index=False)
    return path


def tolima(shared):
    """Its cases by date of notification, under the names and with the populations of its towns."""
    cases = pd.read_csv(shared / "data" / "tolima_dengue_line_list.csv")
    towns = pd.read_csv(shared / "data" / "tolima_population_2019.csv").set_index("codigo")
    named = cases.assign(cases=1, town=cases.cod_mun_o.map(towns.municipio), age=cases.edad, sex=cases.sexo)
    return with_weeks(named, "fec_not"), towns.set_index("municipio").poblacion


def lambayeque(shared, illness):
    rows = pd.read_csv(shared / "data" / "lambayeque_respiratory_weekly.csv")
    return rows.assign(year=rows.anio, week=rows.semana, cases=rows[illness], town=rows.distrito)
