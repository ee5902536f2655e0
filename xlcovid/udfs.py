"""The worksheet functions as xlwings sees them, and as Python calls them.

From Python a failure raises, with its reason. From a cell it comes back as the error's code,
which the workbook's VBA turns into a real error: xlwings has no way to return one.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import xlwings as xw
from xlwings.conversion import Converter

from xlcovid.functions import FUNCTIONS, Function


@dataclass(frozen=True)
class _Cells:
    rows: Any


class _FromExcel(Converter):
    """Marks an argument as a spreadsheet's, which is how a function knows who called it."""

    @staticmethod
    def read_value(value: Any, options: dict[str, Any]) -> _Cells:
        return _Cells(value)


def _udf(function: Function) -> Callable[..., Any]:
    def call(*args: Any, **kwargs: Any) -> Any:
        if any(isinstance(arg, _Cells) for arg in args):
            return function.for_hosts([arg.rows if isinstance(arg, _Cells) else arg for arg in args])
        return function(*args, **kwargs)

    # No annotations: xlwings would take them for converters.
    parameters = function.signature.parameters.values()
    signature = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    call.__dict__["__signature__"] = signature
    call.__annotations__ = {}
    call.__name__ = call.__qualname__ = function.name
    call.__doc__ = function.help.en
    udf: Callable[..., Any] = xw.func(category="xlcovid")(call)
    for argument in function.arguments:
        udf = xw.arg(argument.name, _FromExcel, ndim=2, err_to_str=True, doc=argument.help.en)(udf)
    return udf


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
__all__ = list(FUNCTIONS)
