"""The shaded terrain of a trajectory's corridor, from the cross-sections that a result holds."""

import base64
import math
import struct
import zlib
from itertools import pairwise

import numpy as np
from markupsafe import Markup

from dijkvak.core.arrays import Floats
from dijkvak.results.report.svg import Frame, tag
from dijkvak.results.stored import Row, vertices_of

PIXELS_PER_UNIT = 1.5
WIDEST_GAP = 250.0  # m; two cross-sections further apart than this say nothing of what is between
MOST_SAMPLES = 400  # along one cross-section, and between two
EXAGGERATION = 4.0
LIGHT = np.array([-1.0, 1.0, math.sqrt(2)]) / 2  # from the north-west, 45 degrees high


def shaded_terrain(cross_sections: list[Row], frame: Frame) -> Markup:
    """Return an image that fills a map's frame, and is clear outside the corridor."""
    shape = round(frame.height * PIXELS_PER_UNIT), round(frame.width * PIXELS_PER_UNIT)
    cell = (frame.x_range[1] - frame.x_range[0]) / shape[1]
    x, y, z = _ground(cross_sections, cell).T
    row, column = (
        ((frame.y_range[1] - y) // cell).astype(int),
        ((x - frame.x_range[0]) // cell).astype(int),
    )
    seen = np.isfinite(z) & (row >= 0) & (row < shape[0]) & (column >= 0) & (column < shape[1])
    if not seen.any():
        return Markup()
    pixel, size = row[seen] * shape[1] + column[seen], shape[0] * shape[1]
    with np.errstate(invalid="ignore"):
        level = (np.bincount(pixel, z[seen], size) / np.bincount(pixel, None, size)).reshape(shape)
    south, east = np.nan_to_num(np.gradient(level * EXAGGERATION, cell))
    lit = (LIGHT[2] - east * LIGHT[0] + south * LIGHT[1]) / np.sqrt(1 + east**2 + south**2)
    low, high = np.percentile(z[seen], [2, 98])
    height = np.clip(np.nan_to_num(level - low) / max(high - low, 1.0), 0, 1)
    grey = np.clip(70 + 170 * lit + 45 * height, 0, 255) // 4 * 4  # fewer shades compress better
    pixels = np.dstack([grey, np.full(shape, 255)]) * np.isfinite(level)[..., None]
    address = f"data:image/png;base64,{base64.b64encode(_png(pixels.astype(np.uint8))).decode()}"
    return tag("image", href=address, width=float(frame.width), height=float(frame.height))


def _ground(cross_sections: list[Row], cell: float) -> Floats:
    """Return (n, 3) points, closer than a cell of some m, between neighbouring cross-sections."""
    spread = {row["chainage_m"] // cell: row for row in cross_sections if row["geom"]}
    lines = [vertices_of(row) for row in spread.values()]
    points = [np.empty((0, 3))]
    for one, other in pairwise(lines):
        first, last = max(one[0][0], other[0][0]), min(one[0][-1], other[0][-1])
        offsets = np.linspace(first, last, _samples(last - first, cell))
        start, end = (
            np.column_stack([np.interp(offsets, along, values) for values in vertices.T])
            for along, vertices in (one, other)
        )
        apart = np.hypot(*(end - start)[:, :2].T)
        if apart.min() < max(WIDEST_GAP, 3 * cell):
            shares = np.linspace(0, 1, _samples(apart.max(), cell))[:, None, None]
            points.append((start + shares * (end - start)).reshape(-1, 3))
    return np.concatenate(points)


def _samples(length: float, cell: float) -> int:
    return int(np.clip(1.5 * length / cell + 2, 2, MOST_SAMPLES))


def _png(pixels: np.ndarray) -> bytes:
    """Return (rows, columns, 2) bytes of grey and opacity as a PNG file."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    rows, columns, _ = pixels.shape
    header = struct.pack(">IIBBBBB", columns, rows, 8, 4, 0, 0, 0)
    data = zlib.compress(np.pad(pixels.reshape(rows, -1), ((0, 0), (1, 0))).tobytes())
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, (b"IHDR" + header, b"IDAT" + data, b"IEND")))
