"""The kinds of parameter that stand for an option of the command."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameters,
    QgsProcessingParameterString,
)

from .parameters import plain


@dataclass
class Option:
    name: str
    flag: str
    label: str
    help: str
    advanced: bool = True
    reads_any_field: bool = False  # Of the roads. If the option is set, a copy of them keeps every field.

    def create(self) -> QgsProcessingParameterDefinition:
        raise NotImplementedError

    def definition(self) -> QgsProcessingParameterDefinition:
        definition = self.create()
        definition.setHelp(html.escape(f"{self.help} ({self.flag})", quote=False))
        if self.advanced:
            definition.setFlags(definition.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        return definition

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        """As the command takes it, or empty if it is not set."""
        return QgsProcessingParameters.parameterAsString(self.create(), parameters, context)

    def arguments(self, value: str) -> list[str]:
        """In the form --flag=value, so that no value can pass for a flag."""
        return [f"{self.flag}={value}"]


@dataclass
class Values(Option):
    """A list, or text with a value on each line. A comma or a semicolon may be part of a value."""

    def create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(self.name, self.label, multiLine=True, optional=True)

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        given = plain(parameters.get(self.name), context)
        items = given if isinstance(given, (list, tuple)) else [given]
        texts = (Option.value(self, {self.name: plain(item, context)}, context) for item in items)
        return "\n".join(line for text in texts for line in text.splitlines() if line)

    def arguments(self, value: str) -> list[str]:
        return [f"{self.flag}={line}" for line in value.splitlines()]


@dataclass
class Switch(Option):
    def create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBoolean(self.name, self.label, defaultValue=False)

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        return "on" if QgsProcessingParameters.parameterAsBoolean(self.create(), parameters, context) else ""

    def arguments(self, value: str) -> list[str]:
        return [self.flag]


@dataclass
class File(Option):
    pattern: str = ""

    def create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFile(self.name, self.label, optional=True, fileFilter=self.pattern)


@dataclass
class Field(Option):
    """Of any type, since speeds and levels often come as text."""

    layer: str = "INPUT"

    def create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterField(
            self.name, self.label, parentLayerParameterName=self.layer, optional=True
        )


@dataclass
class Number(Option):
    default: float | None = None
    least: float = 0
    whole: bool = False

    def create(self) -> QgsProcessingParameterDefinition:
        kinds = QgsProcessingParameterNumber.Type
        kind = kinds.Integer if self.whole else kinds.Double
        return QgsProcessingParameterNumber(
            self.name, self.label, kind, self.default, optional=self.default is None, minValue=self.least
        )

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        if not super().value(parameters, context):
            return ""
        number = QgsProcessingParameters.parameterAsDouble(self.create(), parameters, context)
        return str(round(number) if self.whole else number)


@dataclass
class Choice(Option):
    choices: tuple[tuple[str, str], ...] = ()  # The command's word, if it has one, and the user's.
    default: int = 0  # What the command does unless it is told otherwise.

    def create(self) -> QgsProcessingParameterDefinition:
        labels = [f"{label} ({word})" if label and word else label or word for word, label in self.choices]
        return QgsProcessingParameterEnum(self.name, self.label, labels, defaultValue=self.default)

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        # The default goes unsaid, since some options exclude others even then.
        index = QgsProcessingParameters.parameterAsEnum(self.create(), parameters, context)
        return "" if index == self.default else self.choices[index][0]
