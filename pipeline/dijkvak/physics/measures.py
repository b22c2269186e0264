"""The one search for the least measure with which a failing case passes."""

import bisect
import math
from collections.abc import Callable, Sequence

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Numbers
from dijkvak.core.design import NOTHING, Measure

WIDEST_BERM = 100  # m
FIRST_LEVELS = 4  # at most this many levels of a berm are tried before those between them
AIMED_TRIES = 8  # after this many, every second try halves the range, so that the search ends soon


def least_steps(
    margin: Callable[[Ints], Floats],
    *,
    now: Floats,
    gain: Numbers,
    most: int,
    growth: float = math.inf,
) -> Floats:
    """Return for each case the number of steps that is enough while one less is not.

    A step is the unit of the measure, such as a centimetre of crest or a metre of berm. `margin`
    takes a number of steps for each case, and returns values that are at least 0 where the case
    passes. `now` is that margin without a measure, and `gain` a guess of what one step adds to it.
    The result is NaN where `most` steps are not enough.

    A try may be costly, so each one lies where the last two point to. Where they point nowhere
    and nothing was enough yet, it is `growth` times the last, or else the most.

    >>> needed = np.array([2.5, 40.0, 900.0])
    >>> least_steps(lambda steps: steps - needed, now=-needed, gain=2.0, most=100).tolist()
    [3.0, 40.0, nan]
    """
    too_few, enough = np.zeros(len(now), int), np.full(len(now), most + 1)
    steps, found, tries = too_few, now, 0
    while (searching := enough - too_few > 1).any():
        tries += 1
        with np.errstate(all="ignore"):  # a margin may be infinite, or not change at all
            aim = np.where(np.greater(gain, 0), steps - found / gain, np.nan)
        aimed = (aim >= too_few) & (aim <= enough) & (tries <= AIMED_TRIES or tries % 2 == 0)
        further = np.minimum(growth * np.maximum(too_few, 1), most)
        aim = np.where(aimed, aim, np.where(enough <= most, (too_few + enough) / 2, further))
        last_steps, last = steps, found
        steps = np.where(searching, np.clip(np.ceil(aim), too_few + 1, enough - 1), steps)
        found = margin(steps := steps.astype(int))
        enough = np.where(searching & (found >= 0), steps, enough)
        too_few = np.where(searching & ~(found >= 0), steps, too_few)
        with np.errstate(all="ignore"):
            gain = (found - last) / (steps - last_steps)
    return np.where(enough <= most, enough, np.nan)


def least_berm(
    margin: Callable[[Measure], float],
    volume: Callable[[Measure], float],
    levels: Sequence[float],
    *,
    now: float = -1.0,
    gain: float = 0.0,
    like: Measure = NOTHING,
) -> Measure | None:
    """Return the berm of least volume that is enough, in whole metres, or None if none is.

    `margin` is at least 0 where a measure is enough, and `volume` is infinite where it can't be
    built. `levels` are the rising ones to choose from. A few are tried first, and then those around
    the best. Once a berm is known, another level takes one try: the widest berm of less volume.
    `like` gives the raise of the crest, and the level to begin with if it has a berm.

    >>> def margin(berm):
    ...     return berm.berm_width * berm.berm_level**2 - 90 if berm.berm_level < 3.5 else -1
    >>> least_berm(margin, lambda berm: berm.berm_width * berm.berm_level, [1, 2, 3, 4])[:2]
    (10.0, 3)
    """
    best, least, tried = None, math.inf, set[int]()

    def improve_at(number: int) -> None:
        nonlocal best, least
        if number in tried or not 0 <= number < len(levels):
            return
        tried.add(number)

        def berm(width: float) -> Measure:
            return Measure(float(width), levels[number], like.crest_height)

        widths = range(1, WIDEST_BERM + 1)
        most = bisect.bisect_left(widths, least, key=lambda width: volume(berm(width)))
        if not most or (best and not (at_most := margin(berm(most))) >= 0):
            return
        (width,) = least_steps(
            lambda steps: np.array([margin(berm(steps.item()))]),
            now=np.array([now]),
            gain=(at_most - now) / most if best else gain,
            most=most,
            growth=4,
        )
        if math.isnan(width) and not best:
            return
        width = most if math.isnan(width) else width
        while width > 2 and margin(berm(width - 2)) >= 0:  # a ditch may make wider ones worse
            width -= 2
        best, least = berm(width), volume(berm(width))

    if like.berm_level in levels:
        improve_at(levels.index(like.berm_level))
    step = math.ceil(len(levels) / FIRST_LEVELS) or 1
    for number in range(step // 2, len(levels), step):
        improve_at(number)
    if not best:
        improve_at(len(levels) - 1)
    while best and step > 1:
        step, number = math.ceil(step / 2), levels.index(best.berm_level)
        improve_at(number - step)
        improve_at(number + step)
    return best
