"""Fixed points for the mean of a frequency over standard normal variables."""

import functools
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.special import ndtri

from dijkvak.core.arrays import Floats

# The direction numbers of Sobol's sequence in seven dimensions (Joe and Kuo, 2008).
DIRECTION_NUMBERS = (
    (1, 1, 1, 1, 1, 1),
    (1, 3, 5, 15, 17, 51),
    (1, 3, 3, 9, 29, 23),
    (1, 3, 1, 5, 31, 29),
    (1, 1, 1, 11, 31, 55),
    (1, 1, 3, 3, 25, 9),
    (1, 3, 5, 13, 11, 37),
)
BITS = 6
# Eight of Sobol's points lie in one plane, so the corners of a cube take their place. It is turned
# so that they stay apart where a variable has no effect, as the water level's on the coast.
CUBE = np.array(list(product((-1.0, 1.0), repeat=3))) @ (np.full((3, 3), 2 / 3) - np.eye(3))
FURTHEST_CENTRE = 3.5
NEVER = 1e-20  # per year; stands in for 0 under a logarithm
# From here failure by waves is found where overflow hides it, as behind a wide berm.
HIGH_WAVES = np.array([0, 1.5, 1.5, 1, 0.5, 0.5, 0])
STEERING = 6  # variables; the last one, the factor on the run-up, hardly matters


def sobol(count: int, dimensions: int) -> Floats:
    """Return the first points of Sobol's sequence, up to 64.

    >>> sobol(4, 2).tolist()
    [[0.0, 0.0], [0.5, 0.5], [0.25, 0.75], [0.75, 0.25]]
    """
    directions = np.array(DIRECTION_NUMBERS[:dimensions]) << np.arange(BITS)[::-1]
    bits = np.arange(count)[:, None, None] >> np.arange(BITS) & 1
    return np.bitwise_xor.reduce(bits * directions, axis=2) / 2**BITS


@functools.cache
def normal_points(count: int, dimensions: int) -> Floats:
    """Return evenly spread points whose mean and covariance are exactly the standard normal's."""
    if (count, dimensions) == CUBE.shape:
        return CUBE
    half = ndtri(sobol(count // 2, dimensions) + 1 / count)
    points = np.vstack([half, -half])
    return np.linalg.solve(np.linalg.cholesky(points.T @ points / count), points.T).T


def centres_of(frequencies: Callable[[Floats], Floats], dimensions: int) -> tuple[Floats, float]:
    """Return two points near which the mean gets most of its value, and a first guess of that mean.

    `frequencies` gives the frequency at each of some points, of which the first has the lowest.
    """
    steps = np.eye(min(dimensions, STEERING) + 1, dimensions, -1)
    guesses = []

    def uphill(point: Floats) -> Floats:
        found = frequencies(point + steps)
        guesses.append(found[0] * np.exp(-point @ point / 2))
        logarithm = np.log(found + NEVER)
        gradient = (logarithm[1:] - logarithm[0]) @ steps[1:]
        return gradient * FURTHEST_CENTRE / max(np.sqrt(gradient @ gradient), FURTHEST_CENTRE)

    first, second = uphill(np.zeros(dimensions)), HIGH_WAVES[:dimensions]
    return np.array([first + uphill(first), second + uphill(second)]) / 2, max(guesses)


def around(centres: Floats, count: int) -> tuple[Floats, Floats]:
    """Return `count` points around each centre, and the weights that make their sum a mean."""
    points = (centres[:, None] + normal_points(count, centres.shape[1])).reshape(
        -1, centres.shape[1]
    )
    likelihood = np.exp(points @ centres.T - (centres**2).sum(axis=1) / 2)
    return points, 1 / (count * likelihood.sum(axis=1))
