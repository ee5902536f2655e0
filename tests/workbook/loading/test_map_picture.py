"""The outlines and the picture in a workbook, also after other programs have saved it."""

import io
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from openpyxl.drawing.image import Image

from xlcovid.errors import UserError
from xlcovid.maps.canvas import Canvas
from xlcovid.maps.outlines import Outlines
from xlcovid.workbook.loading import map_picture
from xlcovid.workbook.saved.package import Book


@pytest.fixture
def demo(built, run):
    return Path(shutil.copy(built("map.xlsx", "demo", "--period", "week", "--lang", "en"), "a.xlsx"))


def pictures(path):
    return [image.ref.getvalue() for image in openpyxl.load_workbook(path)["MAP"]._images]


def test_any_name_and_a_shape_longer_than_a_cell_come_back_as_they_were_kept(demo):
    rings = list(np.random.default_rng(0).integers(200_000, size=(3, 4000, 2)))
    rows = [('=HYPERLINK("a")', " 007 "), ("_x0041_ <b> \x07", "")]
    map_picture.keep(book := Book.open(demo), Outlines(("name", "code"), rows, [rings[:2], rings[2:]]))
    kept = map_picture.kept(Book(book.to_bytes(), "a.xlsx"))
    assert (kept.headers, kept.rows) == (("name", "code"), rows)
    assert np.array_equal([ring for shape in kept.shapes for ring in shape], rings)


def test_altered_outlines_ask_for_the_file_again(demo):
    (book := Book.open(demo)).sheets["OUTLINES"].write((3, 2), "gone")
    with pytest.raises(UserError, match="--map, or delete the sheet MAP"):
        map_picture.kept(book)


@pytest.mark.parametrize(("deleted", "status"), [(["OUTLINES"], 2), (["MAP"], 0), (["MAP", "OUTLINES"], 0)])
def test_no_map_is_left_stale_when_a_sheet_was_deleted(demo, run, deleted, status):
    workbook = openpyxl.load_workbook(demo)
    for name in deleted:
        del workbook[name]
    workbook.save(demo)
    assert run("refresh", demo).status == status


def by_openpyxl(path, _request):
    openpyxl.load_workbook(path).save(path)


def by_libreoffice(path, request):
    office = request.getfixturevalue("plain_office")
    office.open(shutil.copy(path, path.resolve().with_name("open.xlsx")), False)
    office.save(path.resolve(), "Calc MS Excel 2007 XML")


@pytest.mark.parametrize("save", [by_openpyxl, by_libreoffice])
def test_refresh_draws_it_again_after_another_programs_save(demo, run, request, save):
    before = pictures(demo)
    assert run("refresh", demo, "--day", "2024-03-09", "-o", "direct.xlsx").status == 0
    save(demo, request)
    assert run("refresh", demo, "--day", "2024-03-09").status == 0
    assert pictures(demo) == pictures("direct.xlsx") != before
    assert len([part for part in Book.open(demo).parts if "media" in part]) == 1


def test_a_users_logo_stays_over_a_map_that_was_deleted(demo, run):
    before, logo, workbook = pictures(demo), Canvas(9, 9).png(), openpyxl.load_workbook(demo)
    workbook["MAP"]._images.clear()
    workbook["MAP"].add_image(Image(io.BytesIO(logo)), "D6")
    workbook.save(demo)
    for _ in range(2):
        assert run("refresh", demo).status == 0
        assert pictures(demo) == [*before, logo]
