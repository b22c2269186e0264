"""The stages of a model, laid out in vertical strips, for any number of planes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.core.text import Text
from dijkvak.physics.slope import stresses as s
from dijkvak.physics.slope.model import (
    MOHR_COULOMB,
    RIGHT,
    SHANSEP,
    SU_TABLE,
    Layer,
    Line,
    Soil,
    Stage,
)
from dijkvak.physics.slope.stresses import AIR, NOWHERE, Strips

DECIMALS = 6  # of a metre; closer points are one
FACE_WIDTH = 0.001  # m given to a vertical face, so that water can press on it
NO_THICKNESS = 1e-6  # m
WIDEST_SEAM = 0.01  # m; a thinner gap between two layers is a slip of the pen
LEAST_AREA = 0.01  # m2
WIDEST = 5000.0  # m
MOST_PIECES = 5_000_000  # lines times strips
MODELS = {MOHR_COULOMB: s.DRAINED, SHANSEP: s.UNDRAINED, SU_TABLE: s.TABULATED}


@dataclass(frozen=True)
class Ground:
    """A ground is a model that is ready for the compiled code.

    Its x is that of the stages times `direction`, so that every slide goes to the right.
    """

    strips: Strips
    direction: int
    tension_cutoff: bool = True
    slice_width: float = 1.0  # m, at most

    @cached_property
    def surface(self) -> Line:
        """Return the surface of the last stage."""
        x, tops = self.strips.x, self.strips.tops[-1, :, 0]
        ends = np.column_stack([tops[:, 0], tops[:, 0] + tops[:, 1] * np.diff(x)])
        has_soil = tops[:, 0] > NOWHERE
        return Line(np.column_stack([x[:-1], x[1:]])[has_soil].ravel(), ends[has_soil].ravel())

    def boundaries(self, x: Floats) -> Floats:
        """Return (n, k) levels of the layer boundaries at each x; NaN beyond the bottom."""
        edges = self.strips.x
        strip = np.searchsorted(edges[1:-1], x)
        tops = self.strips.tops[-1, strip, 1:]
        levels = tops[..., 0] + tops[..., 1] * (x - edges[strip])[:, None]
        return np.where(levels > NOWHERE, levels, np.nan)


def size_problem(stages: Sequence[Stage]) -> str:
    """Return why a model that a user drew can't be laid out, or an empty text if it can."""
    for stage in stages:
        if not any(_area(layer) > LEAST_AREA for layer in stage.layers):
            return Text("there is no layer with an area.", "er is geen laag met een oppervlakte.")
    layers = [layer for stage in stages for layer in stage.layers]
    lines = [line for stage in stages for line in _lines_of(stage) if line]
    x = np.concatenate([layer.x for layer in layers])
    edges = np.unique(np.concatenate([x, *(line.x for line in lines)]))
    pieces = sum(np.abs(np.diff(np.searchsorted(edges, layer.x))).sum() for layer in layers)
    if np.ptp(x) > WIDEST or max(pieces, len(edges) * len(lines)) * len(stages) > MOST_PIECES:
        return Text(
            f"the model is {np.ptp(x):g} m wide and has {len(edges)} points. Keep it within "
            f"{WIDEST:g} m, and thin its lines.",
            f"het model is {np.ptp(x):g} m breed en heeft {len(edges)} punten. Houd het binnen "
            f"{WIDEST:g} m, en dun de lijnen uit.",
        )
    return ""


def _area(layer: Layer) -> float:
    x = layer.x.round(DECIMALS)
    return abs((np.roll(x, -1) - x) @ (np.roll(layer.z, -1) + layer.z)) / 2


def ground_of(
    stages: Sequence[Stage],
    direction: int = RIGHT,
    *,
    tension_cutoff: bool = True,
    slice_width: float = 1.0,
) -> Ground:
    """Return the stages laid out in strips, for slides in one direction."""
    layers = [layer for stage in stages for layer in stage.layers]
    lines = [_lines_of(stage) for stage in stages]
    x = _edges(stages, lines, direction)
    tops, numbers = _stacks(stages, x, direction)
    if len(faces := _faces(x, tops[-1, :, 0])):
        x = np.unique(np.append(x, faces).round(DECIMALS))
        tops, numbers = _stacks(stages, x, direction)
        _lean_faces(x, tops[-1, :, 0])
    stops = np.cumsum([len(stage.loads) for stage in stages])
    sizes = [
        (len(stage.reference_lines), len(stage.state_lines), stop - len(stage.loads), stop)
        for stage, stop in zip(stages, stops, strict=True)
    ]
    tables = np.zeros((len(layers), max(len(layer.soil.su_table) for layer in layers) + 1, 2))
    for table, layer in zip(tables, layers, strict=True):
        if layer.soil.su_table:
            table[: len(layer.soil.su_table)] = layer.soil.su_table
    strips = Strips(
        x,
        tops,
        numbers,
        _in_strips(lines, x, direction),
        np.array(sizes, np.int64),
        np.array([stage.water_unit_weight for stage in stages], float),
        np.array([(*_soil_row(one.soil), one.is_fresh, one.drains) for one in layers], float),
        tables,
        _loads(stages, x, tops, direction),
    )
    _set_states(strips, stages, direction)
    return Ground(strips, direction, tension_cutoff, slice_width)


def _lines_of(stage: Stage) -> list[Line | None]:
    """Return the water lines and state lines of a stage, in the order of `Strips.lines`."""
    levels = (*stage.reference_lines, *stage.state_lines)
    return [stage.phreatic_line, *(line for three in levels for line in three)]


def _edges(stages: Sequence[Stage], lines: list[list[Line | None]], direction: int) -> Floats:
    """Return the edges of the strips: every x at which a layer, line or load has a point."""
    own = np.concatenate([layer.x for layer in stages[-1].layers])
    x = np.concatenate(
        [
            own,
            *(layer.x for stage in stages[:-1] for layer in stage.layers),
            *(line.x for of_stage in lines for line in of_stage if line),
            *((load.start_x, load.end_x) for load in stages[-1].loads),
        ]
    )
    return np.unique((direction * np.clip(x, own.min(), own.max())).round(DECIMALS))


def _in_strips(lines: list[list[Line | None]], x: Floats, direction: int) -> Floats:
    """Return the level and slope of each line in each strip, as `Strips.lines`.

    A line is read at two points within a strip, since it may jump at an edge.
    """
    third = np.diff(x) / 3
    where = direction * np.column_stack([x[:-1] + third, x[1:] - third])
    levels = np.full((len(lines), len(third), max(map(len, lines)), 2), NOWHERE)
    for stage, of_stage in enumerate(lines):
        for number, line in enumerate(of_stage):
            if line:
                levels[stage, :, number] = line.at(where)
    rise = levels[..., 1] - levels[..., 0]
    levels[..., 0] -= rise
    levels[..., 1] = rise / third[:, None]
    return levels


def _stacks(stages: Sequence[Stage], x: Floats, direction: int) -> tuple[Floats, Ints]:
    """Return `Strips.tops` and `Strips.layers`. Stages with the same polygons share the work."""
    stacks: list[tuple[Floats, Ints]] = []
    for number, stage in enumerate(stages):
        same = number and _same_shapes(stage.layers, stages[number - 1].layers)
        stacks.append(stacks[-1] if same else _stack(stage.layers, x, direction))
    shape = (len(stages), len(x) - 1, max(numbers.shape[1] for _, numbers in stacks))
    all_tops, all_numbers, first = np.zeros((*shape, 2)), np.full(shape, AIR, np.int64), 0
    all_tops[..., 0] = NOWHERE
    for number, (tops, numbers) in enumerate(stacks):
        all_tops[number, :, : tops.shape[1]] = tops
        all_numbers[number, :, : tops.shape[1]] = np.where(numbers == AIR, AIR, numbers + first)
        first += len(stages[number].layers)
    return all_tops, all_numbers


def _same_shapes(these: Sequence[Layer], those: Sequence[Layer]) -> bool:
    return len(these) == len(those) and all(
        a.x is b.x and a.z is b.z for a, b in zip(these, those, strict=True)
    )


def _stack(layers: Sequence[Layer], x: Floats, direction: int) -> tuple[Floats, Ints]:
    """Return the boundaries in each strip from the top down, and the layer under each of them."""
    sizes = np.array([len(layer.x) for layer in layers])
    owner, stops = np.repeat(np.arange(len(layers)), sizes), np.cumsum(sizes)
    x0 = (direction * np.concatenate([layer.x for layer in layers])).round(DECIMALS)
    z0 = np.concatenate([layer.z for layer in layers])
    following = np.arange(1, len(x0) + 1)
    following[stops - 1] = stops - sizes
    x1, z1 = x0[following], z0[following]
    area = np.abs(np.bincount(owner, (x1 - x0) * (z0 + z1)))
    ends = np.minimum(np.searchsorted(x, [np.minimum(x0, x1), np.maximum(x0, x1)]), len(x) - 1)
    spans = ends[1] - ends[0]
    side = np.repeat(np.arange(len(x0)), spans)
    strip = np.arange(len(side)) + (ends[1] - np.cumsum(spans))[side]
    slope = (z1 - z0)[side] / (x1 - x0)[side]
    level = z0[side] + slope * (x[strip] - x0[side])
    middle = level + slope * np.diff(x)[strip] / 2
    order = np.lexsort((-middle, strip))
    tops = np.zeros((len(x) - 1, np.bincount(strip, minlength=1).max() + 2, 2))
    tops[..., 0] = NOWHERE
    numbers = np.full(tops.shape[:2], AIR, np.int64)
    pieces = np.column_stack([level, slope, middle])[order]
    inside = np.zeros(len(layers), bool)
    most = _fill(strip[order], owner[side[order]], pieces, area, inside, tops, numbers)
    return tops[:, : most + 2], numbers[:, : most + 2]


@compiled
def _fill(
    strip: Ints, owner: Ints, pieces: Floats, area: Floats, inside: Ints, tops: Floats, layers: Ints
) -> int:
    """Fill `tops` and `layers`, and return the greatest number of boundaries in any strip.

    Going down a strip, each side of a polygon either enters that polygon or leaves it.
    """
    count, most, current = 0, 0, AIR
    for i in range(len(strip)):
        inside[owner[i]] = not inside[owner[i]]
        last = i + 1 == len(strip) or strip[i + 1] != strip[i]
        gap = math.inf if last else pieces[i, 2] - pieces[i + 1, 2]
        if gap < NO_THICKNESS:
            continue
        layer = AIR
        for other in range(len(area)):
            if inside[other] and (layer == AIR or area[other] < area[layer]):
                layer = other
        if layer != current and (layer != AIR or gap > WIDEST_SEAM):
            tops[strip[i], count, 0], tops[strip[i], count, 1] = pieces[i, 0], pieces[i, 1]
            layers[strip[i], count], current, count = layer, layer, count + 1
        if last:
            count, most = 0, max(most, count)
    return most


def _steps(x: Floats, surface: Floats) -> Floats:
    """Return how far the surface jumps up at each inner edge, in m."""
    jump = surface[1:, 0] - surface[:-1, 0] - surface[:-1, 1] * np.diff(x)[:-1]
    return np.where((np.abs(jump) > FACE_WIDTH) & (np.abs(jump) < -NOWHERE / 2), jump, 0.0)


def _faces(x: Floats, surface: Floats) -> Floats:
    """Return the further edges that give each vertical face of the surface a narrow strip."""
    jump = _steps(x, surface)
    return (x[1:-1] + np.sign(jump) * FACE_WIDTH)[jump != 0].clip(x[0], x[-1])


def _lean_faces(x: Floats, surface: Floats) -> None:
    """Let the narrow strip behind each face slope down to its foot."""
    jump, width = _steps(x, surface), np.diff(x)
    for edge in np.flatnonzero(jump):
        strip = edge + 1 if jump[edge] > 0 else edge
        surface[strip, 0] -= max(jump[edge], 0)
        surface[strip, 1] += jump[edge] / width[strip]


@lru_cache(maxsize=1024)
def _soil_row(soil: Soil) -> tuple[float, ...]:
    """Return a soil as a row of `Strips.soils`, still without its state."""
    drained = (soil.cohesion, soil.friction_angle, soil.dilatancy_angle)
    weights = (soil.unit_weight, soil.unsaturated_unit_weight)
    undrained = (soil.strength_ratio, soil.strength_exponent, 0.0, 0.0, len(soil.su_table))
    below = _strength(soil.strength_model, *drained)
    above = _strength(soil.strength_model_above, *(soil.drained_above or drained))
    return (*weights, *undrained, *below, *above)


def _strength(model: str, cohesion: float, friction: float, dilatancy: float) -> tuple[float, ...]:
    """Return the number of a strength model, its cohesion in kPa and its friction coefficient.

    A dilatancy angle below the friction angle lowers both, by Davis's rule.
    """
    if model != MOHR_COULOMB:
        return MODELS[model], 0.0, 0.0
    phi, psi = math.radians(friction), math.radians(dilatancy)
    share = math.cos(psi) * math.cos(phi) / (1 - math.sin(psi) * math.sin(phi))
    return s.DRAINED, share * cohesion, share * math.tan(phi)


def _loads(stages: Sequence[Stage], x: Floats, tops: Floats, direction: int) -> Floats:
    """Return the loads of all stages as `Strips.loads`."""
    count, first, rows = sum(len(stage.layers) for stage in stages), 0, []
    for number, stage in enumerate(stages):
        for load in stage.loads:
            ends = np.sort(direction * np.array([load.start_x, load.end_x], float))
            strip = np.searchsorted(x[1:-1], ends + np.array([2, -2]) * FACE_WIDTH)
            level, slope = tops[number, strip, 0].T
            row = np.zeros(s.CONSOLIDATION + count)
            row[: s.PRESSURE] = *ends, *(level + slope * (ends.clip(x[0], x[-1]) - x[strip]))
            row[s.PRESSURE], row[s.FORCE] = load.pressure, load.horizontal_force
            row[s.SPREAD] = math.tan(math.radians(load.spread_angle))
            row[s.CONSOLIDATION + first :][: len(stage.layers)] = load.consolidation
            rows.append(row)
        first += len(stage.layers)
    return np.array(rows).reshape(-1, s.CONSOLIDATION + count)


def _set_states(strips: Strips, stages: Sequence[Stage], direction: int) -> None:
    """Write each layer's state into `Strips.soils`.

    The yield stress is OCR times the effective stress, plus POP. An OCR of 0 means no state.
    """
    states = [(n, layer.state) for n, stage in enumerate(stages) for layer in stage.layers]
    for row, (stage, state) in zip(strips.soils, states, strict=True):
        if state is None:
            continue
        row[s.OCR], row[s.POP] = (state.value, 0.0) if state.kind == "ocr" else (1.0, state.value)
        if state.kind == "yield_stress":
            x = direction * state.x
            total, pore, _ = s.stress(strips, stage, s.strip_at(strips.x, x), x, state.z)
            row[s.POP] = max(0.0, state.value - total + pore)
