"""The level of the crest: what the ground holds today, and how far it may sink."""

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import TOES, CrossSections
from dijkvak.core.polyline import bridged
from dijkvak.mechanisms.regional.rules import ROUNDING


def crest_levels(cross_sections: CrossSections, width: float) -> tuple[Floats, Floats]:
    """Return the level in m NAP that the ground between the toes holds over a width in m.

    The first array counts only the ground that is seen. The second has the voids bridged, and is
    taken as the most that the crest can be.
    """
    x, step = cross_sections.offset, cross_sections.offset[1] - cross_sections.offset[0]
    outer, inner = cross_sections.point_offset[:, TOES].T[..., None]
    # Where no dike was recognised the toes mean little, and any higher ground may be its crest.
    inner = np.where(cross_sections.has_dike[:, None], inner, np.inf)
    between = (x > outer - step) & (x < inner + step)
    used = between.any(axis=0)
    if used.sum() < 2:
        return np.full(len(cross_sections), np.nan), np.full(len(cross_sections), np.nan)
    span = slice(used.argmax(), len(used) - used[::-1].argmax())
    x, z, between = x[span], cross_sections.level[:, span], between[:, span]
    seen = held_level(x, np.where(between, z, np.nan), width)
    at_most, with_void = seen.copy(), np.flatnonzero((between & np.isnan(z)).any(axis=1))
    if len(with_void):
        filled = np.array([bridged(x, z[row]) for row in with_void])
        at_most[with_void] = held_level(x, np.where(between[with_void], filled, np.nan), width)
    return seen, at_most


def held_level(x: Floats, z: Floats, width: float) -> Floats:
    """Return the highest level that each of (n, m) profiles keeps over an unbroken width, m NAP.

    The ground is straight between the rising offsets `x`, and a NaN breaks it. Between two places
    where an end of the width meets a vertex, both ends run along straight lines, so the best
    place is at one of the two or where those lines cross.

    A ridge of 2 m with slopes of 1:1 is 1.5 m wide at 0.75 m under its top:

    >>> held_level(np.array([0.0, 2.0, 4.0]), np.array([[0.0, 2.0, 0.0]]), width=1.5).tolist()
    [1.25]
    """
    if x[-1] - x[0] < width - ROUNDING:
        return np.full(len(z), np.nan)
    places = np.unique(np.clip([x, x - width], x[0], max(x[-1] - width, x[0])))
    start, stop = (places[:-1], places[1:]) if len(places) > 1 else (places, places)
    pieces, ends = [], []
    for shift in (0, width):
        i = np.clip(np.searchsorted(x, (start + stop) / 2 + shift) - 1, 0, len(x) - 2)
        slope = (z[:, i + 1] - z[:, i]) / (x[i + 1] - x[i])
        pieces.append(i)
        ends.append([z[:, i] + slope * (place + shift - x[i]) for place in (start, stop)])
    (left0, left1), (right0, right1) = ends
    before, after = left0 - right0, left1 - right1
    share = before / np.where(before * after < 0, before - after, np.inf)
    level = np.maximum(np.minimum(left0, right0), np.minimum(left1, right1))
    level = np.where(share > 0, np.maximum(level, left0 + share * (left1 - left0)), level)
    # A vertex between the two ends may lie lower than either.
    first, last = pieces
    for step in range(1, int((last - first).max()) + 1):
        between = z[:, np.minimum(first + step, last)]
        level = np.where(first + step <= last, np.minimum(level, between), level)
    return np.fmax.reduce(level, axis=1)
