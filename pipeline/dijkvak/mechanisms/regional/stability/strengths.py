"""The soils of a slope with their design strengths (App. 1, and App. 10 for CSSM)."""

import math

from dijkvak.core.fields import Field
from dijkvak.core.parsed import Parsed
from dijkvak.core.soil import UNIT_WEIGHT, SoilColumn
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import StrengthRules
from dijkvak.mechanisms.regional.soils import soil_types
from dijkvak.mechanisms.regional.stability.factors import design_friction_angle, material_factors
from dijkvak.mechanisms.stability import fields as slope
from dijkvak.mechanisms.stability.materials import (
    TAKEN_AS_CHARACTERISTIC,
    Material,
    characteristic,
    has_spread,
)
from dijkvak.physics.slope.model import MOHR_COULOMB, SHANSEP, Soil

UNCONFIRMED = "material_factors"  # is assumed of a soil whose factors the appendices don't print


def _value(
    column: SoilColumn, layer: int, parameter: Field, otherwise: Parsed = math.nan
) -> Parsed:
    """Return a layer's parameter, or `otherwise` without it. A strength is its 5 % value."""
    strength = parameter in slope.SPREADS
    value = characteristic(column, layer, parameter) if strength else column.given(parameter)[layer]
    return otherwise if value is None or value != value else value


def drained(column: SoilColumn, layer: int) -> Material:
    """Return a layer's material with its characteristic strengths. Sand has no cohesion."""
    kind, weight = soil_types(column)[layer], _value(column, layer, UNIT_WEIGHT, 0.0)
    angle = _value(column, layer, slope.FRICTION_ANGLE, 0.0)
    soil = Soil(
        column.names[layer],
        weight,
        _value(column, layer, slope.UNSATURATED_UNIT_WEIGHT, weight),
        cohesion=0.0 if kind == "sand" else _value(column, layer, slope.COHESION, 0.0),
        friction_angle=angle,
        dilatancy_angle=angle,
    )

    def absent(*parameters: Field) -> tuple[str, ...]:
        return tuple(x.name for x in parameters if math.isnan(_value(column, layer, x)))

    assumed = () if kind == "sand" else absent(slope.COHESION)
    assumed += absent(slope.UNSATURATED_UNIT_WEIGHT)
    assumed += () if kind else (f.SOIL_TYPE.name,)
    strengths = (slope.FRICTION_ANGLE, *[slope.COHESION] * (soil.cohesion > 0))
    if not all(has_spread(column, layer, strength) for strength in strengths):
        assumed += (TAKEN_AS_CHARACTERISTIC,)
    return Material(soil, kind == "sand", 0.0, absent(UNIT_WEIGHT, slope.FRICTION_ANGLE), assumed)


def design(
    column: SoilColumn,
    layer: int,
    rules: StrengthRules,
    *,
    boezem: bool,
    unconfirmed: float | None = None,
) -> Material:
    """Return a layer's material with its design strengths (App. 1, table 4.1).

    A soil of unknown type takes the factors of peat, which are the highest. A value for
    `unconfirmed` takes the place of the factors that the appendices do not print.
    """
    material = drained(column, layer)
    table = material_factors(
        soil_types(column)[layer] or "peat",
        rules,
        boezem=boezem,
        organic=_value(column, layer, f.ORGANIC, True),
        cohesion_cv=_value(column, layer, slope.SPREADS[slope.COHESION][1]),
        friction_angle_cv=_value(column, layer, slope.SPREADS[slope.FRICTION_ANGLE][1]),
    )
    if unconfirmed and not boezem:
        table = unconfirmed, unconfirmed
    on_cohesion = _value(column, layer, f.COHESION_FACTOR, None)
    on_friction = _value(column, layer, f.FRICTION_FACTOR, None)
    confirmed = boezem or (on_friction and (on_cohesion or not material.soil.cohesion))
    return material._replace(
        soil=_reduced(material.soil, on_cohesion or table[0], on_friction or table[1]),
        assumed=() if confirmed else (UNCONFIRMED,),
    )


def critical_state(
    column: SoilColumn, layer: int, rules: StrengthRules, *, undrained: bool
) -> Material:
    """Return a layer's material with the design strengths of CSSM, without cohesion (App. 10).

    In an undrained calculation, only sand that is thick enough still drains.
    """
    material = drained(column, layer)
    soil = _reduced(material.soil, math.inf, rules.cssm_friction)
    ratio = _value(column, layer, slope.STRENGTH_RATIO)
    thin = layer and column.tops[layer] - column.bottoms[layer] < rules.cssm_drained_thickness
    if not undrained or (material.sand and not (thin and ratio >= 0)):
        return material._replace(soil=soil)
    soil = soil._replace(
        strength_model=SHANSEP,
        strength_model_above=SHANSEP,
        strength_ratio=ratio / rules.cssm_strength_ratio,
        strength_exponent=_value(column, layer, slope.STRENGTH_EXPONENT, 0.0),
    )
    pressure = _value(column, layer, slope.PRE_OVERBURDEN_PRESSURE, 0.0)
    missing = (slope.STRENGTH_RATIO.name,) if math.isnan(ratio) else ()
    return Material(soil, False, pressure / rules.cssm_pre_overburden_pressure, missing)


def dried(
    material: Material, column: SoilColumn, layer: int, of_peat: float = math.nan
) -> Material:
    """Return a material with its dried weight above the phreatic line.

    Peat must have one, unless `of_peat` gives it in kN/m3.
    """
    is_peat = soil_types(column)[layer] == "peat"
    weight = _value(column, layer, f.DRIED_UNIT_WEIGHT, of_peat if is_peat else math.nan)
    if math.isnan(weight):
        return material._replace(missing=(f.DRIED_UNIT_WEIGHT.name,) * is_peat)
    return material._replace(soil=material.soil._replace(unsaturated_unit_weight=weight))


def _reduced(soil: Soil, on_cohesion: float, on_friction: float) -> Soil:
    """Return a drained soil with its strengths divided by these material factors."""
    angle = float(design_friction_angle(soil.friction_angle, on_friction))
    return soil._replace(
        strength_model=MOHR_COULOMB,
        cohesion=soil.cohesion / on_cohesion,
        friction_angle=angle,
        dilatancy_angle=angle,
    )
