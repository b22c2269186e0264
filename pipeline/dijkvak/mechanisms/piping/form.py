"""The fully probabilistic test: FORM on uplift, heave and backward erosion.

The standard names this test (piping-wbi2017, 2.2.2); its variables are those of Riskeer.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Numbers
from dijkvak.core.compiled import compiled
from dijkvak.mechanisms.piping.formulas import GEOMETRY_SCALE, ExitPoint, sellmeijer_terms
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.mechanisms.piping.semiprob import Spreads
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

MOST_STEPS = 200
CONVERGED = 1e-4  # the move in standard normal space below which a design point is found
# Two pieces of a frequency line may be so evenly matched that each step prefers the other.
LOYALTY = 2e-4  # per step, in index squared: what another piece must gain to be taken
LONGEST_MOVE = 4.0  # a lognormal variable is far from linear over more than this


class DesignPoints(NamedTuple):
    """Per sum, for uplift, heave and Sellmeijer."""

    indices: Floats  # (n, 3); -inf without a cover to resist, NaN where FORM did not converge
    alpha: Floats  # (n, 3, COUNT) positive for a strength, negative for a load


def frequency_lines(lines: Sequence[tuple[Floats, Floats]]) -> Floats:
    """(lines, pieces, 4) from levels in m with their falling exceedance probabilities.

    Each piece is straight in the standard normal value u: from u, to u, level at u = 0, slope.
    The end pieces run on, and a line of one point is a fixed level.
    """
    pieces = np.empty((len(lines), max(2, *(len(levels) for levels, _ in lines)) - 1, 4))
    for line, (levels, probabilities) in zip(pieces, lines, strict=True):
        u = reliability_index(probabilities)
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
    lines: Floats,
    line: Ints,
    polder_head: Numbers = np.nan,
) -> DesignPoints:
    """The outer water of each of n sums is its `water_level` plus its `line` of `lines`.

    Without a polder head, that is the water level at the exit point.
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
    _search(median.T.copy(), sigma.T.copy(), lines, line.astype(np.int64), *constants, *found)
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
    """Hasofer-Lind iteration, with the gradients written out.

    Every limit state is linear in the outer level, so each step takes the frequency line whole.
    Iterating on its slope instead would never settle on a design point at one of its corners.
    """
    u, grad, target, last = np.zeros((4, COUNT))
    for n in range(len(line)):
        m, s, pieces = median[n], sigma[n], lines[line[n]]
        for part in range(3):
            index[n, part] = np.nan
            if (part == UPLIFT and m[EFFECTIVE] == 0) or (part == HEAVE and m[COVER] == 0):
                index[n, part] = -np.inf
                continue
            u[:], grad[:], last[:] = 0.0, 0.0, 0.0
            level, sign, damping, piece = 0.0, 1.0, 1.0, 0
            for j in range(len(pieces)):
                if pieces[j, 0] <= 0 <= pieces[j, 1]:
                    level = pieces[j, 2]
            for step in range(MOST_STEPS):
                # The limit state z, its gradient, and what it loses per metre of outer water.
                outer, exit_level = m[WATER] + level, m[EXIT] + s[EXIT] * u[EXIT]
                thickness = EFFECTIVE if part == UPLIFT else COVER
                cover = m[thickness] * math.exp(s[thickness] * u[COVER])
                if part == SELLMEIJER:
                    t = m[SHAPE] + s[DEPTH] * u[DEPTH] - s[LENGTH] * u[LENGTH]
                    t = t if abs(t) > 1e-5 else 1e-5  # the limit at D = L
                    e = math.exp(2.8 * t) - 1
                    power = 0.28 / e + 0.04
                    turn = power - 0.28 * 2.8 * t * (e + 1) / e**2
                    grains = 0.4 * s[D70] * u[D70] + (2 * s[LENGTH] * u[LENGTH] - s[K] * u[K]) / 3
                    held = m[EROSION] * math.exp(s[MODEL] * u[MODEL] + grains + t * power)
                    z, loss = held - (outer - exit_level - reduction * cover), 1.0
                    grad[MODEL], grad[D70] = held * s[MODEL], 0.4 * held * s[D70]
                    grad[K], grad[DEPTH] = -held * s[K] / 3, held * turn * s[DEPTH]
                    grad[LENGTH] = held * (2 / 3 - turn) * s[LENGTH]
                    grad[EXIT], grad[COVER] = s[EXIT], reduction * cover * s[COVER]
                else:
                    factor = LIFT if part == UPLIFT else GRADIENT
                    held = cover * m[factor] * math.exp(s[factor] * u[factor])
                    if part == UPLIFT:
                        weight = m[WEIGHT] * math.exp(s[WEIGHT] * u[WEIGHT])
                        grad[WEIGHT] = held * weight * s[WEIGHT] / water_weight
                        held *= (m[SHIFT] + weight) / water_weight - 1
                    loss = m[RESPONSE] * math.exp(s[RESPONSE] * u[RESPONSE])
                    own_head = not math.isnan(m[POLDER])
                    polder = m[POLDER] if own_head else exit_level
                    z = held - (polder + loss * (outer - polder) - exit_level)
                    grad[factor], grad[COVER] = held * s[factor], held * s[thickness]
                    grad[RESPONSE] = -loss * (outer - polder) * s[RESPONSE]
                    grad[EXIT] = s[EXIT] * (1.0 if own_head else loss)
                if math.isnan(z):
                    break
                if step == 0 and z < 0:
                    sign = -1.0

                # The nearest point at which the linearised z is 0, over all pieces of the line.
                base, spread = z + loss * level, 1e-18
                for i in range(1, COUNT):
                    base -= grad[i] * u[i]
                    spread += grad[i] ** 2
                nearest, rest, next_level, inverse = np.inf, 0.0, level, 1 / spread
                best, current = np.inf, piece
                for j in range(len(pieces)):
                    a, b = base - loss * pieces[j, 2], loss * pieces[j, 3]
                    v = min(max(a * b / (b * b + spread), pieces[j, 0]), pieces[j, 1])
                    distance = v * v + (a - b * v) ** 2 * inverse
                    score = distance + (j != current) * step * LOYALTY
                    if score < best:
                        best, piece = score, j
                        nearest, rest, target[WATER], grad[WATER] = distance, a - b * v, v, -b
                        next_level = pieces[j, 2] + pieces[j, 3] * v
                move, turned, before, reached = 0.0, 0.0, 0.0, 0.0
                for i in range(COUNT):
                    if i != WATER:
                        target[i] = -rest * inverse * grad[i]
                    change = target[i] - u[i]
                    move, turned = move + change**2, turned + change * last[i]
                    before, reached = before + last[i] ** 2, reached + u[i] ** 2
                    last[i] = change

                if move < CONVERGED**2:
                    beta = index[n, part] = sign * math.sqrt(nearest)
                    if nearest > 1e-16:
                        for i in range(COUNT):
                            alpha[n, part, i] = -target[i] / beta
                    else:
                        for i in range(COUNT):
                            alpha[n, part, i] = grad[i] / math.sqrt(spread + grad[WATER] ** 2)
                    break
                if min(reached, nearest) > REMOTE**2:
                    index[n, part] = sign * np.inf
                    break
                if turned < -0.5 * before:  # it swings about the design point
                    damping = max(damping / 2, 0.05)
                share = min(damping, LONGEST_MOVE / math.sqrt(move))
                level += share * (next_level - level)
                for i in range(COUNT):
                    u[i] += share * last[i]
