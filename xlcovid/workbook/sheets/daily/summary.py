"""RESUMEN: a one-page bulletin. How bad it is, which way it is going, what comes next, and what to doubt."""

from xlcovid.methods.growth import PER
from xlcovid.text import Text
from xlcovid.workbook.kit import bulletin, page_parts, styles
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.bulletin import Field, Tile
from xlcovid.workbook.kit.layout import Calculations, Dual, Layout, Page
from xlcovid.workbook.sheets.daily import curve, statements

_CASES_INSTEAD = Text("Casos en 14 días", "Cases in 14 days")
_LISTED = 4  # weeks, and regions
_REGION, _DATE, _LEVEL, _DIRECTION, _CASES = 2, 3, 5, 12, 13  # columns of out_regions


def _model_tile(label: str, value: str, pattern: str, caption: str, why: str, fresh: str = "@fresh") -> Tile:
    words = f'IF({fresh},IF(ISNUMBER({value}),{caption},{why}&""),IF(@fresh,@refresh_advice,@why_not_fresh))'
    return Tile(label, p.shown(f'IF({fresh},{value},"")'), pattern, f'=IFERROR({words},"")')


def _wave_tile(layout: Layout) -> Tile:
    t, q = layout.say, layout.quote
    since = (
        f"{q('desde el ', 'since ')}&{p.date_in_words(layout, '@wave_start_date')}&"
        f"{q('; día de referencia: ', '; reference day: ')}&@wave_start_day"
    )
    first = q("no se distingue una segunda ola", "no second wave stands out")
    caption = f"IF(@wave_start_day=1,{first},{since})"
    why = f"{q('faltan ', 'it takes ')}&MAX(@window,14)&{q(' días válidos', ' valid days')}"
    return _model_tile(
        t("IAE de esta ola", "This wave's IAE"), "@wave_iae", styles.PERCENT, caption, why, "@wave_fresh"
    )


def _fortnight_tile(layout: Layout) -> Tile:
    """Incidence or, for want of a population, the cases."""
    q, no_people = layout.quote, '@population=""'
    valid = 'IF(OR(@fortnight="",N(@fortnight)<0),"",{})'
    value = Dual(
        p.shown(valid.format(f"IF({no_people},@fortnight,INCIDENCE(@fortnight,@population))")),
        p.shown(valid.format(f"IF({no_people},@fortnight,@fortnight*{PER}/@population)")),
    )
    captions = [
        ('OR(@fortnight="",N(@fortnight)<0)', q("faltan 14 días válidos", "it takes 14 valid days")),
        (
            no_people,
            q("la incidencia pide la población (hoja IAE)", "incidence needs the population (IAE sheet)"),
        ),
    ]
    per = p.quote_with_numbers(layout, "por 100.000 habitantes", "per 100,000 inhabitants")
    return Tile(
        f"=IF({no_people},{q(*_CASES_INSTEAD)},{q('Incidencia en 14 días', '14-day incidence')})",
        value,
        styles.ONE_DECIMAL,
        f"={p.first_that_holds(captions, per)}",
    )


def _tiles(layout: Layout) -> list[Tile]:
    t, q = layout.say, layout.quote
    window = (
        q("en los 8 días hasta el ", "over the 8 days to ")
        + "&"
        + p.date_in_words(layout, "INDEX(@week_to,1)")
    )
    # Rg's reading is left to its table: as a word for the trend, it is wrong too often.
    rg_captions = [
        ('INDEX(@rg,1)<>""', window),
        ('INDEX(@week_to,1)=""', q("falta una semana completa", "it takes a whole week")),
    ]
    sides = [
        ("@rt_above_one", q("su intervalo queda sobre 1", "its interval lies above 1")),
        ("@rt_below_one", q("su intervalo queda bajo 1", "its interval lies below 1")),
    ]
    side = p.first_that_holds(sides, q("su intervalo incluye el 1", "its interval takes in 1"))
    low, high = (p.number_in_words(f"INDEX(@forecast_{end},3)") for end in ("low", "high"))
    until = p.date_in_words(layout, "(@day_zero+@day+3)")
    ahead = (
        f"{q('prevista al ', 'forecast for ')}&{until}&{p.NEW_LINE}&"
        f"{q('de ', 'from ')}&{low}&{q(' a ', ' to ')}&{high}"
    )
    passed = q("superada por los días incompletos", "passed by the incomplete days")
    return [
        Tile(
            t("Índice de alarma (IAE)", "Alarm index (IAE)"),
            "=out_iae",
            styles.PERCENT,
            '=IF(@ok,IF(@iae_why="",@indicator_name&@iae_settings,@iae_why),"")',
        ),
        _wave_tile(layout),
        _fortnight_tile(layout),
        Tile(
            t("Rg (factor diario)", "Rg (daily factor)"),
            p.shown("INDEX(@rg,1)"),
            styles.INDEX,
            f"={p.first_that_holds(rg_captions, 'INDEX(@week_remark,1)')}",
        ),
        _model_tile(t("Rt (Cori)", "Rt (Cori)"), "@sir_rt", "0.00", side, "@sir_rt_remark"),
        _model_tile(
            t("R (modelo SIR)", "R (SIR model)"),
            'IF(@r_shown,@sir_r,"")',
            "0.00",
            f"{q('al ', 'on ')}&{p.date_in_words(layout, '@sir_r_date')}",
            q("faltan recuperados recientes", "no recent recoveries"),
        ),
        _model_tile(
            t("Suma de 14 días", "14-day total"),
            'IF(@forecast_passed,"",INDEX(@forecast_mean,3))',
            styles.COUNT,
            ahead,
            f"IF(@forecast_passed,{passed},@forecast_remark)",
        ),
    ]


def _weeks(page: Page, calc: Calculations) -> list[Field]:
    t, q = page.layout.say, page.layout.quote
    calc.columns(
        _LISTED + 1,
        listed_end='=IF(AND(@ok,@day+7-7*[n]>=7),@day+7-7*[n],"")',
        listed_cases=f"={p.window_sum('data_cases', '[listed_end]', 7)}",
        listed_deaths=f"={p.window_sum('data_deaths', '[listed_end]', 7)}",
    )
    cases, no_people = "INDEX(@listed_cases,{row})", '@population=""'
    per = p.quote_with_numbers(page.layout, "Por 100.000 hab.", "Per 100,000")
    before = "INDEX(@listed_cases,{row}+1)"
    return [
        Field(
            t("7 días hasta el", "7 days to"), p.shown("@day_zero+INDEX(@listed_end,{row})"), styles.DATE, 2
        ),
        Field(t("Casos", "Cases"), p.shown(cases), styles.COUNT),
        Field(
            t("Cambio", "Change"),
            p.shown(f'IF(AND({before}>0,{cases}>=0),{cases}/{before}-1,"")'),
            styles.CHANGE,
        ),
        Field(
            f"=IF({no_people},{q('Media diaria', 'Daily mean')},{per})",
            p.shown(f"{cases}*IF({no_people},1/7,{PER}/@population)"),
            styles.ONE_DECIMAL,
            2,
        ),
        Field(t("Muertes", "Deaths"), p.shown("INDEX(@listed_deaths,{row})"), styles.COUNT),
    ]


def _regions(layout: Layout) -> list[Field]:
    t = layout.say

    def cell(column: int) -> str:
        return f"INDEX(out_regions,{{row}},{column})"

    def words(column: int) -> str:
        return f'={cell(column)}&""'

    cases = f'=IF({cell(_REGION)}="","",{p.number_or(cell(_CASES), p.DASH)})'
    return [
        Field(t("Región", "Region"), words(_REGION), "General", 2),
        Field(t("Nivel", "Level"), words(_LEVEL), "General", 2),
        Field(t("Tendencia", "Direction"), words(_DIRECTION), "General", 2),
        Field(t("Casos, 7 d", "Cases, 7 d"), cases, styles.COUNT),
    ]


def add(layout: Layout, calc: Calculations, regions: bool) -> None:
    t, page = layout.say, layout.page("RESUMEN", "SUMMARY")
    statements.add(layout, calc, regions)
    calc.values(
        refresh_advice=t("cambiaron las entradas: xlcovid refresh", "the inputs changed: xlcovid refresh")
    )
    bulletin.frame(page, t("Resumen de la epidemia", "Epidemic summary"))
    bulletin.verdict(page, "=@alarm_words", "=@direction_words")
    page_parts.highlight(page, bulletin.VERDICT, "=@understated", {"bg_color": styles.LEVEL_FILLS[2]})
    page_parts.colour_by_level(page, bulletin.VERDICT, "IF(@understated,0,out_alarm_level)")
    bulletin.tiles(page, _tiles(layout))
    page_parts.highlight(
        page,
        "E7:F7",
        "=$E$6=" + layout.quote(*_CASES_INSTEAD),
        {"num_format": styles.COUNT},
    )
    curve.draw(page, bulletin.CHART_CORNER, bulletin.CHART_SIZE)
    bulletin.paragraphs(
        page,
        [
            (t("Qué viene", "What comes next"), "=@outlook"),
            (t("Advertencias", "Cautions"), "=@cautions"),
            (t("Dudas sobre los datos (28 días)", "Doubts about the data (28 days)"), "=@doubts"),
        ],
    )
    tables = [(t("Últimas semanas", "The last weeks"), _weeks(page, calc))]
    if regions:
        latest = f"MAX(INDEX(out_regions,1,{_DATE}):INDEX(out_regions,{_LISTED},{_DATE}))"
        title = layout.quote("Regiones que más atención piden", "Regions most in need of attention")
        dated = f'={title}&IF({latest}>0," · "&{p.date_in_words(layout, latest)},"")'
        tables.append((dated, _regions(layout)))
    bulletin.tables(page, tables, _LISTED)
