"""The paragraphs at the foot of RESUMEN: @next_weeks, @doubts and @about_methods."""

from xlcovid.methods import baseline, direction, outbreak
from xlcovid.methods import weekly_statements as rule
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Calculations, Layout
from xlcovid.workbook.sheets.weekly import limits, state
from xlcovid.workbook.sheets.weekly.sentence import sentence


def add(layout: Layout) -> None:
    calc = layout.calc
    # The two years are compared over the weeks that both have whole.
    calc.columns(
        limits.WEEKS,
        so_far_now='=IF([n]<=@week,[now_cases],"")',
        so_far_usual='=IF([so_far_now]="",0,N([now_centre]))',
        paired=(
            f'=IF(OR([so_far_now]="",[past_cases]="",{state.is_incomplete("[now_row]")},'
            f"{state.is_incomplete('[past_row]')}),0,1)"
        ),
    )
    _add_conditions(calc)
    calc.values(
        year_total='=IF(COUNT(@so_far_now)=0,"",SUM(@so_far_now))',
        paired_now="=SUMPRODUCT(@paired,@so_far_now)",
        paired_past="=SUMPRODUCT(@paired,@past_cases)",
        next_weeks=_next_weeks(layout),
        doubts=_doubts(layout),
        about_methods=_about_methods(layout),
    )


def _add_conditions(calc: Calculations) -> None:
    """Those of `weekly_statements.Doubts`."""
    first = f"MAX(@row-{rule.DOUBTED_WEEKS - 1},1)"
    recent, rises = p.span("data_cases", first, "@row"), rule.NEVER_FALLING
    later, earlier = (p.span("data_cases", f"@row-{rises - 1 + n}", f"@row-{n}") for n in (0, 1))
    weeks, usual = "COUNT(@so_far_now)", "SUM(@so_far_usual)"
    calc.values(
        recent_blanks=f"=@row-{first}+1-COUNT({recent})",
        recent_negatives=f'=COUNTIF({recent},"<0")',
        has_blanks="=@recent_blanks>0",
        has_negatives="=@recent_negatives>0",
        halved=(
            "=IF(COUNT(@direction_last,@direction_before)<2,FALSE,AND(2*@cases<@direction_before,NOT(@odd_zero),"
            f"OR(@direction_before>={2 * rule.FEW},@direction_code={direction.FALLING})))"
        ),
        few_for_a_zone=f"=AND(N(@zone)>={rule.EPIDEMIC},N(@cases)<{rule.FEW_FOR_A_ZONE})",
        never_falls=(
            f"=IF(AND(@ok,@row>{rises}),SUMPRODUCT(ISNUMBER({earlier})*({later}>{earlier}))={rises},FALSE)"
        ),
        odd_zero=f"=AND(@cases=0,ISNUMBER(@cases),NOT(@incomplete),N(@centre)>={rule.UNLIKELY_ZERO})",
        raised_limit=f'=IF(AND(@test={outbreak.FARRINGTON},@high<>""),@expected>@high+{rule.FEW_FOR_A_ZONE},FALSE)',
        nearly_empty=(
            f"=AND({weeks}>={baseline.LEAST_WEEKS},{usual}>={baseline.LEAST_USUAL}*{weeks},"
            f"{baseline.MISSING_FACTOR}*N(@year_total)<{usual})"
        ),
    )


def forecast_range(layout: Layout, ahead: int) -> str:
    low, high = (p.number_in_words(f"INDEX(@outlook_{part},{ahead})") for part in ("low", "high"))
    return sentence(layout, "de {low} a {high}", "{low} to {high}", low=low, high=high)


def _next_weeks(layout: Layout) -> str:
    q = layout.quote
    weeks = '&"; "&'.join(
        f"{p.number_in_words(f'INDEX(@outlook_median,{ahead})')}&"
        f"{q(' casos en la semana ', ' cases in week ') if ahead == 1 else q(' en la ', ' in week ')}&"
        f'{state.week_of(f"@row+{ahead}")}&" ("&{forecast_range(layout, ahead)}&")"'
        for ahead in range(1, 5)
    )
    cases = f"{weeks}&{q('. Intervalos del 95%.', '. Intervals are 95%.')}"
    reproduction = sentence(
        layout,
        "Rt: {rt} (de {low} a {high}), con {interval}.",
        "Rt: {rt} ({low} to {high}), with {interval}.",
        **{
            name.removeprefix("rt_"): p.number_in_words(f"@{name}", 2) for name in ("rt", "rt_low", "rt_high")
        },
        interval="@interval_words",
    )
    forecast = (
        f'IF(ISNUMBER(INDEX(@outlook_median,1)),{cases},IFERROR(@outlook_why&"",""))&'
        f'IF(@rt="","",{p.NEW_LINE}&{reproduction})'
    )
    by_then = q("Con lo notificado hasta esa semana. ", "From what had been reported by that week. ")
    nowcast = f'IF(@last_row>@row,{by_then},"")&{p.with_counts_marked(layout, "@nowcast_sentence")}'
    late = f'IF(@nowcast_applies,{p.NEW_LINE}&{nowcast},"")'
    return f"=IF(@fresh,{forecast},@why_not_fresh)&{late}"


def _about_methods(layout: Layout) -> str:
    q = layout.quote
    test = p.first_that_holds(
        [
            (
                f"@test={outbreak.FARRINGTON}",
                q(
                    "Señal: prueba de Farrington; por azar la da cerca de 1 semana de cada 200. Sus casos "
                    "esperados siguen la tendencia y restan peso a los brotes pasados, así que difieren del "
                    "centro del canal. ",
                    "Signal: Farrington's test; about 1 week in 200 gives one by chance. Its expected cases "
                    "follow the trend and play down past outbreaks, so they differ from the channel's "
                    "centre. ",
                ),
            ),
            (
                f"@test={outbreak.EARS}",
                q(
                    "Señal: a falta de tres años, EARS, una prueba más débil, que solo compara con las "
                    "semanas anteriores y no ve un aumento lento. ",
                    "Signal: for want of three years, EARS, a weaker test that compares only with the weeks "
                    "before and misses a slow rise. ",
                ),
            ),
        ]
    )
    channel = f'IF(AND(@ok,@no_channel=""),{q("Canal endémico. ", "Endemic channel. ")},"")&@about_channel'
    return f'=IF(@test>0,{test}&{p.NEW_LINE},"")&{channel}'


def _doubts(layout: Layout) -> str:
    q = layout.quote
    among = q(f" de las últimas {rule.DOUBTED_WEEKS}.", f" of the last {rule.DOUBTED_WEEKS}.")
    nothing = q(
        f"Nada dudoso en las últimas {rule.DOUBTED_WEEKS} semanas.",
        f"Nothing doubtful in the last {rule.DOUBTED_WEEKS} weeks.",
    )
    pending = 'AND(in_week="",@last_row>@row,@row=@last_complete)'
    doubts = p.sentences(
        [
            (
                "OR(@never_falls,@cumulative_cases)",
                q(
                    "¿Son acumulados los casos? Si lo son, nada de esta página vale.",
                    "Are the cases cumulative? If they are, nothing on this page holds.",
                ),
            ),
            (
                "@example_mixed",
                q("En DATOS quedan restos del ejemplo.", "Part of the example remains in DATA."),
            ),
            (
                pending,
                f"{q('Hay datos incompletos hasta la semana ', 'There are incomplete data up to week ')}&"
                f'{state.week_in_words("@last_row")}&"."',
            ),
            ("@has_blanks", f"{q('Semanas sin dato: ', 'Weeks with no report: ')}&@recent_blanks&{among}"),
            ("@has_negatives", f"{q('Semanas en negativo: ', 'Negative weeks: ')}&@recent_negatives&{among}"),
            (
                "AND(@halved,@row=@last_row)",
                q(
                    "La última semana no llega a la mitad de la anterior: si aún faltan casos, márquela "
                    "incompleta en DATOS.",
                    "The last week has under half of the one before: if cases are still to come, mark it "
                    "incomplete in DATA.",
                ),
            ),
            (
                "AND(@raised_limit,NOT(@alarm))",
                q(
                    "Los casos esperados pasan el límite del canal: si los eleva una epidemia reciente, "
                    "excluya su año en CANAL ENDÉMICO.",
                    "The expected cases are above the channel: if a recent epidemic raises them, leave its "
                    "year out in ENDEMIC CHANNEL.",
                ),
            ),
            (
                "@few_for_a_zone",
                q("Con tan pocos casos, la zona dice poco.", "With so few cases, the zone means little."),
            ),
            (
                "AND(@odd_zero,NOT(@nearly_empty))",
                q(
                    "Ningún caso esta semana: si no hubo notificación, déjela en blanco en DATOS.",
                    "No case this week: if there was no report, leave it blank in DATA.",
                ),
            ),
            (
                "@nearly_empty",
                q(
                    "Este año casi no tiene casos: puede que falten datos.",
                    "This year has hardly a case: data may be missing.",
                ),
            ),
        ],
        f'{nothing}&" "',
    )
    goes_on = sentence(
        layout,
        "Los datos siguen hasta la semana {week}. ",
        "The data go on to week {week}. ",
        week=state.week_in_words("@last_row"),
    )
    later = f'IF(AND(NOT({pending}),@last_row>@row),{goes_on},"")'
    noted = 'AND(INDEX(out_notes,1,3)<>"",NOT(@example_loaded))'
    see_notes = q("La carga dejó avisos: vea AVISOS.", "Loading left notes: see NOTES.")
    return f'=IF(@ok,TRIM({doubts}&{later}&IF({noted},{see_notes},"")),"")'
