"""A saved workbook, edited in place: a part that nothing changed is written back byte for byte."""

import io
import itertools
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from xml.parsers import expat

from lxml import etree

from xlcovid import files
from xlcovid.errors import UserError
from xlcovid.text import message
from xlcovid.workbook.saved import seal
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.element_order import ordered_child
from xlcovid.workbook.saved.sheet_text import SheetText, is_regular
from xlcovid.workbook.saved.values import spelled
from xlcovid.workbook.saved.worksheet import MAIN, PRESERVED_SPACE, Element, Value, Worksheet, text_of

_LEVEL = 2  # of compression
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
RELATION_ID = f"{{{OFFICE}}}id"
_RELATIONS = "http://schemas.openxmlformats.org/package/2006/relationships"
_KINDS = "[Content_Types].xml"
_TYPES = {
    "sharedStrings": "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml",
    "worksheet": "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml",
    "drawing": "application/vnd.openxmlformats-officedocument.drawing+xml",
    "image": "image/png",
    "vmlDrawing": "application/vnd.openxmlformats-officedocument.vmlDrawing",
}


@contextmanager
def zipping(packed: io.BytesIO, method: int, level: int) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(packed, "w", method, compresslevel=level) as archive:
            yield archive
    except ValueError:
        if packed.closed:  # as it does when it cannot grow
            raise MemoryError from None
        raise


class Book:
    """A sheet is held as a tree or as text, whichever was last asked for."""

    def __init__(self, content: bytes | Mapping[str, bytes], label: str) -> None:
        """`content` is a file's, or the parts of a workbook that we have just laid out."""
        self.label = label
        self._trees: dict[str, Element] = {}
        self._texts: dict[str, SheetText] = {}
        self._changed: set[str] = set()
        self._names: dict[tuple[str | None, str], str] | None = None
        self.parts = dict(content) if isinstance(content, Mapping) else self._unpacked(content)
        # Then every formula is ours, and every part is whole and regular.
        self.is_unedited = isinstance(content, Mapping) or seal.origin_of(content) == "built"
        self.main = next((part for _, part in self.related("", "officeDocument")), "")
        if not self.main.endswith(".xml") or self.tree(self.main).tag != f"{MAIN}workbook":
            raise UserError(
                message(
                    f"{label} no es un libro .xlsx o .xlsm corriente: guárdelo como tal",
                    f"{label} is not an ordinary .xlsx or .xlsm workbook: save it as one",
                )
            )
        self.sheets: dict[str, Worksheet] = {}
        self.list_sheets()

    def _unpacked(self, content: bytes) -> dict[str, bytes]:
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                files.check_unpacked_size(archive, self.label)
                return {member.filename: archive.read(member) for member in archive.infolist()}
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
            raise self._unreadable(error) from None

    def list_sheets(self) -> None:
        """Again whenever one is added."""
        parts = dict(self.related(self.main, "worksheet"))
        listed = [
            (each.get("name"), each.get(RELATION_ID)) for each in self.tree(self.main).iter(f"{MAIN}sheet")
        ]
        self.sheet_names: list[str] = [name for name, _ in listed]  # with chart sheets, as names count them
        self.sheets = {
            name: self.sheets.get(name) or Worksheet(self, name, parts[identifier])
            for name, identifier in listed
            if identifier in parts
        }

    @classmethod
    def open(cls, path: Path) -> "Book":
        if files.first_bytes(path).startswith(files.OLE_MAGIC):
            files.refuse_if_encrypted(path)
            raise UserError(
                message(
                    f"{path} tiene el antiguo formato .xls: guárdelo como .xlsx o .xlsm",
                    f"{path} is in the old .xls format: save it as .xlsx or .xlsm",
                )
            )
        return cls(path.read_bytes(), str(path))

    def _unreadable(self, error: Exception, part: str = "") -> Exception:
        """The parsers and zlib report a lack of memory as they do a fault in the file."""
        no_memory = isinstance(error, etree.XMLSyntaxError) and error.code == etree.ErrorTypes.ERR_NO_MEMORY
        if no_memory or str(error).startswith(("out of memory", "Error -4 ")):
            return MemoryError()
        return files.damaged(self.label, f"{part}: {error}" if part else error)

    def tree(self, part: str) -> Element:
        if part not in self._trees:
            try:
                self._trees[part] = etree.fromstring(
                    self.content(part), etree.XMLParser(resolve_entities=False)
                )
            except (KeyError, etree.XMLSyntaxError) as error:
                raise self._unreadable(error, part) from None
            if (text := self._texts.pop(part, None)) and text.changed:
                self._changed.add(part)
        return self._trees[part]

    def has_tree(self, part: str) -> bool:
        return part in self._trees

    def text(self, sheet: Worksheet) -> SheetText:
        if (part := sheet.part) not in self._texts:
            try:
                xml = self.parts[part] = self.content(part)
                if not self.is_unedited and not is_regular(xml):
                    xml = sheet.regular_xml()
                elif not self.is_unedited and part not in self._trees:
                    expat.ParserCreate().Parse(xml, True)  # only to know that it is whole
            except (KeyError, expat.ExpatError) as error:
                raise self._unreadable(error, part) from None
            self._changed.discard(part)
            self._trees.pop(part, None)
            sheet.forget_elements()
            self._texts[part] = SheetText(xml.decode())
        return self._texts[part]

    def replace(self, sheet: Worksheet, xml: bytes) -> None:
        """Whatever was taken from the sheet before, as text or as elements, is no longer part of it."""
        self.put(sheet.part, xml)
        sheet.forget_elements()

    def put(self, part: str, content: bytes) -> None:
        self.parts[part] = content
        self._trees.pop(part, None)
        self._texts.pop(part, None)
        self._changed.discard(part)

    def may_have_formulas(self, sheet: Worksheet) -> bool:
        """Told without reading the sheet."""
        part = sheet.part
        if part in self._texts:
            return "</f>" in self._texts[part].xml()
        xml = self.content(part) if part in self.parts else b"</f>"
        return b"</f>" in xml or b"<sheetData" not in xml

    def content(self, part: str) -> bytes:
        """A part as it now is."""
        if part in self._texts and self._texts[part].changed:
            return self._texts[part].xml().encode()
        if part in self._changed:
            tree = self._trees[part]
            return bytes(etree.tostring(tree, xml_declaration=True, encoding="UTF-8", standalone=True))
        return self.parts[part]

    def contents(self) -> dict[str, bytes]:
        """Every part as it now is."""
        return {part: self.content(part) for part in self.parts}

    def touch(self, part: str) -> None:
        """Marks a part's tree as changed."""
        self.tree(part)
        self._changed.add(part)
        if part == self.main:
            self._names = None

    @staticmethod
    def _relations(part: str) -> str:
        return posixpath.join(posixpath.dirname(part), "_rels", posixpath.basename(part) + ".rels")

    def related(self, part: str, kind: str) -> Iterator[tuple[str, str]]:
        """The id and the name of each part of a kind that this one points to."""
        for relation in self.tree(self._relations(part)) if self._relations(part) in self.parts else ():
            if relation.get("Type", "").endswith(f"/{kind}"):
                target = posixpath.join("/", posixpath.dirname(part), relation.get("Target"))
                yield relation.get("Id"), posixpath.normpath(target).lstrip("/")

    def add(self, owner: str, kind: str, name: str, content: bytes) -> tuple[str, str]:
        """A new part that `owner` points to; returns as `related`. A {} in `name` takes a free number."""
        taken = {part.lower() for part in self.parts}
        part = next(each for each in map(name.format, itertools.count(1)) if each.lower() not in taken)
        self.put(part, content)
        kinds, extension = self.tree(_KINDS), part.rpartition(".")[2]
        space = kinds.tag.removesuffix("Types")
        if extension == "xml":
            etree.SubElement(kinds, f"{space}Override", PartName=f"/{part}", ContentType=_TYPES[kind])
        elif all(each.get("Extension", "").lower() != extension for each in kinds):
            kinds.insert(0, etree.Element(f"{space}Default", Extension=extension, ContentType=_TYPES[kind]))
        self.touch(_KINDS)
        index = self._relations(owner)
        self.parts.setdefault(index, f'<Relationships xmlns="{_RELATIONS}"/>'.encode())
        used = {each.get("Id") for each in self.tree(index)}
        identifier = next(each for each in map("rId{}".format, itertools.count(1)) if each not in used)
        relation = {
            "Id": identifier,
            "Type": f"{OFFICE}/{kind}",
            "Target": posixpath.relpath(f"/{part}", f"/{posixpath.dirname(owner)}"),
        }
        etree.SubElement(self.tree(index), f"{{{_RELATIONS}}}Relationship", relation)
        self.touch(index)
        return identifier, part

    def remove(self, owner: str, identifier: str, part: str) -> None:
        """`owner` no longer points to the part, which points to none. It goes, unless another needs it."""
        self._drop_entries(self._relations(owner), "Id", identifier)
        indexes = (index for index in self.parts if index.endswith(".rels"))
        if not any(f"/{posixpath.basename(part)}".encode() in self.content(index) for index in indexes):
            self.put(part, b"")
            del self.parts[part]
            self._drop_entries(_KINDS, "PartName", f"/{part}")

    def _drop_entries(self, index: str, key: str, value: str) -> None:
        self.tree(index)[:] = [entry for entry in self.tree(index) if entry.get(key) != value]
        self.touch(index)

    def charts(self) -> list[str]:
        kinds = self.tree(_KINDS)
        return [
            each.get("PartName").lstrip("/")
            for each in kinds
            if each.get("ContentType", "").endswith(".chart+xml")
        ]

    def drop_calculation_chain(self) -> None:
        """Excel rebuilds a missing chain, but offers to repair one that names a cell with no formula."""
        for identifier, part in list(self.related(self.main, "calcChain")):
            self.remove(self.main, identifier, part)

    @cached_property
    def shared_strings(self) -> list[str]:
        strings = []
        for _, part in self.related(self.main, "sharedStrings"):
            try:
                source = io.BytesIO(self.content(part))
                for _, item in etree.iterparse(source, tag=f"{MAIN}si", resolve_entities=False):
                    strings.append(text_of(item))
                    item.clear()
            except (KeyError, etree.XMLSyntaxError) as error:
                raise self._unreadable(error, part) from None
        return strings

    def share_strings(self, texts: Sequence[str]) -> list[int]:
        """Each text's number among the shared strings, to which the new ones are added."""
        known = {text: number for number, text in enumerate(self.shared_strings)}
        if new := [text for text in dict.fromkeys(texts) if text not in known]:
            part = next((part for _, part in self.related(self.main, "sharedStrings")), None)
            if part is None:
                empty = f'<sst xmlns="{MAIN[1:-1]}"/>'.encode()
                part = self.add(self.main, "sharedStrings", "xl/sharedStrings.xml", empty)[1]
            table = self.tree(part)
            for text in new:
                holder = etree.Element(f"{MAIN}t")
                holder.text = spelled(text)[1]
                if text != text.strip():
                    holder.set(PRESERVED_SPACE, "preserve")
                table.append(item := etree.Element(f"{MAIN}si"))
                item.append(holder)
                known[text] = len(self.shared_strings)
                self.shared_strings.append(text)
            table.extend(table.findall(f"{MAIN}extLst"))  # which stands last
            counts = dict.fromkeys(("count", "uniqueCount"), str(len(self.shared_strings)))
            table.attrib.update(counts)
            self.touch(part)
        return [known[text] for text in texts]

    @property
    def counts_from_1904(self) -> bool:
        return any(
            each.get("date1904") in ("1", "true") for each in self.tree(self.main).iter(f"{MAIN}workbookPr")
        )

    def defined_names(self) -> dict[tuple[str | None, str], str]:
        """(the sheet that it is local to, the name in lower case) -> what it stands for."""
        if self._names is None:
            self._names = {}
            for name in self.tree(self.main).iter(f"{MAIN}definedName"):
                scope = name.get("localSheetId")
                sheet = self.sheet_names[int(scope)] if scope else None
                self._names[sheet, name.get("name").lower()] = name.text or ""
        return self._names

    def define(self, name: str, meaning: Area | str, sheet: str | None = None, hidden: bool = False) -> None:
        """Gives a name its meaning, and adds it if need be. With a `sheet`, the name is local to it."""
        if self.defined_names().get((sheet, name.lower())) == str(meaning):
            return
        root, scope = self.tree(self.main), None if sheet is None else str(self.sheet_names.index(sheet))
        names = ordered_child(root, "definedNames")
        same = (each for each in names if each.get("name").lower() == name.lower())
        entry = next((each for each in same if each.get("localSheetId") == scope), None)
        if entry is None:
            entry = etree.SubElement(names, f"{MAIN}definedName", name=name)
            entry.attrib.update(
                ({"localSheetId": scope} if scope else {}) | ({"hidden": "1"} if hidden else {})
            )
        entry.text = str(meaning)
        self.touch(self.main)

    def show(self, sheet: str, shown: bool) -> None:
        """Hides a sheet, or shows it. A window that was on a sheet now hidden moves to the first shown."""
        root, position = self.tree(self.main), self.sheet_names.index(sheet)
        listed = root.find(f"{MAIN}sheets")
        if (listed[position].get("state", "visible") == "visible") == shown:
            return
        listed[position].attrib.pop("state") if shown else listed[position].set("state", "hidden")
        self.touch(self.main)
        if shown:
            return
        first = next(at for at, each in enumerate(listed) if each.get("state", "visible") == "visible")
        self._select(sheet, False)  # or what is typed would also go into the hidden sheet
        for view in root.iter(f"{MAIN}workbookView"):
            if int(view.get("activeTab", 0)) == position:
                view.set("activeTab", str(first))
                self._select(self.sheet_names[first], True)

    def _select(self, name: str, selected: bool) -> None:
        if sheet := self.sheets.get(name):
            old = self.content(sheet.part)
            xml = re.sub(rb'(<sheetView [^>]*?)tabSelected="\w+" ?', rb"\1", old, count=1)
            xml = xml.replace(b"<sheetView ", b'<sheetView tabSelected="1" ', selected)
            if xml != old:
                self.replace(sheet, xml)

    def set_print_area(self, area: Area) -> None:
        self.define("_xlnm.Print_Area", area, area.sheet)

    def extend_print_area(self, sheet: str, bottom: int) -> None:
        for name in self.tree(self.main).iter(f"{MAIN}definedName"):
            area = Area.parse(name.text or "") if name.get("name") == "_xlnm.Print_Area" else None
            if area and area.sheet == sheet and area.top == 1 and area.bottom < bottom:
                name.text = str(area._replace(bottom=bottom))
                self.touch(self.main)

    def find(self, name: str) -> Area | None:
        area = Area.parse(self.defined_names().get((None, name), ""))
        return area if area and area.sheet in self.sheets else None

    def area(self, name: str) -> Area:
        if area := self.find(name):
            return area
        raise UserError(
            message(
                f"a {self.label} le falta el nombre definido {name}, o se borraron sus celdas",
                f"{self.label} lacks the defined name {name}, or its cells were deleted",
            )
        )

    def values(self, area: Area) -> list[Value]:
        """Row by row."""
        return [self.sheets[area.sheet].value(cell) for cell in area.cells()]

    def __getitem__(self, name: str) -> Value:
        area = self.area(name)
        return self.sheets[area.sheet].value((area.top, area.left))

    def __setitem__(self, name: str, value: Value) -> None:
        area = self.area(name)
        self.sheets[area.sheet].write((area.top, area.left), value)

    def to_bytes(self, compressed: bool = True) -> bytes:
        packed, method = io.BytesIO(), zipfile.ZIP_DEFLATED if compressed else zipfile.ZIP_STORED
        with zipping(packed, method, _LEVEL) as archive:
            for part in self.parts:
                member = zipfile.ZipInfo(part)  # dated 1980, so equal content gives equal bytes
                archive.writestr(member, self.content(part), method, _LEVEL)
        return packed.getvalue()
