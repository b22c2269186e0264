"""The output layers as `layers/` declares them."""

import functools
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import resources
from typing import Any

from dijkvak.core.text import Text

FORMAT_VERSION = 1
# The third item of a field is one of these types, or else the unit of a number.
# "words" are for people: English in the field itself, and Dutch in its twin `<name>_nl`.
TYPES = ("text", "words", "flag", "integer", "json")
GROUPS = {
    "verdict": Text("Verdict", "Oordeel"),
    "mechanisms": Text("Per mechanism", "Per mechanisme"),
    "details": Text("Details", "Details"),
    "geometry": Text("Geometry", "Geometrie"),
    "tables": Text("Tables", "Tabellen"),
}


@dataclass(frozen=True)
class Column:
    name: str
    label: Text
    type: str  # one of TYPES, or "number"
    unit: str = ""

    @property
    def alias(self) -> Text:
        if not self.unit:
            return self.label
        unit = self.unit.replace("year", "jaar").replace("degrees", "graden")
        return Text(f"{self.label} [{self.unit}]", f"{self.label.nl} [{unit}]")


@dataclass(frozen=True)
class Layer:
    name: str
    title: Text
    columns: tuple[Column, ...]
    geometry: str | None = None
    group: str | None = None  # None keeps it out of the QGIS project
    style: Mapping[str, Any] | None = None
    visible: bool = False
    governing_only: bool = False  # only the rows of each section's governing cross-section
    source: str = ""  # the standard and its sections
    limits: str = ""  # of a mechanism's method
    remedy: Sequence[str] = ()  # the fields that say what it would take to pass


@functools.cache
def styles() -> dict[str, Any]:
    return tomllib.loads(
        (resources.files("dijkvak.layers") / "styles.toml").read_text(encoding="utf-8")
    )


@functools.cache
def codes() -> dict[str, dict[str, Text]]:
    """By field, the words for its values."""
    text = (resources.files("dijkvak.layers") / "codes.toml").read_text(encoding="utf-8")
    return {
        field: {code: Text(*words) for code, words in values.items()}
        for field, values in tomllib.loads(text)["_codes"].items()
    }


@functools.cache
def layers(rules: str = "wbi2017") -> dict[str, Layer]:
    """By name. Under its rule set, a table `<rule set>/<name>` takes the place of `<name>`.

    A table whose name starts with an underscore is only there to be extended.
    """
    declared: dict[str, Any] = {}
    for file in sorted(resources.files("dijkvak.layers").iterdir(), key=str):
        if file.name.endswith(".toml") and file.name != "styles.toml":
            declared |= tomllib.loads(file.read_text(encoding="utf-8"))
    own = {key.partition("/")[2]: key for key in declared if key.startswith(f"{rules}/")}
    common = {
        key: key
        for key in declared
        if "/" not in key and key[0] != "_" and key.partition("_")[0] not in own
    }
    return {name: _layer(name, _extended(key, declared)) for name, key in (common | own).items()}


def _extended(name: str, declared: Mapping[str, Any]) -> dict[str, Any]:
    merged: dict[str, Any] = {"fields": {}}
    bases = [_extended(base, declared) for base in declared[name].get("extends", ())]
    for table in (*bases, declared[name]):
        merged |= {**table, "fields": merged["fields"] | table.get("fields", {})}
    merged.pop("extends", None)
    return merged


def _layer(name: str, table: dict[str, Any]) -> Layer:
    columns = tuple(
        Column(field, Text(en, nl), *((kind, "") if kind in TYPES else ("number", kind)))
        for field, (en, nl, kind) in table.pop("fields").items()
    )
    style = table.pop("style", None)
    style = styles()[style] if isinstance(style, str) else style
    table["limits"] = Text(*table.get("limits", ("", "")))
    return Layer(name, Text(*table.pop("title")), columns, style=style, **table)
