"""A result in the QGIS project: one ordered, styled group, which a new run replaces."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import (
    QgsBilinearRasterResampler,
    QgsCoordinateTransform,
    QgsHillshadeRenderer,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProcessingUtils,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QEvent

from .catalogue import catalogue
from .language import refusal
from .result_file import ResultFile

OPEN_GROUPS = ("verdict", "mechanisms")
MOST_TERRAIN_FILES = 50  # more would slow the map down and bury the legend
TERRAIN_OF = "dijkvak/terrain_of"  # on the rasters that came with a result, also in its .qgz


@dataclass
class Closed:
    """How the user had a result's layers, to put them back alike."""

    position: int = 0
    visible: dict[str, bool] = field(default_factory=dict)
    active: str = "combined"


def source_of(layer: QgsMapLayer) -> tuple[Path | None, str]:
    """The file behind a layer, and the layer's name in it."""
    if layer.providerType() not in ("ogr", "gdal"):
        return None, ""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return Path(parts["path"]) if parts.get("path") else None, parts.get("layerName") or ""


def layers_of(project: QgsProject, path: Path) -> list[QgsMapLayer]:
    wanted = path.resolve()
    return [
        layer
        for layer in project.mapLayers().values()
        if (file := source_of(layer)[0]) and file.name == path.name and file.resolve() == wanted
    ]


def require_saved(layer: QgsMapLayer) -> None:
    """The engine reads files, and would pass over unsaved edits without a word."""
    if isinstance(layer, QgsVectorLayer) and layer.isModified():
        raise refusal(
            f"The layer '{layer.name()}' has unsaved edits. Save or discard them, and run again.",
            f"De laag '{layer.name()}' heeft bewerkingen die niet zijn opgeslagen. Sla ze op of "
            "verwerp ze, en start opnieuw.",
        )


def close_result(project: QgsProject, path: Path) -> Closed | None:
    """Let go of the file, which can't be replaced while it is open. None if it was not open."""
    layers = layers_of(project, path)
    if not layers or not ResultFile(path).rows("layer_styles", styleName="dijkvak"):
        return None  # a user's own GeoPackage stays on the map
    root, closed = project.layerTreeRoot(), Closed()
    for layer in layers:
        require_saved(layer)
    layers += [
        layer
        for layer in project.mapLayers().values()
        if Path(project.homePath(), layer.customProperty(TERRAIN_OF, "")) == path
    ]
    groups, positions = [], []
    for layer in layers:
        if layer.isEditable():
            layer.rollBack()
        if utils.iface and utils.iface.activeLayer() is layer:
            closed.active = source_of(layer)[1]
        if (node := root.findLayer(layer.id())) is not None:
            closed.visible[source_of(layer)[1]] = node.itemVisibilityChecked()
            while node.parent() is not root:
                node = node.parent()
                groups.append(node)
            positions.append(root.children().index(node))
    closed.position = min(positions, default=0)
    if utils.iface:
        utils.iface.mapCanvas().stopRendering()
        utils.iface.mapCanvas().waitWhileRendering()
    project.removeMapLayers([layer.id() for layer in layers])
    _prune(root, groups)
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # closes the last handle
    return closed


def _prune(parent: QgsLayerTreeGroup, emptied: list[QgsLayerTreeGroup]) -> None:
    for child in parent.children():
        if any(child is group for group in emptied):
            _prune(child, emptied)
            if not child.children():
                parent.removeChildNode(child)


def open_result(project: QgsProject, path: Path, earlier: Closed | None = None) -> None:
    """QGIS's own loading of outputs would drop the styles and the order."""
    result, state = ResultFile(path), earlier or Closed()
    first, root = not project.mapLayers(), project.layerTreeRoot()
    top = root.insertGroup(min(state.position, len(root.children())), _title(result))
    titles = catalogue()["groups"]
    loaded = {
        entry["name"]: QgsVectorLayer(f"{path}|layername={entry['name']}", entry["title"], "ogr")
        for entry in result.layers
    }
    open_groups = OPEN_GROUPS if result.mechanisms else ("geometry",)
    for key in dict.fromkeys([*titles, *(entry["group"] for entry in result.layers)]):
        members = [entry for entry in result.layers if entry["group"] == key]
        group = top
        if members and key in titles:
            group = top.addGroup(titles[key][result.language])
            group.setExpanded(key in open_groups)
        # Points lie over lines, and lines over areas.
        for entry in sorted(members, key=lambda entry: int(loaded[entry["name"]].geometryType())):
            name = entry["name"]
            layer = loaded[name]
            project.addMapLayer(layer, False)
            node = group.addLayer(layer)
            node.setItemVisibilityChecked(state.visible.get(name, entry["visible"]))
            node.setExpanded(name == "combined" or (entry["visible"] and "combined" not in loaded))
    _add_terrain(project, result, top)
    spatial = [layer for layer in loaded.values() if layer.isSpatial() and layer.featureCount()]
    if spatial and (first or not project.crs().isValid()):
        project.setCrs(spatial[0].crs())
    if spatial and utils.iface:
        utils.iface.setActiveLayer(loaded.get(state.active, spatial[0]))
        if earlier is None:
            utils.iface.actionMapTips().setChecked(True)
            _zoom_to(loaded.get("cross_sections", spatial[0]), utils.iface.mapCanvas(), project)


def _title(result: ResultFile) -> str:
    if not result.path.is_relative_to(QgsProcessingUtils.tempFolder()):
        return f"{result.path.parent.name} / {result.path.stem}"
    rows = result.query("SELECT trajectory_id FROM trajectories LIMIT 3")
    return " ".join(["dijkvak", ", ".join(row["trajectory_id"] for row in rows)])


def _add_terrain(project: QgsProject, result: ResultFile, top: QgsLayerTreeGroup) -> None:
    """As a hillshade, where the map has no background of the user's own."""
    files = [file for file in result.terrain if file.is_file()]
    has_background = any(isinstance(x, QgsRasterLayer) for x in project.mapLayers().values())
    if has_background or not 0 < len(files) <= MOST_TERRAIN_FILES:
        return
    group = top.addGroup("Terrein" if result.language == "nl" else "Terrain")
    group.setExpanded(False)
    for file in files:
        layer = QgsRasterLayer(str(file), file.stem, "gdal")
        if layer.isValid():
            shade = QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 45)
            shade.setZFactor(4)
            shade.setOpacity(0.4)
            layer.setRenderer(shade)
            layer.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
            layer.setCustomProperty(TERRAIN_OF, str(result.path))
            project.addMapLayer(layer, False)
            group.addLayer(layer)


def _zoom_to(layer: QgsVectorLayer, canvas: Any, project: QgsProject) -> None:
    extent = QgsCoordinateTransform(layer.crs(), project.crs(), project).transformBoundingBox(
        layer.extent()
    )
    extent.scale(1.05)
    canvas.setExtent(extent)
    canvas.refresh()
