"""The calculator model for the factor of safety of any slope."""

from collections.abc import Sequence
from typing import Unpack

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, at
from dijkvak.core.fields import Bounded, Field, Kind, flag, not_negative, number, positive
from dijkvak.core.model import Model, Row
from dijkvak.core.parsed import Parsed
from dijkvak.core.soil import UNIT_WEIGHT
from dijkvak.core.text import Text
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability import results
from dijkvak.mechanisms.stability.calculator import nested
from dijkvak.mechanisms.stability.calculator.nested import (
    coordinate,
    items_of,
    line_of,
    object_of,
    refusal_at,
)
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.ground import ground_of, size_problem
from dijkvak.physics.slope.lines import polygon_problem
from dijkvak.physics.slope.search import search
from dijkvak.physics.slope.trials import on_plane


def _part(name: str, kind: Kind = "number", /, **options: Unpack[Bounded]) -> Field:
    """Return the field of one key within a nested value."""
    return Field(name, Text(name, name), kind=kind).but(**options)


LAYER = (
    nested.X,
    nested.Z,
    _part("name", "text"),
    UNIT_WEIGHT.but(required=True, at_least=0, at_most=200),
    f.UNSATURATED_UNIT_WEIGHT.but(at_most=200),
    f.STRENGTH_MODEL.but(default=m.MOHR_COULOMB),
    f.STRENGTH_MODEL.but(name="strength_model_above"),
    f.COHESION.but(default=0.0),
    f.FRICTION_ANGLE.but(at_most=89),
    f.DILATANCY_ANGLE.but(at_most=89),
    f.STRENGTH_RATIO,
    f.STRENGTH_EXPONENT.but(default=0.0),
    f.PRE_OVERBURDEN_PRESSURE,
    _part("ocr", at_least=1, at_most=1000),
)
LOAD = (
    coordinate("start_x"),
    coordinate("end_x"),
    _part("pressure", required=True, at_least=-1e6, at_most=1e6),
    _part("spread_angle", default=0.0, at_least=0, at_most=89),
    _part("consolidation", "numbers", default=(0.0,), at_least=0, at_most=1),
    _part("horizontal_force", default=0.0, at_least=-1e6, at_most=1e6),
)
HEADS = (_part("head_above", "json"), _part("head_below", "json"))
CIRCLE = (coordinate("centre_x"), coordinate("centre_z"), coordinate("radius").but(above=0))
CIRCLES = (
    *(coordinate(f"{side}_centre_{axis}") for side in ("active", "passive") for axis in "xz"),
    coordinate("tangent_level"),
)
PLANES = {
    m.BISHOP: ("slip_circle",),
    m.UPLIFT_VAN: ("slip_circles", "slip_circle"),
    m.SPENCER: ("slip_plane", "slip_circle", "slip_circles"),
}


def _layer(place: str, value: Parsed) -> m.Layer:
    """Return the layer that an item of `layers` describes. `place` names it in a message."""
    given = object_of(value, LAYER, place)
    nested.check_points(given["x"], given["z"], place)
    if problem := polygon_problem(given["x"], given["z"]):
        raise InputError(at(place, problem))
    models = given["strength_model"], given["strength_model_above"] or given["strength_model"]
    for model, needed in ((m.MOHR_COULOMB, "friction_angle"), (m.SHANSEP, "strength_ratio")):
        if model in models and given[needed] is None:
            raise refusal_at(
                place,
                f"the layer has no strength: {model} needs {needed}.",
                f"de laag heeft geen sterkte: {model} vraagt {needed}.",
            )
    if given["ocr"] and given["pre_overburden_pressure"]:
        raise refusal_at(
            place,
            "give pre_overburden_pressure or ocr, and not both.",
            "geef pre_overburden_pressure of ocr, en niet beide.",
        )
    friction = given["friction_angle"] or 0.0
    soil = m.Soil(
        given["name"] or place,
        given["unit_weight"],
        given["unsaturated_unit_weight"] or given["unit_weight"],
        *models,
        given["cohesion"],
        friction,
        friction if given["dilatancy_angle"] is None else given["dilatancy_angle"],
        given["strength_ratio"] or 0.0,
        given["strength_exponent"],
    )
    pop = m.State("pop", given["pre_overburden_pressure"] or 0.0)
    return m.Layer(
        given["x"], given["z"], soil, m.State("ocr", given["ocr"]) if given["ocr"] else pop
    )


def _load(place: str, value: Parsed, layers: int) -> m.Load:
    """Return the load that an item of `loads` describes, in a model with this many layers."""
    given = object_of(value, LOAD, place)
    degrees = tuple(given["consolidation"])
    if given["end_x"] <= given["start_x"] or len(degrees) not in (1, layers):
        raise refusal_at(
            place,
            f"end_x must be above start_x, and consolidation needs 1 or {layers} values.",
            f"end_x moet groter zijn dan start_x, en consolidation vraagt 1 of {layers} waarden.",
        )
    return m.Load(**given)._replace(consolidation=degrees)


def _water(row: Row, prefix: str) -> tuple[m.Line | None, tuple[m.LevelLine, ...]]:
    """Return the phreatic line and the reference lines whose names start with `prefix`.

    A daily line that is not given is that of the last stage.
    """
    names = [
        prefix + name if getattr(row, prefix + name) is not None else name
        for name in ("phreatic_line", "reference_lines")
    ]
    phreatic, lines = getattr(row, names[0]), []
    for place, value in items_of(getattr(row, names[1]), names[1]):
        level = line_of(value, place, HEADS)
        heads = [line_of(value[h.name], f"{place}, {h.name}") for h in HEADS if value.get(h.name)]
        if not heads or phreatic is None:
            raise refusal_at(
                place,
                "a reference line needs head_above, and the model a phreatic_line.",
                "een referentielijn vraagt head_above, en het model een phreatic_line.",
            )
        lines.append(m.LevelLine(level, heads[0], heads[-1]))
    return None if phreatic is None else line_of(phreatic, names[0]), tuple(lines)


def _stages(row: Row) -> list[m.Stage]:
    """Return the stage to compute, after a daily one if the row has daily water."""
    layers = tuple(_layer(*item) for item in items_of(row.layers, "layers"))
    loads = tuple(_load(*item, len(layers)) for item in items_of(row.loads, "loads"))
    weight, stages = row.water_unit_weight, []
    if row.daily_phreatic_line is not None or row.daily_reference_lines is not None:
        stages.append(m.Stage(layers, *_water(row, "daily_"), water_unit_weight=weight))
        layers = tuple(layer._replace(state=None) for layer in layers)
    stages.append(m.Stage(layers, *_water(row, ""), loads, water_unit_weight=weight))
    if problem := size_problem(stages):
        raise InputError(at("layers", problem))
    return stages


def _given_plane(row: Row, direction: int) -> tuple[str, m.Plane | None]:
    """Return the name of the field that holds the plane, and the plane if the row gives one."""
    given = [name for name in PLANES[m.SPENCER] if getattr(row, name) is not None]
    if not given:
        return PLANES[row.method][0], None
    name = given[0]
    if len(given) > 1 or name not in PLANES[row.method]:
        allowed = ", ".join(PLANES[row.method])
        raise refusal_at(
            ", ".join(given),
            f"{row.method} takes one plane, as one of: {allowed}.",
            f"{row.method} neemt één glijvlak, als een van: {allowed}.",
        )
    if name == "slip_plane":
        return name, line_of(row.slip_plane, name)
    if name == "slip_circle":
        return name, m.Arcs.circle(*object_of(row.slip_circle, CIRCLE, name).values())
    ax, az, px, pz, tangent = object_of(row.slip_circles, CIRCLES, name).values()
    centres = (ax, az, px, pz) if direction == m.RIGHT else (px, pz, ax, az)
    return name, m.Arcs(*centres, tangent)


def _limits(row: Row) -> m.Limits:
    """Return the limits that the row sets on a search."""
    zones = {}
    for end in ("entry", "exit"):
        if (zone := getattr(row, f"{end}_range")) is not None:
            if len(zone) != 2 or not abs(zone).max() <= nested.FARTHEST:
                raise refusal_at(
                    f"{end}_range", "give two values of x.", "geef twee waarden van x."
                )
            zones[end] = tuple(sorted(zone))
    return m.Limits(minimum_depth=row.minimum_depth, minimum_length=row.minimum_length, **zones)


def _shown(name: str, plane: m.Plane, direction: int) -> dict[str, object]:
    """Return a plane in the form of the field of that name."""
    if isinstance(plane, m.Line):
        return plane._asdict()
    if name == "slip_circle":
        return {"centre_x": plane.left_x, "centre_z": plane.left_z, "radius": plane.radius}
    values = plane if direction == m.RIGHT else (*plane[2:4], *plane[:2], plane.tangent_level)
    return {field.name: value for field, value in zip(CIRCLES, values, strict=True)}


def _stability(row: Row) -> dict[str, object]:
    """Return the factor of safety on the given plane, or else on the weakest that is found."""
    direction = m.RIGHT if row.direction == "right" else m.LEFT
    ground = ground_of(_stages(row), direction, tension_cutoff=row.tension_cutoff)
    name, plane = _given_plane(row, direction)
    if plane is None:
        slip = search(ground, row.method, _limits(row))
    else:
        slip = on_plane(ground, plane, row.method == m.SPENCER)
    plane = plane or slip.plane
    return {
        "factor": slip.factor,
        name: plane and _shown(name, plane, direction),
        "entry_x": slip.entry_x,
        "entry_level": slip.entry_level,
        "exit_x": slip.exit_x,
        "exit_level": slip.exit_level,
        "slip_depth": slip.depth,
        "interslice_angle": slip.interslice_angle,
        "evaluations": slip.evaluations,
        "reason": slip.reason or None,
    }


def _nested(
    name: str, en: str, nl: str, parts: str | Sequence[Field] = "x, z", required: bool = False
) -> Field:
    """Return a field for a nested value, whose label lists the keys."""
    listed = parts if isinstance(parts, str) else ", ".join(part.name for part in parts)
    return Field(name, Text(f"{en}: {listed}", f"{nl}: {listed}"), kind="json", required=required)


REFERENCE = (nested.X, nested.Z, *HEADS)
PLANE_FIELDS = (
    _nested("slip_circle", "Circle", "Cirkel", CIRCLE),
    _nested("slip_circles", "Plane of Uplift-Van", "Glijvlak van Uplift-Van", CIRCLES),
    _nested("slip_plane", "Plane of Spencer", "Glijvlak van Spencer"),
)
STABILITY = Model(
    "stability",
    Text("Factor of safety of a slope", "Stabiliteitsfactor van een talud"),
    results.FACTOR.source,
    (
        f.METHOD.needed(),
        _nested("layers", "List of layers", "Lijst van lagen", LAYER, required=True),
        Field(
            "direction",
            Text("Direction of sliding", "Richting van afschuiven"),
            kind="text",
            default="right",
            choices={"right": ("rechts",), "left": ("links",)},
        ),
        _nested("phreatic_line", "Phreatic line", "Freatische lijn"),
        _nested(
            "reference_lines", "List of reference lines", "Lijst van referentielijnen", REFERENCE
        ),
        _nested("daily_phreatic_line", "Daily phreatic line", "Dagelijkse freatische lijn"),
        _nested(
            "daily_reference_lines",
            "Daily reference lines",
            "Dagelijkse referentielijnen",
            REFERENCE,
        ),
        _nested("loads", "List of strip loads", "Lijst van strookbelastingen", LOAD),
        positive(
            "water_unit_weight",
            "Unit weight of water",
            "Volumegewicht van water",
            "kN/m3",
            default=m.WATER_UNIT_WEIGHT,
            at_most=100,
        ),
        flag("tension_cutoff", "No tension on a base", "Geen trek op het glijvlak", default=True),
        *PLANE_FIELDS,
        not_negative(
            "minimum_depth",
            "Least depth of a searched slide",
            "Kleinste diepte bij het zoeken",
            "m",
            default=1.0,
        ),
        not_negative(
            "minimum_length",
            "Least length of a searched slide",
            "Kleinste lengte bij het zoeken",
            "m",
            default=3.0,
        ),
        number(
            "entry_range", "Two x between which it enters", "Twee x waartussen het intreedt", "m"
        ).listed(),
        number(
            "exit_range", "Two x between which it comes out", "Twee x waartussen het uittreedt", "m"
        ).listed(),
    ),
    (
        results.FACTOR,
        *PLANE_FIELDS,
        results.ENTRY_OFFSET.but(name="entry_x", label=Text("Entry, x", "Intredepunt, x")),
        results.ENTRY_LEVEL,
        results.EXIT_OFFSET.but(name="exit_x", label=Text("Exit, x", "Uittredepunt, x")),
        results.EXIT_LEVEL,
        results.SLIP_DEPTH,
        number(
            "interslice_angle",
            "Angle of the forces between slices",
            "Hoek van de krachten tussen lamellen",
            "degrees",
            formula="physics.slope.equilibrium.spencer",
        ),
        number("evaluations", "Planes computed", "Berekende glijvlakken", formula=results.SEARCH),
        q.REASON,
    ),
    _stability,
)
