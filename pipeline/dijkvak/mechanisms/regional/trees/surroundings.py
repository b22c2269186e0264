"""What the simple tests need to know of each tree's place, from its nearest cross-section."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Ints, Table, objects, take
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.site import Site
from dijkvak.core.soil import DEFAULT_BOTTOM_LEVEL, UNIT_WEIGHT, SoilColumn
from dijkvak.mechanisms.grass.fields import DIKE_TYPE
from dijkvak.mechanisms.piping.subsoil import weighted_mean
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import shore
from dijkvak.mechanisms.regional.fields import switch
from dijkvak.mechanisms.regional.height.waves import GENTLEST
from dijkvak.mechanisms.regional.piping import evaluate as seepage
from dijkvak.mechanisms.regional.rules import TreeRules
from dijkvak.mechanisms.regional.soils import soil_types

CORE_MATERIAL = {"clay": "clay", "peat": "peat", "sand": "sand", "clay_on_sand": "sand", None: ""}
CORNERS = (
    Point.OUTER_TOE,
    Point.OUTER_CREST,
    Point.INNER_CREST,
    Point.INNER_BERM_ROOT,
    Point.INNER_TOE,
)
LEAST_FORELAND = 1.0  # m of dry ground in front of the toe


def surroundings(
    site: Site, trees: Table, rows: Ints, height: Table, piping: Table, rules: TreeRules
) -> Table:
    """The inputs of `simple_tests.screened`. `height` and `piping` are the dike's own results."""
    sections, offset = site.cross_sections, trees["tree_offset"]
    unknown = np.full(len(site), np.nan)
    own_exit = {
        name: piping.get(name, unknown)
        for name in ("exit_offset", "seepage_length", "head_difference", "lowest_uplift_factor")
    }
    known = take(_per_cross_section(site, height) | own_exit, rows) | trees
    ground = _ground_at(sections, rows, offset)
    if (unseen := np.isnan(ground) & trees["near"]).any():
        ground[unseen] = site.ground.sample(*trees["geometry"][unseen].T)[0]
    bottom, in_front = ground - rules.pit_depth, offset < known["outer_toe_offset"]
    # A pit fills with water up to the polder level; without that it is taken as dry.
    water = np.fmax(bottom, np.minimum(known["polder_level"], ground))
    edge = rules.pit_width / 2
    length = np.where(
        in_front, known["exit_offset"] - offset - edge, offset - edge - known["outer_toe_offset"]
    )
    to_pit = np.maximum(known["water_level"] - water, np.nan_to_num(known["head_difference"]))
    known |= {
        "pit_level": bottom,
        "pit_water_level": water,
        "seepage_length_with_pit": np.fmin(known["seepage_length"], length),
        "head_difference": np.where(in_front, known["head_difference"], to_pit),
        "hinterland_uplift_factor": known["lowest_uplift_factor"],
        "polder_level": np.fmin(known["polder_level"], ground),
    }
    head = piping["aquifer_head"][rows]
    return known | _soil(site, rows, bottom, water, head, in_front)


def _per_cross_section(site: Site, height: Table) -> Table:
    sections, level = site.cross_sections, height["water_level"]
    x, z, waterline = sections.point_offset, sections.point_level, height["waterline_offset"]
    foreland = np.maximum(x[:, Point.OUTER_TOE] - waterline, 0)
    back = np.minimum(shore.dropping_below(sections, level, outward=False), x[:, Point.INNER_TOE])
    return {
        **{f"{point.name.lower()}_offset": x[:, point] for point in CORNERS},
        **{field.name: switch(site, field) for field in f.TREE_SWITCHES},
        "retaining_height": np.fmax(sections.crest_level, level) - z[:, Point.INNER_TOE],
        "inner_slope_cotangent": _steepest_inner_slope(sections),
        "outer_slope_cotangent": np.minimum(height["outer_slope_cotangent"], GENTLEST),
        "wave_height": height["highest_wave_height"],
        "water_level": level,
        "waterline_offset": waterline,
        "foreland_level": np.where(foreland >= LEAST_FORELAND, z[:, Point.OUTER_TOE], np.nan),
        "foreland_width": foreland,
        "width_above_water": back - waterline,
        "outer_crest_level": z[:, Point.OUTER_CREST] - height["subsidence"],
        "required_crest_level": height["dry_crest_level"],
        "overtopping_discharge": height["overtopping_discharge"],
        "core_material": np.array([CORE_MATERIAL[kind] for kind in site.attribute(DIKE_TYPE)]),
        "polder_level": site.attribute(q.POLDER_LEVEL),
    }


def _steepest_inner_slope(sections: CrossSections) -> Floats:
    """As a cotangent: of the whole slope, or of the part above or below a berm."""
    top = [Point.INNER_CREST, Point.INNER_CREST, Point.INNER_BERM_EDGE]
    foot = [Point.INNER_TOE, Point.INNER_BERM_ROOT, Point.INNER_TOE]
    run = sections.point_offset[:, foot] - sections.point_offset[:, top]
    fall = sections.point_level[:, top] - sections.point_level[:, foot]
    return np.fmin.reduce(run / np.where(fall > 0, fall, np.nan), axis=1)


def _ground_at(sections: CrossSections, rows: Ints, offset: Floats) -> Floats:
    """The lower of the two samples beside each tree; NaN beyond the cross-section."""
    x = sections.offset
    index = np.clip((offset - x[0]) / (x[1] - x[0]), 0, len(x) - 2).astype(int)
    level = np.fmin(sections.level[rows, index], sections.level[rows, index + 1])
    return np.where((offset >= x[0]) & (offset <= x[-1]), level, np.nan)


def _soil(
    site: Site, rows: Ints, bottom: Floats, water: Floats, head: Floats, in_front: Floats
) -> Table:
    """The worst of the soil scenarios, for each value on its own."""
    names = ("clay_below_pit", "clay_unit_weight", "pit_uplift_factor", "aquifer_top_level")
    values = np.full((len(names), len(rows)), np.nan)
    for segment, own in site.by_segment("piping", site.cross_sections.has_dike):
        here = np.flatnonzero(np.isin(np.arange(len(site)), own)[rows] & np.isfinite(bottom))
        each = [
            _under_pit(s.column, bottom[here], water[here], head[here]) for s in segment.scenarios
        ]
        values[:3, here] = np.min(each, axis=0)[:3]
        values[3, here] = np.max(each, axis=0)[3]
    values[:2, ~in_front] = np.nan  # the column does not tell what the dike itself is made of
    return dict(zip(names, values, strict=True))


def _under_pit(column: SoilColumn, bottom: Floats, water: Floats, head: Floats) -> list[Floats]:
    if np.isnan(column.aquifer).any():
        return [bottom * np.nan] * 4
    tops, weights = np.append(np.inf, column.tops[1:]), column.given(UNIT_WEIGHT)
    layers = np.maximum(np.minimum(tops, bottom[:, None]) - column.bottoms, 0)
    sand = np.cumsum(layers * (column.aquifer == 1), axis=1) > 0
    cover = layers * ~sand
    clay = cover * (soil_types(column) == objects(["clay"]))
    # Under a profile that the user ends early, the sand may begin at once.
    hidden = column.bottom if column.bottom > DEFAULT_BOTTOM_LEVEL else -np.inf
    top = np.where(sand[:, -1], tops[sand.argmax(axis=1)], hidden)
    weight = np.where(cover > 0, cover * weights, 0).sum(axis=1) + seepage.WATER * (water - bottom)
    uplift = seepage.uplift_factor(weight, head, bottom - cover.sum(axis=1))
    return [
        clay.sum(axis=1),
        weighted_mean(clay, weights),
        np.where(np.isfinite(top), uplift, np.inf),
        top,
    ]
