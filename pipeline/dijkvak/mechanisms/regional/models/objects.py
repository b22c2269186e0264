"""The calculator models of trees and of observations."""

from dataclasses import replace
from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.fields import level_field
from dijkvak.core.model import Model, Row
from dijkvak.core.text import Text
from dijkvak.core.verdict import RANK, VERDICTS
from dijkvak.mechanisms.piping.fields import AQUIFER_TOP_LEVEL
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import matrix, trees
from dijkvak.mechanisms.regional.fields import number, signed, word
from dijkvak.mechanisms.regional.models.rows import (
    RULES,
    STOWA,
    as_results,
    as_table,
    known,
    refusal,
)

CORNERS = (
    signed("outer_toe_offset", "Outer toe", "Buitenteen", "m"),
    signed("outer_crest_offset", "Outer crest line", "Buitenkruinlijn", "m"),
    signed("inner_crest_offset", "Inner crest line", "Binnenkruinlijn", "m"),
    signed("inner_berm_root_offset", "Start of the inner berm", "Insteek binnenberm", "m"),
    signed("inner_toe_offset", "Inner toe", "Binnenteen", "m"),
)
SPREAD_ANGLE = number("spread_angle", "Spread of the loads", "Spreidingshoek", "degrees")


def _load(row: Row) -> dict[str, Any]:
    stated = ("wind_speed", "drag_coefficient", "turbulence_intensity", "wood_unit_weight")
    crown, trunk, root = (known(getattr(row, field.name)) for field in f.DIAMETERS)
    rules = replace(RULES.trees, **{name: getattr(row, name) for name in stated})
    load = trees.tree_load(row.tree_height, rules, crown=crown, trunk=trunk, root=root)
    return load._asdict() | {"spread_angle": rules.spread_angle}


def _zone(row: Row) -> dict[str, Any]:
    corners = [x for field in CORNERS if (x := getattr(row, field.name)) is not None]
    if corners != sorted(corners):
        raise refusal(
            "the offsets must rise from the outer toe to the inner toe.",
            "de afstanden moeten oplopen van de buitenteen naar de binnenteen.",
        )
    given = as_table(row)
    given["core_material"] = given["core_material"].astype(object)
    result, dike = trees.screened(given, RULES), RANK[row.dike_verdict]
    return as_results(trees.concluded(result, dike))


def _observation(row: Row) -> dict[str, Any]:
    track = RULES.tracks[row.track]
    codes = {matrix.code_of(code, RULES) for code in row.observations or () if code}
    verdict, reason = matrix.judged(
        track,
        codes,
        RULES,
        load_seen=row.load_seen,
        traffic=row.traffic_load_applies,
        strength_unchanged=row.strength_unchanged,
    )
    return {
        "object_type": track.object_type,
        "mechanism": track.mechanism,
        "failure_signs": sorted(codes.intersection([*track.fail, *track.tailored])),
        "weakness_indicators": sorted(codes.intersection(track.weak)),
        "verdict": verdict,
        "reason": reason,
    }


LOAD = Model(
    "tree-load",
    Text("Wind load and weight of a tree", "Windbelasting en gewicht van een boom"),
    STOWA + "6",
    (
        f.TREE_HEIGHT.needed(),
        number("wind_speed", "Wind speed", "Windsnelheid", "m/s", default=RULES.trees.wind_speed),
        number("drag_coefficient", "Drag coefficient", "Luchtweerstandscoëfficiënt").but(
            default=RULES.trees.drag_coefficient
        ),
        number("turbulence_intensity", "Turbulence intensity", "Turbulentie-intensiteit").but(
            default=RULES.trees.turbulence_intensity
        ),
        number("wood_unit_weight", "Weight of the wood", "Gewicht van het hout", "kN/m3").but(
            default=RULES.trees.wood_unit_weight, at_most=30
        ),
        *f.DIAMETERS,
    ),
    (
        *f.DIAMETERS,
        number("wind_pressure", "Wind pressure", "Stuwdruk", "kPa"),
        number("crown_area", "Crown area", "Kroonoppervlak", "m2"),
        number("total_wind_force", "Wind force on the tree", "Windkracht op de boom", "kN"),
        number("wind_force", "Wind force per metre", "Windkracht per meter", "kN/m"),
        number("wind_height", "Height of that force", "Hoogte van die kracht", "m"),
        number("tree_volume", "Volume of the tree", "Inhoud van de boom", "m3"),
        number("weight_force", "Weight per metre", "Gewicht per meter", "kN/m"),
        number("root_pressure", "Pressure under the roots", "Druk onder de kluit", "kPa"),
        SPREAD_ANGLE,
    ),
    _load,
)
ZONE = Model(
    "tree-zone",
    Text("Zone and simple tests of a tree", "Zone en eenvoudige toets van een boom"),
    STOWA + "6, steps 1 to 4",
    (
        signed("tree_offset", "Offset of the tree", "Afstand van de boom", "m").needed(),
        *(corner.but(required="berm" not in corner.name) for corner in CORNERS),
        f.TREE_HEIGHT.but(default=RULES.trees.height[-1]),
        word("dike_verdict", "Verdict without trees", "Oordeel zonder bomen").but(
            choices={verdict: (name.nl,) for verdict, name in VERDICTS.items()}, default="no_data"
        ),
        *f.TREE_SWITCHES,
        f.OUTSIDE_PROFILE,
        signed("retaining_height", "Retaining height", "Kerende hoogte", "m"),
        number("inner_slope_cotangent", "Inner slope, 1 in", "Binnentalud, 1 op"),
        f.OUTER_SLOPE,
        q.WAVE_HEIGHT,
        f.TEST_LEVEL,
        signed("waterline_offset", "Waterline at the test level", "Waterlijn bij toetspeil", "m"),
        level_field("foreland_level", "Foreland level", "Voorlandhoogte"),
        number("foreland_width", "Foreland width", "Voorlandbreedte", "m"),
        number("width_above_water", "Width above the water", "Breedte boven water", "m"),
        level_field("outer_crest_level", "Level of the outer crest", "Hoogte buitenkruin"),
        level_field("required_crest_level", "Crest for 0.1 l/s/m", "Kruin voor 0,1 l/s/m"),
        f.OVERTOPPING_DISCHARGE,
        f.SOIL_TYPE.but(name="core_material", label=Text("Core material", "Kernmateriaal")),
        number("clay_below_pit", "Clay below the root pit", "Klei onder de kuil", "m"),
        number(
            "clay_unit_weight", "Weight of that clay", "Gewicht van die klei", "kN/m3", at_most=30
        ),
        signed("head_difference", "Head difference", "Verval", "m"),
        number("seepage_length_with_pit", "Seepage length with the pit", "Kwelweg met kuil", "m"),
        number("hinterland_uplift_factor", "Uplift factor, hinterland", "Opbarstfactor achterland"),
        number("pit_uplift_factor", "Uplift factor, pit", "Opbarstfactor kuil"),
        AQUIFER_TOP_LEVEL,
        q.POLDER_LEVEL,
    ),
    (
        number("zone", "Zone", "Zone"),
        word("zone_name", "Name of the zone", "Naam van de zone"),
        word("decided_by", "Deciding step", "Beslissende stap"),
        *(
            word(f"verdict_{name}", f"Verdict, {label}", f"Oordeel {label.nl}")
            for name, label in trees.TESTS.items()
        ),
        word("verdict_tree", "Verdict on the tree alone", "Oordeel over alleen de boom"),
        q.VERDICT,
        q.REASON,
    ),
    _zone,
)
OBSERVATION = Model(
    "regional-observation",
    Text("Verdict from inspection", "Oordeel uit waarnemingen"),
    STOWA + "7 and 8",
    (
        f.TRACK.but(choices=dict.fromkeys(RULES.tracks, ())).needed(),
        signed("observations", "Observed codes", "Waargenomen codes", kind="texts"),
        f.LOAD_SEEN.but(default="daily"),
        f.TRAFFIC_LOAD_APPLIES.but(default=True),
        f.STRENGTH_UNCHANGED,
    ),
    (
        f.OBJECT_TYPE,
        word("mechanism", "Mechanism", "Mechanisme"),
        signed("failure_signs", "Signs of failure", "Faalsignalen", kind="texts"),
        signed("weakness_indicators", "Signs of weakness", "Zwakte-indicatoren", kind="texts"),
        q.VERDICT,
        q.REASON,
    ),
    _observation,
)
MODELS = (LOAD, ZONE, OBSERVATION)
