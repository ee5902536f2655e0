"""What RESUMEN shows of the places, ages and outcomes, from the values that loading stores.

They are of one week. Once the workbook has moved on from it they are withheld, so that no page mixes two.
"""

from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets.front_page_constants import OUTCOMES, PLACE_COLUMNS, PLACES, REPORT_PARTS
from xlcovid.workbook.sheets.weekly.sentence import sentence


def add(layout: Layout) -> None:
    """Adds @disease, @signal_words, @report_words, @front_<column> and @<outcome>_year and _week."""
    calc = layout.calc
    outcomes = [f"{name}_{span}" for name in OUTCOMES for span in ("year", "week")]
    calc.stored(
        *(f"source_front_{name}" for name in (*outcomes, "found", "tests", "chance", "where", "unnamed")),
        *(f"source_front_{week}_{part}" for week in ("own", "later") for part in REPORT_PARTS),
        *("source_front_noun", "source_front_with_cases", "source_front_elsewhere", "source_front_has_parts"),
    )
    for name in PLACE_COLUMNS:
        layout.publish(f"source_front_place_{name}", calc.columns(PLACES, **{f"front_{name}": None}))
    calc.values(
        example_left="=AND(@example_loaded,NOT(@example))",
        disease='=IF(@example_left,"",source_event&"")',
        same_week="=AND(@ok,NOT(@example_left),source_regions_year=@year,source_regions_week=@week)",
        lists_hold="=AND(@same_week,NOT(@lists_stale))",
        signals_elsewhere="=AND(@lists_hold,N(source_front_elsewhere)>0)",
        **{name: f'=IF(@same_week,{p.number_or(f"source_front_{name}")},"")' for name in outcomes},
        signal_words=_signals(layout),
        report_words=_reports(layout),
    )
    counts = (p.number_or(f"source_front_own_{part}") for part in ("reported", "expected"))
    layout.publish("out_coverage", calc.row("coverage", [f'=IF(@same_week,{each},"")' for each in counts]))


def _number(name: str) -> str:
    return p.number_in_words(f"N(source_front_{name})")


def _signals(layout: Layout) -> str:
    q = layout.quote
    about = sentence(layout, "cerca de {count}", "about {count}", count=_number("chance"))
    several = sentence(layout, "{count} pruebas", "{count} tests", count=_number("tests"))
    found = sentence(
        layout,
        "Esta semana: {found}, en {tests}. Sin ningún brote, el azar daría {chance}. {where}",
        "This week: {found}, in {tests}. With no outbreak, chance would give {chance}. {where}",
        found=f"IF(source_front_found=0,{q('ninguna', 'none')},{_number('found')})",
        tests=f"IF(source_front_tests=1,{q('1 prueba', '1 test')},{several})",
        chance=f"IF(source_front_chance<1,{q('menos de una', 'fewer than one')},{about})",
        where="source_front_where",
    )
    rest = sentence(
        layout,
        " Sin nombrar aquí: {count} (vea SEÑALES).",
        " Not named here: {count} (see SIGNALS).",
        count=_number("unnamed"),
    )
    of_the_whole = sentence(
        layout,
        "{found}Solo se prueba el total: no hay casos por lugar ni por edad.",
        "{found}Only the whole is tested: there are no cases by place or age.",
        found=(
            f'IF(@signal="","",IF(@alarm,{q("Hay señal esta semana. ", "This week has a signal. ")},'
            f"{q('Ninguna esta semana. ', 'None this week. ')}))"
        ),
    )
    return "=" + p.first_that_holds(
        [
            ("NOT(@ok)", '""'),
            ("OR(@example_left,N(source_front_has_parts)=0)", of_the_whole),
            ("NOT(@lists_hold)", "@lists_banner"),
            ("source_front_tests=0", q("No se pudo hacer ninguna prueba.", "No test could be made.")),
        ],
        f'TRIM({found}&IF(N(source_front_unnamed)=0,"",{rest}))',
    )


def _reports(layout: Layout) -> str:
    q, of_a_line_list = layout.quote, "ISNUMBER(source_front_with_cases)"
    doubted = q(" Sin casos, cuando siempre los hay: ", " No cases, where there always are: ")
    label = f"IF({of_a_line_list},{doubted},{q(' Sin notificar: ', ' No report: ')})"

    def share(count: str, week: str) -> str:
        parts = {"count": _number(count), "all": _number(f"{week}_expected"), "noun": "source_front_noun"}
        return sentence(layout, "{count} de {all} {noun}", "{count} of {all} {noun}", **parts)

    def reported(week: str) -> str:
        silent = f"source_front_{week}_silent"
        return (
            f"{share(f'{week}_reported', week)}&{q(' notificaron.', ' reported.')}&"
            f'IF({silent}="","",{label}&{silent}&".")'
        )

    had_cases = sentence(
        layout,
        "{share} tuvieron casos. En un listado nominal, un cero no se distingue de no haber notificado.",
        "{share} had cases. In a line list, a zero cannot be told from a missing report.",
        share=share("with_cases", "own"),
    )
    pending = sentence(
        layout,
        "⚠ En la semana {week}, posterior: {reported}",
        "⚠ In the later week {week}: {reported}",
        week="source_front_later_week",
        reported=reported("later"),
    )
    own = f'IF(AND({of_a_line_list},source_front_own_silent=""),{had_cases},{reported("own")})'
    later = f'IF(source_front_later_silent="","",{p.NEW_LINE}&{pending})'
    unknown = q("No consta quién notificó esta semana.", "Who reported in this week is not known.")
    return f'=IF(NOT(@ok),"",IF(AND(@same_week,N(source_front_own_expected)>0),{own}&{later},{unknown}))'
