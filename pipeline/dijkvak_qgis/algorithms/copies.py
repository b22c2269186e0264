"""Copies of layers that are no file as they stand. Each run takes them from their origin again.

A file beside each copy says which layer it came from, and which of that layer's features.
"""

from __future__ import annotations

import hashlib
import json
import re
import uuid
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..engine.requests import ask
from ..language import refusal, say
from ..main_thread import on_main_thread
from ..parsed import Document
from ..project_file import texts_in
from ..result_file import ResultFile
from ..result_layers import require_saved

Origin = Document
FOLDER_ENDING = "_inputs"
COPY = re.compile(rf"{FOLDER_ENDING}/[^/]+/[^/]+\.(gpkg|csv)$")
FILE_PROVIDERS = ("ogr", "delimitedtext")  # the source of any other may hold a password
# A scratch layer keeps its id in a saved QGIS project, but neither its features nor this property.
SCRATCH_MARK = "dijkvak_scratch"


@dataclass(frozen=True)
class Copy:
    """A copy that is still to be made, of the `chosen` features or else of all."""

    layer: QgsVectorLayer
    chosen: tuple[int, ...] | None
    folder: str  # among the copies of a project

    def make(self, inputs: Path, in_use: Collection[Path] = ()) -> Path:
        try:
            # A line without a trajectory_id is named after its file.
            stem = re.sub(r"[^\w-]+", "_", self.layer.name()).strip("_")[:60] or "layer"
        except RuntimeError:  # the layer was deleted
            raise refusal(
                "A layer that you chose has been removed from the map. Choose another.",
                "Een gekozen laag is van de kaart verwijderd. Kies een andere.",
            ) from None
        require_saved(self.layer)
        name = stem + (".gpkg" if self.layer.isSpatial() else ".csv")
        folders = (self.folder + f"_{n}" * (n > 1) for n in range(1, len(in_use) + 2))
        path = next(file for one in folders if (file := inputs / one / name) not in in_use)
        request = QgsFeatureRequest()
        if self.chosen is not None:
            request.setFilterFids(list(self.chosen))
        _copy(self.layer, list(self.layer.getFeatures(request)), self.chosen is not None, path)
        return path


def origin_of(copy: Path) -> Origin | None:
    try:
        origin = json.loads(_origin_file(copy).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return origin if isinstance(origin, dict) and origin.get("version") == 1 else None


def refresh_copies(
    project: Path,
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
    just_made: Collection[Path] = (),
) -> None:
    """Copy each layer again that the project file names by its copy, and say what came of it."""
    if not project.is_file() or FOLDER_ENDING not in project.read_text("latin-1").replace("\0", ""):
        return
    names = (text.replace("\\", "/") for text in texts_in(ask(project=project)["settings"]))
    for copy in dict.fromkeys(project.parent / name for name in names if COPY.search(name)):
        if copy in just_made:
            continue
        if origin := origin_of(copy):
            on_main_thread(partial(_refresh, copy, origin, context, feedback))
        else:
            feedback.pushWarning(
                say(
                    f"It is not known which layer {copy} came from, so this copy is used. To "
                    "follow a layer, choose it in the form.",
                    f"Van {copy} is de oorspronkelijke laag niet bekend, dus deze kopie wordt "
                    "gebruikt. Kies de laag in het formulier om die te volgen.",
                )
            )


def _refresh(
    copy: Path, origin: Origin, context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> None:
    layer, name = _layer_of(origin, context), origin["name"]
    if layer is None:
        feedback.pushWarning(
            say(
                f"The layer '{name}' is no longer there, so its copy is used: {copy}. To follow a "
                "layer again, choose it in the form.",
                f"De laag '{name}' is er niet meer, dus de kopie ervan wordt gebruikt: {copy}. "
                "Kies de laag in het formulier om die weer te volgen.",
            )
        )
        return
    require_saved(layer)
    features: list[QgsFeature] | None = list(layer.getFeatures())
    if origin["selection"] is not None:
        features = _found_again(origin, layer, features or [])
    if features is None:
        feedback.pushWarning(
            say(
                f"Not all features that were selected in '{name}' are still there, so their copy "
                f"is used: {copy}. Select them again, and choose that selection in the form.",
                f"Niet alle objecten die in '{name}' waren geselecteerd zijn er nog, dus hun kopie "
                f"wordt gebruikt: {copy}. Selecteer ze opnieuw, en kies die selectie in het "
                "formulier.",
            )
        )
        return
    if copy.exists() and _digest_of_file(copy) != origin["copy_digest"]:
        _set_aside(copy, name, feedback)
    if copy.exists() and _digest(layer, features) == origin["digest"]:
        feedback.pushInfo(
            say(f"The layer '{name}' is unchanged.", f"De laag '{name}' is niet gewijzigd.")
        )
        return
    _copy(layer, features, origin["selection"] is not None, copy)
    feedback.pushInfo(
        say(
            f"The layer '{name}' is copied again; features: {len(features)}.",
            f"De laag '{name}' is opnieuw gekopieerd; objecten: {len(features)}.",
        )
    )
    if lost := ", ".join(one for one in origin["fields"] if one not in layer.fields().names()):
        feedback.pushWarning(
            say(
                f"The layer '{name}' no longer has these columns: {lost}.",
                f"De laag '{name}' heeft deze kolommen niet meer: {lost}.",
            )
        )


def _set_aside(copy: Path, name: str, feedback: QgsProcessingFeedback) -> None:
    names = (copy.parents[1] / f"{copy.stem}-edited{n}{copy.suffix}" for n in range(1, 10_000))
    spare = copy.replace(next(free for free in names if not free.exists()))
    feedback.pushWarning(
        say(
            f"The copy of '{name}' was edited, but the layer itself counts. Those edits "
            f"are kept in {spare}; choose that file in the form to use them.",
            f"De kopie van '{name}' is bewerkt, maar de laag zelf geldt. De bewerkingen "
            f"staan in {spare}; kies dat bestand in het formulier om ze te gebruiken.",
        )
    )


def _layer_of(origin: Origin, context: QgsProcessingContext) -> QgsVectorLayer | None:
    """The layer on the map, or else its file with the same filter and coordinate system."""
    layer = context.project().mapLayer(origin["id"]) if context.project() else None
    if layer is None and origin["source"] and origin["provider"] in FILE_PROVIDERS:
        layer = QgsVectorLayer(origin["source"], origin["name"], origin["provider"])
        if origin["crs"]:
            layer.setCrs(QgsCoordinateReferenceSystem(origin["crs"]))
    elif isinstance(layer, QgsVectorLayer) and layer.isValid() and _file_of(layer):
        if not layer.isModified():
            selected = layer.selectedFeatureIds()
            layer.reload()  # another program may have changed the file
            layer.selectByIds(selected)
        if not Path(_file_of(layer)).exists():
            return None
    if not isinstance(layer, QgsVectorLayer) or not layer.isValid():
        return None
    return layer if (layer.property(SCRATCH_MARK) or None) == origin["scratch"] else None


def _found_again(
    origin: Origin, layer: QgsVectorLayer, features: Sequence[QgsFeature]
) -> list[QgsFeature] | None:
    """The features that were selected then, whatever is selected now; None if one is gone.

    In many formats the ids shift when a feature is deleted, so an id alone rarely proves anything.
    """
    now = [(feature, _marks(feature)) for feature in features]
    ways = [("id", "shape", "values"), ("shape", "values"), ("shape",), ("values",)]
    if layer.providerType() == "memory" or layer.storageType() == "GPKG":
        ways = [("id", "shape"), ("id", "values"), *ways]
    if len(features) == origin["count"]:
        ways.append(("id",))
    found: dict[int, QgsFeature] = {}
    sought = origin["selection"]
    for way in ways:
        alike = defaultdict(list)
        for feature, marks in now:
            if feature.id() not in found:
                alike[tuple(marks[name] for name in way)].append(feature)
        matches = [(marks, alike[tuple(marks[name] for name in way)]) for marks in sought]
        found.update((one[0].id(), one[0]) for _, one in matches if len(one) == 1)
        sought = [marks for marks, one in matches if len(one) != 1]
    return list(found.values()) if len(found) == len(origin["selection"]) else None


def _marks(feature: QgsFeature) -> Document:
    shape, values = bytes(feature.geometry().asWkb()), repr(feature.attributes()).encode()
    return {"id": feature.id(), "shape": _hash([shape]), "values": _hash([values])}


def _digest(layer: QgsVectorLayer, features: Iterable[QgsFeature]) -> str:
    marks = map(_marks, sorted(features, key=lambda feature: feature.id()))
    parts = [
        layer.crs().toWkt(),
        *layer.fields().names(),
        *(m["shape"] + m["values"] for m in marks),
    ]
    return _hash(f"{part}\n".encode() for part in parts)


def _digest_of_file(path: Path) -> str:
    """Of a GeoPackage only the rows count, as merely opening it can change its bytes."""
    if path.suffix != ".gpkg":
        return _hash([path.read_bytes()])
    file = ResultFile(path)
    return _hash(repr(file.rows(table)).encode() for table in file.tables)


def _hash(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _file_of(layer: QgsVectorLayer) -> str:
    if layer.providerType() not in FILE_PROVIDERS:
        return ""
    path = (
        QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    )
    return path if path and Path(path).is_absolute() and not path.startswith("/vsi") else ""


def _origin_file(copy: Path) -> Path:
    return copy.with_name(f"{copy.name}.origin.json")


def _copy(
    layer: QgsVectorLayer, features: list[QgsFeature], is_selection: bool, path: Path
) -> None:
    features.sort(key=lambda feature: feature.id())
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".part{path.suffix}")
    try:
        _write(layer, features, draft, path.stem)
        copy_digest = _digest_of_file(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    if layer.providerType() == "memory" and not layer.property(SCRATCH_MARK):
        layer.setProperty(SCRATCH_MARK, uuid.uuid4().hex)
    file = _file_of(layer)
    can_be_reopened = (
        file
        and not Path(file).is_relative_to(QgsProcessingUtils.tempFolder())
        and layer.fields().count() == layer.dataProvider().fields().count()
    )
    origin = {
        "version": 1,
        "name": layer.name(),
        "id": layer.id(),
        "scratch": layer.property(SCRATCH_MARK) or None,
        "provider": layer.providerType(),
        "source": layer.source() if can_be_reopened else None,
        "crs": layer.crs().authid() or (layer.crs().isValid() and f"WKT:{layer.crs().toWkt()}"),
        "fields": layer.fields().names(),
        "count": layer.featureCount(),
        "selection": list(map(_marks, features)) if is_selection else None,
        "digest": _digest(layer, features),
        "copy_digest": copy_digest,
    }
    draft = path.with_name(".part.json")
    draft.write_text(json.dumps(origin), encoding="utf-8")
    draft.replace(_origin_file(path))


def _write(layer: QgsVectorLayer, features: list[QgsFeature], path: Path, name: str) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = path.suffix[1:].upper(), "UTF-8"
    if layer.isSpatial():
        options.layerName = name
        options.layerOptions = ["FID=dijkvak_fid"]  # the layer's own `fid` need not be unique
    untransformed = QgsCoordinateTransformContext()
    writer = QgsVectorFileWriter.create(
        str(path), layer.fields(), layer.wkbType(), layer.crs(), untransformed, options
    )
    problem = (
        writer.errorMessage() if writer.hasError() or not writer.addFeatures(features) else None
    )
    del writer  # closes the file
    if problem is not None:
        raise QgsProcessingException(f"{path.with_stem(name)}: {problem}")
