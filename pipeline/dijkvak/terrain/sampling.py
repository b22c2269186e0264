"""Bilinear levels from many raster files, decoding only the blocks that are touched, once."""

import functools
import warnings
from collections.abc import Hashable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.core.rasters import HIGHEST_LEVEL, Raster
from dijkvak.terrain.fillers import areas_of, fillers_in

if TYPE_CHECKING:
    from pyproj import Transformer
    from rasterio.io import DatasetReader

GDAL_CACHE = 64  # MB; enough for a row of strips, while decoded blocks are kept here
SAME_GRID = 1e-3  # of a cell
ON_CELL_CENTRE = 1e-6  # a neighbour with less weight than this can't make a void
SMALLEST_WINDOW, LARGEST_WINDOW = 128, 512  # cells a side
RECENT_BLOCKS, FIRST_ROOM = 48, 64  # blocks

_RECENT: dict[Hashable, Floats] = {}


class Sampler:
    """Tiles on one grid act as one raster, without seams. The first with a value wins."""

    def __init__(self, rasters: Sequence[Raster]) -> None:
        self.damaged: set[Path] = set()
        self.fillers: dict[Path, set[float]] = {}  # levels that turned out to stand for a void
        self._stack = ExitStack()
        self._mosaics: list[list[_Blocks]] = []
        for raster in rasters:
            if not self._mosaics or not _same_grid(self._mosaics[-1][0].raster, raster):
                self._mosaics.append([])
            self._mosaics[-1].append(_Blocks(raster, self))

    def __enter__(self) -> Self:
        import rasterio

        self._stack.enter_context(rasterio.Env(GDAL_CACHEMAX=GDAL_CACHE * 2**20))
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()
        self._mosaics.clear()  # they point back here, so they would wait for a collection

    def sample(self, x: Floats, y: Floats) -> tuple[Floats, Bools]:
        level, is_bed = np.full(x.size, np.nan), np.zeros(x.size, bool)
        for mosaic in self._mosaics:
            void = np.isnan(level)
            if not void.any():
                break
            todo: slice | Bools = slice(None) if void.all() else void
            level[todo] = _bilinear(mosaic, x.ravel()[todo], y.ravel()[todo])
            if mosaic[0].raster.is_bed:
                is_bed[todo] = np.isfinite(level[todo])
        return level.reshape(x.shape), is_bed.reshape(x.shape)

    def sample_bed(self, x: Floats, y: Floats) -> Floats:
        level = np.full(x.size, np.nan)
        for mosaic in self._mosaics:
            if mosaic[0].raster.is_bed and (void := np.isnan(level)).any():
                level[void] = _bilinear(mosaic, x.ravel()[void], y.ravel()[void])
        return level.reshape(x.shape)

    def cell_size(self, x: Floats, y: Floats) -> Floats:
        """Return the size in m of the cells that give each point its level; 0 for a void or bed."""
        size = np.zeros(x.size)
        for mosaic in reversed(self._mosaics):
            if not (raster := mosaic[0].raster).is_bed:
                size[np.isfinite(_bilinear(mosaic, x.ravel(), y.ravel()))] = raster.cell_size
        return size.reshape(x.shape)

    def open(self, raster: Raster) -> "DatasetReader":
        import rasterio

        # The place is known already, and looking up its CRS takes longer than decoding a block.
        is_tiff = raster.path.suffix.lower() in (".tif", ".tiff")
        options = {"GEOREF_SOURCES": "NONE"} if is_tiff else {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            return self._stack.enter_context(rasterio.open(raster.source or raster.path, **options))


class _Blocks:
    """The decoded part of one file: levels in m, with NaN in every void."""

    def __init__(self, raster: Raster, sampler: Sampler) -> None:
        self.raster, self._sampler = raster, sampler
        size = [min(side * -(-SMALLEST_WINDOW // side), LARGEST_WINDOW) for side in raster.block]
        self.slot = np.full([-(-n // side) for n, side in zip(raster.shape, size, strict=True)], -1)
        self.cells = np.empty((0, *size), np.float32)
        self._used = 0
        self._file: DatasetReader | None = None

    def load(self, row: int, column: int) -> bool:
        """Decode one block, and return whether that has shown voids in the earlier ones."""
        import rasterio

        raster, (count, height, width) = self.raster, self.cells.shape
        if self._used == count:
            room = np.empty((min(max(2 * count, FIRST_ROOM), self.slot.size), height, width), "f4")
            room[:count] = self.cells
            self.cells = room
        rows = row * height, min((row + 1) * height, raster.shape[0])
        columns = column * width, min((column + 1) * width, raster.shape[1])
        self.cells[self._used] = np.nan
        target = self.cells[self._used, : rows[1] - rows[0], : columns[1] - columns[0]]
        try:
            self._decode(rows, columns, target)
        except (rasterio.errors.RasterioError, OSError):
            self._sampler.damaged.add(raster.path)
            target[:] = np.nan
        self.slot[row, column] = self._used
        self._used += 1
        return self._remove_fillers()

    def _remove_fillers(self) -> bool:
        raster, blocks = self.raster, self.cells[: self._used]
        known = self._sampler.fillers.get(raster.path, set())
        new = fillers_in(blocks[-1], raster.nodata is not None or bool(raster.mask)) - known
        if known or new:
            self._sampler.fillers[raster.path] = known | new
            for block in blocks if new else blocks[-1:]:
                block[areas_of(block, known | new)] = np.nan
        return bool(new)

    @functools.cached_property
    def _version(self) -> Hashable:
        states = (part.stat() for part in self.raster.parts or [self.raster.path] if part.exists())
        return self.raster, *((one.st_mtime_ns, one.st_ctime_ns, one.st_size) for one in states)

    def _decode(self, rows: tuple[int, int], columns: tuple[int, int], target: Floats) -> None:
        """Stretches that follow each other share the blocks at their ends."""
        raster, window, key = self.raster, (rows, columns), (self._version, rows, columns)
        if (recent := _RECENT.get(key)) is not None:
            target[:] = recent
            return
        self._file = self._file or self._sampler.open(raster)
        self._file.read(1, window=window, out=target)
        if raster.mask == "alpha":
            target[self._file.read(2, window=window) == 0] = np.nan
        elif raster.mask:
            target[self._file.read_masks(1, window=window) == 0] = np.nan
        with np.errstate(over="ignore"):
            nodata = np.float32(np.nan if raster.nodata is None else raster.nodata)
            for low, high in np.array(raster.void_ranges, np.float32):
                target[(target >= low) & (target <= high)] = np.nan
        _to_levels(target, float(nodata), float(raster.scale), float(raster.shift))
        _RECENT[key] = target.copy()
        for old in list(_RECENT)[:-RECENT_BLOCKS]:
            _RECENT.pop(old, None)


def _corner_in(raster: Raster, first: Raster) -> tuple[float, float]:
    """Row and column of a raster's first cell in the grid of another."""
    down, right = raster.top - first.top, raster.left - first.left
    return down / first.cell_height, right / first.cell_width


def _same_grid(first: Raster, other: Raster) -> bool:
    cells = (first.cell_width, first.cell_height), (other.cell_width, other.cell_height)
    return (
        (first.crs, first.is_bed) == (other.crs, other.is_bed)
        and np.allclose(*cells, rtol=1e-9, atol=0)
        and all(abs(index - round(index)) < SAME_GRID for index in _corner_in(other, first))
    )


@functools.cache
def _from_rd(crs: str) -> "Transformer":
    import pyproj

    return pyproj.Transformer.from_crs("EPSG:28992", crs, always_xy=True)


def _bilinear(mosaic: list[_Blocks], x: Floats, y: Floats) -> Floats:
    first, in_rd = mosaic[0].raster, (x, y)
    if first.crs:
        x, y = _from_rd(first.crs).transform(x, y)
    row = (y - first.top) / first.cell_height - 0.5
    column = (x - first.left) / first.cell_width - 0.5
    corners = np.full((len(x), 4), np.nan, np.float32)
    span = np.fmin.reduce(row), np.fmax.reduce(row), np.fmin.reduce(column), np.fmax.reduce(column)
    for blocks in mosaic:
        raster = blocks.raster
        top, left = (round(index) for index in _corner_in(raster, first))
        height, width = raster.shape
        if not (
            span[1] >= top - 1
            and span[0] < top + height
            and span[3] >= left - 1
            and span[2] < left + width
        ):
            continue
        place, done = (top, left, height, width), 0
        while done < len(row):
            done, *block = _gather(row, column, done, place, blocks.slot, blocks.cells, corners)
            if done < len(row) and blocks.load(*block):
                return _bilinear(mosaic, *in_rd)
    return _blend(row, column, corners)


@compiled
def _gather(
    row: Floats,
    column: Floats,
    start: int,
    place: tuple[int, int, int, int],
    slot: Ints,
    cells: Floats,
    corners: Floats,
) -> tuple[int, int, int]:
    """Fill the corners that lack a value, from point `start` on, until a block is not loaded.

    Gives the point at which it stopped, and the row and column of that block.
    """
    top, left, height, width = place
    block_height, block_width = cells.shape[1], cells.shape[2]
    index, block_top, block_left, last_row, last_column = 0, 0, 0, 0, 0
    for i in range(start, len(row)):
        if not (top - 1 <= row[i] < top + height and left - 1 <= column[i] < left + width):
            continue
        first_row, first_column = int(np.floor(row[i])) - top, int(np.floor(column[i])) - left
        down, right = first_row - block_top, first_column - block_left
        if 0 <= down < last_row and 0 <= right < last_column:  # all four in the block at hand
            for k in range(4):
                value = cells[index, np.uint64(down + (k >> 1)), np.uint64(right + (k & 1))]
                corners[i, k] = value if np.isnan(corners[i, k]) else corners[i, k]
            continue
        for k in range(4):
            r, c = first_row + (k >> 1), first_column + (k & 1)
            if not (0 <= r < height and 0 <= c < width and np.isnan(corners[i, k])):
                continue
            block_row, block_column = r // block_height, c // block_width
            index = slot[block_row, block_column]
            if index < 0:
                return i, block_row, block_column
            block_top, block_left = block_row * block_height, block_column * block_width
            last_row = min(block_height, height - block_top) - 1
            last_column = min(block_width, width - block_left) - 1
            corners[i, k] = cells[index, r - block_top, c - block_left]
    return len(row), -1, -1


@compiled
def _to_levels(cells: Floats, nodata: float, scale: float, shift: float) -> None:
    """Turn stored values into levels in m, in place."""
    for row in cells:
        for i in range(len(row)):
            level = row[i] * scale + shift
            row[i] = level if (row[i] != nodata) & (abs(level) < HIGHEST_LEVEL - 1) else np.nan


@compiled
def _blend(row: Floats, column: Floats, corners: Floats) -> Floats:
    level = np.zeros(len(row))
    for i in range(len(row)):
        down, right = row[i] - np.floor(row[i]), column[i] - np.floor(column[i])
        for corner in range(4):
            weight = (down if corner >> 1 else 1 - down) * (right if corner & 1 else 1 - right)
            if not weight < ON_CELL_CENTRE:
                level[i] += weight * corners[i, corner]
    return level
