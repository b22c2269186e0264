"""Where to sound next: in the widest gap where it matters."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects
from dijkvak.core.investigations import BORING, CPT
from dijkvak.core.local_soil import LocalSoil, miss_chance
from dijkvak.core.text import Text, joined

MOST_CPTS = 20  # per trajectory
MOST_AS_CHECK = 5  # advice where the dike passes only fills the list up to this
CLOSE_SPACING = 50.0  # m (piping-wbi2017, 6.3.4.3)

UNDECIDED = Text(
    "The dike would pass here on the CPTs on either side, but not on what they may have missed.",
    "De dijk voldoet hier op de sonderingen aan weerszijden, maar niet op wat die gemist kunnen "
    "hebben.",
)
WIDEST = Text("This is the widest gap.", "Hier liggen de sonderingen het verst uiteen.")
NARROW_PASS = Text(
    "Of the gaps in which the dike passes, this has the least margin.",
    "Van de strekkingen die voldoen heeft deze de kleinste marge.",
)
TO_CLOSE = Text(
    "The chance of missed soil is {miss:.0%}. CPTs that close the {gap:,.0f} m: {count}.",
    "De kans op een gemist grondlichaam is {miss:.0%}. Aantal sonderingen om dat over {gap:,.0f} m "
    "uit te sluiten: {count}.",
)
IN_DOUBT = Text(
    "The verdict depends on whether doubtful or pre-drilled soil in {name} is sand.",
    "Het oordeel hangt ervan af of twijfelachtige of voorgeboorde grond in {name} zand is.",
)


@dataclass(frozen=True, eq=False)
class Needs(Columns):
    """What more investigation could do for each cross-section of a trajectory."""

    chainage: Floats
    position: Floats  # (n, 2) m RD, of the place that governs
    zone: Objects
    end_level: Floats  # m NAP to which a sounding there must go
    is_undecided: Bools  # a CPT can bring a pass
    unity_check: Floats  # how near to its limit a pass is; NaN for any other verdict
    doubted: Objects  # the id of a file whose second reading decides, or None


def advice_on(
    local: LocalSoil, needs: Needs, length: float, has_verdicts: bool
) -> list[dict[str, Any]]:
    """Return the rows of `investigation_advice` for a trajectory of some length in m."""
    edges = np.concatenate([[0], (needs.chainage[:-1] + needs.chainage[1:]) / 2, [length]])
    stretch = np.diff(edges)
    cpts = _cpts(local, needs, stretch, length, UNDECIDED if has_verdicts else WIDEST)
    rows = sorted([*cpts, *_borings(local, needs, stretch)], key=lambda row: -row["decides_m"])
    return [row | {"rank": rank} for rank, row in enumerate(rows, 1)]


def _cpts(
    local: LocalSoil, needs: Needs, stretch: Floats, length: float, why: Text
) -> Iterator[dict[str, Any]]:
    """Yield the CPTs in their order. Each counts as made when the next is chosen."""
    distance, flanks = local.flanks_at(needs.position, needs.chainage)
    ends = np.append(local.chainage, np.nan)[flanks]  # the chainage of either flank
    ends = np.where(np.isnan(ends), [0.0, length], ends)
    for number in range(MOST_CPTS):
        miss = miss_chance(distance[:, 0], distance[:, 1], local.body_length)
        gap = np.unique(ends, axis=0, return_inverse=True)[1].ravel()
        decides = np.bincount(gap, miss * stretch * needs.is_undecided)
        may_check = (miss > 0) & np.isfinite(needs.unity_check)
        if decides.max() > 0:
            own, reason = needs.is_undecided & (gap == decides.argmax()), why
        elif number < MOST_AS_CHECK and may_check.any():
            narrowest = np.where(may_check, needs.unity_check, -np.inf).argmax()
            own, reason = may_check & (gap == gap[narrowest]), NARROW_PASS
        else:
            return
        row = _middle_of_highest(np.where(own, miss, -1.0))
        width = float(np.ptp(ends[row]))
        count = max(
            math.ceil(round(width) / CLOSE_SPACING) - 1 + int(np.isinf(distance[row]).sum()), 1
        )
        yield _at(needs, row) | {
            "kind": CPT,
            "decides_m": round(float(decides.max()), 1),
            "reason": joined(
                [reason, TO_CLOSE.filled(miss=miss[row], gap=width, count=count)], " "
            ),
        }
        apart = np.hypot(*(needs.position - needs.position[row]).T)
        sides = np.column_stack([x(needs.chainage, needs.chainage[row]) for x in _SIDES])
        is_nearer = sides & (apart[:, None] < distance)
        distance = np.where(is_nearer, apart[:, None], distance)
        ends = np.where(is_nearer, needs.chainage[row], ends)


_SIDES = np.greater_equal, np.less  # a new CPT is the lower flank of what lies ahead of it


def _middle_of_highest(values: Floats) -> int:
    """Return the index of the highest value. Far from any CPT many are equal."""
    highest: Ints = np.flatnonzero(values >= values.max() - 1e-9)
    return int(highest[len(highest) // 2])


def _borings(local: LocalSoil, needs: Needs, stretch: Floats) -> Iterator[dict[str, Any]]:
    for vertical in local.verticals:
        if len(rows := np.flatnonzero(needs.doubted == vertical.id)):
            nearest = rows[np.abs(needs.chainage[rows] - vertical.chainage).argmin()]
            yield _at(needs, nearest) | {
                "kind": BORING,
                "chainage_m": vertical.chainage,
                "geometry": np.array(vertical.position),
                "decides_m": round(float(stretch[rows].sum()), 1),
                "reason": IN_DOUBT.filled(name=vertical.id),
            }


def _at(needs: Needs, row: int) -> dict[str, Any]:
    return {
        "chainage_m": needs.chainage[row],
        "zone": needs.zone[row],
        "end_level": needs.end_level[row],
        "geometry": needs.position[row],
    }
