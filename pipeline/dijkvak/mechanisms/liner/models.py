"""The calculator models of liner systems."""

from dataclasses import fields, replace
from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field, flag, not_negative, number, positive, word
from dijkvak.core.model import Model, Row
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text, joined
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner import formulas
from dijkvak.mechanisms.liner.formulas import Interface
from dijkvak.mechanisms.liner.rules import PARTIAL_FACTORS, liner_rules

MEMO = liner_rules(built_in_rules("wbi2017"))
FACTORS_ON = ("blijvende belasting", "veranderlijke belasting", "wrijving", "adhesie")


def _liner(row: Row) -> dict[str, Any]:
    if row.berm_height > 0 and row.berm_width > 0 and row.berm_friction_angle is None:
        raise refusal("a berm needs berm_friction_angle.", "een berm vraagt berm_friction_angle.")
    has_berm = row.berm_height > 0
    defaults = MEMO.partial_factors(int(row.load_case)) | {
        "cover_submerged_unit_weight": row.cover_unit_weight - row.water_unit_weight,
        "load_depth": row.cover_thickness + row.drain_thickness,
        "berm_friction_angle": 0.0,
        "berm_unit_weight": row.cover_unit_weight,
        "berm_contact_height": row.berm_height,
    }
    given = defaults | {name: value for name, value in vars(row).items() if value is not None}
    plane = Interface(**{field.name: given[field.name] for field in fields(Interface)})
    rules = replace(
        MEMO, required_factor=row.required_factor, water_unit_weight=row.water_unit_weight
    )
    results = formulas.check(plane, row.berm_method, rules)
    floats = plane.cover_submerged_unit_weight < 0 and (
        plane.water_fill_ratio * plane.drain_water_depth > plane.drain_thickness
    )
    if floats or not results["cover_load"] > 0:
        raise refusal(
            "the cover has no weight, or floats. Check cover_thickness and cover_unit_weight.",
            "de afdekking weegt niets, of drijft. Controleer cover_thickness en cover_unit_weight.",
        )
    warnings = [
        formulas.MEMO_IS_UNSAFE if has_berm and row.berm_method == "memo" else "",
        formulas.FILL_FROM_BELOW if results["relies_on_berm"] else "",
    ]
    return results | {"warning": joined(warnings) or None}


def _two_wedge(row: Row) -> dict[str, Any]:
    results = formulas.two_wedge(**vars(row))
    if results["active_wedge_weight"] <= 0:
        raise refusal(
            f"slope_length is {row.slope_length:g}, which is too short for this cover.",
            f"slope_length is {row.slope_length:g}, en dat is te kort voor deze afdekking.",
        )
    return results


def _zero(*given: Field) -> list[Field]:
    return [field.but(default=0.0) for field in given]


def _force(name: str, en: str, nl: str) -> Field:
    return number(name, en, nl, "kN/m")


SLOPE = tuple(
    field.needed()
    for field in (f.SLOPE_ANGLE, f.SLOPE_LENGTH, f.COVER_UNIT_WEIGHT, f.INTERFACE_FRICTION_ANGLE)
)
REQUIRED_FACTOR = positive("required_factor", "Required factor", "Vereiste factor")

LINER = Model(
    "liner",
    Text("Liner: sliding on one interface", "Afdichting: afschuiven over één grensvlak"),
    "liner-ebgeo-memo, Berekening",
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
        f.weight("water_unit_weight", "Weight of water", "Gewicht van water", above=0).but(
            default=MEMO.water_unit_weight
        ),
        *(f.LOAD_DEPTH, f.BERM_FRICTION_ANGLE, f.BERM_UNIT_WEIGHT, f.BERM_CONTACT_HEIGHT),
        word(
            "berm_method",
            "Formula for the berm",
            "Formule voor de berm",
            "rankine",
            "memo",
            "none",
            default="rankine",
        ),
        f.LOAD_CASE.but(default="1"),
        *(
            positive(name, f"Partial factor, {name.split('_')[-1]}", f"Partiële factor {dutch}")
            for name, dutch in zip(PARTIAL_FACTORS, FACTORS_ON, strict=True)
        ),
        REQUIRED_FACTOR.but(default=MEMO.required_factor),
    ),
    (
        f.angle("design_friction_angle", "Design friction angle", "Rekenwaarde wrijvingshoek"),
        not_negative("design_adhesion", "Design adhesion", "Rekenwaarde adhesie", "kPa"),
        not_negative("load_width", "Spread width of the vehicle", "Gespreide breedte", "m"),
        _force("cover_load", "Self weight", "Eigen gewicht"),
        _force("traffic_load", "Traffic load", "Verkeersbelasting"),
        _force("braking_force", "Braking force", "Remkracht"),
        _force("seepage_force", "Seepage force", "Stromingsbelasting"),
        _force("driving_force", "Driving force", "Aandrijvende kracht"),
        _force("interface_resistance", "Friction and adhesion", "Wrijving en adhesie"),
        _force("berm_resistance", "Support of the berm", "Steun van de berm"),
        _force("total_resistance", "Total resistance", "Totale weerstand"),
        _force("required_reinforcement", "Reinforcement needed", "Benodigde wapening"),
        _force("berm_resistance_memo", "Berm by the memo", "Berm volgens het memo"),
        _force("berm_passive_force_characteristic", "Passive force", "Passieve kracht"),
        _force("berm_passive_force", "Design passive force", "Rekenwaarde passieve kracht"),
        _force("berm_base_friction", "Friction under the berm", "Wrijving onder de berm"),
        positive("factor_with_berm", "Factor with the berm", "Factor met berm"),
        positive("factor_without_berm", "Factor without the berm", "Factor zonder berm"),
        positive("factor_without_vehicle", "Factor without the vehicle", "Factor zonder voertuig"),
        positive("factor_above_berm", "Factor above the berm", "Factor boven de berm"),
        REQUIRED_FACTOR,
        flag("relies_on_berm", "Relies on the berm", "Steunt op de berm"),
        q.VERDICT,
        word("warning", "Warning", "Waarschuwing"),
    ),
    _liner,
)
TWO_WEDGE = Model(
    "liner-two-wedge",
    Text("Liner: two-wedge method", "Afdichting: tweewiggenmethode"),
    "Koerner and Soong (2005), Geosynthetics International 12(1)",
    (
        *SLOPE,
        f.COVER_THICKNESS.but(required=True, above=0),
        f.COVER_FRICTION_ANGLE.needed(),
        *_zero(f.COVER_COHESION, f.INTERFACE_ADHESION),
    ),
    (
        _force("active_wedge_weight", "Weight of the active wedge", "Gewicht actieve wig"),
        _force("normal_force", "Normal force", "Normaalkracht"),
        _force("passive_wedge_weight", "Weight of the passive wedge", "Gewicht passieve wig"),
        positive("factor", "Global factor", "Totale veiligheidsfactor"),
    ),
    _two_wedge,
)
MODELS = (LINER, TWO_WEDGE)
