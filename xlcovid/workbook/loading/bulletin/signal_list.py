"""SEÑALES: the signals of the last weeks."""

from xlcovid.analysis import signal_words
from xlcovid.analysis.signals import Signals
from xlcovid.text import Text
from xlcovid.workbook.loading.bulletin.page import Lists, Row
from xlcovid.workbook.saved import filters

_PRINTED = 52  # a page
_METHODS = {"farrington": "Farrington", "ears": "EARS"}
_TITLE = Text("Señales: más casos de los que explica el azar", "Signals: more cases than chance explains")
_ORDER = Text(
    "Primero la última semana, y en ella el mayor exceso de casos; se sombrea la semana del boletín. Una "
    "señal pide verificarla: no confirma un brote.",
    "The latest week comes first, and in it the greatest excess of cases; the bulletin's week is shaded. A "
    "signal asks to be checked: it does not confirm an outbreak.",
)
_LATER = Text(
    "Las semanas incompletas pueden dar señal, y sus casos aún pueden subir.",
    "Incomplete weeks can give a signal, and their cases may yet rise.",
)
_CUT = Text("Se imprimen las {count} primeras.", "The first {count} are printed.")


def write(lists: Lists, signals: Signals) -> None:
    breakdown = lists.bulletin.breakdown
    names = {event: lists.event_name(at) for at, event in enumerate(breakdown.events)}
    rows: list[Row] = [
        [
            *(names[each.event] or None, each.region or "Total", each.age or None),
            *(float(each.year), float(each.week), each.cases, each.expected, each.limit),
            _METHODS[each.method],
        ]
        for each in sorted(signals.found, key=lambda each: -each.position)
    ]
    about = [signal_words.about(signals)]
    about += [_ORDER] * bool(rows) + [_LATER] * any(each.incomplete for each in signals.found)
    about += [_CUT.format(count=_PRINTED)] * (len(rows) > _PRINTED)
    lists.fill("signals", _TITLE, about, rows, printed=_PRINTED)
    area = lists.book.area("out_signals")
    last = min(area.top + max(len(rows), 1) - 1, area.bottom)
    filters.reset(lists.book, area._replace(top=area.top - 1, bottom=last))
