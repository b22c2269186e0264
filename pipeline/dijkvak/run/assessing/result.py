"""What a stretch yields. Its rows are made ready to store here, so that is spread and cached."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Objects, Table, objects, repeated, row_count
from dijkvak.core.cross_sections import CRESTS, CrossSections, Point
from dijkvak.core.design import earthworks_of
from dijkvak.core.doubts import impossible_loads
from dijkvak.core.layers import layers
from dijkvak.core.polyline import thinned
from dijkvak.core.quantities import DEFENCE_TYPE
from dijkvak.core.site import Site
from dijkvak.core.trajectory import Trajectory, profile_id
from dijkvak.core.verdict import NO_DATA, Assessment, Ledger, names_in
from dijkvak.division.description import describe
from dijkvak.run.assessing.doubt import POINTS, doubts_in_words, other_readings
from dijkvak.terrain.ditch_beds import ditch_beds
from dijkvak.terrain.fillers import ROUGH
from dijkvak.writers.geopackage import as_stored

STORED_WITHIN = 0.05  # m in height, which is the noise of AHN
SURVEY_WITHIN = 0.02  # m; a surveyed profile is more precise
WELL_ABOVE = 0.5  # m over the water at the norm, for high ground


@dataclass(frozen=True)
class StretchResult:
    stored: list[tuple[str, Table]]  # rows for the layer of that name
    geometry: Table  # what the general division needs of each cross-section
    assessments: dict[str, Assessment]  # with the layers that keep only governing rows
    damaged: list[str]  # names of rasters that could not be decoded
    fillers: list[tuple[str, float]]  # names of rasters, each with a level that marks its voids


def result_of(
    site: Site,
    common: Floats,
    results: Mapping[str, Assessment],
    damaged: Iterable[Path],
    fillers: Mapping[Path, set[float]],
) -> StretchResult:
    """Return the rows of a site with every cross-section, of which those at `common` serve all."""
    declared = layers(site.rules.name)
    geometry = describe(site) | _review(site.cross_sections, results)
    geometry["is_common"] = np.isin(geometry["chainage_m"], common)
    geometry |= _of_the_terrain(site) | earthworks_of(site.cross_sections)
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
    filled = sorted((path.name, level + 0.0) for path, own in fillers.items() for level in own)
    return StretchResult(stored, geometry, assessments, sorted(p.name for p in damaged), filled)


def at_cross_sections(table: Table, trajectory: Trajectory) -> Table:
    """With the names of each row's cross-section, and its place if the row has none of its own."""
    if not row_count(table):
        return {}
    chainage = table["chainage_m"].astype(float)
    places, place = np.unique(chainage, return_inverse=True)
    return {
        "profile_id": objects(profile_id(trajectory.id, x) for x in places.tolist())[place],
        "trajectory_id": repeated(trajectory.id, len(chainage)),
        "geometry": trajectory.line.position(chainage),
    } | table


def _review(cross_sections: CrossSections, results: Mapping[str, Assessment]) -> Table:
    """Return why a person should look at each cross-section, and which verdicts wait for that."""
    codes = objects([] for _ in cross_sections.chainage)
    for code, result in results.items():
        waits = [POINTS in names_in(missing) for missing in result.profiles["missing"]]
        waits &= result.profiles["verdict"] == NO_DATA
        for row in np.searchsorted(cross_sections.chainage, result.profiles["chainage_m"][waits]):
            codes[row].append(code)
    review, is_unsaid = (
        cross_sections.review.copy(),
        codes.astype(bool) & (cross_sections.review == ""),
    )
    review[is_unsaid] = doubts_in_words(cross_sections.take(is_unsaid))
    decides = objects(", ".join(waiting) if results else None for waiting in codes)
    return {"review": review, "review_decides": decides}


def _of_the_terrain(site: Site) -> Table:
    """Return what the findings on a trajectory's terrain need. A void may be a house on it."""
    cross_sections = site.cross_sections
    behind = cross_sections.level[:, cross_sections.offset >= 0]
    has_void = (np.isnan(cross_sections.level) | cross_sections.shows_bed).any(axis=1)
    is_rough = (np.abs(np.diff(behind, 4)) > ROUGH).mean(axis=1) > 0.5
    is_high = np.fmin.reduce(behind, axis=1) > site.water_level + WELL_ABOVE
    return {
        "is_high_ground": is_high
        & (np.isnan(behind).mean(axis=1) < 0.5)
        & site.lacks(DEFENCE_TYPE),
        "looks_filled": is_rough & ~has_void & ~cross_sections.survey.astype(bool),
        "has_objects": cross_sections.has_objects,
        "cell_size": cross_sections.cell_size,
    }


def _findings_on_loads(site: Site) -> Table:
    ledger = Ledger(site.cross_sections.chainage)
    for where, message in impossible_loads(site):
        ledger.warn(where, message)
    return ledger.close().layers["findings"]


def _cross_section_table(site: Site) -> Table:
    cross_sections = site.cross_sections
    return {
        "start_offset_m": np.full(len(site), cross_sections.offset[0]),
        "dike_normal": cross_sections.dike_normal,
        "location_id": objects(curve and curve.id for curve in site.load_curves),
        "segment_id": site.segment_ids("piping"),
        "survey": cross_sections.survey,
        "ditch_beds": ditch_beds(site),
        "geometry": _thinned_lines(cross_sections),
        # For `points_as_written`, against which the next run tells a user's edits.
        "x": cross_sections.origin[:, 0],
        "y": cross_sections.origin[:, 1],
        "offsets": objects(cross_sections.point_offset),
    }


def _thinned_lines(cross_sections: CrossSections) -> Objects:
    """Return the lines to store, without the vertices that are only noise.

    Those at the line and beside each characteristic point stay, and so do the top of the crest and
    the lowest ground behind it.
    """
    x, levels, points = cross_sections.offset, cross_sections.level, cross_sections.point_offset
    keep = np.tile(x == 0, (len(levels), 1))
    rows, kinds = np.nonzero(np.isfinite(points))
    place = (points[rows, kinds] - x[0]) / (x[1] - x[0])
    for beside in (np.floor(place), np.ceil(place)):
        keep[rows, beside.astype(int).clip(0, len(x) - 1)] = True
    outer, inner = points[:, CRESTS].T[..., None]
    for part, height in (((x >= outer) & (x <= inner), levels), (x > inner, -levels)):
        extreme = np.where(part & np.isfinite(levels), height, -np.inf).argmax(axis=1)
        keep[np.arange(len(levels)), extreme] = True
    for row, survey in enumerate(cross_sections.survey):
        keep[row] = thinned(x, levels[row], SURVEY_WITHIN if survey else STORED_WITHIN, keep[row])
    rows, samples = np.nonzero(keep)
    vertices = np.column_stack([cross_sections.position(x[samples], rows), levels[rows, samples]])
    with np.errstate(invalid="ignore"):  # a void has no Z
        return np.asarray(shapely.linestrings(vertices, indices=rows))


def _point_table(cross_sections: CrossSections) -> Table:
    row, kind = np.nonzero(np.isfinite(cross_sections.point_offset))
    offset, level = cross_sections.point_offset[row, kind], cross_sections.point_level[row, kind]
    source = cross_sections.by_user[row, kind] + 2 * cross_sections.by_design[row, kind]
    better, worse = (other[row, kind] for other in other_readings(cross_sections))
    return {
        "chainage_m": cross_sections.chainage[row],
        "better_offset_m": better,
        "worse_offset_m": worse,
        "kind": objects(point.name.lower() for point in Point)[kind],
        "offset_m": offset,
        "level": level,
        "confidence": cross_sections.confidence[row, kind],
        "source": objects(["found", "user", "design"])[source],
        "geometry": np.column_stack([cross_sections.position(offset, row), level]),
    }
