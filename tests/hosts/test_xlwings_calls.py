"""The Excel path, as far as it goes without Excel: our VBA in an interpreter, then xlwings' Windows code."""

import datetime as dt
import re
import sys

import pytest
from pytest import approx

from tests.support.vba_excel import COM_ERRORS, DIV0, MISSING, NA, NAME, NUM, VALUE, Excel, numbered
from xlcovid.functions import FUNCTIONS
from xlcovid.workbook.saved.addresses import Area, address
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Error
from xlcovid.workbook.sheets.examples import EXAMPLES

EXITED = "Python process exited before it was possible to create the interface object."


@pytest.fixture
def excel(built, call_udf):
    """The template's VBA over a sheet that holds the examples' inputs."""
    app = Excel(call_udf, built("demo.xlsm", "demo"), ["EJEMPLOS"])
    app.do('Worksheets("EJEMPLOS").Activate: Range("A12").Formula = "=1/0"')
    return app


def in_vba(example):
    return re.sub(r"(?<=[(,])([A-Z]\d+(:[A-Z]\d+)?)", r'Range("\1")', example.formula.format(lang="es"))


def test_xlwings_sees_each_function_with_its_help_and_converter(call_udf):
    for name, function in FUNCTIONS.items():
        if function.listed:
            args = [COM_ERRORS + DIV0] + [MISSING] * (len(function.arguments) - 1)
            result, declared = call_udf("xlcovid.udfs", name, args)
            assert set(result if isinstance(result, list) else [result]) == {"#DIV/0!"}, name
            assert declared["ret"] == {"doc": function.help.en, "options": {}}
            assert [(arg["name"], arg["doc"], "optional" in arg) for arg in declared["args"]] == [
                (arg.name, arg.help.en, arg.optional) for arg in function.arguments
            ]


def test_every_example_gives_the_saved_value_on_one_start(excel, built):
    saved = Book.open(built("demo.xlsm", "demo")).sheets["EJEMPLOS"]
    for row, example in enumerate(EXAMPLES, 2):
        result = excel.evaluate(in_vba(example))
        while isinstance(result, list):
            result = result[0]
        assert result == approx(saved.value((row, 4))), example
    assert (excel.said(), len(excel.starts)) == ([], 1)


def test_errors_and_arrays_reach_the_cell(excel):
    cases = {
        'RG(Range("A2"), Range("A4"), Range("A9"))': VALUE,
        'RG(Range("A3"), Range("A2"), Range("A9"))': NUM,
        'IAE(Range("H2:H5"))': NA,
        'IAE(Range("A2:A13"))': DIV0,
        'IAE(Range("H2:H99999"), , 1)': approx(0.732, abs=5e-4),
        'GAUSS_FIT(Range("J2:J18"), Range("I2:I18"))': approx([0.00705, 36.06, 115960], rel=1e-3),
        "DOUBLING_DAYS(Array(1, 2))": [NUM, 2],
        'IAE(Range("H2:H16"), Range("I2:I4"))': [[NA], [approx(0.7, abs=0.1)], [approx(0.732, abs=5e-4)]],
        'XLCOVID_READY(Range("A12"))': 1,
    }
    assert {call: numbered(excel.evaluate(call)) for call in cases} == cases


def test_a_models_column_of_numbers_text_and_errors_is_the_saved_one(built, call_udf):
    book = Book.open(path := built("demo.xlsm", "demo"))
    excel, calc = Excel(call_udf, path, ["CALC", "DATOS"]), book.sheets["CALC"]
    formula = next(each for each in calc.root.iter("{*}f") if 'XLCOVID_MODEL("forecast"' in (each.text or ""))
    labels, settings = re.findall(r"\$\w+\$\d+:\$\w+\$\d+", formula.text)
    for cell in Area.parse(settings).cells():
        excel.sheet("CALC").set_value(address(*cell), calc.value(cell))
    days = len([row for row, column in excel.constants("DATOS") if column == 3])
    result = excel.evaluate(
        f'XLCOVID_MODEL("forecast", Range("CALC!{labels}"), Range("CALC!{settings}"), "cases", '
        f'Range("DATOS!C2:C{days}"))'
    )
    saved = [
        NA if value == Error("#N/A") else value
        for value in book.values(Area.parse(formula.get("ref"), "CALC"))
    ]
    assert {type(value) for value in saved} == {float, str, int}
    assert [cell for (cell,) in numbered(result)] == approx(saved)


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_follow_the_workbooks_epoch(excel, from_1904):
    def serial(*date):
        return (dt.date(*date) - (dt.date(1904, 1, 1) if from_1904 else dt.date(1899, 12, 30))).days

    excel.from_1904 = from_1904
    assert excel.evaluate(f"EPI_WEEK({serial(2021, 1, 2)})") == [2020, 53]
    assert excel.evaluate("EPI_WEEK_START(2020, 1)") == serial(2019, 12, 29)


def test_no_function_that_is_not_told_the_epoch_minds_it(excel):
    excel.from_1904 = True
    for example in EXAMPLES:
        excel.evaluate(in_vba(example))
    untold = [(FUNCTIONS[name], args) for name, args in excel.python.calls if name in FUNCTIONS]
    assert 20 < len(untold) < len(EXAMPLES)
    for function, args in untold:
        assert function.for_hosts(args, True) == function.for_hosts(args, False), function.name


@pytest.mark.parametrize(
    ("cause", "advice"),
    [
        (EXITED, "«xlcovid install»"),
        ("Could not create Python process.\nError message: Access is denied.", "Microsoft Defender"),
        ("Could not create Python process.\nError message: Acceso denegado.", "libro.xlsx"),
    ],
)
def test_a_failed_start_is_told_once_and_only_the_button_tries_again(excel, cause, advice):
    excel.start_error = cause
    assert (numbered(excel.evaluate("XLCOVID_READY(1)")), excel.said()) == (NAME, [])
    for hour in (1, 2, 3):
        excel.freeze_clock(dt.datetime(2020, 1, 1, hour))
        assert numbered(excel.evaluate("RSEM(2)")) == NAME
    (told,) = excel.said()
    assert (advice in told, cause in told, len(excel.starts)) == (True, True, 1)
    excel.start_error = ""
    excel.run("Last20Days")
    assert (excel.full_calculations, excel.evaluate("RSEM(2)")) == (1, 128)


@pytest.mark.parametrize(("lacking", "named"), [("has_add_in", "xlcovid.xlam"), ("has_library", ".dll")])
def test_a_missing_add_in_or_library_is_named(excel, lacking, named):
    setattr(excel, lacking, False)
    assert numbered(excel.evaluate("RSEM(2)")) == NAME
    (told,) = excel.said()
    assert ("«xlcovid install»" in told, named in told, excel.starts) == (True, True, [])


@pytest.mark.parametrize("place", ["sheet", "file"])
@pytest.mark.parametrize("key", ["Interpreter_Win", "INTERPRETER", "PYTHONPATH", "UDF Modules", "Conda Path"])
def test_a_workbook_that_names_a_python_is_refused_and_others_are_not(excel, tmp_path, place, key):
    ours, theirs = excel.workbook, excel.add_workbook()
    theirs.path = str(tmp_path)
    settings = [("SHOW CONSOLE", "True"), ("CONDA ENV", ""), (key, "other")]
    if place == "file":
        (tmp_path / "xlwings.conf").write_text("".join(f'"{a}","{b}"\r\n' for a, b in settings))
    else:
        excel.do('ActiveSheet.Name = "xlwings.conf"')
        for row, (a, b) in enumerate(settings, 1):
            excel.do(f'Range("A{row}").Value = "{a}": Range("B{row}").Value = "{b}"')
    assert [numbered(excel.evaluate("RSEM(2)")) for _ in range(2)] == [NAME, NAME]
    (told,) = excel.said()
    assert ("no debe elegir" in told, f"xlwings.conf: {key.upper()}" in told, excel.starts) == (
        True,
        True,
        [],
    )
    excel.activate_workbook(ours)
    assert excel.evaluate("RSEM(2)") == 128


@pytest.mark.parametrize(
    ("loaded", "cause", "starts", "calculations"), [(True, "", 1, 1), (False, "", 1, 1), (True, EXITED, 1, 0)]
)
def test_the_end_of_opening_recalculates_in_full_but_launches_no_second_python(
    excel, loaded, cause, starts, calculations
):
    excel.has_add_in, excel.start_error = loaded, cause
    excel.evaluate("XLCOVID_READY(1)")
    excel.has_add_in, excel.start_error = True, ""
    excel.do("ThisWorkbook.Saved = True")
    for event in ("Open", "Activate"):
        excel.run(f"ThisWorkbook.Workbook_{event}")
    assert (len(excel.starts), excel.full_calculations, excel.said()) == (starts, calculations, [])
    assert excel.evaluate("ThisWorkbook.Saved")


def test_opening_ends_only_once_the_workbook_is_active(excel):
    ours = excel.workbook
    excel.add_workbook()
    excel.run("ThisWorkbook.Workbook_Open")
    assert (excel.starts, excel.full_calculations) == ([], 0)
    excel.activate_workbook(ours)
    excel.run("ThisWorkbook.Workbook_Activate")
    assert (len(excel.starts), excel.full_calculations) == (1, 1)


def test_the_python_that_installed_starts_with_nothing_of_the_workbooks_and_again_if_it_dies(excel):
    assert excel.evaluate("RSEM(2)") == 128
    excel.python.alive = False
    assert excel.evaluate("RSEM(2)") == 128
    assert (
        excel.starts == [f'''"{sys.executable}" -P -B -c "import xlwings; xlwings.serve('$(CLSID)')"'''] * 2
    )


def test_the_button_selects_the_tables_last_row(excel):
    excel.run("Last20Days")
    assert "out_last20" in excel.said()[0]
    excel.do('ThisWorkbook.Names.Add "out_last20", "=Sheet1!$A$5:$D$24"')
    excel.run("Last20Days")
    assert (excel.evaluate("ActiveCell.Address"), excel.said()) == ("$A$24", [])
