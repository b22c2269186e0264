"""The fully probabilistic test: FORM on uplift, heave and backward erosion.

The standard names this test (piping-wbi2017, 2.2.2); its variables are those of Riskeer.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Numbers
from dijkvak.core.compiled import compiled
from dijkvak.core.loads import FrequencyLine
from dijkvak.mechanisms.piping.formulas import GEOMETRY_SCALE, ExitPoint, Spreads, sellmeijer_terms
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.physics.reliability import REMOTE, lognormal_terms, reliability_index

VARIABLES = (
    "water_level",
    "exit_water_level",
    "response_factor",
    "cover_thickness",
    "cover_unit_weight",
    "seepage_length",
    "aquifer_thickness",
    "permeability",
    "d70",
    "model_factor_uplift",
    "critical_heave_gradient",
    "model_factor_sellmeijer",
)
COUNT = len(VARIABLES)
WATER, EXIT, RESPONSE, COVER, WEIGHT, LENGTH, DEPTH, K, D70, LIFT, GRADIENT, MODEL = range(COUNT)
# Further columns of the medians. The effective cover moves with the cover.
EFFECTIVE, SHIFT, POLDER, EROSION, SHAPE = range(COUNT, COUNT + 5)
UPLIFT, HEAVE, SELLMEIJER = range(3)

MOST_STEPS, FEW_STEPS = 200, 25
CONVERGED = 1e-4  # the move in standard normal space below which a design point is found
NEXT_CORNER = 0.4  # in standard normal space
LONGEST_MOVE = 4.0  # a lognormal variable is far from linear over more than this


class DesignPoints(NamedTuple):
    """The nearest failing point of each sum, for uplift, heave and Sellmeijer."""

    indices: Floats  # (n, 3); -inf without a cover to resist, NaN where FORM did not converge
    alpha: Floats  # (n, 3, COUNT) positive for a strength, negative for a load


def _straight_pieces(lines: Sequence[FrequencyLine]) -> Floats:
    """Return lines of water levels as an array of shape (lines, pieces, 4).

    Each piece is straight in the standard normal value u: from u, to u, level at u = 0, slope.
    The end pieces run on, and a line of one point is a fixed level.
    """
    pieces = np.empty((len(lines), max(2, *(len(line.value) for line in lines)) - 1, 4))
    for line, given in zip(pieces, lines, strict=True):
        levels, u = given.value, reliability_index(1 / given.return_period)
        slope = np.diff(levels) / np.diff(u) if len(u) > 1 else np.zeros(1)
        edges = np.concatenate([[-np.inf], u[1:-1], [np.inf]])
        at_zero = levels[: len(slope)] - slope * u[: len(slope)]
        own = np.column_stack([edges[:-1], edges[1:], at_zero, slope])
        line[:] = own[np.minimum(np.arange(len(line)), len(own) - 1)]
    return pieces


def design_points(
    mean: ExitPoint,
    spread: Spreads,
    rules: PipingRules,
    *,
    water_level: Floats,
    lines: Sequence[FrequencyLine],
    line: Ints,
    polder_head: Numbers = np.nan,
) -> DesignPoints:
    """Return the design points of n sums.

    The outer water of a sum is its `water_level` plus its `line` among `lines`. Where the polder
    head is NaN, it is the water level at the exit point.
    """
    median, sigma = np.zeros((2, SHAPE + 1, len(line)))
    median[WATER], median[POLDER] = water_level, polder_head
    median[EXIT], sigma[EXIT] = mean.exit_water_level, spread.exit_water_level_sd
    median[SHIFT] = spread.cover_unit_weight_shift
    for column, terms in {
        RESPONSE: (mean.response_factor, spread.response_factor_sd),
        COVER: (mean.cover_thickness, spread.cover_thickness_sd),
        EFFECTIVE: (mean.effective_cover_thickness, spread.cover_thickness_sd),
        WEIGHT: (mean.cover_unit_weight, spread.cover_unit_weight_sd, median[SHIFT]),
        LENGTH: (mean.seepage_length, mean.seepage_length * spread.seepage_length_cv),
        DEPTH: (mean.aquifer_thickness, spread.aquifer_thickness_sd),
        K: (mean.permeability, mean.permeability * spread.permeability_cv),
        D70: (mean.d70, mean.d70 * spread.d70_cv),
        LIFT: rules.model_factor_uplift,
        GRADIENT: rules.uncertain_heave_gradient,
        MODEL: rules.model_factor_sellmeijer,
    }.items():
        median[column], sigma[column] = lognormal_terms(*terms)
    middle = mean._replace(seepage_length=median[LENGTH], permeability=median[K], d70=median[D70])
    resistance, scale, _ = sellmeijer_terms(middle, rules)
    median[EROSION] = median[MODEL] * median[LENGTH] * resistance * scale * GEOMETRY_SCALE
    median[SHAPE] = np.log(median[DEPTH] / median[LENGTH])
    found = DesignPoints(np.empty((len(line), 3)), np.zeros((len(line), 3, COUNT)))
    constants = float(rules.water_unit_weight), float(rules.cover_reduction_factor)
    pieces = _straight_pieces(lines)
    _search(median.T.copy(), sigma.T.copy(), pieces, line.astype(np.int64), *constants, *found)
    return found


@compiled
def _search(
    median: Floats,
    sigma: Floats,
    lines: Floats,
    line: Ints,
    water_weight: float,
    reduction: float,
    index: Floats,
    alpha: Floats,
) -> None:
    """Fill in `index` and `alpha` for every sum and each of its three limit states."""
    work = np.zeros((5, COUNT))
    for n in range(len(line)):
        m, s, pieces = median[n], sigma[n], lines[line[n]]
        for part in range(3):
            if (part == UPLIFT and m[EFFECTIVE] == 0) or (part == HEAVE and m[COVER] == 0):
                index[n, part] = -np.inf  # there is no cover to resist
                continue
            terms, away = (part, water_weight, reduction), alpha[n, part]
            beta, sign = _nearest_design_point(terms, m, s, pieces, work, away)
            index[n, part] = sign * beta
            for i in range(COUNT):
                away[i] *= sign if math.isfinite(beta) else 0.0


@compiled
def _nearest_design_point(
    terms: tuple[int, float, float],
    m: Floats,
    s: Floats,
    pieces: Floats,
    work: Floats,
    away: Floats,
) -> tuple[float, float]:
    """Return what `_design_point` does, but for the nearest of all that the frequency line has.

    The search takes the whole line at once, which is quick. Where it swings between two pieces
    without settling, each piece is tried by itself. Just past a corner of the line there may be a
    second design point, so a piece that begins close to the first one is tried too.
    """
    beta, sign = _design_point(terms, m, s, pieces, FEW_STEPS, work, away)
    water, other_away = work[0, WATER], work[4]
    wavered = math.isnan(beta) and not math.isnan(sign)
    if wavered:
        beta = np.inf
    for j in range(len(pieces)):
        can_be_nearer = max(pieces[j, 0], -pieces[j, 1]) < beta
        if can_be_nearer and (wavered or _is_just_past_a_corner(pieces, j, water)):
            other = _design_point(terms, m, s, pieces[j : j + 1], MOST_STEPS, work, other_away)[0]
            if other < beta or (wavered and math.isnan(other)):
                beta = other
                for i in range(COUNT):
                    away[i] = other_away[i]
    return beta, sign


@compiled
def _is_just_past_a_corner(pieces: Floats, j: int, u: float) -> bool:
    """Return whether piece `j` ends just below, or begins just above, a `u` in the next piece."""
    low, high = pieces[j, 0], pieces[j, 1]
    end_of_next, start_of_previous = (
        pieces[min(j + 1, len(pieces) - 1), 1],
        pieces[max(j - 1, 0), 0],
    )
    ends_below = u - NEXT_CORNER < high < u and u < end_of_next
    begins_above = u < low < u + NEXT_CORNER and u > start_of_previous
    return bool(ends_below or begins_above)


@compiled
def _design_point(
    terms: tuple[int, float, float],
    m: Floats,
    s: Floats,
    pieces: Floats,
    most_steps: int,
    work: Floats,
    away: Floats,
) -> tuple[float, float]:
    """Return the distance to one limit state, and its sign at the start (Hasofer-Lind iteration).

    `away` gets the direction from the design point to the origin. Every limit state is linear in
    the outer level, so each step takes the frequency line as it is, corners included.
    """
    u, grad, target, last = work[0], work[1], work[2], work[3]
    for i in range(COUNT):
        u[i] = grad[i] = last[i] = 0.0
    level, sign, damping = 0.0, np.nan, 1.0
    for j in range(len(pieces)):
        if j == 0 or pieces[j, 0] <= 0:
            level = pieces[j, 2] + pieces[j, 3] * min(max(0.0, pieces[j, 0]), pieces[j, 1])
    for step in range(most_steps):
        z, loss = _limit_state(terms, m, s, u, m[WATER] + level, grad)
        if math.isnan(z):
            break
        sign = math.copysign(1.0, z) if step == 0 else sign

        # The nearest point at which the linearised z is 0.
        base, spread = z + loss * level, 1e-18
        for i in range(1, COUNT):
            base, spread = base - grad[i] * u[i], spread + grad[i] ** 2
        nearest = np.inf
        rest, next_level, inverse = 0.0, level, 1 / spread
        for j in range(len(pieces)):
            a, b = base - loss * pieces[j, 2], loss * pieces[j, 3]
            v = min(max(a * b / (b * b + spread), pieces[j, 0]), pieces[j, 1])
            distance = v * v + (a - b * v) ** 2 * inverse
            if distance < nearest:
                nearest = distance
                rest, target[WATER], grad[WATER] = a - b * v, v, -b
                next_level = pieces[j, 2] + pieces[j, 3] * v
        move, turned, before, reached = 0.0, 0.0, 0.0, 0.0
        for i in range(COUNT):
            if i != WATER:
                target[i] = -rest * inverse * grad[i]
            change = target[i] - u[i]
            move, turned = move + change**2, turned + change * last[i]
            before, reached, last[i] = before + last[i] ** 2, reached + u[i] ** 2, change

        if move < CONVERGED**2:
            beta, slope = math.sqrt(nearest), sign * math.sqrt(spread + grad[WATER] ** 2)
            for i in range(COUNT):
                away[i] = -target[i] / beta if beta > 1e-8 else grad[i] / slope
            return beta, sign
        if min(reached, nearest) > REMOTE**2:
            return np.inf, sign
        # Shorter steps while it swings about the design point, and longer ones while it creeps.
        if turned < -0.5 * before:
            damping /= 2
        elif turned > 0.7 * before:
            damping = min(1.3 * damping, 1.0)
        share = min(damping, LONGEST_MOVE / math.sqrt(move))
        level += share * (next_level - level)
        for i in range(COUNT):
            u[i] += share * last[i]
    return np.nan, sign


@compiled
def _limit_state(
    terms: tuple[int, float, float], m: Floats, s: Floats, u: Floats, outer: float, grad: Floats
) -> tuple[float, float]:
    """Return the limit state Z in m at `u` (C.1), and what Z loses per metre of outer water.

    `m` and `s` hold the median of each variable and the spread of its logarithm, so that its value
    is m exp(s u). `held` is the head that the dike can hold. `grad` gets the gradient of Z.
    """
    part, water_weight, reduction = terms
    exit_level, thickness = m[EXIT] + s[EXIT] * u[EXIT], EFFECTIVE if part == UPLIFT else COVER
    cover = m[thickness] * math.exp(s[thickness] * u[COVER])
    if part == SELLMEIJER:
        t = m[SHAPE] + s[DEPTH] * u[DEPTH] - s[LENGTH] * u[LENGTH]  # ln(D / L)
        t = t if abs(t) > 1e-5 else 1e-5  # the limit at D = L
        inverse = 1 / (math.exp(2.8 * t) - 1)
        power = 0.28 * inverse + 0.04
        turn = power - 0.28 * 2.8 * t * inverse * (1 + inverse)
        scale = 0.4 * s[D70] * u[D70] + (2 * s[LENGTH] * u[LENGTH] - s[K] * u[K]) / 3
        held = m[EROSION] * math.exp(s[MODEL] * u[MODEL] + scale + t * power)
        grad[MODEL], grad[D70] = held * s[MODEL], 0.4 * held * s[D70]
        grad[K], grad[DEPTH] = -held * s[K] / 3, held * turn * s[DEPTH]
        grad[LENGTH] = held * (2 / 3 - turn) * s[LENGTH]
        grad[EXIT], grad[COVER] = s[EXIT], reduction * cover * s[COVER]
        return held - (outer - exit_level - reduction * cover), 1.0
    factor = LIFT if part == UPLIFT else GRADIENT
    held = cover * m[factor] * math.exp(s[factor] * u[factor])
    if part == UPLIFT:
        weight = m[WEIGHT] * math.exp(s[WEIGHT] * u[WEIGHT])
        grad[WEIGHT] = held * weight * s[WEIGHT] / water_weight
        held *= (m[SHIFT] + weight) / water_weight - 1
    response = m[RESPONSE] * math.exp(s[RESPONSE] * u[RESPONSE])
    own_head = not math.isnan(m[POLDER])
    polder = m[POLDER] if own_head else exit_level
    grad[factor], grad[COVER] = held * s[factor], held * s[thickness]
    grad[RESPONSE] = -response * (outer - polder) * s[RESPONSE]
    grad[EXIT] = s[EXIT] * (1.0 if own_head else response)
    return held - (polder + response * (outer - polder) - exit_level), response
