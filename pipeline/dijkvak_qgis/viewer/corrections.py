"""Correcting characteristic points: drag one, on the map or in the drawing, and run again."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsApplication, QgsGeometry, QgsPoint, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QAction, QWidget

from ..algorithms.dialogs import show_algorithm
from ..algorithms.projects import COMMANDS, READ_UNASKED
from ..language import say
from ..result_file import ResultFile
from ..result_layers import POINTS, layers_of, source_of
from .data import CrossSection, Mark

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

SAME_PLACE = 0.01  # m


class Corrections(QObject):
    changed = pyqtSignal()

    def __init__(self, iface: QgisInterface, shown: Callable[[], Path | None]) -> None:
        super().__init__()
        self.iface, self._shown = iface, shown
        self._watched: set[str] = set()
        self.dialog: QWidget | None = None
        self.actions = [
            self._action("mActionVertexTool", "Correct points", "Punten corrigeren", self.start),
            self._action("mActionRefresh", "Run again", "Opnieuw rekenen", self.run_again),
        ]

    def show_waiting(self, count: int) -> None:
        """Say on the button how many changes the next run will take in."""
        self.actions[1].setText(say("Run again", "Opnieuw rekenen") + f" ({count})" * bool(count))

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

    def move(self, path: Path, cross_section: CrossSection, marks: Sequence[Mark]) -> bool:
        """Make the same edit as a drag on the map, and return whether that went well.

        It is saved at once, unless the user is editing the layer.
        """
        layer = self.layer(path)
        saves = layer is not None and not layer.isEditable()
        if layer is None or (saves and not layer.startEditing()):
            self._warn(
                say(
                    "The result's characteristic points are not on the map, or can't be edited.",
                    "De karakteristieke punten van dit resultaat staan niet op de kaart, of zijn "
                    "niet te bewerken.",
                )
            )
            return False
        layer.beginEditCommand(say("Move point", "Punt verplaatsen"))
        for mark in marks:
            point = QgsPoint(*cross_section.place(mark.offset), mark.level)
            layer.changeGeometry(mark.fid, QgsGeometry(point))
        layer.endEditCommand()
        layer.triggerRepaint()
        return not saves or self._saved(layer)

    def _saved(self, layer: QgsVectorLayer) -> bool:
        if layer.isEditable() and not layer.commitChanges():
            self._warn(" ".join(layer.commitErrors()))
            return False
        return True

    def start(self) -> None:
        layer = self.layer(self.current_result())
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
        """Save the points and the own division, and run the result's project to the same file."""
        if not (path := self.current_result()):
            return
        result, project = ResultFile(path), QgsProject.instance()
        files = [path, *((result.project or path).with_name(name) for name in READ_UNASKED)]
        if not all(self._saved(layer) for file in files for layer in layers_of(project, file)):
            return
        command = next(
            (c for t, c in (("combined", "run"), ("sections", "sections")) if t in result.tables),
            "profiles",
        )
        parameters = {
            "PROJECT": str(result.project or ""),
            "GOAL": COMMANDS.index(command),
            "OUTPUT": str(path),
        }
        dialog = self.dialog = show_algorithm("run_project", parameters)
        if result.project:
            dialog.runButton().click()
        else:
            self._warn(
                say(
                    "The project file of this result has moved. Choose it, and run.",
                    "Het projectbestand van dit resultaat is verplaatst. Kies het, en start.",
                )
            )

    def current_result(self) -> Path | None:
        """Return the result in the viewer, else that of the active layer, else the topmost."""
        layers = [self.iface.activeLayer(), *QgsProject.instance().layerTreeRoot().layerOrder()]
        paths = [self._shown(), *(source_of(layer)[0] for layer in layers if layer is not None)]
        for path in dict.fromkeys(paths):
            is_open = path and path.suffix == ".gpkg" and layers_of(QgsProject.instance(), path)
            if path and is_open and POINTS in ResultFile(path).tables:
                return path
        self._warn(say("No dijkvak result is open.", "Er is geen dijkvak-resultaat geopend."))
        return None

    def _warn(self, text: str) -> None:
        self.iface.messageBar().pushWarning("dijkvak", text)

    def _action(self, icon: str, en: str, nl: str, slot: Callable[[], None]) -> QAction:
        action = QAction(QgsApplication.getThemeIcon(f"/{icon}.svg"), say(en, nl), self)
        action.triggered.connect(lambda: slot())
        return action
