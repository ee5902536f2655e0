"""A LAMBDA's text as a file stores it, and the seal by which a defined name is known to be ours.

The seal is a string inside the formula that holds a checksum of the function's name and of the formula
itself. It travels with a copied sheet and needs no list of versions, and an edit by the user breaks it.
Workbooks in use bear it, so `_checksum` must never change.
"""

import re
import zlib

BLANK_SEAL = '"xlcovid"'
_SEAL = re.compile(r'"xlcovid ([0-9a-f]{8})"')
# In source, functions are in upper case and parameters in lower; an optional one is declared in brackets.
_SOURCE_TOKEN = re.compile(r'("[^"]*"|#[A-Z/0]+!?|\d[\d.]*(?:E[-+]\d+)?)|(\[?)([A-Za-z][\w.]*)\]?|\s+')
_SAVED_TOKEN = re.compile(r'"[^"]*"|(\d[\d.]*(?:E[-+]?\d+)?)|[\w.]+|[^\s\[\]]')
_SPELLING = re.compile(r"_XL[A-Z]+\.|(?<=TRUE)\(\)|(?<=FALSE)\(\)")
_CELL_LIKE = re.compile(r"^([a-z]{1,3})(?=\d+(_|$))")
# The functions that came after Excel 2007 are stored with a prefix.
_PREFIXES = {"FILTER": "_xlfn._xlws."} | dict.fromkeys(
    re.findall(
        r"\S+",
        "BETA.INV CHOOSEROWS CONCAT HSTACK IFS ISOMITTED LAMBDA LET MAKEARRAY MAP NORM.S.DIST NORM.S.INV "
        "QUARTILE.INC REDUCE SCAN SEQUENCE STDEV.S T.INV.2T TAKE TOCOL UNIQUE VSTACK XMATCH",
    ),
    "_xlfn.",
)


def parameter(name: str) -> str:
    """Excel would take s0 or ia7 for a cell."""
    return _CELL_LIKE.sub(r"\1_", name)


def _stored_token(token: re.Match[str]) -> str:
    literal, optional, word = token.groups()
    if not word:
        return literal or ""
    if word.isupper():
        return _PREFIXES.get(word, "") + word
    return ("_xlop." if optional else "_xlpm.") + parameter(word)


def _checksum(name: str, formula: str) -> str:
    """Blind to what programs change in saving: case, spaces, prefixes, and how a number is written."""
    tokens = _SAVED_TOKEN.finditer(_SPELLING.sub("", formula.upper().removeprefix("=")))
    plain = " ".join(f"{float(token[1]):.12g}" if token[1] else token[0] for token in tokens)
    return f"{zlib.crc32(f'{name.upper()} {plain}'.encode()):08x}"


def stored(name: str, source: str) -> str:
    """What the file holds for a readable LAMBDA, in which `BLANK_SEAL` stands once."""
    formula = _SOURCE_TOKEN.sub(_stored_token, source)
    return formula.replace(BLANK_SEAL, f'"xlcovid {_checksum(name, formula)}"')


def is_ours(name: str, formula: str) -> bool:
    """Whether a defined name is as some version of xlcovid wrote it, so that Python may answer for it."""
    seal = _SEAL.search(formula)
    try:
        return seal is not None and seal[1] == _checksum(name, formula.replace(seal[0], BLANK_SEAL))
    except ValueError:  # such as 1.2.3 in a sheet's name
        return False
