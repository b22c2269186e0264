"""What kind of slide the weakest plane is, and the planes that an engineer wants beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dijkvak.core.text import Text
from dijkvak.core.verdict import PASS, Ledger
from dijkvak.mechanisms.stability.fields import STRENGTH_IN_UPLIFT
from dijkvak.mechanisms.stability.profile import INWARD
from dijkvak.mechanisms.stability.solver import Solution, Solver

ON_CREST = 0.5  # m down the slope that still count as the crest
FAR_FROM_CREST = 10.0  # m
RUNS_ON = 20.0  # m beyond the toe
DRAWN_POINTS = 25  # along a plane in the viewer

THROUGH_CREST = Text("Weakest plane through the crest", "Zwakste glijvlak door de kruin")
BESIDE_THE_CREST = Text(
    "{kind}, and through the crest the factor is {factor:.2f}",
    "{kind}, en een glijvlak door de kruin heeft factor {factor:.2f}",
)
KINDS = {
    "crest": "",
    "slope": Text(
        "the weakest plane enters on the slope", "het zwakste glijvlak treedt in het talud in"
    ),
    "grazing": Text(
        "the weakest plane grazes the slope and runs on far behind it",
        "het zwakste glijvlak schampt het talud en loopt ver door",
    ),
    "berm_edge": Text(
        "the weakest plane is a slide at the edge of a berm, away from the crest",
        "het zwakste glijvlak is een afschuiving aan de rand van een berm, weg van de kruin",
    ),
}


def kind_of(solution: Solution) -> str:
    """Return which of `KINDS` a solution's plane is."""
    profile, slip = solution.case.profile, solution.slip
    past_crest = profile.side * (slip.entry_x - profile.crest)
    if past_crest <= ON_CREST:
        return "crest"
    if profile.side * (slip.exit_x - profile.toe) > RUNS_ON:
        return "grazing"
    is_on_berm = profile.side == INWARD and slip.entry_x > profile.berm
    return "berm_edge" if is_on_berm or past_crest > FAR_FROM_CREST else "slope"


def record_kinds(ledger: Ledger, governing: Mapping[int, Solution]) -> None:
    """Say what each governing plane is, and give its model's weakest that reaches the crest."""
    solver = Solver()
    for row, solution in governing.items():
        kind, slip, profile = kind_of(solution), solution.slip, solution.case.profile
        if kind != "crest":
            to_crest = replace(profile, halfway=profile.crest, entry_width=float("nan"))
            slip = solver.solve(replace(solution.case, profile=to_crest)).slip
        ledger.record(row, slide_kind=kind, factor_through_crest=slip.factor)
        if kind != "crest" and slip.plane is not None:
            outline = slip.outline(DRAWN_POINTS)
            ledger.draw(row, "plane", THROUGH_CREST, [outline.x], [outline.z])
            ledger.remark(row, BESIDE_THE_CREST.filled(kind=KINDS[kind], factor=slip.factor))


def record_without_strength(
    ledger: Ledger, solved: Mapping[int, Sequence[Solution]], solver: Solver
) -> None:
    """Give the factor without strength in lifted cover, where that may undo a pass."""
    verdicts = ledger.verdicts
    for row, solutions in solved.items():
        lifted = [one for one in solutions if STRENGTH_IN_UPLIFT.name in one.assumed]
        if lifted and verdicts[row] == PASS:
            weak = (solver.solve(replace(one.case, strength_in_uplift=False)) for one in lifted)
            lowest = min(one.slip.factor for one in (*solutions, *weak))
            ledger.record(row, factor_without_uplift_strength=lowest)
