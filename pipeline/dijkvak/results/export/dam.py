"""Surface lines, characteristic points and subsoil in the CSV layout of DAM."""

from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.text import Text
from dijkvak.results.export.notes import LEFT_OUT, Note
from dijkvak.results.export.surface_lines import surface_lines, write_surface_lines
from dijkvak.results.stored import Result, Row
from dijkvak.writers.shapefile import write_shapefile
from dijkvak.writers.tables import write_table

CALCULATION_TYPES = {"piping": "Piping", "stability": "Stability"}
NO_SOIL = Text("the result has no soil scenarios", "het resultaat bevat geen ondergrondscenario's")


def export_dam(result: Result, folder: Path) -> list[Note]:
    notes: list[Note] = []
    lines = list(surface_lines(result, result.rows("cross_sections"), notes))
    write_surface_lines(lines, folder / "surfacelines.csv", folder / "characteristicpoints.csv")
    if soil := [row for row in result.rows("soil_layers") if row["purpose"] in CALCULATION_TYPES]:
        _write_soil(soil, folder)
        _write_segment_lines(result, folder / "segments.shp")
    else:
        notes.append(Note("segments.csv, soilprofiles.csv", LEFT_OUT, NO_SOIL))
    return notes + [note for line in lines for note in line.notes]


def _write_soil(soil: list[Row], folder: Path) -> None:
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


def _write_segment_lines(result: Result, path: Path) -> None:
    """Write a line per soil segment, joined from the general sections that lie in it."""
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
