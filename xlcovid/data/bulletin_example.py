"""The weekly example's cases shared among invented towns, ages and sexes, beside two other diseases."""

import datetime as dt
from dataclasses import replace
from typing import Any

import numpy as np

from xlcovid.data.breakdown import SEXES, Breakdown, PeopleEntries, Place, PlaceEntries
from xlcovid.data.dataset import Dataset
from xlcovid.data.series.weeks import by_week
from xlcovid.data.weekly_example import weekly_example
from xlcovid.methods.arrays import Floats, floats

# Each town's area, its thousands of inhabitants, and its part of the last year's excess.
_TOWNS = {
    "Villa Alta": ("Norte", 310, 0.02),
    "Los Sauces": ("Norte", 120, 0.0),
    "Piedra Azul": ("Norte", 70, 0.0),
    "Ciudad Llana": ("Centro", 760, 0.1),
    "El Molino": ("Centro", 160, 0.08),
    "Puerto Claro": ("Sur", 330, 0.5),
    "Las Garzas": ("Sur", 190, 0.3),
    "Isla Chica": ("Sur", 60, 0.0),
}
TOWN_NAMES = tuple(_TOWNS)
_SILENT = 2  # the town that has not reported the last week
# Each band's share of the cases, and its chances of admission and of death.
_AGES = {
    "0-4": (0.09, 0.2, 0.002),
    "5-14": (0.27, 0.14, 0.0006),
    "15-29": (0.28, 0.08, 0.0004),
    "30-44": (0.17, 0.07, 0.0005),
    "45-59": (0.11, 0.1, 0.001),
    "60+": (0.08, 0.22, 0.008),
}
_SEVERE, _WOMEN = 0.12, 0.52  # of those admitted, and of the cases


def _shared(random: np.random.RandomState, totals: Floats, weights: Floats) -> Floats:
    """Each week's total, dealt out by that week's weights."""
    rows = np.broadcast_to(weights, (len(totals), weights.shape[-1]))
    return floats([random.multinomial(int(n), row / row.sum()) for n, row in zip(totals, rows, strict=True)])


def bulletin_example() -> Dataset:
    dataset, random = weekly_example(), np.random.RandomState(2026)  # its stream is frozen
    weeks = by_week(dataset)
    dengue, position = weeks.cases[0], np.arange(weeks.cases.shape[1])
    people, excess = (floats([town[at] for town in _TOWNS.values()]) for at in (1, 2))
    usual = people / people.sum()
    epidemic = np.clip((position - position[-12]) / 12, 0, 0.6)[:, None]
    weights = (1 - epidemic) * usual + epidemic * excess
    weights[-1, _SILENT] = 0

    share, admission, death = (np.repeat(column, len(SEXES)) for column in np.transpose([*_AGES.values()]))
    by_group = _shared(random, dengue, share * np.tile([_WOMEN, 1 - _WOMEN], len(_AGES)))
    admitted = random.binomial(by_group.astype(int), admission)
    outcomes: dict[str, Any] = {
        "hospitalised": floats(admitted),
        "severe": floats(random.binomial(admitted, _SEVERE)),
        "deaths": floats(random.binomial(admitted, death / admission)),
    }

    by_town = _shared(random, dengue, weights)
    influenza = 60 + 240 * np.exp(2 * (np.cos(2 * np.pi * (position - 3) / 52.18) - 1))
    others = random.poisson(np.multiply.outer([influenza, np.full(len(position), 9.0)], usual))
    cases = np.concatenate([by_town[None], others])
    cases[:, -1, _SILENT] = np.nan
    event, week, place = np.nonzero(~np.isnan(cases))
    town_outcomes: dict[str, Any] = {
        name: np.where(event == 0, _shared(random, each.sum(axis=1), by_town)[week, place], np.nan)
        for name, each in outcomes.items()
    }
    when, group = np.nonzero(by_group)
    first = weeks.start.toordinal()
    breakdown = Breakdown(
        first=weeks.start,
        last=weeks.start + dt.timedelta(7 * len(position) - 1),
        week_system=weeks.system,
        events=("Dengue", "Influenza", "Malaria"),
        main_event=0,
        places=tuple(
            Place(name, (area,), population=1000.0 * size) for name, (area, size, _) in _TOWNS.items()
        ),
        by_place=PlaceEntries(
            period=first + 7 * week,
            event=event,
            place=place,
            cases=cases[event, week, place],
            **town_outcomes,
        ),
        absent_is_zero=False,
        ages=tuple(_AGES),
        by_people=PeopleEntries(
            period=first + 7 * when,
            event=np.zeros_like(when),
            age=group // len(SEXES),
            sex=group % len(SEXES),
            cases=by_group[when, group],
            **{name: each[when, group] for name, each in outcomes.items()},
        ),
    )
    return replace(dataset, breakdown=breakdown)
