"""From bytes to rows: archives, dBase, NUL bytes, comments and files cut short."""

import gzip
import struct
import zipfile

import openpyxl
import pytest

from xlcovid import files
from xlcovid.data.options import ReadOptions
from xlcovid.data.source import dbase as dbase_files
from xlcovid.data.source import sheet as any_sheet
from xlcovid.data.source import sources, text
from xlcovid.data.source.sources import sheets
from xlcovid.errors import UserError

TABLE = b"date,cases\n2024-01-01,5\n2024-01-02,7\n"
ROWS = [["date", "cases"], ["2024-01-01", "5"], ["2024-01-02", "7"]]


@pytest.fixture
def opened(tmp_path):
    def each_sheet(content, name="a.csv", **options):
        if isinstance(content, dict):
            with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
                for member, held in content.items():
                    archive.writestr(member, held)
        else:
            (tmp_path / name).write_bytes(content)
        return list(sheets(tmp_path / name, ReadOptions(**options), print))

    return each_sheet


def rows(sheet):
    return [list(row) for row in sheet.rows]


def dbase(fields, records, count=None, code_page=0):
    """`fields` are names, kinds and widths; each record starts with its mark of deletion."""
    width = 1 + sum(size for *_, size in fields)
    head = struct.pack(
        "<4BIHH17xB2x", 3, 124, 1, 1, count or len(records), 33 + 32 * len(fields), width, code_page
    )
    entries = b"".join(struct.pack("<11sc4xB15x", *field) for field in fields)
    return head + entries + b"\r" + b"".join(records) + b"\x1a"


FIELDS = [(b"DT", b"D", 8), (b"TOWN", b"C", 6), (b"N", b"N", 7), (b"OK", b"L", 1), (b"NOTE", b"M", 2)]
RECORDS = [b" 20240301S\xc6o    12.000T 1", b"*20240302Gone        3F  ", b"         Rio        10?  "]


def test_a_gz_is_known_by_its_content(opened):
    assert rows(opened(gzip.compress(TABLE))[0]) == ROWS


def test_a_gz_that_was_cut_is_refused(opened):
    with pytest.raises(UserError, match="incomplete"):
        opened(gzip.compress(TABLE * 1000)[:-12])


def test_a_zip_gives_its_tables_the_largest_first_and_no_documents(opened):
    held = {
        "README.txt": b'"' * 999,
        "a/2023.csv": TABLE,
        "2024.csv": TABLE * 2,
        "__MACOSX/._2024.csv": b"\0",
    }
    assert [sheet.name for sheet in opened(held, "a.zip")] == ["2024", "2023"]
    assert [rows(sheet) for sheet in opened(held, "a.zip", sheet="2023")] == [ROWS]


def test_a_zip_may_hold_a_workbook(opened, tmp_path):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(tmp_path / "b.xlsx")
    assert rows(opened({"b.xlsx": (tmp_path / "b.xlsx").read_bytes()}, "a.zip", sheet="Sheet")[0]) == ROWS


def test_a_zip_with_no_table_says_so(opened):
    with pytest.raises(UserError, match="holds 0 tables"):
        opened({"notes.pdf": b"%PDF"}, "a.zip")


@pytest.mark.parametrize(("content", "name"), [(gzip.compress(TABLE), "a.gz"), ({"a.csv": TABLE}, "a.zip")])
def test_the_unpacked_size_has_a_limit(opened, monkeypatch, content, name):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", len(TABLE))
    assert rows(opened(content, name)[0]) == ROWS
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", len(TABLE) - 1)
    with pytest.raises(UserError, match="the limit"):
        opened(content, name)


@pytest.mark.parametrize(
    ("module", "limit", "size", "content"),
    [
        (any_sheet, "MAX_ROWS", 3, TABLE),
        (any_sheet, "MAX_ROWS", 3, dbase(FIELDS, RECORDS)),
        (sources, "MAX_TABLES", 2, {"a.csv": TABLE, "b.csv": TABLE}),
    ],
    ids=["text", "dbase", "zip"],
)
def test_rows_and_tables_have_limits(opened, monkeypatch, module, limit, size, content):
    monkeypatch.setattr(module, limit, size)
    assert opened(content)
    monkeypatch.setattr(module, limit, size - 1)
    with pytest.raises(UserError, match=f"(than|to) {size - 1} "):
        opened(content)


def test_megabytes_with_no_end_of_line_are_no_table(opened):
    with pytest.raises(UserError, match="neither text"):
        opened(gzip.compress(b"a" * 5_000_000))


def test_dbase_gives_dates_and_numbers_as_text_and_skips_deleted_records(opened):
    assert rows(opened(dbase(FIELDS, RECORDS, code_page=2))[0]) == [
        ["DT", "TOWN", "N", "OK", "NOTE"],
        ["2024-03-01", "São", "12", "true", ""],
        ["", "Rio", "10", "", ""],
    ]


def test_the_columns_of_a_large_dbase_are_those_of_its_rows(opened, monkeypatch):
    monkeypatch.setattr(dbase_files, "MANY_RECORDS", len(RECORDS) + 1)
    assert opened(dbase(FIELDS, RECORDS))[0].columns is None
    monkeypatch.setattr(dbase_files, "MANY_RECORDS", len(RECORDS))
    (sheet,) = opened(dbase(FIELDS, RECORDS))
    columns = [[cells[code] for code in codes] for cells, codes in sheet.columns(range(len(FIELDS)), 1)]
    assert [list(row) for row in zip(*columns, strict=True)] == rows(sheet)[1:]


@pytest.mark.parametrize("count", [2, 4])
def test_dbase_with_other_records_than_its_header_counts_is_refused(opened, count):
    with pytest.raises(UserError, match="damaged or incomplete"):
        rows(opened(dbase(FIELDS, RECORDS, count))[0])


def test_a_nul_is_a_blank_even_in_every_second_byte(opened):
    found = rows(opened(b"a|b|c|d\n" + b"\0|\0|\0|\0\n" * 600 + b"1|\0|3|4\n")[0])
    assert found[-2:] == [["", "", "", ""], ["1", "", "3", "4"]]


@pytest.mark.parametrize(("wide", "read"), [(9, True), (7, False)])
def test_utf_16_with_no_mark_is_known_by_its_zeros(opened, wide, read):
    content = ("a" * (wide - 1) + "\n" + "甲" * (10 - wide)).encode("utf-16-le") * 9
    assert (opened(content)[0].encoding == "utf-16-le") == read


def test_comments_are_rows_of_one_cell_wherever_they_stand(opened):
    content = b'# source="x", y; z\n' * 70 + b'date;cases\n#2023-12-31;9\n2024-01-01;"5\n# 6"\n# end'
    assert rows(opened(content)[0])[69:] == [
        ['# source="x", y; z'],
        ["date", "cases"],
        ["#2023-12-31;9"],
        ["2024-01-01", "5\n# 6"],
        ["# end"],
    ]


@pytest.mark.parametrize(
    "content", [b"#date,cases\n1,2\n3,4\n", b"#,n\n1,2\n#N/A,4\n#REF!,5\n", b"id,n\n#1,2\n#2,4\n"]
)
def test_a_header_or_a_cell_may_start_with_a_hash(opened, content):
    assert rows(opened(content)[0]) == [line.split(",") for line in content.decode().split()]


@pytest.mark.parametrize(
    ("end", "doubted"), [(b"20", True), (b"21", False), (b"20\n", False), (b"0", False), (b"", False)]
)
def test_a_last_number_with_room_for_another_digit_may_be_cut(opened, end, doubted):
    assert text.ROOM_ABOVE * 100 == 200
    notes = opened(b"date,cases\n2024-01-01,100\n2024-01-02," + end)[0].notes
    assert [note.kind.en for note in notes] == ["File cut short?"] * doubted


@pytest.mark.parametrize(("end", "doubted"), [(b"2024-01-2", True), (b"2024-01-20", False)])
def test_a_last_date_that_is_shorter_than_the_others_may_be_cut(opened, end, doubted):
    assert len(opened(b"id,date\n1,2024-01-09\n2,2024-01-19\n3," + end)[0].notes) == doubted


def test_a_last_line_that_lacks_cells_may_be_cut(opened):
    assert opened(b"date,cases,deaths\n2024-01-01,10,1\n2024-01-02,15,1\n2024-01-03,15")[0].notes
