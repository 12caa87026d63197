"""The roadspan command as functions: each option is a keyword, and each key of the report an attribute.

>>> result = roadspan.diameter("roads.gpkg", epsilon=0)
>>> result.diameter, result.unit
>>> result.layer("path")

`roadspan COMMAND --help` lists the options.
"""

from __future__ import annotations

from importlib import import_module as _import_module

from ._calls import batch, center, centre, diameter, merge, network, reach, shortcut
from ._command import Error
from ._result import Result, ResultWarning

__all__ = [
    "Error",
    "Result",
    "ResultWarning",
    "batch",
    "center",
    "centre",
    "diameter",
    "merge",
    "network",
    "reach",
    "shortcut",
]


def classFactory(iface: object) -> object:
    """For QGIS. The plugin and the library are one package, so either copy may be the one that is imported."""
    return _import_module(".toolbox", __name__).Plugin()
