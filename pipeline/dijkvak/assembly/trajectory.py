"""Assembles the sections of all mechanisms on one trajectory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dijkvak.assembly import wbi
from dijkvak.core.arrays import Table, from_rows, objects, take
from dijkvak.core.mechanism import Budget, Mechanism
from dijkvak.core.rules import Rules
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, RANK, VERDICTS

SAME_END = 1e-4  # m (WBI-3A-1)


@dataclass(frozen=True)
class Assembled:
    sections: dict[str, Table]  # by mechanism, with `category` and `section_probability`
    mechanisms: Table  # the layer trajectory_results
    combined: Table
    trajectory: dict[str, Any]  # fields of the layer trajectories


def assemble(
    trajectory: Trajectory,
    mechanisms: Sequence[Mechanism],
    sections: Mapping[str, Table],
    rules: Rules,
    method: str,
) -> Assembled:
    """Categories need both norms, and a rule set that has an assembly."""
    graded = "assembly" in rules.tables and np.isfinite(
        trajectory.signal_norm + trajectory.lower_limit_norm
    )
    tables, results = {}, []
    for mechanism in mechanisms:
        table = dict(sections[mechanism.code])
        lengths = {
            f"{v}_m": float(table["length_m"][table["verdict"] == v].sum()) for v in VERDICTS
        }
        result: dict[str, Any] = {"mechanism": mechanism.code, **lengths}
        if graded and mechanism.graded:
            budget = mechanism.budget(trajectory, rules) if mechanism.budget else None
            table |= _section_categories(table, trajectory, budget)
            result |= _mechanism_result(table, trajectory, budget)
        tables[mechanism.code] = table
        results.append(result)
    overall = _grade([r for r in results if "category" in r], trajectory, rules)
    return Assembled(tables, from_rows(results), combined(tables), overall)


def _section_categories(table: Table, trajectory: Trajectory, budget: Budget | None) -> Table:
    stated = table.get("category", [None] * len(table["verdict"]))
    categories = objects(
        own or wbi.BY_VERDICT[v] for own, v in zip(stated, table["verdict"], strict=True)
    )
    if budget is None:
        return {"category": categories}
    limits = wbi.limits(
        trajectory.signal_norm, trajectory.lower_limit_norm, budget.share, budget.length_effect
    )
    probability = np.where(
        table["verdict"] == NOT_APPLICABLE, 0.0, table["probability"].astype(float)
    )
    decided = np.isin(table["verdict"], [PASS, FAIL]) & np.isfinite(probability)
    categories[decided] = [wbi.category(p, limits, "v") for p in probability[decided]]
    probability[~decided & (table["verdict"] != NOT_APPLICABLE)] = np.nan
    effect = 1 + budget.section_effect * table["length_m"].astype(float)
    return {
        "category": categories,
        "probability": probability,
        "section_probability": np.minimum(probability * effect, 1),
    }


def _mechanism_result(
    table: Table, trajectory: Trajectory, budget: Budget | None
) -> dict[str, Any]:
    categories = table["category"].tolist()
    if budget is None:
        return {"category": wbi.worst_category(categories)}
    if settled := wbi.undecided(categories):
        return {"category": settled, "probability": 0.0 if settled == NOT_APPLICABLE else np.nan}
    probability = wbi.mechanism_probability(
        table["probability"], table["section_probability"], budget.length_effect
    )
    limits = wbi.limits(trajectory.signal_norm, trajectory.lower_limit_norm, budget.share)
    return {"category": wbi.category(probability, limits, "t"), "probability": probability}


def _grade(results: list[dict[str, Any]], trajectory: Trajectory, rules: Rules) -> dict[str, Any]:
    if not results:
        return {}
    others = [r["category"] for r in results if "probability" not in r]
    counted = [r for r in results if "probability" in r]
    probability = (
        wbi.union(np.array([r["probability"] for r in counted], float)) if counted else np.nan
    )
    share = rules.tables["assembly"]["combined_failure_budget"]
    limits = wbi.limits(trajectory.signal_norm, trajectory.lower_limit_norm, share)
    first = (
        (wbi.undecided([r["category"] for r in counted]) or wbi.category(probability, limits, "t"))
        if counted
        else NOT_APPLICABLE
    )
    grade = wbi.grade(first, wbi.worst_category(others) if others else NOT_APPLICABLE)
    return {
        "category": grade,
        "probability": probability,
        "mechanisms": ", ".join(r["mechanism"] for r in results),
    }


def combined(sections: Mapping[str, Table]) -> Table:
    """The stretches between all mechanisms' boundaries, with the worst verdict on each."""
    if not sections:
        return {}
    ends = np.unique(np.concatenate([table["end_m"].astype(float) for table in sections.values()]))
    ends = ends[np.diff(ends, append=np.inf) > SAME_END]
    starts = np.append(0.0, ends[:-1])
    middles = (starts + ends) / 2
    at_middles = {
        code: take(table, np.searchsorted(table["start_m"].astype(float), middles) - 1)
        for code, table in sections.items()
    }
    worst = np.array([[RANK[v] for v in table["verdict"]] for table in at_middles.values()]).argmin(
        axis=0
    )
    governing = {
        name: np.array([table[name] for table in at_middles.values()])[worst, np.arange(len(ends))]
        for name in ("verdict", "reason", "governing_profile")
    }
    verdicts = {code: table["verdict"] for code, table in at_middles.items()}
    return (
        verdicts
        | governing
        | {"start_m": starts, "end_m": ends, "governing_mechanism": objects(sections)[worst]}
    )
