"""Some columns of a large text file, read by DuckDB. It is imported only here, and only when one is read."""

import contextlib
import os
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from xlcovid.data.source.sheet import Coded

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_SETTINGS = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "memory_limit": "500MB",  # the rest goes to the temporary folder
    "threads": min(os.cpu_count() or 1, 8),  # each takes memory
}
_BUFFER_BYTES = 1 << 22


def read_columns(
    text: Path | Iterator[str], separator: str, width: int, positions: Sequence[int]
) -> list[Coded] | None:
    """The cells at those positions, in a UTF-8 file whose first line is its header, or in lines with none.

    Blank lines are left out. None if any other lacks exactly `width` cells, or if there is no room for the
    temporary files.
    """
    import duckdb

    with _engine_faults(), tempfile.TemporaryDirectory(prefix="xlcovid-") as folder:
        path = text if isinstance(text, Path) else _copied(text, Path(folder, "table.csv"))
        settings = _SETTINGS | {"temp_directory": str(Path(folder, "spill"))}
        with duckdb.connect(config=settings) as engine:  # type: ignore[arg-type]
            engine.execute("SET enable_progress_bar = false")
            wanted = ", ".join(f"coalesce(c{at}, '') AS c{at}" for at in dict.fromkeys(positions))
            columns = ", ".join(f"c{at}: 'VARCHAR'" for at in range(width))
            engine.execute(
                f"CREATE TEMP TABLE cells AS SELECT {wanted} FROM read_csv({_literal(_unglobbed(path))}, "
                f"columns = {{{columns}}}, delim = {_literal(separator)}, quote = '\"', escape = '\"', "
                f"skip = {int(path is text)}, header = false, auto_detect = false, strict_mode = true, "
                f"compression = 'none', hive_partitioning = false, buffer_size = {_BUFFER_BYTES})"
            )
            return [_coded(engine, f"c{at}") for at in positions]
    return None


@contextlib.contextmanager
def _engine_faults() -> Iterator[None]:
    """Passes over what reading row by row may not meet, but not over the user's Ctrl+C."""
    import duckdb

    try:
        yield
    except (duckdb.Error, OSError, RuntimeError) as error:
        if isinstance(error, duckdb.InterruptException) or str(error) == "Query interrupted":
            raise KeyboardInterrupt from None


def _copied(lines: Iterator[str], path: Path) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(lines)
    return path


def _literal(text: str) -> str:
    """As SQL. Binding a parameter instead would make DuckDB import pandas."""
    return "'" + text.replace("'", "''") + "'"


def _unglobbed(path: Path) -> str:
    """DuckDB takes a path for a pattern."""
    return "".join(f"[{mark}]" if mark in "*?[" else mark for mark in str(path.absolute()))


def _coded(engine: "DuckDBPyConnection", column: str) -> Coded:
    in_order = f"SELECT {column} FROM cells GROUP BY {column} ORDER BY min(rowid)"
    engine.execute(f"CREATE OR REPLACE TYPE distinct_cells AS ENUM ({in_order})")
    ((cells,),) = engine.execute("SELECT enum_range(NULL::distinct_cells)").fetchall()
    codes = engine.execute(f"SELECT enum_code({column}::distinct_cells) AS code FROM cells").fetchnumpy()
    return cells, np.asarray(codes["code"], np.int32)
