"""The effective cover under a ditch (piping-wbi2017, C.2)."""

from collections.abc import Sequence
from itertools import pairwise

SPREAD = 2.0  # m up per m across: how the ground beside a ditch bears on its bottom


def effective_cover(
    x: Sequence[float], z: Sequence[float], aquifer_top: float
) -> tuple[float, str]:
    """Thickness in m, and the rule that gave it. The points are bank, corner, corner, bank."""
    if min(z[1], z[2]) <= aquifer_top:
        return 0.0, "no_cover"
    bank, bottom = min(z[0], z[3]), (z[1] + z[2]) / 2
    width = _at_level(x[2], z[2], x[3], z[3], bank) - _at_level(x[1], z[1], x[0], z[0], bank)
    steep = z[0] - z[1] > SPREAD * (x[1] - x[0]) or z[3] - z[2] > SPREAD * (x[3] - x[2])
    if width < bank - aquifer_top and not steep:
        return bank - aquifer_top, "narrow"
    if x[2] - x[1] > bottom - aquifer_top:
        return bottom - aquifer_top, "wide"
    middle = (x[1] + x[2]) / 2
    sides = (
        [(0.0, bottom - aquifer_top), *((abs(x[i] - middle), z[i] - aquifer_top) for i in side)]
        for side in ((1, 0), (2, 3))
    )
    return max(min(map(_crossing, sides)), 0.0), "intermediate"


def _at_level(
    corner_x: float, corner_z: float, bank_x: float, bank_z: float, level: float
) -> float:
    if bank_z <= max(level, corner_z):
        return bank_x
    return corner_x + (bank_x - corner_x) * max(level - corner_z, 0) / (bank_z - corner_z)


def _crossing(outline: list[tuple[float, float]]) -> float:
    """Height at which an outline of (distance, height) meets the spread line, else its end."""
    for (x0, z0), (x1, z1) in pairwise(outline):
        before, after = z0 - SPREAD * x0, z1 - SPREAD * x1
        if after <= 0 < before:
            return z0 + (z1 - z0) * before / (before - after)
    return outline[-1][1]
