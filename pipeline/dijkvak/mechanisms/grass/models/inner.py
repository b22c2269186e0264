"""Calculator models for the cover of the inner slope."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import (
    level_field,
    number,
    positive,
    word,
)
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import inner_fields as i
from dijkvak.mechanisms.grass.inner_checks import gabi, stmi
from dijkvak.mechanisms.grass.inner_formulas import phreatic_rise
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models.shared import RULES, model, unprefixed

INPUTS = (
    f.DIKE_TYPE.needed(),
    s.INNER_SLOPE.needed(),
    s.DISCHARGE,
    i.DRAINAGE,
    i.HOLES_EXCLUDED,
    s.WATER_UNIT_WEIGHT,
    i.SAND_FRICTION_ANGLE.but(default=RULES.sand_friction_angle),
    f.CLAY_THICKNESS.but(above=0),
    *map(unprefixed, (f.UNIT_WEIGHT, i.COHESION, i.FRICTION_ANGLE)),
    i.HEAD_ABOVE_TOE,
)
RESULTS = (
    q.VERDICT,
    q.DECIDED_BY,
    number("factor", "Safety factor", "Veiligheidsfactor"),
    word("governing", "Governing way of failing", "Maatgevende faalwijze"),
    number("factor_uplift", "Factor, uplift", "Factor opdrukken"),
    number(
        "factor_uplift_simple",
        "Factor, uplift by weight alone",
        "Factor opdrukken op gewicht alleen",
    ),
    number("uplift_length", "Length that lifts", "Opdruklengte", "m"),
    number("factor_washout", "Factor, washout", "Factor uitspoelen"),
    number("factor_sliding", "Factor, sliding", "Factor afschuiven"),
    number(
        "factor_sliding_equilibrium",
        "Factor, sliding with the full water pressure",
        "Factor afschuiven met de volle waterdruk",
    ),
    number("critical_head_uplift", "Critical head, uplift", "Kritieke stijghoogte opdrukken", "m"),
    number(
        "critical_head_uplift_simple",
        "Critical head, uplift by weight alone",
        "Kritieke stijghoogte opdrukken op gewicht alleen",
        "m",
    ),
    number(
        "critical_head_washout", "Critical head, washout", "Kritieke stijghoogte uitspoelen", "m"
    ),
    number(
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
            unprefixed(i.PERMEABILITY).but(default=RULES.permeability),
            unprefixed(i.POROSITY).but(default=RULES.porosity),
            s.DISCHARGE.but(default=0.0),
            i.INFILTRATION_CAPACITY.but(default=RULES.infiltration_capacity),
            i.OVERTOPPING_DURATION.but(default=RULES.overtopping_duration),
            i.WET_FRACTION.but(default=1.0),
            i.SAND_HEIGHT,
            i.HIGH_WATER_DURATION,
            i.WATERLINE_DISTANCE,
            q.WATER_LEVEL,
            i.DAILY_PHREATIC_LEVEL,
            level_field("inner_toe_level", "Level of the inner toe", "Hoogte van de binnenteen"),
            s.CREST_LEVEL,
        ),
        (
            number("penetration_length", "Penetration length", "Indringingslengte", "m"),
            number("rise_high_water", "Rise by high water", "Stijging door hoogwater", "m"),
            number("rise_infiltration", "Rise by infiltration", "Stijging door infiltratie", "m"),
            number("phreatic_level", "Phreatic level", "Freatisch vlak", "m NAP"),
            i.HEAD_ABOVE_TOE,
        ),
        lambda row: phreatic_rise(row, RULES),
    ),
    model(
        "gabi",
        Text("Sliding of the inner cover (GABI)", "Afschuiven van de binnenbekleding (GABI)"),
        "grass-wbi2017, 7.2 and appendix D",
        (
            *INPUTS,
            i.STIFF_CLAY,
            positive("slope_length", "Length along the slope", "Lengte langs het talud", "m"),
        ),
        (*RESULTS, number("toe_correction", "Support from the toe", "Steun van de teen")),
        lambda row: gabi(row, RULES).results(),
    ),
    model(
        "stmi",
        Text("Micro-stability (STMI)", "Microstabiliteit (STMI)"),
        "grass-wbi2017, appendix D",
        (*INPUTS, f.CLAY_CORE_LEVEL, q.WATER_LEVEL, i.EXIT_GRADIENT),
        (
            *RESULTS,
            number(
                "critical_gradient_washout",
                "Critical gradient, washout",
                "Kritiek verhang uitspoelen",
            ),
            number(
                "critical_gradient_sliding",
                "Critical gradient, sliding",
                "Kritiek verhang afschuiven",
            ),
        ),
        lambda row: stmi(row, RULES).results(),
    ),
)
