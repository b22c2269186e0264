"""The editor of a file: a layer of the map, a file, a folder or a pattern."""

from __future__ import annotations

from collections.abc import Sized
from functools import partial
from pathlib import Path

from qgis.core import (
    QgsIconUtils,
    QgsMapLayer,
    QgsProcessingException,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QInputDialog, QLineEdit, QMenu, QToolButton

from ..algorithms.copies import FOLDER_ENDING, Copy, origin_of
from ..algorithms.sources import raster_file, vector_file
from ..language import say
from ..parsed import Document, Parsed
from ..result_file import ResultFile
from ..result_layers import source_of
from .editor import Editor, Key, Surroundings

SHAPES = {"Point": "points", "Line": "lines", "Polygon": "polygons"}
WITH_LAYERS = (".gpkg", ".gdb", ".gml", ".zip")


class FileEditor(Editor):
    """Its value is text as the user typed it, a `Path` that was chosen, or a `Copy` to be made."""

    picked = pyqtSignal(object)  # the keys of a table that go with the file, such as its `layer`
    more_picked = pyqtSignal(object)  # further files, where this one is in a list

    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self.in_list = self.takes_layer = False  # as the editor around it says
        self._shown: tuple[str, Parsed] = ("", None)  # a text, and the value that it stands for
        self.line = QLineEdit()
        self.line.setClearButtonEnabled(True)
        self.line.textChanged.connect(self.changed)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_menu)
        button = QToolButton()
        button.setText(say("Choose", "Kiezen") + "  ")
        button.setMenu(self.menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.in_a_row(self.line, button)

    def enter(self, value: Parsed) -> None:
        self._shown = (self._described(value), value)
        self.line.setText(self._shown[0])
        self.changed.emit()

    def state(self) -> Parsed:
        text = self.line.text()
        if text == self._shown[0]:
            return self._shown[1]
        text = text.strip().strip('"')  # as Windows copies a path
        return Path(text) if Path(text).is_absolute() else text

    def file(self) -> Path | Copy | None:
        value = self.state()
        if isinstance(value, str) and value and self.around.folder:
            return self.around.folder / value.replace("\\", "/")
        return value if isinstance(value, (Path, Copy)) else None

    def choose_layer(self, layer: QgsMapLayer, selected_only: bool = False) -> None:
        try:
            if isinstance(layer, QgsRasterLayer):
                file = raster_file(layer)
            else:
                chosen = layer.selectedFeatureIds() if selected_only else None
                file = vector_file(layer, chosen, self.key["folder"])
                if file["layer"] and not self.takes_layer:
                    file = {"path": Copy(layer, None, self.key["folder"])}
        except QgsProcessingException as error:
            self.around.warn(str(error))
        else:
            self._take(file)

    def choose_files(self, *paths: Path) -> None:
        if paths:
            self.take_file(paths[0])
            self.more_picked.emit(paths[1:])
            self.chosen.emit()

    def take_file(self, path: Path) -> None:
        self._take({"path": path, "layer": self._layer_in(path)})

    def _take(self, file: Document) -> None:
        self.enter(file["path"])
        self.picked.emit(file)

    def _described(self, value: Parsed) -> str:
        """A copy goes by the layer that it follows, and a file by its place in the project."""
        folder = self.around.folder
        if isinstance(value, Copy):
            return _layer_text(value.layer.name(), value.chosen)
        is_copy = folder and isinstance(value, str) and FOLDER_ENDING in value
        if folder and is_copy and (origin := origin_of(folder / value)):
            return _layer_text(origin["name"], origin["selection"])
        if folder and isinstance(value, Path) and value.is_relative_to(folder):
            return value.relative_to(folder).as_posix()
        return "" if value is None else str(value)

    def _fill_menu(self) -> None:
        self.menu.clear()
        for layer in self._offered():
            icon, name = QgsIconUtils.iconForLayer(layer), layer.name().replace("&", "&&")
            self.menu.addAction(icon, name, partial(self.choose_layer, layer, False))
            if count := isinstance(layer, QgsVectorLayer) and layer.selectedFeatureCount():
                text = say(
                    f"{name}: only the {count} selected", f"{name}: alleen de selectie ({count})"
                )
                self.menu.addAction(icon, text, partial(self.choose_layer, layer, True))
        self.menu.addSeparator()
        files = say("Files…", "Bestanden…") if self.in_list else say("File…", "Bestand…")
        self.menu.addAction(files, self._browse_files)
        if not self.takes_layer or "raster" in self.key["holds"]:
            self.menu.addAction(say("Folder…", "Map…"), self._browse_folder)

    def _offered(self) -> list[QgsMapLayer]:
        """The layers of the right kind, in the order of the legend. A result is no input."""
        nodes = QgsProject.instance().layerTreeRoot().findLayers()
        layers = [one.layer() for one in nodes if _kind(one.layer()) in self.key["holds"]]
        files = {source_of(layer)[0] for layer in layers}
        results = {f for f in files if f and f.suffix == ".gpkg" and ResultFile(f).info}
        return [layer for layer in layers if source_of(layer)[0] not in results]

    def _browse_files(self) -> None:
        if self.in_list:
            names = QFileDialog.getOpenFileNames(self, "", self._start())[0]
        else:
            names = [QFileDialog.getOpenFileName(self, "", self._start())[0]]
        self.choose_files(*map(Path, filter(None, names)))

    def _browse_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "", self._start()):
            self.choose_files(Path(name))

    def _start(self) -> str:
        file = self.file()
        return str(file.parent if isinstance(file, Path) else self.around.folder or "")

    def _layer_in(self, path: Path) -> str | None:
        """Asks which layer is meant, if the file has several."""
        if not self.takes_layer or path.suffix.lower() not in WITH_LAYERS:
            return None
        provider = "gdal" if "raster" in self.key["holds"] else "ogr"
        found = QgsProviderRegistry.instance().providerMetadata(provider).querySublayers(str(path))
        names = list(dict.fromkeys(one.name() for one in found if one.name() != "layer_styles"))
        if len(names) < 2 or (provider, path.suffix.lower()) == ("gdal", ".zip"):
            return None
        question = say("Which layer?", "Welke laag?")
        name, is_chosen = QInputDialog.getItem(self, path.name, question, names, 0, False)
        return name if is_chosen else None


def _kind(layer: QgsMapLayer | None) -> str:
    if isinstance(layer, QgsVectorLayer):
        return SHAPES.get(QgsWkbTypes.geometryDisplayString(layer.geometryType()), "table")
    return "raster" if isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal" else ""


def _layer_text(name: str, selection: Sized | None) -> str:
    if selection is None:
        return say(f"Layer '{name}' of the map", f"Kaartlaag '{name}'")
    count = len(selection)
    return say(
        f"Layer '{name}' of the map, {count} selected", f"Kaartlaag '{name}', selectie van {count}"
    )
