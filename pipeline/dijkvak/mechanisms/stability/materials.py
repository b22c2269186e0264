"""The soils of a model, from the user's soil parameters. No strength is built in."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.soil import UNIT_WEIGHT, SoilColumn
from dijkvak.core.sos import is_aquifer, sos_unit
from dijkvak.mechanisms.stability import assumptions as a
from dijkvak.mechanisms.stability import fields as f
from dijkvak.physics.reliability import LOW, lognormal_value
from dijkvak.physics.slope.model import MOHR_COULOMB, SHANSEP, Soil

DRAINED = (f.FRICTION_ANGLE, f.COHESION, f.DILATANCY_ANGLE)
UNDRAINED = (f.STRENGTH_RATIO, f.STRENGTH_EXPONENT, f.PRE_OVERBURDEN_PRESSURE)
TAKEN_AS_CHARACTERISTIC = a.MEAN_STRENGTHS.name  # is assumed of a strength without a spread
LOW_OVER_MEAN = {  # the 5 % value of each strength over its mean, at a usual spread
    f.FRICTION_ANGLE: 0.9,
    f.STRENGTH_RATIO: 0.8,
    f.COHESION: 0.6,
    f.PRE_OVERBURDEN_PRESSURE: 0.6,
}


class Material(NamedTuple):
    """A material is a soil as a rule set computes with it, and what it lacks or assumes."""

    soil: Soil  # with the strengths to compute with
    sand: bool  # it drains at once under traffic
    pre_overburden_pressure: float = 0.0  # kPa
    missing: tuple[str, ...] = ()  # the parameters without which there is no calculation
    assumed: tuple[str, ...] = ()  # what the user did not give, for the result field `assumed`


# How a rule set turns one layer of a column into a material.
Strengths: TypeAlias = Callable[[SoilColumn, int], Material]


def on_reading(site: Site, column: SoilColumn, *, as_means: bool, is_body: bool) -> SoilColumn:
    """Return a column with the strengths that the site's reading gives to what it leaves open."""
    values = {strength: column.given(strength) for strength in f.STRENGTHS}
    for strength, ratio in LOW_OVER_MEAN.items() if as_means else ():
        no_spread = np.isnan([column.given(spread) for spread in f.SPREADS[strength]]).all(axis=0)
        values[strength] = np.where(no_spread, ratio, 1.0) * values[strength]
    for one in (a.COHESION, a.EXPONENT, a.OVERBURDEN, *[a.BODY_FRICTION_ANGLE] * is_body):
        if (value := site.assumed(one)) != one.likely:
            strength = next(x for x in values if x.name == one.name)
            is_open = np.isnan(values[strength]) & (column.aquifer != 1)
            values[strength] = np.where(is_open, value, values[strength])
    changed = {strength.name: value for strength, value in values.items()}
    return replace(column, parameters={**column.parameters, **changed})


def characteristic(column: SoilColumn, layer: int, strength: Field) -> float:
    """Return the 5 % value of a layer's strength, or NaN if it is not given.

    A value with a spread is the mean of a lognormal distribution. One without is taken to be the
    5 % value already.
    """
    value = float(column.given(strength)[layer])
    deviation, variation = (float(column.given(spread)[layer]) for spread in f.SPREADS[strength])
    deviation = value * variation if math.isnan(deviation) else deviation
    return value if math.isnan(deviation + value) else float(lognormal_value(value, deviation, LOW))


def has_spread(column: SoilColumn, layer: int, strength: Field) -> bool:
    """Return whether a strength has a standard deviation or a coefficient of variation."""
    return any(not math.isnan(column.given(spread)[layer]) for spread in f.SPREADS[strength])


def is_sand(column: SoilColumn, layer: int) -> bool:
    """Return whether a layer is an aquifer, or else is sand by its SOS unit or its name."""
    name, unit = column.names[layer], sos_unit(column.names[layer])
    by_name = is_aquifer(name) and math.isnan(column.given(f.STRENGTH_RATIO)[layer])
    return bool(column.aquifer[layer] == 1 or (unit.lithology == "sand" if unit else by_name))


def wbi_material(column: SoilColumn, layer: int) -> Material:
    """Return a layer's material under the WBI 2017, with its characteristic strengths.

    Sand is drained. Any other soil is undrained, but above the phreatic line it is drained if it
    has a friction angle. A parameter that may be left out is 0, which is on the safe side.
    """
    values = {field: characteristic(column, layer, field) for field in f.STRENGTHS}
    for field in (UNIT_WEIGHT, f.UNSATURATED_UNIT_WEIGHT, f.DILATANCY_ANGLE):
        values[field] = float(column.given(field)[layer])
    known = {field: value for field, value in values.items() if not math.isnan(value)}
    sand = is_sand(column, layer)
    below = column.given(f.STRENGTH_MODEL)[layer] or (MOHR_COULOMB if sand else SHANSEP)
    above = MOHR_COULOMB if f.FRICTION_ANGLE in known else below

    needed = [UNIT_WEIGHT, f.FRICTION_ANGLE if below == MOHR_COULOMB else f.STRENGTH_RATIO]
    used = [*(DRAINED if above == MOHR_COULOMB else ()), *(UNDRAINED if below == SHANSEP else ())]
    missing = [field.name for field in needed if field not in known]
    assumed = [field.name for field in used if field not in known and field not in needed]
    assumed += [f.UNSATURATED_UNIT_WEIGHT.name] * (f.UNSATURATED_UNIT_WEIGHT not in known)
    strengths = (field for field in used if known.get(field) and field in LOW_OVER_MEAN)
    if not all(has_spread(column, layer, strength) for strength in strengths):
        assumed.append(TAKEN_AS_CHARACTERISTIC)

    value = dict.fromkeys(values, 0.0) | known
    soil = Soil(
        name=column.names[layer],
        unit_weight=value[UNIT_WEIGHT],
        unsaturated_unit_weight=known.get(f.UNSATURATED_UNIT_WEIGHT, value[UNIT_WEIGHT]),
        strength_model=str(below),
        strength_model_above=str(above),
        cohesion=value[f.COHESION],
        friction_angle=value[f.FRICTION_ANGLE],
        dilatancy_angle=min(value[f.DILATANCY_ANGLE], value[f.FRICTION_ANGLE]),
        strength_ratio=value[f.STRENGTH_RATIO],
        strength_exponent=value[f.STRENGTH_EXPONENT],
    )
    return Material(soil, sand, value[f.PRE_OVERBURDEN_PRESSURE], tuple(missing), tuple(assumed))
