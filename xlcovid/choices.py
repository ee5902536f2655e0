"""What a user can choose about an analysis. None leaves the default, or what the workbook has."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

from xlcovid.errors import UserError
from xlcovid.text import Text, message

INDICATORS = (
    Text("Casos activos", "Active cases"),
    Text("Casos confirmados", "Confirmed cases"),
    Text("Fallecidos", "Deaths"),
    Text("Incidencia en 14 días", "14-day incidence"),
)
WEEKDAYS = (
    Text("lunes", "Monday"),
    Text("martes", "Tuesday"),
    Text("miércoles", "Wednesday"),
    Text("jueves", "Thursday"),
    Text("viernes", "Friday"),
    Text("sábado", "Saturday"),
    Text("domingo", "Sunday"),
)
DISEASE_NAMES = {"covid": "COVID-19", "influenza": "Influenza", "dengue": "Dengue"}
DISEASES = tuple(DISEASE_NAMES)
PERIODS = ("day", "week")
TABLE_KINDS = ("daily", "weekly", "latest", "epiweek", "places", "people", "signals")


def is_serial_interval(mean: float, sd: float) -> bool:
    return 1 < mean <= 365 and 1e-3 <= sd <= 365


@dataclass(frozen=True)
class Choices:
    day: int | dt.date | None = None
    reference_day: int | dt.date | None = None
    indicator: int | None = None  # from 1
    week_start: int | None = None  # Monday is 0
    incomplete_days: int | None = None
    disease: str | None = None
    serial_interval: tuple[float, float] | None = None  # mean and deviation, in days; outranks `disease`
    period: str | None = None
    exclude_years: tuple[int, ...] | None = None
    title: str | None = None
    map: Path | None = None  # the places' outlines
    force: bool | None = None  # load data even if much of the past would be lost

    def __post_init__(self) -> None:
        if self.disease not in (None, *DISEASES):
            known = ", ".join(DISEASES)
            raise UserError(
                message(
                    f"--disease debe ser uno de {known}, no {self.disease!r}",
                    f"--disease must be one of {known}, not {self.disease!r}",
                )
            )
        if self.serial_interval is not None and not is_serial_interval(*self.serial_interval):
            raise UserError(
                message(
                    "--serial-interval necesita una media mayor que 1 día y una desviación de 0.001 o más, "
                    "ninguna mayor que 365",
                    "--serial-interval needs a mean above 1 day and a deviation of 0.001 or more, "
                    "neither above 365",
                )
            )
        if self.incomplete_days is not None and self.incomplete_days < 0:
            raise UserError(
                message("--incomplete-days no puede ser negativo", "--incomplete-days must not be negative")
            )
