"""The bulletin's lists, worked out from the counts that the workbook keeps."""

from xlcovid.choices import Choices
from xlcovid.data.breakdown import Breakdown
from xlcovid.data.options import Say
from xlcovid.text import Text
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.saved.package import Book

_DAILY = Text(
    "--map no tiene efecto: es del libro semanal (--period week)",
    "--map has no effect: it is for the weekly workbook (--period week)",
)


def lists_for(breakdown: Breakdown | None) -> frozenset[str]:
    """The lists for which these counts have something to show. Each is the defined name out_<list>."""
    if breakdown is None or breakdown.week_system is None:
        return frozenset()
    places, events = len(breakdown.places) > 1, len(breakdown.events) > 1
    people = breakdown.by_people is not None
    allowed = {
        "signals": True,
        "events": events,
        "places": places,
        "people": people,
        "view": places or events,
    }
    return frozenset(name for name, holds in allowed.items() if holds)


def renew(book: Book, breakdown: Breakdown | None, choices: Choices, say: Say) -> None:
    """Fills whichever of the bulletin's lists the workbook has, for the week and method of its inputs."""
    if contents.period(book) == "week":
        from xlcovid.workbook.loading.bulletin import renewal  # a daily workbook need not load it

        renewal.fill(book, breakdown, lists_for(breakdown), choices, say)
    elif choices.map:
        tell(say, _DAILY)
