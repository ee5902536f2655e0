"""Runs in the system's Python, which has UNO, and works a headless LibreOffice for `office.py`."""

import json
import subprocess
import sys
import time
import uuid
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

ALWAYS, NEVER = 4, 0  # macro execution modes


def properties(**values):
    return tuple(PropertyValue(name, 0, value, 0) for name, value in values.items())


class Office:
    def __init__(self, profile):
        pipe = f"pipe,name=xlcovid{uuid.uuid4().hex};urp;"
        command = ["soffice", f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", "--norestore"]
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
        self.book = None

    def open(self, path, macros):
        if self.book:
            self.book.close(True)
        mode = properties(MacroExecutionMode=ALWAYS if macros else NEVER)
        self.book = self.desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, mode)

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
        return [
            [cells.getCellByPosition(j, i).String if value is None else value for j, value in enumerate(row)]
            for i, row in enumerate(cells.getDataArray())
        ]

    def read(self, where):
        """Rows of values, with errors as their text."""
        return self._values(self._cells(where))

    def everything(self):
        sheets = {}
        for sheet in self.book.Sheets:
            cursor = sheet.createCursor()
            cursor.gotoEndOfUsedArea(False)
            end = cursor.getRangeAddress()
            sheets[sheet.Name] = self._values(sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow))
        return sheets

    def recalculate(self):
        self.book.calculateAll()

    def seconds_to_follow(self, where, text):
        """From typing an input until no cell of any sheet is left to calculate."""
        start = time.perf_counter()
        self.type(where, text)
        self.book.calculate()
        return time.perf_counter() - start

    def click(self, sheet):
        """Fires what the sheet's button is bound to; returns that, the button's label and the sheet then shown."""
        form = self.book.Sheets.getByName(sheet).DrawPage.Forms.getByIndex(0)
        script = form.getScriptEvents(0)[0].ScriptCode
        self.book.getScriptProvider().getScript(script).invoke((), (), ())
        return script, form.getByIndex(0).Label, self.book.CurrentController.ActiveSheet.Name

    def save(self, path, file_filter):
        self.book.storeToURL(Path(path).as_uri(), properties(FilterName=file_filter))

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
