"""A load that lowers the past keeps a copy, and one that would remove much of it stops. In every format."""

from pathlib import Path

import pytest

from tests.support.history import Book, every, write_list
from tests.support.loading import CASES
from tests.support.tables import Saved, write_days
from xlcovid.errors import ChoiceNeeded
from xlcovid.workbook import batch
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.saved import package

FORMATS = Path(__file__).parents[2] / "formats"


def lowers_past(held, monkeypatch, cases, **choices):
    results, load = [], batch.load
    monkeypatch.setattr(batch, "load", lambda *arguments: results.append(load(*arguments)))
    held.load(cases, **choices)
    monkeypatch.undo()
    return results[0].lowers_past


def test_a_routine_revision_passes_and_a_larger_one_asks_for_a_copy(held, monkeypatch):
    assert not lowers_past(held, monkeypatch, [round(0.97 * cases) for cases in CASES])
    assert lowers_past(held, monkeypatch, [round(0.87 * cases) for cases in CASES])
    assert "These data remove" in held.said


@pytest.mark.parametrize("lowered", [[cases // 2 for cases in CASES], [0] * 28 + CASES[28:]])
def test_much_of_the_past_is_not_removed_unasked(held, monkeypatch, lowered):
    with pytest.raises(ChoiceNeeded, match=f"from {held.label(1)} to .*add --force") as refusal:
        held.load(lowered)
    assert (held.column("cases"), "--" in refusal.value.question) == (CASES[:40], False)
    assert lowers_past(held, monkeypatch, lowered, **refusal.value.answers[0].options)
    assert held.column("cases") == lowered


def test_the_command_stops_with_the_file_untouched_and_then_keeps_it(run):
    assert run("build", write_days("a.csv", new_cases=CASES), "-o", "a.xlsx").status == 0
    before, halved = Path("a.xlsx").read_bytes(), write_days("b.csv", new_cases=[n // 2 for n in CASES])
    stopped = run("refresh", "a.xlsx", "--data", halved)
    lost = sum(n - n // 2 for n in CASES)
    assert (stopped.status, Path("a.xlsx").read_bytes()) == (2, before)
    assert f"remove {lost} of the {sum(CASES)} cases" in stopped.err
    assert run("refresh", "a.xlsx", "--data", halved, "--force", "-o", "b.xlsx").status == 0
    assert not list(Path().glob("*backup*"))  # the workbook itself is the way back
    assert "kept as a.backup-1.xlsx" in run("refresh", "a.xlsx", "--data", halved, "--force").err
    assert Path("a.backup-1.xlsx").read_bytes() == before
    assert Saved("a.xlsx").book["DATOS"]["C2"].value == CASES[0] // 2


def test_another_disease_is_guarded_too_and_a_town_asks_for_a_copy(tmp_path, monkeypatch):
    book, whole = Book("week", tmp_path), every(range(7, 77), Dengue_A=30, Dengue_B=1, Malaria_A=2)
    book.load_file(write_list(tmp_path / "a.csv", whole))
    with pytest.raises(ChoiceNeeded, match="cases of Malaria"):
        book.load_file(write_list(tmp_path / "a.csv", whole | every(range(7, 70), Malaria_A=0)))
    said = book.load_file(write_list(tmp_path / "a.csv", whole | every(range(7, 70), Dengue_B=0)))
    assert "remove 63 of the 63 cases of B" in said


def test_a_thin_file_is_not_taken_for_late_cases(tmp_path):
    book = Book("week", tmp_path)
    book.load_file(write_list(tmp_path / "a.csv", every(range(7, 140), Dengue_A=20)))
    thin = every(range(7, 140), Dengue_A=6) | every(range(140, 168), Dengue_A=60)
    with pytest.raises(ChoiceNeeded, match="remove 1862 of the 2660"):
        book.load_file(write_list(tmp_path / "a.csv", thin))


def emptied(sample):
    """A workbook as an earlier release made it, without its rows."""
    data = DataSheet(package.Book.open(FORMATS / sample))
    data.clear()
    data.book["source_options"] = data.book["source_region"] = None
    Path("a.xlsx").write_bytes(data.book.to_bytes())
    return data


@pytest.mark.parametrize("sample", ["1.xlsx", "2.xlsx", "2-weekly.xlsx"])
def test_an_older_format_adds_a_late_case_once(run, sample):
    def cases():
        return DataSheet(package.Book.open(Path("a.xlsx"))).read()

    step, options = emptied(sample).period.step, ("--column", "date=fecha", "--column", "new_cases=")
    past = every(range(7, 7 + 140), Dengue_A=2)
    assert run("refresh", "a.xlsx", "--data", write_list("a.csv", past), *options).status == 0
    for last in (160, 160, 174):
        new = every(range(147, last + 1), Dengue_A=2) | every([70], Dengue_A=1)
        outcome = run("refresh", "a.xlsx", "--data", write_list("b.csv", new))
        assert outcome.status == 0, outcome.err
        rows = cases()
        expected = [2.0 * step] * ((last - 6) // step)
        expected[63 // step] += 1
        assert rows.series["cases"].tolist() == expected
    assert Saved("a.xlsx")["format_version"] == int(sample[0])


def test_an_older_format_keeps_a_week_that_a_place_no_longer_reports(run):
    def load(silent):
        rows = (
            f"2024,{week},{town},{cases}"
            for week in range(1, 21)
            for town, cases in (("A", 70), ("B", 30))
            if (week, town) not in silent
        )
        Path("a.csv").write_text("\n".join(["año,semana,municipio,casos", *rows]), encoding="utf-8")
        return run("refresh", "a.xlsx", "--data", "a.csv").err

    emptied("2-weekly.xlsx")
    assert "No report from: A" in load({(20, "A")})
    load({(10, "B"), (20, "A")})
    rows = DataSheet(package.Book.open(Path("a.xlsx"))).read().series
    assert (rows["cases"].tolist(), (rows["incomplete"] == 1).tolist()) == (
        [100] * 19 + [30],
        [False] * 19 + [True],
    )


@pytest.mark.parametrize("period", ["week", "day"])
def test_late_cases_add_to_rows_that_were_pasted_in(tmp_path, period):
    book = Book(period, tmp_path)
    for index in range(140 // book.step):
        book.sheet.write(book.data.cell("cases", index), 2.0 * book.step)
    for name, value in ({"year": 2020.0, "week": 11.0} if period == "week" else {"date": 43898.0}).items():
        book.sheet.write(book.data.cell(name, 0), value)
    new = every(range(147, 161), Dengue_A=1, Dengue_B=1) | every([70], Dengue_A=1)
    for _ in range(2):
        book.load_file(write_list(tmp_path / "b.csv", new))
        expected = [2 * book.step + (at == 63 // book.step) for at in range(154 // book.step)]
        assert book.column("cases") == expected
