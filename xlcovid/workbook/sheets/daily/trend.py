"""TENDENCIA: growth week by week, the fitted days, the peak, the decline, positivity and the 40-day sum."""

from functools import partial

from xlcovid.functions.models.trend import CHARTED_GROWTH, WEEKS, trend
from xlcovid.methods.growth import STABLE
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Calculations, Layout, Page
from xlcovid.workbook.sheets.daily import state


def add(layout: Layout, calc: Calculations) -> None:
    t, page = layout.say, layout.page("TENDENCIA", "TREND")
    state.ask(
        calc,
        trend,
        "cases active tests filled",
        target_cases="in_target_cases",
        last_end="@last_end",
        whole="1",
    )
    page_parts.model_heading(
        page, t("Tendencia, pico y positividad", "Trend, peak and positivity"), [235, 105, 20, 400, 400]
    )
    page.put("A4:B4", t("Pico de casos activos", "Peak of active cases"), styles.SECTION)
    page_parts.results(
        page,
        5,
        [
            (t("Fecha", "Date"), p.shown("@trend_peak_date"), styles.DATE),
            (t("Día", "Day"), p.shown("@trend_peak_day"), styles.COUNT),
            (t("Casos activos", "Active cases"), p.shown("@trend_peak_height"), styles.COUNT),
        ],
    )
    page.put("A8:B9", p.words("@trend_peak_remark"), styles.NOTE)
    page.put("A10:B10", t("Descenso por regresión", "Decline by regression"), styles.SECTION)
    page_parts.entry(
        page,
        11,
        t("Objetivo: casos al día", "Target: cases a day"),
        "in_target_cases",
        10,
        styles.COUNT,
        page_parts.between(0.01, 1e9),
        t("Un número mayor que 0.", "A number above 0."),
    )
    page_parts.results(
        page,
        12,
        [(t("Se alcanzaría el", "It would be reached on"), p.shown("@trend_decline_date"), styles.DATE)],
    )
    page.put("A13:B14", p.words("@trend_decline_remark"), styles.NOTE)
    page.put("A15:B15", t("Positividad de las pruebas", "Test positivity"), styles.SECTION)
    page_parts.results(
        page,
        16,
        [
            (t("Últimos 15 días", "Last 15 days"), p.shown("@trend_positivity"), styles.PERCENT),
            (t("Último día", "Last day"), p.shown("@trend_positivity_today"), styles.PERCENT),
        ],
    )
    page.put("A18:B19", p.words("@trend_positivity_remark"), styles.NOTE)
    page.put("A20:B20", t("Suma de 40 días", "40-day sum"), styles.SECTION)
    page_parts.results(page, 21, [(t("Casos", "Cases"), p.shown("@trend_sum_40"), styles.COUNT)])
    page.put("A22:B23", p.words("@trend_sum_remark"), styles.NOTE)
    _add_charts(page, calc)


def _add_charts(page: Page, calc: Calculations) -> None:
    t, size, (lowest, highest) = page.layout.say, (396, 254), CHARTED_GROWTH
    q = partial(p.quote_with_numbers, page.layout)
    calc.values(stable_low_label=f"={q('0,95', '0.95')}", stable_high_label=f"={q('1,05', '1.05')}")
    calc.columns(WEEKS, stable_low=STABLE[0], stable_high=STABLE[1])
    weeks = [
        Series("trend_rg", "Rg", styles.ORANGE, "marked"),
        Series("trend_daily_growth", t("Crecim. diario", "Daily growth"), styles.NAVY),
        Series("stable_low", "@stable_low_label", styles.GREY, "dashed"),
        Series("stable_high", "@stable_high_label", styles.GREY, "dashed"),
    ]
    scale = {"min": lowest, "max": highest, "major_unit": 0.1, "num_format": "0.0"}
    words = t("Rg y crecimiento diario (recortados)", "Rg and daily growth (clipped)")
    chart(
        page,
        "D4",
        size,
        Title.of_results(words, "@trend_daily_growth"),
        "trend_week_date",
        weeks,
        scale,
        label_step=35,
    )
    fitted = [
        Series("trend_real", t("Reales", "Real"), styles.SKY, "bars"),
        Series("trend_fitted", t("Ajustados con Rg", "Fitted by Rg"), styles.ORANGE, "marked"),
    ]
    title = Title.of_results(t("La última semana", "The last week"), "@trend_real")
    chart(page, "E4", size, title, "trend_window_date", fitted, {"min": 0}, label_step=2)
    third = [
        Series("trend_line", "@trend_line_label", styles.NAVY),
        Series("trend_guide", "@trend_guide_label", styles.ORANGE, "dashed"),
    ]
    words = t("Positividad o, sin pruebas, casos", "Positivity or, with no tests, cases")
    chart(page, "D17", size, Title.of_results(words, "@trend_line"), "trend_date", third, {"min": 0}, None)
    sums = [Series("trend_sums", t("Casos", "Cases"), styles.NAVY)]
    title = Title.of_results(
        t("Casos en 40 días, toda la epidemia", "Cases in 40 days, the whole epidemic"), "@trend_sums"
    )
    chart(page, "E17", size, title, "trend_date", sums, {"min": 0}, label_step=None)
