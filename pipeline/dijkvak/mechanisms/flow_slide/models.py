"""The calculator models of flow slides, and their fields."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, flag, level_field, not_negative, number, positive, word
from dijkvak.core.model import Model
from dijkvak.core.text import Text
from dijkvak.mechanisms.flow_slide import calculator
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide.calculator import WBI
from dijkvak.mechanisms.flow_slide.retrogression import runout_slope
from dijkvak.mechanisms.flow_slide.state import USUAL_SAND

MANUAL = "Schematiseringshandleiding zettingsvloeiing"


def _choice(name: str, en: str, nl: str, *choices: str) -> Field:
    return word(name, en, nl, *choices, default=choices[0])


def _sand(name: str, en: str, nl: str, unit: str = "", **limits: float) -> Field:
    return positive(name, en, nl, unit, default=getattr(USUAL_SAND, name)).but(**limits)


DIKE_HEIGHT = not_negative("dike_height", "Dike height", "Dijkhoogte", "m")
OUTER_SLOPE = positive(
    "outer_slope_cotangent", "Outer slope (cotangent)", "Buitentalud (cotangens)"
)
DROP = not_negative(
    "foreland_drop", "Fall from toe to edge", "Verval van teen tot geulrand", "m", default=0
)
EDGE_HEIGHT = not_negative(
    "edge_height_above_low_water",
    "Edge above low water",
    "Geulrand boven laagwater",
    "m",
    default=0,
)
BANK_DISTANCE = not_negative(
    "bank_distance",
    "Toe to bank, at the assessment level",
    "Teen tot oever, op beoordelingsniveau",
    "m",
)
STEEPEST = not_negative("steepest_slope_cotangent", "Steepest 5 m", "Steilste 5 m")
INTERVALS = number("interval_slope_cotangents", "Slope per 5 m", "Helling per 5 m").listed()
SHAPE = (f.CHANNEL_DEPTH, f.BANK_SLOPE, f.FORELAND_WIDTH, DIKE_HEIGHT, OUTER_SLOPE)
DETAIL = (DROP, EDGE_HEIGHT, BANK_DISTANCE, STEEPEST, INTERVALS.but(at_least=0))
FICTITIOUS_HEIGHT = positive("fictitious_height", "Fictitious height", "Rekentaludhoogte", "m")
ALLOWED = number("allowed_retrogression", "Allowable retrogression", "Toelaatbare inscharing", "m")
METHOD = _choice("method", "Reliability method", "Rekenmethode", "analytic", "form")
EXCEEDANCE = number(
    "probability_exceedance", "Exceedance, given a slide", "Overschrijding, gegeven een vloeiing"
).but(at_least=0, at_most=1)
ASSUMED = word("assumed", "Assumed", "Aangenomen").listed()
CONE = number("cone_resistance", "Cone resistance", "Conusweerstand", "kPa")
SLEEVE = number("sleeve_friction", "Sleeve friction", "Plaatselijke wrijving", "kPa")
U2 = number("cone_pore_pressure", "Pore pressure u2", "Waterspanning u2", "kPa")
CONE_OPTIONS = (
    _sand("friction_angle", "Friction angle", "Wrijvingshoek", "degrees", at_most=60),
    positive("cone_area_ratio", "Net area ratio", "Oppervlaktequotiënt", default=0.8, at_most=1),
    _sand("rigidity_index", "Rigidity index", "Stijfheidsindex", at_least=1),
    _sand("critical_stress_ratio", "Critical stress ratio", "Kritieke spanningsratio", at_most=3),
)

BANK = Model(
    "flow-slide-bank",
    Text("Flow slide: the bank in a profile", "Zettingsvloeiing: de oever in een profiel"),
    f"{MANUAL}, 7.1",
    (
        number("x", "Distances", "Afstanden", "m").listed().needed(),
        level_field("z", "Levels", "Hoogtes").listed().needed(),
        number("outer_crest_x", "Outer crest", "Buitenkruin", "m").needed(),
        number("outer_toe_x", "Outer toe", "Buitenteen", "m").needed(),
        f.LOW_WATER_LEVEL.needed(),
        _choice("slope_rule", "Rule for the slope", "Regel voor de helling", "steep", "equal_area"),
    ),
    (
        word("status", "Status", "Status"),
        flag("reaches_bottom", "The profile reaches the bottom", "Het profiel haalt de bodem"),
        number("channel_edge_x", "Channel edge", "Geulrand", "m"),
        number("channel_bottom_x", "Channel bottom", "Geulbodem", "m"),
        level_field("channel_edge_level", "Level of the edge", "Hoogte van de geulrand"),
        level_field("channel_bottom_level", "Level of the bottom", "Hoogte van de geulbodem"),
        level_field("assessment_level", "Assessment level", "Beoordelingsniveau"),
        FICTITIOUS_HEIGHT,
        *SHAPE,
        *DETAIL,
    ),
    calculator.bank_row,
)
SIMPLE = Model(
    "flow-slide-simple",
    Text("Flow slide: simple test", "Zettingsvloeiing: eenvoudige toets"),
    "flow-slide-wti2017, 3.2",
    (
        *(field.needed() for field in SHAPE),
        *DETAIL,
        f.INFLUENCE_ZONE_WIDTH,
        f.PROFILE_IS_FORECAST.but(default=False),
        f.ASSESSMENT_PERIOD.but(default=WBI.assessment_period),
        f.REVETMENT_LENGTH.but(default=0),
        number("revetment_end_height", "Its end above the bottom", "Einde boven de bodem", "m"),
        f.UNDERMINED,
        f.ARTIFICIAL_FORELAND.but(default=False),
        f.D50,
        f.D15,
        f.MIGRATION_RATE,
        f.GROUND_ACCELERATION,
    ),
    (
        not_negative("margin", "Margin", "Marge", "m"),
        not_negative("assessment_height", "Assessment height", "Beoordelingshoogte", "m"),
        not_negative(
            "signal_distance", "Toe to signal profile", "Teen tot signaleringsprofiel", "m"
        ),
        BANK_DISTANCE,
        FICTITIOUS_HEIGHT,
        number("critical_slope_cotangent", "Critical slope", "Kritieke helling"),
        flag("harmful", "A slide would do harm", "Een vloeiing is schadelijk"),
        f.UNDERMINED,
        flag("steep_part", "Steep over 5 m", "Steil over 5 m"),
        flag("liquefaction_possible", "Liquefaction possible", "Verweking mogelijk"),
        flag("breaching_possible", "Breaching possible", "Bresvloeiing mogelijk"),
        q.VERDICT,
        q.DECIDED_BY,
        word("next_step", "Next test", "Volgende toets"),
        ASSUMED,
    ),
    calculator.simple_row,
)
RETROGRESSION = Model(
    "retrogression",
    Text("Flow slide: retrogression length", "Zettingsvloeiing: inscharingslengte"),
    "flow-slide-wti2017, 3.3.3",
    (
        f.CHANNEL_DEPTH.needed(),
        f.BANK_SLOPE.needed(),
        ALLOWED,
        positive(
            "runout_slope_cotangent",
            "Run-out slope",
            "Uitvloeihelling",
            default=runout_slope(0, WBI),
        ),
        positive(
            "scarp_slope_cotangent",
            "Slope of the scarp",
            "Helling steile deel",
            default=WBI.fixed_scarp_slope,
        ),
        positive(
            "scarp_height_ratio",
            "Scarp over depth",
            "Steile deel gedeeld door diepte",
            default=WBI.scarp_height_ratio[0],
            at_most=1,
        ),
        positive(
            "area_ratio",
            "Eroded over deposited area",
            "Oppervlakteverhouding",
            default=WBI.area_ratio[0],
        ),
        f.CHANNEL_BOTTOM_WIDTH,
        METHOD,
    ),
    (
        not_negative("retrogression_length", "Retrogression length", "Inscharingslengte", "m"),
        q.RELIABILITY_INDEX,
        EXCEEDANCE,
        number("reliability_index_uncorrected", "Index before correction", "Index vóór correctie"),
        number("design_runout_slope_cotangent", "Design run-out", "Rekenwaarde uitvloeihelling"),
    ),
    calculator.retrogression_row,
)
DETAILED = Model(
    "flow-slide",
    Text("Flow slide: detailed test", "Zettingsvloeiing: gedetailleerde toets"),
    "flow-slide-wti2017, 3.3",
    (
        f.CHANNEL_DEPTH.listed().needed(),
        positive("section_length", "Length of the section", "Vaklengte", "m").needed(),
        f.BANK_SLOPE.needed(),
        *(f.FORELAND_WIDTH, DIKE_HEIGHT, OUTER_SLOPE, EDGE_HEIGHT, f.INFLUENCE_ZONE_WIDTH),
        *(soil.listed() for soil in (f.STATE_PARAMETER, f.D50, f.COHESIVE_LAYERS_FACTOR)),
        Field(
            "contains_sand",
            Text("The scenario has sand or silt", "Het scenario heeft zand of silt"),
            kind="texts",
            choices={"true": ("1", "yes", "ja", "waar"), "false": ("0", "no", "nee", "onwaar")},
            default=("true",),
        ),
        number("scenario_probabilities", "Scenario probabilities", "Scenariokansen")
        .listed()
        .but(at_least=0, default=(1.0,)),
        f.MIGRATION_RATE,
        METHOD,
        f.CHANNEL_BOTTOM_WIDTH,
        _choice("length_rule", "Length rule", "Lengteregel", "strictest", "standard", "manual"),
        *(FICTITIOUS_HEIGHT.listed(), ALLOWED, EXCEEDANCE, q.NORM, q.TRAJECTORY_LENGTH),
    ),
    (
        FICTITIOUS_HEIGHT,
        ALLOWED,
        number(
            "scenario_frequencies_per_km", "Slides per km", "Vloeiingen per km", "1/year"
        ).listed(),
        number(
            "scenario_occurrence_probabilities", "Per scenario", "Per scenario", "1/year"
        ).listed(),
        number("probability_occurrence", "Probability of a slide", "Optredingskans", "1/year"),
        q.RELIABILITY_INDEX,
        EXCEEDANCE,
        number("section_probability_standard", "By the standard", "Volgens de toets", "1/year"),
        number("section_probability_manual", "By the manual", "Volgens de handleiding", "1/year"),
        number("section_probability", "Probability of the section", "Kans van het vak", "1/year"),
        q.REQUIRED_PROBABILITY,
        number("unity_check", "Probability over requirement", "Kans gedeeld door eis"),
        number("required_probability_direct", "As direct mechanism", "Als direct spoor", "1/year"),
        q.VERDICT,
        ASSUMED,
        word("warning", "Warning", "Waarschuwing"),
    ),
    calculator.detailed_row,
)
STATE = Model(
    "state-parameter",
    Text("State parameter of sand", "State parameter van zand"),
    f"{MANUAL}, 7.2.3",
    (
        positive(
            "effective_stress",
            "Vertical effective stress",
            "Korrelspanning",
            "kPa",
            required=True,
            at_most=10_000,
        ),
        f.RELATIVE_DENSITY,
        _sand("max_void_ratio", "Highest void ratio", "Hoogste poriëngetal"),
        _sand("min_void_ratio", "Lowest void ratio", "Laagste poriëngetal"),
        CONE,
        SLEEVE,
        number("pore_pressure", "Hydrostatic pressure", "Waterspanning", "kPa").but(default=0.0),
        U2,
        *CONE_OPTIONS,
    ),
    (
        number("mean_effective_stress", "Mean effective stress", "Gemiddelde spanning", "kPa"),
        f.STATE_PARAMETER,
        number("critical_relative_density", "Critical density", "Kritieke dichtheid"),
        number("corrected_cone_resistance", "Corrected resistance", "Gecorrigeerde qc", "kPa"),
        number("normalised_cone_resistance", "Normalised resistance", "Genormaliseerde qc"),
        number("normalised_friction_percent", "Friction ratio", "Wrijvingsgetal", "%"),
        number("pore_pressure_ratio", "Pore pressure ratio", "Waterspanningsratio"),
        number("soil_type_index", "Soil type index", "Grondsoortindex"),
        flag("is_sand", "Sand", "Zand"),
        f.RELATIVE_DENSITY,
        number("state_parameter_start", "First estimate", "Eerste schatting"),
    ),
    calculator.state_row,
)
CPT = Model(
    "cpt-state-parameter",
    Text("State parameter of the loosest 5 m", "State parameter van de losste 5 m"),
    f"{MANUAL}, 7.2.4.1",
    (
        not_negative("depth", "Depth below the ground", "Diepte onder maaiveld", "m")
        .listed()
        .needed(),
        CONE.listed().needed(),
        SLEEVE.listed().needed(),
        U2.listed(),
        level_field("ground_level", "Ground level", "Maaiveld").needed(),
        level_field("phreatic_level", "Phreatic level", "Grondwaterstand").needed(),
        level_field("top_level", "Top of the range", "Bovenkant van het bereik").needed(),
        level_field("bottom_level", "Bottom of the range", "Onderkant van het bereik").needed(),
        _sand("unsaturated_unit_weight", "Weight above water", "Gewicht boven water", "kN/m3"),
        _sand("unit_weight", "Saturated weight", "Verzadigd gewicht", "kN/m3", above=9.81),
        *CONE_OPTIONS,
    ),
    (
        f.STATE_PARAMETER,
        not_negative("sand_thickness", "Sand within the range", "Zand binnen het bereik", "m"),
        flag("covers_range", "The test is deep enough", "De sondering is diep genoeg"),
    ),
    calculator.cpt_row,
)
MODELS = (BANK, SIMPLE, RETROGRESSION, DETAILED, STATE, CPT)
