"""What belongs to the simulated example leaves with it, even when other data are pasted in by hand."""

from xlcovid.data.example import TELLING_ROWS
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.rows import WEEK


def mark(data: DataSheet) -> None:
    """After a load. If it was the example's, its inputs become formulas that last as long as its rows."""
    book = data.book
    if not book.find("source_example_cases"):
        return
    if not data.is_simulated():
        book["source_example_cases"] = None
        return
    first = (data.value("cases", index) for index in range(TELLING_ROWS))
    book["source_example_cases"] = sum(count for count in first if isinstance(count, float))
    for name in ("in_population", *(("in_mean_si", "in_sd_si") if data.period is WEEK else ())):
        if isinstance(value := book[name], float):
            area = book.area(name)
            book.sheets[area.sheet].set_formula((area.top, area.left), f'IF(calc_example,{value:.15g},"")')
