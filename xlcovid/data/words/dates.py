"""Dates as people write them. A column is read in one order throughout."""

import datetime as dt
import functools
import re
from collections.abc import Callable, Sequence

from xlcovid.data.options import DATE_ORDERS
from xlcovid.errors import Answer, ChoiceNeeded, UserError
from xlcovid.text import fold, message

JUDGED_CELLS = 20
SOME_DATES, ENOUGH_DATES = 0.25, 5  # either a share of the cells or a number of them make a column of dates
PIVOT_YEAR = 70  # a year of two digits below this is of this century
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
    r"(?:del? |from |w\d\d? |(?:week|semana|se) \d\d? )?"
    r"(.{6,}?)(?: (?:-|al?|to|au|bis|hasta) | ?[–…] ?|(?<=\d\d)-(?=\d{4}-))(.{6,})",
    re.IGNORECASE,
)
_YEAR_MONTHS = (
    re.compile(r"(?P<year>(?:19|20)\d\d) ?m?(?P<month>\d\d|(?<=[ m])\d|[a-z]{3,})"),
    re.compile(r"(?P<month>\d\d?|[a-z]{3,}) (?:de |of )?(?P<year>(?:19|20)\d\d)"),
    re.compile(r"(?P<month>[a-z]{3,})[ ](?P<year>[0-4]\d)"),
)
LONGEST_CELL = 60
_JOINING_WORDS = {"de", "del", "d", "of", "st", "nd", "rd", "th", "o"}
Readings = dict[str, dt.date]  # order -> date


def _readings(parts: dict[str, tuple[str, int | str, str]]) -> Readings:
    found = {}
    for order, (year, month, day) in parts.items():
        century = 0 if len(year) == 4 else 2000 if int(year) < PIVOT_YEAR else 1900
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


@functools.lru_cache(maxsize=1 << 14, typed=True)
def readings(cell: object) -> Readings:
    """The date that the cell gives in each order in which it is valid."""
    if isinstance(cell, dt.date):
        return _certain(str(cell.year), cell.month, str(cell.day))
    if iso := _ISO.fullmatch(str(cell)):  # by far the commonest
        return _certain(*iso.groups())
    text = _TIME.sub("", str(cell).strip().lstrip("'")) if len(str(cell)) < LONGEST_CELL else ""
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
    """Whether it is a date that could not as well be a count."""
    return is_date(cell) and not re.fullmatch(r"\d+([.,]\d+)?", str(cell).strip())


def are_dates(cells: Sequence[object], looks_dated: Callable[[object], bool]) -> bool:
    """Whether enough of a column's first cells look like dates."""
    return bool(cells) and sum(map(looks_dated, cells[:JUDGED_CELLS])) >= min(
        SOME_DATES * len(cells), ENOUGH_DATES
    )


def month(cell: object) -> int:
    """From 1 to 12, for a month's name or number; 0 for any other cell."""
    text = fold(re.sub(r"\.0$", "", str(cell)))
    return int(text) if re.fullmatch(r"0?[1-9]|1[0-2]", text) else _MONTHS.get(text, 0)


def year_month(cell: object) -> int:
    """202301 for "2023-01", "202301", "01/2023", "enero de 2023" or "Jan-23"; 0 for any other cell."""
    text = fold(re.sub(r"\.0$", "", str(cell))) if len(str(cell)) < LONGEST_CELL else ""
    for form in _YEAR_MONTHS:
        if (found := form.fullmatch(text)) and (number := month(found["month"])):
            return (int(found["year"]) + 2000 * (len(found["year"]) == 2)) * 100 + number
    return 0


def ends_of_range(cell: object) -> tuple[str, str] | None:
    """The two dates in "02/05/2022 - 08/05/2022"."""
    found = _RANGE.fullmatch(str(cell).strip()) if len(str(cell)) < LONGEST_CELL else None
    return (found[1], found[2]) if found and all(map(is_written_date, found.groups())) else None


def _refuse_half_converted(dated: list[tuple[object, Readings]], where: str) -> None:
    """Raises where a spreadsheet in another locale has swapped days up to 12, and left the rest as text."""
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


def _misfit(cell: object, order: str | None, fitting: list[str], where: str) -> UserError:
    if order is None:
        return UserError(
            message(
                f"{where}: la fecha {cell!r} no encaja con el orden de día y mes de las fechas anteriores",
                f"{where}: the date {cell!r} does not fit the order of day and month in the dates before it",
            )
        )
    advised = "".join(f". {message('Diga', 'Say')} --date-order {each}" for each in fitting[:1])
    return ChoiceNeeded(
        message(
            f"{where}: la fecha {cell!r} no encaja con el orden {order}{advised}",
            f"{where}: the date {cell!r} does not fit --date-order {order}{advised}",
        ),
        message(f"¿Qué fecha es {cell!r}?", f"Which date is {cell!r}?"),
        [Answer(str(readings(cell)[each]), {"date_order": each}) for each in fitting],
    )


def find_order(cells: Sequence[object], order: str | None, where: str) -> str | None:
    """The order in which all the cells are dates, or `order` if it fits. None if no cell depends on it."""
    dated = [(cell, found) for cell in cells if (found := readings(cell))]
    _refuse_half_converted(dated, where)
    doubtful = [
        (c, found) for c, found in dated if len(found) < len(DATE_ORDERS) or len(set(found.values())) > 1
    ]
    orders = [order] if order else list(DATE_ORDERS)
    for cell, found in doubtful:
        if not any(candidate in found for candidate in orders):
            fitting = [each for each in DATE_ORDERS if all(each in other for _, other in doubtful)]
            raise _misfit(cell, order, fitting, where)
        orders = [candidate for candidate in orders if candidate in found]
    if not doubtful:
        return None
    if "ymd" in orders and len(orders) > 1:
        # With two-digit years, taking days for years spreads the dates over decades.
        results = {candidate: [found[candidate] for _, found in dated] for candidate in orders}
        spans = {candidate: (max(days) - min(days)).days for candidate, days in results.items()}
        others = min(span for candidate, span in spans.items() if candidate != "ymd")
        monthly = {day.year for day in results["ymd"]} == {2001}  # or every date is the first of a month
        orders = ["ymd"] if spans["ymd"] < others and not monthly else [o for o in orders if o != "ymd"]
    for cell, found in doubtful:
        if len({found[candidate] for candidate in orders}) > 1:
            options = message(" o ", " or ").join(f"{found[each]} (--date-order {each})" for each in orders)
            raise ChoiceNeeded(
                message(
                    f"{where}: las fechas son ambiguas; {cell!r} puede ser {options}",
                    f"{where}: the dates are ambiguous; {cell!r} may be {options}",
                ),
                message(
                    f"¿Qué fecha es {cell!r} (año-mes-día)?", f"Which date is {cell!r} (year-month-day)?"
                ),
                [Answer(str(found[each]), {"date_order": each}) for each in orders],
            )
    return orders[0] if len(orders) == 1 else None


def read_dates(cells: Sequence[object], order: str | None, where: str) -> list[dt.date | None]:
    """The date of each distinct cell; None for a cell that is none."""
    order = find_order(cells, order, where) or DATE_ORDERS[0]
    return [readings(cell).get(order) for cell in cells]
