"""Probabilities, reliability indices and the lognormal distribution."""

import numpy as np
from scipy.special import ndtr, ndtri

from dijkvak.core.arrays import Numbers

LOW, HIGH = -1.6448536269514722, 1.6448536269514722  # standard normal at 5 % and 95 %


def reliability_index(probability: Numbers) -> Numbers:
    return -ndtri(probability)


def failure_probability(index: Numbers) -> Numbers:
    return ndtr(-index)


def lognormal_value(mean: Numbers, sd: Numbers, u: Numbers, shift: Numbers = 0.0) -> Numbers:
    """A shifted lognormal variable at standard normal value `u` (piping-wbi2017, 7.2.7).

    The mean includes the shift. A mean that does not exceed the shift is returned as it is.
    """
    excess = np.subtract(mean, shift)
    variance = np.log1p((sd / np.where(excess > 1e-100, excess, np.inf)) ** 2)
    return shift + excess * np.exp(np.sqrt(variance) * u - variance / 2)
