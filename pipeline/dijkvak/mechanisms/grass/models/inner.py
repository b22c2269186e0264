"""Calculator models for the cover of the inner slope."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.inner_checks import gabi, stmi
from dijkvak.mechanisms.grass.inner_formulas import phreatic_rise
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models.shared import RULES, model, result, unprefixed

INPUTS = (
    f.DIKE_TYPE.needed(),
    s.INNER_SLOPE.needed(),
    s.DISCHARGE,
    f.DRAINAGE,
    f.HOLES_EXCLUDED,
    s.WATER_UNIT_WEIGHT,
    f.SAND_FRICTION_ANGLE.but(default=RULES.sand_friction_angle),
    f.CLAY_THICKNESS.but(above=0),
    *map(unprefixed, (f.UNIT_WEIGHT, f.COHESION, f.FRICTION_ANGLE)),
    f.HEAD_ABOVE_TOE,
)
RESULTS = (
    *s.VERDICT,
    result("factor", "Safety factor", "Veiligheidsfactor"),
    Field("governing", Text("Governing way of failing", "Maatgevende faalwijze"), kind="text"),
    result("factor_uplift", "Factor, uplift", "Factor opdrukken"),
    result(
        "factor_uplift_simple",
        "Factor, uplift by weight alone",
        "Factor opdrukken op gewicht alleen",
    ),
    result("uplift_length", "Length that lifts", "Opdruklengte", "m"),
    result("factor_washout", "Factor, washout", "Factor uitspoelen"),
    result("factor_sliding", "Factor, sliding", "Factor afschuiven"),
    result(
        "factor_sliding_equilibrium",
        "Factor, sliding with the full water pressure",
        "Factor afschuiven met de volle waterdruk",
    ),
    result("critical_head_uplift", "Critical head, uplift", "Kritieke stijghoogte opdrukken", "m"),
    result(
        "critical_head_uplift_simple",
        "Critical head, uplift by weight alone",
        "Kritieke stijghoogte opdrukken op gewicht alleen",
        "m",
    ),
    result(
        "critical_head_washout", "Critical head, washout", "Kritieke stijghoogte uitspoelen", "m"
    ),
    result(
        "critical_head_washout_vertical",
        "Critical head, vertical washout",
        "Kritieke stijghoogte verticaal uitspoelen",
        "m",
    ),
)

MODELS = (
    model(
        "phreatic-rise",
        Text("Phreatic level in a sand core", "Freatisch vlak in een zandkern"),
        "grass-wbi2017, 6.6.8",
        (
            unprefixed(f.PERMEABILITY).but(default=RULES.permeability),
            unprefixed(f.POROSITY).but(default=RULES.porosity),
            s.DISCHARGE.but(default=0.0),
            f.INFILTRATION_CAPACITY.but(default=RULES.infiltration_capacity),
            f.OVERTOPPING_DURATION.but(default=RULES.overtopping_duration),
            f.WET_FRACTION.but(default=1.0),
            f.SAND_HEIGHT,
            f.HIGH_WATER_DURATION,
            f.WATERLINE_DISTANCE,
            q.WATER_LEVEL,
            f.DAILY_PHREATIC_LEVEL,
            level_field("inner_toe_level", "Level of the inner toe", "Hoogte van de binnenteen"),
            s.CREST_LEVEL,
        ),
        (
            result("penetration_length", "Penetration length", "Indringingslengte", "m"),
            result("rise_high_water", "Rise by high water", "Stijging door hoogwater", "m"),
            result("rise_infiltration", "Rise by infiltration", "Stijging door infiltratie", "m"),
            result("phreatic_level", "Phreatic level", "Freatisch vlak", "m NAP"),
            f.HEAD_ABOVE_TOE,
        ),
        lambda row: phreatic_rise(row, RULES),
    ),
    model(
        "gabi",
        Text("Sliding of the inner cover (GABI)", "Afschuiven van de binnenbekleding (GABI)"),
        "grass-wbi2017, 7.2 and appendix D",
        (
            *INPUTS,
            f.STIFF_CLAY,
            f.number(
                "slope_length", "Length along the slope", "Lengte langs het talud", "m", above=0
            ),
        ),
        (*RESULTS, result("toe_correction", "Support from the toe", "Steun van de teen")),
        lambda row: gabi(row, RULES).results(),
    ),
    model(
        "stmi",
        Text("Micro-stability (STMI)", "Microstabiliteit (STMI)"),
        "grass-wbi2017, appendix D",
        (*INPUTS, f.CLAY_CORE_LEVEL, q.WATER_LEVEL, f.EXIT_GRADIENT),
        (
            *RESULTS,
            result(
                "critical_gradient_washout",
                "Critical gradient, washout",
                "Kritiek verhang uitspoelen",
            ),
            result(
                "critical_gradient_sliding",
                "Critical gradient, sliding",
                "Kritiek verhang afschuiven",
            ),
        ),
        lambda row: stmi(row, RULES).results(),
    ),
)
