"""The place and the disease that a workbook is about, and what becomes of data that lack them or differ."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import TypeVar

import numpy as np

from xlcovid.data.breakdown import Breakdown, Entries, Place
from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.series.regions import RegionNeeded, overall
from xlcovid.data.words import label_headers
from xlcovid.errors import UserError
from xlcovid.text import Text, fold, message
from xlcovid.workbook.loading import example, source_record
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.rows import WEEK
from xlcovid.workbook.saved.package import Book

_Entries = TypeVar("_Entries", bound=Entries)
_OTHER_REGION = Text(
    '{book} trata de {before}, y estos datos de {now}. Para sustituir sus filas, añada --region "{now}"',
    '{book} is about {before}, and these data are about {now}. To replace its {rows}, add --region "{now}"',
)
_REPLACED = Text(
    "se sustituyen las filas y la población de {what}",
    "the {rows} of {what} are replaced, and its population",
)
_OTHER_EVENT = Text(
    "las filas de {before} se sustituyen por las de {now}",
    "the {rows} of {before} are replaced by those of {now}",
)
_EXAMPLES_DISEASE = Text(
    "el intervalo serial queda como estaba, y el del ejemplo es el del dengue: para otra enfermedad, "
    "cámbielo en el libro o con --disease",
    "the serial interval stays as it was, and the example's is that of dengue: for another disease, change "
    "it in the workbook or with --disease",
)
_NO_CASES = Note(
    Text("Sin casos", "No cases"),
    Text(
        "Estos datos no traen ningún caso de {name}, y se toma que no los hubo. Si no notificó, o el archivo "
        "es de otro lugar, esos ceros son falsos.",
        "These data have no case of {name}, which is taken to have had none. If it did not report, or the "
        "file is of another place, those zeros are false.",
    ),
)
_NO_REPORT = Note(
    Text("Sin notificar", "Not reported"),
    Text(
        "Estos datos no traen ninguna fila de {name}: se toma que no notificó. Si es que no tuvo casos, diga "
        "--missing zero.",
        "These data have no row for {name}, which is taken not to have reported. If it had no cases, say "
        "--missing zero.",
    ),
)


def is_same(one: str | None, other: str | None) -> bool:
    return bool(one and other) and fold(one or "") == fold(other or "")


def event_of(dataset: Dataset) -> str:
    return dataset.breakdown.events[dataset.breakdown.main_event] if dataset.breakdown else ""


def was_example(book: Book) -> bool:
    """Whether the last load was the simulated example's."""
    return bool(book.find("source_example_cases")) and isinstance(book["source_example_cases"], float)


def example_is_gone(data: DataSheet) -> bool:
    """Whether other data were pasted over it."""
    return was_example(data.book) and example.first_cases(data) != data.book["source_example_cases"]


def _goes_by(place: Place, name: str) -> bool:
    names = (place.name, place.label, place.code, *place.areas)
    return any(is_same(name, form) for each in names for form in (each, each.partition(",")[0]))


def read(
    reader: Callable[[ReadOptions], Dataset], options: ReadOptions, last: ReadOptions, region: str, say: Say
) -> Dataset:
    """The data by `options`. The file may lack the workbook's own `region`, or its disease."""
    own_region = is_same(options.region, last.region) or is_same(options.region, region)
    own_event = is_same(options.event, last.event)
    try:
        return reader(options)
    except UserError as error:
        if not (own_region or own_event):
            raise
        wider = replace(
            options, region=None if own_region else options.region, event=None if own_event else options.event
        )
        try:
            dataset = reader(wider)
        except UserError:
            raise error from None
        if (found := dataset.breakdown) is None:
            raise
        places = own_region and any(place.name for place in found.places)
        lacks_region = places and not any(_goes_by(place, options.region or "") for place in found.places)
        has_event = any(is_same(event, options.event) for event in found.events)
        if not lacks_region and (has_event or not own_event):
            raise
    if own_region and not lacks_region:
        dataset = reader(replace(wider, region=options.region))
    if not lacks_region and found.events == ("",):
        return dataset
    lacking = region or options.region if lacks_region else options.event
    note = _NO_CASES if found.absent_is_zero else _NO_REPORT
    note = replace(note, text=note.text.format(name=lacking))
    tell(say, note.text)
    return _emptied(
        dataset, (options.event or "") * (found.events != ("",)), lacking if lacks_region else None, note
    )


def _none(entries: _Entries) -> _Entries:
    given = (each.name for each in fields(entries) if getattr(entries, each.name) is not None)
    return replace(entries, **{name: getattr(entries, name)[:0] for name in given})


def _emptied(dataset: Dataset, event: str, region: str | None, note: Note) -> Dataset:
    """The file's days, with no case of the `event`, nor any at all if they are to be those of a `region`."""
    found: Breakdown | None = dataset.breakdown
    assert found is not None
    main, blank = overall(dataset), 0 if found.absent_is_zero else np.nan
    main = main.with_arrays(lambda values: values & False if values.dtype == bool else values * blank)
    events = (
        found.events
        if any(is_same(each, event) for each in found.events) or not event
        else (*found.events, event)
    )
    chief = next((at for at, each in enumerate(events) if is_same(each, event)), found.main_event)
    found = replace(found, events=events, main_event=chief)
    if region:
        main = replace(main, regions=(region,), population=main.population * np.nan)
        found = replace(
            found, places=(Place(""),), by_place=_none(found.by_place), by_people=None, filed=None
        )
    return replace(main, notes=(note,), reports=None, files=None, districts=None, breakdown=found)


def named(
    main: Dataset, before: str, kept: History | None, options: ReadOptions, last: ReadOptions
) -> Dataset:
    """Under the workbook's name, `before`, if it was picked as last time or is a part of the same whole."""
    as_before = is_same(options.region, last.region)
    only_part = (
        kept and len(kept.places) > 1 and any(_goes_by(place, main.regions[0]) for place in kept.places)
    )
    return (
        replace(main, regions=(before,))
        if before and (as_before or (only_part and not options.region))
        else main
    )


def clear_if_other(data: DataSheet, main: Dataset, given: ReadOptions, event: str | None, say: Say) -> str:
    """Empties the data sheet if it is not about what `main` is. Returns what differs: "place", "event" or "".

    `event` is the workbook's disease.
    """
    book, rows = data.book, data.period.plural
    before, now = str(book["source_region"] or ""), main.regions[0]
    wholes = label_headers.names_the_whole(before) and label_headers.names_the_whole(now)
    elsewhere = bool(before and now) and not is_same(before, now) and not wholes
    if elsewhere and given.region is None:
        words = _OTHER_REGION.format(book=book.label, before=before, now=now, rows=rows)
        raise RegionNeeded(message(*words), [now])
    if elsewhere or data.is_simulated():
        what = before or Text("la simulación", "the simulated example")
        say(message(*_REPLACED.format(rows=rows, what=what)))
        book["in_population"], other = None, "place"
        if data.period is WEEK and data.is_simulated():
            _forget_examples_disease(data, say)
    elif event and event_of(main) and not is_same(event, event_of(main)):
        say(message(*_OTHER_EVENT.format(rows=rows, before=event, now=event_of(main))))
        other = "event"
    else:
        return ""
    data.clear()
    source_record.write(book, None)
    return other


def _forget_examples_disease(data: DataSheet, say: Say) -> None:
    book = data.book
    for name in ("in_mean_si", "in_sd_si") if book.find("source_example_cases") else ():
        area = book.area(name)
        if book.sheets[area.sheet].has_formula((area.top, area.left)):
            book[name] = None
    if not book.find("source_example_cases"):
        tell(say, _EXAMPLES_DISEASE)
