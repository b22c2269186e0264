"""Boosted decision trees that learn which of many candidates a person chooses."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.compiled import compiled

TREES, DEPTH = 70, 5
CLASSES = 32  # per trait, equally filled; a tree splits between two of them
SAMPLE = 5000  # candidates, drawn by their prior, that set the classes
TRAITS_PER_TREE = 7  # drawn at random, so that the trees differ
PACE = 0.12  # the share of its own advice that a tree adds
SHRINKAGE = 5.0  # examples' worth of doubt in each leaf, so that few examples teach little
NEGLIGIBLE = 1e-3  # likelihood of a candidate that teaches nothing more


class Trees(NamedTuple):
    """Fork 1 is the root. Fork k leads to 2k + 1 if its trait is over the limit, else to 2k."""

    trait: Ints  # (trees, 2 ** DEPTH) per fork
    limit: Floats  # (trees, 2 ** DEPTH) per fork
    score: Floats  # (trees, 2 ** DEPTH) per leaf


def boosted(traits: Floats, prior: Floats, chosen: Bools) -> Trees:
    """Trees whose scores, added to the (n, k) `prior`, make the chosen candidates likely.

    `traits` are (n, k, traits). An example without a chosen candidate teaches nothing.
    """
    flat = traits.reshape(prior.size, -1)
    random, grown, first = np.random.default_rng(0), [], likelihood(prior).ravel()
    typical = flat[random.choice(len(flat), SAMPLE, p=first / first.sum())]
    limits = np.quantile(typical, np.linspace(0, 1, CLASSES + 1)[1:], axis=0)
    limits[-1] = np.inf
    classes = np.column_stack(list(map(np.searchsorted, limits.T, flat.T))).astype(np.uint8)
    count = chosen.sum(axis=1, keepdims=True)
    wanted, score = (chosen / np.maximum(count, 1)).ravel(), prior.copy()
    for _ in range(TREES):
        likely = (likelihood(score) * (count > 0)).ravel()
        active = np.flatnonzero(likely + wanted > NEGLIGIBLE)
        drawn = random.permutation(flat.shape[1])[:TRAITS_PER_TREE]
        trait, split, leaf = _grown(classes, drawn, active, wanted, likely)
        grown.append((trait, limits[split, trait], leaf))
        score += scores(Trees(*(part[None] for part in grown[-1])), traits)
    return Trees(*map(np.array, zip(*grown, strict=True)))


def likelihood(score: Floats) -> Floats:
    """Return the likelihood of each of (n, k) candidates, so that a row adds up to 1."""
    weight = np.exp(score - score.max(axis=1, keepdims=True))
    return weight / weight.sum(axis=1, keepdims=True)


@compiled
def scores(trees: Trees, traits: Floats) -> Floats:
    """Return the (n, k) scores that the trees give candidates with (n, k, traits)."""
    total = np.zeros(traits.shape[:2])
    forks = np.empty(traits.shape[1], np.uint64)
    for row in range(len(total)):
        for tree in range(len(trees.score)):
            trait, limit, score = trees.trait[tree], trees.limit[tree], trees.score[tree]
            for i in range(len(forks)):
                forks[i] = 1
            for _ in range(DEPTH):  # level by level, so that no step waits for the one before
                for i, fork in enumerate(forks):
                    forks[i] = fork + fork + np.uint64(traits[row, i, trait[fork]] > limit[fork])
            for i in range(len(forks)):
                total[row, i] += score[forks[i] - np.uint64(2**DEPTH)]
    return total


@compiled
def _grown(
    classes: Ints, drawn: Ints, active: Ints, wanted: Floats, likely: Floats
) -> tuple[Ints, Ints, Floats]:
    """One Newton step on the softmax loss: each fork's trait and class, and each leaf's score."""
    leaves = 2**DEPTH
    trait, split = np.zeros(leaves, np.int64), np.full(leaves, CLASSES - 1)
    forks = np.ones(len(active), np.int64)
    slope, curve = np.zeros((2, 2 * leaves, len(drawn), CLASSES))
    for level in range(DEPTH + 1):
        for i, candidate in enumerate(active):
            p, fork = likely[candidate], forks[i]
            for k in range(len(drawn) if level < DEPTH else 1):
                slope[fork, k, classes[candidate, drawn[k]]] += wanted[candidate] - p
                curve[fork, k, classes[candidate, drawn[k]]] += p * (1 - p)
        if level < DEPTH:
            for fork in range(2**level, 2 ** (level + 1)):
                k, split[fork] = _best_split(slope[fork], curve[fork])
                trait[fork] = drawn[k]
            for i, fork in enumerate(forks):
                forks[i] = 2 * fork + (classes[active[i], trait[fork]] > split[fork])
    score = np.empty(leaves)
    for leaf in range(leaves):
        score[leaf] = slope[leaves + leaf, 0].sum() / (curve[leaves + leaf, 0].sum() + SHRINKAGE)
    return trait, split, PACE * score


@compiled
def _best_split(slope: Floats, curve: Floats) -> tuple[int, int]:
    """The row and the last class on the low side, from (traits, classes) sums."""
    all_slope, all_curve = slope[0].sum(), curve[0].sum()
    best, found = all_slope**2 / (all_curve + SHRINKAGE), (0, CLASSES - 1)
    for k in range(len(slope)):
        low_slope = low_curve = 0.0
        for last in range(CLASSES - 1):
            low_slope, low_curve = low_slope + slope[k, last], low_curve + curve[k, last]
            gain = low_slope**2 / (low_curve + SHRINKAGE)
            gain += (all_slope - low_slope) ** 2 / (all_curve - low_curve + SHRINKAGE)
            if gain > best:
                best, found = gain, (k, last)
    return found
