"""The weekly workbook's sheets."""

from collections.abc import Collection

from xlcovid.workbook.kit.layout import Calculations, Layout
from xlcovid.workbook.sheets import delays as delays_sheet
from xlcovid.workbook.sheets.weekly import (
    channel,
    data,
    events,
    forecast,
    people,
    profile,
    regions,
    signal_list,
    stamp,
    state,
    summary,
    thresholds,
)

_LISTS = {"signals": signal_list, "events": events, "places": regions, "people": people, "view": profile}


def add(layout: Layout, calc: Calculations, lists: Collection[str], delays: str | None) -> None:
    """The bulletin comes first: RESUMEN, and those of its `lists` that the data allow."""
    calc.stored(book_period="week")
    state.add(layout)
    stamp.add(layout)
    channel.add_calculations(layout)
    summary.add(layout, "places" in lists)
    for name, sheet in _LISTS.items():
        if name in lists:
            sheet.add(layout)
    data.add(layout)
    channel.add(layout)
    thresholds.add(layout)
    forecast.add(layout)
    if delays:
        delays_sheet.add(layout, calc, delays)
    if "view" in lists:
        profile.add_series(layout)
