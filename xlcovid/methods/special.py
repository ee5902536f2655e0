"""The functions of scipy.special, imported on first use."""

import contextlib
import functools
import importlib
import sys
import threading
from pathlib import Path
from types import ModuleType

import numpy as np

_PACKAGE = "scipy.special"


@functools.cache
def _compiled() -> ModuleType | None:
    """The library behind them, or None where the package has to be imported whole.

    It loads in 0.01 s. The package around it takes 0.2 s, for NumPy's test and Fortran tools, and would miss
    the speed targets of `refresh`. So an empty package stands in for a moment, if no other thread can see it.
    """
    if _PACKAGE in sys.modules or threading.active_count() > 1:
        return None
    import scipy

    sys.modules[_PACKAGE] = empty = ModuleType(_PACKAGE)
    empty.__path__ = [str(Path(scipy.__path__[0], "special"))]
    try:
        with contextlib.suppress(ImportError):
            return importlib.import_module(f"{_PACKAGE}._ufuncs")
        return None
    finally:
        # Its modules go too, or the real package would later lack them as attributes.
        for name in [name for name in sys.modules if f"{name}.".startswith(f"{_PACKAGE}.")]:
            del sys.modules[name]


@functools.cache
def function(name: str) -> np.ufunc:
    found: np.ufunc | None = getattr(_compiled(), name, None)
    return found or getattr(importlib.import_module(_PACKAGE), name)
