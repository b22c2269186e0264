"""What it would take for a failing cross-section to pass: a longer path, or lower water."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Table, take
from dijkvak.core.verdict import FAIL
from dijkvak.mechanisms.piping.methods import INPUTS, Method
from dijkvak.physics.reliability import failure_probability

LENGTH_STEP, LENGTH_HALVINGS = 0.5, 12  # m; up to 2 km
LEVEL_STEP, LEVEL_HALVINGS = 0.01, 11  # m; down to 20 m below the level at the norm
NEGLIGIBLE = 1e-4  # of the requirement; sums below this are left out, and it is held in reserve


def what_it_takes(sums: Table, failing: Bools, method: Method, required: float) -> Table:
    """Per cross-section; NaN where it does not fail, or where that alone does not help.

    Both are rounded to the safe side, and hold on the worst reading of all that is unknown.
    """
    found = {
        name: np.full(len(failing), np.nan)
        for name in ("extra_seepage_length", "critical_water_level")
    }
    counted = np.flatnonzero(failing[sums["row"]] & ~(sums["probability"] < NEGLIGIBLE * required))
    if not len(counted):
        return found
    counted = counted[np.argsort(sums["group"][counted], kind="stable")]
    first = np.flatnonzero(np.diff(sums["group"][counted], prepend=-1))
    weight, sums = sums["weight"][counted[first]], take({n: sums[n] for n in INPUTS}, counted)
    row, level = sums["row"], np.zeros(len(failing))
    level[row] = np.ceil(sums["water_level"] / LEVEL_STEP)

    def passes(**changed: Floats) -> Bools:
        weakest = failure_probability(np.minimum.reduceat(method.index(sums | changed), first))
        return (
            np.bincount(row[first], weight * weakest, len(failing)) <= (1 - NEGLIGIBLE) * required
        )

    def longer(steps: Ints) -> Bools:
        return passes(seepage_length=sums["seepage_length"] + steps[row] * LENGTH_STEP)

    def lower(steps: Ints) -> Bools:
        return passes(water_level=(level - steps)[row] * LEVEL_STEP)

    extra = _fewest_steps(longer, len(failing), LENGTH_HALVINGS) * LENGTH_STEP
    holds = (level - _fewest_steps(lower, len(failing), LEVEL_HALVINGS)) * LEVEL_STEP
    found["extra_seepage_length"][failing] = extra[failing]
    found["critical_water_level"][failing] = holds[failing].round(2)
    return found


def _fewest_steps(passes: Callable[[Ints], Bools], count: int, halvings: int) -> Floats:
    """By bisection on all rows at once; NaN where the whole range is not enough."""
    too_few = np.zeros(count, int)
    for power in reversed(range(halvings)):
        too_few += np.where(passes(too_few + 2**power), 0, 2**power)
    return np.where(too_few + 1 < 2**halvings, too_few + 1, np.nan)


def for_section(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """A section needs what the most demanding of its failing cross-sections needs."""
    if section["verdict"] != FAIL:
        return {}
    failing = take(profiles, profiles["verdict"] == FAIL)
    return {
        "extra_seepage_length": failing["extra_seepage_length"].max(),
        "critical_water_level": failing["critical_water_level"].min(),
    }
