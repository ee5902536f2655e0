"""XlsxWriter's workbook and worksheet, taught to fill a formula down quickly, and as Excel saves it."""

import io
from typing import Any

import xlsxwriter
from xlsxwriter.packager import Packager
from xlsxwriter.worksheet import Worksheet

from xlcovid.workbook.saved.addresses import Area, Movable, address, column_letters
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.shared_formulas import may_be_shared
from xlcovid.workbook.saved.sheet_text import escaped


class _Unzipped(Packager):  # type: ignore[misc]
    """Keeps the parts that would have gone into the archive."""

    def _create_package(self) -> list[Any]:
        written = ((name, file.getvalue()) for file, name, _ in super()._create_package())
        self.parts = {name: part.encode() if isinstance(part, str) else part for name, part in written}
        return []


class BookWriter(xlsxwriter.Workbook):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(io.BytesIO(), {"in_memory": True, "strings_to_urls": False})
        self._packager = _Unzipped()

    def _get_packager(self) -> _Unzipped:
        return self._packager

    def finished(self) -> Book:
        self.close()
        return Book(self._packager.parts, "the new workbook")


class SheetWriter(Worksheet):  # type: ignore[misc]
    """In its `table`, a formula's cell is already XML."""

    def __init__(self) -> None:
        super().__init__()
        self._shared_formulas = 0

    def _put(self, rows: range, column: int, formulas: list[str], cell_format: Any) -> None:
        """`formulas` are elements. Rows and columns count from 1. Each result is ""."""
        for row in (rows[0], rows[-1]):
            self._check_dimensions(row - 1, column - 1)
        letters, style, table = column_letters(column), cell_format._get_xf_index(), self.table
        for row, formula in zip(rows, formulas, strict=True):
            table[row - 1][column - 1] = f'<c r="{letters}{row}" s="{style}" t="str">{formula}<v></v></c>'

    def fill_down(self, top: int, bottom: int, column: int, formula: str, cell_format: Any) -> None:
        """`formula` is the top cell's, with no "=". Rows and columns count from 1."""
        rows = range(top, bottom + 1)
        if may_be_shared(formula):
            number, self._shared_formulas = self._shared_formulas, self._shared_formulas + 1
            cells = f"{address(top, column)}:{address(bottom, column)}"
            first = f'<f t="shared" ref="{cells}" si="{number}">{escaped(formula)}</f>'
            written = [first, *[f'<f t="shared" si="{number}"/>'] * (bottom - top)]
        else:
            written = Movable(f"<f>{escaped(formula)}</f>", (top, column)).down(column, rows)
        self._put(rows, column, written, cell_format)

    def _write_formula(
        self, row: int, col: int, formula: str, cell_format: Any = None, value: Any = 0
    ) -> int:
        """Ours use no function that needs a prefix, and the search for one is slow."""
        volatile = ' ca="1"' if "NOW()" in formula else ""  # as Excel marks it
        xml = f"<f{volatile}>{escaped(formula.removeprefix('='))}</f>"
        self._put(range(row + 1, row + 2), col + 1, [xml], cell_format)
        return 0

    def array(self, area: Area, formula: str, cell_format: Any) -> None:
        """As `write_array_formula`, which would save a 0 in each further cell."""
        corners = dict.fromkeys((address(area.top, area.left), address(area.bottom, area.right)))
        xml = f'<f t="array" ref="{":".join(corners)}">{escaped(formula)}</f>'
        self._put(range(area.top, area.top + 1), area.left, [xml], cell_format)
        self._check_dimensions(area.bottom - 1, area.right - 1)

    def _write_rows(self) -> None:
        """XlsxWriter's own looks at every column of every row, and works out their optional spans."""
        write = self.fh.write
        for row in sorted({*self.table, *self.row_info}):
            cells, info = self.table[row], self.row_info.get(row)
            if not cells:
                if info:
                    self._write_empty_row(row, None, info)
                continue
            if info or not self._has_plain_rows():
                self._write_row(row, None, info)
            else:
                write(f'<row r="{row + 1}">')
            for column in sorted(cells):
                if type(cell := cells[column]) is str:
                    write(cell)
                else:
                    self._write_cell(row, column, cell)
            write("</row>")

    def _has_plain_rows(self) -> bool:
        return bool(self.default_row_height == self.original_row_height)
