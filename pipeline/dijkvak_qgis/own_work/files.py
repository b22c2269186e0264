"""The GeoPackages beside a project that keep the engineer's work, each as one layer of lines."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..language import refusal
from ..result_file import ResultFile, Row
from ..result_layers import layers_of, require_saved
from .stretches import Line, Stretch, without

SIGNED = {"author": "string", "date": "string"}
FIELDS = {
    "judgements": {
        "mechanism": "string",
        "verdict": "string",
        "motivation": "string",
        "probability": "double",
        "category": "string",
        **SIGNED,
    },
    "reviews": {"statement": "string", **SIGNED},
    "divisions": {"mechanism": "string", "section_id": "string"},
}


@dataclass
class Entry:
    """One row of such a file."""

    values: Row
    stretches: list[Stretch]
    fid: int | None = None  # None until it is stored

    def overlap(self, stretch: Stretch) -> float:
        return sum(one.overlap(stretch) for one in self.stretches)

    def beside(self, taken: Sequence[Stretch]) -> Entry:
        """Return a new row that says the same of what these stretches leave of it."""
        return Entry(self.values, without(self.stretches, taken))


class OwnFile:
    """`judgements.gpkg`, `reviews.gpkg` or `divisions.gpkg`. It is open only while it is used."""

    def __init__(self, name: str, result: ResultFile, lines: Mapping[str, Line]) -> None:
        self.name, self._result, self._lines = name, result, lines
        self.path = (result.project or result.path).with_name(f"{name}.gpkg")

    @property
    def replaced_by(self) -> str | None:
        """The file that the project names in its place, if it does."""
        named = json.loads(self._result.info.get("settings") or "{}").get(self.name) or {}
        return named.get("path") if named.get("path") != self.path.name else None

    def entries(self) -> list[Entry]:
        """Return the rows that lie on a trajectory of the result."""
        if self.replaced_by or not self.path.exists():
            return []
        found = []
        for feature in self._layer().getFeatures():
            cells = zip(feature.fields().names(), feature.attributes())
            values = {name: cell for name, cell in cells if isinstance(cell, (str, float))}
            named = values.get("trajectory_id")
            stretches = [
                stretch
                for line in self._lines.values()
                if feature.hasGeometry() and named in (None, "", line.trajectory_id)
                for stretch in line.stretches(feature.geometry())
            ]
            if stretches:
                found.append(Entry(values, stretches, feature.id()))
        return found

    def change(self, added: Sequence[Entry] = (), removed: Sequence[Entry] = ()) -> None:
        """Store a change whole, or raise a refusal that says why not."""
        self._require_usable()
        shown = layers_of(QgsProject.instance(), self.path)
        for layer in shown:
            require_saved(layer)
        if not self.path.exists():
            self._create()
        layer = self._layer()
        features = [self._feature(entry, layer) for entry in added if entry.stretches]
        # Adding comes first, so that a fault loses nothing.
        provider = layer.dataProvider()
        is_stored = layer.isValid() and (not features or provider.addFeatures(features)[0])
        if not (is_stored and (not removed or provider.deleteFeatures([x.fid for x in removed]))):
            raise self._unwritable(" ".join(provider.errors()) if provider else "")
        for layer in shown:
            layer.reload()
            layer.triggerRepaint()

    def _require_usable(self) -> None:
        if self._result.project is None:
            raise refusal(
                "The project file of this result is not found, and your work is kept beside it. "
                "Run the project again from its new place.",
                "Het projectbestand van dit resultaat is niet gevonden, en daarnaast wordt uw werk "
                "bewaard. Reken het project opnieuw door vanaf de nieuwe plek.",
            )
        if other := self.replaced_by:
            raise refusal(
                f"The project takes this from {other}. Edit that file, or clear it in the form.",
                f"Het project haalt dit uit {other}. Bewerk dat bestand, of maak het in het "
                "formulier leeg.",
            )

    def _layer(self) -> QgsVectorLayer:
        return QgsVectorLayer(str(self.path), self.name, "ogr", QgsVectorLayer.LayerOptions(False))

    def _create(self) -> None:
        fields = {"trajectory_id": "string", **FIELDS[self.name]}
        listed = "".join(f"&field={name}:{kind}(0,0)" for name, kind in fields.items())
        empty = QgsVectorLayer(f"MultiLineString?crs=EPSG:28992{listed}", self.name, "memory")
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = "GPKG", self.name
        error, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
            empty, str(self.path), QgsCoordinateTransformContext(), options
        )
        if error != QgsVectorFileWriter.WriterError.NoError:
            raise self._unwritable(message)

    def _feature(self, entry: Entry, layer: QgsVectorLayer) -> QgsFeature:
        line, feature = self._lines[entry.stretches[0].trajectory_id], QgsFeature(layer.fields())
        values: dict[str, object] = {**entry.values, "trajectory_id": line.trajectory_id}
        for name, value in values.items():
            if name in layer.fields().names():
                feature[name] = value
        feature.setGeometry(line.geometry(entry.stretches))
        return feature

    def _unwritable(self, cause: str) -> Exception:
        return refusal(
            f"{self.path} can't be written, so this was not stored. {cause}",
            f"{self.path} kan niet worden geschreven, dus dit is niet opgeslagen. {cause}",
        )
