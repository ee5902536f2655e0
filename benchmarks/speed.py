"""xlcovid and its peers, side by side in one run.

Usage, from the project's root: python -m benchmarks.speed ../shared [rt] [refresh] [live] [scale]
Needs Debian's r-cran-epiestim, time, libreoffice-calc, python3-uno and libreoffice-script-provider-python.
"""

import datetime as dt
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from statistics import median

import numpy as np

from tests.support.office import PLAIN_ENVIRONMENT, Office
from tests.support.tables import read_csv
from xlcovid.udfs import RT_CORI

XLCOVID = [sys.executable, "-m", "xlcovid"]


def measure(command, environment=None):
    """Seconds and peak megabytes of one whole process."""
    start = time.perf_counter()
    timed = ["/usr/bin/time", "-f", "%M", *map(str, command)]
    done = subprocess.run(
        timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment, check=True
    )
    return time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024


def thousand_days(data, folder, suffix):
    source, book = folder / "italy.csv", folder / f"italy.{suffix}"
    source.write_bytes(b"".join((data / "italy_national.csv").read_bytes().splitlines(keepends=True)[:1001]))
    # On this day there is a peak to fit, so every model has work to do.
    measure([*XLCOVID, "build", source, "-o", book, "--population", "60000000", "--day", "980"])
    return book


def rt(data, _folder):
    countries = data / "countries_long.csv"
    totals = [float(row["Confirmed"]) for row in read_csv(countries) if row["Country"] == "Cuba"]
    new, days = np.maximum(np.diff(totals, prepend=0), 0).tolist(), list(range(8, len(totals) + 1))
    rounds = []
    for _ in range(3):  # in turns, because a shared machine's speed drifts
        peer = subprocess.check_output(
            ["Rscript", Path(__file__).with_name("epiestim.R"), countries], text=True
        )
        one = median(timeit.repeat(lambda: RT_CORI(new, 3.96, 4.75, days), number=1, repeat=1001))
        table = median(measure([*XLCOVID, "table", countries, "--kind", "daily"])[0] for _ in range(5))
        rounds.append([*map(float, peer.split()), table, one])
    peer_all, peer_one, table, one = np.median(rounds, axis=0)
    print(
        f"table, 195 countries: {table:.2f} s; EpiEstim's Rt alone {peer_all:.1f} s; {peer_all / table:.0f} "
        "times"
    )
    print(
        f"RT_CORI, every day of one series: {1e3 * one:.2f} ms; EpiEstim {1e3 * peer_one:.0f} ms; "
        f"{peer_one / one:.0f} times"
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
    runs = [(*measure([*XLCOVID, "refresh", book]), *measure(convert, PLAIN_ENVIRONMENT)) for _ in range(7)]
    ours, memory, peer, peer_memory = np.median(runs, axis=0)
    print(
        f"refresh, 1,000 days: {ours:.2f} s, {memory:.0f} MB; LibreOffice {peer:.2f} s, {peer_memory:.0f} "
        f"MB; {peer / ours:.2f} times"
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
    print(
        f"a changed input in LibreOffice, 1,000 days: median {median(seconds):.2f} s, slowest "
        f"{max(seconds):.2f} s"
    )


def scale(_data, folder):
    dates = [str(dt.date(2020, 1, 22) + dt.timedelta(day)) for day in range(1100)]
    random, seconds = np.random.default_rng(0), {}
    for regions in (320, 3200, 9100):
        path = folder / "regions.csv"
        with path.open("w") as file:
            file.write("date,region,cases,deaths,recovered\n")
            for region in range(regions):
                totals = np.cumsum(random.poisson(random.uniform(1, 900), len(dates))).tolist()
                file.writelines(
                    f"{date},Region {region},{n},{n // 50},{n // 2}\n"
                    for date, n in zip(dates, totals, strict=True)
                )
        seconds[regions], memory = measure([*XLCOVID, "table", path, "--kind", "latest"])
        print(
            f"table --kind latest, {regions * len(dates):,} rows: {seconds[regions]:.1f} s, {memory:.0f} MB"
        )
    print(f"ten times the rows take {seconds[3200] / seconds[320]:.1f} times the time")


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (rt, refresh, live, scale)}
    for name in sys.argv[2:] or benchmarks:
        with tempfile.TemporaryDirectory() as scratch:
            benchmarks[name](Path(sys.argv[1]).resolve() / "data", Path(scratch))
