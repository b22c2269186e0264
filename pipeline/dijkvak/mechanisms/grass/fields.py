"""The quantities of grass covers that users give as attributes.

Each has the name of the calculator field that it feeds, with `grass_` in front where that name
would be ambiguous along a dike.
"""

from typing import Any

from dijkvak.core.fields import Field, level_field
from dijkvak.core.soil import PERMEABILITY as SOIL_PERMEABILITY
from dijkvak.core.soil import UNIT_WEIGHT as SOIL_UNIT_WEIGHT
from dijkvak.core.text import Text

PREFIX = "grass_"


def number(name: str, en: str, nl: str, unit: str = "", **options: Any) -> Field:
    """A quantity that can't be negative."""
    least: dict[str, Any] = {} if "above" in options else {"at_least": 0}
    return Field(name, Text(en, nl), unit, **least | options)


def flag(name: str, en: str, nl: str, *aliases: str) -> Field:
    return Field(name, Text(en, nl), kind="flag", default=False, aliases=spelt(*aliases))


def spelt(*aliases: str) -> dict[str, float]:
    return dict.fromkeys(aliases, 1)


def duration(name: str, en: str, nl: str, least: float, **options: Any) -> Field:
    """The least value catches one that was given in hours."""
    hint = Text("Give seconds: 12 hours is 43200.", "Geef seconden: 12 uur is 43200.")
    return Field(name, Text(en, nl), "s", at_least=least, at_most=1e8, hint=hint, **options)


SOD_QUALITY = Field(
    "sod_quality",
    Text("Sod quality", "Zodekwaliteit"),
    kind="text",
    choices={
        "closed": ("gesloten", "gesloten zode", "gesloten graszode"),
        "open": ("open zode", "open graszode"),
        "fragmentary": ("fragmentarisch", "fragmentarische zode", "fragmentarische graszode"),
    },
    aliases=spelt(
        "zodekwaliteit", "graskwaliteit", "kwaliteit_graszode", "zodekwal", "graszode", "zode"
    ),
)
DIKE_TYPE = Field(
    "dike_type",
    Text("Dike type", "Dijkopbouw"),
    kind="text",
    choices={
        "clay": ("klei", "kleidijk", "kleikade", "kleikern"),
        "clay_on_sand": (
            "klei op zand",
            "zandkern",
            "zandkern met kleibekleding",
            "zanddijk met kleibekleding",
        ),
        "sand": ("zand", "zanddijk", "zandkade", "gras op zand"),
        "peat": ("veen", "veendijk", "veenkade"),
    },
    aliases=spelt("dijktype", "dijkopbouw", "type_dijk", "opbouw"),
)
CLAY_THICKNESS = number(
    "clay_thickness",
    "Thickness of the clay cover, with the sod",
    "Dikte van de kleilaag, met de zode",
    "m",
    at_most=15,
    aliases=spelt("kleidikte", "kleilaagdikte", "dikte_kleilaag", "dikte_klei"),
    hint=Text("Write 80 cm as 0.8.", "Schrijf 80 cm als 0,8."),
)
SUBSIDENCE = number(
    "subsidence",
    "Subsidence of the crest until the end of the period",
    "Kruindaling tot de peildatum",
    "m",
    at_most=3,
    aliases=spelt("kruindaling", "bodemdaling", "zetting"),
    hint=Text("Write 10 cm as 0.1.", "Schrijf 10 cm als 0,1."),
)
CLAY_CORE_LEVEL = level_field(
    "clay_core_level",
    "Top of the clay core",
    "Bovenkant van de kleikern",
    aliases={"hoogte_kleikern": 1, "kleikernhoogte": 1},
)
INNER_SOD_QUALITY = SOD_QUALITY.but(
    name="inner_sod_quality",
    label=Text("Sod quality of crest and inner slope", "Zodekwaliteit van kruin en binnentalud"),
    aliases=spelt(
        "zodekwaliteit_binnen",
        "zodekwaliteit_binnentalud",
        "graskwaliteit_binnentalud",
        "zode_binnen",
    ),
)
INNER_CLAY_THICKNESS = CLAY_THICKNESS.but(
    name="inner_clay_thickness",
    label=Text("Clay thickness on the inner slope", "Kleidikte op het binnentalud"),
    aliases=spelt("kleidikte_binnen", "kleidikte_binnentalud"),
)

# The outer slope
GRASS_LOWER_LEVEL = level_field(
    "grass_lower_level",
    "Lower edge of the grass",
    "Ondergrens van het gras",
    aliases=spelt(
        "ondergrens_gras",
        "overgangshoogte",
        "evaluatiehoogte",
        "bovenkant_harde_bekleding",
        "bovengrens_harde_bekleding",
    ),
)
GRASS_UPPER_LEVEL = level_field(
    "grass_upper_level",
    "Upper edge of the grass",
    "Bovengrens van het gras",
    aliases=spelt("bovengrens_gras"),
)
OUTER_TOE_LEVEL = level_field(
    "outer_toe_level",
    "Level of the outer toe",
    "Hoogte van de buitenteen",
    aliases=spelt("hoogte_buitenteen", "teenhoogte"),
)
ROUGHNESS = Field(
    "roughness",
    Text("Roughness factor", "Ruwheidsfactor"),
    at_least=0.5,
    at_most=1,
    aliases=spelt("ruwheid", "ruwheidsfactor"),
)
REVETMENT_TYPE = Field(
    "revetment_type",
    Text("Hard revetment", "Harde bekleding"),
    kind="text",
    choices={
        "smooth": ("geen", "gras", "glad", "asfalt", "betonblokken", "betonplaten", "klinkers"),
        "grass_concrete": ("grasbetontegels", "grasbetonstenen", "doorgroeistenen"),
        "columns": ("basalt", "basalton", "hydroblock", "haringman", "open steenasfalt"),
        "vilvoorde_stone": ("vilvoordse steen",),
        "grouted_rock": ("gepenetreerde breuksteen", "vol en zat gepenetreerde breuksteen"),
        "nordic_stone": ("noorse steen",),
        "single_rock": ("enkele laag breuksteen", "patroongepenetreerde breuksteen"),
        "loose_rock": ("breuksteen", "losse breuksteen", "stortsteen"),
    },
    aliases=spelt("harde_bekleding"),
)
PRFL = Field(
    "prfl",
    Text("Profile file (.prfl)", "Profielbestand (.prfl)"),
    kind="text",
    aliases=spelt("prfl_bestand", "prfl_file"),
)
FFQ = Field(
    "ffq",
    Text("Crest level curve (ffq.txt)", "Frequentielijn van het HBN (ffq.txt)"),
    kind="text",
    aliases=spelt("ffq_bestand", "hbn_locatie"),
)
SAND_WEDGE = flag(
    "sand_wedge",
    "Sand wedge under the cover",
    "Zandscheg onder de bekleding",
    "zandscheg",
    "zandinsluiting",
)
ALLOWED_STABILITY_NUMBER = number(
    "allowed_stability_number",
    "Allowed stability number",
    "Toelaatbaar stabiliteitsgetal",
    above=0,
    aliases=spelt("toelaatbaar_stabiliteitsgetal"),
)
RESIDUAL_DURATION = duration(
    "residual_duration",
    "Time that the clay survives without its sod",
    "Standtijd van de klei zonder zode",
    0,
    aliases=spelt("reststerkteduur"),
)
CLASS_WAVE_HEIGHT = number(
    "class_wave_height",
    "Wave height that sets the class",
    "Golfhoogte voor de golfhoogteklasse",
    "m",
    at_most=30,
)

# The storm
WATER_SYSTEM = Field(
    "water_system",
    Text("Water system", "Watersysteem"),
    kind="text",
    choices={
        "western_scheldt": ("Westerschelde",),
        "eastern_scheldt": ("Oosterschelde",),
        "ijsselmeer": (),
        "markermeer": (),
        "border_lakes": ("Randmeren", "Veluwerandmeren", "Grevelingen", "Volkerak-Zoommeer"),
        "north_sea": ("Noordzee", "Hollandse kust"),
        "wadden_sea": ("Waddenzee",),
        "lower_rivers_1_2": (
            "Benedenrivieren deelgebied 1 en 2",
            "Benedenrivieren 1-2",
            "Europoort",
        ),
        "lower_rivers_3_5": (
            "Benedenrivieren deelgebied 3 t/m 5",
            "Benedenrivieren 3-5",
            "Hollandse IJssel",
        ),
        "upper_rivers": ("Bovenrivieren", "Bovenrijn", "Bovenmaas"),
        "other": ("Ander gebied", "overig", "IJsseldelta", "Vechtdelta"),
    },
    aliases=spelt("watersysteem"),
)
TIDE_AMPLITUDE = number(
    "tide_amplitude",
    "Tidal amplitude",
    "Getijamplitude",
    "m",
    at_most=10,
    aliases=spelt("getijamplitude"),
)
BASE_LEVEL = level_field(
    "base_level",
    "Water level before and after the storm",
    "Waterstand voor en na de storm",
    aliases=spelt("basiswaterstand"),
)
STORM_DURATION = duration(
    "storm_duration", "Storm duration", "Stormduur", 600, aliases=spelt("stormduur")
)

# The inner slope
DRAINAGE = flag(
    "drainage", "Drainage that is shown to work", "Aantoonbaar werkende drainage", "teendrainage"
)
STIFF_CLAY = flag("stiff_clay", "Stiff clay", "Stevige klei", "stevige_klei")
HOLES_EXCLUDED = flag(
    "holes_excluded",
    "Holes and cracks are excluded",
    "Gaten en scheuren zijn uitgesloten",
    "gaten_uitgesloten",
)
UNIT_WEIGHT = SOIL_UNIT_WEIGHT.but(
    name="grass_unit_weight",
    label=Text("Saturated weight of the cover", "Verzadigd gewicht van de bekleding"),
    at_least=10.5,
    aliases=spelt("gewicht_bekleding", "volumegewicht_bekleding"),
)
COHESION = number(
    "grass_cohesion",
    "Cohesion of the cover",
    "Cohesie van de bekleding",
    "kPa",
    at_most=100,
    aliases=spelt("cohesion", "cohesie", "cohesie_bekleding"),
)
FRICTION_ANGLE = number(
    "grass_friction_angle",
    "Friction angle of the cover",
    "Wrijvingshoek van de bekleding",
    "degrees",
    at_most=60,
    aliases=spelt("friction_angle", "wrijvingshoek", "wrijvingshoek_bekleding"),
)
SAND_FRICTION_ANGLE = number(
    "sand_friction_angle",
    "Friction angle of the sand",
    "Wrijvingshoek van het zand",
    "degrees",
    above=0,
    at_most=60,
    aliases=spelt("wrijvingshoek_zand"),
)
EXIT_GRADIENT = number(
    "exit_gradient",
    "Exit gradient on a slope under water",
    "Uittreeverhang op een talud onder water",
    at_most=10,
    aliases=spelt("uittreeverhang"),
)
HEAD_ABOVE_TOE = Field(
    "head_above_toe",
    Text("Phreatic level above the inner toe", "Freatisch vlak boven de binnenteen"),
    "m",
    at_least=-100,
    at_most=100,
)

# The phreatic level in the core
DAILY_PHREATIC_LEVEL = level_field(
    "daily_phreatic_level",
    "Daily phreatic level",
    "Dagelijks freatisch vlak",
    aliases=spelt("dagelijks_freatisch_vlak", "dagelijkse_grondwaterstand"),
)
SAND_HEIGHT = number(
    "sand_height",
    "Height of the sand up to the water level",
    "Zandhoogte tot de waterstand",
    "m",
    above=0,
    at_most=500,
    aliases=spelt("zandhoogte"),
)
HIGH_WATER_DURATION = duration(
    "high_water_duration",
    "Duration of the high water",
    "Hoogwaterduur",
    3600,
    aliases=spelt("hoogwaterduur"),
)
WATERLINE_DISTANCE = number(
    "waterline_distance",
    "From the inner toe to the waterline",
    "Van de binnenteen tot de waterlijn",
    "m",
    at_most=5000,
)
PERMEABILITY = SOIL_PERMEABILITY.but(
    name="grass_permeability",
    label=Text("Permeability of the sand core", "Doorlatendheid van de zandkern"),
    aliases=spelt("doorlatendheid_zandkern"),
    hint=Text("Divide m/day by 86400.", "Deel m/dag door 86400."),
)
POROSITY = number(
    "grass_porosity",
    "Porosity of the sand core",
    "Porositeit van de zandkern",
    above=0,
    at_most=1,
    aliases=spelt("porosity", "porositeit"),
)
INFILTRATION_CAPACITY = number(
    "infiltration_capacity",
    "Infiltration capacity",
    "Infiltratiecapaciteit",
    "m/s",
    at_most=0.05,
    aliases=spelt("infiltratiecapaciteit"),
)
OVERTOPPING_DURATION = duration(
    "overtopping_duration",
    "Duration of the overtopping",
    "Duur van de overslag",
    60,
    aliases=spelt("overslagduur"),
)
WET_FRACTION = number(
    "wet_fraction",
    "Share of the time that the slope is wet",
    "Deel van de tijd dat het talud nat is",
    at_most=1,
)
