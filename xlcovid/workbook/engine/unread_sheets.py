"""The long sheets of plain values that no formula reads, which the engine need not load."""

import re
from collections.abc import Iterable

from xlcovid.workbook.saved.addresses import STRING
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.sheet_text import formula_texts

_LONG = 400_000  # bytes; a shorter sheet costs less to load than to rule out
_DIGITS = re.compile("[0-9]")
_WORDS = re.compile(rf"('[^']*'!)|{STRING}")  # a sentence's "datos:" starts no run of sheets


def _is_read(book: Book, sheet: str, formulas: str) -> bool:
    """By its name, or through defined names. `formulas` have no capitals or digits. A doubt counts as yes."""
    if any(book.related(book.sheets[sheet].part, "table")):
        return True
    written = sheet.lower().replace("'", "''")
    words = {f"{written}!", f"{written}'!", "indirect("}
    words |= {f"{name.lower()}:" for name in book.sheets}  # the first of a run of sheets
    meanings = [(name, meaning.lower()) for (_, name), meaning in book.defined_names().items()]
    new = words
    while new := {name for name, meaning in meanings if any(word in meaning for word in new)} - words:
        words = words | new
    return any(_DIGITS.sub("", word) in formulas for word in words)


def unread(book: Book, recipes: Iterable[str]) -> list[str]:
    """`recipes` are further formulas, which no cell holds."""
    with_formulas = [sheet for sheet in book.sheets.values() if book.may_have_formulas(sheet)]
    long = [
        name
        for name, sheet in book.sheets.items()
        if sheet not in with_formulas and len(book.content(sheet.part)) > _LONG
    ]
    texts = (formula_texts(sheet.text.xml()) for sheet in with_formulas)
    formulas = _DIGITS.sub("", _WORDS.sub(r"\1", "\n".join([*texts, *recipes])).lower()) if long else ""
    return [name for name in long if not _is_read(book, name, formulas)]
