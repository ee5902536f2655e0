"""Runs in the system's Python, which has UNO, and works a headless LibreOffice for `office.py`."""

import json
import os
import shutil
import subprocess
import sys
import time
import uuid
import zlib
from pathlib import Path

import uno
from com.sun.star.awt import Rectangle, Size
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

ALWAYS, NEVER = 4, 0  # macro execution modes
CONTENTS = 1 | 2 | 4 | 16  # numbers, dates, text and formulas


def properties(**values):
    return tuple(PropertyValue(name, 0, value, 0) for name, value in values.items())


class Office:
    def __init__(self, profile):
        pipe = f"pipe,name=xlcovid{uuid.uuid4().hex};urp;"
        command = ["soffice", f"-env:UserInstallation={Path(profile).as_uri()}", "--norestore"]
        command += ["--nologo", "--nodefault"] if os.environ["DISPLAY"] else ["--headless"]
        self.process = subprocess.Popen(
            [*command, f"--accept={pipe}"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(900):
            try:
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.1)
        self.desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        self.book, self.profile, self.context = None, profile, context

    def open(self, path, macros):
        """Opens a copy, so that the original is not locked."""
        if self.book:
            self.book.close(True)
        mode = properties(MacroExecutionMode=ALWAYS if macros else NEVER)
        self.book = self.desktop.loadComponentFromURL(
            Path(shutil.copy(path, self.profile)).as_uri(), "_blank", 0, mode
        )

    def new(self):
        if self.book:
            self.book.close(True)
        self.book = self.desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())

    def _cells(self, where):
        if "!" not in where:
            return self.book.NamedRanges.getByName(where).getReferredCells()
        sheet, cells = where.split("!")
        return self.book.Sheets.getByName(sheet).getCellRangeByName(cells)

    def type(self, where, text):
        self._cells(where).getCellByPosition(0, 0).setFormula(text)

    def type_array(self, where, formula):
        self._cells(where).setArrayFormula(formula)

    def paste(self, where, rows):
        self._cells(where).setDataArray(tuple(tuple("" if v is None else v for v in row) for row in rows))

    def _values(self, cells):
        """Of a long run of errors down a column, only some are asked for their text."""
        rows = [list(row) for row in cells.getDataArray()]
        for column in range(len(rows[0])):
            text, run = "", 0
            for row, values in enumerate(rows):
                run = run + 1 if values[column] is None else 0
                if run and (run <= 8 or run % 50 == 0):
                    text = cells.getCellByPosition(column, row).String
                if run:
                    values[column] = text
        return rows

    def read(self, where):
        """Rows of values, with errors as their text."""
        return self._values(self._cells(where))

    def everything(self):
        return {sheet.Name: self._sheet_values(sheet) for sheet in self.book.Sheets}

    def _sheet_values(self, sheet):
        """By blocks of used cells, since each question to LibreOffice is slow and CALC is mostly empty."""
        cursor = sheet.createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.getRangeAddress()
        rows = [[""] * (end.EndColumn + 1) for _ in range(end.EndRow + 1)]
        for area in sheet.queryContentCells(CONTENTS).RangeAddresses:
            block = sheet.getCellRangeByPosition(area.StartColumn, area.StartRow, area.EndColumn, area.EndRow)
            for row, values in enumerate(self._values(block), area.StartRow):
                rows[row][area.StartColumn : area.EndColumn + 1] = values
        return rows

    def insert_column(self, sheet, at):
        self.book.Sheets.getByName(sheet).Columns.insertByIndex(at, 1)

    def recalculate(self):
        self.book.calculateAll()

    def seconds_to_follow(self, where, text):
        """From typing an input until no cell of any sheet is left to calculate."""
        start = time.perf_counter()
        self.type(where, text)
        self.book.calculate()
        return time.perf_counter() - start

    def click(self, sheet, label):
        """Fires what that button is bound to; returns the macro's address and the sheet shown."""
        form = self.book.Sheets.getByName(sheet).DrawPage.Forms.getByIndex(0)
        at = next(at for at in range(form.Count) if form.getByIndex(at).Label == label)
        script = form.getScriptEvents(at)[0].ScriptCode
        self.book.getScriptProvider().getScript(script).invoke((), (), ())
        return script, self.book.CurrentController.ActiveSheet.Name

    def buttons(self):
        """Each one's sheet and label."""
        shapes = ((sheet.Name, shape) for sheet in self.book.Sheets for shape in sheet.DrawPage)
        return [[name, shape.Control.Label] for name, shape in shapes if hasattr(shape, "Control")]

    def show(self, where):
        self.book.CurrentController.select(self._cells(where))

    def shown(self):
        return self.book.CurrentController.ActiveSheet.Name

    def button_on_screen(self):
        """The middle of the shown sheet's button."""
        controller = self.book.CurrentController
        model = next(shape.Control for shape in controller.ActiveSheet.DrawPage if hasattr(shape, "Control"))
        drawn = controller.getControl(model).AccessibleContext
        corner, size = drawn.getLocationOnScreen(), drawn.getSize()
        return corner.X + size.Width // 2, corner.Y + size.Height // 2

    def turn_to(self, name):
        """Another workbook that is open, once it is."""
        found = [each for each in self.desktop.Components if getattr(each, "URL", "").endswith(name)]
        if found:
            self.book.close(True)
            self.book = found[0]
        return bool(found)

    def pictures(self, sheet):
        """Each one's name and a checksum of its pixels."""
        shapes = (shape for shape in self.book.Sheets.getByName(sheet).DrawPage if hasattr(shape, "Graphic"))
        return [[shape.Name, zlib.crc32(shape.Graphic.getDIB().value)] for shape in shapes]

    def row_heights(self, where):
        return [row.Height for row in self._cells(where).Rows]

    def count_from_1904(self, dates):
        """Changes the epoch, and these cells so that they keep their dates."""
        self.book.NullDate = uno.createUnoStruct("com.sun.star.util.Date", 1, 1, 1904)
        self.paste(dates, [[serial - 1462] for (serial,) in self.read(dates)])

    def chart_titles(self):
        return [chart.EmbeddedObject.Title.String for sheet in self.book.Sheets for chart in sheet.Charts]

    def protected_sheets(self):
        return [sheet.Name for sheet in self.book.Sheets if sheet.isProtected()]

    def add_table(self, name, where):
        self.book.DatabaseRanges.addNewByName(name, self._cells(where).RangeAddress)

    def table(self, name):
        return self.book.DatabaseRanges.getByName(name).ReferredCells.AbsoluteName.replace("$", "")

    def comments(self, sheet):
        notes = self.book.Sheets.getByName(sheet).Annotations
        return {note.Parent.AbsoluteName.partition(".")[2].replace("$", ""): note.String for note in notes}

    def is_modified(self):
        return self.book.isModified()

    def run(self, macro, *args):
        """A macro of the workbook, as Module.Name."""
        args = tuple(tuple(arg) if isinstance(arg, list) else arg for arg in args)
        address = f"vnd.sun.star.script:VBAProject.{macro}?language=Basic&location=document"
        return self.book.getScriptProvider().getScript(address).invoke(args, (), ())[0]

    def add_own_work(self, data_sheet):
        """What a user might add: a sheet with a formula, chart, picture, text box and pivot table."""
        self.book.Sheets.insertNewByName("Mine", self.book.Sheets.Count)
        sheet, data = self.book.Sheets.getByName("Mine"), self.book.Sheets.getByName(data_sheet)
        sheet.getCellRangeByName("A1").setFormula(f"=SUM({data_sheet}.C:C)")
        sheet.getCellRangeByName("A2").setFormula(f"={data_sheet}.F6")
        data.getCellRangeByName("K6").setString("my remark")
        data.getCellRangeByName("C6").CellBackColor = 0xFF0000
        data.Annotations.insertNew(data.getCellRangeByName("C6").CellAddress, "my comment")
        source = data.getCellRangeByName("B1:C20").RangeAddress
        sheet.Charts.addNewByName("mine", Rectangle(9000, 0, 8000, 5000), (source,), True, False)
        for kind in ("TextShape", "GraphicObjectShape"):
            shape = self.book.createInstance(f"com.sun.star.drawing.{kind}")
            shape.Size = Size(3000, 1000)
            sheet.DrawPage.add(shape)
            if kind == "TextShape":
                shape.String = "my text box"
            else:
                shape.GraphicURL = (Path(__file__).parents[2] / "docs" / "img" / "resumen.png").as_uri()
        pivot = sheet.DataPilotTables.createDataPilotDescriptor()
        pivot.SourceRange = source
        pivot.DataPilotFields.getByIndex(0).Orientation = uno.Enum(
            "com.sun.star.sheet.DataPilotFieldOrientation", "ROW"
        )
        pivot.DataPilotFields.getByIndex(1).Orientation = uno.Enum(
            "com.sun.star.sheet.DataPilotFieldOrientation", "DATA"
        )
        sheet.DataPilotTables.insertNewByName("mine", sheet.getCellRangeByName("A10").CellAddress, pivot)

    def save(self, path, file_filter):
        self.book.storeToURL(Path(path).as_uri(), properties(FilterName=file_filter))

    def evaluate(self, code):
        scope = {"self": self, "uno": uno, "properties": properties}
        exec(code, scope)
        return scope.get("r")

    def quit(self):
        if self.book:
            self.book.close(True)
        self.desktop.terminate()
        self.process.wait(60)


office = Office(sys.argv[1])
for line in sys.stdin:
    name, args = json.loads(line)
    print(json.dumps(getattr(office, name)(*args)), flush=True)
office.quit()
