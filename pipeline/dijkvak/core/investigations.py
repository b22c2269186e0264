"""A CPT or a boring as its file has it, and the classes of soil in which it is read."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from dijkvak.core.cpt import Cpt

CPT, BORING = "cpt", "boring"
CELL = 0.1  # m; a file is read in cells of this height, from its ground down
CLASSES = ("peat", "organic_clay", "clay", "doubtful", "sand")  # the lightest first
PEAT, ORGANIC_CLAY, CLAY, DOUBTFUL, SAND = range(len(CLASSES))
UNKNOWN = -1  # pre-drilled, or not described


class Described(NamedTuple):
    """One layer of a boring."""

    top: float  # m below the ground
    bottom: float
    soil: int  # among CLASSES, or UNKNOWN


@dataclass(frozen=True, eq=False)
class Investigation:
    """One file. With a `reason` it is left out, and holds as much as could be read."""

    id: str
    file: str
    kind: str | None = None  # CPT or BORING
    position: tuple[float, float] = (math.nan, math.nan)  # m RD
    ground_level: float = math.nan  # m NAP
    cpt: Cpt | None = None
    layers: tuple[Described, ...] = ()
    is_archived: bool = False  # the register has it under its looser regime, IMBRO/A
    reason: str = ""
    may_hide_sand: bool = False  # it is left out for a fault, and nothing else tells what it showed

    @property
    def has_place(self) -> bool:
        return math.isfinite(self.position[0])

    @property
    def length(self) -> float:
        """The depth in m that it reaches."""
        ends = (layer.bottom for layer in self.layers)
        return float(self.cpt.depth[-1]) if self.cpt else max(ends, default=0.0)


class OwnLayer(NamedTuple):
    """A part of a file as the engineer reads it."""

    top_level: float  # m NAP
    bottom_level: float
    soil_name: str
    is_aquifer: bool
