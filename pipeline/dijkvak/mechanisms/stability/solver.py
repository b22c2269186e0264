"""The weakest plane of each case along a dike."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

from dijkvak.core.text import Text
from dijkvak.mechanisms.stability.cases import too_shallow
from dijkvak.mechanisms.stability.profile import Doubt
from dijkvak.mechanisms.stability.schematisation import Case, Slope, slope_of
from dijkvak.physics.slope import search
from dijkvak.physics.slope.ground import ground_of
from dijkvak.physics.slope.model import BISHOP, SPENCER, UPLIFT_VAN, Slip

# A search errs on the high side. On real terrain an ordinary one was up to 11 % too high (circles:
# 2 %), so a pass that is lost at this share of its factor gets a thorough one.
CLOSE = {UPLIFT_VAN: 0.88, SPENCER: 0.88, BISHOP: 0.95}
NARROW = 0.975  # that was still up to 2.1 % too high; a pass that is lost here gets a finding
AT_EDGE = 3.0  # m; a plane that is held back by the edge settles in the last hollow before it
AT_BOTTOM = 0.1  # m
EDGE = Doubt(
    "terrain",
    Text(
        "the weakest slip plane ends at the edge of the terrain that was searched",
        "het zwakste glijvlak eindigt aan de rand van het doorzochte terrein",
    ),
)
# Spencer's search starts from the plane of Uplift-Van, and mostly ends within 15 % of its factor.
# In lifted cover it finds no equilibrium on such planes, and ends up to three times as high.
FAR_ABOVE = 1.2
SPENCER_MISSED = Doubt(
    "stability_method",
    Text(
        "Spencer finds no factor near the much lower one of Uplift-Van: choose uplift_van",
        "Spencer vindt geen factor bij de veel lagere van Uplift-Van: kies uplift_van",
    ),
)


@dataclass(frozen=True)
class Solution:
    case: Case
    slope: Slope
    slip: Slip
    arcs_factor: float = math.nan  # under Spencer that of Uplift-Van; else the plane's own

    @property
    def doubts(self) -> list[Doubt]:
        """A plane against a bound of the model may have a weaker one beyond it."""
        if self.slip.plane is None:
            return []
        profile, column = self.case.profile, self.case.column
        doubts = [EDGE] * bool(abs(profile.surface.x[[0, -1]] - self.slip.exit_x).min() < AT_EDGE)
        if profile.floor < column.bottom > self.slip.outline().z.min() - AT_BOTTOM:
            doubts.append(Doubt("soil", too_shallow(column)))
        return doubts + [SPENCER_MISSED] * (self.slip.factor > FAR_ABOVE * self.arcs_factor)


class Solver:
    """Computes equal models once, and begins each search where the last on that column ended.

    Give it the cross-sections in their order along the dike.
    """

    def __init__(self) -> None:
        self._slips: dict[Hashable, tuple[Slip, float]] = {}
        self._trails: dict[Hashable, search.Trail] = {}

    def solve(self, case: Case, afresh: bool = False) -> Solution:
        """`afresh` adds a thorough search, for a factor that is close to the requirement."""
        slope, profile = slope_of(case), case.profile
        model = (_fingerprint(slope), profile.side, profile.limits)
        if (model, afresh) not in self._slips:
            trail = self._trails.setdefault(
                (case.column, profile.side, slope.method), search.Trail()
            )
            ground = ground_of(slope.stages, profile.side)
            slip = search.search(ground, slope.method, profile.limits, trail, afresh)
            before, _ = self._slips.get((model, False), (slip, math.nan))
            self._slips[model, afresh] = min(slip, before, key=lambda one: one.factor), trail.factor
        return Solution(case, slope, *self._slips[model, afresh])


def _fingerprint(slope: Slope) -> Hashable:
    shapes = [(a.x.tobytes(), a.z.tobytes(), a.soil, a.state) for a in slope.stages[0].layers]
    lines = [
        (line.x.tobytes(), line.z.tobytes())
        for stage in slope.stages
        for line in (
            stage.phreatic_line,
            *(a for three in stage.reference_lines for a in three[:2]),
        )
        if line
    ]
    return (*shapes, *lines, slope.stages[-1].loads, slope.method)


def norm_circle(solution: Solution, required_factor: float, afresh: bool) -> Solution:
    """Of the planes that are too weak, the one that enters furthest into the dike."""
    case, slope = solution.case, solution.slope
    ground = ground_of(slope.stages, case.profile.side)
    slip = search.norm_circle(ground, slope.method, case.profile.limits, required_factor, afresh)
    return Solution(case, slope, slip if slip.factor < required_factor else solution.slip)
