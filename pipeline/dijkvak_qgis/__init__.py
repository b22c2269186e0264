"""The QGIS plugin: the standard library and the QGIS API only, in Python 3.9 syntax.

QGIS has its own numpy and GDAL, so the engine always runs in a process of its own.
"""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
