"""Tunes the finder's habits to the points that one user placed."""

from collections.abc import Sequence

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import MAIN_POINTS, Point
from dijkvak.terrain.nodes import Profile, nodes_of
from dijkvak.terrain.points import USUAL, Given, find_points
from dijkvak.terrain.shape import Habits
from dijkvak.terrain.template import fit_template

FEWEST_EXAMPLES, MOST_EXAMPLES = 20, 300  # cross-sections
NEAR = 1.1  # m; a point this far out counts half
LEAST_GAIN = (
    0.015  # points per example that a change must put right, so that chance teaches nothing
)
FACTORS = (0.35, 0.6, 0.8, 1.0, 1.25, 1.6, 2.5)
PULLS = (0.0, 0.15, 0.4, 1.0)
# A habit takes one of a few values, so that one more correction seldom changes it.
CHOICES = dict.fromkeys(("outer_level_pull", "inner_level_pull"), PULLS) | {
    name: tuple(factor * getattr(USUAL, name) for factor in FACTORS)
    for name in (
        *(
            "outer_at_start",
            "outer_slope",
            "outer_bend",
            "outer_berm_cost",
            "crest_gain",
            "crest_bend",
        ),
        *("inner_slope", "low_inner_slope", "inner_bend", "ease", "berm_per_metre"),
        *("bank", "ditch_distance", "open_ditch"),
    )
}


def examples_to_use(count: int) -> int:
    """It grows in steps of a half, since new habits mean that every stretch is computed again."""
    used = 0
    while (more := max(used * 3 // 2, FEWEST_EXAMPLES)) <= count:
        used = more
    return used


def learned(profiles: Sequence[Profile], given: Given, has_centreline: bool) -> Habits:
    """A change is kept only if it helps in the first and in the second half of the examples.

    The points that the user left alone on a corrected profile count as right.
    """
    if len(profiles) < FEWEST_EXAMPLES:
        return USUAL
    rows = np.unique(np.linspace(0, len(profiles) - 1, MOST_EXAMPLES).round().astype(int))
    profiles = [profiles[row] for row in rows]
    wanted = find_points(profiles, has_centreline, Given(given.offset[rows], given.deleted[rows]))
    if wanted.has_dike.sum() < FEWEST_EXAMPLES:
        return USUAL
    nodes = nodes_of(profiles, Given.nothing(len(rows)).offset, has_centreline)

    def right(habits: Habits) -> Floats:
        found = nodes.offset(fit_template(nodes.profiles, habits, with_doubt=False).node)
        error = (found - wanted.offset)[wanted.has_dike][:, MAIN_POINTS]
        return np.array(
            [np.nansum(half) for half in np.array_split(1 / (1 + (error / NEAR) ** 4), 2)]
        )

    levels = np.median(wanted.level[wanted.has_dike], axis=0).round(1)
    habits = USUAL._replace(
        outer_level=levels[Point.OUTER_TOE], inner_level=levels[Point.INNER_TOE]
    )
    score = right(habits)
    for name in [*CHOICES] * 2:
        for value in sorted(CHOICES[name], key=lambda value: abs(value - getattr(habits, name)))[
            1:
        ]:
            trial = habits._replace(**{name: value})
            gain = right(trial) - score
            if gain.min() > 0 and gain.sum() >= 1 + LEAST_GAIN * len(rows):
                habits, score = trial, score + gain
    return habits._replace(
        outer_level=float(habits.outer_level) if habits.outer_level_pull else 0.0,
        inner_level=float(habits.inner_level) if habits.inner_level_pull else 0.0,
    )
