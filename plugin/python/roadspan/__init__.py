"""The roadspan command as functions: each option is a keyword, and each key of the report an attribute.

>>> result = roadspan.diameter("roads.gpkg", epsilon=0)
>>> result.diameter, result.unit
>>> result.layer("path")

There is a function for each command, and its `help()` lists the keywords.
"""

from __future__ import annotations

from importlib import import_module as _import_module

from . import _calls
from ._command import Error
from ._result import Result, ResultWarning

# Type checkers read __init__.pyi, which scripts/generate.py writes.
__all__ = ["Error", "Result", "ResultWarning"]
__all__ += list(_calls.FUNCTIONS)
globals().update(_calls.FUNCTIONS)


def classFactory(iface: object) -> object:
    """For QGIS. The plugin and the library are one package, so either copy may be the one that is imported."""
    return _import_module(".toolbox", __name__).Plugin()
