"""The plans by which files would be read."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlcovid.data.notes import note_lines
from xlcovid.data.options import Progress, ReadOptions, Say
from xlcovid.data.plan import Plan
from xlcovid.data.plan_file import to_toml
from xlcovid.data.reading import read_dataset
from xlcovid.data.source.frames import Frame
from xlcovid.text import MESSAGE_LANGUAGE


def inspect_files(
    paths: Sequence[Path | Frame], options: ReadOptions, say: Say, progress: Progress | None = None
) -> tuple[Plan, ...]:
    """A plan for each table, with its account. The doubts about the data are said."""
    dataset = read_dataset(paths, replace(options, every_event=True), say, progress)
    for line in note_lines(dataset, options.period):
        say(line)
    return dataset.plans


def plan_text(
    paths: Sequence[Path | Frame], options: ReadOptions, say: Say, progress: Progress | None = None
) -> str:
    """Those plans as the commented TOML that --plan reads."""
    return to_toml(inspect_files(paths, options, say, progress), MESSAGE_LANGUAGE.get())
