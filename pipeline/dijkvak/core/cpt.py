"""A cone penetration test."""

from dataclasses import dataclass

from dijkvak.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Cpt:
    id: str
    ground_level: float  # m NAP
    depth: Floats  # (k,) m below the ground, rising
    cone_resistance: Floats  # (k,) kPa; this and the following are NaN where void
    sleeve_friction: Floats
    cone_pore_pressure: Floats  # u2
    cone_area_ratio: float = 0.8
    position: tuple[float, float] = (float("nan"), float("nan"))  # m RD
