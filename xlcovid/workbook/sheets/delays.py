"""RETRASOS: the epidemic curve by onset, reported and expected. Each load of data fills it with values."""

from xlcovid.methods.nowcast import MAX_DELAY
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Calculations, Column, Layout

_CURVE = ("date", "reported", "pending", "too_soon", "low", "high")
_CURVE_POINTS = {1: 56, 7: 26}
_HEADER_ROW = 7


def _stored(layout: Layout, *names: str) -> None:
    for name in names:
        layout.publish(f"source_{name}", layout.symbols[name])


def add_results(calc: Calculations) -> None:
    """For the summary: the day that the nowcast is as of, its direction and its sentence. Blank with none."""
    calc.values(nowcast_date=None, nowcast_code=None, nowcast_sentence=None)
    _stored(calc.page.layout, "nowcast_date", "nowcast_code", "nowcast_sentence")


def add(layout: Layout, calc: Calculations, period: str) -> None:
    t, page, days = layout.say, layout.page("RETRASOS", "DELAYS"), 7 if period == "week" else 1
    rows, unit = MAX_DELAY[days], t("semanas", "weeks") if days == 7 else t("días", "days")
    calc.values(
        nowcast_period=days,
        nowcast_stamp=None,
        nowcast_delays=None,
    )
    calc.columns(_CURVE_POINTS[days], **{f"onset_{part}": None for part in _CURVE})
    calc.columns(_CURVE_POINTS[days], onset_expected="=N([onset_reported])+N([onset_pending])")
    calc.columns(rows + 1, delay_length=[*map(str, range(rows)), f"{rows}+"], delay_share=None)
    _stored(layout, "nowcast_period", "nowcast_stamp", "nowcast_delays", "delay_share")
    _stored(layout, *(f"onset_{part}" for part in _CURVE))

    title = t("Casos que faltan por notificar", "Cases still to be reported")
    page_parts.heading(page, title, [100, 90, 80, 90, 80, 95, 16, 640], '=@nowcast_stamp&""', banner=None)
    page.put(
        "A4:H4",
        "=" + p.with_counts_marked(layout, "@nowcast_sentence"),
        styles.MESSAGE | {"indent": 1, "font_size": 12},
    )
    page.put("A5:H5", "=" + p.with_counts_marked(layout, "@nowcast_delays"), styles.WRAPPED | {"indent": 1})
    for row, height in ((4, 46), (5, 40), (6, 6), (_HEADER_ROW, 40)):
        page.sheet.set_row_pixels(row - 1, height)
    count = styles.number(styles.COUNT)
    first = t("Semana de inicio", "Onset week") if days == 7 else t("Fecha de inicio", "Onset date")
    table = page.table(
        f"A{_HEADER_ROW}",
        rows,
        [
            Column("", first, None, styles.number(styles.DATE, styles.CENTRED)),
            Column("", t("Notificados", "Reported"), None, count),
            Column("", t("Límite inferior", "Lower limit"), None, count),
            Column("", t("Esperados", "Expected"), None, count | {"bold": True}),
            Column("", t("Límite superior", "Upper limit"), None, count),
            Column("nowcast_share", t("Parte ya notificada", "Share reported"), None, styles.number("0%")),
        ],
    )
    layout.publish("out_nowcast", table._replace(right=table.right - 1))
    _stored(layout, "nowcast_share")
    note = t(
        "Esperados: los notificados entre la parte que suele haber llegado a estas alturas (Lawless, 1994). "
        "Los límites, del 95%, salen de los errores pasados del método en estos datos. No se estima mientras "
        "haya llegado menos de un cuarto. Supone que los retrasos siguen como en las últimas 26 semanas.",
        "Expected: the cases reported over the share that has usually arrived by now (Lawless, 1994). The "
        "95% limits come from the method's past errors on these data. There is no estimate while under a "
        "quarter has arrived. It takes the delays to be as in the last 26 weeks.",
    )
    page.put(f"A{table.bottom + 2}:F{table.bottom + 5}", note, styles.NOTE)
    curve = [
        Series("onset_expected", t("Por notificar", "Still to come"), styles.SKY, "band"),
        Series("onset_reported", t("Notificados", "Reported"), styles.BLUE, "band"),
        Series("onset_too_soon", t("Aún sin estimar", "No estimate yet"), styles.RULE, "band"),
        Series("onset_low", t("Límite inferior", "Lower limit"), styles.NAVY, "dashed"),
        Series("onset_high", t("Límite superior", "Upper limit"), styles.ORANGE, "dashed"),
    ]
    chart(
        page,
        f"H{_HEADER_ROW}",
        (636, 320),
        Title(t("Casos por fecha de inicio", "Cases by onset date"), source="loaded"),
        "onset_date",
        curve,
        None,
        4 if days == 7 else 7,
        days == 7,
    )
    shares = [Series("delay_share", t("Parte de los casos", "Share of the cases"), styles.BLUE, "bars")]
    chart(
        page,
        f"H{_HEADER_ROW + 16}",
        (636, 200),
        Title(t(f"Retraso de la notificación, en {unit}", f"Reporting delay, in {unit}"), source="loaded"),
        "delay_length",
        shares,
        {"num_format": "0%"},
    )
