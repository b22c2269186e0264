"""The calculator models of the BOI assembly."""

import numpy as np

from dijkvak.assembly import boi
from dijkvak.assembly import fields as f
from dijkvak.assembly.common import combine_sections, grade_limits
from dijkvak.core import quantities as q
from dijkvak.core.fields import flag, word
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rows import given_or
from dijkvak.core.text import Text
from dijkvak.core.verdict import NOT_APPLICABLE

KERNEL = "assembly kernel 23.1.1"
# Trajectory 16-5 has no signal value, and the kernel's own benchmark gives it 0.
NORMS = (q.SIGNAL_NORM.but(required=True, above=-np.inf, at_least=0), q.LOWER_LIMIT_NORM.needed())


def _bounds(row: Row) -> Answer:
    norms = f.norms(row)
    return {"section_limits": boi.limits(*norms), "trajectory_limits": grade_limits(*norms)}


def _section(row: Row) -> Answer:
    limits = boi.limits(*f.norms(row))
    if not row.relevant:
        return {"category": NOT_APPLICABLE, "section_probability": 0.0}
    given = row.refined_probability if row.refinement_needed else row.probability
    section = given_or(given) * row.section_length_effect_factor
    category, probability = boi.section_result(section, row.refinement_needed, limits)
    return {"category": category, "section_probability": probability}


def _mechanism(row: Row) -> Answer:
    section = row.section_probabilities
    cross_section = given_or(row.probabilities, section)
    f.require_equally_long(section_probabilities=section, probabilities=cross_section)
    if not len(section):
        return {}
    probability = upper = boi.independent_sections(section, row.partial)
    if row.method == "worst_section":
        cross_section = np.where(np.isnan(section), np.nan, cross_section)
        probability = boi.worst_section(cross_section, row.length_effect_factor, row.partial)
    lower = boi.worst_section(section, 1.0, row.partial)
    return {"probability": probability, "lower_bound": lower, "upper_bound": upper}


def _trajectory(row: Row) -> Answer:
    independent, correlated = f.numbers(row.probabilities), f.numbers(row.correlated_probabilities)
    return boi.grade(independent, correlated, *f.norms(row), row.partial)._asdict()


def _combine(row: Row) -> Answer:
    ends, categories = combine_sections(
        *f.division(row, boi.SECTION_ORDER), boi.SECTION_ORDER, boi.OPEN if row.partial else ()
    )
    return {"common_section_ends": ends, "combined_categories": categories}


MODELS = (
    Model(
        "boi-category-bounds",
        Text("Category limits (BOI)", "Categoriegrenzen (BOI)"),
        f"{KERNEL}, BOI-0-1 and 2-1",
        NORMS,
        (f.SECTION_LIMITS, f.TRAJECTORY_LIMITS),
        _bounds,
    ),
    Model(
        "boi-section-category",
        Text("Category of a section (BOI)", "Duidingsklasse van een vak (BOI)"),
        f"{KERNEL}, BOI-0A to 0D",
        (
            *NORMS,
            flag("relevant", "Relevant", "Relevant", default=True),
            f.CROSS_SECTION,
            flag("refinement_needed", "Refinement needed", "Aanscherping nodig", default=False),
            f.probability("refined_probability", "Refined probability", "Aangescherpte faalkans"),
            f.SECTION_LENGTH_EFFECT,
        ),
        (f.CATEGORY, f.SECTION),
        _section,
    ),
    Model(
        "boi-assemble-mechanism",
        Text("Sections to a mechanism (BOI)", "Van vakken naar mechanisme (BOI)"),
        f"{KERNEL}, BOI-1A-1, 1A-2 and 1B",
        (
            f.SECTIONS.needed(),
            word("method", "Method", "Methode").but(
                choices={"independent": ("onafhankelijk",), "worst_section": ("slechtste vak",)},
                default="independent",
            ),
            f.CROSS_SECTIONS,
            f.LENGTH_EFFECT,
            f.PARTIAL,
        ),
        (
            q.PROBABILITY,
            f.probability("lower_bound", "Lower bound", "Ondergrens van de faalkans"),
            f.probability("upper_bound", "Upper bound", "Bovengrens van de faalkans"),
        ),
        _mechanism,
    ),
    Model(
        "boi-assemble-trajectory",
        Text("Grade of a trajectory (BOI)", "Veiligheidsoordeel (BOI)"),
        f"{KERNEL}, BOI-2A-1, 2A-2 and 2B-1",
        (
            *NORMS,
            f.MECHANISMS.needed(),
            f.probabilities(
                "correlated_probabilities",
                "Probabilities of the correlated mechanisms",
                "Faalkansen van de gecorreleerde mechanismen",
            ),
            f.PARTIAL,
        ),
        (f.GRADE, q.PROBABILITY),
        _trajectory,
    ),
    Model(
        "boi-combine-sections",
        Text("Common sections (BOI)", "Gecombineerde deelvakken (BOI)"),
        f"{KERNEL}, BOI-3A to 3C",
        (f.SECTION_ENDS, f.SECTION_CATEGORIES, f.PARTIAL),
        f.COMMON_SECTIONS,
        _combine,
    ),
)
