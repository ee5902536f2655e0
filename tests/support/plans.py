import numpy as np

from xlcovid.data.options import ReadOptions
from xlcovid.data.plan_file import to_toml
from xlcovid.data.reading import read_dataset


def decisions(plan):
    return [
        {key: each.value for key, each in part.items()} for part in (plan.settings, plan.columns, plan.where)
    ]


def read_twice(paths, options):
    """The dataset, after checking that its plan alone gives the same one, and the same plan."""
    first = read_dataset(paths, options, print)
    planned = ReadOptions(
        kept_plan=to_toml(first.plans, "en"),
        region=options.region,
        population=options.population,
        period=options.period,
        every_event=options.every_event,
    )
    second = read_dataset(paths, planned, print)
    assert (second.start, second.regions, second.week_system) == (
        first.start,
        first.regions,
        first.week_system,
    )
    for name, counts in first.counts().items():
        np.testing.assert_array_equal(second.counts()[name].total, counts.total)
    np.testing.assert_array_equal(second.population, first.population)
    before, after = (list(map(decisions, each.plans)) for each in (first, second))
    assert before == after, (before, after)
    assert [plan.account for plan in second.plans] == [plan.account for plan in first.plans]
    return first
