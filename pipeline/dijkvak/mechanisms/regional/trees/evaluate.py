"""The zone of each tree, and the simple tests of that zone (App. 6, steps 2 to 4)."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Numbers, Objects
from dijkvak.core.rules import Rules
from dijkvak.core.verdict import NOT_APPLICABLE, PASS, RANK, TAILORED
from dijkvak.mechanisms.regional.height.waves import is_calm
from dijkvak.mechanisms.regional.rules import RegionalRules, TreeRules, regional_rules


class Zone(IntEnum):
    """The zones of App. 6, figure 1."""

    FORELAND = 1
    OUTER_SLOPE = 2
    CREST = 3
    UPPER_INNER_SLOPE = 4
    LOWER_INNER_SLOPE = 5
    BERM = 6
    HINTERLAND = 7


class Step(IntEnum):
    """The steps that can decide a tree, in their order. The first four let it pass at once."""

    STABILITY_IRRELEVANT = 0
    SAFE_DIMENSIONS = 1
    ASSESSMENT_PROFILE = 2
    TREE_HEIGHT = 3
    ZONE = 4
    DETAILED = 5


class Tests(NamedTuple):
    """A value for each way in which a tree can harm the dike; None for one that plays no part."""

    height: Numbers = None
    inward: Numbers = None
    outward: Numbers = None
    piping: Numbers = None
    micro: Numbers = None
    erosion: Numbers = None


@dataclass(frozen=True, eq=False)
class Surroundings(Columns):
    """The input of the simple tests: each tree, and the dike where it stands.

    An absent number is NaN. The pit is the hole that the roots leave when the tree falls.
    """

    tree_offset: Floats  # m, like every offset positive towards the land
    tree_height: Floats  # m
    outside_assessment_profile: Bools

    outer_toe_offset: Floats
    outer_crest_offset: Floats
    inner_crest_offset: Floats
    inner_berm_root_offset: Floats
    inner_toe_offset: Floats
    retaining_height: Floats  # m above the inner toe
    inner_slope_cotangent: Floats
    outer_slope_cotangent: Floats
    outer_crest_level: Floats  # m NAP, after subsidence
    foreland_level: Floats  # m NAP
    foreland_width: Floats  # m of ground above the test level
    width_above_water: Floats  # m of dike at the test level

    water_level: Floats  # m NAP: the test level
    waterline_offset: Floats
    wave_height: Floats  # m
    required_crest_level: Floats  # m NAP, for 0.1 l/s/m
    overtopping_discharge: Floats  # m3/s/m
    polder_level: Floats  # m NAP

    core_material: Objects  # clay, peat or sand
    clay_below_pit: Floats  # m
    clay_unit_weight: Floats  # kN/m3
    aquifer_top_level: Floats  # m NAP
    head_difference: Floats  # m
    seepage_length_with_pit: Floats  # m
    hinterland_uplift_factor: Floats
    pit_uplift_factor: Floats

    hinterland_raised: Bools
    approved_on_safe_dimensions: Bools
    foreland_resists_erosion: Bools
    short_circuit_possible: Bools
    erosion_relevant: Bools
    core_has_sand_layers: Bools

    @property
    def foot_offset(self) -> Floats:
        """Where the inner slope ends: at the berm, or without one at the toe."""
        return np.fmin(self.inner_berm_root_offset, self.inner_toe_offset)


@dataclass(frozen=True, eq=False)
class Screening(Columns):
    """How each tree has come through its tests."""

    zone: Ints  # a Zone
    step: Ints  # the Step that decides
    ranks: Tests  # of the verdict on each test, as in `core.verdict.RANK`


def evaluate(trees: Surroundings, rules: Rules) -> Screening:
    """Return the zone of each tree, and the outcome of its simple tests.

    A test is `pass` where its condition holds, and `tailored` where it does not. It is
    `not_applicable` where the zone does not have it, or where the tree passes at once.
    """
    constants, zone = regional_rules(rules), zone_of(trees)
    step = _first_step(trees, zone, constants.trees)
    ranks = Tests(*(np.full(len(trees), RANK[NOT_APPLICABLE]) for _ in Tests._fields))
    for number, conditions in _conditions(trees, constants).items():
        is_tested = (step == Step.ZONE) & (zone == number)
        for rank, holds in zip(ranks, conditions, strict=True):
            if holds is not None:
                np.putmask(rank, is_tested, np.where(holds, RANK[PASS], RANK[TAILORED]))
    return Screening(zone, step, ranks)


def zone_of(trees: Surroundings) -> Ints:
    """Return the number of the zone that each tree stands in (App. 6, figure 1)."""
    offset, crest, foot = trees.tree_offset, trees.inner_crest_offset, trees.foot_offset
    lines_passed = [
        offset >= trees.outer_toe_offset,
        offset >= trees.outer_crest_offset,
        *(offset > line for line in (crest, (crest + foot) / 2, foot, trees.inner_toe_offset)),
    ]
    return 1 + np.sum(lines_passed, axis=0)


def _first_step(trees: Surroundings, zone: Ints, rules: TreeRules) -> Ints:
    """Return the first step that lets each tree pass at once, or else `Step.ZONE`."""
    stability_plays_no_part = (
        trees.hinterland_raised
        | (trees.retaining_height <= rules.lowest_retaining_height)
        | (trees.inner_slope_cotangent > rules.gentlest_inner_slope)
    )
    clear_of_outer_crest = trees.tree_offset - trees.outer_crest_offset >= rules.clearance
    away_from_the_top = (zone < Zone.OUTER_SLOPE) | (zone > Zone.UPPER_INNER_SLOPE)
    passes = {
        Step.STABILITY_IRRELEVANT: stability_plays_no_part,
        Step.SAFE_DIMENSIONS: trees.approved_on_safe_dimensions & clear_of_outer_crest,
        Step.ASSESSMENT_PROFILE: trees.outside_assessment_profile & away_from_the_top,
        Step.TREE_HEIGHT: trees.tree_height < rules.height[0],
    }
    return np.select(list(passes.values()), list(passes), Step.ZONE)


def _conditions(trees: Surroundings, rules: RegionalRules) -> dict[Zone, Tests]:
    """Return for each zone what lets its tests pass (steps 4.1 to 4.7).

    A condition that rests on NaN does not hold, and False marks a test that always needs more.
    """
    limits, offset = rules.trees, trees.tree_offset
    before_outer_toe = trees.outer_toe_offset - offset
    clear_of_outer_crest = offset - trees.outer_crest_offset >= limits.clearance
    clear_of_inner_crest = trees.inner_crest_offset - offset >= limits.clearance

    # Can the outer water get into the dike through the pit?
    calm = is_calm(trees.wave_height, trees.outer_slope_cotangent, rules.height)
    far_from_water = offset - trees.waterline_offset > limits.clearance
    dry_foreland = trees.foreland_level > trees.water_level
    pit_stays_dry = dry_foreland & far_from_water & calm
    clay_seals = trees.clay_below_pit >= limits.sealing_clay
    heavy_clay_seals = clay_seals & (trees.clay_unit_weight > limits.heavy_clay)
    clay_core = trees.core_material == "clay"
    outer_slope_sealed = pit_stays_dry | heavy_clay_seals | clay_core

    # Can the pit start piping?
    long_path = trees.seepage_length_with_pit > rules.piping.creep_factor * trees.head_difference
    no_piping = ~trees.short_circuit_possible | long_path
    sand_below_roots = trees.aquifer_top_level < trees.polder_level - limits.root_depth
    hinterland_holds = trees.hinterland_uplift_factor > rules.piping.uplift_factor
    pit_holds = sand_below_roots & (trees.pit_uplift_factor > rules.piping.uplift_factor)
    tight_core = clay_core & ~trees.core_has_sand_layers

    # Can waves or overtopping water widen the pit?
    cohesive_core = clay_core | (trees.core_material == "peat")
    wide_dike = (trees.width_above_water > limits.wide_dike) & calm & cohesive_core
    front_resists = (dry_foreland & far_from_water) | wide_dike | ~trees.erosion_relevant
    foreland_is_spare = (before_outer_toe > limits.pit_width / 2) & ~trees.foreland_resists_erosion
    little_overtopping = trees.overtopping_discharge < rules.height.allowed_discharge
    back_resists = little_overtopping & clear_of_outer_crest

    wide_foreland = (trees.foreland_width > limits.wide_foreland) & dry_foreland
    pit_is_high_enough = trees.outer_crest_level - limits.pit_depth > trees.required_crest_level
    return {
        Zone.FORELAND: Tests(
            outward=(before_outer_toe > limits.toe_clearance) | wide_foreland,
            inward=pit_stays_dry | clay_seals,
            piping=no_piping | (far_from_water & calm) | heavy_clay_seals | hinterland_holds,
            erosion=foreland_is_spare | front_resists,
        ),
        Zone.OUTER_SLOPE: Tests(
            outward=False,
            inward=outer_slope_sealed,
            micro=outer_slope_sealed,
            erosion=front_resists,
        ),
        Zone.CREST: Tests(
            height=(clear_of_inner_crest & calm) | clear_of_outer_crest | pit_is_high_enough,
            inward=False,
            outward=False,
        ),
        Zone.UPPER_INNER_SLOPE: Tests(inward=False, erosion=back_resists),
        Zone.LOWER_INNER_SLOPE: Tests(
            inward=False,
            micro=False,
            erosion=back_resists,
            piping=no_piping | (sand_below_roots & tight_core),
        ),
        Zone.BERM: Tests(
            inward=offset - trees.foot_offset > limits.toe_clearance,
            piping=no_piping | pit_holds,
        ),
        Zone.HINTERLAND: Tests(
            inward=offset - trees.inner_toe_offset > limits.toe_clearance,
            piping=no_piping | pit_holds,
        ),
    }
