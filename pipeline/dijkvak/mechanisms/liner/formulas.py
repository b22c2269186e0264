"""The balance of forces along one interface (liner-ebgeo-memo, Berekening).

Forces are in kN per m along the dike, angles in degrees, and thicknesses normal to the slope.
"""

from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.core.rules import Rules
from dijkvak.mechanisms.liner.rules import LinerRules, liner_rules


@dataclass(frozen=True, eq=False)
class Interfaces:
    """Sliding planes with all that rests on them: arrays for many, or numbers for one."""

    slope_angle: Numbers
    slope_length: Numbers  # m
    cover_thickness: Numbers  # m
    cover_unit_weight: Numbers  # kN/m3, as are all unit weights
    cover_submerged_unit_weight: Numbers
    drain_thickness: Numbers  # m
    drain_unit_weight: Numbers
    drain_submerged_unit_weight: Numbers
    drain_water_depth: Numbers  # m above the plane, at the toe
    water_fill_ratio: Numbers  # the mean depth of that water over its greatest
    interface_friction_angle: Numbers
    interface_adhesion: Numbers  # kPa
    vehicle_weight: Numbers  # kN
    track_width: Numbers  # m
    load_depth: Numbers  # m from the vehicle down to the plane
    reinforcement_strength: Numbers
    berm_height: Numbers  # m; 0 without a berm
    berm_width: Numbers  # m
    berm_friction_angle: Numbers
    berm_unit_weight: Numbers
    berm_contact_height: Numbers  # m above the toe
    partial_factor_permanent: Numbers
    partial_factor_variable: Numbers
    partial_factor_friction: Numbers
    partial_factor_adhesion: Numbers
    berm_method: str  # one for all


@dataclass(frozen=True, eq=False)
class Forces:
    """The design forces on the planes, apart from a berm and reinforcement."""

    design_friction_angle: Numbers
    design_adhesion: Numbers  # kPa
    load_width: Numbers  # m over which the vehicle's weight has spread
    cover_load: Numbers
    traffic_load: Numbers
    braking_force: Numbers
    seepage_force: Numbers
    driving_force: Numbers
    interface_resistance: Numbers


@dataclass(frozen=True, eq=False)
class BermForces:
    """What a berm holds, and the forces from which that follows. Those are NaN without a berm."""

    berm_resistance: Numbers  # along the slope
    berm_resistance_memo: Numbers
    berm_passive_force_characteristic: Numbers
    berm_passive_force: Numbers
    berm_base_friction: Numbers


@dataclass(frozen=True, eq=False)
class Results(Forces, BermForces):
    """The forces on the planes, and their factors of resistance over driving force."""

    total_resistance: Numbers
    required_reinforcement: Numbers  # in all, with what is there already
    factor: Numbers  # the lower of the next two
    factor_with_berm: Numbers
    factor_without_vehicle: Numbers
    factor_without_berm: Numbers
    factor_above_berm: Numbers  # NaN where no cover lies above a berm, as is the next
    factor_above_berm_without_vehicle: Numbers
    required_factor: Numbers
    relies_on_berm: Numbers  # True where a plane holds, and would not without its berm


@dataclass(frozen=True)
class Wedges:
    """The result of the two-wedge method."""

    active_wedge_weight: float
    normal_force: float
    passive_wedge_weight: float
    factor: float  # NaN where the slope is too short to have an active wedge


def _tan(angle: Numbers) -> Numbers:
    return np.tan(np.radians(angle))


def design_angle(angle: Numbers, partial_factor: Numbers) -> Numbers:
    """Return the design value of a friction angle. The partial factor divides its tangent.

    >>> round(float(design_angle(45.0, 3**0.5)), 6)
    30.0
    """
    return np.degrees(np.arctan(_tan(angle) / partial_factor))


def forces(plane: Interfaces, rules: LinerRules) -> Forces:
    """Return the weight, vehicle, braking and seepage that drive, and the shear that resists.

    The water fills the drain first, and then rises into the cover.
    """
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
    return Forces(
        design_friction_angle=angle,
        design_adhesion=adhesion,
        load_width=width,
        cover_load=permanent * weight,
        traffic_load=traffic,
        braking_force=braking,
        seepage_force=seepage,
        driving_force=(permanent * weight + traffic) * sine + braking + seepage,
        interface_resistance=friction + adhesion * plane.slope_length,
    )


def berm_forces(plane: Interfaces) -> BermForces:
    """Return the support of a berm at the toe.

    By the method `rankine` it gives way at Rankine's passive force or slides on its base, whichever
    comes first. The memo multiplies the pressure at the base by the berm's width, which is unsafe.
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
    return BermForces(
        berm_resistance=np.where(present, support[plane.berm_method], 0.0),
        berm_resistance_memo=support["memo"],
        berm_passive_force_characteristic=pressure * plane.berm_height / 2,
        berm_passive_force=passive,
        berm_base_friction=base,
    )


@np.errstate(divide="ignore", invalid="ignore")  # a plane that nothing drives has no factor
def evaluate(plane: Interfaces, rules: Rules) -> Results:
    """Return the forces and factors of each plane.

    Each sum is also made without the vehicle, since a soaked cover can be weaker without it.

    A dry cover on a slope at its own friction angle has only the inverse of the partial factor:

    >>> from dataclasses import fields
    >>> from dijkvak.core.rules import built_in_rules
    >>> nothing = Interfaces(*(0.0 for _ in fields(Interfaces)))
    >>> plane = replace(nothing, slope_angle=25, interface_friction_angle=25, slope_length=10)
    >>> plane = replace(plane, cover_thickness=1, cover_unit_weight=18, berm_method="none")
    >>> plane = replace(plane, partial_factor_permanent=1, partial_factor_friction=1.25)
    >>> plane = replace(plane, partial_factor_adhesion=1.25)
    >>> round(float(evaluate(plane, built_in_rules("wbi2017")).factor), 6)
    0.8
    """
    constants, berm = liner_rules(rules), berm_forces(plane)
    support, required = berm.berm_resistance, constants.required_factor

    def with_and_without_vehicle(length: Numbers) -> tuple[Forces, Forces]:
        part = replace(plane, slope_length=length)
        return forces(part, constants), forces(replace(part, vehicle_weight=0.0), constants)

    def resistance(found: Forces, support: Numbers) -> Numbers:
        return found.interface_resistance + plane.reinforcement_strength + support

    def factor(found: Forces, support: Numbers) -> Numbers:
        return resistance(found, support) / found.driving_force

    def shortfall(found: Forces) -> Numbers:
        return required * found.driving_force - found.interface_resistance - support

    loaded, empty = with_and_without_vehicle(plane.slope_length)
    upper_loaded, upper_empty = with_and_without_vehicle(_length_above_berm(plane, support))
    lowest = np.minimum(factor(loaded, support), factor(empty, support))
    return Results(
        **vars(loaded),
        **vars(berm),
        total_resistance=resistance(loaded, support),
        required_reinforcement=np.maximum(np.maximum(shortfall(loaded), shortfall(empty)), 0),
        factor=lowest,
        factor_with_berm=factor(loaded, support),
        factor_without_vehicle=factor(empty, support),
        factor_without_berm=factor(loaded, 0),
        factor_above_berm=factor(upper_loaded, 0),
        factor_above_berm_without_vehicle=factor(upper_empty, 0),
        required_factor=np.where(np.isfinite(lowest), required, np.nan),
        relies_on_berm=(lowest >= required) & (factor(loaded, 0) < required),
    )


def _length_above_berm(plane: Interfaces, support: Numbers) -> Numbers:
    """Return the length of slope in m that a berm does not reach; NaN where that is not tested."""
    length = plane.slope_length - plane.berm_contact_height / np.sin(np.radians(plane.slope_angle))
    is_tested = (plane.berm_method == "rankine") & (support > 0) & (length > 0)
    return np.where(is_tested, length, np.nan)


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
) -> Wedges:
    """Return the global factor of a dry cover that leans on its own toe (Koerner and Soong, 2005).

    Lengths are in m, the unit weight in kN/m3, and cohesion and adhesion in kPa. A published design
    of a pond liner gives 1.50:

    >>> slope = dict(slope_angle=18.43, slope_length=31.09, interface_friction_angle=26.2)
    >>> cover = dict(cover_thickness=0.2042, cover_unit_weight=29.91, cover_friction_angle=25)
    >>> wedges = two_wedge(**slope, **cover, cover_cohesion=0, interface_adhesion=0)
    >>> print(f"{wedges.factor:.2f}")
    1.50
    """
    beta, thickness = np.radians(slope_angle), cover_thickness
    sine, cosine, soil_friction = np.sin(beta), np.cos(beta), _tan(cover_friction_angle)
    square = cover_unit_weight * thickness**2
    active = square * (slope_length / thickness - 1 / sine - np.tan(beta) / 2)
    passive = square / np.sin(2 * beta)
    shear = active * cosine * _tan(interface_friction_angle)
    shear += interface_adhesion * (slope_length - thickness / sine)
    toe = cover_cohesion * thickness / sine + passive * soil_friction
    # The two wedges press equally hard on each other at the root of a F^2 - b F + c.
    a = active * sine**2 * cosine
    b = active * sine**3 * soil_friction + shear * sine * cosine + sine * toe
    c = shear * sine**2 * soil_friction
    factor = (b + np.sqrt(b**2 - 4 * a * c)) / (2 * a) if active > 0 else np.nan
    return Wedges(active, active * cosine, passive, factor)
