"""EJEMPLOS: each function at work, on the papers' own figures where they print any."""

import datetime as dt
import math
import re
from typing import NamedTuple

from xlcovid.functions import FUNCTIONS, Function, cells
from xlcovid.text import Lang, Text
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Calculations, Layout, Page

# By row: a day of August 2020, and Spain's total as the paper prints it.
_SPAIN = {2: (13, 337334), 3: (14, 342813), 9: (21, 386054)}
# Words in the rows between make RG(A2:A9) an error. Left blank, it would take nine days for eight.
_DAYS_BETWEEN = Text(
    "Los días 15 a 20 no hacen falta. RG toma tres totales sueltos: el de la víspera (A2), el del primer día "
    "(A3) y el del octavo (A9).",
    "Days 15 to 20 are not needed. RG takes three separate totals: that of the eve (A2), of the first day "
    "(A3) and of the eighth (A9).",
)
# The record, then days 170 to 183.
_CUBA = (847, 550, 556, 550, 558, 573, 568, 638, 677, 626, 616, 606, 571, 626, 664)
_ITALY = (-0.0035251, 0.25422, 7.0778)  # the thesis' parabola for ln I
_ITALY_WAVE = "0.007045,36.08,116106"
_DAYS = 60
_ONSETS_FROM = dt.date(2020, 8, 1)
_SEASONS = {"T": (310, 24), "U": (520, 27), "V": (260, 22), "W": (430, 25), "X": (380, 29)}  # height, peak
_WEEKS = 52 * len(_SEASONS)
_WIDTHS = (115, 115, 350, 120, 80, 430, 80, 95, 70, 85, 16, 80, 80, 85, 90, 80, 90, 90, 80, *[80] * 6)
_HOW_TO_TYPE = Text(
    "En Excel 365 o 2024 (Windows, Mac o la web), las funciones con ✓ se escriben como las demás, en "
    "cualquier hoja y sin instalar nada. En un Excel anterior o en LibreOffice dan error: use la edición "
    ".xlsm, que las tiene todas.\n\n"
    "Para llevarlas a otro libro: ábralo, inserte aquí una hoja vacía y cópiela a él (clic derecho en su "
    "pestaña > Mover o copiar). Las funciones viajan con ella.\n\n"
    "Los resultados de esta tabla son valores fijos.",
    "In Excel 365 or 2024 (Windows, Mac or the web), the functions marked ✓ are typed like any other, on any "
    "sheet and with nothing installed. In an older Excel or in LibreOffice they give an error: use the .xlsm "
    "edition, which has them all.\n\n"
    "To bring them into another workbook: open it, insert an empty sheet here and copy that to it "
    "(right-click its tab > Move or Copy). The functions travel with it.\n\n"
    "The results in this table are fixed values.",
)
_HOW_TO_TYPE_WITH_MACROS = Text(
    "En esta edición las funciones necesitan Python: ejecute una vez «xlcovid install» y habilite las "
    "macros. En Excel para Windows y en LibreOffice sirven entonces en cualquier libro.\n\n"
    "Sin instalar nada, las que llevan ✓ funcionan en la edición .xlsx, con Excel 365 o 2024 (Windows, Mac o "
    "la web).",
    "In this edition the functions need Python: run 'xlcovid install' once, and enable macros. In Excel for "
    "Windows and in LibreOffice they then work in any workbook.\n\n"
    "With nothing installed, those marked ✓ work in the .xlsx edition, with Excel 365 or 2024 (Windows, Mac "
    "or the web).",
)


class Example(NamedTuple):
    formula: str
    pattern: str = styles.INDEX
    published: float | None = None  # as the paper prints it

    @property
    def function(self) -> Function:
        return FUNCTIONS[self.formula.partition("(")[0]]

    def typed(self, lang: Lang) -> str:
        """With the separators of a spreadsheet in that language."""
        call = self.formula.format(lang=lang)
        return re.sub(r"(?<=\d)\.(?=\d)", ",", call.replace(",", ";")) if lang == "es" else call


_C, _N, _SIRD = f"M2:M{_DAYS + 1}", f"L2:L{_DAYS + 1}", f"M2:M{_DAYS + 1},N2:N{_DAYS + 1},O2:O{_DAYS + 1}"
EXAMPLES = (
    Example("RG(A2,A3,A9)", published=1.030),
    Example("RPRIMEG(5479,8148)", published=1.058),
    Example("RSEM(1.03)", "0.00", 1.23),
    Example("DOUBLING_DAYS(1.03)", "0.00", 24.45),
    Example('RG_READING(1.03,"{lang}")'),
    Example('RPRIMEG_READING(1.058,1.03,"{lang}")'),
    Example("RG_FITTED(5479,1.03,3)", styles.COUNT, 5813),
    Example("INCIDENCE(73451,47026208)", "0.00", 156.19),
    Example("RATE_RATIO(156.19,162.55)", published=0.961),
    Example("WEEKS_TO_END(208.69,0.458)", "0.00", 5.35),
    Example("IAE(H2:H16)", styles.PERCENT),
    Example("IAE_FCA(H2:H16)", styles.PERCENT, 0.707),
    Example("IAE_TREND(H2:H16)", styles.PERCENT, 0.077),
    Example("IAE_RELATIVE(H2:H16)", styles.PERCENT),
    Example(f"IAE_REFERENCE({_N})", "0"),
    Example('ALARM_LEVEL(0.732,"{lang}")'),
    Example("PEAK_DAY(H2:H16)", "0"),
    Example('GAUSS_FIT(J2:J18,I2:I18,"k")', "0.00000", 0.00705),
    Example('GAUSS_FIT(J2:J18,I2:I18,"t0")', "0.00", 36.06),
    Example('GAUSS_FIT(J2:J18,I2:I18,"I0")', styles.COUNT, 115960),
    Example('GAUSS_STRETCH(J2:J18,17,"last")', "0"),
    Example(f"GAUSS_CURVE(29,{_ITALY_WAVE})", styles.COUNT),
    Example(f"SECH2_CURVE(29,{_ITALY_WAVE})", styles.COUNT),
    Example(f"GAUSS_DEATHS_CURVE(200,{_ITALY_WAVE},0.008618,3.107)", styles.COUNT),
    Example('SIR_RHO0(115960,60000000,10,"second_order")', "0.00", 1.24),
    Example("SIR_PEAK(1.3)", "0.000000"),
    Example("SIR_FINAL_SIZE(1.3)", "0.000000"),
    Example("SIR_FINAL_DEATHS(1.3,0.1,0.001)", "0.000000"),
    Example('SIRD_SIMULATE(2000,0.13,0.099,0.001,0.00000001,"F")', "0.000000"),
    Example("DELAY_FACTOR(0.2,0,15)", "0.0", 20.1),
    Example(f"SIR_R({_SIRD})"),
    Example(f'SIR_RATES({_SIRD},50,7,"gamma")'),
    Example(f"SIR_PROJECTION({_SIRD},3)", styles.COUNT),
    Example(f'RT_CORI({_N},3.96,4.75,60,7,"mean")'),
    Example(f'DIRECTION({_N},60,"{{lang}}")'),
    Example(f"DAILY_GROWTH({_N})"),
    Example(f"ROLLING_SUM({_N})", styles.COUNT),
    Example(f"POSITIVITY({_N},P2:P{_DAYS + 1})", styles.PERCENT),
    Example(f"DECLINE_DAY(L48:L{_DAYS + 1},10)", "0.0"),
    Example(f'GAUSS_DEATHS(O2:O{_DAYS + 1},0.005,47,6500,"toll")', styles.COUNT),
    Example(f"ACTIVE_CASES({_C})", styles.COUNT),
    Example(f"SIR_BETA({_C},1000000)"),
    Example(f'SIR_FORECAST({_C},1000000,3,"best","mean")', styles.COUNT),
    Example(f'SIR_HINDCAST({_C},1000000,3,"best","mean")', styles.COUNT),
    Example(f"SIR_HIT_RATE({_C},1000000)", "0%"),
    Example('SIR_FORECAST_PEAK(M2:M36,1000000,"day")', "0"),
    Example('CASES_FORECAST(L2:L61,2,"day","median")', styles.COUNT),
    Example('NOWCAST(Q2:Q61,R2:R61,S2:S61,Q61,1,"week","estimate")', styles.ONE_DECIMAL),
    Example('EPI_WEEK(Q2,"mmwr","week")', "0"),
    Example("EPI_WEEK_START(2020,34)", styles.DATE),
    Example('ENDEMIC_CHANNEL(T26:X26,"bortman","high")', styles.COUNT),
    Example('ENDEMIC_ZONE(130,60,90,120,"{lang}")'),
    Example('MEM_THRESHOLDS(T2:X53,"epidemic")', styles.COUNT),
    Example('RT_WEEKLY(T2:T53,16,6,20,"mean")'),
    Example(f'FARRINGTON(Y2:Y{_WEEKS + 1},{_WEEKS},4,0.005,"limit")', styles.COUNT),
    Example('EARS(T2:T53,16,"C2",0.001,"signal")', "0"),
    Example('CASE_FATALITY(5,787,"high")', "0.00%"),
)


def _inputs() -> dict[str, tuple[Text, list[float]]]:
    days = range(13, 30)
    new = [
        round(500 * math.exp(-(((day - 40) / 14) ** 2) / 2) * (0.8 if day % 7 > 4 else 1.08))
        for day in range(1, _DAYS + 1)
    ]
    total = [sum(new[:day]) for day in range(1, _DAYS + 1)]
    removed = [0] * 14 + total[:-14]
    onsets = [cells.serial_of(_ONSETS_FROM) + case // 2 for case in range(_DAYS)]
    reports = [onset + (1, 4, 0, 2, 3)[case % 5] for case, onset in enumerate(onsets)]
    seasons: dict[str, tuple[Text, list[float]]] = {
        column: (
            Text(f"Simulado: semanas del año {year}", f"Simulated: weeks of year {year}"),
            [round(height * (0.1 + math.exp(-(((week - peak) / 5) ** 2) / 2))) for week in range(1, 53)],
        )
        for year, (column, (height, peak)) in enumerate(_SEASONS.items(), 1)
    }
    return {
        "H": (Text("Cuba: récord y días 170–183", "Cuba: record and days 170–183"), list(_CUBA)),
        "I": (Text("Italia: día de marzo", "Italy: day of March"), list(days)),
        "J": (
            Text("Italia: curva de la tesis", "Italy: the thesis' curve"),
            [round(math.exp(_ITALY[0] * t**2 + _ITALY[1] * t + _ITALY[2])) for t in days],
        ),
        "L": (Text("Simulado: casos nuevos", "Simulated: new cases"), list(new)),
        "M": (Text("Simulado: casos acum.", "Simulated: total cases"), list(total)),
        "N": (
            Text("Simulado: recup. acum.", "Simulated: total recov."),
            [count - count // 50 for count in removed],
        ),
        "O": (Text("Simulado: muertes acum.", "Simulated: total deaths"), [count // 50 for count in removed]),
        "P": (Text("Simulado: pruebas", "Simulated: tests"), [2000 + 5 * count for count in new]),
        "Q": (Text("Simulado: fecha de inicio", "Simulated: onset date"), onsets),
        "R": (Text("Simulado: fecha de notificación", "Simulated: report date"), reports),
        "S": (Text("Simulado: casos con esas fechas", "Simulated: cases with those dates"), [10] * _DAYS),
        **seasons,
        "Y": (
            Text("Simulado: los cinco años seguidos", "Simulated: the five years in a row"),
            [count for _, counts in seasons.values() for count in counts],
        ),
    }


def _add_inputs(page: Page) -> None:
    """They are free to change where the results follow them."""
    layout, t = page.layout, page.layout.say
    given = styles.INPUT if layout.macros else styles.RESULT
    page.put("A1", t("España: casos acumulados", "Spain: total cases"), styles.HEADER)
    page.put("B1", t("Agosto de 2020", "August 2020"), styles.HEADER)
    for row, (day, total) in _SPAIN.items():
        page.put(f"A{row}", total, styles.number(styles.COUNT, given))
        page.put(f"B{row}", day, styles.CENTRED)
    page.put("A4:B8", _DAYS_BETWEEN.of(layout.lang), styles.NOTE | {"valign": "vcenter"})
    for column, (title, values) in _inputs().items():
        style = styles.number(styles.DATE if column in "QR" else styles.COUNT, given)
        page.put(f"{column}1", title.of(layout.lang), styles.HEADER)
        page.place(page.area(f"{column}2:{column}{len(values) + 1}"), values, style, per_row=True)


def _add_examples(page: Page) -> None:
    layout, t = page.layout, page.layout.say
    headers = (
        t("Fórmula", "Formula"),
        t("Resultado", "Result"),
        t("En el artículo", "In the paper"),
        t("Qué hace", "What it does"),
        t("En el .xlsx, sin instalar nada", "In the .xlsx, with nothing installed"),
    )
    for column, header in zip("CDEFG", headers, strict=True):
        page.put(f"{column}1", header, styles.HEADER)
    code = styles.LABEL | {"font_name": "Consolas", "font_size": 9, "shrink": True}
    needs_python = layout.quote("Necesita Python", "Needs Python")
    for row, example in enumerate(EXAMPLES, 2):
        call, function = example.formula.format(lang=layout.lang), example.function
        page.put(f"C{row}", "=" + p.as_typed(f" ={call}"), code)
        page.place(
            page.area(f"D{row}"),
            f"=IF(@examples_python,{call},{needs_python})" if layout.macros else f"={call}",
            styles.number(example.pattern) | {"bold": True, "shrink": True},
            frozen=not layout.macros,
        )
        page.put(f"E{row}", example.published, styles.number(example.pattern))
        page.put(
            f"F{row}",
            p.marked(layout, *function.help),
            styles.LABEL | {"text_wrap": True, "font_size": 9, "indent": 1},
        )
        page.put(f"G{row}", "✓" if function.as_lambda else None, styles.CENTRED)
        page.sheet.set_row_pixels(row - 1, 32 if len(function.help.of(layout.lang)) < 135 else 48)


def add(layout: Layout, calc: Calculations) -> None:
    page = layout.page("EJEMPLOS", "EXAMPLES")
    free = layout.format({"locked": False})
    for at, width in enumerate(_WIDTHS):
        page.sheet.set_column_pixels(at, at, width, free)
    page.sheet.set_column(len(_WIDTHS), 16_383, None, free)
    page.sheet.set_row_pixels(0, 66)
    if layout.macros:
        # Unlike @python it watches these inputs alone, so new data do not call every function again.
        inputs = ",".join(f"{page.name}!{area}" for area in ("A2:A9", f"H2:Y{_WEEKS + 1}"))
        calc.values(examples_python=f"=ISNUMBER(XLCOVID_READY(COUNT({inputs})))")
    _add_inputs(page)
    _add_examples(page)
    invitation = layout.quote("Pruebe en A11: escriba ", "Try it in A11: type ")
    page.put("A10:B10", f"={invitation}&{p.as_typed('=RG(A2,A3,A9)')}", styles.MESSAGE | {"font_size": 9})
    page.put("A11", None, styles.number(styles.INDEX, styles.INPUT))
    how = _HOW_TO_TYPE_WITH_MACROS if layout.macros else _HOW_TO_TYPE
    page.put("A14:B25", how.of(layout.lang), styles.NOTE | {"font_color": styles.INK, "font_size": 10})
    page.sheet.protect("", {"format_columns": True, "format_rows": True, "format_cells": True})
    page.sheet.hide_gridlines(2)
    page.sheet.freeze_panes(1, 0)
    page.sheet.repeat_rows(0)
    page.sheet.print_area(f"A1:G{len(EXAMPLES) + 1}")
    page_parts.printable(page, pages_tall=2)
