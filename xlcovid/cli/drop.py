"""Files dropped on run.py become a workbook beside them: python -m xlcovid.cli.drop FILE... [OPTIONS]

Each file is told by its content. A second drop refreshes the workbook, so that the user's work is kept.
"""

import itertools
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlcovid.api.options import Settings, TableOptions
from xlcovid.cli import desktop, parsed, status_of, wildcards
from xlcovid.cli.asking import with_answers
from xlcovid.cli.console import Console
from xlcovid.data.options import Say
from xlcovid.text import message

REPORT = "_xlcovid.xlsx"  # not plain .xlsx, which may be the user's own workbook of the same name


def _book_for(data: Sequence[Path]) -> Path:
    """The workbook that an earlier drop made, in whatever order the files come; else a new one."""
    books = [path.with_name(path.stem + REPORT) for path in data]
    return next(filter(Path.exists, books), books[0])


def _suits_bulletin(options: dict[str, Any]) -> bool:
    from xlcovid.api.file_kinds import suits_bulletin

    reading = Settings.of({name: options[name] for name in TableOptions.__annotations__}, options).reading
    return bool(options["map"]) or suits_bulletin([Path(name) for name in options["data"]], reading)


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
    from xlcovid.api.file_kinds import KINDS, by_kind

    names = list(itertools.takewhile(lambda word: not word.startswith("-"), words))
    found = by_kind(list(dict.fromkeys(Path(name).absolute() for name in wildcards.files(names))))
    for kind, paths in found.items() if len(found) > 1 else ():
        console.say(f"{message(*KINDS[kind]).capitalize()}: {', '.join(path.name for path in paths)}")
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
