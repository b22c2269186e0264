"""The results of GEBU."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import level_field, nested, number, sentence, word
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f

JUDGE = "mechanisms.grass.gebu.judge.judge"
UNDER_LOADS = "mechanisms.grass.gebu.cases.under_loads"
EVALUATE = "mechanisms.grass.gebu.cases.evaluate"
EROSION = "grass-wbi2017, 3.2"
AT_REQUIREMENT = ("at the requirement", "bij de faalkanseis")

PEAK_WATER_LEVEL = level_field("peak_water_level", "Peak water level", "Hoogste waterstand")
PEAK = PEAK_WATER_LEVEL.but(
    label=Text("Water level at the requirement", "Waterstand bij de faalkanseis"),
    source="grass-wbi2017, 6.5.5",
    formula=UNDER_LOADS,
)
MODEL = word(
    "model", "Erosion model", "Erosiemodel", source="grass-wbi2017, 5.2", formula=UNDER_LOADS
)
LOWEST_EXAMINED = f.GRASS_LOWER_LEVEL.but(
    label=Text("Lowest grass examined", "Laagste beoordeelde gras"),
    source="grass-wbi2017, Table 6.1",
    formula=UNDER_LOADS,
)
RUNUP_HEIGHT = number(
    "runup_height",
    "Highest 2% run-up",
    "Hoogste 2%-golfoploop",
    "m",
    source="TAW 2002",
    formula="mechanisms.grass.erosion.storm_runup",
)
DAMAGE = number(
    "damage",
    "Damage; the sod fails at 1",
    "Schade; de zode faalt bij 1",
    source=EROSION,
    formula=EVALUATE,
)
CRITICAL_LEVEL = number(
    "critical_level",
    "Most damaged level",
    "Zwaarst beschadigde hoogte",
    "m NAP",
    source=EROSION,
    formula=EVALUATE,
)
FAILURE_TIME = number(
    "failure_time",
    "Moment of failure, from the start of the storm",
    "Moment van falen, vanaf het begin van de storm",
    "s",
    source=EROSION,
    formula=EVALUATE,
)
LOADING_AFTER_FAILURE = number(
    "loading_after_failure",
    "Loading after the sod has failed",
    "Belastingduur na falen van de zode",
    "s",
    source=EROSION,
    formula="mechanisms.grass.erosion.wave_impact",
)
TIME_TO_OUTLAST = LOADING_AFTER_FAILURE.but(
    label=Text(
        "Time that the clay must outlast without its sod",
        "Tijd die de klei zonder zode moet doorstaan",
    ),
    formula="mechanisms.grass.gebu.mechanism.conclude",
)
WAVES_PER_LEVEL = nested(
    "waves_per_level",
    "Waves per water level, in place of those at the requirement",
    "Golven per waterstand, in plaats van die bij de faalkanseis",
    source="grass-wbi2017, 6.5.6",
    formula="physics.loads.lines.waves_per_level",
)
FACTOR = q.FACTOR.but(
    label=Text("Factor, 1 / damage", "Factor, 1 / schade"), source=EROSION, formula=JUDGE
)

OF_CROSS_SECTION = (
    FACTOR,
    q.DECIDED_BY,
    q.CATEGORY.but(source="WBI-0G-6", formula=JUDGE),
    q.REQUIRED_PROBABILITY,
    f.SOD_QUALITY,
    MODEL,
    f.WATER_SYSTEM,
    f.TIDE_AMPLITUDE,
    f.BASE_LEVEL,
    f.STORM_DURATION.qualified("if not the water system's", "indien niet die van het watersysteem"),
    PEAK,
    q.WAVE_HEIGHT.qualified(
        "at the requirement, or in the simple test at the norm",
        "bij de faalkanseis, of in de eenvoudige toets bij de norm",
    ).but(formula=UNDER_LOADS),
    q.WAVE_PERIOD.qualified(*AT_REQUIREMENT).but(formula=UNDER_LOADS),
    q.WAVE_DIRECTION.qualified(*AT_REQUIREMENT).but(formula=UNDER_LOADS),
    WAVES_PER_LEVEL,
    LOWEST_EXAMINED,
    f.OUTER_SLOPE,
    RUNUP_HEIGHT,
    DAMAGE,
    CRITICAL_LEVEL,
    FAILURE_TIME,
    LOADING_AFTER_FAILURE,
    f.RESIDUAL_DURATION,
)

# These only divide sections.
ZONE = sentence("zone", "Load on the grass", "Belasting op het gras")
WAVE_CLASS = word("wave_class", "Wave height class", "Golfhoogteklasse", unit="m")
