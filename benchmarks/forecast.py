"""Score SIR_FORECAST on the countries it was tuned on and on the others, with the agreed measure.

Usage: python benchmarks/forecast.py ../shared
"""

import importlib
import sys
from functools import partial
from pathlib import Path

from xlcovid.udfs import SIR_FORECAST


def main(shared):
    sys.path.append(str(shared / "tools"))
    sys.dont_write_bytecode = True
    tool = importlib.import_module("score_forecast")
    countries = tool.read_countries(shared / "data" / "countries_long.csv")
    for name, chosen, method, horizon in (
        ("all", countries, "best", 3),
        ("tuning half", countries[::2], "best", 3),
        *(("other half", countries[1::2], "best", days) for days in (3, 1, 7, 14)),
        ("all", countries, "plain", 3),
    ):
        tool.HORIZON = horizon
        result = tool.score(chosen, partial(SIR_FORECAST, method=method))
        print(
            f"{name}, {method}, {horizon} days:",
            ", ".join(f"{key} {value:.4g}" for key, value in result.items()),
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
