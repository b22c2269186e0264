"""Cross-sections of one trajectory, with their characteristic points and ditches."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from functools import cached_property
from typing import Protocol

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Objects, Selection
from dijkvak.core.text import Text


class Point(IntEnum):
    """The characteristic points, from the water to the land."""

    OUTER_TOE = 0
    OUTER_BERM_EDGE = 1
    OUTER_BERM_ROOT = 2
    OUTER_CREST = 3
    INNER_CREST = 4
    INNER_BERM_ROOT = 5
    INNER_BERM_EDGE = 6
    INNER_TOE = 7
    DITCH_EDGE_DIKE_SIDE = 8
    DITCH_BOTTOM_DIKE_SIDE = 9
    DITCH_BOTTOM_LAND_SIDE = 10
    DITCH_EDGE_LAND_SIDE = 11


MAIN_POINTS = [Point.OUTER_TOE, Point.OUTER_CREST, Point.INNER_CREST, Point.INNER_TOE]
TOES = [Point.OUTER_TOE, Point.INNER_TOE]
CRESTS = [Point.OUTER_CREST, Point.INNER_CREST]
POINT_NAMES = {
    Point.OUTER_TOE: Text("outer toe", "buitenteen"),
    Point.OUTER_CREST: Text("outer crest", "buitenkruin"),
    Point.INNER_CREST: Text("inner crest", "binnenkruin"),
    Point.INNER_TOE: Text("inner toe", "binnenteen"),
}
DITCH_POINTS = slice(Point.DITCH_EDGE_DIKE_SIDE, None)


class Ground(Protocol):
    """The terrain in plan, for a mechanism that looks beyond the cross-sections."""

    def sample(self, x: Floats, y: Floats) -> tuple[Floats, Bools]:
        """Level in m NAP (NaN in a void), and whether it is a measured bed under water."""

    def sample_bed(self, x: Floats, y: Floats) -> Floats:
        """Level of the bathymetry alone, also where the terrain has a value; NaN elsewhere."""


@dataclass(frozen=True)
class Ditch:
    """A ditch, pool or void behind the dike: bank, bottom corner, bottom corner, bank."""

    offset: Floats  # (4,) m
    level: Floats  # (4,) m NAP; the bottom corners lie at what the terrain shows
    shows_bed: bool  # the bottom was measured; otherwise it may be the surface of water
    certain: bool  # False for a void that may as well be a building
    bounded: bool  # False for a void so wide that no ditch's depth can be said to hold for it
    is_void: bool = False  # the terrain has no level in part of it
    moved: float = 0.0  # m by which a design has moved it away from the dike

    def is_dry(self, highest_water: float, bottom_level: float) -> bool:
        """Return whether it is a hollow without water, whose floor is what the terrain shows.

        Both levels are in m NAP or NaN. A bottom that the user states says that there is a ditch.
        """
        return bool(self.level[1] > highest_water and not self.is_void and np.isnan(bottom_level))


@dataclass(frozen=True)
class CrossSections:
    """The n cross-sections of a stretch, which all have their levels at the same m offsets."""

    offset: Floats  # (m,) m, evenly spaced, negative on the water side
    chainage: Floats  # (n,) m
    origin: Floats  # (n, 2) m RD, on the line
    landward: Floats  # (n, 2) unit vector
    level: Floats  # (n, m) m NAP, NaN in a void
    shows_bed: Bools  # (n, m) the level comes from bathymetry or a survey
    reach: Floats  # (n,) m; beyond this offset the land belongs to another leg of a bend
    point_offset: Floats  # (n, 12) m, by Point, NaN where absent
    point_level: Floats  # (n, 12) m NAP
    confidence: Floats  # (n, 12) from 0 to 1
    has_dike: Bools  # (n,) the four main points may be computed with
    review: Objects  # (n,) why a person should look; "" when not
    ditches: Objects  # (n,) tuple of Ditch, from the dike outward
    by_user: Bools  # (n, 12) the point is the user's
    rival_offset: Floats  # (n, 12) m; another fair place for a point, or its own
    hope_offset: Floats  # (n, 12) m; likewise, but for a toe away from the crest
    survey: Objects  # (n,) the name of the surveyed profile that it is, or None
    has_objects: Bools  # (n,) a building, tree or hedge stood in the levels, and was left out
    cell_size: Floats  # (n,) m of the raster that gave the dike's levels, or 0 if that is fine
    design: Objects  # (n,) the Design of a measure that was built on it, or None
    by_design: Bools  # (n, 12) the point is that of the design

    def __len__(self) -> int:
        return len(self.chainage)

    @property
    def has_terrain(self) -> Bools:
        return np.isfinite(self.point_offset).sum(axis=1) > 0

    @cached_property
    def crest_level(self) -> Floats:
        """The highest ground from the outer to the inner crest line, m NAP."""
        outer, inner = self.point_offset[:, CRESTS].T[..., None]
        crest = np.where((self.offset >= outer) & (self.offset <= inner), self.level, np.nan)
        edges = self.point_level[:, CRESTS]
        return np.fmax.reduce(np.hstack([crest, edges]), axis=1)

    @property
    def outer_cotangent(self) -> Floats:
        """The n of 1:n of the outer slope without its berm; NaN where it hardly rises."""
        return self._cotangent(Point.OUTER_TOE)

    @property
    def inner_cotangent(self) -> Floats:
        """The same of the inner slope."""
        return self._cotangent(Point.INNER_CREST)

    def _cotangent(self, first: Point) -> Floats:
        """Return the n of 1:n from a point to the third after it, without the berm between."""
        run, rise = (
            np.abs(v[:, first + 3] - v[:, first] - np.nan_to_num(v[:, first + 2] - v[:, first + 1]))
            for v in (self.point_offset, self.point_level)
        )
        return run / np.where(self.has_dike & (rise > 0.1), rise, np.nan)

    def lies_under(self, level: Floats) -> Bools:
        """Return where the top is seen to lie under a level in m NAP, with or without a dike.

        A void on the crest or at the line may hide something higher.
        """
        outer, inner = self.point_offset[:, CRESTS].T[..., None]
        is_top = (self.offset >= np.minimum(outer, 0)) & (self.offset <= np.maximum(inner, 0))
        top = np.where(is_top, self.level, -np.inf).max(axis=1)
        return np.maximum(top, self.crest_level) < level

    @property
    def dike_normal(self) -> Floats:
        """Direction towards the water, in degrees clockwise from north."""
        return np.degrees(np.arctan2(-self.landward[:, 0], -self.landward[:, 1])) % 360

    def position(self, offset: Floats, rows: Selection = slice(None)) -> Floats:
        """Return the (..., 2) places in m RD of one offset per row."""
        return self.origin[rows] + self.landward[rows] * offset[..., None]

    def take(self, rows: Selection) -> "CrossSections":
        return replace(self, **{name: getattr(self, name)[rows] for name in self._per_row()})

    @staticmethod
    def join(parts: Sequence["CrossSections"]) -> "CrossSections":
        """Return the cross-sections of all parts, by rising chainage."""
        columns = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in parts[0]._per_row()
        }
        return replace(parts[0], **columns).take(np.argsort(columns["chainage"]))

    def _per_row(self) -> list[str]:
        return [field.name for field in fields(self) if field.name != "offset"]
