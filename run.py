"""Runs xlcovid from a fresh clone: `python run.py demo`, `python run.py test`, or any other command.

The first run makes a virtual environment in .venv and installs the project there.
"""

import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
NEEDED = (3, 11)


def set_up(target: str) -> None:
    wanted, stamp = (ROOT / "pyproject.toml").read_bytes(), ENVIRONMENT / f"installed{target}"
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print("Setting up .venv; this takes a minute the first time.", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=sys.platform != "win32")
    if subprocess.call(
        [PYTHON, "-m", "pip", "install", "--quiet", "--editable", target], cwd=ROOT, stdout=sys.stderr
    ):
        sys.exit("The set-up failed: see pip's message above.")
    stamp.write_bytes(wanted)


def main(args: list[str]) -> int:
    if sys.version_info < NEEDED:
        sys.exit("xlcovid needs Python 3.11 or later.")
    if args[:1] == ["test"]:
        set_up(".[dev]")
        return subprocess.call(
            [PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "loadfile", *args[1:]],
            cwd=ROOT,
        )
    set_up(".")
    return subprocess.call([PYTHON, "-m", "xlcovid", *args])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
