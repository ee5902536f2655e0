"""Sheets, headers in two rows, frames, progress, and what the user is told."""

import pandas as pd
import pytest
import xlsxwriter

from tests.support.tables import day, write_days
from xlcovid.data.notes import note_lines
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.data.series.weeks import by_week

COUNT = [7, 12, 5, 9, 16, 4, 11, 8]


@pytest.fixture
def book(tmp_path):
    def dataset(**sheets):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"default_date_format": "dd/mm/yyyy"}) as written:
            for name, rows in sheets.items():
                sheet = written.add_worksheet(name.replace("_", " "))
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return read_dataset([tmp_path / "a.xlsx"], ReadOptions(), print)

    return dataset


def daily(header, times=1):
    return [["Fecha", header], *([day(n), times * k] for n, k in enumerate(COUNT, 1))]


def test_the_sheet_of_cases_beats_those_before_it(book):
    dataset = book(Pruebas=daily("Total", 9), Camas=daily("Ocupadas", 2), Serie=daily("Casos"))
    assert (dataset.source, dataset.cases.new.tolist()) == ("a.xlsx [Serie]", [COUNT])


def test_sheets_alike_are_named_or_read_together_if_each_is_a_year(book):
    assert "--sheet Sur" in book(Norte=daily("Casos"), Sur=daily("Casos")).notes[0].text.en
    year = [["Semana", "Casos"], *([week, 5 + week % 4] for week in range(1, 53))]
    assert by_week(book(Año_2021=year, Año_2022=year)).cases.tolist() == [[row[1] for row in year[1:]] * 2]


def test_merged_headers_and_merged_years(book):
    top, header = ["Año", "Semana", "Orna", None, "Lirio", None], [None, None, *["Casos", "Fallecidos"] * 2]
    rows = [[2022 if n == 1 else None, n, k, 0, 2 * k, 1] for n, k in enumerate(COUNT, 1)]
    weeks = by_week(book(Hoja=[["Boletín"], top, header, *rows]))
    assert (weeks.regions, weeks.cases.tolist()) == (("Orna", "Lirio"), [COUNT, [2 * k for k in COUNT]])


def test_a_place_that_stands_only_beside_its_first_row(book):
    rows = [
        [place if n == 1 else None, day(n), k] for place in ("Orna", "Lirio") for n, k in enumerate(COUNT, 1)
    ]
    dataset = book(Hoja=[["Provincia", "Fecha", "Casos"], *rows])
    assert (dataset.regions, dataset.cases.new.tolist()) == (("Orna", "Lirio"), [COUNT] * 2)


def test_a_frame_reads_as_its_file_would():
    frame = pd.DataFrame(
        {"Orna": [1200, None, 1500], "Lirio": [3, 4, 9]}, pd.date_range("2020-03-01", periods=3)
    )
    dataset = read_dataset([frame], ReadOptions({"cases": "DataFrame"}), print)
    assert (dataset.regions, dataset.cases.total.tolist()) == (
        ("Orna", "Lirio"),
        [[1200, 1350, 1500], [3, 4, 9]],
    )


def test_progress_runs_to_the_files_size(tmp_path):
    path, calls = write_days(tmp_path / "a.csv", first=-6000, new_cases=COUNT * 700), []
    dataset = read_dataset([path], ReadOptions(), print, lambda *call: calls.append(call))
    size = path.stat().st_size
    assert (calls == sorted(calls), 0 < calls[0][0] < size, calls[-1]) == (True, True, (size, size))
    latest = dataset.latest()
    assert (latest.days, latest.start, latest.cases.total[0, -1]) == (
        5000,
        dataset.date(601),
        700 * sum(COUNT),
    )


def test_a_note_that_many_regions_have_takes_one_line(read):
    table = [(day(n), f"R{r}", 20 + n) for r in range(30) for n in range(1, 40) if n != r + 2]
    lines = note_lines(read("date,region,new_cases", table))
    assert (len(lines), "29 more regions" in lines[0]) == (2, True)


def test_spanish(run):
    path = write_days("a.csv", casos=[7, None, 5, 9, 16, 4, "<5"])
    assert "sino un valor suprimido" in run("table", path, "--lang", "es").err
    said = run("table", path, "--lang", "es", "--suppressed", "2").err.splitlines()
    assert (said[0][:7], said[-1]) == ("aviso: ", "a.csv: date = date; new_cases = casos (diario)")
