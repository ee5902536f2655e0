"""Native charts in one style. They read columns of the hidden sheet, by their `@` names."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xlcovid.workbook import styles
from xlcovid.workbook.layout import Page

_FONT = {"size": 9, "color": styles.GREY}


class Series(NamedTuple):
    values: str
    label: str
    colour: str
    look: str = "line"  # line, thin, dashed, marked, dots, bars or band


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
        "band": {"fill": solid, "border": {"none": True}, "gap": 0},
    }
    return looks[series.look]


def chart(
    page: Page,
    corner: str,
    size: tuple[int, int],
    title: str,
    categories: str,
    series: Sequence[Series],
    y_axis: Mapping[str, object] | None = None,
    long_span: bool = False,
) -> None:
    """`title` is an `@` name's cell. Categories whose name ends in `date` make a time axis."""
    layout = page.layout

    def draw() -> None:
        kinds: dict[str, Any] = {}
        for each in series:
            kind = "column" if each.look in ("bars", "band") else "line"
            if kind not in kinds:
                stacking = {"subtype": "stacked"} if each.look == "band" else {}
                kinds[kind] = layout.workbook.add_chart({"type": kind, **stacking})
            sources = {
                "categories": f"={layout.symbols[categories]}",
                "values": f"={layout.symbols[each.values]}",
            }
            kinds[kind].add_series({"name": each.label, **sources, **_appearance(each)})
        main, *others = kinds.values()
        for other in others:
            main.combine(other)
        dates = layout.say("dd/mm/yy", "yyyy-mm-dd") if long_span else layout.say("dd/mm", "mm-dd")
        time = {"date_axis": "column" not in kinds, "text_axis": "column" in kinds, "num_format": dates}
        main.set_x_axis(
            {"num_font": _FONT, "line": {"color": styles.RULE}}
            | (time if categories.endswith("date") else {})
        )
        grid = {"visible": True, "line": {"color": "#E6EAF0"}}
        main.set_y_axis(
            {
                "num_font": _FONT,
                "line": {"none": True},
                "major_gridlines": grid,
                "num_format": "#,##0",
                **(y_axis or {}),
            }
        )
        main.set_title(
            {
                "name": f"={layout.symbols[title]}",
                "name_font": {"size": 11, "color": styles.NAVY, "bold": True},
            }
        )
        main.set_legend({"position": "bottom", "font": _FONT})
        main.set_chartarea({"border": {"color": styles.RULE}})
        main.set_size({"width": size[0], "height": size[1]})
        main.show_na_as_empty_cell()
        description = ", ".join(each.label for each in series)
        page.sheet.insert_chart(
            corner, main, {"y_offset": 4, "object_position": 2, "description": description}
        )

    layout.later.append(draw)


def titled(page: Page, es: str, en: str) -> str:
    """A title's formula. A chart may be copied elsewhere, so it says itself when its data are simulated."""
    return f"={page.layout.quote(es, en)}&@simulated_tag"
