"""The kinds of entry on a form: each is a QGIS parameter and the settings that it gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsVectorLayer,
)

from ..language import refusal, say
from ..main_thread import on_main_thread
from ..parsed import Parsed
from .base import Algorithm, Values
from .sources import raster_file, vector_file

Chosen = tuple[QgsVectorLayer, Optional[list[int]]]  # with the ids of its features, or None for all

LINES = (QgsProcessing.SourceType.TypeVectorLine,)
ANY_VECTOR = (QgsProcessing.SourceType.TypeVector,)
SHAPES = {
    "points": QgsProcessing.SourceType.TypeVector,  # a table with x and y will do
    "lines": QgsProcessing.SourceType.TypeVectorLine,
    "polygons": QgsProcessing.SourceType.TypeVectorPolygon,
}


def answers(
    entries: Sequence[Entry],
    algorithm: Algorithm,
    parameters: Values,
    context: QgsProcessingContext,
) -> Values:
    """The settings that the given parameters stand for. Their paths are not yet `written`."""
    # The context belongs to the algorithm's thread, and the project's layers to the main one.
    given = [
        (entry, entry.read(algorithm, parameters, context))
        for entry in entries
        if entry.required or parameters.get(entry.name) not in (None, "", [])
    ]
    return on_main_thread(lambda: _gathered(given))


def _gathered(given: list[tuple[Entry, object]]) -> Values:
    settings: Values = {}
    given_by: dict[str, str] = {}
    for entry, answer in given:
        label = say(*entry.label)
        for key, value in entry.stored(answer).items():
            if key in given_by:
                raise refusal(
                    f"'{given_by[key]}' and '{label}' both give {key}. Keep one.",
                    f"'{given_by[key]}' en '{label}' geven beide {key}. Houd er één.",
                )
            given_by[key] = label
            table, _, name = key.partition(".")
            if name:
                settings.setdefault(table, {})[name] = value
            else:
                settings[key] = value
    return settings


@dataclass
class Entry:
    name: str
    label: tuple[str, str]
    key: str  # in the project file, as `table.key`
    required: bool = False
    advanced: bool = False
    # A dialog or a model always passes this answer, so it counts as none and overrules nothing.
    default: object = None

    @property
    def keys(self) -> tuple[str, ...]:
        """The dotted keys that it can set."""
        return (self.key,)

    def parameter(self) -> QgsProcessingParameterDefinition:
        raise NotImplementedError

    def read(
        self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext
    ) -> object:
        raise NotImplementedError

    def stored(self, value: Parsed) -> Values:
        return {} if value in (self.default, []) else {self.key: value}

    def _unreadable(self) -> Exception:
        label = say(*self.label)
        return refusal(
            f"'{label}' is not given, or can't be opened.",
            f"'{label}' is niet opgegeven, of kan niet worden geopend.",
        )


@dataclass
class Number(Entry):
    minimum: float | None = 0
    whole: bool = False

    def parameter(self) -> QgsProcessingParameterDefinition:
        kinds = QgsProcessingParameterNumber.Type
        kind = kinds.Integer if self.whole else kinds.Double
        parameter = QgsProcessingParameterNumber(self.name, say(*self.label), kind, None, True)
        if self.minimum is not None:
            parameter.setMinimum(self.minimum)
        return parameter

    def read(
        self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext
    ) -> float:
        read = algorithm.parameterAsInt if self.whole else algorithm.parameterAsDouble
        return read(parameters, self.name, context)


class Flag(Entry):
    def parameter(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBoolean(self.name, say(*self.label), bool(self.default))

    def read(self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext) -> bool:
        return algorithm.parameterAsBoolean(parameters, self.name, context)


@dataclass
class File(Entry):
    folder: bool = False

    def parameter(self) -> QgsProcessingParameterDefinition:
        kinds = QgsProcessingParameterFile.Behavior
        kind = kinds.Folder if self.folder else kinds.File
        return QgsProcessingParameterFile(self.name, say(*self.label), kind, optional=True)

    def read(
        self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext
    ) -> Path | None:
        return algorithm.path(parameters, self.name, context)


class Files(Entry):
    def parameter(self) -> QgsProcessingParameterDefinition:
        kind = QgsProcessing.SourceType.TypeFile
        return QgsProcessingParameterMultipleLayers(
            self.name, say(*self.label), kind, optional=True
        )

    def read(
        self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext
    ) -> list[Path]:
        names = algorithm.parameterAsFileList(parameters, self.name, context)
        return [Path(name).absolute() for name in names]


@dataclass
class Choice(Entry):
    options: dict[str, tuple[str, str]] = field(default_factory=dict)  # the first is the default

    def __post_init__(self) -> None:
        self.default = next(iter(self.options), None)

    def parameter(self) -> QgsProcessingParameterDefinition:
        labels = [say(*label) for label in self.options.values()]
        return QgsProcessingParameterEnum(self.name, say(*self.label), labels, defaultValue=0)

    def read(
        self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext
    ) -> object:
        return list(self.options)[algorithm.parameterAsEnum(parameters, self.name, context)]


class Choices(Choice):
    def parameter(self) -> QgsProcessingParameterDefinition:
        labels = [say(*label) for label in self.options.values()]
        return QgsProcessingParameterEnum(self.name, say(*self.label), labels, True, optional=True)

    def read(
        self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext
    ) -> list[str]:
        chosen = algorithm.parameterAsEnums(parameters, self.name, context)
        return [list(self.options)[index] for index in chosen]


class Text(Entry):
    several_lines = False

    def parameter(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(
            self.name, say(*self.label), None, self.several_lines, True
        )

    def read(self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext) -> str:
        return algorithm.parameterAsString(parameters, self.name, context)


class NamedValues(Text):
    several_lines = True

    def stored(self, value: str) -> Values:
        """As text, which the engine reads as it does a table's cell."""
        settings = {}
        for line in filter(str.strip, value.splitlines()):
            name, _, given = (part.strip(" \t\"'") for part in line.partition("="))
            if not name or not given or f"{self.key}.{name}" in settings:
                raise refusal(
                    f"'{line}' can't be read. Write each name once, as in polder_level = 1.2.",
                    f"'{line}' is niet te lezen. Schrijf elke naam één keer, zoals polder_level = "
                    "1.2.",
                )
            settings[f"{self.key}.{name}"] = given
        return settings


class Rasters(Entry):
    kind = QgsProcessing.SourceType.TypeRaster

    def parameter(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterMultipleLayers(
            self.name, say(*self.label), self.kind, optional=not self.required
        )

    def read(
        self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext
    ) -> list[QgsMapLayer]:
        layers = algorithm.parameterAsLayerList(parameters, self.name, context)
        given = parameters.get(self.name)
        if len(layers) < (len(given) if isinstance(given, list) else 1):  # QGIS drops those
            raise self._unreadable()
        return layers

    def stored(self, value: list[QgsMapLayer]) -> Values:
        files = [raster_file(layer) for layer in value]
        is_plain = all(len(file) == 1 for file in files)
        return {self.key: [file["path"] for file in files] if is_plain else files}


class Layers(Rasters):
    kind = QgsProcessing.SourceType.TypeVector

    def stored(self, value: list[QgsMapLayer]) -> Values:
        return {
            self.key: [
                vector_file(layer, None, f"{self.key}_{number}")
                for number, layer in enumerate(value, 1)
            ]
        }


@dataclass
class Layer(Entry):
    """`key` is a table with `path` and `layer`, or a key that takes the place of `path`."""

    kinds: tuple[QgsProcessing.SourceType, ...] = ANY_VECTOR

    @property
    def keys(self) -> tuple[str, ...]:
        table, _, key = self.key.partition(".")
        return f"{table}.{key or 'path'}", f"{table}.layer"

    def parameter(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFeatureSource(
            self.name, say(*self.label), list(self.kinds), optional=not self.required
        )

    def read(
        self, algorithm: Algorithm, parameters: Values, context: QgsProcessingContext
    ) -> Chosen:
        layer = layer_behind(algorithm, parameters, self.name, context)
        if layer is None:
            raise self._unreadable()
        if not hasattr(parameters[self.name], "selectedFeaturesOnly"):
            return layer, None
        # The form can also set a limit or a filter.
        chosen = [
            feature.id() for feature in features_of(algorithm, parameters, self.name, context)
        ]
        return layer, None if len(chosen) == layer.featureCount() else chosen

    def stored(self, value: Chosen) -> Values:
        layer, chosen = value
        file = vector_file(layer, chosen, self.name.lower())
        return dict(zip(self.keys, (file["path"], file["layer"])))


class Map(Layer):
    """`key` holds a table of its own, with `path` and `layer`."""

    @property
    def keys(self) -> tuple[str, ...]:
        return (self.key,)

    def stored(self, value: Chosen) -> Values:
        layer, chosen = value
        return {self.key: vector_file(layer, chosen, self.name.lower())}


def layer_behind(
    algorithm: Algorithm, parameters: Values, name: str, context: QgsProcessingContext
) -> QgsVectorLayer | None:
    """The layer of a feature source, also when only its selection is asked for."""
    given: Parsed = parameters.get(name)
    source = given.source if hasattr(given, "selectedFeaturesOnly") else given
    return algorithm.parameterAsVectorLayer({name: source}, name, context)


def features_of(
    algorithm: Algorithm, parameters: Values, name: str, context: QgsProcessingContext
) -> list[QgsFeature]:
    """Also those with an invalid geometry, on which QGIS would stop."""
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    source = algorithm.parameterAsSource(parameters, name, context)
    return list(source.getFeatures(QgsFeatureRequest(), unchecked))
