"""LibreOffice Calc: a script in the user's profile bridges to this Python."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

from xlcovid.data.options import Say
from xlcovid.hosts.checks import Check, interpreter_check, is_sample_result
from xlcovid.hosts.ledger import Ledger, settings_folder

_SCRIPT = Path("user", "Scripts", "python", "xlcovid_bridge.py")
_ALLOW_MACROS = (
    "Tools > Options > LibreOffice > Security > Macro Security: choose Medium, or trust the workbook's folder"
)


def profile() -> Path:
    default = settings_folder() / ("libreoffice" if sys.platform == "linux" else "LibreOffice") / "4"
    return Path(os.environ.get("XLCOVID_LIBREOFFICE_PROFILE") or default).absolute()


def program() -> str | None:
    usual = (
        Path(os.environ.get("PROGRAMFILES", ""), "LibreOffice", "program"),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
    )
    return (
        shutil.which("soffice")
        or shutil.which("libreoffice")
        or shutil.which("soffice", path=os.pathsep.join(map(str, usual)))
    )


def present() -> bool:
    return program() is not None or profile().exists()


def _bridge(interpreter: str) -> str:
    source = files("xlcovid.hosts").joinpath("bridge.py").read_text(encoding="utf-8")
    return source.replace('INTERPRETER = ""', f"INTERPRETER = {interpreter!a}", 1)


def install(ledger: Ledger, say: Say) -> None:
    ledger.write(profile() / _SCRIPT, _bridge(sys.executable).encode())
    say(f"LibreOffice: wrote {profile() / _SCRIPT}. Restart it, and allow macros ({_ALLOW_MACROS}).")


def _call_through(soffice: str, script: str) -> str:
    """In a scratch profile, so that it neither needs nor disturbs a LibreOffice that is running."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy, outcome = Path(folder, _SCRIPT), Path(folder, "outcome")
        copy.parent.mkdir(parents=True)
        copy.write_text(script, encoding="utf-8")
        command = [soffice, f"-env:UserInstallation={Path(folder).as_uri()}", "--headless", "--norestore"]
        command.append(f"vnd.sun.star.script:{_SCRIPT.name}$self_test?language=Python&location=user")
        # On Linux LibreOffice takes the first python3 on the path for its own, and a venv breaks it.
        path = os.pathsep.join([os.defpath, os.environ.get("PATH", "")])
        environment = os.environ | {"XLCOVID_SELF_TEST": str(outcome), "PATH": path}
        with subprocess.Popen(
            command,
            env=environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        ) as office:
            try:
                office.wait(60)
            except subprocess.TimeoutExpired:
                if sys.platform != "win32":
                    os.killpg(office.pid, 9)
                office.kill()
        return outcome.read_text(encoding="utf-8") if outcome.exists() else "it ran no Python script"


def checks() -> Iterator[Check]:
    path, soffice = profile() / _SCRIPT, program()
    script = path.read_text(encoding="utf-8") if path.exists() else ""
    named = re.search(r"^INTERPRETER = ('.*?')  #", script, re.MULTILINE)
    interpreter = ast.literal_eval(named[1]) if named else ""
    yield Check(
        "LibreOffice has this version's bridge", script == _bridge(interpreter), "Run xlcovid install"
    )
    if not named:
        return
    yield interpreter_check(interpreter)
    sandboxed = soffice is None or "snap" in Path(soffice).parts or "flatpak" in Path(soffice).parts
    yield Check(
        "LibreOffice is installed outside a sandbox",
        not sandboxed,
        "Install it from libreoffice.org or your distribution: Snap and Flatpak cannot start this Python",
    )
    if soffice and not sandboxed:
        printed = _call_through(soffice, script)
        remedy = (
            f"{printed}. LibreOffice needs its Python scripting (on Debian: "
            "libreoffice-script-provider-python)"
        )
        yield Check("LibreOffice calculates RG through the bridge", is_sample_result(printed), remedy)
    settings = profile() / "user" / "registrymodifications.xcu"
    saved = settings.read_text(encoding="utf-8") if settings.exists() else ""
    allowed = re.search(r'"MacroSecurityLevel"[^>]*><value>[01]<|"SecureURL"[^>]*><value><it>', saved)
    yield Check("LibreOffice may run a workbook's macros", bool(allowed), _ALLOW_MACROS)
