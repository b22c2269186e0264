"""The quantities of slope stability that users give: soil parameters and attributes."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field
from dijkvak.core.soil import UNIT_WEIGHT
from dijkvak.core.text import Text
from dijkvak.physics.slope.model import BISHOP, MOHR_COULOMB, SHANSEP, SPENCER, UPLIFT_VAN

UNSATURATED_UNIT_WEIGHT = Field(
    "unsaturated_unit_weight",
    Text("Unit weight above the phreatic line", "Volumegewicht boven de freatische lijn"),
    "kN/m3",
    above=0,
    at_most=30,
    aliases={"gamma_unsat": 1, "gamma_droog": 1, "AbovePhreaticLevel": 1},
)
STRENGTH_MODEL = Field(
    "strength_model",
    Text("Strength model", "Sterktemodel"),
    kind="text",
    choices={
        MOHR_COULOMB: ("CPhi", "drained", "gedraineerd"),
        SHANSEP: ("su", "SuCalculated", "undrained", "ongedraineerd"),
    },
    aliases={"sterktemodel": 1},
)
COHESION = Field(
    "cohesion", Text("Cohesion", "Cohesie"), "kPa", at_least=0, at_most=1e5, aliases={"cohesie": 1}
)
FRICTION_ANGLE = Field(
    "friction_angle",
    Text("Friction angle", "Hoek van inwendige wrijving"),
    "degrees",
    at_least=0,
    at_most=70,
    aliases={"phi": 1, "wrijvingshoek": 1},
)
DILATANCY_ANGLE = Field(
    "dilatancy_angle", Text("Dilatancy angle", "Dilatantiehoek"), "degrees", at_least=0, at_most=70
)
STRENGTH_RATIO = Field(
    "strength_ratio",
    Text("Undrained strength ratio S", "Ongedraineerde schuifsterkteratio S"),
    at_least=0,
    at_most=3,
    aliases={"ShearStrengthRatio": 1, "schuifsterkteratio": 1},
)
STRENGTH_EXPONENT = Field(
    "strength_exponent",
    Text("Strength increase exponent m", "Sterktetoename-exponent m"),
    at_least=0,
    at_most=1,
    aliases={"StrengthIncreaseExponent": 1, "sterktetoename_exponent": 1},
)
PRE_OVERBURDEN_PRESSURE = Field(
    "pre_overburden_pressure",
    Text("Pre-overburden pressure POP", "Pre-overburden pressure POP"),
    "kPa",
    at_least=0,
    at_most=1e4,
    aliases={"pop": 1},
)
STRENGTHS = (COHESION, FRICTION_ANGLE, STRENGTH_RATIO, STRENGTH_EXPONENT, PRE_OVERBURDEN_PRESSURE)


def _spreads(of: Field) -> tuple[Field, Field]:
    deviation = Text(f"Standard deviation of {of.name}", f"Standaardafwijking van {of.name}")
    variation = Text(f"Coefficient of variation of {of.name}", f"Variatiecoëfficiënt van {of.name}")
    return tuple(  # type: ignore[return-value]
        Field(
            f"{of.name}_{kind}",
            label,
            unit,
            at_least=0,
            at_most=most,
            aliases={f"{alias}_{kind}": 1 for alias in of.aliases},
        )
        for kind, label, unit, most in (
            ("sd", deviation, of.unit, of.at_most),
            ("cv", variation, "", 5),
        )
    )


SPREADS = {strength: _spreads(strength) for strength in STRENGTHS}
SOIL_PARAMETERS = (
    UNIT_WEIGHT.needed(),
    UNSATURATED_UNIT_WEIGHT,
    STRENGTH_MODEL,
    DILATANCY_ANGLE,
    *STRENGTHS,
    *(spread for pair in SPREADS.values() for spread in pair),
)

METHOD = Field(
    "method",
    Text("Method", "Methode"),
    kind="text",
    choices={BISHOP: (), UPLIFT_VAN: ("liftvan",), SPENCER: ()},
)
STABILITY_METHOD = METHOD.but(
    name="stability_method", label=Text("Method for slope stability", "Glijvlakmethode")
)
DIKE_MATERIAL = Field(
    "dike_material",
    Text("Soil of the dike body", "Dijksmateriaal"),
    kind="text",
    aliases={"dijksmateriaal": 1, "dijkmateriaal": 1},
)
DIKE_TYPE = Field(
    "stability_dike_type",
    Text("Dike body on subsoil", "Dijklichaam op ondergrond"),
    kind="text",
    choices={
        "clay_on_clay": ("klei op klei",),
        "clay_on_sand": ("klei op zand",),
        "sand_on_clay": ("zand op klei",),
        "sand_on_sand": ("zand op zand",),
    },
)
MEAN_WATER_LEVEL = level_field(
    "mean_water_level", "Mean outer water level", "Gemiddelde buitenwaterstand"
)
LOW_WATER_LEVEL = level_field("low_water_level", "Low outer water level", "Lage buitenwaterstand")
DAILY_HEAD = level_field("daily_head", "Daily head in the aquifer", "Dagelijkse stijghoogte")
DAILY_PHREATIC_LEVEL = level_field(
    "daily_phreatic_level",
    "Daily phreatic level under the crest",
    "Dagelijkse freatische waterstand onder de kruin",
)
PHREATIC_LEVEL = level_field(
    "phreatic_level",
    "Phreatic level under the crest at high water",
    "Freatische waterstand onder de kruin bij hoogwater",
)
AQUIFER_HEAD = level_field(
    "aquifer_head", "Head in the aquifer at high water", "Stijghoogte bij hoogwater"
)
FORELAND_LEAKAGE_LENGTH = Field(
    "foreland_leakage_length",
    Text("Leakage length of the foreland", "Leklengte van het voorland"),
    "m",
    at_least=0,
)
HINTERLAND_LEAKAGE_LENGTH = Field(
    "hinterland_leakage_length",
    Text("Leakage length of the hinterland", "Leklengte van het achterland"),
    "m",
    above=0,
)
INTRUSION_LENGTH = Field(
    "intrusion_length",
    Text("Intrusion length", "Indringingslengte"),
    "m",
    at_least=0,
    at_most=50,
    aliases={"indringingslengte": 1},
)
TRAFFIC_LOAD = Field(
    "traffic_load",
    Text("Traffic load on the crest", "Verkeersbelasting op de kruin"),
    "kPa",
    at_least=0,
    at_most=500,
    aliases={"verkeersbelasting": 1},
)
BREACH_PROBABILITY = Field(
    "breach_probability",
    Text(
        "Probability of a breach after an outward slide",
        "Kans op een bres na buitenwaarts afschuiven",
    ),
    above=0,
    at_most=1,
)

# What every rule set needs to make a model.
MODEL_ATTRIBUTES = (
    DIKE_MATERIAL.needed(),
    STABILITY_METHOD,
    TRAFFIC_LOAD,
    q.POLDER_LEVEL,
    q.DITCH_DEPTH,
    q.DITCH_BOTTOM_LEVEL,
)
