"""Lists every public name. After adding one, run `python -m released.surface` in tests/."""

import inspect
import json
import runpy
import subprocess
import tempfile
from pathlib import Path

import dijkvak
from dijkvak.core.layers import layers
from dijkvak.core.rules import built_in_rules, rule_set_names
from dijkvak.examples import example_names
from dijkvak.subjects import ATTRIBUTES, MECHANISMS, MODELS, SOIL_PARAMETERS
from real_qgis import Qgis, program

LISTED = Path(__file__).with_name("surface.txt")
QGIS_LISTED = LISTED.with_name("qgis_surface.txt")
REFERENCE = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "reference" / "generate.py"))


def engine_surface():
    """Pairs of an owner, such as `layer stph`, and one of its names."""
    for name in dijkvak.__all__:
        yield "python", name
        if inspect.isfunction(function := getattr(dijkvak, name)):
            yield from ((f"python {name}", p) for p in inspect.signature(function).parameters)
    for name, command in REFERENCE["commands"]().items():
        yield "commands", name
        yield from ((f"command {name}", o) for p in command.params for o in p.opts if o[0] == "-")
    yield from (("examples", name) for name in example_names())
    yield from (("project", key) for key, _ in REFERENCE["settings_keys"]())
    yield from (("attributes", name) for name in ATTRIBUTES)
    yield from (("soil parameters", name) for name in SOIL_PARAMETERS)
    yield from ((f"mechanisms {m.rules}", m.code) for m in MECHANISMS)
    # A QGIS model stores its choice of mechanisms by position, so a new code goes at the end.
    codes = dict.fromkeys(mechanism.code for mechanism in MECHANISMS)
    yield from (("mechanism order", f"{index}={code}") for index, code in enumerate(codes))
    for name, model in MODELS.items():
        yield from ((f"model {name} inputs", field.name) for field in model.inputs)
        yield from ((f"model {name} results", field.name) for field in model.results)
    for rules in rule_set_names():
        for table, constants in built_in_rules(rules).tables.items():
            yield from ((f"rules {rules} {table}", key) for key in constants)
        for name, layer in layers(rules).items():
            if rules == "wbi2017" or layer != layers().get(name):
                yield from ((f"layer {rules} {name}", column.name) for column in layer.columns)


def qgis_surface(folder):
    qgis = Qgis(folder)
    printed = subprocess.run(
        [program("python3"), LISTED.with_name("qgis_names.py")],
        env=qgis.environment
        | {"PYTHONPATH": f"{qgis.plugin.parent}:/usr/share/qgis/python/plugins"},
        capture_output=True,
        text=True,
    )
    assert printed.stdout, printed.stderr
    return {tuple(pair) for pair in json.loads(printed.stdout.splitlines()[-1])}


def listed(path=LISTED):
    lines = (line.partition(": ") for line in path.read_text(encoding="utf-8").splitlines())
    return {(owner, name) for owner, _, names in lines for name in names.split()}


def write(pairs, path=LISTED):
    """Adds to the list; a name is never taken off it."""
    owners = {}
    for owner, name in sorted(set(pairs) | (listed(path) if path.exists() else set())):
        owners.setdefault(owner, []).append(name)
    text = "".join(f"{owner}: {' '.join(names)}\n" for owner, names in owners.items())
    path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write(engine_surface())
    with tempfile.TemporaryDirectory() as folder:
        write(qgis_surface(Path(folder)), QGIS_LISTED)
