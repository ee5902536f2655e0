"""What belongs to the simulated example leaves with it, even when other data are pasted in by hand."""

from xlcovid.data.example import TELLING_ROWS
from xlcovid.workbook.loading.data_sheet import DataSheet


def first_cases(data: DataSheet) -> float:
    """The sum of the first rows, by which the example is told from data that were pasted over it."""
    first = (data.value("cases", index) for index in range(TELLING_ROWS))
    return sum(count for count in first if isinstance(count, float))


def mark(data: DataSheet) -> None:
    """After a load. The example's population becomes a formula, which lasts while its rows do."""
    book = data.book
    if not book.find("source_example_cases"):
        return
    if not data.is_simulated():
        book["source_example_cases"] = None
        return
    book["source_example_cases"] = first_cases(data)
    if isinstance(people := book["in_population"], float):
        area = book.area("in_population")
        book.sheets[area.sheet].set_formula((area.top, area.left), f'IF(calc_example,{people:.0f},"")')
