"""Python's part of the macro LoadFile: a data file goes into a copy of the workbook, as by `refresh --data`.

Each answer is a row that starts with a word: "refusal", "question" or "changes".
"""

import shutil
import tempfile
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from xlcovid.api.language import speaking
from xlcovid.choices import Choices
from xlcovid.data.dataset import Dataset
from xlcovid.data.notes import note_lines
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.data.series.regions import RegionNeeded, pick_region, whole_region
from xlcovid.data.words import label_headers
from xlcovid.errors import UserError
from xlcovid.hosts import changes
from xlcovid.hosts.changes import Item
from xlcovid.text import fold, message
from xlcovid.workbook import batch
from xlcovid.workbook.loading import contents
from xlcovid.workbook.saved.package import Book

_FOLDER_PREFIX = "xlcovid-copy-"
_DIALOG_LETTERS = 900  # Excel's dialogs show 1,023, and the macro adds a sentence
_QUESTION_WIDTH = 52  # LibreOffice does not wrap a question
_WHOLE = "Total"


class _Question(Exception):
    """Holds the words, and the answer that is offered."""


def new_copy(book_name: str) -> list[Item]:
    """Where to save the copy: in a folder that only this user can read."""
    return ["copy", str(Path(tempfile.mkdtemp(prefix=_FOLDER_PREFIX), Path(book_name).name))]


def discard_copy(copy: str) -> list[Item]:
    folder = Path(copy).parent
    if folder.name.startswith(_FOLDER_PREFIX) and folder.parent == Path(tempfile.gettempdir()):
        shutil.rmtree(folder, ignore_errors=True)
    return ["discarded", copy]


def load(copy: str, files: str, region: str, asking: str, lang: str) -> list[Item]:
    with speaking(lang):
        try:
            return _changes(Path(copy), [_path(line) for line in files.splitlines()], region, asking == "ask")
        except _Question as question:
            words, offered = question.args
            return ["question", textwrap.fill(words, _QUESTION_WIDTH), offered]
        except (UserError, OSError) as error:
            return ["refusal", _refusal(str(error))]
        except Exception as error:  # it would reach the user as "Python did not answer"
            return ["refusal", _refusal(message("fallo de xlcovid: ", "a fault in xlcovid: ") + repr(error))]


def _path(given: str) -> Path:
    """LibreOffice names files by address."""
    if not given.startswith("file://"):
        return Path(given)
    _, host, path, *_ = urlsplit(given)
    return Path(url2pathname(f"//{host}{path}" if host else path))


def _changes(copy: Path, paths: list[Path], region: str, asking: bool) -> list[Item]:
    before, after = Book.open(copy), Book.open(copy)
    before.label = after.label = copy.name
    if not paths:
        raise UserError(message("no se indicó ningún archivo", "no file was named"))
    if not contents.is_ours(before):
        raise UserError(message(f"{copy.name} no es un libro de xlcovid", f"{copy.name} is not xlcovid's"))
    place = str(before["source_region"] or "")
    reading, said, notes = list[str](), list[str](), list[str]()

    whole = label_headers.names_the_whole(region)

    def read(options: ReadOptions) -> Dataset:
        reading.clear()
        undecided = asking and not region
        # The whole keeps all the regions, so that their ranking is renewed too.
        dataset = read_dataset(
            paths, replace(options, region=None) if undecided or whole else options, reading.append
        )
        if undecided and _leaves_a_choice(dataset, place):
            raise _which_region(dataset.regions, _likeliest(dataset, place))
        if undecided and options.region:
            dataset = pick_region(dataset, options.region)
        reading.extend(dataset.reading)
        notes[:] = note_lines(dataset, options.period)
        return dataset

    def edit(book: Book) -> None:
        # A region that is named is remembered for later loads. The whole is named only to replace a part.
        try:
            batch.load(
                book, read, ReadOptions(region=None if whole else region or None), Choices(), said.append
            )
        except RegionNeeded:
            if not whole:
                raise
            said.clear()
            batch.load(book, read, ReadOptions(region=region), Choices(), said.append)

    try:
        listed = changes.made_by(edit, before, after)
    except RegionNeeded as error:
        if not asking:
            raise
        raise _which_region(error.regions, "", region) from None
    return ["changes", _report([*reading, *said], notes, after.area("out_notes").sheet), *listed]


def _leaves_a_choice(dataset: Dataset, place: str) -> bool:
    only = dataset.regions[0]
    return len(dataset.regions) > 1 or bool(place and only and fold(place) != fold(only))


def _likeliest(dataset: Dataset, place: str) -> str:
    """The workbook's own place, if the file has it; else the whole."""
    whole = whole_region(dataset) if len(dataset.regions) > 1 else None
    parts = [name for row, name in enumerate(dataset.regions) if row != whole]
    return next((name for name in parts if fold(name) == fold(place) or len(parts) == 1), _WHOLE)


def _which_region(regions: Sequence[str], offered: str, unknown: str = "") -> _Question:
    if len(regions) == 1:
        words = message(
            f"El libro trata de otro lugar. ¿Reemplazar sus datos por los de {regions[0]}?",
            f"The workbook is about another place. Replace its data with those of {regions[0]}?",
        )
        return _Question(words, regions[0])
    words = message(f"No hay ninguna región «{unknown}». ", f"There is no region '{unknown}'. ") * bool(
        unknown
    )
    words += message(
        f"El archivo tiene {len(regions)} regiones. Escriba una, o {_WHOLE} para el conjunto: ",
        f"The file has {len(regions)} regions. Type one, or {_WHOLE} for the whole: ",
    )
    return _Question(_shortened(words + "; ".join(regions), _DIALOG_LETTERS // 2), offered or _WHOLE)


def _shortened(words: str, letters: int) -> str:
    return textwrap.shorten(words, letters, placeholder="…") if len(words) > letters else words


def _refusal(cause: str) -> str:
    advice = message(
        "\n\nLas opciones con «--» son de la orden xlcovid refresh LIBRO --data ARCHIVO. El libro recuerda "
        "cómo se leyó, y este botón leerá igual los archivos siguientes.",
        "\n\nOptions with '--' belong to the command xlcovid refresh BOOK --data FILE. The workbook "
        "remembers how it was read, and this button then reads later files alike.",
    ) * (" --" in cause)
    return _shortened(cause, _DIALOG_LETTERS - len(advice)) + advice


def _report(lines: list[str], notes: list[str], notes_sheet: str) -> str:
    """The revised values, which are indented, give way first; the notes have their own sheet."""
    if notes:
        lines = [*lines, message(f"Lea los avisos en {notes_sheet}.", f"Read the notes in {notes_sheet}.")]
    if sum(len(line) + 1 for line in lines) > _DIALOG_LETTERS:
        lines = [line for line in lines if not line.startswith(" ")]
    longest = _DIALOG_LETTERS
    while sum(min(len(line), longest) + 1 for line in lines) > _DIALOG_LETTERS and longest > 40:
        longest -= 10
    return "\n".join(_shortened(line, longest) for line in lines)
