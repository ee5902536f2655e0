"""IAE: the inputs, the index and its parts, and the window of days behind it."""

from xlcovid.choices import INDICATORS
from xlcovid.methods import alarm
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Calculations, Column, Dual, Layout, Page
from xlcovid.workbook.sheets.daily import curve
from xlcovid.workbook.sheets.daily.state import LEAST_WEIGHT, LONGEST_WINDOW

RECENT_DAYS = 20
SERIES = p.indicator_span("1", "@day")
_ROWS = RECENT_DAYS + LONGEST_WINDOW - 1
_SINCE = "MAX(@reference,@first_indicator)"
_BOUND = "IF(MOD(@window,2)=1,3/(2*@window),3*@window/(2*(@window^2-1)))"
_TABLE_ROW, _PRINTED_DAYS = 20, 21


def day_columns(layout: Layout, name: str, day: str) -> list[Column]:
    """The number and the date of each row's day."""
    date = styles.number(styles.DATE, styles.CENTRED)
    return [
        Column(
            name, layout.say("Día", "Day"), f'=IF(AND(@ok,{day}>=1,{day}<=@day),{day},"")', styles.CENTRED
        ),
        Column("", layout.say("Fecha", "Date"), f"={p.date_of(f'[{name}]')}", date),
    ]


def _add_native_steps(calc: Calculations) -> None:
    """Without Python: P on each day that the last 20 windows cover, and their IAE."""
    day = f"@day-{RECENT_DAYS}-@window+1+[n]"
    calc.columns(_ROWS, p_day=f'=IF(AND(@ok,{day}>=1,{day}<=@day),{day},"")')
    counted, today = p.indicator_span(_SINCE, "[p_day]"), p.indicator("[p_day]")
    relative = [
        (f"N([p_day])<{_SINCE}", '""'),
        (f"OR(COUNT({counted})<[p_day]-{_SINCE}+1,N({today})<0)", '""'),
        (f"MAX({counted})>0", f"{today}/MAX({counted})"),
    ]
    calc.columns(_ROWS, p_value=f"={p.first_that_holds(relative, '0')}")
    window, days = (f"INDEX(@{name},[n]):INDEX(@{name},[n]+@window-1)" for name in ("p_value", "p_day"))
    calc.values(slope_bound=f"={_BOUND}")
    calc.columns(
        RECENT_DAYS,
        native_fca=f'=IF(COUNT({window})=@window,SUM({window})/@window,"")',
        native_trend=f'=IF([native_fca]="","",SLOPE({window},{days})/@slope_bound)',
        native_iae='=IF([native_fca]="","",MAX(0,MIN(1,[native_fca]+(1-@weight)/@weight*[native_trend])))',
    )


def why_missing(layout: Layout, day: str) -> str:
    q = layout.quote
    reasons = [
        (
            f"{day}-{_SINCE}<@window-1",
            q("Hacen falta ", "It takes ")
            + "&@window&"
            + q(" días desde el día de referencia.", " days from the reference day."),
        ),
        (
            f"COUNT({p.indicator_span(_SINCE, day)})<{day}-{_SINCE}+1",
            q(
                "Hay días en blanco: rellénelos o mueva el día de referencia.",
                "There are blank days: fill them, or move the reference day.",
            ),
        ),
        (
            f"MIN({p.indicator_span(f'{day}-@window+1', day)})<0",
            q(
                "Hay un valor negativo (una corrección) en la ventana.",
                "There is a negative value (a correction) in the window.",
            ),
        ),
    ]
    return p.first_that_holds(reasons, q("Python no responde.", "Python does not answer."))


def add(layout: Layout, calc: Calculations) -> None:
    t, page = layout.say, layout.page("IAE", "IAE")
    _add_native_steps(calc)
    page_parts.heading(
        page,
        t("Índice de alarma epidémica (IAE)", "Epidemic alarm index (IAE)"),
        [190, 150, 100, 80, 20, 560],
    )
    page.sheet.set_row_pixels(11, 30)
    page.put("A4:D4", t("Entradas (celdas amarillas)", "Inputs (yellow cells)"), styles.SECTION)
    codes = "; ".join(f"{code} {name.of(layout.lang).lower()}" for code, name in enumerate(INDICATORS, 1))
    for row, label, name, value, pattern, rule, advice in (
        (
            5,
            t("Día de referencia", "Reference day"),
            "in_reference_day",
            1,
            styles.DAY_OR_DATE,
            page_parts.DAY_OR_DATE,
            t(
                "Número de día o fecha. Los días anteriores no cuentan.",
                "A day's number or date. Earlier days are ignored.",
            ),
        ),
        (
            6,
            t("Día de análisis", "Analysis day"),
            "in_day",
            None,
            styles.DAY_OR_DATE,
            page_parts.DAY_OR_DATE,
            t(
                "Número de día o fecha. En blanco, el último.",
                "A day's number or date. Blank for the latest.",
            ),
        ),
        (
            7,
            t("Indicador (1 a 4)", "Indicator (1 to 4)"),
            "in_indicator",
            2,
            "0",
            {"validate": "list", "source": [1, 2, 3, 4]},
            codes,
        ),
        (
            8,
            t("Población", "Population"),
            "in_population",
            None,
            styles.COUNT,
            page_parts.between(1, 1e10),
            t("Habitantes, para las incidencias.", "Inhabitants, for the incidences."),
        ),
        (
            9,
            t("Días incompletos", "Incomplete days"),
            "in_incomplete_days",
            None,
            "0",
            page_parts.between(0, 365, whole=True),
            t(
                "Cuántos de los últimos días aún se están notificando. No se concluye nada de ellos, salvo "
                "una subida.",
                "How many of the last days are still being reported. Nothing is concluded from them, except "
                "a rise.",
            ),
        ),
        (
            10,
            t("Ventana, en días", "Window, in days"),
            "in_window",
            alarm.WINDOW,
            "0",
            page_parts.between(2, LONGEST_WINDOW, whole=True),
            t(f"De 2 a {LONGEST_WINDOW} días.", f"From 2 to {LONGEST_WINDOW} days."),
        ),
        (
            11,
            t("Peso del nivel", "Weight of the level"),
            "in_weight",
            alarm.WEIGHT,
            "0%",
            page_parts.between(LEAST_WEIGHT, 1),
            t(
                "Del 1% al 100%. El resto es el peso de la tendencia.",
                "From 1% to 100%. The rest is the weight of the trend.",
            ),
        ),
    ):
        page_parts.entry(page, row, label, name, value, pattern, rule, advice)
    hint = styles.NOTE | {"valign": "vcenter", "indent": 1, "text_wrap": False}
    for row, words in enumerate(
        (
            t("número de día o fecha", "a day's number or date"),
            t("en blanco, el último", "blank for the latest"),
            "=@indicator_name",
            t("para las incidencias", "for the incidences"),
            t("los últimos, aún sin cerrar", "the last, not yet closed"),
            t(f"en el artículo, {alarm.WINDOW}", f"in the paper, {alarm.WINDOW}"),
            t(f"en el artículo, {alarm.WEIGHT:.0%}", f"in the paper, {alarm.WEIGHT:.0%}"),
        ),
        5,
    ):
        page.put(f"C{row}:D{row}", words, hint)

    def part(function: str, native: str, settings: str = "@window") -> Dual:
        call = f"IFERROR({function}({SERIES},@day,@reference,{settings}),{p.DASH})"
        return Dual(f"=IF(@ok,{call},{p.DASH})", p.shown(f"INDEX(@native_{native},{RECENT_DAYS})"))

    page.put("A12:D12", t("Resultado", "Result"), styles.SECTION)
    page_parts.results(
        page,
        13,
        [
            (t("Fecha", "Date"), f"=IF(@ok,@day_zero+@day,{p.DASH})", styles.DATE),
            (t("FCA (nivel)", "FCA (level)"), part("IAE_FCA", "fca"), styles.PERCENT),
            (t("T (tendencia)", "T (trend)"), part("IAE_TREND", "trend"), styles.PERCENT),
        ],
    )
    strong = {"bold": True, "font_size": 13, "shrink": True}
    page.put("A16", "IAE", styles.LABEL | strong)
    page.put("B16", part("IAE", "iae", "@window,@weight"), styles.number(styles.PERCENT) | strong, "out_iae")
    page.put("A17", t("Nivel", "Level"), styles.LABEL | strong)
    level = Dual(f'=IFERROR(ALARM_LEVEL(out_iae,"{layout.lang}"),"")', f"={p.level_name(layout, 'out_iae')}")
    page.put("B17", level, styles.RESULT | strong, "out_alarm_level")
    page_parts.colour_by_level(page, "A16:B17", "$B$17")
    calc.values(iae_why=f'=IF(ISNUMBER(out_iae),"",IF(@ok,{why_missing(layout, "@day")},@out_problem))')
    page.put("A18:D18", "=@iae_why", styles.MESSAGE | {"font_size": 10, "text_wrap": False, "shrink": True})
    page_parts.button(page, "C14", "Last20Days", t("Últimos 20 días", "Last 20 days"), (150, 56), indent=20)
    _add_window(page, calc)
    curve.draw(page, f"F{_TABLE_ROW}", (556, 310), with_trend=True)
    page.sheet.print_area(f"A1:F{_TABLE_ROW + _PRINTED_DAYS}")


def _add_window(page: Page, calc: Calculations) -> None:
    """The table has room for the longest window. The chart's spare points repeat the last day."""
    layout, t = page.layout, page.layout.say
    relative = Dual(
        p.blank_on_error(f"IAE_RELATIVE({SERIES},@window_day,@reference)"), f"=[p_value+{RECENT_DAYS - 1}]"
    )
    value = f'=IF([window_day]="","",{p.number_or(p.indicator("[window_day]"))})'
    columns = [
        *day_columns(layout, "window_day", "@day-@window+[n]"),
        Column("", t("Valor", "Value"), value, styles.number(styles.COUNT)),
        Column("window_p", "P", relative, styles.number(styles.PERCENT)),
    ]
    unruled = [column._replace(style=column.style | {"bottom": 0}) for column in columns]
    table = page.table(f"A{_TABLE_ROW}", LONGEST_WINDOW, unruled)
    page_parts.rule_used_rows(page, f"A{table.top}:D{table.bottom}", f"$A{table.top}")
    fca, trend = (f"INDEX(@native_{name},{RECENT_DAYS})" for name in ("fca", "trend"))
    line = f"{fca}+{trend}*@slope_bound*([bar]-(@window+1)/2)"
    calc.columns(
        LONGEST_WINDOW,
        bar="=MIN([n],@window)",
        bar_date="=@day_zero+@day-@window+[bar]",
        bar_p=p.plotted("INDEX(@window_p,[bar])"),
        bar_line=f'=IF({fca}="",NA(),IF(ABS({line}-0.5)<0.500001,{line},NA()))',  # within the plot
    )
    series = [
        Series("bar_p", "P", styles.SKY, "bars"),
        Series("bar_line", t("Recta ajustada", "Fitted line"), styles.ORANGE),
    ]
    title = Title(
        t("La ventana frente al récord (P)", "The window against the record (P)"), drawn="@window_p"
    )
    scale = {"min": 0, "max": 1, "major_unit": 0.2, "num_format": "0%"}
    chart(page, "F4", (556, 322), title, "bar_date", series, scale, 2)
