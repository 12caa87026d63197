"""What the three algorithms share: copy the layers out, run the command, copy its layers back."""

from __future__ import annotations

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
)
from qgis.PyQt.QtGui import QIcon

from . import command
from .inputs import copy_path, export
from .options import Field, Option
from .outputs import Output, Result, deliver, with_layer_names
from .parameters import plain
from .storage import Store, read_by, written_to

# Flags that messages recommend, and that have no parameter.
DONE_BY_QGIS = {
    "--crs": "assign the layer a CRS",
    "--where": "filter the layer",
    "--bbox": "select the features to use",
}


@dataclass
class Layer:
    """An input layer. The roads have no flag, and are the only one that is required."""

    name: str
    flag: str
    label: str
    kinds: list[Any]
    usual_fields: tuple[str, ...]  # Those that the command reads without being told to.

    def definition(self) -> QgsProcessingParameterFeatureSource:
        return QgsProcessingParameterFeatureSource(
            self.name, self.label, self.kinds, optional=bool(self.flag)
        )


class CommandAlgorithm(QgsProcessingAlgorithm):
    """A subclass is named after its subcommand, and lists its parameters in the order of the dialog."""

    inputs: tuple[Layer | Option, ...] = ()
    layers: tuple[Output, ...] = ()

    def figures(self, report: dict[str, Any], feedback: QgsProcessingFeedback) -> dict[str, Any]:
        """The outputs that are no layers, from the command's JSON report."""
        raise NotImplementedError

    def createInstance(self) -> CommandAlgorithm:
        return type(self)()

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(Path(__file__).with_name("icon.svg"))

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        for item in self.inputs:
            self.addParameter(item.definition())
        for output in self.layers:
            self.addParameter(output.definition())
        self.addParameter(
            QgsProcessingParameterFileDestination(
                "OUTPUT_MAP",
                "Picture",
                "PNG files (*.png);;SVG files (*.svg)",
                optional=True,
                createByDefault=False,
            )
        )

    def option_values(self, parameters: dict[str, Any], context: QgsProcessingContext) -> dict[str, str]:
        """Of the options that are set, by name."""
        values = {
            item.name: item.value(parameters, context) for item in self.inputs if isinstance(item, Option)
        }
        return {name: value for name, value in values.items() if value}

    def conflict(self, parameters: dict[str, Any], values: dict[str, str]) -> str:
        """What is wrong with the parameters that the command could not see for itself, if anything."""
        if "END_LEVEL_FIELD" in values and "LEVEL_FIELD" not in values:
            return "A level field for the line's end needs a level field for its start."
        return ""

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        conflict = self.conflict(parameters, self.option_values(parameters, context))
        conflict = conflict or self.clash_of_files(parameters, context)
        return (False, conflict) if conflict else super().checkParameterValues(parameters, context)

    def clash_of_files(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        """QGIS replaces the whole of a file that is named as an output, with every layer in it."""
        taken: list[tuple[Store, str]] = []
        for item in (item for item in self.inputs if isinstance(item, Layer)):
            source = {item.name: plain(parameters.get(item.name), context)}
            if (layer := self.parameterAsVectorLayer(source, item.name, context)) is not None:
                taken += [(store, f'the input "{layer.name()}"') for store in read_by(layer, context)]
        for output in self.destinationParameterDefinitions():
            destination = str(plain(parameters.get(output.name()), context) or "")
            stores = written_to(destination)
            if output.name() == "OUTPUT_MAP" and stores:
                stores = [Store(Path(destination))]
            for store, owner in taken:
                if any(store.overlaps(written) for written in stores):
                    return (
                        f'{store} holds {owner}, which would be lost to the output "{output.description()}". '
                        'Choose another file, or "Save to GeoPackage" with a new layer name.'
                    )
            taken += [(store, f'the output "{output.description()}"') for store in stores]
        return ""

    def flags_for(self, values: dict[str, str]) -> list[str]:
        """In the form --flag=value, so that no value can pass for a flag. Two for one flag make a list."""
        by_flag: dict[str, list[str]] = {}
        for item in self.inputs:
            if item.name in values:
                by_flag.setdefault(item.flag, []).append(values[item.name])
        return [f"{flag}={','.join(parts)}" for flag, parts in by_flag.items()]

    def reword(self, message: str, layer_names: dict[str, str]) -> str:
        """Names the user's layers in place of their copies, and says which parameter each flag is."""
        flags = set(re.findall(r"--[a-z-]+", message))
        message = with_layer_names(message, layer_names)
        labels = {item.flag: item.label for item in reversed(self.inputs) if item.flag in flags}
        hints = [f'{flag} is "{label}"' for flag, label in sorted(labels.items())]
        hints += [f"for {flag}, {way}" for flag, way in DONE_BY_QGIS.items() if flag in flags]
        return f"{message} (In QGIS, {'; '.join(hints)}.)" if hints else message

    def export_layers(
        self,
        folder: Path,
        values: dict[str, str],
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> tuple[list[str], dict[str, str]]:
        """Returns the arguments that name the copies, and the user's name for each copy."""
        arguments, layer_names = [], {}
        for layer in (item for item in self.inputs if isinstance(item, Layer)):
            source = self.parameterAsSource(parameters, layer.name, context)
            if source is None:
                if layer.flag and not parameters.get(layer.name):
                    continue
                raise QgsProcessingException(self.invalidSourceError(parameters, layer.name))
            chosen = [
                values[item.name]
                for item in self.inputs
                if isinstance(item, Field) and item.layer == layer.name and item.name in values
            ]
            for name in chosen:
                if source.fields().lookupField(name) < 0:
                    raise QgsProcessingException(f'{source.sourceName()} has no field "{name}".')
            path = copy_path(folder / layer.name, source.sourceName())
            progress = (command.START, command.START) if layer.flag else (0, command.START)
            export(source, [*chosen, *layer.usual_fields], path, context, feedback, progress)
            arguments.append(f"{layer.flag}={path}" if layer.flag else str(path))
            layer_names[str(path)] = source.sourceName()
        return arguments, layer_names

    def run_in(
        self,
        folder: Path,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        values = self.option_values(parameters, context)
        if conflict := self.conflict(parameters, values) or self.clash_of_files(parameters, context):
            raise QgsProcessingException(conflict)
        program = command.find_command()
        feedback.setProgressText("Copying the layers")
        layers, layer_names = self.export_layers(folder, values, parameters, context, feedback)
        if feedback.isCanceled():
            return {}

        file = folder / "result.gpkg"
        arguments = [program, self.name(), *layers, *self.flags_for(values), f"--output={file}"]
        picture = self.parameterAsFileOutput(parameters, "OUTPUT_MAP", context)
        if picture:
            Path(picture).parent.mkdir(parents=True, exist_ok=True)
            arguments += [f"--map={picture}", "--overwrite"]
        log = command.Log(feedback, lambda message: self.reword(message, layer_names))
        report = command.run(arguments, folder, log)
        if report is None:
            return {}

        for row in report["results"]:
            row["message"] = self.reword(row["message"], layer_names)
        crs = self.parameterAsSource(parameters, "INPUT", context).sourceCrs()
        result = Result(file, report["format"], crs, layer_names)
        outputs = deliver(self, self.layers, result, parameters, context, feedback)
        if feedback.isCanceled():
            return {}
        feedback.setProgress(100)
        return {**outputs, **self.figures(report, feedback), **({"OUTPUT_MAP": picture} if picture else {})}

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        try:
            with tempfile.TemporaryDirectory(dir=QgsProcessingUtils.tempFolder()) as folder:
                return self.run_in(Path(folder), parameters, context, feedback or QgsProcessingFeedback())
        except OSError as error:
            raise QgsProcessingException(str(error)) from error
