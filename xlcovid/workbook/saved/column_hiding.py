"""Hiding and showing a saved sheet's column."""

import re

from xlcovid.workbook.saved.sheet_text import attributes
from xlcovid.workbook.saved.worksheet import Worksheet

_ENTRY = re.compile(r"<col( [^>]*?)(?:/>|>\s*</col>)")


def _entry(known: dict[str, str], first: int, last: int) -> str:
    listed = "".join(f' {key}="{value}"' for key, value in (known | {"min": first, "max": last}).items())
    return f"<col{listed}/>" if first <= last else ""


def set_hidden(sheet: Worksheet, column: int, hidden: bool) -> None:
    """For a column with a width of its own. An entry that stands for a run of columns is split."""

    def split(entry: re.Match[str]) -> str:
        known = attributes(entry[1])
        first, last = int(known["min"]), int(known["max"])
        if not first <= column <= last or (known.get("hidden") in ("1", "true")) == hidden:
            return entry[0]
        shown = {key: value for key, value in known.items() if key != "hidden"}
        changed = _entry(shown | {"hidden": "1"} if hidden else shown, column, column)
        return _entry(known, first, column - 1) + changed + _entry(known, column + 1, last)

    sheet.text.head = _ENTRY.sub(split, sheet.text.head)
