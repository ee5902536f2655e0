"""`xlcovid.save`, `build`, `refresh`, `table` and `inspect`."""

import functools
import io
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from xlcovid.api import values
from xlcovid.api.job import Data, Job, Progress, running, sources
from xlcovid.api.options import BuildOptions, FilePath, RefreshOptions, SaveOptions, TableOptions, checked
from xlcovid.choices import TABLE_KINDS
from xlcovid.data.options import Say
from xlcovid.errors import UserError
from xlcovid.text import message

if TYPE_CHECKING:
    from openpyxl import Workbook

    from xlcovid.analysis.days import Analysis
    from xlcovid.tables import Table


def save(
    workbook: "Workbook", path: FilePath, *, say: Say | None = None, **options: Unpack[SaveOptions]
) -> list[str]:
    """Save an openpyxl workbook with every formula calculated, xlcovid's functions included.

    `path` ends in .xlsx or .xlsm. The workbook in memory is not changed: load the file with
    `data_only=True` to read the results. Returns the notes, which name each cell that shows an error or
    could not be calculated. A mistake raises `xlcovid.errors.UserError`, and leaves any existing file whole.
    """
    with running(options, SaveOptions.__annotations__, say) as job:
        from xlcovid.workbook import batch

        target = checked("path", values.path, path)
        batch.save(_packed(workbook), target, job.say)
    return job.notes


def _packed(workbook: Any) -> bytes:
    openpyxl = sys.modules.get("openpyxl")
    if not (openpyxl and isinstance(workbook, openpyxl.Workbook)):
        kind = type(workbook).__name__
        raise UserError(
            message(
                f"save necesita un Workbook de openpyxl, no un {kind}. Para un archivo, use xlcovid.refresh",
                f"save takes an openpyxl Workbook, not a {kind}. For a file, use xlcovid.refresh",
            )
        )
    if workbook.data_only:
        raise UserError(
            message(
                "el libro se abrió con data_only=True, que descarta sus fórmulas: ábralo sin esa opción",
                "the workbook was loaded with data_only=True, which drops its formulas: load it without",
            )
        )
    packed = io.BytesIO()
    try:
        workbook.save(packed)
    except Exception as error:  # openpyxl has no class of its own for what it cannot write
        raise UserError(
            message(
                f"openpyxl no puede escribir el libro: {error}",
                f"openpyxl cannot write the workbook: {error}",
            )
        ) from error
    return packed.getvalue()


def build(
    data: Data,
    output: FilePath,
    *,
    say: Say | None = None,
    progress: Progress | None = None,
    **options: Unpack[BuildOptions],
) -> list[str]:
    """Make a new workbook, as `xlcovid build` does, and return the notes.

    `data` is a path, a pandas or polars frame, or a list of them. `output` ends in .xlsx or .xlsm.
    The options are the command's, such as `reference_day=135` or `column={"cases": "casos_pcr"}`.
    `say` is called with each note as it arises, and `progress` with a unit, the amount done and the total.
    A mistake raises `xlcovid.errors.UserError`, and leaves any existing file whole. With `each_region=True`
    it is raised once the other regions are written.
    """
    with running(options, BuildOptions.__annotations__, say, progress) as job:
        from xlcovid.api.each_region import build_each
        from xlcovid.workbook import batch

        given, path, settings = sources(data), checked("output", values.path, output), job.settings
        if settings.each_region:
            build_each(job, given, path)
        else:
            job.refuse_overwriting(given, path)
            read = functools.partial(job.read, given, replace(settings.reading, every_event=True))
            batch.build(path, read, settings.reading, settings.choices, settings.lang, job.say)
            job.print_bulletin(path)
    return job.notes


def refresh(
    book: FilePath,
    data: Data | None = None,
    output: FilePath | None = None,
    *,
    say: Say | None = None,
    progress: Progress | None = None,
    **options: Unpack[RefreshOptions],
) -> list[str]:
    """Recalculate a saved workbook, as `xlcovid refresh` does, and return the notes.

    `data`, if given, is loaded first, and read as the last data were. The workbook is replaced, unless
    `output` names another file. `lang` is that of the notes: the workbook keeps its own. The rest is as
    in `build`.
    """
    with running(options, RefreshOptions.__annotations__, say, progress) as job:
        from xlcovid.workbook import batch

        path, given = checked("book", values.path, book), [] if data is None else sources(data)
        target = path if output is None else checked("output", values.path, output)
        if output is not None:
            job.refuse_overwriting(given, target)
        read = functools.partial(job.read, given) if given else None
        batch.refresh(path, target, read, job.settings.reading, job.settings.choices, job.say)
        job.print_bulletin(target)
    return job.notes


def table(
    data: Data,
    kind: str = "daily",
    *,
    say: Say | None = None,
    progress: Progress | None = None,
    **options: Unpack[TableOptions],
) -> dict[str, list[Any]]:
    """The numbers of `xlcovid table`: columns by name, as `pandas.DataFrame` takes them.

    `kind` is "daily", "latest", "weekly", "epiweek", "places", "people" or "signals". Dates are ISO text,
    and no value is NaN. Pass `say=print` to see the notes, and how the data were read. The rest is as in
    `build`.
    """
    with running(options, TableOptions.__annotations__, say, progress) as job:
        from xlcovid import tables

        return tables.columns(_table(job, data, kind))


def inspect(
    data: Data,
    output: FilePath | None = None,
    *,
    say: Say | None = None,
    progress: Progress | None = None,
    **options: Unpack[TableOptions],
) -> str:
    """How the data would be read, and why: the plan that `xlcovid inspect` prints, as commented TOML.

    `output`, if given, is the .toml file to save it in, which `plan=` then takes. The rest is as in `build`.
    """
    with running(options, TableOptions.__annotations__, say, progress) as job:
        from xlcovid import files
        from xlcovid.data.inspection import plan_text

        given, path = sources(data), None if output is None else checked("output", values.path, output)
        if path and path.suffix.lower() != ".toml":
            raise UserError(message(f"{path} debe terminar en .toml", f"{path} must end in .toml"))
        plan = plan_text(given, job.settings.reading, job.say, functools.partial(job.progress, "bytes"))
        if path:
            content = plan.encode()
            differs = path.is_file() and path.read_bytes() != content  # it may hold corrections
            if copy := files.write_atomically(path, content, keep_copy=differs):
                job.say(message(f"el plan anterior queda en {copy}", f"the earlier plan is kept as {copy}"))
            job.say(message(f"se escribió {path}", f"wrote {path}"))
        return plan


def write_table(
    write: Callable[[Iterable[str]], None],
    data: Data,
    kind: str = "daily",
    *,
    say: Say | None = None,
    progress: Progress | None = None,
    **options: Unpack[TableOptions],
) -> None:
    """`table` as CSV, handed over in pieces: millions of rows never become Python objects at once."""
    with running(options, TableOptions.__annotations__, say, progress) as job:
        from xlcovid import tables

        write(tables.csv_text(_table(job, data, kind)))


def _table(job: Job, data: Data, kind: str) -> "Table":
    from xlcovid import tables

    kind = checked("--kind", values.one_of(TABLE_KINDS), kind)
    if kind in tables.KINDS:
        return tables.by_region(_analysis(job, data, kind), kind, job.settings.lang)
    from xlcovid import bulletin_tables

    settings, people = job.settings, job.settings.reading.population
    dataset = job.read(sources(data), replace(settings.reading, period="week", every_event=True))
    whole = people if isinstance(people, float) else None
    return bulletin_tables.table(dataset, kind, settings.choices, whole, settings.lang, job.say)


def _analysis(job: Job, data: Data, kind: str) -> "Analysis":
    from xlcovid.analysis.days import Analysis
    from xlcovid.epiweek_table import notes, without_missing_years

    choices = job.settings.choices
    reading = replace(job.settings.reading, period="week" if kind == "epiweek" else "day")
    analysis = Analysis.of(job.read(sources(data), reading), choices)
    if kind == "epiweek":
        analysis = without_missing_years(analysis)
        for line in notes(analysis.dataset):
            job.say(line)
        if not (choices.disease or choices.serial_interval):
            job.say(
                message(
                    "rt usa el intervalo serial de la COVID-19: para otra enfermedad, indique --disease o "
                    "--serial-interval",
                    "rt uses COVID-19's serial interval: for another disease, pass --disease or "
                    "--serial-interval",
                )
            )
    elif choices.period == "week" or choices.exclude_years:
        job.say(
            message(
                f"aviso: --period y --exclude-years no cambian la tabla {kind}: use --kind epiweek",
                f"note: --period and --exclude-years do not change the {kind} table: use --kind epiweek",
            )
        )
    return analysis
