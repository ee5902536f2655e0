import datetime as dt
import io
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas
import pytest
from pytest import approx

import xlcovid
from tests.support import derivations
from tests.support.tables import Saved, column, wave, write_days
from xlcovid.errors import UserError


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def typed(**cells):
    book = openpyxl.Workbook()
    for address, value in cells.items():
        book.active[address] = value
    return book


def test_importing_the_package_loads_nothing_else():
    code = "import sys, xlcovid; print(*sys.modules); print(*dir(xlcovid))"
    modules, names = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert {name for name in modules.split() if name.startswith(("xlcovid.", "numpy"))} == {"xlcovid.errors"}
    assert {"save", "build", "refresh", "table"} <= set(names.split())


def test_save_calculates_and_names_the_cells_in_error():
    book = typed(A2=337334, A3=342813, A9=386054, B1="=RG(A2,A3,A9)", B2="=B1*2", B3="=RG(A9,A3,A2)")
    notes = xlcovid.save(book, "a.xlsx")
    sheet = Saved("a.xlsx").book.active
    assert (sheet["B1"].value, sheet["B2"].value) == approx((1.030, 2.060), abs=1e-3)
    assert any("B3" in note for note in notes)
    assert book.active["B1"].value == "=RG(A2,A3,A9)"


@pytest.mark.parametrize(
    ("loaded", "cause"), [({"data_only": True}, "drops its formulas"), ({"read_only": True}, "read-only")]
)
def test_save_refuses_a_workbook_that_was_not_loaded_whole(loaded, cause):
    typed(A1="=1+1").save("a.xlsx")
    before = Path("a.xlsx").read_bytes()
    with pytest.raises(UserError, match=cause):
        xlcovid.save(openpyxl.load_workbook(io.BytesIO(before), **loaded), "a.xlsx")
    assert Path("a.xlsx").read_bytes() == before


@pytest.mark.parametrize("kind", ["daily", "weekly", "latest"])
def test_a_frames_table_equals_the_commands(shared, run, kind):
    path = shared / "data" / "cuba_daily.csv"
    printed = run("table", path, "--kind", kind, "--reference-day", "135").out
    table = xlcovid.table(pandas.read_csv(path), kind, reference_day=135)
    expected = pandas.read_csv(io.StringIO(printed))
    pandas.testing.assert_frame_equal(pandas.DataFrame(table), expected, rtol=1e-14, atol=0)


def test_build_and_refresh_take_a_frame(shared, capsys):
    path = shared / "data" / "cuba_daily.csv"
    frame, cases = pandas.read_csv(path), column(path, "confirmados")
    assert "wrote a.xlsx" in xlcovid.build(frame[:240], "a.xlsx", reference_day=135)
    assert "wrote b.xlsx" in xlcovid.refresh(Path("a.xlsx"), frame[:251], "b.xlsx")
    assert Saved("a.xlsx")["out_iae"] == approx(derivations.iae(cases, 240, 135))
    assert Saved("b.xlsx")["out_iae"] == approx(derivations.iae(cases, 251, 135))
    assert capsys.readouterr() == ("", "")


def test_data_may_be_several_files_and_options_python_values():
    new, deaths = wave(60), wave(60, seed=2)[::-1]
    data = [write_days("a.csv", count=new), Path(write_days("b.csv", new_deaths=deaths))]
    said = []
    options = {"column": {"new_cases": "count"}, "day": dt.date(2020, 4, 20), "indicator": 3, "region": None}
    assert xlcovid.table(data, "latest", say=said.append, **options)["iae"] == [
        approx(derivations.iae(deaths, 50, 1))
    ]
    assert "count" in " ".join(said)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: xlcovid.build("a.csv", "old.xlsx", referenceday=3),
            "no option 'referenceday'.*reference_day",
        ),
        (lambda: xlcovid.build("a.csv", "old.xlsx", day=99), "outside the data"),
        (lambda: xlcovid.build("a.csv", "old.xlsx", day=2.5), "--day: 2.5 is neither"),
        (lambda: xlcovid.build("a.csv", "old.xlsx", lang="fr"), "choose from 'es', 'en'"),
        (lambda: xlcovid.build("a.csv", "old.xlsx", say="yes"), "must be a function"),
        (lambda: xlcovid.build("none.csv", "old.xlsx"), "cannot read"),
        (lambda: xlcovid.build([], "old.xlsx"), "empty"),
        (lambda: xlcovid.build({"date": []}, "old.xlsx"), "nor a pandas or polars DataFrame"),
        (lambda: xlcovid.build(pandas.Series([1]), "old.xlsx"), "nor a pandas or polars DataFrame"),
        (lambda: xlcovid.build(pandas.DataFrame(), "old.xlsx"), "."),
        (lambda: xlcovid.build("a.csv", None), "output: None is not the path"),
        (lambda: xlcovid.build("a.csv", "old.xlsx", population="old.xlsx"), "one of the data files"),
        (lambda: xlcovid.refresh("old.xlsx", each_region=True), "no option 'each_region'"),
        (lambda: xlcovid.refresh("old.xlsx"), "not a workbook"),
        (lambda: xlcovid.table("a.csv", "monthly"), "--kind: 'monthly'"),
        (lambda: xlcovid.table("a.csv", "mensual", lang="es"), "elija entre"),
        (lambda: xlcovid.save("a.csv", "old.xlsx"), "not a str"),
        (lambda: xlcovid.save(typed(A1=1), "old.ods"), "must end in"),
        (lambda: xlcovid.save(typed(A1=dt.datetime.now(dt.UTC)), "old.xlsx"), "timezones"),
    ],
)
def test_a_mistake_raises_our_error_and_changes_nothing(call, cause):
    write_days("a.csv", new_cases=wave(20))
    Path("old.xlsx").write_bytes(b"kept")
    with pytest.raises(UserError, match=cause):
        call()
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "old.xlsx"]
    assert Path("old.xlsx").read_bytes() == b"kept"
