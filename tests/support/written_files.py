"""One of each kind of file that xlcovid writes, with every sheet that it may have."""

import contextlib
import csv
import datetime as dt
import io
import re
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
import openpyxl
import xlsxwriter
from pyopenvba import ExcelFile

import xlcovid
from tests.support import constructs, foreign
from xlcovid import cli
from xlcovid.hosts import excel
from xlcovid.maps.canvas import Canvas
from xlcovid.maps.example import invented
from xlcovid.workbook import batch, printing
from xlcovid.workbook.kit import added_sheets
from xlcovid.workbook.kit.sheet_writer import BookWriter
from xlcovid.workbook.saved import calculation_state, column_hiding, filters, growth, long_lists, pictures
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.sheets.weekly import map as map_sheet

ROOT = Path(__file__).parents[2]
PLACES = ("Norte", "Centro", "Sur")
_OURS_IN_XLSXWRITER = ("cell ", "formula ", "function ", "attribute f@", "element c/")


class Written(NamedTuple):
    path: Path
    given: set[str]  # the constructs of the file that we began with, or of what XlsxWriter wrote for us
    is_whole: bool = True  # false where it keeps the faults of the program that saved it

    def by_hand(self):
        return constructs.of_file(self.path.read_bytes()) - self.given


def _table(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header.split(), *rows])
    return path


def _late_reports(path, first, last):
    """With regions and two dates, so that the workbook has REGIONES and RETRASOS."""
    dates = [dt.date(2024, 3, 1) + dt.timedelta(day) for day in range(last)]
    rows = (
        (place, dates[day], dates[day + delay], 5 + day * 7 % 11)
        for place in PLACES
        for day in range(first, last)
        for delay in range(min(4, last - day))
    )
    return _table(path, "region onset_date report_date cases", rows)


def _line_list(path, last):
    """With all that the weekly bulletin can show."""
    random, first = np.random.default_rng(0), dt.date(2017, 1, 1)
    rows = (
        (
            *(first + dt.timedelta(day), first + dt.timedelta(day + int(random.integers(9)))),
            *(
                random.choice(each)
                for each in (["Dengue", "Dengue", "Malaria"], PLACES, range(90), ["F", "M"])
            ),
            *(random.choice(["yes", "no"], p=[share, 1 - share]) for share in (0.2, 0.02)),
        )
        for day in range((last - first).days)
        for _ in range(random.poisson(3))
    )
    return _table(path, "onset_date report_date disease municipality age sex hospitalised died", rows)


def _run(*words):
    with contextlib.redirect_stderr(io.StringIO()) as said:
        assert cli.main(list(map(str, words))) == 0, said.getvalue()


@contextlib.contextmanager
def _xlsxwriters_own():
    """Collects what XlsxWriter writes by its public calls, which is all but our formulas and their cells."""
    found, finished = set(), BookWriter.finished

    def noting(writer):
        book = finished(writer)
        found.update(
            each for each in constructs.of_parts(book.parts) if not each.startswith(_OURS_IN_XLSXWRITER)
        )
        return book

    batch._empty_workbook.cache_clear()
    with mock.patch.object(BookWriter, "finished", noting):
        yield found


def _built(path, *words):
    with _xlsxwriters_own() as own:
        _run(*words, "-o", path)
    return Written(path, own)


def _refreshed(book, path, *words, given=None):
    with _xlsxwriters_own() as own:
        _run("refresh", book, *words, "-o", path)
    return Written(path, own | (constructs.of_file(book.read_bytes()) if given is None else given))


def _released(folder, days, cases, outlines):
    """What an old workbook keeps of its own is held to the list too, if it is a cell or a formula."""
    for old in sorted((ROOT / "tests" / "workbook" / "formats").glob("[12]*")):
        words = (
            ["--data", cases, "--event", "Dengue", "--map", outlines]
            if "weekly" in old.name
            else ["--data", days]
        )
        held = constructs.of_file(old.read_bytes())
        given = {each for each in held if not each.startswith((*_OURS_IN_XLSXWRITER, "zip", "XML"))}
        yield _refreshed(old, folder / f"format_{old.name}", *words, given=given)


def _edited(folder, daily, more_days):
    """After a user's work: a table and a filled column that must grow, and a formula that stays stale."""
    workbook = openpyxl.load_workbook(daily)
    data = workbook[Book.open(daily).area("data_cases").sheet]
    data["T1"], data["T2"] = "mine", "=[1]Other!A1"
    for row in range(2, 62):
        data[f"U{row}"] = f"=A{row}+1"
    workbook.save(edited := folder / "by_openpyxl.xlsx")
    yield _refreshed(edited, folder / "edited.xlsx", "--data", more_days)._replace(is_whole=False)
    xlcovid.save(workbook, saved := folder / "saved.xlsx", say=lambda _: None)
    yield Written(saved, constructs.of_file(edited.read_bytes()), is_whole=False)


def _without_buttons(path, copy):
    """As LibreOffice 7.4 leaves it."""
    book = Book.open(path)
    for sheet in book.sheets.values():
        for identifier, part in list(book.related(sheet.part, "vmlDrawing")):
            book.remove(sheet.part, identifier, part)
            book.replace(sheet, re.sub(rb"<legacyDrawing [^>]*>", b"", book.content(sheet.part)))
    copy.write_bytes(book.to_bytes())
    return copy


def _bare(folder):
    """Each editor's work on a workbook with next to nothing in it, so that none is taken for XlsxWriter's."""
    path = foreign.write({"A1": 1}, folder / "bare.xlsx")
    book, given = Book.open(path), constructs.of_file(path.read_bytes())
    sheet, area = book.sheets["Hoja"], Area("Hoja", 1, 1, 3, 2)
    sheet.write_block(area, [[" a ", True], [1.5, "b"]])
    sheet.set_height(2, 30)
    filters.reset(book, area)
    book.set_print_area(area)
    long_lists.write_columns(book, book.sheets["Otra"], 1, [(np.arange(2), ["a", " b"]), np.ones(2)])
    book.show("Otra", False)
    sheet.set_formula((4, 1), "A2")
    sheet.save_result((4, 1), " a ")
    with _xlsxwriters_own() as own:
        added_sheets.add(book, "es", lambda layout: map_sheet.add(layout, book.find))
    column_hiding.set_hidden(book.sheets["MAPA"], 2, True)
    pictures.put(book, area, "picture", pictures.Image(Canvas(9, 9).png(), 9, 9, "A"))
    calculation_state.write(book, calculation_state.CalculationState(True, ["0!A4"]))
    path.write_bytes(book.to_bytes())
    ours = re.compile("sheetData|row|sst|si|definedName|/sheet|Relationship|Override|col@")
    return Written(path, given | {each for each in own if not ours.search(each)})


def _pivoted(path):
    """A user's pivot table, whose source grows."""
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet("Hoja")
        sheet.write_column("A1", ["cases", 1, 2])
        sheet.add_pivot_table("D1", {"source": "Hoja!$A$1:$A$3", "rows": ["cases"]})
    book = Book.open(path)
    book.parts = {name: part.replace(b' refreshOnLoad="1"', b"") for name, part in book.parts.items()}
    given = constructs.of_file(book.to_bytes())
    growth.stretch_ranges(book, book.sheets["Hoja"], 3, 9)
    path.write_bytes(book.to_bytes())
    return Written(path, given)


def every_kind(folder):
    days, more_days = (
        _late_reports(folder / "days.csv", 5, 65),
        _late_reports(folder / "more_days.csv", 0, 75),
    )
    cases, more_cases = (_line_list(folder / f"{n}.csv", dt.date(2022, n, 1)) for n in (5, 7))
    people = _table(folder / "people.csv", "municipality population", [(each, 90_000) for each in PLACES])
    (outlines := folder / "map.geojson").write_text(invented(PLACES))
    weekly = ["--period", "week", "--disease", "dengue", "--population", people, "--map", outlines]
    for period, first, more in (("daily", [days], more_days), ("weekly", [cases, *weekly], more_cases)):
        for suffix, lang in (("xlsx", "es"), ("xlsm", "en")):
            yield (built := _built(folder / f"{period}.{suffix}", "build", *first, "--lang", lang))
            yield _refreshed(built.path, folder / f"{period}_refreshed.{suffix}", "--data", more)
    yield _built(folder / "demo.xlsm", "demo")
    yield _built(folder / "weekly_demo.xlsx", "demo", "--period", "week", "--lang", "en")
    yield from _released(folder, days, cases, outlines)
    yield from _edited(folder, folder / "daily.xlsx", more_days)
    yield _refreshed(_without_buttons(folder / "demo.xlsm", folder / "lost.xlsm"), folder / "buttons.xlsm")
    yield _bare(folder)
    yield _pivoted(folder / "pivot.xlsx")
    book = Book.open(built.path)
    (printed := folder / "to_print.xlsx").write_bytes(
        printing._values_only(book, printing._bulletin_sheets(book))
    )
    yield Written(printed, constructs.of_file(built.path.read_bytes()))
    (addin := folder / "xlcovid.xlam").write_bytes(excel._addin("es"))
    ExcelFile.create_new(blank := folder / "blank.xlam").close()
    yield Written(addin, constructs.of_file(blank.read_bytes()))
