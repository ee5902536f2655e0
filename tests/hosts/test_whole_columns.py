"""A whole column, heading and all, typed into the live template."""

from pytest import approx

from tests.support import derivations
from tests.support.tables import wave, write_days


def test_iae_of_a_name_and_of_a_column(office, run, tmp_path):
    assert run("build", write_days("a.csv", new_cases=wave(50)), "-o", "a.xlsm").status == 0
    office.open(tmp_path / "a.xlsm", True)
    for formula, day in (("=IAE(data_cases)", 50), ("=IAE(DATOS.C:C;30)", 30)):
        office.type("EJEMPLOS!A11", formula)
        assert office.value("EJEMPLOS!A11") == approx(derivations.iae(wave(50), day))
