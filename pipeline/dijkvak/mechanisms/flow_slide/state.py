"""The state parameter of sand, from a cone or from its density (manual 7.2). Stresses in kPa."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Numbers, runs
from dijkvak.core.cpt import Cpt
from dijkvak.mechanisms.flow_slide.rules import SlideRules
from dijkvak.physics.reliability import HIGH

WATER_UNIT_WEIGHT = 9.81  # kN/m3
SAND_BELOW, CLAY_FROM = 2.54, 2.82  # soil type index of Jefferies and Davies
FIRST_HARDENING, LOWEST_HARDENING = 150.0, 50.0
FEWEST_FOR_STATISTICS = 3  # tests


@dataclass(frozen=True)
class Sand:
    """What a CPT does not measure; the manual's values (7.2.3.4) where it has them."""

    friction_angle: float = 32.0  # degrees
    rigidity_index: float = 1500.0
    critical_stress_ratio: float = 1.26
    max_void_ratio: float = 0.8
    min_void_ratio: float = 0.5
    unsaturated_unit_weight: float = 17.0  # kN/m3
    unit_weight: float = 18.0

    def mean_stress(self, vertical: Numbers) -> Numbers:
        """Return the mean effective stress of soil at rest, from the vertical one."""
        at_rest = 1 - np.sin(np.radians(self.friction_angle))
        return vertical * (1 + 2 * at_rest) / 3

    def stresses(self, depth: Numbers, water_depth: float) -> tuple[Numbers, Numbers]:
        """Return the vertical effective stress and the pore pressure at a depth in m.

        `water_depth` is that of the groundwater, and is negative in open water.
        """
        dry = np.clip(water_depth, 0, depth)
        submerged = self.unit_weight - WATER_UNIT_WEIGHT
        effective = self.unsaturated_unit_weight * dry + submerged * (depth - dry)
        return effective, WATER_UNIT_WEIGHT * np.maximum(depth - water_depth, 0)


USUAL_SAND = Sand()


class Readings(NamedTuple):
    """What follows from the readings of a CPT."""

    corrected_cone_resistance: Numbers
    normalised_cone_resistance: Numbers
    normalised_friction_percent: Numbers
    pore_pressure_ratio: Numbers
    soil_type_index: Numbers  # NaN for a void reading
    state_parameter_start: Numbers  # NaN where it is no sand
    state_parameter: Numbers


def critical_density(effective_stress: Numbers, sand: Sand) -> Numbers:
    """Return the relative density at the critical state, after Bolton."""
    return 1.5 / (10 - np.log(100 * sand.mean_stress(effective_stress) / 101))


def state_from_density(density: Numbers, effective_stress: Numbers, sand: Sand) -> Numbers:
    """Return the state parameter from a relative density (manual 7.2.3). liquepy 0.6.34 gives:

    >>> round(float(state_from_density(0.8, 100.0, Sand(friction_angle=30))), 5)
    -0.16255
    """
    void_range = sand.max_void_ratio - sand.min_void_ratio
    return void_range * (critical_density(effective_stress, sand) - density)


def density_from_cone(cone_resistance: Numbers, effective_stress: Numbers) -> Numbers:
    """Return the relative density as a fraction, after Baldi. groundhog 0.15.0 gives:

    >>> round(float(density_from_cone(2060.0, 134.2)), 5)
    -0.04997
    """
    return np.log(cone_resistance / (157 * effective_stress**0.55)) / 2.41


def interpret(cpt: Cpt, effective: Floats, hydrostatic: Floats, sand: Sand) -> Readings:
    """Return the soil type and the state parameter of each reading (manual 7.2.1 and 7.2.3.4).

    The friction ratio is in percent, and Bq is taken over the net resistance.
    """
    u2 = cpt.cone_pore_pressure
    corrected = cpt.cone_resistance + np.nan_to_num(u2) * (1 - cpt.cone_area_ratio)
    net = corrected - effective - hydrostatic
    net = np.where((net > 0) & (effective > 0) & (cpt.sleeve_friction > 0), net, np.nan)
    with np.errstate(all="ignore"):
        resistance, friction = net / effective, 100 * cpt.sleeve_friction / net
        ratio = np.nan_to_num(u2 - hydrostatic) / net
        drained = np.where(ratio < 1, resistance * (1 - ratio), np.nan)
        index = np.hypot(3 - np.log10(drained), 1.5 + 1.3 * np.log10(friction))
        mean = sand.mean_stress(effective)
        by_mean = np.where(index < SAND_BELOW, (corrected - mean - hydrostatic) / mean, np.nan)
        start = _state(by_mean, index, FIRST_HARDENING, sand)
        hardening = np.maximum(FIRST_HARDENING - 400 * start, LOWEST_HARDENING)
        state = _state(by_mean, index, hardening, sand)
    return Readings(corrected, resistance, friction, ratio, index, start, state)


def _state(resistance: Floats, index: Floats, hardening: Numbers, sand: Sand) -> Floats:
    """Return the state parameter from a normalised resistance, after Shuttle and Jefferies."""
    compression = 1 / (2.303 * (34 - 10 * index)) - 0.01
    rigidity, friction = np.log(sand.rigidity_index), sand.critical_stress_ratio - 1.25
    k = (3.79 + 1.12 * rigidity) * (1 + 1.06 * friction) * (1 - 1.55 * compression)
    m = (1.05 + 0.46 * rigidity) * (1 - 0.40 * friction) * (1 - 2.21 * compression)
    k, m = (k * (hardening / 100) ** 0.326) ** 1.45, 1.45 * m * (hardening / 100) ** 0.15
    return -np.log(resistance / k) / m


@dataclass(frozen=True)
class Strata:
    """A soil column as the test sees it. Levels in m NAP."""

    top: Floats  # (k,) of each slice of sand, the loosest first
    bottom: Floats
    state_parameter: Floats
    cohesive: Floats  # (j, 2) top and bottom of each unbroken layer of clay or peat

    @staticmethod
    def of(edges: Floats, state: Floats, is_cohesive: Bools, thinnest: float) -> "Strata":
        """Return the strata of slices between falling `edges`. A slice of no sand has NaN state."""
        sand = np.isfinite(state)
        for first, stop in runs(sand):
            sand[first:stop] = edges[first] - edges[stop] >= thinnest - 1e-9
        order = np.flatnonzero(sand)[np.argsort(-state[sand], kind="stable")]
        cohesive = edges[np.array(runs(is_cohesive), int).reshape(-1, 2)]
        return Strata(edges[order], edges[order + 1], state[order], cohesive)

    def thickness(self, top: float, bottom: float) -> Floats:
        """Return the thickness in m that each slice of sand has between two levels."""
        return np.maximum(np.minimum(self.top, top) - np.maximum(self.bottom, bottom), 0)

    def loosest(self, top: float, bottom: float, rules: SlideRules) -> float:
        """Return the mean state parameter of the loosest 5 m (7.2.4.1), or NaN without sand.

        Those metres need not be adjacent.
        """
        thickness = self.thickness(top, bottom)
        room = np.maximum(rules.loosest_thickness - (thickness.cumsum() - thickness), 0)
        counted = np.minimum(thickness, room)
        total = counted.sum()
        return float(counted @ self.state_parameter / total) if total > 0 else np.nan

    def cohesive_layers_factor(self, top: float, bottom: float, rules: SlideRules) -> float:
        """Return the factor for clay and peat layers of 0.5 to 5 m: none, one or two, or more."""
        thinnest, thickest = rules.cohesive_layer_thickness
        count = sum(
            thinnest <= min(upper, top) - max(lower, bottom) <= thickest
            for upper, lower in self.cohesive.tolist()
        )
        return rules.cohesive_layers_factors[int(count > 0) + int(count > 2)]


def cpt_strata(cpt: Cpt, phreatic_level: float, sand: Sand, rules: SlideRules) -> Strata:
    """Return the strata of a CPT. Each reading holds up to halfway to its neighbours."""
    depth = cpt.depth
    readings = interpret(cpt, *sand.stresses(depth, cpt.ground_level - phreatic_level), sand)
    edges = cpt.ground_level - np.concatenate([depth[:1], (depth[:-1] + depth[1:]) / 2, depth[-1:]])
    cohesive = readings.soil_type_index >= CLAY_FROM
    return Strata.of(edges, readings.state_parameter, cohesive, rules.thinnest_sand_in_cpt)


def characteristic_state(values: list[float], rules: SlideRules) -> float:
    """Return the upper bound of the mean state parameter of several tests (manual 7.2.4.1).

    The manual prints a minus, which is the unsafe side. For four equal tests Student's t is 2.353,
    and the bound is -0.1 + 2.353 * 0.05 / 2:

    >>> from dijkvak.mechanisms.flow_slide.rules import WBI
    >>> round(characteristic_state([-0.1] * 4, WBI), 4)
    -0.0412
    """
    count = len(values)
    if count < FEWEST_FOR_STATISTICS:
        return max(values) + HIGH * rules.state_parameter_sd
    from scipy.special import stdtrit

    mean = sum(values) / count
    variance = rules.state_parameter_sd**2 + sum((v - mean) ** 2 for v in values) / (count - 1)
    return float(mean + stdtrit(count - 1, 0.95) * (variance / count) ** 0.5)
