"""From a profile, a soil column and water lines to the stages of a slope."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints, runs
from dijkvak.core.polyline import thinned
from dijkvak.core.soil import SoilColumn
from dijkvak.mechanisms.stability.materials import Material
from dijkvak.mechanisms.stability.profile import INWARD, STEEP, Profile
from dijkvak.mechanisms.stability.water import Water
from dijkvak.physics.slope.lines import between, clipped
from dijkvak.physics.slope.model import (
    SHANSEP,
    WATER_UNIT_WEIGHT,
    Layer,
    LevelLine,
    Line,
    Load,
    Soil,
    Stage,
    State,
)

THINNEST_AQUIFER = 0.5  # m (piping-wbi2017, 5.2)
THINNEST_COVER = 0.05  # m, the accuracy of the terrain
UPLIFT_SPACING = 0.5  # m
HEAD_WITHIN = 0.01  # m; a head line that uplift has limited is thinned to this
UPLIFT_BELOW = 1.2  # with a lower uplift factor,
BURSTING_COVER = 4.0  # cover thinner than this many m has no strength
BURST = " (uplift)"  # after the name of its soil
SOUND_COVER = 2.0  # m; a shorter piece between two burst ones has burst too


@dataclass(frozen=True)
class Case:
    """One soil scenario on one side of one cross-section. `replace` gives a variant."""

    profile: Profile
    column: SoilColumn
    weight: float  # of the scenario
    body: Material
    materials: tuple[Material, ...]  # per layer of the column
    water: Callable[[Profile], Sequence[Water]]  # per stage; the last is computed
    method: str
    uplift_method: str | None = None  # takes its place where the uplift factor is below 1.2
    traffic: tuple[float, float] = (0.0, 0.0)  # kPa, and m of width
    loads: tuple[Load, ...] = ()  # further ones

    @property
    def bottom(self) -> float:
        return max(self.profile.floor, self.column.bottom)

    @property
    def crossed_layers(self) -> Ints:
        """The layers of the column that a plane can cross."""
        tops, highest = np.append(np.inf, self.column.tops[1:]), self.profile.base.z.max()
        return np.flatnonzero((tops > self.profile.floor) & (self.column.bottoms < highest))

    @property
    def crossed_materials(self) -> list[Material]:
        return [self.body, *(self.materials[layer] for layer in self.crossed_layers)]


class Slope(NamedTuple):
    stages: tuple[Stage, ...]
    method: str
    uplift_factor: float  # the lowest behind the inner toe; NaN without cover or pressure
    burst: bool  # part of the cover has no strength
    head: Line | None  # in the aquifer, in the last stage


class Aquifers(NamedTuple):
    """Levels in m NAP; NaN where there is no such aquifer."""

    open_top: float  # of one that has no cover at the inner toe
    open_bottom: float
    covered_top: float  # of the first one that has


def aquifers_of(column: SoilColumn, ground: float) -> Aquifers:
    tops, opened = np.append(np.inf, column.tops[1:]), (math.nan, math.nan)
    for first, stop in runs(column.aquifer == 1):
        top, bottom = float(tops[first]), float(column.bottoms[stop - 1])
        if min(top, ground) - bottom < THINNEST_AQUIFER and stop < len(tops):
            continue
        if top < ground - THINNEST_COVER:
            return Aquifers(*opened, top)
        opened = (top, bottom)
    return Aquifers(*opened, math.nan)


@functools.lru_cache(maxsize=4)
def _waters(water: Callable[[Profile], Sequence[Water]], profile: Profile) -> Sequence[Water]:
    """The scenarios of a cross-section mostly share theirs."""
    return water(profile)


def slope_of(case: Case) -> Slope:
    profile, waters = case.profile, _waters(case.water, case.profile)
    aquifers = aquifers_of(case.column, profile.level(profile.inner_toe))
    used = [case.body, *case.materials]
    if not any(m.soil.strength_model == SHANSEP and m.soil.strength_exponent > 0 for m in used):
        waters = waters[-1:]  # the yield stress has no effect
    references = [_reference_lines(case, water, aquifers) for water in waters]
    uplift, burst = _uplift(case, waters[-1], aquifers.covered_top)
    made = list(_layers(case, burst, aquifers.covered_top))
    layers = tuple(layer for layer, _ in made)
    later = tuple(layer._replace(state=None) for layer in layers)
    pressure, width = case.traffic
    strip = sorted((profile.crest, profile.crest - profile.side * width))
    traffic = Load(strip[0], strip[1], pressure, 0.0, tuple(float(sand) for _, sand in made))
    stages = tuple(
        Stage(
            later if number else layers,
            water.phreatic_line,
            references[number],
            ((traffic,) * (pressure > 0) + case.loads) * (number == len(waters) - 1),
        )
        for number, water in enumerate(waters)
    )
    method = case.uplift_method if case.uplift_method and uplift < UPLIFT_BELOW else case.method
    head = references[-1][-1].below if references[-1] else None
    return Slope(stages, method, uplift, bool(burst), head)


def _layers(
    case: Case, burst: list[tuple[float, float]], cover_bottom: float
) -> Iterator[tuple[Layer, bool]]:
    """Each layer, and whether it is sand. Where a layer is cut away it has no thickness."""
    profile, column, base = case.profile, case.column, case.profile.base
    top, under = (
        between(line, profile.outer_toe, profile.inner_toe) for line in (profile.surface, base)
    )
    body = np.append(top.x, under.x[::-1]), np.append(top.z, under.z[::-1])
    yield Layer(*body, case.body.soil, _state(case.body)), case.body.sand
    tops, bottoms = np.append(np.inf, column.tops[1:]), np.maximum(column.bottoms, case.bottom)
    lowest, highest, ends = base.z.min(), base.z.max(), [base.x[0], base.x[-1]]
    for high, low, material in zip(tops, bottoms, case.materials, strict=True):
        if low >= min(high, highest):
            continue
        line = (
            Line(np.array(ends), np.full(2, high)) if high <= lowest else clipped(base, low, high)
        )
        edges = [ends[0], *(x for zone in burst for x in zone if low >= cover_bottom), ends[1]]
        for number, (start, end) in enumerate(pairwise(edges)):
            piece = between(line, start, end) if len(edges) > 2 else line
            if start < end and piece.z.max() > low:
                x, z = np.append(piece.x, [end, start]), np.append(piece.z, [low, low])
                if number % 2:
                    name, wet, dry = material.soil[:3]
                    yield Layer(x, z, Soil(name + BURST, wet, dry)), material.sand
                else:
                    yield Layer(x, z, material.soil, _state(material)), material.sand


def _state(material: Material) -> State | None:
    """A POP of 0 counts too: it keeps the daily stress as the yield stress."""
    undrained = material.soil.strength_model == SHANSEP
    return State("pop", material.pre_overburden_pressure) if undrained else None


def _reference_lines(case: Case, water: Water, aquifers: Aquifers) -> tuple[LevelLine, ...]:
    """The dike's base with the phreatic line, and each aquifer with its head."""
    base, phreatic = case.profile.base, water.phreatic_line
    lines: list[LevelLine] = []

    def add(level: float, head: Line) -> None:
        under = Line(base.x, base.z - STEEP * (len(lines) + 1))  # lines must not coincide
        lines.append(LevelLine(clipped(under, -math.inf, level), head, head))

    top = aquifers.covered_top
    if not math.isnan(aquifers.open_top):
        head = _limited(case, water.open_head or water.head, phreatic, aquifers.open_top)
        add(aquifers.open_top, head)
        if not math.isnan(top):
            add(aquifers.open_bottom, head)
    if not math.isnan(top):
        cover_top = np.fmin(case.profile.level(case.profile.inner_toe), aquifers.open_bottom)
        if water.intrusion and top + water.intrusion[0] < cover_top:
            # Where the cover is thinner, as in a ditch, this line is in the air and has no effect.
            length, head = water.intrusion
            lines.append(LevelLine(Line(base.x[[0, -1]], np.full(2, top + length)), head, head))
        add(top, _limited(case, water.head, phreatic, top))
    return (LevelLine(base, phreatic, phreatic), *lines) if lines else ()


def _hinterland(profile: Profile, start: float) -> Floats:
    x = profile.surface.x
    return np.union1d(np.arange(start, x[-1], UPLIFT_SPACING), x[x >= start])


def _weight_on(case: Case, phreatic: Line, level: float, x: Floats) -> tuple[Floats, Floats]:
    """The top of an aquifer at each x, and the total stress on it in kPa, without traffic."""
    surface, base, wet = case.profile.surface.at(x), case.profile.base.at(x), phreatic.at(x)
    count = int((case.column.bottoms >= level).sum())
    edges = np.vstack([surface, base, np.minimum(base, case.column.bottoms[:count, None])])
    soils = [material.soil for material in (case.body, *case.materials[:count])]
    weights = np.array([(s.unit_weight, s.unsaturated_unit_weight) for s in soils]).T
    under_water = -np.diff(np.minimum(edges, wet), axis=0)
    stress = weights[0] @ under_water + weights[1] @ (-np.diff(edges, axis=0) - under_water)
    return edges[-1], stress + WATER_UNIT_WEIGHT * np.maximum(wet - surface, 0)


def _limited(case: Case, head: Line, phreatic: Line, level: float) -> Line:
    """Landward of the inner crest line the head can't exceed what lifts the ground above it."""
    if level < case.bottom or head is phreatic:
        return head
    start = case.profile.inner_crest
    x = _hinterland(case.profile, start)
    top, stress = _weight_on(case, phreatic, level, x)
    free, most = head.at(x), top + stress / WATER_UNIT_WEIGHT
    if (free <= most).all():
        return head
    before = np.append(head.x[head.x < start - STEEP], start - STEEP)
    x, z = np.append(before, x), np.append(head.at(before), np.minimum(free, most))
    kept = thinned(x, z, HEAD_WITHIN, np.zeros(len(x), bool))
    return Line(x[kept], z[kept])


def _uplift(case: Case, water: Water, level: float) -> tuple[float, list[tuple[float, float]]]:
    """The lowest uplift factor behind the toe, and the ranges of x in which the cover bursts."""
    profile = case.profile
    if profile.side != INWARD or not level >= case.bottom:
        return math.nan, []
    x = _hinterland(profile, profile.inner_toe)
    top, stress = _weight_on(case, water.phreatic_line, level, x)
    pressure, cover = WATER_UNIT_WEIGHT * (water.head.at(x) - top), profile.surface.at(x) - top
    lifted = (pressure > 0) & (cover > 0)
    if not lifted.any():
        return math.nan, []
    factor = np.where(lifted, stress, np.inf) / np.where(lifted, pressure, 1.0)
    zones: list[tuple[float, float]] = []
    for first, stop in runs((factor < UPLIFT_BELOW) & (cover < BURSTING_COVER)):
        start, end = float(x[max(first - 1, 0)]), float(x[min(stop, len(x) - 1)])
        if zones and start - zones[-1][1] < SOUND_COVER:
            start = zones.pop()[0]
        zones.append((start, end))
    return float(factor.min()), zones
