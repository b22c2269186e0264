"""The berm with which a cross-section that fails inward would pass."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from dijkvak.mechanisms.stability.schematisation import Case

HEIGHTS = (1 / 3, 1 / 2, 2 / 3)  # of the dike's; a higher berm is tried where a lower can't do it
WIDEST = 64.0  # m
WITHIN = 1.0  # m


def berm_needed(cases: Sequence[Case], passes: Callable[[list[Case]], bool]) -> tuple[float, float]:
    """The width to add in m and the berm's level in m NAP; NaN where no berm is enough.

    A berm that is there is widened first.
    """
    profile = cases[0].profile
    toe = profile.level(profile.inner_toe)
    levels = [toe + share * profile.height for share in HEIGHTS if profile.height > 0]
    if toe < (present := profile.level(profile.berm)) < toe + profile.height:
        levels = [present, *(level for level in levels if level > present)]

    def enough(level: float, width: float) -> bool:
        widened = profile.with_berm(level, width)
        return passes([replace(case, profile=widened) for case in cases])

    for level in levels:
        narrow, wide = 0.0, WIDEST
        if enough(level, wide):
            while wide - narrow > WITHIN:
                middle = (narrow + wide) / 2
                narrow, wide = (narrow, middle) if enough(level, middle) else (middle, wide)
            return wide, level
    return math.nan, math.nan
