"""Populations: one number, or a file of places and their populations, which also names coded places."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlcovid.data import advice
from xlcovid.data.breakdown import Place
from xlcovid.data.dataset import Area, Dataset
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.series import names
from xlcovid.data.source.sources import sheets
from xlcovid.data.words import headers
from xlcovid.data.words.numbers import read_numbers
from xlcovid.errors import UserError
from xlcovid.text import Text, message

_HEADER_ROWS = 20  # a title may stand above the header
_LISTED = 10
_LACKING = Text(
    "{file}: faltan las poblaciones de {count} regiones: {some}",
    "{file}: no population for {count} regions: {some}",
)
_UNUSED = Text(
    "{file}: {count} de sus filas no corresponden a ningún lugar de los datos, y no entran en la población "
    "del total: {some}",
    "{file}: {count} of its rows match no place in the data, and are not in the total's population: {some}",
)
_OF_THE_WHOLE = Text(
    "--population se toma como la de todas las regiones juntas; un archivo puede dar la de cada una",
    "--population is taken as that of all the regions together; a file can give each its own",
)
_NAMES_NONE = Text(
    "{path} no nombra ninguna región de los datos; necesita una columna de regiones y otra de poblaciones",
    "{path} names none of the data's regions; it needs a column of regions and one of populations",
)
_LARGER = Text(
    "{path} da la población de áreas como {area}; hace falta la de cada lugar de los datos, como {place}",
    "{path} gives the populations of areas such as {area}; it needs one for each place in the data, such as "
    "{place}",
)
_WHICH_COLUMN = Text(
    "{path}: no se sabe qué columna es la población. Titule una, y solo una, 'población'",
    "{path}: cannot tell which column is the population. Head one, and only one, 'population'",
)
_NOT_POSITIVE = Text(
    "{path}: la población de {place}, {cell!r}, no es un número positivo",
    "{path}: the population of {place}, {cell!r}, is not a positive number",
)
_SEVERAL = Text(
    "{path} da a {place} dos poblaciones distintas. Deje una fila por lugar, o distinga los homónimos por "
    "su código",
    "{path} gives {place} two different populations. Keep one row for each place, or tell namesakes apart "
    "by their codes",
)


def with_population(dataset: Dataset, options: ReadOptions, say: Say) -> Dataset:
    """One number belongs to one region; with many, it is left for the one picked or for their total."""
    if isinstance(options.population, Path):
        own = [
            replace(dataset.places.get(name, Place(name)), population=None if np.isnan(people) else people)
            for name, people in zip(dataset.regions, dataset.population.tolist(), strict=True)
        ]
        places = with_populations(own, options.population, options, say)
        labels = {place.name: place.label for place in places if place.label}
        return replace(
            dataset,
            population=np.array([place.population or np.nan for place in places]),
            labels=labels,
            areas=(*dataset.areas, *(Area((label,), (name,)) for name, label in labels.items())),
        )
    if options.population is not None and len(dataset.regions) == 1:
        return replace(dataset, population=np.array([options.population], float))
    if options.population is not None and options.region is None:
        say(message(*_OF_THE_WHOLE))
    return dataset


def with_populations(
    places: Sequence[Place], path: Path, options: ReadOptions, say: Say
) -> tuple[Place, ...]:
    """The places with the file's populations, and its names for their codes. It says what did not join."""
    rows = [row for row in next(sheets(path, replace(options, sheet=None), say)).rows if len(row) > 1]
    headed = {
        column: at
        for at, row in enumerate(rows[:_HEADER_ROWS])
        for column, cell in enumerate(row)
        if (meaning := headers.meaning(cell)) and meaning.measure == "population"
    }
    width = max(map(len, rows), default=0)
    level, joined = names.join_level(places, rows, skipped=headed if len(headed) < width else ())
    if level is not places:
        raise UserError(message(*_LARGER.format(path=path, area=level[0].name, place=places[0].shown)))
    if not any(joined):
        raise UserError(message(*_NAMES_NONE.format(path=path)))
    if len(headed) == 1:
        ((column, header_row),) = headed.items()
    elif width == 2:
        column, header_row = int(any(names.join(places, rows, skipped=[1]))), 0
    else:
        raise UserError(message(*_WHICH_COLUMN.format(path=path)))
    used = sorted({at for own in joined for at in own if len(rows[at]) > column})
    numbers = read_numbers([rows[at][column] for at in used], options.decimal, str(path))
    people = {at: number for at, number in zip(used, numbers.tolist(), strict=True) if not np.isnan(number)}
    naming = [(*row[:column], *row[column + 1 :]) for row in rows]
    peopled = []
    for place, own in zip(names.labelled(places, naming[header_row], naming, joined), joined, strict=True):
        given = {people[at]: rows[at][column] for at in own if at in people}
        for number, cell in given.items():
            if not 0 < number < np.inf:
                raise UserError(message(*_NOT_POSITIVE.format(path=path, place=place.shown, cell=cell)))
        if len(given) > 1:
            raise UserError(message(*_SEVERAL.format(path=path, place=place.shown)))
        peopled.append(replace(place, population=next(iter(given), place.population)))
    lacking = [place.shown for place in peopled if place.population is None]
    spare = sorted(set(range(header_row + 1, len(rows))) - set(used))
    unused = [" ".join(map(str, naming[at])) for at in spare]
    for words, listed in ((_LACKING, lacking), (_UNUSED, unused)):
        if listed:
            some = advice.listed(listed, _LISTED, "; ")
            say(message(*words.format(file=path.name, count=len(listed), some=some)))
    return tuple(peopled)
