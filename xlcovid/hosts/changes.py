"""What differs between two states of a workbook, as one flat list that XlCovidChanges.bas carries out.

Each change is a word, a sheet, a place, and what that word takes.
"""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from lxml import etree

from xlcovid.errors import UserError
from xlcovid.text import message
from xlcovid.workbook.saved import long_lists
from xlcovid.workbook.saved.addresses import Area, Movable, address, column_letters
from xlcovid.workbook.saved.chart_caches import CHART
from xlcovid.workbook.saved.package import OFFICE, Book
from xlcovid.workbook.saved.row_insertion import insert_rows
from xlcovid.workbook.saved.worksheet import MAIN, Cell, Element, Value, Worksheet, same

Item = float | str
Change = tuple[str, str, list[Item]]  # the word, the place, and what the word takes

_MARKED_COLUMN, _MARK = 16_384, "xlcovid: the row that was under the header"
_SINGLE_VALUES = 2  # their column on the hidden sheet
_LONG = 100_000  # bytes of a sheet, past which a tree of its cells is slow
_POINT = 12_700  # in the file's units
_TRUE = ("1", "true")


def made_by(edit: Callable[[Book], None], before: Book, after: Book, folder: Path | None) -> list[Item]:
    """The two books start equal. Rows may be inserted under the header of the data sheet only.

    A sheet that the edit adds is left out. Pictures go as files in `folder`, if there is one.
    """
    data = after.sheets[after.area("data_cases").sheet]
    data.write((2, _MARKED_COLUMN), _MARK)
    edit(after)
    marked = next(cell for cell in data.cells if cell[1] == _MARKED_COLUMN and data.value(cell) == _MARK)
    data.write(marked, None)
    found: dict[str, list[Change]] = {name: [] for name in before.sheets}
    if inserted := marked[0] - 2:
        # The program moves every reference by itself, so that is no difference.
        insert_rows(before, before.sheets[data.name], inserted)
        found[data.name].append(("insert", f"A2:A{inserted + 1}", []))
    for name, changes in found.items():
        old, new = before.sheets[name], after.sheets[name]
        if before.content(old.part) != after.content(new.part):
            if name != data.name and _is_long_list(old, new):
                changes += _listed_values(old, new)
            else:
                changes += [*_values(old, new), *_formulas(old, new), *_rows(old, new)]
            changes += _columns(old, new)
        changes += [*_tables(before, after, old), *(_pictures(old, new, folder) if folder else ())]
        if changes and _must_unprotect(old):
            found[name] = [("unprotect", "", []), *changes, ("protect", "", [])]
        if _is_hidden(after, name) != _is_hidden(before, name):
            found[name].append(("hide", "", [float(_is_hidden(after, name))]))
    # The data sheet goes first: the other changes give its cells' places as they are after an insertion.
    listed = [(name, change) for name in sorted(found, key=data.name.__ne__) for change in found[name]]
    listed += _names(before, after, data.name)
    hidden = before.area("format_version").sheet
    listed += [(hidden, change) for change in (("recalculate", "", []), *_chart_titles(before, hidden))]
    return [item for name, (word, place, items) in listed for item in (word, name, place, *items)]


def _book(sheet: Worksheet) -> Book:
    assert isinstance(sheet.book, Book)
    return sheet.book


def _item(value: Value) -> Item:
    return value if isinstance(value, float) else f"'{value}" if value else ""


def _runs(cells: Iterable[Cell]) -> Iterator[list[Cell]]:
    """Those that follow one another down a column."""
    numbered = enumerate(sorted(cells, key=lambda cell: cell[::-1]))
    for _, run in itertools.groupby(numbered, lambda each: (each[1][1], each[1][0] - each[0])):
        yield [cell for _, cell in run]


def _place(first: Cell, last: Cell) -> str:
    return f"{address(*first)}:{address(*last)}"


def _values(old: Worksheet, new: Worksheet) -> Iterator[Change]:
    constants = (cell for cell in old.cells.keys() | new.cells.keys() if not new.has_formula(cell))
    for run in _runs(c for c in constants if old.has_formula(c) or not same(old.value(c), new.value(c))):
        yield "values", _place(run[0], run[-1]), [_item(new.value(cell)) for cell in run]


def _is_long_list(old: Worksheet, new: Worksheet) -> bool:
    sheets = (old, new)
    is_long = any(len(_book(sheet).content(sheet.part)) > _LONG for sheet in sheets)
    laid_out = any(_frame(sheet).find(f"{MAIN}mergeCells") is not None for sheet in sheets)
    return is_long and not laid_out and not any(_book(sheet).may_have_formulas(sheet) for sheet in sheets)


def _listed_values(old: Worksheet, new: Worksheet) -> Iterator[Change]:
    """Of each column, the stretch from its first difference to its last."""
    letters = (set(re.findall(rb'<c r="([A-Z]+)', _book(sheet).content(sheet.part))) for sheet in (old, new))
    used = {each.decode() for each in set().union(*letters)}
    count = max((area.left for each in used if (area := Area.parse(f"{each}1", old.name))), default=1)
    both = (long_lists.read_columns(_book(sheet), sheet, 1, count) for sheet in (old, new))
    for column, (was, now) in enumerate(zip(*both, strict=True), 1):
        now += [None] * (len(was) - len(now))
        pairs = enumerate(itertools.zip_longest(was, now))
        if rows := [row for row, (a, b) in pairs if a != b and not same(a, b)]:
            place = _place((rows[0] + 1, column), (rows[-1] + 1, column))
            yield "values", place, list(map(_item, now[rows[0] : rows[-1] + 1]))


def _frame(sheet: Worksheet) -> Element:
    """The sheet without its cells."""
    head, _, rest = _book(sheet).content(sheet.part).partition(b"<sheetData>")
    tail = rest.rpartition(b"</sheetData>")[2]
    return etree.fromstring(head + tail, etree.XMLParser(resolve_entities=False))


def _pictures(old: Worksheet, new: Worksheet, folder: Path) -> Iterator[Change]:
    def drawn(sheet: Worksheet) -> Iterator[tuple[str, bytes, Element]]:
        for _, part in _book(sheet).related(sheet.part, "drawing"):
            images = dict(_book(sheet).related(part, "image"))
            for anchor in _book(sheet).tree(part).iterfind("{*}*/{*}pic/..") if images else ():
                if image := images.get(anchor.find(".//{*}blip").get(f"{{{OFFICE}}}embed")):
                    yield anchor.find(".//{*}cNvPr").get("name"), _book(sheet).parts.get(image, b""), anchor

    known = {(name, content) for name, content, _ in drawn(old)}
    for number, (name, content, anchor) in enumerate(drawn(new)):
        if (name, content) not in known:
            (path := folder / f"{Path(new.part).stem}-{number}.png").write_bytes(content)
            row, column = (int(anchor.findtext(f"{{*}}from/{{*}}{tag}")) + 1 for tag in ("row", "col"))
            size = (int(anchor.find("{*}ext").get(key)) / _POINT for key in ("cx", "cy"))
            description = anchor.find(".//{*}cNvPr").get("descr", "")
            yield "picture", address(row, column), [name, str(path), *size, description]


def _formulas(old: Worksheet, new: Worksheet) -> Iterator[Change]:
    """A user's formula is filled from its neighbour, since a file spells some functions in its own way."""

    def text(cell: Cell) -> str:
        formula = new.formula(cell)
        return "" if formula is None else formula.text or ""

    def follows(run: list[Cell], model: Cell) -> bool:
        movable = Movable(text(model), model)
        return bool(text(model)) and all(movable.at(cell) == text(cell) for cell in run)

    for run in _runs(cell for cell in new.cells if new.has_formula(cell) and not old.has_formula(cell)):
        (top, column), (bottom, _) = run[0], run[-1]
        if follows(run, above := (top - 1, column)):
            yield "fill down", _place(above, run[-1]), []
        elif follows(run, below := (bottom + 1, column)):
            yield "fill up", _place(run[0], below), []
        else:
            for cell in run:
                yield "formula", address(*cell), [f"={text(cell)}"]


def _tables(before: Book, after: Book, sheet: Worksheet) -> Iterator[Change]:
    for _, part in before.related(sheet.part, "table"):
        if (table := after.tree(part)).get("ref") != before.tree(part).get("ref"):
            yield "table", table.get("ref"), [table.get("displayName")]


def _hidden_columns(sheet: Worksheet) -> set[int]:
    hidden = (each for each in _frame(sheet).iter(f"{MAIN}col") if each.get("hidden") in _TRUE)
    return {number for each in hidden for number in range(int(each.get("min")), int(each.get("max")) + 1)}


def _rows(old: Worksheet, new: Worksheet) -> Iterator[Change]:
    for number, row in new.rows.items():
        was = old.rows.get(number, {})
        if row.get("ht") not in (None, was.get("ht")):
            yield "height", f"A{number}", [min(float(row.get("ht")), 409.0)]  # Excel's tallest
        if (hidden := row.get("hidden") in _TRUE) != (was.get("hidden") in _TRUE):
            yield "hide rows", f"A{number}", [float(hidden)]


def _columns(old: Worksheet, new: Worksheet) -> Iterator[Change]:
    hidden_now = _hidden_columns(new)
    for number in hidden_now ^ _hidden_columns(old):
        yield "hide columns", f"{column_letters(number)}1", [float(number in hidden_now)]


def _is_hidden(book: Book, name: str) -> bool:
    listed = book.tree(book.main).iter(f"{MAIN}sheet")
    return any(each.get("name") == name and each.get("state", "visible") != "visible" for each in listed)


def _must_unprotect(sheet: Worksheet) -> bool:
    """Protection with no password is against slips, and is lifted for the moment."""
    protection = _frame(sheet).find(f"{MAIN}sheetProtection")
    if protection is None or protection.get("sheet") not in _TRUE:
        return False
    if protection.get("password") or protection.get("hashValue"):
        raise UserError(
            message(
                f"la hoja {sheet.name} tiene contraseña: desprotéjala y cargue de nuevo",
                f"the sheet {sheet.name} has a password: unprotect it, and load again",
            )
        )
    return True


def _names(before: Book, after: Book, any_sheet: str) -> Iterator[tuple[str, Change]]:
    known = before.defined_names()
    for (sheet, name), meaning in after.defined_names().items():
        if known.get((sheet, name)) == meaning:
            continue
        if sheet in before.sheets and name == "_xlnm.print_area" and (area := Area.parse(meaning)):
            yield str(sheet), ("print area", area.absolute(), [])
        elif not sheet and (sheet, name) in known:
            yield any_sheet, ("name", name, [f"={meaning}"])


def _chart_titles(book: Book, hidden: str) -> Iterator[Change]:
    """LibreOffice keeps a title's words and forgets its cell, which is found again by those words."""
    titles = {
        "".join(run.text or "" for run in chart.iterfind(f"{CHART}chart/{CHART}title//{{*}}t"))
        for chart in map(book.tree, book.charts())
        if any((source.text or "").startswith(f"{hidden}!") for source in chart.iter(f"{CHART}f"))
    } - {""}
    sheet = book.sheets[hidden]
    # Of equal cells the last, since a title follows what it is made of.
    cells = {
        words: cell
        for cell in sorted(sheet.cells)
        if cell[1] == _SINGLE_VALUES and (words := sheet.value(cell)) in titles
    }
    for words, cell in cells.items():
        yield "chart title", address(*cell), [str(words)]
