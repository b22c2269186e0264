"""What it would take for a failing cross-section to pass: a longer path, or lower water."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Table, highest_per_group, take
from dijkvak.core.verdict import FAIL
from dijkvak.mechanisms.piping.methods import INPUTS, Method
from dijkvak.physics.reliability import failure_probability

LENGTH_STEP, LENGTH_HALVINGS = 0.5, 12  # m; up to 2 km
LEVEL_STEP, LEVEL_HALVINGS = 0.01, 11  # m; down to 20 m below the level at the norm
FEW_SUMS = 500  # leaving some of these out would save no time
NEGLIGIBLE = 1e-4  # of the requirement; sums below this are left out, and it is held in reserve

IndexAfter = Callable[[Ints], Floats]  # from steps per cross-section to the index of each sum


def what_it_takes(sums: Table, failing: Bools, method: Method, required: float) -> Table:
    """Per cross-section; NaN where it does not fail, or where that alone does not help.

    Both are rounded to the safe side, and hold on the worst reading of all that is unknown.
    """
    counted = failing[sums["row"]] & ~(sums["probability"] < NEGLIGIBLE * required)
    sums = take({name: sums[name] for name in (*INPUTS, "group", "weight", "probability")}, counted)
    sums = take(sums, np.argsort(sums["group"], kind="stable"))
    level = np.zeros(len(failing))
    level[sums["row"]] = np.ceil(sums["water_level"] / LEVEL_STEP)

    def longer(some: Table) -> IndexAfter:
        index, rows, length = method.index_at(some), some["row"], some["seepage_length"]
        return lambda steps: index(length + steps[rows] * LENGTH_STEP, some["water_level"])

    def lower(some: Table) -> IndexAfter:
        index, rows = method.index_at(some), some["row"]
        return lambda steps: index(some["seepage_length"], (level - steps)[rows] * LEVEL_STEP)

    allowed = (1 - NEGLIGIBLE) * required
    extra = _fewest_steps(sums, longer, LENGTH_HALVINGS, failing, allowed)
    drop = _fewest_steps(sums, lower, LEVEL_HALVINGS, failing, allowed)
    return {
        "extra_seepage_length": extra * LENGTH_STEP,
        "critical_water_level": ((level - drop) * LEVEL_STEP).round(2),
    }


def _fewest_steps(
    sums: Table,
    remedy: Callable[[Table], IndexAfter],
    halvings: int,
    failing: Bools,
    allowed: float,
) -> Floats:
    """By bisection on all rows at once; NaN where the whole range is not enough.

    Among many sums few ever govern. It tries with those, and adds any that then turn out to.
    """
    count = len(failing)
    if not failing.any():
        return np.full(count, np.nan)

    def passes(some: Table, index: Floats) -> Bools:
        first = np.append(0, np.flatnonzero(some["group"][1:] != some["group"][:-1]) + 1)
        share = some["weight"][first] * failure_probability(np.minimum.reduceat(index, first))
        return np.bincount(some["row"][first], share, count) <= allowed

    def governing(weakness: Floats) -> Ints:
        found = highest_per_group(sums["group"], weakness, sums["group"][-1] + 1)
        return found[found >= 0]

    tried = np.full(len(sums["row"]), len(sums["row"]) <= FEW_SUMS)
    tried[governing(sums["probability"])] = True
    while True:
        some, steps = take(sums, tried), np.ones(count, int)
        index_after = remedy(some)
        for power in reversed(range(halvings)):
            steps += np.where(passes(some, index_after(steps - 1 + 2**power)), 0, 2**power)
        index = remedy(sums)(steps)
        enough, weakest = passes(sums, index), governing(-index)
        if tried[weakest[~enough[sums["row"][weakest]]]].all():
            return np.where(failing & enough, steps, np.nan)
        tried[weakest] = True


def for_section(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """A section needs what the most demanding of its failing cross-sections needs."""
    if section["verdict"] != FAIL:
        return {}
    failing = take(profiles, profiles["verdict"] == FAIL)
    return {
        "extra_seepage_length": failing["extra_seepage_length"].max(),
        "critical_water_level": failing["critical_water_level"].min(),
    }
