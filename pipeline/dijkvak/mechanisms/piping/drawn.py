"""What the user adds for piping: lines, ditches, points and the table of the simple test."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats

REACH = 500.0  # m from the dike; what is drawn further away says nothing about it


@dataclass(frozen=True, eq=False)
class Drawn:
    """A feature of one of the user's layers."""

    shape: Any  # shapely, m RD
    start: float  # m; the chainages that it lies beside
    end: float
    values: Mapping[str, Any]  # by field name

    def number(self, name: str) -> float:
        return np.nan if self.values.get(name) is None else self.values[name]


@dataclass(frozen=True)
class PipingInput:
    """The `[piping]` table of a project, for one trajectory."""

    probabilistic: bool = False
    simple_test: Floats | None = None  # (k, 2) rising cover thickness in m, least L / dH
    entry_line: tuple[Drawn, ...] = ()
    ditches: tuple[Drawn, ...] = ()  # polygons
    exit_points: tuple[Drawn, ...] = ()
    piezometers: tuple[Drawn, ...] = ()  # the near one of each pair, with what both measured

    def between(self, start: float, end: float) -> "PipingInput":
        def near(features: tuple[Drawn, ...]) -> tuple[Drawn, ...]:
            return tuple(f for f in features if f.end >= start - REACH and f.start <= end + REACH)

        return replace(
            self,
            entry_line=near(self.entry_line),
            ditches=near(self.ditches),
            exit_points=near(self.exit_points),
            piezometers=near(self.piezometers),
        )
