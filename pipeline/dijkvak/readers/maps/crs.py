"""Coordinate systems: everything is brought to RD New."""

import functools
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dijkvak.core.errors import Problems, refusal
from dijkvak.core.text import Text

if TYPE_CHECKING:
    import pyproj

RD = "EPSG:28992"
RD_AREA = (-20_000, 280_000, 320_000, 660_000)  # m; the Netherlands with a margin
DEGREES_AREA = (2.5, 50.0, 8.0, 54.5)
RD_PARAMETERS = (52.15616, 5.38764, 0.99991, 155000, 463000)

Bounds = tuple[float, float, float, float]


def in_rd(points: ArrayLike) -> bool:
    """Return whether the x and y of one point, or of all in an array, can be RD coordinates.

    >>> in_rd((155_000, 463_000)), in_rd([(155_000, 463_000, 2.5), (5.4, 52.2, 2.5)])
    (True, False)
    """
    flat = np.asarray(points)[..., :2]
    return bool(((flat >= RD_AREA[:2]) & (flat <= RD_AREA[2:])).all())


def foreign_crs(wkt: str | None, bounds: Bounds, name: str, problems: Problems) -> str | None:
    """Return the system to transform from; None when the file is in RD, under whatever name."""
    if wkt and _is_believable(wkt, bounds):
        return None if _is_rd(wkt) else wkt
    if _within(bounds, DEGREES_AREA):
        guess = "EPSG:4326"
    elif _within(bounds, RD_AREA):
        guess = RD
    else:
        raise refusal(
            f"{name}: there is no coordinate system, and the coordinates are not in RD New. "
            "Assign one.",
            f"{name}: het coördinatenstelsel ontbreekt en de coördinaten zijn geen RD New. "
            "Ken een coördinatenstelsel toe.",
        )
    problems.warn(
        Text(
            f"{name}: there is no valid coordinate system; the coordinates are taken as {guess}.",
            f"{name}: een geldig coördinatenstelsel ontbreekt; {guess} is aangenomen.",
        )
    )
    return None if guess == RD else guess


def _is_believable(wkt: str, bounds: Bounds) -> bool:
    if wkt.startswith(("LOCAL_CS", "ENGCRS")) or "Undefined" in wkt[:40]:
        return False
    # GeoJSON counts as degrees unless it says otherwise, and people leave that out.
    in_degrees = "GEOG" in wkt and "PROJ" not in wkt
    return not _within(bounds, RD_AREA if in_degrees else DEGREES_AREA)


@functools.cache
def _is_rd(wkt: str) -> bool:
    if wkt.endswith('AUTHORITY["EPSG","28992"]]'):
        return True
    import pyproj

    crs = pyproj.CRS(wkt).to_2d()
    operation = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    values = sorted(round(float(p.value), 5) for p in operation.params) if operation else []
    return values == sorted(RD_PARAMETERS)


def _within(bounds: Bounds, area: Bounds) -> bool:
    return (
        area[0] <= bounds[0] <= bounds[2] <= area[2]
        and area[1] <= bounds[1] <= bounds[3] <= area[3]
    )


@functools.cache
def to_rd(crs: str) -> "pyproj.Transformer":
    import pyproj

    return pyproj.Transformer.from_crs(crs, RD, always_xy=True)
