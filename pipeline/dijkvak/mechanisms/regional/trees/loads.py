"""The weight of a tree, and the wind on its crown (App. 6)."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.mechanisms.regional.rules import TreeRules

AIR_DENSITY = 1.25  # kg/m3


class TreeLoad(NamedTuple):
    """The sizes of a tree, and the forces that it puts on the dike."""

    crown_diameter: Numbers  # m
    trunk_diameter: Numbers  # m
    root_diameter: Numbers  # m
    wind_pressure: Numbers  # kPa
    crown_area: Numbers  # m2
    total_wind_force: Numbers  # kN
    wind_force: Numbers  # kN per m of dike
    wind_height: Numbers  # m
    tree_volume: Numbers  # m3
    weight_force: Numbers  # kN per m of dike
    root_pressure: Numbers  # kPa, down on one half of the root plate and up on the other


def height_class(height: Numbers, rules: TreeRules) -> Numbers:
    """Return the column of App. 6, table 1 for a height in m. The last serves taller trees too."""
    return np.searchsorted(rules.height[:-1], height)


def tree_load(
    height: Numbers,
    rules: TreeRules,
    *,
    crown: Numbers = np.nan,
    trunk: Numbers = np.nan,
    root: Numbers = np.nan,
) -> TreeLoad:
    """Return the loads of a tree in leaf (App. 6). Diameters that are NaN follow from the height.

    All sizes are in m. The appendix works out a tree of 10 m:

    >>> from dijkvak.mechanisms.regional.rules import RULES
    >>> load = tree_load(10.0, RULES.trees)
    >>> print(f"{load.wind_force:.1f} kN/m at {load.wind_height:.1f} m")
    4.0 kN/m at 6.5 m
    >>> print(f"{load.weight_force:.1f} kN/m")
    4.7 kN/m
    """
    size = height_class(height, rules)
    beyond_table = np.maximum(height / rules.height[-1], 1)
    crown = np.where(np.isnan(crown), rules.crown_share * height, crown)
    trunk = np.where(np.isnan(trunk), np.take(rules.trunk_diameter, size) * beyond_table, trunk)
    root = np.where(np.isnan(root), np.take(rules.root_diameter, size), root)
    gusts = 1 + 7 * rules.turbulence_intensity
    pressure = gusts * AIR_DENSITY / 2 * rules.drag_coefficient * rules.wind_speed**2 / 1000
    area = np.pi / 4 * crown**2
    force, arm = pressure * area / root, np.maximum(height - crown / 2, 0)
    volume = 2 / 3 * np.pi / 4 * trunk**2 * height  # the printed formula lacks the 2/3 that it uses
    return TreeLoad(
        crown_diameter=crown,
        trunk_diameter=trunk,
        root_diameter=root,
        wind_pressure=np.full(np.shape(area), pressure),
        crown_area=area,
        total_wind_force=pressure * area,
        wind_force=force,
        wind_height=arm,
        tree_volume=volume,
        weight_force=rules.wood_unit_weight * volume / root,
        root_pressure=4 * force * arm / root**2,
    )
