"""The categories and the assembly of WBI 2017, as the official kernel has them."""

from collections.abc import Sequence

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, TAILORED

NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII")
SECTION_ORDER = (NOT_APPLICABLE, *(f"{numeral}v" for numeral in NUMERALS), NO_DATA)
MECHANISM_ORDER = (NOT_APPLICABLE, *(f"{numeral}t" for numeral in NUMERALS), NO_DATA)
BY_VERDICT = {
    PASS: "IIv",
    FAIL: "Vv",
    TAILORED: "VIIv",
    NO_DATA: NO_DATA,
    NOT_APPLICABLE: NOT_APPLICABLE,
}
GRADES = {"It": "A+", "IIt": "A", "IIIt": "B", "IVt": "C", "Vt": "C", "VIt": "D"}
ON_THE_LIMIT = 1 + 1e-9  # a probability on a limit takes the better category


def limits(signal: float, lower: float, share: float, length_effect: float = 1.0) -> Floats:
    """Upper limits of categories I to V per year (WBI-0-1; with N = 1, WBI-1-1)."""
    own = share / length_effect
    return np.minimum([own * signal / 30, own * signal, own * lower, lower, 30 * lower], 1.0)


def category(probability: float, upper_limits: Floats, suffix: str) -> str:
    return (
        NUMERALS[int(np.argmax(probability <= np.append(upper_limits, np.inf) * ON_THE_LIMIT))]
        + suffix
    )


def union(probabilities: Floats) -> float:
    """That at least one of several independent events occurs; exact for very small values."""
    with np.errstate(divide="ignore"):
        return float(-np.expm1(np.log1p(-np.minimum(probabilities, 1)).sum())) + 0.0


def undecided(categories: Sequence[str]) -> str | None:
    """The result when no probability can be, or need be, assembled (WBI-1A-1)."""
    if all(c == NO_DATA for c in categories):
        return NO_DATA
    if any(c in (NO_DATA, "VIIv", "VIIt") for c in categories):
        return "VIIt"
    return NOT_APPLICABLE if all(c == NOT_APPLICABLE for c in categories) else None


def worst_category(categories: Sequence[str]) -> str:
    """Of a mechanism without probabilities, or of several such mechanisms."""
    return undecided(categories) or max(
        (c.replace("v", "t") for c in categories), key=MECHANISM_ORDER.index
    )


def mechanism_probability(cross_section: Floats, section: Floats, length_effect: float) -> float:
    """Per year (WBI-1B-1): the sections as independent, but no more than N times the worst."""
    return min(union(section), length_effect * float(cross_section.max()))


def grade(probabilistic: str, other: str) -> str:
    """From the categories of the two groups of mechanisms (WBI-2C-1)."""
    if probabilistic == other == NO_DATA:
        return NO_DATA
    worst = max(probabilistic, other, key=MECHANISM_ORDER.index)
    return TAILORED if worst in (NO_DATA, "VIIt") else GRADES.get(worst, worst)
