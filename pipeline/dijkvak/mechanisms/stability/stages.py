"""From a case to its model: the layers, water lines and loads of each stage."""

import functools
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, runs
from dijkvak.core.polyline import thinned
from dijkvak.core.soil import SoilColumn
from dijkvak.mechanisms.stability.materials import Material
from dijkvak.mechanisms.stability.profile import INWARD, STEEP, THINNED_TO, SlopeProfile, Verticals
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.mechanisms.stability.water import Groundwater, Water
from dijkvak.physics.borrowing import borrowing
from dijkvak.physics.slope.lines import between, clipped, joined_up, level_line, lower_of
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
HEAD_WITHIN = 0.01  # m; a head line that uplift has limited is thinned to this
UPLIFT_BELOW = 1.2  # with a lower uplift factor,
BURSTING_COVER = 4.0  # cover thinner than this many m has no strength
BURST = " (uplift)"  # after the name of its soil
SOUND_COVER = 2.0  # m; a shorter piece between two burst ones has burst too


class SlopeModel(NamedTuple):
    """A case as the search for a slip plane takes it."""

    stages: tuple[Stage, ...]
    method: str
    uplift_factor: float  # the lowest behind the inner toe; NaN without cover or pressure
    bursts: bool  # part of the cover lifts, and has no strength unless the case says so
    head: Line | None  # in the aquifer, in the last stage
    has_deep_aquifer: bool = False  # a second one under cover lies within the model


class Aquifers(NamedTuple):
    """The levels in m NAP of a column's aquifers; NaN where there is none."""

    open_top: float  # of an aquifer that has no cover at the inner toe
    open_bottom: float
    covered: tuple[tuple[float, float], ...]  # top and bottom of each that has cover there

    @property
    def covered_top(self) -> float:
        return self.covered[0][0] if self.covered else math.nan


def aquifers_of(column: SoilColumn, ground: float) -> Aquifers:
    """Return the aquifers that govern the water pressures, given the level of the inner toe."""
    tops, opened = np.append(np.inf, column.tops[1:]), (math.nan, math.nan)
    covered = []
    for first, stop in runs(column.aquifer == 1):
        top, bottom = float(tops[first]), float(column.bottoms[stop - 1])
        if min(top, ground) - bottom < THINNEST_AQUIFER and stop < len(tops):
            continue
        if top < ground - THINNEST_COVER:
            covered.append((top, bottom))
        else:
            opened = (top, bottom)
    return Aquifers(*opened, tuple(covered))


def model_of(case: Case) -> SlopeModel:
    """Return the model of a case, with a stage for each state of its water.

    Only the first stage has the soils' pre-overburden pressures, and only the last has loads.
    """
    profile, waters = case.profile, _water_stages(case.water, case.profile)
    if not any(_remembers_stress(material) for material in (*case.embankment, *case.materials)):
        waters = waters[-1:]
    aquifers = aquifers_of(case.column, profile.level(profile.inner_toe))
    uplift_factor, burst, lifted_from = _uplift(case, waters[-1], aquifers)
    without_strength = [] if case.strength_in_uplift else burst
    layers, is_sand = zip(*_layers(case, without_strength, lifted_from), strict=True)
    if any(layer.is_fresh for layer in layers):
        pairs = zip(layers, is_sand, strict=True)
        layers = tuple(layer._replace(drains=sand or layer.is_fresh) for layer, sand in pairs)
    without_state = tuple(layer._replace(state=None) for layer in layers)
    loads = (*_traffic(case, is_sand), *case.loads)
    references, heads = zip(*(_reference_lines(case, one, aquifers) for one in waters), strict=True)
    stages = tuple(
        Stage(
            layers=layers if number == 0 else without_state,
            phreatic_line=water.phreatic_line,
            reference_lines=references[number],
            loads=loads if number == len(waters) - 1 else (),
        )
        for number, water in enumerate(waters)
    )
    lifts = uplift_factor < UPLIFT_BELOW
    method = case.uplift_method if case.uplift_method and lifts else case.method
    has_deep = any(top > case.bottom for top, _ in aquifers.covered[1:])
    return SlopeModel(stages, method, uplift_factor, bool(burst), heads[-1], has_deep)


@functools.lru_cache(maxsize=4)
def _water_stages(water: Groundwater, profile: SlopeProfile) -> tuple[Water, ...]:
    """Return the water of each stage. It is cached, since a cross-section's scenarios share it."""
    return water.stages(profile)


def _remembers_stress(material: Material) -> bool:
    """Return whether a material's strength depends on the stress of an earlier stage."""
    return material.soil.strength_model == SHANSEP and material.soil.strength_exponent > 0


def _traffic(case: Case, is_sand: Sequence[bool]) -> tuple[Load, ...]:
    """Return the traffic, if any, against the crest line. Only sand consolidates under it."""
    profile, (pressure, width) = case.profile, case.traffic
    start, end = sorted((profile.crest, profile.crest - profile.side * width))
    consolidation = tuple(map(float, is_sand))
    return (Load(start, end, pressure, consolidation=consolidation),) if pressure > 0 else ()


def _layers(
    case: Case, burst: Sequence[tuple[float, float]], cover_bottom: float
) -> Iterator[tuple[Layer, bool]]:
    """Yield the dike's body, any fill, and each layer under them, with whether it is sand.

    A layer has no thickness where the ground lies below it. Above `cover_bottom` it has no
    strength within the ranges of x that have `burst`.
    """
    profile, column, base = case.profile, case.column, case.profile.base
    body = _polygon(profile.under_fill, base, profile.outer_toe, profile.inner_toe)
    yield Layer(*body, case.body.soil, _state(case.body)), case.body.sand
    if profile.old_ground:
        outline = _polygon(profile.surface, profile.under_fill, *profile.old_ground.x[[0, -1]])
        fill = case.embankment[-1]
        yield Layer(*outline, fill.soil, _state(fill), not case.fill_is_consolidated), fill.sand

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
                x, z = (
                    np.concatenate([piece.x, [end, start]]),
                    np.concatenate([piece.z, [low, low]]),
                )
                if number % 2:  # sound and burst pieces take turns
                    yield Layer(x, z, _without_strength(material.soil)), material.sand
                else:
                    yield Layer(x, z, material.soil, _state(material)), material.sand


def _polygon(top: Line, bottom: Line, start: float, end: float) -> tuple[Floats, Floats]:
    """Return the x and z of the outline of what lies between two lines."""
    top, bottom = between(top, start, end), between(bottom, start, end)
    return joined_up(top, Line(bottom.x[::-1], bottom.z[::-1]))


def _without_strength(soil: Soil) -> Soil:
    return Soil(soil.name + BURST, soil.unit_weight, soil.unsaturated_unit_weight)


def _state(material: Material) -> State | None:
    """Return an undrained soil's POP.

    A POP of 0 counts too, since it makes the daily stress the yield stress.
    """
    undrained = material.soil.strength_model == SHANSEP
    return State("pop", material.pre_overburden_pressure) if undrained else None


def _reference_lines(
    case: Case, water: Water, aquifers: Aquifers
) -> tuple[tuple[LevelLine, ...], Line | None]:
    """Return the levels at which the head is known, from the top down, and the head to show.

    The levels are the dike's base with the phreatic line, and each aquifer with its own head.
    Without an aquifer there are none, and the pressure is hydrostatic. The head to show is that of
    the first aquifer under cover, or else that of an open one.
    """
    base, phreatic = case.profile.base, water.phreatic_line
    lines: list[LevelLine] = []

    def add(level: float, head: Line) -> None:
        under = Line(base.x, base.z - STEEP * (len(lines) + 1))  # lines must not coincide
        lines.append(LevelLine(clipped(under, -math.inf, level), head, head))

    head, bottom = phreatic, case.profile.level(case.profile.inner_toe)
    if not math.isnan(aquifers.open_top):
        is_measured = water.is_measured and not aquifers.covered
        head = water.head if is_measured else water.open_head or water.head
        head, bottom = _limited(case, head, phreatic, aquifers.open_top), aquifers.open_bottom
        add(aquifers.open_top, head)
    shown = head if lines else None
    for (top, own_bottom), own in zip(aquifers.covered, _heads(water), strict=False):
        limited = _limited(case, own, phreatic, top)
        shown = limited if top == aquifers.covered_top else shown
        if lines and bottom < case.bottom:
            break
        if lines:
            add(bottom, head)
        if water.intrusion and top + water.intrusion[0] < bottom:
            # Where the cover is thinner, as in a ditch, this line is in the air and has no effect.
            length, daily = water.intrusion
            lines.append(LevelLine(Line(base.x[[0, -1]], np.full(2, top + length)), daily, daily))
        head, bottom = limited, own_bottom
        add(top, head)
    below = _head_under_fill(case, phreatic)
    if below is phreatic or case.body.sand:
        upper = [LevelLine(base, phreatic, below)] * (bool(lines) or below is not phreatic)
    else:  # the old dike's clay carries the fill as the subsoil does
        old = Line(case.profile.under_fill.x, case.profile.under_fill.z + STEEP)
        upper = [LevelLine(old, phreatic, below), LevelLine(base, below, below)]
    return (*upper, *lines), shown


def _head_under_fill(case: Case, phreatic: Line) -> Line:
    """Return the head at the top of the old ground: the phreatic line, but under fresh fill.

    There the pore water of soft soil carries all of the fill, and so also the water within it.
    """
    old, column = case.profile.old_ground, case.column
    if old is None or case.fill_is_consolidated:
        return phreatic
    if any(case.materials[i].sand and column.aquifer[i] != 1 for i in case.crossed_layers):
        return phreatic
    ends = old.x[[0, -1]] + [-STEEP, STEEP]
    before, after = (level_line(x, phreatic.z.max()) for x in ends)
    return lower_of(phreatic, joined_up(before, old, after))


def _heads(water: Water) -> Iterator[Line]:
    """Yield the head of each aquifer under cover, from the top down."""
    yield water.head
    yield from repeat(water.deep_head or water.head)


def _weight_on(case: Case, phreatic: Line, level: float, where: Verticals) -> tuple[Floats, Floats]:
    """Return the top of an aquifer in each vertical, and the total stress on it in kPa.

    The aquifer begins at `level`, or at the ground where that is lower. Traffic is left out.
    """
    bottoms = case.column.bottoms[case.column.bottoms >= level].astype(float)
    soils = [one.soil for one in (*case.embankment[::-1], *case.materials[: len(bottoms)])]
    weights = np.array([(soil.unit_weight, soil.unsaturated_unit_weight) for soil in soils], float)
    tops, stress = where.tops.copy(), np.empty(len(where.x))
    _add_up(tops, bottoms, weights, phreatic.at(where.x), stress)
    return tops[-1], stress


@borrowing
def _add_up(tops: Floats, bottoms: Floats, weights: Floats, wet: Floats, stress: Floats) -> None:
    """Give `stress` the weight of water and soil down to the last of the `bottoms`.

    `tops` holds the top of each embankment and of the subsoil. The last of them is lowered to that
    bottom. `weights` has the wet and the dry unit weight of each embankment and each layer.
    """
    for i in range(len(wet)):
        top = tops[0, i]
        stress[i] = WATER_UNIT_WEIGHT * max(wet[i] - top, 0.0)
        for layer in range(len(weights)):
            own = layer + 1 - len(tops)
            bottom = tops[layer + 1, i] if own < 0 else min(top, bottoms[own])
            under_water = min(top, wet[i]) - min(bottom, wet[i])
            stress[i] += weights[layer, 0] * under_water
            stress[i] += weights[layer, 1] * (top - bottom - under_water)
            top = bottom
        tops[-1, i] = top


def _limited(case: Case, head: Line, phreatic: Line, level: float) -> Line:
    """Return the head, which behind the inner crest line is no more than lifts the ground."""
    if level < case.bottom or head is phreatic:
        return head
    start, x = case.profile.inner_crest, case.profile.hinterland.x
    top, stress = _weight_on(case, phreatic, level, case.profile.hinterland)
    free, most = head.at(x), top + stress / WATER_UNIT_WEIGHT
    if (free <= most).all():
        return head
    before = np.concatenate([head.x[head.x < start - STEEP], [start - STEEP]])
    x, z = joined_up(Line(before, head.at(before)), Line(x, np.minimum(free, most)))
    kept = thinned(x, z, HEAD_WITHIN, np.zeros(len(x), bool))
    return Line(x[kept], z[kept])


class Uplift(NamedTuple):
    """How the cover behind the toe stands up to the aquifers under it."""

    factor: float  # the lowest weight on an aquifer over the water pressure in it
    burst: list[tuple[float, float]]  # the ranges of x in which thin cover lifts
    lifted_from: float  # m NAP; the top of the deepest aquifer that lifts it there


def _uplift(case: Case, water: Water, aquifers: Aquifers) -> Uplift:
    """Return the uplift of an inward case. Its factor is NaN without cover or pressure.

    Where the cover bursts is judged on the terrain before it was thinned. Thinning moves long
    pieces of the surface by centimetres, and differently with each berm.
    """
    profile, lowest, lifted_from = case.profile, math.inf, math.nan
    if profile.side != INWARD:
        return Uplift(math.nan, [], math.nan)
    x, tops = profile.hinterland
    x, tops = x[x >= profile.inner_toe], tops[:, x >= profile.inner_toe]
    bursts = np.zeros(len(x), bool)

    def factor_and_cover(level: float, head: Line, tops: Floats) -> tuple[Floats, Floats]:
        top, stress = _weight_on(case, water.phreatic_line, level, Verticals(x, tops))
        pressure, cover = WATER_UNIT_WEIGHT * (head.at(x) - top), tops[0] - top
        lifted = (pressure > 0) & (cover > 0)
        return np.divide(stress, pressure, out=np.full(len(x), np.inf), where=lifted), cover

    for (level, _), head in zip(aquifers.covered, _heads(water), strict=False):
        if level < case.bottom:
            break
        factor, cover = factor_and_cover(level, head, tops)
        lowest = min(lowest, float(factor.min()))
        if profile.thinned_off and cover.min() < BURSTING_COVER + THINNED_TO:
            factor, cover = factor_and_cover(level, head, tops + profile.thinned_off.at(x))
        if (own := (factor < UPLIFT_BELOW) & (cover < BURSTING_COVER)).any():
            bursts, lifted_from = bursts | own, level
    zones: list[tuple[float, float]] = []
    for first, stop in runs(bursts):
        start, end = float(x[max(first - 1, 0)]), float(x[min(stop, len(x) - 1)])
        if zones and start - zones[-1][1] < SOUND_COVER:
            start = zones.pop()[0]
        zones.append((start, end))
    return Uplift(lowest if lowest < math.inf else math.nan, zones, lifted_from)
