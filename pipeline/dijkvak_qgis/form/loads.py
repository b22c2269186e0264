"""Recognises load databases as they are chosen, and puts their statistics in the right place."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingException

from ..engine.requests import ask
from .editor import busy, plain_label

if TYPE_CHECKING:
    from .tables import TableEditor


class DatabaseNote:
    """Says under the files of `[loads]` what they are."""

    def __init__(self, loads: TableEditor) -> None:
        self._parts, self._warn = loads.parts(), loads.around.warn
        self.label = plain_label()
        self.label.hide()
        files = self._parts["path"]
        files.parentWidget().layout().insertWidget(1, self.label)
        loads.changed.connect(self.label.hide)
        for name in ("path", "statistics", "closing_levels"):
            self._parts[name].chosen.connect(self.look)

    def look(self) -> None:
        files, statistics = self._parts["path"], self._parts["statistics"]
        paths = {item: file for item in files.items if isinstance(file := item.file(), Path)}
        if not any(path.suffix.lower() == ".sqlite" for path in paths.values()):
            return
        try:
            with busy():
                found = ask(
                    databases=list(paths.values()),
                    statistics=statistics.file(),
                    closing_levels=self._parts["closing_levels"].file(),
                )
        except QgsProcessingException as error:
            self._warn(str(error))
            return
        for item in (item for item, path in paths.items() if str(path) in found["no_loads"]):
            files.remove(item)
        if found["statistics"]:
            statistics.enter(Path(found["statistics"]))
        self.label.setText(found["note"])
        self.label.setVisible(bool(found["note"]))
