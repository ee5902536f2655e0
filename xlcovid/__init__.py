"""Epidemic monitoring for spreadsheets.

`save`, `build`, `refresh`, `table` and `inspect` are the batch mode. The worksheet functions are in
`xlcovid.udfs`, and the failures in `xlcovid.errors`.
"""

from xlcovid import errors

__version__ = "0.1.0"
__all__ = ["build", "errors", "inspect", "refresh", "save", "table"]

TYPE_CHECKING = False  # even `typing` is too slow to import here
if TYPE_CHECKING:
    from xlcovid.api.calls import build, inspect, refresh, save, table
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'xlcovid' has no attribute {name!r}")
        from xlcovid.api import calls

        return getattr(calls, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
