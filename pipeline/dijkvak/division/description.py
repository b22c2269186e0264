"""What one sees of a dike in the field, per cross-section."""

import numpy as np

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Table
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.mechanism import Divider
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.division.segmentation import quantile

BESIDE = 30.0  # m from each toe over which foreland and hinterland are measured

# What begins and ends along a dike, with the words for both.
FEATURES = {
    "has_terrain": (
        Text("terrain data begins", "begin van de hoogtegegevens"),
        Text("terrain data ends", "einde van de hoogtegegevens"),
    ),
    "has_dike": (
        Text("dike shows in the terrain", "vanaf hier is een dijkprofiel herkend"),
        Text("no dike shows in the terrain", "vanaf hier is geen dijkprofiel herkend"),
    ),
    "has_inner_berm": (
        Text("inner berm begins", "begin binnenberm"),
        Text("inner berm ends", "einde binnenberm"),
    ),
    "has_outer_berm": (
        Text("outer berm begins", "begin buitenberm"),
        Text("outer berm ends", "einde buitenberm"),
    ),
    "has_ditch": (Text("ditch begins", "begin teensloot"), Text("ditch ends", "einde teensloot")),
}
MEASURES = (
    Divider(q.CREST_LEVEL, 0.3),
    Divider(q.CREST_WIDTH, 8.0),
    Divider(outputs.BASE_WIDTH, 12.0),
    Divider(outputs.DITCH_DISTANCE, 20.0),
    Divider(outputs.FORELAND_LEVEL, 1.0),
    Divider(outputs.HINTERLAND_LEVEL, 0.6),
    Divider(q.WATER_LEVEL, 0.25),
)


def describe(site: Site) -> Table:
    """What the general division looks at and reports, per cross-section."""
    return geometry_of(site.cross_sections) | {"water_level": site.water_level}


def geometry_of(cross_sections: CrossSections) -> Table:
    x = np.where(cross_sections.has_dike[:, None], cross_sections.point_offset, np.nan)

    def apart(first: Point, second: Point) -> Floats:
        return x[:, second] - x[:, first]

    def present(point: Point) -> Floats:
        return np.where(cross_sections.has_dike, np.isfinite(x[:, point]), np.nan)

    return {
        "chainage_m": cross_sections.chainage,
        "has_terrain": cross_sections.has_terrain.astype(float),
        "has_dike": np.where(cross_sections.has_terrain, cross_sections.has_dike, np.nan),
        "has_inner_berm": present(Point.INNER_BERM_EDGE),
        "has_outer_berm": present(Point.OUTER_BERM_EDGE),
        "has_ditch": present(Point.DITCH_EDGE_DIKE_SIDE),
        "crest_level": cross_sections.crest_level,
        "crest_width": apart(Point.OUTER_CREST, Point.INNER_CREST),
        "base_width": apart(Point.OUTER_TOE, Point.INNER_TOE),
        "outer_slope_cotangent": cross_sections.outer_cotangent,
        "inner_slope_cotangent": cross_sections.inner_cotangent,
        "inner_berm_width": apart(Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE),
        "ditch_distance": apart(Point.INNER_TOE, Point.DITCH_EDGE_DIKE_SIDE),
        "foreland_level": _median_level(cross_sections, x[:, Point.OUTER_TOE] - BESIDE),
        "hinterland_level": _median_level(cross_sections, x[:, Point.INNER_TOE]),
    }


def _median_level(cross_sections: CrossSections, start: Floats) -> Floats:
    x = cross_sections.offset
    samples = np.searchsorted(x, start)[:, None] + np.arange(0, round(BESIDE / (x[1] - x[0])), 2)
    level = np.take_along_axis(cross_sections.level, np.minimum(samples, len(x) - 1), axis=1)
    return np.where(np.isnan(start), np.nan, quantile(level.T, np.ones(level.shape[1]), 0.5))
