"""The balance of forces along one interface (liner-ebgeo-memo, Berekening).

Forces are in kN per m along the dike, angles in degrees, and thicknesses normal to the slope.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, TAILORED
from dijkvak.mechanisms.liner.rules import LinerRules

MEMO_IS_UNSAFE = Text(
    "berm_method memo overrates the berm many times; use it only to reproduce a report",
    "berm_method memo overschat de berm vele malen; gebruik dit alleen om een rapport na te "
    "rekenen",
)
FILL_FROM_BELOW = Text(
    "the cover needs its berm: fill from the bottom up over the berm's full width, and check "
    "again if the berm is smaller",
    "de afdekking heeft de berm nodig: vul van onderaf aan over de volle bermbreedte, en toets "
    "opnieuw bij een kleinere berm",
)


@dataclass(frozen=True)
class Interface:
    """A sliding plane with all that rests on it; the calculator's fields give the units."""

    slope_angle: Numbers
    slope_length: Numbers
    cover_thickness: Numbers
    cover_unit_weight: Numbers
    cover_submerged_unit_weight: Numbers
    drain_thickness: Numbers
    drain_unit_weight: Numbers
    drain_submerged_unit_weight: Numbers
    drain_water_depth: Numbers
    water_fill_ratio: Numbers
    interface_friction_angle: Numbers
    interface_adhesion: Numbers
    vehicle_weight: Numbers
    track_width: Numbers
    load_depth: Numbers
    reinforcement_strength: Numbers
    berm_height: Numbers  # 0 without a berm
    berm_width: Numbers
    berm_friction_angle: Numbers
    berm_unit_weight: Numbers
    berm_contact_height: Numbers
    partial_factor_permanent: Numbers
    partial_factor_variable: Numbers
    partial_factor_friction: Numbers
    partial_factor_adhesion: Numbers


def _tan(angle: Numbers) -> Numbers:
    return np.tan(np.radians(angle))


def design_angle(angle: Numbers, partial_factor: Numbers) -> Numbers:
    return np.degrees(np.arctan(_tan(angle) / partial_factor))


def forces(plane: Interface, rules: LinerRules) -> dict[str, Numbers]:
    """Weight, vehicle, braking and seepage against friction and adhesion."""
    sine, cosine = np.sin(np.radians(plane.slope_angle)), np.cos(np.radians(plane.slope_angle))
    thickness = plane.drain_thickness + plane.cover_thickness
    wet = np.minimum(thickness, plane.water_fill_ratio * plane.drain_water_depth)
    wet_drain = np.minimum(wet, plane.drain_thickness)
    weight = plane.slope_length * (
        plane.drain_unit_weight * (plane.drain_thickness - wet_drain)
        + plane.drain_submerged_unit_weight * wet_drain
        + plane.cover_unit_weight * (plane.cover_thickness - (wet - wet_drain))
        + plane.cover_submerged_unit_weight * (wet - wet_drain)
    )
    width = 2 * (plane.track_width + 2 * plane.load_depth * _tan(rules.load_spread_angle))
    vehicle = plane.vehicle_weight / np.where(plane.vehicle_weight > 0, width, 1.0)
    dynamic = np.maximum(rules.dynamic_factor[0] - rules.dynamic_factor[1] * plane.load_depth, 1)
    permanent, traffic = plane.partial_factor_permanent, plane.partial_factor_variable * vehicle
    braking = traffic * sine * (dynamic - 1)
    seepage = permanent * rules.water_unit_weight * sine * wet * plane.slope_length
    angle = design_angle(plane.interface_friction_angle, plane.partial_factor_friction)
    adhesion = plane.interface_adhesion / plane.partial_factor_adhesion
    friction = (weight + vehicle) * cosine * _tan(angle)
    return {
        "design_friction_angle": angle,
        "design_adhesion": adhesion,
        "load_width": width,
        "cover_load": permanent * weight,
        "traffic_load": traffic,
        "braking_force": braking,
        "seepage_force": seepage,
        "driving_force": (permanent * weight + traffic) * sine + braking + seepage,
        "interface_resistance": friction + adhesion * plane.slope_length,
    }


def berm_forces(plane: Interface, method: str) -> dict[str, Numbers]:
    """The berm gives way by Rankine's passive force or on its base, whichever is less.

    The memo multiplies the pressure at the base by the berm's width, which is not safe.
    """
    angle = design_angle(plane.berm_friction_angle, plane.partial_factor_friction)
    present = (plane.berm_height > 0) & (plane.berm_width > 0)
    stress = np.where(present, plane.berm_unit_weight * plane.berm_height, np.nan)
    pressure = stress * _tan(45 + plane.berm_friction_angle / 2) ** 2
    passive = stress * _tan(45 + angle / 2) ** 2 * plane.berm_height / 2
    base = stress * plane.berm_width * _tan(angle)
    support = {
        "rankine": np.minimum(passive, base) * np.cos(np.radians(plane.slope_angle)),
        "memo": plane.partial_factor_permanent * pressure * plane.berm_width,
        "none": 0.0,
    }
    return {
        "berm_resistance": np.where(present, support[method], 0.0),
        "berm_resistance_memo": support["memo"],
        "berm_passive_force_characteristic": pressure * plane.berm_height / 2,
        "berm_passive_force": passive,
        "berm_base_friction": base,
    }


def check(plane: Interface, berm_method: str, rules: LinerRules) -> dict[str, Any]:
    """Forces, factors and verdict. In a soaked cover the factor without vehicle can be lower."""
    results = forces(plane, rules) | berm_forces(plane, berm_method)
    empty = forces(replace(plane, vehicle_weight=0.0), rules)
    berm, required = results["berm_resistance"], rules.required_factor

    def factor(balance: dict[str, Numbers], support: Numbers) -> Numbers:
        held = balance["interface_resistance"] + plane.reinforcement_strength + support
        return held / balance["driving_force"]

    def shortfall(balance: dict[str, Numbers]) -> Numbers:
        return required * balance["driving_force"] - balance["interface_resistance"] - berm

    bare = plane.slope_length - plane.berm_contact_height / np.sin(np.radians(plane.slope_angle))
    bare = np.where((berm_method == "rankine") & (berm > 0) & (bare > 0), bare, np.nan)
    above_berm = factor(forces(replace(plane, slope_length=bare), rules), 0)
    lowest = np.minimum(factor(results, berm), factor(empty, berm))
    holds = lowest >= required
    # Without its vehicle a soaked cover above the berm can slide as well.
    empty_above = forces(replace(plane, slope_length=bare, vehicle_weight=0.0), rules)
    slides_above = np.minimum(above_berm, factor(empty_above, 0)) < required
    return results | {
        "total_resistance": results["interface_resistance"] + plane.reinforcement_strength + berm,
        "required_reinforcement": np.maximum(np.maximum(shortfall(results), shortfall(empty)), 0),
        "factor": lowest,
        "factor_with_berm": factor(results, berm),
        "factor_without_berm": factor(results, 0),
        "factor_without_vehicle": factor(empty, berm),
        "factor_above_berm": above_berm,
        "required_factor": required + 0 * lowest,
        "relies_on_berm": holds & (factor(results, 0) < required),
        "verdict": np.select(
            [lowest < required, slides_above, holds], [FAIL, TAILORED, PASS], NO_DATA
        ),
    }


def two_wedge(
    *,
    slope_angle: float,
    slope_length: float,
    cover_thickness: float,
    cover_unit_weight: float,
    cover_friction_angle: float,
    cover_cohesion: float,
    interface_friction_angle: float,
    interface_adhesion: float,
) -> dict[str, float]:
    """A dry cover that leans on its own toe wedge (Koerner and Soong, 2005): a global factor."""
    beta, thickness = np.radians(slope_angle), cover_thickness
    sine, cosine, soil_friction = np.sin(beta), np.cos(beta), _tan(cover_friction_angle)
    square = cover_unit_weight * thickness**2
    active = square * (slope_length / thickness - 1 / sine - np.tan(beta) / 2)
    passive = square / np.sin(2 * beta)
    shear = active * cosine * _tan(interface_friction_angle)
    shear += interface_adhesion * (slope_length - thickness / sine)
    toe = cover_cohesion * thickness / sine + passive * soil_friction
    a = active * sine**2 * cosine
    b = active * sine**3 * soil_friction + shear * sine * cosine + sine * toe
    c = shear * sine**2 * soil_friction
    return {
        "active_wedge_weight": active,
        "normal_force": active * cosine,
        "passive_wedge_weight": passive,
        "factor": (b + np.sqrt(b**2 - 4 * a * c)) / (2 * a) if active > 0 else np.nan,
    }
