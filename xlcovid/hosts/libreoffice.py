"""LibreOffice Calc: a script in the user's profile bridges to this Python, for any workbook."""

import ast
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

from xlcovid import soffice
from xlcovid.data.options import Say
from xlcovid.errors import UserError
from xlcovid.files import settings_folder
from xlcovid.hosts import standard_library
from xlcovid.hosts.checks import TRIAL_DAY, Check, interpreter_check, template, trial_checks
from xlcovid.hosts.ledger import Ledger
from xlcovid.text import Lang, Text, message

_SCRIPT = Path("user", "Scripts", "python", "xlcovid_bridge.py")
_ALLOW_MACROS = Text(
    "Herramientas > Opciones > LibreOffice > Seguridad > Seguridad de macros: elija Media, o confíe en la "
    "carpeta del libro",
    "Tools > Options > LibreOffice > Security > Macro Security: choose Medium, or trust the workbook's "
    "folder",
)
_INSTALL = Text("Ejecute xlcovid install", "Run xlcovid install")


def profile() -> Path:
    default = settings_folder() / ("libreoffice" if sys.platform == "linux" else "LibreOffice") / "4"
    return Path(os.environ.get("XLCOVID_LIBREOFFICE_PROFILE") or default).absolute()


def present() -> bool:
    return soffice.program() is not None or profile().exists()


def _bridge(interpreter: str) -> str:
    source = files("xlcovid.hosts").joinpath("bridge.py").read_text(encoding="utf-8")
    return source.replace('INTERPRETER = ""', f"INTERPRETER = {interpreter!a}", 1)


def _settings() -> str:
    path = profile() / soffice.SETTINGS
    return path.read_text(encoding="utf-8") if path.exists() else ""


def _is_open() -> bool:
    return (profile() / ".lock").exists()


def refuse_if_open(ledger: Ledger) -> None:
    """An open LibreOffice would write our menu back as it closes, with nothing behind it."""
    if _is_open() and ledger.details("element", profile() / soffice.SETTINGS):
        raise UserError(
            message(
                f"cierre LibreOffice y repita la orden. Si ya está cerrado, borre {profile() / '.lock'}",
                f"close LibreOffice and repeat the command. If it is closed, delete {profile() / '.lock'}",
            )
        )


def install(ledger: Ledger, lang: Lang, say: Say) -> None:
    if (program := soffice.program()) and "ooSetupInstCompleted" not in _settings():
        # Its first start fills the profile, and would write over our part of it.
        soffice.run(program, profile(), ["--terminate_after_init"], 120)
    ledger.write(profile() / _SCRIPT, _bridge(sys.executable).encode())
    standard_library.install(ledger, profile(), lang)
    say(
        message(
            f"LibreOffice: las funciones y el menú xlcovid están en {profile()}. Para los botones de un "
            f"libro, permita las macros ({_ALLOW_MACROS.es}).",
            f"LibreOffice: the functions and the xlcovid menu are in {profile()}. For a workbook's buttons, "
            f"allow macros ({_ALLOW_MACROS.en}).",
        )
    )
    if _is_open():
        say(
            message(
                "LibreOffice parece estar abierto, y al cerrarse borrará el menú: ciérrelo y ejecute de "
                "nuevo xlcovid install.",
                "LibreOffice seems to be open, and will erase the menu as it closes: close it, and run "
                "xlcovid install again.",
            )
        )


def _trial(program: str, script: str) -> str:
    """In a scratch profile, so that it neither needs nor disturbs a LibreOffice that is running."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy, outcome = Path(folder, _SCRIPT), Path(folder, "outcome")
        soffice.run(program, Path(folder), ["--terminate_after_init"], 120)
        standard_library.copy(profile(), Path(folder))
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(script, encoding="utf-8")
        trial = json.dumps([str(outcome), Path(shutil.copy(template(), folder)).as_uri(), TRIAL_DAY])
        macro = f"vnd.sun.star.script:{_SCRIPT.name}$self_test?language=Python&location=user"
        soffice.run(program, Path(folder), [macro], 120, {"XLCOVID_SELF_TEST": trial})
        silent = message("no ejecutó ningún script de Python", "it ran no Python script")
        return outcome.read_text(encoding="utf-8") if outcome.exists() else silent


def checks() -> Iterator[Check]:
    path, program = profile() / _SCRIPT, soffice.program()
    script = path.read_text(encoding="utf-8") if path.exists() else ""
    named = re.search(r"^INTERPRETER = ('.*?')  #", script, re.MULTILINE)
    interpreter = ast.literal_eval(named[1]) if named else ""
    current = script == _bridge(interpreter)
    yield Check(
        message("LibreOffice tiene el puente de esta versión", "LibreOffice has this version's bridge"),
        current,
        message(*_INSTALL),
    )
    if not named:
        return
    current &= (in_any_workbook := standard_library.is_current(profile()))
    yield Check(
        message(
            "LibreOffice tiene las funciones para cualquier libro, y el menú",
            "LibreOffice has the functions for any workbook, and the menu",
        ),
        in_any_workbook,
        message("Cierre LibreOffice y ejecute xlcovid install", "Close LibreOffice and run xlcovid install"),
    )
    yield interpreter_check(interpreter)
    sandboxed = program is None or "snap" in Path(program).parts or "flatpak" in Path(program).parts
    yield Check(
        message("LibreOffice no está instalado en aislamiento", "LibreOffice is installed outside a sandbox"),
        not sandboxed,
        message(
            "Instálelo de libreoffice.org o de su distribución: Snap y Flatpak no pueden iniciar este Python",
            "Install it from libreoffice.org or your distribution: Snap and Flatpak cannot start this Python",
        ),
    )
    if current and program and not sandboxed:
        first = Check(
            message(
                "LibreOffice calcula RG en un libro nuevo", "LibreOffice calculates RG in a new workbook"
            ),
            False,
            message(
                "LibreOffice necesita sus scripts de Python (en Debian: libreoffice-script-provider-python)",
                "LibreOffice needs its Python scripting (on Debian: libreoffice-script-provider-python)",
            ),
        )
        advice = message(
            "Reinstale xlcovid, o actualice LibreOffice", "Reinstall xlcovid, or update LibreOffice"
        )
        yield from trial_checks("LibreOffice", _trial(program, script), first, advice)
    allowed = re.search(r'"MacroSecurityLevel"[^>]*><value>[01]<|"SecureURL"[^>]*><value><it>', _settings())
    link = message(
        "LibreOffice puede ejecutar las macros de un libro", "LibreOffice may run a workbook's macros"
    )
    yield Check(link, bool(allowed), message(*_ALLOW_MACROS))
