"""xlcovid beside its peers and its first release, in turns, because a shared machine's speed drifts.

From the project's root: python -m benchmarks.speed FOLDER [PART...]
The parts are release, regions, epiweek, rt, refresh, live and scale; all of them take about four minutes.
One more, limit, runs only when named. The exit status is 1 if a target is missed.

Needs git, and Debian's r-cran-epiestim, time, libreoffice-calc, python3-uno and
libreoffice-script-provider-python. epiweek, scale and limit simulate their data. The others read FOLDER/data:

cuba_daily.csv          481 days from 2020-03-11 (fecha, activos, confirmados, fallecidos, recuperados),
                        counted from github.com/covid19cubadata/covid19cubadata.github.io (CC0)
spain_regions_long.csv  ISCIII: "COVID 19/ccaa_covid19_datos_isciii.csv" in github.com/datadista/datasets
italy_national.csv      Protezione Civile (CC BY 4.0): dpc-covid19-ita-andamento-nazionale.csv in
                        github.com/pcm-dpc/COVID-19
countries_long.csv      JHU CSSE: the first 628 days of data/countries-aggregated.csv in
                        github.com/datasets/covid-19
"""

import argparse
import datetime as dt
import os
import subprocess
import sys
import tempfile
import time
import timeit
import zipfile
from pathlib import Path
from statistics import median

import numpy as np

from tests.support.office import PLAIN_ENVIRONMENT, Office
from tests.support.tables import read_csv
from xlcovid.methods import epiweeks
from xlcovid.udfs import RT_CORI

ROOT = Path(__file__).resolve().parents[1]
XLCOVID = [sys.executable, "-m", "xlcovid"]
FIRST_RELEASE = "b983c87"
# For each 100 weeks of one series, in EpiEstim 3. Debian's 2.2-4 has no estimate_R_agg to time.
ESTIMATE_R_AGG_SECONDS = 2
missed = []


def measure(command, environment=None, tree=ROOT):
    """Seconds and peak megabytes of one whole process. Python takes xlcovid from `tree`."""
    start = time.perf_counter()
    timed = ["/usr/bin/time", "-f", "%M", *map(str, command)]
    done = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment, cwd=tree)
    if done.returncode:
        sys.exit(f"{' '.join(timed[3:])} failed:\n{done.stderr.decode()}")
    return time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024


def report(figures, target, met):
    print(f"{figures}\n    {'met' if met else 'MISSED'}: {target}", flush=True)
    if not met:
        missed.append(target)


def first_lines(source, count, target):
    target.write_bytes(b"".join(source.read_bytes().splitlines(keepends=True)[:count]))
    return target


def thousand_days(data, folder, suffix):
    source = first_lines(data / "italy_national.csv", 1001, folder / "italy.csv")
    book = folder / f"italy.{suffix}"
    # On this day there is a peak to fit, so every model has work to do.
    measure([*XLCOVID, "build", source, "-o", book, "--population", "60000000", "--day", "980"])
    return book


def release(data, folder):
    """Each version builds its own workbook, and refreshes one that lacks the last week."""
    old, cuba = folder / "release", data / "cuba_daily.csv"
    subprocess.run(["git", "archive", "-o", folder / "old.zip", FIRST_RELEASE], cwd=ROOT, check=True)
    with zipfile.ZipFile(folder / "old.zip") as archive:
        archive.extractall(old)
    earlier, out = first_lines(cuba, -7, folder / "earlier.csv"), folder / "out.xlsx"
    books = {old: folder / "old.xlsx", ROOT: folder / "new.xlsx"}
    for tree, book in books.items():
        measure([sys.executable, "-m", "compileall", "xlcovid"], tree=tree)
        measure([*XLCOVID, "build", earlier, "-o", book], tree=tree)
    for name, factor, words in (
        ("build", 2.2, lambda _book: ["build", cuba]),
        ("refresh --data", 1.5, lambda book: ["refresh", book, "--data", cuba]),
    ):
        runs = [
            [measure([*XLCOVID, *words(book), "-o", out], tree=tree) for tree, book in books.items()]
            for _ in range(5)
        ]
        (before, memory_before), (now, memory) = np.median(runs, axis=0)
        report(
            f"{name}, Cuba: {now:.2f} s, {memory:.0f} MB; {FIRST_RELEASE} {before:.2f} s, "
            f"{memory_before:.0f} MB; {before / now:.2f} times",
            f"{factor} times, under 250 MB",
            before / now >= factor and memory < 250,
        )


def regions(data, folder):
    build = [*XLCOVID, "build", data / "spain_regions_long.csv", "-o", folder / "spain.xlsx"]
    runs = [(measure(build), measure([*build, "--each-region"])) for _ in range(3)]
    (one, _), (each, memory) = np.median(runs, axis=0)
    report(
        f"build --each-region, {len(list(folder.glob('spain_*')))} Spanish regions: {each:.1f} s, "
        f"{memory:.0f} MB; one build {one:.2f} s; {each / one:.1f} times",
        "at most 10 times",
        each <= 10 * one,
    )


def epiweek(_data, folder):
    weeks = [(y, w) for y in range(2015, 2025) for w in range(1, epiweeks.weeks_in(y, "mmwr") + 1)]
    season = np.exp(np.sin(np.arange(len(weeks)) * 2 * np.pi / 52.18))
    random, path, count = np.random.default_rng(0), folder / "weeks.csv", 1100
    with path.open("w") as file:
        file.write("year,week,region,cases\n")
        for region in range(count):
            cases = random.poisson(random.lognormal(2.5, 1.2) * season).tolist()
            file.writelines(f"{y},{w},Region {region},{n}\n" for (y, w), n in zip(weeks, cases, strict=True))
    seconds, memory = measure([*XLCOVID, "table", path, "--kind", "epiweek", "--disease", "dengue"])
    peer = ESTIMATE_R_AGG_SECONDS * count * len(weeks) / 100
    report(
        f"table --kind epiweek, {count:,} regions by 10 years: {seconds:.1f} s, {memory:.0f} MB; "
        f"estimate_R_agg at {ESTIMATE_R_AGG_SECONDS} s for 100 weeks (stated, not run) {peer:,.0f} s; "
        f"{peer / seconds:.0f} times",
        "100 times, under 1 GB",
        peer / seconds >= 100 and memory < 1000,
    )


def rt(data, _folder):
    countries = data / "countries_long.csv"
    totals = [float(row["Confirmed"]) for row in read_csv(countries) if row["Country"] == "Cuba"]
    new, days = np.maximum(np.diff(totals, prepend=0), 0).tolist(), list(range(8, len(totals) + 1))
    rounds = []
    for _ in range(2):
        peer = subprocess.check_output(
            ["Rscript", Path(__file__).with_name("epiestim.R"), countries], text=True
        )
        one = median(timeit.repeat(lambda: RT_CORI(new, 3.96, 4.75, days), number=1, repeat=1001))
        table = median(measure([*XLCOVID, "table", countries, "--kind", "daily"])[0] for _ in range(5))
        rounds.append([*map(float, peer.split()), table, one])
    peer_all, peer_one, table, one = np.median(rounds, axis=0)
    report(
        f"table, 195 countries: {table:.2f} s; EpiEstim's Rt alone {peer_all:.1f} s; {peer_all / table:.0f} "
        "times",
        "20 times",
        peer_all / table >= 20,
    )
    report(
        f"RT_CORI, every day of one series: {1e3 * one:.2f} ms; EpiEstim {1e3 * peer_one:.0f} ms; "
        f"{peer_one / one:.0f} times",
        "100 times",
        peer_one / one >= 100,
    )


def refresh(data, folder):
    book = thousand_days(data, folder, "xlsx")
    convert = [
        "soffice",
        f"-env:UserInstallation={folder.as_uri()}/profile",
        "--headless",
        "--convert-to",
        "xlsx",
    ]
    convert += ["--outdir", folder / "converted", book]
    measure(convert, PLAIN_ENVIRONMENT)  # makes the profile
    runs = [(*measure([*XLCOVID, "refresh", book]), *measure(convert, PLAIN_ENVIRONMENT)) for _ in range(5)]
    ours, memory, peer, peer_memory = np.median(runs, axis=0)
    report(
        f"refresh, 1,000 days: {ours:.2f} s, {memory:.0f} MB; LibreOffice {peer:.2f} s, {peer_memory:.0f} "
        f"MB; {peer / ours:.2f} times",
        "no slower, under 300 MB",
        ours <= peer and memory < 300,
    )


def live(data, folder):
    book, profile = thousand_days(data, folder, "xlsm"), folder / "live"
    measure(
        [*XLCOVID, "install"],
        os.environ | {"XDG_CONFIG_HOME": str(folder), "XLCOVID_LIBREOFFICE_PROFILE": str(profile)},
    )
    with Office(profile) as office:
        office.open(book, True)
        office.recalculate()
        seconds = [office.seconds_to_follow("in_day", str(day)) for day in range(1000, 967, -3)]
    report(
        f"a changed input in LibreOffice, 1,000 days: median {median(seconds):.2f} s, slowest "
        f"{max(seconds):.2f} s",
        "1 s",
        median(seconds) <= 1,
    )


def many_regions(folder, count):
    dates = [str(dt.date(2020, 1, 22) + dt.timedelta(day)) for day in range(1100)]
    random, path = np.random.default_rng(0), folder / "regions.csv"
    with path.open("w") as file:
        file.write("date,region,cases,deaths,recovered\n")
        for region in range(count):
            totals = np.cumsum(random.poisson(random.uniform(1, 900), len(dates))).tolist()
            file.writelines(
                f"{date},Region {region},{n},{n // 50},{n // 2}\n"
                for date, n in zip(dates, totals, strict=True)
            )
    seconds, memory = measure([*XLCOVID, "table", path, "--kind", "latest"])
    print(f"table --kind latest, {count * len(dates):,} rows: {seconds:.1f} s, {memory:.0f} MB")
    return seconds, memory


def scale(_data, folder):
    (few, _), (many, memory) = many_regions(folder, 320), many_regions(folder, 3200)
    report(
        f"ten times the rows take {many / few:.1f} times the time",
        "at most 12 times, under 2 GB",
        many <= 12 * few and memory < 2000,
    )


def limit(_data, folder):
    many_regions(folder, 9100)


if __name__ == "__main__":
    usual = {each.__name__: each for each in (release, regions, epiweek, rt, refresh, live, scale)}
    parts = usual | {"limit": limit}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", default=list(usual))
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    for name in args.parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](args.folder.resolve() / "data", Path(scratch))
    sys.exit(bool(missed))
