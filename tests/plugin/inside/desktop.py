"""Runs inside the QGIS window: works it as a user would, for the script that DIJKVAK_JOB names."""

import faulthandler
import json
import os
import runpy
import sys
import time
import traceback
from pathlib import Path

from qgis import utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QTextEdit


class Desktop:
    def __init__(self):
        self.iface, self.project = utils.iface, QgsProject.instance()
        self.canvas = self.iface.mapCanvas()
        self.plugin = utils.plugins["dijkvak_qgis"]
        self.viewer = self.plugin.viewer
        self.iface.mainWindow().setGeometry(0, 0, 1400, 900)

    def pause(self, seconds=0.05):
        loop = QEventLoop()
        QTimer.singleShot(int(1000 * seconds), loop.quit)
        loop.exec()

    def wait_for(self, condition, seconds=400):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            self.pause()

    def dialog(self, algorithm, **parameters):
        from dijkvak_qgis.algorithms.dialogs import show_algorithm

        return show_algorithm(algorithm, parameters)

    def run(self, dialog, meanwhile=lambda: None):
        """Whether it succeeded, and the log."""
        dialog.clearLog()
        dialog.runButton().click()
        meanwhile()
        return self.finish(dialog)

    def finish(self, dialog):
        self.wait_for(dialog.runButton().isEnabled)
        self.pause()
        log = self.log(dialog)
        assert "Traceback" not in log, log
        return bool(dialog.results()) and "Execution failed" not in log, log

    def log(self, dialog):
        return dialog.findChild(QTextEdit, "txtLog").toPlainText()

    def layer(self, name):
        layers = self.project.mapLayers().values()
        (layer,) = (x for x in layers if x.source().endswith(f"|layername={name}"))
        return layer

    def drawn(self):
        self.pause(0.3)
        self.canvas.waitWhileRendering()
        self.pause()

    def click_map(self, point):
        self.drawn()
        pixel = self.canvas.getCoordinateTransform().transform(point)
        place = QPoint(round(pixel.x()), round(pixel.y()))
        QTest.mouseClick(self.canvas.viewport(), Qt.MouseButton.LeftButton, pos=place)
        self.pause()


def end(report):
    Path(JOB["report"]).write_text(report, encoding="utf-8")
    os._exit(0)


def start():
    # An error in a slot or a paint event would otherwise wait in a message box.
    sys.excepthook = lambda *error: end("".join(traceback.format_exception(*error)))
    runpy.run_path(JOB["script"])["main"](Desktop(), **JOB["given"])
    end("finished")


JOB = json.loads(os.environ["DIJKVAK_JOB"])
faulthandler.enable(sys.__stderr__, all_threads=False)
faulthandler.dump_traceback_later(840, exit=True, file=sys.__stderr__)
QTimer.singleShot(1000, start)
