"""The attributes that only the inner slope has, and the results of GABI and STMI."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import (
    Field,
    flag,
    level_field,
    not_negative,
    number,
    positive,
    spelt,
)
from dijkvak.core.soil import PERMEABILITY as SOIL_PERMEABILITY
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f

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
HIGH_WATER_DURATION = f.duration(
    "high_water_duration",
    "Duration of the high water",
    "Hoogwaterduur",
    3600,
    aliases=spelt("hoogwaterduur"),
    usual=(21_600, 1e7),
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
OVERTOPPING_DURATION = f.duration(
    "overtopping_duration",
    "Duration of the overtopping",
    "Duur van de overslag",
    60,
    aliases=spelt("overslagduur"),
    usual=(1_800, 1e7),
)
WET_FRACTION = not_negative(
    "wet_fraction",
    "Share of the time that the slope is wet",
    "Deel van de tijd dat het talud nat is",
    at_most=1,
)


def _result(name: str, en: str, nl: str, unit: str, section: str, formula: str) -> Field:
    """Declare a result, with its section of the standard and its function in this package."""
    source, formula = f"grass-wbi2017, {section}", f"mechanisms.grass.inner.{formula}"
    return number(name, en, nl, unit, source=source, formula=formula)


# The results
OF_UPLIFT, OF_WASHOUT = ("D.2.1", "formulas.uplift"), ("D.2.2", "formulas.washout")
OF_ANY_DIKE, OF_RISE = ("appendix D", "formulas.evaluate"), ("6.6.8", "phreatic.phreatic_rise")
OF_SUBMERGED_SAND = ("D.4", "formulas.submerged_sand")

FACTOR = q.FACTOR.but(
    source="grass-wbi2017, appendix D", formula="mechanisms.grass.inner.formulas.evaluate"
)
GOVERNING = _result(
    "governing", "Governing way of failing", "Maatgevende faalwijze", "", *OF_ANY_DIKE
).but(kind="text")
FACTOR_UPLIFT = _result("factor_uplift", "Factor, uplift", "Factor opdrukken", "", *OF_UPLIFT)
FACTOR_UPLIFT_SIMPLE = _result(
    "factor_uplift_simple",
    "Factor, uplift by weight alone",
    "Factor opdrukken op gewicht alleen",
    "",
    *OF_UPLIFT,
)
UPLIFT_LENGTH = _result("uplift_length", "Length that lifts", "Opdruklengte", "m", *OF_UPLIFT)
FACTOR_WASHOUT = _result(
    "factor_washout",
    "Factor, washout (doesn't count for a thick or sound cover)",
    "Factor uitspoelen (telt niet bij een dikke of gave kleilaag)",
    "",
    *OF_ANY_DIKE,
)
FACTOR_SLIDING = _result("factor_sliding", "Factor, sliding", "Factor afschuiven", "", *OF_ANY_DIKE)
FACTOR_SLIDING_EQUILIBRIUM = _result(
    "factor_sliding_equilibrium",
    "Factor, sliding with the full water pressure (doesn't count)",
    "Factor afschuiven met de volle waterdruk (telt niet)",
    "",
    "D.2.3",
    "formulas.sliding",
)
TOE_CORRECTION = _result(
    "toe_correction",
    "Support from the toe",
    "Steun van de teen",
    "",
    "5.3.3",
    "formulas.toe_correction",
)
CRITICAL_HEADS = (
    _result(
        "critical_head_uplift",
        "Critical head, uplift",
        "Kritieke stijghoogte opdrukken",
        "m",
        *OF_UPLIFT,
    ),
    _result(
        "critical_head_uplift_simple",
        "Critical head, uplift by weight alone",
        "Kritieke stijghoogte opdrukken op gewicht alleen",
        "m",
        *OF_UPLIFT,
    ),
    _result(
        "critical_head_washout",
        "Critical head, washout",
        "Kritieke stijghoogte uitspoelen",
        "m",
        *OF_WASHOUT,
    ),
    _result(
        "critical_head_washout_vertical",
        "Critical head, vertical washout",
        "Kritieke stijghoogte verticaal uitspoelen",
        "m",
        *OF_WASHOUT,
    ),
)
CRITICAL_GRADIENTS = (
    _result(
        "critical_gradient_washout",
        "Critical gradient, washout",
        "Kritiek verhang uitspoelen",
        "",
        *OF_SUBMERGED_SAND,
    ),
    _result(
        "critical_gradient_sliding",
        "Critical gradient, sliding",
        "Kritiek verhang afschuiven",
        "",
        *OF_SUBMERGED_SAND,
    ),
)
PENETRATION_LENGTH = _result(
    "penetration_length",
    "Penetration length",
    "Indringingslengte",
    "m",
    "6.6.8",
    "phreatic.penetration_length",
)
RISE_HIGH_WATER = _result(
    "rise_high_water", "Rise by high water", "Stijging door hoogwater", "m", *OF_RISE
)
RISE_INFILTRATION = _result(
    "rise_infiltration", "Rise by infiltration", "Stijging door infiltratie", "m", *OF_RISE
)
PHREATIC_LEVEL = _result("phreatic_level", "Phreatic level", "Freatisch vlak", "m NAP", *OF_RISE)
SLOPE_LENGTH = _result(
    "slope_length",
    "Length along the slope",
    "Lengte langs het talud",
    "m",
    "5.3.3",
    "cases.schematise_gabi",
).but(above=0)
INNER_TOE_LEVEL = level_field(
    "inner_toe_level", "Level of the inner toe", "Hoogte van de binnenteen"
)

OF_BOTH = (
    FACTOR,
    GOVERNING,
    f.DIKE_TYPE,
    f.DISCHARGE_AT_NORM,
    q.WATER_AT_NORM,
    f.INNER_SLOPE,
    INNER_TOE_LEVEL,
    f.CLAY_THICKNESS,
    *map(f.unprefixed, (f.UNIT_WEIGHT, COHESION, FRICTION_ANGLE)),
    SAND_FRICTION_ANGLE,
    WATERLINE_DISTANCE,
    PENETRATION_LENGTH,
    RISE_HIGH_WATER,
    PHREATIC_LEVEL,
    HEAD_ABOVE_TOE.but(formula="mechanisms.grass.inner.cases.Cases.at_level"),
    FACTOR_UPLIFT,
    UPLIFT_LENGTH,
    FACTOR_WASHOUT,
    FACTOR_SLIDING,
    FACTOR_SLIDING_EQUILIBRIUM,
)
OF_GABI = (*OF_BOTH, RISE_INFILTRATION, SLOPE_LENGTH, TOE_CORRECTION)
OF_STMI = (*OF_BOTH, EXIT_GRADIENT)

# These go to no layer.
OVERTOPPED = number(
    "overtopped", "Significant overtopping (1 is yes)", "Overslag van belang (1 is ja)"
)
RESTS_ON_WATER_TERM = flag(
    "rests_on_water_term",
    "It passes only with the printed water term",
    "Voldoet alleen met de gedrukte waterterm",
)
