"""What all weekly sheets rest on: the calendar, the analysis week, and whether the data can be read.

A row of DATOS is counted from 1, and its week follows from the first row's year and week.
"""

from xlcovid.text import Text
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Calculations, Layout
from xlcovid.workbook.sheets import banners
from xlcovid.workbook.sheets.constants import MAX_WEEKS, METHOD_NAMES
from xlcovid.workbook.sheets.weekly.data import FIRST_YEAR, LAST_YEAR

# The settings by which a model knows each row's week, and the years to leave out.
CALENDAR = {
    "first_year": "@first_year",
    "first_week": "@first_week",
    "system": "in_weeks",
    "excluded": "@excluded",
}
_YEARS = MAX_WEEKS // 52 + 2
_SUMMED_WEEKS = 4  # the fewest whose sum is taken for a row of totals


def _first_day_of(year: str) -> str:
    return f"(DATE({year},1,4)-WEEKDAY(DATE({year},1,4),@weekday_type)+1)"


def row_before(year: str) -> str:
    """The row before that year's week 1, which may lie outside the data."""
    return f"(({_first_day_of(year)}-@first_day)/7)"


def first_day(row: str) -> str:
    return f"(@first_day+7*({row}-1))"


def year_of(row: str) -> str:
    return f"YEAR({first_day(row)}+3)"


def week_of(row: str) -> str:
    return f"(1+INT(({first_day(row)}+3-DATE({year_of(row)},1,1))/7))"


def week_in_words(row: str) -> str:
    return f'{week_of(row)}&"/"&{year_of(row)}'


def cases_in(row: str) -> str:
    """Blank for a row that has no number, or that lies outside the data."""
    return f'IF(OR({row}<1,{row}>@last_row),"",{p.number_or(p.on("data_cases", row))})'


def is_incomplete(row: str) -> str:
    return f"IF({row}<1,FALSE,{p.on('data_incomplete', row)}=1)"


def plotted_cases(row: str) -> str:
    """A chart leaves out #N/A, and an incomplete week would look like a fall."""
    return f"IF({is_incomplete(row)},NA(),{p.number_or(cases_in(row), 'NA()')})"


def model_inputs(last: str = "@row", /, **settings: str) -> tuple[dict[str, str], dict[str, str]]:
    """The settings and data of a model that reads the weeks up to the analysis week, or to row `last`."""
    data = {name: p.span(f"data_{name}", "1", last) for name in ("cases", "incomplete")}
    return {"problem": "@out_problem", **settings}, data


def every_week(column: str) -> str:
    return p.span(column, "1", str(MAX_WEEKS))


def _last_row_where(condition: str) -> str:
    return p.last_position_where(f"({condition})", every_week("data_cases"))


def _is_whole(value: str, least: int | str, most: int | str) -> str:
    return f"IF(ISNUMBER({value}),AND({value}=INT({value}),{value}>={least},{value}<={most}),FALSE)"


def add(layout: Layout) -> None:
    layout.calc.columns(1, nothing=None)
    _add_calendar(layout.calc)
    _add_choices(layout.calc)
    layout.calc.values(
        out_problem=(
            f"=IFERROR({p.first_that_holds([*_faults_of_data(layout), *_faults_of_inputs(layout)])},"
            f"{layout.quote('Una de las entradas contiene un error.', 'One of the inputs holds an error.')})"
        ),
        ok='=@out_problem=""',
        row="=IF(@ok,@asked_row,1)",
        year=f"={year_of('@row')}",
        week=f"={week_of('@row')}",
        cases=f'=IF(@ok,{cases_in("@row")},"")',
        incomplete=f"=IF(@ok,{is_incomplete('@row')},FALSE)",
        population='=IF(ISNUMBER(in_population),IF(in_population>0,in_population,""),"")',
    )
    # The models' week goes by its date, which still holds once other rows are pasted under their results.
    layout.calc.frozen(model_day=f"={first_day('@row')}")
    layout.calc.values(model_row="=ROUND((@model_day-@first_day)/7,0)+1")
    _add_banners(layout)


def _add_calendar(calc: Calculations) -> None:
    year, week = p.on("data_year", "1"), p.on("data_week", "1")
    cases, incomplete = every_week("data_cases"), every_week("data_incomplete")
    no_flag = f'({incomplete}<>"")*({incomplete}<>0)*({incomplete}<>1)'
    unreadable = f'IFERROR(({cases}<>"")*(1-ISNUMBER({cases}))+{no_flag},1)'
    calc.values(
        weekday_type='=IFERROR(IF(in_weeks="ISO",2,1),1)',
        numbered=f"=AND({_is_whole(year, FIRST_YEAR, LAST_YEAR)},{_is_whole(week, 1, 53)})",
        first_year=f"=IF(@numbered,{year},2000)",
        first_week=f"=IF(@numbered,{week},1)",
        first_day=f"={_first_day_of('@first_year')}+7*(@first_week-1)",
        last_row=f"={_last_row_where(f'ISNUMBER({cases})')}",
        last_complete=f"=IFERROR({_last_row_where(f'ISNUMBER({cases})*({incomplete}<>1)')},0)",
        unreadable_row=p.first_row_where(unreadable, cases),
    )
    # A year at a time, as what a row should hold is then a sum, and no formula is needed for each row.
    years, weeks = (p.span(f"data_{name}", "[check_first]", "[check_last]") for name in ("year", "week"))
    wrong = f'({years}<>"")*({years}<>[check_year])+({weeks}<>"")*({weeks}<>ROW({weeks})-1-[check_before])'
    calc.columns(
        _YEARS,
        check_year="=@first_year+[n]-1",
        check_before=f"={row_before('[check_year]')}",
        check_first="=MAX([check_before]+1,1)",
        check_last=f"=MIN({row_before('[check_year]+1')},@last_row)",
        check_fault=(
            "=IF([check_last]<[check_first],0,"
            f"IFERROR(SUMPRODUCT(MAX(({wrong}>0)*(10000-ROW({weeks})))),9999-[check_first]))"
        ),
    )
    last, before = p.on("data_cases", "@last_row"), p.span("data_cases", "1", "@last_row-1")
    this_year = p.span("data_cases", "@last_year_starts", "@last_row-1")
    calc.values(
        misplaced_row="=MOD(10000-MAX(@check_fault),10000)",
        last_year_starts=f"=MAX({row_before(year_of('@last_row-1'))}+1,1)",
        totals_row=(
            f'=IFERROR(IF(@last_row<={_SUMMED_WEEKS},FALSE,AND({p.on("data_week", "@last_row")}="",'
            f"{last}>2*MAX({this_year}),OR({last}=SUM({before}),{last}=SUM({this_year})))),FALSE)"
        ),
    )


def _add_choices(calc: Calculations) -> None:
    methods = [
        (
            f"OR({','.join(f'in_channel_method={name!r}' for name in dict.fromkeys(names))})".replace(
                "'", '"'
            ),
            str(code),
        )
        for code, names in enumerate(METHOD_NAMES.values(), 1)
    ]
    spaced = 'TRIM(SUBSTITUTE(SUBSTITUTE(in_exclude_years&"",","," "),";"," "))'
    digits = 'SUBSTITUTE(@excluded," ","")'
    calc.values(
        method=f'=IFERROR(IF(in_channel_method="",1,{p.first_that_holds(methods, "0")}),0)',
        excluded=f'=IFERROR({spaced},"?")',
        excluded_ok=(
            f'=IF(@excluded="",TRUE,AND(ISNUMBER(VALUE({digits})),'
            f"LEN({digits})=4*(LEN(@excluded)-LEN({digits})+1)))"
        ),
        latest_row="=IF(@last_complete>0,@last_complete,@last_row)",
        asked_year=f'=IF(in_year="",{year_of("@latest_row")},in_year)',
        year_ok=f"={_is_whole('@asked_year', '@first_year', year_of('@last_row'))}",
        asked_before=f"=IF(@year_ok,{row_before('@asked_year')},0)",
        asked_last=f"=IF(@year_ok,MIN({row_before('@asked_year+1')},@last_row),0)",
        asked_row=(
            '=IF(in_week="",IF(@latest_row>@asked_before,MIN(@asked_last,@latest_row),@asked_last),'
            "@asked_before+N(in_week))"
        ),
    )


def _faults_of_data(layout: Layout) -> list[tuple[str, str]]:
    q = layout.quote
    misplaced = [
        q("La fila ", "Row "),
        "@misplaced_row",
        q(" de DATOS debería ser la semana ", " of DATA should be week "),
        week_in_words("@misplaced_row-1"),
        '" ("&IF(@weekday_type=2,"ISO","MMWR")',
        q(
            "). Ponga una fila por semana, en orden, sin saltos ni totales; una semana sin dato lleva sus "
            "casos en blanco. Si pegó una serie más corta, borre las filas que sobran.",
            "). Give one row a week, in order, with none skipped and no totals; a week with no report has "
            "its cases blank. If you pasted a shorter series, clear the rows left over.",
        ),
    ]
    return [
        banners.headers_moved(layout, "data_year"),
        (
            "@unreadable_row>0",
            q("En la fila ", "In row ")
            + "&@unreadable_row&"
            + q(
                " de DATOS, los casos deben ser un número o un blanco, e «Incompleta», 1 o un blanco.",
                ' of DATA, the cases must be a number or blank, and "Incomplete" 1 or blank.',
            ),
        ),
        (
            "@last_row=0",
            q(
                "No hay casos. Pegue en DATOS su año, semana y casos, desde la fila 2.",
                "There are no cases. Paste your year, week and cases in DATA, from row 2.",
            ),
        ),
        (
            "NOT(@numbered)",
            q(
                "La fila 2 de DATOS necesita su año, con cuatro cifras, y su semana, como números.",
                "Row 2 of DATA needs its year, with four digits, and its week, as numbers.",
            ),
        ),
        (
            'AND(in_weeks<>"MMWR",in_weeks<>"ISO")',
            q(
                "Las semanas, en CANAL ENDÉMICO, deben ser MMWR o ISO.",
                "The weeks, in ENDEMIC CHANNEL, must be MMWR or ISO.",
            ),
        ),
        ("@misplaced_row>0", "&".join(misplaced)),
        (
            "@totals_row",
            q(
                "La última fila de DATOS es la suma de las anteriores. Bórrela o, si es una semana, "
                "escriba su número.",
                "The last row of DATA is the sum of those above. Clear it or, if it is a week, type its "
                "number.",
            ),
        ),
        (
            f"COUNT({p.span('data_cases', str(MAX_WEEKS + 1), str(10 * MAX_WEEKS))})>0",
            q(f"DATOS admite {MAX_WEEKS} semanas como máximo.", f"DATA holds at most {MAX_WEEKS} weeks."),
        ),
    ]


def _faults_of_inputs(layout: Layout) -> list[tuple[str, str]]:
    q = layout.quote
    first, to = "MAX(1-@asked_before,1)", q(" y ", " to ")
    return [
        (
            "NOT(@year_ok)",
            q("El año, en CANAL ENDÉMICO, debe estar entre ", "The year, in ENDEMIC CHANNEL, must be from ")
            + f"&@first_year&{to}&{year_of('@last_row')}",
        ),
        (
            f'NOT(IF(in_week="",TRUE,{_is_whole("in_week", first, "@asked_last-@asked_before")}))',
            q(
                "La semana, en CANAL ENDÉMICO, debe estar entre ",
                "The week, in ENDEMIC CHANNEL, must be from ",
            )
            + f"&{first}&{to}&(@asked_last-@asked_before)",
        ),
        (
            "@method=0",
            q(
                "El método, en CANAL ENDÉMICO, debe ser Bortman, Cuartiles o Predicción.",
                "The method, in ENDEMIC CHANNEL, must be Bortman, Quartiles or Prediction.",
            ),
        ),
        (
            "NOT(@excluded_ok)",
            q(
                "Escriba los años excluidos, en CANAL ENDÉMICO, uno a uno y con cuatro cifras: 2019, 2024.",
                "Write the excluded years, in ENDEMIC CHANNEL, one by one and with four digits: 2019, 2024.",
            ),
        ),
    ]


def _add_banners(layout: Layout) -> None:
    q = layout.quote
    counts = [p.span(f"data_{name}", "1", "@row") for name in ("cases", "incomplete")]
    # Text would vary with the decimal mark, so the excluded years count through the calendar.
    layout.calc.columns(_YEARS, check_excluded='=IF(ISNUMBER(FIND([check_year]&"",@excluded)),SQRT([n]+1),0)')
    terms = [
        "@row+@first_day/7+SUM(@check_excluded)",  # a date among the terms would format the sum as one
        f"COUNT({counts[0]})/3",
        *(f"SQRT({n + 2})*SUMPRODUCT({cells},ROW({cells})^0.5)" for n, cells in enumerate(counts)),
        *(f"SQRT({n + 2})*100*N({name})" for n, name in enumerate(("@mean_si", "@sd_si", "in_season_start"))),
    ]
    dates = [p.date_in_words(layout, f"({first_day('@row')}+{day})") for day in (0, 6)]
    as_of = (
        f"{q('Semana ', 'Week ')}&@week&{q(' de ', ' of ')}&@year&"
        f'" ("&UPPER(in_weeks)&{q("), del ", "), ")}&{dates[0]}&{q(" al ", " to ")}&{dates[1]}'
    )
    pasting = Text("borre las filas de DATOS y péguelos", "clear the rows of DATA and paste them")
    banners.add(layout, "+".join(terms), as_of, pasting)
