"""The results of slope stability, and the layers that hold them under every rule set."""

from dijkvak.core import outputs, verdict
from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field, number, positive, word
from dijkvak.core.soil import SEGMENT_ID
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD

CODES = {INWARD: "stbi", OUTWARD: "stbu"}
SEARCH = "physics.slope.search.search"
SLOPES = "mechanisms.stability.schematisation.slopes_of"
MODEL_OF = "mechanisms.stability.stages.model_of"


def _offset(name: str, en: str, nl: str) -> Field:
    return number(name, en, nl, "m", formula=SEARCH)


def _level(name: str, en: str, nl: str) -> Field:
    return level_field(name, en, nl, formula=SEARCH)


FACTOR = q.FACTOR.but(
    source="Bishop, Uplift-Van and Spencer, as in D-Stability",
    formula="physics.slope.equilibrium.uplift_van",
)
LIKELY_FACTOR = FACTOR.but(name=verdict.LIKELY_FACTOR)
ENTRY_OFFSET = _offset(
    "entry_offset", "Offset where the plane enters", "Intredepunt t.o.v. de referentielijn"
)
EXIT_OFFSET = _offset(
    "exit_offset", "Offset where the plane comes out", "Uittredepunt t.o.v. de referentielijn"
)
ENTRY_LEVEL = _level("entry_level", "Level where the plane enters", "Hoogte van het intredepunt")
EXIT_LEVEL = _level("exit_level", "Level where the plane comes out", "Hoogte van het uittredepunt")
SLIP_DEPTH = number(
    "slip_depth", "Depth of the slide", "Diepte van de afschuiving", "m", formula=SEARCH
)
SLOPE_HEIGHT = number(
    "slope_height",
    "Height of the slope",
    "Hoogte van het talud",
    "m",
    formula="mechanisms.stability.profile.SlopeProfile.height",
)
UPLIFT_FACTOR = number(
    "uplift_factor",
    "Uplift factor behind the dike",
    "Opdrijfveiligheid achter de dijk",
    formula=MODEL_OF,
)
STORED_MODEL = word(
    "model",
    "Layers, water lines, loads and plane as JSON",
    "Lagen, waterlijnen, belastingen en glijvlak als JSON",
    formula="physics.slope.stored.Solved.as_json",
)
SEGMENT = SEGMENT_ID.but(formula="core.site.Site.segment_ids")

# What every layer says of a plane, and what the layer of cross-sections says of the governing one.
PLANE_IN_BRIEF = (
    q.SOIL_PROFILE_ID.but(formula=SLOPES),
    f.METHOD.but(formula=MODEL_OF),
    ENTRY_OFFSET,
    EXIT_OFFSET,
    FACTOR,
)
_PLANE = (
    *PLANE_IN_BRIEF,
    ENTRY_LEVEL,
    EXIT_LEVEL,
    SLIP_DEPTH,
    _offset("active_centre_offset", "Active centre, offset", "Actief middelpunt, afstand"),
    _level("active_centre_level", "Active centre, level", "Actief middelpunt, hoogte"),
    _offset("passive_centre_offset", "Passive centre, offset", "Passief middelpunt, afstand"),
    _level("passive_centre_level", "Passive centre, level", "Passief middelpunt, hoogte"),
    _level("tangent_level", "Lowest level of the plane", "Laagste punt van het glijvlak"),
    f.DIKE_MATERIAL,
    SLOPE_HEIGHT,
)
STATEMENTS = (f.SLIP_ENTRY_WIDTH, f.STRENGTH_IN_UPLIFT)  # the user's, on which a verdict may rest
HEAD_OFFSET = f.HEAD_OFFSET.but(formula="mechanisms.stability.water.place_of_head")
GOVERNING_PLANE = {INWARD: (*_PLANE, UPLIFT_FACTOR, HEAD_OFFSET, *STATEMENTS), OUTWARD: _PLANE}

KINDS = "mechanisms.stability.slide_kinds"
KIND_OF_SLIDE = (
    word("slide_kind", "Kind of slide", "Soort afschuiving", formula=f"{KINDS}.kind_of"),
    number(
        "factor_through_crest",
        "Factor of the weakest plane through the crest",
        "Factor van het zwakste glijvlak door de kruin",
        formula=f"{KINDS}.record_kinds",
    ),
)
WITHOUT_STRENGTH = number(
    "factor_without_uplift_strength",
    "Factor if lifted cover has no strength",
    "Factor als een opgedreven deklaag geen sterkte heeft",
    formula=f"{KINDS}.record_without_strength",
)
# What a section shows of its governing plane, and the layer of cross-sections of each.
BESIDE_THE_PLANE = {INWARD: (*KIND_OF_SLIDE, WITHOUT_STRENGTH, *STATEMENTS), OUTWARD: KIND_OF_SLIDE}

# The step from factor to probability, which only the WBI 2017 takes.
RISKEER = "WBI 2017, as in Riskeer"
WBI_RULES = "mechanisms.stability.rules.StabilityRules"
WBI_MODEL_FACTOR = positive(
    "model_factor", "Model factor", "Modelfactor", formula=f"{WBI_RULES}.model_factor"
)
WBI_PROBABILITY = q.PROBABILITY.but(source=RISKEER, formula=f"{WBI_RULES}.total_probability")
WBI_REQUIRED_FACTOR = q.REQUIRED_FACTOR.but(source=RISKEER, formula=f"{WBI_RULES}.required_factor")


def further_layers(side: int, per_scenario: Field) -> dict[str, tuple[Field, ...]]:
    """Return the further layers of one side. A rule set adds one result for each scenario."""
    code = CODES[side]
    return {
        f"{code}_planes": (*outputs.PLACE, *PLANE_IN_BRIEF),
        f"{code}_scenarios": (*outputs.PLACE, *PLANE_IN_BRIEF, q.SCENARIO_WEIGHT, per_scenario),
        f"{code}_models": (*outputs.PLACE, STORED_MODEL),
    }
