"""What a workbook's file is made of: XML elements and attributes, and forms of cells and formulas.

`excel_constructs.tsv` lists those that xlcovid writes by hand, each with a workbook in which Excel wrote it.
To look up new ones, put workbooks that Excel saved in a folder OWNER+REPOSITORY for each
repository on GitHub that they come from, and run

    python -m tests.support.constructs FOLDER...
"""

import io
import re
import struct
import sys
import tempfile
import zipfile
from pathlib import Path

import xlsxwriter
from lxml import etree
from openpyxl.utils import FORMULAE

from xlcovid.functions import FUNCTIONS

LIST = Path(__file__).with_name("excel_constructs.tsv")
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
_PREFIXES = {
    "main": "",
    "chart": "c:",
    "spreadsheetDrawing": "xdr:",
    "namespace": "xml:",
    "relationships": "r:",
}
_KEYWORDS = {
    "t",
    "state",
    "val",
    "prst",
    "xml:space",
    "Type",
    "ContentType",
}  # attributes whose value matters
_SWITCHES = re.compile(r"hidden|ca|custom\w+|tabSelected|refreshOnLoad|fullCalcOnLoad|noChange\w+")
_HOLDERS = {
    "definedName": "name",
    "formula": "conditional format",
    "formula1": "validation",
    "formula2": "validation",
    "c:f": "chart",
}
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?\d+", r"\$?[A-Z]{1,3}", r"\$?\d+"
_TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")|(?P<error>#[A-Z/0]+[!?]?)|(?P<another_sheet>(?:'(?:[^']|'')+'|[\w.]+)!)"""
    r"""|(?P<array_constant>\{(?:"[^"]*"|[^}])*\})|(?P<call>[\w.]+\()|(?P<brackets>\[)"""
    rf"|(?P<range>{_CELL}:{_CELL}\b)|(?P<whole_lines>(?:{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})\b)|(?P<cell>{_CELL}\b)"
    r"|(?P<plain>\d[\d.]*(?:E[-+]\d+)?|TRUE\b|FALSE\b|[-+*/^&%<>=(),])|(?P<range_operator>:)"
    r"|(?P<parameter>_xlpm\.[\w.]+)|(?P<optional_parameter>_xlop\.[\w.]+)|(?P<defined_name>[\w.]+)|(?P<other>\S)"
)


def _name(tag):
    space, _, local = tag.rpartition("}")
    prefix = "a:" if "drawingml/2006/main" in space else _PREFIXES.get(space.rpartition("/")[2], "")
    return ("" if "package" in space else prefix) + local


def formula_constructs(text, holder):
    for token in _TOKEN.finditer(text):
        if token.lastgroup == "call":
            function = token[0].removesuffix("(")
            if function.startswith("_xlpm."):
                yield "function that is a parameter"
            else:
                is_ours = function in FUNCTIONS or "_" in function.removeprefix("_xlfn.").removeprefix(
                    "_xlws."
                )
                yield "function of a macro or a name" if is_ours else f"function {function}"
        elif token.lastgroup != "plain":
            form = token[0] if token.lastgroup == "other" else token.lastgroup.replace("_", " ")
            yield f"formula of {holder}: {form}"
    if re.search(r"(^|[(,])\s*[=+](?!\d)|;", re.sub(r'"[^"]*"|\{[^}]*\}|\'[^\']*\'', "0", text)):
        yield f"formula of {holder}: as it is typed, not as it is saved"


def _cell_form(cell):
    def part(child):
        kind = f" {child.get('t')}" if child.get("t") else ""
        return f"{_name(child.tag)}{kind}{'' if child.text or len(child) else ' (empty)'}"

    return f"cell t={cell.get('t', 'none')}: {', '.join(map(part, cell.iterchildren('{*}*'))) or 'nothing'}"


def _of_element(element, name, parent):
    yield f"element {parent}/{name}"
    for key, value in element.attrib.items():
        key = _name(key)
        is_word = key in _KEYWORDS and not re.fullmatch(r"[-\d.E]+|[0-9A-F]{6,8}", value)
        told = is_word or _SWITCHES.fullmatch(key) or value.startswith("_xlnm")
        yield f"attribute {name}@{key}" + f"={value}" * bool(told)
    if name == "c":
        yield _cell_form(element)
    holder = _HOLDERS.get(name) or (name == "f" and f"{element.get('t', 'plain')} cell")
    if holder and element.text:
        yield from formula_constructs(element.text, holder)


def _thinned(xml):
    """A sheet with one of each set of cells, and of rows, that differ only in their digits."""
    seen = set()

    def once(match):
        is_new = (rough := match[0].translate(None, b"0123456789")) not in seen
        seen.add(rough)
        return match[0] * is_new

    xml = re.sub(rb"<c [^>]*+(?:(?<=/)>|>.*?</c>)", once, xml, flags=re.DOTALL)
    return re.sub(rb"<row [^>]*+></row>", once, xml)


def of_parts(parts):
    found = set()
    for part, content in parts.items():
        if not part.endswith((".xml", ".rels", ".vml")):
            continue
        root = etree.fromstring(_thinned(content), etree.XMLParser(resolve_entities=False, recover=True))
        for node in (*root.itersiblings(preceding=True), *root.iter(), *root.itersiblings()):
            if isinstance(node.tag, str):
                parent = "" if node is root else _name(node.getparent().tag)
                found.update(_of_element(node, _name(node.tag), parent))
            else:
                found.add("XML comment or instruction")
    return found


def of_file(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        found = {f"zip method {member.compress_type}" for member in archive.infolist()}
        found |= {"zip comment" for each in (archive, *archive.infolist()) if each.comment}
        return found | of_parts({name: archive.read(name) for name in archive.namelist()})


def listed():
    """Each construct, and where it was found."""
    return dict(line.split("\t") for line in LIST.read_text(encoding="utf-8").splitlines()[1:])


def is_excels(content):
    """Excel leaves some 500 bytes for the first part to grow into, and dates every part 1 January 1980.

    No library does the first, and one that edits Excel's file dates what it changes, or begins it otherwise.
    """
    if not zipfile.is_zipfile(io.BytesIO(content)) or struct.unpack_from("<H", content, 28)[0] < 400:
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = (name for name in archive.namelist() if re.fullmatch(r"xl/.*\.xml", name))
        dates = {member.date_time for member in archive.infolist()}
        return dates == {(1980, 1, 1, 0, 0, 0)} and all(
            archive.read(n).startswith(_DECLARATION) for n in parts
        )


def _elsewhere():
    """The last resorts. Excel itself keeps all text among the shared strings, and reads it in a cell too."""
    with xlsxwriter.Workbook(packed := io.BytesIO(), {"constant_memory": True}) as workbook:
        workbook.add_worksheet().write("A1", "text")
    inline = (each for each in of_file(packed.getvalue()) if re.search(r"inlineStr|\bis\b", each))
    return dict.fromkeys(inline, "what XlsxWriter writes with constant_memory") | {
        f"function {name}": "the file format's own functions, as openpyxl lists them" for name in FORMULAE
    }


def main(folders):
    from tests.support.written_files import every_kind

    with tempfile.TemporaryDirectory() as folder:
        written = set().union(*(each.by_hand() for each in every_kind(Path(folder))))
    known = {construct: source for construct, source in listed().items() if construct in written}
    for path in (path for folder in folders for path in sorted(Path(folder).glob("*.xl??"))):
        if written - known.keys() and is_excels(content := path.read_bytes()):
            source = f"{path.parent.name.replace('+', '/')}: {path.name}"
            known = dict.fromkeys(of_file(content) & written, source) | known
    known = {construct: source for construct, source in _elsewhere().items() if construct in written} | known
    lines = ["construct\tfound in", *map("\t".join, sorted(known.items())), ""]
    LIST.write_text("\n".join(lines), encoding="utf-8")
    print(*sorted(written - known.keys()), f"{len(known)} of {len(written)} found", sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
