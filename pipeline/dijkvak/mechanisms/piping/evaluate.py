"""The two detailed tests of piping: from sums to reliability indices."""

from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Columns, Floats, Ints
from dijkvak.core.loads import FrequencyLine
from dijkvak.core.rules import Rules
from dijkvak.mechanisms.piping import form, formulas
from dijkvak.mechanisms.piping.formulas import ExitPoint, Factors, Spreads
from dijkvak.mechanisms.piping.rules import PipingRules, piping_rules
from dijkvak.physics.reliability import parallel_index


@dataclass(frozen=True, eq=False)
class Sums(Columns):
    """The input of the formulas. A sum is one exit point above one aquifer of one scenario."""

    water_level: Floats  # m NAP, outside, at the norm
    polder_head: Floats  # m NAP; NaN where it is the water level at the exit point
    mean: ExitPoint
    spread: Spreads
    line: Ints  # the number of its frequency line
    # With lines the test is fully probabilistic. They hold the water relative to `water_level`.
    frequency_lines: tuple[FrequencyLine, ...]
    norm: float  # 1/year; the semi-probabilistic test is calibrated on it


@dataclass(frozen=True, eq=False)
class Results(Columns):
    """The outcome of each sum, with the intermediate values by which an engineer can redo it."""

    # Of the three together; NaN where FORM did not converge. Outside its range of d70, Sellmeijer's
    # rule is given no strength in this.
    reliability_index: Floats
    indices: Factors  # of each of the three
    design: ExitPoint | None = None  # this and the next are of the semi-probabilistic test
    factors: Factors | None = None
    alpha: Floats | None = None  # (n, 3, variables), of the probabilistic test


def evaluate(sums: Sums, rules: Rules) -> Results:
    """Return the reliability of each sum against uplift, heave and backward erosion."""
    constants = piping_rules(rules)
    if sums.frequency_lines:
        return _probabilistic(sums, constants)
    design = formulas.design_values(sums.mean, sums.spread)
    factors = formulas.safety_factors(sums.water_level, design, constants, sums.polder_head)
    indices = formulas.reliability_indices(factors, sums.norm, constants)
    strongest = counted_indices(indices, sums, constants).max(axis=1)
    return Results(strongest, indices, design, factors)


def _probabilistic(sums: Sums, rules: PipingRules) -> Results:
    found = form.design_points(
        sums.mean,
        sums.spread,
        rules,
        water_level=sums.water_level,
        lines=sums.frequency_lines,
        line=sums.line,
        polder_head=sums.polder_head,
    )
    indices = Factors(*found.indices.T)
    together = parallel_index(counted_indices(indices, sums, rules), found.alpha)
    return Results(together, indices, alpha=found.alpha)


def counted_indices(indices: Factors, sums: Sums, rules: PipingRules) -> Floats:
    """Return the (n, 3) indices, with no strength for Sellmeijer's rule where it does not hold."""
    sellmeijer = np.where(rules.covers(sums.mean.d70), indices.sellmeijer, -np.inf)
    return np.column_stack([indices.uplift, indices.heave, sellmeijer])
