"""The viewer's dock, and the map tool that opens it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsPointXY, QgsProject
from qgis.gui import QgisInterface, QgsDockWidget, QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt.QtCore import Qt, QTimer, QUrl, pyqtBoundSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QApplication, QSplitter, QVBoxLayout, QWidget

from ..language import say
from ..own_work.doubts import waiting_for
from ..own_work.stretches import Stretch
from ..own_work.work import Work
from ..result_file import ResultFile, Row
from ..result_layers import events, layers_of
from .corrections import Corrections
from .data import CrossSection, Mark, Result
from .deciding import Deciding
from .investigation import InvestigationWindow
from .navigation import Navigation
from .panel import Panel
from .picking import Pick, pick, pick_investigation
from .plot import Plot

HEIGHT = 350  # px, when it first opens
RD = "EPSG:28992"


class Viewer(QgsDockWidget):
    def __init__(self, iface: QgisInterface) -> None:
        super().__init__(say("Cross-section", "Dwarsprofiel"), iface.mainWindow())
        self.setObjectName("dijkvak_viewer")
        self.iface = iface
        self.result: Result | None = None
        self.cross_section: CrossSection | None = None
        self.work: Work | None = None
        self.seen: list[Row] = []  # the cross-sections that were opened since the last run
        self._place: Pick | None = None  # outlives the layers, to come back after a new run
        self._stamp = 0

        self.tool = QgsMapToolEmitPoint(iface.mapCanvas())
        self.tool.canvasClicked.connect(self._clicked)
        self.stretch_band = self._band(QColor(123, 50, 148, 90), 22)
        self.band = self._band(QColor(20, 20, 20, 220), 2)
        self.corrections = Corrections(iface, lambda: self.result.path if self.result else None)
        self.investigation = InvestigationWindow(self)
        self.setWidget(self._contents())

        self._later = QTimer(self, singleShot=True, interval=0)  # one refresh for many signals
        self._later.timeout.connect(self.refresh)
        for signal in self._changes():
            signal.connect(self._refresh_later)
        iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self)
        self.hide()

    def _band(self, colour: QColor, width: int) -> QgsRubberBand:
        band = QgsRubberBand(self.iface.mapCanvas())
        band.setColor(colour)
        band.setWidth(width)
        self.visibilityChanged.connect(band.setVisible)
        return band

    def _changes(self) -> tuple[pyqtBoundSignal, ...]:
        project = QgsProject.instance()
        return project.layersAdded, project.layersRemoved, events.changed, self.corrections.changed

    def _refresh_later(self, *_: object) -> None:
        self._later.start()

    def _contents(self) -> QWidget:
        self.plot, self.panel = Plot(), Panel()
        self.navigation, self.deciding = Navigation(self), Deciding(self)
        self.numbers = self.panel.numbers
        self.plot.stepped.connect(self.step)
        self.plot.turned.connect(self.navigation.turn)
        self.plot.dragged.connect(lambda mark: self.move_points([mark]))
        self.plot.pressed.connect(self._pressed)
        self.numbers.anchorClicked.connect(self._follow)
        halves = QSplitter()
        halves.addWidget(self.plot)
        halves.addWidget(self.panel)
        halves.setSizes([2000, 1200])
        contents = QWidget()
        layout = QVBoxLayout(contents)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.navigation)
        layout.addWidget(self.deciding)
        layout.addWidget(halves, 1)
        return contents

    def start_picking(self) -> None:
        self.iface.mapCanvas().setMapTool(self.tool)
        self._open()

    def start_review(self) -> None:
        """Open the viewer on what decides most, in the result that is on the map."""
        if path := self.corrections.current_result():
            self.start_picking()
            if not (self._place and self._place.path == path):
                first = Result(path).places[0]
                self._place = Pick(path, first["trajectory_id"], first["chainage_m"], None, "")
                self.refresh()
                self.seen = []
            self.next_to_review(from_the_top=True)

    def next_to_review(self, from_the_top: bool = False) -> None:
        """Go to the doubt that decides most, or from one that is left open to the next."""
        if not (self.work and self.cross_section):
            return
        doubts, here = self.work.doubts, self.work.doubt_at(self.cross_section.row)
        if not doubts:
            self.go_to(self.cross_section.row["profile_id"])
            return
        index = doubts.index(here) + 1 if here and not from_the_top else 0
        place = doubts[index % len(doubts)].shown
        self.go_to(place["profile_id"], next(iter(waiting_for(place)), None))

    def step(self, step: int, lengthens: bool = False) -> None:
        if self.result and self.cross_section:
            before = self.deciding.stretch
            self.go_to(self.result.neighbour(self.cross_section.row["profile_id"], step))
            if lengthens:
                self._lengthen(before)

    def go_to(self, profile_id: str, mechanism: str | None = None) -> None:
        if not (self.result and self.cross_section):
            return
        for row in self.result.rows("cross_sections", profile_id=profile_id):
            where = (row["trajectory_id"], row["chainage_m"], profile_id)
            self._place = Pick(self.result.path, *where, mechanism or self.cross_section.mechanism)
        self._arrive()
        canvas, line = self.iface.mapCanvas(), self.band.asGeometry()
        if self.cross_section and not canvas.extent().contains(line.centroid().asPoint()):
            canvas.setCenter(line.centroid().asPoint())
            canvas.refresh()

    def show_mechanism(self, code: str) -> None:
        if self._place:
            self._place = replace(self._place, mechanism=code)
            self.refresh()
            self.plot.setFocus()

    def move_points(self, marks: Sequence[Mark]) -> None:
        """Correct points of the cross-section that is shown, which then needs no more review."""
        if self.result and self.cross_section and self.work:
            row = self.cross_section.row
            doubt = self.work.doubt_at(row)
            if self.corrections.move(self.result.path, self.cross_section, marks):
                self.work.note_correction(row["profile_id"])
                others = (
                    [x for x in doubt.places if x["profile_id"] != row["profile_id"]]
                    if doubt
                    else []
                )
                if doubt and not self.plot.editable:
                    self._go_on_with(others)

    def _go_on_with(self, places: Sequence[Row]) -> None:
        if places:
            self.go_to(places[0]["profile_id"])
        else:
            self.next_to_review()

    def refresh(self) -> None:
        """Show the place that was picked, as its file has it now."""
        place = self._place
        is_open = place and place.path.exists() and layers_of(QgsProject.instance(), place.path)
        self.result = self._read(place.path) if place and is_open else None
        with self.result.opened() if self.result else nullcontext():
            self._show(place)

    def mark_stretch(self, *_: object) -> None:
        """Show on the map the stretch that the buttons act on."""
        self.stretch_band.reset()
        stretch = self.deciding.stretch
        if (
            self.cross_section
            and self.work
            and (line := self.work.lines.get(stretch.trajectory_id))
        ):
            self.stretch_band.setToGeometry(
                line.geometry([stretch]), QgsCoordinateReferenceSystem(RD)
            )
            self.stretch_band.setVisible(self.isVisible())

    def remove(self) -> None:
        for signal in self._changes():
            signal.disconnect(self._refresh_later)
        self._later.stop()
        self.visibilityChanged.disconnect()
        self.iface.mapCanvas().unsetMapTool(self.tool)
        for band in (self.band, self.stretch_band):
            self.iface.mapCanvas().scene().removeItem(band)
        self.iface.removeDockWidget(self)
        self.deleteLater()

    def _open(self) -> None:
        if not self.isVisible():
            self.setUserVisible(True)
            self.iface.mainWindow().resizeDocks([self], [HEIGHT], Qt.Orientation.Vertical)

    def _read(self, path: Path) -> Result:
        stamp, self._stamp = self._stamp, path.stat().st_mtime_ns
        unchanged = self.result and self.result.path == path and stamp == self._stamp
        result = self.result if self.result and unchanged else Result(path)
        made_in = self.work.result if self.work else None
        if not made_in or (made_in.path, made_in.info) != (path, result.info):
            self.work, self.seen = Work(result), []
        return result

    def _show(self, place: Pick | None) -> None:
        cross_section = None
        if place and self.result:
            cross_section = self.result.cross_section(place.profile_id or "", place.mechanism)
            if not cross_section and (
                near := self.result.nearest(place.trajectory_id, place.chainage)
            ):
                cross_section = self.result.cross_section(near, place.mechanism)
        self.cross_section = cross_section
        self.band.reset()
        if self.result and cross_section and self.work:
            self.plot.editable = self.corrections.apply_edits(self.result.path, cross_section)
            self.panel.display(self.result, cross_section, self.work)
            line = QgsGeometry.fromPolylineXY([QgsPointXY(*end) for end in cross_section.ends])
            self.band.setToGeometry(line, QgsCoordinateReferenceSystem(RD))
            self.band.setVisible(self.isVisible())
        else:
            self.panel.empty()
        self.navigation.display()
        self.deciding.enable(cross_section)
        self.mark_stretch()
        self.plot.display(self.result, cross_section)

    def _arrive(self, section: Stretch | None = None) -> None:
        """Show a new place. Its stretch is the `section`, else its doubt, else its own ground."""
        self.refresh()
        self.plot.setFocus()
        if self.result and self.cross_section and self.work:
            row = self.cross_section.row
            self.seen.append(row)
            doubt, whole = self.work.doubt_at(row), self.work.lines[row["trajectory_id"]].whole
            ground = self.result.ground_of(row["profile_id"], whole)
            self.deciding.choose(section or (doubt.stretch if doubt else ground), whole)
            self.mark_stretch()

    def _lengthen(self, before: Stretch) -> None:
        now = self.deciding.stretch
        if self.work and before.trajectory_id == now.trajectory_id:
            both = now._replace(start=min(before.start, now.start), end=max(before.end, now.end))
            self.deciding.choose(both, self.work.lines[now.trajectory_id].whole)

    def _clicked(self, point: QgsPointXY, button: Qt.MouseButton) -> None:
        if found := pick_investigation(self.iface, point):
            self.investigation.display(ResultFile(found[0]), found[1])
        if place := pick(self.iface, point):
            # A bare cross-section keeps the mechanism that is being looked at.
            if place.mechanism == "cross_sections" and self.cross_section:
                place = replace(place, mechanism=self.cross_section.mechanism)
            before, self._place = self.deciding.stretch, place
            self._open()
            self._arrive(place.section)
            if QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._lengthen(before)

    def _pressed(self, key: str) -> None:
        if action := {**self.navigation.keys, **self.deciding.keys}.get(key):
            action.trigger()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == "withdraw":
            name, _, fid = link.path().partition("/")
            self.deciding.carry_out(lambda result, shown, work: work.withdraw(name, int(fid)))
        else:
            self.go_to(unquote(link.fragment()))
