"""What RESUMEN says in words. These are formulas, because the summary stays live without Python.

Their conditions are those of `methods.daily_statements`, and each has a cell of the same name.
"""

from xlcovid.data.example import SIMULATED
from xlcovid.functions.models.sir import LONGEST_TIME
from xlcovid.functions.models.wave import wave
from xlcovid.methods import alarm
from xlcovid.methods import direction as rule
from xlcovid.methods.daily_statements import (
    BUSY_WEEK,
    CHANCE_DEVIATIONS,
    DILUTING_ZEROS,
    MARKED_RISE,
    NEAR_RECORD,
    PEAK_SLACK,
)
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Calculations, Layout
from xlcovid.workbook.sheets import direction
from xlcovid.workbook.sheets.daily import state

_RECENT = 28
_RISING, _FALLING = (f"@way={code}" for code in (rule.RISING, rule.FALLING))


def add(layout: Layout, calc: Calculations, regions: bool) -> None:
    """Adds @alarm_words, @direction_words, @outlook, @cautions and @doubts, and what they rest on."""
    state.ask(calc, wave, "indicator", window="@window", weight="@weight")
    calc.frozen(wave_code="=@code", wave_window="=@window", wave_weight="=@weight")
    calc.values(
        wave_fresh="=AND(@fresh,@wave_code=@code,@wave_window=@window,@wave_weight=@weight)",
        week_now=f'=IF(@ok,{p.window_sum("data_cases", "@day", 7)},"")',
        week_earlier=f'=IF(@ok,{p.window_sum("data_cases", "(@day-14)", 7)},"")',
        fortnight=f'=IF(@ok,{p.window_sum("data_cases", "@day", 14)},"")',
        fortnight_before=f'=IF(@ok,{p.window_sum("data_cases", "(@day-14)", 14)},"")',
        zero_days=f'=IF(@fortnight="",0,{_zeros("@day-13", "@day")})',
    )
    _add_direction(layout, calc)
    _add_alarm(layout, calc)
    _add_conditions(calc)
    # The forecast starts from the last complete day, so some of its cases may have been reported.
    ahead = p.span("data_cases", "@day+1", "MIN(@day+7,@asked_day)")
    calc.values(
        reported_ahead=f"=IF(@waiting,SUM({ahead}),0)",
        forecast_passed="=IFERROR(AND(@fresh,@reported_ahead>INDEX(@forecast_week_median,1)+0),FALSE)",
        r_shown=f"=IFERROR(AND(@fresh,@sir_removal_days+0<={LONGEST_TIME}),FALSE)",
    )
    calc.values(outlook=_outlook(layout), cautions=_cautions(layout), doubts=_doubts(layout, regions))


def _add_direction(layout: Layout, calc: Calculations) -> None:
    q = layout.quote
    calc.values(
        judged_day="=IF(@ok,@day,0)",
        incomplete_day="=IF(@waiting,@asked_day,0)",
        settling="=IF(@ok,AND(N(in_incomplete_days)>0,@day>@complete_day-7),FALSE)",
    )
    direction.add_daily(layout, "@judged_day", settling="@settling")
    direction.add_daily(layout, "@incomplete_day", incomplete="TRUE", name="early")
    last, before = (p.number_in_words(f"@direction_{week}") for week in ("last", "before"))
    counts = f"{last}&{q(' en 7 días y ', ' in 7 days, and ')}&{before}&" + q(
        " en los 7 anteriores", " in the 7 before"
    )
    more_or_fewer = f"IF(@percent<0,{q('% menos casos', '% fewer cases')},{q('% más casos', '% more cases')})"
    change = (
        f"IF(@direction_before=0,{counts},IF(@percent=0,"
        f"{q('tantos casos como la semana anterior', 'as many cases as the week before')},"
        f"{p.number_in_words('ABS(@percent)')}&{more_or_fewer}&"
        f"{q(' que la semana anterior', ' than the week before')}))"
    )
    by_report = [
        (
            '@direction_code=""',
            q(
                "Sin tendencia: hacen falta 14 días seguidos de casos",
                "No trend: it takes 14 days of cases in a row",
            ),
        ),
        (f"@direction_code={rule.RISING}", f"{q('▲ Sube: ', '▲ Rising: ')}&@change"),
        (f"@direction_code={rule.FALLING}", f"{q('▼ Baja: ', '▼ Falling: ')}&@change"),
        (f"@direction_code={rule.STEADY}", f"{q('► Estable: ', '► Steady: ')}&@change"),
        (
            "@zero_days=14",
            q("Ningún caso notificado en 14 días", "No case reported in 14 days"),
        ),
    ]
    unclear = f"{q('Sin tendencia clara. Casos: ', 'No clear trend. Cases: ')}&{counts}"
    corrected = q(" (sin los días de corrección)", " (days of correction left out)")
    as_of = f"{q(', al ', ', as of ')}&{p.date_in_words(layout, '(@day_zero+@day)')}"
    early = q(
        "▲ Sube: los últimos días, aún incompletos, ya superan a la semana anterior",
        "▲ Rising: the last days, though incomplete, already pass the week before",
    )
    by_onset = ",".join(
        q(*words) for words in (("▲ Sube", "▲ Rising"), ("▼ Baja", "▼ Falling"), ("► Estable", "► Steady"))
    )
    expected = q(
        " por fecha de inicio, contando los casos que faltan por notificar",
        " by onset date, counting the cases still to be reported",
    )
    names = ",".join(q(*name) for name in rule.NAMES.values())
    calc.values(
        percent="=IF(N(@direction_before)>0,ROUND(100*(@direction_last/@direction_before-1),0),0)",
        change=f'=IF(@direction_code="","",{change})',
        nowcast_holds="=IF(@ok,N(@nowcast_date)=@day_zero+@asked_day,FALSE)",
        nowcast_speaks=f"=AND(@nowcast_holds,N(@nowcast_code)>0,N(@nowcast_code)<{rule.UNCLEAR})",
        early_rise=f"=AND(N(@early_code)={rule.RISING},N(@direction_code)<>{rule.RISING})",
        way=f"=IF(@nowcast_speaks,@nowcast_code,IF(@early_rise,{rule.RISING},N(@direction_code)))",
        out_direction=f'=IF(@way=0,"",CHOOSE(@way,{names}))',
        direction_words="="
        + p.first_that_holds(
            [
                ("NOT(@ok)", '""'),
                ("@nowcast_speaks", f"CHOOSE(@way,{by_onset})&{expected}"),
                ("@early_rise", early),
            ],
            f"{p.first_that_holds(by_report, unclear)}"
            f'&IF(N(@direction_last)+N(@direction_before)<>N(@fortnight),{corrected},"")'
            f'&IF(@nowcast_holds,{q(", por fecha de notificación", ", by report date")},"")'
            f'&IF(@waiting,{as_of},"")',
        ),
    )


def _grew(now: str, then: str, factor: float, deviations: float | str) -> str:
    return (
        f"IF(OR(COUNT({now},{then})<2,N({then})<0,N({now})<{factor}*N({then})),FALSE,"
        f"{now}-{then}>{deviations}*SQRT({now}+{then}))"
    )


def _zeros(first: str, last: str) -> str:
    return f"COUNTIF({p.span('data_cases', first, last)},0)"


def _add_alarm(layout: Layout, calc: Calculations) -> None:
    q, indicator = layout.quote, p.indicator_span("MAX(@day-13,1)", "@day")
    few = alarm.FEW_CASES
    growths = [
        _grew(
            "@week_now", "@week_earlier", MARKED_RISE, f"{rule.DEVIATIONS}*SQRT(MAX(N(@direction_noise),1))"
        ),
        _grew("@week_now", "@week_earlier", 2, CHANCE_DEVIATIONS),
        _grew("@fortnight", "@fortnight_before", 2, CHANCE_DEVIATIONS),
    ]
    riders = [
        ("@totals_suspected", q(" (¿cifras acumuladas?)", " (running totals?)")),
        ("@rising", q(", pero los casos suben", ", but cases are rising")),
        (
            "@creeping",
            q(", pero con más casos que hace dos semanas", ", but with more cases than a fortnight ago"),
        ),
        ("@diluted", q(", pero lo rebajan los días con 0 casos", ", but days with 0 cases lower it")),
        ("@few", q(", con cifras pequeñas", ", from small counts")),
    ]
    calc.values(
        low_alarm=f"=AND(ISNUMBER(out_iae),ROUND(N(out_iae),{alarm.LEVEL_DIGITS})<{alarm.HIGH})",
        creeping=(
            f"=IF(OR(NOT(@low_alarm),{_FALLING},N(@week_now)<=N(@week_earlier)),FALSE,"
            f"OR({','.join(growths)}))"
        ),
        diluted=(
            f"=IF(AND(@low_alarm,@code=2,@zero_days>={DILUTING_ZEROS},@zero_days<14,"
            f"N(@fortnight)>={2 * BUSY_WEEK}),"
            f"@fortnight/(14-@zero_days)>={NEAR_RECORD}*MAX({p.span('data_cases', '@reference', '@day')}),"
            "FALSE)"
        ),
        rising=f"=AND(@low_alarm,{_RISING})",
        understated="=OR(@diluted,@creeping,@rising)",
        totals_suspected="=CHOOSE(@code,FALSE,@cumulative_cases,@cumulative_deaths,@cumulative_cases)",
        few=(
            "=IF(AND(ISNUMBER(out_iae),NOT(@low_alarm)),"
            f'IF(@code=4,AND(@fortnight<>"",N(@fortnight)<{few}),SUM({indicator})<{few}),FALSE)'
        ),
        alarm_words=(
            f'=IF(out_alarm_level="",{q("IAE no disponible", "IAE not available")},'
            f"out_alarm_level&{p.first_that_holds(riders)})"
        ),
    )


def _add_conditions(calc: Calculations) -> None:
    day = "(@gauss_trusted_peak_date-@day_zero)"
    near, around = (
        f"MAX({p.span('data_active', f'MAX({day}-{days},1)', f'MIN({day}+{days},@day)')})"
        for days in (PEAK_SLACK, 3 * PEAK_SLACK)
    )
    more_zeros = f"2*{_zeros('@day-6', '@day')}>@zero_days"
    calc.values(
        fall_may_be_unreported=f"=IF(AND({_FALLING},N(@direction_before)>={BUSY_WEEK}),{more_zeros},FALSE)",
        zeros_may_be_unreported=f"=AND(@zero_days>0,N(@fortnight)>={2 * BUSY_WEEK})",
        rt_above_one="=AND(@fresh,IFERROR(@sir_rt_low+0>1,FALSE))",
        rt_below_one="=AND(@fresh,IFERROR(@sir_rt_high+0<1,FALSE))",
        rt_contradicts=f"=OR(AND({_RISING},@rt_below_one),AND({_FALLING},@rt_above_one))",
        points_to_wave=f"=AND(@understated,NOT(@diluted),@wave_fresh,IFERROR(@wave_iae+0>={alarm.HIGH},FALSE))",
        passed_peak=f"=IFERROR(IF(AND({_FALLING},{day}>=1,{day}<=@day-7),{near}>={around},FALSE),FALSE)",
    )


def _outlook(layout: Layout) -> str:
    q = layout.quote
    median, high = (p.number_in_words(f"INDEX(@forecast_week_{part},1)") for part in ("median", "high"))
    low = p.number_in_words("MAX(INDEX(@forecast_week_low,1),@reported_ahead)")
    end = p.date_in_words(layout, "(@day_zero+@day+7)")
    foretold = (
        f"{q('Casos previstos en los 7 días hasta el ', 'Cases forecast for the 7 days to ')}&{end}&"
        f'{q(": unos ", ": about ")}&{median}&{q(" (de ", " (from ")}&{low}&{q(" a ", " to ")}&{high}&")."'
    )
    outrun = (
        f"{q('Los 7 días hasta el ', 'The 7 days to ')}&{end}&"
        f"{q(', aún incompletos, ya llevan ', ', though incomplete, already have ')}&"
        f"{p.number_in_words('@reported_ahead')}&"
        f'{q(" casos: se preveían unos ", " cases: the forecast was about ")}&{median}&"."'
    )
    week = f"IF(@forecast_passed,{outrun},{foretold})"
    passed = (
        q(
            " Según el modelo de Gauss, los activos tuvieron un pico hacia el ",
            " By the Gaussian model, active cases peaked around ",
        )
        + f'&{p.date_in_words(layout, "@gauss_trusted_peak_date")}&"."'
    )
    peak = f'IF(@passed_peak,{passed},"")'
    nowcast = p.with_counts_marked(layout, "@nowcast_sentence")
    return (
        f'=IF(@nowcast_holds,{nowcast}&" ","")&IF(@fresh,IFERROR({week},@forecast_week_remark&"")&'
        f'IF(@nowcast_holds,"",{peak}),@why_not_fresh)'
    )


def _cautions(layout: Layout) -> str:
    q = layout.quote
    cautions = [
        (
            '@cumulative_words<>""',
            q(
                "DATOS parece llevar cifras acumuladas: revíselo antes de usar esta página.",
                "DATA seems to hold running totals: check it before you use this page.",
            ),
        ),
        (
            "@example_mixed",
            q(
                "En DATOS quedan restos del ejemplo simulado.",
                "Parts of the simulated example remain in DATA.",
            ),
        ),
        (
            "@diluted",
            q(
                "El IAE supone un informe diario: los días con casos pasan de la mitad del récord.",
                "The IAE assumes a daily report: the days with cases average over half the record.",
            ),
        ),
        (
            "AND(@understated,NOT(@diluted))",
            "IF(@points_to_wave,"
            + q(
                "El IAE es bajo solo frente al récord: mire el de esta ola.",
                "The IAE is low only against the record: see this wave's.",
            )
            + ","
            + q(
                "El IAE mide frente al récord, y tarda en reflejar una subida.",
                "The IAE measures against the record, and is slow to show a rise.",
            )
            + ")",
        ),
        (
            "@fall_may_be_unreported",
            q(
                "Hay más días con 0 casos que la semana anterior: la caída puede ser falta de informes.",
                "More days have 0 cases than the week before: the fall may be missing reports.",
            ),
        ),
        (
            "@few",
            q(
                "Con cifras tan pequeñas, un IAE alto significa poco.",
                "With counts this small, a high IAE means little.",
            ),
        ),
        (
            "@waiting",
            q("Los últimos ", "The last ")
            + "&(@asked_day-@day)&"
            + q(
                " días están incompletos: de ellos no se deduce un descenso.",
                " days are incomplete: they cannot show a decline.",
            ),
        ),
        (
            "@rt_contradicts",
            q("Rt y la tendencia apuntan en sentidos opuestos.", "Rt and the trend point opposite ways."),
        ),
        (
            'LEFT(INDEX(@week_remark,1),1)="⚠"',
            q(
                "Rg contradice a la razón semanal: depende mucho de un solo día.",
                "Rg contradicts the weekly ratio: it leans on a single day.",
            ),
        ),
        (
            "IFERROR(AND(@r_shown,@sir_apart=1),FALSE)",
            q(
                "R del SIR y Rt difieren mucho: fíese más de Rt.",
                "R from SIR and Rt part widely: trust Rt more.",
            ),
        ),
    ]
    unchecked = q("Ninguna, sin contar los modelos.", "None, leaving out the models.")
    none = f"IF(@fresh,{q('Ninguna.', 'None.')},{unchecked})"
    return f'=IF(@ok,{p.sentences(cautions, none)},"")'


def _doubts(layout: Layout, regions: bool) -> str:
    q = layout.quote

    def recent(column: str) -> str:
        return p.span(column, f"MAX(@day-{_RECENT - 1},1)", "@day")

    filled, negative = f"COUNTIF({recent('data_filled')},1)", f'COUNTIF({recent("data_cases")},"<0")'
    blank = f"(@day-MAX(@day-{_RECENT - 1},MIN(@first_cases,@day))+1-COUNT({recent('data_cases')}))"
    noted = f"(COUNTA({recent('data_note')})-COUNTIF({recent('data_note')},{q(*SIMULATED)}))"
    doubts = [
        (
            f"{filled}>0",
            q("Días sin informe, rellenados: ", "Days with no report, filled in: ") + f'&{filled}&"."',
        ),
        (f"{negative}>0", q("Días con casos negativos: ", "Days with negative cases: ") + f'&{negative}&"."'),
        (
            "@zeros_may_be_unreported",
            q(
                "Días recientes con 0 casos, quizá sin informe: ",
                "Recent days with 0 cases, perhaps unreported: ",
            )
            + '&@zero_days&"."',
        ),
        (f"{blank}>0", q("Días en blanco: ", "Blank days: ") + f'&{blank}&"."'),
        (
            f"{noted}>{filled}+{negative}",
            q("Hay días con nota en DATOS; vea AVISOS.", "Some days have a note in DATA; see NOTES."),
        ),
        (
            'AND(in_day="",COUNT(data_date)>@last_day)',
            q(
                "El indicador se detiene antes que las fechas de DATOS.",
                "The indicator stops before the dates in DATA do.",
            ),
        ),
        *[('@regions_doubts<>""', "@regions_doubts")] * regions,
    ]
    clean = q("No hay huecos, correcciones ni notas.", "There are no gaps, corrections or notes.")
    return f'=IF(@ok,{p.sentences(doubts, clean)},"")'
