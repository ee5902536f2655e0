"""EJEMPLOS shows every function, and the .xlsx's names give its results when they are typed."""

import ironcalc
from pytest import approx

from xlcovid.functions import FUNCTIONS
from xlcovid.functions.lambda_text import is_ours
from xlcovid.workbook.loading.calculation import calculate
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import MAIN
from xlcovid.workbook.sheets.examples import EXAMPLES

WITH_LAMBDA = {name for name, function in FUNCTIONS.items() if function.as_lambda}


def results(path):
    sheet = Book.open(path).sheets["EJEMPLOS"]
    return [sheet.value((row, 4)) for row in range(2, len(EXAMPLES) + 2)]


def test_each_listed_function_has_a_line_with_the_same_result_in_both_editions(built):
    listed = {name for name, function in FUNCTIONS.items() if function.listed}
    assert {example.function.name for example in EXAMPLES} == listed
    values = results(built("demo.xlsx", "demo"))
    assert {type(value) for value in values} == {float, str}
    assert values == results(built("demo.xlsm", "demo"))


def test_only_the_xlsx_has_the_names_each_with_its_help(built):
    def comments(book):
        names = book.tree(book.main).iter(f"{MAIN}definedName")
        return {name.get("name"): name.get("comment") for name in names if "LAMBDA" in name.text}

    assert {"RG", "RPRIMEG", "IAE", "ALARM_LEVEL", "GAUSS_FIT", "SIR_R"} < WITH_LAMBDA
    assert comments(Book.open(built("demo.xlsx", "demo"))) == {
        name: FUNCTIONS[name].help.es for name in WITH_LAMBDA
    }
    assert comments(Book.open(built("demo.xlsm", "demo"))) == {}


def test_each_example_typed_in_the_xlsx_gives_the_result_beside_it(built):
    path = built("demo.xlsx", "demo")
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    sheet = Book.open(path).sheet_names.index("EJEMPLOS")
    expected = {}
    for row, (example, value) in enumerate(zip(EXAMPLES, results(path), strict=True), 2):
        if example.function.as_lambda:
            model.set_user_input(sheet, row, 4, "=" + example.formula.format(lang="es"))
            expected[row] = value if isinstance(value, str) else approx(value, rel=1e-9)
    model.evaluate()
    assert {row: model.get_cell_value(sheet, row, 4) for row in expected} == expected


def test_the_names_are_still_ours_after_libreoffice_saves_them(plain_office, built, tmp_path):
    plain_office.open(built("demo.xlsx", "demo"), False)
    plain_office.save(tmp_path / "saved.xlsx", "Calc MS Excel 2007 XML")
    names = Book.open(tmp_path / "saved.xlsx").defined_names()
    assert {name.upper() for (_, name), formula in names.items() if is_ours(name, formula)} == WITH_LAMBDA


def test_without_python_the_xlsm_says_what_it_needs(plain_office, built):
    plain_office.open(built("demo.xlsm", "demo"), False)
    plain_office.type("EJEMPLOS!A9", "400000")
    assert plain_office.value("EJEMPLOS!D2") == "Necesita Python"
    plain_office.recalculate()
    assert plain_office.read(f"EJEMPLOS!D2:D{len(EXAMPLES) + 1}") == [["Necesita Python"]] * len(EXAMPLES)


def test_the_range_that_skips_a_day_is_an_error(built):
    """A2:A9 has eight rows for nine days, so a number would be a wrong one."""
    path = built("demo.xlsx", "demo")
    book = Book.open(path)
    book.sheets["EJEMPLOS"].set_formula((11, 1), "RG(A2:A9)")
    calculate(book, {}, print)
    assert book.sheets["EJEMPLOS"].value((11, 1)).code == "#VALUE!"
    model, sheet = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en"), book.sheet_names.index("EJEMPLOS")
    model.set_user_input(sheet, 11, 1, "=RG(A2:A9)")
    model.evaluate()
    assert model.get_cell_value(sheet, 11, 1) == "#VALUE!"


def test_the_formulas_are_shown_as_the_reader_must_type_them(built, plain_office):
    """LibreOffice runs in English here, with the separators that Mexico and Peru also use."""
    path = built("demo.xlsx", "demo")
    assert Book.open(path).sheets["EJEMPLOS"].value((8, 3)) == " =RG_FITTED(5479;1,03;3)"
    plain_office.open(path, False)
    assert plain_office.value("EJEMPLOS!C8") == " =RG_FITTED(5479,1.03,3)"
    assert plain_office.value("EJEMPLOS!A10").endswith("=RG(A2,A3,A9)")
    assert "entre 0.95 y 1.05" in plain_office.value("EJEMPLOS!F6")
