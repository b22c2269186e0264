"""Every key of the project file as the form asks for it, derived from the file's schema.

A key is described by its `name`, `label` and `kind`. One of kind `table` has `keys` of its own,
and one of kind `list` has an `item`.
"""

import math
import re
import types
import typing
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from dijkvak.core.fields import Field
from dijkvak.core.inputs import Files, Group, Key, Map, Setting, TableFile
from dijkvak.core.layers import layers
from dijkvak.core.parsed import Document
from dijkvak.core.rules import built_in_rules, rule_set_names
from dijkvak.core.settings import LayerFile
from dijkvak.core.text import Text, dutch, simplified
from dijkvak.readers.terrain.points import KIND
from dijkvak.readers.trajectories import PROPERTIES, WATER_SIDE
from dijkvak.run.project import ProjectSettings
from dijkvak.subjects import ATTRIBUTES, KEYS, MECHANISMS, MODELS
from dijkvak.tools.form.columns import mappable
from dijkvak.tools.form.labels import CHOICES, COLUMN_LABELS, LABELS, LAST_PAGES, ONLY_UNDER, PAGES

Described = Document  # for the plugin, which gets it as JSON
KINDS: dict[object, str] = {bool: "flag", int: "integer", float: "number", Path: "path"}
# These are plain text to the schema, and their readers check them.
CHECKED_LATER = {"trajectories.water_side": WATER_SIDE, "points.kind": KIND}
NAME_IN_LABEL = re.compile(r"\b[a-z]+(?:_[a-z]+)+\b")


def project_keys(schema: type[BaseModel] = ProjectSettings) -> Described:
    """Return the whole project file as one table, with the `pages` that show its keys."""
    keys = _keys_of(schema, "", [])
    labels = {key["name"]: key["label"] for key in keys if key["kind"] != "fixed"}
    placed = {name for names in (PAGES | LAST_PAGES).values() for name in names}
    pages = [
        *((both(title), names) for title, names in PAGES.items()),
        *((label, [name]) for name, label in labels.items() if name not in placed),
        *((both(title), names) for title, names in LAST_PAGES.items()),
    ]
    return {
        "kind": "table",
        "keys": keys,
        "pages": [
            {"label": title, "keys": present}
            for title, names in pages
            if (present := [name for name in names if name in labels])
        ],
    }


def both(text: str) -> dict[str, str]:
    return {"en": str(text), "nl": dutch(text)}


def _keys_of(model: type[BaseModel], table: str, holds: list[str]) -> list[Described]:
    return [
        _key(f"{table}.{name}".lstrip("."), info, holds)
        for name, info in model.model_fields.items()
    ]


def _key(key: str, info: FieldInfo, holds: list[str]) -> Described:
    """Describe one key. A file holds the same kind of layer as its table, unless it says else."""
    name = key.rpartition(".")[2]
    label, declared = LABELS.get(key) or LABELS.get(name), _declared(key)
    facts = dict(label.facts) if label else {}
    holds = facts.pop("holds", _held_by(declared) or (holds if name in ("path", "paths") else []))
    found = _typed(key, info.annotation, info.metadata, holds)
    by_rules = _defaults_by_rules(key)
    is_required = info.is_required() and not by_rules
    found |= {"name": name, "required": is_required, "rules": rule_sets_of(key)}
    if isinstance(info.default, str | int | float):
        found["default"] = info.default
    if isinstance(declared, Field):
        return found | _quantity(declared)
    text = declared.label if declared else label.text if label else name
    found |= {"label": both(text), "default_by_rules": by_rules}
    if label and not declared:
        found |= {"unit": both(label.unit), "hint": label.hint and both(label.hint)}
    if name == "path" and found["kind"] == "list":
        found["one_will_do"] = True  # a list of one is written as that one
    return found | _special(key) | facts


def _typed(key: str, kind: object, marks: Sequence[object], holds: list[str]) -> Described:
    """Return what follows from the type of a key."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if origin is typing.Annotated:
        return _typed(key, parts[0], [*marks, *parts[1:]], holds)
    if origin in (typing.Union, types.UnionType):
        options = [_typed(key, part, marks, holds) for part in parts if part is not type(None)]
        return next((one for one in options if one["kind"] == "list"), options[0])
    if origin is typing.Literal:
        if len(parts) == 1:
            return {"kind": "fixed"}
        return {"kind": "choice", "choices": _choices(dict.fromkeys(parts, ()))}
    if origin in (list, tuple):
        item = _typed(key, parts[0], [], holds)
        return {"kind": "texts"} if item["kind"] == "text" else {"kind": "list", "item": item}
    if origin is dict:
        fields = mappable(key)
        return {"kind": "columns", "key": key, "fields": [_column(one, fields) for one in fields]}
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        by_name = issubclass(kind, LayerFile) or isinstance(KEYS.get(key), Map)
        return {"kind": "table", "keys": _keys_of(kind, key, holds), "by_name": by_name}
    if kind is Path:
        return {"kind": "path", "holds": holds}
    bounds = {
        sign: getattr(mark, word)
        for mark in marks
        for word, sign in (("gt", ">"), ("ge", "≥"), ("lt", "<"), ("le", "≤"))
        if getattr(mark, word, None) is not None
    }
    return {"kind": KINDS.get(kind, "text"), "bounds": bounds}


def _declared(key: str) -> Key | Field | None:
    """Return what a mechanism says of a key."""
    table, _, name = key.rpartition(".")
    if isinstance(group := KEYS.get(table), Group):
        return next(one for one in group.fields if one.name == name)
    declared = KEYS.get(key)
    return declared.field if isinstance(declared, Setting) else declared


def _held_by(declared: Key | Field | None) -> list[str]:
    match declared:
        case Map():
            return [*declared.shapes, *["table"] * ("points" in declared.shapes)]
        case TableFile():
            return ["table"]
        case Files() if declared.name == "flow_slide.surveys":
            return ["raster"]
    return []


def _special(key: str) -> Described:
    """Return the choices of the keys whose type does not list them."""
    if key in CHECKED_LATER:
        return {"kind": "choice", "choices": _choices(CHECKED_LATER[key].choices)}
    if key == "rules":
        names = sorted(rule_set_names(), key=lambda name: name != "wbi2017")
        return {"kind": "choice", "choices": _choices(dict.fromkeys(names, ()))}
    if key == "mechanisms":
        return {"kind": "choices", "choices": list(_mechanisms())}
    if key == "defaults":
        return {"keys": [_default(one) for one in (*PROPERTIES, *ATTRIBUTES.values())]}
    return {}


def _mechanisms() -> Iterable[Described]:
    for code in dict.fromkeys(one.code for one in MECHANISMS):
        rules = [one.rules for one in MECHANISMS if one.code == code]
        yield {"value": code, "label": both(layers(rules[0])[code].title), "rules": rules}


def rule_sets_of(key: str) -> list[str]:
    """Return the rule sets under which a key has an effect."""
    own = {name for name in KEYS if f"{name}.".startswith(f"{key}.")}
    users = (m.rules for m in MECHANISMS if any(one.name in own for one in m.taken.of(Key)))
    return sorted(set(users)) or rule_set_names()


def _defaults_by_rules(key: str) -> dict[str, object]:
    table, _, name = key.partition(".")
    if table not in ("profiles", "sections"):
        return {}
    tables = {rules: built_in_rules(rules).tables[table] for rules in rule_set_names()}
    return {rules: values[name] for rules, values in tables.items() if name in values}


def _default(field: Field) -> Described:
    users = [one for one in MECHANISMS if field.name in one.taken.attributes]
    return _quantity(field.but(default=None)) | {
        "used_by": {
            rules: [one.code for one in users if one.rules == rules] for rules in rule_set_names()
        },
        "rules": sorted({one.rules for one in users})
        or ONLY_UNDER.get(field.name, rule_set_names()),
        "spellings": [
            simplified(name)
            for name, factor in {field.name: 1, **field.aliases}.items()
            if factor == 1
        ],
    }


def _quantity(field: Field) -> Described:
    bounds = {">": field.above, "≥": field.at_least, "≤": field.at_most}
    return _column(field) | {
        "kind": "choice" if field.choices else field.kind,
        "choices": _choices(field.choices),
        "bounds": {sign: x for sign, x in bounds.items() if math.isfinite(x)},
        "thousands": field.thousands,
    }


def _column(field: Field, beside: Iterable[Field] = ()) -> Described:
    """Return a field's words. Where its label names another field, that one's label stands."""

    def label(language: Callable[[str], str]) -> str:
        def words(name: re.Match[str]) -> str:
            known = (*beside, *ATTRIBUTES.values(), *(f for m in MODELS.values() for f in m.inputs))
            return next((f"'{language(f.label)}'" for f in known if f.name == name[0]), name[0])

        return NAME_IN_LABEL.sub(words, language(field.label))

    text = COLUMN_LABELS.get(field.name) or Text(label(str), label(dutch))
    return {"name": field.name, "label": both(text), "unit": both(field.unit_in_words)}


def _choices(spellings: Mapping[str, Sequence[str]]) -> list[Described]:
    return [
        {
            "value": word,
            "label": both(choice_label(word, others)),
            "spellings": [simplified(one) for one in (word, *others)],
        }
        for word, others in spellings.items()
    ]


def choice_label(word: str, spellings: Sequence[str]) -> str:
    if word in CHOICES or not word.islower():  # a class such as IV is the same in both languages
        return CHOICES.get(word, word)
    en, nl = word.replace("_", " "), spellings[0] if spellings else word
    return Text(en[0].upper() + en[1:], nl[0].upper() + nl[1:])
