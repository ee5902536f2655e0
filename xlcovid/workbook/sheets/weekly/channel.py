"""CANAL ENDÉMICO: this year's weeks over the four bands of the earlier years, and the workbook's inputs."""

from xlcovid.methods import channel
from xlcovid.text import Text
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Calculations, Column, Layout, Page
from xlcovid.workbook.sheets.constants import METHOD_NAMES
from xlcovid.workbook.sheets.weekly import limits, list_page, signal, state
from xlcovid.workbook.sheets.weekly.data import FIRST_YEAR, LAST_YEAR

ZONE_FILLS = (styles.LEVEL_FILLS[0], "#FFF2B3", styles.LEVEL_FILLS[3], styles.LEVEL_FILLS[4])
INCOMPLETE = Text("Incompleta", "Incomplete")
_SIGNAL_LINE = "#7A0C0C"
_HEADER_ROW = 9
_WIDTHS = [92] * 10
_ABOVE_BY_CHANCE = ("16%", "33%", "2%")  # of ordinary weeks, by method, in simulations with five years


def zone_name(layout: Layout, zone: str, cases: str, row: str) -> str:
    names = ",".join(layout.quote(*name) for name in channel.ZONES)
    unjudged = f'IF({cases}="","",IF({state.is_incomplete(row)},{layout.quote(*INCOMPLETE)},""))'
    return f'IF({zone}="",{unjudged},CHOOSE({zone},{names}))'


def colour_by_zone(page: Page, cells: str, zone_cell: str) -> None:
    for name, fill in zip(channel.ZONES, ZONE_FILLS, strict=True):
        page_parts.highlight(page, cells, f"={zone_cell}={page.layout.quote(*name)}", {"bg_color": fill})


def add_bands(calc: Calculations, name: str) -> None:
    """What `channel_chart` draws, from @name_weeks and the columns name_low, name_centre and name_high, with
    name_drawn and name_drawn_limit: the cases and the signal's limit, #N/A where there is none."""
    low, centre, high = (f"[{name}_{part}]" for part in channel.Limits._fields)
    reach, step, top = (f"@{name}_band_{part}" for part in ("reach", "step", "top"))
    highest = f"MAX(MAX(@{name}_high)*1.15,MAX(@{name}_band_highest)*1.1,4)"
    # The top band ends just under a round number, which the axis then takes for its end.
    values = {
        reach: f"={highest}",
        step: f"=10^INT(LOG10({reach}))*IF({reach}<2*10^INT(LOG10({reach})),0.2,1)",
        top: f"=0.95*{step}*ROUNDUP({reach}/{step},0)",
    }
    calc.values(**{symbol[1:]: formula for symbol, formula in values.items()})
    edges = low, centre, high, top
    columns = {
        # As dates, since only on a time axis does LibreOffice label every fourth week.
        "date": f"=MIN([n],@{name}_weeks)",
        "highest": f"=MAX(IFERROR([{name}_drawn],0),IFERROR([{name}_drawn_limit],0))",
        **{str(at): f'=IF({high}="",NA(),{edge})' for at, edge in enumerate(edges)},
    }
    calc.columns(limits.WEEKS, **{f"{name}_band_{part}": formula for part, formula in columns.items()})


def channel_chart(
    page: Page, corner: str, size: tuple[int, int], name: str = "now", title: Title | None = None
) -> None:
    t = page.layout.say
    words = t("Canal endémico, por semana epidemiológica", "Endemic channel, by epidemiological week")
    bands = [
        Series(f"{name}_band_{at}", zone.of(page.layout.lang), fill, "band")
        for at, (zone, fill) in enumerate(zip(channel.ZONES, ZONE_FILLS, strict=True))
    ]
    series = [
        *reversed(bands),
        Series(f"{name}_drawn_limit", t("Límite de señal", "Signal limit"), _SIGNAL_LINE, "dashed"),
        Series(f"{name}_drawn", t("Casos", "Cases"), styles.NAVY, "marked"),
    ]
    axis = {"min": 0, "major_gridlines": {"visible": False}}
    chart(
        page,
        corner,
        size,
        title or Title(words, "@channel_about"),
        f"{name}_band_date",
        series,
        axis,
        4,
        x_axis={"num_format": "0"},
    )


def _years_where(condition: str) -> str:
    """ "2019, 2024". The condition has `{0}` for the year's place among the seven."""
    each = (
        f'IF({condition.format(at)},", "&INDEX(@now_year,{at}),"")' for at in range(1, channel.MOST_YEARS + 1)
    )
    return f"=MID({'&'.join(each)},3,99)"


def add_calculations(layout: Layout) -> None:
    calc, q = layout.calc, layout.quote
    limits.add(calc, "past", "(@year-1)")
    limits.add(calc, "now", "@year", above_before="N(INDEX(@past_above,@past_weeks))")
    held = "INDEX(@now_last,{0})>0"
    too_few = (
        q(
            f"Sin canal: hacen falta {channel.LEAST_YEARS} años anteriores, y hay ",
            f"No channel: it takes {channel.LEAST_YEARS} earlier years, and the data give ",
        )
        + '&SUM(@now_used)&"."'
    )
    calc.values(
        **{part: f"=INDEX(@now_{part},@week)" for part in ("low", "centre", "high", "zone", "above")},
        years_used=_years_where("INDEX(@now_used,{0})=1"),
        years_excluded=_years_where(f"AND({held},INDEX(@now_excluded,{{0}}))"),
        years_missing=_years_where(f"AND({held},INDEX(@now_missing,{{0}}),NOT(INDEX(@now_excluded,{{0}})))"),
        no_channel=f'=IF(AND(@ok,SUM(@now_used)<{channel.LEAST_YEARS}),{too_few},"")',
        method_name=f"=CHOOSE(MAX(@method,1),{','.join(q(*name) for name in METHOD_NAMES.values())})",
        basis=(
            f'=IF(AND(@ok,@no_channel=""),{q("Método: ", "Method: ")}&@method_name&'
            f'{q(". Años de referencia: ", ". Baseline years: ")}&@years_used&". ","")&'
            f'IF(OR(NOT(@ok),@years_excluded=""),"",{q("Excluidos: ", "Excluded: ")}&@years_excluded&". ")'
        ),
        channel_doubts="="
        + p.sentences(
            [
                (
                    'AND(@ok,@years_missing<>"")',
                    q("Fuera del canal, por estar casi sin datos: ", "Left out, as all but missing: ")
                    + '&@years_missing&"."',
                ),
                (
                    f'AND(@ok,@no_channel="",SUM(@now_used)<{channel.ADVISED_YEARS})',
                    q("El canal se basa en solo ", "The channel rests on only ")
                    + "&SUM(@now_used)&"
                    + q(
                        f" años; se aconsejan {channel.ADVISED_YEARS}.",
                        f" years; {channel.ADVISED_YEARS} are advised.",
                    ),
                ),
            ],
            '""',
        ),
        about_channel='=IF(@no_channel="","",@no_channel&" ")&@basis&@channel_doubts',
        channel_about=(
            f'=IF(@ok,TRIM(@disease&" "&@year)&IF(@no_channel="","",{q(" (sin canal)", " (no channel)")}),'
            f"{q('Sin datos válidos', 'No valid data')})"
        ),
    )
    calc.columns(
        limits.WEEKS,
        now_drawn=f"=IF({state.is_incomplete('[now_row]')},NA(),{p.number_or('[now_cases]', 'NA()')})",
        now_drawn_limit=f"=IF([n]>@now_weeks,NA(),{p.number_or(signal.of_week('limit', '[n]'), 'NA()')})",
    )
    add_bands(calc, "now")


def _add_inputs(page: Page) -> None:
    t, lang = page.layout.say, page.layout.lang
    methods = [name.of(lang) for name in METHOD_NAMES.values()]
    latest = t("En blanco: la última semana completa.", "Blank: the last complete week.")
    inputs: list[tuple[str, str, str, str | None, page_parts.Rule, str]] = [
        ("A", t("Año", "Year"), "in_year", None, page_parts.between(FIRST_YEAR, LAST_YEAR, True), latest),
        ("B", t("Semana", "Week"), "in_week", None, page_parts.between(1, 53, True), latest),
        (
            "CDE",
            t("Método", "Method"),
            "in_channel_method",
            methods[0],
            {"validate": "list", "source": methods},
            t(
                "Bortman: intervalo de la media geométrica. Cuartiles: del 25% al 75%. Predicción: donde "
                "cae el 95% de las semanas de un año corriente.",
                "Bortman: the geometric mean's interval. Quartiles: from 25% to 75%. Prediction: where 95% "
                "of an ordinary year's weeks fall.",
            ),
        ),
        (
            "FGH",
            t("Años excluidos", "Years to leave out"),
            "in_exclude_years",
            None,
            {"validate": "any"},
            t("Los años epidémicos, así: 2019, 2024", "The epidemic years, like this: 2019, 2024"),
        ),
        (
            "I",
            t("Población", "Population"),
            "in_population",
            None,
            page_parts.between(1, 1e10),
            t("Opcional: da la incidencia en RESUMEN.", "Optional: it gives the incidence in SUMMARY."),
        ),
        (
            "J",
            t("Semanas", "Weeks"),
            "in_weeks",
            "MMWR",
            {"validate": "list", "source": ["MMWR", "ISO"]},
            t(
                "MMWR: de domingo a sábado (las Américas). ISO: de lunes a domingo (Europa).",
                "MMWR: Sunday to Saturday (the Americas). ISO: Monday to Sunday (Europe).",
            ),
        ),
    ]
    for columns, label, name, value, rule, advice in inputs:
        first, last = columns[0], columns[-1]
        page.put(f"{first}4:{last}4", label, styles.TEXT | {"align": "center", "font_color": styles.GREY})
        pattern = {"in_year": "0", "in_week": "0", "in_population": styles.COUNT}.get(name, "@")
        page.put(f"{first}5:{last}5", value, styles.number(pattern, styles.INPUT) | {"align": "center"}, name)
        page.sheet.data_validation(f"{first}5", {**rule, "input_message": advice, "error_message": advice})


def add(layout: Layout) -> None:
    t, page = layout.say, layout.page("CANAL ENDÉMICO", "ENDEMIC CHANNEL")
    page_parts.heading(page, t("Canal endémico", "Endemic channel"), _WIDTHS)
    page.sheet.set_portrait()
    _add_inputs(page)
    page.put("A6:J6", "=@about_channel", styles.WRAPPED)
    channel_chart(page, "A7", (sum(_WIDTHS) - 2, 340))
    chance = ",".join(f'"{share}"' for share in _ABOVE_BY_CHANCE)
    before, after = (
        layout.quote(
            "Éxito: bajo el límite inferior. Seguridad: hasta el centro. Alerta: hasta el límite superior. "
            "Epidemia: por encima. Con este método, cerca del ",
            "Success: under the lower limit. Safety: up to the centre. Alert: up to the upper limit. "
            "Epidemic: above it. With this method, about ",
        ),
        layout.quote(
            " de las semanas de un año corriente pasa el límite superior por azar. Lo que el azar no "
            "explica es lo que pasa el límite de señal.",
            " of an ordinary year's weeks pass the upper limit by chance. What chance does not explain is "
            "a week above the signal limit.",
        ),
    )
    page.put("A8:J8", f'=IF(COUNT(@now_high)=0,"",{before}&CHOOSE(@method,{chance})&{after})', styles.NOTE)
    for row, height in ((5, 24), (6, 44), (7, 350), (8, 44), (_HEADER_ROW, 36)):
        page.sheet.set_row_pixels(row - 1, height)

    def in_year(value: str) -> str:
        return f'=IF(AND(@ok,[n]<=@now_weeks),{value},"")'

    centred = styles.TEXT | {"align": "center"}
    number = styles.TEXT | {"align": "right", "indent": 2}
    limit = styles.number(styles.ONE_DECIMAL, number)
    table = page.table(
        f"A{_HEADER_ROW}",
        limits.WEEKS,
        [
            Column("", t("Semana", "Week"), in_year("[n]"), centred),
            Column(
                "", t("Casos", "Cases"), "=[now_cases]", styles.number(styles.COUNT, number) | {"bold": True}
            ),
            Column("", t("Límite inferior", "Lower limit"), in_year("[now_low]"), limit),
            Column("", t("Centro", "Centre"), in_year("[now_centre]"), limit),
            Column("", t("Límite superior", "Upper limit"), in_year("[now_high]"), limit),
            Column(
                "",
                t("Zona", "Zone"),
                f"={zone_name(layout, '[now_zone]', '[now_cases]', '[now_row]')}",
                centred,
            ),
            Column("", t("Años", "Years"), in_year("[now_years]"), centred),
            Column(
                "",
                t("Primer día", "First day"),
                in_year(state.first_day("[now_row]")),
                styles.number(styles.DATE, centred),
            ),
            Column(
                "",
                t("Límite de señal", "Signal limit"),
                in_year(signal.of_week("limit", "[n]")),
                styles.number(styles.COUNT, number),
            ),
            Column(
                "",
                t("Señal", "Signal"),
                f'=IF([now_cases]="","",{signal.of_week("signal", "[n]")})',
                list_page.yes_or_no(layout),
            ),
        ],
    )
    layout.publish("out_channel", table._replace(right=6))
    colour_by_zone(page, f"F{table.top}:F{table.bottom}", f"$F{table.top}")
    page_parts.highlight(page, f"J{table.top}:J{table.bottom}", f"=$J{table.top}=1", list_page.ALARM)
    page_parts.rule_used_rows(page, f"A{table.top}:J{table.bottom}", f"$A{table.top}")
    for row in range(table.top, table.bottom + 1):
        page.sheet.set_row_pixels(row - 1, 17)
