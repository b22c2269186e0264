"""Writes the reference pages in this folder from the declarations. A test keeps them current.

python docs/reference/generate.py
"""

import typing
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import typer.main

from dijkvak.cli.app import app
from dijkvak.core.assumptions import Assumption
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Group, Key, Map, TableFile
from dijkvak.core.layers import layers
from dijkvak.core.rules import Rules, built_in_rules, rule_set_names
from dijkvak.core.settings import LayerFile
from dijkvak.run.project import ProjectSettings
from dijkvak.subjects import ATTRIBUTES, KEYS, MECHANISMS, MODELS, SOIL_PARAMETERS, users_of

NOTE = "<!-- Written by generate.py; change the declarations, not this page. -->"


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(str(c).replace("|", "\\|") for c in line) + " |" for line in lines
    )


def page(title: str, *parts: str) -> str:
    return "\n\n".join([NOTE, f"# {title}", *parts]) + "\n"


def allowed(field: Field) -> str:
    words = [
        f"`{word}`" + (f" ({', '.join(other)})" if other else "")
        for word, other in field.choices.items()
    ]
    kind = {"numbers": "list", "texts": "list", "flag": "yes or no", "json": "JSON"}.get(
        field.kind, ""
    )
    usual = field.usual and "usually {:g} to {:g}".format(*field.usual)
    return ", ".join(filter(None, [kind, field.limits, usual, *words]))


def settings_keys(model: Any = ProjectSettings, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every key of the project file, dotted, with its pydantic field."""
    for name, info in model.model_fields.items():
        inner = _inner_model(info.annotation)
        if inner and issubclass(inner, LayerFile):  # a file's name will do for these
            yield prefix + name, info
        elif inner:
            yield from settings_keys(inner, f"{prefix}{name}.")
        else:
            yield prefix + name, info


def _inner_model(annotation: Any) -> Any:
    if hasattr(annotation, "model_fields"):
        return annotation
    return next(filter(None, map(_inner_model, typing.get_args(annotation))), None)


def _words(annotation: Any) -> list[str]:
    if typing.get_origin(annotation) is typing.Literal:
        return [f"`{word}`" for word in typing.get_args(annotation)]
    return [word for inner in typing.get_args(annotation) for word in _words(inner)]


def _default(key: str, info: Any) -> str:
    section, _, name = key.rpartition(".")
    by_rules = {
        r: built_in_rules(r).tables[section].get(name)
        for r in rule_set_names()
        if section in ("profiles", "sections")
    }
    if any(by_rules.values()):
        return ", ".join(f"{value} ({rules})" for rules, value in by_rules.items())
    if info.is_required():
        return "required"
    default = info.get_default(call_default_factory=True)
    return (
        ""
        if default in (None, (), {}, [])
        else f"`{str(default).lower() if isinstance(default, bool) else default}`"
    )


def commands() -> dict[str, Any]:
    return typer.main.get_command(app).commands


def commands_page() -> str:
    rows = []
    for name, command in commands().items():
        shown = [
            p for p in command.params if not getattr(p, "hidden", False) and "--help" not in p.opts
        ]
        usage = [
            " ".join(p.opts) if p.opts[0][0] == "-" else p.metavar or p.name.upper() for p in shown
        ]
        usage = [u if p.required else f"[{u}]" for u, p in zip(usage, shown, strict=True)]
        rows.append([f"`{' '.join([name, *usage])}`", command.help.partition("\n")[0]])
    return page(
        "Commands",
        "`dijkvak COMMAND --help` explains each option.",
        table(["dijkvak", "Does"], rows),
    )


def project_page() -> str:
    def quantities(fields: dict[str, Field], kind: str) -> str:
        rows = [
            [
                f"`{name}`",
                field.label,
                field.unit,
                allowed(field),
                ", ".join(field.aliases),
                ", ".join(
                    dict.fromkeys(m.code for m in MECHANISMS if name in getattr(m.taken, kind))
                ),
            ]
            for name, field in sorted(fields.items())
        ]
        return table(["Name", "Meaning", "Unit", "Values", "Other names", "Used by"], rows)

    keys = [
        [f"`{key}`", _default(key, info), ", ".join(_words(info.annotation))]
        for key, info in settings_keys()
    ]
    own = [
        [f"`{name}`", key.label, _columns(key), ", ".join(users_of(key))]
        for name, key in sorted(KEYS.items())
    ]
    return page(
        "The project file",
        "[inputs.md](../inputs.md) and the mechanisms' pages say what the keys do.",
        table(["Key", "Default", "Values"], keys),
        "## Keys of the mechanisms",
        "A key that no selected mechanism uses gets a finding. For a map, a file's name will do.",
        table(["Key", "Meaning", "Holds", "Used by"], own),
        "## Attributes",
        "Columns of `[[attributes]]`, and keys of `[defaults]`.",
        quantities(ATTRIBUTES, "attributes"),
        "## Soil parameters",
        quantities(SOIL_PARAMETERS, "soil_parameters"),
    )


def _columns(key: Key) -> str:
    if not isinstance(key, Map | TableFile | Group):
        return "files" if key.is_file else "one value"
    kind = " or ".join(key.shapes) if isinstance(key, Map) else "a table"
    names = ", ".join(f"`{field.name}`" for field in key.fields)
    return f"{kind} with {names}" if names else kind


def _origin(field: Field) -> str:
    return "; ".join(filter(None, [field.source, field.formula and f"`{field.formula}`"]))


def layers_page() -> str:
    parts, seen = [], []
    for rules in reversed(rule_set_names()):
        for name, layer in layers(rules).items():
            if layer not in seen:
                again = f" ({rules})" if any(name == earlier.name for earlier in seen) else ""
                seen.append(layer)
                rows = [
                    [f"`{c.name}`", c.label, c.label.nl, c.unit or c.kind, _origin(c)]
                    for c in layer.columns
                ]
                parts += [
                    f"## `{name}`{again}",
                    f"{layer.title}; {layer.geometry or 'table'}.",
                    table(["Field", "English", "Nederlands", "Unit", "Source and formula"], rows),
                ]
    return page(
        "Layers",
        "A field of the type `words` has a Dutch twin, `<name>_nl`. "
        "A formula is named by its place in the package `dijkvak`.",
        *parts,
    )


def models_page() -> str:
    parts = []
    for name, model in MODELS.items():
        inputs = [
            [
                f"`{f.name}`",
                f.label,
                f.unit,
                "required" if f.required else "" if f.default is None else f.default,
                allowed(f),
            ]
            for f in model.inputs
        ]
        parts += [
            f"## `{name}`",
            f"{model.title} ({model.source}).",
            table(["Input", "Meaning", "Unit", "Default", "Values"], inputs),
            table(
                ["Result", "Meaning", "Unit", "Source and formula"],
                [[f"`{f.name}`", f.label, f.unit, _origin(f)] for f in model.results],
            ),
        ]
    return page(
        "Calculator models",
        "`dijkvak calc MODEL TABLE [-o OUT]` adds the results to each row of a CSV, XLSX or JSON "
        "table. "
        "In a cell, write a list as `[1, 2.5]`. A result that is not finite is empty. An invalid "
        "row gets an `error`.",
        *parts,
    )


def assumptions_page() -> str:
    parts = []
    for mechanism in MECHANISMS:
        rules = built_in_rules(mechanism.rules)
        shared = [one for one in mechanism.assumptions.values() if one not in mechanism.assumes]
        rows = [
            [
                f"`{one.name}`",
                one.field.label,
                one.kind,
                one.tried(rules) if one.kind == "unknown" else _prescribed(one, rules),
                one.source,
            ]
            for one in (*mechanism.assumes, *shared)
        ]
        if rows:
            parts += [
                f"## `{mechanism.code}` ({mechanism.rules})",
                table(["Name", "Meaning", "Kind", "Values", "Source or reason"], rows),
            ]
    return page(
        "Assumptions",
        "What each mechanism takes for a value that you did not give. "
        "[Outputs](../outputs.md#a-pass-is-proved) explains how verdicts are judged on them.",
        *parts,
    )


def _prescribed(assumption: Assumption, rules: Rules) -> str:
    value, best = (assumption.in_words(x, rules) for x in (assumption.likely, assumption.best))
    return value if value == best else f"{value}; a fail is also tried with {best}"


PAGES = {
    "assumptions.md": assumptions_page,
    "commands.md": commands_page,
    "project.md": project_page,
    "layers.md": layers_page,
    "models.md": models_page,
}

if __name__ == "__main__":
    for file_name, text in PAGES.items():
        Path(__file__).with_name(file_name).write_text(text(), encoding="utf-8", newline="\n")
