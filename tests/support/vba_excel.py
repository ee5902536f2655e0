"""Our VBA in pyOpenVBA's model of Excel, calling Python through xlwings' own Windows code."""

import json
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.cfb import CFB
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBAErrorValue, error
from pyopenvba.vba import decompress

from tests.support.office import constants
from xlcovid.workbook import vba
from xlcovid.workbook.saved.addresses import address
from xlcovid.workbook.saved.package import Book

COM_ERRORS = -2146828288  # plus Excel's error number
NOT_MODELLED = r"    DescribeFunctions|sheet.PageSetup.PrintArea = place|, xlFormatFromRightOrBelow"
# In place of the two functions that the add-in takes from DLLs.
LIBRARIES = """
Private Function StrPtr(ByVal words As String) As String
    StrPtr = words
End Function
Private Function LoadLibraryW(ByVal fileName As String) As Long
    LoadLibraryW = CreateObject("Windows").Load(fileName)
End Function
Private Function XLPyDLLActivateAuto(answer As Variant, commandLine As String, mode As Long) As Long
    answer = CreateObject("Windows").Launch(commandLine)
    If answer = "" Then Set answer = CreateObject("Windows").Server() Else XLPyDLLActivateAuto = -1
End Function
"""
MISSING = -2147352572
NUM, VALUE, NA, DIV0, NAME = 2036, 2015, 2042, 2007, 2029


@contextmanager
def xlwings_server():
    """Gives a function that returns a call's result and what xlwings was told of the function."""
    command = [sys.executable, "-P", Path(__file__).with_name("windows_xlwings.py")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:

        def call(module, name, args):
            print(json.dumps([module, name, args]), file=server.stdin, flush=True)
            return json.loads(server.stdout.readline())

        yield call


def to_com(value):
    if isinstance(value, VBAArray) and value.dimensions == 1:
        return [to_com(item) for item in value.elements()]
    if isinstance(value, VBAArray):
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return [[to_com(value.get([row, column])) for column in columns] for row in rows]
    if isinstance(value, VBAErrorValue):
        return COM_ERRORS + value.number
    return None if value is EMPTY else value


def from_com(value):
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=value)
    by_column = [cell for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)


def numbered(result):
    """With each error as its number."""
    return list(map(numbered, result)) if isinstance(result, list) else getattr(result, "number", result)


class XLPy(VBAObject):
    def __init__(self, call_udf):
        self.call_udf, self.alive, self.calls = call_udf, True, []

    @method
    def CallUDF(self, module, name, args):
        if not self.alive:
            raise error(462, "The remote server machine does not exist")
        self.calls.append((name, to_com(args)))
        return from_com(self.call_udf(module, name, to_com(args))[0])


class Windows(VBAObject):
    """The DLLs and the files, for the add-in."""

    def __init__(self, excel, call_udf):
        self.excel, self.call_udf, self.text = excel, call_udf, ""

    @method
    def Load(self, _name):
        return int(self.excel.has_library)

    @method
    def Launch(self, command):
        self.excel.starts.append(command)
        return self.excel.start_error

    @method
    def Server(self):
        self.excel.python = XLPy(self.call_udf)
        return self.excel.python

    @method
    def OpenTextFile(self, path):
        if not (file := Path(path.replace("\\", "/"))).exists():
            raise error(53)
        self.text = file.read_bytes().decode("cp1252")
        return self

    @method
    def ReadAll(self):
        return self.text


def add_in_source(module):
    stream = CFB.from_bytes(vba.project("es", [], addin=True)).get_stream_in_storage("VBA", module)
    return re.sub(r"Private Declare .*", "", decompress(stream).decode())


class Excel(ExcelApplication):
    """With a workbook's macros and constants: the model would take minutes over its formulas.

    It adds our add-in, and the members of Excel that the model lacks.
    """

    def __init__(self, call_udf, path, sheets=None):
        super().__init__()
        self.start_error = ""  # what xlwings' DLL says when it cannot start Python
        self.starts = []  # the command of each attempt
        self.has_add_in = self.has_library = True
        self.full_calculations, self.visible, self.from_1904, self.chosen_files = 0, True, False, False
        self.python = None
        self.add_workbook().path = str(Path(path).parent)
        self.workbook.name = Path(path).name
        self._fill(Book.open(Path(path)), sheets)
        self._equip(call_udf, path)

    def _fill(self, book, sheets):
        for name in sheets or book.sheets:
            self.workbook.add_sheet(name)
            sheet = self.sheet(name)
            for cell, value in constants(book.sheets[name]).items():
                sheet.set_value(address(*cell), f"'{value}" if isinstance(value, str) else value)
            if book.sheets[name].root.find("{*}sheetProtection") is not None and not sheets:
                sheet.sheet.vba_get("Protect", named={"AllowFormattingRows": True})
        for (scope, name), meaning in book.defined_names().items():
            if name.startswith("per_row_") and not (scope or sheets):
                self.do(f'ThisWorkbook.Names.Add "{name}", "={meaning}"')

    def do(self, statements):
        name = f"Step{len(self.interpreter.modules)}"
        self.add_module(f"Sub Do{name}()\n{statements}\nEnd Sub", name=name)
        self.run(f"Do{name}")

    def constants(self, sheet):
        cells = self.sheet(sheet).sheet.cells_
        values = {
            cell: self.sheet(sheet).value(address(*cell)) for cell, held in cells.items() if not held.formula
        }
        return {cell: value for cell, value in values.items() if value is not None}

    def _equip(self, call_udf, macros):
        books = self.application.vba_get("Workbooks")

        def workbook(index, items, usual=books.vba_lookup):
            return add_in if index == "xlcovid.xlam" and self.has_add_in else usual(index, items)

        def calculate_full(_):
            self.full_calculations += 1

        def add(target, **getters):
            target._vba_members = target._vba_members | {
                name.lower(): MemberSpec(name, "method", getter, varargs=True)
                for name, getter in getters.items()
            }

        add_in, windows = VBAObject(), Windows(self, call_udf)
        books.vba_lookup, self.interpreter.create_com = workbook, lambda _: windows
        self.add_module(add_in_source("XlCovidStart") + LIBRARIES, name="XlCovidStart")
        events = re.sub(NOT_MODELLED, "", add_in_source("ThisWorkbook"))
        self.add_module(re.sub("Attribute .*", "", events), name="TheAddIn")
        add(
            add_in,
            Objection=lambda _: self.interpreter.run("TheAddIn.Objection"),
            Server=lambda _: self.interpreter.run("TheAddIn.Server"),
        )
        add(
            self.application,
            CalculateFull=calculate_full,
            Visible=lambda _: self.visible,
            ThisCell=lambda _: VBAErrorValue(2023),
            GetOpenFilename=lambda *_: from_com(self.chosen_files),
        )
        add(
            self.workbook,
            Date1904=lambda _: self.from_1904,
            SaveCopyAs=lambda _, path: shutil.copy(macros, path),
        )
        with ExcelFile(macros) as book:
            for name in book.module_names():
                source = re.sub(NOT_MODELLED, "", book.get_module(name))
                if name.startswith("XlCovid"):
                    self.add_module(source, name=name)
                elif name == "ThisWorkbook":
                    self.add_module(source, name=name, kind="document")

    def said(self):
        """The dialogs' words since last asked."""
        words = [prompt for _, prompt, *_ in self.interpreter.dialogs]
        self.interpreter.dialogs.clear()
        return words
