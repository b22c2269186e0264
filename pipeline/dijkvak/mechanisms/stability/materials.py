"""The soils of a model, from the user's soil parameters. No strength is built in."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from dijkvak.core.fields import Field
from dijkvak.core.soil import UNIT_WEIGHT, SoilColumn
from dijkvak.core.sos import is_aquifer, sos_unit
from dijkvak.mechanisms.stability import fields as f
from dijkvak.physics.reliability import LOW, lognormal_value
from dijkvak.physics.slope.model import MOHR_COULOMB, SHANSEP, Soil


class Material(NamedTuple):
    soil: Soil  # with the strengths to compute with
    sand: bool  # it drains at once under traffic
    pre_overburden_pressure: float = 0.0
    missing: tuple[str, ...] = ()  # the parameters without which there is no calculation
    assumed: tuple[str, ...] = ()  # safe defaults


# How a rule set turns one layer of a column into a material.
Strengths: TypeAlias = Callable[[SoilColumn, int], Material]


def characteristic(column: SoilColumn, layer: int, strength: Field) -> float:
    """The 5 % value: the given one, or where it has a spread that of a lognormal with this mean."""
    value = float(column.given(strength)[layer])
    deviation, variation = (float(column.given(spread)[layer]) for spread in f.SPREADS[strength])
    deviation = value * variation if math.isnan(deviation) else deviation
    return value if math.isnan(deviation + value) else float(lognormal_value(value, deviation, LOW))


def is_sand(column: SoilColumn, layer: int) -> bool:
    name, unit = column.names[layer], sos_unit(column.names[layer])
    by_name = is_aquifer(name) and math.isnan(column.given(f.STRENGTH_RATIO)[layer])
    return bool(column.aquifer[layer] == 1 or (unit.lithology == "sand" if unit else by_name))


def wbi_material(column: SoilColumn, layer: int) -> Material:
    """Sand is drained. All else is undrained, but above the phreatic line drained if it can be."""
    values = {field: characteristic(column, layer, field) for field in f.STRENGTHS}
    for field in (UNIT_WEIGHT, f.UNSATURATED_UNIT_WEIGHT, f.DILATANCY_ANGLE):
        values[field] = float(column.given(field)[layer])
    known = {field: value for field, value in values.items() if not math.isnan(value)}
    sand = is_sand(column, layer)
    below = column.given(f.STRENGTH_MODEL)[layer] or (MOHR_COULOMB if sand else SHANSEP)
    above = MOHR_COULOMB if f.FRICTION_ANGLE in known else below
    needed = [UNIT_WEIGHT, f.FRICTION_ANGLE if below == MOHR_COULOMB else f.STRENGTH_RATIO]
    used = [f.FRICTION_ANGLE, f.COHESION, f.DILATANCY_ANGLE] * (above == MOHR_COULOMB)
    used += [f.STRENGTH_RATIO, f.STRENGTH_EXPONENT, f.PRE_OVERBURDEN_PRESSURE] * (below == SHANSEP)
    assumed = [field.name for field in used if field not in known and field not in needed]
    if any(
        all(math.isnan(column.given(spread)[layer]) for spread in f.SPREADS[field])
        for field in used
        if field in known and field in f.SPREADS
    ):
        assumed.append("characteristic_strengths")
    value = {field: known.get(field, 0.0) for field in values}
    soil = Soil(
        column.names[layer],
        value[UNIT_WEIGHT],
        known.get(f.UNSATURATED_UNIT_WEIGHT, value[UNIT_WEIGHT]),
        str(below),
        str(above),
        value[f.COHESION],
        value[f.FRICTION_ANGLE],
        min(value[f.DILATANCY_ANGLE], value[f.FRICTION_ANGLE]),
        value[f.STRENGTH_RATIO],
        value[f.STRENGTH_EXPONENT],
    )
    missing = tuple(field.name for field in needed if field not in known)
    return Material(soil, sand, value[f.PRE_OVERBURDEN_PRESSURE], missing, tuple(assumed))
