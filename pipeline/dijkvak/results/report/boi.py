"""A trajectory as the BOI sees it: the class of each section, and what adds most to the whole."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dijkvak.assembly import boi
from dijkvak.assembly.common import GRADES, class_of, grade_limits, union
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS
from dijkvak.results.stored import Result, Row

MOST_CONTRIBUTORS = 10
LEAST_SHARE = 0.001
GOOD = boi.CATEGORIES[:4]  # the classes up to the signal value


@dataclass(frozen=True)
class BoiView:
    limits: dict[str, float]  # per year, the upper one of each class
    lengths: dict[str, Counter[str]]  # m by mechanism and class; "" is what has no probability
    probability: float  # per year, of the sections that have one
    grade: str
    contributors: list[tuple[str, Row, float]]  # a mechanism, its section and its share
    fails_in_good_class: list[tuple[str, Row]]


def boi_view(
    result: Result, trajectory: Trajectory, sections: Mapping[str, list[Row]]
) -> BoiView | None:
    """Return the view of a primary dike, and give each of its sections its `boi_class`."""
    if "assembly" not in result.rules.tables or not trajectory.lower_limit_norm > 0:
        return None
    norms = float(np.nan_to_num(trajectory.signal_norm)), trajectory.lower_limit_norm
    limits, lengths, classed = boi.limits(*norms), {}, []
    for code, rows in sections.items():
        if code in result.methods and not result.methods[code].graded:
            continue
        lengths[code] = Counter[str]()
        for row in (row for row in rows if row["verdict"] != NOT_APPLICABLE):
            is_known = row["section_probability"] is not None and row["verdict"] in (PASS, FAIL)
            if is_known and row["category"] != boi.NOT_DOMINANT:
                row["boi_class"] = class_of(row["section_probability"], limits, boi.CATEGORIES)
                classed.append((code, row))
            lengths[code][row.get("boi_class", "")] += row["length_m"]
    if not classed:
        return None
    each = np.array([row["section_probability"] for _, row in classed])
    shares = each / (each.sum() or math.inf)
    largest = np.argsort(-each, kind="stable")[:MOST_CONTRIBUTORS]
    return BoiView(
        dict(zip(boi.CATEGORIES, [*limits.tolist(), 1.0], strict=True)),
        lengths,
        union(each),
        class_of(union(each), grade_limits(*norms), GRADES),
        [(*classed[n], shares[n]) for n in largest if shares[n] >= LEAST_SHARE],
        [
            (code, row)
            for code, row in classed
            if row["verdict"] == FAIL and row["boi_class"] in GOOD and not row["motivation"]
        ],
    )
