"""The beds of the ditches in which the terrain shows only water, for the exports."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Objects, objects
from dijkvak.core.site import Site

WET_WITHIN = 0.05  # m above the polder level; a higher floor is dry on the likely reading


def ditch_beds(site: Site) -> Objects:
    """Return per cross-section three numbers for each such ditch, in one flat array.

    These are the offsets in m at which its bottom begins and ends, and the level of its bed in
    m NAP as the user's values give it. That level is NaN where the user gave none.
    """
    given = map(site.attribute, (q.POLDER_LEVEL, q.DITCH_DEPTH, q.DITCH_BOTTOM_LEVEL))
    return objects(
        np.ravel(
            [
                (*ditch.offset[1:3], ditch.level[1] - depth if np.isnan(bottom) else bottom)
                for ditch in ditches
                if ditch.certain and ditch.bounded and not ditch.shows_bed
                if not ditch.is_dry(polder_level + WET_WITHIN, bottom)
            ]
        )
        for ditches, polder_level, depth, bottom in zip(
            site.cross_sections.ditches, *given, strict=True
        )
    )
