"""What a saved xlcovid workbook holds, found by its defined names: its version, inputs and settings."""

import datetime as dt
import json
import re
from dataclasses import fields, replace
from typing import Any

from xlcovid.choices import WEEKDAYS, Choices, is_serial_interval
from xlcovid.data.options import ReadOptions
from xlcovid.data.words.dates import EXCEL_EPOCH
from xlcovid.errors import UserError
from xlcovid.methods import epiweeks
from xlcovid.text import Lang, fold, message
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Value
from xlcovid.workbook.sheets import FORMAT_VERSION

_NOT_REMEMBERED = ("population", "every_event", "plan", "kept_plan")
_REMEMBERED = tuple(field.name for field in fields(ReadOptions) if field.name not in _NOT_REMEMBERED)


def is_ours(book: Book) -> bool:
    """Refuses a workbook that a later version made."""
    if not (book.find("format_version") and (None, "source_options") in book.defined_names()):
        return False
    version = book["format_version"]
    if not isinstance(version, float) or version > FORMAT_VERSION:
        shown = f"{version:g}" if isinstance(version, float) else repr(version)
        raise UserError(
            message(
                f"{book.label} tiene format_version {shown}, posterior al {FORMAT_VERSION} que conoce este "
                "xlcovid: actualice xlcovid. El libro no ha cambiado",
                f"{book.label} has format_version {shown}, newer than the {FORMAT_VERSION} that this xlcovid "
                "knows: upgrade xlcovid. The workbook is unchanged",
            )
        )
    return True


def language(book: Book) -> Lang:
    return "en" if book["book_language"] == "en" else "es"


def period(book: Book) -> str:
    return "week" if book.find("book_period") and book["book_period"] == "week" else "day"


def week_system(book: Book) -> str:
    return "iso" if fold(str(book["in_weeks"])) == "iso" else "mmwr"


def serial(book: Book, date: dt.date) -> float:
    return float((date - EXCEL_EPOCH).days - 1462 * book.counts_from_1904)


def date(book: Book, number: float) -> dt.date:
    return EXCEL_EPOCH + dt.timedelta(int(number) + 1462 * book.counts_from_1904)


def recipes(book: Book) -> dict[Area, str]:
    listed = book.find("model_recipes") or book.find("kept_recipes")
    if listed is None:
        return {}
    cells, hidden = book.values(listed), book.area("format_version").sheet
    pairs = (
        (Area.parse(str(where), hidden), str(text))
        for where, text in zip(cells[::2], cells[1::2], strict=True)
    )
    return {area: text for area, text in pairs if area}


def read_choices(book: Book) -> Choices:
    """An input that the workbook lacks, or that holds nonsense, is left to its default."""

    def cell(name: str) -> Value:
        return book[name] if book.find(name) else None

    def number(name: str) -> float:
        value = cell(name)
        return value if isinstance(value, float) else 0.0

    def day(name: str) -> int | dt.date | None:
        value = number(name)
        return date(book, value) if 9999 < value < 99_999 else int(value) or None

    interval, late = (number("in_mean_si"), number("in_sd_si")), cell("in_incomplete_days")
    years = cell("in_exclude_years")
    years = f"{years:.4f}" if isinstance(years, float) else str(years)  # 2019,2020 may be taken for a decimal
    week_start = fold(str(cell("in_week_start")))
    return Choices(
        _analysis_week(book, number("in_year"), number("in_week"))
        if period(book) == "week"
        else day("in_day"),
        day("in_reference_day"),
        int(number("in_indicator")) if number("in_indicator") in (1, 2, 3, 4) else None,
        next((number for number, names in enumerate(WEEKDAYS) if week_start in map(fold, names)), None),
        int(late) if isinstance(late, float) and late >= 0 else _stored(book).get("incomplete_days"),
        serial_interval=interval if is_serial_interval(*interval) else None,
        period=period(book),
        exclude_years=tuple(map(int, re.findall(r"[12]\d{3}", years))) or None,
    )


def _analysis_week(book: Book, year: float, week: float) -> dt.date | None:
    """Its last day."""
    if not (1900 < year < 2200 and 1 <= week <= 53):
        return None
    return epiweeks.week_start(int(year), int(week), week_system(book)) + dt.timedelta(6)


def remember(book: Book, options: ReadOptions, choices: Choices) -> None:
    kept = {key: getattr(options, key) for key in _REMEMBERED}
    if period(book) == "week":
        kept |= {"weeks": None, "incomplete_days": choices.incomplete_days}  # in_weeks has the system
    else:
        kept["period"] = choices.period  # leave to share weeks among days
    book["source_options"] = json.dumps(
        {key: value for key, value in kept.items() if _is_given(value)}, ensure_ascii=False
    )


def _is_given(value: object) -> bool:
    return bool(value) or value == 0


def _stored(book: Book) -> dict[str, Any]:
    try:
        stored = json.loads(str(book["source_options"] or "{}"))
    except ValueError:
        return {}
    return stored if isinstance(stored, dict) else {}


def recalled(book: Book, given: ReadOptions) -> ReadOptions:
    """The options of the last load, under those given now: tomorrow's file must be read as today's was."""
    stored = _stored(book)
    if given.plan:  # they would outrank it
        stored = {key: stored[key] for key in ("region", "event") if key in stored}
    stored["ages"] = tuple(stored.get("ages", ())) or None
    stored["where"] = tuple(map(tuple, stored.get("where", ())))
    return replace(
        given,
        **{key: stored[key] for key in _REMEMBERED if key in stored and not _is_given(getattr(given, key))},
    )


def recalled_choices(book: Book, given: Choices) -> Choices:
    """Likewise, those that have no input cell."""
    stored = _stored(book)
    keys = (key for key in ("period", "incomplete_days") if key in stored and getattr(given, key) is None)
    return replace(given, **{key: stored[key] for key in keys})
