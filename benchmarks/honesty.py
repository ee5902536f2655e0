"""Whether direction, Rt, the nowcast and the wave's start say only what the data support.

Usage: python -m benchmarks.honesty ../shared

Simulations are seeded. A replay gives a method only what had been reported by each day, and compares its
answer with the final counts. The exit status is 1 if a target is missed.
"""

import csv
import datetime as dt
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlcovid.analysis.days import ONSET_INCOMPLETE_DAYS
from xlcovid.methods import alarm, cori, direction, waves
from xlcovid.methods.arrays import rolling_sum, shift
from xlcovid.methods.nowcast import Nowcast

SIZES = (4, 20, 150, 1000, 5000)
WEEKDAYS = np.array([1.15, 1.2, 1.15, 1.1, 1.05, 0.75, 0.6])
NOISES = (0, 0.1, 0.2, 0.3)  # a day's deviation over its mean, beyond Poisson's
DAYS = 112
INTERVAL = cori.serial_interval(cori.MEAN_SI, cori.SD_SI, DAYS)
CALENDARS = {"daily": range(7), "Monday to Friday": range(5), "weekly": [4]}


class Figure(NamedTuple):
    what: str
    value: float
    least: float | None = None
    most: float | None = None

    @property
    def met(self):
        return (self.least or 0) <= self.value <= (self.most or np.inf)

    def row(self):
        target = (
            f"{self.least:.0%} or more" if self.least else f"{self.most:.0%} or less" if self.most else ""
        )
        return f"| {self.what} | {self.value:.1%} | {target}{'' if self.met else ': missed'} |"


def simulated(size, noise, runs, growth=0.0):
    """Series whose mean is `size` on the last day. Each starts on a weekday of its own."""
    random, days = np.random.default_rng([size, round(100 * noise)]), np.arange(DAYS)
    mean = size * np.exp(growth * (days - days[-1])) * WEEKDAYS[(days + np.arange(runs)[:, None]) % 7]
    return random.poisson(mean * (random.gamma(noise**-2, noise**2, mean.shape) if noise else 1)) * 1.0


def reported_on(weekdays, series):
    """As a file with rows on these weekdays alone is read: each report is shared among its days."""
    days = np.arange(DAYS)
    reports = days[np.isin(days % 7, weekdays)]
    totals = np.array([np.interp(days, reports, total[reports]) for total in series.cumsum(axis=1)]).round()
    return np.diff(totals, axis=1)[:, reports[0] : reports[-1]]


def moving(series):
    return np.isin(direction.daily(series)[:, -1], (direction.RISING, direction.FALLING)).mean()


def coverage(estimate, truth):
    low, high = (limit[:, -1][~np.isnan(limit[:, -1])] for limit in estimate[1:])
    return ((low <= truth) & (truth <= high)).mean()


def simulations(runs=2000):
    flat = {(size, noise): simulated(size, noise, runs) for size in SIZES for noise in NOISES}
    for name, weekdays in CALENDARS.items():
        worst = max(moving(reported_on(weekdays, series)) for series in flat.values())
        yield Figure(
            f"Flat, reported {name}: called rising or falling, at the worst size and noise", worst, most=0.12
        )
    begun = max(
        np.mean([waves.starts(one)[-1] > 1 for one in series[: runs // 20]]) for series in flat.values()
    )
    yield Figure(f"Flat for {DAYS} days: a new wave is found, at the worst size and noise", begun)
    growth = np.log(2) / 14
    truth = 1 / (INTERVAL.weights @ np.exp(-growth * np.arange(len(INTERVAL.weights))))
    for noise, targets in ((0.15, (0.85, 0.7)), (0.2, (None, None)), (0.3, (None, None))):
        series, name = (
            simulated(150, noise, runs, growth),
            f"Doubling in 14 days at 150 a day, noise {noise:.0%}",
        )
        yield Figure(
            f"{name}: called rising", (direction.daily(series)[:, -1] == direction.RISING).mean(), targets[0]
        )
        weeks = direction.weekly(series.reshape(runs, -1, 7).sum(axis=2))[:, -1]
        yield Figure(f"{name}: called rising from weekly counts", (weeks == direction.RISING).mean())
        estimate = cori.honest(series, INTERVAL)
        yield Figure(f"{name}: Rt's interval above 1", (estimate.low[:, -1] > 1).mean(), targets[1])
        yield Figure(f"{name}: Rt's interval covers", coverage(estimate, truth), 0.9)
    for size in SIZES:
        worst = min(coverage(cori.honest(flat[size, noise], INTERVAL), 1) for noise in NOISES)
        yield Figure(f"Flat at {size:,} a day: Rt's interval covers, at the worst noise", worst, 0.9)
    dengue = cori.serial_interval(*cori.SERIAL_INTERVALS["dengue"], DAYS)
    worst = min(coverage(cori.honest(series, dengue), 1) for series in flat.values())
    yield Figure("With dengue's serial interval, at the worst size and noise", worst, 0.9)
    plain = coverage(cori.summary(*cori.posterior(flat[SIZES[-1], NOISES[-1]], INTERVAL)), 1)
    yield Figure(f"Flat at {SIZES[-1]:,} a day, noise {NOISES[-1]:.0%}: EpiEstim's interval covers", plain)


def dated_cases(path):
    """Onset and report as day numbers, and the cases."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    dates = (np.array([dt.date.fromisoformat(row[at]).toordinal() for row in rows]) for at in (0, 1))
    return *dates, np.array([float(row[2]) if row[2:] else 1 for row in rows])


def by_onset_alone(onset, report, cases):
    """A day is rising if, in the end, its week had 10% more cases than the one before."""
    day = onset - onset.min()
    weeks, said = rolling_sum(np.bincount(day, cases), 7), []
    for today in np.flatnonzero(weeks >= 1.1 * shift(weeks, 7))[14:]:
        known = report <= onset.min() + today
        series = np.bincount(day[known], cases[known], today + 1)[: today + 1]
        complete = series[:-ONSET_INCOMPLETE_DAYS]
        said.append((direction.daily(series)[-1], direction.daily(complete, settling=True)[-1]))
    naive, honest = (np.array(said) == direction.FALLING).mean(axis=0)
    yield Figure(f"Tolima by onset alone, {len(said)} rising days: called falling", honest, most=0.1)
    yield Figure("The same, if no day is taken as incomplete", naive)


def nowcasts(name, onset, report, cases, period, every=1):
    """From 26 weeks after the first onset to 4 before the last."""
    latest, periods, wrong = [], [], []
    for today in range(onset.min() + 182 + period - 1, onset.max() - 28, every * period):
        now, age, week = (
            Nowcast.of(onset, report, cases, today, period=period),
            (today - onset) // period,
            7 // period,
        )
        counted = (age >= 0) & (report >= onset)
        final, first = np.bincount(age[counted], cases[counted], 60), now.youngest_estimated()
        last, _, code = now.last_weeks()
        outcome, before = final[first : first + 2 * week].reshape(2, week).sum(axis=1)
        latest.append((outcome, *last))
        periods += [(final[each], *now.at(each)) for each in range(first, now.max_delay)]
        if code in (direction.RISING, direction.FALLING):
            wrong.append((outcome > before) != (code == direction.RISING))
    unit = "day" if period == 1 else "week"
    for what, trials, most in (("the latest week", latest, 0.5), (f"every {unit} estimated", periods, None)):
        final, reported, low, estimate, high, _ = np.array(trials).T
        error = np.abs(estimate - final).sum() / np.abs(reported - final).sum()
        yield Figure(
            f"{name}, {len(latest):,} nowcasts, {what}: error over that of no correction", error, most=most
        )
        yield Figure("The same: the interval covers", ((low <= final) & (final <= high)).mean(), 0.9)
    yield Figure(
        f"The same: of {len(wrong)} calls of rising or falling, those that went the other way", np.mean(wrong)
    )


def hus(reference):
    now = Nowcast.of(*dated_cases(reference / "nowcast_hus_input.csv"), dt.date(2011, 6, 2).toordinal(), 15)
    with (reference / "nowcast_hus.csv").open(encoding="utf-8", newline="") as file:
        pairs = [(int(row["age"]), float(row["chain_ladder"])) for row in csv.DictReader(file)]
    agree = [abs(now.reported[age] / now.shares[0, age] / theirs - 1) < 1e-6 for age, theirs in pairs]
    yield Figure(f"HUS, {len(pairs)} days: within 1e-6 of the `surveillance` package", np.mean(agree), 1)


def country_series(path):
    totals = defaultdict(list)
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            totals[row["Country"]].append(float(row["Confirmed"]))
    return np.diff(np.array(list(totals.values())), axis=1)


def later_waves(countries):
    """Days after a first wave on which a week of 500 cases or more doubled that of a fortnight before."""
    trials = []
    for series in countries:
        weeks, starts = rolling_sum(series, 7), waves.starts(series)
        published, codes = alarm.level(alarm.iae(series)), direction.daily(series)
        from_start = {start: alarm.level(alarm.iae(series, start)) for start in set(starts.tolist())}
        doubled = (weeks >= 500) & (weeks >= 2 * shift(weeks, 14)) & (starts > 1) & (published >= 0)
        trials += [(published[at], from_start[starts[at]][at], codes[at]) for at in np.flatnonzero(doubled)]
    published, present, code = np.array(trials).T
    yield Figure(
        f"Later waves, {len(trials):,} days on which cases had doubled: the IAE says no alarm",
        (published == 0).mean(),
    )
    yield Figure("The same: so does the IAE from the wave's start", (present == 0).mean())
    yield Figure(
        "The same: both do, and the direction is not rising",
        ((published + present == 0) & (code != direction.RISING)).mean(),
    )


def main(shared):
    tolima, puerto_rico = (
        dated_cases(shared / "data" / f"{place}_dengue_onset_report.csv")
        for place in ("tolima", "puerto_rico")
    )
    figures = [
        *simulations(),
        *by_onset_alone(*tolima),
        *nowcasts("Tolima", *tolima, period=1),
        *nowcasts("Puerto Rico", *puerto_rico, period=7),
        *hus(shared / "reference"),
        *later_waves(country_series(shared / "data" / "countries_long.csv")),
    ]
    print("| what | found | target |", "|---|---|---|", *(figure.row() for figure in figures), sep="\n")
    return int(not all(figure.met for figure in figures))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
