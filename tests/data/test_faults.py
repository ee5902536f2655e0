"""The one policy for each fault of epidemic data, and the note that it leaves."""

from pathlib import Path

import pytest

from tests.support.tables import day, wave, write_days


def test_a_missing_weekend_is_shared_out_and_marked(run):
    for columns in ({"total_cases": [0, 10, None, None, 41, 50]}, {"new_cases": [0, 10, None, None, 31, 9]}):
        table = run("table", write_days("a.csv", **columns))
        assert table.column("new_cases") == [0, 10, 10, 11, 10, 9]
        assert table.column("filled") == [0, 0, 1, 1, 0, 0]
        assert "No report on 2020-03-04…2020-03-05" in table.err


def test_weekly_reports_give_incidence_but_no_rg(run):
    Path("a.csv").write_text(
        "date,new_cases\n" + "".join(f"{day(5 + 7 * week)},{700 * week}\n" for week in (1, 2, 3, 4))
    )
    table = run("table", "a.csv", "--kind", "weekly", "--population", "100000")
    assert (table.column("ia7"), table.column("ratio7")[1:]) == (
        [1400, 2100, 2800],
        pytest.approx([1.5, 4 / 3]),
    )
    assert table.column("rg") == [None] * 3


def test_repeated_dates(run):
    Path("a.csv").write_text("date,new_cases\n2020-03-01,4\n2020-03-02,6\n2020-03-02,6\n")
    table = run("table", "a.csv")
    assert (table.column("cases"), "counted once" in table.err) == ([4, 10], True)
    Path("a.csv").write_text("date,new_cases\n2020-03-01,4\n2020-03-02,6\n2020-03-02,7\n")
    assert "2020-03-02 has conflicting cases: 6, 7 (a.csv line 3, a.csv line 4)" in run("table", "a.csv").err
    for policy, count in {"first": 6, "last": 7, "sum": 13}.items():
        assert run("table", "a.csv", "--duplicates", policy).column("new_cases") == [4, count]


def test_a_falling_total_stays_negative_and_withholds_the_iae_for_its_window(run):
    totals = [100 * n - 150 * (n >= 20) for n in range(40)]
    table = run("table", write_days("a.csv", cases=totals))
    assert table.column("new_cases")[20] == -50
    assert [n for n, index in enumerate(table.column("iae")) if index is None] == [*range(13), *range(20, 34)]
    assert "The total falls on 2020-03-22" in table.err


def test_a_dump_is_kept_and_noted(run):
    new = wave(30)
    new[10] = 9000
    table = run("table", write_days("a.csv", new_cases=new))
    assert (table.column("new_cases"), "2020-03-12. It is kept, but may be a backlog" in table.err) == (
        new,
        True,
    )


@pytest.mark.parametrize("ending", [None, 0, 950], ids=["blank", "zero", "frozen"])
def test_recoveries_that_stop_give_no_r_and_no_false_active_cases(run, ending):
    recovered = [50 * n for n in range(20)] + [ending] * 40
    table = run(
        "table", write_days("a.csv", cases=range(0, 6000, 100), recovered=recovered, deaths=range(60))
    )
    assert table.column("sir_r")[10] == pytest.approx(100 / 51)
    assert set(table.column("sir_r")[17:]) == {None}
    assert table.column("active")[-1] == 1400
    assert "Recoveries: The series stops on 2020-03-21" in table.err


def test_the_first_total_is_not_one_days_cases(run):
    assert run("table", write_days("a.csv", total_cases=[5000, 5010])).column("new_cases") == [None, 10]


def test_only_in_a_line_list_is_a_missing_day_a_zero(run):
    Path("a.csv").write_text("id,fecha\n" + "".join(f"{n},{day(n)}\n" for n in (1, 1, 1, 4, 5, 5)) + "7,\n")
    table = run("table", "a.csv")
    assert table.column("new_cases") == [3, 0, 0, 1, 2]
    assert "left out: 1 (line 8)" in table.err


def test_rows_of_one_case_each_are_not_taken_for_repeats(run):
    Path("a.csv").write_text("date,new_cases\n2020-03-01,1\n2020-03-02,1\n2020-03-02,1\n")
    assert "--duplicates sum" in run("table", "a.csv").err
    Path("a.csv").write_text("date,age\n2020-03-01,40\n2020-03-03,71\n")
    assert run("table", "a.csv", "--column", "new_cases=").column("new_cases") == [1, 0, 1]
