"""How much each piece of a profile looks like each part of a dike.

Ground earns a gain per metre for leading up to a point, and a point earns a bonus for lying in
the right bend. The constants were chosen on profiles that three water boards had labelled.
"""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.compiled import compiled

STEP = 0.25  # m between the nodes of a profile
PER_METRE = 4
STEEPEST = 0.6  # a wall earns no more per metre than a steep slope
HOLLOW_WITHIN = 30 * PER_METRE  # ground that rises again this soon was a ditch or a canal
GENTLE = 0.1  # the slope beside which the bend of a toe is measured


class Habits(NamedTuple):
    """Where people differ in placing points; `learning` tunes these to one user."""

    outer_slope: float = 0.1  # an outer slope is steeper than this
    inner_slope: float = 0.024  # and an inner slope than this, per metre of the dike's height
    low_inner_slope: float = 0.04  # but at least than this
    inner_steepest: float = 0.5
    crest_gain: float = 0.1  # per metre of crest
    crest_drop: float = 0.5  # less this per metre below the top of a low dike
    crest_bend: float = 4.2
    crest_sharpest: float = 0.08  # rad; a sharper bend earns no more
    outer_bend: float = 1.45
    inner_bend: float = 1.55
    toe_ease: float = 0.15  # for a slope that eases, however gentle it was
    berm_cost: float = 0.13
    berm_per_metre: float = 0.03
    outer_berm_cost: float = 0.5
    hollow_cost: float = 0.75
    bank: float = 0.45  # the bank of a ditch is steeper than this
    ditch_cost: float = 0.8
    ditch_distance: float = 0.025  # cost per metre between toe and ditch
    open_ditch: float = 0.75  # cost of a ditch in which the profile ends
    x_hs: float = 0.22
    x_cs: float = 0.15
    x_tmax: float = 0.12
    x_tsharp: float = 0.24
    x_dsharp: float = 0.27
    x_db: float = 2.7
    x_bb: float = 0.2
    x_hb: float = 0.17
    x_otr: float = 0.15
    x_low: float = 0.0
    x_edge: float = 0.0
    x_cr: float = 0.15
    x_ob: float = 0.05
    x_orel: float = 0.007
    # Only learned: toes at a usual level (m NAP), and the outer toe where a survey begins.
    outer_level: float = 0.0
    outer_level_pull: float = 0.0
    inner_level: float = 0.0
    inner_level_pull: float = 0.0
    outer_at_start: float = 0.0


@compiled
def fill_scores(z: Floats, summit: int, habits: Habits, gain: Floats, bonus: Floats) -> None:
    """Fill both (12, n) arrays, by Point. A gain holds for the cell that ends at its node."""
    count, top = len(z), z[summit]
    height = max(top - _median(z[summit : summit + 50 * PER_METRE]), 0.0)
    toe_slope = min(max(habits.inner_slope * height, habits.low_inner_slope), habits.x_tmax)
    drop_cost = habits.crest_drop / (1 + habits.x_hs * height)
    fall_1, fall_3, fall_6 = falls(z, 1), falls(z, 3), falls(z, 6)
    rise = _rise_ahead(z)
    for i in range(count):
        slope = min(max((z[i] - z[max(i - 1, 0)]) / STEP, -STEEPEST), STEEPEST)
        uneven = abs(fall_1[i + 1])
        hollow = min(max(rise[i] - 0.15, 0.0), 0.5)
        gain[1, i] = gain[3, i] = slope - habits.outer_slope - habits.x_orel * height
        gain[2, i] = -habits.x_ob - 0.35 * uneven
        gain[4, i] = (
            habits.crest_gain - drop_cost * abs(top - z[max(i - 1, 0)]) - habits.x_cs * uneven
        )
        falling = min(max(-slope, -habits.inner_steepest), habits.inner_steepest)
        gain[5, i] = gain[7, i] = falling - toe_slope - habits.hollow_cost * hollow
        gain[6, i] = -habits.berm_per_metre - 0.35 * uneven
        gain[8, i] = -habits.ditch_distance
        gain[9, i] = -slope - habits.bank + habits.x_hb * hollow
        gain[10, i] = -0.01 - 0.35 * uneven
        gain[11, i] = slope - habits.bank

        # Bends are positive at a toe and negative at a crest.
        before, after = fall_3[i], fall_3[i + 3 * PER_METRE]
        near, middle = fall_1[i] - fall_1[i + PER_METRE], before - after
        far = fall_6[i] - fall_6[i + 6 * PER_METRE]
        crest = (
            _clipped(near, habits.crest_sharpest) + _clipped(middle, habits.crest_sharpest)
        ) / 2
        toe = (
            _clipped(near, habits.x_tsharp)
            + _clipped(middle, habits.x_tsharp)
            + _clipped(far, habits.x_tsharp)
        ) / 3
        ease = middle / (abs(before) + abs(after) + GENTLE)
        bank = habits.x_db * _clipped((near + middle) / 2, habits.x_dsharp)
        bonus[0, i] = habits.outer_bend * toe + habits.x_otr * ease
        bonus[0, i] -= habits.outer_level_pull * min(abs(z[i] - habits.outer_level), 1.0)
        bonus[0, i] += habits.outer_at_start * (i < PER_METRE)
        bonus[1, i] = -habits.x_bb * crest - habits.outer_berm_cost
        bonus[2, i] = habits.x_bb * crest
        bonus[3, i] = -habits.crest_bend * crest
        bonus[4, i] = -habits.crest_bend * crest - habits.x_cr * ease
        bonus[5, i] = habits.x_bb * crest - habits.berm_cost
        bonus[6, i] = -habits.x_bb * crest
        bonus[7, i] = (
            habits.inner_bend * toe
            + habits.toe_ease * ease
            + habits.x_low * min((top - z[i]) / max(height, 0.5), 1.0)
            + habits.x_edge * max(-toe, 0.0)
        )
        bonus[7, i] -= habits.inner_level_pull * min(abs(z[i] - habits.inner_level), 1.0)
        bonus[8, i] = -bank - habits.ditch_cost
        bonus[9, i] = bonus[10, i] = bank
        bonus[11, i] = -bank


@compiled
def falls(z: Floats, metres: int) -> Floats:
    """The sine of the fall towards the land over the metres up to each node, and as many beyond."""
    count, nodes = len(z), metres * PER_METRE
    fall = np.empty(count + nodes)
    for i in range(count + nodes):
        fall[i] = z[max(i - nodes, 0)] - z[min(i, count - 1)]
    for i in range(count + nodes):
        fall[i] /= np.sqrt(metres**2 + fall[i] ** 2)
    return fall


@compiled
def _clipped(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


@compiled
def _rise_ahead(z: Floats) -> Floats:
    """How far the ground comes up again, not far landward of each node."""
    rise, highest, since = np.empty(len(z)), z[-1], 0
    for i in range(len(z) - 1, -1, -1):
        since += 1
        if since > HOLLOW_WITHIN:  # that top is out of reach: look again, every other metre
            highest = z[i]
            for ahead in range(i, min(i + HOLLOW_WITHIN - 8, len(z)), 8):
                if z[ahead] >= highest:
                    highest, since = z[ahead], ahead - i
        if z[i] >= highest:
            highest, since = z[i], 0
        rise[i] = highest - z[i]
    return rise


@compiled
def _median(z: Floats) -> float:
    """To a centimetre, by bisection, which compiles much sooner than a sort."""
    low, high = z[0] - 20.0, z[0] + 20.0
    for _ in range(12):
        level, balance = (low + high) / 2, 0
        for i in range(0, len(z), 2):
            balance += 1 if z[i] > level else -1
        low, high = (level, high) if balance > 0 else (low, level)
    return (low + high) / 2
