"""The quantities of slope stability that users give: soil parameters and attributes."""

from dijkvak.core.fields import (
    Field,
    flag,
    level_field,
    not_negative,
    number,
    positive,
    spelt,
    word,
)
from dijkvak.core.soil import UNIT_WEIGHT
from dijkvak.core.text import Text
from dijkvak.physics.slope.model import BISHOP, MOHR_COULOMB, SHANSEP, SPENCER, UPLIFT_VAN

UNSATURATED_UNIT_WEIGHT = positive(
    "unsaturated_unit_weight",
    "Unit weight above the phreatic line",
    "Volumegewicht boven de freatische lijn",
    "kN/m3",
    at_most=30,
    aliases=spelt("gamma_unsat", "gamma_droog", "AbovePhreaticLevel"),
    usual=(3, 25),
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
COHESION = not_negative(
    "cohesion", "Cohesion", "Cohesie", "kPa", at_most=1e5, aliases=spelt("cohesie")
)
FRICTION_ANGLE = not_negative(
    "friction_angle",
    "Friction angle",
    "Hoek van inwendige wrijving",
    "degrees",
    at_most=70,
    aliases=spelt("phi", "wrijvingshoek"),
    usual=(2, 55),
)
DILATANCY_ANGLE = not_negative(
    "dilatancy_angle", "Dilatancy angle", "Dilatantiehoek", "degrees", at_most=70
)
STRENGTH_RATIO = not_negative(
    "strength_ratio",
    "Undrained strength ratio S",
    "Ongedraineerde schuifsterkteratio S",
    at_most=3,
    aliases=spelt("ShearStrengthRatio", "schuifsterkteratio"),
)
STRENGTH_EXPONENT = not_negative(
    "strength_exponent",
    "Strength increase exponent m",
    "Sterktetoename-exponent m",
    at_most=1,
    aliases=spelt("StrengthIncreaseExponent", "sterktetoename_exponent"),
)
PRE_OVERBURDEN_PRESSURE = not_negative(
    "pre_overburden_pressure",
    "Pre-overburden pressure POP",
    "Grensspanning min terreinspanning, POP",
    "kPa",
    at_most=1e4,
    aliases=spelt("pop"),
    usual=(0.5, 500),
)
STRENGTHS = (COHESION, FRICTION_ANGLE, STRENGTH_RATIO, STRENGTH_EXPONENT, PRE_OVERBURDEN_PRESSURE)


def _spreads(of: Field) -> tuple[Field, Field]:
    """Return the fields for the standard deviation and coefficient of variation of a strength."""
    deviation = of.qualified("standard deviation", "standaardafwijking").label
    variation = of.qualified("coefficient of variation", "variatiecoëfficiënt").label

    def spread(kind: str, label: Text, unit: str, most: float) -> Field:
        aliases = spelt(*(f"{alias}_{kind}" for alias in of.aliases))
        return Field(f"{of.name}_{kind}", label, unit, at_least=0, at_most=most, aliases=aliases)

    return spread("sd", deviation, of.unit, of.at_most), spread("cv", variation, "", 5)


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
CHARACTERISTIC_STRENGTHS = flag(
    "characteristic_strengths",
    "Strengths without a spread are characteristic values, and no means",
    "Sterktes zonder spreiding zijn karakteristieke waarden, geen gemiddelden",
)
DIKE_MATERIAL = word(
    "dike_material",
    "Soil of the dike body",
    "Dijksmateriaal",
    aliases=spelt("dijksmateriaal", "dijkmateriaal"),
)
FILL_MATERIAL = word("fill_material", "Design: soil of the fill", "Ontwerp: ophoogmateriaal")
FILL_CONSOLIDATED = flag(
    "fill_consolidated",
    "Design: the soil has consolidated under the fill",
    "Ontwerp: de ondergrond is onder de ophoging geconsolideerd",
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
HEAD_OFFSET = number(
    "aquifer_head_offset",
    "Offset at which aquifer_head holds",
    "Plaats van de stijghoogte t.o.v. de referentielijn",
    "m",
    at_least=-2000,
    at_most=2000,
)
DEEP_AQUIFER_HEAD = level_field(
    "deep_aquifer_head",
    "Head in a second aquifer under cover at high water",
    "Stijghoogte in een tweede watervoerend pakket bij hoogwater",
)
FORELAND_LEAKAGE_LENGTH = not_negative(
    "foreland_leakage_length",
    "Leakage length of the foreland",
    "Leklengte van het voorland",
    "m",
    usual=(3, 5_000),
)
HINTERLAND_LEAKAGE_LENGTH = positive(
    "hinterland_leakage_length",
    "Leakage length of the hinterland",
    "Leklengte van het achterland",
    "m",
    usual=(3, 5_000),
)
INTRUSION_LENGTH = not_negative(
    "intrusion_length",
    "Intrusion length",
    "Indringingslengte",
    "m",
    at_most=50,
    aliases=spelt("indringingslengte"),
)
SLIP_ENTRY_WIDTH = not_negative(
    "slip_entry_width",
    "Width behind the outer crest line within which a slide must enter to count",
    "Breedte van de intredezone, vanaf de buitenkruinlijn",
    "m",
    at_most=200,
)
STRENGTH_IN_UPLIFT = flag(
    "strength_in_uplift", "Lifted cover keeps its strength", "Opgedreven deklaag houdt haar sterkte"
)
TRAFFIC_LOAD = not_negative(
    "traffic_load",
    "Traffic load on the crest",
    "Verkeersbelasting op de kruin",
    "kPa",
    at_most=500,
    aliases=spelt("verkeersbelasting"),
    usual=(2, 100),
)
BREACH_PROBABILITY = positive(
    "breach_probability",
    "Probability of a breach after an outward slide",
    "Kans op een bres na buitenwaarts afschuiven",
    at_most=1,
)
