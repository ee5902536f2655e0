"""The worksheet functions. Importing a module of this package declares its functions in `FUNCTIONS`."""

import importlib
import pkgutil

from xlcovid.functions.declaration import FUNCTIONS, Argument, Function

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

__all__ = ["FUNCTIONS", "Argument", "Function"]
