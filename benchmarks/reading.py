"""Reading national files: a line list beside DuckDB, and thousands of towns over many years.

From the project's root: python -m benchmarks.reading FOLDER [PART...]
The parts are million, refusal, five and towns; all of them take about three minutes, and 1.3 GB of disk.
The exit status is 1 if a target is missed.

Needs Debian's time. The line lists are invented by FOLDER/tools/make_line_list.py, in the form of Brazil's
SINAN: one year, 5,570 municipalities and 53 columns. Times are those of whole processes.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.speed import XLCOVID, measure, missed, report

TURNS = 5
TOTAL_BY_WEEK = ["--kind", "epiweek", "--region", "Total"]
DUCKDB = """
import sys, duckdb
engine = duckdb.connect(config={"autoinstall_known_extensions": False})
query = f"SELECT ID_MN_RESI, DT_NOTIFIC, count(*) AS cases FROM '{sys.argv[1]}' GROUP BY ALL"
print(engine.sql(query).fetchnumpy()["cases"].sum())
"""


def line_list(shared, folder, rows):
    path = folder / f"{rows}.csv"
    if not path.exists():
        subprocess.run([sys.executable, shared / "tools/make_line_list.py", str(rows), path], check=True)
    return path


def cases_in(command):
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return sum(int(row["cases"]) for row in csv.DictReader(lines))


def million(shared, folder):
    path = line_list(shared, folder, 10**6)
    commands = [*XLCOVID, "table", path, *TOTAL_BY_WEEK], [sys.executable, "-c", DUCKDB, path]
    cases = cases_in(commands[0])
    turns = np.array([[measure(command) for command in commands] for _ in range(TURNS)])
    (ours, memory), (theirs, their_memory) = np.median(turns, axis=0)
    report(
        f"A million rows, {cases:,} cases: {ours:.1f} s and {memory:.0f} MB; DuckDB groups them by town and "
        f"day in {theirs:.1f} s and {their_memory:.0f} MB; {ours / theirs:.1f} times as long",
        "every case, in at most 3 times as long and 600 MB",
        cases == 10**6 and ours <= 3 * theirs and memory <= 600,
    )


def refusal(shared, folder):
    """One row in twenty is a discarded notification, so the user must say which rows count."""
    path, seconds = folder / "discarded.csv", []
    with line_list(shared, folder, 10**6).open() as source, path.open("w") as target:
        for at, line in enumerate(source):
            target.write(",5,".join(line.rsplit(",10,", 1)) if at % 20 == 19 else line)
    for _ in range(TURNS):
        start = time.perf_counter()
        done = subprocess.run([*XLCOVID, "table", path, *TOTAL_BY_WEEK], capture_output=True, text=True)
        seconds.append(time.perf_counter() - start)
    path.unlink()
    report(
        f"A million rows with discarded cases are refused in {median(seconds):.1f} s",
        "the choice is asked within 2 s",
        done.returncode == 2 and "--where CLASSI_FIN=" in done.stderr and median(seconds) <= 2,
    )


def five(shared, folder):
    seconds, memory = measure([*XLCOVID, "table", line_list(shared, folder, 5 * 10**6), *TOTAL_BY_WEEK])
    report(f"Five million rows: {seconds:.0f} s and {memory:.0f} MB", "under 1,500 MB", memory < 1500)


def towns(_shared, folder):
    rng, rows, path = np.random.default_rng(1), 50_000, folder / "towns.csv"
    days = np.sort(np.datetime64("2010-01-03") + rng.integers(15 * 365, size=rows))
    cases = zip(days, rng.permutation(rows) % 5570, rng.integers(90, size=rows), strict=True)
    lines = (f"{day},Town {town},{age},{'FM'[age % 2]}\n" for day, town, age in cases)
    path.write_text("date,municipality,age,sex\n" + "".join(lines))
    for options in (TOTAL_BY_WEEK, ["--kind", "places"], ["--kind", "latest"]):
        seconds, memory = measure([*XLCOVID, "table", path, *options])
        report(
            f"50,000 cases in 5,570 towns over 15 years, {' '.join(options)}: {seconds:.1f} s and "
            f"{memory:.0f} MB",
            "under 1,000 MB",
            memory < 1000,
        )


def main():
    parts = {part.__name__: part for part in (million, refusal, five, towns)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="part", help=", ".join(parts))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or parts:
            parts[name](arguments.folder.resolve(), Path(folder))
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
