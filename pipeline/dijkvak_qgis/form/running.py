"""Runs an algorithm in the background for the form, with its log and progress."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsTask,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtGui import QColor, QTextCharFormat, QTextCursor
from qgis.PyQt.QtWidgets import QProgressBar, QTextEdit

WARNING, ERROR = "#b85a20", "#d01010"


class _Feedback(QgsProcessingFeedback):
    """It is called in the algorithm's thread, and its signal arrives in the main one."""

    said = pyqtSignal(str, str)

    def pushInfo(self, text: str) -> None:
        self.said.emit(text, "")

    def pushConsoleInfo(self, text: str) -> None:
        self.said.emit(text, "")

    def setProgressText(self, text: str) -> None:
        self.said.emit(text, "")

    def pushWarning(self, text: str) -> None:
        self.said.emit(text, WARNING)

    def reportError(self, text: str, fatalError: bool = False) -> None:
        self.said.emit(text, ERROR)


class Runner(QObject):
    finished = pyqtSignal(bool)

    def __init__(self, in_words: Callable[[str], str], parent: QObject) -> None:
        super().__init__(parent)
        self._in_words = in_words
        self.log, self.progress = QTextEdit(), QProgressBar()
        self.log.setObjectName("txtLog")  # as in the dialogs of Processing
        self.log.setReadOnly(True)
        self.progress.setValue(0)
        self.is_running = False
        # The task does not own what it works with.
        self._in_use: tuple[QgsProcessingFeedback | QgsProcessingContext | QgsTask, ...] = ()

    def start(self, algorithm: str, parameters: dict[str, object]) -> None:
        context, feedback = QgsProcessingContext(), _Feedback()
        context.setProject(QgsProject.instance())
        feedback.said.connect(self.say)
        feedback.progressChanged.connect(self._show_progress)
        known = QgsApplication.processingRegistry().algorithmById(f"dijkvak:{algorithm}")
        task = QgsProcessingAlgRunnerTask(known, parameters, context, feedback)
        task.executed.connect(self._finish)
        self._in_use, self.is_running = (feedback, context, task), True
        self.progress.setValue(0)
        QgsApplication.taskManager().addTask(task)

    def cancel(self) -> None:
        if self.is_running:
            self._in_use[0].cancel()

    def say(self, text: str, colour: str = "") -> None:
        style, cursor = QTextCharFormat(), self.log.textCursor()
        if colour:
            style.setForeground(QColor(colour))
        cursor.movePosition(QTextCursor.MoveOperation.End)
        cursor.insertText(f"{self._in_words(text).rstrip()}\n", style)
        self.log.setTextCursor(cursor)

    def _show_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _finish(self, succeeded: bool, results: dict[str, object]) -> None:
        self.is_running = False
        self.progress.setValue(100 * succeeded)
        self.finished.emit(succeeded)
