"""Takes the wrappers off a parameter's value, with none of the side effects of `parameterAs...`."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)
from qgis.PyQt.QtCore import QVariant


def plain(value: Any, context: QgsProcessingContext) -> Any:
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        return plain(value.source, context)
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        return plain(value.sink, context)
    if isinstance(value, QgsProperty):
        return plain(value.value(context.expressionContext())[0], context)
    return None if is_null(value) else value


def is_null(value: object) -> bool:
    if isinstance(value, QVariant):
        return value.isNull()
    return value is None or (isinstance(value, (str, list)) and not value)


def without_nulls(parameters: dict[str, Any]) -> dict[str, Any]:
    """QGIS would read its own NULL as "0": a field of that name, or a speed of nothing."""
    return {name: value for name, value in parameters.items() if not is_null(value)}
