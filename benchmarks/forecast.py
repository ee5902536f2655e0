"""Score SIR_FORECAST on the countries it was tuned on and on the others, with the agreed measure.

Usage: python benchmarks/forecast.py ../shared
"""

import runpy
import sys
from functools import partial
from pathlib import Path

from xlcovid.udfs import SIR_FORECAST


def main(shared):
    tool = runpy.run_path(str(shared / "tools" / "score_forecast.py"))
    countries = tool["read_countries"](shared / "data" / "countries_long.csv")
    for name, chosen, method in (
        ("tuning half", countries[::2], "best"),
        ("other half", countries[1::2], "best"),
        ("all, plain", countries, "plain"),
    ):
        result = tool["score"](chosen, partial(SIR_FORECAST, method=method))
        print(f"{name}:", ", ".join(f"{key} {value:.4g}" for key, value in result.items()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
