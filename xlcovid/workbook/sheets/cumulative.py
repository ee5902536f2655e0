"""`methods.cumulative` as classic formulas, for totals pasted where each day's or week's count belongs."""

from collections.abc import Sequence

from xlcovid.methods import cumulative as rule
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Layout


def add(layout: Layout, measures: Sequence[str], last: str, shared: str = "0") -> None:
    """Adds @cumulative_<measure> for the rows to `last`, and @cumulative_words: a warning, or "".

    `shared` counts those rows that hold a share of a longer report. Only the cases, which are typed every
    day, are also checked for a turn to totals.
    """
    calc, row = layout.calc, "[turn_row]"
    earlier = p.span("data_cases", "1", f"{row}-1")
    turn = f'AND(COUNTIF({earlier},">0")>={rule.LEAST_EARLIER},N({p.on("data_cases", row)})>=SUM({earlier}))'
    calc.values(checked_rows=f"=IF(@ok,MAX({last},2),2)")
    calc.columns(
        rule.RECENT,
        turn_row="=@checked_rows+1-[n]",
        turn=f"=IF({row}<={rule.LEAST_EARLIER},0,IF({turn},1,0))",
    )
    for measure in measures:
        before = p.span(f"data_{measure}", "1", "@checked_rows-1")
        now = p.span(f"data_{measure}", "2", "@checked_rows")
        steps = f"({before}>0)*({now}>0)*(({now}>{before})-{rule.RISES_PER_FALL}*({now}<{before}))"
        signs = [
            f"SUMPRODUCT({steps})-{shared}>={rule.LEAST_RISES}",
            *["SUM(@turn)>0"] * (measure == "cases"),
        ]
        calc.values(**{f"cumulative_{measure}": f"=IF(@ok,OR({','.join(signs)}),FALSE)"})
    headers = [(f"@cumulative_{measure}", f'INDEX(data_{measure},1)&""') for measure in measures]
    start = layout.quote("¿Son cifras acumuladas? En DATOS, «", 'Are these running totals? In DATA, "')
    end = layout.quote(
        "» debe llevar solo lo nuevo de cada fila. Si son totales, los resultados son falsos: reste a cada "
        "uno el anterior, o cargue el archivo con xlcovid.",
        '" must hold only what is new in each row. If they are totals the results are false: take from each '
        "the one before, or load the file with xlcovid.",
    )
    suspected = ",".join(condition for condition, _ in headers)
    calc.values(cumulative_words=f'=IF(OR({suspected}),{start}&{p.first_that_holds(headers)}&{end},"")')
