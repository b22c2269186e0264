"""One bank through the simple test, and where that does not settle it, the detailed one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, given_or
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import DETAILED, FAIL, PASS, RANK, TAILORED, Outcome
from dijkvak.mechanisms.flow_slide import detailed, retrogression
from dijkvak.mechanisms.flow_slide.bank import Bank, MeasuredBank, Shore, find_bank, interval_slopes
from dijkvak.mechanisms.flow_slide.forecast import Trend, worst_profile
from dijkvak.mechanisms.flow_slide.rules import SlideRules
from dijkvak.mechanisms.flow_slide.simple import (
    Conditions,
    SimpleResult,
    is_fine,
    is_undermined,
    simple_test,
)
from dijkvak.mechanisms.flow_slide.soil import BankSoil, Span
from dijkvak.physics.reliability import HIGH

SOUNDING_NOISE = 0.1  # m; a revetment is not undermined by less than this
OPTIONS = Text(
    "a tailored test may use SLIQ2D or HMBreach, a probabilistic analysis of the trajectory, or "
    "the damaged profile in the direct mechanisms",
    "een toets op maat kan met SLIQ2D of HMBreach, een probabilistische analyse van het traject, "
    "of het schadeprofiel in de directe mechanismen",
)
HARMLESS = Text(
    "the bank lies beyond the signal profile", "de oever ligt buiten het signaleringsprofiel"
)
REASONS = {
    (PASS, "1a"): HARMLESS,
    (PASS, "1b"): joined([HARMLESS, Text("the revetment holds", "de bestorting voldoet")]),
    (PASS, "1e"): Text("the bank is too gentle to flow", "de oever is te flauw om te vloeien"),
    (PASS, DETAILED): Text(
        "a slide is unlikely enough to reach the influence line",
        "de kans dat een vloeiing de invloedslijn haalt is klein genoeg",
    ),
    (TAILORED, "1b"): Text("the revetment is undermined", "de bestorting is ondermijnd"),
    (TAILORED, "1c"): Text("the foreland is man-made", "het voorland is kunstmatig"),
    (TAILORED, "1d"): Text("the bank is too steep over 5 m", "de oever is over 5 m te steil"),
    (TAILORED, "earthquake"): Text("earthquakes are too strong", "aardbevingen zijn te sterk"),
    (TAILORED, "fine_sand"): Text(
        "the sand is too fine for the simple test", "het zand is te fijn voor de eenvoudige toets"
    ),
    (TAILORED, DETAILED): joined(
        [
            Text(
                "a slide is too likely to reach the influence line",
                "de kans dat een vloeiing de invloedslijn haalt is te groot",
            ),
            OPTIONS,
        ]
    ),
}


@dataclass(frozen=True)
class Judgement:
    outcome: Outcome  # distances in its values count from the toe
    found: MeasuredBank  # the worst of the period, where surveys tell
    is_moved: bool  # `found` is a forecast, and differs from the survey
    simple: SimpleResult
    soil: BankSoil

    @property
    def severity(self) -> tuple[float, ...]:
        """Lowest for the bank that governs."""
        values = self.outcome.values
        return RANK[self.outcome.verdict], -values.get("probability", -1), values["factor"]


def judge(
    present: MeasuredBank,
    change: Trend | None,
    given: Row,
    soil_of: Callable[[Span], BankSoil],
    method: str,
    rules: SlideRules,
) -> Judgement:
    """`given` holds the attributes, with None where the user gives none."""
    found, conditions = present, _conditions(present.bank, change, given, rules)
    if change and not given.profile_is_forecast:
        x, z = worst_profile(present, change, conditions.assessment_period)
        dike = present.bank.dike_height, present.bank.outer_slope_cotangent
        found = find_bank(x, z, Shore(*dike, given.low_water_level), rules) or present
    bank, edge, bottom = found.bank, found.z[found.edge], found.z[-1]
    unprotected = edge
    if end := given.revetment_length:
        unprotected = float(np.interp(end, present.x, present.z))
        bank, conditions = _revetted(found, end, unprotected, conditions, rules)
        if given.revetment_undermined:  # an inspection sees what soundings may miss
            conditions = replace(conditions, revetment_undermined=True)
    deepest = bottom - rules.influence_depth_ratio * bank.fictitious_height
    soil = soil_of(Span(max(edge, found.z[0]), edge, unprotected, bottom, deepest))
    conditions = replace(conditions, d50=soil.finest("known_d50"), d15=soil.finest("known_d15"))
    simple = simple_test(bank, conditions, rules)
    outcome = _outcome(bank, conditions, simple, soil, given, method, rules)
    if change:
        outcome.having(retreat_rate=change.retreat, deepening_rate=change.deepening)
    return Judgement(outcome, found, found is not present, simple, soil)


def _conditions(bank: Bank, change: Trend | None, given: Row, rules: SlideRules) -> Conditions:
    zone = given_or(given.influence_zone_width, rules.influence_zone(bank.dike_height))
    return Conditions(
        influence_zone_width=zone,
        assessment_period=given_or(given.assessment_period, rules.assessment_period),
        profile_is_forecast=bool(change or given.profile_is_forecast),
        artificial_foreland=bool(given.artificial_foreland),
        migration_rate=given_or(given.migration_rate, change.migration_rate if change else None),
        ground_acceleration=given.ground_acceleration,
    )


def _outcome(
    bank: Bank,
    conditions: Conditions,
    simple: SimpleResult,
    soil: BankSoil,
    given: Row,
    method: str,
    rules: SlideRules,
) -> Outcome:
    """The detailed test decides after a `fail`, and informs after `tailored`."""
    verdict, step = simple.verdict, simple.decided_by
    measured = soil.finest("measured_d50"), soil.finest("measured_d15")
    if step == "fine_sand" and not is_fine(*measured, rules):
        verdict = FAIL  # only d70 suggests fine sand, and the detailed test reckons with that
    assumed = set(absent(given, "influence_zone_width"))
    values = vars(bank) | vars(conditions) | vars(simple) | _reach(bank, conditions, given, rules)
    del values["verdict"], values["decided_by"], values["signal_start"]
    if verdict == PASS:
        gentle = bank.bank_slope_cotangent / simple.critical_slope_cotangent
        clear = max(simple.bank_distance / max(simple.signal_distance, 1e-9), 1.0)
        values["factor"] = gentle if simple.harmful else clear
    else:
        values |= _detailed(bank, values, soil, given, method, rules)
        assumed |= soil.assumed | (
            {"migration_rate"} if conditions.migration_rate is None else set()
        )
    if verdict == FAIL:
        verdict, step = PASS if values["unity_check"] <= 1 else TAILORED, DETAILED
    if verdict == PASS and simple.harmful:
        assumed.update(absent(given, "artificial_foreland"))
    return Outcome(verdict, REASONS[verdict, step], step, values, assumed=assumed)


def _revetted(
    found: MeasuredBank, end: float, end_level: float, conditions: Conditions, rules: SlideRules
) -> tuple[Bank, Conditions]:
    """The revetment stays where it is, while the bank in front of it moves."""
    x, z, bank = found.x, found.z, found.bank
    if end > bank.foreland_width:
        bare = x > end
        slopes = interval_slopes(
            np.append(end, x[bare]), np.append(end_level, z[bare]), rules.interval_height
        )
        bank = replace(bank, interval_slope_cotangents=slopes)
    return bank, replace(
        conditions,
        revetment_length=end,
        revetment_end_height=end_level - z[-1],
        revetment_undermined=is_undermined(x, z + SOUNDING_NOISE, end, end_level, rules),
    )


def _reach(bank: Bank, conditions: Conditions, given: Row, rules: SlideRules) -> dict[str, float]:
    """Without a forecast, the foreland narrows at the migration rate for the whole period."""
    rate = conditions.migration_rate
    rate = (
        rules.reference_migration_rate if rate is None else max(rate, rules.lowest_migration_rate)
    )
    lost = 0 if conditions.profile_is_forecast else rate * conditions.assessment_period
    width = max(bank.foreland_width - lost, 0.0)
    one_in_twenty = retrogression.runout_slope(HIGH * rules.index_correction, rules)
    return {
        "migration_rate": rate,
        "future_foreland_width": width,
        "allowed_retrogression": width - conditions.influence_zone_width,
        "retrogression_length": retrogression.retrogression_length(
            _slide(bank, given, rules), one_in_twenty
        ),
    }


def _slide(bank: Bank, given: Row, rules: SlideRules) -> retrogression.Slide:
    return retrogression.usual_slide(
        bank.channel_depth, bank.bank_slope_cotangent, given.channel_bottom_width, rules
    )


def _detailed(
    bank: Bank,
    values: Mapping[str, Any],
    soil: BankSoil,
    given: Row,
    method: str,
    rules: SlideRules,
) -> dict[str, Any]:
    """For the shortest section, on which the requirement is hardest to meet."""
    height = replace(bank, foreland_width=values["future_foreland_width"]).fictitious_height
    depth, weights = soil.column("channel_depth"), soil.column("weight")
    heights = height - (bank.channel_depth - depth)
    frequencies: Floats = detailed.frequency(
        channel_depth=depth,
        fictitious_height=heights,
        slope=bank.bank_slope_cotangent,
        state_parameter=soil.column("state_parameter"),
        d50=soil.column("d50"),
        cohesive_layers_factor=soil.column("cohesive_layers_factor"),
        migration_rate=values["migration_rate"],
        rules=rules,
    )
    frequencies[soil.column("contains_sand") == 0] = 0
    for scenario, each, own in zip(soil.scenarios, frequencies, heights, strict=True):
        scenario.frequency_per_km, scenario.fictitious_height = each, own
    beyond = retrogression.exceedance(
        _slide(bank, given, rules), values["allowed_retrogression"], method, rules
    )
    section = detailed.section_result(
        frequencies, weights, beyond.probability_exceedance, rules.shortest_section, rules
    )
    governing = soil.scenarios[int((weights * frequencies).argmax())]
    return {
        "state_parameter": governing.state_parameter,
        "d50": governing.d50,
        "cohesive_layers_factor": governing.cohesive_layers_factor,
        "probability_exceedance": beyond.probability_exceedance,
        "scenario_frequencies_per_km": frequencies.tolist(),
        "scenario_probabilities": weights.tolist(),
        "cpts": ", ".join(soil.cpts),
        "probability": section.section_probability,
        "unity_check": section.unity_check,
        "factor": 1 / section.unity_check if section.unity_check else np.inf,
    }
