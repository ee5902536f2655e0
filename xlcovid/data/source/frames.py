"""A pandas or polars DataFrame as the rows of the file it could have come from. Neither is imported."""

import re
import sys
from collections.abc import Iterator, Sequence
from typing import Any, Protocol, TypeGuard

_CHUNK = 50_000
_KINDS = (("pandas", "DataFrame"), ("polars", "DataFrame"), ("polars", "LazyFrame"))
_Column = tuple[str, Any, bool]  # its header, its cells, and whether they are floats that are all whole


class Frame(Protocol):
    @property
    def columns(self) -> Any: ...


def is_frame(value: object) -> TypeGuard[Frame]:
    return any(isinstance(value, getattr(sys.modules.get(module), kind, ())) for module, kind in _KINDS)


def _header(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(p) for p in parts if p is not None and not re.match(r"Unnamed: \d", str(p)))


def _of_pandas(frame: Any) -> Iterator[_Column]:
    levels = [frame.index.get_level_values(at).to_series() for at in range(frame.index.nlevels)]
    # A nameless index of whole numbers only counts the rows.
    levels = [level for level in levels if level.name is not None or level.dtype.kind not in "iu"]
    for column in (*levels, *(frame.iloc[:, at] for at in range(len(frame.columns)))):
        whole = column.dtype.kind == "f" and bool((column.dropna() % 1 == 0).all())
        yield _header(column.name), column, whole


def _of_polars(frame: Any) -> Iterator[_Column]:
    for column in frame.lazy().collect().iter_columns():
        if is_float := column.dtype.is_float():
            column = column.fill_nan(None)
        yield column.name, column, is_float and (column % 1 == 0).all()


def _texts(column: Any, first: int, whole: bool) -> list[str]:
    """Blanks turn whole numbers into floats. Real decimals stay in sight, for 1.234 may be a thousand."""
    write = "{:.0f}".format if whole else str
    part = getattr(column, "iloc", column)[first : first + _CHUNK]
    blanks = part.isna() if hasattr(column, "iloc") else part.is_null()
    return ["" if blank else write(cell) for cell, blank in zip(part.to_list(), blanks, strict=True)]


def frame_rows(frame: Frame) -> Iterator[Sequence[str]]:
    columns = list((_of_pandas if hasattr(type(frame), "iloc") else _of_polars)(frame))
    yield [header for header, _, _ in columns]
    for first in range(0, len(columns[0][1]) if columns else 0, _CHUNK):
        yield from zip(*(_texts(column, first, whole) for _, column, whole in columns), strict=True)
