"""UMBRALES: the thresholds of the Moving Epidemic Method, and this season against them."""

from xlcovid.functions.models.weekly_season import season
from xlcovid.methods import mem
from xlcovid.text import Text
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets.weekly import limits, state

_EVERY_LABEL = {"interval_unit": 1, "major_tick_mark": "none"}  # every other one is blank, so none touch
_THRESHOLDS = {
    "epidemic": (Text("Umbral epidémico", "Epidemic threshold"), styles.GREEN),
    "post_epidemic": (Text("Umbral postepidémico", "Post-epidemic threshold"), None),
    "medium": (Text("Intensidad media", "Medium intensity"), "#C9A227"),
    "high": (Text("Intensidad alta", "High intensity"), styles.ORANGE),
    "very_high": (Text("Intensidad muy alta", "Very high intensity"), "#C0392B"),
}


def _add_calculations(layout: Layout) -> None:
    calc, q = layout.calc, layout.quote
    calc.model(season, *state.model_inputs(**state.CALENDAR, start="in_season_start"))
    calc.values(
        so_far=f"={p.number_or('@season_weeks_so_far', '0')}",
        season_about=(
            f"=IF(@so_far=0,{q('Sin temporada', 'No season')},{q('Temporada ', 'Season ')}&@season_name)"
        ),
    )
    calc.columns(
        limits.WEEKS,
        season_row="=@model_row-@so_far+[n]",
        season_week=f'=IF(OR(@so_far=0,MOD([n],2)=0)," ",{state.week_of("[season_row]")})',
        season_cases=f"=IF([n]<=@so_far,{state.plotted_cases('[season_row]')},NA())",
        **{
            f"line_{name}": p.plotted(f"INDEX(@season_thresholds,{at})")
            for at, (name, (_, colour)) in enumerate(_THRESHOLDS.items(), 1)
            if colour
        },
    )


def add(layout: Layout) -> None:
    t, page = layout.say, layout.page("UMBRALES", "THRESHOLDS")
    _add_calculations(layout)
    title = t("Umbrales: método de epidemias móviles (MEM)", "Thresholds: the Moving Epidemic Method (MEM)")
    page_parts.model_heading(page, title, [240, 110, 16, 774])
    page_parts.entry(
        page,
        4,
        t("Primera semana de la temporada", "The season's first week"),
        "in_season_start",
        None,
        "0",
        page_parts.between(1, 52, whole=True),
        t(
            "Para la gripe en el norte, 40. En blanco: la época del año con menos casos.",
            "For influenza in the north, 40. Blank: the time of year with fewest cases.",
        ),
    )
    names = ",".join(layout.quote(*name) for name in mem.LEVELS)

    def level(position: str) -> str:
        return f"=IFERROR(CHOOSE(1+{p.number_or(position, 'NA()')},{names}),{p.DASH})"

    page_parts.results(
        page, 5, [(t("Primera semana en uso", "First week in use"), p.shown("@season_first_week"), "0")]
    )
    page.put("A7:B7", t("Esta temporada", "This season"), styles.SECTION)
    page_parts.results(
        page,
        8,
        [
            (
                t("Casos de la semana", "The week's cases"),
                p.shown(state.cases_in("@model_row")),
                styles.COUNT,
            ),
            (t("Nivel de la semana", "The week's level"), level("@season_level"), "General"),
            (t("Nivel más alto alcanzado", "Highest level reached"), level("@season_highest"), "General"),
        ],
    )
    layout.publish("out_level", page.area("B9"))
    for name, fill in zip(mem.LEVELS, styles.LEVEL_FILLS, strict=True):
        page_parts.highlight(page, "B9:B10", f"=$B9={layout.quote(*name)}", {"bg_color": fill})
    page.put("A12:B12", t("Umbrales, en casos por semana", "Thresholds, in cases a week"), styles.SECTION)
    page_parts.results(
        page,
        13,
        [
            (label.of(layout.lang), p.shown(f"INDEX(@season_thresholds,{at})"), styles.ONE_DECIMAL)
            for at, (label, _) in enumerate(_THRESHOLDS.values(), 1)
        ],
    )
    layout.publish("out_thresholds", page.area("B13:B17"))
    for row in range(4, 19):
        page.sheet.set_row_pixels(row - 1, 24)
    page.put("A19:D19", p.words("@season_why&@season_doubts"), styles.MESSAGE)
    page.put("A20:D20", p.words("@season_basis"), styles.WRAPPED)
    note = t(
        "La epidemia empieza al pasar el umbral epidémico y acaba al bajar del postepidémico. "
        "Los umbrales salen de las semanas más altas de las últimas 10 temporadas, como mucho (Vega, "
        "Lozano y otros, 2012 y 2015). Los años excluidos se escriben en CANAL ENDÉMICO.",
        "The season's epidemic begins above the epidemic threshold and ends under the post-epidemic one. The "
        "thresholds come from the highest weeks of the last 10 seasons at most (Vega, Lozano and others, "
        "2012 and 2015). The years to leave out are typed in ENDEMIC CHANNEL.",
    )
    page.put("A21:D21", note, styles.NOTE)
    for row in (19, 20, 21):
        page.sheet.set_row_pixels(row - 1, 40)
    lines = [
        Series(f"line_{name}", label.of(layout.lang), colour, "dashed")
        for name, (label, colour) in _THRESHOLDS.items()
        if colour
    ]
    cases = Series("season_cases", t("Casos", "Cases"), styles.BLUE, "bars")
    chart(
        page,
        "D4",
        (770, 350),
        Title(
            t("La temporada, por semana epidemiológica", "The season, by epidemiological week"),
            "@season_about",
            source="model",
        ),
        "season_week",
        [cases, *lines],
        {"min": 0},
        x_axis=_EVERY_LABEL,
    )
