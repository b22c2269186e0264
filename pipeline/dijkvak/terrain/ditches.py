"""Every ditch, pool and void behind the dike on one profile."""

import numpy as np
from scipy.ndimage import grey_closing

from dijkvak.core.arrays import Bools, Floats, runs
from dijkvak.core.cross_sections import DITCH_POINTS, Ditch, Point

WIDEST_DITCH = 25.0  # m; a wider hollow is low ground, and a wider void is no ditch
NARROWEST_BUILDING = 8.0  # m; a narrower void is water, even between flat banks
SHALLOWEST = 0.3  # m below both banks
NOISE = 0.1  # m; AHN is good to half of this
SLOPING_BANK = 0.2  # m of fall towards a void that shows it to be water
BANK_WIDTH = 3.0  # m


def find_ditches(
    x: Floats, z: Floats, shows_bed: Bools, points: Floats, reach: float
) -> tuple[Ditch, ...]:
    """Those between the inner toe and `reach`. `points` are the profile's offsets by Point."""
    start, stop = np.searchsorted(x, [points[Point.INNER_TOE] - BANK_WIDTH, reach + 1e-6])
    x, z, shows_bed = x[start:stop], z[start:stop], shows_bed[start:stop]
    void = np.isnan(z)
    if void.all():
        return ()
    ground, step = z.copy(), x[min(1, len(x) - 1)] - x[0]
    for first, last in runs(void):
        # Water lies no higher than its lower edge. Where the terrain ends, nothing is known.
        ground[first:last] = np.nanmin(z if last == len(z) else z[max(first - 1, 0) : last + 1])
    depth = (
        grey_closing(ground, size=int(WIDEST_DITCH / max(step, 0.1)) | 1, mode="nearest") - ground
    )
    ditches = []
    for first, last in runs(void | shows_bed | (depth > NOISE)):
        inside = slice(first, last)
        deep = depth[inside].max() >= SHALLOWEST
        if not (deep or void[inside].any() or shows_bed[inside].any()):
            continue
        lowest = first + np.flatnonzero(ground[inside] <= ground[inside].min() + NOISE)
        water = first + np.flatnonzero(void[inside])
        bottom = np.concatenate([lowest, water])
        corners = [max(first - 1, 0), bottom.min(), bottom.max(), min(last, len(x) - 1)]
        level = ground[corners]
        level[1:3] = ground[inside].min()
        width, ends = len(water) * step, last == len(x) and void[-1]
        before = ground[max(corners[1] - int(BANK_WIDTH / max(step, 0.1)), 0)] - level[1]
        sloping = before >= SLOPING_BANK and x[corners[1]] - points[Point.INNER_TOE] > BANK_WIDTH
        certain = not ends and (deep or sloping or width < NARROWEST_BUILDING)
        measured = bool(shows_bed[lowest].all()) and not len(water)
        if x[corners[3]] > points[Point.INNER_TOE]:
            offset = np.maximum(x[corners], points[Point.INNER_TOE])
            ditches.append(
                Ditch(offset, level, measured, bool(certain), not ends and width <= WIDEST_DITCH)
            )

    fitted = points[DITCH_POINTS]
    if fitted[1] <= x[-1] and not any(
        d.offset[0] < fitted[3] and d.offset[3] > fitted[0] for d in ditches
    ):
        ditches.append(Ditch(fitted, np.interp(fitted, x, ground), False, True, True))
    return tuple(sorted(ditches, key=lambda ditch: ditch.offset[0]))
