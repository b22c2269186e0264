"""The berm with which a cross-section that fails inward would pass."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from dijkvak.mechanisms.stability.schematisation import Case

HEIGHTS = (1 / 3, 1 / 2, 2 / 3)  # of the dike's; a higher berm is tried where a lower can't do it
WIDEST = 64  # m
USUAL_GAIN = 0.25  # in the reliability index per m of berm; it only aims the first try


@dataclass(frozen=True)
class Berm:
    width: float  # m to add
    level: float  # m NAP


NO_BERM = Berm(math.nan, math.nan)


def berm_needed(cases: Sequence[Case], now: float, margin: Callable[[list[Case]], float]) -> Berm:
    """`margin` is that in the reliability index, negative for a fail, and `now` its present value.

    A berm that is there is widened first.
    """
    profile = cases[0].profile
    toe = profile.level(profile.inner_toe)
    levels = [toe + share * profile.height for share in HEIGHTS if profile.height > 0]
    if toe < (present := profile.level(profile.berm)) < toe + profile.height:
        levels = [present, *(level for level in levels if level > present)]

    def margin_with(level: float, width: int) -> float:
        widened = profile.with_berm(level, width)
        return margin([replace(case, profile=widened) for case in cases])

    for level in levels:
        if width := least_width(now, partial(margin_with, level)):
            return Berm(float(width), level)
    return NO_BERM


def least_width(now: float, margin: Callable[[int], float]) -> int | None:
    """Whole metres that are enough while one less is not; None if the widest is not enough.

    Each try costs a search per scenario, so the next lies where the last two point to.
    """
    narrow, wide = 0, WIDEST + 1
    width, here, gain = 0, now, USUAL_GAIN
    while wide - narrow > 1:
        aim = width - here / gain if gain > 0 else math.nan
        if not narrow <= aim <= wide:
            aim = (narrow + wide) / 2 if wide <= WIDEST else WIDEST
        last_width, last = width, here
        width = min(max(math.ceil(aim), narrow + 1), wide - 1)
        here = margin(width)
        narrow, wide = (narrow, width) if here >= 0 else (width, wide)
        gain = (here - last) / (width - last_width)
    return wide if wide <= WIDEST else None
