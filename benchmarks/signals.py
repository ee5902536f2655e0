"""The outbreak signals: their false alarms, what they find, and their speed beside R's surveillance package.

From the project's root: python -m benchmarks.signals FOLDER [PART...]
The parts are alarms, headline, towns, speed and scale. The exit status is 1 if a target is missed.

speed and scale need Debian's r-cran-surveillance and time. FOLDER/tools holds score_alarms.py, with its
simulated series, and FOLDER/data:

tolima_dengue_weekly.csv     Sivigila, through epiverse-trace/epiCo
colombia_dengue_weekly.csv   INS, through github.com/Santiago-C0/forcast-dengue-colombia-
"""

import argparse
import importlib
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np

from benchmarks.speed import XLCOVID, measure, missed, report
from tests.support.breakdowns import SUNDAY, weekly
from xlcovid.analysis.coverage import Coverage
from xlcovid.analysis.signals import WEEKS, EventTests, Signals
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.data.series.weeks import by_week
from xlcovid.methods import baseline, channel, outbreak, weekly_statements
from xlcovid.udfs import FARRINGTON

SERIES_PER_SIZE = 40
BY_R = {"sharp": 0.342, "slow": 0.762}  # the outbreaks that farringtonFlexible finds in those series


def tool():
    return importlib.import_module("score_alarms")


def simulated(count):
    """So many series of each size."""
    return [tool().simulate(size, number) for size in tool().SIZES for number in range(count)]


def alarms(_data, _folder):
    def by_function(counts):
        _, limit, signal = FARRINGTON(counts)
        return limit if signal else np.inf

    def by_bulletin(counts):
        found = outbreak.judge(counts, [len(counts) - 1])
        return found.limit[0] if found.signal[0] == 1 else np.inf

    def scores(limit):
        false, quiet, sharp, slow, _ = np.vstack([*tool().score(limit, SERIES_PER_SIZE).values()]).T
        return false.sum() / quiet.sum(), np.mean(sharp >= 0), np.mean(slow >= 0)

    words = "{}: {:.2%} false alarms; {:.1%} of the sharp outbreaks found, and {:.1%} of the slow".format
    for name, limit in (("FARRINGTON", by_function), ("The bulletin", by_bulletin)):
        false, sharp, slow = scores(limit)
        found = round(sharp, 3) >= BY_R["sharp"] and round(slow, 3) >= BY_R["slow"]
        report(words(name, false, sharp, slow), "0.6% at most, and R's outbreaks", false <= 0.006 and found)
    print(words("The bulletin, from one year (EARS)", *scores(lambda counts: by_bulletin(counts[-52:]))))


def said(cases, calendar):
    """The headline's conditions in each week, and whether the week is above Bortman's channel."""
    zone = channel.zone(cases, *baseline.limits(cases, calendar))
    tested, _ = outbreak.judge_years(cases, np.zeros(len(cases), bool), calendar, (), np.arange(len(cases)))
    flags = weekly_statements.headline(cases, zone, tested.signal, tested.limit)
    return np.array([flags.alarm, flags.watch, zone == weekly_statements.EPIDEMIC])


def headline(data, _folder):
    words = "{}, {:,} weeks: red in {:.1%}, amber in {:.1%}, above the channel in {:.1%}".format
    calendar = baseline.Calendar.of(SUNDAY, tool().WEEKS, "mmwr")
    quiet = np.hstack(
        [said(each.clean, calendar)[:, each.quiet_weeks] for each in simulated(SERIES_PER_SIZE)]
    )
    report(
        words("No outbreak", quiet.shape[1], *quiet.mean(axis=1)),
        "red in 2% at most",
        quiet[0].mean() <= 0.02,
    )
    for name, region, year in (("tolima", "Tolima", 2019), ("colombia", None, 2024)):
        path = data / f"{name}_dengue_weekly.csv"
        weeks = by_week(read_dataset([path], ReadOptions(region=region), lambda _: None))
        calendar = baseline.Calendar.of(weeks.start, weeks.cases.shape[1], weeks.system)
        flags = said(weeks.cases[0], calendar)[:, calendar.years == year]
        figures = words(f"{name.title()}, {year}", flags.shape[1], *flags.mean(axis=1))
        report(figures, "red in half at least", flags[0].mean() >= 0.5)


def towns(_data, _folder):
    """Ten departments of 47 towns of mixed sizes, each in the weeks of a year with no outbreak."""
    series = np.random.default_rng(47).permutation([each.clean for each in simulated(79)])[:470]
    found = expected = weeks = 0
    for department in np.split(series, 10):
        coverage = Coverage.of(weekly(department))
        for week in range(tool().WEEKS - 1, tool().WEEKS - tool().TESTED + WEEKS, -WEEKS):
            signals = Signals.of([EventTests.of(coverage, 0, week)])
            found, expected, weeks = found + len(signals.found), expected + signals.by_chance, weeks + WEEKS
    report(
        f"47 quiet towns and their total: {found / weeks:.2f} signals a week; chance is said to give "
        f"{expected / weeks:.2f}",
        "under one in three weeks",
        found / weeks < 1 / 3,
    )


def in_r(series, weeks, folder):
    """The seconds that R takes for the last `weeks` of each series, without its start; and its limits."""
    np.savetxt(folder / "counts.csv", series, "%d", ",")
    command = ["Rscript", Path(__file__).with_suffix(".R"), folder / "counts.csv", str(weeks)]
    seconds, *limits = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    return float(seconds), np.array([np.nan if each == "NA" else float(each) for each in limits])


def speed(_data, folder):
    series, tested = [each.clean for each in simulated(2)], tool().TESTED
    weeks = np.arange(len(series[0]) - tested, len(series[0])) + 1

    def ours():
        return np.ravel([FARRINGTON(counts, weeks, 5, output="limit") for counts in series])

    runs = [(in_r(series, tested, folder), min(timeit.repeat(ours, number=1, repeat=3))) for _ in range(3)]
    theirs, seconds = np.median([(by_r[0], own) for by_r, own in runs], axis=0)
    same = ours() == runs[0][0][1]
    report(
        f"FARRINGTON, {len(series)} series by {tested} weeks: {seconds:.3f} s; R {theirs:.1f} s; "
        f"{theirs / seconds:.0f} times; {same.sum()} of {same.size} limits are equal",
        "40 times, and the same limits",
        theirs / seconds >= 40 and same.all(),
    )


def scale(_data, folder):
    """R's time is that of 60 of the towns, scaled to them all."""
    random, count, length, sample = np.random.default_rng(5570), 5570, 521, 60
    season = np.exp(0.8 * np.cos(2 * np.pi * (np.arange(length) / 52.18 + random.random((count, 1)))))
    series = random.negative_binomial(random.lognormal(0.5, 1.5, (count, 1)) * season, 0.5)
    years, weeks = baseline.Calendar.of(SUNDAY, length, "mmwr")
    with (folder / "towns.csv").open("w") as file:
        file.write("year,week,municipality,cases\n")
        for town, counts in enumerate(series):
            file.writelines(
                f"{y},{w},Town {town},{n}\n" for y, w, n in zip(years, weeks, counts, strict=True)
            )
    command = [*XLCOVID, "table", folder / "towns.csv", "--kind", "signals"]
    seconds, memory = np.median([measure(command) for _ in range(3)], axis=0)
    theirs = in_r(series[:sample], WEEKS, folder)[0] * count / sample
    report(
        f"table --kind signals, {count:,} towns by 10 years: {seconds:.1f} s, {memory:.0f} MB; R "
        f"{theirs:.0f} s; {theirs / seconds:.0f} times",
        "20 times, under 1 GB",
        theirs / seconds >= 20 and memory < 1000,
    )


PARTS = {part.__name__: part for part in (alarms, headline, towns, speed, scale)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="part", type=PARTS.__getitem__)
    arguments = parser.parse_args()
    sys.path.insert(0, str(arguments.folder / "tools"))
    for part in arguments.parts or PARTS.values():
        with tempfile.TemporaryDirectory() as scratch:
            part(arguments.folder.resolve() / "data", Path(scratch))
    sys.exit(bool(missed))
