"""MAPA, on which `loading/map_picture.py` draws, and the hidden sheet that keeps the places' outlines.

Both are added to a workbook when it is first given a map.
"""

from collections.abc import Callable

from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Layout

# A little wider than the picture, since printers measure columns their own way. LibreOffice would not shrink
# a single column to fit the page.
_WIDTHS = [230] * 4


def add(layout: Layout, is_defined: Callable[[str], object]) -> None:
    """A workbook of an earlier format lacks some of the names that head a list."""
    tag, stamp, banner = (
        name if is_defined(name) else '""'
        for name in ("source_lists_tag", "source_regions_stamp", "source_lists_banner")
    )
    page = layout.page("MAPA", "MAP")
    page_parts.heading(page, f"=source_map_title&{tag}", _WIDTHS, f'={stamp}&""', f'={banner}&""', False)
    page.put("A4:D4", "", styles.NOTE | {"align": "left", "indent": 1, "font_size": 10})
    page.sheet.set_row_pixels(2, 30)
    page.sheet.set_portrait()
    page.sheet.set_column_pixels(4, 4, 20, None, {"hidden": True})
    for name, cell in {"source_map_title": "E1", "source_map_about": "A4", "out_map": "A5:D5"}.items():
        layout.publish(name, page.area(cell))


def add_outlines(layout: Layout) -> None:
    page = layout.page("CONTORNOS", "OUTLINES")
    layout.publish("source_outlines", page.area("A1"))
    page.sheet.protect()
    page.sheet.hide()
