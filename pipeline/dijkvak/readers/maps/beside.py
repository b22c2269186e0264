"""Finds the features of a map that give other values on other parts of one cross-section."""

from collections.abc import Mapping

import numpy as np
import shapely

from dijkvak.core.across import Across
from dijkvak.core.arrays import objects
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.maps.laying import REACH, VERTEX_STEP

SLIGHT = 5.0  # m by which neighbours may be drawn over each other
SAME_PLACE = 1.5  # m; a line that is drawn on another overrules it, and does not lie beside it


def side_by_side(
    source: str,
    name: str,
    shapes: Mapping[int, shapely.Geometry],
    values: Mapping[int, object],
    trajectory: Trajectory,
    default: object = None,
) -> list[Across]:
    """Return those features that share chainages with one of another value, or nothing.

    An area on one side of the line shares them with the default too.
    Both mappings go by the number of a feature, and the shapes are in their order of precedence.
    """
    if not shapes or len({default, *(values[feature] for feature in shapes)} - {None}) < 2:
        return []
    line = trajectory.line
    corridor = shapely.MultiLineString(list(line.parts)).buffer(REACH, cap_style="flat")
    near = shapely.intersection(shapely.make_valid(objects(shapes.values())), corridor)
    parts, owner = shapely.get_parts(near, return_index=True)
    kept = (shapely.get_dimensions(parts) > 0) & ~shapely.is_empty(parts)
    parts, value = parts[kept], objects(values[feature] for feature in shapes)[owner[kept]]
    if not len(parts):
        return []
    points, part = shapely.get_coordinates(
        shapely.segmentize(parts, VERTEX_STEP), return_index=True
    )
    (chainage, offset), first = line.locate(points), np.searchsorted(part, np.arange(len(parts)))
    start, end = np.minimum.reduceat(chainage, first), np.maximum.reduceat(chainage, first)
    low, high = np.minimum.reduceat(offset, first), np.maximum.reduceat(offset, first)
    has_rival = np.zeros(len(parts), bool)
    for index in range(len(parts)):
        shared = np.minimum(end, end[index]) - np.maximum(start, start[index]) > SLIGHT
        width = np.maximum(high, high[index]) - np.minimum(low, low[index])
        has_rival[index] = any(one != value[index] for one in value[shared & (width > SAME_PLACE)])
    if default is not None:
        has_rival |= (shapely.get_dimensions(parts) == 2) & (low * high > 0) & (value != default)
    found = Across(parts, value, start, end, source, name, default).take(has_rival)
    return [found] if len(found) else []
