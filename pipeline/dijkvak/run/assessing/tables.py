"""A stretch's cross-sections and their points, as rows of those layers."""

import numpy as np

from dijkvak.core.arrays import Table, objects
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.polyline import thinned
from dijkvak.core.site import Site
from dijkvak.division.general import describe

STORED_WITHIN = 0.02  # m; a stored cross-section leaves out the vertices that matter less


def cross_section_table(site: Site) -> Table:
    sections = site.cross_sections
    x, lines = sections.offset, []
    keep = np.tile(x == 0, (len(site), 1))
    rows, kinds = np.nonzero(np.isfinite(sections.point_offset))
    place = (sections.point_offset[rows, kinds] - x[0]) / (x[1] - x[0])
    for beside in (np.floor(place), np.ceil(place)):
        keep[rows, beside.astype(int).clip(0, len(x) - 1)] = True
    for row, z in enumerate(sections.level):
        kept = thinned(x, z, STORED_WITHIN, keep[row])
        lines.append(np.column_stack([sections.position(x[kept], row), z[kept]]))
    return describe(site) | {
        "review": sections.review,
        "start_offset_m": np.full(len(site), x[0]),
        "dike_normal": sections.dike_normal,
        "location_id": objects(curve and curve.id for curve in site.load_curves),
        "segment_id": objects(segment and segment.id for segment in site.segments("piping")),
        "survey": sections.survey,
        "geometry": objects(lines),
        # For `points_as_written`, against which the next run tells a user's edits.
        "x": sections.origin[:, 0],
        "y": sections.origin[:, 1],
        "offsets": objects(sections.point_offset),
    }


def point_table(sections: CrossSections) -> Table:
    row, kind = np.nonzero(np.isfinite(sections.point_offset))
    offset, level = sections.point_offset[row, kind], sections.point_level[row, kind]
    return {
        "chainage_m": sections.chainage[row],
        "kind": objects(point.name.lower() for point in Point)[kind],
        "offset_m": offset,
        "level": level,
        "confidence": sections.confidence[row, kind],
        "source": np.where(sections.by_user[row, kind], "user", "found").astype(object),
        "geometry": np.column_stack([sections.position(offset, row), level]),
    }
