"""The weekly bulletin's sentences: @zone_words, @verdict, @next_weeks and @doubts."""

from xlcovid.methods import baseline, direction
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets import direction as native_direction
from xlcovid.workbook.sheets.constants import FEW_FOR_A_ZONE
from xlcovid.workbook.sheets.weekly import channel, limits, state

_DOUBTED_WEEKS, _NEVER_FALLING = 13, 26
_UNLIKELY_ZERO = 10  # the usual cases from which a week with none is more likely unreported
_FEW = 20  # cases, under which a percentage says little
_ARROWS = {direction.RISING: "▲ ", direction.FALLING: "▼ ", direction.STEADY: "► ", direction.UNCLEAR: ""}


def add(layout: Layout) -> None:
    calc = layout.calc
    words = ",".join(layout.quote(*name) for name in direction.NAMES.values())
    comparable = f"AND(@ok,NOT(@incomplete),NOT({state.is_incomplete('@row-1')}))"
    settling = f"AND(@row<@last_row,{state.is_incomplete('@row+1')})"
    native_direction.add_weekly(layout, f"IF({comparable},@row,0)", settling=settling)
    # The two years are compared over the weeks that both have whole.
    calc.columns(
        limits.WEEKS,
        so_far_now='=IF([n]<=@week,[now_cases],"")',
        paired=(
            f'=IF(OR([so_far_now]="",[past_cases]="",{state.is_incomplete("[now_row]")},'
            f"{state.is_incomplete('[past_row]')}),0,1)"
        ),
    )
    calc.values(
        year_total='=IF(COUNT(@so_far_now)=0,"",SUM(@so_far_now))',
        paired_now="=SUMPRODUCT(@paired,@so_far_now)",
        paired_past="=SUMPRODUCT(@paired,@past_cases)",
        nowcast_applies=f'=AND(@ok,@nowcast_sentence<>"",N(@nowcast_date)={state.first_day("@row")}+6)',
        by_nowcast=f"=AND(@nowcast_applies,N(@nowcast_code)>0,N(@nowcast_code)<>{direction.UNCLEAR})",
        trend="=IF(@by_nowcast,@nowcast_code,@direction_code)",
        out_direction=f'=IF(@trend="","",CHOOSE(@trend,{words}))',
    )
    q = layout.quote
    no_zone = f'IF(@cases="",{q("Sin dato", "No report")},{q("Sin canal", "No channel")})'
    in_zone = f'IF(@zone="","",{q("Zona de ", "Zone: ")})&IF(@zone="",@out_zone,LOWER(@out_zone))'
    calc.values(
        out_zone=f"={channel.zone_name(layout, '@zone', '@cases', '@row')}",
        zone_words=f'=IF(NOT(@ok),{p.DASH},IF(@out_zone="",{no_zone},{in_zone}))',
        verdict=_verdict(layout),
        next_weeks=_next_weeks(layout),
        doubts=_doubts(layout),
    )


def percent(layout: Layout, now: str, before: str) -> str:
    """ "12% more", or "as many"."""
    q, change = layout.quote, f"ROUND(100*ABS({now}/{before}-1),0)"
    more = (
        f'{p.number_in_words(change)}&"%"&'
        f"IF({now}<{before},{q(' menos que ', ' fewer than ')},{q(' más que ', ' more than ')})"
    )
    return f"IF({change}=0,{q('igual que ', 'the same as ')},{more})"


def _verdict(layout: Layout) -> str:
    q = layout.quote
    places = (
        q("Por debajo de lo habitual para esta semana", "Below the usual for this week"),
        q("Dentro de lo habitual para esta semana", "Within the usual for this week"),
        q("Sobre el centro del canal, sin pasar su límite", "Above the channel's centre, within its limit"),
        q("Por encima del límite superior del canal", "Above the channel's upper limit"),
    )
    where = p.first_that_holds(
        [
            ('@cases=""', q("Esta semana no tiene dato", "This week has no report")),
            (
                "@incomplete",
                q("La semana está incompleta: no se valora", "The week is incomplete: not judged"),
            ),
            ("@cases<0", q("Los casos de esta semana son negativos", "This week's cases are negative")),
            (
                '@no_channel<>""',
                q("Faltan años anteriores con los que comparar", "Too few earlier years to compare with"),
            ),
            ('@zone=""', q("Esta semana no tiene 3 años válidos", "This week lacks 3 valid years")),
            (
                "AND(@zone=1,OR(@nearly_empty,@odd_zero))",
                q("Muy por debajo de lo habitual: ¿faltan datos?", "Far below the usual: are data missing?"),
            ),
        ],
        f"CHOOSE(@zone,{','.join(places)})",
    )
    arrows = ",".join(f'"{_ARROWS[code]}"' for code in direction.NAMES)
    last, before = map(p.number_in_words, ("@direction_last", "@direction_before"))
    against = (
        f"IF(MIN(@direction_before,@direction_last)<{_FEW},{last}&{q(' frente a ', ' against ')}&"
        f'{before}&" ",{percent(layout, "@direction_last", "@direction_before")})&'
        f"{q('la semana anterior', 'the week before')}"
    )
    late = q("contando los casos que faltan por notificar", "counting the cases still to be reported")
    grounds = f"IF(@by_nowcast,{late},{against})"
    trend = f'IF(@trend="","",CHAR(10)&CHOOSE(@trend,{arrows})&@out_direction&": "&{grounds})'
    return f'=IF(@ok,{where}&{trend},"")'


def forecast_range(layout: Layout, ahead: int) -> str:
    low, high = (p.number_in_words(f"INDEX(@outlook_{part},{ahead})") for part in ("low", "high"))
    return f"{layout.quote('entre ', 'from ')}&{low}&{layout.quote(' y ', ' to ')}&{high}"


def _next_weeks(layout: Layout) -> str:
    q = layout.quote
    first, second, third, fourth = (
        f'{q("Semana ", "Week ")}&{state.week_in_words(f"@row+{ahead}")}&": "&'
        f'{p.number_in_words(f"INDEX(@outlook_median,{ahead})")}&" ("&'
        f'{forecast_range(layout, ahead)}&"). "'
        for ahead in range(1, 5)
    )
    lines = f'{first}&{second}&IF(@nowcast_applies,"",CHAR(10)&{third}&{fourth})'
    forecast = p.first_that_holds(
        [("NOT(@fresh)", "@why_not_fresh"), ("ISNUMBER(INDEX(@outlook_median,1))", lines)],
        'IFERROR(@outlook_why&"","")',
    )
    return f'={forecast}&IF(@nowcast_applies,CHAR(10)&{p.with_counts_marked(layout, "@nowcast_sentence")},"")'


def _doubts(layout: Layout) -> str:
    q = layout.quote
    first = f"MAX(@row-{_DOUBTED_WEEKS - 1},1)"
    recent = p.span("data_cases", first, "@row")
    later, earlier = (p.span("data_cases", f"@row-{_NEVER_FALLING - 1 + n}", f"@row-{n}") for n in (0, 1))
    layout.calc.values(
        recent_blanks=f"=@row-{first}+1-COUNT({recent})",
        recent_negatives=f'=COUNTIF({recent},"<0")',
        never_falls=(
            f"=IF(AND(@ok,@row>{_NEVER_FALLING}),SUMPRODUCT(ISNUMBER({earlier})*({later}>{earlier}))"
            f"={_NEVER_FALLING},FALSE)"
        ),
        odd_zero=f"=AND(@cases=0,ISNUMBER(@cases),NOT(@incomplete),N(@centre)>={_UNLIKELY_ZERO})",
        nearly_empty=(
            f"=IF(COUNT(@so_far_now)<{baseline.LEAST_WEEKS},FALSE,AND(@now_usual>={baseline.LEAST_USUAL},"
            f"{baseline.MISSING_FACTOR}*@year_total<SUMPRODUCT(@paired,@now_centre)))"
        ),
    )
    among = q(f" de las últimas {_DOUBTED_WEEKS}.", f" of the last {_DOUBTED_WEEKS}.")
    nothing = q(
        f"Nada dudoso en las últimas {_DOUBTED_WEEKS} semanas.",
        f"Nothing doubtful in the last {_DOUBTED_WEEKS} weeks.",
    )
    pending = 'AND(in_week="",@last_row>@row,@row=@last_complete)'
    doubts = p.sentences(
        [
            (
                pending,
                f"{q('Hay datos incompletos hasta la semana ', 'There are incomplete data up to week ')}&"
                f"{state.week_in_words('@last_row')}&{q(': no se valoran.', ': they are not judged.')}",
            ),
            (
                f"AND(NOT({pending}),@last_row>@row)",
                f"{q('Hay semanas posteriores, hasta la ', 'There are later weeks, up to ')}"
                f'&{state.week_in_words("@last_row")}&"."',
            ),
            (
                "@recent_blanks>0",
                f"{q('Semanas sin dato: ', 'Weeks with no report: ')}&@recent_blanks&{among}",
            ),
            (
                "@recent_negatives>0",
                f"{q('Semanas en negativo: ', 'Negative weeks: ')}&@recent_negatives&{among}",
            ),
            (
                f'AND(@row=@last_row,@cases<>"",2*N(@cases)<N(@direction_before),NOT(@odd_zero),'
                f"OR(N(@direction_before)>=2*{_FEW},@direction_code={direction.FALLING}))",
                q(
                    "La última semana no llega a la mitad de la anterior: si aún faltan casos, márquela "
                    "incompleta en DATOS.",
                    "The last week has under half of the one before: if cases are still to come, mark it "
                    "incomplete in DATA.",
                ),
            ),
            (
                f"AND(N(@zone)>2,N(@cases)<{FEW_FOR_A_ZONE})",
                q("Con tan pocos casos, la zona dice poco.", "With so few cases, the zone means little."),
            ),
            (
                "@never_falls",
                q(
                    f"Los casos llevan {_NEVER_FALLING} semanas sin bajar: ¿son acumulados?",
                    f"The cases have not fallen in {_NEVER_FALLING} weeks: are they cumulative?",
                ),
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
        nothing,
    )
    noted = 'AND(INDEX(out_notes,1,3)<>"",NOT(@simulated))'
    see_notes = q(" La carga dejó avisos: vea AVISOS.", " Loading left notes: see NOTES.")
    return f'=IF(@ok,TRIM({doubts}&IF({noted},{see_notes},"")),"")'
