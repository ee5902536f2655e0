"""The workbook's numbers as CSV: ISO dates, decimal points, a blank for no value."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlcovid.analysis import Analysis
from xlcovid.methods import alarm, cori, sir_reproduction
from xlcovid.methods.arrays import Floats
from xlcovid.text import Lang

DAILY = (
    "region",
    "date",
    "day",
    "cases",
    "new_cases",
    "active",
    "iae",
    "alarm_level",
    "sir_r",
    "rt",
    "filled",
)
WEEKLY = (
    "region",
    "start",
    "end",
    "s1",
    "a1",
    "rg",
    "rprimeg",
    "rsem",
    "days",
    "ia7",
    "ia14",
    "ratio7",
    "ratio14",
)


def csv_text(analysis: Analysis, kind: str, lang: Lang) -> Iterator[str]:
    """The header, then each region's lines."""
    yield ",".join(WEEKLY if kind == "weekly" else DAILY) + "\n"
    regions = _weekly(analysis) if kind == "weekly" else _daily(analysis, kind == "latest", lang)
    for name, columns in zip(analysis.dataset.regions, regions, strict=True):
        label = _text(name)
        yield "".join([f"{label},{cells}\n" for cells in map(",".join, zip(*columns, strict=True))])


def _text(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the name as a formula."""
    name = f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
    return '"' + name.replace('"', '""') + '"' if any(mark in name for mark in ',";') else name


def _numbers(values: Floats) -> list[str]:
    """Twelve digits. One format for the whole column is several times faster than one for each number."""
    if np.all(values % 1 == 0):
        return list(map(str, values.astype(np.int64).tolist()))
    return ("%.12g," * len(values) % tuple((values + 0.0).tolist())).replace("nan", "").split(",")[:-1]


def _dates(analysis: Analysis) -> list[str]:
    return [str(analysis.dataset.date(day)) for day in range(1, analysis.dataset.days + 1)]


def _daily(analysis: Analysis, latest_only: bool, lang: Lang) -> Iterator[list[Iterable[str]]]:
    data, dates = analysis.dataset, _dates(analysis)
    days = [str(day) for day in range(1, data.days + 1)]
    index = analysis.iae()
    names = np.array([*(name.of(lang) for name in alarm.LEVELS), ""], dtype=object)
    sir_r = sir_reproduction.reproduction(data.cases.total, data.recovered.total, data.deaths.total)
    rt = np.divide(*cori.posterior(data.cases.new, cori.serial_interval(cori.MEAN_SI, cori.SD_SI, data.days)))
    firsts = np.argmax(~np.isnan(data.cases.total) | ~np.isnan(analysis.indicator), axis=1)
    for row, last in enumerate(analysis.last_days().tolist()):
        # A region with no values still has its row in `latest`, so that its absence shows.
        shown = slice((last or data.days) - 1, last or data.days) if latest_only else slice(firsts[row], last)
        yield [
            dates[shown],
            days[shown],
            *(
                _numbers(values[row, shown])
                for values in (data.cases.total, data.cases.new, data.active, index)
            ),
            names[np.nan_to_num(alarm.level(index[row, shown]), nan=-1).astype(int)],
            _numbers(sir_r[row, shown]),
            _numbers(rt[row, shown]),
            np.where(data.filled[row, shown], "1", "0").tolist(),
        ]


def _weekly(analysis: Analysis) -> Iterator[list[Iterable[str]]]:
    dates, starts, table = np.array(_dates(analysis)), analysis.week_starts() - 1, analysis.weeks()
    for row, total in enumerate(analysis.dataset.cases.total):
        whole = ~np.isnan(total[starts] + total[starts + 7])
        numbers = (_numbers(table[name][row, whole]) for name in WEEKLY[3:])
        yield [dates[starts[whole]], dates[starts[whole] + 7], *numbers]
