"""What a stretch yields. Its rows are made ready to store here, so that is spread and cached."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Table, objects, repeated, row_count
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.doubts import impossible_loads
from dijkvak.core.layers import layers
from dijkvak.core.polyline import thinned
from dijkvak.core.site import Site
from dijkvak.core.trajectory import Trajectory, profile_id
from dijkvak.core.verdict import Assessment, Ledger
from dijkvak.division.general import describe
from dijkvak.writers.geopackage import as_stored

STORED_WITHIN = 0.02  # m; a stored cross-section leaves out the vertices that matter less


@dataclass(frozen=True)
class StretchResult:
    stored: list[tuple[str, Table]]  # rows for the layer of that name
    geometry: Table  # what the general division needs of each cross-section
    assessments: dict[str, Assessment]  # with the layers that keep only governing rows
    damaged: list[str]  # names of rasters that could not be decoded


def result_of(site: Site, results: Mapping[str, Assessment], damaged: list[str]) -> StretchResult:
    declared = layers(site.rules.name)
    geometry = describe(site) | {"review": site.cross_sections.review}
    cross_sections = geometry | _cross_section_table(site)
    tables = [
        ("cross_sections", cross_sections),
        ("points_as_written", cross_sections),
        ("characteristic_points", _point_table(site.cross_sections)),
    ]
    if results:
        tables.append(("findings", _findings_on_loads(site)))
    assessments = {}
    for code, result in results.items():
        tables.append((f"{code}_profiles", result.profiles))
        waiting = {}
        for name, table in result.layers.items():
            if declared[name].governing_only:
                waiting[name] = table
            else:
                tables.append((name, {"mechanism": repeated(code, row_count(table))} | table))
        assessments[code] = Assessment(result.profiles, waiting)
    stored = [
        (name, as_stored(at_cross_sections(table, site.trajectory), declared[name]))
        for name, table in tables
    ]
    return StretchResult(stored, geometry, assessments, damaged)


def at_cross_sections(table: Table, trajectory: Trajectory) -> Table:
    """With the names of each row's cross-section, and its place if the row has none of its own."""
    if not row_count(table):
        return {}
    chainage = table["chainage_m"]
    return {
        "profile_id": objects(profile_id(trajectory.id, value) for value in chainage),
        "trajectory_id": repeated(trajectory.id, len(chainage)),
        "geometry": trajectory.line.position(chainage),
    } | table


def _findings_on_loads(site: Site) -> Table:
    ledger = Ledger(site.cross_sections.chainage)
    for where, message in impossible_loads(site):
        ledger.warn(where, message)
    return ledger.close().layers["findings"]


def _cross_section_table(site: Site) -> Table:
    cross_sections = site.cross_sections
    x, lines = cross_sections.offset, []
    keep = np.tile(x == 0, (len(site), 1))
    rows, kinds = np.nonzero(np.isfinite(cross_sections.point_offset))
    place = (cross_sections.point_offset[rows, kinds] - x[0]) / (x[1] - x[0])
    for beside in (np.floor(place), np.ceil(place)):
        keep[rows, beside.astype(int).clip(0, len(x) - 1)] = True
    for row, z in enumerate(cross_sections.level):
        kept = thinned(x, z, STORED_WITHIN, keep[row])
        lines.append(np.column_stack([cross_sections.position(x[kept], row), z[kept]]))
    return {
        "start_offset_m": np.full(len(site), x[0]),
        "dike_normal": cross_sections.dike_normal,
        "location_id": objects(curve and curve.id for curve in site.load_curves),
        "segment_id": site.segment_ids("piping"),
        "survey": cross_sections.survey,
        "geometry": objects(lines),
        # For `points_as_written`, against which the next run tells a user's edits.
        "x": cross_sections.origin[:, 0],
        "y": cross_sections.origin[:, 1],
        "offsets": objects(cross_sections.point_offset),
    }


def _point_table(cross_sections: CrossSections) -> Table:
    row, kind = np.nonzero(np.isfinite(cross_sections.point_offset))
    offset, level = cross_sections.point_offset[row, kind], cross_sections.point_level[row, kind]
    return {
        "chainage_m": cross_sections.chainage[row],
        "kind": objects(point.name.lower() for point in Point)[kind],
        "offset_m": offset,
        "level": level,
        "confidence": cross_sections.confidence[row, kind],
        "source": np.where(cross_sections.by_user[row, kind], "user", "found").astype(object),
        "geometry": np.column_stack([cross_sections.position(offset, row), level]),
    }
