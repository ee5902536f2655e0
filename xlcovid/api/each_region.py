"""A workbook for each region, from one reading of the data."""

import functools
import gc
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlcovid.api.job import Job
from xlcovid.data.source.frames import Frame
from xlcovid.errors import UserError
from xlcovid.text import message
from xlcovid.workbook import batch

_LONGEST_NAME = 60  # in bytes; Excel opens no path above 218 characters
_LISTED_FAILURES, _BETWEEN_COLLECTIONS = 10, 3


def _safe(region: str) -> str:
    """Letters and digits only, and without Latin accents, which do not survive every mail or zip program."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", region))
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in letters)
    name = "_".join(unicodedata.normalize("NFC", kept).split())
    return name.encode()[:_LONGEST_NAME].decode(errors="ignore").rstrip("_") or "region"


def region_paths(output: Path, regions: Sequence[str]) -> list[Path]:
    """Distinct also where case is ignored, and the same whatever the order of the rows."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for region in sorted(regions):
        name, copy = _safe(region), 1
        while name.upper().casefold() in taken:
            copy += 1
            name = f"{_safe(region)}-{copy}"
        taken.add(name.upper().casefold())
        names[region] = name
    # Windows takes "con.x_Norte.xlsx" for a device, as it reads only up to the first dot.
    stem = re.sub(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)\.", r"\1_", output.stem)
    return [output.with_name(f"{stem}_{names[region]}{output.suffix}") for region in regions]


def build_each(job: Job, data: Sequence[Path | Frame], output: Path) -> None:
    options, choices, lang = job.settings.reading, job.settings.choices, job.settings.lang
    batch.takes_macros(output)
    if not output.parent.is_dir():
        raise UserError(
            message(
                f"no se puede escribir en {output.parent}: no existe esa carpeta",
                f"cannot write in {output.parent}: there is no such folder",
            )
        )
    if options.region is not None:
        raise UserError(
            message(
                "--each-region no admite --region: para limitar las regiones, use --where COLUMNA=VALOR",
                "--each-region does not go with --region: to keep some regions, use --where COLUMN=VALUE",
            )
        )
    files = job.read(data, replace(options, every_event=True)).files
    assert files is not None
    if files.regions == ("",):
        raise UserError(
            message(
                "--each-region: los datos no tienen regiones. Si están en una columna, indíquela con "
                "--column region=ENCABEZADO",
                "--each-region: the data have no regions. If a column holds them, name it with "
                "--column region=HEADER",
            )
        )
    if isinstance(options.population, float):  # that of all the regions together
        options = replace(options, population=None)
    failed, count = [], len(files.regions)
    for row, path in enumerate(region_paths(output, files.regions)):
        job.progress("regions", row, count)
        region = files.regions[row]

        def say(line: str, region: str = region) -> None:
            job.say(f"{region}: {line}")

        try:
            job.refuse_overwriting(data, path)
            read = functools.partial(files.one, row)
            batch.build(path, read, replace(options, region=region), choices, lang, say)
            job.print_bulletin(path)
        except (UserError, OSError) as error:
            say(message(f"sin libro: {error}", f"no workbook: {error}"))
            failed.append(f"{region} ({error})")
        if row % _BETWEEN_COLLECTIONS == 0:
            gc.collect()  # a finished workbook is a few large objects in cycles, too few to set it off
    job.progress("regions", count, count)
    if failed:
        listed = "; ".join(failed[:_LISTED_FAILURES]) + "…" * (len(failed) > _LISTED_FAILURES)
        raise UserError(
            message(
                f"se escribieron {count - len(failed)} libros de {count}. Faltan: {listed}",
                f"wrote {count - len(failed)} workbooks of {count}. Left out: {listed}",
            )
        )
