"""The fields that several inputs and mechanisms share."""

from dijkvak.core.fields import Field, level_field, number, positive, sentence, spelt, word
from dijkvak.core.text import Text

TRAJECTORY_ID = Field(
    "trajectory_id",
    Text("Trajectory", "Traject"),
    kind="text",
    aliases={"traject_id": 1, "trajectory": 1, "traject": 1, "dijktraject": 1, "trajector0": 1},
    formula="readers.trajectories.read_trajectories",
)
TRAJECTORY_LENGTH = Field(
    "trajectory_length",
    Text("Length of the whole trajectory", "Lengte van het hele traject"),
    "m",
    above=0,
    aliases={"trajectlengte": 1},
    thousands=True,
)
NORM = Field("norm", Text("Norm", "Norm"), "1/year", above=0, thousands=True)
SIGNAL_NORM = NORM.but(
    name="signal_norm",
    label=Text("Signal value", "Signaleringswaarde"),
    aliases={"norm_sw": 1, "signaleringswaarde": 1},
)
LOWER_LIMIT_NORM = NORM.but(
    name="lower_limit_norm",
    label=Text("Lower limit", "Ondergrens"),
    aliases={"norm_og": 1, "ondergrens": 1},
)
IPO_CLASS = Field(
    "ipo_class",
    Text("IPO class", "IPO-klasse"),
    kind="text",
    choices={"I": ("1",), "II": ("2",), "III": ("3",), "IV": ("4",), "V": ("5",)},
    aliases={"ipo_klasse": 1, "ipo": 1, "kadeklasse": 1},
)

X = Field(
    "x", Text("X", "X"), "m RD", aliases={"xcoordinate": 1, "x_rd": 1, "rd_x": 1}, thousands=True
)
Y = Field(
    "y", Text("Y", "Y"), "m RD", aliases={"ycoordinate": 1, "y_rd": 1, "rd_y": 1}, thousands=True
)
START = Field(
    "start_m", Text("From", "Van"), "m", aliases={"m_start": 1, "m_van": 1, "van": 1, "start": 1}
)
END = Field("end_m", Text("To", "Tot"), "m", aliases={"m_eind": 1, "m_tot": 1, "tot": 1, "end": 1})

PROFILE_ID = word(
    "profile_id", "Cross-section", "Dwarsprofiel", formula="core.trajectory.profile_id"
)
CHAINAGE = number("chainage_m", "Chainage", "Metrering", "m", formula="terrain.cutting.stations")
OFFSET = number("offset_m", "Offset", "Afstand tot de referentielijn", "m")
LENGTH = number("length_m", "Length", "Lengte", "m")

CREST_LEVEL = level_field("crest_level", "Crest level", "Kruinhoogte", aliases=spelt("kruinhoogte"))
CREST_WIDTH = number("crest_width", "Crest width", "Kruinbreedte", "m")
OUTER_SLOPE = positive("outer_slope_cotangent", "Outer slope 1:n", "Buitentalud 1:n", at_most=1000)
INNER_SLOPE = positive("inner_slope_cotangent", "Inner slope 1:n", "Binnentalud 1:n", at_most=1000)
DIKE_NORMAL = number(
    "dike_normal",
    "Dike normal, towards the water",
    "Dijknormaal (richting het water)",
    "degrees",
    at_least=-360,
    at_most=360,
    aliases=spelt("dijknormaal"),
)

LOCATION_ID = word("location_id", "Load location", "Belastinglocatie")
WATER_LEVEL = level_field(
    "water_level", "Outer water level", "Buitenwaterstand", aliases={"waterstand": 1, "h": 1}
)
WATER_AT_NORM = WATER_LEVEL.but(
    label=Text("Water level at the norm", "Waterstand bij de norm"),
    formula="core.site.Site.water_level",
)
WAVE_HEIGHT = Field(
    "wave_height",
    Text("Wave height Hm0", "Golfhoogte Hm0"),
    "m",
    at_least=0,
    at_most=30,
    aliases={"golfhoogte": 1, "hm0": 1, "hs": 1},
)
WAVE_PERIOD = Field(
    "wave_period",
    Text("Wave period Tm-1,0", "Golfperiode Tm-1,0"),
    "s",
    at_least=0,
    at_most=100,
    aliases={"golfperiode": 1, "tm-1,0": 1, "tspec": 1},
)
WAVE_DIRECTION = Field(
    "wave_direction",
    Text("Direction that waves come from", "Golfrichting (herkomst)"),
    "degrees",
    at_least=-360,
    at_most=360,
    aliases={"golfrichting": 1},
)

MANAGER = Field("manager", Text("Manager", "Beheerder"), kind="text", aliases={"beheerder": 1})
DEFENCE_TYPE = Field(
    "defence_type",
    Text("Type of defence", "Type waterkering"),
    kind="text",
    choices={
        "dike": ("dijk", "kade", "dam"),
        "dune": ("duin",),
        "high_ground": ("hoge grond", "hoge gronden"),
        "structure": ("kunstwerk", "constructie"),
    },
    aliases={"type_waterkering": 1, "type_kering": 1},
)
STRUCTURE_IN_DIKE = Field(
    "structure_in_dike",
    Text("Structure in the dike", "Constructie in de dijk"),
    kind="text",
    choices={
        "none": ("geen",),
        "screen": ("scherm", "kwelscherm", "heavescherm"),
        "sheet_pile": ("damwand",),
        "drain": ("drainage",),
    },
)
POLDER_LEVEL = level_field(
    "polder_level", "Polder level", "Polderpeil", aliases={"polderpeil": 1, "slootpeil": 1}
)
DITCH_DEPTH = Field(
    "ditch_depth",
    Text("Ditch depth below the terrain's water surface", "Slootdiepte onder de waterspiegel"),
    "m",
    at_least=0,
    at_most=30,
    aliases={"slootdiepte": 1},
    usual=(0, 8),
)
DITCH_BOTTOM_LEVEL = level_field(
    "ditch_bottom_level", "Ditch bottom level", "Slootbodemhoogte", aliases={"slootbodem": 1}
)

# Every division ends a section where one of these changes (piping-wbi2017, 5.1.2).
ADMINISTRATIVE = (MANAGER, DEFENCE_TYPE, STRUCTURE_IN_DIKE)

SOIL_PROFILE_ID = word("soilprofile_id", "Soil profile", "Bodemprofiel")
SCENARIO_WEIGHT = number("weight", "Probability of the scenario", "Scenariokans")

VERDICT = word("verdict", "Verdict", "Oordeel")
REASON = sentence("reason", "Reason", "Reden")
DECIDED_BY = word("decided_by", "Deciding step", "Beslissende stap")
CATEGORY = word("category", "Category", "Categorie")
FACTOR = number("factor", "Safety factor", "Veiligheidsfactor")
REQUIRED_FACTOR = positive("required_factor", "Required factor", "Vereiste factor")
PROBABILITY = Field("probability", Text("Failure probability", "Faalkans"), "1/year")
REQUIRED_PROBABILITY = Field(
    "required_probability",
    Text("Required probability", "Faalkanseis"),
    "1/year",
    formula="core.mechanism.Budget.required_probability",
)
RELIABILITY_INDEX = Field("reliability_index", Text("Reliability index", "Betrouwbaarheidsindex"))
INDEPENDENT_LENGTH = Field(
    "independent_length", Text("Independent length b", "Onafhankelijke lengte b"), "m", above=0
)
LENGTH_EFFECT_FACTOR = Field(
    "length_effect_factor", Text("Length-effect factor N", "Lengte-effectfactor N"), at_least=1
)


def as_probability(norm: float) -> float:
    """Return a norm as a probability per year. One above 1 is a return period."""
    return 1 / norm if norm > 1 else norm
