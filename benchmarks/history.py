"""What the kept counts cost: a department's Monday beside the last release, and a country's towns.

From the project's root: python -m benchmarks.history FOLDER [department] [country]
The exit status is 1 if a target is missed. Needs git, and Debian's time, libreoffice-calc and python3-uno.
FOLDER/data holds tolima_dengue_line_list.csv (Sivigila, through github.com/epiverse-trace/epiCo). The
country's counts are simulated.
"""

import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.speed import ROOT, XLCOVID, measure, missed, report
from tests.support.office import Office

WITHOUT_COUNTS = "ceabb57"  # the last release whose workbooks kept none
TOWNS, YEARS = 1100, range(2015, 2025)


def department(data: Path, folder: Path) -> None:
    """Each version builds its own workbook of 2013 to November 2022, and refreshes it."""
    old = folder / "release"
    subprocess.run(["git", "archive", "-o", folder / "old.zip", WITHOUT_COUNTS], cwd=ROOT, check=True)
    with zipfile.ZipFile(folder / "old.zip") as archive:
        archive.extractall(old)
    header, *rows = (data / "tolima_dengue_line_list.csv").read_text().splitlines(keepends=True)
    spans = {"past": ("2013", "2022-12"), "all": ("2013", "2023"), "year": ("2022", "2023")}
    for name, (first, end) in spans.items():
        own = (row for row in rows if first <= row.split(",")[1] < end)
        (folder / f"{name}.csv").write_text("".join([header, *own]))
    books = {old: folder / "old.xlsx", ROOT: folder / "new.xlsx"}
    for tree, book in books.items():
        measure([sys.executable, "-m", "compileall", "xlcovid"], tree=tree)
        measure([*XLCOVID, "build", folder / "past.csv", "-o", book, "--period", "week"], tree=tree)
    for name, words in (
        ("refresh --data, ten years", ["--data", folder / "all.csv"]),
        ("refresh --data, this year", ["--data", folder / "year.csv"]),
        ("refresh", []),
    ):
        command = [*XLCOVID, "refresh", "-o", folder / "out.xlsx", *words]
        runs = [
            [measure([*command[:4], book, *command[4:]], tree=tree) for tree, book in books.items()]
            for _ in range(5)
        ]
        (before, _), (now, memory) = np.median(runs, axis=0)
        figures = (
            f"{name}, Tolima's 47 towns: {now:.2f} s, {memory:.0f} MB; {WITHOUT_COUNTS} {before:.2f} s; "
            f"{now / before:.2f} times as long"
        )
        if words:
            report(figures, "at most 2 times", now <= 2 * before)
        else:  # with no data, the release left its towns as they were
            print(figures)


def write_country(path: Path, years: range) -> Path:
    """A row for every town and week, zeros included, which is the most that can be kept."""
    sizes = np.random.default_rng(0).lognormal(1, 1.2, TOWNS)
    with path.open("w", encoding="utf-8") as file:
        file.write("departamento,municipio,año,semana,casos\n")
        for year in years:
            random = np.random.default_rng(year)
            for week in range(1, 53 + (year == 2020)):
                cases = random.poisson(sizes * (1 + 0.5 * np.sin(week / 8.3)))
                file.writelines(f"D{town // 34},M{town},{year},{week},{n}\n" for town, n in enumerate(cases))
    return path


def country(_data: Path, folder: Path) -> None:
    book = folder / "country.xlsx"
    seconds, memory = measure([*XLCOVID, "build", write_country(folder / "all.csv", YEARS), "-o", book])
    size = book.stat().st_size / 2**20
    report(
        f"build, {TOWNS:,} towns by {len(YEARS)} years: {seconds:.1f} s, {memory:.0f} MB; "
        f"a file of {size:.0f} MB",
        "under 1,000 MB",
        memory < 1000,
    )
    last_year = write_country(folder / "year.csv", YEARS[-1:])
    seconds, memory = measure([*XLCOVID, "refresh", book, "--data", last_year])
    print(f"refresh --data, its last year: {seconds:.1f} s, {memory:.0f} MB")
    with Office(folder / "profile") as office:
        start = time.perf_counter()
        office.open(book, False)
        opening = time.perf_counter() - start
        edits = {
            what: median(office.seconds_to_follow(where, str(first + turn)) for turn in range(5))
            for what, where, first in (("a week's cases", "DATOS!C500", 9000), ("the week", "in_week", 30))
        }
    followed = "; ".join(f"{what} in {seconds:.2f} s" for what, seconds in edits.items())
    print(f"LibreOffice opens it in {opening:.0f} s, and follows a change of {followed}")


if __name__ == "__main__":
    for part in sys.argv[2:] or ("department", "country"):
        with tempfile.TemporaryDirectory() as scratch:
            {"department": department, "country": country}[part](
                Path(sys.argv[1]).resolve() / "data", Path(scratch)
            )
    sys.exit(bool(missed))
