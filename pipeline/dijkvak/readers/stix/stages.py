"""One stage of a D-Stability file: its layers, water, loads and state."""

from collections.abc import Iterator

import numpy as np

from dijkvak.core.errors import InputError, at
from dijkvak.core.text import Text
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.lines import polygon_problem
from dijkvak.readers.stix.archive import Archive, Node

STRENGTH_MODELS = {
    "CPhi": m.MOHR_COULOMB,
    "MohrCoulombAdvanced": m.MOHR_COULOMB,
    "MohrCoulombClassic": m.MOHR_COULOMB,
    "Su": m.SHANSEP,
    "SuTable": m.SU_TABLE,
}
SIDES = ("BelowPhreaticLevel", "AbovePhreaticLevel")
MOST_LAYERS = 1000


def _snake_case(name: str) -> str:
    return "".join(f"_{c.lower()}" if c.isupper() else c for c in name).lstrip("_")


def unsupported_in(archive: Archive, stage: Node, is_last: bool) -> Iterator[str]:
    """Name what a stage holds that would change the factor, and that dijkvak does not compute."""
    decorations = archive.linked(stage["DecorationsId"], "decorations")
    present = {
        "excavation": decorations["Excavations"],
        "elevation": decorations["Elevations"] or decorations["Berms"],
        "water_mesh": stage["WaterDefinitionType"].text not in ("", "WaterLines"),
        "state_line": any(
            value[side]["StateType"].text != "Pop"
            for line in archive.linked(stage["StateId"], "states")["StateLines"].items
            for value in line["Values"].items
            for side in ("Above", "Below")
        ),
    }
    loads = archive.linked(stage["LoadsId"], "loads")
    present |= {"line_load": loads["LineLoads"], "tree": loads["Trees"]}
    if is_last:
        reinforcements = archive.linked(stage["ReinforcementsId"], "reinforcements")
        present |= {
            "forbidden_line": reinforcements["ForbiddenLines"],
            "geotextile": reinforcements["Geotextiles"],
            "nail": reinforcements["Nails"],
            "earthquake": loads["Earthquake"]["IsEnabled"],
            "layer_load": any(
                degree["Degree"].value != 100
                for load in loads["LayerLoads"].items
                for degree in load["Consolidations"].items
            ),
        }
        for _, soil in _soils_of_layers(archive, stage):
            for kind in (soil[f"ShearStrengthModelType{side}"].text for side in SIDES):
                present[_snake_case(kind)] = kind not in ("", "None", *STRENGTH_MODELS)
    return (name for name, found in present.items() if found)


def read_stage(archive: Archive, stage: Node, is_last: bool) -> m.Stage:
    """Return a stage with its layers, water and loads. Only the last one needs strengths."""
    states = archive.linked(stage["StateId"], "states")
    state_of = {point["LayerId"].text: _state(point) for point in states["StatePoints"].items}
    layers, ids = [], []
    for layer, soil in _soils_of_layers(archive, stage):
        x, z = layer["Points"].points()
        if problem := polygon_problem(x, z):
            raise layer.problem(problem)
        if not soil:
            raise layer.problem(
                Text(
                    "the layer has no soil, and so no strength. Give it one in D-Stability.",
                    "de laag heeft geen grondsoort, en dus geen sterkte. Geef die in D-Stability.",
                )
            )
        ids.append(layer["Id"].text)
        try:
            layers.append(m.Layer(x, z, _soil(soil, is_last), state_of.get(ids[-1])))
        except InputError as error:
            raise InputError(at(layer.place, error.problems[0])) from None
    water = archive.linked(stage["WaternetId"], "waternets")
    heads = {line["Id"].text: _line(line["Points"]) for line in water["HeadLines"].items}
    loads = archive.linked(stage["LoadsId"], "loads")["UniformLoads"].items
    return m.Stage(
        tuple(layers),
        _head(water["PhreaticLineId"], heads),
        tuple(filter(None, (_reference(line, heads) for line in water["ReferenceLines"].items))),
        tuple(load for node in loads if (load := _load(node, ids)).start_x < load.end_x),
        tuple(filter(None, map(_state_line, states["StateLines"].items))),
        water["UnitWeightWater"].number(0, 100) if water else m.WATER_UNIT_WEIGHT,
    )


def _soils_of_layers(archive: Archive, stage: Node) -> Iterator[tuple[Node, Node]]:
    soils = {s["Id"].text: s for doc in archive.folder("soils.json") for s in doc["Soils"].items}
    links = archive.linked(stage["SoilLayersId"], "soillayers")["SoilLayers"].items
    soil_of = {link["LayerId"].text: soils.get(link["SoilId"].text) for link in links}
    layers = archive.linked(stage["GeometryId"], "geometries")["Layers"]
    if len(layers.items) > MOST_LAYERS:
        raise layers.unexpected(f"at most {MOST_LAYERS} layers", f"hoogstens {MOST_LAYERS} lagen")
    for layer in layers.items:
        soil = soil_of.get(layer["Id"].text) or Node(None, "")
        name = soil["Name"].text or soil["Code"].text
        label = layer["Label"].text or f"id {layer['Id'].text}"
        yield Node(layer.value, f"{layer.place} ({label})"), Node(soil.value, f"soils.json, {name}")


def _soil(node: Node, with_strength: bool) -> m.Soil:
    below, above = (node[f"VolumetricWeight{side}"].number(0, 200) for side in SIDES)
    soil = m.Soil(node["Name"].text or node["Code"].text, below, above)
    if not with_strength:
        return soil
    kinds = [node[f"ShearStrengthModelType{side}"] for side in SIDES]
    for kind, drained in zip(kinds, ("below", "above"), strict=True):
        if kind.text not in STRENGTH_MODELS:
            raise kind.unexpected("a strength model", "een sterktemodel")
        values = node[f"{kind.text}ShearStrengthModel"] or node  # version 1 has them on the soil
        if kind.text == "Su":
            soil = soil._replace(
                strength_ratio=values["ShearStrengthRatio"].number(0, 100),
                strength_exponent=values["StrengthIncreaseExponent"].number(0, 1),
            )
        elif kind.text == "SuTable":
            soil = soil._replace(su_table=_su_table(node["SuTable"]["SuTablePoints"]))
        else:
            c, phi = values["Cohesion"].number(0), values["FrictionAngle"].number(0, 89)
            psi = phi if kind.text == "MohrCoulombClassic" else values["Dilatancy"].number(-89, 89)
            if drained == "above":
                soil = soil._replace(drained_above=(c, phi, psi))
            else:
                soil = soil._replace(cohesion=c, friction_angle=phi, dilatancy_angle=psi)
    models = [STRENGTH_MODELS[kind.text] for kind in kinds]
    return soil._replace(strength_model=models[0], strength_model_above=models[1])


def _su_table(points: Node) -> tuple[tuple[float, float], ...]:
    if not points.items:
        raise points.unexpected("a table of strengths", "een tabel van sterktes")
    return tuple(sorted((p["EffectiveStress"].number(), p["Su"].number(0)) for p in points.items))


def _state(point: Node) -> m.State:
    stress = point["Stress"]
    match stress["StateType"].text:
        case "Pop":
            return m.State("pop", stress["Pop"].number())
        case "Ocr":
            return m.State("ocr", max(stress["Ocr"].number(0), 1.0))
        case "YieldStress":
            x, z = point["Point"]["X"].number(), point["Point"]["Z"].number()
            return m.State("yield_stress", stress["YieldStress"].number(), x, z)
    raise stress["StateType"].unexpected("Pop, Ocr or YieldStress", "Pop, Ocr of YieldStress")


def _line(points: Node) -> m.Line | None:
    x, z = points.points()
    if not len(x):
        return None
    order = slice(None, None, -1 if x[0] > x[-1] else 1)
    return m.Line(np.maximum.accumulate(x[order]), z[order])


def _head(link: Node, heads: dict[str, m.Line | None]) -> m.Line | None:
    if link.text and link.text not in heads:
        raise link.unexpected("the id of a head line", "het id van een stijghoogtelijn")
    return heads.get(link.text)


def _reference(node: Node, heads: dict[str, m.Line | None]) -> m.LevelLine | None:
    """Return a reference line, or None without a head line. One head line serves both sides."""
    level = _line(node["Points"])
    own = [line for side in ("Top", "Bottom") if (line := _head(node[f"{side}HeadLineId"], heads))]
    return m.LevelLine(level, own[0], own[-1]) if level and own else None


def _state_line(node: Node) -> m.LevelLine | None:
    level = _line(node["Points"])
    values = sorted(
        (value["X"].number(), value["Above"]["Pop"].number(), value["Below"]["Pop"].number())
        for value in node["Values"].items
    )
    if not level or not values:
        return None
    x, above, below = np.array(values).T
    return m.LevelLine(level, m.Line(x, above), m.Line(x, below))


def _load(node: Node, layers: list[str]) -> m.Load:
    percent = {c["LayerId"].text: c["Degree"].number(0, 100) for c in node["Consolidations"].items}
    start, end = sorted((node["Start"].number(), node["End"].number()))
    degrees = tuple(percent.get(layer, 100) / 100 for layer in layers)
    return m.Load(start, end, node["Magnitude"].number(), node["Spread"].number(0, 90), degrees)
