"""Native charts in one style. They read columns of the hidden sheet, by their `@` names."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from xlcovid.workbook.kit import styles
from xlcovid.workbook.kit.layout import Layout, Page
from xlcovid.workbook.saved.package import Book

_FONT = {"size": 9, "color": styles.GREY}
_PADDING = "\N{NO-BREAK SPACE}" * 2
_UNBROKEN_HYPHEN = "\N{MINUS SIGN}"  # LibreOffice would wrap a label at a plain one
_ANY_NUMBER = "[<1000]General;#,##0"  # rounding small steps would repeat labels


class Series(NamedTuple):
    values: str
    label: str  # words, or a cell's `@` name
    colour: str
    look: str = "line"  # line, thin, dashed, marked, dots, bars, band, or shade behind lines


class Title(NamedTuple):
    """A chart's fixed words. LibreOffice never renews a title, so whatever may change is in the legend.

    A chart may be copied elsewhere, so its legend also says when its data are simulated.
    """

    words: str
    about: str = ""  # a formula, without "=", for what the chart shows now
    drawn: str = ""  # an `@` column; the legend says when it has nothing to draw
    source: Literal["live", "model", "loaded"] = "live"  # whether DATOS, `refresh` or a load renews it

    @classmethod
    def of_results(cls, words: str, drawn: str, about: str = "") -> "Title":
        """For a chart of a model's results."""
        return cls(words, about, drawn, "model")


_COLUMNS = ("bars", "band", "shade", "unseen")
_TAGS = {"live": "@simulated_tag", "model": "@model_simulated_tag", "loaded": "@loaded_tag"}
_UNSEEN = Series("nothing", " ", styles.WHITE, "unseen")


def _appearance(series: Series) -> dict[str, Any]:
    solid = {"color": series.colour}
    marker = {"type": "circle", "size": 5, "fill": solid, "border": solid}
    looks: dict[str, dict[str, Any]] = {
        "line": {"line": solid | {"width": 2.25}},
        "thin": {"line": solid | {"width": 1}},
        "dashed": {"line": solid | {"width": 1.25, "dash_type": "dash"}},
        "marked": {"line": solid | {"width": 2.25}, "marker": marker},
        "dots": {"line": {"none": True}, "marker": marker},
        "bars": {"fill": solid, "gap": 40},
        "remark": {"line": {"none": True}},
        "unseen": {"fill": {"none": True}, "border": {"none": True}},
        "shade": {"fill": solid, "border": {"none": True}, "gap": 0},
        # Each covers those before it. LibreOffice saves a chart's lines as stacked if its bars are, and it
        # lays areas in the opposite order to Excel.
        "band": {"fill": solid, "border": solid | {"width": 0.25}, "gap": 0, "overlap": 100},
    }
    return looks[series.look]


def _remark(layout: Layout, title: Title) -> Series:
    """A series with no line, whose name the legend shows."""
    parts = [f'IFERROR({title.about}&"","")'] if title.about else []
    if title.drawn:
        parts.append(f'IF(COUNT({title.drawn})=0,{layout.quote(" (faltan datos)", " (too few data)")},"")')
    parts.append(_TAGS[title.source])
    name = f"legend_{len(layout.symbols)}"
    layout.calc.values(**{name: f'={"&".join(parts)}&" "'})  # with no name, a series is given one
    return Series("nothing", f"@{name}", styles.WHITE, "remark")


def date_labels(layout: Layout, with_year: bool) -> dict[str, str]:
    """For an axis. The spaces keep labels apart: a spreadsheet only skips those that would overlap."""
    dates = ("dd/mm/yy", "yyyy-mm-dd") if with_year else ("dd/mm", f'mm"{_UNBROKEN_HYPHEN}"dd')
    return {"num_format": f'"{_PADDING}"{layout.say(*dates)}"{_PADDING}"'}


def chart(
    page: Page,
    corner: str,
    size: tuple[int, int],
    title: Title,
    categories: str,
    series: Sequence[Series],
    y_axis: Mapping[str, object] | None = None,
    label_step: int | None = 28,
    weekly_bars: bool = False,
    x_axis: Mapping[str, object] | None = None,
) -> None:
    """Categories whose name ends in `date` make a time axis.

    `label_step` is the days between its labels; with None, `build` fits it to the data. Bars a week apart
    would be thin on a time axis, so `weekly_bars` makes it one of categories, and the step counts those.
    """
    layout = page.layout
    remark = _remark(layout, title)

    def draw() -> None:
        kinds: dict[str, Any] = {}
        # LibreOffice draws #N/A as zero in a chart that starts with lines, so unseen bars go first.
        has_bars = series[0].look in ("bars", "band")
        first = [] if has_bars or series[0].look == "shade" else [_UNSEEN]
        for each in (*first, *series, remark):
            kind = "column" if each.look in _COLUMNS else "line"
            if kind not in kinds:
                kinds[kind] = layout.workbook.add_chart({"type": kind})
            labels, values = layout.symbols[categories], layout.symbols[each.values]
            sources = {
                # Each `_data` makes room for the copy of its cells that a chart keeps, of numbers or text.
                "categories_data": [0 if categories.endswith("date") else "?"],
                "values_data": [0],
                "name_data": ["?"],
                "categories": f"={labels}",
                "values": f"={values._replace(bottom=values.top + labels.shape[0] - 1)}",
            }
            name = f"={layout.symbols[each.label[1:]]}" if each.label.startswith("@") else each.label
            kinds[kind].add_series({"name": name, **sources, **_appearance(each)})
        main, *others = kinds.values()
        for other in others:
            main.combine(other)
        # LibreOffice labels every bar, and would break each level label in two.
        bars = {"text_axis": True, "interval_unit": label_step, "num_font": _FONT | {"rotation": -45}}
        spacing = {"major_unit": label_step, "major_unit_type": "days"} if label_step else {}
        lines = {"date_axis": True, "major_tick_mark": "outside", **spacing}
        time = (bars if weekly_bars else lines) | date_labels(layout, with_year=label_step is None)
        main.set_x_axis(
            {"num_font": _FONT, "line": {"color": styles.RULE}}
            | (time if categories.endswith("date") else {})
            | dict(x_axis or {})
        )
        grid = {"visible": True, "line": {"color": "#E6EAF0"}}
        main.set_y_axis(
            {
                "num_font": _FONT,
                "line": {"none": True},
                "major_gridlines": grid,
                "num_format": _ANY_NUMBER,
                **(y_axis or {}),
            }
        )
        main.set_title({"name": title.words, "name_font": {"size": 11, "color": styles.NAVY, "bold": True}})
        main.set_legend({"position": "bottom", "font": _FONT, "delete_series": None if has_bars else [0]})
        main.set_chartarea({"border": {"color": styles.RULE}})
        main.set_size({"width": size[0], "height": size[1]})
        main.show_na_as_empty_cell()
        main.show_blanks_as("span")  # see leave_gaps
        description = ", ".join(each.label for each in series if not each.label.startswith("@")) or page.name
        page.sheet.insert_chart(
            corner, main, {"y_offset": 4, "object_position": 2, "description": description}
        )

    layout.later.append(draw)


def leave_gaps(book: Book) -> None:
    """XlsxWriter leaves "gap" unsaid, but the file format's default for a missing day is zero."""
    for part in book.charts():
        book.parts[part] = book.parts[part].replace(b'dispBlanksAs val="span"', b'dispBlanksAs val="gap"')
