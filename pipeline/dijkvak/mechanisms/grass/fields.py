"""The attributes of the cover, the outer slope and the storm, and the results that are shared.

An attribute has the name of the calculator field that it feeds, with `grass_` in front where that
name would be ambiguous along a dike.
"""

from typing import Unpack

from dijkvak.core import quantities as q
from dijkvak.core.fields import (
    Bounded,
    Field,
    flag,
    level_field,
    not_negative,
    number,
    positive,
    spelt,
    word,
)
from dijkvak.core.soil import UNIT_WEIGHT as SOIL_UNIT_WEIGHT
from dijkvak.core.text import Text

PREFIX = "grass_"
# m. Dutch files often give kruindaling per year, and 6.3 puts that at 0 to 0.01 m.
LEAST_TOTAL_SUBSIDENCE = 0.02
MAY_BE_YEARLY = Text(
    "subsidence is so small that it may be a figure per year: give the total until the end of the "
    "period (0, or at least 0.02 m)",
    "subsidence is zo klein dat het een getal per jaar kan zijn: geef het totaal tot de peildatum "
    "(0, of minstens 0,02 m)",
)


def duration(name: str, en: str, nl: str, least: float, **options: Unpack[Bounded]) -> Field:
    """Declare a duration in s. Its least value catches one that was given in hours."""
    hint = Text("Give seconds: 12 hours is 43200.", "Geef seconden: 12 uur is 43200.")
    return number(name, en, nl, "s", at_least=least, at_most=1e8, hint=hint).but(**options)


def sheltering_level(name: str, en: str, nl: str, *aliases: str) -> Field:
    """Declare a level that exempts a slope from a test if it is high, as one in cm would be."""
    hint = Text("Write 350 cm as 3.5.", "Schrijf 350 cm als 3,5.")
    return level_field(name, en, nl, aliases=spelt(*aliases), hint=hint).but(
        at_most=100, open_ended=True
    )


def unprefixed(attribute: Field) -> Field:
    """Return an attribute under the name that it has in the calculator and in the layers."""
    name = attribute.name.removeprefix(PREFIX)
    aliases = {alias: factor for alias, factor in attribute.aliases.items() if alias != name}
    return attribute.but(name=name, aliases=aliases)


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
CLAY_THICKNESS = not_negative(
    "clay_thickness",
    "Thickness of the clay cover, with the sod",
    "Dikte van de kleilaag, met de zode",
    "m",
    at_most=15,
    aliases=spelt("kleidikte", "kleilaagdikte", "dikte_kleilaag", "dikte_klei"),
    hint=Text("Write 80 cm as 0.8.", "Schrijf 80 cm als 0,8."),
    usual=(0.01, 8),
)
SUBSIDENCE = not_negative(
    "subsidence",
    "Subsidence of the crest until the end of the period",
    "Kruindaling tot de peildatum",
    "m",
    at_most=3,
    aliases=spelt("kruindaling", "bodemdaling", "zetting"),
    hint=Text("Write 10 cm as 0.1.", "Schrijf 10 cm als 0,1."),
)
CLAY_CORE_LEVEL = sheltering_level(
    "clay_core_level",
    "Top of the clay core",
    "Bovenkant van de kleikern",
    "hoogte_kleikern",
    "kleikernhoogte",
)
UNIT_WEIGHT = SOIL_UNIT_WEIGHT.but(
    name="grass_unit_weight",
    label=Text("Saturated weight of the cover", "Verzadigd gewicht van de bekleding"),
    at_least=10.5,
    aliases=spelt("gewicht_bekleding", "volumegewicht_bekleding"),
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
GRASS_LOWER_LEVEL = sheltering_level(
    "grass_lower_level",
    "Lower edge of the grass",
    "Ondergrens van het gras",
    "ondergrens_gras",
    "overgangshoogte",
    "evaluatiehoogte",
    "bovenkant_harde_bekleding",
    "bovengrens_harde_bekleding",
)
GRASS_UPPER_LEVEL = level_field(
    "grass_upper_level",
    "Upper edge of the grass",
    "Bovengrens van het gras",
    aliases=spelt("bovengrens_gras"),
    open_ended=True,
)
OUTER_TOE_LEVEL = level_field(
    "outer_toe_level",
    "Level of the outer toe",
    "Hoogte van de buitenteen",
    aliases=spelt("hoogte_buitenteen", "teenhoogte"),
)
ROUGHNESS = number(
    "roughness",
    "Roughness factor",
    "Ruwheidsfactor",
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
PRFL = word(
    "prfl",
    "Profile file (.prfl)",
    "Profielbestand (.prfl)",
    aliases=spelt("prfl_bestand", "prfl_file"),
)
FFQ = word(
    "ffq",
    "Crest level curve (ffq.txt)",
    "Frequentielijn van het HBN (ffq.txt)",
    aliases=spelt("ffq_bestand", "hbn_locatie"),
)
SAND_WEDGE = flag(
    "sand_wedge",
    "Sand wedge under the cover",
    "Zandscheg onder de bekleding",
    default=False,
    aliases=spelt("zandscheg", "zandinsluiting"),
)
ALLOWED_STABILITY_NUMBER = positive(
    "allowed_stability_number",
    "Allowed stability number",
    "Toelaatbaar stabiliteitsgetal",
    aliases=spelt("toelaatbaar_stabiliteitsgetal"),
)
RESIDUAL_DURATION = duration(
    "residual_duration",
    "Time that the clay survives without its sod",
    "Standtijd van de klei zonder zode",
    0,
    aliases=spelt("reststerkteduur"),
)
CLASS_WAVE_HEIGHT = not_negative(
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
TIDE_AMPLITUDE = not_negative(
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
    "storm_duration",
    "Storm duration",
    "Stormduur",
    600,
    aliases=spelt("stormduur"),
    usual=(10_800, 1e7),
)

# Results of several mechanisms
OUTER_SLOPE, INNER_SLOPE = (
    slope.but(source="grass-wbi2017, 6.3", formula="mechanisms.grass.slopes.Slope.cotangent")
    for slope in (q.OUTER_SLOPE, q.INNER_SLOPE)
)
DISCHARGE = not_negative(
    "overtopping_discharge",
    "Overtopping discharge",
    "Overslagdebiet",
    "m3/s/m",
    source="TAW 2002",
    formula="physics.overtopping.waves.overtopping",
)
DISCHARGE_AT_NORM = DISCHARGE.but(label=Text("Discharge at the norm", "Overslagdebiet bij de norm"))
# For the height test, which does not try it as that of one year.
TOTAL_SUBSIDENCE = SUBSIDENCE.but(usual=(LEAST_TOTAL_SUBSIDENCE, 1.5), unusual_is_unknown=True)
