"""The attributes that only the inner slope has (GABI and STMI), named as in `fields`."""

from dijkvak.core.fields import (
    flag,
    level_field,
    not_negative,
    number,
    positive,
    spelt,
)
from dijkvak.core.soil import PERMEABILITY as SOIL_PERMEABILITY
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass.fields import duration

DRAINAGE = flag(
    "drainage",
    "Drainage that is shown to work",
    "Aantoonbaar werkende drainage",
    default=False,
    aliases=spelt("teendrainage"),
)
STIFF_CLAY = flag(
    "stiff_clay", "Stiff clay", "Stevige klei", default=False, aliases=spelt("stevige_klei")
)
HOLES_EXCLUDED = flag(
    "holes_excluded",
    "Holes and cracks are excluded",
    "Gaten en scheuren zijn uitgesloten",
    default=False,
    aliases=spelt("gaten_uitgesloten"),
)
COHESION = not_negative(
    "grass_cohesion",
    "Cohesion of the cover",
    "Cohesie van de bekleding",
    "kPa",
    at_most=100,
    aliases=spelt("cohesion", "cohesie", "cohesie_bekleding"),
)
FRICTION_ANGLE = not_negative(
    "grass_friction_angle",
    "Friction angle of the cover",
    "Wrijvingshoek van de bekleding",
    "degrees",
    at_most=60,
    aliases=spelt("friction_angle", "wrijvingshoek", "wrijvingshoek_bekleding"),
)
SAND_FRICTION_ANGLE = positive(
    "sand_friction_angle",
    "Friction angle of the sand",
    "Wrijvingshoek van het zand",
    "degrees",
    at_most=60,
    aliases=spelt("wrijvingshoek_zand"),
)
EXIT_GRADIENT = not_negative(
    "exit_gradient",
    "Exit gradient on a slope under water",
    "Uittreeverhang op een talud onder water",
    at_most=10,
    aliases=spelt("uittreeverhang"),
)
HEAD_ABOVE_TOE = number(
    "head_above_toe",
    "Phreatic level above the inner toe",
    "Freatisch vlak boven de binnenteen",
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
SAND_HEIGHT = positive(
    "sand_height",
    "Height of the sand up to the water level",
    "Zandhoogte tot de waterstand",
    "m",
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
WATERLINE_DISTANCE = not_negative(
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
POROSITY = positive(
    "grass_porosity",
    "Porosity of the sand core",
    "Porositeit van de zandkern",
    at_most=1,
    aliases=spelt("porosity", "porositeit"),
)
INFILTRATION_CAPACITY = not_negative(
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
WET_FRACTION = not_negative(
    "wet_fraction",
    "Share of the time that the slope is wet",
    "Deel van de tijd dat het talud nat is",
    at_most=1,
)
