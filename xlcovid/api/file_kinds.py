"""What each of several files is, for someone who hands them over together and names no option."""

import itertools
import zipfile
from collections.abc import Sequence
from pathlib import Path

from xlcovid.data.inspection import inspect_files
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.data.source.sources import sheets
from xlcovid.data.words import headers
from xlcovid.errors import ChoiceNeeded, MissingColumn, UserError
from xlcovid.maps.reading import is_map
from xlcovid.text import Text, message

_HEADER_ROWS = 20  # a title may stand above the header
KINDS = {
    "book": Text("libro", "workbook"),
    "data": Text("datos", "data"),
    "population": Text("población", "population"),
    "map": Text("mapa", "map"),
    "plan": Text("plan de lectura", "reading plan"),
}
_BULLETIN_ROLES = {"event", "age", "sex"}  # only the weekly workbook shows these


def _unheard(line: str) -> None:
    """A trial reading says nothing: the real one will."""


def _is_our_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as part:
            return b'name="source_options"' in part.read(2**24)
    except Exception:  # whatever is wrong with the file, reading it will say so
        return False


def _is_population(path: Path) -> bool:
    """Whether the file's name or headers speak of population and of no counts, and it gives no series."""
    try:
        top = itertools.islice(next(sheets(path, ReadOptions(), _unheard)).rows, _HEADER_ROWS)
        labels = (path.stem, *(cell for row in top for cell in row if isinstance(cell, str)))
        measures = {measure for label in labels for measure in headers.measures_in(label)}
        if measures != {"population"}:
            return False
    except (UserError, StopIteration):  # reading it as data will say what is wrong
        return False
    try:
        read_dataset([path], ReadOptions(), _unheard)
    except UserError as error:
        return isinstance(error, MissingColumn) and not isinstance(error, ChoiceNeeded)
    return False


def _kind(path: Path) -> str:
    if _is_our_workbook(path):
        return "book"
    if path.suffix.lower() == ".toml":
        return "plan"
    return "map" if is_map(path) else "population" if _is_population(path) else "data"


def by_kind(paths: Sequence[Path]) -> dict[str, list[Path]]:
    """The files by their keys in `KINDS`. It takes data or a workbook, and only data may be several."""
    found: dict[str, list[Path]] = {}
    for path in paths:
        found.setdefault(_kind(path), []).append(path)
    if "map" in found:  # a shapefile is several files of one name, and any of them stands for it
        found["map"] = list({path.with_suffix(""): path for path in found["map"]}.values())
    for kind, own in found.items():
        if kind != "data" and len(own) > 1:
            names, (es, en) = ", ".join(path.name for path in own), KINDS[kind]
            raise UserError(
                message(
                    f"hay más de un archivo de {es} ({names}): elija solo uno",
                    f"there is more than one {en} file ({names}): give only one",
                )
            )
    if not found.keys() & {"book", "data"}:
        names = ", ".join(path.name for path in paths)
        raise UserError(
            message(
                f"no hay casos en {names}: elija también el archivo de datos, o el libro",
                f"there are no cases in {names}: give the data file too, or the workbook",
            )
        )
    return found


def suits_bulletin(data: Sequence[Path], options: ReadOptions) -> bool:
    """Whether the data are for the weekly bulletin, even if they are dated by the day."""
    return any(
        plan.system or plan.weekly or (plan.lists_cases and plan.columns.keys() & _BULLETIN_ROLES)
        for plan in inspect_files(data, options, _unheard)
    )
