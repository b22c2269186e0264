"""The engine's declarations: its models, mechanisms, rule sets, examples and layer groups."""

from __future__ import annotations

import functools
import json
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException

from .engine.python import captured, find_engine

SHIPPED = Path(__file__).with_name("catalogue.json")
BARE = {
    "models": [],
    "mechanisms": {},
    "rules": ["wbi2017"],
    "examples": ["wanssum"],
    "groups": {},
    "inputs": [],
}


@functools.cache
def catalogue() -> dict[str, Any]:
    """The ZIP has them, so that QGIS starts no slower. A linked checkout asks its engine."""
    if SHIPPED.exists():
        return json.loads(SHIPPED.read_text(encoding="utf-8"))
    try:
        return json.loads(captured([*find_engine(), "plugin", "--describe"]))
    except (QgsProcessingException, ValueError):
        return BARE
