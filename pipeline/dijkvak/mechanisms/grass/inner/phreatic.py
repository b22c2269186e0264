"""The rise of the phreatic level in a sand core (grass-wbi2017, 6.6.8)."""

from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Numbers


@dataclass(frozen=True, eq=False)
class SandCores(Columns):
    """The input of the formulas. An absent number is NaN."""

    water_level: Floats  # m NAP
    daily_phreatic_level: Floats  # m NAP
    crest_level: Floats  # m NAP
    sand_height: Floats  # m
    waterline_distance: Floats  # m from the inner toe
    permeability: Floats  # m/s
    porosity: Floats
    high_water_duration: Floats  # s
    is_overtopped: Bools
    infiltration_capacity: Floats  # m/s
    overtopping_duration: Floats  # s
    wet_fraction: Floats


@dataclass(frozen=True, eq=False)
class Rise(Columns):
    """The phreatic level at the inner toe, and its parts."""

    penetration_length: Floats  # m
    rise_high_water: Floats  # m
    rise_infiltration: Floats  # m
    phreatic_level: Floats  # m NAP


def penetration_length(
    *, sand_height: Numbers, permeability: Numbers, porosity: Numbers, duration: Numbers
) -> Numbers:
    """Return how far in m a high water of a duration in s gets into the sand.

    The example of chapter 7 comes to 57 m:

    >>> sand = {"sand_height": 7, "permeability": 5e-4, "porosity": 0.35}
    >>> round(penetration_length(**sand, duration=45 * 3600))
    57
    """
    return np.sqrt(2 * sand_height * permeability * duration / porosity)


def phreatic_rise(cores: SandCores) -> Rise:
    """Return the level that high water and infiltration give together. It stops at the crest."""
    length = penetration_length(
        sand_height=cores.sand_height,
        permeability=cores.permeability,
        porosity=cores.porosity,
        duration=cores.high_water_duration,
    )
    reached = np.maximum(1 - cores.waterline_distance / length, 0)
    high_water = np.maximum(cores.water_level - cores.daily_phreatic_level, 0) * reached
    taken_up = cores.infiltration_capacity * cores.overtopping_duration * cores.wet_fraction
    infiltration = np.where(cores.is_overtopped, taken_up / cores.porosity, 0.0)
    level = cores.daily_phreatic_level + high_water + infiltration
    level = np.where(level > cores.crest_level, cores.crest_level, level)
    return Rise(length, high_water, infiltration, level)
