"""The categories and the assembly of WBI 2017, as the official kernel has them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.assembly.common import class_of, union
from dijkvak.core.arrays import Floats
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, TAILORED

NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII")
SECTION_ORDER = (NOT_APPLICABLE, *(f"{numeral}v" for numeral in NUMERALS), NO_DATA)
MECHANISM_ORDER = (NOT_APPLICABLE, *(f"{numeral}t" for numeral in NUMERALS), NO_DATA)
OPEN = ("VIIv", "VIIt", NO_DATA)  # without a verdict yet: a partial assembly leaves these out
SIMPLE_PASS = "Iv"
BY_VERDICT = {
    PASS: "IIv",
    FAIL: "Vv",
    TAILORED: "VIIv",
    NO_DATA: NO_DATA,
    NOT_APPLICABLE: NOT_APPLICABLE,
}
GRADES = {"It": "A+", "IIt": "A", "IIIt": "B", "IVt": "C", "Vt": "C", "VIt": "D"}


class Result(NamedTuple):
    category: str
    probability: float = np.nan  # per year


def limits(signal: float, lower: float, share: float, length_effect: float = 1.0) -> Floats:
    """Upper limits of categories I to V per year (WBI-0-1; with N = 1, WBI-1-1)."""
    own = share / length_effect
    return np.minimum([own * signal / 30, own * signal, own * lower, lower, 30 * lower], 1.0)


def category(probability: float, upper_limits: Floats, suffix: str) -> str:
    return class_of(probability, upper_limits, NUMERALS) + suffix


def by_verdict(verdict: str, is_simple: bool) -> str:
    """Return the category of a section without a probability."""
    return SIMPLE_PASS if is_simple and verdict == PASS else BY_VERDICT[verdict]


def section_result(
    simple: str, tests: Sequence[tuple[str, float | None]], upper_limits: Floats
) -> Result:
    """Return a section's category, with the probability of its cross-section (WBI-0A-1).

    `tests` holds the verdict and the probability of the tailored test, and then of the detailed
    one.
    """
    if simple in (NOT_APPLICABLE, PASS):
        return Result(by_verdict(simple, True), 0.0)
    for verdict, probability in tests:
        if probability is not None:
            return Result(category(probability, upper_limits, "v"), probability)
        if verdict != NO_DATA:
            return Result(BY_VERDICT[verdict], 0.0 if verdict == NOT_APPLICABLE else np.nan)
    return Result(NO_DATA if simple == NO_DATA else "VIIv")


def worst_category(categories: Sequence[str], partial: bool = False) -> str:
    """Return the category of one or more mechanisms without probabilities (WBI-1A-1, 2A-1)."""
    kept = [c for c in categories if not (partial and c in OPEN)]
    if all(c == NO_DATA for c in kept):
        return NO_DATA
    if any(c in OPEN for c in kept):
        return "VIIt"
    return max((c.replace("v", "t") for c in kept), key=MECHANISM_ORDER.index)


def assembled(
    categories: Sequence[str],
    probabilities: Floats,
    upper_limits: Floats,
    partial: bool = False,
    ceilings: Floats | None = None,
) -> Result:
    """Return the union of sections (WBI-1B-1) or of mechanisms (WBI-2B-1), and its category.

    For sections, `ceilings` is N times each cross-section's probability: the result is no more
    than the highest of them.
    """
    worst = worst_category(categories, partial)
    if worst in (*OPEN, NOT_APPLICABLE):
        return Result(worst, 0.0 if worst == NOT_APPLICABLE else np.nan)
    counted = np.array([c not in (*OPEN, NOT_APPLICABLE) for c in categories])
    probability = union(probabilities[counted])
    if ceilings is not None:
        probability = min(probability, float(ceilings[counted].max()))
    return Result(category(probability, upper_limits, "t"), probability)


def groups(
    probabilistic: Sequence[Result], others: Sequence[str], upper_limits: Floats, partial: bool
) -> tuple[Result, str]:
    """Return the joint result of the mechanisms with a probability, and that of those without.

    A group without any mechanism does not apply.
    """
    probabilistic = probabilistic or [Result(NOT_APPLICABLE)]
    categories, probabilities = zip(*probabilistic, strict=True)
    return (
        assembled(categories, np.array(probabilities, float), upper_limits, partial),
        worst_category(others or [NOT_APPLICABLE], partial),
    )


def grade(probabilistic: str, other: str) -> str:
    """Return the grade from the categories of the two groups of mechanisms (WBI-2C-1)."""
    if probabilistic == other == NO_DATA:
        return NO_DATA
    worst = max(probabilistic, other, key=MECHANISM_ORDER.index)
    return TAILORED if worst in OPEN else GRADES.get(worst, worst)


def indirect_verdict(verdicts: Sequence[str]) -> str:
    """Return the verdict of an indirect mechanism on a trajectory (WBI-1A-2).

    It never fails: what does not pass is still open.
    """
    found = set(verdicts)
    if found <= {NO_DATA}:
        return NO_DATA
    if found & {FAIL, TAILORED, NO_DATA}:
        return TAILORED
    return PASS if PASS in found else NOT_APPLICABLE
