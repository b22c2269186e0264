"""Characteristic points in the DAM layout."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.dam import DAM_POINTS, LAND_END, WATER_END
from dijkvak.writers.tables import write_table


def write_dam_points(path: Path, profiles: Iterable[tuple[str, Floats, Floats]]) -> None:
    """Per profile: its name, its (k, 3) line from the water, and its (12, 3) points or NaN."""
    rows = []
    for name, line, points in profiles:
        ends = {WATER_END: line[0], LAND_END: line[-1]}
        row: list[object] = [name]
        for column, point in DAM_POINTS.items():
            xyz = ends.get(column, np.full(3, np.nan)) if point is None else points[point]
            row += xyz.round(3).tolist() if np.isfinite(xyz).all() else [-1, -1, -1]
        rows.append(row)
    write_table(
        path,
        ["LOCATIONID", *(f"{axis}_{name}" for name in DAM_POINTS for axis in "XYZ")],
        rows,
        ";",
    )
