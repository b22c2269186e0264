"""The entry point and the head in the aquifer, from the cover or from piezometers.

piping-wbi2017, 7.2.1 and 7.2.14, and appendices E and K.
"""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.core.errors import refusal
from dijkvak.core.text import figure


def leakage_length(
    transmissivity: Numbers, cover_thickness: Numbers, cover_permeability: Numbers
) -> Numbers:
    """Return lambda in m, from k D in m2/s, the cover in m and its vertical permeability in m/s.

    >>> round(float(leakage_length(5e-3, 2.0, 1e-6)), 1)
    100.0
    """
    return np.sqrt(transmissivity * cover_thickness / cover_permeability)


def effective_length(length: Numbers, leakage: Numbers) -> Numbers:
    """Return the sealed length in m that resists as much as a leaky one; 0 without a cover.

    >>> effective_length(100.0, np.array([100.0, 0.0])).round(1).tolist()
    [76.2, 0.0]
    """
    return leakage * np.tanh(length / np.where(leakage > 0, leakage, 1.0))


def seepage_length(
    base: Numbers, effective_foreland: Numbers, is_checked: Numbers = False
) -> Numbers:
    """Return the seepage length in m (7.2.1). The base runs from the outer toe to the exit point.

    The foreland counts for no more than the base itself, unless the further checks were done.

    >>> seepage_length(40.0, np.array([15.0, 70.0])).tolist()
    [55.0, 80.0]
    """
    return base + np.minimum(effective_foreland, np.where(is_checked, np.inf, base))


def response_factor(
    *,
    effective_foreland: Numbers,
    dike_base: Numbers,
    exit_distance: Numbers,
    hinterland_length: Numbers,
    hinterland_leakage: Numbers,
) -> Numbers:
    """Return the share [-] of the outer head above the polder head that is left at the exit point.

    The exit lies `exit_distance` m behind the inner toe. Without a hinterland cover it is 1.

    >>> float(response_factor(effective_foreland=60.0, dike_base=40.0, exit_distance=0.0,
    ...                       hinterland_length=np.inf, hinterland_leakage=100.0))
    0.5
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


def share_after_uplift(length: Numbers, to_first: Numbers) -> Numbers:
    """Return the share [-] of the outer head above the limit potential that is left (7.2.2, 8.5.6).

    Once the cover has lifted `to_first` m from the entry point, the head stays at its limit there.
    It runs straight to that point, past another that lies `length` m from the entry point.

    >>> share_after_uplift(30.0, 50.0)
    0.4
    """
    return 1 - length / to_first


class Piezometers(NamedTuple):
    """A pair in the aquifer, in line across the dike. Levels in m NAP, lengths in m, times in s."""

    mean_water_level: Numbers
    tidal_range: Numbers
    polder_head: Numbers
    mean_head_near: Numbers
    mean_head_far: Numbers
    range_near: Numbers
    range_far: Numbers
    piezometer_spacing: Numbers
    storm_duration: Numbers
    tide_duration: Numbers  # half a period, as is the storm's

    def check(self) -> None:
        """Raise InputError unless both the mean head and the tide fade inland."""
        heads = self.mean_water_level, self.mean_head_near, self.mean_head_far, self.polder_head
        ranges = self.tidal_range, self.range_near, self.range_far
        for values, names in (
            (heads, "mean_water_level > mean_head_near > mean_head_far > polder_head"),
            (ranges, "tidal_range > range_near > range_far"),
        ):
            if not (np.diff(values) < 0).all():
                given = [figure(value) for value in values]
                raise refusal(
                    f"the analysis needs {names}, but they are {', '.join(given)}.",
                    f"voor de analyse moet gelden {names}, maar de waarden zijn "
                    f"{'; '.join(value.nl for value in given)}.",
                )


class Leakage(NamedTuple):
    """Lengths in m. An entry distance runs from the near piezometer to the fictitious entry."""

    leakage_length: Numbers
    entry_distance: Numbers
    tidal_leakage_length: Numbers
    tidal_entry_distance: Numbers
    storm_leakage_length: Numbers


def leakage(pair: Piezometers) -> Leakage:
    """Return the lengths that fit what a pair has measured (K.3).

    The standard misprints that of the storm, which grows with the fourth root of its duration.
    """
    outer, near, far = (
        head - pair.polder_head
        for head in (pair.mean_water_level, pair.mean_head_near, pair.mean_head_far)
    )
    steady = pair.piezometer_spacing / np.log(near / far)
    tidal = pair.piezometer_spacing / np.log(pair.range_near / pair.range_far)
    return Leakage(
        steady,
        steady * np.log(outer / near),
        tidal,
        tidal * np.log(pair.tidal_range / pair.range_near),
        tidal * (pair.storm_duration / pair.tide_duration) ** 0.25,
    )


def exit_heads(
    pair: Piezometers, *, water_level: Numbers, distance: Numbers
) -> tuple[Numbers, Numbers]:
    """Return the steady head and a storm's in m NAP, some m behind the near piezometer (K.3)."""
    fit = leakage(pair)
    steady = np.exp(-np.maximum(fit.entry_distance + distance, 0) / fit.leakage_length)
    storm = np.exp(-np.maximum(fit.tidal_entry_distance + distance, 0) / fit.storm_leakage_length)
    daily = pair.polder_head + (pair.mean_water_level - pair.polder_head) * steady
    return (
        pair.polder_head + (water_level - pair.polder_head) * steady,
        daily + (water_level - pair.mean_water_level) * storm,
    )
