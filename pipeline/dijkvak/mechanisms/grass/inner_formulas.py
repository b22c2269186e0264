"""Stability of the cover on the inner slope (grass-wbi2017, appendix D), and the water behind it.

Lengths are in m, unit weights in kN/m3 and cohesion in kPa. The partial factors are inside the
formulas, so a factor of 1 suffices. A factor without a load is NaN.
"""

from typing import NamedTuple

import numpy as np

from dijkvak.core.model import Row
from dijkvak.core.rows import given_or
from dijkvak.mechanisms.grass.rules import GrassRules

TOE_CORRECTION_BASE = 4.451  # 5.3.3
STEEPEST_CORRECTED = 1.5  # cotangent


class Design(NamedTuple):
    """The slope, and the design values of the soil."""

    sine: float
    cosine: float
    weight: float
    water: float
    cohesion: float
    friction: float  # the tangent, as is the next
    sand_friction: float

    @staticmethod
    def of(row: Row, rules: GrassRules) -> "Design":
        angle = np.arctan2(1, row.inner_slope_cotangent)
        return Design(
            np.sin(angle),
            np.cos(angle),
            row.unit_weight,
            row.water_unit_weight,
            row.cohesion / rules.cohesion_factor,
            np.tan(np.radians(row.friction_angle)) / rules.friction_factor,
            np.tan(np.radians(row.sand_friction_angle)) / rules.friction_factor,
        )


def clay_dike(row: Row, rules: GrassRules) -> dict[str, float]:
    """Sliding of the structured top layer by Edelman and Joustra (D.1), with the toe's support."""
    v, depth = Design.of(row, rules), given_or(row.clay_thickness, rules.structured_depth)
    submerged = (v.weight - v.water) * v.cosine
    factor = (v.friction * submerged + v.cohesion / depth) / (
        rules.model_factor * v.weight * v.sine
    )
    cohesive = row.cohesion >= submerged * depth * np.tan(np.radians(row.friction_angle))
    correction = 1.0
    if cohesive and row.slope_length > 0 and row.inner_slope_cotangent > STEEPEST_CORRECTED:
        correction = TOE_CORRECTION_BASE ** (depth / row.slope_length)
    return {"factor_sliding": correction * factor, "toe_correction": correction + 0 * factor}


def clay_on_sand(row: Row, rules: GrassRules) -> dict[str, float]:
    """Uplift, washout and sliding of a cover with water in the sand behind it (D.2)."""
    v, thickness = Design.of(row, rules), row.clay_thickness
    head = row.head_above_toe if row.head_above_toe > 0 else np.nan
    return (
        _uplift(v, thickness, head, rules.model_factor)
        | _washout(v, thickness, head, rules.washout_factor)
        | _sliding(v, thickness, head, rules.model_factor)
    )


def _uplift(v: Design, thickness: float, head: float, partial: float) -> dict[str, float]:
    """D.2.1: over the length at which the cover is weakest."""
    edges = 2 * v.cohesion * thickness / partial
    weight = v.weight * thickness * (v.cosine + v.sine * v.friction) / partial
    pressure, decline = v.water * head, v.water * v.sine / 2
    length = -edges / weight + np.sqrt(
        (edges / weight) ** 2 + edges * pressure / (weight * decline)
    )
    lifting = pressure * length - decline * length**2
    simple_head = v.weight * thickness * v.cosine / (partial * v.water)
    return {
        "uplift_length": length,
        "factor_uplift": weight / pressure if length == 0 else (edges + weight * length) / lifting,
        "critical_head_uplift": (weight + 2 * np.sqrt(edges * decline)) / v.water,
        "critical_head_uplift_simple": simple_head,
        "factor_uplift_simple": simple_head / head,
    }


def _washout(v: Design, thickness: float, head: float, partial: float) -> dict[str, float]:
    """D.2.2: sand that flows out through a hole in the cover."""
    height = thickness * v.cosine
    return {
        "factor_washout": height / (partial * (head - height)) if head > height else np.nan,
        "critical_head_washout": (1 + 1 / partial) * height,
        "critical_head_washout_vertical": (1 + 1 / partial) * thickness / v.cosine,
    }


def _sliding(v: Design, thickness: float, head: float, partial: float) -> dict[str, float]:
    """D.2.3. The printed water term multiplies by the sine, where equilibrium divides by it."""

    def factor(normal: float) -> float:
        base = np.minimum(
            v.cohesion * head / v.sine + normal * v.friction, normal * v.sand_friction
        )
        toe = (v.cohesion * thickness + v.weight * thickness**2 * v.friction / 2) / v.sine
        return (base + toe) / (partial * v.weight * thickness * head)

    weight, water = v.weight * thickness * head * v.cosine / v.sine, v.water * head**2 / 2
    return {
        "factor_sliding": factor(weight - water * v.sine),
        "factor_sliding_equilibrium": factor(np.maximum(weight - water / v.sine, 0)),
    }


def bare_sand(row: Row, rules: GrassRules) -> dict[str, float]:
    """A slope above water, with water flowing out level (D.3; its last fraction is upside down)."""
    v = Design.of(row, rules)
    density, normal = (v.weight - v.water) / v.water, v.weight * v.cosine - v.water / v.cosine
    return {
        "factor_washout": density * row.inner_slope_cotangent**2 / rules.washout_factor,
        "factor_sliding": v.sand_friction * normal / (rules.model_factor * v.weight * v.sine),
    }


def submerged_sand(row: Row, rules: GrassRules) -> dict[str, float]:
    """A slope under water, with water flowing out at right angles (D.4)."""
    v, gradient = Design.of(row, rules), row.exit_gradient
    density, driving = (v.weight - v.water) / v.water, rules.model_factor * v.sine
    critical = density * v.cosine / rules.washout_factor
    return {
        "critical_gradient_washout": critical,
        "factor_washout": critical / gradient if gradient > 0 else np.nan,
        "critical_gradient_sliding": density * (v.cosine - driving / v.sand_friction),
        "factor_sliding": v.sand_friction * (density * v.cosine - gradient) / (density * driving),
    }


def phreatic_rise(row: Row, rules: GrassRules) -> dict[str, float]:
    """The level in a sand core at the inner toe, from high water and from overtopping (6.6.8)."""
    length = np.sqrt(
        2 * row.sand_height * row.permeability * row.high_water_duration / row.porosity
    )
    reached = np.maximum(1 - row.waterline_distance / length, 0)
    high_water = np.maximum(row.water_level - row.daily_phreatic_level, 0) * reached
    soaked = row.infiltration_capacity * row.overtopping_duration * row.wet_fraction / row.porosity
    infiltration = 0.0 if row.overtopping_discharge <= rules.harmless_discharge else soaked
    level = np.minimum(
        row.daily_phreatic_level + high_water + infiltration, given_or(row.crest_level, np.inf)
    )
    return {
        "penetration_length": length,
        "rise_high_water": high_water,
        "rise_infiltration": infiltration,
        "phreatic_level": level,
        "head_above_toe": level - row.inner_toe_level,
    }
