"""The berm with which a cross-section that fails inward would pass."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from dijkvak.core.cross_sections import CrossSections, Ditch
from dijkvak.core.design import Measure
from dijkvak.mechanisms.stability.profile import SlopeProfile, Waterways, profile_of
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.physics.earthworks import built
from dijkvak.physics.measures import least_berm

HEIGHTS = (1 / 3, 1 / 2, 2 / 3)  # of the dike's
USUAL_GAIN = 0.25  # in the reliability index per m of berm; it only aims the first try
NO_BERM = Measure(math.nan)


def berm_needed(
    cases: Sequence[Case],
    ground: CrossSections,
    waterways: Waterways,
    now: float,
    margin: Callable[[list[Case], bool], float],
) -> Measure:
    """Return the berm of least volume that makes a slope pass, or else `NO_BERM`.

    `ground` is its one cross-section. `margin` returns by how much the reliability index of changed
    cases exceeds the required one, and `now` is that margin without a berm. It searches thoroughly
    only if its second argument is true, and else may be too high.
    """
    profile = cases[0].profile

    @functools.cache
    def with_berm(berm: Measure) -> CrossSections:
        return built(ground, [berm])

    def volume(berm: Measure) -> float:
        found = with_berm(berm)
        if not found.has_dike[0]:
            return math.inf
        return 0.0 if found.design[0] is ground.design[0] else found.design[0].area

    @functools.cache
    def margin_with(berm: Measure, is_final: bool) -> float:
        wet = [x for x in with_berm(berm).ditches[0] if _is_among(x, waterways.wet_ditches)]
        widened = profile_of(with_berm(berm), 0, profile.side, waterways._replace(wet_ditches=wet))
        widened = replace(widened, entry_width=profile.entry_width)
        return margin([replace(case, profile=widened) for case in cases], is_final)

    for is_final in (False, True):
        tried = functools.partial(margin_with, is_final=is_final)
        berm = least_berm(tried, volume, _levels(profile), now=now, gain=USUAL_GAIN)
        if not berm or margin_with(berm, is_final=True) >= 0:
            break
    return berm or NO_BERM


def _is_among(ditch: Ditch, others: Sequence[Ditch]) -> bool:
    """Return whether a ditch is one of some others, wherever it has been moved to."""
    place = ditch.offset[2] - ditch.moved
    return any(math.isclose(place, one.offset[2] - one.moved, abs_tol=1e-6) for one in others)


def _levels(profile: SlopeProfile) -> list[float]:
    """Return the rising levels to try, in m NAP."""
    toe = profile.level(profile.inner_toe)
    return sorted({round(toe + share * profile.height, 1) for share in HEIGHTS})
