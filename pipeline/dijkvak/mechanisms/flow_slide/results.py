"""The quantities that flow slides give, in the layers and in the calculator."""

from typing import TypedDict

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, flag, level_field, not_negative, number, positive, word
from dijkvak.core.text import Text
from dijkvak.mechanisms.flow_slide import fields as f

STANDARD = "flow-slide-wti2017"
MANUAL = "Schematiseringshandleiding zettingsvloeiing"


class Origin(TypedDict):
    source: str
    formula: str


def origin(formula: str, source: str) -> Origin:
    """Return the options that tie a field to a function of this package, and to its source."""
    return Origin(source=source, formula=f"mechanisms.flow_slide.{formula}")


def _shown(given: Field, en: str, nl: str, found: Origin) -> Field:
    """Return an input as a result, with a label that says which value the layer holds."""
    return given.but(label=Text(en, nl), **found)


JOINED = origin("profile.joined_profile", f"{MANUAL}, 7.1")
FOUND = origin("bank.find_bank", f"{MANUAL}, 7.1.2")
HEIGHT = origin("bank.Bank.fictitious_height", f"{STANDARD}, 3.3.1")
TREND = origin("forecast.trend", f"{MANUAL}, 7.1.5")
TAKEN = origin("schematise.schematise", f"{STANDARD}, 3.2")
SOIL = origin("soil.Subsoil.of_bank", f"{MANUAL}, 7.2")
SIMPLE = origin("simple.criteria", f"{STANDARD}, 3.2")
FREQUENCY = origin("detailed.frequency", f"{STANDARD}, equation 2.1")
REACH = origin("evaluate.reach_of", f"{STANDARD}, 3.3.3")
LENGTH = origin("retrogression.retrogression_length", f"{STANDARD}, equation 2.4")
EXCEEDED = origin("retrogression.exceedance", f"{STANDARD}, 3.3.3")
SECTION = origin("detailed.section_result", f"{STANDARD}, 3.3.4 to 3.3.6")
JUDGED = origin("judge.judge_bank", f"{STANDARD}, 3.2 and 3.3")

# The bank

SHAPE = tuple(one.but(**FOUND) for one in (f.CHANNEL_DEPTH, f.BANK_SLOPE, f.FORELAND_WIDTH))
REACHES_BOTTOM = flag(
    "reaches_bottom",
    "The soundings reach the bottom",
    "Peiling reikt tot de geulbodem",
    **origin("profile.JoinedProfile.reaches_bottom", f"{MANUAL}, 7.1.2"),
)
EDGE_LEVEL = level_field(
    "channel_edge_level", "Level of the channel edge", "Hoogte van de geulrand", **FOUND
)
BOTTOM_LEVEL = level_field(
    "channel_bottom_level", "Level of the channel bottom", "Hoogte van de geulbodem", **FOUND
)
ASSESSMENT_LEVEL = level_field(
    "assessment_level", "Assessment level", "Beoordelingsniveau", **FOUND
)
DIKE_HEIGHT = not_negative("dike_height", "Dike height", "Dijkhoogte", "m", **TAKEN)
OUTER_SLOPE = positive(
    "outer_slope_cotangent", "Outer slope (cotangent)", "Buitentalud (cotangens)", **TAKEN
)
DROP = not_negative(
    "foreland_drop", "Fall from toe to edge", "Hoogteverschil van teen tot geulrand", "m", **FOUND
).but(default=0)
EDGE_HEIGHT = not_negative(
    "edge_height_above_low_water", "Edge above low water", "Geulrand boven laagwater", "m", **FOUND
).but(default=0)
BANK_DISTANCE = not_negative(
    "bank_distance",
    "Toe to bank, at the assessment level",
    "Afstand van teen tot oever, op beoordelingsniveau",
    "m",
    **FOUND,
)
STEEPEST = not_negative(
    "steepest_slope_cotangent",
    "Steepest 5 m (1d, cotangent)",
    "Steilste 5 m (1d, cotangens)",
    **FOUND,
)
INTERVALS = not_negative(
    "interval_slope_cotangents",
    "Slope per 5 m (1e)",
    "Helling per 5 m (1e)",
    **origin("bank.interval_slopes", f"{STANDARD}, table 3.2"),
).listed()
FICTITIOUS_HEIGHT = positive(
    "fictitious_height", "Fictitious height", "Rekentaludhoogte", "m", **HEIGHT
)
REVETMENT_END_HEIGHT = number(
    "revetment_end_height",
    "Its end above the bottom",
    "Hoogte van het einde van de bestorting boven de geulbodem",
    "m",
    **TAKEN,
)

# The simple test

MARGIN = not_negative(
    "margin", "Margin of the signal profile", "Marge van het signaleringsprofiel", "m", **SIMPLE
)
SIGNAL_DISTANCE = not_negative(
    "signal_distance",
    "Toe to signal profile",
    "Afstand van teen tot signaleringsprofiel",
    "m",
    **SIMPLE,
)
HARMFUL = flag("harmful", "A slide would do harm (1a)", "Een vloeiing is schadelijk (1a)", **SIMPLE)
UNDERMINED = _shown(f.UNDERMINED, "Revetment undermined (1b)", "Bestorting ondermijnd (1b)", SIMPLE)
CRITICAL_SLOPE = number(
    "critical_slope_cotangent",
    "Critical slope (1e, cotangent)",
    "Kritieke helling (1e, cotangens)",
    **SIMPLE,
)
LIQUEFACTION = flag(
    "liquefaction_possible", "Liquefaction possible (1e)", "Verweking mogelijk (1e)", **SIMPLE
)
BREACHING = flag(
    "breaching_possible", "Breaching possible (1e)", "Bresvloeiing mogelijk (1e)", **SIMPLE
)
CRITERIA = (
    MARGIN,
    SIGNAL_DISTANCE,
    BANK_DISTANCE,
    FICTITIOUS_HEIGHT,
    CRITICAL_SLOPE,
    HARMFUL,
    UNDERMINED,
    LIQUEFACTION,
    BREACHING,
)

# The detailed test

CONTAINS_SAND = flag("contains_sand", "It has sand or silt", "Bevat zand of silt", **SOIL)
ALLOWED = number(
    "allowed_retrogression", "Allowable retrogression", "Toelaatbare inscharing", "m", **REACH
)
RETROGRESSION = not_negative(
    "retrogression_length", "Retrogression length", "Inscharingslengte", "m", **LENGTH
)
EXCEEDANCE = number(
    "probability_exceedance",
    "Exceedance, given a slide",
    "Overschrijdingskans, gegeven een vloeiing",
    **EXCEEDED,
).but(at_least=0, at_most=1)
FREQUENCY_PER_KM = number(
    "frequency_per_km", "Slides per km", "Vloeiingen per km", "1/year", **FREQUENCY
)
SCENARIO_FREQUENCIES = FREQUENCY_PER_KM.but(name="scenario_frequencies_per_km").listed()
SCENARIO_PROBABILITIES = not_negative(
    "scenario_probabilities", "Scenario probabilities", "Scenariokansen", **SOIL
).listed()
OCCURRENCE = number(
    "probability_occurrence",
    "Probability of a slide in the section",
    "Kans op een vloeiing in het vak",
    "1/year",
    **SECTION,
)
SECTION_PROBABILITY = outputs.SECTION_PROBABILITY.but(**SECTION)
REQUIRED_PROBABILITY = q.REQUIRED_PROBABILITY.but(
    **origin("detailed.required_probability", f"{STANDARD}, 3.3.5")
)
UNITY_CHECK = number(
    "unity_check", "Probability over requirement", "Kans gedeeld door eis", **SECTION
)
REQUIRED_AS_DIRECT = number(
    "required_probability_direct",
    "Requirement as a direct mechanism",
    "Eis als direct mechanisme",
    "1/year",
    **origin("detailed.required_as_direct", f"{STANDARD}, equation 2.10"),
)
EXTRA_FORELAND_WIDTH = number(
    "extra_foreland_width",
    "Extra foreland that puts the bank beyond the signal profile",
    "Tekort aan voorland ten opzichte van het signaleringsprofiel",
    "m",
    **origin("judge.conclude", f"{STANDARD}, 3.2"),
)

# The layers

_OF_BANK = (
    q.DECIDED_BY.but(**JUDGED),
    *SHAPE,
    f.MIGRATION_RATE.but(**REACH),
    ALLOWED,
    _shown(
        RETROGRESSION,
        "Retrogression that 1 slide in 20 exceeds",
        "Inscharingslengte met 5 % overschrijdingskans",
        REACH,
    ),
    _shown(
        q.PROBABILITY,
        "Probability on the shortest section (50 m)",
        "Kans op het kortste vak (50 m)",
        SECTION,
    ),
    _shown(
        q.FACTOR,
        "Requirement over probability, or margin in the simple test",
        "Eis gedeeld door kans, of marge in de eenvoudige toets",
        JUDGED,
    ),
)
_OF_SOIL = (
    _shown(
        f.STATE_PARAMETER,
        "State parameter of the loosest 5 m",
        "State parameter van de losste 5 m",
        SOIL,
    ),
    f.D50.but(**SOIL),
    f.COHESIVE_LAYERS_FACTOR.but(**SOIL),
)
OF_SECTION = (
    *_OF_BANK,
    SECTION_PROBABILITY,
    REQUIRED_PROBABILITY,
    UNITY_CHECK,
    EXTRA_FORELAND_WIDTH,
    OCCURRENCE,
    REQUIRED_AS_DIRECT,
)
OF_CROSS_SECTION = (
    *_OF_BANK,
    *_OF_SOIL,
    word("survey", "Survey", "Peiling", **JOINED),
    REACHES_BOTTOM,
    _shown(
        f.PROFILE_IS_FORECAST,
        "Worst profile of the period",
        "Ongunstigste profiel van de periode",
        TAKEN,
    ),
    number(
        "retreat_rate", "Retreat of the bank", "Terugschrijding van de oever", "m/year", **TREND
    ),
    number("deepening_rate", "Deepening of the bed", "Verdieping van de bodem", "m/year", **TREND),
    f.LOW_WATER_LEVEL.but(**TAKEN),
    number(
        "toe_offset",
        "Offset of the outer toe",
        "Buitenteen t.o.v. de lijn",
        "m",
        **origin("profile.dry_toes", f"{MANUAL}, 7.1"),
    ),
    number(
        "channel_edge_offset", "Offset of the channel edge", "Geulrand t.o.v. de lijn", "m", **FOUND
    ),
    EDGE_LEVEL,
    number(
        "channel_bottom_offset",
        "Offset of the channel bottom",
        "Geulbodem t.o.v. de lijn",
        "m",
        **FOUND,
    ),
    BOTTOM_LEVEL,
    DIKE_HEIGHT,
    OUTER_SLOPE,
    DROP,
    EDGE_HEIGHT,
    FICTITIOUS_HEIGHT,
    f.INFLUENCE_ZONE_WIDTH.but(**TAKEN),
    _shown(f.REVETMENT_LENGTH, "Revetment, from the toe", "Bestorting, vanaf de teen", TAKEN),
    REVETMENT_END_HEIGHT,
    MARGIN,
    ASSESSMENT_LEVEL,
    SIGNAL_DISTANCE,
    BANK_DISTANCE,
    HARMFUL,
    UNDERMINED,
    STEEPEST,
    CRITICAL_SLOPE,
    INTERVALS.but(kind="json"),
    LIQUEFACTION,
    BREACHING,
    number(
        "future_foreland_width",
        "Foreland at the end of the period",
        "Voorland aan het eind van de periode",
        "m",
        **REACH,
    ),
    word("cpts", "CPTs used", "Gebruikte sonderingen", **SOIL),
    EXCEEDANCE,
)
OF_LINE = (
    q.TRAJECTORY_ID,
    word("kind", "Line", "Lijn", formula="mechanisms.flow_slide.drawing.add_map_lines"),
)
OF_SCENARIO = (
    *outputs.PLACE,
    *_OF_SOIL,
    q.SOIL_PROFILE_ID.but(**SOIL),
    q.SCENARIO_WEIGHT.but(**SOIL),
    CONTAINS_SAND,
    _shown(
        f.CHANNEL_DEPTH,
        "Depth of the bank that can flow",
        "Diepte van de oever die kan vloeien",
        SOIL,
    ),
    _shown(
        FICTITIOUS_HEIGHT,
        "Fictitious height at the end of the period",
        "Rekentaludhoogte aan het eind van de periode",
        HEIGHT,
    ),
    FREQUENCY_PER_KM,
)
