"""From a click on the map to a cross-section of a result."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsMapSettings,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

from ..own_work.stretches import Stretch
from ..result_layers import source_of

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

# Millimetres on the screen. A mechanism's own line is drawn 3 mm beside the dike.
POINT_REACH, SECTION_REACH, CROSS_SECTION_REACH = 1.5, 4.5, 12.0


@dataclass(frozen=True)
class Pick:
    path: Path
    trajectory_id: str
    chainage: float
    profile_id: str | None  # None for a section that no cross-section governs
    mechanism: str
    section: Stretch | None = None  # that was clicked


def pick(iface: QgisInterface, point: QgsPointXY) -> Pick | None:
    """A visible point, else a visible section, else the nearest cross-section.

    Of several layers the active one counts, and then the topmost.
    """
    project = QgsProject.instance()
    root, settings = project.layerTreeRoot(), iface.mapCanvas().mapSettings()
    layers = [
        layer
        for layer in sorted(root.layerOrder(), key=lambda x: x is not iface.activeLayer())
        if isinstance(layer, QgsVectorLayer) and "trajectory_id" in layer.fields().names()
    ]
    visible = [
        layer
        for layer in layers
        if root.findLayer(layer.id()).isVisible() and layer.isInScaleRange(settings.scale())
    ]
    # A verdict says more than the general section that runs beside it.
    visible.sort(key=lambda layer: _is(layer, "sections"))
    rounds = (
        (POINT_REACH, [x for x in visible if source_of(x)[1].endswith("_profiles")]),
        (
            SECTION_REACH,
            [x for x in visible if {"start_reason", "governing_mechanism"} & {*x.fields().names()}],
        ),
        (CROSS_SECTION_REACH, [x for x in visible + layers if _is(x, "cross_sections")]),
    )
    for reach, candidates in rounds:
        box = _around(point, reach, settings)
        for layer in candidates:
            path, name = source_of(layer)
            feature = _nearest(layer, settings.mapToLayerCoordinates(layer, box))
            if path and feature is not None:
                return _pick(path, name, feature)
    return None


def pick_investigation(iface: QgisInterface, point: QgsPointXY) -> tuple[Path, str] | None:
    """Return the result and the id of a visible CPT or boring at a point."""
    root, settings = QgsProject.instance().layerTreeRoot(), iface.mapCanvas().mapSettings()
    for layer in root.layerOrder():
        is_shown = isinstance(layer, QgsVectorLayer) and root.findLayer(layer.id()).isVisible()
        if is_shown and _is(layer, "investigations") and (path := source_of(layer)[0]):
            box = settings.mapToLayerCoordinates(layer, _around(point, POINT_REACH, settings))
            if (feature := _nearest(layer, box)) is not None:
                return path, feature["investigation_id"]
    return None


def _around(point: QgsPointXY, millimetres: float, settings: QgsMapSettings) -> QgsRectangle:
    half = millimetres * settings.mapUnitsPerPixel() * settings.outputDpi() / 25.4
    return QgsRectangle(point.x() - half, point.y() - half, point.x() + half, point.y() + half)


def _is(layer: QgsVectorLayer, name: str) -> bool:
    return source_of(layer)[1] == name


def _nearest(layer: QgsVectorLayer, box: QgsRectangle) -> QgsFeature | None:
    centre = QgsGeometry.fromPointXY(box.center())
    near = [(f.geometry().distance(centre), f) for f in layer.getFeatures(box)]
    distance, feature = min(near, key=lambda pair: pair[0], default=(0, None))
    return feature if distance <= box.width() / 2 else None


def _pick(path: Path, layer: str, feature: QgsFeature) -> Pick:
    row = dict(zip(feature.fields().names(), feature.attributes()))
    chainage = row["chainage_m"] if "chainage_m" in row else (row["start_m"] + row["end_m"]) / 2
    profile_id = row.get("profile_id") or row.get("governing_profile") or None
    mechanism = row.get("governing_mechanism") or layer.removesuffix("_profiles")
    section = (
        Stretch(row["trajectory_id"], row["start_m"], row["end_m"]) if "end_m" in row else None
    )
    return Pick(path, row["trajectory_id"], chainage, profile_id, mechanism, section)
