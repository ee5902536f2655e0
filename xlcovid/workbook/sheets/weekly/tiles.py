"""The six figures under the weekly RESUMEN's headline."""

from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import styles
from xlcovid.workbook.kit.bulletin import Tile
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets.weekly import headline, state, statements

_SMALL_WITH_DECIMAL = "[<100]0.0;#,##0"  # rounded, a small limit would seem to equal a count that passes it
EXPECTED = "[<10]0.0;#,##0"
Figure = tuple[str, str, str]  # a label, and formulas without "=" for a value and a caption


def _run(layout: Layout) -> Figure:
    q = layout.quote
    # A run that meets a week with no zone may have begun earlier.
    earlier = (
        "IF(@above<@week,INDEX(@now_zone,@week-@above),"
        'IF(@above-@week<@past_weeks,INDEX(@past_zone,@past_weeks+@week-@above),""))'
    )
    since = f"{q('seguidas, desde la ', 'in a row, since week ')}&{state.week_in_words('@row-@above+1')}"
    caption = p.first_that_holds(
        [('@above=""', '""'), ("@above=0", q("esta semana no lo pasa", "this week is not above it"))],
        f'IF({earlier}="",{q("al menos; ", "at least; ")},"")&{since}',
    )
    return layout.say("Semanas sobre el canal", "Weeks above channel"), "@above", caption


def _next_week(layout: Layout) -> Figure:
    q = layout.quote
    ahead = f"{q('previsión: ', 'forecast: ')}&{statements.forecast_range(layout, 1)}"
    return (
        layout.say("Semana siguiente", "The week after"),
        'IF(@fresh,INDEX(@outlook_median,1),"")',
        f"IF(@fresh,IFERROR({ahead},{q('sin previsión', 'no forecast')}),@why_not_fresh)",
    )


def _against_last_year(layout: Layout) -> str:
    q = layout.quote
    partly = (
        f"IF(COUNT(@so_far_now)<@week,{q('; semanas con dato: ', '; weeks reported: ')}&"
        'COUNT(@so_far_now),"")'
    )
    compared = (
        f"{headline.percent(layout, '@paired_now', '@paired_past')}&{q('en ', 'in ')}&(@year-1)&"
        f'IF(SUM(@paired)=@week," ("&{p.number_in_words("@paired_past")}&")",'
        f"{q(', en las ', ', over the ')}&SUM(@paired)&{q(' semanas comunes', ' weeks in common')})"
    )
    return (
        "IF(OR(@paired_past<=0,INDEX(@now_missing,7)),"
        f"{q('sin comparación con ', 'no comparison with ')}&(@year-1)&{partly},{compared})"
    )


def _outcome(layout: Layout, name: str, label: str, otherwise: Figure, share: str) -> Figure:
    """This year's, where the data give it; otherwise the tile shows another figure."""
    q, year, week = layout.quote, f"@{name}_year", f"@{name}_week"
    percent = p.number_in_words(f"100*{year}/@year_total", f"IF(100*{year}<@year_total,2,1)")
    caption = (
        f'IF({week}="","",{q("esta semana: ", "this week: ")}&{p.number_in_words(week)}&{p.NEW_LINE})&'
        f'IF(AND(N({year})>0,N({year})<=N(@year_total)),{share}&{percent}&"%","")'
    )
    other_label, other_value, other_caption = otherwise
    either = f'IF({year}="",{{}},{{}})'.format
    return (
        "=" + either(q(other_label, other_label), label),
        either(other_value, year),
        either(other_caption, caption),
    )


def of(layout: Layout) -> list[Tile]:
    t, q = layout.say, layout.quote
    rate = (
        f'IF(OR(@population="",@cases=""),{q("semana ", "week ")}&{state.week_in_words("@row")},'
        f"{p.number_in_words('@cases*100000/@population', 1)}&"
        f"{p.quote_with_numbers(layout, ' por 100.000 habitantes', ' per 100,000 inhabitants')})"
    )
    limit = (
        f'IF(@limit="",{q("sin prueba", "no test")},'
        f"{q('límite de señal: ', 'signal limit: ')}&{p.number_in_words('@limit')})"
    )
    centre, low = (p.number_in_words(at, "IF(@centre<100,1,0)") for at in ("@centre", "@low"))
    band = (
        f'IF(@high="",{q("sin canal", "no channel")},'
        f"{q('centro ', 'centre ')}&{centre}&{q('; inferior ', '; lower ')}&{low})"
    )
    admitted, died = q("Ingresos del año", "Admitted this year"), q("Muertes del año", "Deaths this year")
    figures = [
        ((t("Casos de la semana", "The week's cases"), "@cases", rate), styles.COUNT),
        ((t("Casos esperados", "Cases expected"), "@expected", limit), EXPECTED),
        ((t("Límite superior del canal", "Channel's upper limit"), "@high", band), _SMALL_WITH_DECIMAL),
        ((t("Casos del año", "Cases this year"), "@year_total", _against_last_year(layout)), styles.COUNT),
        (
            _outcome(layout, "hospitalised", admitted, _run(layout), q("de los casos: ", "of the cases: ")),
            styles.COUNT,
        ),
        (_outcome(layout, "deaths", died, _next_week(layout), q("letalidad: ", "fatality: ")), styles.COUNT),
    ]
    return [
        Tile(label, p.shown(f'IF(@ok,{value},"")'), pattern, f'=IF(@ok,{caption},"")')
        for (label, value, caption), pattern in figures
    ]
