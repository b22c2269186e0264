"""The types of what comes from a file, from the engine or from QGIS, and says itself what it is."""

from typing import Any

Parsed = Any  # a value of JSON, of a project file, of a result or of a parameter
Document = dict[str, Parsed]
