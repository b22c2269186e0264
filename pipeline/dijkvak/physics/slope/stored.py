"""A computed slope as the JSON text that a result keeps."""

import json
import math
from dataclasses import dataclass

import numpy as np

from dijkvak.core.parsed import Parsed
from dijkvak.physics.slope.model import (
    Arcs,
    Layer,
    LevelLine,
    Limits,
    Line,
    Load,
    Plane,
    Soil,
    Stage,
    State,
)

DECIMALS = 4


@dataclass(frozen=True)
class Solved:
    """A model with the plane that was found in it.

    All its stages have the same polygons and soils. Only the first has states, which are POPs.
    """

    stages: tuple[Stage, ...]
    method: str
    direction: int
    limits: Limits
    plane: Plane

    def as_json(self) -> str:
        """Return the model and its plane as compact JSON."""
        layers = [
            [*_points(Line(layer.x, layer.z)), layer.soil, layer.state and layer.state.value]
            + [layer.is_fresh, layer.drains] * any(x.is_fresh for x in self.stages[0].layers)
            for layer in self.stages[0].layers
        ]
        stages = [
            {
                "phreatic_line": stage.phreatic_line and _points(stage.phreatic_line),
                "reference_lines": [list(map(_points, three)) for three in stage.reference_lines],
                "loads": stage.loads,
            }
            for stage in self.stages
        ]
        plane = (
            {"arcs": self.plane} if isinstance(self.plane, Arcs) else {"line": _points(self.plane)}
        )
        search = {"method": self.method, "direction": self.direction, "limits": self.limits}
        return json.dumps(
            {"layers": layers, "stages": stages} | search | plane, separators=(",", ":")
        )

    @staticmethod
    def from_json(text: str) -> "Solved":
        """Return the model that `as_json` wrote.

        Any other text raises a ValueError, TypeError or LookupError.
        """
        data = json.loads(text)
        layers = tuple(
            Layer(*_line([x, z]), _soil(soil), _state(pop), *map(bool, consolidation))
            for x, z, soil, pop, *consolidation in data["layers"]
        )
        stages = tuple(
            Stage(
                tuple(layer._replace(state=None) for layer in layers) if number else layers,
                stage["phreatic_line"] and _line(stage["phreatic_line"]),
                tuple(LevelLine(*map(_line, three)) for three in stage["reference_lines"]),
                tuple(Load(*load) for load in stage["loads"]),
            )
            for number, stage in enumerate(data["stages"])
        )
        plane = Arcs(*map(float, data["arcs"])) if "arcs" in data else _line(data["line"])
        return Solved(
            stages, data["method"], int(data["direction"]), Limits(*data["limits"]), plane
        )


def _points(line: Line) -> list[list[float]]:
    return [line.x.round(DECIMALS).tolist(), line.z.round(DECIMALS).tolist()]


def _line(points: Parsed) -> Line:
    x, z = np.array(points, float)
    if not math.isfinite(x.sum() + z.sum()):
        raise ValueError("a point is not finite")
    return Line(x, z)


def _state(pop: Parsed) -> State | None:
    return None if pop is None else State("pop", float(pop))


def _soil(values: list[Parsed]) -> Soil:
    return Soil(*values)._replace(su_table=())
