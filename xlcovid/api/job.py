"""One call under way: its settings, its data, and what it tells the user."""

import functools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from xlcovid.api import values
from xlcovid.api.language import speaking
from xlcovid.api.options import FilePath, Settings, checked
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.source.frames import Frame, is_frame
from xlcovid.errors import UserError
from xlcovid.text import message

if TYPE_CHECKING:
    from xlcovid.data.dataset import Dataset

Data = FilePath | Frame | Sequence[FilePath | Frame]
Progress = Callable[[str, int, int], None]  # takes "bytes" or "regions", how many are done, and of how many


def _source(value: object) -> Path | Frame:
    if is_frame(value):
        return value
    try:
        return values.path(value)
    except values.Unfit:
        raise values.Unfit(
            "no es la ruta de un archivo ni un DataFrame de pandas o polars",
            "is neither the path of a file nor a pandas or polars DataFrame",
        ) from None


def sources(data: object) -> list[Path | Frame]:
    listed = list(data) if isinstance(data, list | tuple | Iterator) else [data]
    if not listed:
        raise UserError(message("data: la lista de archivos está vacía", "data: the list of files is empty"))
    return [checked("data", _source, each) for each in listed]


@dataclass
class Job:
    settings: Settings
    listener: Say | None
    progress: Progress
    notes: list[str] = field(default_factory=list)
    how_read: Sequence[str] = ()

    def say(self, line: str) -> None:
        self.notes.append(line)
        if self.listener:
            self.listener(line)

    def read(self, data: Sequence[Path | Frame], options: ReadOptions) -> "Dataset":
        from xlcovid.data.notes import note_lines
        from xlcovid.data.reading import read_dataset

        dataset = read_dataset(data, options, self.say, functools.partial(self.progress, "bytes"))
        for line in note_lines(dataset, options.period):
            self.say(line)
        self.how_read = dataset.reading
        return dataset

    def print_bulletin(self, workbook: Path) -> None:
        """Writes its PDF, if that was asked for."""
        if self.settings.pdf:
            from xlcovid.workbook.printing import write_pdf

            write_pdf(workbook, self.say)

    def refuse_overwriting(self, data: Sequence[Path | Frame], output: Path) -> None:
        reading, outlines = self.settings.reading, self.settings.choices.map
        inputs = [
            each for each in (*data, reading.population, reading.plan, outlines) if isinstance(each, Path)
        ]
        if output.exists() and any(each.exists() and each.samefile(output) for each in inputs):
            raise UserError(
                message(
                    f"{output} es uno de los archivos de datos: elija otro nombre con -o",
                    f"{output} is one of the data files: choose another name with -o",
                )
            )


@contextmanager
def running(
    options: Mapping[str, object], allowed: Collection[str], say: Say | None, progress: Progress | None = None
) -> Iterator[Job]:
    """How the data were read is said last, where it will be seen, also when the job then fails."""
    with speaking(options.get("lang")):
        for name, callback in (("say", say), ("progress", progress)):
            if callback is not None and not callable(callback):
                raise UserError(message(f"{name} debe ser una función", f"{name} must be a function"))
        job = Job(Settings.of(options, allowed), say, progress or (lambda *_: None))
        try:
            yield job
        except BrokenPipeError:
            raise
        except OSError as error:
            raise UserError(str(error)) from error
        except (MemoryError, ImportError) as error:
            if isinstance(error, ImportError) and "failed to map segment" not in str(error):
                raise
            raise UserError(
                message(
                    "memoria agotada: no hay bastante para este archivo",
                    "out of memory: there is not enough for this file",
                )
            ) from None
        finally:
            for line in job.how_read:
                job.say(line)
