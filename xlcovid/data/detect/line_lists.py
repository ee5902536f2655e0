"""The evidence that each row of a table is one case, and the columns that speak against it."""

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column
from xlcovid.data.detect.table import Table
from xlcovid.data.words import headers, label_headers, time_headers

LEAST_AGES = 8  # different ones, where a column holds each person's
MANY_ROWS = 20  # before numbers that run on are an identifier under any header
FORM_COLUMNS = 15  # with so many, no two people are alike anyway
REPEATED_NUMBERS = 0.02  # of an identifier's stand twice, by a slip
RUNNING_ON = 0.8  # of its numbers follow on from another
OWN_NUMBERS = 0.9  # of the rows have a case number of their own
LABEL_ROWS = 3  # for each code, at least
DAILY_CODES = 0.9  # of the days have each code
TALLY_ONES = 0.3  # of the counts are 0 or 1, where they tally people
LONG_FORM = 40  # columns, with an age and a sex among them: no table of counts has so many


def numbers_the_rows(column: Column) -> bool:
    """Whether it is an identifier: no number stands twice, and most follow on from another."""
    values = column.rough_numbers[np.isfinite(column.rough_numbers)]
    steps = np.diff(np.sort(values))
    return len(steps) > 1 and bool(
        np.mean(steps == 0) < REPEATED_NUMBERS and np.mean(steps == 1) > RUNNING_ON
    )


def is_answer(column: Column) -> bool:
    """Whether it holds yes, no and unknown, as forms code them."""
    values = np.unique(column.rough_numbers[np.isfinite(column.rough_numbers)])
    return bool(np.isin(values, (0, 1)).all() or np.isin(values, (1, 2, 9, 97, 98, 99)).all())


def stands_for_a_label(column: Column, day: Codes) -> bool:
    """Whether its numbers all come back every day, as codes do and counts do not."""
    kinds = np.count_nonzero(column.uses)
    if not 1 < kinds <= len(day) / LABEL_ROWS or column.uses[column.uses > 0].min() < column.uses.max() / 2:
        return False
    return bool(groups.distinct(day, column.codes) >= DAILY_CODES * kinds * groups.distinct(day))


def describes_rows(column: Column) -> bool:
    """Whether its header explains its numbers as something other than an amount."""
    header = column.header
    return (
        label_headers.is_code(header)
        or time_headers.is_only_calendar(header)
        or label_headers.names_a_person(header)
        or label_headers.is_final_class(header)
        or (
            (label_headers.is_stratum(header) or label_headers.is_event(header))
            and not headers.loose_meaning(header)
        )
        or label_headers.place_level(header) is not None
        or label_headers.is_coordinate(header)
    )


def count_columns(table: Table) -> list[Column]:
    """Columns of whole numbers that nothing explains."""
    return [
        column
        for column in table.columns
        if not (column.meaning or column.role or describes_rows(column))
        and column.whole
        and not (
            (label_headers.is_row_number(column.header) or len(table) >= MANY_ROWS)
            and numbers_the_rows(column)
        )
    ]


def is_amount(column: Column) -> bool:
    return column.numeric and not describes_rows(column) and not numbers_the_rows(column)


def may_count_the_rest(table: Table, column: Column, day: Codes) -> bool:
    """Whether it may count people alike in every other column: then no row repeats those."""
    others = [other for other in table.columns if other is not column]
    rest = [other.codes for other in others if other.uses.max() > 1 or label_headers.is_age(other.header)]
    return len(rest) < FORM_COLUMNS and groups.distinct(day, *rest) == len(table)


def looks_tallied(table: Table, column: Column, day: Codes) -> bool:
    mostly_ones = np.mean(column.rough_numbers <= 1) > TALLY_ONES
    return bool(mostly_ones) and may_count_the_rest(table, column, day) and not has_case_numbers(table)


def has_case_numbers(table: Table) -> bool:
    return any(
        label_headers.names_a_person(column.header)
        and (column.plain is not None or np.count_nonzero(column.uses) > OWN_NUMBERS * len(column.codes))
        and (not column.numeric or label_headers.is_code(column.header) or numbers_the_rows(column))
        for column in (*table.columns, *table.too_varied)
    )


def lists_people(table: Table, has_onset: bool) -> bool:
    """Whether it has case numbers; or ages in years, with a sex or an onset; or a long form's columns."""
    columns = table.columns
    ages = [column for column in columns if label_headers.is_age(column.header)]
    sexes = any(label_headers.is_sex(column.header) for column in columns)
    in_years = any(column.numeric and len(column.probe) >= LEAST_AGES for column in ages)
    on_a_form = bool(ages) and sexes and len(table.headers) >= LONG_FORM
    return has_case_numbers(table) or (in_years and (has_onset or sexes)) or on_a_form
