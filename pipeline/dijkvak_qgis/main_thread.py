"""Algorithms run in a worker thread, and only the main thread may touch the project."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

Answer = TypeVar("Answer")


class _Errand(QObject):
    sent = pyqtSignal()

    def __init__(self, job: Callable[[], object]) -> None:
        super().__init__()
        self.job = job
        self.answer: Future = Future()

    @pyqtSlot()
    def run(self) -> None:
        try:
            self.answer.set_result(self.job())
        except Exception as error:
            self.answer.set_exception(error)


def on_main_thread(job: Callable[[], Answer]) -> Answer:
    """Waits for the job, and gives its result or raises its error."""
    main = QCoreApplication.instance().thread()
    if QThread.currentThread() == main:
        return job()
    errand = _Errand(job)
    errand.moveToThread(main)
    errand.sent.connect(errand.run, Qt.ConnectionType.BlockingQueuedConnection)
    errand.sent.emit()
    return errand.answer.result()
