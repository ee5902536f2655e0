"""How a sheet is written down once, for both editions and both languages.

Formulas are Excel's own, with two ways to point at cells whose address is not yet known:

    @cases     the cell or the column that was given that name, on whatever sheet
    [cases]    that column's cell in the formula's own row; [cases+1] is the next one down

`[n]` is a ready-made column that counts 1, 2, 3… Names that start with `in_` or `out_` also become the
workbook's defined names.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from xlcovid.functions.models.declaration import Model
from xlcovid.text import Lang, Text
from xlcovid.workbook.kit import styles
from xlcovid.workbook.kit.sheet_writer import SheetWriter
from xlcovid.workbook.kit.styles import Style
from xlcovid.workbook.saved.addresses import STRING, Area, column_letters, quoted

_POINTER = re.compile(rf"{STRING}|@(\w+)|\[(\w+)([-+]\d+)?\]")


@dataclass(frozen=True)
class Whole:
    """One array formula for a whole block."""

    formula: str


@dataclass(frozen=True)
class Dual:
    """A result that the .xlsm asks of our functions while Python answers, and `native` gives otherwise.

    For a column, `python` is a `Whole`, so that Python is called once.
    """

    python: str | Whole
    native: str


Content = str | float | Whole | Dual | Sequence[str | float | None] | None  # a sequence: one for each row


class Column(NamedTuple):
    name: str
    header: str
    content: Content
    style: Style = styles.RESULT


class _Entry(NamedTuple):
    area: Area
    content: str | float | Whole | Sequence[str | float | None] | None
    style: Style
    per_row: bool


class Layout:
    """A workbook being laid out. Writing waits until `finish`, when every name is known."""

    def __init__(self, workbook: Any, lang: Lang, macros: bool) -> None:
        self.workbook, self.lang, self.macros = workbook, lang, macros
        self.symbols: dict[str, Area] = {}
        self.recipes: dict[Area, str] = {}  # the formulas behind the frozen cells
        self.later: list[Callable[[], object]] = []
        self._pages: list[Page] = []
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}
        self._filled_blocks = 0
        self._reachable: set[str] = set()
        self.calc = Calculations(self.page("CALC", "CALC"))

    def say(self, es: str, en: str) -> str:
        return Text(es, en).of(self.lang)

    def quote(self, es: str, en: str) -> str:
        """Words inside a formula, where one string holds at most 255 characters."""
        words = self.say(es, en)
        return "&".join(
            '"' + words[at : at + 250].replace('"', '""') + '"' for at in range(0, len(words), 250)
        )

    def format(self, style: Style) -> Any:
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            if style.get("num_format") == styles.DATE:
                style = style | {"num_format": styles.DATE_FORMATS[self.lang]}
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]

    def page(self, es: str, en: str) -> "Page":
        self._pages.append(Page(self, self.workbook.add_worksheet(self.say(es, en), SheetWriter)))
        return self._pages[-1]

    def publish(self, name: str, target: Area | str) -> None:
        """A defined name: part of the workbook's interface, unlike the `@` names."""
        self.workbook.define_name(name, f"={target}")

    def reachable(self, symbol: str) -> str:
        """A defined name for an `@` name, where a plain reference may not cross sheets."""
        if symbol not in self._reachable:
            self._reachable.add(symbol)
            self.publish(f"calc_{symbol}", self.symbols[symbol])
        return f"calc_{symbol}"

    def follows_data(self, per: Literal["row", "week"], block: Area) -> None:
        """Tells `refresh` that the block has a row for each data row or week, and gives "" past them."""
        self._filled_blocks += 1
        self.publish(f"per_{per}_{self._filled_blocks}", block)

    def finish(self) -> None:
        counted = max(page.counted_rows() for page in self._pages)
        self.calc.columns(counted, n=range(1, counted + 1))
        for page in self._pages:
            page.write()
        for step in self.later:
            step()


class Page:
    def __init__(self, layout: Layout, sheet: Any) -> None:
        self.layout, self.sheet, self.name = layout, sheet, str(sheet.name)
        self._entries: list[_Entry] = []
        self._frozen: set[Area] = set()

    def area(self, cells: str) -> Area:
        area = Area.parse(cells, self.name)
        assert area is not None, cells
        return area

    def place(
        self,
        area: Area,
        content: Content,
        style: Style,
        name: str = "",
        frozen: bool = False,
        per_row: bool = False,
    ) -> None:
        """`frozen` cells hold only their value, and `refresh` renews it."""
        assert name not in self.layout.symbols, name
        if name:
            self.layout.symbols[name] = area if per_row else area._replace(bottom=area.top, right=area.left)
            if name.startswith(("in_", "out_")):
                self.layout.publish(name, self.layout.symbols[name])
        if isinstance(content, Dual):
            content = self._either(content, area.shape[0], name) if self.layout.macros else content.native
        if frozen:
            self._frozen.add(area)
        self._entries.append(_Entry(area, content, style, per_row))

    def _either(self, dual: Dual, rows: int, name: str) -> str:
        """A column's call goes on the hidden sheet as `@python_<name>`, and plain cells read it.

        Where the call has no answer the native formula is asked too. With macros off, LibreOffice drops an
        array's saved values on opening, while `@python` still holds its saved 1.
        """
        if isinstance(dual.python, str):
            return f"=IF(@python=1,{dual.python[1:]},{dual.native[1:]})"
        assert name, "a column that calls Python needs a name"
        call = Whole(f'=IF(@python=1,{dual.python.formula[1:]},"")')
        self.layout.calc.columns(rows, **{f"python_{name}": call})
        return f'=IF(IF(@python=1,IFERROR([python_{name}],""),"")="",{dual.native[1:]},[python_{name}])'

    def put(self, cells: str, content: Content, style: Style = styles.TEXT, name: str = "") -> None:
        """One value; several cells are merged for it."""
        self.place(self.area(cells), content, style, name)

    def table(self, corner: str, rows: int, columns: Sequence[Column]) -> Area:
        """Headers from `corner` on, and the rows under them, whose area is returned."""
        _, top, left, _, _ = self.area(corner)
        for at, column in enumerate(columns, left):
            self.place(Area(self.name, top, at, top, at), column.header, styles.HEADER)
            self.place(
                Area(self.name, top + 1, at, top + rows, at),
                column.content,
                column.style,
                column.name,
                per_row=True,
            )
        return Area(self.name, top + 1, left, top + rows, left + len(columns) - 1)

    def counted_rows(self) -> int:
        """How far `[n]` must count for this page."""
        counting = (each for each in self._entries if isinstance(each.content, str) and "[n]" in each.content)
        return max((each.area.shape[0] for each in counting), default=1)

    def _resolved(self, formula: str) -> str:
        """As it stands in the first row, without its "="."""

        def reference(match: re.Match[str]) -> str:
            if match[0].startswith('"'):
                return match[0]
            area = self.layout.symbols[match[1] or match[2]]
            prefix = "" if area.sheet == self.name else f"{quoted(area.sheet)}!"
            in_row = f"${column_letters(area.left)}{area.top + int(match[3] or 0)}"
            return prefix + (area.absolute() if match[1] else in_row)

        return _POINTER.sub(reference, formula[1:])

    def write(self) -> None:
        for area, content, style, per_row in self._entries:
            cell_format, frozen = self.layout.format(style), area in self._frozen
            rows = area.shape[0] if per_row else 1
            if rows > 1 and isinstance(content, str) and content.startswith("="):
                assert not frozen, "freeze a Whole, or cell by cell"
                self.sheet.fill_down(area.top, area.bottom, area.left, self._resolved(content), cell_format)
                continue
            if not per_row and area.shape != (1, 1):
                self.sheet.merge_range(*(edge - 1 for edge in area[1:]), "", cell_format)
            same = None if isinstance(content, Whole) else content
            values: Any = same if isinstance(same, Sequence) and not isinstance(same, str) else [same] * rows
            for row, value in enumerate(values, area.top):
                if isinstance(value, str) and value.startswith("="):
                    value = f"={self._resolved(value)}"
                    if frozen:
                        self.layout.recipes[area._replace(top=row, bottom=row, right=area.left)] = value[1:]
                        value = None
                if value is not None or style:
                    self.sheet.write(row - 1, area.left - 1, value, cell_format)
            if isinstance(content, Whole) and frozen:
                self.layout.recipes[area] = self._resolved(content.formula)
            elif isinstance(content, Whole):
                self.sheet.array(area, self._resolved(content.formula), cell_format)


class Calculations:
    """The hidden sheet, which finds room for whatever the others need worked out."""

    def __init__(self, page: Page) -> None:
        self.page, self._row, self._column = page, 1, 4

    def values(self, **formulas: Content) -> None:
        for name, content in formulas.items():
            self.page.place(self._labelled(name), content, {}, name)

    def stored(self, *blank: str, **constants: str | float) -> None:
        """Cells with defined names, which loading reads and writes."""
        for name, value in (dict.fromkeys(blank) | constants).items():
            self.values(**{name: value})
            self.page.layout.publish(name, self.page.layout.symbols[name])

    def frozen(self, **formulas: str) -> None:
        """As `values`, but without Python they are what they were when the models were calculated."""
        for name, content in formulas.items():
            kept = f"kept_{name}" if self.page.layout.macros else name
            self.page.place(self._labelled(kept), content, {}, kept, frozen=True)
            if kept != name:
                self.values(**{name: f"=IF(@python=1,{content[1:]},@{kept})"})

    def row(self, label: str, formulas: Sequence[str]) -> Area:
        """Cells side by side, for a defined name."""
        cells = [self._allot(1, label, gap=0) for _ in formulas]
        self._column += 1
        for cell, formula in zip(cells, formulas, strict=True):
            self.page.place(cell, formula, {})
        return cells[0]._replace(right=cells[-1].right)

    def _labelled(self, label: str) -> Area:
        self._row += 1
        self.page.put(f"A{self._row}", label, {})
        return self.page.area(f"B{self._row}")

    def _allot(self, rows: int, header: str, gap: int = 1) -> Area:
        area = Area(self.page.name, 2, self._column, rows + 1, self._column)
        self.page.put(f"{column_letters(area.left)}1", header, {})
        # A column is left empty. LibreOffice calculates neighbouring filled columns together, and if
        # one of them waits for a macro that needs the other, it reports a circular reference.
        self._column += 1 + gap
        return area

    def columns(self, rows: int, /, **formulas: Content) -> Area:
        """A name that ends in `date` shows dates. Returns the block of them all."""
        left = self._column
        for name, content in formulas.items():
            self.page.place(self._allot(rows, name), content, _style_of(name), name, per_row=True)
        return Area(self.page.name, 2, left, rows + 1, self._column - 2)

    def model(self, model: Model, settings: Mapping[str, str], data: Mapping[str, str]) -> None:
        """Asks Python for all the model's results in one call; each is then `@<model>_<result>`.

        `settings` are formulas for one cell and `data` for a range, without "=". A missing number is #N/A.
        In the .xlsx the results are frozen. The .xlsm has a frozen copy, for a reader without Python.
        """
        layout, first = self.page.layout, self._row + 1
        for name, formula in {"lang": f'"{layout.lang}"', **settings}.items():
            self.page.place(self._labelled(name), f'=IF({formula}="","",{formula})', {})
        labels = model.labels()
        asked, answers = (self._allot(len(labels), model.name) for _ in range(2))
        self.page.place(asked, labels, {}, per_row=True)
        call = (
            f'XLCOVID_MODEL("{model.name}",{asked.absolute()},$A${first}:$B${self._row},'
            f'"{" ".join(data)}",{",".join(data.values())})'
        )
        guarded = f"=IF(@python=1,{call},NA())" if layout.macros else f"={call}"
        self.page.place(answers, Whole(guarded), {}, frozen=not layout.macros, per_row=True)
        kept = shown = answers
        if layout.macros:
            kept, shown = (self._allot(len(labels), model.name) for _ in range(2))
            self.page.place(kept, Whole(f"={answers.absolute()}"), {}, frozen=True, per_row=True)
        top = 0
        for name, rows in model.lengths().items():
            part = shown._replace(top=shown.top + top, bottom=shown.top + top + rows - 1)
            reading = _readers(answers, kept, part) if layout.macros else None
            self.page.place(part, reading, _style_of(name), f"{model.name}_{name}", per_row=True)
            top += rows


def _readers(answers: Area, kept: Area, part: Area) -> list[str]:
    """A formula for each cell: on opening, LibreOffice keeps no saved values of arrays or shared formulas."""
    live, saved = (column_letters(area.left) for area in (answers, kept))
    rows = range(part.top, part.bottom + 1)
    return [f"=IF(@python=1,IFERROR({live}{row},NA()),IF(@stale,NA(),{saved}{row}))" for row in rows]


def _style_of(name: str) -> Style:
    return {"num_format": styles.DATE} if name.endswith("date") else {}
