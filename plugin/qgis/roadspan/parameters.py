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
    """None for each way of giving nothing."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        return plain(value.source, context)
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        return plain(value.sink, context)
    if isinstance(value, QgsProperty):
        return plain(value.value(context.expressionContext())[0], context)
    if isinstance(value, QVariant):
        return None if value.isNull() else plain(value.value(), context)
    return None if isinstance(value, (str, list)) and not value else value
