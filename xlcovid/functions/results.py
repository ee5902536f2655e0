"""From the arrays of the mathematics to results, with an error and its reason in each cell that has none."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.errors import CellError, InputError, InvalidInput, NoAnswer, TooFewDays
from xlcovid.functions.cells import Numbers, Objects
from xlcovid.methods.arrays import Floats, rolling_any
from xlcovid.text import Lang, Text

Check = tuple[ArrayLike, CellError]  # where the mask holds, the result is this error


def same_shape(*inputs: Numbers) -> None:
    """Ranges that are worked through cell by cell must pair up; single numbers go with any."""
    ranges = [given for given in inputs if given.values.size != 1]
    if len({given.values.shape for given in ranges}) > 1:
        raise InvalidInput(f"{' and '.join(given.name for given in ranges)} must have the same shape")


def common_days(*series: Floats) -> list[Floats]:
    """Series that begin on the same day, cut to the last day that all of them have."""
    last = min(map(len, series))
    return [days[:last] for days in series]


def window_checks(series: Floats, name: str, window: int) -> list[Check]:
    first = int(np.argmax(~np.isnan(series))) + window
    return [
        (np.arange(1, len(series) + 1) < first, TooFewDays(f"the first {window} days end on day {first}")),
        (
            rolling_any(np.isnan(series), window),
            InvalidInput(f"{name} has a blank in the last {window} days"),
        ),
    ]


def named(names: Sequence[Text], position: Floats, lang: Lang) -> Objects:
    words = np.array([name.of(lang) for name in names], dtype=object)
    return np.array(words[np.nan_to_num(position).astype(int)], dtype=object)


def cell_by_cell(values: ArrayLike, inputs: Iterable[Numbers], *checks: Check) -> Objects:
    """The values, except where an input's cell is faulty or a check holds. The first cause wins."""
    result = np.array(values, dtype=object)
    for mask, error in reversed(checks):
        result[np.broadcast_to(np.asarray(mask, dtype=bool), result.shape)] = error
    for kind in (CellError, InputError):  # an input's own error outranks a blank or text beside it
        for given in reversed(list(inputs)):
            if np.isnan(given.values).any():
                faults = np.broadcast_to(given.faults, result.shape)
                faulty = np.array([isinstance(fault, kind) for fault in faults.flat]).reshape(result.shape)
                result[faulty] = faults[faulty]
    return result


def on_days(values: Floats, day: Numbers | None, *checks: Check, latest: int | None = None) -> Objects:
    """A daily result on the days asked for. The masks of `checks` are daily too.

    With no `day`, the result is for day `latest`, by default the series' last.
    """
    daily = cell_by_cell(values, (), *checks)
    if day is None:
        return np.array(daily[-1 if latest is None else latest - 1], dtype=object)
    asked = np.nan_to_num(day.values, nan=1)
    return cell_by_cell(
        daily[np.clip(asked, 1, len(values)).astype(int) - 1],
        [day],
        (asked % 1 != 0, InvalidInput("day must be a whole number")),
        (asked < 1, NoAnswer("day counts from 1")),
        (asked > len(values), TooFewDays(f"day is past the end of the series, which has {len(values)} days")),
    )


def pick(parts: Mapping[str, ArrayLike], output: str | None) -> Objects:
    """The part that `output` names or, with none, all side by side: a row for each case."""
    if output is not None:
        return np.array(parts[output], dtype=object)
    arrays = [np.array(part, dtype=object) for part in parts.values()]
    if arrays[0].ndim < 2:
        return np.stack(arrays, axis=-1)
    return np.concatenate(arrays, axis=1 if arrays[0].shape[1] == 1 else 0)
