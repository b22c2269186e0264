"""The engine's declarations: its models, mechanisms, rule sets, examples and layer groups."""

from __future__ import annotations

import functools
import json
from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsProcessingException

from .engine.python import captured, find_engine
from .language import language
from .parsed import Document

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
def catalogue() -> Document:
    """The ZIP has them, so that QGIS starts no slower. A linked checkout asks its engine."""
    if SHIPPED.exists():
        return json.loads(SHIPPED.read_text(encoding="utf-8"))
    try:
        return json.loads(captured([*find_engine(), "plugin", "--describe"]))
    except (QgsProcessingException, ValueError):
        return BARE


def label_of(place: Sequence[str]) -> str:
    """A key of the project file in the user's words, from its tables and its name."""
    key: Document = catalogue().get("project", {})
    labels = []
    for name in place:
        if key.get("kind") == "list":
            break
        parts = (*key.get("keys", ()), *key.get("fields", ()))
        key = next((part for part in parts if part["name"] == name), {})
        labels.append(key["label"][language()] if key else name)
    return " > ".join(labels)
