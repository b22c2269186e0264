"""The output layers. Their fields are declared in code; `layers/` holds their titles and styles."""

import functools
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources

from dijkvak.core.fields import Field
from dijkvak.core.judgements import NOT_COMPUTED
from dijkvak.core.outputs import GENERAL_LAYERS
from dijkvak.core.parsed import Document, Parsed
from dijkvak.core.text import Text

FORMAT_VERSION = 1
GROUPS = {
    "verdict": Text("Verdict", "Oordeel"),
    "mechanisms": Text("Per mechanism", "Per mechanisme"),
    "not_assessed": Text("Not assessed: no input", "Niet beoordeeld: geen invoer"),
    "details": Text("Details", "Details"),
    "geometry": Text("Geometry", "Geometrie"),
    "tables": Text("Tables", "Tabellen"),
}
# By rule set and name, the fields of the mechanisms' layers. `subjects.add` fills this.
MECHANISM_LAYERS: dict[str, dict[str, tuple[Field, ...]]] = {}


@dataclass(frozen=True)
class Layer:
    name: str
    title: Text
    columns: tuple[Field, ...]
    geometry: str | None = None
    group: str | None = None  # None keeps it out of the QGIS project
    style: Mapping[str, Parsed] | None = None
    visible: bool = False
    governing_only: bool = False  # only the rows of each section's governing cross-section


def layers(rules: str = "wbi2017") -> dict[str, Layer]:
    """Return every layer by name. Of a code that several rule sets have, this one's counts."""
    found = {name: layer(name, fields) for name, fields in GENERAL_LAYERS.items()}
    own = MECHANISM_LAYERS.get(rules, {})
    for owner, declared in MECHANISM_LAYERS.items():
        for name, fields in declared.items():
            if owner == rules or name.partition("_")[0] not in own:
                found[name] = layer(name, fields, owner)
    return found


@functools.cache
def layer(name: str, fields: tuple[Field, ...], rules: str = "wbi2017") -> Layer:
    """Return a layer with its looks. Under a rule set, the table `<rule set>/<name>` goes first.

    A mechanism's two usual layers need no table. They then have their name as their title.
    """
    looks = _looks()
    usual = "_profiles" if name.endswith("_profiles") else "" if "_" in name else "_mechanism"
    is_general = name in GENERAL_LAYERS and name not in NOT_COMPUTED
    table = {} if is_general else looks.get(usual, {})
    table = table | looks.get(f"{rules}/{name}", looks.get(name, {}))
    title, style = Text(*table.pop("title", (name, name))), table.pop("style", None)
    style = styles()[style] if isinstance(style, str) else style
    return Layer(name, title, fields, style=style, **table)


@functools.cache
def styles() -> Document:
    return _read("styles.toml")


@functools.cache
def codes() -> dict[str, dict[str, Text]]:
    """Return, by the name of a field, the words with which the report shows its values."""
    return {
        field: {code: Text(*words) for code, words in values.items()}
        for field, values in _read("codes.toml").items()
    }


@functools.cache
def _looks() -> dict[str, Document]:
    """Return every layer's table from the files in `layers/`."""
    names = sorted(file.name for file in resources.files("dijkvak.layers").iterdir())
    tables: Document = {}
    for name in names:
        if name.endswith(".toml") and name not in ("styles.toml", "codes.toml"):
            tables |= _read(name)
    return tables


def _read(name: str) -> Document:
    return tomllib.loads((resources.files("dijkvak.layers") / name).read_text(encoding="utf-8"))
