"""The formulas of both tests, applied to each bank."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dijkvak.core.arrays import Floats
from dijkvak.core.rules import Rules
from dijkvak.core.verdict import PASS
from dijkvak.mechanisms.flow_slide import detailed, retrogression, simple
from dijkvak.mechanisms.flow_slide.rules import SlideRules, slide_rules
from dijkvak.mechanisms.flow_slide.schematise import Case, Cases
from dijkvak.physics.reliability import HIGH


@dataclass(frozen=True)
class Reach:
    """How far a slide may go at the end of the period, and how far one goes. Lengths are in m."""

    migration_rate: float  # m/year
    future_foreland_width: float
    allowed_retrogression: float  # from the edge to the influence line
    retrogression_length: float  # one slide in twenty exceeds it


@dataclass(frozen=True)
class Detailed:
    """The detailed test of one bank. The arrays have a value for each soil scenario."""

    fictitious_height: Floats  # m, at the end of the period
    frequency_per_km: Floats  # 1/year
    probability_exceedance: float  # of the allowable retrogression, given a slide
    section: detailed.SectionResult  # the shortest, on which the requirement is hardest to meet


@dataclass(frozen=True)
class Result:
    """What the formulas give for one bank."""

    criteria: simple.Criteria
    reach: Reach
    detailed: Detailed | None  # None for a bank that passes the simple test


Results = Sequence[Result]  # in the order of `Cases.banks`


def evaluate(cases: Cases, rules: Rules) -> Results:
    """Return the result of each bank. The costly detailed test is left out where none is needed."""
    constants, results = slide_rules(rules), []
    for case in cases.banks:
        criteria = simple.criteria(case.bank, case.conditions, constants)
        reach = reach_of(case, constants)
        passes = simple.decide(criteria, case.conditions, constants).verdict == PASS
        test = None if passes else detailed_test(case, reach, cases.method, constants)
        results.append(Result(criteria, reach, test))
    return results


def reach_of(case: Case, rules: SlideRules) -> Reach:
    """Return the room for a slide, and its length (flow-slide-wti2017, 3.3.3).

    Without a forecast, the foreland narrows at the migration rate for the whole period.
    """
    conditions, rate = case.conditions, rules.reference_migration_rate
    if conditions.migration_rate is not None:
        rate = max(conditions.migration_rate, rules.lowest_migration_rate)
    lost = 0 if conditions.profile_is_forecast else rate * conditions.assessment_period
    width = max(case.bank.foreland_width - lost, 0.0)
    one_in_twenty = retrogression.runout_slope(HIGH * rules.index_correction, rules)
    return Reach(
        migration_rate=rate,
        future_foreland_width=width,
        allowed_retrogression=width - conditions.influence_zone_width,
        retrogression_length=retrogression.retrogression_length(_slide(case, rules), one_in_twenty),
    )


def detailed_test(case: Case, reach: Reach, method: str, rules: SlideRules) -> Detailed:
    """Return how likely a slide is to reach the influence line (flow-slide-wti2017, 3.3)."""
    bank, soil = case.bank, case.soil
    whole_height = replace(bank, foreland_width=reach.future_foreland_width).fictitious_height
    depths = soil.column("channel_depth")
    heights = whole_height - (bank.channel_depth - depths)
    frequencies = detailed.frequency(
        channel_depth=depths,
        fictitious_height=heights,
        slope=bank.bank_slope_cotangent,
        state_parameter=soil.column("state_parameter"),
        d50=soil.column("d50"),
        cohesive_layers_factor=soil.column("cohesive_layers_factor"),
        migration_rate=reach.migration_rate,
        rules=rules,
    )
    frequencies[soil.column("contains_sand") == 0] = 0
    beyond = retrogression.exceedance(
        _slide(case, rules), reach.allowed_retrogression, method, rules
    ).probability_exceedance
    section = detailed.section_result(
        frequencies, soil.column("weight"), beyond, rules.shortest_section, rules
    )
    return Detailed(heights, frequencies, beyond, section)


def _slide(case: Case, rules: SlideRules) -> retrogression.Slide:
    bank = case.bank
    return retrogression.usual_slide(
        bank.channel_depth, bank.bank_slope_cotangent, case.given.channel_bottom_width, rules
    )
