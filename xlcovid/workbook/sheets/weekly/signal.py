"""`methods.outbreak` as classic formulas, which stay live without Python.

A week's Farrington limit rests only on weeks over half a year before it, so loading stores it ahead of time.
EARS is calculated here. Each of these is "" where there is no value, for the bulletin's week and, through
`of_week`, for the others:

    @expected   @limit   @signal   @test    a position in `outbreak.METHODS`, or STALE
"""

from xlcovid.functions.models.weekly_signal import TESTED_WEEKS, seasonal
from xlcovid.methods import ears, farrington, outbreak
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Calculations, Layout
from xlcovid.workbook.sheets.constants import MAX_WEEKS
from xlcovid.workbook.sheets.weekly import state

STALE = -1  # the stored limit no longer holds, and Python is not there to renew it
LATER_WEEKS = 3  # that are tested after the bulletin's, as are five before it
_LATEST = 53 + LATER_WEEKS  # the week of the year at the top of the columns, which run backwards
_KNOWN_AHEAD = farrington.RECENT_WEEKS + 1
_EARS_GAP = ears.GAPS[outbreak.EARS_METHOD]


def of_week(part: str, week: str) -> str:
    """`week` is counted from the first of the bulletin's year."""
    return f"INDEX(@test_{part},{_LATEST + 1}-({week}))"


def _add_stored(calc: Calculations) -> None:
    """@limits_hold is the last row whose stored limit rests on the data as they now are."""
    calc.stored(*(f"source_signal_{name}" for name in ("weeks", "start", "excluded", "missing")))
    for name, ahead in (("counts", 0), ("expected", _KNOWN_AHEAD), ("limit", _KNOWN_AHEAD)):
        area = calc.columns(MAX_WEEKS + ahead, **{f"stored_{name}": None})
        calc.page.layout.publish(f"source_signal_{name}", area)
    cases = state.every_week("data_cases")
    whole = f"ISNUMBER({cases})*({state.every_week('data_incomplete')}<>1)"
    changed = f"IFERROR(({whole}<>1*ISNUMBER(@stored_counts))+{whole}*({cases}<>@stored_counts),1)"
    same = (
        'source_signal_start=LOWER(in_weeks)&" "&@first_year&" "&@first_week,'
        'source_signal_excluded&""=in_exclude_years&""'
    )
    calc.values(
        changed_row=p.first_row_where(changed, cases),
        unchanged_rows=f"=IF(@ok,IF(AND({same}),IF(@changed_row=0,{MAX_WEEKS},@changed_row-2),0),0)",
        limits_hold=f"=IF(@unchanged_rows=0,0,MIN(@unchanged_rows+{_KNOWN_AHEAD},N(source_signal_weeks)))",
    )


def add(layout: Layout) -> None:
    calc = layout.calc
    _add_stored(calc)
    row, cases, partial, test, limit = (
        f"[test_{part}]" for part in ("row", "cases", "partial", "method", "limit")
    )
    every, missing, answered = state.every_week("data_cases"), '""', "FALSE"
    if layout.macros:
        latest = f"(@now_before+{_LATEST})"
        calc.model(seasonal, *state.model_inputs("MAX(@last_row,1)", **state.CALENDAR, latest=latest))
        missing, answered = 'IFERROR(@seasonal_missing_years&"","")', "ISNUMBER(@seasonal_answered)"

    def by_farrington(part: str) -> str:
        otherwise = p.number_or(f"[seasonal_{part}]") if layout.macros else '""'
        stored = p.number_or(f"INDEX(@stored_{part},{row})")
        return f'=IF({row}<1,"",IF({row}<=@limits_hold,{stored},{otherwise}))'

    def year_among(years: str) -> str:
        return f'ISNUMBER(FIND({state.year_of(row)}&"",{years}))'

    calc.values(
        missing_years=f'=IF(@row<=@limits_hold,source_signal_missing&"",{missing})',
        first_count_row=p.first_row_where(f"1*ISNUMBER({every})", every),
    )
    count = "[test_count]"
    calc.columns(
        TESTED_WEEKS + _EARS_GAP + ears.WEEKS,
        test_row=f"=@now_before+{_LATEST + 1}-[n]",
        test_count=f'=IF(@ok,{state.cases_in(row)},"")',
        test_cases=f'=IF({count}="","",IF(OR({count}<0,{year_among("@missing_years")}),"",{count}))',
        test_partial=f'=IF({cases}="",FALSE,{state.is_incomplete(row)})',
        test_baseline=f'=IF({cases}="","",IF(OR({partial},{year_among("@excluded")}),"",{cases}))',
    )
    recent = f"[test_baseline+{_EARS_GAP + 1}]:[test_baseline+{_EARS_GAP + ears.WEEKS}]"
    deviations = f"TINV({2 * ears.ALPHA},COUNT({recent})-1)*SQRT(1+1/COUNT({recent}))"
    by_ears = f"INT(AVERAGE({recent})+{deviations}*MAX(STDEV({recent}),SQRT(AVERAGE({recent}))))"
    has_years = f"{row}+1-@first_count_row>={farrington.reach(farrington.LEAST_YEARS)}"
    methods = [
        ("NOT(@ok)", outbreak.UNTESTED),
        ('[test_seasonal_limit]<>""', outbreak.FARRINGTON),
        (f"AND({row}>@limits_hold,{has_years},NOT({answered}))", STALE),
        (f"{row}>@last_row+{_EARS_GAP + 1}", outbreak.UNTESTED),  # its baseline is still to come
        (f"COUNT({recent})>={ears.LEAST_WEEKS}", outbreak.EARS),
    ]

    def by_method(part: str, of_ears: str) -> str:
        return f'=IF({test}={outbreak.EARS},{of_ears},IF({test}>0,[test_seasonal_{part}],""))'

    enough = f"SUM({cases}:[test_cases+{farrington.LEAST_CASES_WEEKS - 1}])>={farrington.LEAST_CASES}"
    verdicts = [
        (f'OR({cases}="",{limit}="")', '""'),
        (f"AND({cases}>{limit},{enough})", "1"),
        (partial, '""'),
    ]
    calc.columns(
        TESTED_WEEKS,
        test_seasonal_expected=by_farrington("expected"),
        test_seasonal_limit=by_farrington("limit"),
        test_method="=" + p.first_that_holds([(holds, str(code)) for holds, code in methods], "0"),
        test_expected=by_method("expected", f"AVERAGE({recent})"),
        test_limit=by_method("limit", by_ears),
        test_signal="=" + p.first_that_holds(verdicts, "0"),
    )
    calc.values(
        **{part: f"={of_week(part, '@week')}" for part in ("expected", "limit", "signal")},
        test=f"={of_week('method', '@week')}",
        out_signal="=@signal",
    )
