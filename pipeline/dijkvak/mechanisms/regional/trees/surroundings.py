"""What the tests need to know of each tree's place, from its cross-section and the dike's results.

The pit is the hole that the roots leave when a tree falls.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, objects
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.soil import DEFAULT_BOTTOM_LEVEL, UNIT_WEIGHT, SoilColumn
from dijkvak.mechanisms.grass.fields import DIKE_TYPE
from dijkvak.mechanisms.piping.subsoil import weighted_mean
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import shore
from dijkvak.mechanisms.regional.height.waves import GENTLEST
from dijkvak.mechanisms.regional.load import level_for_test
from dijkvak.mechanisms.regional.piping.evaluate import WATER, uplift_factor
from dijkvak.mechanisms.regional.placing import Places
from dijkvak.mechanisms.regional.rules import TreeRules
from dijkvak.mechanisms.regional.soils import soil_types
from dijkvak.mechanisms.regional.trees.assumptions import HEIGHT
from dijkvak.mechanisms.regional.trees.evaluate import Surroundings

CORE_MATERIAL = {"clay": "clay", "peat": "peat", "sand": "sand", "clay_on_sand": "sand", None: None}
LEAST_FORELAND = 1.0  # m of dry ground in front of the toe


@dataclass(frozen=True, eq=False)
class Trees(Surroundings):
    """The trees of a site, with what the detailed checks and the layers need as well."""

    place: Places
    has_dike: Bools  # the terrain shows a dike on the tree's cross-section
    height_is_given: Bools
    crown_diameter: Floats  # m; this and the next two are NaN where they are not given
    trunk_diameter: Floats
    root_diameter: Floats
    pit_level: Floats  # m NAP, of its bottom
    pit_water_level: Floats  # m NAP


class Pits(NamedTuple):
    """The bottom of each pit, the water in it and the head in the aquifer under it, in m NAP."""

    level: Floats
    water_level: Floats
    aquifer_head: Floats


class UnderPits(NamedTuple):
    """The soil under each pit. It is NaN where the soil, or which layers are sand, is unknown."""

    clay_thickness: Floats  # m above the first aquifer
    clay_unit_weight: Floats  # kN/m3
    uplift_factor: Floats
    aquifer_top_level: Floats  # m NAP


def trees_at(site: Site, place: Places, rules: TreeRules) -> Trees:
    """Return the trees at these places, each with the dike, the water and the soil around it."""
    cross_sections, rows, offset = site.cross_sections, place.row, place.offset
    x, z = cross_sections.point_offset[rows], cross_sections.point_level[rows]

    def result(code: str, name: str) -> Floats:
        """Piping has no exit point, and none of its results, on a stretch without any aquifer."""
        return site.earlier[code].profiles.get(name, np.full(len(site), np.nan))[rows]

    water_level, waterline = level_for_test(site)[rows], result("ht", "waterline_offset")
    foreland_width = np.maximum(x[:, Point.OUTER_TOE] - waterline, 0)
    inner_waterline = shore.dropping_below(cross_sections, level_for_test(site), outward=False)[
        rows
    ]
    top = np.fmax(cross_sections.crest_level[rows], water_level)

    ground, polder_level = _ground_at(site, place), site.attribute(q.POLDER_LEVEL)[rows]
    bottom = ground - rules.pit_depth
    # A pit fills with water up to the polder level; without that it is taken as dry.
    pit_water_level = np.fmax(bottom, np.minimum(polder_level, ground))
    soil = _under_pits(site, rows, Pits(bottom, pit_water_level, result("stph", "aquifer_head")))

    # A pit in front of the dike is a new entry point, and any other pit is a new exit point.
    in_front, radius = offset < x[:, Point.OUTER_TOE], rules.pit_width / 2
    from_pit = result("stph", "exit_offset") - offset - radius
    to_pit = offset - radius - x[:, Point.OUTER_TOE]
    path_with_pit = np.where(in_front, from_pit, to_pit)
    own_head = result("stph", "head_difference")
    head_to_pit = np.maximum(water_level - pit_water_level, np.nan_to_num(own_head))

    height = _size(place, f.TREE_HEIGHT)
    crown, trunk, root = (_size(place, diameter) for diameter in f.DIAMETERS)
    switches = {switch.name: f.switch(site, switch)[rows] for switch in f.TREE_SWITCHES}
    switches[f.SHORT_CIRCUIT_POSSIBLE.name] |= result("stph", f.SHORT_CIRCUIT_POSSIBLE.name) == 1
    return Trees(
        tree_offset=offset,
        tree_height=np.nan_to_num(height, nan=site.assumed(HEIGHT)),
        outside_assessment_profile=place.column(f.OUTSIDE_PROFILE).astype(bool),
        outer_toe_offset=x[:, Point.OUTER_TOE],
        outer_crest_offset=x[:, Point.OUTER_CREST],
        inner_crest_offset=x[:, Point.INNER_CREST],
        inner_berm_root_offset=x[:, Point.INNER_BERM_ROOT],
        inner_toe_offset=x[:, Point.INNER_TOE],
        retaining_height=top - z[:, Point.INNER_TOE],
        inner_slope_cotangent=_steepest_inner_slope(cross_sections)[rows],
        outer_slope_cotangent=np.minimum(result("ht", "outer_slope_cotangent"), GENTLEST),
        outer_crest_level=z[:, Point.OUTER_CREST] - result("ht", "subsidence"),
        foreland_level=np.where(foreland_width >= LEAST_FORELAND, z[:, Point.OUTER_TOE], np.nan),
        foreland_width=foreland_width,
        width_above_water=np.minimum(inner_waterline, x[:, Point.INNER_TOE]) - waterline,
        water_level=water_level,
        waterline_offset=waterline,
        wave_height=result("ht", "highest_wave_height"),
        required_crest_level=result("ht", "dry_crest_level"),
        overtopping_discharge=result("ht", "overtopping_discharge"),
        polder_level=np.fmin(polder_level, ground),
        core_material=objects(CORE_MATERIAL[kind] for kind in site.attribute(DIKE_TYPE))[rows],
        # A soil profile does not tell what the dike itself is made of.
        clay_below_pit=np.where(in_front, soil.clay_thickness, np.nan),
        clay_unit_weight=np.where(in_front, soil.clay_unit_weight, np.nan),
        aquifer_top_level=soil.aquifer_top_level,
        head_difference=np.where(in_front, own_head, head_to_pit),
        seepage_length_with_pit=np.fmin(result("stph", "seepage_length"), path_with_pit),
        hinterland_uplift_factor=result("stph", "lowest_uplift_factor"),
        pit_uplift_factor=soil.uplift_factor,
        **switches,
        place=place,
        has_dike=cross_sections.has_dike[rows],
        height_is_given=np.isfinite(height),
        crown_diameter=crown,
        trunk_diameter=trunk,
        root_diameter=root,
        pit_level=bottom,
        pit_water_level=pit_water_level,
    )


def _size(place: Places, field: Field) -> Floats:
    """Return one size of each tree in m. It is NaN where a register leaves it empty or writes 0."""
    size = place.column(field).astype(float)
    return np.where(size > 0, size, np.nan)


def _steepest_inner_slope(cross_sections: CrossSections) -> Floats:
    """Return the least cotangent of the whole inner slope, and of its parts beside a berm."""
    top = [Point.INNER_CREST, Point.INNER_CREST, Point.INNER_BERM_EDGE]
    foot = [Point.INNER_TOE, Point.INNER_BERM_ROOT, Point.INNER_TOE]
    run = cross_sections.point_offset[:, foot] - cross_sections.point_offset[:, top]
    fall = cross_sections.point_level[:, top] - cross_sections.point_level[:, foot]
    return np.fmin.reduce(run / np.where(fall > 0, fall, np.nan), axis=1)


def _ground_at(site: Site, place: Places) -> Floats:
    """Return the ground level at each tree in m NAP.

    It is the lower of the two samples beside the tree on its cross-section. Where that has none,
    it is the terrain at the tree itself.
    """
    x, z, offset = site.cross_sections.offset, site.cross_sections.level, place.offset
    index = np.clip((offset - x[0]) / (x[1] - x[0]), 0, len(x) - 2).astype(int)
    ground = np.fmin(z[place.row, index], z[place.row, index + 1])
    ground = np.where((offset >= x[0]) & (offset <= x[-1]), ground, np.nan)
    if (unseen := np.isnan(ground) & place.is_beside).any():
        ground[unseen] = site.ground.sample(*place.position[unseen].T)[0]
    return ground


def _under_pits(site: Site, rows: Ints, pits: Pits) -> UnderPits:
    """Return the soil under each pit. Each value is the worst of the soil scenarios."""
    worst = UnderPits(*np.full((len(UnderPits._fields), len(rows)), np.nan))
    for segment, segment_rows in site.by_segment("piping", site.cross_sections.has_dike):
        here = np.flatnonzero(np.isin(rows, segment_rows) & np.isfinite(pits.level))
        own = Pits(*(values[here] for values in pits))
        each = [_in_column(scenario.column, own) for scenario in segment.scenarios]
        worst.clay_thickness[here] = np.min([one.clay_thickness for one in each], axis=0)
        worst.clay_unit_weight[here] = np.min([one.clay_unit_weight for one in each], axis=0)
        worst.uplift_factor[here] = np.min([one.uplift_factor for one in each], axis=0)
        worst.aquifer_top_level[here] = np.max([one.aquifer_top_level for one in each], axis=0)
    return worst


def _in_column(column: SoilColumn, pits: Pits) -> UnderPits:
    """Return the soil under each pit in one soil profile, whose top layer reaches up to the pit."""
    if np.isnan(column.aquifer).any():
        return UnderPits(*np.full((len(UnderPits._fields), len(pits.level)), np.nan))
    tops, weights = np.append(np.inf, column.tops[1:]), column.given(UNIT_WEIGHT)
    thickness = np.maximum(np.minimum(tops, pits.level[:, None]) - column.bottoms, 0)
    from_aquifer_down = np.cumsum(thickness * (column.aquifer == 1), axis=1) > 0
    cover = thickness * ~from_aquifer_down
    clay = cover * (soil_types(column) == objects(["clay"]))
    # Under a profile that the user ends early, the sand may begin at once.
    hidden_top = column.bottom if column.bottom > DEFAULT_BOTTOM_LEVEL else -np.inf
    top = np.where(from_aquifer_down[:, -1], tops[from_aquifer_down.argmax(axis=1)], hidden_top)
    weight = np.where(cover > 0, cover * weights, 0).sum(axis=1)
    weight += WATER * (pits.water_level - pits.level)
    uplift = uplift_factor(weight, pits.aquifer_head, pits.level - cover.sum(axis=1))
    return UnderPits(
        clay_thickness=clay.sum(axis=1),
        clay_unit_weight=weighted_mean(clay, weights),
        uplift_factor=np.where(np.isfinite(top), uplift, np.inf),
        aquifer_top_level=top,
    )
