"""Correcting characteristic points: drag one, on the map or in the drawing, and run again."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsGeometry, QgsPoint, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QAction

from ..algorithms.projects import COMMANDS
from ..language import say
from ..result_file import ResultFile
from ..result_layers import layers_of, source_of
from .data import CrossSection, Mark

POINTS = "characteristic_points"
SAME_PLACE = 0.01  # m


class Corrections(QObject):
    changed = pyqtSignal()

    def __init__(self, iface: Any, shown: Callable[[], Path | None]) -> None:
        super().__init__()
        self.iface, self._shown = iface, shown
        self._watched: set[str] = set()
        self.dialog: Any = None
        self.actions = [
            self._action("mActionVertexTool", "Correct points", "Punten corrigeren", self.start),
            self._action("mActionRefresh", "Run again", "Opnieuw rekenen", self.run_again),
        ]

    def layer(self, path: Path | None) -> QgsVectorLayer | None:
        layers = layers_of(QgsProject.instance(), path) if path else []
        return next((layer for layer in layers if source_of(layer)[1] == POINTS), None)

    def apply_edits(self, path: Path, cross_section: CrossSection) -> bool:
        """Put the marks where the layer has them now. Says whether it is being edited."""
        layer = self.layer(path)
        if layer is None:
            return False
        if layer.id() not in self._watched:
            self._watched.add(layer.id())
            for signal in (layer.editingStarted, layer.editingStopped, layer.layerModified):
                signal.connect(self.changed)
        features = {
            f.id(): f for f in layer.getFeatures([mark.fid for mark in cross_section.marks])
        }
        cross_section.marks = [
            mark
            for mark in cross_section.marks
            if mark.fid in features and features[mark.fid].hasGeometry()
        ]
        for mark in cross_section.marks:
            vertex = features[mark.fid].geometry().vertexAt(0)
            offset = cross_section.offset_of(vertex.x(), vertex.y())
            if abs(offset - mark.offset) > SAME_PLACE:
                level, mark.by_user = cross_section.level_at(offset), True
                mark.offset, mark.level = offset, level if math.isfinite(level) else mark.level
        return layer.isEditable()

    def move(self, path: Path, cross_section: CrossSection, mark: Mark) -> None:
        """The same edit as a drag on the map, which Undo takes back."""
        if (layer := self.layer(path)) is not None and layer.isEditable():
            layer.beginEditCommand(say("Move point", "Punt verplaatsen"))
            point = QgsPoint(*cross_section.place(mark.offset), mark.level)
            layer.changeGeometry(mark.fid, QgsGeometry(point))
            layer.endEditCommand()
            layer.triggerRepaint()

    def start(self) -> None:
        layer = self._current_layer()
        if layer is None:
            return
        node = QgsProject.instance().layerTreeRoot().findLayer(layer.id())
        node.setItemVisibilityCheckedParentRecursive(True)
        self.iface.setActiveLayer(layer)
        layer.startEditing()
        self.iface.actionVertexToolActiveLayer().trigger()
        self.iface.messageBar().pushInfo(
            "dijkvak",
            say(
                "Move points on the map or in the cross-section, and then choose 'Run again'.",
                "Verplaats punten op de kaart of in het dwarsprofiel, en kies dan 'Opnieuw "
                "rekenen'.",
            ),
        )

    def run_again(self) -> None:
        """Saves the points, and runs the result's own project to the same file."""
        from processing import createAlgorithmDialog

        layer = self._current_layer()
        path = source_of(layer)[0] if layer is not None else None
        if layer is None or path is None:
            return
        if layer.isEditable() and not layer.commitChanges():
            self._warn(" ".join(layer.commitErrors()))
            return
        result = ResultFile(path)
        command = next(
            (c for t, c in (("combined", "run"), ("sections", "sections")) if t in result.tables),
            "profiles",
        )
        parameters = {
            "PROJECT": str(result.project or ""),
            "GOAL": COMMANDS.index(command),
            "OUTPUT": str(path),
        }
        dialog = self.dialog = createAlgorithmDialog("dijkvak:run_project", parameters)
        dialog.show()
        if result.project:
            dialog.runButton().click()
        else:
            self._warn(
                say(
                    "The project file of this result has moved. Choose it, and run.",
                    "Het projectbestand van dit resultaat is verplaatst. Kies het, en start.",
                )
            )

    def _current_layer(self) -> QgsVectorLayer | None:
        """The points of the result in the viewer, else of the active layer's, else the topmost."""
        layers = [self.iface.activeLayer(), *QgsProject.instance().layerTreeRoot().layerOrder()]
        paths = [self._shown(), *(source_of(layer)[0] for layer in layers if layer is not None)]
        for path in dict.fromkeys(paths):
            if (layer := self.layer(path)) is not None:
                return layer
        self._warn(say("No dijkvak result is open.", "Er is geen dijkvak-resultaat geopend."))
        return None

    def _warn(self, text: str) -> None:
        self.iface.messageBar().pushWarning("dijkvak", text)

    def _action(self, icon: str, en: str, nl: str, slot: Callable[[], None]) -> QAction:
        action = QAction(QgsApplication.getThemeIcon(f"/{icon}.svg"), say(en, nl), self)
        action.triggered.connect(lambda: slot())
        return action
