"""From what a Python caller hands over to what a spreadsheet would have: cells, and lists of them.

NumPy would make something of nearly any object, and often the wrong thing: the keys of a dict, the values
under a mask, an instant's date in Greenwich. Neither pandas nor polars is imported.
"""

import contextlib
import datetime as dt
import re
import sys
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np

from xlcovid.errors import InvalidInput
from xlcovid.text import message

_PLAIN_CELLS = {float, int, str, type(None)}
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ].+)?")


def as_cells(name: str, value: Any) -> Any:
    """A cell, a list or an array of plain numbers, with None for whatever stands for a missing value."""
    if type(value) in _PLAIN_CELLS:
        return value
    if isinstance(value, Mapping | Set | bytes | bytearray | memoryview):
        kind = type(value).__name__
        raise InvalidInput(
            message(
                f"{name} es un {kind}: dé una lista de los valores, en su orden",
                f"{name} is a {kind}: give a list of the values, in their order",
            )
        )
    value = _unwrapped(value)
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind in "fiu" and not np.ma.isMaskedArray(value):
            return np.asarray(value) if value.ndim else value.item()
        if value.dtype.kind == "M":  # finer units than Python's would turn into integers
            value = value.astype("datetime64[us]")
        elif value.dtype.kind == "m":
            value = value.astype(str)
        return as_cells(name, value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, str):
        cells = list(value)
        return cells if set(map(type, cells)) <= _PLAIN_CELLS else [as_cells(name, cell) for cell in cells]
    pandas = sys.modules.get("pandas")
    if (pandas and (value is pandas.NA or value is pandas.NaT)) or (
        isinstance(value, Decimal) and value.is_nan()
    ):
        return None
    return value


def _unwrapped(value: Any) -> Any:
    """A frame's rows or a column's cells, by the library's own way out, which keeps nulls and time zones."""
    if isinstance(value, np.ndarray | np.generic):
        return value
    if hasattr(value, "itertuples"):
        return value.itertuples(index=False, name=None)
    for way_out in ("iter_rows", "to_list", "to_pylist"):
        if hasattr(value, way_out):
            return getattr(value, way_out)()
    return np.asarray(value) if hasattr(value, "__array__") else value


def with_dates(cells: Any) -> Any:
    """The result of `as_cells`, with each ISO date in text as a date."""
    if isinstance(cells, list):
        return list(map(with_dates, cells))
    if isinstance(cells, str) and _ISO_DATE.fullmatch(cells.strip()):
        with contextlib.suppress(ValueError):
            return dt.datetime.fromisoformat(cells.strip())
    return cells


def _days_of_index(value: Any) -> list[int]:
    """The days by which a pandas object is indexed; none if its index is of anything but dates."""
    if not hasattr(value, "iloc") or getattr(value, "shape", ())[1:] not in ((), (1,)):
        return []
    index = value.index.to_timestamp() if hasattr(value.index, "to_timestamp") else value.index
    labels = with_dates(as_cells("index", index))
    return [label.toordinal() for label in labels] if all(isinstance(x, dt.date) for x in labels) else []


def require_consecutive(series: Mapping[str, Any], step: int | None) -> None:
    """Series are read by position, so those that carry their dates must not say otherwise.

    `step` is the days from one value to the next, where the function takes no other.
    """
    dated = {name: days for name, value in series.items() if len(days := _days_of_index(value)) > 1}
    for name, days in dated.items():
        steps = set(np.diff(days).tolist())
        # Months differ in length.
        if min(steps) <= 0 or (len(steps) > 1 and not steps <= {28, 29, 30, 31}):
            raise InvalidInput(
                message(
                    f"las fechas del índice de {name} no van seguidas, de la más antigua a la más reciente: "
                    "ordénelas con sort_index() y complételas con asfreq()",
                    f"the dates in the index of {name} are not consecutive, from the oldest to the latest: "
                    "order them with sort_index() and fill them in with asfreq()",
                )
            )
        if step and steps != {step}:
            raise InvalidInput(
                message(
                    f"{name} tiene un valor cada {min(steps)} días, y aquí debe ser cada {step}",
                    f"{name} has a value every {min(steps)} days, and here it must be every {step}",
                )
            )
    if len({(days[0], days[1]) for days in dated.values()}) > 1:
        names = ", ".join(dated)
        raise InvalidInput(
            message(
                f"{names}: sus índices deben empezar en la misma fecha, y avanzar al mismo paso",
                f"{names}: their indexes must start on the same date, and go on at the same step",
            )
        )
