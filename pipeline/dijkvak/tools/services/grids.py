"""Levels in GeoTIFF, as the services of terrain and river beds send them."""

import math
import re
import warnings
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import rasterio
import shapely
from rasterio.features import geometry_mask

from dijkvak.core.arrays import Floats
from dijkvak.core.rasters import HIGHEST_LEVEL
from dijkvak.core.text import Text
from dijkvak.readers.maps.crs import RD
from dijkvak.terrain.fillers import TELLING_AREA, areas_of
from dijkvak.tools.services.client import Refusal, Reply, words_in
from dijkvak.tools.services.order import Box

if TYPE_CHECKING:
    from affine import Affine

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
NO_DATA = float(np.finfo(np.float32).max)
MOST_CELLS = 5000**2
OUTSIDE = re.compile(rb"""exceptionCode=["'](ExtentError|InvalidSubsetting)""")
ELSEWHERE = Text("the reply covers another area", "het antwoord beslaat een ander gebied")


class Grid(NamedTuple):
    level: Floats  # m NAP, NaN in a void; the first row is the northern one
    transform: "Affine"

    def within(self, box: Box) -> "Grid":
        """Return the cells that lie in a box, wholly or in part."""
        width, _, west, _, height, north = self.transform[:6]
        columns = _cells((box.left - west) / width, (box.right - west) / width)
        rows = _cells((box.top - north) / height, (box.bottom - north) / height)
        west, north = west + columns.start * width, north + rows.start * height
        return Grid(self.level[rows, columns], rasterio.Affine(width, 0, west, 0, height, north))

    @property
    def is_void(self) -> bool:
        return bool(np.isnan(self.level).all())

    def share_of(self, area: shapely.Geometry) -> float:
        """Return how much of an area has a level, from 0 to 1."""
        if area.area < self.transform.a**2:
            return 1.0
        inside = geometry_mask([area], self.level.shape, self.transform, invert=True)
        return min(np.isfinite(self.level[inside]).sum() * self.transform.a**2 / area.area, 1.0)

    def as_geotiff(self) -> bytes:
        (height, width), packing = self.level.shape, {"compress": "deflate", "predictor": 3}
        place = RD, self.transform, "float32", NO_DATA
        with rasterio.MemoryFile() as memory:
            with memory.open("GTiff", width, height, 1, *place, tiled=True, **packing) as file:
                file.write(np.nan_to_num(self.level, nan=NO_DATA), 1)
            return memory.read()


def _cells(start: float, end: float) -> slice:
    return slice(max(math.floor(start + 1e-6), 0), max(math.ceil(end - 1e-6), 0))


def is_outside(reply: Reply) -> bool:
    """Return whether a coverage service says that it has nothing at the place."""
    return bool(OUTSIDE.search(reply.data[:2000]))


def grid_in(data: bytes, box: Box) -> Grid:
    """Return the levels in a reply, which must decode whole. It may cover just part of the box.

    The value for no data may be undeclared, and a server without one fills in zeros.
    """
    if data.lstrip()[:1] in (b"<", b"{"):
        raise Refusal(words_in(data))
    if not data.startswith(TIFF_MARKS):
        raise ValueError("no TIFF")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.MemoryFile(data) as memory,
            memory.open(driver="GTiff") as file,
        ):
            if not file.transform.a > 0 > file.transform.e or file.width * file.height > MOST_CELLS:
                raise ValueError("no tile")
            level = file.read(1, masked=True).astype(np.float32).filled(np.nan)
            grid = Grid(level, file.transform).within(box)
    except rasterio.errors.RasterioError as error:
        raise ValueError(error) from None
    if not grid.level.size:
        raise Refusal(ELSEWHERE)
    grid.level[np.abs(grid.level) >= HIGHEST_LEVEL - 1] = np.nan
    if (grid.level == 0).sum() >= TELLING_AREA:
        grid.level[areas_of(grid.level, [0.0], TELLING_AREA)] = np.nan
    return grid
