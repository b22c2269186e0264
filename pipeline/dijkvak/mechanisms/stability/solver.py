"""The weakest plane of each case along a dike, and the doubts that such a plane raises."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.proof import Attempt
from dijkvak.core.text import Text
from dijkvak.mechanisms.stability.fields import DEEP_AQUIFER_HEAD, STRENGTH_IN_UPLIFT
from dijkvak.mechanisms.stability.profile import BEHIND, BEYOND_TOE, INWARD, Doubt
from dijkvak.mechanisms.stability.schematisation import Case, too_shallow
from dijkvak.mechanisms.stability.stages import UPLIFT_BELOW, SlopeModel, model_of
from dijkvak.physics.slope import search
from dijkvak.physics.slope.ground import Ground, ground_of
from dijkvak.physics.slope.model import BISHOP, SPENCER, UPLIFT_VAN, Slip

# A search errs on the high side. On real terrain an ordinary one was up to 5 % too high, and far
# more in lifted cover, so a pass that is lost at this share of its factor gets a thorough one.
CLOSE = {UPLIFT_VAN: 0.88, SPENCER: 0.88, BISHOP: 0.95}
# A thorough one was up to 2.2 % too high, so a pass that is lost at this share gets a finding.
NARROW = 0.975
SAME_GROUND, SAME_FACTOR = 0.035, 0.05  # m on average, and a share: what noise explains
FAR_FROM_FAILING = 2.0  # a factor
AT_EDGE = 3.0  # m; a plane that is held back by the edge settles in the last hollow before it
AT_BOTTOM = 0.1  # m
GROUNDS_KEPT = 8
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
CIRCLE_IN_UPLIFT = Doubt(
    "stability_method",
    Text(
        "the cover behind the dike nearly lifts, and a circle then misses the weakest plane: "
        "choose uplift_van",
        "de deklaag achter de dijk drijft bijna op, en een cirkel mist dan het zwakste glijvlak: "
        "kies uplift_van",
    ),
)
UNDER_WATER = 0.5  # m below the outer toe
UNKNOWN_LOW_WATER = Doubt(
    "low_water_level",
    Text(
        "the slide comes out under water that may drop further: give low_water_level",
        "het glijvlak komt uit onder water dat verder kan dalen: vul low_water_level in",
    ),
)
NO_DRAWDOWN = Doubt(
    "low_water_level",
    Text(
        "low_water_level lies above the high water: check both",
        "low_water_level ligt boven het hoge water: controleer beide",
    ),
)


@dataclass(frozen=True)
class Solution:
    """A solution is a case with its model, and the weakest plane that was found in it."""

    case: Case
    model: SlopeModel
    slip: Slip
    arcs_factor: float = math.nan  # under Spencer that of Uplift-Van; else the plane's own

    @property
    def assumed(self) -> frozenset[str]:
        """The inputs that the user left open, and that this model has a use for."""
        used = {
            STRENGTH_IN_UPLIFT: self.model.bursts,
            DEEP_AQUIFER_HEAD: self.model.has_deep_aquifer,
        }
        return self.case.unstated & {field.name for field, is_used in used.items() if is_used}

    @property
    def doubts(self) -> list[Doubt]:
        """The reasons to think that there is a weaker plane, such as one beyond the model."""
        if self.slip.plane is None:
            return []
        profile, column, doubts = self.case.profile, self.case.column, []
        if abs(profile.surface.x[[0, -1]] - self.slip.exit_x).min() < AT_EDGE:
            doubts.append(EDGE)
        if profile.floor < column.bottom > self.slip.outline().z.min() - AT_BOTTOM:
            doubts.append(Doubt("soil", too_shallow(column)))
        if self.slip.factor > FAR_ABOVE * self.arcs_factor:
            doubts.append(SPENCER_MISSED)
        lifts = profile.side == INWARD and self.model.uplift_factor < UPLIFT_BELOW
        if lifts and self.model.method == BISHOP:
            doubts.append(CIRCLE_IN_UPLIFT)
        return doubts


def have_planes(solutions: Sequence[Solution]) -> bool:
    """Return whether a plane with a factor of safety was found in every one of them."""
    return all(solution.slip.plane is not None for solution in solutions)


def drawdown_doubts(solutions: Sequence[Solution]) -> list[Doubt]:
    """Return the doubts about the low water, given the solutions of one slope's scenarios."""
    profile, levels = solutions[0].case.profile, solutions[0].case.water.levels
    if profile.side == INWARD:
        return []
    if not math.isnan(levels.low_water_level):
        return [NO_DRAWDOWN] if levels.low_water_level > levels.water_level else []
    deepest = min(solution.slip.exit_level for solution in solutions)
    return [UNKNOWN_LOW_WATER] if deepest < profile.level(profile.toe) - UNDER_WATER else []


class Solver:
    """A solver computes equal models once, and starts each search where the last one ended.

    The last search is that on the same soil column, so give it the cross-sections in their order
    along the dike. Solvers know of each other only through an attempt, which stays within one site.

    One that `is_careful` gives factors to report. It searches thoroughly wherever a model is unlike
    the last that was searched so. Where cover has lost its strength, every solver does.

    For a question it starts from the minima that other readings gave on the same slope. One
    thorough search of that slope without strength in lifted cover is then enough.
    """

    def __init__(self, is_careful: bool = False, attempt: Attempt | None = None) -> None:
        attempt = attempt or Attempt()
        self.is_careful, self.is_question = is_careful, attempt.is_question
        self._last_thorough: dict[Hashable, Solution] = {}
        self._trails: dict[Hashable, search.Trail] = {}
        self._grounds: dict[Hashable, Ground] = {}
        self._slips: dict[Hashable, tuple[Slip, float]] = attempt.notes.setdefault("slips", {})
        # By slope, and by whether its cover had lost its strength and the search was thorough.
        self._minima: dict[Hashable, dict[tuple[bool, bool], Floats]] = attempt.notes.setdefault(
            "minima", defaultdict(dict)
        )

    def solve(self, case: Case, afresh: bool = False) -> Solution:
        """Return the solution of a case. `afresh` adds a thorough search, for a narrow pass."""
        return self.settled(self.first(case), afresh)

    def first(self, case: Case) -> Solution:
        """Return a solution without a new thorough search. It is enough to show a fail."""
        model, profile = model_of(case), case.profile
        key, minima = _fingerprint(case, model), self._minima[_slope(case, model)]
        is_new = (key, False) not in self._slips
        if is_new and self.is_question and minima and model.method != SPENCER:
            ground, planes = self._ground(key, case, model), np.vstack([*minima.values()])
            if (slip := search.search_near(ground, model.method, profile.limits, planes)).plane:
                return Solution(case, model, slip, slip.factor)
        return self._searched(case, model, key, afresh=False)

    def settled(self, first: Solution, afresh: bool = False) -> Solution:
        """Return a solution after the thorough search that it needs, or that `afresh` asks for."""
        case, model = first.case, first.model
        key, along = _fingerprint(case, model), _along(case, model)
        is_known = (key, True) in self._slips
        if not (afresh or is_known or self._needs_more(first, self._last_thorough.get(along))):
            return first
        thorough = self._searched(case, model, key, afresh=True)
        self._last_thorough[along] = thorough
        return first if first.slip.factor < thorough.slip.factor else thorough

    def least_share(self, solution: Solution) -> float:
        """Return the share of a factor at which a pass must hold to need no thorough search."""
        return NARROW if self.is_question else CLOSE[solution.model.method]

    def _searched(self, case: Case, model: SlopeModel, key: Hashable, afresh: bool) -> Solution:
        """Return the solution of an ordinary or a thorough search, unless a better one is known."""
        if (key, afresh) not in self._slips:
            trail = self._trails.setdefault(_along(case, model), search.Trail())
            ground = self._ground(key, case, model)
            slip = search.search(ground, model.method, case.profile.limits, trail, afresh)
            before, _ = self._slips.get((key, False), (slip, math.nan))
            self._slips[key, afresh] = min(slip, before, key=lambda one: one.factor), trail.factor
            if trail.planes is not None:
                self._minima[_slope(case, model)][_is_weak(case, model), afresh] = trail.planes
        return Solution(case, model, *self._slips.get((key, True), self._slips[key, afresh]))

    def _ground(self, key: Hashable, case: Case, model: SlopeModel) -> Ground:
        """Return the ground of a model. The last few are kept, with the planes tried on them."""
        if key not in self._grounds:
            self._grounds = dict([*self._grounds.items()][-GROUNDS_KEPT:])
            self._grounds[key] = ground_of(model.stages, case.profile.side)
        return self._grounds[key]

    def _needs_more(self, solution: Solution, last: Solution | None) -> bool:
        """Return whether an ordinary search is not good enough, given the last thorough one."""
        case, model, factor = solution.case, solution.model, solution.slip.factor
        if _is_weak(case, model):
            if self.is_question and (True, True) in self._minima[_slope(case, model)]:
                return False
            return factor < 2 * FAR_FROM_FAILING and (self.is_careful or factor > 1)
        is_telling = self.is_careful and factor < FAR_FROM_FAILING
        return is_telling and not (last and _are_alike(solution, last))


def _is_weak(case: Case, model: SlopeModel) -> bool:
    """Return whether part of the cover has lost its strength."""
    return model.bursts and not case.strength_in_uplift


def _along(case: Case, model: SlopeModel) -> Hashable:
    """Return a value that is equal for the models that follow each other along a dike."""
    return case.column, case.profile.side, model.method


def _slope(case: Case, model: SlopeModel) -> Hashable:
    """Return a value that is equal for the readings of one cross-section and soil column."""
    profile, column = case.profile, case.column
    shape = profile.side, profile.outer_toe, profile.inner_toe, profile.level(profile.crest)
    return *shape, column.id, column.tops.tobytes(), model.method


def _are_alike(one: Solution, other: Solution) -> bool:
    """Return whether two solutions have the same ground and factor but for noise."""
    own, theirs = one.case.profile, other.case.profile
    x = np.arange(own.outer_toe - BEHIND, own.inner_toe + BEYOND_TOE)
    apart = np.abs(own.surface.at(x) - theirs.surface.at(x)).mean()
    return (
        apart < SAME_GROUND
        and abs(one.slip.factor - other.slip.factor) < SAME_FACTOR * one.slip.factor
    )


def _fingerprint(case: Case, model: SlopeModel) -> Hashable:
    """Return a value that is equal for models that must give the same plane."""
    layers = [
        (
            layer.x.tobytes(),
            layer.z.tobytes(),
            layer.soil,
            layer.state,
            layer.is_fresh,
            layer.drains,
        )
        for layer in model.stages[0].layers
    ]
    lines = [
        (line.x.tobytes(), line.z.tobytes())
        for stage in model.stages
        for line in (
            stage.phreatic_line,
            *(line for one in stage.reference_lines for line in one),
        )
        if line
    ]
    return (
        *layers,
        *lines,
        model.stages[-1].loads,
        model.method,
        case.profile.side,
        case.profile.limits,
    )


def norm_circle(solution: Solution, required_factor: float, afresh: bool) -> Solution:
    """Return the plane that enters furthest into the dike, among those that are too weak."""
    case, model = solution.case, solution.model
    ground = ground_of(model.stages, case.profile.side)
    slip = search.norm_circle(ground, model.method, case.profile.limits, required_factor, afresh)
    return Solution(case, model, slip if slip.factor < required_factor else solution.slip)
