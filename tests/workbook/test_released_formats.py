"""A workbook saved by any release refreshes whole. The files in formats/ are never rebuilt."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

from tests.support import derivations
from tests.support.tables import Saved, wave, write_days


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("formats").iterdir()), ids=lambda path: path.name
)
def test_it_takes_new_data(run, path):
    book, new = shutil.copy(path, path.name), wave(60)
    outcome = run("refresh", book, "--data", write_days("a.csv", new_cases=new))
    assert (outcome.status, "kept its old value" in outcome.err, "error:" in outcome.err) == (0, False, False)
    saved = Saved(book)
    assert saved.book.sheetnames == Saved(path).book.sheetnames
    assert saved["out_iae"] == approx(derivations.iae(new, 60))
    assert saved.book["PREVISIÓN"]["D15"].value == sum(new[-14:])
