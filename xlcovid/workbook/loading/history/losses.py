"""How much of the past a load takes away: a routine revision, more than that, or too much to do unasked."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlcovid.errors import Answer, ChoiceNeeded
from xlcovid.methods.arrays import Floats, floats
from xlcovid.text import Text, message
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.history.ledger import Span
from xlcovid.workbook.loading.rows import Rows

_FEW, _ROUTINE, _ROUTINE_IN_A_WEEK = 10, 0.05, 0.25
_MANY, _MUCH, _GUTTED, _GUTTED_WEEKS = 30, 0.25, 0.5, 4
_DEATHS = Text("fallecidos", "deaths")
_CASES, _CASES_OF = Text("casos", "cases"), Text("casos de {name}", "cases of {name}")
_LOSS = Text(
    "quitan {lost} de los {held} {what} que el libro tiene de {first} a {last}",
    "remove {lost} of the {held} {what} that the workbook has from {first} to {last}",
)
_REFUSAL = Text(
    "{book} no ha cambiado: estos datos {loss}. Compruebe que el archivo está completo, y que es del mismo "
    "lugar y la misma enfermedad. Para cargarlo de todos modos, añada --force: se guardará una copia del "
    "libro",
    "{book} is unchanged: these data would {loss}. Check that the file is whole, and is of the same place "
    "and disease. To load it all the same, add --force: a copy of the workbook will be kept",
)
_QUESTION = Text(
    "Estos datos {loss}. Puede que el archivo esté incompleto, o sea de otro lugar. ¿Cargarlo de todos "
    "modos?",
    "These data would {loss}. The file may be incomplete, or of another place. Load it all the same?",
)
_INSIST = Text("Cargar, y guardar una copia del libro", "Load it, and keep a copy of the workbook")


class Loss(NamedTuple):
    words: Text
    too_much: bool


def _loss(what: Text, was: Floats, now: Floats, rows: Rows) -> Loss | None:
    """Of a series in the periods that the load speaks of, which start with those of `rows`."""
    days = 7 // rows.period.step  # by week, since a report that is shared among days loses nothing
    before, after = (np.add.reduceat(each, np.arange(0, len(each), days)) for each in (was, now))
    lost = np.clip(before - after, 0, np.maximum(before, 0))
    sharp = (lost > _FEW) & (lost > _ROUTINE_IN_A_WEEK * before)
    if lost.sum() <= max(_FEW, _ROUTINE * before.sum()) and not sharp.any():
        return None
    gutted = lost > _GUTTED * np.abs(before)
    net = before.sum() - after[before != 0].sum()
    weeks = np.convolve(gutted, np.ones(_GUTTED_WEEKS)) == _GUTTED_WEEKS
    too_much = net >= max(_MANY, _MUCH * before.sum()) or (weeks.any() and lost[gutted].sum() >= _MANY)
    at = np.flatnonzero((now < was) & np.repeat(lost > 0, days)[: len(was)])
    first, last = int(at[0]), int(at[-1])
    fall = np.maximum(was - now, 0)[first : last + 1].sum()
    words = _LOSS.format(
        lost=f"{min(lost.sum(), fall):.0f}",
        held=f"{np.maximum(was[first : last + 1], 0).sum():.0f}",
        what=what,
        first=rows.label(first),
        last=rows.label(last),
    )
    return Loss(words, bool(too_much))


def of_rows(source: Rows, new: Rows) -> Iterator[Loss]:
    """`source` is what the data last said in the data sheet."""
    old = source.within(new.start, len(new))
    for name, what in (("cases", _CASES), ("deaths", _DEATHS)):
        if name in new.series:
            both = ~np.isnan(old.series[name] + new.series[name])
            was, now = (np.where(both, each.series[name], 0) for each in (old, new))
            if loss := _loss(what, was, now, new):
                yield loss


def of_counts(held: History, now: History, span: Span, rows: Rows) -> Iterator[Loss]:
    """Of each other event and each place. A place's cases may have moved, so its loss counts for less."""
    starts = rows.starts()

    def grid(counts: History, key: str, count: int) -> Floats:
        keys, at = counts.by_place.keys, (counts.by_place.keys["period"] - starts[0]) // counts.step
        own = (at >= 0) & (at < len(starts)) & span.meets(keys["period"]) & (keys["period"] <= held.last)
        cases = np.nan_to_num(counts.by_place.values["cases"][own])
        cells = keys[key][own].astype(np.int64) * len(starts) + at[own]
        return floats(np.bincount(cells, cases, count * len(starts))).reshape(count, -1)

    for key, names in (("event", now.events), ("place", [place.shown for place in now.places])):
        was, given = grid(held, key, len(names)), grid(now, key, len(names))
        for row in np.flatnonzero(np.maximum(was - given, 0).sum(axis=1) > _FEW).tolist():
            other = row != now.main_event if key == "event" else len(names) > 1
            loss = _loss(_CASES_OF.format(name=names[row]), was[row], given[row], rows) if other else None
            if loss and (key == "event" or loss.too_much):
                yield loss._replace(too_much=loss.too_much and key == "event")


def refusal(book: str, loss: Loss) -> ChoiceNeeded:
    return ChoiceNeeded(
        message(*_REFUSAL.format(book=book, loss=loss.words)),
        message(*_QUESTION.format(loss=loss.words)),
        [Answer(message(*_INSIST), {"force": True})],
    )
