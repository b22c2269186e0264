"""Entry point and head from two piezometers under a tide (piping-wbi2017, appendix K)."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.core.errors import refusal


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
        """Both the mean head and the tide must fade inland."""
        heads = self.mean_water_level, self.mean_head_near, self.mean_head_far, self.polder_head
        ranges = self.tidal_range, self.range_near, self.range_far
        for values, names in (
            (heads, "mean_water_level > mean_head_near > mean_head_far > polder_head"),
            (ranges, "tidal_range > range_near > range_far"),
        ):
            if not (np.diff(values) < 0).all():
                given = ", ".join(f"{value:g}" for value in values)
                raise refusal(
                    f"the analysis needs {names}, but they are {given}.",
                    f"de analyse vraagt {names}, maar de waarden zijn {given}.",
                )


class Leakage(NamedTuple):
    """In m. An entry distance runs from the near piezometer to the fictitious entry point."""

    leakage_length: Numbers
    entry_distance: Numbers
    tidal_leakage_length: Numbers
    tidal_entry_distance: Numbers
    storm_leakage_length: Numbers


def leakage(pair: Piezometers) -> Leakage:
    """K.3, which misprints the last: it grows with the fourth root of the duration."""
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
    """The steady head and that in a storm, m NAP, `distance` m behind the near piezometer (K.3)."""
    fit = leakage(pair)
    steady = np.exp(-np.maximum(fit.entry_distance + distance, 0) / fit.leakage_length)
    storm = np.exp(-np.maximum(fit.tidal_entry_distance + distance, 0) / fit.storm_leakage_length)
    daily = pair.polder_head + (pair.mean_water_level - pair.polder_head) * steady
    return (
        pair.polder_head + (water_level - pair.polder_head) * steady,
        daily + (water_level - pair.mean_water_level) * storm,
    )
