"""What every source hands on: a table's rows, and how they were found."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.data.dataset import Note
from xlcovid.errors import UserError
from xlcovid.text import message

MAX_ROWS = 20_000_000
Row = Sequence[Any]
Coded = tuple[list[str], Codes]  # a column's distinct cells as they first appear, and each row's among them
ReadColumns = Callable[[Sequence[int], int], list[Coded] | None]


class Sheet(NamedTuple):
    """`columns` is there where the table is large enough to gain by it. It takes positions and the number of
    rows to skip, the header included, and gives None if the rows must be read one by one after all."""

    name: str  # "" for a file that can hold only one table
    rows: Iterator[Row]
    bytes_read: Callable[[], int] = int
    encoding: str = ""
    separator: str = ""
    notes: tuple[Note, ...] = ()
    columns: ReadColumns | None = None
    others: tuple[str, ...] = ()  # the names of its workbook's other sheets


def check_rows(source: object, rows: int) -> None:
    if rows > MAX_ROWS:
        raise UserError(
            message(
                f"{source} tiene más de {MAX_ROWS} filas, que es el límite",
                f"{source} has more than {MAX_ROWS:,} rows, which is the limit",
            )
        )
