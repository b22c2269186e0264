"""What it would take for a failing cross-section to pass: a longer path, or lower water."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Table, take, weakest_per_group
from dijkvak.core.mechanism import Section
from dijkvak.core.rules import Rules
from dijkvak.core.verdict import FAIL
from dijkvak.mechanisms.piping.evaluate import evaluate
from dijkvak.mechanisms.piping.schematise import Cases, worst_place
from dijkvak.physics.measures import least_steps
from dijkvak.physics.reliability import failure_probability, reliability_index

LENGTH_STEP, MOST_LENGTH_STEPS = 0.5, 4096  # m; up to 2 km
LEVEL_STEP, MOST_LEVEL_STEPS = 0.01, 2048  # m; down to 20 m below the level at the norm
USUAL_GAIN = 0.03  # in the reliability index per step of either; it only aims the first try
FEW_SUMS = 500  # leaving some of these out would save no time
NEGLIGIBLE = 1e-4  # of the requirement; sums below this are left out, and it is held in reserve

Measure = Callable[[Cases, Ints], Cases]  # returns the sums after a number of steps for each


def what_it_takes(failing: Cases, index: Floats, rules: Rules) -> Table:
    """Return both remedies for each cross-section that these sums are of, in rising order.

    `index` is the present reliability index of each sum. A remedy is NaN where it does not help by
    itself. Both are rounded to the safe side.
    """
    matters = np.flatnonzero(
        ~(index > reliability_index(NEGLIGIBLE * failing.required_probability))
    )
    matters = matters[np.argsort(failing.group[matters], kind="stable")]
    failing, index = failing.take(matters), index[matters]
    water_level = failing.water_level[np.unique(failing.exit.row, return_index=True)[1]]
    extra = _least(_longer, MOST_LENGTH_STEPS, failing, index, rules)
    drop = _least(_lower, MOST_LEVEL_STEPS, failing, index, rules)
    return {
        "extra_seepage_length": extra * LENGTH_STEP,
        "critical_water_level": _lowered(water_level, drop).round(2),
    }


def _longer(sums: Cases, steps: Ints) -> Cases:
    length = sums.mean.seepage_length + steps * LENGTH_STEP
    return replace(sums, mean=sums.mean._replace(seepage_length=length))


def _lower(sums: Cases, steps: Ints) -> Cases:
    return replace(sums, water_level=_lowered(sums.water_level, steps))


def _lowered(level: Floats, steps: Floats) -> Floats:
    return (np.ceil(level / LEVEL_STEP) - steps) * LEVEL_STEP


def _least(measure: Measure, most: int, sums: Cases, index: Floats, rules: Rules) -> Floats:
    """Return the least steps of a measure for each cross-section. The sums are sorted by group.

    Among many sums few ever govern. The search uses the ones that govern now, and is repeated with
    any others that turn out to govern after the measure.
    """
    row = np.unique(sums.exit.row, return_inverse=True)[1]
    tried = np.full(len(sums), len(sums) <= FEW_SUMS)
    tried[weakest_per_group(sums.group, -index)] = True
    while True:
        steps = _least_on(measure, most, sums.take(tried), index[tried], rules)
        if tried.all():
            return steps
        measured = measure(sums, np.nan_to_num(steps, nan=most)[row])
        after = evaluate(measured, rules).reliability_index
        is_short = np.isfinite(steps) & ~(_margin_of(sums)(after) >= 0)
        weakest = weakest_per_group(sums.group, -after)
        if tried[weakest[is_short[row[weakest]]]].all():
            return np.where(is_short, np.nan, steps)
        tried[weakest] = True


def _least_on(measure: Measure, most: int, sums: Cases, index: Floats, rules: Rules) -> Floats:
    """Return the least steps for each cross-section, if these were all of its sums."""
    row, margin = np.unique(sums.exit.row, return_inverse=True)[1], _margin_of(sums)

    def margin_after(steps: Ints) -> Floats:
        return margin(evaluate(measure(sums, steps[row]), rules).reliability_index)

    return least_steps(margin_after, now=margin(index), gain=USUAL_GAIN, most=most)


def _margin_of(sums: Cases) -> Callable[[Floats], Floats]:
    """Return a function from the index of each sum to the margin of each cross-section."""
    first = np.flatnonzero(np.diff(sums.group, prepend=-1))  # the first sum of each group
    rows, row = np.unique(sums.exit.row[first], return_inverse=True)
    weight, place = sums.weight[first], sums.place[first]
    needed = reliability_index((1 - NEGLIGIBLE) * sums.required_probability)

    def margin(index: Floats) -> Floats:
        share = weight * failure_probability(np.minimum.reduceat(index, first))
        total = worst_place(row, place, share, len(rows))[0]
        return reliability_index(np.minimum(total, 1)) - needed

    return margin


def for_section(section: Section) -> dict[str, object]:
    """Return what a failing section needs: that of the most demanding of its cross-sections."""
    if section.governing["verdict"] != FAIL:
        return {}
    failing = take(section.cross_sections, section.cross_sections["verdict"] == FAIL)
    return {
        "extra_seepage_length": failing["extra_seepage_length"].max(),
        "critical_water_level": failing["critical_water_level"].min(),
    }
