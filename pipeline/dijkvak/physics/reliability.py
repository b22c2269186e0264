"""Probabilities, reliability indices, the lognormal distribution and parallel systems."""

import math
from statistics import NormalDist

import numpy as np

from dijkvak.core.arrays import Floats, Numbers

LOW, HIGH = -1.6448536269514722, 1.6448536269514722  # standard normal at 5 % and 95 %
REMOTE = 30.0  # an index beyond this stands for a probability of 0 or 1
NODES = 12  # a side of the quadrature; this gives a system's index to 0.005
SYSTEMS_AT_ONCE = 2048  # keeps the quadrature's arrays at a few MB

# From the standard library, since importing scipy takes longer than all of a run's calls.
_erfc = np.frompyfunc(math.erfc, 1, 1)
_quantile = np.frompyfunc(NormalDist().inv_cdf, 1, 1)


def reliability_index(probability: Numbers) -> Numbers:
    """Infinite for a probability of 0 or 1, and NaN beyond them."""
    p = np.asarray(probability, float)
    within = (p > 0) & (p < 1)
    index = np.where(p == 0, np.inf, np.where(p == 1, -np.inf, np.nan))
    index[within] = -_quantile(p[within])
    return index[()]


def failure_probability(index: Numbers) -> Numbers:
    with np.errstate(invalid="ignore", under="ignore"):
        return np.asarray(_erfc(np.divide(index, math.sqrt(2))), float) / 2


def lognormal_terms(mean: Numbers, sd: Numbers, shift: Numbers = 0.0) -> tuple[Numbers, Numbers]:
    """Return the median above the shift, and the standard deviation of the logarithm.

    The mean includes the shift. A mean that does not exceed the shift has no spread.
    """
    excess = np.subtract(mean, shift)
    ratio = 1 + (sd / np.where(excess > 1e-100, excess, np.inf)) ** 2
    return excess / np.sqrt(ratio), np.sqrt(np.log(ratio))


def lognormal_value(mean: Numbers, sd: Numbers, u: Numbers, shift: Numbers = 0.0) -> Numbers:
    """Return a shifted lognormal variable at standard normal value `u` (piping-wbi2017, 7.2.7)."""
    median, sigma = lognormal_terms(mean, sd, shift)
    return shift + median * np.exp(sigma * u)


def parallel_index(index: Floats, alpha: Floats) -> Floats:
    """Return the (n,) reliability index of the event that three linear limit states all fail.

    `index` is (n, 3), with -inf for one that has failed already, and `alpha` (n, 3, variables).
    """
    order = np.argsort(-index, axis=1)
    rows = np.arange(len(index))[:, None]
    index, alpha = index[rows, order], alpha[rows, order]
    system = np.where(np.isnan(index).any(axis=1), np.nan, index[:, 0])
    joint = np.flatnonzero((np.abs(system) < REMOTE) & (index[:, 1] > -REMOTE))
    for start in range(0, len(joint), SYSTEMS_AT_ONCE):
        some = joint[start : start + SYSTEMS_AT_ONCE]
        probability = _all_fail(index[some], alpha[some] @ alpha[some].transpose(0, 2, 1))
        system[some] = np.maximum(system[some], reliability_index(np.minimum(probability, 1)))
    return system


def _all_fail(index: Floats, correlation: Floats) -> Floats:
    """Genz's separation of variables, by Gauss-Legendre quadrature. The indices must fall."""
    from scipy.special import ndtr, ndtri  # here they are called millions of times

    node, weight = np.polynomial.legendre.leggauss(NODES)
    node, weight = (node + 1) / 2, weight / 2
    first, second, third = index.T[..., None]
    c21, c31, r32 = (correlation[:, i, j, None] for i, j in ((1, 0), (2, 0), (2, 1)))
    c22 = np.sqrt(np.maximum(1 - c21**2, 1e-12))
    c32 = (r32 - c21 * c31) / c22
    c33 = np.sqrt(np.maximum(1 - c31**2 - c32**2, 1e-12))
    e1 = ndtr(-first)
    y1 = ndtri(node * e1)
    e2 = ndtr((-second - c21 * y1) / c22)
    y2 = ndtri(np.maximum(node * e2[..., None], 1e-300))
    e3 = ndtr(((-third - c31 * y1) / c33)[..., None] - (c32 / c33)[..., None] * y2)
    return (e1 * e2 * (e3 @ weight)) @ weight


def parallel_alpha(index: Floats, alpha: Floats) -> Floats:
    """Return that system's (n, variables) influence coefficients: how each mean moves its index."""
    step, system = 0.01, parallel_index(index, alpha)
    with np.errstate(invalid="ignore"):  # a system that can't fail has no influences
        shares = [parallel_index(index + step * part, alpha) - system for part in np.eye(3)]
        combined = np.einsum("pn,npv->nv", shares, alpha)
        return combined / np.linalg.norm(combined, axis=1, keepdims=True)
