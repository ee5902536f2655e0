"""Missing rows, weekdays without a report, and suppressed counts."""

import itertools

import numpy as np
import pytest

from tests.support.tables import day, write_days
from xlcovid.data.series.regions import overall
from xlcovid.errors import UserError


def weekdays_only(days):
    """Steady growth, whose weekends are reported on Monday."""
    true = [round(100 * 1.03**n) for n in range(days)]
    return [
        0 if n % 7 > 4 else sum(true[max(n - 2, 0) : n + 1]) if n % 7 == 0 else true[n] for n in range(days)
    ]


@pytest.mark.parametrize("days", [54, 55, 56, 57])
@pytest.mark.parametrize("cumulative", [False, True])
def test_weekend_zeros_read_as_blank_weekends_do(run, days, cumulative):
    new = weekdays_only(days)
    values = list(itertools.accumulate(new)) if cumulative else new
    header = "total_cases" if cumulative else "new_cases"
    zeros = run("table", write_days("a.csv", **{header: values}))
    blanks = [value if count else None for value, count in zip(values, new, strict=True)]
    assert zeros.out == run("table", write_days("b.csv", **{header: blanks})).out
    assert ("--missing zero" in zeros.err, zeros.rows[-1]["alarm_level"]) == (True, "Alarma apremiante")


def test_true_zeros_can_be_insisted_on(read):
    new = weekdays_only(56)
    assert read(
        "date,new_cases", zip(map(day, range(1, 57)), new, strict=True), missing="zero"
    ).cases.new.tolist() == [new]


def test_chance_zeros_among_few_cases_stay(read):
    counts = np.random.default_rng(1).poisson(np.linspace(0.1, 5, 40)[:, None], (40, 200))
    dataset = read("date,region,new_cases", ((day(n), f"R{r}", k) for (r, n), k in np.ndenumerate(counts)))
    assert dataset.cases.new.tolist() == counts.tolist()


def test_a_missing_row_is_a_zero_only_where_the_table_has_none_and_counts_are_small(read):
    days, small = [1, 2, 4, 5, 6, 9, 10, 11, 12, 13], [1, 2, 1, 3, 1, 2, 6, 1, 2, 1]

    def third_day(counts, **options):
        dataset = read("date,new_cases", zip(map(day, days), counts, strict=True), **options)
        return dataset.cases.new[0, 2], dataset.filled[0, 2]

    assert third_day(small) == (0, False)
    assert third_day(small, missing="unreported") == (1, True)
    assert third_day([*small[:-1], 0]) == (1, True)
    assert third_day([40 * k for k in small]) == (20, True)
    assert third_day([40 * k for k in small], missing="zero") == (0, False)


def test_a_day_that_a_large_table_lacks_altogether_was_not_reported(read):
    table = [
        (day(n), age, 30 + n)
        for n in range(1, 11)
        for age in ("0-19", "20+")
        if n != 5 and (n, age) != (2, "20+")
    ]
    assert np.flatnonzero(read("date,age,new_cases", table).filled).tolist() == [4]


@pytest.mark.parametrize("mark", ["<5", "< 5", "*", "-99", "1-4"])
def test_suppressed_counts_stop_the_run_until_a_number_is_given(read, mark):
    table = list(zip(map(day, range(1, 6)), [7, mark, 9, mark, 6], strict=True))
    with pytest.raises(UserError, match=r"line 3: .* under 'new_cases' .*--suppressed 2"):
        read("date,new_cases", table)
    dataset = read("date,new_cases", table, suppressed=2)
    assert (dataset.cases.new.tolist(), "2 suppressed values" in dataset.notes[0].text.en) == (
        [[7, 2, 9, 2, 6]],
        True,
    )


def test_a_correction_of_99_among_others_is_no_mark(read):
    counts = [700, -99, 900, -12, 600, -40]
    assert read("date,new_cases", zip(map(day, range(1, 7)), counts, strict=True)).cases.new.tolist() == [
        counts
    ]


def test_suppressed_deaths_do_not_cost_the_cases(read):
    dataset = read("date,new_cases,new_deaths", [(day(1), 50, "<5"), (day(2), 70, 6)])
    assert (dataset.cases.total[0, -1], np.isnan(dataset.deaths.total).all()) == (120, True)
    assert "--suppressed" in dataset.notes[0].text.en


def test_suppressed_counts_are_asked_for_before_the_kind_that_they_hide(read):
    table = [(day(n), "<5" if n % 4 else 7) for n in range(1, 21)]
    with pytest.raises(UserError, match="--suppressed"):
        read("date,cases", table)
    assert read("date,cases", table, suppressed=2).cases.total[0, -1] == 65


@pytest.mark.parametrize(("others", "days", "filled"), [(9000, 56, 0), (100, 54, 14)])
def test_only_a_large_regions_weekend_holds_back_the_sum(read, others, days, filled):
    new = weekdays_only(56)
    table = [(day(n), *row) for n, k in enumerate(new, 1) for row in (("A", k), ("B", others), ("C", others))]
    whole = overall(read("date,region,new_cases", table))
    known = ~np.isnan(whole.cases.total[0])
    assert (known.sum(), whole.filled[0, known].sum()) == (days, filled)
    assert whole.cases.total[0, days - 1] == sum(new) + 2 * others * days
