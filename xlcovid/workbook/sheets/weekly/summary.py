"""RESUMEN: the week's bulletin, on one upright page of A4 or Letter."""

from collections.abc import Sequence

from xlcovid.workbook.kit import bulletin, page_parts, styles
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.bulletin import Field
from xlcovid.workbook.kit.layout import Layout, Page
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.sheets.front_page_constants import PLACES
from xlcovid.workbook.sheets.weekly import (
    channel,
    front_lists,
    headline,
    list_page,
    signal,
    state,
    statements,
    tiles,
)

_WIDTHS = [*[74] * 6, 18, *[74] * 6]  # the narrow column keeps the two tables apart
_TILES = ("A{0}:B{0}", "C{0}:D{0}", "E{0}:G{0}", "H{0}:I{0}", "J{0}:K{0}", "L{0}:M{0}")
_HEIGHTS = (42, 24, 32, 44, 30, 6, 24, 36, 44, 330, 30, 23, *[21] * PLACES, 12)  # in pixels, from row 1
_TABLES_ROW = 11
_LINE = 18  # pixels, of a paragraph
_COMMENT_LINES, _COMMENT_LETTERS = 6, 110  # of the box of conclusions, and of each line
_SMALL: styles.Style = {"font_size": 10}
_RULED: styles.Style = {"top": 1, "top_color": styles.RULE, "valign": "top"}


def _add_heading(page: Page) -> None:
    named = 'IF({0}="",""," · "&{0})'.format
    title = page.layout.quote("Boletín epidemiológico semanal", "Weekly epidemiological bulletin")
    page.layout.calc.values(place='=IF(OR(@example_left,source_region="Total"),"",source_region&"")')
    subject = f"{named('@disease')}&{named('@place')}"
    page_parts.heading(
        page,
        f'=IF(in_title="",{title}&{subject},in_title&"")',
        _WIDTHS,
        f'=IF(@ok,@as_of&IF(in_title="","",{subject}),"")',
        "=IF(@python=0,@model_banner,@banner)",
    )
    page.sheet.set_portrait()
    page.sheet.center_horizontally()
    page.sheet.set_zoom(90)
    for row, height in enumerate(_HEIGHTS):
        page.sheet.set_row_pixels(row, height)
    page.put(
        "A4:D4", "=@headline", styles.BIG | {"font_size": 18, "font_color": styles.INK, "valign": "bottom"}
    )
    page.put("A5:D5", "=@zone_words", styles.TILE | {"text_wrap": False, "shrink": True})
    page.put("E4:M5", "=@verdict", styles.TILE | {"bold": True, "font_size": 12})
    colours: dict[str, styles.Style] = {
        "alarm": list_page.ALARM,
        "amber": {"bg_color": styles.LEVEL_FILLS[2]},
        "green": {"bg_color": styles.LEVEL_FILLS[0]},
    }
    for condition, style in colours.items():
        page_parts.highlight(page, "A4:D5", f"=@{condition}", style)


def _add_tiles(page: Page) -> None:
    grey = styles.TILE | {"font_color": styles.GREY}
    for cells, tile in zip(_TILES, tiles.of(page.layout), strict=True):
        page.put(cells.format(7), tile.label, grey | _SMALL | {"bold": True})
        page.put(cells.format(8), tile.value, styles.number(tile.pattern, styles.BIG))
        page.put(cells.format(9), tile.caption, grey | {"font_size": 9, "valign": "top"})


def _yes_or_no(layout: Layout, value: str) -> str:
    return f'IF(ISNUMBER({value}),IF({value}=1,{layout.quote("Sí", "Yes")},"No"),{p.DASH})'


def _weeks(layout: Layout) -> list[Field]:
    t, week = layout.say, "@week+1-[n]"

    def of_channel(part: str) -> str:
        return f"=IF({week}>0,INDEX(@now_{part},{week}),INDEX(@past_{part},@past_weeks+{week}))"

    def tested(part: str) -> str:
        return signal.of_week(part, "@week+1-{row}")

    zone = channel.zone_name(layout, "[listed_zone]", "[listed_cases]", "[listed_row]")
    layout.calc.columns(
        PLACES,
        listed_row="=@row+1-[n]",
        listed_week=f"=IF(@ok,{state.week_in_words('[listed_row]')},{p.DASH})",
        **{f"listed_{part}": of_channel(part) for part in ("cases", "zone")},
        listed_words=f'=IF({zone}="",{p.DASH},{zone})',
    )
    return [
        Field(t("Semana", "Week"), "=INDEX(@listed_week,{row})", "General"),
        Field(t("Casos", "Cases"), p.shown("INDEX(@listed_cases,{row})"), styles.COUNT),
        Field(t("Zona", "Zone"), "=INDEX(@listed_words,{row})", "General"),
        Field(t("Esperados", "Expected"), p.shown(tested("expected")), tiles.EXPECTED),
        Field(t("Límite", "Limit"), p.shown(tested("limit")), styles.COUNT),
        Field(t("Señal", "Signal"), f"={_yes_or_no(layout, tested('signal'))}", "General"),
    ]


def _places(layout: Layout) -> list[Field]:
    t, q = layout.say, layout.quote
    name, cases, expected, found = (
        f"INDEX(@front_{part},{{row}})" for part in ("name", "cases", "expected", "signal")
    )
    why_none = p.first_that_holds(
        [
            ("OR({row}>1,NOT(@ok),@example_left)", '""'),
            ("NOT(@lists_hold)", q("⚠ Lista desactualizada", "⚠ This list is out of date")),
            ('source_front_own_expected=""', '""'),
        ],
        q("Ninguno tiene más de 2 casos", "None has more than 2 cases"),
    )

    def cell(value: str, otherwise: str = '""') -> str:
        return f'=IF(AND(@lists_hold,{name}<>""),{value},{otherwise})'

    return [
        Field(t("Lugar", "Place"), cell(name, why_none), "General", 3),
        Field(t("Casos", "Cases"), cell(cases), styles.COUNT),
        Field(t("Esperados", "Expected"), cell(p.number_or(expected, p.DASH)), tiles.EXPECTED),
        Field(t("Señal", "Signal"), cell(_yes_or_no(layout, found)), "General"),
    ]


def _add_table(page: Page, title: str, fields: Sequence[Field], edges: Sequence[int]) -> None:
    """`edges` are the columns where each unit of width begins, and the one after. The signal comes last."""
    top, at = _TABLES_ROW, 0
    heading = styles.SECTION | {"bottom": 0, "valign": "bottom", "font_size": 11}
    page.place(Area(page.name, top, edges[0], top, edges[-1] - 1), title, heading)
    for field in fields:
        cells = Area(page.name, top + 1, edges[at], top + 1, edges[at + field.width] - 1)
        page.place(cells, field.header, styles.HEADER | _SMALL | {"text_wrap": False, "shrink": True})
        aligned: styles.Style = {"align": "left", "indent": 1} if field.width > 1 else {}
        style = styles.number(field.pattern, styles.CENTRED | _SMALL | {"shrink": True} | aligned)
        for row in range(1, PLACES + 1):
            below = cells._replace(top=cells.top + row, bottom=cells.top + row)
            page.place(below, field.formula.replace("{row}", str(row)), style)
        at += field.width
    signals = cells._replace(top=top + 2, bottom=top + 1 + PLACES).absolute().replace("$", "")
    yes = page.layout.quote("Sí", "Yes")
    page_parts.highlight(page, signals, f"=${signals.partition(':')[0]}={yes}", list_page.ALARM)


def _add_paragraphs(page: Page, with_places: bool) -> None:
    t, sheet = page.layout.say, page.sheet
    paragraphs = [
        (t("Señales", "Signals"), "=@signal_words", 3),
        *[(t("Notificación", "Reporting"), "=@report_words", 3)] * with_places,
        (t("Previsión", "Forecast"), "=@next_weeks", 5),
        (t("Datos", "Data"), "=@doubts", 4),
        (t("Métodos", "Methods"), "=@about_methods", 4),
        (t("Conclusiones", "Conclusions"), None, _COMMENT_LINES),
    ]
    for row, (title, formula, lines) in enumerate(paragraphs, len(_HEIGHTS) + 1):
        sheet.set_row_pixels(row - 1, _LINE * lines + 4)
        page.put(f"A{row}:B{row}", title, styles.MESSAGE | _RULED)
        style = styles.WRAPPED | _SMALL | _RULED
        if formula:
            page.put(f"C{row}:M{row}", formula, style)
        else:
            _add_comment(page, row, style)
    row += 1
    source = styles.NOTE | _RULED | {"text_wrap": False, "valign": "vcenter"}
    page.put(f"A{row}:M{row}", bulletin.source_formula(page.layout), source)
    sheet.print_area(f"A1:M{row}")


def _add_comment(page: Page, row: int, style: styles.Style) -> None:
    """It has no input's colours, since it is printed; a note beside the page points to it."""
    layout = page.layout
    frame: styles.Style = {"border": 1, "border_color": styles.RULE, "locked": False, "num_format": "@"}
    page.put(f"C{row}:M{row}", None, style | frame, "in_comment")
    invitation = layout.quote(
        "◄ Escriba aquí sus conclusiones. xlcovid refresh las conserva: revíselas cada semana.",
        "◄ Type your conclusions here. xlcovid refresh keeps them: revise them each week.",
    )
    too_long = layout.quote(
        "◄ ⚠ Puede que su texto no quepa: agrande esta fila.",
        "◄ ⚠ Your text may not fit: make this row taller.",
    )
    breaks = 'LEN(in_comment)-LEN(SUBSTITUTE(in_comment,CHAR(10),""))'
    overflows = f"LEN(in_comment)+{_COMMENT_LETTERS}*({breaks})>{_COMMENT_LINES * _COMMENT_LETTERS}"
    layout.calc.values(comment_note=f'=IFERROR(IF({overflows},{too_long},{invitation}),"")')
    page.put(f"O{row}", "=@comment_note", styles.NOTE | _SMALL)


def add(layout: Layout, with_places: bool) -> None:
    t, page = layout.say, layout.page("RESUMEN", "SUMMARY")
    for part in (signal, front_lists, statements, headline):
        part.add(layout)
    _add_heading(page)
    _add_tiles(page)
    channel.channel_chart(page, "A10", (sum(_WIDTHS) - 2, _HEIGHTS[9] - 6))
    weeks = t("Últimas semanas", "The last weeks")
    if with_places:
        _add_table(page, weeks, _weeks(layout), range(1, 8))
        places = t("Lugares, por señal y exceso de casos", "Places, by signal and excess cases")
        _add_table(page, places, _places(layout), range(8, 15))
    else:
        _add_table(page, weeks, _weeks(layout), (1, 3, 5, 8, 10, 12, 14))
    _add_paragraphs(page, with_places)
    bulletin.own_words(page, len(_WIDTHS) + 2, (7, len(_HEIGHTS) + 1))
