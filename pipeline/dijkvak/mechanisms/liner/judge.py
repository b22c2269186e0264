"""The verdict on a liner system: that of the weakest face, plane and load case."""

import numpy as np

from dijkvak.core.arrays import Floats, Objects, take, weakest_per_group
from dijkvak.core.figures import with_figures
from dijkvak.core.mechanism import Section
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, RANK, TAILORED, Ledger
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner.formulas import Results
from dijkvak.mechanisms.liner.inputs import MEMO_IS_UNSAFE
from dijkvak.mechanisms.liner.rules import liner_rules
from dijkvak.mechanisms.liner.schematise import Cases

REASONS = {
    PASS: Text("every interface holds; the weakest is", "elk grensvlak voldoet; het zwakste is"),
    FAIL: Text("the cover slides", "de afdekking schuift af"),
    TAILORED: Text("the cover above the berm slides", "de afdekking boven de berm schuift af"),
}
FIGURES = Text(
    "factor {found:.{n}f}, against a required {required:.{n}f}",
    "veiligheidsfactor {found:.{n}f}, vereist {required:.{n}f}",
)
FILL_FROM_BELOW = Text(
    "the cover needs its berm: fill from the bottom up over the berm's full width, and check "
    "again if the berm is smaller",
    "de afdekking is alleen met de berm stabiel: vul van onderaf aan over de volle "
    "bermbreedte, en toets opnieuw als de berm kleiner wordt",
)
GOVERNING_FACE = Text("Governing face of the liner", "Maatgevend talud van de afdichting")

# A measure must serve every case, so these results are the worst of all cases.
WORST_OF_ALL: dict[str, np.ufunc] = {
    f.REQUIRED_REINFORCEMENT.name: np.fmax,
    f.RELIES_ON_BERM.name: np.fmax,
    f.FACTOR_WITHOUT_BERM.name: np.fmin,
}


def decide(results: Results, rules: Rules) -> Objects:
    """Return the verdict of each plane. One that slides only above its berm is `tailored`."""
    required = liner_rules(rules).required_factor
    steps = [results.factor < required, _above_berm(results) < required, results.factor >= required]
    return np.select(steps, [FAIL, TAILORED, PASS], NO_DATA).astype(object)


def _above_berm(results: Results) -> Floats:
    return np.minimum(results.factor_above_berm, results.factor_above_berm_without_vehicle)


def judge(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Give each cross-section the verdict of its weakest case, and record all of its sums."""
    verdicts = decide(results, rules)
    known = vars(cases) | vars(results)
    sums = {field.name: known[field.name] for field in f.WHOLE_SUM}
    ledger.add("liner_interfaces", cases.row, verdict=verdicts, **sums)

    # The worst verdict governs. The arc tangent keeps the factor from outweighing it.
    rank = np.array([RANK[verdict] for verdict in verdicts])
    governing = weakest_per_group(cases.row, -rank - np.arctan(results.factor) / np.pi)
    rows, first = np.unique(cases.row, return_index=True)
    with np.errstate(invalid="ignore"):
        worst = {name: pick.reduceat(sums[name], first) for name, pick in WORST_OF_ALL.items()}
    ledger.record(rows, factor=results.factor[governing], **take(sums, governing) | worst)

    decided = governing[verdicts[governing] != NO_DATA]
    factors = np.where(verdicts == TAILORED, _above_berm(results), results.factor)
    required = liner_rules(rules).required_factor
    for case in decided:
        if ledger.is_trial:
            ledger.decide(cases.row[case], verdicts[case], "")
            continue
        place = joined([cases.interface[case], cases.face[case]], ", ")
        reason = joined([REASONS[verdicts[case]], place], ": ")
        figures = with_figures(FIGURES, factors[case], required)
        ledger.decide(cases.row[case], verdicts[case], joined([reason, figures]))
    ends = cases.ends[decided]
    ledger.draw(cases.row[decided], "plane", GOVERNING_FACE, ends[..., 0], ends[..., 1])

    relies_on_berm = worst[f.RELIES_ON_BERM.name]
    ledger.warn(rows[relies_on_berm], FILL_FROM_BELOW)
    if cases.berm_method == "memo":
        supported = rows[relies_on_berm | (results.berm_resistance[governing] > 0)]
        ledger.assume(supported, f.BERM_METHOD)
        ledger.warn(supported, MEMO_IS_UNSAFE)


def conclude(section: Section) -> dict[str, float]:
    """Return the results of a section that are the worst of all its cross-sections."""
    found = section.cross_sections
    return {
        name: pick.reduce(found[name].astype(float))
        for name, pick in WORST_OF_ALL.items()
        if name in found
    }
