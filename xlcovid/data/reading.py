"""From a user's files to one repaired dataset: source, detect, tally and series, in that order."""

from collections.abc import Sequence
from pathlib import Path

from xlcovid.data import advice
from xlcovid.data.dataset import Dataset
from xlcovid.data.detect.findings import Findings, examine_files
from xlcovid.data.detect.measures import no_cases
from xlcovid.data.detect.strata import find_sums
from xlcovid.data.options import Progress, ReadOptions, Say
from xlcovid.data.series import repairs
from xlcovid.data.series.joining import join
from xlcovid.data.series.selection import Selector
from xlcovid.data.source.frames import Frame
from xlcovid.data.tally.counts import Tally, count
from xlcovid.errors import MissingColumn, UserError
from xlcovid.text import message


def read_dataset(
    paths: Sequence[Path | Frame], options: ReadOptions, say: Say, progress: Progress | None = None
) -> Dataset:
    """The series that the options ask for. `Selector.as_asked` says which those are."""
    return Selector(join(_tallies(paths, options, say, progress)), options, say).as_asked()


def _tallies(
    paths: Sequence[Path | Frame], options: ReadOptions, say: Say, progress: Progress | None
) -> list[Tally]:
    tallies, caseless = [], []
    for found in examine_files(paths, options, say, progress):
        tallies.append(count(found, find_sums(found)))
        if not found.measures.keys() & {"cases", "active"}:
            caseless.append(found)
    if len(caseless) == len(tallies):
        raise _without_cases(caseless)
    return tallies


def _without_cases(files: Sequence[Findings]) -> UserError:
    tables = [found.table for found in files]
    source = ", ".join(table.source for table in tables)
    if not all(table.wide for table in tables):
        return no_cases(source, [column.header for table in tables for column in table.columns], [])
    held = ", ".join({message(*repairs.NAMES[name]).lower(): 0 for each in files for name in each.measures})
    es = f"{source}: solo tiene {held}. Dé también el archivo de los casos"
    en = f"{source}: it holds only {held}. Give the file of cases too"
    if tables[0].named:
        options = advice.kind_options("cases", tables[0].path.name)
        es += f". Solo si su nombre o su título engañan y sus valores son casos, diga {options}"
        en += f". Only if its name or title misleads and its values are cases, say {options}"
    return MissingColumn(message(es, en))
