"""Each row's age and sex."""

import contextlib
import datetime as dt
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.breakdown import SEXES, UNKNOWN
from xlcovid.data.columns.distinct_cells import Codes, Column, Labels
from xlcovid.data.dataset import Note
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.time_columns import date_order, holds_dates
from xlcovid.data.words import categories, dates, people
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Floats, Ints
from xlcovid.text import Text, message

OLDEST = 130  # years; more is a code for "unknown"
LEAST_SINGLE_YEARS = 20  # in a table of counts, fewer numbers are codes of bands
MOST_CODES = 8
_CODED_AGE = 1000  # an age's first of four digits may be its unit
_UNREAD = Note(
    Text("Códigos sin significado", "Codes with no meaning"),
    Text(
        "No se sabe qué significan los valores de {header!r} ({values}), y no se lee. Dígalo en un plan, "
        "bajo "
        "[codes]: véase xlcovid inspect.",
        "The meaning of the values of {header!r} ({values}) is not known, so it is not read. Give it in a "
        "plan, under [codes]: see xlcovid inspect.",
    ),
)


class Ages(NamedTuple):
    named: str  # as --column takes it
    years: Floats | None = None  # NaN is unknown
    bands: Labels | None = None  # the youngest first; UNKNOWN for a row in none


class Sexes(NamedTuple):
    named: str
    codes: Ints  # an index of SEXES, or UNKNOWN


def _unread(table: Table, column: Column, role: str) -> None:
    """A column that the user named stops the run; one that was guessed gets a note."""
    names = (
        column.labels.names if len(column.labels.names) <= MOST_CODES else ["…"]
    )  # or they could be people's
    text = _UNREAD.text.format(header=column.header, values=advice.listed(names))
    if table.is_given(role):
        raise UserError(f"{table.source}: {message(*text)}")
    if table.options.every_event:
        table.notes.append(Note(_UNREAD.kind, text))


def _band_name(band: tuple[float, float]) -> str:
    return f"{band[0]:.0f}+" if band[1] == math.inf else f"{band[0]:.0f}-{band[1]:.0f}"


def _bands(column: Column) -> Labels | None:
    """None unless the cells are bands. One that holds narrower ones is in none, as a total is."""
    names, codes = column.labels
    each = [None if categories.is_all(name) else people.band_of_years(name) for name in names]
    telling = [name for name in names if not categories.is_unknown(name) and not categories.is_all(name)]
    if sum(band is not None for band in each) <= len(telling) / 2:
        return None
    for at, name in enumerate(names):  # as "1" stands between "under 1" and "2 to 4"
        if each[at] is None and (years := people.years_of_age(name)) <= OLDEST:
            each[at] = (int(years), int(years))
    found = {band for band in each if band}
    kept = sorted(a for a in found if not any(a != b and a[0] <= b[0] and b[1] <= a[1] for b in found))
    index = np.array([kept.index(band) if band in kept else UNKNOWN for band in each], np.int32)
    return Labels([_band_name(band) for band in kept], index[codes])


def _since_birth(table: Table, column: Column, day: Codes) -> Floats:
    """Whole years on each row's day. A year of two digits that lies ahead is of the century before."""
    born = dates.read_dates(column.labels.names, date_order(table, column), table.source)
    days, which = np.unique(day, return_inverse=True)

    def stamps(each: Sequence[dt.date | None]) -> Floats:
        return np.array([d.year * 10_000 + d.month * 100 + d.day if d else np.nan for d in each])

    years = stamps([dt.date.fromordinal(each) for each in days.tolist()])[which]
    years = (years - stamps(born)[column.labels.codes]) // 10_000
    return np.where(years < -1, years + 100, np.maximum(years, 0))


def _in_units(table: Table, column: Column, units: Column | None, unit: str) -> Floats | None:
    """None if the units are codes whose meaning is not known."""
    names, codes = column.labels
    numbers = np.array([people.years_of_age(name, unit) for name in names])
    coded = np.mean(numbers[codes] >= _CODED_AGE) > np.mean(numbers[codes] < _CODED_AGE)
    if coded and (prefixes := table.codes_of(column)):
        first, rest = np.divmod(np.nan_to_num(numbers, nan=-1).astype(int), _CODED_AGE)
        each = [people.age_unit(prefixes.get(str(digit), "")) for digit in first]
        numbers = rest * np.array([people.YEARS_IN[name] if name else np.nan for name in each])
    elif coded:
        _unread(table, column, "age")
        return None
    if units is None:
        return np.asarray(numbers[codes])
    named, which = table.decoded(units).labels
    each = [people.age_unit(name) for name in named]
    if not any(each):
        _unread(table, units, "age")
        return None
    return np.asarray(numbers[codes] * np.array([people.YEARS_IN[u] if u else np.nan for u in each])[which])


def _read_ages(table: Table, named: str, day: Codes) -> Ages | None:
    (column, *units), stated = table.columns_named(named)
    unit = people.age_unit(stated[0]) if stated else people.unit_of_header(column.header)
    if unit is None:
        raise UserError(
            message(
                f"--column age={named}: la unidad debe ser years, months o days",
                f"--column age={named}: the unit must be years, months or days",
            )
        )
    if bands := _bands(table.decoded(column)):
        return Ages(named, bands=bands)
    if holds_dates(column):
        years: Floats | None = _since_birth(table, column, day)
    else:
        years = _in_units(table, column, units[0] if units else None, unit)
    if years is None:
        return None
    years = np.where(years <= OLDEST, np.floor(years + 1e-9), np.nan)
    if np.isnan(years).all() and column.probe:
        _unread(table, column, "age")
        return None
    return Ages(named, years)


def _likely_ages(table: Table, columns: Sequence[Column], line_list: bool) -> list[str]:
    """As --column takes them: ages in years, then dates of birth, other units and bands."""
    own = [column for column in columns if people.is_own_age(column.header) and column.probe]
    single = [c for c in own if c.numeric and not people.is_age_group(c.header)]
    single = [c for c in single if line_list or len(c.labels.names) >= LEAST_SINGLE_YEARS]
    units = "".join([f"+{c.header}" for c in table.columns if people.is_age_unit(c.header) and c.probe][:1])
    in_years = [c.header for c in single if people.unit_of_header(c.header) == "years"]
    births = [c for c in columns if line_list and people.is_birth(c.header) and holds_dates(c)]
    return [
        *(header + units for header in in_years),
        *(column.header for column in births),
        *(c.header for c in single if c.header not in in_years and not in_years),
        *(column.header for column in own if not column.numeric),
        *(c.header for c in columns if not line_list and not c.numeric and c not in own and _bands(c)),
    ]


def find_ages(table: Table, columns: Sequence[Column], day: Codes, line_list: bool) -> Ages | None:
    """The ages that the options name, or else those among `columns`."""
    if (named := table.options.columns.get("age")) is not None:
        return _read_ages(table, named, day) if table.columns_named(named).columns else None
    for named in _likely_ages(table, columns, line_list):
        with contextlib.suppress(UserError):  # dates of birth that cannot be read stop nothing
            if ages := _read_ages(table, named, day):
                return ages
    return None


def years_under(table: Table, column: Column) -> Floats | None:
    """Each row's age in years, if the column holds ages."""
    named = table.options.columns.get("age") or next(iter(_likely_ages(table, [column], line_list=True)), "")
    if column not in table.columns_named(named).columns[:1] or holds_dates(column):
        return None
    ages = _read_ages(table, named, column.codes)
    return ages and ages.years


def find_sexes(table: Table, columns: Sequence[Column], line_list: bool) -> Sexes | None:
    """The sexes that the options name, or else those among `columns`."""
    if (named := table.options.columns.get("sex")) is not None:
        likely = table.columns_named(named).columns
    else:
        likely = sorted((c for c in columns if people.is_own_sex(c.header)), key=lambda c: c.numeric)
        likely += [c for c in columns if not line_list and sum(map(categories.is_sex, c.labels.names)) == 2]
    for column in likely:
        names, codes = table.decoded(column).labels
        if any(each := people.sexes(names, column.header)):
            return Sexes(column.header, np.array([SEXES.index(s) if s else UNKNOWN for s in each])[codes])
    for column in likely[:1]:
        if not all(categories.is_unknown(name) or categories.is_all(name) for name in column.labels.names):
            _unread(table, column, "sex")
    return None
