"""Invented dikes, for the generated examples, the tests and the benchmarks."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.trajectory import Line
from dijkvak.writers.tables import write_table

NODATA = 3.4028235e38  # as in AHN
COARSE = 8  # cells between the places where chainage and offset are computed exactly

# Level in m NAP from chainage and offset (positive to the right of the line); NaN is a void.
Surface = Callable[[Floats, Floats], Floats]


def winding_line(
    length: float,
    swing: float = 0.4,
    wavelength: float = 1500.0,
    start: tuple[float, float] = (150_000, 430_000),
) -> Line:
    """A line to the east, whose heading swings this many radians to either side."""
    count = int(np.ceil(length / 10))
    heading = swing * np.sin(2 * np.pi * (np.arange(count) + 0.5) * length / count / wavelength)
    steps = np.column_stack([np.cos(heading), np.sin(heading)]) * length / count
    return Line((np.vstack([[0, 0], steps.cumsum(axis=0)]) + start,))


def beside(line: Line, chainage: Numbers, offset: Numbers) -> Floats:
    """(n, 2) points at offsets to the right of the line."""
    chainage = np.atleast_1d(np.asarray(chainage, float))
    return line.position(chainage) + line.right_normal(chainage) * np.reshape(offset, (-1, 1))


def write_terrain(
    folder: Path,
    line: Line,
    surface: Surface,
    *,
    cell: float = 0.5,
    half_width: float = 180.0,
    tile: float = 1000.0,
    noise: float = 0.0,
    name: str = "terrain",
) -> list[Path]:
    """Square tiles like those of AHN, which are void outside a corridor along the line."""
    import rasterio
    from rasterio.transform import Affine

    corridor = shapely.multilinestrings([shapely.linestrings(part) for part in line.parts]).buffer(
        half_width
    )
    left, bottom, right, top = (int(bound // tile) for bound in corridor.bounds)
    paths, size = [], round(tile / cell)
    for column, row in ((c, r) for c in range(left, right + 1) for r in range(bottom, top + 1)):
        x, y = column * tile, (row + 1) * tile
        if not corridor.intersects(shapely.box(x, y - tile, x + tile, y)):
            continue
        chainage, offset = _located_cells(line, x, y, cell, size)
        inside = np.abs(offset) <= half_width
        level = np.full((size, size), np.nan, np.float32)
        random = np.random.default_rng([abs(column), abs(row)])
        level[inside] = surface(chainage[inside], offset[inside]) + random.normal(
            0, noise, inside.sum()
        )
        paths.append(folder / f"{name}_{x:.0f}_{y:.0f}.tif")
        layout = {"width": size, "height": size, "count": 1, "dtype": "float32", "tiled": True}
        place = {
            "crs": "EPSG:28992",
            "transform": Affine(cell, 0, x, 0, -cell, y),
            "nodata": NODATA,
        }
        with rasterio.open(
            paths[-1], "w", compress="deflate", predictor=3, zlevel=1, **layout, **place
        ) as file:
            file.write(np.where(np.isnan(level), np.float32(NODATA), level), 1)
    return paths


def _located_cells(
    line: Line, left: float, top: float, cell: float, size: int
) -> tuple[Floats, Floats]:
    nodes = (np.arange(0, size + COARSE, COARSE) + 0.5) * cell
    x, y = np.meshgrid(left + nodes, top - nodes)
    points = np.column_stack([x.ravel(), y.ravel()])
    chainage, offset = line.locate(points)
    # Beyond its ends the dike carries straight on for a little, and then the corridor stops.
    across = ((points - line.position(chainage)) * line.right_normal(chainage)).sum(axis=1)
    offset = np.where(offset**2 - across**2 > 40**2, 1e6, across)
    index, share = np.arange(size) // COARSE, np.arange(size) % COARSE / COARSE

    def refined(values: Floats) -> Floats:
        grid = values.reshape(x.shape)
        grid = grid[:, index] * (1 - share) + grid[:, index + 1] * share
        return grid[index] * (1 - share[:, None]) + grid[index + 1] * share[:, None]

    return refined(chainage), refined(offset)


def write_features(
    path: Path, features: Iterable[tuple[shapely.Geometry, Mapping[str, object]]]
) -> Path:
    """GeoJSON in RD. A geometry is a shapely one, or the coordinates of a point or a line."""
    listed = []
    for shape, properties in features:
        if isinstance(shape, np.ndarray):
            shape = shapely.points(shape.ravel()) if shape.size == 2 else shapely.linestrings(shape)
        listed.append(
            {
                "type": "Feature",
                "properties": properties,
                "geometry": shapely.geometry.mapping(shape),
            }
        )
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    path.write_text(
        json.dumps({"type": "FeatureCollection", "crs": crs, "features": listed}), encoding="utf-8"
    )
    return path


def write_rows(path: Path, rows: Sequence[Mapping[str, object]]) -> Path:
    header = list(dict.fromkeys(name for row in rows for name in row))
    write_table(path, header, [[row.get(name) for name in header] for row in rows])
    return path
