"""`methods.baseline` and `methods.channel` as classic formulas, which stay live without Python.

`add(calc, name, year)` gives columns with a row for each week of that year, "" where there is no value:

    @name_cases   @name_low   @name_centre   @name_high   @name_years   how many years are behind them
    @name_zone    from 1                     @name_above  weeks in a row above the upper limit

and with a row for each of the seven years before: @name_year, @name_used, @name_missing.
"""

from collections.abc import Callable

from xlcovid.methods import baseline, channel
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Calculations
from xlcovid.workbook.sheets.constants import METHOD_NAMES
from xlcovid.workbook.sheets.weekly import state

WEEKS = 53
_QUARTILES, _PREDICTION = (1 + list(METHOD_NAMES).index(name) for name in ("quartiles", "prediction"))


def add(calc: Calculations, name: str, year: str, above_before: str = "0") -> None:
    """`above_before` is the run of weeks above the limit with which the year before ended."""
    calc.values(
        **{
            f"{name}_before": f"={state.row_before(year)}",
            f"{name}_weeks": f"={state.row_before(f'{year}+1')}-@{name}_before",
        }
    )
    _add_years(calc, name, year)
    add_limits(calc, name, lambda earlier: _count_in_data(name, earlier))
    cases, high, zone, row = (f"[{name}_{part}]" for part in ("cases", "high", "zone", "row"))
    unjudged = f'OR({cases}="",{high}="",N({cases})<0,{state.is_incomplete(row)})'
    earlier = f"IF([n]=1,{above_before},N([{name}_above-1]))"
    columns = {
        "row": f"=@{name}_before+[n]",
        "cases": f'=IF(AND(@ok,[n]<=@{name}_weeks,OR(in_week="",{row}<=@row)),{state.cases_in(row)},"")',
        "zone": f'=IF({unjudged},"",{zone_of(name)})',
        "above": f'=IF({zone}="","",IF({zone}={len(channel.ZONES)},1+{earlier},0))',
    }
    calc.columns(WEEKS, **{f"{name}_{part}": formula for part, formula in columns.items()})


def _add_years(calc: Calculations, name: str, year: str) -> None:
    before, first, last, count, mean, missing = (
        f"[{name}_{part}]" for part in ("year_before", "first", "last", "count", "mean", "missing")
    )
    cases, incomplete = (p.span(f"data_{column}", first, last) for column in ("cases", "incomplete"))
    usual = f"@{name}_usual"
    columns = {
        "year": f"={year}-{channel.MOST_YEARS + 1}+[n]",
        "year_before": f"={state.row_before(f'[{name}_year]')}",
        "first": f"=MAX({before}+1,1)",
        "last": f"={before}+52",
        "count": f"=IF(AND(@ok,{last}>0),SUMPRODUCT(ISNUMBER({cases})*({incomplete}<>1)),0)",
        "mean": f'=IF({count}<{baseline.LEAST_WEEKS},"",SUMPRODUCT({cases},1*({incomplete}<>1))/{count})',
        "missing": (
            f'=IF({mean}="",TRUE,AND({usual}>={baseline.LEAST_USUAL},{baseline.MISSING_FACTOR}*{mean}<{usual}))'
        ),
        "excluded": f'=ISNUMBER(FIND([{name}_year]&"",@excluded))',
        "used": f"=IF(OR({missing},[{name}_excluded]),0,1)",
    }
    calc.columns(channel.MOST_YEARS, **{f"{name}_{part}": formula for part, formula in columns.items()})
    calc.values(**{f"{name}_usual": f"=IF(COUNT(@{name}_mean)=0,0,MEDIAN(@{name}_mean))"})


def _count_in_data(name: str, year: int) -> str:
    row = f"(INDEX(@{name}_year_before,{year})+MIN([n],52))"
    count = p.on("data_cases", row)
    left_out = f"OR(INDEX(@{name}_used,{year})=0,{row}<1)", f'OR({count}="",{p.on("data_incomplete", row)}=1)'
    return p.first_that_holds([(condition, '""') for condition in left_out], count)


def zone_of(name: str) -> str:
    """The zone, from 1, of a row that has its cases and limits."""
    cases, low, centre, high = (f"[{name}_{part}]" for part in ("cases", *channel.Limits._fields))
    return (
        f"1+({cases}>={low}*(1-{channel.SLACK}))+({cases}>{centre}*(1+{channel.SLACK}))"
        f"+({cases}>{high}*(1+{channel.SLACK}))"
    )


def add_limits(calc: Calculations, name: str, count_of: Callable[[int], str]) -> None:
    """The columns low, centre, high and years. `count_of` gives a formula for the row's week in each of the
    seven earlier years, from 1 for the oldest: its count, or "" if it is left out."""

    def history(year: int) -> str:
        """The count, or its logarithm; a negative one spoils its week."""
        count = f"[{name}_count_{year}]"
        cases = [(f'{count}=""', '""'), (f"{count}<0", "NA()"), (f"@method={_QUARTILES}", count)]
        return "=" + p.first_that_holds(cases, f"LN({count}+1)")

    values, years, half = f"[{name}_1]:[{name}_{channel.MOST_YEARS}]", f"[{name}_years]", f"[{name}_half]"

    def limit(quartile: int) -> str:
        geometric = f"MAX(EXP(AVERAGE({values})+{quartile - 2}*{half})-1,0)"
        return f'=IF({half}="","",IF(@method={_QUARTILES},QUARTILE({values},{quartile}),{geometric}))'

    spread = f"TINV(0.05,{years}-1)*STDEV({values})*SQRT(1/{years}+(@method={_PREDICTION}))"
    earlier = range(1, channel.MOST_YEARS + 1)
    columns = {
        **{f"count_{year}": f"={count_of(year)}" for year in earlier},
        **{str(year): history(year) for year in earlier},
        "years": f"=COUNT({values})",
        "half": f'=IF({years}<{channel.LEAST_YEARS},"",IFERROR({spread},""))',
        "low": limit(1),
        "centre": limit(2),
        "high": limit(3),
    }
    calc.columns(WEEKS, **{f"{name}_{part}": formula for part, formula in columns.items()})
