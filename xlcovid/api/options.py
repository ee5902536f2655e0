"""The options of the calls and the commands: their types, and what they settle."""

import datetime as dt
import os
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypedDict, TypeVar

from xlcovid.api import values
from xlcovid.choices import DISEASES, PERIODS, Choices
from xlcovid.data import options as reading
from xlcovid.errors import UserError
from xlcovid.text import LANGUAGES, Lang, message

FilePath = str | os.PathLike[str]
_Value = TypeVar("_Value")


class SaveOptions(TypedDict, total=False):
    lang: str | None


class TableOptions(SaveOptions, total=False):
    """Each also takes the text that the command takes, and None for its default."""

    region: str | None
    population: float | FilePath | None
    day: int | dt.date | str | None
    reference_day: int | dt.date | str | None
    indicator: int | str | None
    week_start: int | str | None
    incomplete_days: int | str | None
    disease: str | None
    serial_interval: Sequence[float] | str | None
    period: str | None
    exclude_years: Iterable[int] | int | str | None
    column: Mapping[str, str] | Sequence[str] | None
    where: Mapping[str, object] | Sequence[str] | None
    weeks: str | None
    week_53: int | str | None
    dated: str | None
    missing: str | None
    suppressed: float | str | None
    date_order: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    duplicates: str | None
    plan: FilePath | None
    event: str | None
    ages: Iterable[int] | str | None
    map: FilePath | None


class RefreshOptions(TableOptions, total=False):
    title: str | None
    force: bool | None
    pdf: bool | None


class BuildOptions(RefreshOptions, total=False):
    each_region: bool | None


_VALUES: dict[str, Callable[[object], object]] = {
    "lang": values.one_of(LANGUAGES),
    "region": values.text,
    "population": values.population,
    "day": values.day,
    "reference_day": values.day,
    "indicator": values.indicator,
    "week_start": values.weekday,
    "incomplete_days": values.days,
    "disease": values.one_of(DISEASES),
    "serial_interval": values.serial_interval,
    "period": values.one_of(PERIODS),
    "exclude_years": values.years,
    "column": values.columns,
    "where": values.conditions,
    "weeks": values.one_of(reading.WEEK_SYSTEMS),
    "week_53": values.one_of(reading.HOMES_OF_WEEK_53),
    "dated": values.one_of(reading.WEEK_ENDS),
    "missing": values.one_of(reading.MISSING_ROWS),
    "suppressed": values.count,
    "date_order": values.one_of(reading.DATE_ORDERS),
    "decimal": values.one_of((".", ",")),
    "encoding": values.text,
    "sheet": values.text,
    "duplicates": values.one_of(reading.DUPLICATE_POLICIES),
    "plan": values.path,
    "event": values.text,
    "ages": values.ages,
    "map": values.path,
    "title": values.text,
    "force": values.flag,
    "pdf": values.flag,
    "each_region": values.flag,
}


def checked(name: str, convert: Callable[[object], _Value], value: object) -> _Value:
    try:
        return convert(value)
    except values.Unfit as reason:
        shown = repr(os.fspath(value)) if isinstance(value, str | os.PathLike) else reprlib.repr(value)
        raise UserError(f"{name}: {shown} {reason}") from None


@dataclass(frozen=True)
class Settings:
    reading: reading.ReadOptions
    choices: Choices
    lang: Lang  # of a workbook's labels: Spanish unless asked, on any system
    each_region: bool
    pdf: bool

    @classmethod
    def of(cls, options: Mapping[str, object], allowed: Collection[str]) -> "Settings":
        for name in options:
            if name not in allowed:
                raise _unknown(name, allowed)
        given: dict[str, Any] = {
            name: checked("--" + name.replace("_", "-"), _VALUES[name], value)
            for name, value in options.items()
            if value is not None
        }
        given["columns"] = given.get("column", {})

        def fields_of(kind: type) -> dict[str, Any]:
            return {field.name: given[field.name] for field in fields(kind) if field.name in given}

        return cls(
            reading.ReadOptions(**fields_of(reading.ReadOptions)),
            Choices(**fields_of(Choices)),
            given.get("lang", "es"),
            given.get("each_region", False),
            given.get("pdf", False),
        )


def _unknown(name: str, allowed: Collection[str]) -> UserError:
    import difflib

    listed = ", ".join(difflib.get_close_matches(name, allowed) or allowed)
    return UserError(
        message(
            f"esta llamada no tiene la opción {name!r}. Tiene: {listed}",
            f"this call has no option {name!r}. It has: {listed}",
        )
    )
