"""Files dropped on run.py become a workbook beside them: python -m xlcovid.cli.drop FILE... [OPTIONS]

Each file is told by its content. A second drop refreshes the workbook, so that the user's work is kept.
"""

import itertools
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlcovid.api.options import Settings, TableOptions
from xlcovid.cli import desktop, parsed, status_of, wildcards
from xlcovid.cli.asking import with_answers
from xlcovid.cli.console import Console
from xlcovid.data.options import ReadOptions, Say
from xlcovid.errors import ChoiceNeeded, MissingColumn, UserError
from xlcovid.text import Text, message

REPORT = "_xlcovid.xlsx"  # not plain .xlsx, which may be the user's own workbook of the same name
_HEADER_ROWS = 20  # a title may stand above the header
_KINDS = {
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
    """Whether a header or the file's name speaks of population, and the file gives no series."""
    from xlcovid.data.reading import read_dataset
    from xlcovid.data.source.sources import sheets
    from xlcovid.data.words import headers

    spoken_of = False
    try:
        top = itertools.islice(next(sheets(path, ReadOptions(), _unheard)).rows, _HEADER_ROWS)
        labels = (path.stem, *(cell for row in top for cell in row if isinstance(cell, str)))
        if spoken_of := any("population" in headers.measures_in(label) for label in labels):
            read_dataset([path], ReadOptions(), _unheard)
    except (UserError, StopIteration) as error:
        return spoken_of and (isinstance(error, MissingColumn) or not isinstance(error, ChoiceNeeded))
    return False


def _kind(path: Path) -> str:
    from xlcovid.maps.reading import is_map

    if _is_our_workbook(path):
        return "book"
    if path.suffix.lower() == ".toml":
        return "plan"
    return "map" if is_map(path) else "population" if _is_population(path) else "data"


def _by_kind(paths: Sequence[Path]) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for path in paths:
        found.setdefault(_kind(path), []).append(path)
    if "map" in found:  # a shapefile is several files of one name, and any of them stands for it
        found["map"] = list({path.with_suffix(""): path for path in found["map"]}.values())
    for kind, own in found.items():
        if kind != "data" and len(own) > 1:
            names, (es, en) = ", ".join(path.name for path in own), _KINDS[kind]
            raise UserError(
                message(
                    f"hay más de un archivo de {es} ({names}): arrastre solo uno",
                    f"there is more than one {en} file ({names}): drop only one",
                )
            )
    if not found.keys() & {"book", "data"}:
        names = ", ".join(path.name for path in paths)
        raise UserError(
            message(
                f"no hay casos en {names}: arrástrelo junto con el archivo de datos, o con el libro",
                f"there are no cases in {names}: drop it together with the data file, or with the workbook",
            )
        )
    return found


def _book_for(data: Sequence[Path]) -> Path:
    """The workbook that an earlier drop made, in whatever order the files come; else a new one."""
    books = [path.with_name(path.stem + REPORT) for path in data]
    return next(filter(Path.exists, books), books[0])


def _suits_bulletin(options: dict[str, Any]) -> bool:
    """Whether the data are for the weekly bulletin, even though they are dated by the day."""
    from xlcovid.data.inspection import inspect_files

    if options["map"]:
        return True
    reading = Settings.of({name: options[name] for name in TableOptions.__annotations__}, options).reading
    return any(
        plan.system or plan.weekly or (plan.lists_cases and plan.columns.keys() & _BULLETIN_ROLES)
        for plan in inspect_files([Path(name) for name in options["data"]], reading, _unheard)
    )


def _write(console: Console, say: Say, command: str, options: dict[str, Any]) -> None:
    from xlcovid.api import calls

    if command == "build" and not options["period"] and _suits_bulletin(options):
        options = options | {"period": "week"}
        say(
            message(
                "Se hace el boletín semanal. Para el libro diario, añada --period day tras los archivos.",
                "Making the weekly bulletin. For the daily workbook, add --period day after the files.",
            )
        )
    (calls.build if command == "build" else calls.refresh)(say=say, progress=console.progress, **options)


def _drop(console: Console, words: Sequence[str]) -> int:
    names = list(itertools.takewhile(lambda word: not word.startswith("-"), words))
    found = _by_kind(list(dict.fromkeys(Path(name).absolute() for name in wildcards.files(names))))
    for kind, paths in found.items() if len(found) > 1 else ():
        console.say(f"{message(*_KINDS[kind]).capitalize()}: {', '.join(path.name for path in paths)}")
    data = found.pop("data", [])
    book = found["book"][0] if "book" in found else _book_for(data)
    if not found.pop("book", None) and book.exists():
        console.say(
            message(
                f"Se actualiza {book.name}. Para empezar de cero, bórrelo o cámbiele el nombre.",
                f"Refreshing {book.name}. To start afresh, delete it or rename it.",
            )
        )
    start = (
        ["refresh", book, *(["--data", *data] if data else [])]
        if book.exists()
        else ["build", *data, "-o", book]
    )
    others = (f"--{kind}={paths[0]}" for kind, paths in found.items())
    options = parsed([*map(str, start), *others, *words[len(names) :]])
    command, said = options.pop("command"), set[str]()

    def attempt(options: dict[str, Any]) -> None:
        before = said.copy()  # each answer starts the work again, and its notes with it

        def say(line: str) -> None:
            said.add(line)
            if line not in before:
                console.say(line)

        _write(console, say, command, options)

    with_answers(attempt, options, console.say)
    book = Path(options["output"] or book)
    return desktop.show(book, console.say) if desktop.on_terminal() and book.exists() else 0


def main(argv: Sequence[str] | None = None) -> int:
    return status_of(_drop, argv)


if __name__ == "__main__":
    sys.exit(main())
