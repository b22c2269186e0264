"""The categories and the assembly of BOI, as the official kernel has them."""

import numpy as np

from dijkvak.assembly.common import GRADES, class_of, grade_limits, union
from dijkvak.assembly.wbi import Result
from dijkvak.core.arrays import Floats
from dijkvak.core.verdict import NO_DATA, NOT_APPLICABLE

CATEGORIES = ("+III", "+II", "+I", "0", "-I", "-II", "-III")
DOMINANT, NOT_DOMINANT = "dominant", "not_dominant"
SECTION_ORDER = (NOT_APPLICABLE, NOT_DOMINANT, *CATEGORIES, DOMINANT, NO_DATA)
OPEN = (DOMINANT, NO_DATA)  # without a probability: a partial assembly leaves these out


def limits(signal: float, lower: float) -> Floats:
    """Upper limits of the categories +III to -II, per year (BOI-0-1)."""
    return np.minimum([signal / 1000, signal / 100, signal / 10, signal, lower, 10 * lower], 1.0)


def section_result(probability: float, refinement_needed: bool, upper_limits: Floats) -> Result:
    """Return the class of a relevant section from its own probability, or NaN (BOI-0B to 0D)."""
    if np.isnan(probability):
        return Result(DOMINANT) if refinement_needed else Result(NOT_DOMINANT, 0.0)
    probability = min(probability, 1.0)
    return Result(class_of(probability, upper_limits, CATEGORIES), probability)


def counted(probabilities: Floats, partial: bool) -> Floats:
    return probabilities[np.isfinite(probabilities)] if partial else probabilities


def independent_sections(section: Floats, partial: bool = False) -> float:
    """Return a mechanism's probability per year, with its sections independent (BOI-1A-1)."""
    return union(counted(section, partial))


def worst_section(cross_section: Floats, length_effect: float, partial: bool = False) -> float:
    """Return a mechanism's probability per year, as N times its worst cross-section (BOI-1A-2)."""
    return float(np.minimum(length_effect * counted(cross_section, partial).max(initial=0.0), 1))


def grade(
    independent: Floats, correlated: Floats, signal: float, lower: float, partial: bool = False
) -> Result:
    """Correlated mechanisms enter once, with the highest probability (BOI-2A-1, 2A-2, 2B-1)."""
    independent, correlated = counted(independent, partial), counted(correlated, partial)
    probability = union(np.append(independent, correlated.max(initial=0.0)))
    if np.isnan(probability) or not len(independent) + len(correlated):
        return Result(NO_DATA)
    return Result(class_of(probability, grade_limits(signal, lower), GRADES), probability)
