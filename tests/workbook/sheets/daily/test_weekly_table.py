import openpyxl

from tests.support.books import Edited
from tests.support.tables import wave, write_days


def test_a_typed_population_shows_the_incidences(run):
    assert run("build", write_days("a.csv", new_cases=wave(30)), "-o", "a.xlsx", "--lang", "en").status == 0
    columns = openpyxl.load_workbook("a.xlsx", data_only=True)["WEEKLY TABLE"].column_dimensions
    assert not any(column.hidden for column in columns.values())
    assert "the population is missing" in Edited("a.xlsx")["'WEEKLY TABLE'!C4"]
    assert Edited("a.xlsx", in_population=100_000)["'WEEKLY TABLE'!E7"] == sum(wave(30)[19:26])
