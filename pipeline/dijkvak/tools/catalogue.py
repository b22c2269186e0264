"""The engine's declarations as JSON, from which the QGIS plugin builds its forms."""

from collections.abc import Iterator

from dijkvak.core.fields import Field
from dijkvak.core.inputs import Files, Key, Map, Setting, TableFile
from dijkvak.core.layers import GROUPS, layers
from dijkvak.core.model import Model
from dijkvak.core.rules import rule_set_names
from dijkvak.core.settings import InputPaths
from dijkvak.examples import example_names
from dijkvak.hrd_model import FILES
from dijkvak.run.reading.formats import FORMATS
from dijkvak.subjects import KEYS, MECHANISMS, MODELS, users_of
from dijkvak.tools.calculator import plain
from dijkvak.tools.form.keys import Described, both, choice_label, project_keys, rule_sets_of


def catalogue() -> Described:
    """Return the models, mechanisms, inputs, keys, rule sets, examples and groups of layers."""
    mechanisms: dict[str, Described] = {}
    for mechanism in MECHANISMS:
        title = layers(mechanism.rules)[mechanism.code].title
        mechanisms.setdefault(mechanism.code, {**both(title), "rules": []})
        mechanisms[mechanism.code]["rules"].append(mechanism.rules)
    return {
        "models": [described(model) for model in MODELS.values()],
        "mechanisms": mechanisms,
        "inputs": list(_inputs()),
        "project": project_keys(),
        "rules": sorted(rule_set_names(), key=lambda name: name != "wbi2017"),
        "examples": sorted(example_names(), key=lambda name: name != "wanssum"),
        "groups": {key: both(title) for key, title in GROUPS.items()},
    }


def described(model: Model) -> Described:
    """Return the declaration of one calculator model."""
    return {
        "name": model.name,
        "title": both(model.title),
        "source": model.source,
        "inputs": [_field(one) for one in model.inputs],
        "results": [_field(one) for one in model.results],
        "files": [one.name for one in FILES if one in model.inputs],
    }


def _inputs() -> Iterator[Described]:
    """Yield the mechanisms' own keys that can be a parameter of an algorithm: none with tables."""
    for key in KEYS.values():
        if asked := _as_question(key):
            yield asked | {
                "name": key.name,
                "label": both(key.label),
                "used_by": users_of(key),
                "rules": rule_sets_of(key.name),
            }


def _as_question(key: Key) -> Described | None:
    match key:
        case Setting():
            words = key.field.choices.items()
            return _field(key.field) | {
                "minimum": plain(max(key.field.above, key.field.at_least)),
                "choice_labels": {word: both(choice_label(word, others)) for word, others in words},
            }
        case Map():
            return {"kind": "map", "shapes": list(key.shapes)}
        case TableFile():
            return {"kind": "file"}
        case Files() if FORMATS[key.format].schema is InputPaths:
            return {"kind": "file"}
    return None


def _field(field: Field) -> Described:
    return {
        "name": field.name,
        "label": both(field.label),
        "unit": field.unit,
        "kind": field.kind,
        "required": field.required,
        "default": plain(field.default),
        "limits": field.limits,
        "choices": list(field.choices),
    }
