"""The soil columns of a file, with the parameters of their layers.

A layer takes what the user's table gives for its name. What that leaves out is the worst among the
layers of the SOS that are like it, or else an example on which no pass rests.
"""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints, objects
from dijkvak.core.investigations import CLASSES, CLAY, DOUBTFUL, ORGANIC_CLAY, PEAT, SAND
from dijkvak.core.local_soil import CONE_FACTOR, CONE_FACTOR_CV
from dijkvak.core.parsed import Parsed
from dijkvak.core.soil import (
    AQUIFER,
    D70,
    DEFAULT_BOTTOM_LEVEL,
    PERMEABILITY,
    UNIT_WEIGHT,
    Segment,
    SoilColumn,
)
from dijkvak.core.sos import sos_unit
from dijkvak.core.text import simplified
from dijkvak.subsoil.classes import unit_weight
from dijkvak.subsoil.readings import Stack, down_to, layer_starts, levels_of

# Three times this permeability is the highest of any SOS unit, and half this d70 is too fine for
# Sellmeijer's rule. Those are the worst values that piping tries.
EXAMPLE_SAND = {PERMEABILITY.name: 3.5e-4, D70.name: 2e-4}  # m/s and m
EXAMPLE_WEIGHTS = dict(zip(CLASSES, (10.5, 13.0, 15.0, 17.0, 19.0), strict=True))  # kN/m3
LIGHTEST = 10.05  # kN/m3; the distribution of a cover's weight begins at 10
SAME_SAND = 2.0  # m; the SOS knows the grains of a sand if it has sand this near that one's top
GRAIN_SIZES = (D70.name, "d50", "d15")
SPREADS = ("_sd", "_cv")
HIGHER_IS_WORSE = (PERMEABILITY.name, "state_parameter", "_factor")
OF_ITS_OWN_SOIL = (AQUIFER.name, CONE_FACTOR.name, CONE_FACTOR_CV.name)
KINDS = {
    PEAT: re.compile(r"veen(?!ig)|peat(?!y)", re.IGNORECASE),
    ORGANIC_CLAY: re.compile(r"organ|hume|venig|peaty", re.IGNORECASE),
}
MARGIN = 2  # cells at the top and the bottom of a layer, in which the cone feels its neighbour


class Value(NamedTuple):
    value: Parsed
    is_built_in: bool


Values = dict[str, Value]


class _SosLayer(NamedTuple):
    name: str
    kind: int | None  # its class; None for made ground, and where nothing tells
    top: float  # m NAP
    bottom: float
    values: Values


class Soils:
    """Gives parameters to the layers that lie in one segment of the SOS, or outside it."""

    def __init__(self, segment: Segment | None, materials: Mapping[str, SoilColumn]) -> None:
        self._materials = segment.materials if segment else materials
        columns = [one.column for one in segment.scenarios] if segment else []
        self._layers = [
            _SosLayer(name, _kind(name, column.aquifer[i]), top, bottom, _values_of(column, i))
            for column in columns
            for i, (name, top, bottom) in enumerate(
                zip(column.names, [np.inf, *column.tops[1:]], column.bottoms, strict=True)
            )
        ]
        sands = [layer.bottom for layer in self._layers if layer.kind == SAND]
        self._base = min(sands, default=np.inf)
        self._is_sealed = all(
            column.bottom < self._base
            for column in columns
            if (column.bottoms[column.aquifer == 1] == self._base).any()
        )
        self._known: dict[Hashable, Values] = {}

    def columns_of(self, name: str, stack: Stack) -> tuple[SoilColumn, ...]:
        """Return a column for each reading of a file."""
        names = name, f"{name} (2)"
        return tuple(
            self._column(own, stack, *down_to(stack, soil, self._base, self._is_sealed))
            for own, soil in zip(names, stack.readings, strict=False)
        )

    def all_sand(self) -> SoilColumn:
        """Return a column of nothing but sand."""
        name, top = CLASSES[SAND], np.zeros(1)
        values = self._values(name, True, 0.0, DEFAULT_BOTTOM_LEVEL, EXAMPLE_WEIGHTS[name])
        return SoilColumn(
            name, top, DEFAULT_BOTTOM_LEVEL, (name,), np.ones(1), *_arrays([values]), True
        )

    def _column(self, name: str, stack: Stack, soil: Ints, bottom: float) -> SoilColumn:
        log, starts = stack.log, layer_starts(soil)
        tops = levels_of(log.cells, starts)
        starts, tops = starts[tops > bottom], tops[tops > bottom]
        names = tuple(log.names[one] for one in soil[starts])
        is_aquifer = log.is_sand(soil[starts])
        weights = _mean_per_layer(
            unit_weight(log.cells.cone_resistance, log.cells.friction_ratio), starts
        )
        layers = zip(names, is_aquifer.tolist(), tops, [*tops[1:], bottom], weights, strict=True)
        arrays = _arrays([self._values(*layer) for layer in layers])
        return SoilColumn(name, tops, bottom, names, is_aquifer.astype(float), *arrays, True)

    def _values(
        self, name: str, is_aquifer: bool, top: float, bottom: float, weight: float
    ) -> Values:
        """Return the parameters of one layer, given the unit weight that the cone suggests."""
        alike = self._alike(name, is_aquifer, top, bottom)
        is_near = not is_aquifer or any(self._layers[i].top >= top - SAME_SAND for i in alike)
        if (key := (name, alike, is_near)) not in self._known:
            worst = _worst([self._layers[index].values for index in alike])
            worst = {
                parameter: value
                for parameter, value in worst.items()
                if is_near or not parameter.startswith(GRAIN_SIZES)
            }
            examples = {one: Value(x, True) for one, x in EXAMPLE_SAND.items() if is_aquifer}
            self._known[key] = examples | _overlaid(worst, self._stated(name))
        usual = EXAMPLE_WEIGHTS.get(name, EXAMPLE_WEIGHTS[CLASSES[SAND if is_aquifer else CLAY]])
        example = max(round(weight, 1), LIGHTEST) if weight == weight else usual
        return {UNIT_WEIGHT.name: Value(example, True)} | self._known[key]

    def _alike(self, name: str, is_aquifer: bool, top: float, bottom: float) -> tuple[int, ...]:
        """Return the layers of the SOS that have this name, or else those of its kind."""
        layers = list(enumerate(self._layers))
        if name not in CLASSES and (same := [i for i, one in layers if one.name == name]):
            return tuple(same)
        kind = _kind(name, is_aquifer)
        return tuple(
            index
            for index, one in layers
            if one.kind == kind is not None
            and (not is_aquifer or (one.top > bottom and one.bottom < top))
        )

    def _stated(self, name: str) -> Values:
        """Return the user's values for a soil. Doubtful soil without a row of its own is clay."""
        names = (name, CLASSES[CLAY]) if name == CLASSES[DOUBTFUL] else (name,)
        for own in filter(None, (self._materials.get(simplified(one)) for one in names)):
            values = _values_of(own, 0)
            if simplified(own.names[0]) != simplified(name):  # a cone factor is fitted per soil
                return {key: x for key, x in values.items() if key not in OF_ITS_OWN_SOIL}
            return {key: x for key, x in values.items() if key != AQUIFER.name}
        return {}


def clear_readings(stack: Stack) -> Floats:
    """Return per cell the cone resistance in kPa where it is that of one layer alone, or NaN."""
    cone = stack.log.cells.cone_resistance.astype(np.float32)
    for start in layer_starts(stack.readings[0]).tolist():
        cone[max(start - MARGIN, 0) : start + MARGIN] = np.nan
    return cone


def _mean_per_layer(values: Floats, starts: Ints) -> list[float]:
    """Return the mean of the cells that have a value in each layer, or NaN."""
    known = np.flatnonzero(np.isfinite(values))
    layer = np.searchsorted(starts, known, "right") - 1
    counts = np.bincount(layer, minlength=len(starts))
    sums = np.bincount(layer, values[known], len(starts))
    return (sums / np.where(counts > 0, counts, np.nan)).tolist()


def _kind(name: str, aquifer: float) -> int | None:
    """Return the class that a soil belongs to."""
    unit = sos_unit(name)
    if aquifer == 1:
        return SAND
    if aquifer != 0 or (unit and unit.lithology == "made_ground"):
        return None
    words = unit.lithology if unit else name
    return next((kind for kind, word in KINDS.items() if word.search(words)), CLAY)


def _values_of(column: SoilColumn, layer: int) -> Values:
    return {
        name: Value(value, bool(name in column.built_in and column.built_in[name][layer]))
        for name, values in column.parameters.items()
        if (value := values[layer]) is not None and value == value
    }


def _worst(layers: Sequence[Values]) -> Values:
    """Return the least favourable of each parameter that all of these layers have."""
    worst: Values = {}
    for name in dict.fromkeys(name for layer in layers for name in layer):
        found = [layer[name] for layer in layers if name in layer]
        values, is_spread = [one.value for one in found], name.endswith(SPREADS)
        if name in OF_ITS_OWN_SOIL or (len(found) < len(layers) and not is_spread):
            continue
        if isinstance(values[0], float) or len(set(values)) == 1:
            pick = max if is_spread or name.endswith(HIGHER_IS_WORSE) else min
            worst[name] = Value(pick(values), any(one.is_built_in for one in found))
    return worst


def _overlaid(of_sos: Values, stated: Values) -> Values:
    """Return the user's values before those of the SOS, whose spreads end with their means."""
    given = {name: value for name, value in stated.items() if not value.is_built_in}
    replaced = {f"{name}{ending}" for name in given for ending in (*SPREADS, "_shift")}
    return stated | {name: x for name, x in of_sos.items() if name not in replaced} | given


def _arrays(layers: Sequence[Values]) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """Return the parameters of some layers and which are built in, as a column holds them."""
    parameters, built_in, blank = {}, {}, Value(None, False)
    for name in dict.fromkeys(name for layer in layers for name in layer):
        values, flags = zip(*(layer.get(name, blank) for layer in layers), strict=True)
        is_number = any(isinstance(value, float) for value in values)
        parameters[name] = np.array(values, float) if is_number else objects(values)
        if any(flags):
            built_in[name] = np.array(flags)
    return parameters, built_in
