"""The quantities that the test of trees computes, for its layers and its calculator models."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field, not_negative, number, whole_number, word
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.piping.mechanism import HEAD_DIFFERENCE as OF_PIPING
from dijkvak.mechanisms.regional.rules import STOWA
from dijkvak.mechanisms.regional.trees.evaluate import Tests
from dijkvak.mechanisms.regional.trees.judge import TEST_NAMES


def computed(function: str, field: Field) -> Field:
    """Return a field as the result of a function of this package."""
    return field.but(source=STOWA + "6", formula=f"mechanisms.regional.trees.{function}")


def _of_slope(side: str, nl: str) -> tuple[Field, ...]:
    """Return the results of the detailed check of one slope."""
    en = side.capitalize()
    fields = (
        number(f"factor_{side}", f"{en} factor with the tree", f"Factor {nl} met de boom"),
        number(f"required_factor_{side}", f"Required {side} factor", f"Vereiste factor {nl}"),
        number(
            f"residual_width_{side}",
            f"{en} residual width with the tree",
            f"Restbreedte {nl} met de boom",
            "m",
        ),
    )
    return tuple(computed("detailed_checks.detailed_checks", field) for field in fields)


# The tree and its place
TREE_COUNT = computed(
    "schematise.schematise", whole_number("tree_count", "Number of trees", "Aantal bomen")
)
TREE_OFFSET = number("offset_m", "Offset of the tree", "Afstand van de boom", "m")
TREE_HEIGHT = computed("surroundings.trees_at", f.TREE_HEIGHT)
ZONE = computed(
    "evaluate.zone_of", whole_number("zone", "Number of the zone", "Nummer van de zone")
)
ZONE_NAME = computed("evaluate.zone_of", word("zone_name", "Zone", "Zone"))

# Its loads
OF_LOAD = tuple(
    computed("loads.tree_load", field)
    for field in (
        *f.DIAMETERS,
        not_negative("wind_pressure", "Wind pressure", "Stuwdruk", "kPa"),
        not_negative("crown_area", "Crown area", "Kroonoppervlak", "m2"),
        not_negative("total_wind_force", "Wind force on the tree", "Windkracht op de boom", "kN"),
        not_negative("wind_force", "Wind force per metre", "Windkracht per meter", "kN/m"),
        not_negative(
            "wind_height", "Height of that force", "Aangrijpingshoogte van de windkracht", "m"
        ),
        not_negative("tree_volume", "Volume of the tree", "Houtvolume van de boom", "m3"),
        not_negative("weight_force", "Weight per metre", "Gewicht per meter", "kN/m"),
        not_negative("root_pressure", "Pressure under the roots", "Druk onder de kluit", "kPa"),
        not_negative("spread_angle", "Spread of the loads", "Spreidingshoek", "degrees"),
    )
)

# The pit that it leaves when it falls
PIT_LEVEL = computed(
    "surroundings.trees_at",
    level_field("pit_level", "Bottom of the root pit", "Bodem van de ontgrondingskuil"),
)
HEAD_DIFFERENCE = computed("surroundings.trees_at", OF_PIPING)
SEEPAGE_LENGTH_WITH_PIT = computed(
    "surroundings.trees_at",
    not_negative(
        "seepage_length_with_pit", "Seepage length with the pit", "Kwelweg met de kuil", "m"
    ),
)
PIT_UPLIFT_FACTOR = computed(
    "surroundings.trees_at",
    not_negative("pit_uplift_factor", "Uplift factor of the pit", "Opbarstfactor van de kuil"),
)
CLAY_BELOW_PIT = computed(
    "surroundings.trees_at",
    not_negative("clay_below_pit", "Clay below the root pit", "Klei onder de kuil", "m"),
)
OF_SLOPES = (*_of_slope("inward", "binnenwaarts"), *_of_slope("outward", "buitenwaarts"))

# The verdicts
OF_TESTS = tuple(
    computed("evaluate.evaluate", word(f"verdict_{test}", f"Verdict, {name}", f"Oordeel {name.nl}"))
    for test, name in zip(Tests._fields, TEST_NAMES, strict=True)
)
VERDICT_TREE = computed(
    "judge.decide",
    word("verdict_tree", "Verdict on the tree alone", "Oordeel over de boom afzonderlijk"),
)
DIKE_VERDICT = computed(
    "schematise.schematise", word("dike_verdict", "Verdict without trees", "Oordeel zonder bomen")
)
DECIDED_BY = computed("judge.decide", q.DECIDED_BY)
VERDICT = computed("judge.decide", q.VERDICT)
REASON = computed("judge.decide", q.REASON)
ASSUMED = computed("judge.judge", word("assumed", "Assumed", "Aangenomen"))
