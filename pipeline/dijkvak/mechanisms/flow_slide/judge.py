"""The verdict on each bank, on each cross-section, and on each section."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from dijkvak.core.arrays import from_rows
from dijkvak.core.figures import with_figures
from dijkvak.core.mechanism import Section
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, dutch, joined
from dijkvak.core.verdict import DETAILED, FAIL, NO_DATA, PASS, RANK, TAILORED, Ledger, Outcome
from dijkvak.mechanisms.flow_slide import detailed, drawing, simple
from dijkvak.mechanisms.flow_slide.doubts import doubts
from dijkvak.mechanisms.flow_slide.evaluate import Detailed, Result, Results
from dijkvak.mechanisms.flow_slide.inputs import BED
from dijkvak.mechanisms.flow_slide.profile import JoinedProfile
from dijkvak.mechanisms.flow_slide.results import BOTTOM_LEVEL, CRITERIA
from dijkvak.mechanisms.flow_slide.rules import SlideRules, slide_rules
from dijkvak.mechanisms.flow_slide.schematise import Case, Cases
from dijkvak.mechanisms.flow_slide.soil import BankSoil

OPTIONS = Text(
    "a tailored test may use SLIQ2D or HMBreach, a probabilistic analysis of the trajectory, or "
    "the damaged profile in the direct mechanisms",
    "mogelijkheden voor een toets op maat: SLIQ2D of HMBreach, een probabilistische "
    "analyse van het traject, of de directe mechanismen toetsen met het schadeprofiel",
)
HARMLESS = Text(
    "the bank lies beyond the signal profile", "de oever ligt buiten het signaleringsprofiel"
)
REASONS = {
    (PASS, "1a"): HARMLESS,
    (PASS, "1b"): joined([HARMLESS, Text("the revetment holds", "de bestorting voldoet")]),
    (PASS, "1e"): Text("the bank is too gentle to flow", "de oever is te flauw om te vloeien"),
    (TAILORED, "1b"): Text("the revetment is undermined", "de bestorting is ondermijnd"),
    (TAILORED, "1c"): Text("the foreland is man-made", "het voorland is kunstmatig"),
    (TAILORED, "1d"): Text(
        "the bank is too steep over 5 m", "de oever is over een hoogte van 5 m te steil"
    ),
    (TAILORED, "earthquake"): Text(
        "earthquakes are too strong", "de aardbevingsbelasting is te hoog voor deze toets"
    ),
    (TAILORED, simple.FINE_SAND): Text(
        "the sand is too fine for the simple test", "het zand is te fijn voor de eenvoudige toets"
    ),
}
DISTANCES = Text(
    "{found:.{n}f} m from the toe, against a required {required:.{n}f} m",
    "{found:.{n}f} m uit de teen, vereist {required:.{n}f} m",
)
SLOPES = Text(
    "1:{found:.{n}f}, against a critical 1:{required:.{n}f}",
    "helling 1:{found:.{n}f}, kritieke helling 1:{required:.{n}f}",
)
UNLIKELY = Text(
    "a slide is unlikely enough to reach the influence line: {found:odds} per year, against an "
    "allowed {required:odds}",
    "kans op inscharing tot de invloedslijn {found:odds} per jaar voldoet aan de eis "
    "{required:odds}",
)
TOO_LIKELY = Text(
    "a slide is too likely to reach the influence line: {found:odds} per year, against an allowed "
    "{required:odds}",
    "kans op inscharing tot de invloedslijn {found:odds} per jaar is groter dan de eis "
    "{required:odds}",
)
OPEN_END = Text(
    "the flow slide test takes a level bed for the channel's bottom: check that no deeper channel "
    "lies beyond the soundings",
    "voor zettingsvloeiing is de vlakke bodem aan het eind van de peiling als geulbodem "
    "aangehouden: ga na of verderop geen diepere geul ligt",
)
LOST_CPT = Text(
    "a CPT nearby could not be read: mend its file, or take it out",
    "een nabijgelegen sondering is niet leesbaar: herstel of verwijder het bestand",
)
SHORT_CPTS = Text(
    "no CPT spans the bank down to half its fictitious height under the bottom",
    "geen enkele sondering reikt van de geulrand tot een halve rekentaludhoogte onder de geulbodem",
)


@dataclass(frozen=True)
class Judgement:
    """The verdict on one bank."""

    case: Case
    result: Result
    verdict: str
    decided_by: str
    factor: float

    @property
    def severity(self) -> tuple[float, ...]:
        """The order of banks, in which the one that governs comes first."""
        test = self.result.detailed
        return RANK[self.verdict], -test.section.section_probability if test else 1, self.factor


def judge(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Give each cross-section the verdict of its worst bank, and record and draw that bank."""
    constants = slide_rules(rules)
    judged = (judge_bank(*one, constants) for one in zip(cases.banks, results, strict=True))
    governing, open_ended = [], []
    for row, group in groupby(judged, lambda one: one.case.row):
        banks = list(group)
        worst = min(banks, key=lambda one: one.severity)
        governing.append(worst)
        outcome = _outcome(worst, ledger.is_trial)
        outcome.assumed.update(*(one.case.assumed for one in banks))
        if doubt := next(_doubts(cases.profiles[row], banks), None):
            outcome.unproved[BED.name] = doubt
        elif worst.verdict == PASS and worst.case.profile.may_be_terrace():
            outcome.assumed.add(BOTTOM_LEVEL.name)
            open_ended.append(row)
        ledger.enter(row, outcome)
    if ledger.is_trial:
        return
    _record_detailed(governing, ledger)
    ledger.warn(open_ended, OPEN_END)
    drawn = {one.case.row: (one.case, one.result) for one in governing}
    drawing.draw_banks(drawn, ledger)
    drawing.add_map_lines(cases, drawn, ledger)


def judge_bank(case: Case, result: Result, rules: SlideRules) -> Judgement:
    """Return the verdict of the simple test, or that of the detailed test where it hands over.

    After `tailored` the detailed test only informs. The factor is the requirement over the
    probability. For a pass by the simple test it is the bank's slope or distance over its limit.
    """
    criteria, soil = result.criteria, case.soil
    verdict, step = simple.decide(criteria, case.conditions, rules)
    if result.detailed is None:
        gentle = case.bank.bank_slope_cotangent / criteria.critical_slope_cotangent
        clear = max(criteria.bank_distance / max(criteria.signal_distance, 1e-9), 1.0)
        return Judgement(case, result, verdict, step, gentle if criteria.harmful else clear)
    unity_check = result.detailed.section.unity_check
    # Where only d70 suggests fine sand, the detailed test reckons with that.
    is_only_suspected = step == simple.FINE_SAND and not simple.is_fine(
        soil.finest("measured_d50"), soil.finest("measured_d15"), rules
    )
    if verdict == FAIL or is_only_suspected:
        verdict, step = result.detailed.section.verdict, DETAILED
    return Judgement(case, result, verdict, step, 1 / unity_check if unity_check else np.inf)


def _doubts(profiles: Sequence[JoinedProfile | None], banks: Sequence[Judgement]) -> Iterator[Text]:
    """Yield what the profiles of one cross-section leave open, given the banks that they show."""
    for profile in profiles:
        own = (one.result.criteria for one in banks if one.case.profile is profile)
        yield from doubts(profile, [criteria.signal_distance for criteria in own])


def _outcome(judged: Judgement, is_trial: bool) -> Outcome:
    """Return the verdict on a bank with its result fields, and the defaults that it rests on."""
    case, result = judged.case, judged.result
    values: dict[str, object] = {"factor": judged.factor}
    assumed = set(case.assumed)
    if result.detailed:
        values["probability"] = result.detailed.section.section_probability
        assumed |= case.soil.assumed
    if is_trial:
        return Outcome(judged.verdict, "", judged.decided_by, values, assumed=assumed)
    values |= _bank_values(case, result)
    if result.detailed:
        values |= _detailed_values(case.soil, result.detailed)
    return Outcome(judged.verdict, _reason(judged), judged.decided_by, values, assumed=assumed)


def _reason(judged: Judgement) -> Text:
    """Return why a bank has its verdict, with the figure that decides and what that must be."""
    criteria, test = judged.result.criteria, judged.result.detailed
    if test and judged.decided_by == DETAILED:
        return _detailed_reason(judged.verdict, test.section)
    figures = {
        "1a": (DISTANCES, criteria.bank_distance, criteria.signal_distance),
        "1e": (SLOPES, judged.case.bank.bank_slope_cotangent, criteria.critical_slope_cotangent),
    }.get(judged.decided_by)
    reason = REASONS[judged.verdict, judged.decided_by]
    return joined([reason, with_figures(*figures, least=1)], ": ") if figures else reason


def _detailed_reason(verdict: str, test: detailed.SectionResult) -> Text:
    figures = {"found": test.section_probability, "required": test.required_probability}
    if verdict == PASS:
        return UNLIKELY.filled(**figures)
    return joined([TOO_LIKELY.filled(**figures), OPTIONS])


def _bank_values(case: Case, result: Result) -> dict[str, object]:
    """Return the result fields that every bank has."""
    found, conditions, criteria = case.found, case.conditions, result.criteria
    return {
        **vars(case.bank),
        **vars(result.reach),
        **{field.name: getattr(criteria, field.name) for field in CRITERIA},
        "survey": case.profile.name,
        "reaches_bottom": case.profile.reaches_bottom,
        "low_water_level": case.profile.low_water_level,
        "toe_offset": case.toe_offset,
        "channel_edge_offset": case.toe_offset - found.x[found.edge],
        "channel_edge_level": found.z[found.edge],
        "channel_bottom_offset": case.toe_offset - found.x[-1],
        "channel_bottom_level": found.z[-1],
        "assessment_level": found.assessment_level,
        "profile_is_forecast": conditions.profile_is_forecast,
        "retreat_rate": case.trend.retreat if case.trend else None,
        "deepening_rate": case.trend.deepening if case.trend else None,
        "influence_zone_width": conditions.influence_zone_width,
        "revetment_length": conditions.revetment_length,
        "revetment_end_height": conditions.revetment_end_height,
        "d50": conditions.d50,
    }


def _detailed_values(soil: BankSoil, test: Detailed) -> dict[str, object]:
    """Return the result fields of the detailed test, with the soil that adds most to it."""
    weights = soil.column("weight")
    governing = soil.scenarios[int((weights * test.frequency_per_km).argmax())]
    return {
        "state_parameter": governing.state_parameter,
        "d50": governing.d50,
        "cohesive_layers_factor": governing.cohesive_layers_factor,
        "cpts": ", ".join(soil.cpts),
        "scenario_frequencies_per_km": test.frequency_per_km.tolist(),
        "scenario_probabilities": weights.tolist(),
        "probability_exceedance": test.probability_exceedance,
    }


def _record_detailed(governing: Sequence[Judgement], ledger: Ledger) -> None:
    """Add the scenarios and the findings of the banks that had the detailed test."""
    scenarios, close_passes, short_cpts = [], [], []
    for judged in governing:
        if (test := judged.result.detailed) is None:
            continue
        row, soil = judged.case.row, judged.case.soil
        each = zip(soil.scenarios, test.fictitious_height, test.frequency_per_km, strict=True)
        scenarios += [
            {
                "row": row,
                "soilprofile_id": scenario.soilprofile_id,
                "weight": scenario.weight,
                "contains_sand": scenario.contains_sand,
                "channel_depth": scenario.channel_depth,
                "state_parameter": scenario.state_parameter,
                "d50": scenario.d50,
                "cohesive_layers_factor": scenario.cohesive_layers_factor,
                "fictitious_height": height,
                "frequency_per_km": frequency,
            }
            for scenario, height, frequency in each
        ]
        if judged.verdict == PASS and test.section.is_close_pass:
            close_passes.append(row)
        if soil.cpts_too_short:
            short_cpts.append(row)
        if soil.lacks_a_cpt:
            ledger.withhold_pass(row, "cpts", LOST_CPT)
    ledger.warn(close_passes, detailed.CLOSE_PASS)
    ledger.warn(short_cpts, SHORT_CPTS)
    if table := from_rows(scenarios):
        ledger.add("vlzv_scenarios", table.pop("row"), **table)


def conclude(section: Section) -> dict[str, object]:
    """Return the detailed test with a section's real length (flow-slide-wti2017, 3.3.4 to 3.3.6).

    A section never does better than its cross-sections.
    """
    rules, found = slide_rules(section.rules), section.cross_sections
    verdict, length = section.governing["verdict"], float(section.governing["length_m"])
    values: dict[str, object] = {
        "required_probability": detailed.required_probability(length, rules)
    }
    tests = [
        detailed.section_result(
            np.array(frequencies),
            np.array(found["scenario_probabilities"][row]),
            found["probability_exceedance"][row],
            length,
            rules,
        )
        for row, frequencies in enumerate(found.get("scenario_frequencies_per_km", ()))
        if frequencies is not None
    ]
    if not tests or verdict == NO_DATA:
        return values
    worst = max(tests, key=lambda test: test.unity_check)
    values |= {
        "probability_occurrence": worst.probability_occurrence,
        "section_probability": worst.section_probability,
        "unity_check": worst.unity_check,
        "required_probability_direct": detailed.required_as_direct(
            norm=section.trajectory.norm,
            trajectory_length=section.trajectory.whole_length,
            section_length=length,
            rules=rules,
        ),
    }
    agrees = (verdict == PASS) == (worst.unity_check <= 1)
    if verdict == PASS and worst.unity_check > 1:
        verdict = TAILORED
        values |= {"verdict": TAILORED, "reason": _detailed_reason(TAILORED, worst)}
    elif section.governing["decided_by"] == DETAILED and agrees:
        remarks = _remarks_in(section.governing["reason"])
        values["reason"] = joined([_detailed_reason(verdict, worst), *remarks])
    if verdict == TAILORED:
        signal, bank = (found[name].astype(float) for name in ("signal_distance", "bank_distance"))
        shortfall = np.nanmax(signal - bank)
        values["extra_foreland_width"] = shortfall if shortfall > 0 else None
    return values


def _remarks_in(reason: str) -> list[Text]:
    """Return the parts of a reason that follow its figures, which a section replaces by its own."""
    parts = zip(reason.split("; "), dutch(reason).split("; "), strict=False)
    return [Text(*part) for part in parts][1:]
