"""Which serial interval the weekly workbook's Rt takes. With none that is known, there is no Rt."""

from xlcovid.choices import Choices
from xlcovid.data.options import Say
from xlcovid.methods import cori
from xlcovid.text import Text, fold
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.bulletin.page import Lists
from xlcovid.workbook.loading.differences import tell

Interval = tuple[float, float]
_NAMES = {
    "covid": ("covid", "covid 19", "covid19", "sars cov 2"),
    "influenza": ("influenza", "gripe", "flu"),
    "dengue": ("dengue",),
}
_FOREIGN = Text(
    "el intervalo serial era el de {other}, y el libro trata de {event}: se borra. Elija la enfermedad con "
    "--event, o indique el suyo con --serial-interval",
    "the serial interval was that of {other}, and the workbook is about {event}: it is cleared. Choose the "
    "disease with --event, or give its own with --serial-interval",
)


def _of_name(event: str) -> Interval | None:
    """Whole names only: "Mortalidad por dengue" does not spread as dengue does."""
    return next((cori.SERIAL_INTERVALS[key] for key, names in _NAMES.items() if fold(event) in names), None)


def _mentions(event: str, disease: str) -> bool:
    return any(f" {name} " in f" {fold(event)} " for name in _NAMES[disease])


def _owner(lists: Lists, choices: Choices) -> str:
    """The other event for which the workbook's interval was given, or ""."""
    if choices.serial_interval:
        return ""
    if not choices.disease:
        before = str(lists.book["source_event"] or "")
        return before if lists.disease and fold(before) != fold(lists.disease) else ""
    if _mentions(lists.disease, choices.disease):
        return ""
    return next((event for event in lists.bulletin.breakdown.events if _mentions(event, choices.disease)), "")


def settle(lists: Lists, choices: Choices, say: Say) -> Interval | None:
    """The one that was typed or given, else that of the disease which the data name.

    One that was given for another event is cleared, so call this before `source_event` is renewed.
    """
    book = lists.book
    if not book.find("source_mean_si"):
        return contents.read_choices(book).serial_interval
    own = _of_name(lists.disease)
    book["source_mean_si"], book["source_sd_si"] = own or (None, None)
    if all(book[name] in (None, "") for name in ("in_mean_si", "in_sd_si")):
        return own
    if other := _owner(lists, choices):
        book["in_mean_si"] = book["in_sd_si"] = None
        tell(say, _FOREIGN.format(other=other, event=lists.disease))
        return own
    return contents.read_choices(book).serial_interval
