"""A pandas DataFrame as the rows of the file it could have come from. pandas itself is never imported."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

_CHUNK = 50_000


class Frame(Protocol):
    @property
    def columns(self) -> Any: ...
    @property
    def index(self) -> Any: ...
    @property
    def iloc(self) -> Any: ...


def _header(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(p) for p in parts if p is not None and not re.match(r"Unnamed: \d", str(p)))


def _writer(column: Any) -> Any:
    """Blanks turn whole numbers into floats. Real decimals stay in sight, for 1.234 may be a thousand."""
    whole = column.dtype.kind == "f" and bool((column.dropna() % 1 == 0).all())
    return "{:.0f}".format if whole else str


def frame_rows(frame: Frame) -> Iterator[Sequence[str]]:
    levels = [frame.index.get_level_values(at).to_series() for at in range(frame.index.nlevels)]
    # A nameless index of whole numbers only counts the rows.
    levels = [level for level in levels if level.name is not None or level.dtype.kind not in "iu"]
    columns = [*levels, *(frame.iloc[:, at] for at in range(len(frame.columns)))]
    yield [_header(label) for label in (*(level.name for level in levels), *frame.columns)]
    writers = [_writer(column) for column in columns]
    for first in range(0, len(frame.index), _CHUNK):
        parts = (column.iloc[first : first + _CHUNK] for column in columns)
        cells = [
            ["" if blank else write(cell) for cell, blank in zip(part.tolist(), part.isna(), strict=True)]
            for part, write in zip(parts, writers, strict=True)
        ]
        yield from zip(*cells, strict=True)
