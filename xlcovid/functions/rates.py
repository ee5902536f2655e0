"""Sums and rates: incidence, its ratio, positivity, fatality."""

import numpy as np

from xlcovid.errors import NoAnswer
from xlcovid.functions import cells
from xlcovid.functions.arguments import DAY, NEW_CASES, POPULATION, output
from xlcovid.functions.cells import Numbers, Objects
from xlcovid.functions.declaration import worksheet_function
from xlcovid.functions.lambdas import picked
from xlcovid.functions.results import (
    cell_by_cell,
    common_days,
    not_negative,
    on_days,
    pick,
    same_shape,
    window_checks,
)
from xlcovid.methods.arrays import Floats, ratio, rolling_sum
from xlcovid.methods.fatality import TAIL, Fatality, fatality
from xlcovid.methods.growth import PER
from xlcovid.text import Text, message

_WINDOW = (cells.whole(1), Text("Días que se suman.", "Days to add up."))


@worksheet_function(
    Text("Incidencia: casos por 100.000 habitantes.", "Incidence: cases per 100,000 inhabitants."),
    count=(
        cells.numbers,
        Text("Casos nuevos del periodo (7 o 14 días).", "New cases in the period (7 or 14 days)."),
    ),
    population=POPULATION,
    per=(cells.positive, Text("Por cuántos habitantes.", "Per how many inhabitants.")),
    as_lambda="IF(count < 0, #NUM!, count * per / population)",
)
def INCIDENCE(count: Numbers, population: float, per: float = PER) -> Objects:
    return cell_by_cell(count.values * per / population, [count], not_negative(count))


@worksheet_function(
    Text(
        "Razón de tasas: una incidencia sobre la de una semana antes.",
        "Rate ratio: an incidence over that of one week earlier.",
    ),
    now=(cells.numbers, Text("Incidencia actual.", "Incidence now.")),
    before=(cells.numbers, Text("Incidencia de una semana antes.", "Incidence one week earlier.")),
    as_lambda="IF(OR(now < 0, before <= 0), #NUM!, now / before)",
)
def RATE_RATIO(now: Numbers, before: Numbers) -> Objects:
    same_shape(now, before)
    return cell_by_cell(
        ratio(now.values, before.values),
        [now, before],
        not_negative(now),
        (before.values <= 0, NoAnswer(message("before debe ser mayor que 0", "before must be above 0"))),
    )


@worksheet_function(
    Text(
        "Casos de los últimos días: 40, si no se indica otro número.",
        "Cases in the last days: 40, unless told otherwise.",
    ),
    new_cases=NEW_CASES,
    day=DAY,
    window=_WINDOW,
    as_lambda="""on_days(day, ROWS(new_cases), ROWS(new_cases), LAMBDA(today, LET(
        total, SUM(whole_window(new_cases, today, window)),
        IF(total < 0, #NUM!, total))))""",
)
def ROLLING_SUM(new_cases: Floats, day: Numbers | None = None, window: int = 40) -> Objects:
    total = rolling_sum(new_cases, window)
    negative = (
        total < 0,
        NoAnswer(
            message("los casos de la ventana suman menos de 0", "the window's cases add up to less than 0")
        ),
    )
    return on_days(total, day, *window_checks(new_cases, "new_cases", window), negative)


@worksheet_function(
    Text(
        "Positividad: positivos entre pruebas, como fracción. La referencia de la OMS es el 5%.",
        "Positivity: positives over tests, as a fraction. The WHO's benchmark is 5%.",
    ),
    new_cases=NEW_CASES,
    new_tests=(cells.series, Text("Pruebas de cada día.", "Tests on each day.")),
    day=DAY,
    window=_WINDOW,
    as_lambda="""LET(
        common, MIN(ROWS(new_cases), ROWS(new_tests)),
        positives, IF(TAKE(new_tests, common) = "", "", TAKE(new_cases, common)),
        on_days(day, common, common, LAMBDA(today, LET(
            found, SUM(whole_window(positives, today, window)),
            tests, SUM(ending(new_tests, today, window)),
            IF(OR(found < 0, tests <= 0, found > tests), #NUM!, found / tests)))))""",
)
def POSITIVITY(new_cases: Floats, new_tests: Floats, day: Numbers | None = None, window: int = 15) -> Objects:
    new_cases, new_tests = common_days(new_cases, new_tests)
    share = ratio(rolling_sum(new_cases, window), rolling_sum(new_tests, window))
    return on_days(
        share,
        day,
        *window_checks(
            new_cases + new_tests, message("new_cases o new_tests", "new_cases or new_tests"), window
        ),
        (np.isnan(share), NoAnswer(message("la ventana no tiene pruebas", "the window has no tests"))),
        (
            (share < 0) | (share > 1),
            NoAnswer(
                message(
                    "los positivos de la ventana son menos de 0 o más que sus pruebas",
                    "the window's positives are below 0 or above its tests",
                )
            ),
        ),
    )


@worksheet_function(
    Text(
        "Letalidad: muertes entre casos, como fracción, con su intervalo exacto del 95%. Da la fila "
        "letalidad, límite inferior, límite superior.",
        "Case fatality: deaths over cases, as a fraction, with its exact 95% interval. Gives the row ratio, "
        "low, high.",
    ),
    deaths=(cells.numbers, Text("Muertes entre esos casos.", "Deaths among those cases.")),
    cases=(cells.numbers, Text("Casos.", "Cases.")),
    output=output(*Fatality._fields),
    as_lambda=f"""LET(
        part, LAMBDA(which, each_2(deaths, cases, LAMBDA(died, ill,
            IF(OR(died < 0, ill <= 0, died > ill), #NUM!,
            IF(which = "ratio", died / ill,
            IF(which = "low", IF(died = 0, 0, BETA.INV({TAIL}, died, ill - died + 1)),
            IF(died = ill, 1, BETA.INV({1 - TAIL}, died + 1, ill - died)))))))),
        {picked(*Fatality._fields)})""",
)
def CASE_FATALITY(deaths: Numbers, cases: Numbers, output: str | None = None) -> Objects:
    same_shape(deaths, cases)
    checks = (
        not_negative(deaths),
        (cases.values <= 0, NoAnswer(message("cases debe ser mayor que 0", "cases must be above 0"))),
        (deaths.values > cases.values, NoAnswer(message("deaths supera a cases", "deaths is above cases"))),
    )
    found = fatality(deaths.values, cases.values)._asdict()
    return pick({name: cell_by_cell(part, [deaths, cases], *checks) for name, part in found.items()}, output)
