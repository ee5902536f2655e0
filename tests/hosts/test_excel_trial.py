"""doctor's steps in Excel, with xlwings' objects mocked: which are taken, and how each outcome is judged."""

from pathlib import Path
from unittest.mock import MagicMock

import pytest

from xlcovid.hosts import excel, excel_trial
from xlcovid.hosts.checks import Check, template, trial_checks
from xlcovid.workbook.saved.package import Book

RG = 1.029994


def judged(printed):
    return [check.passed for check in trial_checks("Excel", printed, Check("RG", False, ""), "")]


@pytest.mark.parametrize(
    ("call", "typed", "last_row", "verdicts"),
    [
        (RG, RG, [100.0, 43990.0, 0.6, "alta"], [True, True, True]),
        (RG, "#NAME?", [100.0, 43990.0, 0.6, "alta"], [True, False, True]),
        (RG, RG, [229.0, 43990.0, 0.6, "alta"], [True, True, False]),
        (RG, RG, [100.0, 43990.0, "–", ""], [True, True, False]),
        (RG, RG, None, [True, True, False]),
    ],
)
def test_a_copy_of_the_template_is_typed_in_and_its_button_run(
    monkeypatch, capsys, call, typed, last_row, verdicts
):
    started, book, opened = MagicMock(), MagicMock(), {}
    app = started.return_value.__enter__.return_value
    started.return_value.__exit__.return_value = False
    app.macro.return_value.return_value = call
    app.books.open.side_effect = lambda path: (
        opened.update({path: Path(path).exists() and Path(path).read_bytes()}) or book
    )
    cell, table = book.sheets["EJEMPLOS"].range.return_value, MagicMock(value=[last_row])
    cell.options.return_value.value = typed
    book.names = {"in_day": MagicMock(), "out_last20": MagicMock(refers_to_range=table)}
    book.sheets.active = table.sheet
    monkeypatch.setattr(excel_trial.xw, "App", started)
    excel_trial.main(["xlwings.xlam", "xlcovid.xlam"])
    assert judged(capsys.readouterr().out) == verdicts
    *addins, copy = opened
    assert (addins, opened[copy]) == (["xlwings.xlam", "xlcovid.xlam"], template().read_bytes())
    assert not Path(copy).exists()
    assert (cell.formula, book.macro.call_args.args) == ("=RG(A2,A3,A9)", ("Last20Days",))
    assert all(map(Book.open(template()).find, book.names))


@pytest.mark.parametrize(
    ("cause", "remedy"),
    [("Access is denied.", "Use the .xlsx edition"), ("Acceso denegado.", "Defender"), ("no DLL", "no DLL")],
)
def test_the_add_ins_words_for_a_failed_start_reach_doctor(monkeypatch, capsys, cause, remedy):
    started = MagicMock()
    macros = {"xlcovid.xlam!RG": lambda *_: -2146826259, "xlcovid.xlam!LastMessage": lambda: cause}
    started.return_value.__enter__.return_value.macro = macros.get
    monkeypatch.setattr(excel_trial.xw, "App", started)
    excel_trial.main([])
    monkeypatch.setattr(excel, "run_python", lambda *_: capsys.readouterr().out)
    (check,) = excel._trial()
    assert (check.passed, remedy in check.remedy) == (False, True)


def test_a_trial_that_printed_no_result_is_a_failure():
    assert judged("pywintypes.com_error: Invalid class string") == [False]
