"""A result in the QGIS project: one ordered, styled group, whose layers outlast every new run."""

from __future__ import annotations

import zlib
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from qgis import utils
from qgis.core import (
    QgsBilinearRasterResampler,
    QgsCoordinateTransform,
    QgsDataProvider,
    QgsHillshadeRenderer,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsMemoryProviderUtils,
    QgsProcessingUtils,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QObject, pyqtSignal

from .catalogue import catalogue
from .language import refusal
from .result_file import ResultFile, Row

if TYPE_CHECKING:
    from qgis.gui import QgsMapCanvas
    from qgis.PyQt.QtXml import QDomDocument, QDomElement

POINTS = "characteristic_points"  # the one layer of a result whose edits a run takes over
OPEN_GROUPS = ("verdict", "mechanisms", "not_assessed")
MOST_TERRAIN_FILES = 50  # more would slow the map down and bury the legend
TERRAIN_OF = "dijkvak/terrain_of"  # on the rasters that came with a result, also in its .qgz
AS_LOADED = "dijkvak/style_as_loaded"  # a checksum, which tells whether the user has restyled it


class _Events(QObject):
    changed = pyqtSignal()  # a result's layers have let go of their file, or have it again


events = _Events()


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


class Closed:
    """A result's layers while their file is being replaced.

    They stay in the project, empty, so that they keep their ids, and with those their place in
    layouts, atlases, themes and joins.
    """

    def __init__(self, project: QgsProject, result: ResultFile, layers: list[QgsMapLayer]) -> None:
        self.project = project
        self.entries = {entry["name"]: entry for entry in result.layers}
        self._sources = {layer.id(): (source_of(layer)[1], layer.source()) for layer in layers}
        self._styles = _stored_styles(result)
        for layer in layers:
            if layer.isEditable():
                layer.rollBack()
            empty = QgsMemoryProviderUtils.createMemoryLayer(
                "", layer.dataProvider().fields(), layer.wkbType(), layer.crs()
            )
            _point_at(layer, empty.source(), "memory")
        project.writeMapLayer.connect(self._save_real_source)

    def _save_real_source(self, layer: QgsMapLayer, element: QDomElement, _: QDomDocument) -> None:
        """A project that is saved meanwhile must still name the result."""
        if layer.id() in self._sources:
            for tag, text in (("datasource", self._sources[layer.id()][1]), ("provider", "ogr")):
                element.firstChildElement(tag).firstChild().setNodeValue(text)

    def reopen(self, result: ResultFile) -> dict[str, QgsVectorLayer]:
        """Give the layers their file again, and return by name those that it still has."""
        self.project.writeMapLayer.disconnect(self._save_real_source)
        found: dict[str, QgsVectorLayer] = {}
        styles = _stored_styles(result)
        for layer_id, (name, source) in self._sources.items():
            if (layer := self.project.mapLayer(layer_id)) is None:
                continue
            if name not in result.tables:
                self.project.removeMapLayer(layer_id)
                continue
            is_as_loaded = layer.customProperty(AS_LOADED) == _style_checksum(layer)
            _point_at(layer, source, "ogr")
            if is_as_loaded and styles.get(name) != self._styles.get(name):
                layer.loadDefaultStyle()
                layer.setCustomProperty(AS_LOADED, _style_checksum(layer))
            layer.setReadOnly(name != POINTS)
            layer.triggerRepaint()
            found.setdefault(name, layer)
        return found


def _point_at(layer: QgsVectorLayer, source: str, provider: str) -> None:
    layer.setDataSource(source, layer.name(), provider, QgsDataProvider.ProviderOptions())


def _stored_styles(result: ResultFile) -> dict[str, str]:
    rows = result.rows("layer_styles", styleName="dijkvak")
    return {row["f_table_name"]: row["styleQML"] for row in rows}


def _style_checksum(layer: QgsVectorLayer) -> str:
    """Of a layer's symbols and labels."""
    style = QgsMapLayerStyle()
    style.readFromLayer(layer)
    root = ElementTree.fromstring(style.xmlData())
    parts = (part for tag in ("renderer-v2", "labeling") for part in root.findall(tag))
    texts = (ElementTree.canonicalize(ElementTree.tostring(part)) for part in parts)
    return f"{zlib.crc32(''.join(texts).encode()):08x}"


def close_result(project: QgsProject, path: Path) -> Closed | None:
    """Let go of the file, which can't be replaced while it is open. None if it was not open."""
    layers, result = layers_of(project, path), ResultFile(path)
    if not layers or not _stored_styles(result):
        return None  # a user's own GeoPackage stays on the map
    for layer in layers:
        require_saved(layer)
    if utils.iface:
        utils.iface.mapCanvas().stopRendering()
        utils.iface.mapCanvas().waitWhileRendering()
    closed = Closed(project, result, layers)
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # closes the last handle
    events.changed.emit()
    return closed


def open_result(project: QgsProject, path: Path, earlier: Closed | None = None) -> None:
    """QGIS's own loading of outputs would drop the styles and the order.

    Of a result that was open, only the layers change that the new run shows in another way.
    """
    result, first, root = ResultFile(path), not project.mapLayers(), project.layerTreeRoot()
    layers = earlier.reopen(result) if earlier else {}
    top = _top_group(root, list(layers.values()))
    before = earlier.entries if earlier and top is not None else {}
    if top is None:
        top = root.insertGroup(0, _title(result))
    entries = {entry["name"]: entry for entry in result.layers}
    for name in before.keys() & layers.keys() - entries.keys():
        _show(root, layers[name], False)
    for name, entry in entries.items():
        if name not in before and name not in layers:
            layers[name] = _loaded(project, path, entry)
        elif name in before and name in layers and layers[name].name() == before[name]["title"]:
            layers[name].setName(entry["title"])  # it says whether the result is of a design
    changed = [e for name, e in entries.items() if name in layers and e != before.get(name)]
    # Points lie over lines, and lines over areas.
    for entry in sorted(changed, key=lambda entry: int(layers[entry["name"]].geometryType())):
        _place(layers[entry["name"]], entry, top, result)
    for group in top.findGroups():
        if not group.children() and group.name() in _group_titles():
            top.removeChildNode(group)
    _show_terrain(project, result, top)
    spatial = [layer for layer in layers.values() if layer.isSpatial() and layer.featureCount()]
    if spatial and (first or not project.crs().isValid()):
        project.setCrs(spatial[0].crs())
    if spatial and utils.iface and earlier is None:
        utils.iface.setActiveLayer(layers.get("overview", layers.get("combined", spatial[0])))
        utils.iface.actionMapTips().setChecked(True)
        utils.iface.layerTreeCanvasBridge().setCanvasLayers()  # or it zooms to all layers later
        _zoom_to(layers.get("cross_sections", spatial[0]), utils.iface.mapCanvas(), project)
    events.changed.emit()


def _top_group(root: QgsLayerTreeGroup, layers: list[QgsVectorLayer]) -> QgsLayerTreeGroup | None:
    """The group that holds the groups of a result, wherever the user has put it."""
    nodes = (root.findLayer(layer.id()) for layer in layers)
    groups = (node.parent() for node in nodes if node is not None)
    return next((group.parent() for group in groups if group.name() in _group_titles()), None)


def _group_titles() -> set[str]:
    return {title for both in catalogue()["groups"].values() for title in both.values()}


def _loaded(project: QgsProject, path: Path, entry: Row) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"{path}|layername={entry['name']}", entry["title"], "ogr")
    layer.setReadOnly(entry["name"] != POINTS)
    layer.setCustomProperty(AS_LOADED, _style_checksum(layer))
    return project.addMapLayer(layer, False)


def _place(layer: QgsVectorLayer, entry: Row, top: QgsLayerTreeGroup, result: ResultFile) -> None:
    """Put a layer in the group that its entry names, unless it is there already."""
    group = _group(entry["group"], top, result)
    node = top.findLayer(layer.id())
    if node is None or node.parent() is not group:
        added = group.addLayer(layer)
        added.setExpanded(bool(entry["visible"]) and entry["group"] == _open_groups(result)[0])
        if node is not None:
            node.parent().removeChildNode(node)
    _show(top, layer, entry["visible"])


def _show(group: QgsLayerTreeGroup, layer: QgsVectorLayer, is_visible: bool) -> None:
    if (node := group.findLayer(layer.id())) is not None:
        node.setItemVisibilityChecked(is_visible)


def _open_groups(result: ResultFile) -> tuple[str, ...]:
    return OPEN_GROUPS if result.mechanisms else ("geometry",)


def _group(key: str | None, top: QgsLayerTreeGroup, result: ResultFile) -> QgsLayerTreeGroup:
    """Return one of a result's groups, which is made at its place if it is not there."""
    titles = catalogue()["groups"]
    if key not in titles:
        return top
    order = list(titles)
    present = {k: g for g in top.findGroups() for k in order if g.name() in titles[k].values()}
    if key not in present:
        position = sum(order.index(other) < order.index(key) for other in present)
        present[key] = top.insertGroup(position, titles[key][result.language])
        present[key].setExpanded(key in _open_groups(result))
    return present[key]


def _title(result: ResultFile) -> str:
    if not result.path.is_relative_to(QgsProcessingUtils.tempFolder()):
        return f"{result.path.parent.name} / {result.path.stem}"
    rows = result.query("SELECT trajectory_id FROM trajectories LIMIT 3")
    return " ".join(["dijkvak", ", ".join(row["trajectory_id"] for row in rows)])


def _show_terrain(project: QgsProject, result: ResultFile, top: QgsLayerTreeGroup) -> None:
    """As a hillshade, where the map has no background of the user's own."""
    files = {file.resolve(): file for file in result.terrain if file.is_file()}
    for layer in list(project.mapLayers().values()):
        if Path(project.homePath(), layer.customProperty(TERRAIN_OF, "")) == result.path:
            file = source_of(layer)[0]
            if not (file and files.pop(file.resolve(), None)):
                project.removeMapLayer(layer.id())
        elif isinstance(layer, QgsRasterLayer):
            return
    if not 0 < len(files) <= MOST_TERRAIN_FILES:
        return
    title = "Terrein" if result.language == "nl" else "Terrain"
    if (group := top.findGroup(title)) is None:
        group = top.addGroup(title)
        group.setExpanded(False)
    for file in files.values():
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


def _zoom_to(layer: QgsVectorLayer, canvas: QgsMapCanvas, project: QgsProject) -> None:
    extent = QgsCoordinateTransform(layer.crs(), project.crs(), project).transformBoundingBox(
        layer.extent()
    )
    extent.scale(1.05)
    canvas.setExtent(extent)
    canvas.refresh()
