"""FICHA: any disease in any place, picked from two lists. It reads SERIES with classic formulas alone."""

from xlcovid.methods import channel as channel_method
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Column, Layout, Page
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.sheets import bulletin_constants as c
from xlcovid.workbook.sheets.weekly import channel, limits, list_page, state

_WIDTHS = [115] * 8
_CHART = (sum(_WIDTHS) - 2, 430)
_HEADER_ROW = 10
_YEARS = channel_method.MOST_YEARS
_EARLIER_COLOURS = (styles.RULE, styles.SKY, styles.GREEN, styles.PURPLE, styles.ORANGE)  # the oldest first


def add_series(layout: Layout) -> None:
    """The hidden sheet that `loading/bulletin/profile.py` fills."""
    page = layout.page("SERIES", "SERIES")
    for at, header in enumerate(("events", "places", "key", "parts", "counts", "limits", "states")):
        page.sheet.write_string(0, at, header)
    for name, (left, right) in {"events": (1, 1), "places": (2, 2), "keys": (3, 3), "series": (3, 7)}.items():
        layout.publish(f"source_view_{name}", Area(page.name, 2, left, c.MOST_SERIES + 1, right))
    page.sheet.protect()
    page.sheet.hide()


def _unpacked(text: str, position: str) -> str:
    """The number at that position, from 1, or ""."""
    width = f"@view_{text}_width"
    digits = f"MID(@view_{text},({position}-1)*{width}+1,{width})"
    return f'IF(OR(@view_at=0,LEFT({digits},1)="x"),"",VALUE({digits}){"/@view_parts" * (text == "counts")})'


def _earlier(year: int) -> str:
    return _unpacked("counts", f"{(year - 1) * c.YEAR_WEEKS}+MIN([n],52)")


def _add_choice(layout: Layout) -> None:
    def position(name: str) -> str:
        """Compared whole, since MATCH would take a * or a ? in a name for a pattern."""
        names, picked = f"source_view_{name}s", f'in_view_{name}&""'
        return f'=IF({picked}="",0,SUMPRODUCT(MAX(({names}={picked})*(ROW({names})-1))))'

    def stored(column: int) -> str:
        return f'=IF(@view_at=0,"",INDEX(source_view_series,@view_at,{column}))'

    layout.calc.values(
        view_event=position("event"),
        view_place=position("place"),
        view_at=f"=IFERROR(MATCH(@view_event*{c.EVENT_STEP}+@view_place,source_view_keys,0),0)",
        view_parts=stored(2),
        view_counts=stored(3),
        view_limits=stored(4),
        view_states=stored(5),
        view_counts_width=f"=MAX(LEN(@view_counts)/{(_YEARS + 1) * c.YEAR_WEEKS},1)",
        view_limits_width=f"=MAX(LEN(@view_limits)/{c.YEAR_WEEKS},1)",
        view_year='=IF(source_regions_year="",@year,source_regions_year)',
        view_week="=MAX(N(source_regions_week),1)",
        view_weeks=f"={state.row_before('@view_year+1')}-{state.row_before('@view_year')}",
    )


def _add_calculations(layout: Layout) -> None:
    calc, q = layout.calc, layout.quote
    _add_choice(layout)

    def baseline(year: int) -> str:
        return f'IF(ISNUMBER(FIND((@view_year-{_YEARS + 1 - year})&"",@excluded)),"",{_earlier(year)})'

    def is_one_of(*letters: str) -> str:
        return f'=IF(@view_at=0,FALSE,ISNUMBER(FIND(MID(@view_states,[n],1),"{"".join(letters)}")))'

    limits.add_limits(calc, "view", baseline)
    unjudged = 'OR([view_cases]="",[view_high]="",N([view_cases])<0,[view_partial])'
    shown = range(_YEARS + 1 - len(_EARLIER_COLOURS), _YEARS + 1)
    calc.columns(
        c.YEAR_WEEKS,
        view_cases="=" + _unpacked("counts", f"{_YEARS * c.YEAR_WEEKS}+[n]"),
        view_limit="=" + _unpacked("limits", "[n]"),
        view_partial=is_one_of(c.INCOMPLETE, c.INCOMPLETE_SIGNAL),
        view_signal=is_one_of(c.SIGNAL, c.INCOMPLETE_SIGNAL),
        view_zone=f'=IF({unjudged},"",{limits.zone_of("view")})',
        view_drawn=f"=IF([view_partial],NA(),{p.number_or('[view_cases]', 'NA()')})",
        view_drawn_limit=p.plotted("[view_limit]"),
        view_week_date="=MIN([n],@view_weeks)",
        **{f"view_past_{year}": f'=IF({_earlier(year)}="",NA(),{_earlier(year)})' for year in shown},
    )
    channel.add_bands(calc, "view")
    named = 'IF(OR(in_view_event="",in_view_event="–"),"",in_view_event&", ")&in_view_place'
    calc.values(
        view_name=f"={named}",
        view_label='=@view_year&""',
        **{
            f"view_label_{year}": f"=(@view_year-{_YEARS + 1 - year})&"
            f'IF(COUNT(@view_past_{year})=0,{q(" (sin datos)", " (no data)")},"")'
            for year in shown
        },
    )


def _sentence(layout: Layout) -> str:
    q = layout.quote
    cases, limit, signal, partial = (
        f"INDEX(@view_{n},@view_week)" for n in ("cases", "limit", "signal", "partial")
    )
    week = f'{q("Semana ", "Week ")}&@view_week&"/"&@view_year&": "'
    verdict = p.first_that_holds(
        [
            (signal, q("Hay señal.", "There is a signal.")),
            (partial, q("La semana está incompleta.", "The week is incomplete.")),
            (f'{limit}=""', q("Faltan datos para la prueba.", "There are too few data for the test.")),
            (f"{cases}>{limit}", q("Son muy pocos para una señal.", "They are too few for a signal.")),
        ],
        q("No hay señal.", "There is no signal."),
    )
    against = q(", con un límite de ", ", against a limit of ")
    figures = (
        f"{p.number_in_words(cases)}&IF({cases}=1,{q(' caso', ' case')},{q(' casos', ' cases')})&"
        f'IF({limit}="","",{against}&{p.number_in_words(limit)})&". "'
    )
    no_channel = q(
        " No hay canal: hacen falta tres años anteriores.",
        " There is no channel: it takes three earlier years.",
    )
    return "=" + p.first_that_holds(
        [
            (
                "OR(@view_event=0,@view_place=0)",
                q("Elija un evento y un lugar de las listas.", "Pick an event and a place from the lists."),
            ),
            (
                "@view_at=0",
                q(
                    "El libro no tiene sitio para esta serie. Cree otro con --region o --event.",
                    "The workbook has no room for this series. Build another with --region or --event.",
                ),
            ),
            (f'{cases}=""', f"{week}&{q('sin notificar.', 'no report.')}"),
        ],
        f'{week}&{figures}&{verdict}&IF(COUNT(@view_high)=0,{no_channel},"")',
    )


def _add_inputs(page: Page) -> None:
    t = page.layout.say
    for (first, last), name, label in (
        ("AD", "event", t("Evento", "Event")),
        ("EH", "place", t("Lugar", "Place")),
    ):
        page.put(f"{first}4:{last}4", label, styles.TEXT | {"align": "center", "font_color": styles.GREY})
        page.put(
            f"{first}5:{last}5",
            None,
            styles.number("@", styles.INPUT) | {"align": "center"},
            f"in_view_{name}",
        )
        names = f"source_view_{name}s"
        page.layout.publish(f"calc_view_{name}s", f"OFFSET({names},0,0,MAX(COUNTA({names}),1),1)")
        advice = t("Elija de la lista.", "Pick from the list.")
        page.sheet.data_validation(
            f"{first}5", {"validate": "list", "source": f"=calc_view_{name}s", "error_message": advice}
        )


def _add_table(page: Page) -> None:
    layout, t = page.layout, page.layout.say

    def in_year(value: str) -> str:
        return f'=IF(AND(@view_at>0,[n]<=@view_weeks),{value},"")'

    names = ",".join(layout.quote(*name) for name in channel_method.ZONES)
    unjudged = f'IF(AND([view_partial],[view_cases]<>""),{layout.quote(*channel.INCOMPLETE)},"")'
    yes = layout.quote("Sí", "Yes")
    table = page.table(
        f"A{_HEADER_ROW}",
        c.YEAR_WEEKS,
        [
            Column("", t("Semana", "Week"), in_year("[n]"), list_page.CENTRED),
            Column("", t("Casos", "Cases"), in_year("[view_cases]"), list_page.COUNT | {"bold": True}),
            Column("", t("Límite inferior", "Lower limit"), in_year("[view_low]"), list_page.DECIMAL),
            Column("", t("Centro", "Centre"), in_year("[view_centre]"), list_page.DECIMAL),
            Column("", t("Límite superior", "Upper limit"), in_year("[view_high]"), list_page.DECIMAL),
            Column(
                "",
                t("Zona", "Zone"),
                f'=IF([view_zone]="",{unjudged},CHOOSE([view_zone],{names}))',
                list_page.CENTRED,
            ),
            Column("", t("Límite de señal", "Signal limit"), in_year("[view_limit]"), list_page.COUNT),
            Column(
                "",
                t("Señal", "Signal"),
                f'=IF([view_signal],{yes},IF(OR([view_partial],[view_limit]="",[view_cases]=""),"","No"))',
                list_page.CENTRED,
            ),
        ],
    )
    layout.publish("out_view", table._replace(right=6))
    rows = f"{table.top}:{{0}}{table.bottom}"
    channel.colour_by_zone(page, "F" + rows.format("F"), f"$F{table.top}")
    page_parts.highlight(page, "H" + rows.format("H"), f"=$H{table.top}={yes}", list_page.ALARM)
    page_parts.rule_used_rows(page, "A" + rows.format("H"), f"$A{table.top}")


def add(layout: Layout) -> None:
    t, page = layout.say, layout.page("FICHA", "PROFILE")
    _add_calculations(layout)
    title = t("Ficha de un evento en un lugar", "Profile of an event in a place")
    page_parts.heading(page, title, _WIDTHS, '=source_regions_stamp&""', "=@lists_banner")
    page.sheet.set_portrait()
    _add_inputs(page)
    page.put("A6:H6", _sentence(layout), styles.MESSAGE | {"indent": 1})
    channel_title = Title(
        t("Canal endémico", "Endemic channel"),
        '@view_name&", "&@view_year&", "&@method_name',
        source="loaded",
    )
    channel.channel_chart(page, "A7", _CHART, "view", channel_title)
    earlier = [
        Series(f"view_past_{year}", f"@view_label_{year}", colour, "thin")
        for year, colour in enumerate(_EARLIER_COLOURS, _YEARS + 1 - len(_EARLIER_COLOURS))
    ]
    this_year = Series("view_drawn", "@view_label", styles.NAVY, "marked")
    chart(
        page,
        "A8",
        _CHART,
        Title(t("Este año y los anteriores", "This year and earlier ones"), "@view_name", source="loaded"),
        "view_week_date",
        [*earlier, this_year],
        {"min": 0},
        4,
        x_axis={"num_format": "0"},
    )
    for row, height in (
        (3, 30),
        (5, 26),
        (6, 36),
        (7, _CHART[1] + 10),
        (8, _CHART[1] + 10),
        (9, 8),
        (_HEADER_ROW, 24),
    ):
        page.sheet.set_row_pixels(row - 1, height)
    page.sheet.print_area(0, 0, _HEADER_ROW - 2, len(_WIDTHS) - 1)
    _add_table(page)
