"""The calculator models of the WBI 2017 assembly."""

from collections.abc import Sequence

import numpy as np

from dijkvak.assembly import fields as f
from dijkvak.assembly import wbi
from dijkvak.assembly.common import combine_sections, grade_limits
from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.errors import refusal
from dijkvak.core.fields import word
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rows import given_or, needed
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import NO_DATA, NOT_APPLICABLE

KERNEL = "WBI assembly kernel 19.1.2"
BOUNDS = (*f.NORMS, f.FAILURE_BUDGET.needed(), f.LENGTH_EFFECT)


def _bounds(row: Row) -> dict[str, Numbers]:
    norms = f.norms(row)
    return {
        "section_limits": wbi.limits(*norms, row.failure_budget, row.length_effect_factor),
        "mechanism_limits": wbi.limits(*norms, row.failure_budget),
        "trajectory_limits": grade_limits(*norms),
    }


def _section(row: Row) -> Answer:
    tests = [
        (row.tailored_verdict, row.tailored_probability),
        (row.detailed_verdict, row.probability),
    ]
    category, probability = wbi.section_result(
        row.simple_verdict, tests, _bounds(row)["section_limits"]
    )
    section = np.minimum(probability * row.section_length_effect_factor, 1)
    return {"category": category, "section_probability": section}


def _mechanism(row: Row) -> Answer:
    categories = _filled(row.categories)
    if row.probabilities is None and row.section_probabilities is None:
        return {"category": wbi.worst_category(categories, row.partial)}
    needed(row, "probabilities", "signal_norm", "lower_limit_norm", "failure_budget")
    section = given_or(row.section_probabilities, row.probabilities)
    _require_probabilities(categories, "probabilities", row.probabilities)
    _require_probabilities(categories, "section_probabilities", section)
    limits = wbi.limits(*f.norms(row), row.failure_budget)
    ceilings = row.length_effect_factor * row.probabilities
    return wbi.assembled(categories, section, limits, row.partial, ceilings)._asdict()


def _trajectory(row: Row) -> Answer:
    categories, probabilities = _filled(row.probabilistic_categories), f.numbers(row.probabilities)
    _require_probabilities(categories, "probabilities", probabilities)
    first, other = wbi.groups(
        list(map(wbi.Result, categories, probabilities)),
        _filled(row.other_categories),
        wbi.limits(*f.norms(row), row.combined_failure_budget),
        row.partial,
    )
    return {
        "category": wbi.grade(first.category, other),
        "probabilistic_category": first.category,
        "other_category": other,
        "probability": first.probability,
    }


def _combine(row: Row) -> Answer:
    ends, categories = combine_sections(
        *f.division(row, wbi.SECTION_ORDER), wbi.SECTION_ORDER, ["VIIv"] if row.partial else []
    )
    return {"common_section_ends": ends, "combined_categories": categories}


def _filled(categories: Sequence[str | None] | None) -> list[str]:
    return [category or NO_DATA for category in categories or ()]


def _require_probabilities(categories: list[str], name: str, probabilities: Floats) -> None:
    f.require_equally_long(categories=categories, **{name: probabilities})
    for number, (category, probability) in enumerate(zip(categories, probabilities, strict=True)):
        if np.isnan(probability) and category not in (*wbi.OPEN, NOT_APPLICABLE):
            raise refusal(
                f"{name} is empty at place {number + 1}, but category {category} needs one.",
                f"{name} is leeg op plaats {number + 1}, maar categorie {category} vraagt er een.",
            )


MODELS = (
    Model(
        "category-bounds",
        Text("Category limits (WBI 2017)", "Categoriegrenzen (WBI 2017)"),
        f"{KERNEL}, WBI-0-1, 1-1 and 2-1",
        BOUNDS,
        (
            f.SECTION_LIMITS,
            f.probabilities(
                "mechanism_limits", "Limits for a mechanism", "Grenzen voor een mechanisme"
            ),
            f.TRAJECTORY_LIMITS,
        ),
        _bounds,
    ),
    Model(
        "section-category",
        Text("Category of a section (WBI 2017)", "Categorie van een vak (WBI 2017)"),
        f"{KERNEL}, WBI-0E, 0G, 0T and 0A-1",
        (
            *BOUNDS,
            f.verdict("simple_verdict", "Simple test", "Eenvoudige toets"),
            f.verdict("detailed_verdict", "Detailed test", "Gedetailleerde toets"),
            f.verdict("tailored_verdict", "Tailored test", "Toets op maat"),
            f.CROSS_SECTION,
            f.probability(
                "tailored_probability", "Probability, tailored test", "Faalkans, toets op maat"
            ),
            f.SECTION_LENGTH_EFFECT,
        ),
        (f.CATEGORY, f.SECTION),
        _section,
    ),
    Model(
        "assemble-mechanism",
        Text("Sections to a mechanism (WBI 2017)", "Van vakken naar mechanisme (WBI 2017)"),
        f"{KERNEL}, WBI-1A-1 and 1B-1",
        (
            word("categories", "Section categories", "Vakcategorieën", *wbi.SECTION_ORDER)
            .listed()
            .needed(),
            f.PARTIAL,
            *(field.but(required=False) for field in BOUNDS),
            f.CROSS_SECTIONS,
            f.SECTIONS,
        ),
        (f.CATEGORY, q.PROBABILITY),
        _mechanism,
    ),
    Model(
        "assemble-trajectory",
        Text("Grade of a trajectory (WBI 2017)", "Veiligheidsoordeel (WBI 2017)"),
        f"{KERNEL}, WBI-2A-1, 2B-1 and 2C-1",
        (
            *f.NORMS,
            word(
                "probabilistic_categories",
                "Categories of the mechanisms with a probability",
                "Categorieën van de mechanismen met een faalkans",
                *wbi.MECHANISM_ORDER,
            ).listed(),
            f.MECHANISMS,
            word(
                "other_categories",
                "Categories of the other mechanisms",
                "Categorieën van de overige mechanismen",
                *wbi.MECHANISM_ORDER,
            ).listed(),
            f.FAILURE_BUDGET.but(
                name="combined_failure_budget",
                label=Text("Combined failure budget", "Gezamenlijke faalkansruimte"),
                default=built_in_rules("wbi2017").tables["assembly"]["combined_failure_budget"],
            ),
            f.PARTIAL,
        ),
        (
            f.GRADE,
            word("probabilistic_category", "Mechanisms with a probability", "Met faalkans"),
            word("other_category", "Other mechanisms", "Overige mechanismen"),
            q.PROBABILITY,
        ),
        _trajectory,
    ),
    Model(
        "combine-sections",
        Text("Common sections (WBI 2017)", "Gecombineerde deelvakken (WBI 2017)"),
        f"{KERNEL}, WBI-3A-1, 3B-1 and 3C-1",
        (f.SECTION_ENDS, f.SECTION_CATEGORIES, f.PARTIAL),
        f.COMMON_SECTIONS,
        _combine,
    ),
)
