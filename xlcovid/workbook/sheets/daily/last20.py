"""IAE EN LOS ÚLTIMOS 20 DÍAS: live formulas, so the table cannot fall out of date."""

from xlcovid.methods import alarm
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Calculations, Column, Dual, Layout
from xlcovid.workbook.sheets.daily.alarm import RECENT_DAYS, SERIES, day_columns, why_missing


def add(layout: Layout, calc: Calculations) -> None:
    t, page = layout.say, layout.page("IAE EN LOS ÚLTIMOS 20 DÍAS", "IAE IN THE LAST 20 DAYS")
    reference = layout.quote(" · día de referencia ", " · reference day ")
    subtitle = f'=IF(@ok,@subtitle&" · "&@indicator_name&{reference}&@reference&@iae_settings,"")'
    page_parts.heading(
        page, t("IAE en los últimos 20 días", "IAE in the last 20 days"), [55, 95, 75, 160, 20, 700], subtitle
    )
    index = Dual(p.blank_on_error(f"IAE({SERIES},@recent_day,@reference,@window,@weight)"), "=[native_iae]")
    level = Dual(
        p.blank_on_error(f'ALARM_LEVEL(@python_recent_iae,"{layout.lang}")'),
        f"={p.level_name(layout, '[recent_iae]')}",
    )
    table = page.table(
        "A4",
        RECENT_DAYS,
        [
            *day_columns(layout, "recent_day", f"@day-{RECENT_DAYS}+[n]"),
            Column("recent_iae", "IAE", index, styles.number(styles.PERCENT)),
            Column("recent_level", t("Nivel", "Level"), level, styles.LABEL | {"indent": 1}),
        ],
    )
    layout.publish("out_last20", table)
    page_parts.colour_by_level(page, "C5:D24", "$D5")
    calc.columns(
        RECENT_DAYS,
        recent_missing='=IF([recent_iae]="",N([recent_day]),0)',
        band_date=f"=@day_zero+@day-{RECENT_DAYS}+[n]",
        **{f"band_{at}": (at + 1) / len(alarm.LEVELS) for at in range(len(alarm.LEVELS))},
        band_iae=p.plotted("[recent_iae]"),
    )
    calc.values(last_missing="=MAX(@recent_missing)")
    lead = layout.quote("Último día sin IAE: ", "Latest day with no IAE: ")
    page.put(
        "A25:F25",
        f'=IF(@last_missing=0,"",{lead}&@last_missing&". "&{why_missing(layout, "@last_missing")})',
        styles.MESSAGE,
    )
    bands = [
        Series(f"band_{at}", name.of(layout.lang), fill, "band")
        for at, (name, fill) in enumerate(zip(alarm.LEVELS, styles.LEVEL_FILLS, strict=True))
    ]
    scale = {"min": 0, "max": 1, "major_unit": 0.2, "num_format": "0%"}
    chart(
        page,
        "F4",
        (696, 410),
        Title(t("IAE y niveles de alarma", "IAE and the alarm levels"), drawn="@recent_iae"),
        "band_date",
        [*reversed(bands), Series("band_iae", "IAE", styles.NAVY, "marked")],
        scale,
        2,
    )
