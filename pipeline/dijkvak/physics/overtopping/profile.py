"""An outer slope as the overtopping formulas take it, and the rules that it must meet."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.text import Text

# Schematiseringshandleiding hoogte (2016), 4.3.1, with the margins of the official kernel.
NARROWEST = 0.02  # m
STEEPEST_SLOPE, GENTLEST_SLOPE, STEEPEST_BERM = 1.0, 1 / 8, 1 / 15
GRADIENT_MARGIN = 0.0025
MOST_BERMS = 2
ROUGHEST = 0.5
ROUND_OFF = 1e-6  # m

PROBLEMS = {
    "too_few_points": Text("it has fewer than two points", "het heeft minder dan twee punten"),
    "x_step": Text("x must rise by 0.02 m or more", "x moet met minstens 0,02 m toenemen"),
    "descending": Text("z falls towards the crest", "z daalt naar de kruin toe"),
    "roughness": Text("a roughness is outside 0.5 to 1", "een ruwheid ligt buiten 0,5 tot 1"),
    "too_steep": Text("a part is steeper than 1:1", "een deel is steiler dan 1:1"),
    "between_berm_and_slope": Text(
        "a part lies between 1:15 and 1:8", "een deel ligt tussen 1:15 en 1:8"
    ),
    "too_many_berms": Text("it has more than two berms", "het heeft meer dan twee bermen"),
    "berm_at_end": Text("it begins or ends with a berm", "het begint of eindigt met een berm"),
}


@dataclass(frozen=True, eq=False)
class OuterProfile:
    """An outer slope of straight segments, each with its own roughness."""

    x: Floats  # (k + 1,) m, from the outer toe to the outer crest
    z: Floats  # (k + 1,) m NAP
    roughness: Floats  # (k,) 1 is smooth

    @cached_property
    def gradient(self) -> Floats:
        """The rise per metre of each segment."""
        return (self.z[1:] - self.z[:-1]) / (self.x[1:] - self.x[:-1])

    @property
    def is_berm(self) -> Bools:
        """Whether each segment is flat enough to be a berm."""
        return self.gradient <= STEEPEST_BERM + GRADIENT_MARGIN

    @property
    def berm_width(self) -> float:
        """The width in m of all berms together."""
        return float(np.diff(self.x)[self.is_berm].sum())

    @cached_property
    def segments(self) -> Floats:
        """A row per segment for the compiled code: both levels, width, roughness, is a berm."""
        columns = (self.z[:-1], self.z[1:], self.x[1:] - self.x[:-1], self.roughness, self.is_berm)
        return np.ascontiguousarray(np.array(columns, float).T)

    def problems(self) -> list[str]:
        """Return the keys of PROBLEMS that apply, sorted. A valid profile has none."""
        broken: dict[str, bool | np.bool_] = {
            "too_few_points": len(self.x) < 2,
            "x_step": not (np.diff(self.x) >= NARROWEST - ROUND_OFF).all(),
            "descending": not (np.diff(self.z) >= 0).all(),
            "roughness": not ((self.roughness >= ROUGHEST) & (self.roughness <= 1)).all(),
        }
        if not any(broken.values()):
            berm, gentle = self.is_berm, self.gradient < GENTLEST_SLOPE - GRADIENT_MARGIN
            broken = {
                "too_steep": (self.gradient > STEEPEST_SLOPE + GRADIENT_MARGIN).any(),
                "between_berm_and_slope": (gentle & ~berm).any(),
                "too_many_berms": berm.sum() > MOST_BERMS,
                "berm_at_end": berm[0] or berm[-1],
            }
        return sorted(code for code, applies in broken.items() if applies)

    def carried_down(self, toe_level: float) -> "OuterProfile":
        """Return the profile with its lowest slope carried on to a toe that lies lower."""
        if not toe_level < self.z[0]:
            return self
        toe_x = self.x[0] - (self.z[0] - toe_level) / self.gradient[0]
        return replace(self, x=np.append(toe_x, self.x[1:]), z=np.append(toe_level, self.z[1:]))

    def carried_up(self, crest_level: float) -> "OuterProfile":
        """Return the profile with its highest slope carried on to a crest that lies higher."""
        if not crest_level > self.z[-1]:
            return self
        top_x = self.x[-1] + (crest_level - self.z[-1]) / self.gradient[-1]
        return replace(self, x=np.append(self.x[:-1], top_x), z=np.append(self.z[:-1], crest_level))

    def without_rounded_top(self) -> "OuterProfile":
        """Return the profile with its last segment as steep as the steepest above the berms."""
        above_berms = np.flatnonzero(self.is_berm).max(initial=-1) + 1
        width = (self.z[-1] - self.z[-2]) / self.gradient[above_berms:].max()
        return replace(self, x=np.append(self.x[:-1], self.x[-2] + width))

    def rough_below(self, level: float, roughness: float) -> "OuterProfile":
        """Return the profile with a revetment up to a level in m NAP.

        A berm that the revetment covers only in part stays smooth.
        """
        x, z = self.x, self.z
        crossed = int(np.searchsorted(z, level)) - 1
        if 0 <= crossed < len(x) - 1 and not self.is_berm[crossed]:
            edge = x[crossed] + (level - z[crossed]) / self.gradient[crossed]
            if min(edge - x[crossed], x[crossed + 1] - edge) >= NARROWEST:
                x, z = np.insert(x, crossed + 1, edge), np.insert(z, crossed + 1, level)
        return OuterProfile(x, z, np.where(z[1:] <= level, roughness, 1.0))

    def shifted(self, *, level: float, to_offset: float) -> "OuterProfile":
        """Return the profile moved sideways until it has a level at an offset, for drawing it."""
        return replace(self, x=self.x + to_offset - np.interp(level, self.z, self.x))


def smooth_profile(x: Floats, z: Floats) -> OuterProfile:
    """Return the profile through these points, without any roughness."""
    return OuterProfile(x, z, np.ones(max(len(x) - 1, 0)))
