"""The tables of the project file that follow from what the mechanisms take."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, Literal

import pydantic
from pydantic import BeforeValidator, create_model

from dijkvak.core.fields import Field
from dijkvak.core.inputs import Files, Group, Key, Map, Setting, TableFile
from dijkvak.core.settings import InputPath, Settings, Word
from dijkvak.readers.maps.vector import LayerSettings
from dijkvak.run.reading.formats import FORMATS

Entry = tuple[object, object]  # a type and a default, as pydantic takes them
TYPES = {"number": float, "integer": int, "flag": bool, "text": str}

# A file's name will do for a map that needs no `layer` or `columns`.
MapSettings = Annotated[
    LayerSettings | None,
    BeforeValidator(lambda value: {"path": value} if isinstance(value, str) else value),
]


def tables_of(keys: Iterable[Key]) -> dict[str, Any]:
    """Return, by name, the pydantic entry of each table that holds some of these keys."""
    tables: dict[str, dict[str, Entry]] = {}
    for key in keys:
        table = tables.setdefault(key.table, {})
        table[key.key] = _entry(key)
        if isinstance(key, TableFile) and key.columns_key:
            table[key.columns_key] = dict[str, str], pydantic.Field(default_factory=dict)
    models = {name: _model(name, entries) for name, entries in tables.items()}
    return {name: (model, model()) for name, model in models.items()}


def _entry(key: Key) -> Entry:
    match key:
        case Setting():
            return _value(key.field)
        case Group():
            return _model(key.name, {one.name: _value(one) for one in key.fields}) | None, None
        case Map():
            return MapSettings, None
        case Files():
            return FORMATS[key.format].schema, ()
    return InputPath | None, None


def _value(field: Field) -> Entry:
    kind: Any = TYPES[field.kind]
    if field.choices:
        kind = Annotated[Literal[tuple(field.choices)], Word]
    bounds = {"gt": field.above, "ge": field.at_least, "le": field.at_most}
    limits: dict[str, Any] = {name: x for name, x in bounds.items() if math.isfinite(x)}
    return kind | None if field.default is None else kind, pydantic.Field(field.default, **limits)


def _model(name: str, entries: dict[str, Any]) -> type[Settings]:
    """Return a new model. It gets a name in this module, so that a project can be pickled."""
    name = f"{name.title().replace('.', '').replace('_', '')}Table"
    globals()[name] = model = create_model(name, __base__=Settings, **entries)
    return model
