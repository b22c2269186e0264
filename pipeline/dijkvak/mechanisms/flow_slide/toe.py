"""Where the dike ends and its foreland begins."""

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.polyline import bridged
from dijkvak.physics.falling_slope import first_crossing

HIGHEST_FORELAND = 1.5  # m above the inner toe; a higher shelf is a berm of the dike


def dry_toes(sections: CrossSections, low_water_level: Floats) -> tuple[Floats, Floats]:
    """Offset and level of each outer toe.

    A toe under low water is the foot of the bank, and would hide that bank from the test. Then
    the dike ends at a low shelf in its slope, or else at the low-water line.
    """
    offsets, levels = sections.point_offset, sections.point_level
    offset, level = offsets[:, Point.OUTER_TOE].copy(), levels[:, Point.OUTER_TOE].copy()
    for row in np.flatnonzero(sections.has_dike & (level < low_water_level)):
        shelf, low_water = levels[row, Point.OUTER_BERM_ROOT], low_water_level[row]
        if low_water <= shelf <= levels[row, Point.INNER_TOE] + HIGHEST_FORELAND:
            offset[row], level[row] = offsets[row, Point.OUTER_BERM_ROOT], shelf
            continue
        outer = sections.offset <= offsets[row, Point.OUTER_CREST]
        x, z = sections.offset[outer], bridged(sections.offset, sections.level[row])[outer]
        waterline = first_crossing(x[::-1].copy(), z[::-1].copy(), low_water)
        offset[row], level[row] = np.fmax(waterline, offset[row]), low_water
    return offset, level
