"""The viewer's dock, and the map tool that opens it."""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsPointXY, QgsProject
from qgis.gui import QgsDockWidget, QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt.QtCore import QSize, Qt, QTimer
from qgis.PyQt.QtGui import QColor, QIcon, QPixmap
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QLabel,
    QSplitter,
    QStyle,
    QTextBrowser,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from ..language import say
from ..result_layers import layers_of
from .corrections import Corrections
from .data import CrossSection, Mark, Result
from .numbers import numbers
from .picking import Pick, pick
from .plot import Plot

HEIGHT = 340  # px, when it first opens


class Viewer(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__(say("Cross-section", "Dwarsprofiel"), iface.mainWindow())
        self.setObjectName("dijkvak_viewer")
        self.iface = iface
        self.result: Result | None = None
        self.cross_section: CrossSection | None = None
        self._place: Pick | None = None  # outlives the layers, to come back after a new run
        self._stamp = 0

        self.tool = QgsMapToolEmitPoint(iface.mapCanvas())
        self.tool.canvasClicked.connect(self._clicked)
        self.band = QgsRubberBand(iface.mapCanvas())
        self.band.setColor(QColor(20, 20, 20, 220))
        self.band.setWidth(2)
        self.corrections = Corrections(iface, lambda: self.result.path if self.result else None)
        self.setWidget(self._contents())

        self._later = QTimer(self, singleShot=True, interval=0)  # one refresh for many signals
        self._later.timeout.connect(self.refresh)
        for signal in self._changes():
            signal.connect(self._refresh_later)
        self.visibilityChanged.connect(self.band.setVisible)
        iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self)
        self.hide()

    def _changes(self) -> tuple[Any, ...]:
        project = QgsProject.instance()
        return project.layersAdded, project.layersRemoved, self.corrections.changed

    def _refresh_later(self, *_: Any) -> None:
        self._later.start()

    def _contents(self) -> QWidget:
        self.plot, self.numbers = Plot(), QTextBrowser(openLinks=False)
        shade = self.palette().alternateBase().color().name()  # also right in a dark theme
        self.numbers.document().setDefaultStyleSheet(f".shaded {{background-color: {shade}}}")
        self.plot.stepped.connect(self.step)
        self.plot.turned.connect(self._turn)
        self.plot.dragged.connect(self._dragged)
        self.numbers.anchorClicked.connect(lambda url: self._go_to(unquote(url.fragment())))
        self.title = QLabel(textFormat=Qt.TextFormat.PlainText, margin=4)
        self.mechanisms = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.mechanisms.activated.connect(self._choose)

        bar = QToolBar(iconSize=QSize(16, 16))
        arrows = QStyle.StandardPixmap
        for step, icon, text in (
            (-1, arrows.SP_ArrowLeft, say("Previous", "Vorige")),
            (1, arrows.SP_ArrowRight, say("Next", "Volgende")),
        ):
            action = bar.addAction(self.style().standardIcon(icon), text)
            action.triggered.connect(lambda _=False, step=step: self.step(step))
        bar.addWidget(self.title)
        self._mechanisms_item = bar.addWidget(self.mechanisms)
        bar.addSeparator()
        for action in self.corrections.actions:
            bar.addAction(action)
            bar.widgetForAction(action).setToolButtonStyle(
                Qt.ToolButtonStyle.ToolButtonTextBesideIcon
            )

        halves = QSplitter()
        halves.addWidget(self.plot)
        halves.addWidget(self.numbers)
        halves.setSizes([2000, 1100])
        contents = QWidget()
        layout = QVBoxLayout(contents)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(bar)
        layout.addWidget(halves, 1)
        return contents

    def start_picking(self) -> None:
        self.iface.mapCanvas().setMapTool(self.tool)
        self._open()

    def step(self, step: int) -> None:
        if self.result and self.cross_section:
            self._go_to(self.result.neighbour(self.cross_section.row["profile_id"], step))

    def refresh(self) -> None:
        """Show the place that was picked, as its file has it now."""
        place = self._place
        is_open = place and place.path.exists() and layers_of(QgsProject.instance(), place.path)
        self.result = self._read(place.path) if place and is_open else None
        with self.result.opened() if self.result else nullcontext():
            self._show(place)

    def _show(self, place: Pick | None) -> None:
        cross_section = None
        if place and self.result:
            cross_section = self.result.cross_section(place.profile_id or "", place.mechanism)
            if not cross_section and (
                near := self.result.nearest(place.trajectory_id, place.chainage)
            ):
                cross_section = self.result.cross_section(near, place.mechanism)
        self.cross_section = cross_section
        self.mechanisms.clear()
        self.band.reset()
        self._mechanisms_item.setVisible(bool(cross_section and cross_section.outcomes))
        if self.result and cross_section:
            self.plot.editable = self.corrections.apply_edits(self.result.path, cross_section)
            self._describe(self.result, cross_section)
        else:
            self.title.clear()
            self.numbers.clear()
        self.plot.display(self.result, cross_section)

    def remove(self) -> None:
        for signal in self._changes():
            signal.disconnect(self._refresh_later)
        self._later.stop()
        self.visibilityChanged.disconnect()
        self.iface.mapCanvas().unsetMapTool(self.tool)
        self.iface.mapCanvas().scene().removeItem(self.band)
        self.iface.removeDockWidget(self)
        self.deleteLater()

    def _open(self) -> None:
        if not self.isVisible():
            self.setUserVisible(True)
            self.iface.mainWindow().resizeDocks([self], [HEIGHT], Qt.Orientation.Vertical)

    def _read(self, path: Path) -> Result:
        stamp, self._stamp = self._stamp, path.stat().st_mtime_ns
        unchanged = self.result and self.result.path == path and stamp == self._stamp
        return self.result if self.result and unchanged else Result(path)

    def _describe(self, result: Result, cross_section: CrossSection) -> None:
        self.title.setText(
            f"{cross_section.row['trajectory_id']}, {cross_section.row['chainage_m']:.1f} m"
        )
        for code, outcome in cross_section.outcomes.items():
            swatch = QPixmap(12, 12)
            swatch.fill(QColor(result.style(code).colours.get(outcome["verdict"], "#999999")))
            self.mechanisms.addItem(QIcon(swatch), result.tables.get(code, code), code)
        self.mechanisms.setCurrentIndex(self.mechanisms.findData(cross_section.mechanism))
        scrolled = self.numbers.verticalScrollBar().value()
        self.numbers.setHtml(numbers(result, cross_section))
        self.numbers.verticalScrollBar().setValue(scrolled)
        line = QgsGeometry.fromPolylineXY([QgsPointXY(*end) for end in cross_section.ends])
        self.band.setToGeometry(line, QgsCoordinateReferenceSystem("EPSG:28992"))
        self.band.setVisible(self.isVisible())

    def _clicked(self, point: QgsPointXY, button: Any) -> None:
        if place := pick(self.iface, point):
            # A bare cross-section keeps the mechanism that is being looked at.
            if place.mechanism == "cross_sections" and self.cross_section:
                place = replace(place, mechanism=self.cross_section.mechanism)
            self._place = place
            self._open()
            self.refresh()
            self.plot.setFocus()

    def _go_to(self, profile_id: str) -> None:
        if not (self.result and self.cross_section):
            return
        for row in self.result.rows("cross_sections", profile_id=profile_id):
            where = (row["trajectory_id"], row["chainage_m"], profile_id)
            self._place = Pick(self.result.path, *where, self.cross_section.mechanism)
        self.refresh()
        self.plot.setFocus()
        canvas, line = self.iface.mapCanvas(), self.band.asGeometry()
        if self.cross_section and not line.intersects(canvas.extent()):
            canvas.setCenter(line.centroid().asPoint())
            canvas.refresh()

    def _choose(self, index: int) -> None:
        if self._place:
            self._place = replace(self._place, mechanism=self.mechanisms.itemData(index))
            self.refresh()
            self.plot.setFocus()

    def _turn(self, step: int) -> None:
        if count := self.mechanisms.count():
            self._choose((self.mechanisms.currentIndex() + step) % count)

    def _dragged(self, mark: Mark) -> None:
        if self.result and self.cross_section:
            self.corrections.move(self.result.path, self.cross_section, mark)
