import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from tests.support.tables import day
from xlcovid.analysis.days import Analysis
from xlcovid.choices import Choices
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.loading import contents, listings
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.sheets import lists
from xlcovid.workbook.sheets.constants import REGIONS_TITLE

RISE = np.geomspace(20, 900, 60).round()
SERIES = {
    "Stopped": RISE[:30],
    "Empty": np.r_[np.full(20, 5), np.zeros(40)],
    "Tiny": np.ones(60),
    "Falling": np.geomspace(9000, 50, 60).round(),
    "Corrected": np.r_[RISE[:55], -40, RISE[56:]],
    "Rising": RISE * 2,
}


def read(path):
    return read_dataset([path], ReadOptions(), lambda _: None)


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    lines = [
        f"{name},{day(n)},{count:.0f}"
        for name, days in SERIES.items()
        for n, count in enumerate(days.cumsum(), 1)
    ]
    path = tmp_path_factory.mktemp("regions") / "a.csv"
    path.write_text("\n".join(["region,date,cumulative_cases", *lines]))
    return read(path)


@pytest.fixture
def book():
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as workbook:
        layout = Layout(workbook, "en", False)
        layout.calc.values(book_language="en")
        layout.publish("book_language", layout.symbols["book_language"])
        lists.add_regions(layout, layout.calc)
        layout.finish()
    return Book(packed.getvalue(), "regions")


def ranked(book, dataset, **choices):
    listings.write_regions(book, Analysis.of(dataset, Choices(**choices)), None)
    area = book.area("out_regions")
    cells = book.values(area._replace(bottom=area.top + len(dataset.regions) - 1))
    return {row[1]: row for row in np.array(cells, object).reshape(-1, area.shape[1]).tolist()}


def test_the_order_of_attention_and_the_doubts(book, dataset):
    rows = ranked(book, dataset)
    assert list(rows) == ["Rising", "Corrected", "Tiny", "Falling", "Empty", "Stopped"]
    assert (rows["Corrected"][3], rows["Corrected"][11]) == (None, "Rising")
    assert rows["Tiny"][10].startswith("Few cases")
    last, before = 2 * RISE[-7:].sum(), 2 * RISE[-14:-7].sum()
    assert rows["Rising"][12:] == pytest.approx([last, last / before - 1, last + before])
    assert book["source_regions_doubts"] == (
        "Among the regions: the series stops early in Stopped; there are negative days in Corrected; there "
        "is no IAE in Corrected."
    )


def test_incomplete_days_are_left_out(book, dataset):
    rows = ranked(book, dataset, incomplete_days=7)
    assert contents.date(book, rows["Falling"][2]) == day(53)
    assert "the last complete day" in book["source_regions_stamp"]
    assert len(ranked(book, dataset, incomplete_days=99)) == len(SERIES)


def test_the_populations_columns_show_only_when_there_is_one(book, dataset):
    def hidden():
        columns = openpyxl.load_workbook(io.BytesIO(book.to_bytes()))["REGIONS"].column_dimensions
        return [letter for letter, column in columns.items() if column.hidden]

    ranked(book, dataset)
    assert hidden() == ["F", "J"]
    rows = ranked(book, replace(dataset, population=np.full(len(SERIES), 1e5)))
    assert (hidden(), rows["Tiny"][5]) == ([], 14)


def test_a_format_1_workbook_gets_its_own_columns(book, dataset):
    book.parts[book.main] = book.parts[book.main].replace(b":$O$", b":$K$")
    book = Book(book.to_bytes(), "format 1")
    book.sheets["REGIONS"].write((1, 1), "Regions, from the highest alarm down")
    assert [len(row) for row in ranked(book, dataset).values()] == [11] * len(SERIES)
    sheet = book.sheets[book.area("out_regions").sheet]
    assert sheet.value((1, 1)) in REGIONS_TITLE
    assert sheet.value((5, 12)) is None


def test_catalonia_is_not_last_for_one_negative_day(book, shared):
    assert "Cataluña" in list(ranked(book, read(shared / "data" / "spain_regions_long.csv")))[:3]


def of_new_cases(folder, series):
    lines = [f"{name},{day(n)},{count}" for name, days in series.items() for n, count in enumerate(days, 1)]
    (path := folder / "new.csv").write_text("\n".join(["region,date,new_cases", *lines]))
    return read(path)


def test_a_rise_in_the_incomplete_days_counts_in_a_regions_figures(book, tmp_path):
    series = {"Level": [30] * 47, "Surging": [20] * 40 + [80] * 7}
    rows = ranked(book, of_new_cases(tmp_path, series), incomplete_days=7)
    assert list(rows) == ["Surging", "Level"]
    assert rows["Surging"][10:] == ["⚠ Rising in the incomplete days: they count", "Rising", 560, 3, 700]


def test_long_doubts_name_one_region_each(book, tmp_path):
    series = {f"{'Province of the Upper Valley ' * 2}{letter}": [30] * 30 + [-5, 30] for letter in "ABCD"}
    ranked(book, of_new_cases(tmp_path, series))
    assert book["source_regions_doubts"].count("Valley A and 3 more") == 2
