"""run.py in a copy of the project whose set-up is done, with a stand-in for the program that opens files.

It runs with -S, since the Python that starts it has none of our libraries.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import derivations
from tests.support.tables import Saved, wave, write_days

pty = pytest.importorskip("pty")
ROOT = Path(__file__).parents[1]


def script(path, line):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{line}\n")
    path.chmod(0o755)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """Its Python only writes down the commands, and fails while there is a file named `broken`."""
    clone = tmp_path / "the clone"
    script(clone / ".venv/bin/python", 'shift 3; echo "$@" >> commands; test ! -e broken')
    for opener in ("open", "xdg-open"):
        script(tmp_path / "bin" / opener, "true")
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, clone)
    shutil.copy(ROOT / "pyproject.toml", clone / ".venv/installed.")
    (clone / "xlcovid").symlink_to(ROOT / "xlcovid")
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)
    Path("commands").touch()
    return clone


def unattended(clone, *args):
    """Standard input stays open and silent, so a question would never end."""
    reading, writing = os.pipe()
    with os.fdopen(reading) as silent, os.fdopen(writing, "w"):
        command = [sys.executable, "-S", clone / "run.py", *args]
        return subprocess.run(command, stdin=silent, capture_output=True, text=True, timeout=120)


def attended(clone, typed, *args):
    master, terminal = pty.openpty()
    os.write(master, typed.encode())
    command = [sys.executable, "-S", clone / "run.py", *args]
    status = subprocess.call(command, stdin=terminal, stdout=terminal, stderr=terminal, timeout=120)
    os.write(terminal, b"\0")
    screen = b""
    while not screen.endswith(b"\0"):
        screen += os.read(master, 4096)
    os.close(terminal)
    os.close(master)
    return status, screen.decode()


def commands():
    return Path("commands").read_text().splitlines()


def test_bare_with_no_terminal_asks_nothing_and_installs_nothing(clone):
    done = unattended(clone)
    assert (done.returncode, commands()) == (0, [])
    assert "run.py install" in done.stderr
    assert f"Opening {clone / 'workbook_template.xlsm'}" in done.stderr


def test_install_is_offered_until_it_is_done(clone, monkeypatch):
    monkeypatch.setenv("LANG", "es_MX.UTF-8")
    assert "¿Conectar" in attended(clone, "n\n")[1]
    assert commands() == []
    assert attended(clone, "\n")[0] == 0
    assert "¿Conectar" not in attended(clone, "")[1]
    assert commands() == ["install"]
    unattended(clone, "uninstall")
    assert "¿Conectar" in attended(clone, "n\n")[1]


def test_a_failure_stays_on_screen_only_after_a_click(clone):
    Path("broken").touch()
    for args in ([], ["a.csv"]):
        status, screen = attended(clone, "\n\n", *args)
        assert (status, "Press Enter" in screen) == (1, True)
        assert unattended(clone, *args).returncode == len(args)
    assert attended(clone, "", "refresh", "a.xlsx") == (1, "\0")


def test_a_template_that_nothing_opens_is_named(clone, tmp_path):
    for opener in ("open", "xdg-open"):
        script(tmp_path / "bin" / opener, "exit 3")
    status, screen = attended(clone, "n\n\n")
    assert (status, "open it with Excel" in screen, "Press Enter" in screen) == (1, True, True)


def test_run_from_inside_a_zip_file_says_to_extract_it(tmp_path):
    shutil.copy(ROOT / "run.py", tmp_path)
    status, screen = attended(tmp_path, "\n")
    assert (status, "extráigalo" in screen, "extract all" in screen) == (1, True, True)


def test_a_dropped_file_gets_a_workbook_beside_it_and_a_second_drop_refreshes(clone, tmp_path):
    script(clone / ".venv/bin/python", f'PYTHONPATH="{ROOT}" "{sys.executable}" "$@"')
    folder = tmp_path / "mis datos"
    folder.mkdir()
    (folder / "casos.xlsx").write_text("the user's own")
    for days in (20, 21):
        done = unattended(clone, write_days(folder / "casos.csv", new_cases=wave(days)))
        assert (done.returncode, "Refreshing" in done.stderr) == (0, days == 21), done.stderr
    assert Saved(folder / "casos_xlcovid.xlsx")["out_iae"] == pytest.approx(derivations.iae(wave(21), 21, 1))
    assert (folder / "casos.xlsx").read_text() == "the user's own"


@pytest.mark.parametrize("platform", ["win32", "win-arm64"])
def test_a_python_with_no_engine_is_told_which_to_install_before_pip_runs(clone, monkeypatch, platform):
    (clone / ".venv/installed.").unlink()
    monkeypatch.setenv("_PYTHON_HOST_PLATFORM", platform)
    done = unattended(clone, "demo")
    assert (done.returncode, "Windows installer (64-bit)" in done.stderr) == (1, True)
    assert "Setting up" not in done.stderr
