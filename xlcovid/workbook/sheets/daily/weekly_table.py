"""TABLA SEMANAL: the Spanish table, newest week first."""

from xlcovid.choices import WEEKDAYS
from xlcovid.data.dataset import MAX_WORKBOOK_DAYS
from xlcovid.methods import growth
from xlcovid.text import Text
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Calculations, Column, Content, Dual, Layout
from xlcovid.workbook.sheets.constants import RG_CONTRADICTS

WEEKS = (MAX_WORKBOOK_DAYS - 1) // 7
_FIRST_ROW, _PRINTED_WEEKS = 7, 52
_NEWTON_STEPS = 5  # enough for full precision from this first guess, whatever the counts
_POWERS = "{1,2,3,4,5,6,7}"


def _add_boundaries(layout: Layout, calc: Calculations) -> None:
    """A row for each day that ends one window and starts the next; a week is a row and the one under it."""
    new, filled = p.on("data_cases", "[w_end]"), p.on("data_filled", "[w_end]")
    estimated = f"N({filled})+N({p.on('data_filled', '[w_end]-1')})>0"
    names = ",".join(layout.quote(*day) for day in WEEKDAYS)
    calc.values(
        week_start=f"=IFERROR(MATCH(in_week_start,{{{names}}},0),0)",
        weeks="=MAX(INT((@last_end-1)/7),2)",
        last_end="=IF(AND(@ok,@week_start>0),@day-MOD(WEEKDAY(@day_zero+@day,2)-@week_start,7),0)",
    )
    ends = calc.columns(
        WEEKS + 1,
        w_end='=IF(@last_end+7-7*[n]<1,"",@last_end+7-7*[n])',
        w_7=f"={p.window_sum('data_cases', '[w_end]', 7)}",
        w_14=f"={p.window_sum('data_cases', '[w_end]', 14)}",
        w_new=f'=IF([w_end]="","",IF({estimated},"",{p.number_or(new)}))',
    )
    whole = f'IF(OR([w_new+1]="",[w_7]=""),"",IF(N({filled})>0,"",{{}}))'
    rest = whole.format('IF(AND([w_new+1]>0,[w_7]>=0),[w_7]/[w_new+1],"")')
    steps: dict[str, Content] = {"w_rest": f"={rest}"}
    if layout.macros:
        # Rg depends on differences only, so each window is counted from S0 = 0.
        steps["w_total"] = f"={whole.format('[w_new+1]+[w_7]')}"
    # The paper's equation, r + r² + … + r⁷ = rest, by Newton's method in logarithms. RATE is less precise.
    for step in range(_NEWTON_STEPS):
        r = f"[w_root{step - 1}]" if step else "MIN([w_rest],[w_rest]^(1/7))"
        total = f"SUMPRODUCT({r}^{_POWERS})"
        steps[f"w_root{step}"] = (
            f"=IF(N([w_rest])=0,[w_rest],{r}*([w_rest]/{total})^({total}/SUMPRODUCT({_POWERS}*{r}^{_POWERS})"
            "))"
        )
    layout.follows_data("week", ends)
    layout.follows_data("week", calc.columns(WEEKS, **steps))


def _in_use(column: str, offset: str = "") -> str:
    """Down to the last week, and at least two: a single result would be repeated down the column."""
    return f"INDEX(@{column},1{offset}):INDEX(@{column},@weeks{offset})"


def _native(needs: str, formula: str) -> str:
    """`needs` are cells that must hold numbers; `formula` may still find that there is no answer."""
    return f'=IF(COUNT({needs})<{needs.count("[")},"",{formula})'


def _dual(call: str, needs: str, native: str) -> Dual:
    return Dual(p.blank_on_error(call), _native(needs, native))


def _situation(layout: Layout, days: int) -> list[Column]:
    now, before = f"[w_{days}]", f"[w_{days}+1]"
    incidence = _dual(
        f"INCIDENCE({_in_use(f'w_{days}')},@population)",
        now,
        f'IF(OR({now}<0,@population=""),"",{now}*{growth.PER}/@population)',
    )
    ratio = _dual(
        f"RATE_RATIO({_in_use(f'w_{days}')},{_in_use(f'w_{days}', '+1')})",
        f"{now},{before}",
        f'IF(OR({now}<0,{before}<=0),"",{now}/{before})',
    )
    return [
        Column(f"ia{days}", f"Ia {days}", incidence, styles.number(styles.TWO_DECIMALS)),
        Column(
            f"ratio{days}", layout.say(f"Razón {days}", f"Ratio {days}"), ratio, styles.number(styles.INDEX)
        ),
    ]


def _evolution(layout: Layout) -> list[Column]:
    t, q, index, digits = layout.say, layout.quote, styles.number(styles.INDEX), growth.READING_DIGITS
    words = styles.LABEL | {"indent": 1}

    def choose(position: str, names: tuple[Text, ...]) -> str:
        return f"CHOOSE({position},{','.join(q(*name) for name in names)})"

    band = (
        f"1+IF(ROUND([rg],{digits})>{growth.STABLE[0]},1,0)+IF(ROUND([rg],{digits})>={growth.STABLE[1]},1,0)"
    )
    # Calls read one another, never the table: LibreOffice would take that for a circular reference.
    firsts, rgs = _in_use("w_new", "+1"), _in_use("python_rg")
    rg = _dual(
        f"RG(0,{firsts},{_in_use('w_total')})", "[w_rest]", f"IF([w_rest]=7,1,[w_root{_NEWTON_STEPS - 1}])"
    )
    rprimeg = _dual(
        f"RPRIMEG({firsts},{_in_use('w_new')})",
        "[w_new],[w_new+1]",
        'IF(OR([w_new]<0,[w_new+1]<=0),"",([w_new]/[w_new+1])^(1/7))',
    )
    daily = _dual(
        f"DAILY_GROWTH({p.span('data_cases', '1', '@day')},{_in_use('w_end')})", "[ratio7]", "[ratio7]^(1/7)"
    )
    days = _dual(f"DOUBLING_DAYS({rgs})", "[rg]", 'IF(OR([rg]=0,[rg]=1),"",1+LN(2)/ABS(LN([rg])))')
    ending = choose(f"2+SIGN(ROUND([rprimeg]-[rg],{digits}))", growth.RPRIMEG_READINGS)
    return [
        Column("rg", "Rg", rg, index | {"bold": True}),
        Column("growth", t("Crecim. diario", "Daily growth"), daily, index),
        Column("rprimeg", "R'g", rprimeg, index),
        Column("rsem", "Rsem", _dual(f"RSEM({rgs})", "[rg]", "[rg]^7"), index),
        Column("doubling", t("Días", "Days"), days, styles.number(styles.ONE_DECIMAL)),
        Column(
            "",
            t("para", "to"),
            f'=IF([doubling]="","",IF([rg]>1,{q("duplicar", "double")},{q("la mitad", "halve")}))',
            words,
        ),
        Column(
            "rg_reading",
            t("Lectura de Rg", "Rg reads"),
            _dual(f'RG_READING({rgs},"{layout.lang}")', "[rg]", choose(band, growth.RG_READINGS)),
            words,
        ),
        Column(
            "rprimeg_reading",
            t("Lectura de R'g", "R'g reads"),
            _dual(
                f'RPRIMEG_READING({_in_use("python_rprimeg")},{rgs},"{layout.lang}")',
                "[rg],[rprimeg]",
                ending,
            ),
            words,
        ),
    ]


def _remark(layout: Layout) -> str:
    q = layout.quote
    reasons = [
        ('[w_end+1]=""', '""'),
        (
            f'OR([w_7]="",COUNT({p.on("data_cases", "[w_end+1]")})=0)',
            q("Sin Rg: faltan días", "No Rg: days are missing"),
        ),
        (
            f'OR([w_new+1]="",N({p.on("data_filled", "[w_end]")})>0)',
            q("Sin Rg: un extremo no tuvo informe", "No Rg: an end had no report"),
        ),
        ("[w_7]<0", q("Sin Rg: el total baja", "No Rg: the total falls")),
        ("[w_new+1]<=0", q("Sin Rg: primer día sin casos", "No Rg: no cases on the first day")),
        (
            '[ratio7]=""',
            q("Sin razón: no hay semana previa con casos", "No ratio: no earlier week with cases"),
        ),
        (
            "([rg]-1)*([ratio7]-1)<0",
            q(*RG_CONTRADICTS),
        ),
        ('[rprimeg]=""', q("Sin R'g: último día dudoso", "No R'g: the last day is in doubt")),
    ]
    return f"={p.first_that_holds(reasons)}"


def add(layout: Layout, calc: Calculations) -> None:
    t, q, page = layout.say, layout.quote, layout.page("TABLA SEMANAL", "WEEKLY TABLE")
    _add_boundaries(layout, calc)
    widths = [84, 84, 66, 62, 66, 62, 54, 62, 54, 58, 56, 70, 84, 116, 84, 66, 68, 270]
    page_parts.heading(page, t("Tabla semanal", "Weekly table"), widths)
    days = [day.of(layout.lang) for day in WEEKDAYS]
    page_parts.entry(
        page,
        4,
        t("Empieza en", "Starts on"),
        "in_week_start",
        None,
        "General",
        {"validate": "list", "source": days},
        t("Elija un día de la lista.", "Pick a day from the list."),
    )
    advice = [
        (
            "@week_start=0",
            q("Elija en B4 el día en que empieza la semana.", "Choose the week's first day in B4."),
        ),
        (
            "AND(@ok,@last_end<8)",
            q("Aún no hay una ventana completa de 8 días.", "There is no whole window of 8 days yet."),
        ),
        (
            '@population=""',
            q(
                "Sin incidencias: falta la población, en la hoja IAE.",
                "No incidences: the population is missing, on the IAE sheet.",
            ),
        ),
    ]
    legend = p.quote_with_numbers(
        layout,
        "Ia: casos por 100.000 habitantes. Rg es un factor diario, y depende mucho del primer día; el "
        "crecimiento diario compara semanas enteras. Semanas al final: hasta Ia 7 = 7, tras tres descensos.",
        "Ia: cases per 100,000. Rg is a daily factor, and leans on the first day; daily growth compares "
        "whole weeks. Weeks to the end: until Ia 7 = 7, after three falls in a row.",
    )
    page.put("C4:R4", f"={p.first_that_holds(advice, legend)}", styles.SUBTITLE)
    for cells, group in (
        ("A5:B5", t("Semana", "Week")),
        ("C5:F5", t("Situación", "Situation")),
        ("G5:N5", t("Evolución", "Evolution")),
        ("O5:P5", t("Primer día", "First day")),
        ("Q5:R5", ""),
    ):
        page.put(cells, group, styles.GROUP)
    # Weeks to the end also need the ratio to fall: Rg alone can stay below 1 while cases rise.
    recent = "[rg],[rg+1],[rg+2],[ratio7]"
    to_end = _native(
        f"[ia7],{recent}", f'IF(OR(MAX({recent})>=1,[ia7]<=7,[rsem]=0),"",1+LN(7/[ia7])/LN([rsem]))'
    )
    date, count = styles.number(styles.DATE, styles.CENTRED), styles.number(styles.COUNT)
    columns = [
        Column("week_from", t("Desde", "From"), '=IF([w_end+1]="","",@day_zero+[w_end+1])', date),
        Column("week_to", t("Hasta", "To"), '=IF([week_from]="","",[week_from]+7)', date),
        *_situation(layout, 14),
        *_situation(layout, 7),
        *_evolution(layout),
        Column("", "S1", f"={p.total_to('cases', '[w_end+1]')}", count),
        Column("", "a1", f'=IF([w_end+1]="","",{p.number_or(p.on("data_cases", "[w_end+1]"))})', count),
        Column("", t("Semanas al final", "Weeks to the end"), to_end, styles.number(styles.ONE_DECIMAL)),
        Column(
            "week_remark",
            t("Aviso", "Remark"),
            _remark(layout),
            styles.LABEL | {"indent": 1, "font_size": 10},
        ),
    ]
    unruled = [column._replace(style=column.style | {"bottom": 0}) for column in columns]
    table = page.table(f"A{_FIRST_ROW - 1}", WEEKS, unruled)
    layout.publish("out_weekly", table)
    layout.follows_data("week", table)
    for name in (f"python_{column.name}" for column in columns):
        if name in layout.symbols:
            layout.follows_data("week", layout.symbols[name])
    for letter in "GR":
        page_parts.highlight(
            page, f"{letter}{_FIRST_ROW}:{letter}{table.bottom}", f'=LEFT($R{_FIRST_ROW},1)="⚠"', styles.ALERT
        )
    page_parts.rule_used_rows(page, f"A{_FIRST_ROW}:R{table.bottom}", f"$A{_FIRST_ROW}")
    page.sheet.set_row_pixels(_FIRST_ROW - 2, 42)
    page.sheet.freeze_panes(_FIRST_ROW - 1, 0)
    page.sheet.repeat_rows(_FIRST_ROW - 3, _FIRST_ROW - 2)
    page.sheet.print_area(f"A1:R{_FIRST_ROW + _PRINTED_WEEKS - 1}")
