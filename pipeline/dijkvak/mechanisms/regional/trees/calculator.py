"""The calculator models of trees."""

from dataclasses import fields, replace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import objects, take
from dijkvak.core.errors import refusal
from dijkvak.core.fields import level_field, not_negative, number
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.outputs import FORELAND_LEVEL
from dijkvak.core.rows import as_table, given_or
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import NO_DATA, RANK, VERDICTS
from dijkvak.mechanisms.piping.fields import AQUIFER_TOP_LEVEL
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.height.results import DRY_CREST_LEVEL, WATERLINE_OFFSET
from dijkvak.mechanisms.regional.rules import RULES, STOWA
from dijkvak.mechanisms.regional.trees import results
from dijkvak.mechanisms.regional.trees.evaluate import Surroundings, evaluate
from dijkvak.mechanisms.regional.trees.judge import decide
from dijkvak.mechanisms.regional.trees.loads import tree_load
from dijkvak.mechanisms.regional.trees.schematise import WITHOUT_TREES

CORNERS = (
    number("outer_toe_offset", "Outer toe", "Buitenteen", "m"),
    number("outer_crest_offset", "Outer crest line", "Buitenkruinlijn", "m"),
    number("inner_crest_offset", "Inner crest line", "Binnenkruinlijn", "m"),
    number("inner_berm_root_offset", "Start of the inner berm", "Insteek binnenberm", "m"),
    number("inner_toe_offset", "Inner toe", "Binnenteen", "m"),
)


def _load(row: Row) -> Answer:
    """Return the loads of one tree, with the row's own constants for the wind and the wood."""
    stated = ("wind_speed", "drag_coefficient", "turbulence_intensity", "wood_unit_weight")
    crown, trunk, root = (given_or(getattr(row, field.name)) for field in f.DIAMETERS)
    rules = replace(RULES.trees, **{name: getattr(row, name) for name in stated})
    load = tree_load(row.tree_height, rules, crown=crown, trunk=trunk, root=root)
    return load._asdict() | {"spread_angle": rules.spread_angle}


def _zone(row: Row) -> Answer:
    """Return the zone of one tree, and its verdict from the simple tests."""
    corners = [x for field in CORNERS if (x := getattr(row, field.name)) is not None]
    if corners != sorted(corners):
        raise refusal(
            "the offsets must rise from the outer toe to the inner toe.",
            "de afstanden moeten oplopen van de buitenteen naar de binnenteen.",
        )
    given = as_table(row) | {"core_material": objects([row.core_material])}
    tree = Surroundings(**{one.name: given[one.name] for one in fields(Surroundings)})
    screening = evaluate(tree, built_in_rules("regional"))
    dike_reason = joined([WITHOUT_TREES, VERDICTS[row.dike_verdict]], ": ")
    verdicts = decide(screening, np.array([RANK[row.dike_verdict]]), objects([dike_reason]))
    return take(verdicts.table(), 0)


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
    results.OF_LOAD,
    _load,
)
ZONE = Model(
    "tree-zone",
    Text("Zone and simple tests of a tree", "Zone en eenvoudige toets van een boom"),
    STOWA + "6, steps 1 to 4",
    (
        results.TREE_OFFSET.but(name="tree_offset").needed(),
        *(corner.but(required="berm" not in corner.name) for corner in CORNERS),
        f.TREE_HEIGHT.but(default=RULES.trees.height[-1]),
        results.DIKE_VERDICT.but(
            choices={verdict: (name.nl,) for verdict, name in VERDICTS.items()}, default=NO_DATA
        ),
        *f.TREE_SWITCHES,
        f.OUTSIDE_PROFILE,
        number("retaining_height", "Retaining height", "Kerende hoogte", "m"),
        not_negative("inner_slope_cotangent", "Inner slope, 1 in", "Binnentalud 1:n"),
        f.OUTER_SLOPE,
        q.WAVE_HEIGHT,
        f.TEST_LEVEL,
        WATERLINE_OFFSET,
        FORELAND_LEVEL,
        not_negative("foreland_width", "Foreland width", "Voorlandbreedte", "m"),
        not_negative("width_above_water", "Width above the water", "Breedte boven water", "m"),
        level_field("outer_crest_level", "Level of the outer crest", "Hoogte buitenkruin"),
        DRY_CREST_LEVEL.but(name="required_crest_level"),
        f.OVERTOPPING_DISCHARGE,
        f.SOIL_TYPE.but(name="core_material", label=Text("Core material", "Kernmateriaal")),
        results.CLAY_BELOW_PIT,
        not_negative(
            "clay_unit_weight",
            "Weight of that clay",
            "Volumegewicht van de klei in de kern",
            "kN/m3",
            at_most=30,
        ),
        results.HEAD_DIFFERENCE,
        results.SEEPAGE_LENGTH_WITH_PIT,
        not_negative(
            "hinterland_uplift_factor", "Uplift factor, hinterland", "Opbarstfactor achterland"
        ),
        results.PIT_UPLIFT_FACTOR,
        AQUIFER_TOP_LEVEL,
        q.POLDER_LEVEL,
    ),
    (
        results.ZONE.but(kind="number"),
        results.ZONE_NAME,
        results.DECIDED_BY,
        *results.OF_TESTS,
        results.VERDICT_TREE,
        results.VERDICT,
        results.REASON,
    ),
    _zone,
)
