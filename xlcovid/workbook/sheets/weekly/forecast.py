"""PREVISIÓN: Rt, and four weeks ahead with their interval and recent record."""

from xlcovid.functions.models.weekly_outlook import RECENT_WEEKS, outlook
from xlcovid.methods import cori
from xlcovid.methods.cases_forecast import MOST_WEEKS
from xlcovid.text import Text
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Column, Layout, Page
from xlcovid.workbook.sheets.weekly import state
from xlcovid.workbook.sheets.weekly.sentence import sentence

_LISTED_WEEKS = 6
_RANGE = ("low", "median", "high")
_OF_DISEASE = {
    "covid": Text("el intervalo serial de la COVID-19", "COVID-19's serial interval"),
    "influenza": Text("el intervalo serial de la influenza", "influenza's serial interval"),
    "dengue": Text("el intervalo serial del dengue", "dengue's serial interval"),
}


def _add_interval(layout: Layout) -> None:
    """The serial interval that was typed, else that of the disease which the data name, else none."""
    q, blank = layout.quote, 'in_mean_si&in_sd_si=""'
    layout.calc.stored("source_mean_si", "source_sd_si")
    whose = p.first_that_holds(
        [
            (f"AND(@mean_si={mean},@sd_si={sd})", q(*_OF_DISEASE[name]))
            for name, (mean, sd) in cori.SERIAL_INTERVALS.items()
        ],
        q("el intervalo serial indicado", "the serial interval that was given"),
    )
    mean, sd = (p.number_in_words(at, f"IF({at}=INT({at}),0,2)") for at in ("@mean_si", "@sd_si"))
    for name in ("mean_si", "sd_si"):
        of_disease = f'IF(@disease="","",{p.number_or(f"source_{name}")})'
        layout.calc.values(**{name: f'=IF({blank},{of_disease},IF(in_{name}="","",in_{name}))'})
    words = sentence(
        layout, "{whose} ({mean} ± {sd} días)", "{whose} ({mean} ± {sd} days)", whose=whose, mean=mean, sd=sd
    )
    layout.calc.values(interval_words=f'=IF(COUNT(@mean_si,@sd_si)<2,"",{words})')


def _add_calculations(page: Page) -> None:
    calc, q = page.layout.calc, page.layout.quote
    calc.model(outlook, *state.model_inputs(mean_si="@mean_si", sd_si="@sd_si"))
    side = p.first_that_holds(
        [
            ('@rt=""', 'IFERROR(@outlook_rt_why&"","")'),
            ("@rt_low>1", q("su intervalo queda sobre 1", "its interval lies above 1")),
            ("@rt_high<1", q("su intervalo queda bajo 1", "its interval lies below 1")),
        ],
        q("su intervalo incluye el 1", "its interval takes in 1"),
    )
    calc.values(
        **{
            name: f"={p.number_or(f'INDEX(@outlook_{name},{RECENT_WEEKS})')}"
            for name in ("rt", "rt_low", "rt_high")
        },
        rt_side=f"={side}",
    )
    calc.columns(
        RECENT_WEEKS + MOST_WEEKS,
        ahead_row=f"=@model_row-{RECENT_WEEKS}+[n]",
        ahead_week=f"={state.week_of('[ahead_row]')}",
        ahead_cases=f"=IF(AND(@ok,[n]<={RECENT_WEEKS}),{state.plotted_cases('[ahead_row]')},NA())",
        **{
            f"ahead_{part}": (
                f"=IF([n]>{RECENT_WEEKS},"
                f"{p.number_or(f'INDEX(@outlook_{part},[n]-{RECENT_WEEKS})', 'NA()')},NA())"
            )
            for part in _RANGE
        },
    )
    calc.columns(
        RECENT_WEEKS,
        rt_week="=[ahead_week]",
        rt_one=1,
        **{f"drawn_{name}": p.plotted(f"[outlook_{name}]") for name in ("rt", "rt_low", "rt_high")},
    )


def _add_tables(page: Page) -> None:
    t, q = page.layout.say, page.layout.quote
    count = styles.number(styles.COUNT)

    def columns(row: str, result: str, place: str) -> list[Column]:
        headers = t("Mínimo", "Low"), t("Previsto", "Forecast"), t("Máximo", "High")
        return [
            Column("", t("Semana", "Week"), f"=IF(@ok,{state.week_in_words(row)},{p.DASH})", styles.CENTRED),
            *(
                Column(
                    "",
                    header,
                    p.shown(f"INDEX(@outlook_{result}{part},{place})"),
                    count,
                )
                for part, header in zip(_RANGE, headers, strict=True)
            ),
        ]

    page.put("A4:E4", t("Casos de las próximas semanas (95%)", "The next weeks' cases (95%)"), styles.SECTION)
    starts = f"=IF(@ok,{state.first_day('@model_row+[n]')},{p.DASH})"
    date = Column("", t("Primer día", "First day"), starts, styles.number(styles.DATE, styles.CENTRED))
    ahead = page.table("A5", MOST_WEEKS, [*columns("@model_row+[n]", "", "[n]"), date])
    page.layout.publish("out_forecast", ahead._replace(left=2, right=4))
    record = (
        f"{q('El intervalo a una semana acertó en ', 'The one-week interval held in ')}&@outlook_hits&"
        f"{q(' de las últimas ', ' of the last ')}&@outlook_checked&"
        f"{q(' semanas previstas. ', ' weeks forecast. ')}"
    )
    page.put(
        "A10:E10",
        f'=IF({p.number_or("@outlook_checked", "0")}>1,{record},"")&IFERROR(@outlook_why&"","")',
        styles.MESSAGE,
    )
    page.put("A11:E11", t("Lo previsto una semana antes", "As forecast a week before"), styles.SECTION)
    row = "@model_row+1-[n]"
    came = Column("", t("Notificado", "Reported"), p.shown(state.cases_in(row)), count | {"bold": True})
    past = page.table("A12", _LISTED_WEEKS, [*columns(row, "past_", f"{RECENT_WEEKS + 1}-[n]"), came])
    missed = (
        f"=AND(COUNT($B{past.top}:$E{past.top})=4,OR($E{past.top}<$B{past.top},$E{past.top}>$D{past.top}))"
    )
    page_parts.highlight(page, f"A{past.top}:E{past.bottom}", missed, styles.ALERT)


def _add_rt(page: Page) -> None:
    t = page.layout.say
    page.put("A20:E20", t("Número de reproducción", "Reproduction number"), styles.SECTION)
    for column, name, label in (
        ("A", "rt_low", t("Mínimo", "Low")),
        ("B", "rt", "Rt"),
        ("C", "rt_high", t("Máximo", "High")),
    ):
        page.put(f"{column}21", label, styles.HEADER)
        page.put(f"{column}22", p.shown(f"@{name}"), styles.number("0.00", styles.CENTRED), f"out_{name}")
    page.put("D21:E21", t("Lectura", "Reading"), styles.HEADER)
    page.put("D22:E22", "=@rt_side", styles.CENTRED | {"shrink": True})
    presets = "; ".join(f"{name} {mean:g} ± {sd:g}" for name, (mean, sd) in cori.SERIAL_INTERVALS.items())
    advice = t("Días de un caso al siguiente: ", "Days from one case to the next: ") + presets
    q = page.layout.quote
    unknown = q("Para tener Rt, escriba el intervalo serial.", "For an Rt, type the serial interval.")
    in_use = f'IF(@interval_words="",{unknown},{q("Con ", "With ")}&@interval_words&".")'
    page.put("A23:E23", f"=IF(@stale,@why_not_fresh,{in_use})", styles.TEXT | {"shrink": True})
    for row, label, name, least in (
        (24, t("Intervalo serial: media, en días", "Serial interval: mean, in days"), "mean", 1.01),
        (25, t("Su desviación típica", "Its standard deviation"), "sd", 0.001),
    ):
        page.put(f"A{row}:C{row}", label, styles.LABEL)
        page.put(f"D{row}", None, styles.number("0.00", styles.INPUT), f"in_{name}_si")
        rule = {**page_parts.between(least, 365), "input_message": advice, "error_message": advice}
        page.sheet.data_validation(f"D{row}", rule)
    note = t(
        "Rt depende del intervalo serial: ponga el de su enfermedad. Con tres años de datos o más, la "
        "previsión tiene en cuenta la época del año. Una epidemia fuera de temporada puede superarla, y no "
        "conoce los festivos ni los casos aún sin notificar.",
        "Rt depends on the serial interval: give that of your disease. With three years of data or more, the "
        "forecast takes the time of year into account. An epidemic out of season may exceed it, and it knows "
        "nothing of holidays or cases not yet reported.",
    )
    page.put("A27:E29", note, styles.NOTE)


def add(layout: Layout) -> None:
    t, page = layout.say, layout.page("PREVISIÓN", "FORECAST")
    _add_interval(layout)
    _add_calculations(page)
    page_parts.model_heading(page, t("Previsión y Rt", "Forecast and Rt"), [90] * 5 + [16, 674])
    _add_tables(page)
    _add_rt(page)
    page.sheet.set_row_pixels(9, 40)
    ahead = [
        Series("ahead_cases", t("Casos", "Cases"), styles.SKY, "bars"),
        Series("ahead_median", t("Previsto", "Forecast"), styles.NAVY, "marked"),
        Series("ahead_low", t("Mínimo", "Low"), styles.GREEN, "dashed"),
        Series("ahead_high", t("Máximo", "High"), styles.ORANGE, "dashed"),
    ]
    title = Title.of_results(
        t("Casos por semana, y previsión", "Cases by week, and the forecast"), "@ahead_median"
    )
    chart(page, "G4", (670, 274), title, "ahead_week", ahead, {"min": 0})
    rt = [
        Series("drawn_rt", "Rt", styles.NAVY),
        Series("drawn_rt_low", t("Mínimo", "Low"), styles.GREEN, "dashed"),
        Series("drawn_rt_high", t("Máximo", "High"), styles.ORANGE, "dashed"),
        Series("rt_one", "Rt = 1", styles.GREY, "thin"),
    ]
    title = Title.of_results(
        t("Rt, con su intervalo del 95%", "Rt, with its 95% interval"), "", 'IF(@rt="",@rt_side,"")'
    )
    chart(page, "G17", (670, 234), title, "rt_week", rt, {"num_format": "0.00"})
