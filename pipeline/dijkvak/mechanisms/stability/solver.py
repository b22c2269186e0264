"""The weakest plane of each case along a dike, and the doubts that such a plane raises."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.site import Site, once_per_site
from dijkvak.core.text import Text
from dijkvak.mechanisms.stability.fields import DEEP_AQUIFER_HEAD, STRENGTH_IN_UPLIFT
from dijkvak.mechanisms.stability.profile import INWARD, Doubt
from dijkvak.mechanisms.stability.schematisation import Case, too_shallow
from dijkvak.mechanisms.stability.stages import UPLIFT_BELOW, SlopeModel, model_of
from dijkvak.physics.slope import search
from dijkvak.physics.slope.ground import Ground, ground_of
from dijkvak.physics.slope.model import BISHOP, SPENCER, UPLIFT_VAN, Arcs, Slip, weakest
from dijkvak.physics.slope.trials import on_weakest

# A search errs on the high side. A pass that is lost at this share of the factor of an ordinary
# one gets a thorough one.
CLOSE = 0.88
CLOSE_IN_WEAK_SOIL = 0.5  # lifted cover and the ground under fresh fill hide the narrowest minima
NARROW = 0.975  # the same for a thorough search; such a pass gets a finding
SLIGHT = 0.02  # of the required probability; a scenario that can't add more is not searched again
AT_EDGE = 3.0  # m; a plane that is held back by the edge settles in the last hollow before it
AT_BOTTOM = 0.1  # m
GROUNDS_KEPT, PLANES_KEPT = 8, 6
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
    def least_share(self) -> float:
        """The least share of the factor of an ordinary search that the true one is taken to be."""
        is_lifted = self.model.bursts and not self.case.strength_in_uplift
        is_filled = any(layer.is_fresh for layer in self.model.stages[-1].layers)
        return CLOSE_IN_WEAK_SOIL if is_lifted or is_filled else CLOSE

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


# Returns what a scenario adds to the failure probability, at a share of the factor that was found.
Chance = Callable[[Solution, float], float]
Solve = Callable[[Sequence[Case], Chance, float], list[Solution]]  # as `Solver.for_verdict`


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
    """A solver finds weakest planes. It remembers them, and so computes equal models once."""

    def __init__(self) -> None:
        self._grounds: dict[Hashable, Ground] = {}
        # By model: the slip, the factor of its arcs, and whether the search was thorough.
        self._slips: dict[Hashable, tuple[Slip, float, bool]] = {}
        self._planes: dict[Hashable, list[Arcs]] = defaultdict(list)  # by slope

    def solve(self, case: Case) -> Solution:
        """Return the solution of an ordinary search, or a better one if that is known."""
        return self._searched(case, model_of(case), thorough=False)

    def thoroughly(self, solution: Solution) -> Solution:
        """Return the same case after a thorough search as well."""
        return self._searched(solution.case, solution.model, thorough=True)

    def for_verdict(self, cases: Sequence[Case], chance: Chance, required: float) -> list[Solution]:
        """Return the solutions of scenarios whose chances may add up to a `required` probability.

        A search errs on the high side. While that error could undo a pass, the scenario that could
        add the most is searched again, thoroughly.
        """
        solutions = [self.solve(case) for case in cases]
        found = [chance(one, 1.0) for one in solutions]
        at_worst = [chance(one, one.least_share) for one in solutions]
        for number in np.argsort(at_worst)[::-1]:
            if at_worst[number] > SLIGHT * required and sum(found) <= required < sum(at_worst):
                solutions[number] = self.thoroughly(solutions[number])
                found[number] = at_worst[number] = chance(solutions[number], 1.0)
        return solutions

    def for_report(self, cases: Sequence[Case], chance: Chance, required: float) -> list[Solution]:
        """Return what `for_verdict` does, but search what adds the most to a fail thoroughly."""
        solutions = self.for_verdict(cases, chance, required)
        found = [chance(one, 1.0) for one in solutions]
        if sum(found) > required:
            most = int(np.argmax(found))
            solutions[most] = self.thoroughly(solutions[most])
        return solutions

    def for_question(
        self, cases: Sequence[Case], chance: Chance, required: float
    ) -> list[Solution]:
        """Return rougher solutions than `for_verdict`, on which no verdict may rest.

        There is no search where the planes of other readings show a fail or a wide pass.
        """
        models = [model_of(case) for case in cases]
        if bounds := self._on_known_planes(cases, models):
            fails = sum(chance(one, 1.0) for one in bounds) > required
            if fails or sum(chance(one, one.least_share) for one in bounds) <= required:
                return bounds
        return [self._searched(*each, thorough=False) for each in zip(cases, models, strict=True)]

    def _on_known_planes(
        self, cases: Sequence[Case], models: Sequence[SlopeModel]
    ) -> list[Solution] | None:
        """Return each case on the weakest plane of its other readings, if all have such a plane.

        Any plane gives an upper bound of the factor, so a fail on these is certain.
        """
        bounds = []
        for case, model in zip(cases, models, strict=True):
            planes, key = self._planes[_slope(case, model)], _fingerprint(case, model)
            if key in self._slips:
                bounds.append(Solution(case, model, *self._slips[key][:2]))
            elif planes:
                slip = on_weakest(self._ground(key, case, model), planes, case.profile.limits)
                bounds.append(Solution(case, model, slip, slip.factor))
        return bounds if len(bounds) == len(cases) and have_planes(bounds) else None

    def _searched(self, case: Case, model: SlopeModel, thorough: bool) -> Solution:
        """Return the solution of an ordinary or a thorough search, unless a better one is known."""
        key, limits = _fingerprint(case, model), case.profile.limits
        earlier = self._slips.get(key)
        if not earlier or (thorough and not earlier[2]):
            ground, is_spencer = self._ground(key, case, model), model.method == SPENCER
            arcs = search.search(
                ground, UPLIFT_VAN if is_spencer else model.method, limits, thorough
            )
            slip = search.by_spencer(ground, limits, arcs) if is_spencer else arcs
            slip = weakest([slip, earlier[0]]) if earlier else slip
            self._slips[key] = slip, arcs.factor, thorough
            if isinstance(slip.plane, Arcs):
                planes = self._planes[_slope(case, model)]
                planes[:] = [slip.plane, *planes][:PLANES_KEPT]
        return Solution(case, model, *self._slips[key][:2])

    def _ground(self, key: Hashable, case: Case, model: SlopeModel) -> Ground:
        """Return the ground of a model. The last few are kept."""
        if key not in self._grounds:
            self._grounds = dict([*self._grounds.items()][-GROUNDS_KEPT:])
            self._grounds[key] = ground_of(model.stages, case.profile.side)
        return self._grounds[key]


@once_per_site
def solver_of(site: Site) -> Solver:
    """Return the solver that all readings of a site share."""
    return Solver()


def _slope(case: Case, model: SlopeModel) -> Hashable:
    """Return a value that is equal for the readings of one cross-section and soil column."""
    profile, column = case.profile, case.column
    shape = profile.side, profile.outer_toe, profile.inner_toe, profile.level(profile.crest)
    return *shape, column.id, column.tops.tobytes(), model.method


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


def norm_circle(solution: Solution, required_factor: float, thorough: bool) -> Solution:
    """Return the plane that enters furthest into the dike, among those that are too weak."""
    case, model = solution.case, solution.model
    ground = ground_of(model.stages, case.profile.side)
    slip = search.norm_circle(ground, model.method, case.profile.limits, required_factor, thorough)
    return Solution(case, model, slip if slip.factor < required_factor else solution.slip)
