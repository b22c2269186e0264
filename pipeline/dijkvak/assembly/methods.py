"""The two assemblies, applied to the sections that a run has assessed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.assembly import boi, wbi
from dijkvak.assembly.wbi import Result
from dijkvak.core.arrays import Bools, Floats, Table, objects, repeated, row_count
from dijkvak.core.mechanism import Budget
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, SIMPLE, TAILORED


def stated_categories(table: Table) -> list[str]:
    """Return the mechanism's own category of each section, unless the verdict contradicts it.

    Without one, a pass by the simple test has the best (WBI-0A-1).
    """
    allowed = {PASS: ("Iv", "IIv", "IIIv"), FAIL: ("IIIv", "IVv", "Vv", "VIv")}
    blank = repeated(None, row_count(table))
    stated, steps = table.get("category", blank), table.get("decided_by", blank)
    return [
        own if own in allowed.get(verdict, ()) else wbi.by_verdict(verdict, step == SIMPLE)
        for own, verdict, step in zip(stated, table["verdict"], steps, strict=True)
    ]


def is_judged(table: Table) -> Bools:
    """Return which sections have the user's own verdict."""
    return table.get("motivation", repeated(None, row_count(table))).astype(bool)


def probabilities(table: Table, budget: Budget | None, signal: float) -> tuple[Floats, Floats]:
    """Return the yearly probability of each governing cross-section and of its section, or NaN.

    A section that fails though its number meets even the signal value has failed on something
    else, so that number must not earn it a good category. The probability of a judgement is
    that of its whole section.
    """
    effect = 1 + (budget.section_effect if budget else 0.0) * table["length_m"].astype(float)
    verdict, given = table["verdict"], table["probability"].astype(float)
    given = np.where(is_judged(table), given / effect, given)
    good = budget.required_probability(signal) if budget else 0.0
    given[(verdict == FAIL) & (given <= good)] = np.nan
    simple = objects(stated_categories(table)) == wbi.SIMPLE_PASS
    probability = np.select(
        [
            verdict == NOT_APPLICABLE,
            simple & np.isnan(given),
            (verdict == PASS) | (verdict == FAIL),
        ],
        [0.0, 0.0, given],
        np.nan,
    )
    return probability, np.minimum(probability * effect, 1)


@dataclass(frozen=True)
class Wbi:
    signal: float
    lower: float
    combined_share: float

    order = wbi.SECTION_ORDER

    def sections(self, table: Table, budget: Budget | None) -> Table:
        categories = objects(stated_categories(table))
        if budget is None:
            given = np.where(is_judged(table), table["probability"].astype(float), np.nan)
            categories[(table["verdict"] == FAIL) & (given > 30 * self.lower)] = "VIv"
            return {"category": categories} | (
                {"section_probability": given} if any(given > 0) else {}
            )
        limits = wbi.limits(self.signal, self.lower, budget.share, budget.length_effect)
        probability, section = probabilities(table, budget, self.signal)
        is_stated = is_judged(table) & (categories == table.get("category"))
        computed = np.isfinite(probability) & (categories != NOT_APPLICABLE) & ~is_stated
        categories[computed] = [wbi.category(p, limits, "v") for p in probability[computed]]
        return {"category": categories} | _columns(table, probability, section)

    def mechanism(self, table: Table, budget: Budget | None, partial: bool) -> Result:
        categories = table["category"]
        worst = wbi.worst_category(categories.tolist(), partial)
        if budget is None:
            return Result(worst)
        probability, section = probabilities(table, budget, self.signal)
        limits = wbi.limits(self.signal, self.lower, budget.share)
        known = np.isfinite(probability) | np.isin(categories, wbi.OPEN)
        ceilings = budget.length_effect * probability[known]
        result = wbi.assembled(
            categories[known].tolist(), section[known], limits, partial, ceilings
        )
        if known.all() or worst in wbi.OPEN:
            return result if known.all() else Result(worst)
        # Some verdicts have no probability, so the mechanism has none, but no section is lost.
        return Result(wbi.worst_category([result.category, *categories[~known]], partial=True))

    def grade(self, results: Sequence[Result], partial: bool) -> Result:
        counted = [result for result in results if np.isfinite(result.probability)]
        others = [result.category for result in results if np.isnan(result.probability)]
        if all(result.category == NO_DATA for result in results):
            return Result(NO_DATA)
        if partial:
            others = [category for category in others if category not in wbi.OPEN]
        limits = wbi.limits(self.signal, self.lower, self.combined_share)
        first, second = wbi.groups(counted, others, limits, partial)
        grade = wbi.grade(first.category, second)
        known = counted and grade != TAILORED
        return Result(grade, first.probability if known else np.nan)


@dataclass(frozen=True)
class Boi:
    signal: float
    lower: float

    order = boi.SECTION_ORDER

    def sections(self, table: Table, budget: Budget | None) -> Table:
        limits = boi.limits(self.signal, self.lower)
        table = table | {"probability": _from_stated_classes(table, limits)}
        probability, section = probabilities(table, budget, self.signal)
        results = [
            Result(verdict, p)
            if verdict in (NO_DATA, NOT_APPLICABLE)
            else boi.section_result(p, verdict != PASS, limits)
            for verdict, p in zip(table["verdict"], section, strict=True)
        ]
        section = np.array([result.probability for result in results])
        categories = objects(result.category for result in results)
        return {"category": categories} | _columns(table, probability, section)

    def mechanism(self, table: Table, budget: Budget | None, partial: bool) -> Result:
        """BOI has no category for a mechanism; one is given only where it has no probability."""
        section, found = table["section_probability"], set(table["category"])
        probability = boi.independent_sections(section, partial)
        if np.isnan(probability) or np.isnan(section).all():
            return Result(boi.DOMINANT if boi.DOMINANT in found else NO_DATA)
        nothing_assessed = found <= {NOT_APPLICABLE, *boi.OPEN}
        return Result(NOT_APPLICABLE if nothing_assessed else "", probability)

    def grade(self, results: Sequence[Result], partial: bool) -> Result:
        """No mechanisms are taken as correlated, which gives the upper bound."""
        independent = np.array([result.probability for result in results])
        grade = boi.grade(independent, np.empty(0), self.signal, self.lower, partial)
        if grade.category != NO_DATA and all(result.category for result in results):
            return Result(NOT_APPLICABLE, 0.0)  # no probability at all is not a very small one
        return grade


def _from_stated_classes(table: Table, limits: Floats) -> Floats:
    """Return the probabilities. A judgement with only a class gets the highest of that class."""
    given = table["probability"].astype(float)
    highest = dict(zip(boi.CATEGORIES, [*limits, 1.0], strict=True))
    for row in np.flatnonzero(is_judged(table) & np.isnan(given)):
        given[row] = highest.get(table["category"][row], np.nan)
    return given


def _columns(table: Table, probability: Floats, section: Floats) -> Table:
    """Return the two probabilities that a section shows.

    One that needs a tailored test keeps its cross-section's number, as an indication.

    A judgement shows the probability that its author gave.
    """
    given = table["probability"].astype(float)
    is_kept = (table["verdict"] == TAILORED) | is_judged(table) & np.isfinite(given)
    shown = np.where(is_kept, given, probability)
    return {"probability": shown, "section_probability": section}
