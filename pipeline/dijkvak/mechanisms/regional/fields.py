"""The quantities of regional dikes that users give, as attributes or as calculator input."""

from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass.fields import flag, number


def signed(name: str, en: str, nl: str, unit: str = "", **options: Any) -> Field:
    return Field(name, Text(en, nl), unit, **options)


def word(name: str, en: str, nl: str, **choices: tuple[str, ...]) -> Field:
    return Field(name, Text(en, nl), kind="text", choices=choices)


def _also(*names: str) -> dict[str, float]:
    return dict.fromkeys(names, 1)


def _wind(name: str, en: str, nl: str, **options: Any) -> Field:
    return number(name, en, nl, "m/s", above=0, at_most=100, **options)


def _roughness(name: str, en: str, nl: str) -> Field:
    return number(name, en, nl, "m", above=0, at_most=9.99)


def _factor(name: str, en: str, nl: str, at_least: float = 1.0, **options: Any) -> Field:
    return number(name, en, nl, at_least=at_least, at_most=5, **options)


TEST_LEVEL = q.WATER_LEVEL.but(
    label=Text("Test level", "Toetspeil"), aliases=_also("toetspeil", "mbp", "waterstand")
)
REGIONAL_TYPE = word(
    "regional_type",
    "Kind of regional dike",
    "Soort regionale kering",
    boezem=("boezemkade", "kanaal", "kanaaldijk", "canal"),
    other=("overig", "overige", "overige kering"),
)

# Height
POTENTIAL_WIND_SPEED = _wind("potential_wind_speed", "Potential wind", "Potentiële windsnelheid")
WIND_SPEED = _wind(
    "wind_speed", "Wind at the water", "Wind op het water", aliases=_also("windsnelheid")
)
ROUGHNESSES = (
    _roughness("station_roughness", "Roughness around the station", "Ruwheid rond het station"),
    _roughness("site_roughness", "Roughness around the site", "Ruwheid rond de locatie"),
    _roughness("local_roughness", "Roughness at the water", "Ruwheid bij het water"),
)
WATER_WIDTH = number(
    "water_width",
    "Width of the water",
    "Breedte van het water",
    "m",
    above=0,
    at_most=200_000,
    aliases=_also("waterbreedte", "boezembreedte"),
)
WATER_DEPTH = number(
    "water_depth", "Water depth", "Waterdiepte", "m", above=0, aliases=_also("waterdiepte")
)
EFFECTIVE_FETCH = number(
    "effective_fetch",
    "Effective fetch",
    "Effectieve strijklengte",
    "m",
    above=0,
    aliases=_also("strijklengte"),
)
WAVE_ANGLE = signed(
    "wave_angle",
    "Angle to the normal",
    "Hoek met de normaal",
    "degrees",
    at_least=-180,
    at_most=180,
)
OUTER_SLOPE = number(
    "outer_slope_cotangent", "Outer slope, 1 in", "Buitentalud, 1 op", above=0, at_most=1000
)
ALLOWED_DISCHARGE = number(
    "allowed_discharge",
    "Allowed overtopping discharge",
    "Toelaatbaar overslagdebiet",
    "m3/s/m",
    above=0,
    at_most=0.099,
    hint=Text("For 0.1 l/s/m, write 0.0001.", "Schrijf 0.0001 voor 0,1 l/s/m."),
)
LOCAL_SURCHARGE = number(
    "local_surcharge", "Local surcharge", "Lokale toeslag", "m", at_most=5, aliases=_also("toeslag")
)
MINIMUM_FREEBOARD = number(
    "minimum_freeboard", "Least freeboard", "Minimale waakhoogte", "m", at_most=5
)
INNER_REVETMENT_APPROVED = flag(
    "inner_revetment_approved",
    "Crest and inner slope are approved for overtopping",
    "Kruin en binnentalud zijn goedgekeurd op overslag",
)
SUBSIDENCE_RATE = number(
    "subsidence_rate",
    "Rate of subsidence",
    "Dalingssnelheid",
    "m/year",
    at_most=0.2,
    aliases={"dalingssnelheid": 1, "zettingssnelheid": 1, "subsidence_mm_year": 1e-3},
    hint=Text("Write 10 mm a year as 0.01.", "Schrijf 10 mm per jaar als 0,01."),
)
OVERTOPPING_DISCHARGE = number(
    "overtopping_discharge", "Overtopping discharge", "Overslagdebiet", "m3/s/m"
)

# Piping
SHORT_CIRCUIT_POSSIBLE = flag(
    "short_circuit_possible",
    "A hydraulic short circuit is possible",
    "Hydraulische kortsluiting is mogelijk",
    "kortsluiting",
)

PIPING_SCHEMATISATION_FACTOR = _factor(
    "piping_schematisation_factor",
    "Schematisation factor of piping",
    "Schematiseringsfactor piping",
)

# Stability
SCHEMATISATION_FACTOR = _factor(
    "schematisation_factor",
    "Schematisation factor",
    "Schematiseringsfactor",
    aliases=_also("schematiseringsfactor"),
)
MODEL_FACTOR = _factor("model_factor", "Model factor", "Modelfactor", 0.5)
REQUIRED_INDEX = number(
    "required_reliability_index",
    "Required reliability index",
    "Vereiste betrouwbaarheidsindex",
    at_most=10,
)
OUTWARD_REDUCTION = flag(
    "outward_reduction", "10 % lower damage factor outward", "10 % lagere schadefactor buitenwaarts"
)
SOIL_TYPE = word(
    "soil_type", "Soil type", "Grondsoort", clay=("klei",), peat=("veen",), sand=("zand",)
)
ORGANIC = flag("organic", "Organic or not natural", "Organisch of niet natuurlijk", "organisch")
COHESION_FACTOR = _factor("cohesion_factor", "Material factor on c'", "Materiaalfactor op c'")
FRICTION_FACTOR = _factor(
    "friction_factor", "Material factor on tan phi'", "Materiaalfactor op tan phi'"
)
UNDRAINED_STRENGTH = number(
    "undrained_strength", "Undrained shear strength", "Ongedraineerde schuifsterkte", "kPa"
)
COMPACTED = flag("compacted", "Well compacted", "Goed verdicht")
SETTLEMENT_RATIO = number(
    "settlement_ratio",
    "Settlement over the slide's height",
    "Zakking gedeeld door hoogte",
    at_most=1,
)
HAZARDOUS_OBJECT = flag(
    "hazardous_object", "A pipeline or the like in the dike", "Een leiding of dergelijke in de kade"
)
EROSION_ALLOWANCE = number("erosion_allowance", "Allowance for erosion", "Erosietoeslag", "m")
DROUGHT_PHREATIC_LEVEL = level_field(
    "drought_phreatic_level",
    "Phreatic level under the crest in a drought",
    "Freatische waterstand onder de kruin bij droogte",
)
DROUGHT_HINTERLAND_LEVEL = level_field(
    "drought_hinterland_level",
    "Phreatic level behind the toe in a drought",
    "Freatische waterstand achter de teen bij droogte",
)
DRIED_UNIT_WEIGHT = number(
    "dried_unit_weight",
    "Unit weight when dried out",
    "Volumegewicht na uitdroging",
    "kN/m3",
    above=0,
    at_most=30,
)
OBJECT_KIND = word(
    "object_kind",
    "Kind of object",
    "Soort object",
    pipeline=("leiding", "persleiding", "gasleiding", "waterleiding", "riool", "duiker"),
    cable=("kabel",),
    building=("gebouw", "bebouwing", "pand"),
    other=("overig",),
)

# Trees
TREE_HEIGHT = number(
    "tree_height",
    "Height of the tree",
    "Boomhoogte",
    "m",
    above=0,
    at_most=70,
    aliases=_also("boomhoogte", "height", "hoogte"),
)
DIAMETERS = (
    number("crown_diameter", "Crown diameter", "Kroondiameter", "m", above=0, at_most=60).but(
        aliases=_also("kroondiameter")
    ),
    number("trunk_diameter", "Trunk diameter", "Stamdiameter", "m", above=0, at_most=5).but(
        hint=Text("Write 60 cm as 0.6.", "Schrijf 60 cm als 0,6.")
    ),
    number("root_diameter", "Root plate diameter", "Kluitdiameter", "m", above=0, at_most=30).but(
        aliases=_also("kluitdiameter")
    ),
)
OUTSIDE_PROFILE = flag(
    "outside_assessment_profile", "Outside the assessment profile", "Buiten het beoordelingsprofiel"
).but(default=False)
TREE_SWITCHES = (
    flag("hinterland_raised", "Hinterland raised to the crest", "Verheelde kade").but(
        default=False
    ),
    flag(
        "approved_on_safe_dimensions",
        "Approved on safe dimensions",
        "Goedgekeurd op veilige afmetingen",
    ).but(default=False),
    flag(
        "foreland_resists_erosion",
        "The foreland counts against erosion",
        "Het voorland telt mee tegen erosie",
    ).but(default=False),
    SHORT_CIRCUIT_POSSIBLE.but(default=True),
    flag("erosion_relevant", "Erosion is relevant", "Erosie is relevant").but(default=True),
    flag("core_has_sand_layers", "Sand layers in the core", "Zandlagen in de kern").but(
        default=True
    ),
)

# Observations
LOAD_SEEN = word(
    "load_seen",
    "Highest load under which it was inspected",
    "Hoogste belasting waarbij is geïnspecteerd",
    daily=("dagelijks",),
    near_design=("bijna maatgevend",),
    design=("maatgevend",),
)
TRAFFIC_LOAD_APPLIES = flag(
    "traffic_load_applies", "A traffic load applies", "Er geldt een verkeersbelasting"
)
STRENGTH_UNCHANGED = flag(
    "strength_unchanged", "Strength unchanged since that load", "Sterkte sindsdien ongewijzigd"
).but(default=False)
OBJECT_TYPE = word(
    "object_type",
    "Kind of object",
    "Soort object",
    dike=("dijk", "kade", "grondlichaam"),
    structure=("kunstwerk", "constructie"),
)
TRACK = word("track", "Failure track", "Faalspoor")
