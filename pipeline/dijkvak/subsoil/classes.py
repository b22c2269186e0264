"""From the readings of a CPT, or the layers of a boring, to cells with a class of soil."""

from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.cpt import Cpt
from dijkvak.core.investigations import (
    CELL,
    CLAY,
    DOUBTFUL,
    ORGANIC_CLAY,
    PEAT,
    SAND,
    UNKNOWN,
    Investigation,
)

ATMOSPHERE = 100.0  # kPa
LEAST_FRICTION_RATIO = 0.1  # %
CARRIED = 2  # empty cells over which a reading still holds
ROUNDING = 1e-3  # of a cell; depths are stored in single precision


@dataclass(frozen=True, eq=False)
class Cells:
    """A file from its ground down, in cells of `CELL`. A boring has NaN for its readings."""

    ground_level: float  # m NAP
    soil: Ints  # among CLASSES, or UNKNOWN
    cone_resistance: Floats  # kPa, corrected for the pore pressure
    friction_ratio: Floats  # %


def soil_class(cone_resistance: Floats, friction_ratio: Floats) -> Ints:
    """Return the class for a corrected cone resistance in kPa and a friction ratio in %.

    Sand has a soil behaviour index under 2.6 (Robertson 2010), and the bounds of peat and organic
    clay are those of Lengkeek (2024). The index calls much loose silty sand clay, so soil with
    little friction is `doubtful`.

    >>> found = soil_class(np.array([8000, 1000, 600, 400, 300]), np.array([0.7, 2, 2.6, 4, 9]))
    >>> found.tolist() == [SAND, DOUBTFUL, CLAY, ORGANIC_CLAY, PEAT]
    True
    """
    q, ratio = cone_resistance / ATMOSPHERE, friction_ratio
    index = np.hypot(3.47 - np.log10(q), 1.22 + np.log10(ratio))
    rules = {
        UNKNOWN: np.isnan(index),
        SAND: index < 2.6,
        DOUBTFUL: (ratio < 2.5) & (cone_resistance > 700),
        PEAT: q < 16.7 * np.maximum(ratio - 5.1, 0) ** 0.25,
        ORGANIC_CLAY: q < 10.3 * np.maximum(ratio - 2.7, 0) ** 0.15,
    }
    return np.select(list(rules.values()), list(rules), CLAY)


def unit_weight(cone_resistance: Floats, friction_ratio: Floats) -> Floats:
    """Return an example of the saturated unit weight in kN/m3 (Lengkeek 2018).

    >>> unit_weight(np.array([5000.0, 500.0]), np.array([1.0, 3.0])).round(2).tolist()
    [19.0, 14.88]
    """
    slope = np.log10(5000 / cone_resistance) / np.log10(30 / np.minimum(friction_ratio, 20))
    return np.clip(19 - 4.12 * slope, 10, 21)


def cells_of(one: Investigation) -> Cells:
    """Return the cells of a file, down to the last that tells something."""
    count = int(one.length / CELL + ROUNDING) + 1
    cone, ratio = _means(one.cpt, count) if one.cpt else np.full((2, count), np.nan)
    soil, middle = soil_class(cone, ratio), (np.arange(count) + 0.5) * CELL
    for layer in sorted(one.layers, key=lambda layer: layer.soil):  # of two logs, sand counts
        soil[(middle > layer.top) & (middle <= layer.bottom + CELL * ROUNDING)] = layer.soil
    end = np.flatnonzero(soil != UNKNOWN).max(initial=-1) + 1
    return Cells(one.ground_level, soil[:end], cone[:end], ratio[:end])


def _means(cpt: Cpt, count: int) -> tuple[Floats, Floats]:
    """Return per cell the corrected cone resistance and the friction ratio."""
    cell = np.minimum(cpt.depth.astype(float) / CELL + ROUNDING, count - 1).astype(int)
    cone = cpt.cone_resistance + (1 - cpt.cone_area_ratio) * np.nan_to_num(cpt.cone_pore_pressure)
    is_in_soil = (cpt.cone_resistance > 0) & (cone > 0)  # a cone in an open hole reads nothing

    def mean(values: Floats) -> Floats:
        known = is_in_soil & np.isfinite(values)
        counts = np.bincount(cell[known], minlength=count)
        means = np.bincount(cell[known], values[known], count) / np.maximum(counts, 1)
        last = np.maximum.accumulate(np.where(counts > 0, np.arange(count), -count - CARRIED))
        return np.where(np.arange(count) - last <= CARRIED, means[np.maximum(last, 0)], np.nan)

    resistance = np.maximum(mean(cone), 1.0)
    ratio = 100 * mean(cpt.sleeve_friction) / resistance
    return resistance, np.maximum(ratio, LEAST_FRICTION_RATIO)
