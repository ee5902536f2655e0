"""Populations: one number, or a file of regions and their populations."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlcovid.data.dataset import Dataset
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.source.sources import sheets
from xlcovid.data.words import headers
from xlcovid.data.words.numbers import read_numbers
from xlcovid.errors import UserError
from xlcovid.text import fold, message


def with_population(dataset: Dataset, options: ReadOptions, say: Say) -> Dataset:
    """One number belongs to one region; with many, it is left for the one picked or for their total."""
    if isinstance(options.population, Path):
        listed = _read_file(options.population, {fold(region) for region in dataset.regions}, options, say)
        people = np.array([listed.get(fold(region), np.nan) for region in dataset.regions])
        people = np.where(np.isnan(people), dataset.population, people)
        if missing := list(itertools.compress(dataset.regions, np.isnan(people))):
            name, some = options.population.name, "; ".join(missing[:10])
            say(
                message(
                    f"{name}: faltan las poblaciones de {len(missing)} regiones: {some}",
                    f"{name}: no population for {len(missing)} regions: {some}",
                )
            )
        return replace(dataset, population=people)
    if options.population is not None and len(dataset.regions) == 1:
        return replace(dataset, population=np.array([options.population], float))
    if options.population is not None and options.region is None:
        say(
            message(
                "--population se toma como la de todas las regiones juntas; un archivo puede dar la de cada "
                "una",
                "--population is taken as that of all the regions together; a file can give each its own",
            )
        )
    return dataset


def _read_file(path: Path, regions: set[str], options: ReadOptions, say: Say) -> dict[str, float]:
    rows = [row for row in next(sheets(path, replace(options, sheet=None), say)).rows if len(row) > 1]
    width = max(map(len, rows), default=0)
    named = regions - {""}
    matches = [sum(at < len(row) and fold(str(row[at])) in named for row in rows) for at in range(width)]
    if not any(matches):
        raise UserError(
            message(
                f"{path} no nombra ninguna región de los datos; necesita una columna de regiones y otra de "
                "poblaciones",
                f"{path} names none of the data's regions; it needs a column of regions and one of "
                "populations",
            )
        )
    names = matches.index(max(matches))
    headed = [
        at
        for row in rows[:20]
        for at, cell in enumerate(row)
        if (meaning := headers.meaning(cell)) and meaning.measure == "population"
    ]
    if len(set(headed)) != 1 and width != 2:
        raise UserError(
            message(
                f"{path}: no se sabe qué columna es la población. Titule una, y solo una, 'población'",
                f"{path}: cannot tell which column is the population. Head one, and only one, 'population'",
            )
        )
    people = headed[0] if width != 2 else 1 - names
    rows = [row for row in rows if len(row) > max(names, people) and fold(str(row[names])) in regions]
    found: dict[str, float] = {}
    for row, value in zip(
        rows, read_numbers([row[people] for row in rows], options.decimal, str(path)), strict=True
    ):
        if value <= 0 or np.isinf(value):
            raise UserError(
                message(
                    f"{path}: la población de {row[names]}, {row[people]!r}, no es un número positivo",
                    f"{path}: the population of {row[names]}, {row[people]!r}, is not a positive number",
                )
            )
        if not np.isnan(value) and found.setdefault(fold(str(row[names])), value) != value:
            raise UserError(
                message(
                    f"{path} da a {row[names]} dos poblaciones distintas",
                    f"{path} gives {row[names]} two different populations",
                )
            )
    return found
