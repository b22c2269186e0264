"""The inputs and results of the assembly's calculator models, and the checks between them."""

from collections.abc import Sequence, Sized

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field, flag, not_negative, number, word
from dijkvak.core.model import Row
from dijkvak.core.text import Text
from dijkvak.core.verdict import NO_DATA, VERDICTS

SAME_LENGTH = 0.01 + 1e-9  # m by which the mechanisms' lengths may differ (WBI-3A-1)


def probability(name: str, en: str, nl: str) -> Field:
    return not_negative(name, en, nl, "1/year", at_most=1)


def probabilities(name: str, en: str, nl: str) -> Field:
    return probability(name, en, nl).listed()


def verdict(name: str, en: str, nl: str) -> Field:
    choices = {word: (str(text), text.nl) for word, text in VERDICTS.items()}
    return Field(name, Text(en, nl), kind="text", choices=choices, default=NO_DATA)


NORMS = (q.SIGNAL_NORM.needed(), q.LOWER_LIMIT_NORM.needed())
FAILURE_BUDGET = not_negative("failure_budget", "Failure budget", "Faalkansruimte", at_most=1)
LENGTH_EFFECT = q.LENGTH_EFFECT_FACTOR.but(default=1.0)
SECTION_LENGTH_EFFECT = LENGTH_EFFECT.but(
    name="section_length_effect_factor",
    label=Text("Length-effect factor of the section", "Lengte-effectfactor van het vak"),
)
PARTIAL = flag(
    "partial", "Leave out what has no verdict", "Weglaten wat geen oordeel heeft", default=False
)
CROSS_SECTION = probability(
    "probability", "Probability of the cross-section", "Faalkans van de doorsnede"
)
CROSS_SECTIONS = probabilities(
    "probabilities", "Probabilities of the cross-sections", "Faalkansen van de doorsneden"
)
SECTION = probability("section_probability", "Probability of the section", "Faalkans van het vak")
SECTIONS = probabilities(
    "section_probabilities", "Probabilities of the sections", "Faalkansen van de vakken"
)
MECHANISMS = probabilities(
    "probabilities", "Probabilities of the mechanisms", "Faalkansen van de mechanismen"
)
CATEGORY = word("category", "Category", "Categorie")
GRADE = word("category", "Grade", "Veiligheidsoordeel")
SECTION_LIMITS = probabilities("section_limits", "Limits for a section", "Grenzen voor een vak")
TRAJECTORY_LIMITS = probabilities(
    "trajectory_limits", "Limits for the trajectory", "Grenzen voor het traject"
)
SECTION_ENDS = Field(
    "section_ends",
    Text("Section ends, a list per mechanism", "Vakeinden, een lijst per mechanisme"),
    "m",
    kind="json",
    required=True,
)
SECTION_CATEGORIES = Field(
    "categories",
    Text("Categories, a list per mechanism", "Categorieën, een lijst per mechanisme"),
    kind="json",
    required=True,
)
COMMON_SECTIONS = (
    number("common_section_ends", "Common ends", "Deelvakeinden", "m").listed(),
    word("combined_categories", "Worst categories", "Slechtste categorieën").listed(),
)


def norms(row: Row) -> tuple[float, float]:
    """Return the signal value and the lower limit, as probabilities per year."""
    signal, lower = q.as_probability(row.signal_norm), q.as_probability(row.lower_limit_norm)
    if signal > lower * (1 + 1e-12):
        raise refusal(
            f"signal_norm ({signal:g}) is above lower_limit_norm ({lower:g}). Swap them.",
            f"signal_norm ({signal:g}) ligt boven lower_limit_norm ({lower:g}). Verwissel ze.",
        )
    return signal, lower


def numbers(values: Floats | None) -> Floats:
    return np.empty(0) if values is None else values


def require_equally_long(**lists: Sized) -> None:
    if len({len(values) for values in lists.values()}) > 1:
        found = ", ".join(f"{name} ({len(values)})" for name, values in lists.items())
        raise refusal(
            f"these lists must be equally long: {found}.",
            f"deze lijsten moeten even lang zijn: {found}.",
        )


def division(row: Row, order: Sequence[str]) -> tuple[list[Floats], list[list[str]]]:
    """Return the checked section ends and categories of each mechanism."""
    for field in (SECTION_ENDS, SECTION_CATEGORIES):
        lists = getattr(row, field.name)
        if not (
            isinstance(lists, list) and lists and all(isinstance(x, list) and x for x in lists)
        ):
            raise refusal(
                f"{field.name} must hold one filled list per mechanism: [[...], [...]].",
                f"{field.name} moet één gevulde lijst per mechanisme bevatten: [[...], [...]].",
            )
    require_equally_long(section_ends=row.section_ends, categories=row.categories)
    for own_ends, own in zip(row.section_ends, row.categories, strict=True):
        require_equally_long(section_ends=own_ends, categories=own)
    ends = [
        np.array([end if type(end) in (int, float) else np.nan for end in own], float)
        for own in row.section_ends
    ]
    if not all(np.isfinite(own).all() and (np.diff(own, prepend=0) > 0).all() for own in ends):
        raise refusal(
            "section_ends must be numbers that rise from above 0.",
            "section_ends moeten getallen zijn die oplopen vanaf meer dan 0.",
        )
    shortest, longest = min(own[-1] for own in ends), max(own[-1] for own in ends)
    if longest - shortest > SAME_LENGTH:
        raise refusal(
            f"section_ends run to {shortest:.3f} and to {longest:.3f} m, but must all end at "
            "the trajectory's length.",
            f"section_ends lopen tot {shortest:.3f} en tot {longest:.3f} m, maar moeten alle "
            "op de trajectlengte eindigen.",
        )
    checked = word("categories", "", "", *order).checked_word
    return ends, [
        [checked(NO_DATA if c is None else str(c)) for c in own] for own in row.categories
    ]
