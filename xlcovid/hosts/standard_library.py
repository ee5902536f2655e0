"""Our module in LibreOffice's Standard library, which gives any workbook the functions, and the menu.

An extension would do the same, but its functions are saved under names that no other program knows.
"""

import re
import shutil
from pathlib import Path
from xml.sax.saxutils import escape

from xlcovid import soffice
from xlcovid.hosts.ledger import Ledger
from xlcovid.text import LANGUAGES, Lang
from xlcovid.workbook import vba
from xlcovid.workbook.vba.words import DIALOGS

_FOLDER = Path("user", "basic", "Standard")
_MODULE, _INDEX = _FOLDER / "XlCovid.xba", _FOLDER / "script.xlb"
_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
_EMPTY_INDEX = (
    f'{_HEAD}<library:library xmlns:library="http://openoffice.org/2000/library" library:name="Standard" '
    'library:readonly="false" library:passwordprotected="false">\n</library:library>'
)
_LISTED = '<library:element library:name="XlCovid"/>'
_CALC = "com.sun.star.sheet.SpreadsheetDocument"
_MENU = "xlcovid.menu"
# LibreOffice saves each setting on a line of its own.
_MENU_LINES = rf'<item oor:path="/org\.openoffice\.Office\.Addons/[^\n]*{re.escape(_MENU)}[^\n]*\n'
_EVENTS = "/org.openoffice.Office.Events/ApplicationEvents/Bindings"
_ON_OPENING_LINE = rf'<item oor:path="{_EVENTS}[^\n]*XlCovidOpened[^\n]*\n'
_ADDRESS = "vnd.sun.star.script:Standard.XlCovid.{}?language=Basic&location=application"
_ENTRIES = {"XlCovidLoadData": "LoadTitle", "XlCovidLast20Days": "Last20Title"}


def _module(lang: Lang) -> bytes:
    return (
        f'{_HEAD}<script:module xmlns:script="http://openoffice.org/2000/script" script:name="XlCovid" '
        f'script:language="StarBasic">{escape(vba.standard_module(lang))}</script:module>'
    ).encode()


def _node(name: str, inner: str = "", **settings: str) -> str:
    values = "".join(
        f'<prop oor:name="{key}" oor:op="fuse"><value>{escape(value)}</value></prop>'
        for key, value in settings.items()
    )
    return f'<node oor:name="{name}" oor:op="replace">{values}{inner}</node>'


def _menu(lang: Lang) -> str:
    entries = "".join(
        _node(
            f"m{number}",
            Title=f"~{DIALOGS[title].of(lang)}",
            Context=_CALC,
            URL=_ADDRESS.format(macro),
        )
        for number, (macro, title) in enumerate(_ENTRIES.items())
    )
    menu = _node(_MENU, f'<node oor:name="Submenu">{entries}</node>', Title="~xlcovid", Context=_CALC)
    return f'<item oor:path="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar">{menu}</item>'


def install(ledger: Ledger, profile: Path, lang: Lang) -> None:
    ledger.write(profile / _MODULE, _module(lang))
    ledger.add_element(profile / _INDEX, _LISTED, rf" *{_LISTED}\r?\n?", _EMPTY_INDEX)
    ledger.add_element(profile / soffice.SETTINGS, _menu(lang), _MENU_LINES, soffice.NO_SETTINGS)
    others = re.sub(_ON_OPENING_LINE.encode(), b"", (profile / soffice.SETTINGS).read_bytes())
    if not re.search(rf"{_EVENTS}[^\n]*\bOnLoad\b[^\n]*<value>\w".encode(), others):  # the user's own stays
        binding = _node("OnLoad", BindingURL=_ADDRESS.format("XlCovidOpened"))
        item = f'<item oor:path="{_EVENTS}">{binding}</item>'
        ledger.add_element(profile / soffice.SETTINGS, item, _ON_OPENING_LINE, soffice.NO_SETTINGS)


def is_current(profile: Path) -> bool:
    """LibreOffice rewrites the module's file whenever the user saves a macro, so its code is compared."""
    from lxml import etree

    try:
        code = etree.fromstring((profile / _MODULE).read_bytes()).text or ""
        listed = _LISTED.encode() in (profile / _INDEX).read_bytes()
        has_menu = _MENU.encode() in (profile / soffice.SETTINGS).read_bytes()
    except (OSError, etree.XMLSyntaxError):
        return False
    return (
        listed and has_menu and any(code.split() == vba.standard_module(lang).split() for lang in LANGUAGES)
    )


def copy(profile: Path, scratch: Path) -> None:
    """The installed module, and none of the user's own, into another profile."""
    (scratch / _FOLDER).mkdir(parents=True, exist_ok=True)
    shutil.copy(profile / _MODULE, scratch / _MODULE)
    (scratch / _INDEX).write_text(_EMPTY_INDEX.replace("</", f"{_LISTED}</"), encoding="utf-8")
