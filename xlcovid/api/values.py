"""Each option's value, from a command's text or from a Python object. A bad one raises `Unfit`."""

import datetime as dt
import math
import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from pathlib import Path
from typing import Any, TypeGuard

from xlcovid.choices import INDICATORS, WEEKDAYS
from xlcovid.data.options import ROLES
from xlcovid.data.source.frames import is_frame
from xlcovid.text import fold, message

_OLDEST = 120
_INDICATOR_WORDS = (
    ("active", "activos"),
    ("confirmed", "confirmados", "cases", "casos", "new cases"),
    ("muertes", "new deaths"),
    ("incidence", "incidencia"),
)


class Unfit(Exception):
    """Says what is wrong, as the rest of a sentence that begins with the value."""

    def __init__(self, es: str, en: str) -> None:
        super().__init__(message(es, en))


def _typed(value: object) -> str:
    """A number or a date as it would be typed in a command. Anything else but text matches nothing."""
    if getattr(getattr(value, "dtype", None), "kind", "") == "M" and getattr(value, "ndim", None) == 0:
        return _typed(value.astype("datetime64[D]").item())  # type: ignore[attr-defined]
    if isinstance(value, numbers.Real | dt.date) and value != value:  # NaN and NaT
        return ""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return str(value).removesuffix(".0")
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    return value.strip() if isinstance(value, str) else ""


def _is_list(value: object) -> TypeGuard[Iterable[Any]]:
    """A dict or a frame would give its keys, and not its values."""
    keyed = isinstance(value, Mapping) or is_frame(value)
    return isinstance(value, Iterable) and not (
        keyed or isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    )


def _several(value: object, separator: str) -> list[str]:
    if isinstance(value, str):
        return [part.strip() for part in re.split(separator, value) if part.strip()]
    if _is_list(value):
        return [_typed(each) for each in value]
    return [_typed(value)]


def _number(typed: str) -> float:
    return float(typed.replace(",", ".")) if re.fullmatch(r"\d*[.,]?\d+", typed) else math.nan


def text(value: object) -> str:
    if not (isinstance(value, str) or _typed(value)):
        raise Unfit("no es un texto", "is not text")
    return value if isinstance(value, str) else _typed(value)


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise Unfit("no es True ni False", "is neither True nor False")
    return value


def one_of(words: Sequence[str]) -> Callable[[object], str]:
    def word(value: object) -> str:
        if _typed(value).lower() not in words:
            listed = ", ".join(map(repr, words))
            raise Unfit(f"no es válido: elija entre {listed}", f"is an invalid choice: choose from {listed}")
        return _typed(value).lower()

    return word


def path(value: object) -> Path:
    name = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(name, str) or not name or "\0" in name:
        raise Unfit("no es la ruta de un archivo", "is not the path of a file")
    return Path(name)


def day(value: object) -> int | dt.date:
    typed = _typed(value)
    try:
        return int(typed) if re.fullmatch(r"\d{1,6}", typed) else dt.date.fromisoformat(typed)
    except ValueError:
        raise Unfit(
            "no es un número de día ni una fecha como 2020-11-16",
            "is neither a day number nor a date such as 2020-11-16",
        ) from None


def days(value: object) -> int:
    if not re.fullmatch(r"\d{1,6}", _typed(value)):
        raise Unfit("no es un número entero de días, 0 o más", "is not a whole number of days, 0 or more")
    return int(_typed(value))


def count(value: object) -> float:
    if not math.isfinite(_number(_typed(value))):
        raise Unfit("no es un número de casos, 0 o más", "is not a number of cases, 0 or more")
    return _number(_typed(value))


def indicator(value: object) -> int:
    typed = _typed(value)
    for code, (name, words) in enumerate(zip(INDICATORS, _INDICATOR_WORDS, strict=True), 1):
        if fold(typed) in (str(code), *map(fold, name), *words) and not typed.startswith("-"):
            return code
    raise Unfit(
        "no es 1 (activos), 2 (confirmados), 3 (fallecidos) ni 4 (incidencia)",
        "is not 1 (active), 2 (confirmed), 3 (deaths) or 4 (incidence)",
    )


def weekday(value: object) -> int:
    typed = _typed(value)
    for number, names in enumerate(WEEKDAYS):
        named = len(fold(typed)) > 2 and any(fold(name).startswith(fold(typed)) for name in names)
        if named or typed == str(number + 1):
            return number
    raise Unfit(
        "no es un día de la semana, como viernes o friday",
        "is not a day of the week, such as friday or viernes",
    )


def population(value: object) -> float | Path:
    if isinstance(value, str | os.PathLike) and os.path.isfile(value):  # noqa: PTH113, which can raise
        return path(value)
    typed = _typed(value)
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}([., _]\d{3})+", typed):
        return float(re.sub(r"\D", "", typed))
    people = float(typed) if re.fullmatch(r"\d+(\.\d+)?(e\+?\d\d?)?", typed, re.IGNORECASE) else 0.0
    if people < 1 or not people.is_integer():
        raise Unfit(
            "no es un número entero de habitantes ni un archivo",
            "is neither a whole number of inhabitants nor a file",
        )
    return people


def serial_interval(value: object) -> tuple[float, float]:
    """A semicolon between the two lets them have decimal commas."""
    parts = [_number(part) for part in _several(value, ";" if ";" in _typed(value) else ",")]
    if len(parts) != 2 or not all(map(math.isfinite, parts)) or isinstance(value, Set):
        raise Unfit(
            "no es MEDIA,DE en días, con punto decimal, como 3.96,4.75",
            "is not MEAN,SD in days, such as 3.96,4.75",
        )
    return parts[0], parts[1]


def years(value: object) -> tuple[int, ...]:
    parts = _several(value, r"[,;\s]")
    if not all(re.fullmatch(r"[12]\d{3}", part) for part in parts):
        raise Unfit("no es una lista de años, como 2019,2024", "is not a list of years, such as 2019,2024")
    return tuple(sorted({int(part) for part in parts}))


def ages(value: object) -> tuple[int, ...]:
    """Where the age bands start. The first starts at 0, whether or not that is said."""
    parts = _several(value, r"[,;\s]")
    starts = [int(part) for part in parts if re.fullmatch(r"\d{1,3}", part) and int(part) <= _OLDEST]
    if not parts or len(starts) < len(parts) or starts != sorted(set(starts)):
        raise Unfit(
            "no es una lista de edades en años, de menor a mayor, como 0,5,15,60",
            "is not a list of ages in years, from the lowest up, such as 0,5,15,60",
        )
    return tuple(sorted({0, *starts}))


def _pairs(value: object, unfit: Unfit) -> list[tuple[str, str]]:
    """From a mapping, whose values may be lists, or from NAME=VALUE texts or pairs."""
    if isinstance(value, Mapping):
        lists = {name: list(v) if _is_list(v) else [v] for name, v in value.items()}
        if not all(lists.values()):  # to keep the rows of no value is not to keep them all
            raise unfit
        value = [(name, each) for name, values in lists.items() for each in values]
    items = value if isinstance(value, list | tuple) else [value]
    pairs: list[Any] = [item.split("=", 1) if isinstance(item, str) else item for item in items]
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        raise unfit
    return [(text(name).strip(), text(each).strip()) for name, each in pairs]


def columns(value: object) -> dict[str, str]:
    roles = ", ".join(ROLES)
    unfit = Unfit(
        f"no es PAPEL=ENCABEZADO con uno de los papeles {roles}",
        f"is not ROLE=HEADER with one of the roles {roles}",
    )
    pairs = _pairs(value, unfit)
    named = {role.lower(): header for role, header in pairs}
    if not set(named) <= set(ROLES):
        raise unfit
    if isinstance(value, Mapping) and len(named) < len(pairs):
        raise Unfit(
            "da varias columnas a un papel: únalas en un texto, como 'a+b'",
            "gives a role several columns: join them in one text, such as 'a+b'",
        )
    return named


def conditions(value: object) -> tuple[tuple[str, str], ...]:
    return tuple(_pairs(value, Unfit("no es COLUMNA=VALOR", "is not COLUMN=VALUE")))
