"""From the vocabulary of `core` to rows of the output layers."""

from collections.abc import Iterable, Mapping

import numpy as np
import shapely

from dijkvak.core.arrays import Table, from_rows, objects, repeated, row_count
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.polyline import thinned
from dijkvak.core.site import Site
from dijkvak.core.soil import Purpose
from dijkvak.core.sos import sos_unit
from dijkvak.core.steps import Steps
from dijkvak.core.trajectory import Trajectory, profile_id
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


def along_line(table: Table, trajectory: Trajectory, code: str = "") -> Table:
    """With the name and the piece of line of each row's section."""
    if not row_count(table):
        return {}
    prefix = "_".join(filter(None, (trajectory.id, code)))
    spans = list(zip(table["start_m"], table["end_m"], strict=True))
    names = list(table.get("section_name", [None]))
    if not all(names) or len(set(names)) < len(spans):  # only a whole own division names them
        names = [f"{number + 1:03d}" for number in range(len(spans))]
    return (
        {"section_id": objects(f"{prefix}_{name}" for name in names)}
        | table
        | {
            "trajectory_id": repeated(trajectory.id, len(spans)),
            "geometry": objects(trajectory.line.piece(start, end) for start, end in spans),
        }
    )


def trajectory_row(trajectory: Trajectory) -> dict[str, object]:
    parts = [shapely.linestrings(part) for part in trajectory.line.parts]
    return {
        "trajectory_id": trajectory.id,
        "length_m": trajectory.length,
        "trajectory_length": trajectory.whole_length,
        "water_side": trajectory.water_side,
        "water_side_evidence": trajectory.water_side_evidence,
        "signal_norm": trajectory.signal_norm,
        "lower_limit_norm": trajectory.lower_limit_norm,
        "ipo_class": trajectory.ipo_class,
        "geometry": parts[0] if len(parts) == 1 else shapely.multilinestrings(parts),
    }


def soil_table(soils: Iterable[Mapping[Purpose, Steps]]) -> Table:
    used = dict.fromkeys(
        (purpose, segment)
        for soil in soils
        for purpose, steps in soil.items()
        for segment in steps.values
        if segment
    )
    return from_rows(
        [
            {
                "segment_id": segment.id,
                "purpose": purpose,
                "soilprofile_id": scenario.column.id,
                "weight": scenario.weight,
                "top_level": scenario.column.tops[layer],
                "bottom_level": scenario.column.bottoms[layer],
                "soil_name": name,
                "lithology": (unit := sos_unit(name)) and unit.lithology,
                "aquifer": scenario.column.aquifer[layer],
            }
            for purpose, segment in used
            for scenario in segment.scenarios
            for layer, name in enumerate(scenario.column.names)
        ]
    )
