"""Dates as people write them. A column is read in one order throughout."""

import datetime as dt
import re
from collections.abc import Sequence

from xlcovid.data.options import DATE_ORDERS
from xlcovid.errors import UserError
from xlcovid.text import fold, message

EXCEL_EPOCH = dt.date(1899, 12, 30)
_SERIALS = range(20_000, 80_000)  # 1954 to 2119: a day's number is never mistaken for one
_MONTH_NAMES = (
    "enero january gennaio gener janeiro janvier januar",
    "febrero february febbraio febrer fevereiro fevrier februar",
    "marzo march marc marco mars marz",
    "abril april aprile avril",
    "mayo may maggio maig maio",
    "junio june giugno juny junho juin juni",
    "julio july luglio juliol julho juillet juli",
    "agosto august agost aout",
    "septiembre setiembre september settembre setembre setembro septembre",
    "octubre october ottobre outubro octobre oktober",
    "noviembre november novembre novembro",
    "diciembre december dicembre desembre dezembro decembre dezember",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # June or July
}
_TIME = re.compile(
    r"[T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.? ?m\.?)?\s*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)?$", re.I
)
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:T\d\d:\d\d:\d\d)?")
_WEEKDAY = (
    r"(?:(?:lun|mar|mi[eé]|jue|vie|s[aá]b|dom|mon|tue|wed|thu|fri|sat|sun|mer|gio|ven|di[lmjvsu]|seg|ter|qu[ai]|sex)"
    r"[^\W\d]*(?:.feira)?\.?,? )?"
)
_NUMERIC = re.compile(_WEEKDAY + r"(\d{1,4}) ?([-/.]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?", re.IGNORECASE)
# Nothing else may stand in the cell, or a footnote such as "Updated 3 May 2020" would pass for a row.
_NAMED = (
    re.compile(_WEEKDAY + r"(?P<day>\d\d?) (?P<month>[a-z]+) (?P<year>\d\d|\d{4})"),
    re.compile(_WEEKDAY + r"(?P<month>[a-z]+) (?P<day>\d\d?) (?P<year>\d\d|\d{4})"),
    re.compile(r"(?P<year>\d{4}) (?P<month>[a-z]+) (?P<day>\d\d?)"),
)
_RANGE = re.compile(
    r"(?:del? |from )?(.{6,}?)(?: (?:-|al?|to|au|bis|hasta) | ?[–…] ?|(?<=\d\d)-(?=\d{4}-))(.{6,})",
    re.IGNORECASE,
)
_JOINING_WORDS = {"de", "del", "d", "of", "st", "nd", "rd", "th", "o"}
Readings = dict[str, dt.date]  # order -> date


def _readings(parts: dict[str, tuple[str, int | str, str]]) -> Readings:
    found = {}
    for order, (year, month, day) in parts.items():
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        try:
            if len(year) in (2, 4) and len(day) <= 2 and 1900 < century + int(year) < 2200:
                found[order] = dt.date(century + int(year), int(month), int(day))
        except ValueError:
            continue
    return found


def _certain(year: str, month: int | str, day: str) -> Readings:
    found = _readings({"ymd": (year, month, day)})
    return dict.fromkeys(DATE_ORDERS, found["ymd"]) if found else {}


def _with_month_name(text: str) -> Readings:
    words = " ".join(word for word in re.findall(r"\d+|[a-z]+", fold(text)) if word not in _JOINING_WORDS)
    for form in _NAMED:
        if (date := form.fullmatch(words)) and date["month"] in _MONTHS:
            return _certain(date["year"], _MONTHS[date["month"]], date["day"])
    return {}


def readings(cell: object) -> Readings:
    """The date that the cell gives in each order in which it is valid."""
    if isinstance(cell, dt.date):
        return _certain(str(cell.year), cell.month, str(cell.day))
    if iso := _ISO.fullmatch(str(cell)):  # by far the commonest
        return _certain(*iso.groups())
    text = _TIME.sub("", str(cell).strip().lstrip("'")) if len(str(cell)) < 60 else ""
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(\.0)?", text):
        return _certain(compact[1], compact[2], compact[3])
    if serial := re.fullmatch(r"(\d{5})([.,]\d+)?", text):
        valid = int(serial[1]) in _SERIALS
        return readings(EXCEL_EPOCH + dt.timedelta(int(serial[1]))) if valid else {}
    if numeric := _NUMERIC.fullmatch(text):
        first, _, second, third = numeric.groups()
        if len(first) == 4:
            return _certain(first, second, third)
        return _readings(
            {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
        )
    return _with_month_name(text)


def is_date(cell: object) -> bool:
    return bool(readings(cell))


def is_written_date(cell: object) -> bool:
    """A date that could not as well be a count."""
    return is_date(cell) and not re.fullmatch(r"\d+([.,]\d+)?", str(cell).strip())


def ends_of_range(cell: object) -> tuple[str, str] | None:
    """The two dates in "02/05/2022 - 08/05/2022"."""
    found = _RANGE.fullmatch(str(cell).strip()) if len(str(cell)) < 60 else None
    return (found[1], found[2]) if found and all(map(is_written_date, found.groups())) else None


def _refuse_half_converted(dated: list[tuple[object, Readings]], where: str) -> None:
    """A spreadsheet in another locale makes wrong dates of days up to 12, and leaves the rest as text."""
    real = [cell for cell, _ in dated if isinstance(cell, dt.date)]
    texts = [cell for cell, found in dated if len(found) < len(DATE_ORDERS)]
    if (
        real
        and texts
        and all(date.day <= 12 for date in real)
        and len({date.month for date in real}) > len({date.day for date in real})
    ):
        raise UserError(
            message(
                f"{where}: unas fechas son texto ({texts[0]!r}) y las demás parecen tener el día y el mes "
                f"cambiados ({real[-1]:%Y-%m-%d}). Dé a xlcovid el CSV original, o corríjalas",
                f"{where}: some dates are text ({texts[0]!r}) and the others seem to have day and month "
                f"swapped ({real[-1]:%Y-%m-%d}). Give xlcovid the original CSV, or correct them",
            )
        )


def read_dates(cells: Sequence[object], order: str | None, where: str) -> list[dt.date | None]:
    """The date of each distinct cell; None for a cell that is none."""
    each = [readings(cell) for cell in cells]
    dated = [(cell, found) for cell, found in zip(cells, each, strict=True) if found]
    _refuse_half_converted(dated, where)
    orders = [order] if order else list(DATE_ORDERS)
    doubtful = [(cell, found) for cell, found in dated if len(found) < 3 or len(set(found.values())) > 1]
    for cell, found in doubtful:
        if not any(candidate in found for candidate in orders):
            reason = (
                f"--date-order {order}"
                if order
                else message(
                    "el orden de día y mes de las fechas anteriores",
                    "the order of day and month in the dates before it",
                )
            )
            raise UserError(
                message(
                    f"{where}: la fecha {cell!r} no encaja con {reason}",
                    f"{where}: the date {cell!r} does not fit {reason}",
                )
            )
        orders = [candidate for candidate in orders if candidate in found]
    results = {candidate: [found[candidate] for _, found in dated] for candidate in orders}
    if dated and "ymd" in results and len(results) > 1:
        # With two-digit years, taking days for years spreads the dates over decades.
        spans = {candidate: (max(days) - min(days)).days for candidate, days in results.items()}
        others = min(span for candidate, span in spans.items() if candidate != "ymd")
        monthly = {day.year for day in results["ymd"]} == {2001}  # or every date is the first of a month
        orders = (
            ["ymd"]
            if spans["ymd"] < others and not monthly
            else [candidate for candidate in orders if candidate != "ymd"]
        )
    for cell, found in doubtful:
        if len({found[candidate] for candidate in orders}) > 1:
            options = message(" o ", " or ").join(
                f"{found[candidate]} (--date-order {candidate})" for candidate in orders
            )
            raise UserError(
                message(
                    f"{where}: las fechas son ambiguas; {cell!r} puede ser {options}",
                    f"{where}: the dates are ambiguous; {cell!r} may be {options}",
                )
            )
    return [found.get(orders[0]) for found in each]
