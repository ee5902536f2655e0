"""Python's part of the macro LoadFile: data files go into a copy of the workbook, as by `refresh --data`.

Each answer is a row that starts with a word: "refusal", "question", "changes" or "workbook".
"""

import itertools
import os
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from xlcovid import files
from xlcovid.api import calls, file_kinds
from xlcovid.api.language import speaking
from xlcovid.api.options import RefreshOptions, Settings
from xlcovid.data.dataset import Dataset
from xlcovid.data.inspection import inspect_files
from xlcovid.data.notes import note_lines
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.data.series.regions import RegionNeeded
from xlcovid.errors import Answer, ChoiceNeeded, UserError
from xlcovid.hosts import changes
from xlcovid.hosts.changes import Item
from xlcovid.hosts.questions import Question, shortened
from xlcovid.text import Text, message
from xlcovid.workbook import batch
from xlcovid.workbook.loading import contents, new_data, renewing
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.saved.package import Book

_FOLDER_PREFIX = "xlcovid-copy-"
_DIALOG_LETTERS = 900  # Excel's dialogs show 1,023, and the macro adds a sentence
_WEEKLY_OR_DAILY = Text(
    "Este libro es diario, y estos datos dan un boletín semanal, con su canal endémico.",
    "This workbook is daily, and these data make a weekly bulletin, with its endemic channel.",
)
_WEEKLY = Text("Crear un libro semanal junto a los datos", "Make a weekly workbook beside the data")
_DAILY = Text("Cargarlos por días en este libro", "Load them by the day into this workbook")
_MADE = Text(
    "Este libro sigue igual. El libro semanal es {path}",
    "This workbook is as it was. The weekly workbook is {path}",
)
_WHICH_PLACE = Text(
    "Los datos tienen {count} lugares. ¿De cuál trata este libro?",
    "The data have {count} places. Which is this workbook about?",
)
_ALL_PLACES = Text("Todos juntos", "All of them together")
_OTHER_PLACE = Text(
    "El libro trata de otro lugar, y sus datos se sustituirían. ¿Debe tratar de este?",
    "The workbook is about another place, and its data would be replaced. Is it to be about this one?",
)
_KEPT = Text(
    "La carga rebaja datos anteriores: el libro, tal como está, quedará en {path}",
    "The load lowers earlier data: the workbook, as it now is, will be kept as {path}",
)
_NOT_KEPT = Text(
    "La carga rebaja datos anteriores: guarde después con otro nombre, para conservarlos.",
    "The load lowers earlier data: afterwards save under another name, so as to keep them.",
)
_NO_MAP = Text(
    "El botón no puede dar un mapa a este libro: ciérrelo, y arrástrelo con el mapa sobre run.py",
    "The button cannot give this workbook a map: close it, and drop it with the map on run.py",
)
_OLD_MAP = Text(
    "MAPA no se redibuja: guarde el libro y ejecute xlcovid refresh.",
    "MAP is not redrawn: save the workbook and run xlcovid refresh.",
)
_OPTIONS = Text(
    "\n\nLas opciones con «--» son de la orden xlcovid refresh LIBRO --data ARCHIVO. El libro recuerda "
    "cómo se leyó, y este botón leerá igual los archivos siguientes.",
    "\n\nOptions with '--' belong to the command xlcovid refresh BOOK --data FILE. The workbook "
    "remembers how it was read, and this button then reads later files alike.",
)


@dataclass
class _Click:
    """One use of the button, which lasts over the macro's calls."""

    copy: Path
    paths: list[Path]
    asking: bool
    original: str | None  # where the workbook is saved; None from the macros of formats 1 and 2
    options: dict[str, Any] = field(default_factory=dict)  # the answers so far, as keywords of `refresh`
    question: Question | None = None  # that waits for its answer
    kept_as: Path | None = None


class _LikelyChoice(ChoiceNeeded):
    """Its first answer is the usual one."""

    def __init__(self, question: Text, answers: Iterable[Answer]) -> None:
        super().__init__(message(*question), message(*question), list(answers))


_clicks: dict[str, _Click] = {}  # by their copies


def new_copy(book_name: str) -> list[Item]:
    """Where to save the copy: in a folder that only this user can read."""
    return ["copy", str(Path(tempfile.mkdtemp(prefix=_FOLDER_PREFIX), Path(book_name).name))]


def keep_copy(copy: str, lang: str) -> list[Item]:
    """Once the user has agreed to a load that lowers the past, and before anything changes."""
    if (click := _clicks.get(copy)) and click.kept_as:
        with speaking(lang):
            try:
                files.write_atomically(click.kept_as, click.copy.read_bytes(), click.kept_as.exists())
            except (UserError, OSError) as error:
                return ["refusal", str(error)]
    return ["kept", copy]


def discard_copy(copy: str) -> list[Item]:
    _clicks.pop(copy, None)
    folder = Path(copy).parent
    if _is_our_folder(folder):
        shutil.rmtree(folder, ignore_errors=True)
    return ["discarded", copy]


def _is_our_folder(folder: Path) -> bool:
    return folder.name.startswith(_FOLDER_PREFIX) and folder.parent == Path(tempfile.gettempdir())


def load(
    copy: str, names: str, typed: str, asking: str, lang: str, original: str | None = None
) -> list[Item]:
    """`typed` answers the last question. Before any, it names a region."""
    click, paths = _clicks.get(copy), [_path(line) for line in names.splitlines()]
    with speaking(lang):
        if click and click.question and click.paths == paths and typed:
            given, click.question = click.question.given(typed), None
            if isinstance(given, Question):
                return _asked(click, given)
            click.options = given.added_to(click.options)
        else:
            options = {"region": typed} if typed else {}
            click = _clicks[copy] = _Click(Path(copy), paths, asking == "ask", original, options)
        try:
            return _outcome(click)
        except (UserError, OSError) as error:
            if isinstance(error, ChoiceNeeded) and error.answers and click.asking:
                return _asked(click, _question(error))
            return ["refusal", _refusal(str(error))]
        except Exception as error:  # it would reach the user as "Python did not answer"
            return ["refusal", _refusal(message("fallo de xlcovid: ", "a fault in xlcovid: ") + repr(error))]


def _path(given: str) -> Path:
    """LibreOffice names files by address."""
    if not given.startswith("file://"):
        return Path(given)
    _, host, path, *_ = urlsplit(given)
    return Path(url2pathname(f"//{host}{path}" if host else path))


def _question(choice: ChoiceNeeded) -> Question:
    elsewhere = isinstance(choice, RegionNeeded) and len(choice.regions) == 1
    words = message(*_OTHER_PLACE) if elsewhere else choice.question
    return Question(words, choice.answers, isinstance(choice, _LikelyChoice))


def _asked(click: _Click, question: Question) -> list[Item]:
    click.question = question
    return [*question.as_row()]


def _outcome(click: _Click) -> list[Item]:
    book = Book.open(click.copy)
    book.label = click.copy.name
    if not click.paths:
        raise UserError(message("no se indicó ningún archivo", "no file was named"))
    if not contents.is_ours(book):
        raise UserError(message(f"{book.label} no es un libro de xlcovid", f"{book.label} is not xlcovid's"))
    try:
        found = file_kinds.by_kind(click.paths)
    except UserError:  # a population or a map alone goes with the workbook's own counts
        found = file_kinds.by_kind([click.copy, *click.paths]) | {"book": []}
    data = found.pop("data", []) + found.pop("book", [])
    options = {kind: paths[0] for kind, paths in found.items()} | click.options
    settings = Settings.of(options, RefreshOptions.__annotations__)
    period = contents.recalled_choices(book, settings.choices).period
    is_daily = contents.period(book) == "day"
    if data and is_daily and period is None and ("map" in found or _are_weekly(data, book, settings.reading)):
        if click.asking:
            periods = {"week": _WEEKLY, "day": _DAILY}
            answers = (Answer(message(*words), {"period": key}) for key, words in periods.items())
            raise _LikelyChoice(_WEEKLY_OR_DAILY, answers)
        period = "week"
    if data and is_daily and period == "week":
        return _weekly_workbook(click, data, options | {"period": period, "lang": contents.language(book)})
    return _changes(click, book, data, settings)


def _are_weekly(data: list[Path], book: Book, options: ReadOptions) -> bool:
    """A daily workbook that is in use goes on taking whatever is dated."""
    if _is_unused(book):
        return file_kinds.suits_bulletin(data, options)
    try:
        return any("week" in plan.columns for plan in inspect_files(data, options, lambda _: None))
    except UserError:  # the workbook's own plan may settle it
        return False


def _is_unused(book: Book) -> bool:
    return DataSheet(book).is_simulated() or not DataSheet(book).length()


def _free(paths: Iterable[Path]) -> Path:
    return next(path for path in paths if not os.path.lexists(path))


def _weekly_workbook(click: _Click, data: list[Path], options: dict[str, Any]) -> list[Item]:
    endings = ("", *(f"-{number}" for number in range(2, 10_000)))
    path = _free(data[0].with_name(f"{data[0].stem}_xlcovid{ending}.xlsm") for ending in endings)
    said = [line for line in calls.build(list(data), path, **options) if str(path) not in line]
    report = _report(said, message(*_MADE.format(path=path)))
    # Earlier macros open nothing, and show words only as a refusal.
    return ["refusal", report] if click.original is None else ["workbook", report, str(path)]


def _changes(click: _Click, before: Book, data: list[Path], settings: Settings) -> list[Item]:
    after = Book.open(click.copy)
    after.label = before.label
    if settings.choices.map and not before.find("out_map"):
        raise UserError(message(*_NO_MAP))
    asks_place = click.asking and "region" not in click.options and _is_unused(before)
    reading, said, notes = list[str](), list[str](), list[str]()

    def read(given: ReadOptions) -> Dataset:
        reading.clear()
        dataset = read_dataset(data, given, reading.append)
        if asks_place:
            _ask_place(dataset)
        reading.extend(dataset.reading)
        notes[:] = note_lines(dataset, given.period)
        return dataset

    last = []

    def edit(book: Book) -> None:
        if not data:
            new_data.check(book, settings.choices)
            renewing.without_data(book, settings.choices, settings.reading.population, said.append)
        elif batch.load(book, read, settings.reading, settings.choices, said.append).lowers_past:
            last.append(_way_back(click, data[0].parent))

    folder = click.copy.parent if click.original is not None and _is_our_folder(click.copy.parent) else None
    listed = changes.made_by(edit, before, after, folder)
    if not folder and before.find("out_map"):
        last.append(message(*_OLD_MAP))
    if notes:
        sheet = after.area("out_notes").sheet
        last.append(message(f"Lea los avisos en {sheet}.", f"Read the notes in {sheet}."))
    return ["changes", _report([*reading, *said], "\n".join(last)), *listed]


def _ask_place(dataset: Dataset) -> None:
    if (found := dataset.files) and len(found.regions) > 1:
        places = [name for row, name in enumerate(found.regions) if row != found.whole]
        answers = [Answer(message(*_ALL_PLACES), {"region": None})]
        answers += [Answer(dataset.labels.get(name, name), {"region": name}) for name in places]
        raise _LikelyChoice(_WHICH_PLACE.format(count=len(places)), answers)


def _way_back(click: _Click, data_folder: Path) -> str:
    """Chooses where the copy is to be kept, and says so. A workbook on a web site has no folder."""
    if click.original is None:
        return message(*_NOT_KEPT)
    original, copy = _path(click.original), click.copy
    folder = original.parent if original.is_absolute() and original.exists() else data_folder
    click.kept_as = _free(folder / f"{copy.stem}.backup-{number}.xlsm" for number in itertools.count(1))
    return message(*_KEPT.format(path=click.kept_as))


def _refusal(cause: str) -> str:
    advice = message(*_OPTIONS) * (" --" in cause)
    return shortened(cause, _DIALOG_LETTERS - len(advice)) + advice


def _report(lines: list[str], last: str) -> str:
    """What fits a dialog. The revised values, which are indented, give way first, and `last` never."""
    room = _DIALOG_LETTERS - len(last)
    if sum(len(line) + 1 for line in lines) > room:
        lines = [line for line in lines if not line.startswith(" ")]
    longest = room
    while sum(min(len(line), longest) + 1 for line in lines) > room and longest > 60:
        longest -= 10
    shown = "\n".join(shortened(line, longest) for line in lines)
    return f"{shown[: max(room, 0)]}\n{last}".strip()
