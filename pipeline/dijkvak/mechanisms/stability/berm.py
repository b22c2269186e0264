"""The berm with which a cross-section that fails inward would pass."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.mechanisms.stability.profile import SlopeProfile
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.physics.measures import least_steps

HEIGHTS = (1 / 3, 1 / 2, 2 / 3)  # of the dike's; a higher berm is tried where a lower can't do it
WIDEST = 64  # m
USUAL_GAIN = 0.25  # in the reliability index per m of berm; it only aims the first try


class Berm(NamedTuple):
    """A level berm of dike material against the inner slope."""

    width: float  # m to add
    level: float  # m NAP


NO_BERM = Berm(math.nan, math.nan)


def berm_needed(cases: Sequence[Case], now: float, margin: Callable[[list[Case]], float]) -> Berm:
    """Return the lowest berm that can make a slope pass, at its least width in whole metres.

    `margin` returns by how much the reliability index of changed cases exceeds the required one,
    and `now` is that margin without a berm. The result is `NO_BERM` if no berm is enough.
    """
    profile = cases[0].profile

    def margin_with(level: float, width: Ints) -> Floats:
        widened = profile.with_berm(level, width.item())
        return np.array([margin([replace(case, profile=widened) for case in cases])])

    for level in _levels(profile):
        (width,) = least_steps(
            partial(margin_with, level), now=np.array([now]), gain=USUAL_GAIN, most=WIDEST
        )
        if not math.isnan(width):
            return Berm(float(width), level)
    return NO_BERM


def _levels(profile: SlopeProfile) -> list[float]:
    """Return the levels to try, from low to high. A berm that is there is widened first."""
    toe = profile.level(profile.inner_toe)
    levels = [toe + share * profile.height for share in HEIGHTS if profile.height > 0]
    if toe < (present := profile.level(profile.berm)) < toe + profile.height:
        return [present, *(level for level in levels if level > present)]
    return levels
