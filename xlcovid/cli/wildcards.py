"""File names with * and ?, which Windows' shells hand over as they were typed."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from xlcovid.errors import UserError
from xlcovid.text import message

_ONE_FILE = ("book", "population", "map", "plan")


def _matches(name: str) -> list[str]:
    if not {"*", "?"} & set(name.removeprefix("\\\\?\\")) or os.path.lexists(name):
        return [name]
    # Brackets are common in the names of downloads, and mean nothing to Windows.
    found = glob.glob(name.replace("[", "[[]"))  # noqa: PTH207, which takes no absolute pattern
    # ~$ begins the lock file that Excel keeps beside an open workbook.
    if found := sorted(each for each in found if not Path(each).name.startswith("~$")):
        return found
    raise UserError(message(f"ningún archivo coincide con {name}", f"no file matches {name}"))


def files(names: Iterable[str]) -> list[str]:
    return [each for name in names for each in _matches(name)]


def _one_file(name: str) -> str:
    first, *others = _matches(name)
    if others:
        raise UserError(
            message(
                f"{name} debe ser un solo archivo, y coincide con {first} y {len(others)} más",
                f"{name} must be one file, and it matches {first} and {len(others)} more",
            )
        )
    return first


def expanded(arguments: dict[str, Any]) -> dict[str, Any]:
    """A command's arguments, with the files that they read named in full."""
    named: dict[str, Any] = {key: _one_file(arguments[key]) for key in _ONE_FILE if arguments.get(key)}
    if arguments.get("data"):
        named["data"] = files(arguments["data"])
    return arguments | named
