"""In the .xlsm, Python takes over from the stored limits once the data are others."""

from tests.support.weeks import numbered, seasonal
from xlcovid.udfs import FARRINGTON


def test_a_pasted_series_is_tested_at_once(office, built):
    office.open(built("weekly.xlsm", "demo", "--period", "week"), True)
    cases = seasonal(250, level=30)
    limit = FARRINGTON([*cases, 0], output="limit")
    rows = [[*row, None, None, None] for row in numbered([*cases, limit + 1])]
    office.paste("DATOS!A2:F401", rows + [[None] * 6] * (400 - len(rows)))
    assert (office.value("out_signal"), office.value("RESUMEN!E13")) == (1, limit)
    office.type(f"DATOS!C{len(rows) + 1}", str(int(limit)))
    assert (office.value("out_signal"), office.value("out_rt")) == (0, "–")
    shown = [str(cell) for row in office.read("RESUMEN!A1:M26") for cell in row]
    assert [cell for cell in shown if cell.startswith(("#", "Err:"))] == []
