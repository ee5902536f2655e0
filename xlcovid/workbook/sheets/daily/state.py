"""What all sheets rest on: the analysis day, and whether the data can be read."""

from xlcovid.data.dataset import MAX_WORKBOOK_DAYS
from xlcovid.functions.models.declaration import Model
from xlcovid.methods import alarm
from xlcovid.text import Text
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Calculations, Layout
from xlcovid.workbook.sheets import banners

LONGEST_WINDOW, LEAST_WEIGHT = 60, 0.01  # of the IAE
INDICATOR_COLUMNS = ("data_active", "data_cases", "data_deaths", "data_incidence")
_NUMBER_COLUMNS = (*INDICATOR_COLUMNS, "data_recovered", "data_tests")
_MODEL_INPUTS = (
    "population mean_si sd_si case_delay removal_delay gauss_first gauss_last underreporting target_cases"
)
_SUMMED = ("cases", "deaths", "active")  # where a row of totals is looked for
_TOTALLED = ("cases", "deaths", "recovered")


def _used(column: str) -> str:
    return p.span(column, "1", "@rows")


def _last_day(cells: str) -> str:
    return "=" + p.last_position_where(f"ISNUMBER({cells})", _used("data_day"))


def _first_day(cells: str) -> str:
    return f"=9999-SUMPRODUCT(MAX(ISNUMBER({cells})*(10000-ROW({_used('data_day')}))))"


def _rows_in_use() -> str:
    """The dated rows, where no cell lies under them; otherwise all. Checking 5,000 rows takes a while."""
    typed = (name for name in (*_NUMBER_COLUMNS, "data_day", "data_date") if name != "data_incidence")
    dated, most = "MAX(COUNT(data_date),2)", str(MAX_WORKBOOK_DAYS)
    below = ",".join(p.span(name, f"{dated}+1", most) for name in typed)
    incidences = p.span("data_incidence", f"{dated}+1", most)
    return f"=IF({dated}>={most},{most},IF(COUNTA({below})+COUNT({incidences})=0,{dated},{most}))"


def _within(entry: str, value: str, least: float, most: float, default: float) -> str:
    return f"=IF(ISNUMBER({entry}),IF(AND({entry}>={least},{entry}<={most}),{value},{default}),{default})"


def add(layout: Layout, calc: Calculations) -> None:
    calc.columns(1, nothing=None)
    _add_days(layout, calc)
    _add_banners(layout, calc)


def ask(calc: Calculations, model: Model, columns: str, **settings: str) -> None:
    """Calls a model on these columns of DATOS, up to the analysis day."""
    data = {
        name: p.indicator_span("1", "@day") if name == "indicator" else p.span(f"data_{name}", "1", "@day")
        for name in columns.split()
    }
    priors = {f"prior_{name}": f"data_prior_{name}" for name in _TOTALLED if name in data}
    calc.model(model, {"problem": "@out_problem", "day_zero": "@day_zero", **priors, **settings}, data)


def _totals_row(column: str, day: str) -> str:
    """Whether a column's last day, which has neither number nor date, looks like the sum of those above."""
    above, value = p.span(column, "1", f"{day}-1"), p.on(column, day)
    counted = f'COUNTIF({above},">0")'
    return (
        f"IF({day}<3,FALSE,IF(COUNT({p.on('data_day', day)},{p.on('data_date', day)})>0,FALSE,"
        f"OR(AND({counted}>=2,{value}=SUM({above})),AND({counted}>=14,2*{value}>=SUM({above})))))"
    )


def _add_days(layout: Layout, calc: Calculations) -> None:
    q, dates = layout.quote, _used("data_date")
    columns = ",".join(f"COLUMN(INDEX({name},1))" for name in INDICATOR_COLUMNS)
    whole_indicator = p.indicator_span("1", "@rows")
    unreadable = "+".join(
        f'IFERROR(({_used(name)}<>"")*(1-ISNUMBER({_used(name)})),1)' for name in _NUMBER_COLUMNS
    )
    misdated = (
        f'IFERROR(({dates}<>"")*(1-({dates}>=@day_zero+ROW({dates})-1)*({dates}<@day_zero+ROW({dates}))),1)'
    )
    beyond = p.span("data_cases", str(MAX_WORKBOOK_DAYS + 1), str(4 * MAX_WORKBOOK_DAYS))
    problems = [
        banners.headers_moved(layout, "data_date"),
        (
            "@last_day=0",
            q(
                "El indicador elegido no tiene datos. Pegue los suyos en DATOS o elija otro en IAE; la "
                "incidencia necesita la población.",
                "The chosen indicator has no data. Paste yours in DATA or choose another in IAE; incidence "
                "needs the population.",
            ),
        ),
        (
            f"N({p.on('data_date', '1')})<10000",
            q(
                "Falta la fecha del primer día en DATOS, o está escrita como texto.",
                "The first day's date is missing in DATA, or is written as text.",
            ),
        ),
        (
            "@totals_row>0",
            q("La fila ", "Row ")
            + "&@totals_row&"
            + q(
                " de DATOS parece un total, no un día. Llévela a otra hoja o, si es un día, póngale su "
                "número y su fecha.",
                " of DATA looks like a total, not a day. Move it to another sheet or, if it is a day, give "
                "it its number and date.",
            ),
        ),
        (
            "@misdated_row>0",
            q(
                "Las fechas de DATOS deben ser consecutivas, una fila por día, de la más antigua a la más "
                "reciente. Revise la fila ",
                "The dates in DATA must be consecutive, one row a day, oldest first. Check row ",
            )
            + "&@misdated_row",
        ),
        (
            f"N({p.on('data_day', '1')})>1",
            q("Los días de DATOS deben numerarse desde 1.", "The days in DATA must be numbered from 1."),
        ),
        (
            "@unreadable_row>0",
            q(
                "Hay texto o un error entre los números de DATOS, en la fila ",
                "There is text or an error among the numbers in DATA, in row ",
            )
            + "&@unreadable_row",
        ),
        (f"COUNT({beyond})>0", q("DATOS admite 5000 días como máximo.", "DATA holds at most 5000 days.")),
        (
            "@code<>in_indicator",
            q(
                "El indicador, en la hoja IAE, debe ser 1, 2, 3 o 4.",
                "The indicator, on the IAE sheet, must be 1, 2, 3 or 4.",
            ),
        ),
        (
            'AND(in_window<>"",in_window<>@window)',
            q(
                f"La ventana, en la hoja IAE, debe ser de 2 a {LONGEST_WINDOW} días enteros.",
                f"The window, on the IAE sheet, must be from 2 to {LONGEST_WINDOW} whole days.",
            ),
        ),
        (
            'AND(in_weight<>"",in_weight<>@weight)',
            q(
                "El peso, en la hoja IAE, debe ir del 1% al 100%.",
                "The weight, on the IAE sheet, must be from 1% to 100%.",
            ),
        ),
        (
            'IF(in_incomplete_days="",FALSE,OR(NOT(ISNUMBER(in_incomplete_days)),N(in_incomplete_days)<0,'
            "@complete_day<1))",
            q(
                "Los días incompletos, en la hoja IAE, deben ser 0 o más, y no todos.",
                "The incomplete days, on the IAE sheet, must be 0 or more, and not all of them.",
            ),
        ),
        (
            "OR(@asked_day<1,@asked_day>@last_day,@asked_day<>INT(@asked_day))",
            q(
                "El día de análisis, en la hoja IAE, debe estar entre 1 y ",
                "The analysis day, on the IAE sheet, must be from 1 to ",
            )
            + "&@last_day",
        ),
        (
            "OR(@asked_reference<1,@asked_reference>MIN(@asked_day,@complete_day),@asked_reference<>INT(@asked_reference))",
            q(
                "El día de referencia, en la hoja IAE, debe estar entre 1 y el día de análisis.",
                "The reference day, on the IAE sheet, must be from 1 to the analysis day.",
            ),
        ),
    ]
    settings = (
        f'{q(" · ventana ", " · window ")}&@window&{q(", peso ", ", weight ")}&ROUND(100*@weight,0)&"%"'
    )
    labelled = f'IFERROR(({_used("data_day")}<>"")*(1-ISNUMBER({_used("data_day")})),1)*({dates}="")'
    sums = [(_totals_row(f"data_{name}", f"@last_{name}"), f"@last_{name}+1") for name in _SUMMED]
    calc.values(
        rows=_rows_in_use(),
        day_zero=f"=IFERROR(MAX(INT(N({p.on('data_date', '1')})),10000)-1,9999)",
        code="=IFERROR(MATCH(in_indicator,{1,2,3,4},0),2)",
        window=_within("in_window", "INT(in_window)", 2, LONGEST_WINDOW, alarm.WINDOW),
        weight=_within("in_weight", "in_weight", LEAST_WEIGHT, 1, alarm.WEIGHT),
        iae_settings=f'=IF(AND(@window={alarm.WINDOW},@weight={alarm.WEIGHT}),"",{settings})',
        column=f"=CHOOSE(@code,{columns})-COLUMN(INDEX(data_table,1,1))+1",
        indicator_name='=INDEX(data_table,1,@column)&""',
        last_day=_last_day(whole_indicator),
        first_indicator=_first_day(whole_indicator),
        first_cases=_first_day(_used("data_cases")),
        **{f"last_{name}": _last_day(_used(f"data_{name}")) for name in _SUMMED},
        misdated_row=p.first_row_where(misdated, _used("data_day")),
        unreadable_row=p.first_row_where(unreadable, _used("data_day")),
        labelled_row=p.first_row_where(f"IFERROR({labelled},0)", _used("data_day")),
        totals_row=f"=IFERROR({p.first_that_holds(sums, '@labelled_row')},0)",
        complete_day="=MIN(@last_day,MAX(@last_day,@last_cases)-ROUNDUP(N(in_incomplete_days),0))",
        asked_day=f"={p.day_from('in_day', '@last_day')}",
        asked_reference=f"={p.day_from('in_reference_day', '1')}",
        out_problem=(
            f"=IFERROR({p.first_that_holds(problems)},"
            f"{q('Una de las entradas contiene un error.', 'One of the inputs holds an error.')})"
        ),
        ok='=@out_problem=""',
        day="=IF(@ok,MIN(@asked_day,@complete_day),1)",
        waiting="=IF(@ok,@asked_day>@complete_day,FALSE)",  # for days that are still being reported
        reference="=IF(@ok,@asked_reference,1)",
        population='=IF(ISNUMBER(in_population),IF(in_population>0,in_population,""),"")',
    )


def _add_banners(layout: Layout, calc: Calculations) -> None:
    q = layout.quote
    counts = [p.span(name, "1", "@day") for name in (*_NUMBER_COLUMNS, "data_filled")]
    terms = [f"SQRT({n + 2})*SUMPRODUCT({cells},ROW({cells})^0.5)" for n, cells in enumerate(counts)]
    terms += [f"SQRT({n + 2})*100*N(in_{name})" for n, name in enumerate(_MODEL_INPUTS.split())]
    terms += ["N(data_prior_cases)+2*N(data_prior_deaths)+3*N(data_prior_recovered)+11*@week_start"]
    waiting = q(
        ", el último completo: los siguientes aún se están notificando",
        ", the last complete one: later days are still being reported",
    )
    subtitle = (
        f"{q('Datos hasta el ', 'Data to ')}&{p.date_in_words(layout, '(@day_zero+@day)')}&"
        f'{q(" (día ", " (day ")}&@day&IF(@waiting,{waiting},"")&")"'
    )
    pasting = Text(
        "borre las filas de DATOS salvo la columna E, péguelos y escriba su población en la hoja IAE",
        "clear the rows of DATA except column E, paste them, and type your population on the IAE sheet",
    )
    shared = f"COUNTIF({p.span('data_filled', '1', '@day')},1)"
    daily = banners.Counts((*_TOTALLED, "tests"), "@day", shared)
    banners.add(layout, f"@day*7+@day_zero+{'+'.join(terms)}", subtitle, pasting, daily)
