"""A large table: its first rows show which columns matter, and the source then reads only those, whole."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from xlcovid.data.columns.distinct_cells import Column
from xlcovid.data.detect.events import EventNeeded
from xlcovid.data.detect.filling import named_positions, read_columns, read_table
from xlcovid.data.detect.layout import Layout
from xlcovid.data.detect.mixed_rows import RowsNeeded
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.time_columns import holds_dates
from xlcovid.data.plan import Decision, Plan
from xlcovid.data.source.sheet import ReadColumns, Row
from xlcovid.data.words import headers, label_headers, people, time_headers
from xlcovid.errors import UserError
from xlcovid.text import message

SAMPLED_ROWS = 10_000
# Of all the cells. The source codes each distinct one slowly, so running totals are quicker row by row.
_MOST_DISTINCT = 0.25

Examine = Callable[[Table], Plan]


def read_large(
    table: Table,
    rows: Iterator[Row],
    layout: Layout,
    read: ReadColumns,
    examine: Examine,
    advance: Callable[[int], None],
) -> Table:
    """Fills an empty table with the columns that matter: through `read` if it can, and else row by row."""
    first = list(itertools.islice(rows, SAMPLED_ROWS))
    if len(first) < SAMPLED_ROWS:
        return read_table(table, iter(first), layout, advance)
    sample = read_table(replace(table, notes=[], left_out=[], used=set(), too_varied=[]), iter(first), layout)
    plan = _plan_of(sample, examine)
    kept = [column for column in sample.columns if not _is_identifier(column, sample)]
    too_varied = [column for column in sample.columns if column not in kept]
    narrowed = table
    if plan.lists_cases and not table.lacking:
        unused = plan.account.unused_columns if plan.account else table.headers
        kept = [c for c in sample.columns if c.header not in unused or (c in kept and _may_matter(c, sample))]
        narrowed = _as_a_list(table)
    left = {column.header for column in sample.columns} - {column.header for column in kept}
    positions = {at for at in range(len(layout.header)) if layout.name(at) not in left}
    narrowed = replace(narrowed, too_varied=[column for column in too_varied if column not in kept])
    positions |= named_positions(table, layout.header)
    distinct = sum(len({row[at] for row in first if at < len(row)}) for at in positions)
    repeats = distinct <= _MOST_DISTINCT * len(first) * len(layout.header)
    whole = read_columns(narrowed, first, layout, read, positions) if repeats else None
    if whole is None:
        whole = read_table(narrowed, itertools.chain(first, rows), layout, advance, positions)
    return whole


def _plan_of(sample: Table, examine: Examine) -> Plan:
    """That of the first rows; or what was settled before, if they have none.

    A question stops the run here only if its answers hold for the other rows too: those for a known system
    name all its codes. Any other fault may be of these rows alone, and is left for the whole table to show.
    """
    try:
        return examine(sample)
    except (EventNeeded, RowsNeeded) as error:
        if isinstance(error, EventNeeded) or sample.given.system:
            more = message(
                f". Son los valores de sus primeras {SAMPLED_ROWS} filas, y puede haber otros",
                f". Those are the values in its first {SAMPLED_ROWS:,} rows, and there may be others",
            )
            raise type(error)(f"{error}{more}", error.question, error.answers) from None
    except UserError:
        pass
    return Plan() if any(column.meaning for column in sample.columns) else sample.given


def _as_a_list(table: Table) -> Table:
    """The table, settled as a row for each case: the columns that showed it will not be read."""
    one_each = table.given.columns.get("new_cases") or Decision("", "guess")
    given, planned = (
        replace(plan, columns={**plan.columns, "new_cases": one_each})
        for plan in (table.given, table.planned)
    )
    return replace(table, given=given, planned=replace(planned, headers=tuple(table.headers)))


def _is_identifier(column: Column, sample: Table) -> bool:
    """Whether most of its cells differ, though they are no counts, places or times."""
    header = column.header
    known = column.meaning or column.role or headers.loose_meaning(header) or time_headers.is_calendar(header)
    known = known or label_headers.place_level(header) is not None
    may_count = column.numeric and not label_headers.names_a_person(header)
    return len(column.cells) > len(sample) / 2 and not (known or may_count or holds_dates(column))


def _may_matter(column: Column, sample: Table) -> bool:
    """Whether later rows could give a use to a column of a line list, or show that some rows are no cases."""
    header, system = column.header, sample.given.system
    if holds_dates(column) or time_headers.has_date_word(header):
        ranks = time_headers.REPORT_DATE, time_headers.ONSET_DATE
        if time_headers.date_rank(header) in ranks or time_headers.says_week(header):
            return True
        if system:
            return bool(people.outcome_in(header) or people.is_birth(header))
    if label_headers.place_level(header) is not None:
        region = sample.options.region
        asked = region is not None and not label_headers.names_the_whole(region)
        return asked or not (system and column.numeric and "region" in sample.given.columns)
    telling = (
        *(label_headers.is_event, label_headers.is_final_class, time_headers.is_calendar, people.outcome_in),
        *(people.may_give_a_state, people.is_own_age, people.is_age_unit, people.is_own_sex, people.is_birth),
    )
    return bool(column.meaning or any(says(header) for says in telling) or not (system or column.numeric))
