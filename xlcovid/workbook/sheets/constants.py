"""What loading must know of the sheets. It stands apart so that `refresh` need not import them."""

from xlcovid.text import Text

_FORTNIGHT = "INDEX(data_cases,ROW()-13):INDEX(data_cases,ROW())"
# By position, so it reads the same in every row and outlives inserted and deleted ones.
INCIDENCE_FORMULA = (
    f"IF(AND(ROW()>14,N(in_population)>0),IF(COUNT({_FORTNIGHT})=14,SUM({_FORTNIGHT})*1000000/in_population,"
    '""),"")'
)
RG_CONTRADICTS = Text("⚠ Rg contradice a la razón de 7 días", "⚠ Rg contradicts the 7-day ratio")
NEED_POPULATION = (2, 4, 16)  # columns of out_weekly, from 0
REGIONS_TITLE = Text(
    "Regiones que más atención piden, por nivel, tendencia e incidencia",
    "Regions most in need of attention, by level, direction and incidence",
)
# The daily ranking is out of date once one of these inputs changes.
RANKING_INPUTS = ("day", "reference_day", "indicator", "incomplete_days", "week_start", "window", "weight")

MAX_WEEKS = 1600  # 30 years, with their weeks 53
RECENT_WEEKS = 8  # that the ranking of regions shows
METHOD_NAMES = {
    "bortman": Text("Bortman", "Bortman"),
    "quartiles": Text("Cuartiles", "Quartiles"),
    "prediction": Text("Predicción", "Prediction"),
}

_OUTCOMES = ("cases", "hospitalised", "severe", "deaths")
KEPT_COLUMNS = {  # of RECUENTOS and EDADES, by the workbook's period and the sheet's defined name
    period: {
        "data_counts": (*when, "event", "area", "place", *_OUTCOMES, *others, "account"),
        "data_ages": (*when, "event", "age", "sex", *_OUTCOMES, "account"),
    }
    for period, when, others in (
        ("week", ("year", "week"), ()),
        ("day", ("date",), ("recovered", "active", "filled")),
    )
}
