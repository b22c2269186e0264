"""The model `piping`: the three sub-mechanisms with the values as they are given."""

from dataclasses import replace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field
from dijkvak.core.model import Model, Row
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import formulas
from dijkvak.mechanisms.piping.models.common import (
    FACTORS,
    MEANS,
    WBI,
    by_part,
    exit_point,
    per_part,
)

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
    polder = level if row.polder_head is None else row.polder_head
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
        **by_part(
            "factor",
            [row.model_factor_uplift * uplift, heave, row.model_factor_sellmeijer * sellmeijer],
        ),
        **by_part(
            "margin",
            [held[0] - (head - level), rules.critical_heave_gradient - gradient, erosion_margin],
        ),
        **by_part(
            "critical_level",
            [
                *(polder + (h + level - polder) / response for h in held),
                row.water_level + erosion_margin,
            ],
        ),
    }


PIPING = Model(
    "piping",
    Text("Uplift, heave and backward erosion", "Opbarsten, heave en terugschrijdende erosie"),
    "piping-wbi2017, C.1",
    (
        q.WATER_LEVEL.needed(),
        *MEANS,
        f.POLDER_HEAD,
        f.positive(
            "water_unit_weight",
            "Weight of water",
            "Gewicht van water",
            "kN/m3",
            default=WBI.water_unit_weight,
            at_most=15,
        ),
        f.positive(
            "submerged_grain_unit_weight",
            "Grain weight under water",
            "Korrelgewicht onder water",
            "kN/m3",
        ),
        f.positive(
            "critical_heave_gradient",
            "Critical heave gradient",
            "Kritieke heavegradiënt",
            default=WBI.critical_heave_gradient,
        ),
        f.positive(
            "model_factor_uplift", "Model factor, uplift", "Modelfactor, opbarsten", default=1.0
        ),
        f.positive(
            "model_factor_sellmeijer",
            "Model factor, Sellmeijer",
            "Modelfactor, Sellmeijer",
            default=1.0,
        ),
        Field(
            "cover_reduction_factor",
            Text("Head loss per m of cover", "Vervalreductie per m deklaag"),
            default=WBI.cover_reduction_factor,
            at_least=0,
        ),
        f.positive(
            "kinematic_viscosity",
            "Viscosity of water",
            "Viscositeit van water",
            "m2/s",
            default=WBI.kinematic_viscosity,
        ),
        f.positive(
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
        f.length(
            "critical_uplift_head",
            "Excess head that lifts the cover",
            "Kritiek stijghoogteverschil",
        ),
        Field("heave_gradient", Text("Gradient over the cover", "Gradiënt over de deklaag")),
        f.length("critical_head_difference", "Critical head difference", "Kritiek verval"),
        f.length("reduced_head_difference", "Reduced head difference", "Gereduceerd verval"),
        Field("sellmeijer_resistance", Text("Resistance factor", "Weerstandsfactor")),
        Field("sellmeijer_scale", Text("Scale factor", "Schaalfactor")),
        Field("sellmeijer_geometry", Text("Geometry factor", "Geometriefactor")),
        *FACTORS,
        *per_part("margin", "Limit state Z", "Grenstoestand Z"),
        *per_part("critical_level", "Critical water level", "Kritieke waterstand", "m NAP"),
    ),
    _piping,
)
