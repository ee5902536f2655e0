"""Excel for Windows: our add-in, which starts this Python, and xlwings' own, for formats 1 and 2."""

import csv
import io
import locale
import os
import re
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from pyopenvba import ExcelFile, PyOpenVBAError

from xlcovid.data.options import Say
from xlcovid.errors import UserError
from xlcovid.files import settings_folder
from xlcovid.functions import FUNCTIONS
from xlcovid.hosts.checks import Check, interpreter_check, run_python, trial_checks
from xlcovid.hosts.ledger import Ledger
from xlcovid.text import Lang, Text, message
from xlcovid.workbook import vba
from xlcovid.workbook.vba.words import DENIALS, DIALOGS

_INSTALL = Text("Cierre Excel y ejecute xlcovid install", "Close Excel and run xlcovid install")
_TRIAL_SECONDS = 300  # xlwings waits 120 for a Python that does not start


def present() -> bool:
    return sys.platform == "win32"


def _startup_folder() -> Path:
    """Excel loads the add-ins in this folder, and trusts it by default."""
    return settings_folder() / "Microsoft" / "Excel" / "XLSTART"


def _settings_file() -> Path:
    return Path.home() / ".xlwings" / "xlwings.conf"


def _values(settings: bytes) -> dict[str, str]:
    """Of two lines with one key, xlwings takes the first."""
    rows = list(csv.reader(settings.decode(locale.getencoding(), "replace").splitlines()))
    return {row[0].upper(): os.path.expandvars(row[1]) for row in reversed(rows) if len(row) > 1}


def _interpreter(values: dict[str, str]) -> str | None:
    """The Python that these xlwings settings choose, in xlwings' own order."""
    chosen = values.get("INTERPRETER_WIN") or values.get("INTERPRETER")
    conda, environment = values.get("CONDA PATH"), values.get("CONDA ENV")
    if conda and environment and chosen in (None, "python", "pythonw"):
        return str(Path(conda, *(() if environment == "base" else ("envs", environment)), "python.exe"))
    return chosen or None


def _addin(lang: Lang) -> bytes:
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder:
        ExcelFile.create_new(blank := Path(folder, "blank.xlam")).close()
        with zipfile.ZipFile(blank) as source, zipfile.ZipFile(packed, "w") as target:
            for member in source.infolist():
                if member.filename == "xl/vbaProject.bin":
                    content = vba.project(lang, ["Sheet1"], addin=True)
                else:  # the blank add-in names its own author
                    author = rb"(<(dc:creator|cp:lastModifiedBy)>)[^<]*"
                    content = re.sub(author, rb"\1xlcovid", source.read(member))
                target.writestr(member, content)
    return packed.getvalue()


def _our_settings(theirs: dict[str, str]) -> list[bytes]:
    """None for someone who has set up xlwings: their own workbooks may import from their folders."""
    if _interpreter(theirs):
        return []
    added = {key: value for key, value in vba.XLWINGS_SETTINGS.items() if key not in theirs}
    try:
        return [
            f'"{key}","{value}"\r\n'.encode(locale.getencoding())
            for key, value in ({"INTERPRETER_WIN": sys.executable} | added).items()
        ]
    except UnicodeEncodeError:
        raise UserError(
            message(
                f"xlwings no puede leer la ruta {sys.executable}: instale Python en una más sencilla",
                f"xlwings cannot read the path {sys.executable}: install Python under a plainer one",
            )
        ) from None


def install(ledger: Ledger, lang: Lang, say: Say) -> None:
    settings, folder = _settings_file(), _startup_folder()
    values = _values(ledger.without_our_lines(settings))
    ledger.set_lines(settings, _our_settings(values))
    theirs = _interpreter(values)
    their_own = theirs is not None and Path(theirs).parent != Path(sys.executable).parent
    xlwings_addin = folder / "xlwings.xlam"
    if not (their_own and xlwings_addin.exists()):  # else it belongs with their Python's xlwings
        ledger.write(xlwings_addin, files("xlwings").joinpath("addin", "xlwings.xlam").read_bytes())
    ledger.write(folder / "xlcovid.xlam", _addin(lang))
    say(
        message(
            f"Excel: los complementos están en {folder}. Reinicie Excel.",
            f"Excel: the add-ins are in {folder}. Restart Excel.",
        )
    )
    if their_own:
        say(
            message(
                f"Excel: su ajuste de xlwings, {theirs}, queda como está. Los libros de versiones "
                "anteriores de xlcovid calculan con ese Python: si los usa, instale xlcovid también en él.",
                f"Excel: your xlwings setting, {theirs}, is left as it is. Workbooks from earlier versions "
                "of xlcovid calculate with that Python: if you use them, install xlcovid in it too.",
            )
        )


def _vba_source(addin: Path) -> str:
    try:
        with ExcelFile(addin) as book:
            return "\n".join(map(book.get_module, book.module_names()))
    except (OSError, PyOpenVBAError, zipfile.BadZipFile):
        return ""


def _trial() -> Iterator[Check]:
    addins = [str(_startup_folder() / name) for name in ("xlwings.xlam", "xlcovid.xlam")]
    code = f"from xlcovid.hosts.excel_trial import main; main({addins!a})"
    advice = message(
        "Compruebe que está instalado y permite macros", "Check that it is installed and allows macros"
    )
    printed = run_python(sys.executable, code, _TRIAL_SECONDS)
    first = Check(message("Excel calcula RG", "Excel calculates RG"), False, advice)
    if any(words in printed.lower() for words in DENIALS):
        return iter([first._replace(remedy=message(*DIALOGS["BlockedMessage"]))])
    return trial_checks("Excel", printed, first, advice)


def _python_checks(interpreter: str) -> Iterator[Check]:
    yield (calculates := interpreter_check(interpreter))
    base = run_python(interpreter, "import sys; print(sys.base_prefix)")
    yield Check(
        message("Python no es de Microsoft Store", "Python is not from the Microsoft Store"),
        "WindowsApps" not in interpreter + base,
        message(
            "Instale Python de python.org, y en él xlcovid",
            "Install Python from python.org, then xlcovid in it",
        ),
    )
    wanted = (
        run_python(interpreter, "import xlwings; print(xlwings.__version__)")
        if calculates.passed
        else version("xlwings")
    )
    reinstall = f"{interpreter} -m pip install --force-reinstall xlwings=={wanted}"
    yield Check(
        message("la DLL de xlwings está junto a ese Python", "the xlwings DLL lies beside that Python"),
        any(any(folder.glob(f"xlwings*-{wanted}.dll")) for folder in Path(interpreter).parents[:2]),
        message(f"Ejecute: {reinstall} (sin --user)", f"Run: {reinstall} (not with --user)"),
    )
    yield Check(
        message(
            f"el complemento de xlwings es la versión {wanted}", f"the xlwings add-in is version {wanted}"
        ),
        f'XLWINGS_VERSION As String = "{wanted}"' in _vba_source(_startup_folder() / "xlwings.xlam"),
        message(*_INSTALL),
    )


def _excel_checks(values: dict[str, str]) -> Iterator[Check]:
    yield Check(
        message("Excel no es de Microsoft Store", "Excel is not from the Microsoft Store"),
        not any(Path(os.environ.get("LOCALAPPDATA", ""), "Packages").glob("Microsoft.Office.Desktop*")),
        message(
            "Instale Office de office.com: el Excel de la Store no puede iniciar Python",
            "Install Office from office.com: the Store's Excel cannot start Python",
        ),
    )
    ours = _vba_source(_startup_folder() / "xlcovid.xlam")
    yield Check(
        message(
            "el complemento de xlcovid tiene todas las funciones", "the xlcovid add-in has every function"
        ),
        all(f"Function {name}(" in ours for name, function in FUNCTIONS.items() if function.listed),
        message(*_INSTALL),
    )
    yield Check(
        message(f"el complemento inicia {sys.executable}", f"the add-in starts {sys.executable}"),
        "".join(vba.literal(vba.server_command(sys.executable)).split()) in "".join(ours.split()),
        message(*_INSTALL),
    )
    if Ledger().details("line", _settings_file()):
        yield Check(
            message("Python puede iniciarse desde SharePoint", "Python can start from SharePoint"),
            values.keys() >= vba.XLWINGS_SETTINGS.keys(),
            message(*_INSTALL),
        )


def checks() -> Iterator[Check]:
    settings = _settings_file()
    values = _values(settings.read_bytes() if settings.exists() else b"")
    interpreter = _interpreter(values)
    named = message(f"{settings} nombra un Python", f"{settings} names a Python")
    yield Check(named, interpreter is not None, message(*_INSTALL))
    if interpreter is None:
        return
    links = [*_python_checks(interpreter), *_excel_checks(values)]
    yield from links
    if all(link.passed for link in links):
        yield from _trial()
