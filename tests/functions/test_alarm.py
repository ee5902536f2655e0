"""Expected values are L. C. Silva Aycaguer's printed ones (2020), or follow from the definitions."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support import derivations
from tests.support.tables import column
from xlcovid import udfs as f

WORKED = [847, 550, 556, 550, 558, 573, 568, 638, 677, 626, 616, 606, 571, 626, 664]
counts = st.lists(st.integers(0, 10**6), min_size=20, max_size=60)


def test_worked_example():
    assert [f.IAE_FCA(WORKED), f.IAE_TREND(WORKED), f.IAE(WORKED)] == approx([0.707, 0.077, 0.732], abs=5e-4)
    assert f.IAE_RELATIVE(WORKED) == 664 / 847


def test_cuba_on_day_190(shared):
    active = column(shared / "data" / "cuba_daily.csv", "activos")
    assert [f.IAE(active, 190, 45), f.IAE(active, 190, 125)] == approx([0.725, 0.908], abs=5e-4)


def test_the_overshoots_are_clamped():
    assert f.IAE([0, 0, *range(1, 13)]) == 1
    assert f.IAE([5, 5, *[0] * 12]) == 0
    assert f.IAE([0] * 14) == 0


@given(counts, st.floats(1e-3, 1e3))
def test_iae_is_a_fraction_that_ignores_scale(values, scale):
    assert 0 <= f.IAE(values) <= 1
    assert f.IAE([scale * value for value in values]) == approx(f.IAE(values), abs=1e-9)


@given(counts, st.integers(1, 5), st.integers(2, 15), st.floats(0.3, 1))
def test_iae_follows_the_definition(values, reference_day, window, weight):
    expected = derivations.iae(values, 20, reference_day, window, weight)
    assert f.IAE(values, 20, reference_day, window, weight) == approx(expected, abs=1e-9)


def test_rows_columns_and_trailing_blanks_are_alike():
    assert f.IAE([[value] for value in [*WORKED, None, ""]]) == f.IAE([WORKED]) == f.IAE(WORKED, 15)
    assert f.IAE(WORKED, [[14], [15]]) == [[f.IAE(WORKED[:14])], [f.IAE(WORKED)]]


def test_levels_begin_at_their_limits():
    names = ["Sin alarma", "Alarma reducida", "Alarma significativa", "Alarma aumentada", "Alarma apremiante"]
    assert (
        f.ALARM_LEVEL([0, 0.2, 0.4, 0.6, 0.8]) == f.ALARM_LEVEL([0.1999, 0.3999, 0.5999, 0.7999, 1]) == names
    )
    assert f.ALARM_LEVEL(0.732, "EN") == "Increased alarm"
