"""install, uninstall and doctor, over whichever hosts this machine has."""

import itertools
import sys

from xlcovid.data.options import Say
from xlcovid.errors import UserError
from xlcovid.hosts import excel, libreoffice
from xlcovid.hosts.checks import Check, interpreter_check
from xlcovid.hosts.ledger import Ledger
from xlcovid.text import Lang, Text, message

_NO_HOST = Text(
    "no se encontró Excel para Windows ni LibreOffice. Excel para Mac y la web no pueden llamar a Python: "
    "instale LibreOffice, o cree un libro .xlsx, que no necesita ninguno",
    "found neither Excel for Windows nor LibreOffice. Excel for Mac and the web cannot call Python: "
    "install LibreOffice, or build an .xlsx workbook, which needs neither",
)


def install(lang: Lang, say: Say) -> None:
    if not (excel.present() or libreoffice.present()):
        raise UserError(message(*_NO_HOST))
    ledger = Ledger()
    if excel.present():
        excel.install(ledger, lang, say)
    if libreoffice.present():
        libreoffice.install(ledger, lang, say)
    say(message("xlcovid doctor prueba la conexión.", "xlcovid doctor tests the connection."))


def uninstall(say: Say) -> None:
    ledger = Ledger()
    libreoffice.refuse_if_open(ledger)
    ledger.undo(say)


def doctor(say: Say) -> bool:
    """Whether every link holds."""
    hosts = [host for host in (excel, libreoffice) if host.present()]
    installed = message("hay un programa de hojas de cálculo", "a spreadsheet program is installed")
    general = [interpreter_check(sys.executable), Check(installed, bool(hosts), message(*_NO_HOST))]
    seen: set[Check] = set()
    for check in itertools.chain(general, *(host.checks() for host in hosts)):
        if check not in seen:
            failed = f"{message('FALLA', 'FAIL ')} {check.link}\n      {check.remedy}"
            say(f"ok    {check.link}" if check.passed else failed)
        seen.add(check)
    return all(check.passed for check in seen)
