"""From a measured outer slope to a valid profile (Schematiseringshandleiding hoogte, 4.3).

Levels are kept and horizontal positions given up. Where there is a choice, width is taken away,
which raises the run-up.
"""

from dataclasses import replace
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.polyline import thinned
from dijkvak.physics.overtopping.profile import (
    GENTLEST_SLOPE,
    MOST_BERMS,
    NARROWEST,
    STEEPEST_BERM,
    STEEPEST_SLOPE,
    OuterProfile,
    smooth_profile,
)

TOLERANCE = 0.10  # m; three times the noise of a laser survey
HIGHEST_STEP = 0.5  # m; a higher part that is steeper than 1:1 is a wall
HIGHEST_SPARE = 1.0  # m; a higher part between berm and slope becomes a 1:8 slope
NARROWEST_BERM = 2.0  # m
LEAST_RISE = NARROWEST * GENTLEST_SLOPE  # m; no valid slope is lower


class Repaired(NamedTuple):
    """A valid profile, and whether the slope that it was made from has a wall."""

    profile: OuterProfile
    wall: bool  # the formulas don't hold for it


class _Piece(NamedTuple):
    """A straight part. A spare one is too steep for a berm, and too gentle for a slope."""

    kind: Literal["slope", "berm", "spare"]
    width: float
    rise: float
    top: float  # m NAP

    @property
    def gradient(self) -> float:
        return self.rise / self.width

    def joined(self, upper: "_Piece") -> "_Piece":
        return _Piece(self.kind, self.width + upper.width, self.rise + upper.rise, upper.top)


def has_slope(z: Floats) -> bool:
    """Return whether levels from toe to crest rise enough to be repaired."""
    return len(z) > 1 and bool(z[-1] - z.min() >= LEAST_RISE)


def repaired(x: Floats, z: Floats, tolerance: float = TOLERANCE) -> Repaired:
    """Return the valid, smooth profile that stands for a measured slope.

    `x` must rise strictly from the toe to the crest, and `has_slope(z)` must hold.
    """
    z = np.ascontiguousarray(np.minimum.accumulate(z[::-1])[::-1])
    kept = thinned(np.array(x, float), z, float(tolerance), np.zeros(len(x), bool))
    x, z = x[kept], z[kept]
    parts = list(zip(np.diff(x).tolist(), np.diff(z).tolist(), z[1:].tolist(), strict=True))
    steps = groupby(parts, lambda part: part[1] > part[0] * STEEPEST_SLOPE)
    wall = any(steep and sum(part[1] for part in run) > HIGHEST_STEP + 1e-9 for steep, run in steps)
    pieces = _classed(parts)
    if any(piece.kind == "slope" for piece in pieces):
        pieces = _tidied(_without_spares(pieces))
    else:
        pieces = [_Piece("slope", (z[-1] - z[0]) / GENTLEST_SLOPE, z[-1] - z[0], z[-1])]
    along = np.cumsum([0.0, *(piece.width for piece in pieces)])
    levels = np.array([z[0], *(piece.top for piece in pieces)])
    return Repaired(smooth_profile(x[-1] - (along[-1] - along), levels), wall)


def made_valid(profile: OuterProfile) -> Repaired:
    """Return a drawn profile with its roughness, changed no more than its faults ask for."""
    if profile.problems() and (np.diff(profile.x) > 0).all():
        profile = _with_berms_merged(profile)
    if not profile.problems():
        return Repaired(profile, False)
    # A vertical part gets a hair's width, so that the repair sees it as the wall that it is.
    x = profile.x + 1e-6 * np.arange(len(profile.x))
    valid, wall = repaired(x, profile.z)
    low, high = np.sort([profile.z[:-1], profile.z[1:]], axis=0)
    bottom, top = valid.z[:-1, None], valid.z[1:, None]
    overlap = np.minimum(high, top) - np.maximum(low, bottom)
    shared = (overlap > 0) | ((overlap == 0) & ((low == high) | (bottom == top)))
    smoothest = np.where(shared, profile.roughness, 0.0).max(axis=1)
    return Repaired(replace(valid, roughness=np.where(smoothest > 0, smoothest, 1.0)), wall)


def _with_berms_merged(profile: OuterProfile) -> OuterProfile:
    """Return the profile with adjoining berms as one, which has their mean roughness."""
    berm, width = profile.is_berm, np.diff(profile.x)
    kept = np.flatnonzero(np.concatenate([[True], ~(berm[:-1] & berm[1:]), [True]]))
    x = profile.x[kept]
    roughness = np.add.reduceat(width * profile.roughness, kept[:-1]) / np.diff(x)
    return OuterProfile(x, profile.z[kept], roughness.round(9))


def _classed(parts: list[tuple[float, float, float]]) -> list[_Piece]:
    """Return each width, rise and top level as a piece whose gradient suits its kind."""
    pieces: list[_Piece] = []
    for width, rise, top in parts:
        if rise <= width * STEEPEST_BERM or rise < LEAST_RISE:
            piece = _Piece("berm", max(width, rise / STEEPEST_BERM), rise, top)
        elif rise >= width * GENTLEST_SLOPE:
            piece = _Piece("slope", max(width, rise / STEEPEST_SLOPE), rise, top)
        else:
            kind: Literal["slope", "spare"] = "slope" if rise > HIGHEST_SPARE else "spare"
            piece = _Piece(kind, rise / GENTLEST_SLOPE, rise, top)
        if pieces and piece.kind == pieces[-1].kind == "berm":
            piece = pieces.pop().joined(piece)
        pieces.append(piece)
    return pieces


def _without_spares(pieces: list[_Piece]) -> list[_Piece]:
    """Return the slopes and the upper two real berms.

    Any other piece becomes a slope, as steep as the steeper of those beside it.
    """
    slopes = [i for i, piece in enumerate(pieces) if piece.kind == "slope"]
    berms = [
        i
        for i in range(slopes[0], slopes[-1])
        if pieces[i].kind == "berm" and pieces[i].width >= NARROWEST_BERM
    ][-MOST_BERMS:]
    result = []
    for i, piece in enumerate(pieces):
        if i in slopes or i in berms:
            result.append(piece)
        elif piece.rise > 0:
            beside = [s for s in slopes if s < i][-1:] + [s for s in slopes if s > i][:1]
            gradient = max(pieces[s].gradient for s in beside)
            result.append(piece._replace(kind="slope", width=piece.rise / gradient))
    return result


def _tidied(pieces: list[_Piece]) -> list[_Piece]:
    """Return the pieces with slopes joined that are in line, or too narrow to stand alone."""
    result: list[_Piece] = []
    for piece in pieces:
        if result and piece.kind == result[-1].kind == "slope":
            same = abs(piece.gradient - result[-1].gradient) < 1e-9
            if same or min(piece.width, result[-1].width) < NARROWEST:
                piece = result.pop().joined(piece)
        result.append(piece)
    return [piece._replace(width=max(piece.width, NARROWEST)) for piece in result]
