"""RESUMEN: the week's bulletin, on one page."""

from xlcovid.workbook.kit import bulletin, styles
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.bulletin import Field, Tile
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets.weekly import channel, regions, state, statements

_LISTED = 4  # weeks, and regions
_LIMIT = "[<100]0.0;#,##0"  # rounded, a small limit would seem to equal a count that passes it


def _tiles(layout: Layout) -> list[Tile]:
    t, q = layout.say, layout.quote

    def model(value: str, caption: str) -> tuple[str, str]:
        return f'IF(@fresh,{value},"")', f"IF(@fresh,{caption},@why_not_fresh)"

    rate = (
        f'IF(OR(@population="",@cases=""),{q("semana ", "week ")}&{state.week_in_words("@row")},'
        f"{p.number_in_words('@cases*100000/@population', 1)}&"
        f"{p.quote_with_numbers(layout, ' por 100.000 habitantes', ' per 100,000 inhabitants')})"
    )
    centre, low = (p.number_in_words(at, f"IF({at}<100,1,0)") for at in ("@centre", "@low"))
    band = (
        f'IF(@high="",{q("sin canal", "no channel")},'
        f"{q('centro ', 'centre ')}&{centre}&{q('; inferior ', '; lower ')}&{low})"
    )
    # A run that meets a week with no zone may have begun earlier.
    earlier = (
        "IF(@above<@week,INDEX(@now_zone,@week-@above),"
        'IF(@above-@week<@past_weeks,INDEX(@past_zone,@past_weeks+@week-@above),""))'
    )
    since = f"{q('desde la semana ', 'since week ')}&{state.week_in_words('@row-@above+1')}"
    run = p.first_that_holds(
        [('@above=""', '""'), ("@above=0", q("esta semana no lo pasa", "this week is not above it"))],
        f'IF({earlier}="",{q("al menos ", "at least ")},"")&{since}',
    )
    partly = (
        f"IF(COUNT(@so_far_now)<@week,{q('; semanas con dato: ', '; weeks reported: ')}&"
        'COUNT(@so_far_now),"")'
    )
    last_year = p.first_that_holds(
        [
            (
                "OR(@paired_past<=0,INDEX(@now_missing,7))",
                f"{q('sin comparación con ', 'no comparison with ')}&(@year-1)&{partly}",
            )
        ],
        f"{statements.percent(layout, '@paired_now', '@paired_past')}&{q('en ', 'in ')}&(@year-1)&"
        f'IF(SUM(@paired)=@week," ("&{p.number_in_words("@paired_past")}&")",'
        f"{q(', en las ', ', over the ')}&SUM(@paired)&{q(' semanas comunes', ' weeks in common')})",
    )
    interval = f"{q('intervalo serial: ', 'serial interval: ')}&in_mean_si&{q(' días', ' days')}"
    ahead = f"{q('previsión: ', 'forecast: ')}&{statements.forecast_range(layout, 1)}"
    tiles = [
        (t("Casos de la semana", "The week's cases"), "@cases", rate, styles.COUNT),
        (t("Límite superior del canal", "The channel's upper limit"), "@high", band, _LIMIT),
        (t("Semanas seguidas sobre él", "Weeks in a row above it"), "@above", run, "0"),
        (t("En lo que va de año", "The year so far"), "@year_total", last_year, styles.COUNT),
        ("Rt", *model("@rt", f'@rt_side&IF(@rt="","",CHAR(10)&{interval})'), "0.00"),
        (
            t("Semana siguiente", "The week after"),
            *model("INDEX(@outlook_median,1)", f"IFERROR({ahead},{q('sin previsión', 'no forecast')})"),
            styles.COUNT,
        ),
    ]
    return [
        Tile(label, p.shown(f'IF(@ok,{value},"")'), pattern, f'=IF(@ok,{caption},"")')
        for label, value, caption, pattern in tiles
    ]


def _weeks(layout: Layout) -> list[Field]:
    t = layout.say

    def of_week(part: str) -> str:
        week = "@week+1-[n]"
        return f"=IF({week}>0,INDEX(@now_{part},{week}),INDEX(@past_{part},@past_weeks+{week}))"

    zone = channel.zone_name(layout, "[listed_zone]", "[listed_cases]", "[listed_row]")
    layout.calc.columns(
        _LISTED,
        listed_row="=@row+1-[n]",
        listed_week=f"=IF(@ok,{state.week_in_words('[listed_row]')},{p.DASH})",
        **{f"listed_{part}": of_week(part) for part in ("cases", "centre", "high", "zone")},
        listed_words=f'=IF({zone}="",{p.DASH},{zone})',
    )
    return [
        Field(t("Semana", "Week"), "=INDEX(@listed_week,{row})", "General"),
        Field(t("Casos", "Cases"), p.shown("INDEX(@listed_cases,{row})"), styles.COUNT),
        Field(t("Centro", "Centre"), p.shown("INDEX(@listed_centre,{row})"), _LIMIT),
        Field(t("Límite superior", "Upper limit"), p.shown("INDEX(@listed_high,{row})"), _LIMIT, 2),
        Field(t("Zona", "Zone"), "=INDEX(@listed_words,{row})", "General", 2),
    ]


def _regions(layout: Layout) -> list[Field]:
    t = layout.say

    def cell(column: int) -> str:
        name, value = (f"INDEX(out_regions,{{row}},{at})" for at in (regions.NAME, column))
        return f'=IF({name}="","",IF({value}="",{p.DASH},{value}))'

    return [
        Field(t("Región", "Region"), cell(regions.NAME), "General", 2),
        Field(t("Casos", "Cases"), cell(regions.CASES), styles.COUNT),
        Field(t("Tendencia", "Direction"), cell(regions.DIRECTION), "General", 2),
        Field(t("Zona", "Zone"), cell(regions.ZONE), "General", 2),
    ]


def add(layout: Layout, with_regions: bool) -> None:
    t, q, page = layout.say, layout.quote, layout.page("RESUMEN", "SUMMARY")
    statements.add(layout)
    bulletin.frame(page, t("Boletín epidemiológico semanal", "Weekly epidemiological bulletin"))
    bulletin.verdict(page, "=@zone_words", "=@verdict")
    channel.colour_by_zone(page, bulletin.VERDICT, "out_zone")
    bulletin.tiles(page, _tiles(layout))
    channel.channel_chart(page, bulletin.CHART_CORNER, bulletin.CHART_SIZE)
    bulletin.paragraphs(
        page,
        [
            (
                t("Casos previstos, con su intervalo del 95%", "Cases forecast, with their 95% interval"),
                "=@next_weeks",
            ),
            (t("Dudas sobre los datos", "Doubts about the data"), "=@doubts"),
            (t("Sobre el canal", "About the channel"), "=@about_channel"),
        ],
    )
    tables = [(t("Últimas semanas", "The last weeks"), _weeks(layout))]
    if with_regions:
        title = q("Regiones que más atención piden · semana ", "Regions most in need of attention · week ")
        tables.append((f'={title}&source_regions_week&"/"&source_regions_year', _regions(layout)))
    rows = bulletin.tables(page, tables, _LISTED)
    channel.colour_by_zone(page, rows, f"A{page.area(rows).top}")
