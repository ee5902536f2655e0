"""The VBA project: the sources beside this file, and a wrapper and help for each declared function."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from xlcovid.functions import FUNCTIONS, Function, cells
from xlcovid.text import Lang
from xlcovid.workbook.vba.project_file import WORKBOOK, project_file
from xlcovid.workbook.vba.words import DENIALS, DIALOGS, MODELS_NEED_PYTHON, NO_BUTTON, NO_PYTHON

__all__ = [
    "MODELS_NEED_PYTHON",
    "NO_PYTHON",
    "XLWINGS_SETTINGS",
    "literal",
    "project",
    "server_command",
    "standard_module",
]

# For workbooks of formats 1 and 2, which start Python through xlwings' add-in. With the workbook's folder on
# Python's path, one on SharePoint cannot start it, and an xlcovid.py there would run in place of ours.
XLWINGS_SETTINGS = {"ADD_WORKBOOK_TO_PYTHONPATH": "false"}
# Keywords of VBA or of LibreOffice's Basic that could name an argument.
_KEYWORDS = re.compile(
    "base|case|date|end|error|input|line|name|next|option|output|scale|step|stop|text|type"
)
_GIVE_DATES = {"EPI_WEEK_START"}  # and take none
# LibreOffice's Basic otherwise attends to the window every few steps. A repaint then asks for cells that are
# half calculated, and they keep a false circular reference, or a wrong value. It must be the first statement.
_UNDISTURBED = "#If False Then\n    EnableReschedule False\n#End If\n"
_PIECES_A_LINE = 20  # a line holds 1,023 characters


def literal(words: str) -> str:
    """In ASCII, so that it survives any Windows code page."""
    pieces = [
        '"' + piece.replace('"', '""') + '"' if " " <= piece[0] <= "~" else f"ChrW({ord(piece)})"
        for piece in re.findall(r"[ -~]+|.", words, re.DOTALL)
    ]
    lines = (" & ".join(pieces[at : at + _PIECES_A_LINE]) for at in range(0, len(pieces), _PIECES_A_LINE))
    return " & _\n        ".join(lines)


def _wrapper(function: Function, standard: bool = False) -> str:
    """For a workbook or Excel's add-in, or else for LibreOffice's `standard` library."""
    names = [arg.name + "_value" * bool(_KEYWORDS.fullmatch(arg.name)) for arg in function.arguments]
    declared = (
        f"{'Optional ' * arg.optional}{name} As Variant"
        for arg, name in zip(function.arguments, names, strict=True)
    )
    handed = ", ".join(f"{'XlCovid' * standard}Handed({name})" for name in names)
    takes_dates = any(arg.read in (cells.date, cells.dates) for arg in function.arguments)
    called = f'"{function.name}"'
    if standard:
        call = f"XlCovidAsk({called}, Array({handed}))"
    else:
        called = f"Dated({called})" if takes_dates or function.name in _GIVE_DATES else called
        call = f"CallPython({called}, Array({handed}), {function.listed})"
    return (
        f"Public Function {function.name}({', '.join(declared)}) As Variant\n{_UNDISTURBED}"
        f"    {function.name} = {call}\nEnd Function\n"
    )


def _description(function: Function, lang: Lang) -> str:
    arguments = ", _\n        ".join(literal(argument.help.of(lang)) for argument in function.arguments)
    return (
        f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}", '
        'Category:="xlcovid", _\n'
        f"        Description:={literal(function.help.of(lang))}, _\n"
        f"        ArgumentDescriptions:=Array({arguments})\n"
    )


def _saying(name: str, words: str) -> str:
    return f"Public Function {name}() As String\n    {name} = {literal(words)}\nEnd Function\n\n"


def _words(lang: Lang) -> str:
    messages = (_saying(name, text.of(lang)) for name, text in DIALOGS.items())
    descriptions = "".join(_description(each, lang) for each in FUNCTIONS.values() if each.listed)
    return (
        f"Option Explicit\nOption Private Module\n\n{''.join(messages)}"
        f"Public Sub DescribeFunctions()\n    On Error Resume Next\n{descriptions}End Sub\n"
    )


def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="ascii")


def server_command(interpreter: str) -> str:
    """What the add-in has xlwings' DLL launch. -P keeps Excel's current folder off Python's path."""
    return f'''"{interpreter}" -P -B -c "import xlwings; xlwings.serve('$(CLSID)')"'''


def _starter(interpreter: str) -> str:
    """The DLL lies beside the interpreter, or one folder up in a virtual environment."""
    from importlib.metadata import version

    folders = ", _\n        ".join(
        literal(str(folder)) for folder in PureWindowsPath(interpreter).parents[:2]
    )
    return (
        _source("XlCovidStart.bas")
        .replace("{version}", version("xlwings"))
        .replace("{denials}", ", ".join(map(literal, DENIALS)))
        + "\nPrivate Function ServerCommand() As String\n"
        f"    ServerCommand = {literal(server_command(interpreter))}\nEnd Function\n"
        "\nPrivate Function LibraryFolders() As Variant\n"
        f"    LibraryFolders = Array({folders})\nEnd Function\n"
    )


def standard_module(lang: Lang) -> str:
    """The Basic that gives every LibreOffice workbook the functions, and the menu its two jobs."""
    words = {"XlCovidNoButtonMessage": NO_BUTTON, "XlCovidNoTableMessage": DIALOGS["NoTableMessage"]}
    return "\n".join(
        [
            _source("Standard.bas"),
            *(_wrapper(function, standard=True) for function in FUNCTIONS.values()),
            *(_saying(name, text.of(lang)) for name, text in words.items()),
        ]
    )


def project(lang: Lang, sheet_code_names: Sequence[str], addin: bool = False) -> bytes:
    """vbaProject.bin. The add-in has the listed functions and starts this Python; a workbook has all the
    functions, and its buttons' macros."""
    offered = (function for function in FUNCTIONS.values() if function.listed or not addin)
    modules = {
        "XlCovidFunctions": "Option Explicit\n\n" + "\n".join(map(_wrapper, offered)),
        "XlCovidWords": _words(lang),
        "XlCovidBridge": _source("XlCovidBridge.bas"),
    }
    if addin:
        modules["XlCovidStart"] = _starter(sys.executable)
    else:
        modules |= {
            name: _source(f"{name}.bas") for name in ("XlCovidButton", "XlCovidChanges", "XlCovidControls")
        }
    events = _source("AddIn.cls" if addin else f"{WORKBOOK}.cls")
    return project_file({WORKBOOK: events, **dict.fromkeys(sheet_code_names, "")}, modules)
