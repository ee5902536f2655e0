"""What a cell holds, and how a file spells it."""

import math
import re
from dataclasses import dataclass

Cell = tuple[int, int]  # row, column
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff\ud800-\udfff]|_(?=x[0-9A-Fa-f]{4}_)")
_LINE_BREAK = re.compile(r"\r\n?")
_LONGEST_TEXT = 32_767


@dataclass(frozen=True)
class Error:
    code: str


Value = float | str | bool | Error | None


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def same(old: Value, new: Value) -> bool:
    """LibreOffice saves 15 digits, and a difference beyond them is no change. Nor is another kind of line
    break: Excel for Mac saves a carriage return that XML reads as a line feed."""
    if type(old) is str and type(new) is str and "\r" in old:
        return _LINE_BREAK.sub("\n", old) == _LINE_BREAK.sub("\n", new)
    if type(old) is float and type(new) is float:
        return math.isclose(old, new, rel_tol=1e-14)
    return type(old) is type(new) and old == new


def spelled(value: float | str | bool | Error) -> tuple[str | None, str]:
    """The type and the text of a formula's result."""
    if isinstance(value, str):
        return "str", _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value[:_LONGEST_TEXT])
    if isinstance(value, Error):
        return "e", value.code
    if isinstance(value, bool):
        return "b", str(int(value))
    if not math.isfinite(value):  # a file that holds such a number does not open
        return "e", "#NUM!"
    return None, repr(float(value)).removesuffix(".0")
