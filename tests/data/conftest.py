import csv
import itertools

import pytest

from tests.support.plans import read_twice
from xlcovid.data.options import ReadOptions


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Reads a header, as text, and its rows as a CSV file, and checks that its plan reads it alike."""
    folder = tmp_path_factory.mktemp("tables")

    def dataset(header, rows, name="a.csv", **options):
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(itertools.chain([header.split(",")], rows))
        return read_twice([folder / name], ReadOptions(**options))

    return dataset
