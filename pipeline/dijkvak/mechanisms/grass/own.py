"""What a project's `[grass]` table adds: drawn outer profiles and crest level curves."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text, joined, some, suggestion
from dijkvak.mechanisms.grass.fields import PRFL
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


@dataclass(frozen=True)
class GrassInput:
    slopes: Mapping[str, DrawnSlope] = field(default_factory=dict)  # by each of its names
    curves: tuple[CrestCurve, ...] = ()
    allow_unconfirmed: bool = False
    placed: Steps | None = None  # the attribute that names the slopes

    def along(self, attributes: Mapping[str, Steps]) -> "GrassInput":
        """On one trajectory, whose attributes must name only profiles that were read."""
        placed = attributes.get(PRFL.name, Steps.constant(None))
        if unknown := [
            name
            for name in dict.fromkeys(placed.values)
            if name and file_name(name) not in self.slopes
        ]:
            problem = Text(
                f"prfl is {some(unknown)}, but `profiles` under [grass] has no file of that name, "
                "nor a single one with that ID. Add the file there, or correct the name.",
                f"prfl is {some(unknown)}, maar `profiles` onder [grass] heeft geen bestand met "
                "die naam, en ook niet precies één met dat ID. Voeg het bestand toe, of verbeter "
                "de naam.",
            )
            raise InputError(joined([problem, suggestion(unknown[0], self.slopes)], " "))
        return replace(self, placed=placed)

    def between(self, start: float, end: float) -> "GrassInput":
        """With only the profiles that hold there, so that a changed file spares other stretches."""
        if self.placed is None or not any(self.placed.values):
            return self
        names = (file_name(name) for name in self.placed.between(start, end).values if name)
        return replace(self, slopes={name: self.slopes[name] for name in names}, placed=None)

    def curves_named(self, name: str) -> list[CrestCurve]:
        wanted = set(path_names(name))
        return [curve for curve in self.curves if wanted.issubset(curve.names)]


def file_name(path: str) -> str:
    return path_names(path)[-1]


def path_names(path: str) -> list[str]:
    """The parts of a name that may hold folders, as they are compared."""
    return re.split(r"[\\/]+", path.strip().strip("\\/").casefold())
