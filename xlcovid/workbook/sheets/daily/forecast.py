"""PREVISIÓN: the next two weeks, three days of active cases with their record, and the peak if β holds."""

from collections.abc import Sequence

from xlcovid.functions.models.days import RECENT
from xlcovid.functions.models.forecast import HORIZON, WEEKS, forecast
from xlcovid.methods.daily_sir import GAMMA
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Calculations, Column, Layout, Page
from xlcovid.workbook.sheets.daily import state

_COUNT, _DATE = styles.number(styles.COUNT), styles.number(styles.DATE, styles.CENTRED)


def _result(header: str, name: str) -> Column:
    return Column("", header, p.shown(f"[forecast_{name}]"), _DATE if name.endswith("date") else _COUNT)


def _interval(layout: Layout, names: Sequence[str], middle: str) -> list[Column]:
    headers = layout.say("Mínimo", "Low"), middle, layout.say("Máximo", "High")
    return [_result(header, name) for header, name in zip(headers, names, strict=True)]


def add(layout: Layout, calc: Calculations) -> None:
    t, page = layout.say, layout.page("PREVISIÓN", "FORECAST")
    state.ask(calc, forecast, "cases", population="@population")
    page_parts.model_heading(page, t("Previsión", "Forecast"), [100, 90, 90, 90, 90, 20, 360, 360])
    _add_active(page)
    title = t("Casos nuevos de las próximas semanas, al 95%", "New cases in the next weeks, at 95%")
    page.put("A18:E18", title, styles.SECTION)
    weeks = _interval(layout, ("week_low", "week_median", "week_high"), t("Mediana", "Median"))
    page.table("A19", WEEKS, [_result(t("7 días hasta", "7 days to"), "week_end_date"), *weeks])
    page.put("A22:E22", p.words("@forecast_week_remark"), styles.MESSAGE)
    _add_peak(page)
    _add_charts(page, calc)
    _add_model_charts(page)


def _add_active(page: Page) -> None:
    layout = page.layout
    t, q, mean = layout.say, layout.quote, layout.say("Media", "Mean")
    title = t(
        "Casos activos (los de 14 días) en 3 días, al 95%",
        "Active cases (those of 14 days) in 3 days, at 95%",
    )
    page.put("A4:E4", title, styles.SECTION)
    ahead = _interval(layout, ("low", "mean", "high"), mean)
    page.table("A5", HORIZON, [_result(t("Fecha", "Date"), "ahead_date"), *ahead])
    page.put("A9:E9", p.words("@forecast_remark"), styles.MESSAGE)
    page.put("A10:E10", t("Lo que se previó para hoy", "What was forecast for today"), styles.SECTION)
    made = [
        t(f"Hace {days} día{'s' * (days > 1)}", f"{days} day{'s' * (days > 1)} ago") for days in (1, 2, 3)
    ]
    layout.calc.columns(HORIZON, past_label=made)
    outcome = (
        f"=IFERROR(IF([forecast_past_hit]=1,{q('✓ acierto', '✓ hit')},{q('✗ fallo', '✗ miss')}),{p.DASH})"
    )
    page.table(
        "A11",
        HORIZON,
        [
            Column("", t("Previsto", "Made"), made, styles.CENTRED),
            *_interval(layout, ("past_low", "past_mean", "past_high"), mean),
            Column("", t("Resultado", "Outcome"), outcome, styles.CENTRED),
        ],
    )
    for row, label, name, pattern in (
        (15, t("Activos notificados hoy", "Active cases reported today"), "active_now", styles.COUNT),
        (
            16,
            t("Aciertos a 3 días en los últimos 28 días", "3-day hits over the last 28 days"),
            "hit_rate",
            "0%",
        ),
    ):
        page.put(f"A{row}:C{row}", label, styles.LABEL)
        page.put(f"D{row}", p.shown(f"@forecast_{name}"), styles.number(pattern))
    page.put("A17:E17", p.words("@forecast_hit_remark"), styles.NOTE)


def _add_peak(page: Page) -> None:
    t = page.layout.say
    title = t(
        "El pico, si la β de la última semana se mantuviera", "The peak, if the last week's β were to hold"
    )
    page.put("A23:E23", title, styles.SECTION)
    page.table(
        "A24",
        2,
        [
            Column("", t("Calculado", "Made"), [t("Hoy", "Today"), t("Ayer", "Yesterday")], styles.CENTRED),
            _result(t("Desde", "From"), "peak_earliest_date"),
            _result(t("Central", "Central"), "peak_central_date"),
            _result(t("Hasta", "To"), "peak_latest_date"),
            _result(t("Activos", "Active"), "peak_height"),
        ],
    )
    page.put("A27:E29", p.words("@forecast_peak_remark"), styles.NOTE)


def _add_charts(page: Page, calc: Calculations) -> None:
    t, reported = page.layout.say, page.layout.say("Notificados", "Reported")
    low, high = t("Mínimo", "Low"), t("Máximo", "High")
    calc.columns(RECENT, recovery_rate=GAMMA)
    fan = [
        Series("forecast_fan_reported", reported, styles.NAVY, "marked"),
        Series("forecast_fan_mean", t("Media prevista", "Forecast mean"), styles.ORANGE),
        Series("forecast_fan_low", low, styles.ORANGE, "dashed"),
        Series("forecast_fan_high", high, styles.ORANGE, "dashed"),
    ]
    words = t("Casos activos y previsión", "Active cases and the forecast")
    chart(
        page,
        "G4",
        (716, 274),
        Title.of_results(words, "@forecast_fan_reported"),
        "forecast_fan_date",
        fan,
        label_step=3,
    )
    past = [
        Series("forecast_past_reported", reported, styles.NAVY),
        Series("forecast_past_mean", t("Media", "Mean"), styles.ORANGE, "dots"),
        Series("forecast_past_low", low, styles.ORANGE, "dashed"),
        Series("forecast_past_high", high, styles.ORANGE, "dashed"),
    ]
    title = Title.of_results(t("Previsiones para hoy", "Forecasts for today"), "@forecast_past_mean")
    chart(page, "G18", (356, 234), title, "past_label", past)
    rates = [
        Series("forecast_beta", "β", styles.NAVY, "thin"),
        Series("recovery_rate", "γ = 1/14", styles.ORANGE, "dashed"),
    ]
    title = Title.of_results(t("β, día a día", "β, day by day"), "@forecast_beta")
    chart(page, "H18", (356, 234), title, "forecast_date", rates, {"min": 0}, label_step=35)


def _add_model_charts(page: Page) -> None:
    t, reported = page.layout.say, page.layout.say("Notificados", "Reported")
    followed = [
        Series("forecast_reported", reported, styles.SKY, "bars"),
        Series("forecast_calibrated", t("Modelo", "Model"), styles.ORANGE),
    ]
    words = t("El modelo calibrado y los activos", "The calibrated model and the active cases")
    title = Title.of_results(words, "@forecast_calibrated")
    chart(page, "A30", (456, 234), title, "forecast_date", followed, {"min": 0})
    course = [
        Series("forecast_course_reported", reported, styles.NAVY),
        Series("forecast_course", t("Escenario", "Scenario"), styles.ORANGE, "dashed"),
    ]
    words = t(
        "Casos activos si β se mantuviera: un escenario, no una previsión",
        "Active cases if β were to hold: a scenario, not a forecast",
    )
    title = Title.of_results(words, "@forecast_course")
    chart(page, "G30", (716, 234), title, "forecast_course_date", course, {"min": 0}, label_step=None)
