"""The kept counts of a daily workbook, as the series that its ranking of regions is worked out from."""

import numpy as np

from xlcovid.data.dataset import Counts, Dataset
from xlcovid.data.options import COUNTS
from xlcovid.data.series import repairs
from xlcovid.methods.arrays import Floats, floats, last_known, leading_blanks
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.history.reporting import daily_cases


def _counts(new: Floats, before: Floats | None) -> Counts:
    """A total stands from the day before the first count, where the data gave it, to the last count."""
    if np.isnan(new).all():
        return Counts(new, new)
    days, totals = np.arange(new.shape[1]), np.full(len(new), np.nan) if before is None else before
    first = leading_blanks(new) - ~np.isnan(totals)
    within = (days >= first[:, None]) & (days < last_known(new)[:, None])
    total = np.nancumsum(new, axis=1) + np.nan_to_num(totals)[:, None]
    return Counts(np.where(within, total, np.nan), new, before is not None)


def series(kept: History) -> Dataset:
    grids = {name: daily_cases(kept) if name == "cases" else kept.grid(name) for name in COUNTS}
    counts = {name: _counts(new, kept.before.get(name)) for name, new in grids.items()}
    names, active = tuple(place.shown for place in kept.places), kept.grid("active")
    return Dataset(
        kept.start,
        names,
        counts["cases"],
        counts["deaths"],
        counts["recovered"],
        counts["tests"],
        active=repairs.derive_active(active, counts, repairs.Log(kept.start, names)),
        incidence=np.broadcast_to(np.nan, active.shape),
        filled=kept.grid("filled") > 0,
        population=floats([place.population or np.nan for place in kept.places]),
        period=kept.row_days,
        by_onset=kept.late_days > 0,
    )
