"""What a project's `[grass]` table adds: drawn outer profiles and crest level curves."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.physics.overtopping.profile import Profile


class DrawnSlope(NamedTuple):
    source: str  # the file's name
    profile: Profile  # valid
    crest_level: float  # m NAP
    wall: bool
    repaired: bool


class CrestCurve(NamedTuple):
    """The crest level that keeps overtopping under some discharge, against its frequency."""

    names: tuple[str, ...]  # of its folders and itself, in lower case
    return_period: Floats  # (k,) years, rising
    level: Floats  # (k,) m NAP

    def at(self, probability: float) -> float:
        """Linear in ln(return period); NaN outside the curve."""
        wanted, known = -np.log(probability), np.log(self.return_period)
        return float(np.interp(wanted, known, self.level, left=np.nan, right=np.nan))


@dataclass(frozen=True)
class GrassInput:
    slopes: Mapping[str, DrawnSlope] = field(default_factory=dict)  # by each of its names
    curves: tuple[CrestCurve, ...] = ()
    allow_unconfirmed: bool = False

    def slope(self, name: str) -> DrawnSlope | None:
        return self.slopes.get(path_names(name)[-1])

    def curves_named(self, name: str) -> list[CrestCurve]:
        wanted = set(path_names(name))
        return [curve for curve in self.curves if wanted.issubset(curve.names)]


def path_names(path: str) -> list[str]:
    """The parts of a name that may hold folders, as they are compared."""
    return re.split(r"[\\/]+", path.strip().strip("\\/").casefold())
