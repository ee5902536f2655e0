"""We write by hand only what Excel itself writes. `tests/support/constructs.py` keeps the list."""

import io
import re
import zipfile

import pytest

from tests.support import constructs, foreign
from tests.support.written_files import every_kind
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.shared_formulas import may_be_shared

NEVER_SHARED = [
    f"formula of shared cell: {form}" for form in ("another sheet", "range operator", "array constant")
]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return list(every_kind(tmp_path_factory.mktemp("written")))


def test_every_construct_has_been_found_in_a_file_of_excels(written):
    known = constructs.listed().keys()
    assert {each.path.name: new for each in written if (new := each.by_hand() - known)} == {}


def test_the_files_have_every_sheet(written):
    sheets = {name for each in written for name in Book.open(each.path).sheet_names}
    assert sheets >= {
        *("SEÑALES", "EVENTOS", "REGIONES", "PERSONAS", "FICHA", "MAPA", "RETRASOS", "TABLA SEMANAL"),
        *("SIGNALS", "EVENTS", "REGIONS", "PEOPLE", "PROFILE", "MAP"),
        *("RECUENTOS", "EDADES", "LECTURA", "CONTORNOS"),
    }


def test_what_excel_never_writes_is_not_in_the_list():
    assert constructs.listed().keys().isdisjoint([*NEVER_SHARED, "zip comment", "XML comment or instruction"])


def constructs_with(cell, tmp_path, comment=b""):
    parts = Book.open(foreign.write({"A1": 1}, tmp_path / "a.xlsx")).parts
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.comment = comment
        for name, part in parts.items():
            archive.writestr(name, re.sub(rb'<c r="A1".*</c>', cell.encode(), part))
    return constructs.of_file(packed.getvalue())


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="A1" ours="1"><v>1</v></c>',
        '<c r="A1"><v>1</v><ours/></c>',
        '<c r="A1"><!-- ours --><v>1</v></c>',
        '<c r="A1" t="d"><v>2020-03-22</v></c>',
        '<c r="A1" t="inlineStr"><f>B1</f><is><t>a</t></is></c>',
        '<c r="A1"><f>=B1</f><v>1</v></c>',
        '<c r="A1"><f>SUM(B1;B2)</f><v>1</v></c>',
        '<c r="A1"><f>@B1:B2</f><v>1</v></c>',
        '<c r="A1"><f>XLOOKUP(1,B1:B2,B1:B2)</f><v>1</v></c>',
        '<c r="A1"><f t="shared" ref="A1:A2" si="0">Otra!B1</f><v>1</v></c>',
    ],
)
def test_a_new_construct_is_noticed(cell, tmp_path):
    plain = constructs_with('<c r="A1"><f>SUM(B1,B2)</f><v>1</v></c>', tmp_path)
    assert constructs_with(cell, tmp_path) - plain - constructs.listed().keys()


def test_a_zip_comment_is_noticed(tmp_path):
    assert constructs_with("", tmp_path, b"ours") - constructs_with("", tmp_path) == {"zip comment"}


@pytest.mark.parametrize(
    ("formula", "is_shared"),
    [
        ("SUM($A1:B$2,C:C,3:3)*in_population", True),
        ('IF(A1="","Hoja!A1: {1}",A1)', True),
        ("CALC!A1", False),
        ("'TABLA SEMANAL'!$A$1", False),
        ("SUM(INDEX(A:A,1):INDEX(A:A,B1))", False),
        ("SUM(A1:INDEX(A:A,B1))", False),
        ("SUM(first:last)", False),
        ("SUM(A1^{1,2})", False),
    ],
)
def test_which_formulas_are_shared(formula, is_shared):
    assert may_be_shared(formula) == is_shared
    assert set(constructs.formula_constructs(formula, "shared cell")).isdisjoint(NEVER_SHARED) == is_shared
