"""The calculator models of trees."""

from dataclasses import replace
from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.arrays import take
from dijkvak.core.errors import refusal
from dijkvak.core.fields import level_field, not_negative, number, word
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import as_table, given_or
from dijkvak.core.text import Text
from dijkvak.core.verdict import RANK, VERDICTS
from dijkvak.mechanisms.piping.fields import AQUIFER_TOP_LEVEL
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import RULES, STOWA
from dijkvak.mechanisms.regional.trees import simple_tests
from dijkvak.mechanisms.regional.trees.loads import tree_load

CORNERS = (
    number("outer_toe_offset", "Outer toe", "Buitenteen", "m"),
    number("outer_crest_offset", "Outer crest line", "Buitenkruinlijn", "m"),
    number("inner_crest_offset", "Inner crest line", "Binnenkruinlijn", "m"),
    number("inner_berm_root_offset", "Start of the inner berm", "Insteek binnenberm", "m"),
    number("inner_toe_offset", "Inner toe", "Binnenteen", "m"),
)


def _load(row: Row) -> dict[str, Any]:
    stated = ("wind_speed", "drag_coefficient", "turbulence_intensity", "wood_unit_weight")
    crown, trunk, root = (given_or(getattr(row, field.name)) for field in f.DIAMETERS)
    rules = replace(RULES.trees, **{name: getattr(row, name) for name in stated})
    load = tree_load(row.tree_height, rules, crown=crown, trunk=trunk, root=root)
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
    result, dike = simple_tests.screened(given, RULES), RANK[row.dike_verdict]
    return take(simple_tests.concluded(result, dike), 0)


LOAD = Model(
    "tree-load",
    Text("Wind load and weight of a tree", "Windbelasting en gewicht van een boom"),
    STOWA + "6",
    (
        f.TREE_HEIGHT.needed(),
        not_negative(
            "wind_speed", "Wind speed", "Windsnelheid", "m/s", default=RULES.trees.wind_speed
        ),
        not_negative(
            "drag_coefficient",
            "Drag coefficient",
            "Luchtweerstandscoëfficiënt",
            default=RULES.trees.drag_coefficient,
        ),
        not_negative(
            "turbulence_intensity",
            "Turbulence intensity",
            "Turbulentie-intensiteit",
            default=RULES.trees.turbulence_intensity,
        ),
        not_negative(
            "wood_unit_weight",
            "Weight of the wood",
            "Gewicht van het hout",
            "kN/m3",
            default=RULES.trees.wood_unit_weight,
            at_most=30,
        ),
        *f.DIAMETERS,
    ),
    (
        *f.DIAMETERS,
        not_negative("wind_pressure", "Wind pressure", "Stuwdruk", "kPa"),
        not_negative("crown_area", "Crown area", "Kroonoppervlak", "m2"),
        not_negative("total_wind_force", "Wind force on the tree", "Windkracht op de boom", "kN"),
        not_negative("wind_force", "Wind force per metre", "Windkracht per meter", "kN/m"),
        not_negative("wind_height", "Height of that force", "Hoogte van die kracht", "m"),
        not_negative("tree_volume", "Volume of the tree", "Inhoud van de boom", "m3"),
        not_negative("weight_force", "Weight per metre", "Gewicht per meter", "kN/m"),
        not_negative("root_pressure", "Pressure under the roots", "Druk onder de kluit", "kPa"),
        not_negative("spread_angle", "Spread of the loads", "Spreidingshoek", "degrees"),
    ),
    _load,
)
ZONE = Model(
    "tree-zone",
    Text("Zone and simple tests of a tree", "Zone en eenvoudige toets van een boom"),
    STOWA + "6, steps 1 to 4",
    (
        number("tree_offset", "Offset of the tree", "Afstand van de boom", "m").needed(),
        *(corner.but(required="berm" not in corner.name) for corner in CORNERS),
        f.TREE_HEIGHT.but(default=RULES.trees.height[-1]),
        word("dike_verdict", "Verdict without trees", "Oordeel zonder bomen").but(
            choices={verdict: (name.nl,) for verdict, name in VERDICTS.items()}, default="no_data"
        ),
        *f.TREE_SWITCHES,
        f.OUTSIDE_PROFILE,
        number("retaining_height", "Retaining height", "Kerende hoogte", "m"),
        not_negative("inner_slope_cotangent", "Inner slope, 1 in", "Binnentalud, 1 op"),
        f.OUTER_SLOPE,
        q.WAVE_HEIGHT,
        f.TEST_LEVEL,
        number("waterline_offset", "Waterline at the test level", "Waterlijn bij toetspeil", "m"),
        level_field("foreland_level", "Foreland level", "Voorlandhoogte"),
        not_negative("foreland_width", "Foreland width", "Voorlandbreedte", "m"),
        not_negative("width_above_water", "Width above the water", "Breedte boven water", "m"),
        level_field("outer_crest_level", "Level of the outer crest", "Hoogte buitenkruin"),
        level_field("required_crest_level", "Crest for 0.1 l/s/m", "Kruin voor 0,1 l/s/m"),
        f.OVERTOPPING_DISCHARGE,
        f.SOIL_TYPE.but(name="core_material", label=Text("Core material", "Kernmateriaal")),
        not_negative("clay_below_pit", "Clay below the root pit", "Klei onder de kuil", "m"),
        not_negative(
            "clay_unit_weight", "Weight of that clay", "Gewicht van die klei", "kN/m3", at_most=30
        ),
        number("head_difference", "Head difference", "Verval", "m"),
        not_negative(
            "seepage_length_with_pit", "Seepage length with the pit", "Kwelweg met kuil", "m"
        ),
        not_negative(
            "hinterland_uplift_factor", "Uplift factor, hinterland", "Opbarstfactor achterland"
        ),
        not_negative("pit_uplift_factor", "Uplift factor, pit", "Opbarstfactor kuil"),
        AQUIFER_TOP_LEVEL,
        q.POLDER_LEVEL,
    ),
    (
        not_negative("zone", "Zone", "Zone"),
        word("zone_name", "Name of the zone", "Naam van de zone"),
        q.DECIDED_BY,
        *(
            word(f"verdict_{name}", f"Verdict, {label}", f"Oordeel {label.nl}")
            for name, label in simple_tests.TESTS.items()
        ),
        word("verdict_tree", "Verdict on the tree alone", "Oordeel over alleen de boom"),
        q.VERDICT,
        q.REASON,
    ),
    _zone,
)
MODELS = (LOAD, ZONE)
