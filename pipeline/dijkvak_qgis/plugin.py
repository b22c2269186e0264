"""What QGIS calls to start and stop the plugin."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsApplication
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from .algorithms.dialogs import show_algorithm
from .engine.python import SETTING
from .language import say
from .provider import ICON, Provider

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .viewer.dock import Viewer

MENU = "&dijkvak"


class Plugin:
    def __init__(self, iface: QgisInterface) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.viewer: Viewer | None = None
        self.actions: list[QAction] = []

    def initProcessing(self) -> None:
        """All that `qgis_process` calls; it has no window."""
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        from processing.core.ProcessingConfig import ProcessingConfig, Setting

        from .viewer.dock import Viewer

        self.initProcessing()
        label = say(
            "Python 3.11 or newer (empty: that of QGIS)",
            "Python 3.11 of nieuwer (leeg: die van QGIS)",
        )
        ProcessingConfig.settingIcons["dijkvak"] = QIcon(ICON)
        ProcessingConfig.addSetting(Setting("dijkvak", SETTING, label, "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()

        self.viewer = Viewer(self.iface)
        pick = QAction(QIcon(ICON), say("Show cross-section", "Dwarsprofiel tonen"))
        pick.setCheckable(True)
        pick.triggered.connect(self.viewer.start_picking)
        self.viewer.tool.setAction(pick)
        review = self.review = QAction(say("Review and judge", "Nakijken en beoordelen"))
        review.triggered.connect(lambda: self.viewer.start_review())
        self.actions = [
            self._opener("install_engine"),
            self._opener("open_example"),
            self._opener("new_project"),
            self._opener("assess_dike"),
            self._opener("assess_regional_dike"),
            self._opener("run_project"),
            pick,
            review,
            *self.viewer.corrections.actions,
        ]
        for action in self.actions:
            self.iface.addPluginToMenu(MENU, action)
        self.iface.addToolBarIcon(pick)

    def unload(self) -> None:
        for action in self.actions:
            self.iface.removePluginMenu(MENU, action)
            self.iface.removeToolBarIcon(action)
        if self.viewer is not None:
            from processing.core.ProcessingConfig import ProcessingConfig

            ProcessingConfig.removeSetting(SETTING)
            self.viewer.remove()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider("dijkvak")
        self.provider, self.viewer, self.actions = None, None, []

    def _opener(self, name: str) -> QAction:
        algorithm = QgsApplication.processingRegistry().algorithmById(f"dijkvak:{name}")
        action = QAction(f"{algorithm.displayName()}…")
        action.triggered.connect(lambda: show_algorithm(name))
        return action
