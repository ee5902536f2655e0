"""A worksheet function's one declaration, and the two ways to call it."""

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlcovid.errors import CellError, InputError, InvalidInput, NoAnswer
from xlcovid.functions.cells import Numbers, Objects, Reader, is_blank
from xlcovid.methods.arrays import Floats
from xlcovid.text import Text

Result = float | str | CellError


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

    @cached_property
    def signature(self) -> inspect.Signature:
        return inspect.signature(self.body)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """For Python: a number, a word or a list. With no result at all it raises `CellError`.

        Where only some cells of an array have none, they are NaN.
        """
        result = self._evaluate(self.signature.bind(*args, **kwargs).arguments)
        numbers = _as_numbers(result)
        failed = np.vectorize(isinstance)(result, CellError) if numbers is None else ~np.isfinite(numbers)
        if failed.all():
            raise self._error(result.item(0))
        return np.where(failed, math.nan, result if numbers is None else numbers).tolist()

    def for_cells(self, args: Sequence[Any]) -> list[list[Result]]:
        """For a spreadsheet: rows of results, with each failure as a value."""
        if len(args) > len(self.arguments):
            return [[InvalidInput(f"{self.name} takes at most {len(self.arguments)} arguments")]]
        try:
            result = self._evaluate(
                {arg.name: value for arg, value in zip(self.arguments, args, strict=False)}
            )
        except CellError as error:
            return [[error]]
        if (numbers := _as_numbers(result)) is not None:
            failed, cells = ~np.isfinite(numbers), numbers.astype(object)
            cells[failed] = [self._error(cell) for cell in result[failed]]
            result = cells
        rows: list[list[Result]] = np.atleast_2d(result).tolist()
        return rows

    def for_hosts(self, args: Sequence[Any]) -> list[list[float | str]]:
        """As `for_cells`, with each failure as its code, such as "#NUM!"."""
        return [
            [cell.code if isinstance(cell, CellError) else cell for cell in row]
            for row in self.for_cells(args)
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
            # An error in any input outranks a blank or text in another.
            ranges = (value for value in values.values() if isinstance(value, Numbers))
            faults += [fault for each in ranges for fault in each.faults.flat if fault]
            raise min(faults, key=lambda fault: not isinstance(fault, InputError))
        with np.errstate(all="ignore"):  # what overflows or has no value becomes #NUM!
            return np.asarray(self.body(**values))

    def _error(self, cell: object) -> CellError:
        return cell if isinstance(cell, CellError) else NoAnswer(f"{self.name} has no value for these inputs")


def _as_numbers(result: Objects) -> Floats | None:
    """With NaN for each error; None if the results are words."""
    try:
        return result.astype(float)
    except ValueError:
        return None


FUNCTIONS: dict[str, Function] = {}


def worksheet_function(summary: Text, /, **arguments: tuple[Reader, Text]) -> Callable[[Any], Function]:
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
        FUNCTIONS[body.__name__] = Function(body.__name__, summary, tuple(declared), body)
        return FUNCTIONS[body.__name__]

    return declare
