"""SIR: R from the SIR model beside Cori's Rt, the rates behind it, and the short projection."""

from xlcovid.functions.models.days import RECENT
from xlcovid.functions.models.sir import HIGHEST_CHARTED, sir
from xlcovid.methods import cori
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Calculations, Layout, Page
from xlcovid.workbook.sheets.daily import state


def add(layout: Layout, calc: Calculations) -> None:
    t, page = layout.say, layout.page("SIR", "SIR")
    settings = {name: f"in_{name}" for name in ("mean_si", "sd_si", "case_delay", "removal_delay")}
    state.ask(calc, sir, "cases recovered deaths filled", **settings)
    page_parts.model_heading(
        page,
        t("Número reproductivo: SIR y Cori", "Reproduction number: SIR and Cori"),
        [280, 105, 20, 370, 370],
    )
    days = t("En días.", "In days.")
    page.put(
        "A4:B4",
        t("Rt de Cori (EpiEstim), últimos 7 días", "Cori's Rt (EpiEstim), last 7 days"),
        styles.SECTION,
    )
    page_parts.entry(
        page,
        5,
        t("Intervalo serial: media (días)", "Serial interval: mean (days)"),
        "in_mean_si",
        cori.MEAN_SI,
        "0.00",
        page_parts.between(1.01, 60),
        t("En días; más de 1.", "In days; above 1."),
    )
    page_parts.entry(
        page,
        6,
        t("Intervalo serial: desviación típica", "Serial interval: standard deviation"),
        "in_sd_si",
        cori.SD_SI,
        "0.00",
        page_parts.between(0.01, 60),
        days,
    )
    page_parts.results(
        page,
        7,
        [
            ("Rt", p.shown("@sir_rt"), "0.00"),
            (t("Intervalo del 95%: desde", "95% interval: from"), p.shown("@sir_rt_low"), "0.00"),
            (t("hasta", "to"), p.shown("@sir_rt_high"), "0.00"),
        ],
    )
    page.put("A10:B11", p.words("@sir_rt_remark"), styles.MESSAGE)
    page.put("A12:B12", t("R del modelo SIR", "R from the SIR model"), styles.SECTION)
    page_parts.results(
        page,
        13,
        [
            (
                t("Fecha (centro de los 7 días)", "Date (middle of the 7 days)"),
                p.shown("@sir_r_date"),
                styles.DATE,
            ),
            ("R", p.shown("@sir_r"), "0.00"),
            (
                t("Días entre contagios, 1/(βS)", "Days between infections, 1/(βS)"),
                p.shown("@sir_contact_days"),
                "0.0",
            ),
            (
                t("Días hasta el alta o la muerte, 1/γ", "Days to recovery or death, 1/γ"),
                p.shown("@sir_removal_days"),
                "0.0",
            ),
            *(
                (
                    t(
                        f"Activos dentro de {ahead} días, con esas tasas",
                        f"Active in {ahead} days, at those rates",
                    ),
                    p.shown(f"@sir_active_in_{ahead}"),
                    styles.COUNT,
                )
                for ahead in (3, 7)
            ),
        ],
    )
    page.put("A19:B21", p.words("@sir_r_remark"), styles.MESSAGE)
    page.put("A22:B22", t("Efecto de los retrasos", "Effect of reporting delays"), styles.SECTION)
    page_parts.entry(
        page,
        23,
        t("Retraso de los casos, p (días)", "Delay of cases, p (days)"),
        "in_case_delay",
        0,
        "0.0",
        page_parts.between(0, 90),
        days,
    )
    page_parts.entry(
        page,
        24,
        t("Retraso de altas y muertes, q (días)", "Delay of recoveries and deaths, q (days)"),
        "in_removal_delay",
        15,
        "0.0",
        page_parts.between(0, 90),
        days,
    )
    page_parts.results(
        page,
        25,
        [
            (
                t("La R vista es la real multiplicada por", "The R seen is the true one times"),
                p.shown("@sir_delay_factor"),
                "0.00",
            )
        ],
    )
    page.put(
        "A26:B27",
        t(
            "Los 15 días de diferencia son el ejemplo del artículo: ponga los suyos.",
            "The 15 days between them are the paper's example: enter your own.",
        ),
        styles.NOTE,
    )
    _add_charts(page, calc)


def _add_charts(page: Page, calc: Calculations) -> None:
    t = page.layout.say
    calc.columns(RECENT, one=1)
    numbers = [
        Series("sir_chart_rt_low", t("Mínimo (95%)", "Low (95%)"), styles.SKY, "thin"),
        Series("sir_chart_rt_high", t("Máximo (95%)", "High (95%)"), styles.SKY, "thin"),
        Series("sir_chart_rt", t("Rt de Cori", "Cori's Rt"), styles.NAVY),
        Series("sir_chart_r", t("R del SIR", "R from SIR"), styles.ORANGE),
        Series("one", "R = 1", styles.GREY, "dashed"),
    ]
    words = t(
        f"Número reproductivo (se dibuja hasta {HIGHEST_CHARTED})",
        f"Reproduction number (drawn up to {HIGHEST_CHARTED})",
    )
    scale = {"min": 0, "max": HIGHEST_CHARTED, "major_unit": 1}
    chart(page, "D4", (736, 274), Title.of_results(words, "@sir_chart_rt"), "sir_date", numbers, scale, 14)
    times = [
        Series("sir_thin", "@sir_thin_label", styles.ORANGE, "thin"),
        Series("sir_thick", "@sir_thick_label", styles.NAVY),
    ]
    words = t("Lo que hay detrás de R", "What lies behind R")
    chart(page, "D18", (366, 234), Title.of_results(words, "@sir_thick"), "sir_date", times, {"min": 0}, 35)
    active = [
        Series("sir_active", t("Notificados", "Reported"), styles.NAVY),
        Series("sir_projected", t("Con esas tasas", "At those rates"), styles.ORANGE, "dashed"),
    ]
    title = Title.of_results(t("Casos activos y su proyección", "Active cases, projected"), "@sir_projected")
    chart(page, "E18", (366, 234), title, "sir_active_date", active, {"min": 0}, label_step=7)
