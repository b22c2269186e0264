"""Stability of the cover on the inner slope (grass-wbi2017, appendix D).

Lengths are in m, unit weights in kN/m3 and cohesion in kPa. The partial factors are inside the
formulas, so a factor of 1 suffices. A factor without a load is NaN.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import ClassVar, NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Numbers, Objects, Table, objects
from dijkvak.core.rules import Rules
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules

TOE_CORRECTION_BASE = 4.451  # 5.3.3
STEEPEST_CORRECTED = 1.5  # cotangent
WAYS_TO_FAIL = ("uplift", "washout", "sliding")


@dataclass(frozen=True, eq=False)
class Covers(Columns):
    """The input of the formulas and of the decision steps. An absent number is NaN."""

    dike_type: Objects
    inner_slope_cotangent: Floats
    slope_length: Floats  # m along the slope
    clay_thickness: Floats  # m
    unit_weight: Floats  # kN/m3, of the saturated cover
    water_unit_weight: Floats  # kN/m3
    cohesion: Floats  # kPa
    friction_angle: Floats  # degrees
    sand_friction_angle: Floats  # degrees
    stiff_clay: Bools
    holes_excluded: Bools
    drainage: Bools
    clay_core_level: Floats  # m NAP
    water_level: Floats  # m NAP, at the norm
    overtopping_discharge: Floats  # m3/s/m, at the norm
    head_above_toe: Floats  # m
    exit_gradient: Floats  # only of a slope under water
    is_soaked: bool  # by overtopping, as GABI takes it and STMI does not
    rises_above_water: ClassVar[bool] = False  # as a whole slope does, whatever its foot lies in

    @property
    def is_clay(self) -> Bools:
        return self.dike_type == "clay"

    @property
    def is_clay_on_sand(self) -> Bools:
        return self.dike_type == "clay_on_sand"

    @property
    def is_bare_sand(self) -> Bools:
        return self.dike_type == "sand"

    @property
    def has_sand_core(self) -> Bools:
        return self.is_clay_on_sand | self.is_bare_sand

    @property
    def is_submerged(self) -> Bools:
        return self.exit_gradient >= 0

    @property
    def feels_head(self) -> Bools:
        """Where the phreatic level matters. Soaked sand is saturated at any level."""
        return self.is_clay_on_sand if self.is_soaked else self.has_sand_core


@dataclass(frozen=True, eq=False)
class Results(Columns):
    """The factors of each cover; NaN where a formula is not for its type of dike."""

    factor: Floats  # the least of those that count
    governing: Objects  # the one of WAYS_TO_FAIL that it belongs to
    factor_uplift: Floats
    factor_uplift_simple: Floats
    uplift_length: Floats  # m
    critical_head_uplift: Floats  # m
    critical_head_uplift_simple: Floats
    factor_washout: Floats
    critical_head_washout: Floats  # m
    critical_head_washout_vertical: Floats
    critical_gradient_washout: Floats
    factor_sliding: Floats
    factor_sliding_equilibrium: Floats
    critical_gradient_sliding: Floats
    toe_correction: Floats


class Design(NamedTuple):
    """A slope with the design values of its soil."""

    cotangent: Numbers
    weight: Numbers
    water: Numbers
    cohesion: Numbers = 0.0
    friction: Numbers = 0.0  # the tangent, as is the next
    sand_friction: Numbers = 0.0

    @property
    def sine(self) -> Numbers:
        return np.sin(np.arctan2(1, self.cotangent))

    @property
    def cosine(self) -> Numbers:
        return np.cos(np.arctan2(1, self.cotangent))

    @property
    def density(self) -> Numbers:
        """The relative density of the soil under water."""
        return (self.weight - self.water) / self.water


def evaluate(covers: Covers, rules: Rules) -> Results:
    """Return the factors of each cover, by the formulas for its type of dike."""
    constants = grass_rules(rules)
    count = len(covers)
    found = {field.name: np.full(count, np.nan) for field in fields(Results)}
    with np.errstate(all="ignore"):  # what is undefined stays NaN, and never passes
        for applies, values in _by_type_of_dike(covers, constants):
            found |= {name: np.where(applies, x, found[name]) for name, x in values.items()}

    is_thick = covers.clay_thickness >= constants.washout_thickness
    is_sealed = covers.is_clay_on_sand & (covers.holes_excluded | is_thick)
    against_washout = found["factor_washout"]
    counting = np.array(
        [
            np.where(covers.is_clay_on_sand, found["factor_uplift"], np.inf),
            np.where(is_sealed | np.isnan(against_washout), np.inf, against_washout),
            found["factor_sliding"],
        ]
    )
    governing = objects(WAYS_TO_FAIL)[counting.argmin(axis=0)]
    return Results(**found | {"factor": counting.min(axis=0), "governing": governing})


def _by_type_of_dike(covers: Covers, rules: GrassRules) -> Iterator[tuple[Bools, Table]]:
    """Yield the results of each formula that some covers need, with those covers."""
    v = Design(
        covers.inner_slope_cotangent,
        covers.unit_weight,
        covers.water_unit_weight,
        covers.cohesion / rules.cohesion_factor,
        np.tan(np.radians(covers.friction_angle)) / rules.friction_factor,
        np.tan(np.radians(covers.sand_friction_angle)) / rules.friction_factor,
    )
    model, against_washout = rules.model_factor, rules.washout_factor
    thickness, gradient = covers.clay_thickness, covers.exit_gradient
    head = np.where(covers.head_above_toe > 0, covers.head_above_toe, np.nan)
    if (is_soaked_clay := covers.is_clay & covers.is_soaked).any():
        depth = np.where(np.isnan(thickness), rules.structured_depth, thickness)
        yield is_soaked_clay, clay_dike(v, depth, toe_correction(covers, v, depth), model)
    if (is_covered := covers.is_clay_on_sand).any():
        yield is_covered, uplift(v, thickness, head, model)
        yield is_covered, washout(v, thickness, head, against_washout)
        yield is_covered, sliding(v, thickness, head, model)
    if (is_bare := covers.is_bare_sand).any():
        dry = bare_sand(v, model, against_washout)
        wet = submerged_sand(v, gradient, model, against_washout)
        if covers.rises_above_water:
            wet |= {name: np.fmin(factor, wet[name]) for name, factor in dry.items()}
        yield is_bare & ~covers.is_submerged, dry
        yield is_bare & covers.is_submerged, wet


def clay_dike(v: Design, depth: Numbers, support: Numbers, partial: float) -> Table:
    """Return the factor on sliding of a clay dike's top layer, by Edelman and Joustra (D.1).

    On a slope of 3 in 4, a metre of soil of 20 kN/m3 pulls with 12 kPa. Its friction holds
    0.5 * 10 * 0.8 = 4 kPa of that, and its cohesion 2 kPa:

    >>> v = Design(4 / 3, weight=20, water=10, cohesion=2, friction=0.5)
    >>> print(clay_dike(v, depth=1, support=1, partial=1)["factor_sliding"].round(3))
    0.5
    """
    resistance = v.friction * ((v.weight - v.water) * v.cosine) + v.cohesion / depth
    factor = resistance / (partial * v.weight * v.sine)
    return {
        "factor_sliding": support * factor,
        "toe_correction": np.where(np.isnan(factor), np.nan, support),
    }


def toe_correction(covers: Covers, v: Design, depth: Floats) -> Floats:
    """Return the factor by which the toe supports a cohesive layer of some depth (5.3.3)."""
    friction = (v.weight - v.water) * v.cosine * depth * np.tan(np.radians(covers.friction_angle))
    applies = (covers.cohesion >= friction) & (v.cotangent > STEEPEST_CORRECTED)
    correction = TOE_CORRECTION_BASE ** (depth / covers.slope_length)
    return np.where(applies & (covers.slope_length > 0), correction, 1.0)


def uplift(v: Design, thickness: Numbers, head: Numbers, partial: float) -> Table:
    """Return the factor on uplift of a cover on sand, over the length where it is least (D.2.1).

    Without strength, a metre of cover on a slope of 3 in 4 presses with 20 * 0.8 = 16 kPa. The
    water under it presses with 20 kPa:

    >>> v = Design(4 / 3, weight=20, water=10)
    >>> print(uplift(v, thickness=1, head=2, partial=1)["factor_uplift"].round(3))
    0.8
    """
    edges = 2 * v.cohesion * thickness / partial
    weight = v.weight * thickness * (v.cosine + v.sine * v.friction) / partial
    pressure, decline = v.water * head, v.water * v.sine / 2
    length = -edges / weight + np.sqrt(
        (edges / weight) ** 2 + edges * pressure / (weight * decline)
    )
    lifting = pressure * length - decline * length**2
    over_length = (edges + weight * length) / np.where(length == 0, np.nan, lifting)
    simple_head = v.weight * thickness * v.cosine / (partial * v.water)
    return {
        "uplift_length": length,
        "factor_uplift": np.where(length == 0, weight / pressure, over_length),
        "critical_head_uplift": (weight + 2 * np.sqrt(edges * decline)) / v.water,
        "critical_head_uplift_simple": simple_head,
        "factor_uplift_simple": simple_head / head,
    }


def washout(v: Design, thickness: Numbers, head: Numbers, partial: float) -> Table:
    """Return the factor on sand flowing out through a hole in the cover (D.2.2).

    On a slope of 3 in 4 the hole in a metre of cover rises 0.8 m, and the water 0.2 m more:

    >>> print(washout(Design(4 / 3, 20, 10), 1, head=1, partial=2)["factor_washout"].round(3))
    2.0
    """
    height = thickness * v.cosine
    return {
        "factor_washout": height / (partial * np.where(head > height, head - height, np.nan)),
        "critical_head_washout": (1 + 1 / partial) * height,
        "critical_head_washout_vertical": (1 + 1 / partial) * thickness / v.cosine,
    }


def sliding(v: Design, thickness: Numbers, head: Numbers, partial: float) -> Table:
    """Return the factor on sliding of a cover on sand (D.2.3).

    The printed water term multiplies by the sine, where equilibrium divides by it. Below, the cover
    pulls with 60 kN/m and presses with 80. The water lifts 27 of that as printed, and 75 in
    equilibrium. Half of the rest holds the cover, and so do 8.33 kN/m at the toe:

    >>> v = Design(4 / 3, weight=20, water=10, friction=0.5, sand_friction=0.6)
    >>> [float(x.round(3)) for x in sliding(v, thickness=1, head=3, partial=1).values()]
    [0.581, 0.181]
    """

    def factor(normal: Numbers) -> Numbers:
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


def bare_sand(v: Design, partial: float, partial_on_washout: float) -> Table:
    """Return the factors of a sand slope above water, from which water flows out level (D.3).

    The standard prints its last fraction upside down. Sand of twice the weight of water just
    doesn't wash out where the square of the cotangent is 2:

    >>> round(bare_sand(Design(2**0.5, 20, 10), 1.21, 2)["factor_washout"], 3)
    1.0
    """
    normal = v.weight * v.cosine - v.water / v.cosine
    return {
        "factor_washout": v.density * v.cotangent**2 / partial_on_washout,
        "factor_sliding": v.sand_friction * normal / (partial * v.weight * v.sine),
    }


def submerged_sand(
    v: Design, gradient: Numbers, partial: float, partial_on_washout: float
) -> Table:
    """Return the factors of a sand slope under water, with outflow at right angles to it (D.4).

    The standard's example, of 1:3 and 35 degrees, slides at a gradient of 0.35:

    >>> v = Design(3, 20, 10, sand_friction=np.tan(np.radians(35)) / 1.1)
    >>> print(submerged_sand(v, 0.2, 1.21, 2)["critical_gradient_sliding"].round(2))
    0.35
    """
    critical, driving = v.density * v.cosine / partial_on_washout, partial * v.sine
    resistance = v.sand_friction * (v.density * v.cosine - gradient)
    return {
        "critical_gradient_washout": critical,
        "factor_washout": critical / np.where(gradient > 0, gradient, np.nan),
        "critical_gradient_sliding": v.density * (v.cosine - driving / v.sand_friction),
        "factor_sliding": resistance / (v.density * driving),
    }
