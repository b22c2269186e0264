"""How far the factors of an ordinary and a thorough search lie above those of a much finer search.

python benchmarks/slip_search.py PROJECT [EVERY]

It takes each EVERY-th inward model of the project, with and without strength in lifted cover. The
finer search improves hundreds of random planes, and shares only the last steps with the usual one.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.stability.mechanism import INWARD_STABILITY
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.mechanisms.stability.solver import Solution, Solver
from dijkvak.physics.slope import candidates, descent, search
from dijkvak.physics.slope.ground import ground_of
from dijkvak.physics.slope.model import BISHOP
from dijkvak.physics.slope.trials import Trials

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import sites_of

SPREAD, STARTS, ROUNDS = 20_000, 150, 8
TELLING = 0.1, 2.0  # other factors are far from any requirement


def cases_of(project: Path) -> Iterator[Case]:
    for site in sites_of(project):
        ledger = Ledger(site.cross_sections.chainage)
        if cases := INWARD_STABILITY.schematise(INWARD_STABILITY.view_of(site), ledger):
            yield from (case for slope in cases.slopes for case in slope.cases)


def finest_factor(solution: Solution) -> float:
    model, profile, random = solution.model, solution.case.profile, np.random.default_rng(1)
    trials = Trials(ground_of(model.stages, profile.side), profile.limits)
    family = descent.CIRCLE if model.method == BISHOP else descent.BAR
    found = search.tried(trials, family, candidates.spread(trials, family, SPREAD))
    apart = search.APART[family]
    found = search.tried(trials, family, found.distinct(apart, STARTS), range(3))
    for _ in range(ROUNDS):
        best = np.repeat(found.distinct(apart / 4, 6), 150, axis=0)
        reach = candidates.CLOUD[family] * random.uniform(0.05, 1.5, (len(best), 1))
        moves = random.uniform(-1, 1, best.shape) * reach * (random.random(best.shape) < 0.7)
        starts = search.tried(trials, family, best + moves).distinct(apart / 8, 8)
        found = found.plus(search.tried(trials, family, starts, range(2, 7)))
    return found.lowest


def report(name: str, solutions: list[Solution], finest: list[float]) -> None:
    excess = np.array([one.slip.factor for one in solutions]) / finest - 1
    print(
        f"  {name}: too high by a median {np.median(excess):.2%} and at most {excess.max():.2%}; "
        f"{(excess > 0.01).sum()} by over 1 %."
    )


def compare(cases: list[Case], every: int) -> None:
    for has_strength in (True, False):
        solver = Solver()
        solved = [solver.solve(replace(x, strength_in_uplift=has_strength)) for x in cases[::every]]
        solved = [x for x in solved if has_strength or x.model.bursts]
        if solved := [x for x in solved if TELLING[0] < x.slip.factor < TELLING[1]]:
            thorough = [solver.thoroughly(one) for one in solved]
            finest = [min(finest_factor(one), one.slip.factor) for one in thorough]
            print(f"strength_in_uplift = {has_strength}: {len(solved)} models")
            report("ordinary", solved, finest)
            report("thorough", thorough, finest)


if __name__ == "__main__":
    compare(list(cases_of(Path(sys.argv[1]))), int(sys.argv[2]) if sys.argv[2:] else 1)
