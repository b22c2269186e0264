"""Entry point and response factor from the cover (piping-wbi2017, 7.2.1, 7.2.14 and appendix E)."""

import numpy as np

from dijkvak.core.arrays import Numbers


def leakage_length(
    transmissivity: Numbers, cover_thickness: Numbers, cover_permeability: Numbers
) -> Numbers:
    """Lambda in m, from k D in m2/s, the cover in m and its vertical permeability in m/s."""
    return np.sqrt(transmissivity * cover_thickness / cover_permeability)


def effective_length(length: Numbers, leakage: Numbers) -> Numbers:
    """The sealed length, m, that resists as much as this leaky stretch; 0 without cover."""
    return leakage * np.tanh(length / np.where(leakage > 0, leakage, 1.0))


def seepage_length(base: Numbers, effective_foreland: Numbers) -> Numbers:
    """Outer toe to exit point plus the foreland, at most twice that base (7.2.1), m."""
    return base + np.minimum(effective_foreland, base)


def response_factor(
    *,
    effective_foreland: Numbers,
    dike_base: Numbers,
    exit_distance: Numbers,
    hinterland_length: Numbers,
    hinterland_leakage: Numbers,
) -> Numbers:
    """The share [-] of the outer head above the polder head that is left at the exit point.

    The exit lies `exit_distance` m behind the inner toe. Without a hinterland cover it is 1.
    """
    covered = hinterland_leakage > 0
    leakage = np.where(covered, hinterland_leakage, 1.0)
    hinterland = effective_length(hinterland_length, leakage)
    left = np.maximum(hinterland_length - exit_distance, 0)
    # sinh(left / leakage) / sinh(length / leakage), written so that it can't overflow
    decay = (
        np.exp(-exit_distance / leakage)
        * np.expm1(-2 * left / leakage)
        / np.expm1(-2 * hinterland_length / leakage)
    )
    return np.where(
        covered, hinterland / (effective_foreland + dike_base + hinterland) * decay, 1.0
    )
