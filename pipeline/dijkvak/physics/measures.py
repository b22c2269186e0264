"""The one search for the least measure with which a failing case passes."""

from collections.abc import Callable

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Numbers

AIMED_TRIES = 8  # after this many, every second try halves the range, so that the search ends soon


def least_steps(
    margin: Callable[[Ints], Floats], *, now: Floats, gain: Numbers, most: int
) -> Floats:
    """Return for each case the number of steps that is enough while one less is not.

    A step is the unit of the measure, such as a centimetre of crest or a metre of berm. `margin`
    takes a number of steps for each case, and returns values that are at least 0 where the case
    passes. `now` is that margin without a measure, and `gain` a guess of what one step adds to it.
    The result is NaN where `most` steps are not enough.

    A try may be costly, so each one lies where the last two point to.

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
        aim = np.where(aimed, aim, np.where(enough <= most, (too_few + enough) / 2, most))
        last_steps, last = steps, found
        steps = np.where(searching, np.clip(np.ceil(aim), too_few + 1, enough - 1), steps)
        found = margin(steps := steps.astype(int))
        enough = np.where(searching & (found >= 0), steps, enough)
        too_few = np.where(searching & ~(found >= 0), steps, too_few)
        with np.errstate(all="ignore"):
            gain = (found - last) / (steps - last_steps)
    return np.where(enough <= most, enough, np.nan)
