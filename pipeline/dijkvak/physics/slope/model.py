"""A slope in two dimensions, and a slip plane through it.

The units are m, kPa, kN/m3 and degrees.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Numbers

BISHOP, UPLIFT_VAN, SPENCER = "bishop", "uplift_van", "spencer"
MOHR_COULOMB, SHANSEP, SU_TABLE = "mohr_coulomb", "shansep", "su_table"
RIGHT, LEFT = 1, -1  # the direction of sliding
WATER_UNIT_WEIGHT = 9.81


class Line(NamedTuple):
    """A line is straight between its points, and level beyond its ends."""

    x: Floats  # rising
    z: Floats

    @staticmethod
    def through(*points: tuple[float, float]) -> "Line":
        """Return the line through these points. An x that steps back is moved up to the last."""
        x, z = np.array(points, float).T
        return Line(np.maximum.accumulate(x), z.copy())

    def at(self, x: Numbers) -> Numbers:
        return np.interp(x, self.x, self.z)


class Soil(NamedTuple):
    """A soil has a weight and a strength, both below and above the phreatic line."""

    name: str
    unit_weight: float  # below the phreatic line
    unsaturated_unit_weight: float
    strength_model: str = MOHR_COULOMB  # below the phreatic line
    strength_model_above: str = MOHR_COULOMB
    cohesion: float = 0.0
    friction_angle: float = 0.0
    dilatancy_angle: float = 0.0
    strength_ratio: float = 0.0
    strength_exponent: float = 0.0
    su_table: tuple[tuple[float, float], ...] = ()  # effective stress (rising) and strength
    drained_above: tuple[float, float, float] | None = None  # other c, phi and psi above the line


class State(NamedTuple):
    """A state gives the yield stress in a whole layer. A stated yield stress holds at (x, z)."""

    kind: Literal["pop", "ocr", "yield_stress"]
    value: float
    x: float = math.nan
    z: float = math.nan


class Layer(NamedTuple):
    """A layer is a polygon of one soil. Where two overlap, the smaller one holds.

    The polygon may run either way round, and does not repeat its first point.
    """

    x: Floats
    z: Floats
    soil: Soil
    state: State | None = None
    is_fresh: bool = False  # the soil under it has not consolidated under its weight
    drains: bool = True  # if not, its pore water carries the weight of the fresh layers above it


class LevelLine(NamedTuple):
    """A level line has a value just above it and one just below it: a head, or else a POP."""

    level: Line
    above: Line
    below: Line


class Load(NamedTuple):
    """A load presses on a strip of the surface."""

    start_x: float
    end_x: float
    pressure: float  # downward
    spread_angle: float = 0.0
    consolidation: float | tuple[float, ...] = 0.0  # 0 to 1; one for all layers, or one each
    horizontal_force: float = 0.0  # kN/m at the surface, in the direction of sliding


@dataclass(frozen=True, eq=False)
class Stage:
    """A stage is the soil, water and loads at one time.

    Of a list of stages the last is computed, and the earlier ones only give the yield stress.
    """

    layers: tuple[Layer, ...]
    phreatic_line: Line | None = None
    reference_lines: tuple[LevelLine, ...] = ()
    loads: tuple[Load, ...] = ()
    state_lines: tuple[LevelLine, ...] = ()
    water_unit_weight: float = WATER_UNIT_WEIGHT


class Arcs(NamedTuple):
    """This plane is an arc, a level bar and an arc. With one centre for both it is a circle."""

    left_x: float
    left_z: float
    right_x: float
    right_z: float
    tangent_level: float

    @staticmethod
    def circle(x: float, z: float, radius: float) -> "Arcs":
        return Arcs(x, z, x, z, z - radius)

    @property
    def radius(self) -> float:
        return self.left_z - self.tangent_level

    def at(self, x: Floats) -> Floats:
        radius = np.where(x < self.left_x, self.left_z, self.right_z) - self.tangent_level
        away = x - np.clip(x, self.left_x, self.right_x)
        return self.tangent_level + radius - np.sqrt(np.maximum(radius**2 - away**2, 0))


Plane = Arcs | Line


def facing(plane: Plane, direction: int) -> Plane:
    """Return the plane itself for RIGHT, and its mirror image for LEFT."""
    if direction == RIGHT:
        return plane
    if isinstance(plane, Line):
        return Line(-plane.x[::-1], plane.z[::-1])
    return Arcs(-plane.right_x, plane.right_z, -plane.left_x, plane.left_z, plane.tangent_level)


class Limits(NamedTuple):
    """The limits say which planes a search may take."""

    entry: tuple[float, float] = (-math.inf, math.inf)  # x, rising
    exit: tuple[float, float] = (-math.inf, math.inf)
    minimum_depth: float = 1.0
    minimum_length: float = 3.0


NO_LIMITS = Limits(minimum_depth=0.0, minimum_length=0.0)


@dataclass(frozen=True)
class Slip:
    """A slip is a plane with its factor of safety, or else the reason why there is none."""

    factor: float = math.nan
    plane: Plane | None = None
    entry_x: float = math.nan
    entry_level: float = math.nan
    exit_x: float = math.nan
    exit_level: float = math.nan
    depth: float = math.nan
    interslice_angle: float = math.nan  # Spencer
    slices: int = 0
    evaluations: int = 1
    reason: str = ""

    def outline(self, points: int = 40) -> Line:
        """Return the part of the plane that lies in the ground."""
        assert self.plane is not None
        first, last = sorted((self.entry_x, self.exit_x))
        if isinstance(self.plane, Line):
            x = self.plane.x
        else:  # closest together at the ends, where an arc is steep
            x = first + (last - first) * (1 - np.cos(np.linspace(0, np.pi, points))) / 2
            x = np.append(x, [self.plane.left_x, self.plane.right_x])
        x = np.unique(np.clip(np.append(x, [first, last]), first, last))
        return Line(x, self.plane.at(x))


def weakest(slips: Sequence[Slip]) -> Slip:
    """Return the slip with the lowest factor, with the number of planes that all have tried."""
    best = min(slips, key=lambda slip: slip.factor if slip.plane else math.inf)
    return replace(best, evaluations=sum(slip.evaluations for slip in slips))


def tree_loads(
    x: float,
    root_diameter: float,
    wind_force: float,
    wind_height: float,
    weight_force: float,
    direction: int,
    spread_angle: float = 30.0,
) -> tuple[Load, ...]:
    """Return the loads of a tree at x, with the wind towards `direction`.

    The forces are in kN/m (STOWA 2015-15, App. 6). The wind's moment presses on the leeward half of
    the root plate, and lifts the other half.
    """
    half = root_diameter / 2
    pressure = direction * wind_force * wind_height / half**2
    return (
        Load(x - half, x + half, weight_force / root_diameter, spread_angle, 1.0, wind_force),
        Load(x, x + half, pressure, spread_angle, 1.0),
        Load(x - half, x, -pressure, spread_angle, 1.0),
    )
