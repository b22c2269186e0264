"""The model `piping`: the three sub-mechanisms with the values as they are given."""

from dataclasses import replace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.fields import (
    level_field,
    not_negative,
    number,
    positive,
)
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import given_or
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import formulas
from dijkvak.mechanisms.piping.formulas import Factors, prefixed
from dijkvak.mechanisms.piping.models.common import FACTORS, MEANS, WBI, exit_point, per_part

CONSTANTS = (
    "water_unit_weight",
    "critical_heave_gradient",
    "cover_reduction_factor",
    "kinematic_viscosity",
    "bedding_angle",
)


def _piping(row: Row) -> dict[str, Any]:
    grain = row.submerged_grain_unit_weight
    rules = replace(
        WBI,
        **{name: value for name, value in vars(row).items() if name in CONSTANTS},
        grain_unit_weight=grain + row.water_unit_weight if grain else WBI.grain_unit_weight,
    )
    point = exit_point(row, rules.water_unit_weight)
    level, response = point.exit_water_level, point.response_factor
    polder = given_or(row.polder_head, level)
    head = formulas.exit_head(
        water_level=row.water_level, polder_head=polder, response_factor=response
    )
    lifting = formulas.critical_uplift_head(
        point.effective_cover_thickness, point.cover_unit_weight, rules.water_unit_weight
    )
    gradient = (head - level) / (point.cover_thickness or np.nan)
    critical = formulas.critical_head_difference(point, rules)
    reduced = formulas.reduced_head_difference(row.water_level, point, rules)
    uplift, heave, sellmeijer = formulas.safety_factors(row.water_level, point, rules, polder)
    held = row.model_factor_uplift * lifting, rules.critical_heave_gradient * point.cover_thickness
    erosion_margin = row.model_factor_sellmeijer * critical - reduced
    factors = Factors(
        row.model_factor_uplift * uplift, heave, row.model_factor_sellmeijer * sellmeijer
    )
    margins = Factors(
        held[0] - (head - level), rules.critical_heave_gradient - gradient, erosion_margin
    )
    lifts, heaves = (polder + (excess + level - polder) / response for excess in held)
    levels = Factors(lifts, heaves, row.water_level + erosion_margin)
    resistance, scale, geometry = formulas.sellmeijer_terms(point, rules)
    return {
        "exit_head": head,
        "critical_uplift_head": lifting,
        "heave_gradient": gradient,
        "critical_head_difference": critical,
        "reduced_head_difference": reduced,
        "sellmeijer_resistance": resistance,
        "sellmeijer_scale": scale,
        "sellmeijer_geometry": geometry,
        **prefixed("factor", factors),
        **prefixed("margin", margins),
        **prefixed("critical_level", levels),
    }


PIPING = Model(
    "piping",
    Text("Uplift, heave and backward erosion", "Opbarsten, heave en terugschrijdende erosie"),
    "piping-wbi2017, C.1",
    (
        q.WATER_LEVEL.needed(),
        *MEANS,
        f.POLDER_HEAD,
        positive(
            "water_unit_weight",
            "Weight of water",
            "Gewicht van water",
            "kN/m3",
            default=WBI.water_unit_weight,
            at_most=15,
        ),
        positive(
            "submerged_grain_unit_weight",
            "Grain weight under water",
            "Korrelgewicht onder water",
            "kN/m3",
        ),
        positive(
            "critical_heave_gradient",
            "Critical heave gradient",
            "Kritieke heavegradiënt",
            default=WBI.critical_heave_gradient,
        ),
        positive(
            "model_factor_uplift", "Model factor, uplift", "Modelfactor, opbarsten", default=1.0
        ),
        positive(
            "model_factor_sellmeijer",
            "Model factor, Sellmeijer",
            "Modelfactor, Sellmeijer",
            default=1.0,
        ),
        not_negative(
            "cover_reduction_factor",
            "Head loss per m of cover",
            "Vervalreductie per m deklaag",
            default=WBI.cover_reduction_factor,
        ),
        positive(
            "kinematic_viscosity",
            "Viscosity of water",
            "Viscositeit van water",
            "m2/s",
            default=WBI.kinematic_viscosity,
        ),
        positive(
            "bedding_angle",
            "Bedding angle",
            "Rolweerstandshoek",
            "degrees",
            default=WBI.bedding_angle,
            at_most=89,
        ),
    ),
    (
        level_field("exit_head", "Head at the exit point", "Stijghoogte bij het uittredepunt"),
        not_negative(
            "critical_uplift_head",
            "Excess head that lifts the cover",
            "Kritiek stijghoogteverschil",
            "m",
        ),
        number("heave_gradient", "Gradient over the cover", "Gradiënt over de deklaag"),
        not_negative("critical_head_difference", "Critical head difference", "Kritiek verval", "m"),
        not_negative(
            "reduced_head_difference", "Reduced head difference", "Gereduceerd verval", "m"
        ),
        number("sellmeijer_resistance", "Resistance factor", "Weerstandsfactor"),
        number("sellmeijer_scale", "Scale factor", "Schaalfactor"),
        number("sellmeijer_geometry", "Geometry factor", "Geometriefactor"),
        *FACTORS,
        *per_part("margin", "Limit state Z", "Grenstoestand Z"),
        *per_part("critical_level", "Critical water level", "Kritieke waterstand", "m NAP"),
    ),
    _piping,
)
