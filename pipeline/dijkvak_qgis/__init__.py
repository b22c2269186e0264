"""The QGIS plugin: the standard library and the QGIS API only, in Python 3.9 syntax.

QGIS has its own numpy and GDAL, so the engine always runs in a process of its own.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .plugin import Plugin


def classFactory(iface: QgisInterface) -> Plugin:
    from .plugin import Plugin

    return Plugin(iface)
