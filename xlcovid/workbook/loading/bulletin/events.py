"""EVENTOS: each disease's week and year."""

import numpy as np

from xlcovid.analysis.places import PlaceFigures
from xlcovid.analysis.signals import EventTests
from xlcovid.methods.arrays import ratio
from xlcovid.text import Text
from xlcovid.workbook.loading.bulletin.page import Lists, Row
from xlcovid.workbook.loading.listings import sparkline
from xlcovid.workbook.sheets.bulletin_constants import SPARKLINE_WEEKS

_HOSPITALISED, _DEATHS = 8, 9  # positions in a row of out_events
_TITLE = Text("Eventos bajo vigilancia", "Events under surveillance")
_ABOUT = Text(
    "Primero los eventos con señal, y después por sus casos del año. El año, los ingresos y las muertes son "
    "de las {weeks}. El cambio compara solo las semanas completas en los dos años. Cada barra es una semana, "
    "frente a la mayor de su fila. La zona es la del canal endémico ({method}).",
    "Events with a signal come first, and then by their cases this year. The year, admissions and deaths are "
    "of {weeks}. The change compares only the weeks that are complete in both years. Each bar is a week, "
    "against the highest of its row. The zone is the endemic channel's ({method}).",
)


def row(lists: Lists, tests: EventTests) -> tuple[tuple[bool, float], Row]:
    """What it is ranked by, and its cells."""
    bulletin, total = lists.bulletin, tests.coverage.whole
    whole, complete = PlaceFigures(bulletin, tests).whole(), np.where(total.incomplete, np.nan, total.cases)
    both = np.full((2, bulletin.week), np.nan)
    for years_ago in (0, 1):
        weeks = bulletin.so_far(years_ago)
        both[years_ago, tests.coverage.calendar.weeks[weeks] - 1] = complete[weeks]
    change = ratio(*both[:, ~np.isnan(both).any(axis=0)].sum(axis=1)) - 1
    recent = complete[: bulletin.position + 1][-SPARKLINE_WEEKS:]
    week = (whole.cases[0], whole.tested.expected[0], whole.tested.signal[0])
    year = (whole.year_cases[0], whole.last_year_cases[0], change, whole.hospitalised[0], whole.deaths[0])
    cells: Row = [
        lists.event_name(tests.event),
        *map(float, week),
        lists.zone(whole, 0),
        *map(float, year),
        sparkline(recent),
    ]
    return (bool(whole.tested.signal[0] == 1), float(np.nan_to_num(whole.year_cases[0]))), cells


def write(lists: Lists, ranked: list[tuple[tuple[bool, float], Row]]) -> None:
    rows = [cells for _, cells in sorted(ranked, key=lambda each: each[0], reverse=True)]
    lists.fill(
        "events",
        _TITLE,
        [_ABOUT.format(weeks=lists.so_far, method=lists.method)],
        rows,
        (_HOSPITALISED, _DEATHS),
    )
