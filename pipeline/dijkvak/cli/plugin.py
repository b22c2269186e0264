"""The command `plugin`, and what the plugin is told about this engine."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console
from dijkvak.core.text import dutch


@app.command()
def plugin(
    output: Annotated[Path, typer.Option("--output", "-o", help="The ZIP to write.")] = Path(
        "dijkvak.zip"
    ),
    describe: Annotated[bool, typer.Option("--describe", hidden=True)] = False,
) -> None:
    """Write the QGIS plugin, for Install from ZIP."""
    from dijkvak.writers.plugin import write_plugin

    if describe:
        print(json.dumps(catalogue()))
    else:
        write_plugin(output, catalogue())
        console.result(output)


def catalogue() -> dict[str, Any]:
    """The declarations from which the plugin builds its forms."""
    from dijkvak.core.layers import GROUPS, layers
    from dijkvak.core.rules import rule_set_names
    from dijkvak.examples import example_names
    from dijkvak.subjects import KEYS, MECHANISMS, MODELS, SUBJECTS
    from dijkvak.tools.calculator import described

    mechanisms: dict[str, Any] = {}
    for mechanism in MECHANISMS:
        title = layers(mechanism.rules)[mechanism.code].title
        mechanisms.setdefault(mechanism.code, _both(title))
    return {
        "models": [described(model) for model in MODELS.values()],
        "mechanisms": mechanisms,
        "rules": sorted(rule_set_names(), key=lambda name: name != "wbi2017"),
        "examples": sorted(example_names(), key=lambda name: name != "wanssum"),
        "groups": {key: _both(title) for key, title in GROUPS.items()},
        "files": [  # UNPORTED
            [subject.name, key]
            for subject in SUBJECTS
            if subject.settings
            for key, field in subject.settings.model_fields.items()
            if "Path" in repr(field.annotation)
        ]
        + [
            [key.table, key.key]
            for key in KEYS.values()
            if type(key).__name__ in ("TableFile", "Files") and key.key != "surveys"
        ],
    }


def _both(text: str) -> dict[str, str]:
    return {"en": str(text), "nl": dutch(text)}
