"""All that the macros may ask of Python, by name."""

from collections.abc import Sequence
from typing import Any

from xlcovid.functions import FUNCTIONS

# The steps of LoadFile, each a function of `file_loading` that takes text and gives one row.
STEPS = {f"LoadFile.{step}": step for step in ("new_copy", "load", "keep_copy", "discard_copy")}
FROM_1904 = "_1904"  # after a function's name, when the workbook counts its dates from that year


def served(name: str, args: Sequence[Any]) -> list[list[float | str]]:
    if name in STEPS:
        from xlcovid.hosts import file_loading

        return [getattr(file_loading, STEPS[name])(*(arg or "" for arg in args))]
    function = FUNCTIONS.get(name.removesuffix(FROM_1904))
    return function.for_hosts(args, name.endswith(FROM_1904)) if function else [["#NAME?"]]
