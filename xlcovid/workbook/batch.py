"""Making and regenerating workbooks with no spreadsheet program."""

import datetime as dt
import functools
from collections.abc import Callable, Container, Mapping
from dataclasses import replace
from pathlib import Path

from xlcovid import files
from xlcovid.analysis.days import Analysis, day_number
from xlcovid.choices import Choices
from xlcovid.data.dataset import Dataset
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.series.regions import overall
from xlcovid.errors import UserError
from xlcovid.text import Lang, Text, message
from xlcovid.workbook.loading import bulletin, buttons, contents, delays, new_data, renewing
from xlcovid.workbook.loading.calculation import calculate, examine
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.loading.new_data import load as load
from xlcovid.workbook.saved import date_labels, edition, seal
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.package import Book

_WEEK_APART = Text(
    "las filas distan una semana, y se reparten entre sus días. Con --period week se crea el libro semanal, "
    "con su canal endémico",
    "the rows are a week apart, and are shared among their days. --period week makes the weekly workbook, "
    "with its endemic channel",
)
_COPIED = Text(
    "{path} podía contener trabajo suyo: queda una copia en {copy}. Para cargar datos nuevos y conservarlo, "
    "use xlcovid refresh",
    "{path} may have held work of yours: a copy is kept as {copy}. To load new data and keep that work, use "
    "xlcovid refresh",
)
_KEPT = Text(
    "esta carga cambia mucho el pasado, así que el libro anterior queda en {copy}",
    "this load changes much of the past, so the workbook as it was is kept as {copy}",
)
_OTHER_EDITION = Text(
    "{output} debe terminar en {suffix}, como {name}: refresh no cambia la edición",
    "{output} must end in {suffix}, as {name} does: refresh does not change the edition",
)
_IS_DATA = Text(
    "{path} no es un libro. Para crear uno con esos datos, use build; para cargarlos en uno, refresh LIBRO "
    "--data {path}",
    "{path} is not a workbook. To make one from those data, use build; to load them into one, refresh BOOK "
    "--data {path}",
)
_NOT_OURS = Text(
    "{path} no se hizo con xlcovid, así que no tiene lugar para datos ni entradas. Sin opciones, refresh lo "
    "recalcula",
    "{path} was not made by xlcovid, so it has no place for data or inputs. Without options, refresh "
    "recalculates it",
)
_NEEDS_DATA = Text(
    "--region, --column y las demás opciones de lectura necesitan --data",
    "--region, --column and the other options for reading need --data",
)
_SAVED_MEANWHILE = Text(
    "alguien guardó {path} mientras tanto, y queda como lo guardó",
    "{path} was saved by someone else meanwhile, and is left as they saved it",
)


def build(
    path: Path, read: Callable[[], Dataset], options: ReadOptions, choices: Choices, lang: Lang, say: Say
) -> None:
    macros = takes_macros(path)
    files.refuse_if_open(path)
    dataset = read()
    period = choices.period or ("week" if dataset.numbered_weeks else "day")
    if choices.period is None and period == "day" and dataset.period == 7:
        tell(say, _WEEK_APART)
    main = overall(dataset, options.population)
    choices = _dated(choices, main)
    if period == "day":
        kept = main.latest()
        analysis = Analysis.of(kept, choices)
        choices = replace(
            choices, indicator=analysis.code, week_start=kept.date(analysis.first_week).weekday()
        )
    content, recipes = _empty_workbook(
        lang,
        macros,
        len((dataset.districts or dataset).regions) > 1,
        delays.period(main, period),
        period,
        bulletin.lists_for(dataset.breakdown),
    )
    book = Book(content, str(path))
    new_data.fill(DataSheet(book), dataset, main, options, choices, say)
    calculate(book, recipes, say)
    date_labels.fit(book)
    with files.held(path, say):
        _write(path, seal.sealed(book.to_bytes(), "built"), say, replaceable=("built",))


def _dated(choices: Choices, main: Dataset) -> Choices:
    """A day's number counts from the data's first day, which need not be the workbook's."""

    def date(when: int | dt.date | None, option: str) -> int | dt.date | None:
        return main.date(day_number(main.start, main.days, when, option)) if isinstance(when, int) else when

    first = (
        choices.reference_day
        if choices.reference_day == 1
        else date(choices.reference_day, "--reference-day")
    )
    return replace(choices, day=date(choices.day, "--day"), reference_day=first)


@functools.lru_cache(maxsize=8)
def _empty_workbook(
    lang: Lang, macros: bool, regions: bool, late: str | None, period: str, lists: frozenset[str]
) -> tuple[Mapping[str, bytes], Mapping[Area, str]]:
    """Laid out once, however many regions are built."""
    from xlcovid.workbook.sheets.skeleton import skeleton

    book, recipes = skeleton(lang, macros, regions, delays=late, period=period, lists=lists)
    return book.contents(), recipes


def refresh(
    path: Path,
    output: Path,
    read: Callable[[ReadOptions], Dataset] | None,
    options: ReadOptions,
    choices: Choices,
    say: Say,
) -> None:
    is_archive = files.first_bytes(path).startswith((files.ZIP_MAGIC, files.OLE_MAGIC))
    if not is_archive and path.suffix.lower() in (".csv", ".tsv", ".txt"):
        raise UserError(message(*_IS_DATA.format(path=path)))
    if output.suffix.lower() != path.suffix.lower():
        raise UserError(message(*_OTHER_EDITION.format(output=output, suffix=path.suffix, name=path.name)))
    with files.held(output, say):
        content = path.read_bytes()
        book, in_place = Book.open(path), output.exists() and output.samefile(path)
        ours = contents.is_ours(book)
        # It stays as good as newly built while it holds nothing that its latest data do not.
        as_built = seal.origin_of(content) == "built"
        if not ours and (read or choices != Choices() or options != ReadOptions()):
            raise UserError(message(*_NOT_OURS.format(path=path)))
        trust = examine(book)
        lowers_past = False
        if read:
            covered, lowers_past = load(book, read, options, choices, say)
            as_built &= covered
        elif replace(options, population=None) != ReadOptions():
            raise UserError(message(*_NEEDS_DATA))
        elif ours:
            new_data.check(book, choices)
            renewing.without_data(book, choices, options.population, say)
        if ours:
            buttons.restore(book, say)
        calculate(book, contents.recipes(book) if ours else {}, say, trust)
        files.refuse_if_open(output)
        if in_place and path.read_bytes() != content:
            raise UserError(message(*_SAVED_MEANWHILE.format(path=path)))
        origin: seal.Origin | None = "built" if as_built else None if in_place else "derived"
        renewed = seal.sealed(book.to_bytes(), origin)
        if in_place:
            _write(output, renewed, say, () if lowers_past else None, _KEPT)
        else:
            _write(output, renewed, say, ("built", "derived"))


def _write(
    path: Path,
    content: bytes,
    say: Say,
    replaceable: Container[seal.Origin | None] | None = None,
    why: Text = _COPIED,
) -> None:
    """A file in the way is first copied, unless its origin is `replaceable`; None: whatever it is."""
    old = path.read_bytes() if replaceable is not None and path.is_file() else b""
    keep = replaceable is not None and old not in (b"", content) and seal.origin_of(old) not in replaceable
    if copy := files.write_atomically(path, content, keep_copy=keep):
        tell(say, why.format(path=path, copy=copy))
    say(message(f"se escribió {path}", f"wrote {path}"))


def save(content: bytes, path: Path, say: Say) -> None:
    """Calculates the workbook that another library wrote, and writes it."""
    macros = takes_macros(path)
    book = Book(content, str(path))
    ours = contents.is_ours(book)
    if edition.has_macros(book) and not macros:
        raise UserError(
            message(
                f"el libro tiene macros, que {path} perdería: guárdelo como .xlsm",
                f"the workbook has macros, which {path} would lose: save it as .xlsm",
            )
        )
    if ours and not (edition.has_macros(book) or book.find("model_recipes")):
        raise UserError(
            message(
                "el libro ha perdido las macros que sus fórmulas necesitan: ábralo con keep_vba=True",
                "the workbook has lost the macros that its formulas need: load it with keep_vba=True",
            )
        )
    if ours:
        new_data.check(book, Choices())
        renewing.without_data(book, Choices(), None, say)
    edition.declare(book, macros)
    calculate(book, contents.recipes(book) if ours else {}, say)
    with files.held(path, say):
        _write(path, book.to_bytes(), say)


def takes_macros(path: Path) -> bool:
    if path.suffix.lower() not in (".xlsm", ".xlsx"):
        raise UserError(
            message(
                f"{path} debe terminar en .xlsm (funciones de Python y el botón) o en .xlsx (sin macros)",
                f"{path} must end in .xlsm (Python functions and the button) or .xlsx (no macros)",
            )
        )
    return path.suffix.lower() == ".xlsm"
