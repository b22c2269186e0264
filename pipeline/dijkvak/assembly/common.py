"""What the assemblies of WBI 2017 and BOI share."""

from collections.abc import Collection, Sequence

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.verdict import NOT_APPLICABLE

GRADES = ("A+", "A", "B", "C", "D")
ON_THE_LIMIT = 1 + 1e-9  # a probability on a limit takes the better category
SAME_END = 1e-4  # m (WBI-3A-1)


def grade_limits(signal: float, lower: float) -> Floats:
    """Upper limits of the grades A+ to C, per year (WBI-2-1, BOI-2-1)."""
    return np.minimum([signal / 30, signal, lower, 30 * lower], 1.0)


def class_of(probability: float, upper_limits: Floats, names: Sequence[str]) -> str:
    """Return the first class whose limit is not exceeded. NaN falls in the worst class."""
    within = np.append(probability <= upper_limits * ON_THE_LIMIT, True)
    return names[int(within.argmax())]


def union(probabilities: Floats) -> float:
    """Return the probability that at least one of several independent events occurs.

    It is exact for very small values too.

    >>> round(union(np.array([0.5, 0.5])), 6), f"{union(np.array([1e-20, 1e-20])):.1e}"
    (0.75, '2.0e-20')
    """
    with np.errstate(divide="ignore"):
        return float(-np.expm1(np.log1p(-np.minimum(probabilities, 1)).sum())) + 0.0


def common_ends(ends: Sequence[Floats]) -> Floats:
    """Return the section ends of all mechanisms, in m, up to the shortest length (WBI-3A-1)."""
    length = min(float(own[-1]) for own in ends)
    kept = [0.0]
    for end in np.unique(np.minimum(np.concatenate(ends), length)).tolist():
        if end - kept[-1] >= SAME_END:
            kept.append(end)
    return np.array([*kept[1:-1], length])


def own_sections(own_ends: Floats, common: Floats) -> Floats:
    """Return the index of a mechanism's section at the middle of each common one (WBI-3B-1)."""
    return np.searchsorted(own_ends, common - np.diff(common, prepend=0.0) / 2)


def combine_sections(
    ends: Sequence[Floats],
    categories: Sequence[Sequence[str]],
    order: Sequence[str],
    ignored: Collection[str] = (),
) -> tuple[Floats, list[str]]:
    """Return the ends and the worst category of the common sections (WBI-3C-1, BOI-3C).

    `order` has the best category first.
    """
    common = common_ends(ends)
    along = [
        [own[index] for index in own_sections(own_ends, common)]
        for own_ends, own in zip(ends, categories, strict=True)
    ]
    return common, [
        max((c for c in here if c not in ignored), key=order.index, default=NOT_APPLICABLE)
        for here in zip(*along, strict=True)
    ]
