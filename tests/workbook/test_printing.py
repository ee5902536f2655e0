"""The bulletin as a PDF."""

import re
import shutil
import subprocess
from pathlib import Path
from unittest.mock import MagicMock

import pytest

from xlcovid import soffice
from xlcovid.errors import UserError
from xlcovid.workbook import printing
from xlcovid.workbook.saved.package import Book


@pytest.fixture
def workbook(built, tmp_path):
    return Path(shutil.copy(built("demo.xlsm", "demo"), tmp_path / "año 1.2.xlsm"))


def test_only_the_bulletin_is_printed_with_its_saved_values(libreoffice, require, workbook):
    require(shutil.which("pdftotext"), "poppler-utils")
    book = Book.open(workbook)
    summary = book.sheets["RESUMEN"]
    shown = [cell for cell in sorted(summary.cells) if summary.has_formula(cell) and summary.value(cell)]
    summary.save_result(shown[0], "no recalculation gives this")
    workbook.write_bytes(content := book.to_bytes())
    pdf = printing.write_pdf(workbook, (said := []).append)
    text = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True)
    assert set(re.findall(r"xlcovid · (\w+)", text)) == {"RESUMEN"}
    assert ("no recalculation gives this" in text, "Python" in text, "#" in text) == (True, False, False)
    assert f"{book['out_iae']:.1%}".replace(".", ",")[:-1] in text
    assert (pdf.name, said, workbook.read_bytes()) == ("año 1.2.pdf", [f"wrote {pdf}"], content)
    assert set(workbook.parent.iterdir()) == {workbook, pdf}


def test_the_weekly_bulletin_prints_its_sheets_in_order_and_no_long_list(
    libreoffice, require, built, tmp_path
):
    require(shutil.which("pdftotext"), "poppler-utils")
    workbook = Path(shutil.copy(built("weekly.xlsm", "demo", "--period", "week"), tmp_path))
    text = subprocess.check_output(
        ["pdftotext", "-layout", printing.write_pdf(workbook, print), "-"], text=True
    )
    pages = re.findall(r"xlcovid · (\w+)", text)
    assert list(dict.fromkeys(pages)) == [name.es for name in printing.BULLETIN]
    assert (len(pages) <= 8, "Puerto Claro" in text, "#" in text) == (True, True, False)
    book = Book.open(workbook)
    copy = Book(printing._values_only(book, pages), "copy")
    assert not copy.sheets[copy.area("data_counts").sheet].cells


def test_with_no_program_it_says_how_to_print(workbook, monkeypatch):
    monkeypatch.setattr(soffice, "program", lambda: None)
    monkeypatch.setattr(printing, "_has_excel", lambda: False)
    assert printing.write_pdf(workbook, (said := []).append) is None
    assert "select the sheets RESUMEN with Ctrl" in said[0]


def test_a_program_that_fails_leaves_the_earlier_pdf(workbook, monkeypatch):
    monkeypatch.setattr(soffice, "program", lambda: "soffice")
    monkeypatch.setattr(soffice, "run", lambda *_: None)
    (pdf := workbook.with_suffix(".pdf")).write_text("last week's")
    with pytest.raises(UserError, match=r"is saved, but .* could not be printed"):
        printing.write_pdf(workbook, print)
    assert pdf.read_text() == "last week's"


def test_excel_is_handed_a_copy_with_no_formula_or_macro(workbook, monkeypatch):
    """Excel itself is a mock."""
    started, handed = MagicMock(), []
    app = started.return_value.__enter__.return_value
    app.books.open.side_effect = lambda path, **_: handed.append(Book.open(Path(path))) or app.book
    app.book.api.ExportAsFixedFormat.side_effect = lambda _, path: Path(path).write_bytes(b"%PDF %%EOF\n")
    monkeypatch.setattr("xlwings.App", started)
    monkeypatch.setattr(soffice, "program", lambda: None)
    monkeypatch.setattr(printing, "_has_excel", lambda: True)
    assert printing.write_pdf(workbook, print).read_bytes() == b"%PDF %%EOF\n"
    (copy,) = handed
    assert not [part for part, xml in copy.parts.items() if "vba" in part or re.search(b"<f[ >]", xml)]
    visible = [each.get("name") for each in copy.tree(copy.main).iter("{*}sheet") if not each.get("state")]
    assert (visible, copy["out_iae"]) == (["RESUMEN"], Book.open(workbook)["out_iae"])
