"""The quantities of regional dikes that users give, as attributes or as calculator input."""

from typing import Unpack

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools
from dijkvak.core.fields import (
    Field,
    Traits,
    flag,
    level_field,
    not_negative,
    number,
    positive,
    spelt,
    word,
)
from dijkvak.core.site import Site
from dijkvak.core.text import Text


def switch(site: Site, attribute: Field) -> Bools:
    """Return a flag per cross-section, with its default where the user says nothing."""
    return np.array(
        [attribute.default if x is None else x for x in site.attribute(attribute)], bool
    )


def choice(name: str, en: str, nl: str, **spellings: tuple[str, ...]) -> Field:
    """Declare a field that holds one of some words, each given with its other spellings."""
    return word(name, en, nl).but(choices=spellings)


def _wind(name: str, en: str, nl: str, **options: Unpack[Traits]) -> Field:
    return positive(name, en, nl, "m/s", at_most=100, **options)


def _roughness(name: str, en: str, nl: str) -> Field:
    return positive(name, en, nl, "m", at_most=9.99)


def _factor(name: str, en: str, nl: str, at_least: float = 1.0, **options: Unpack[Traits]) -> Field:
    return number(name, en, nl, at_least=at_least, at_most=5, **options)


TEST_LEVEL = q.WATER_LEVEL.but(
    label=Text("Test level", "Toetspeil"), aliases=spelt("toetspeil", "mbp", "waterstand")
)
BOEZEM_LEVEL = level_field(
    "mbp", "Boezem level without surcharges", "Maatgevend boezempeil zonder toeslagen"
)
REGIONAL_TYPE = choice(
    "regional_type",
    "Kind of regional dike",
    "Soort regionale kering",
    boezem=("boezemkade", "kanaal", "kanaaldijk", "canal"),
    other=("overig", "overige", "overige kering"),
)

# Height
OUTER_SLOPE_IS_GRASS = flag(
    "outer_slope_is_grass", "The outer slope is grass", "Buitentalud van gras"
)
POTENTIAL_WIND_SPEED = _wind("potential_wind_speed", "Potential wind", "Potentiële windsnelheid")
WIND_SPEED = _wind(
    "wind_speed", "Wind at the water", "Windsnelheid boven het water", aliases=spelt("windsnelheid")
)
ROUGHNESSES = (
    _roughness(
        "station_roughness", "Roughness around the station", "Terreinruwheid rond het meetstation"
    ),
    _roughness("site_roughness", "Roughness around the site", "Terreinruwheid rond de locatie"),
    _roughness("local_roughness", "Roughness at the water", "Terreinruwheid bij het water"),
)
WATER_WIDTH = positive(
    "water_width",
    "Width of the water",
    "Breedte van het water",
    "m",
    at_most=200_000,
    aliases=spelt("waterbreedte", "boezembreedte"),
)
WATER_DEPTH = positive(
    "water_depth", "Water depth", "Waterdiepte", "m", aliases=spelt("waterdiepte")
)
EFFECTIVE_FETCH = positive(
    "effective_fetch",
    "Effective fetch",
    "Effectieve strijklengte",
    "m",
    aliases=spelt("strijklengte"),
)
WAVE_ANGLE = number(
    "wave_angle",
    "Angle to the normal",
    "Hoek met de dijknormaal",
    "degrees",
    at_least=-180,
    at_most=180,
)
OUTER_SLOPE = positive(
    "outer_slope_cotangent", "Outer slope, 1 in", "Buitentalud 1:n", at_most=1000
)
ALLOWED_DISCHARGE = positive(
    "allowed_discharge",
    "Allowed overtopping discharge",
    "Toelaatbaar overslagdebiet",
    "m3/s/m",
    at_most=0.099,
    hint=Text("For 0.1 l/s/m, write 0.0001.", "Schrijf 0.0001 voor 0,1 l/s/m."),
)
LOCAL_SURCHARGE = not_negative(
    "local_surcharge", "Local surcharge", "Lokale toeslag", "m", at_most=5, aliases=spelt("toeslag")
)
MINIMUM_FREEBOARD = not_negative(
    "minimum_freeboard", "Least freeboard", "Minimale waakhoogte", "m", at_most=5
)
INNER_REVETMENT_APPROVED = flag(
    "inner_revetment_approved",
    "Crest and inner slope are approved for overtopping",
    "Kruin en binnentalud zijn goedgekeurd op overslag",
    default=False,
)
SUBSIDENCE_RATE = not_negative(
    "subsidence_rate",
    "Rate of subsidence",
    "Kruindaling per jaar",
    "m/year",
    at_most=0.2,
    aliases={"dalingssnelheid": 1, "zettingssnelheid": 1, "subsidence_mm_year": 1e-3},
    hint=Text("Write 10 mm a year as 0.01.", "Schrijf 10 mm per jaar als 0,01."),
    usual=(0.0001, 0.05),
)
OVERTOPPING_DISCHARGE = not_negative(
    "overtopping_discharge", "Overtopping discharge", "Overslagdebiet", "m3/s/m"
)

# Piping
SHORT_CIRCUIT_POSSIBLE = flag(
    "short_circuit_possible",
    "A hydraulic short circuit is possible",
    "Hydraulische kortsluiting is mogelijk",
    default=True,
    aliases=spelt("kortsluiting"),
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
    aliases=spelt("schematiseringsfactor"),
)
MODEL_FACTOR = _factor("model_factor", "Model factor", "Modelfactor", 0.5)
REQUIRED_INDEX = not_negative(
    "required_reliability_index",
    "Required reliability index",
    "Vereiste betrouwbaarheidsindex",
    at_most=10,
)
OUTWARD_REDUCTION = flag(
    "outward_reduction",
    "10 % lower damage factor outward",
    "10 % lagere schadefactor buitenwaarts",
    default=False,
)
SOIL_TYPE = choice(
    "soil_type", "Soil type", "Grondsoort", clay=("klei",), peat=("veen",), sand=("zand",)
)
ORGANIC = flag(
    "organic", "Organic or not natural", "Organisch of niet natuurlijk", aliases=spelt("organisch")
)
COHESION_FACTOR = _factor("cohesion_factor", "Material factor on c'", "Materiaalfactor op c'")
FRICTION_FACTOR = _factor(
    "friction_factor", "Material factor on tan phi'", "Materiaalfactor op tan phi'"
)
UNDRAINED_STRENGTH = not_negative(
    "undrained_strength",
    "Undrained shear strength",
    "Ongedraineerde schuifsterkte",
    "kPa",
    usual=(1, 500),
)
COMPACTED = flag("compacted", "Well compacted", "Goed verdicht")
SETTLEMENT_RATIO = not_negative(
    "settlement_ratio",
    "Settlement over the slide's height",
    "Relatieve zakking van de afgeschoven grond",
    at_most=1,
)
HAZARDOUS_OBJECT = flag(
    "hazardous_object",
    "A pipeline or the like in the dike",
    "Leiding of ander risicovol object in de kade",
)
EROSION_ALLOWANCE = not_negative("erosion_allowance", "Allowance for erosion", "Erosietoeslag", "m")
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
DRIED_UNIT_WEIGHT = positive(
    "dried_unit_weight",
    "Unit weight when dried out",
    "Volumegewicht na uitdroging",
    "kN/m3",
    at_most=30,
)
OBJECT_KIND = choice(
    "object_kind",
    "Kind of object",
    "Soort object",
    pipeline=("leiding", "persleiding", "gasleiding", "waterleiding", "riool", "duiker"),
    cable=("kabel",),
    building=("gebouw", "bebouwing", "pand"),
    other=("overig",),
)

# Trees
TREE_HEIGHT = positive(
    "tree_height",
    "Height of the tree",
    "Boomhoogte",
    "m",
    at_most=70,
    aliases=spelt("boomhoogte", "height", "hoogte"),
)
DIAMETERS = (
    positive(
        "crown_diameter",
        "Crown diameter",
        "Kroondiameter",
        "m",
        at_most=60,
        aliases=spelt("kroondiameter"),
    ),
    positive(
        "trunk_diameter",
        "Trunk diameter",
        "Stamdiameter",
        "m",
        at_most=5,
        hint=Text("Write 60 cm as 0.6.", "Schrijf 60 cm als 0,6."),
    ),
    positive(
        "root_diameter",
        "Root plate diameter",
        "Kluitdiameter",
        "m",
        at_most=30,
        aliases=spelt("kluitdiameter"),
    ),
)
OUTSIDE_PROFILE = flag(
    "outside_assessment_profile",
    "Outside the assessment profile",
    "Buiten het beoordelingsprofiel",
    default=False,
)
TREE_SWITCHES = (
    flag("hinterland_raised", "Hinterland raised to the crest", "Verheelde kade", default=False),
    flag(
        "approved_on_safe_dimensions",
        "Approved on safe dimensions",
        "Goedgekeurd op veilige afmetingen",
        default=False,
    ),
    flag(
        "foreland_resists_erosion",
        "The foreland counts against erosion",
        "Voorland draagt bij aan de erosiebestendigheid",
        default=False,
    ),
    SHORT_CIRCUIT_POSSIBLE,
    flag("erosion_relevant", "Erosion is relevant", "Erosie is relevant", default=True),
    flag("core_has_sand_layers", "Sand layers in the core", "Zandlagen in de kern", default=True),
)

# Observations
LOAD_SEEN = choice(
    "load_seen",
    "Highest load under which it was inspected",
    "Hoogste belasting waarbij is geïnspecteerd",
    daily=("dagelijks",),
    near_design=("bijna maatgevend",),
    design=("maatgevend",),
)
TRAFFIC_LOAD_APPLIES = flag(
    "traffic_load_applies", "A traffic load applies", "Er geldt een verkeersbelasting", default=True
)
STRENGTH_UNCHANGED = flag(
    "strength_unchanged",
    "Strength unchanged since that load",
    "Sterkte ongewijzigd sinds de inspectie",
    default=False,
)
OBJECT_TYPE = choice(
    "object_type",
    "Kind of object",
    "Soort object",
    dike=("dijk", "kade", "grondlichaam"),
    structure=("kunstwerk", "constructie"),
)
TRACK = word("track", "Failure track", "Faalspoor")
