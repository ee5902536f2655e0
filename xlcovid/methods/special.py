"""The functions of scipy.special, each imported on first use."""

import contextlib
import functools
import importlib
import sys
from importlib import machinery, util
from pathlib import Path
from types import ModuleType

import numpy as np

_COMPILED = "scipy.special._special_ufuncs"


@functools.cache
def _compiled() -> ModuleType | None:
    """The library behind many of them, or None if this scipy keeps it elsewhere.

    It loads in a millisecond. The package around it also loads NumPy's test and Fortran tools, and would
    miss the speed target of `refresh`.
    """
    import scipy

    if _COMPILED in sys.modules:
        return sys.modules[_COMPILED]
    spec = machinery.PathFinder.find_spec(_COMPILED, [str(Path(scipy.__path__[0], "special"))])
    with contextlib.suppress(ImportError):
        if spec and spec.loader:
            spec.loader.exec_module(module := util.module_from_spec(spec))
            return module
    return None


@functools.cache
def function(name: str) -> np.ufunc:
    found: np.ufunc | None = getattr(_compiled(), name, None)
    return found or getattr(importlib.import_module("scipy.special"), name)
