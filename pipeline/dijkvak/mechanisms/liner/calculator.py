"""The calculator models of liner systems."""

from dataclasses import fields
from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field, Traits, positive, word
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text, figure, joined
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner.formulas import Interfaces, evaluate, two_wedge
from dijkvak.mechanisms.liner.inputs import MEMO_IS_UNSAFE
from dijkvak.mechanisms.liner.judge import FILL_FROM_BELOW, decide
from dijkvak.mechanisms.liner.rules import PARTIAL_FACTORS, liner_rules

RULES = built_in_rules("wbi2017")
MEMO = liner_rules(RULES)
FACTORS_ON = ("blijvende belasting", "veranderlijke belasting", "wrijving", "adhesie")
WEDGES: Traits = {
    "source": "Koerner and Soong (2005), Geosynthetics International 12(1)",
    "formula": "mechanisms.liner.formulas.two_wedge",
}
COMPUTED = (
    *f.DESIGN_VALUES,
    *f.SUM_OF_FORCES,
    f.REQUIRED_REINFORCEMENT,
    *f.OF_THE_BERM,
    f.FACTOR_WITH_BERM,
    f.FACTOR_WITHOUT_BERM,
    *f.FURTHER_FACTORS,
    f.REQUIRED_FACTOR,
    f.RELIES_ON_BERM,
)


def _interface_of(row: Row) -> Interfaces:
    """Return the plane that a row describes. What it leaves empty follows from the rest."""
    if row.berm_height > 0 and row.berm_width > 0 and row.berm_friction_angle is None:
        raise refusal(
            "a berm needs berm_friction_angle.", "vul bij een berm ook berm_friction_angle in."
        )
    defaults: dict[str, Any] = MEMO.partial_factors(int(row.load_case)) | {
        "cover_submerged_unit_weight": row.cover_unit_weight - row.water_unit_weight,
        "load_depth": row.cover_thickness + row.drain_thickness,
        "berm_friction_angle": 0.0,
        "berm_unit_weight": row.cover_unit_weight,
        "berm_contact_height": row.berm_height,
    }
    given = defaults | {name: value for name, value in vars(row).items() if value is not None}
    return Interfaces(**{field.name: given[field.name] for field in fields(Interfaces)})


def _liner(row: Row) -> Answer:
    """Return the sum and the verdict of one plane."""
    plane = _interface_of(row)
    rules = RULES.but(
        "liner", required_factor=row.required_factor, water_unit_weight=row.water_unit_weight
    )
    results = evaluate(plane, rules)
    is_soaked = plane.water_fill_ratio * plane.drain_water_depth > plane.drain_thickness
    if (is_soaked and plane.cover_submerged_unit_weight < 0) or not results.cover_load > 0:
        raise refusal(
            "the cover has no weight, or floats. Check cover_thickness and cover_unit_weight.",
            "de afdekking weegt niets, of drijft. Controleer cover_thickness en cover_unit_weight.",
        )
    warnings = [
        MEMO_IS_UNSAFE if plane.berm_height > 0 and plane.berm_method == "memo" else "",
        FILL_FROM_BELOW if results.relies_on_berm else "",
    ]
    computed = {field.name: getattr(results, field.name) for field in COMPUTED}
    return computed | {"verdict": decide(results, rules), "warning": joined(warnings) or None}


def _two_wedge(row: Row) -> Answer:
    """Return the wedges of one cover, and refuse a slope that is too short to have both."""
    wedges = two_wedge(**vars(row))
    if wedges.active_wedge_weight <= 0:
        raise refusal(
            f"slope_length is {row.slope_length:g}, which is too short for this cover.",
            f"slope_length is {figure(row.slope_length).nl} m; dat is te kort voor deze afdekking.",
        )
    return vars(wedges)


def _zero(*given: Field) -> list[Field]:
    """Return the fields with 0 as their default."""
    return [field.but(default=0.0) for field in given]


SLOPE = tuple(
    field.needed()
    for field in (f.SLOPE_ANGLE, f.SLOPE_LENGTH, f.COVER_UNIT_WEIGHT, f.INTERFACE_FRICTION_ANGLE)
)

LINER = Model(
    "liner",
    Text("Liner: sliding on one interface", "Afdichting: afschuiven over één grensvlak"),
    f.MEMO,
    (
        *SLOPE,
        f.COVER_THICKNESS.needed(),
        f.COVER_SUBMERGED,
        *_zero(
            f.INTERFACE_ADHESION,
            *f.DRAIN,
            f.DRAIN_WATER_DEPTH,
            f.VEHICLE_WEIGHT,
            f.TRACK_WIDTH,
            f.REINFORCEMENT_STRENGTH,
            f.BERM_HEIGHT,
            f.BERM_WIDTH,
        ),
        f.WATER_FILL_RATIO.but(default=MEMO.water_fill_ratio),
        f.weight("water_unit_weight", "Weight of water", "Volumegewicht van water", above=0).but(
            default=MEMO.water_unit_weight
        ),
        *(f.LOAD_DEPTH, f.BERM_FRICTION_ANGLE, f.BERM_UNIT_WEIGHT, f.BERM_CONTACT_HEIGHT),
        f.BERM_METHOD,
        f.LOAD_CASE.but(default="1"),
        *(
            positive(name, f"Partial factor, {name.split('_')[-1]}", f"Partiële factor {dutch}")
            for name, dutch in zip(PARTIAL_FACTORS, FACTORS_ON, strict=True)
        ),
        f.REQUIRED_FACTOR.but(default=MEMO.required_factor),
    ),
    (*COMPUTED, q.VERDICT, word("warning", "Warning", "Waarschuwing")),
    _liner,
)
TWO_WEDGE = Model(
    "liner-two-wedge",
    Text("Liner: two-wedge method", "Afdichting: tweewiggenmethode"),
    WEDGES["source"],
    (
        *SLOPE,
        f.COVER_THICKNESS.but(required=True, above=0),
        f.COVER_FRICTION_ANGLE.needed(),
        *_zero(f.COVER_COHESION, f.INTERFACE_ADHESION),
    ),
    (
        f.force(
            "active_wedge_weight", "Weight of the active wedge", "Gewicht actieve wig", **WEDGES
        ),
        f.force("normal_force", "Normal force", "Normaalkracht", **WEDGES),
        f.force(
            "passive_wedge_weight", "Weight of the passive wedge", "Gewicht passieve wig", **WEDGES
        ),
        positive("factor", "Global factor", "Totale veiligheidsfactor", **WEDGES),
    ),
    _two_wedge,
)
MODELS = (LINER, TWO_WEDGE)
