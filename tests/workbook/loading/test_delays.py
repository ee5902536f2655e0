import datetime as dt
import io
from dataclasses import replace

import numpy as np
import pytest
import xlsxwriter

from tests.support.tables import START, Saved, day
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.methods import direction
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.loading import contents, delays
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.sheets import delays as sheet


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """Cases that double in 14 days. A quarter is reported after each of 0, 1, 2 and 3 days."""
    rows = [
        (n, n + late, round(5 * 2 ** (n / 14))) for n in range(1, 101) for late in range(4) if n + late <= 100
    ]
    lines = [f"{day(onset)},{day(report)},{cases}" for onset, report, cases in [*rows, (50, 40, 3)]]
    path = tmp_path_factory.mktemp("delays") / "dengue.csv"
    path.write_text("\n".join(["onset_date,report_date,cases", *lines]))
    return path


@pytest.fixture(scope="module")
def dataset(source):
    return read_dataset([source], ReadOptions(), lambda _: None)


def empty_book(period):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as workbook:
        layout = Layout(workbook, "en", False)
        layout.calc.values(book_language="en", loaded_tag="", thousands_mark=",")
        layout.publish("book_language", layout.symbols["book_language"])
        layout.calc.columns(1, nothing=None)
        sheet.add_results(layout.calc)
        sheet.add(layout, layout.calc, period)
        layout.finish()
    return Book(packed.getvalue(), "delays")


def rows(book):
    return np.array(book.values(book.area("out_nowcast")), float).reshape(-1, 5)


def test_a_built_workbook_has_the_sheet_as_of_its_analysis_day(source, built):
    saved = Saved(built("delays.xlsx", "build", source, "--day", 98))
    date, reported, low, estimate, high = saved.rows("out_nowcast")[-2]
    each = round(5 * 2 ** (97 / 14))
    assert (date.date(), reported, estimate) == (day(97), 2 * each, pytest.approx(4 * each))
    assert reported <= low < estimate < high
    assert "en ascenso" in saved.book["RETRASOS"]["A4"].value
    assert saved.book["RETRASOS"]["A5"].value.endswith("antes de su inicio: 3.")


def test_an_unfinished_week_is_left_out(dataset):
    delays.write(book := empty_book("week"), dataset, START, None)
    assert contents.date(book, book["source_nowcast_date"]) == day(98)
    assert [contents.date(book, serial) for serial in rows(book)[-2:, 0]] == [day(85), day(92)]
    assert rows(book)[-1, 3] == pytest.approx(sum(20 * 2 ** (n / 14) for n in range(92, 99)), rel=0.01)
    assert book["source_nowcast_code"] == direction.RISING


@pytest.mark.parametrize(
    ("change", "first_day", "why"),
    [
        (lambda data: replace(data, reports=None), START, "no cases with both"),
        (lambda data: replace(data, reports=replace(data.reports, period=7)), START, "now weeks"),
        (lambda data: data.until(20), START - dt.timedelta(90), "only the recent reports"),
    ],
)
def test_data_that_allow_no_estimate_clear_the_old_one(dataset, change, first_day, why):
    delays.write(book := empty_book("day"), dataset, START, None)
    assert book["source_nowcast_sentence"]
    delays.write(book, change(dataset), first_day, None)
    assert why in book["source_nowcast_delays"]
    assert np.isnan(rows(book)).all()
    assert [book[f"source_nowcast_{name}"] for name in ("date", "code", "sentence")] == [None] * 3


def test_dates_that_stand_for_weeks_keep_their_weeks(tmp_path):
    pairs = [
        (7 * week + 1, 7 * (week + late) + 1) for week in range(30) for late in (0, 1) if week + late < 30
    ]
    lines = [f"{day(onset)},{day(report)},40" for onset, report in pairs]
    (path := tmp_path / "weeks.csv").write_text("\n".join(["onset_week,report_week,new_cases", *lines]))
    weeks = read_dataset([path], ReadOptions(), lambda _: None)
    delays.write(book := empty_book(delays.period(weeks, "day")), weeks, START, None)
    date, reported, _, estimate, _ = rows(book)[-1]
    assert (contents.date(book, date), reported, estimate) == (day(204), 40, pytest.approx(80))
