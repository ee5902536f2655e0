"""The top of RESUMEN: @headline and @zone_words, their meaning in @verdict, and the conditions for each."""

from xlcovid.methods import direction, outbreak
from xlcovid.methods import weekly_statements as rule
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets import direction as native_direction
from xlcovid.workbook.sheets.weekly import channel, signal, state
from xlcovid.workbook.sheets.weekly.sentence import sentence

_ARROWS = {direction.RISING: "▲ ", direction.FALLING: "▼ ", direction.STEADY: "► ", direction.UNCLEAR: ""}


def add(layout: Layout) -> None:
    calc, q = layout.calc, layout.quote
    _add_direction(layout)

    def nearest_signal(offsets: range) -> str:
        """How many weeks after the bulletin's, or 0."""
        return "=" + p.first_that_holds(
            [(f"{signal.of_week('signal', f'@week{at:+}')}=1", str(at)) for at in offsets], "0"
        )

    in_zone = sentence(
        layout, "Canal endémico: zona de {name}", "Endemic channel: {name} zone", name="LOWER(@out_zone)"
    )
    no_channel = q("Sin canal endémico", "No endemic channel")
    calc.values(
        last_signal=nearest_signal(range(-1, -rule.REMEMBERED - 1, -1)),
        next_signal=nearest_signal(range(1, signal.LATER_WEEKS + 1)),
        alarm="=@signal=1",
        may_be_chance=f"=AND(NOT(@alarm),N(@above)>0,N(@above)<{rule.LONG_RUN})",
        lingering=f"=AND(NOT(@alarm),N(@above)>={rule.LONG_RUN})",
        too_few='=IF(@signal="",FALSE,AND(@signal=0,@cases>@limit))',
        after_signal="=AND(NOT(@alarm),@last_signal<0)",
        watch="=OR(@may_be_chance,@lingering,@too_few,@after_signal)",
        early_signal='=AND(in_week="",@row=@last_complete,@next_signal>0)',
        amber="=AND(NOT(@alarm),OR(@watch,@early_signal,@signals_elsewhere))",
        green=(
            f'=AND(@signal<>"",NOT(@alarm),NOT(@amber),@test={outbreak.FARRINGTON},'
            "OR(@zone=1,@zone=2),NOT(@odd_zero),NOT(@nearly_empty),NOT(AND(@halved,@row=@last_row)))"
        ),
        out_zone=f"={channel.zone_name(layout, '@zone', '@cases', '@row')}",
        headline="="
        + p.first_that_holds(
            [
                ("NOT(@ok)", p.DASH),
                ("@alarm", q("Señal de brote", "Outbreak signal")),
                ('@cases=""', q("Sin dato", "No report")),
                ("@incomplete", q("Semana incompleta", "Incomplete week")),
                (f"@test={signal.STALE}", q("Señal sin calcular", "Signal not calculated")),
                ('@signal=""', q("Sin prueba de señal", "No test for a signal")),
                ("@signals_elsewhere", q("Sin señal en el total", "No signal in the whole")),
            ],
            q("Sin señal de brote", "No outbreak signal"),
        ),
        zone_words=f'=IF(@zone<>"",{in_zone},IF(AND(@ok,@high=""),{no_channel},""))',
        verdict=f'=IF(@ok,{_meaning(layout)}&{_riders(layout)}&{_trend(layout)},"")',
    )


def _add_direction(layout: Layout) -> None:
    words = ",".join(layout.quote(*name) for name in direction.NAMES.values())
    comparable = f"AND(@ok,NOT(@incomplete),NOT({state.is_incomplete('@row-1')}))"
    settling = f"AND(@row<@last_row,{state.is_incomplete('@row+1')})"
    native_direction.add_weekly(layout, f"IF({comparable},@row,0)", settling=settling)
    layout.calc.values(
        nowcast_applies=f'=AND(@ok,@nowcast_sentence<>"",N(@nowcast_date)={state.first_day("@row")}+6)',
        by_nowcast=f"=AND(@nowcast_applies,N(@nowcast_code)>0,N(@nowcast_code)<>{direction.UNCLEAR})",
        trend="=IF(@by_nowcast,@nowcast_code,@direction_code)",
        out_direction=f'=IF(@trend="","",CHOOSE(@trend,{words}))',
    )


def _meaning(layout: Layout) -> str:
    q = layout.quote
    by_ears = f"@test={outbreak.EARS}"
    zones = (
        q("Por debajo de lo habitual para esta semana.", "Below the usual for this week."),
        q("Dentro de lo habitual para esta semana.", "Within the usual for this week."),
        q("Sobre el centro del canal, sin pasar su límite.", "Above the channel's centre, within its limit."),
    )
    run = sentence(
        layout,
        "Lleva {weeks} semanas seguidas sobre el canal: vigílelo.",
        "It has been above the channel for {weeks} weeks in a row: keep watch.",
        weeks="@above",
    )
    cases = [
        (
            f"AND(@alarm,{by_ears})",
            q(
                "Muchos más casos que en las semanas anteriores: verifíquelo.",
                "Far more cases than in the weeks before: look into it.",
            ),
        ),
        (
            "@alarm",
            q(
                "Más casos de los que explica el azar: verifíquelo.",
                "More cases than chance explains: look into it.",
            ),
        ),
        ('@cases=""', q("Esta semana no tiene dato.", "This week has no report.")),
        ("@incomplete", q("Aún faltan casos: no se valora.", "Cases are still to come: it is not judged.")),
        ("@cases<0", q("Los casos de esta semana son negativos.", "This week's cases are negative.")),
        ("@lingering", run),
        (
            "@too_few",
            q(
                "Más casos de lo esperado, pero muy pocos para una señal: puede ser azar.",
                "More cases than expected, but too few for a signal: it may be chance.",
            ),
        ),
        (
            'AND(@may_be_chance,@signal="")',
            q(
                "Pasa el límite del canal; sin la prueba no se sabe si es azar.",
                "It is above the channel; without the test, chance cannot be told from an outbreak.",
            ),
        ),
        (
            "@may_be_chance",
            q(
                "Pasa el límite del canal, pero puede ser azar: también lo pasan semanas sin brote.",
                "It is above the channel, but that may be chance: weeks with no outbreak pass it too.",
            ),
        ),
        (
            "OR(@nearly_empty,@odd_zero)",
            q("Muy por debajo de lo habitual: ¿faltan datos?", "Far below the usual: are data missing?"),
        ),
        ('@zone<>""', f"CHOOSE(@zone,{','.join(zones)})"),
        (
            by_ears,
            q(
                "Sin salto brusco sobre las semanas anteriores. Faltan años para saber qué es habitual.",
                "No sudden jump over the weeks before. There are too few years to know what is usual.",
            ),
        ),
        ('@signal<>""', q("Dentro de lo que explica el azar.", "Within what chance explains.")),
    ]
    return p.first_that_holds(
        cases, q("Faltan años anteriores con los que comparar.", "Too few earlier years to compare with.")
    )


def _riders(layout: Layout) -> str:
    """The first of these that the reader must also know."""
    q = layout.quote
    early = sentence(
        layout,
        " La semana {week}, aún incompleta, ya da señal.",
        " Week {week}, though incomplete, already gives a signal.",
        week=state.week_of("@row+@next_signal"),
    )
    past = sentence(
        layout,
        " Hubo señal en la semana {week}.",
        " There was a signal in week {week}.",
        week=state.week_of("@row+@last_signal"),
    )
    return p.first_that_holds(
        [
            (
                f"@test={signal.STALE}",
                q(" Para la señal: xlcovid refresh.", " For the signal: xlcovid refresh."),
            ),
            ("@early_signal", early),
            ("@after_signal", past),
            (
                "AND(@signals_elsewhere,NOT(@alarm))",
                q(" Hay señales: vea abajo.", " There are signals: see below."),
            ),
        ]
    )


def percent(layout: Layout, now: str, before: str) -> str:
    """ "12% more than ", or "the same as "."""
    q, change = layout.quote, f"ROUND(100*ABS({now}/{before}-1),0)"
    more = (
        f'{p.number_in_words(change)}&"%"&'
        f"IF({now}<{before},{q(' menos que ', ' fewer than ')},{q(' más que ', ' more than ')})"
    )
    return f"IF({change}=0,{q('igual que ', 'the same as ')},{more})"


def _trend(layout: Layout) -> str:
    q = layout.quote
    arrows = ",".join(f'"{_ARROWS[code]}"' for code in direction.NAMES)
    last, before = map(p.number_in_words, ("@direction_last", "@direction_before"))
    against = (
        f"IF(MIN(@direction_before,@direction_last)<{rule.FEW},{last}&{q(' frente a ', ' against ')}&"
        f'{before}&" ",{percent(layout, "@direction_last", "@direction_before")})&'
        f"{q('la semana anterior', 'the week before')}"
    )
    late = q("contando los casos que faltan por notificar", "counting the cases still to be reported")
    grounds = f"IF(@by_nowcast,{late},{against})"
    return f'IF(@trend="","",{p.NEW_LINE}&CHOOSE(@trend,{arrows})&@out_direction&": "&{grounds}&".")'
