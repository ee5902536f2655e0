"""Numbers as people write them. A column has one decimal mark throughout."""

import math
import re
from collections.abc import Sequence

import numpy as np

from xlcovid.errors import Answer, ChoiceNeeded, UserError
from xlcovid.methods.arrays import Floats
from xlcovid.text import message

LEAST_ROUND = 4  # numbers that all end in ".000" before those zeros may be decimals
NOT_A_NUMBER = math.inf  # stands for text, until the caller knows whether its row matters
SUPPRESSED = -math.inf  # stands for a small count that the publisher withholds
LARGEST = 1e15
_MISSING = frozenset(
    "|-|--|–|—|.|..|...|…|?|na|n/a|n.a.|nd|n/d|n.d.|s/d|sd|nan|null|none|\\n|#n/a|#n/d".split("|")  # noqa: SIM905
)
_WITHHELD = re.compile(r"\*+|(<=?|≤|menos de|less than) ?\d+|[01] ?(-|to|a) ?\d|suppressed|suprimido")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_FORMS = {
    decimal: re.compile(
        rf"[-+]?(([1-9]\d{{0,2}}(\{group}\d{{3}})+|\d+)(\{decimal}\d*)?|\{decimal}\d+)(e[-+]?\d+)?", re.ASCII
    )
    for decimal, group in ((".", ","), (",", "."))
}


def _clean(cell: str) -> str:
    text = cell.strip().lstrip("'")
    text = text.rstrip("*†‡#") or text.rstrip("†")  # beside a number, a star only points to a footnote
    return _SPACED_THOUSANDS.sub("", text.strip().replace("−", "-").lower())


def is_missing(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _MISSING


def _value(text: str, decimal: str) -> float:
    if text in _MISSING:
        return math.nan
    if not _FORMS[decimal].fullmatch(text):
        return SUPPRESSED if _WITHHELD.fullmatch(text) else NOT_A_NUMBER
    return float(text.replace("," if decimal == "." else ".", "").replace(",", "."))


def _lost_zero(where: str, thousands: str, short: str, mark: str) -> UserError:
    return UserError(
        message(
            f"{where}: {thousands!r} y {short!r} pueden ser miles, y el segundo haber perdido un cero: "
            f"escríbalos sin signo. Solo si de verdad son decimales, diga --decimal {mark}",
            f"{where}: {thousands!r} and {short!r} may be thousands, of which the second has lost a zero: "
            f"write them with no mark. Only if they really are decimals, say --decimal {mark}",
        )
    )


def _decimal_mark(texts: list[str], bare: bool, counts: bool, where: str) -> str:
    proof = {
        mark: text
        for text in texts
        for mark, other in (".,", ",.")
        if _FORMS[mark].fullmatch(text) and not _FORMS[other].fullmatch(text)
    }
    doubtful = {match[1]: text for text in texts if (match := _EITHER.fullmatch(text))}
    if len(proof) == 2 or (len(doubtful) == 2 and not proof):
        first, second = (proof or doubtful).values()
        raise ChoiceNeeded(
            message(
                f"{where} mezcla formatos de número, {first!r} y {second!r}: diga cuál vale con --decimal . "
                "o --decimal ,",
                f"{where} mixes number formats, {first!r} and {second!r}: say which with --decimal . or "
                "--decimal ,",
            ),
            message("¿Cuál es el signo decimal?", "Which is the decimal mark?"),
            [Answer(f"1{each}5 = 1½", {"decimal": each}) for each in ".,"],
        )
    marked = [text for text in texts if _EITHER.fullmatch(text)]
    if proof:
        mark = next(iter(proof))
        # 1.23 beside 1.234 may be 1,230 whose zero a spreadsheet dropped.
        unsure = [text for text in marked if counts and mark in text and not text.endswith("000")]
        if unsure and bare:
            raise _lost_zero(where, unsure[0], proof[mark], mark)
    elif doubtful:
        mark = next(iter(doubtful)).translate(str.maketrans(".,", ",.")) if counts else next(iter(doubtful))
        unsure = (
            marked
            if len(marked) >= LEAST_ROUND and not bare and all(text.endswith("000") for text in marked)
            else []
        )
    else:
        return "."
    if unsure:
        raise ChoiceNeeded(
            message(
                f"{where}: {unsure[0]!r} puede llevar miles o decimales; aclárelo con --decimal . o "
                "--decimal ,",
                f"{where}: {unsure[0]!r} may hold thousands or decimals; settle it with --decimal . or "
                "--decimal ,",
            ),
            message(f"¿Qué número es {unsure[0]!r}?", f"Which number is {unsure[0]!r}?"),
            [Answer(f"{_value(unsure[0], each):g}", {"decimal": each}) for each in ".,"],
        )
    return mark


def read_numbers(cells: Sequence[object], decimal: str | None, where: str, counts: bool = True) -> Floats:
    """Each distinct cell's number; NaN for a blank. A count of 342.813 is 342,813 unless others deny it."""
    values = np.full(len(cells), NOT_A_NUMBER)
    texts = {}
    for index, cell in enumerate(cells):
        if isinstance(cell, str):
            if cell.isascii() and cell.isdigit():
                values[index] = float(cell)
            else:
                texts[index] = _clean(cell)
        elif isinstance(cell, int | float) and not isinstance(cell, bool):
            values[index] = cell
    decimal = decimal or _decimal_mark(list(texts.values()), bool(np.isfinite(values).any()), counts, where)
    values[list(texts)] = [_value(text, decimal) for text in texts.values()]
    return np.where((np.abs(values) >= LARGEST) & (values != SUPPRESSED), NOT_A_NUMBER, values)
