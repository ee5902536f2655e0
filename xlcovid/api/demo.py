"""The simulated examples, as a finished workbook or as the plain table that a user would start from."""

import datetime as dt
import tempfile
from dataclasses import replace
from pathlib import Path

from xlcovid import files
from xlcovid.api import values
from xlcovid.api.job import running
from xlcovid.api.options import FilePath, Settings, checked
from xlcovid.data.example import example
from xlcovid.data.options import Say
from xlcovid.data.series.weeks import by_week
from xlcovid.data.weekly_example import weekly_example
from xlcovid.errors import UserError
from xlcovid.methods import epiweeks
from xlcovid.text import LANGUAGES, MESSAGE_LANGUAGE, Lang, Text, message

_DAILY_HEADER = Text(
    "fecha,casos_nuevos,fallecidos_nuevos,recuperados_nuevos", "date,new_cases,new_deaths,new_recovered"
)
_WEEKLY_HEADER = Text("\ufeffaño,semana,casos", "year,week,cases")  # Excel needs the mark to read the ñ


def _csv(weekly: bool, lang: Lang) -> bytes:
    if weekly:
        weeks = by_week(weekly_example())
        rows = [
            "{},{},{:.0f}".format(*epiweeks.week_of(weeks.start + dt.timedelta(weeks=n), weeks.system), cases)
            for n, cases in enumerate(weeks.cases[0])
        ]
    else:
        data = example()
        counts = zip(data.cases.new[0], data.deaths.new[0], data.recovered.new[0], strict=True)
        rows = ["{},{:.0f},{:.0f},{:.0f}".format(data.date(day), *row) for day, row in enumerate(counts, 1)]
    return "\n".join([(_WEEKLY_HEADER if weekly else _DAILY_HEADER).of(lang), *rows, ""]).encode()


def _write_csv(path: Path, weekly: bool, say: Say) -> None:
    examples = (_csv(kind, lang) for kind in (False, True) for lang in LANGUAGES)
    if path.exists() and path.read_bytes() not in examples:
        raise UserError(
            message(
                f"{path} ya existe y puede contener datos reales: elija otro nombre con -o",
                f"{path} exists, and may hold real data: choose another name with -o",
            )
        )
    files.write_atomically(path, _csv(weekly, MESSAGE_LANGUAGE.get()))
    say(message(f"se escribió {path}, con datos simulados", f"wrote {path}, with simulated data"))


def _build_bulletin(path: Path, settings: Settings, say: Say) -> None:
    from xlcovid.data.bulletin_example import TOWN_NAMES, bulletin_example
    from xlcovid.maps.example import invented
    from xlcovid.workbook import batch

    with tempfile.TemporaryDirectory() as folder:
        outlines = Path(folder, "example.geojson")
        outlines.write_text(invented(TOWN_NAMES), encoding="utf-8")
        choices = replace(settings.choices, map=outlines)
        batch.build(path, bulletin_example, settings.reading, choices, settings.lang, say)


def demo(output: FilePath, *, say: Say | None = None, **options: str | None) -> list[str]:
    with running(options, ("lang", "period"), say) as job:
        path, settings = checked("output", values.path, output), job.settings
        weekly = settings.choices.period == "week"
        if path.suffix.lower() == ".csv":
            _write_csv(path, weekly, job.say)
        elif weekly:
            _build_bulletin(path, settings, job.say)
        else:
            from xlcovid.workbook import batch

            batch.build(path, example, settings.reading, settings.choices, settings.lang, job.say)
    return job.notes
