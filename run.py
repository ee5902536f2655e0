"""Runs xlcovid from a fresh clone. The first run makes a virtual environment in .venv.

Double-clicked, or run bare, it offers to connect the spreadsheet program and opens the template.
With data dropped on it, and any population file or map, it writes the workbook beside them.
Otherwise it takes `test`, or any command of xlcovid: `python run.py demo`.
"""

from __future__ import annotations  # an old Python must get as far as saying that it is too old

import compileall
import contextlib
import itertools
import subprocess
import sys
import sysconfig
import traceback
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
CONNECTED = ENVIRONMENT / "connected"
NEEDED = (3, 11)
COMMANDS = ("demo", "build", "refresh", "table", "inspect", "install", "uninstall", "doctor", "test")
UNFIT = ("win32", "win-arm32", "win-arm64")  # Pythons for which the formula engine has no wheel


class Failure(Exception):
    pass


def words(es: str, en: str) -> str:
    if sys.version_info < NEEDED or not (ROOT / "xlcovid").is_dir():
        return f"{es}\n{en}"
    from xlcovid.api.language import speaking
    from xlcovid.text import message

    with speaking(next((b for a, b in itertools.pairwise(sys.argv) if a == "--lang"), None)):
        return message(es, en)


def say(es: str, en: str) -> None:
    print(words(es, en), file=sys.stderr)


def ask(es: str, en: str) -> str | None:
    """None where nobody can answer."""
    on_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    with contextlib.suppress(EOFError):  # Windows calls NUL a terminal
        return input(words(es, en)).strip().lower() if on_terminal else None
    return None


def set_up(target: str) -> None:
    if sys.version_info < NEEDED:
        raise Failure("xlcovid necesita Python 3.11 o posterior.", "xlcovid needs Python 3.11 or later.")
    if not (ROOT / "pyproject.toml").exists():
        raise Failure(
            "run.py debe estar en la carpeta de xlcovid. Si es un ZIP, extráigalo entero primero.",
            "run.py must be in xlcovid's folder. If that is a ZIP file, extract all of it first.",
        )
    wanted, stamp = (ROOT / "pyproject.toml").read_bytes(), ENVIRONMENT / f"installed{target}"
    place = ENVIRONMENT / "place"  # the environment points at this folder, and does not survive a move
    moved = place.exists() and place.read_bytes() != bytes(ROOT)
    if stamp.exists() and stamp.read_bytes() == wanted and PYTHON.exists() and not moved:
        return
    if sysconfig.get_platform() in UNFIT:
        raise Failure(
            "Este Python es de 32 bits o para ARM, y xlcovid necesita el de 64 bits (x64), que sirve también "
            "en un PC con ARM y con Excel de 32 bits. Instale «Windows installer (64-bit)» de "
            "https://www.python.org/downloads/windows/ y abra run.py con él, o desinstale este.",
            "This Python is 32-bit or for ARM, and xlcovid needs the 64-bit (x64) one, which also works on "
            "an ARM PC and with 32-bit Excel. Install 'Windows installer (64-bit)' from "
            "https://www.python.org/downloads/windows/ and open run.py with it, or uninstall this one.",
        )
    say(
        "Preparando .venv; la primera vez tarda un minuto y necesita internet.",
        "Setting up .venv; the first time, this takes a minute and needs the internet.",
    )
    try:
        venv.create(ENVIRONMENT, clear=moved, with_pip=True, symlinks=sys.platform != "win32")
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.check_call([*pip, "--editable", target], cwd=ROOT, stdout=sys.stderr)
        compileall.compile_dir(ROOT / "xlcovid", quiet=2)  # pip does not, for an editable install
    except (OSError, SystemExit, subprocess.CalledProcessError) as error:
        cause = f" {error}" if isinstance(error, OSError) else ""
        raise Failure(
            f"La preparación falló: vea el mensaje anterior.{cause}",
            f"The set-up failed: see the message above.{cause}",
        ) from None
    CONNECTED.unlink(missing_ok=True)
    place.write_bytes(bytes(ROOT))
    stamp.write_bytes(wanted)


def in_environment(module: str, *args: str) -> int:
    # -P: the current folder may be one of downloads, and nothing in it is to be imported.
    return subprocess.call([PYTHON, "-P", "-m", module, *args])


def xlcovid(*args: str) -> int:
    status = in_environment("xlcovid", *args)
    if status == 0 and not {"-h", "--help"} & set(args):
        if args[0] == "install":
            CONNECTED.touch()
        elif args[0] == "uninstall":
            CONNECTED.unlink(missing_ok=True)
    return status


def welcome() -> int:
    from xlcovid.api.language import speaking
    from xlcovid.cli.desktop import show

    status = 0
    if not CONNECTED.exists():
        answer = ask(
            "¿Conectar Excel o LibreOffice con xlcovid? Ciérrelos antes de responder. [S/n] ",
            "Connect Excel or LibreOffice to xlcovid? Close them before you answer. [Y/n] ",
        )
        if answer in ("", "s", "si", "sí", "y", "yes"):
            status = xlcovid("install")
        else:
            say(
                "Las funciones y los botones necesitan esa conexión: python run.py install",
                "The functions and the buttons need a connection to Python: python run.py install",
            )
    with speaking(None):
        return show(ROOT / "workbook_template.xlsm", lambda line: print(line, file=sys.stderr)) or status


def is_dropped(first: str) -> bool:
    return (
        first not in COMMANDS
        and not first.startswith("-")
        and (bool({".", "*"} & set(first)) or Path(first).exists())
    )


def run(args: list[str]) -> int:
    if args[:1] == ["test"]:
        set_up(".[dev]")
        return subprocess.call(
            [PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "loadfile", *args[1:]],
            cwd=ROOT,
        )
    set_up(".")
    if not args:
        return welcome()
    return in_environment("xlcovid.cli.drop", *args) if is_dropped(args[0]) else xlcovid(*args)


def main(args: list[str]) -> int:
    try:
        status = run(args)
    except Failure as failure:
        say(*failure.args)
        status = 1
    except Exception:  # shown here, for the window would close on it
        traceback.print_exc()
        status = 1
    # A window that a click opened closes with us. On Windows it also stays to show how a file was read.
    if (not args or is_dropped(args[0])) and (status or (args and sys.platform == "win32")):
        ask("Pulse Intro para cerrar. ", "Press Enter to close. ")
    return status


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
