"""The manual's examples run as written."""

import argparse
import doctest
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from tests.support.tables import Saved, day, wave, write_days
from xlcovid import functions
from xlcovid.cli.grammar import parser
from xlcovid.errors import NoAnswer
from xlcovid.functions import cells
from xlcovid.functions.declaration import worksheet_function
from xlcovid.hosts import excel, libreoffice
from xlcovid.text import Text, message
from xlcovid.workbook import batch
from xlcovid.workbook.kit import formula_parts, layout, page_parts, styles
from xlcovid.workbook.sheets import examples

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_commands_and_scripts(page, run, tmp_path, monkeypatch):
    """The pages for a newcomer make their own files."""
    for variable in ("HOME", "USERPROFILE", "APPDATA", "XDG_CONFIG_HOME", "XLCOVID_LIBREOFFICE_PROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr(libreoffice, "present", lambda: True)
    monkeypatch.setattr(excel, "present", lambda: False)
    if page.name not in ("README.md", "guia.md", "python.md"):
        monkeypatch.setattr(batch, "calculate", lambda *_: None)  # slow, and nothing here reads a result
        days = list(enumerate(wave(60), 1))
        rows = (f"{day(n)},{place},{new},{new // 50}\n" for place in ("Norte", "Sur") for n, new in days)
        Path("regions.csv").write_text("Fecha,Provincia,Casos nuevos,Fallecidos\n" + "".join(rows))
        shutil.copy("regions.csv", "cases.csv")
        Path("people.csv").write_text("Norte,1200000\nSur,800000\n")
    for line in "".join(blocks(page, "sh")).splitlines():
        words = shlex.split(re.sub(r"^(xlcovid|python run\.py) ", "", line), comments=True)
        if words not in ([], ["test"]):
            outcome = run(*words)
            assert outcome.status == 0, (line, outcome.err)
    if page.name == "python.md":
        exec("\n".join(blocks(page, "python")), {})


def test_the_readmes_script_has_six_lines_and_prints_the_papers_rg(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (script,) = blocks(ROOT / "README.md", "python")
    exec(script, {})
    assert (len(list(filter(None, script.splitlines()))), capsys.readouterr().out) == (6, "1.030\n")


@pytest.mark.parametrize("kind", ["daily", "weekly", "epiweek", "places", "people", "signals"])
def test_the_tables_columns_are_those_documented(run, kind):
    header = run("table", write_days("a.csv", new_cases=wave(30)), "--kind", kind).out.partition("\n")[0]
    assert f"| `{kind}` | `{header}` |" in text(DOCS / "command-line.md")


def test_the_guide_quotes_the_products_own_words():
    source = "".join(text(path) for path in (ROOT / "xlcovid").rglob("*.py"))
    joined = re.sub(r'"\s+f?"', "", source).lower()
    quoted = re.findall(r"«(.*?)»", text(DOCS / "guia.md").lower().replace("\n", " "))
    assert quoted
    assert [words for words in quoted if words not in joined] == []


def test_the_function_reference_is_current_and_its_examples_hold():
    """Rebuild it with: python docs/make_functions.py"""
    page = runpy.run_path(str(DOCS / "make_functions.py"))["page"]
    assert [text(DOCS / "functions.md"), text(DOCS / "funciones.md")] == [page("en"), page("es")]
    outcome = doctest.testfile(str(DOCS / "functions.md"), module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("suffix", ["xlsm", "xlsx"])
def test_adding_a_function_and_a_sheet_as_the_architecture_page_shows(run, monkeypatch, suffix):
    monkeypatch.setitem(functions.FUNCTIONS, "FATALITY", None)  # so that it is removed afterwards
    scope = vars(layout) | {"p": formula_parts, "page_parts": page_parts, "styles": styles, "cells": cells}
    scope |= {
        "worksheet_function": worksheet_function,
        "Text": Text,
        "NoAnswer": NoAnswer,
        "message": message,
    }
    exec("\n".join(blocks(DOCS / "architecture.md", "python")), scope)
    monkeypatch.setattr(examples, "add", scope["add"])
    monkeypatch.setattr(batch, "_empty_workbook", batch._empty_workbook.__wrapped__)  # past the cache
    Path("a.csv").write_text("date,new_cases,new_deaths\n2020-03-01,30,1\n2020-03-02,50,3\n")
    assert run("build", "a.csv", "-o", f"a.{suffix}").status == 0
    assert Saved(f"a.{suffix}").book["LETALIDAD"]["B4"].value == 0.05


def test_every_option_is_documented_and_no_other():
    commands = next(each for each in parser()._actions if isinstance(each, argparse._SubParsersAction))
    actions = [action for each in commands.choices.values() for action in each._actions]
    options = {flag for action in actions for flag in action.option_strings if flag.startswith("--")}

    def named(*pages):
        return set(re.findall(r"(?<![\w-])--[a-z][a-z0-9-]+", "".join(map(text, pages))))

    assert named(DOCS / "command-line.md") | {"--output"} == options
    assert named(ROOT / "README.md", DOCS / "guia.md", DOCS / "input.md", DOCS / "weekly.md") <= options


@pytest.mark.parametrize("demo", [("demo.xlsx", "demo"), ("weekly.xlsx", "demo", "--period", "week")])
def test_every_defined_name_is_documented(built, demo):
    manual = text(DOCS / "workbook.md") + text(DOCS / "weekly.md")
    names = {
        name for name in Saved(built(*demo)).book.defined_names if not re.match("source_|per_|calc_", name)
    }
    assert sorted(names - set(functions.FUNCTIONS) - set(re.findall(r"`(\w+)`", manual))) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(linked), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
