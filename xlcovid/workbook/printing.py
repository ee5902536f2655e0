"""The bulletin's sheets as a PDF, printed by LibreOffice or Excel from a copy that holds only values."""

import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from xlcovid import files, soffice
from xlcovid.errors import UserError
from xlcovid.text import Text, message
from xlcovid.workbook.saved import edition
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.sheet_text import is_regular
from xlcovid.workbook.saved.worksheet import MAIN

BULLETIN = (
    Text("RESUMEN", "SUMMARY"),
    Text("SEÑALES", "SIGNALS"),
    Text("EVENTOS", "EVENTS"),
    Text("REGIONES", "REGIONS"),
    Text("MAPA", "MAP"),
    Text("PERSONAS", "PEOPLE"),
    Text("FICHA", "PROFILE"),
)
_SECONDS = 600
_LONG = 500_000  # bytes of a sheet
_NO_CELLS = f'<worksheet xmlns="{MAIN[1:-1]}"><sheetData></sheetData></worksheet>'.encode()
_NO_MACROS = 3  # Excel's msoAutomationSecurityForceDisable
_FORMULA = re.compile(rb"<f(?: [^>]*)?(?:/>|>[^<]*</f>)")
_LOCALE = (
    '<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale" oor:op="fuse">'
    "<value>{}</value></prop></item>"
)
_BY_HAND = Text(
    "Para imprimirlo, abra {path}, seleccione con Ctrl las hojas {sheets}, y use Archivo > Imprimir o "
    "Exportar a PDF",
    "To print it, open {path}, select the sheets {sheets} with Ctrl, and use File > Print or Export to PDF",
)


def write_pdf(workbook: Path, say: Callable[[str], None]) -> Path | None:
    """Writes the PDF beside the workbook and gives its path. With no program for it, says how to print."""
    book, pdf = Book.open(workbook), workbook.with_suffix(".pdf")
    if not (sheets := _bulletin_sheets(book)):
        raise UserError(
            message(
                f"{workbook} no tiene visible ninguna hoja del boletín, como RESUMEN: no hay PDF",
                f"{workbook} shows none of the bulletin's sheets, such as SUMMARY: there is no PDF",
            )
        )
    by_hand = message(*_BY_HAND.format(path=workbook, sheets=", ".join(sheets)))
    program = soffice.program()
    if not (program or _has_excel()):
        lacking = message(
            "no se escribió el PDF, que necesita LibreOffice, o Excel para Windows",
            "no PDF was written, since that needs LibreOffice, or Excel for Windows",
        )
        say(f"{lacking}. {by_hand}")
        return None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy, locale = Path(folder, "bulletin.xlsx"), _locale(book)
        copy.write_bytes(_values_only(book, sheets))
        cause = _by_libreoffice(program, copy, locale) if program else _by_excel(copy)
        printed = copy.with_suffix(".pdf")
        content = printed.read_bytes() if printed.exists() else b""
    if not content.rstrip().endswith(b"%%EOF"):
        failed = message(
            f"el libro está guardado, pero no se pudo imprimir {pdf} ({cause})",
            f"the workbook is saved, but {pdf} could not be printed ({cause})",
        )
        raise UserError(f"{failed}. {by_hand}")
    files.write_atomically(pdf, content)
    say(message(f"se escribió {pdf}", f"wrote {pdf}"))
    return pdf


def _bulletin_sheets(book: Book) -> list[str]:
    names = {name for both in BULLETIN for name in both}
    return [
        sheet.get("name")
        for sheet in book.tree(book.main).iter(f"{MAIN}sheet")
        if sheet.get("name") in names and sheet.get("state", "visible") == "visible"
    ]


def _locale(book: Book) -> str:
    """One that writes the cells' numbers with the decimal mark that the saved sentences have."""
    sample, language = (book.find(name) and book[name] for name in ("book_number_sample", "book_language"))
    if language == "es":
        return "es-MX" if str(sample)[-2:-1] == "." else "es-CO"
    return "en-ZA" if str(sample)[-2:-1] == "," else "en-GB"


def _values_only(book: Book, shown: list[str]) -> bytes:
    """With no formula and no macro, nothing can be calculated anew. The other sheets are only hidden, since
    the charts read them. A long list that nothing reads is emptied, since it would take long to open."""
    readers = b"".join(book.content(part) for part in (*book.charts(), *(book.sheets[n].part for n in shown)))
    for name, sheet in book.sheets.items():
        xml = book.parts[sheet.part]
        is_read = name in shown or re.search(re.escape(name).encode() + rb"(?:'|&apos;)?!", readers)
        if len(xml) > _LONG and not (is_read or book.may_have_formulas(sheet)):
            xml = book.parts[sheet.part] = _NO_CELLS
        xml = _FORMULA.sub(b"", xml if is_regular(xml) else sheet.regular_xml())
        xml = re.sub(rb'(<c r="[^>]*?) cm="\d+"', rb"\1", xml) if b' cm="' in xml else xml
        selected = b'<sheetView tabSelected="1" ' if name == shown[0] else b"<sheetView "
        book.parts[sheet.part] = re.sub(rb' tabSelected="\w+"', b"", xml).replace(b"<sheetView ", selected)
    book.drop_calculation_chain()
    workbook = book.tree(book.main)
    for listed in workbook.iter(f"{MAIN}sheet"):
        if listed.get("name") not in shown:
            listed.set("state", "hidden")
    # LibreOffice prints a hidden sheet that has a print area.
    for name in list(workbook.iter(f"{MAIN}definedName")):
        printed = name.get("name") == "_xlnm.Print_Area" and name.get("localSheetId")
        if printed and book.sheet_names[int(printed)] not in shown:
            name.getparent().remove(name)
    for view in workbook.iter(f"{MAIN}workbookView"):
        view.set("activeTab", str(book.sheet_names.index(shown[0])))
    book.touch(book.main)
    kinds = book.tree("[Content_Types].xml")
    for _, part in book.related(book.main, "vbaProject"):
        book.parts.pop(part, None)
        kinds[:] = [kind for kind in kinds if kind.get("PartName") != f"/{part}"]
        book.touch("[Content_Types].xml")
    edition.declare(book, macros=False)
    return book.to_bytes(compressed=False)


def _by_libreoffice(program: str, copy: Path, locale: str) -> str:
    """Prints the copy beside itself. Gives the words for a failure, which only the lack of a PDF shows."""
    profile = copy.with_name("profile")
    (profile / soffice.SETTINGS).parent.mkdir(parents=True)
    (profile / soffice.SETTINGS).write_text(soffice.with_setting(soffice.NO_SETTINGS, _LOCALE.format(locale)))
    soffice.run(program, profile, ["--convert-to", "pdf", "--outdir", str(copy.parent), str(copy)], _SECONDS)
    return message(f"{program} no dio ningún PDF", f"{program} gave no PDF")


def _has_excel() -> bool:
    found = False
    if sys.platform == "win32":
        import winreg

        try:
            found = bool(winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID"))
        except OSError:
            found = False
    return found


def _by_excel(copy: Path) -> str:
    """As `_by_libreoffice`, in a hidden Excel of its own."""
    import xlwings as xw

    try:
        with xw.App(visible=False, add_book=False) as app:
            app.display_alerts, app.api.AutomationSecurity = False, _NO_MACROS
            opened = app.books.open(str(copy), update_links=False, read_only=True)
            opened.api.ExportAsFixedFormat(0, str(copy.with_suffix(".pdf")))  # 0 is PDF
            opened.close()
    except Exception as error:  # COM's errors share no narrower class
        return f"Excel: {error}"
    return message("Excel no dio ningún PDF", "Excel gave no PDF")
