"""GAUSS: a wave's peak and toll, and the SIR model that matches it."""

from xlcovid.functions.models.gauss import gauss
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart, date_labels
from xlcovid.workbook.kit.layout import Calculations, Layout, Page
from xlcovid.workbook.sheets.daily import state


def add(layout: Layout, calc: Calculations) -> None:
    t, page = layout.say, layout.page("GAUSS", "GAUSS")
    state.ask(
        calc,
        gauss,
        "active cases deaths",
        first_day="in_gauss_first",
        last_day="in_gauss_last",
        population="@population",
        underreporting="in_underreporting",
    )
    page_parts.model_heading(
        page,
        t("Modelo de Gauss: el pico de la ola", "Gaussian model: the wave's peak"),
        [250, 100, 100, 20, 370, 370],
    )
    page.put("A4:C4", t("Tramo de casos activos", "Stretch of active cases"), styles.SECTION)
    advice = t(
        "Número de día o fecha. En blanco, el último tramo que sirve.",
        "A day's number or date. Blank for the latest stretch that suits.",
    )
    for row, end, label in (
        (5, "first", t("Primer día (en blanco: automático)", "First day (blank: automatic)")),
        (6, "last", t("Último día", "Last day")),
    ):
        page_parts.entry(
            page, row, label, f"in_gauss_{end}", None, styles.DAY_OR_DATE, page_parts.DAY_OR_DATE, advice
        )
        page.put(f"C{row}", p.shown(f"@gauss_{end}_date"), styles.number(styles.DATE))
    page.put("A7:C8", p.words("@gauss_verdict"), styles.MESSAGE)
    page_parts.results(
        page,
        9,
        [
            (t("Fecha del pico", "Date of the peak"), p.shown("@gauss_peak_date"), styles.DATE),
            (
                t("Casos activos en el pico, I0", "Active cases at the peak, I0"),
                p.shown("@gauss_height"),
                styles.COUNT,
            ),
            (t("Día del pico, t0", "Day of the peak, t0"), p.shown("@gauss_peak_day"), "0.0"),
            (t("Curvatura, k", "Curvature, k"), p.shown("@gauss_k"), "0.00000"),
        ],
    )
    _add_toll(page, calc)
    _add_sir_table(page)
    _add_charts(page)
    _add_sir_curves(page)


def _add_toll(page: Page, calc: Calculations) -> None:
    t, count = page.layout.say, styles.number(styles.COUNT)
    page.put("A14:C14", t("Muertes de esta ola", "Deaths in this wave"), styles.SECTION)
    for row, label, first, second, patterns in (
        (
            15,
            t("Contadas desde el … y cuántas van", "Counted from … and how many so far"),
            "start_date",
            "counted",
            (styles.DATE, styles.COUNT),
        ),
        (17, t("Margen: de … a", "Range: from … to"), "toll_low", "toll_high", (styles.COUNT, styles.COUNT)),
        (
            18,
            t("Mortalidad ρ y desfase φ (días)", "Death rate ρ and shift φ (days)"),
            "rho",
            "phi",
            ("0.00000", "0.0"),
        ),
    ):
        page_parts.results(page, row, [(label, p.shown(f"@gauss_{first}"), patterns[0])])
        page.put(f"C{row}", p.shown(f"@gauss_{second}"), styles.number(patterns[1]))
    page_parts.results(
        page,
        16,
        [(t("Total final del modelo", "The model's final toll"), p.shown("@gauss_toll"), styles.COUNT)],
    )
    page.put("C16", None, count)
    page.put("A19:C20", p.words("@gauss_toll_remark"), styles.NOTE)
    page_parts.highlight(page, "A19:C20", '=LEFT($A$19,1)="⚠"', styles.ALERT)
    tolls = [p.shown(f'IF(@fresh,@gauss_{name},"")') for name in ("toll", "toll_low", "toll_high")]
    page.layout.publish("out_toll", calc.row("out_toll", tolls))


def _add_sir_table(page: Page) -> None:
    t = page.layout.say
    page.put("A21:C21", t("Relación con el modelo SIR", "Links to the SIR model"), styles.SECTION)
    label, advice = (
        t("Casos reales por notificado", "True cases for each reported"),
        t("De 1 a 1000. La tesis toma 10.", "From 1 to 1000. The thesis takes 10."),
    )
    page_parts.entry(page, 22, label, "in_underreporting", 10, "0.0", page_parts.between(1, 1000), advice)
    page.put("B23", t("Exacto", "Exact"), styles.HEADER)
    page.put("C23", t("2.º orden", "2nd order"), styles.HEADER)
    for row, (label, name, pattern) in enumerate(
        (
            (t("ρ0 según el pico", "ρ0 from the peak"), "rho0", styles.INDEX),
            (t("Infectados en el pico", "Infected at the peak"), "peak", "0.00%"),
            (t("Infectados en total", "Ever infected"), "size", "0.00%"),
            (t("Muertes al final", "Final deaths"), "dead", styles.COUNT),
        ),
        24,
    ):
        page_parts.results(page, row, [(label, p.shown(f"@gauss_{name}_exact"), pattern)])
        page.put(f"C{row}", p.shown(f"@gauss_{name}_second_order"), styles.number(pattern))
    page.put("A28:C29", p.words("@gauss_sir_remark"), styles.NOTE)


def _add_charts(page: Page) -> None:
    t, reported = page.layout.say, page.layout.say("Notificados", "Reported")
    logarithms = [
        Series("gauss_log_active", reported, styles.NAVY, "thin"),
        Series("gauss_log_stretch", t("Tramo", "Stretch"), styles.NAVY, "dots"),
        Series("gauss_log_curve", t("Parábola", "Parabola"), styles.ORANGE, "dashed"),
    ]
    title = Title.of_results(t("Activos, escala logarítmica", "Active cases, log scale"), "@gauss_log_active")
    chart(page, "E4", (366, 254), title, "gauss_date", logarithms, {"log_base": 10}, label_step=42)
    deaths = [
        Series("gauss_cumulative", "@gauss_cumulative_label", styles.NAVY),
        Series("gauss_toll_curve", t("Modelo", "Model"), styles.ORANGE, "dashed"),
    ]
    page.layout.calc.values(gauss_cumulative_label=p.words("@gauss_cumulative_title") + '&" "')
    title = Title.of_results(t("El total de la ola", "The wave's total"), "@gauss_cumulative")
    chart(page, "F4", (366, 254), title, "gauss_date", deaths, {"min": 0}, label_step=42)
    models = [
        Series("gauss_active", reported, styles.NAVY),
        Series("gauss_curve", "Gauss", styles.ORANGE, "dashed"),
        Series("gauss_sech2", "sech²", styles.GREEN, "thin"),
        Series("gauss_sird", "SIRD", styles.PURPLE, "dashed"),
    ]
    title = Title.of_results(
        t("Casos activos y tres modelos", "Active cases and three models"), "@gauss_active"
    )
    chart(page, "E17", (736, 254), title, "gauss_date", models, {"min": 0}, label_step=14)


def _add_sir_curves(page: Page) -> None:
    t = page.layout.say
    words = t(
        "El modelo SIR con ese pico, en partes de la población",
        "The SIR model with that peak, as shares of the population",
    )
    page.put("A31:F31", words, styles.SECTION)
    dates = date_labels(page.layout, with_year=False)
    for corner, width, name, words, axis in (
        ("A32", 446, "s", t("S: susceptibles", "S: susceptible"), {"max": 1, "num_format": "0.0%"}),
        ("E32", 366, "i", t("I: infectados", "I: infected"), {"min": 0, "num_format": "0.00%"}),
        (
            "F32",
            366,
            "r",
            t("R: recuperados o fallecidos", "R: recovered or dead"),
            {"min": 0, "num_format": "0.0%"},
        ),
    ):
        lines = [
            Series(f"gauss_{name}_exact", t("Exacto", "Exact"), styles.NAVY),
            Series(f"gauss_{name}_second_order", t("2.º orden", "2nd order"), styles.ORANGE, "dashed"),
        ]
        title = Title.of_results(words, f"@gauss_{name}_exact")
        chart(page, corner, (width, 254), title, "gauss_sir_date", lines, axis, None, x_axis=dates)
