"""Berms, fitted afresh between a fixed crest and toe, relative to that slope's own steepness."""

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.terrain.shape import PER_METRE, STEP, falls

FLATTER = 0.8  # a berm has less than this share of the slope's steepness
LEAST_GAIN = 0.45  # m of height that it must hold back, compared with that
NARROWEST = 2 * PER_METRE
LEAST_SLOPE = 0.4  # m of height above and below it
STEEPEST = 0.5
BEND_BONUS = 0.3


@compiled
def fit_berms(z: Floats, crests: Ints, toes: Ints) -> tuple[Ints, Ints, Floats]:
    """Root and edge in nodes from the crest (or -1), and the confidence. Arguments index z."""
    count = len(crests)
    roots, edges, confidence = np.full(count, -1), np.full(count, -1), np.zeros(count)
    for row in range(count):
        nodes, towards = abs(toes[row] - crests[row]) + 1, np.sign(toes[row] - crests[row])
        slope = np.empty(nodes)
        for i in range(nodes):
            slope[i] = z[crests[row] + towards * i]
        fall = falls(slope, 1)
        height = weighted = 1e-9
        for value in fall:
            height += max(value, 0.0)
            weighted += max(value, 0.0) * min(value, STEEPEST)
        limit, earned = FLATTER * weighted / height, np.zeros(nodes)
        best, best_root, root = LEAST_GAIN, -np.inf, -1
        for i in range(1, nodes):
            earned[i] = earned[i - 1] + STEP * (limit - abs(fall[i + 1]))
            start = i - NARROWEST
            if start >= 0 and slope[0] - slope[start] >= LEAST_SLOPE:
                score = BEND_BONUS * (fall[start] - fall[start + PER_METRE]) - earned[start]
                if score > best_root:
                    best_root, root = score, start
            score = best_root + earned[i] - BEND_BONUS * (fall[i] - fall[i + PER_METRE])
            if score > best and slope[i] - slope[-1] >= LEAST_SLOPE:
                best, roots[row], edges[row] = score, root, i
        confidence[row] = 1 - 0.7 * LEAST_GAIN / best
    return roots, edges, confidence
