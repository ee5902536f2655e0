"""A worksheet function's one declaration, and the two ways to call it."""

import datetime as dt
import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlcovid.errors import CellError, InvalidInput, NoAnswer
from xlcovid.functions import cells, python_values
from xlcovid.functions.cells import (
    DAYS_TO_1904,
    SERIAL_LAG,
    Numbers,
    Objects,
    Reader,
    apart,
    gravest,
    is_blank,
    serial_of,
)
from xlcovid.text import Text, message

Result = float | str | CellError
LONGEST_TEXT = 255  # one longer text makes Excel show #VALUE! for a function's whole array


@dataclass(frozen=True)
class Argument:
    name: str
    read: Reader
    help: Text
    optional: bool
    default: Any  # stands for an optional argument that is left out or blank


@dataclass(frozen=True)
class Function:
    name: str
    help: Text
    arguments: tuple[Argument, ...]
    body: Callable[..., Any]
    listed: bool = True  # if not, it serves the sheets: no help, example or entry in the reference
    as_lambda: str = ""  # the same mathematics as a formula, if the .xlsx has it: see `lambdas`

    @cached_property
    def signature(self) -> inspect.Signature:
        return inspect.signature(self.body)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """For Python: a number, a word, a date or a list. With no result at all it raises `CellError`.

        Where only some cells of an array have none, they are NaN.
        """
        result = self._evaluate(self._as_cells(self.signature.bind(*args, **kwargs).arguments))
        if result.dtype != object:
            return result.tolist()
        failed = [at for at, cell in enumerate(result.ravel().tolist()) if type(cell) is not float]
        failed = [at for at in failed if isinstance(result.item(at), CellError)]
        if len(failed) == result.size:
            raise apart(result.item(0))
        result.flat[failed] = math.nan
        return result.tolist()

    def _as_cells(self, given: dict[str, Any]) -> dict[str, Any]:
        readers = {argument.name: argument.read for argument in self.arguments}
        read = {name: python_values.as_cells(name, value) for name, value in given.items()}
        if given.get("days") is None:  # which would say where each value belongs
            alone = given.get("s1") is None  # RG's s0 is then a series
            series = [name for name in given if readers[name] is cells.series or (name == "s0" and alone)]
            weekly = "weekly_cases" in readers or "week" in str(read.get("period")).lower()
            step = 7 if weekly else 1 if "period" in readers else None
            python_values.require_consecutive({name: given[name] for name in series}, step)
        dated = (name for name in read if readers[name] in (cells.date, cells.dates))
        return read | {name: python_values.with_dates(read[name]) for name in dated}

    def for_cells(self, args: Sequence[Any], from_1904: bool = False) -> list[list[Result]]:
        """For a spreadsheet: rows of results, with each failure as a value and each date as its serial."""
        if len(args) > len(self.arguments):
            most = len(self.arguments)
            excess = message(
                f"{self.name} admite {most} argumentos como mucho",
                f"{self.name} takes at most {most} arguments",
            )
            return [[InvalidInput(excess)]]
        lag = DAYS_TO_1904 * from_1904
        usual = SERIAL_LAG.set(lag)
        try:
            result = self._evaluate(
                {arg.name: value for arg, value in zip(self.arguments, args, strict=False)}
            )
        except CellError as error:
            return [[apart(error)]]
        finally:
            SERIAL_LAG.reset(usual)
        rows: list[list[Any]] = np.atleast_2d(result).tolist()
        if result.dtype != object:
            return rows
        return [
            [serial_of(cell) - lag if isinstance(cell, dt.date) else cell for cell in row] for row in rows
        ]

    def for_hosts(self, args: Sequence[Any], from_1904: bool = False) -> list[list[float | str]]:
        """As `for_cells`, with each failure as its code, such as "#NUM!"."""
        return [
            [cell.code if isinstance(cell, CellError) else cell for cell in row]
            for row in self.for_cells(args, from_1904)
        ]

    def _evaluate(self, given: dict[str, Any]) -> Objects:
        values, faults = {}, []
        for argument in self.arguments:
            value = given.get(argument.name)
            try:
                omitted = argument.optional and is_blank(value)
                values[argument.name] = argument.default if omitted else argument.read(argument.name, value)
            except CellError as fault:
                faults.append(fault)
        if faults:
            ranges = (value for value in values.values() if isinstance(value, Numbers))
            raise gravest(faults + [fault for each in ranges for fault in each.faults.flat if fault])
        series = [each.name for each in self.arguments if each.read is cells.series]
        if len(series := [name for name in series if values[name] is not None]) > 1:
            cells.require_headed_alike({name: cells.heading_of(given[name]) for name in series})
        with np.errstate(all="ignore"):  # what overflows or has no value becomes #NUM!
            return self._settled(self.body(**values))

    def _settled(self, result: Any) -> Objects:
        """Floats if all are finite numbers; otherwise floats, text, dates and errors, each as it is."""
        if not isinstance(result, np.ndarray):
            result = np.array(result, dtype=object)  # numpy would turn numbers beside text into text
        if result.dtype.kind in "fiub" and np.isfinite(result).all():
            return np.asarray(result, dtype=float)
        no_value = NoAnswer(
            message(
                f"{self.name} no tiene valor con estos datos", f"{self.name} has no value for these inputs"
            )
        )

        def settled(cell: Any) -> Any:
            if isinstance(cell, str):
                return _within_limit(cell)
            if isinstance(cell, CellError | dt.date):
                return cell
            return float(cell) if math.isfinite(cell) else no_value

        flat = result.ravel().tolist()  # nearly all are plain numbers, which are spared the call
        flat = [cell if type(cell) is float and math.isfinite(cell) else settled(cell) for cell in flat]
        return np.array(flat, dtype=object).reshape(result.shape)


def _within_limit(text: str) -> str:
    """The text, or its start and an ellipsis. Excel counts in UTF-16, where an emoji takes two places."""
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * LONGEST_TEXT:
        return text
    return units[: 2 * (LONGEST_TEXT - 1)].decode("utf-16-le", "ignore") + "…"


FUNCTIONS: dict[str, Function] = {}


def worksheet_function(
    summary: Text, /, *, listed: bool = True, as_lambda: str = "", **arguments: tuple[Reader, Text]
) -> Callable[[Any], Function]:
    """Declare a function: its help and, for each parameter, a reader from `cells` and its help.

    The name, the order of the arguments and their defaults are the decorated function's.
    """

    def declare(body: Callable[..., Any]) -> Function:
        declared = []
        for name, parameter in inspect.signature(body).parameters.items():
            optional = parameter.default is not parameter.empty
            declared.append(
                Argument(name, *arguments[name], optional, parameter.default if optional else None)
            )
        FUNCTIONS[body.__name__] = Function(body.__name__, summary, tuple(declared), body, listed, as_lambda)
        return FUNCTIONS[body.__name__]

    return declare
