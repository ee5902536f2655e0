"""refresh --data loses nothing, and a failure leaves the original whole."""

import datetime as dt
import itertools
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel
from pytest import approx

from tests.support import derivations
from tests.support.tables import Saved, day, parts, wave, write_days
from xlcovid.workbook.saved.package import Book

NEW = wave(70)


@pytest.fixture(scope="session")
def originals(built, tmp_path_factory):
    data = write_days(tmp_path_factory.mktemp("data") / "a.csv", first=11, x=NEW[10:50])
    return lambda suffix: built(
        f"own.{suffix}",
        "build",
        data,
        "--column",
        "new_cases=x",
        "--population",
        "500000",
        "--reference-day",
        "3",
    )


@pytest.fixture
def book(originals, run):
    """Days 11 to 50, counted from day 13."""
    return Path(shutil.copy(originals("xlsx"), "a.xlsx"))


def rewrite(path, edits):
    content = parts(path)
    with zipfile.ZipFile(path, "w") as archive:
        for name in content.keys() | edits.keys():
            archive.writestr(name, edits.get(name, bytes)(content.get(name, b"")))


def cases(path):
    return [row[2] for row in list(Saved(path).book["DATOS"].values)[1:] if row[5]]


def test_new_days_and_revisions_are_loaded_and_told(book, run):
    revised = [*NEW[10:20], 1, *NEW[21:]]
    messages = run("refresh", book, "--data", write_days("b.csv", first=11, x=revised)).err
    assert "20 days added" in messages
    assert f"{day(21)} cases: {NEW[20]} -> 1" in messages
    saved = Saved(book)
    assert (saved["in_population"], saved["in_reference_day"]) == (500000, 3)
    assert saved["out_iae"] == approx(derivations.iae(revised, 60, 3))
    assert saved.book["PREVISIÓN"]["D15"].value == sum(NEW[-14:])
    assert "día 60" in saved.book["GAUSS"]["A2"].value


def test_refreshing_with_nothing_new_changes_no_byte(book, run):
    path = write_days("b.csv", first=11, x=NEW[10:50])
    assert "0 days added, 0 values revised" in run("refresh", book, "--data", path).err
    before = book.read_bytes()
    assert run("refresh", book, "--data", path).status == run("refresh", book).status == 0
    assert book.read_bytes() == before


def test_a_file_of_recent_days_is_appended(book, run, uncalculated):
    totals = list(itertools.accumulate(NEW[10:]))
    path = write_days("b.csv", first=51, total_cases=totals[40:])
    assert run("refresh", book, "--data", path, "--column", "cases=total_cases").status == 0
    assert cases(book) == NEW[10:]
    assert Saved(book).book["DATOS"]["B43"].value == sum(NEW[38:52])
    assert (
        "would leave a gap"
        in run("refresh", book, "--data", write_days("b.csv", first=80, total_cases=[1, 2])).err
    )


def test_the_templates_simulated_days_give_way_to_real_ones(run):
    shutil.copy(Path(__file__).parents[3] / "workbook_template.xlsm", "a.xlsm")
    assert run("refresh", "a.xlsm", "--data", write_days("b.csv", new_cases=NEW)).status == 0
    saved = Saved("a.xlsm")
    assert (cases("a.xlsm"), saved["in_population"]) == (NEW, None)
    assert "simula" not in (saved.words("RESUMEN") + saved.words("DATOS")).lower()


def test_a_users_own_work_outlasts_libreoffice_and_two_refreshes(originals, plain_office, run, tmp_path):
    path = tmp_path / "mine.xlsm"
    plain_office.open(originals("xlsm"), False)
    plain_office.add_own_work("DATOS")
    plain_office.paste("DATOS!C3:C3", [[7]])
    corrected = [*NEW[:11], 7, *NEW[12:]]
    plain_office.save(path, "Calc MS Excel 2007 VBA XML")
    before = parts(path)
    theirs = [name for name in before if re.search("pivot|media|comments|drawing|vba|styles", name)]
    theirs += [name for name in before if "charts/chart" in name and b"CALC" not in before[name]]
    assert all(
        any(kind in name for name in theirs) for kind in ("pivotTable", "media", "comments", "charts/chart")
    )
    assert any(b"my text box" in before[name] for name in theirs)
    assert "xl/vbaProject.bin" in theirs

    outcome = run("refresh", path, "--data", write_days("b.csv", first=11, x=NEW[10:]))
    assert (outcome.status, "kept its old value" in outcome.err) == (0, False), outcome.err
    after = parts(path)
    # The buttons, which LibreOffice saved in a form that it cannot read, are drawn again.
    assert after.keys() == {name for name in before if "ctrlProps" not in name}
    assert [name for name in theirs if after[name] != before[name] and b"Button" not in before[name]] == []

    assert run("refresh", path, "--data", write_days("b.csv", x=NEW)).status == 0  # ten earlier days
    saved = Saved(path)
    data, mine, fifth = saved.book["DATOS"], saved.book["Mine"], dt.datetime.combine(day(15), dt.time())
    assert (data["F16"].value, data["K16"].value, data["K6"].value) == (fifth, "my remark", None)
    assert ("my comment" in data["C16"].comment.text, data["C16"].fill.fgColor.rgb) == (True, "FFFF0000")
    assert (mine["A1"].value, mine["A2"].value) == (sum(corrected), to_excel(fifth))
    assert (saved["in_reference_day"], saved["out_iae"]) == (13, approx(derivations.iae(NEW, 70, 13)))
    assert saved.book["PREVISIÓN"]["D15"].value == sum(NEW[-14:])
    plain_office.open(path, False)
    assert plain_office.value("Mine!A1") == sum(corrected)


def test_excels_shared_formulas_and_calculation_chain(book, run, request):
    """Excel cannot run here, so these are written as ECMA-376 part 1, 18.3.1.40 and 18.6, describes them."""

    def with_shared_column(xml):
        for row in (2, 3, 4):
            formula = (
                b'<f t="shared" ref="L2:L4" si="0">RSEM(C2/C3,2)</f>'
                if row == 2
                else b'<f t="shared" si="0"/>'
            )
            xml = re.sub(
                rb'(<row r="%d".*?)</row>' % row,
                rb'\1<c r="L%d">%s<v>0</v></c></row>' % (row, formula),
                xml,
                count=1,
            )
        return xml

    chain = (
        b'<Relationship Id="c" '
        b'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain" '
        b'Target="calcChain.xml"/>'
    )
    rewrite(
        book,
        {
            "xl/worksheets/sheet3.xml": with_shared_column,
            "xl/calcChain.xml": lambda _: (
                b'<calcChain xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><c r="L2" '
                b'i="3"/></calcChain>'
            ),
            "xl/_rels/workbook.xml.rels": lambda xml: xml.replace(
                b"</Relationships>", chain + b"</Relationships>"
            ),
        },
    )
    assert run("refresh", book).status == 0
    assert Saved(book).book["DATOS"]["L4"].value == approx(NEW[12] / NEW[13])
    request.getfixturevalue("uncalculated")
    assert run("refresh", book, "--data", write_days("b.csv", x=NEW)).status == 0
    assert openpyxl.load_workbook(book)["DATOS"]["L14"].value == "=RSEM(C14/C15,2)"
    assert not any(b"calcChain" in content or "calcChain" in name for name, content in parts(book).items())


def test_a_column_inserted_among_ours_is_not_taken_for_one(book, plain_office, run, tmp_path):
    plain_office.open(tmp_path / book, False)
    plain_office.insert_column("DATOS", 2)
    plain_office.paste("DATOS!C2:C3", [[7], [8]])
    plain_office.save(tmp_path / "b.xlsx", "Calc MS Excel 2007 XML")
    assert run("refresh", "b.xlsx", "--data", write_days("b.csv", first=11, x=NEW[10:])).status == 0
    saved = Saved("b.xlsx")
    assert (saved.book["DATOS"]["C3"].value, saved["out_iae"]) == (8, approx(derivations.iae(NEW, 70, 13)))


def test_a_newer_format_is_refused(book, run):
    newer = Book.open(book)
    newer["format_version"] = 99.0
    book.write_bytes(newer.to_bytes())
    before = book.read_bytes()
    outcome = run("refresh", book)
    assert (outcome.status, "format_version 99, newer" in outcome.err, book.read_bytes()) == (2, True, before)


@pytest.mark.parametrize("lock", ["~$a.xlsx", ".~lock.a.xlsx#"])
def test_a_workbook_that_is_open_elsewhere_is_left_alone(book, run, uncalculated, lock):
    Path(lock).touch()
    assert "is open in another program" in run("refresh", book).err
    assert run("refresh", book, "-o", "b.xlsx").status == 0


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")
@pytest.mark.parametrize(
    ("sabotage", "status"),
    [
        ("os.fsync = lambda _: os.kill(os.getpid(), 9)", -9),
        ("os.access = lambda *_: not resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))", 2),
    ],
    ids=["killed", "disk full"],
)
def test_an_interrupted_write_leaves_the_original(book, sabotage, status):
    before = book.read_bytes()
    code = f"import os, resource, sys; from xlcovid.cli import main; {sabotage}; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-B", "-c", code, "refresh", book, "--day", "30"], capture_output=True, check=False
    )
    assert (done.returncode, book.read_bytes()) == (status, before)
    if status == 2:
        assert (b"Nothing was changed" in done.stderr, list(Path().iterdir())) == (True, [book])
