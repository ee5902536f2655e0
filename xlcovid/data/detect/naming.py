"""Finding the columns that an option or a plan names."""

from collections.abc import Sequence
from typing import NamedTuple

from xlcovid.data.columns.distinct_cells import label
from xlcovid.text import fold

ANY = "*"  # opens a name that stands for every header with that ending


class Named(NamedTuple):
    positions: list[int]  # none if some header is not there
    values: list[str]


def find_header(header: Sequence[object], name: str) -> int | None:
    """The position of the cell that reads so; failing that, whatever its case, accents and punctuation."""
    for form in (str.strip, fold):
        if form(name) and form(name) in (written := [form(label(cell)) for cell in header]):
            return written.index(form(name))
    return None


def _positions(header: Sequence[object], names: str) -> list[int]:
    """A header may itself hold a plus, as "60+" does, so the longest that fits is tried first."""
    if ending := fold(names[1:]) * names.startswith(ANY):
        return [at for at, cell in enumerate(header) if fold(label(cell)).endswith(f" {ending}")]
    if (at := find_header(header, names)) is not None:
        return [at]
    for cut in (at for at in range(len(names) - 1, 0, -1) if names[at] == "+"):
        if (at := find_header(header, names[:cut])) is not None:
            return [at, *rest] if (rest := _positions(header, names[cut + 1 :])) else []
    return []


def find_named(header: Sequence[object], named: str) -> Named:
    """The columns of "A", of "A+B", of "*, ending", or of "A:1+2", whose values are 1 and 2."""
    if found := _positions(header, named):
        return Named(found, [])
    names, _, values = named.rpartition(":")
    return Named(found, values.split("+")) if (found := _positions(header, names)) else Named([], [])
