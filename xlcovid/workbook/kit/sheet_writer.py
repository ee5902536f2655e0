"""XlsxWriter's worksheet, taught to fill a formula down quickly, and as Excel saves it."""

from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from xlsxwriter.worksheet import Worksheet

from xlcovid.workbook.saved.addresses import Area, Movable, address, column_letters
from xlcovid.workbook.saved.shared_formulas import may_be_shared


class _Formula(NamedTuple):
    letters: str
    format: Any
    formula: str  # as XML


class SheetWriter(Worksheet):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self._shared_formulas = 0

    def fill_down(self, top: int, bottom: int, column: int, formula: str, cell_format: Any) -> None:
        """`formula` is the top cell's, with no "=". Rows and columns count from 1. Each result is ""."""
        letters, rows = column_letters(column), range(top, bottom + 1)
        for row in (top, bottom):
            self._check_dimensions(row - 1, column - 1)
        if may_be_shared(formula):
            number, self._shared_formulas = self._shared_formulas, self._shared_formulas + 1
            cells = f"{letters}{top}:{letters}{bottom}"
            first = f'<f t="shared" ref="{cells}" si="{number}">{escape(formula)}</f>'
            written = [first, *[f'<f t="shared" si="{number}"/>'] * (bottom - top)]
        else:
            copies = Movable(formula, (top, column)).down(column, rows)
            written = [f"<f>{escape(text)}</f>" for text in copies]
        for row, xml in zip(rows, written, strict=True):
            self.table[row - 1][column - 1] = _Formula(letters, cell_format, xml)

    def _write_formula(
        self, row: int, col: int, formula: str, cell_format: Any = None, value: Any = 0
    ) -> int:
        """Ours use no function that needs a prefix, and the search for one is slow."""
        self._check_dimensions(row, col)
        volatile = ' ca="1"' if "NOW()" in formula else ""  # as Excel marks it
        xml = f"<f{volatile}>{escape(formula.removeprefix('='))}</f>"
        self.table[row][col] = _Formula(column_letters(col + 1), cell_format, xml)
        return 0

    def array(self, area: Area, formula: str, cell_format: Any) -> None:
        """As `write_array_formula`, which would save a 0 in each further cell."""
        row, column = area.top - 1, area.left - 1
        self.write_array_formula(row, column, row, column, formula, cell_format, "")
        self._check_dimensions(area.bottom - 1, area.right - 1)
        if area.shape != (1, 1):
            cells = f"{address(area.top, area.left)}:{address(area.bottom, area.right)}"
            self.table[row][column] = self.table[row][column]._replace(range=cells)

    def _write_rows(self) -> None:
        """XlsxWriter's own looks at every column of every row, and works out their optional spans."""
        for row in sorted({*self.table, *self.row_info}):
            cells, info = self.table[row], self.row_info.get(row)
            if not cells:
                if info:
                    self._write_empty_row(row, None, info)
                continue
            self._write_row(row, None, info)
            for column, cell in sorted(cells.items()):
                if type(cell) is _Formula:
                    start = f'<c r="{cell.letters}{row + 1}" s="{cell.format._get_xf_index()}" t="str">'
                    self.fh.write(f"{start}{cell.formula}<v></v></c>")
                else:
                    self._write_cell(row, column, cell)
            self.fh.write("</row>")
