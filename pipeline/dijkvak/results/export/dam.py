"""Surface lines, characteristic points and subsoil in the CSV layout of DAM."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.cross_sections import Point
from dijkvak.results.stored import Result, Row, vertices_of
from dijkvak.writers.dam_points import write_dam_points
from dijkvak.writers.shapefile import write_shapefile
from dijkvak.writers.tables import write_table

CALCULATION_TYPES = {"piping": "Piping", "stability": "Stability"}
SAME_VERTEX = 0.005  # m


def export_dam(result: Result, folder: Path) -> None:
    write_profiles(
        result,
        result.rows("cross_sections"),
        folder / "surfacelines.csv",
        folder / "characteristicpoints.csv",
    )
    soil = [row for row in result.rows("soil_layers") if row["purpose"] in CALCULATION_TYPES]
    if not soil:
        return
    scenarios: dict[tuple[str, str, str], float] = {}
    tops: dict[str, float] = {}
    for row in soil:
        # A profile that a segment lists twice is one scenario with both weights.
        first = row["top_level"] == tops.setdefault(row["soilprofile_id"], row["top_level"])
        key = row["segment_id"], row["soilprofile_id"], CALCULATION_TYPES[row["purpose"]]
        scenarios[key] = scenarios.get(key, 0.0) + 100 * row["weight"] * first
    header = ["segment_id", "soilprofile_id", "probability", "calculation_type"]
    write_table(
        folder / "segments.csv",
        header,
        ((s, p, round(w, 9), kind) for (s, p, kind), w in scenarios.items()),
        ";",
    )
    header = ["soilprofile_id", "top_level", "soil_name", "bottom_level"]
    write_table(
        folder / "soilprofiles.csv",
        header,
        dict.fromkeys(tuple(row[name] for name in header) for row in soil),
        ";",
    )
    _write_segment_lines(result, folder / "segments.shp")


def write_profiles(
    result: Result, cross_sections: Sequence[Row], lines_path: Path, points_path: Path
) -> None:
    """Voids are left out, and each characteristic point is a vertex of its line."""
    profiles = []
    for cross_section in cross_sections:
        offset, line = vertices_of(cross_section)
        points, at = np.full((len(Point), 3), np.nan), np.full(len(Point), np.nan)
        for row in result.rows("characteristic_points", profile_id=cross_section["profile_id"]):
            if (
                row["geom"]
                and (kind := Point.__members__.get(str(row["kind"]).upper())) is not None
            ):
                points[kind], at[kind] = (
                    (row["geom"].x, row["geom"].y, row["level"]),
                    row["offset_m"],
                )
        apart = ~(np.abs(offset[:, None] - at) < SAME_VERTEX).any(axis=1)
        offset, line = np.append(offset[apart], at), np.vstack([line[apart], points])
        known = np.isfinite(line[:, 2] + offset)
        line = line[known][np.unique(offset[known], return_index=True)[1]]
        if len(line) > 1:
            profiles.append((cross_section["profile_id"], line.round(3), points))
    header = ["LOCATIONID", "X1", "Y1", "Z1", ".....", "Xn", "Yn", "Zn"]
    write_table(
        lines_path, header, ([name, *line.ravel().tolist()] for name, line, _ in profiles), ";"
    )
    write_dam_points(points_path, profiles)


def _write_segment_lines(result: Result, path: Path) -> None:
    """A general section lies in one segment, which its cross-sections name."""
    pieces: dict[tuple[str, str], list[shapely.LineString]] = {}
    for trajectory in result.rows("trajectories"):
        name = trajectory["trajectory_id"]
        cross_sections = result.rows("cross_sections", trajectory_id=name)
        chainage = np.array([row["chainage_m"] for row in cross_sections])
        for section in result.rows("sections", trajectory_id=name):
            middle = (section["start_m"] + section["end_m"]) / 2
            inside = (chainage >= section["start_m"]) & (chainage <= section["end_m"])
            if segment := cross_sections[np.lexsort((np.abs(chainage - middle), ~inside))[0]][
                "segment_id"
            ]:
                pieces.setdefault((name, segment), []).append(section["geom"])
    lines = [
        (segment, part)
        for (_, segment), parts in pieces.items()
        for part in shapely.get_parts(
            shapely.line_merge(shapely.multilinestrings(parts), directed=True)
        )
    ]
    if lines:
        write_shapefile(
            path, [line for _, line in lines], {"segment_id": [name for name, _ in lines]}
        )
