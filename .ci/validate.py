"""Holds each kind of file that xlcovid writes to Microsoft's Open XML validator, and to Excel's limits.

PYTHONPATH=. python .ci/validate.py PATH/TO/ooxml-validator
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.support import excel_limits
from tests.support.written_files import every_kind
from xlcovid.workbook.saved.package import Book


def is_excels_own(error):
    """The validator says the same of dataDisplayOptions16 in the charts that Excel saves."""
    return error["xPath"] == "/c:chartSpace[1]/c:chart[1]/c:extLst[1]/c:ext[1]" and (
        "'uri' attribute is not declared" in error["description"]
        or "dataDisplayOptions16" in error["description"]
    )


def faults(validator, path):
    answer = subprocess.run([validator, path], stdout=subprocess.PIPE, check=False)
    errors = [error for error in json.loads(answer.stdout)["errors"] if not is_excels_own(error)]
    found = [(f"{error['path']} {error['xPath']}", error["description"]) for error in errors]
    return [
        f"{path.name}: {where}: {what}" for where, what in [*found, *excel_limits.faults(Book.open(path))]
    ]


def main(validator):
    with tempfile.TemporaryDirectory() as folder:
        paths = [each.path for each in every_kind(Path(folder)) if each.is_whole]
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
            found = [
                fault for each in pool.map(lambda path: faults(validator, path), paths) for fault in each
            ]
    print(*found, f"{len(paths)} files validated, {len(found)} faults", sep="\n")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
