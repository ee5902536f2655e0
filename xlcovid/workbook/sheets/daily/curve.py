"""The epidemic curve, which RESUMEN and IAE both draw."""

from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit import styles
from xlcovid.workbook.kit.charts import Series, Title, chart
from xlcovid.workbook.kit.layout import Calculations, Layout, Page

_POINTS = 400


def add(layout: Layout, calc: Calculations) -> None:
    """A chart has a fixed number of points: long series are averaged in bins, short ones repeat a day."""
    binned, week = (
        p.indicator_span(f"MAX([curve_day]-{back},1)", "[curve_day]")
        for back in ("@curve_step+1", "MAX(@curve_step,7)+1")
    )
    calc.values(
        curve_end="=IF(@ok,@asked_day,1)",
        curve_step=f"=ROUNDUP(@curve_end/{_POINTS},0)",
        curve_top=f"=IF(@waiting,MAX({p.indicator_span('1', '@curve_end')}),0)",
    )
    _add_trend(calc)
    line = "@trend_level+@trend_slope*([curve_day]-@trend_middle)"
    calc.columns(
        _POINTS,
        curve_day="=MIN([n]*@curve_step,@curve_end)",
        curve_date="=@day_zero+[curve_day]",
        curve_value=f"=IF(@ok,IFERROR(MAX(AVERAGE({binned}),0),NA()),NA())",
        curve_mean=f"=IF(AND(@ok,[curve_day]<=@day,COUNT({week})>=7),MAX(AVERAGE({week}),0),NA())",
        curve_incomplete="=IF([curve_day]>@day,@curve_top,0)",
        curve_trend=f"=IF(AND([curve_day]>=@reference,[curve_day]<=@day),IF({line}<0,NA(),{line}),NA())",
    )


def _add_trend(calc: Calculations) -> None:
    """The least-squares line through the days that have a number, from the reference day on."""
    values = p.indicator_span("@reference", "@day")
    days = f"(ROW({p.span('data_day', '@reference', '@day')})-1)"
    known, centred = f"ISNUMBER({values})*1", f"({days}-@trend_middle)"
    calc.values(
        trend_level=f"=IF(AND(@ok,COUNT({values})>2),AVERAGE({values}),NA())",
        trend_middle=f"=IFERROR(SUMPRODUCT({known},{days})/COUNT({values}),0)",
        trend_slope=f"=IFERROR(SUMPRODUCT({values},{centred})/SUMPRODUCT({known},{centred}^2),0)",
    )


def draw(page: Page, corner: str, size: tuple[int, int], with_trend: bool = False) -> None:
    t = page.layout.say
    lines = [
        Series("curve_incomplete", t("Días incompletos", "Incomplete days"), styles.RULE, "shade"),
        Series("curve_value", "@indicator_name", styles.SKY, "thin"),
        Series("curve_mean", t("Media de 7 días", "7-day mean"), styles.NAVY),
    ]
    if with_trend:
        label = t("Recta desde el día de referencia", "Line from the reference day")
        lines.append(Series("curve_trend", label, styles.ORANGE, "dashed"))
    shaded = page.layout.quote("en gris, días incompletos", "incomplete days in grey")
    title = Title(t("Curva epidémica", "Epidemic curve"), f'IF(@waiting,{shaded},"")')
    chart(page, corner, size, title, "curve_date", lines, {"min": 0}, label_step=None)
