"""LibreOffice Calc: a script in the user's profile bridges to this Python."""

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
from xlcovid.hosts.checks import TRIAL_DAY, Check, interpreter_check, template, trial_checks
from xlcovid.hosts.ledger import Ledger, settings_folder
from xlcovid.text import Text, message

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


def install(ledger: Ledger, say: Say) -> None:
    ledger.write(path := profile() / _SCRIPT, _bridge(sys.executable).encode())
    say(
        message(
            f"LibreOffice: se escribió {path}. Reinícielo y permita las macros ({_ALLOW_MACROS.es}).",
            f"LibreOffice: wrote {path}. Restart it, and allow macros ({_ALLOW_MACROS.en}).",
        )
    )


def _trial(program: str, script: str) -> str:
    """In a scratch profile, so that it neither needs nor disturbs a LibreOffice that is running."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy, outcome = Path(folder, _SCRIPT), Path(folder, "outcome")
        copy.parent.mkdir(parents=True)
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
            message("LibreOffice calcula RG por el puente", "LibreOffice calculates RG through the bridge"),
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
    settings = profile() / soffice.SETTINGS
    saved = settings.read_text(encoding="utf-8") if settings.exists() else ""
    allowed = re.search(r'"MacroSecurityLevel"[^>]*><value>[01]<|"SecureURL"[^>]*><value><it>', saved)
    link = message(
        "LibreOffice puede ejecutar las macros de un libro", "LibreOffice may run a workbook's macros"
    )
    yield Check(link, bool(allowed), message(*_ALLOW_MACROS))
