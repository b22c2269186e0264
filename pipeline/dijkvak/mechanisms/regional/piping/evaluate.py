"""The formulas of piping under a regional dike: the criteria of App. 6, and Sellmeijer's rule."""

from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Numbers
from dijkvak.core.rules import Rules
from dijkvak.mechanisms.piping import formulas
from dijkvak.mechanisms.piping.rules import WBI
from dijkvak.mechanisms.regional.rules import SeepageRules, of_class

WATER = WBI.water_unit_weight  # kN/m3; Sellmeijer's rule and its constants are those of the WBI


@dataclass(frozen=True, eq=False)
class Sums(Columns):
    """The input of the formulas. A sum is one exit point above one aquifer, in one soil scenario.

    The soil values are characteristic ones, and NaN where the user gave none.
    """

    water_level: Floats  # m NAP: the test level
    aquifer_head: Floats  # m NAP
    exit_water_level: Floats  # m NAP
    seepage_length: Floats  # m
    cover_thickness: Floats  # m
    cover_weight: Floats  # kPa on the aquifer, with any water on the cover
    aquifer_top_level: Floats  # m NAP
    aquifer_thickness: Floats  # m
    permeability: Floats  # m/s
    d70: Floats  # m
    short_circuit_possible: Bools
    schematisation_factor: Floats
    required_factor: Floats  # of Sellmeijer's rule


@dataclass(frozen=True, eq=False)
class Results(Columns):
    """A factor is NaN where its input is not known, and infinite where nothing drives it."""

    head_difference: Floats  # m
    critical_head_difference: Floats  # m
    factor_uplift: Floats
    factor_bligh: Floats
    factor_sellmeijer: Floats


def evaluate(sums: Sums, rules: Rules) -> Results:
    """Return the factors against uplift and against backward erosion (App. 6)."""
    constants = seepage_rules(rules)
    head = sums.water_level - sums.exit_water_level
    point = formulas.ExitPoint(
        exit_water_level=sums.exit_water_level,
        response_factor=np.nan,
        cover_thickness=sums.cover_thickness,
        effective_cover_thickness=np.nan,
        cover_unit_weight=np.nan,
        seepage_length=sums.seepage_length,
        aquifer_thickness=np.where(sums.aquifer_thickness > 0, sums.aquifer_thickness, np.nan),
        permeability=sums.permeability,
        d70=sums.d70,
    )
    grains = replace(WBI, grain_unit_weight=constants.submerged_grain_unit_weight + WATER)
    critical = formulas.critical_head_difference(point, grains)
    reduced = formulas.reduced_head_difference(sums.water_level, point, grains)
    return Results(
        head_difference=head,
        critical_head_difference=critical,
        factor_uplift=uplift_factor(sums.cover_weight, sums.aquifer_head, sums.aquifer_top_level),
        factor_bligh=_ratio(sums.seepage_length, constants.creep_factor * head),
        factor_sellmeijer=_ratio(critical, sums.schematisation_factor * reduced),
    )


def seepage_rules(rules: Rules) -> SeepageRules:
    return rules.constants("piping", SeepageRules)


def required_factor(ipo_class: str | None, cover_thickness: Floats, rules: SeepageRules) -> Floats:
    """Return the factor [-] that Sellmeijer's rule must reach, by the class and the cover in m."""
    return np.where(
        cover_thickness >= rules.thick_cover,
        of_class(rules.required_thick_cover, ipo_class),
        of_class(rules.required_thin_cover, ipo_class),
    )


def uplift_factor(cover_weight: Floats, head: Floats, aquifer_top_level: Numbers) -> Floats:
    """Return the total stress in kPa over the water pressure under the cover (App. 6).

    >>> uplift_factor(np.array([49.05]), head=np.array([-1.0]), aquifer_top_level=-5.0).round(2)
    array([1.25])
    """
    return _ratio(cover_weight, WATER * (head - aquifer_top_level))


def _ratio(strength: Floats, load: Floats) -> Floats:
    return np.where(np.isnan(strength), np.nan, formulas.safety_factor(strength, load))
