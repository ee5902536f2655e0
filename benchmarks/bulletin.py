"""Building Tolima's whole bulletin, beside LibreOffice opening and saving the result.

From the project's root: python -m benchmarks.bulletin FOLDER
The exit status is 1 if the target is missed. Needs Debian's time and libreoffice-calc. FOLDER/data holds
tolima_dengue_line_list.csv (Sivigila), tolima_population_2019.csv and tolima_municipalities.geojson (DANE),
all through github.com/epiverse-trace/epiCo.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.speed import XLCOVID, measure, missed, report
from tests.support.office import PLAIN_ENVIRONMENT


def compare(data: Path, folder: Path) -> None:
    book = folder / "dengue.xlsx"
    build = [
        *(*XLCOVID, "build", data / "tolima_dengue_line_list.csv", "-o", book),
        *("--period", "week", "--day", "2019-05-18", "--disease", "dengue"),
        *("--population", data / "tolima_population_2019.csv"),
        *("--map", data / "tolima_municipalities.geojson"),
    ]
    convert = [
        *("soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"),
        *("--convert-to", "xlsx", "--outdir", folder / "saved", book),
    ]
    runs = [(measure(build), measure(convert, PLAIN_ENVIRONMENT)) for _ in range(8)]
    (ours, memory), (peer, peer_memory) = np.median(runs[1:], axis=0)  # the first run makes the profile
    report(
        f"build, Tolima: {ours:.2f} s, {memory:.0f} MB; LibreOffice {peer:.2f} s, {peer_memory:.0f} MB; "
        f"{peer / ours:.2f} times",
        "no slower, under 400 MB",
        ours <= peer and memory < 400,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        compare(Path(sys.argv[1]).resolve() / "data", Path(scratch))
    sys.exit(bool(missed))
