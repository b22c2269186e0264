"""The verdicts of GABI and STMI, with the phreatic level from coarse to fine (6.6.8)."""

from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Bools, Ints, repeated
from dijkvak.core.fields import Field
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import (
    DETAILED,
    FAIL,
    NO_DATA,
    NOT_APPLICABLE,
    PASS,
    SIMPLE,
    TAILORED,
    Ledger,
)
from dijkvak.mechanisms.grass import cover
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.inner import fields as i
from dijkvak.mechanisms.grass.inner import steps
from dijkvak.mechanisms.grass.inner.cases import Cases
from dijkvak.mechanisms.grass.inner.formulas import Results, evaluate
from dijkvak.mechanisms.grass.inner.phreatic import phreatic_rise
from dijkvak.mechanisms.grass.inner.steps import Decisions
from dijkvak.mechanisms.grass.outer_slope import WALL
from dijkvak.mechanisms.grass.reasons import deciding, filled_at
from dijkvak.mechanisms.grass.rules import grass_rules

COARSE = Text(
    "with the highest possible phreatic level; daily_phreatic_level, sand_height and "
    "high_water_duration refine it",
    "bij het hoogst mogelijke freatisch vlak; daily_phreatic_level, sand_height en "
    "high_water_duration verfijnen dat",
)
RESIDUAL_PROFILE = Text(
    "the official test may still pass on the residual profile",
    "de officiële toets kan nog voldoen op het restprofiel",
)
WATER_TERM = Text(
    "sliding passes by the printed formula, but not with the full water pressure "
    "(factor_sliding_equilibrium)",
    "afschuiven voldoet volgens de gedrukte formule, maar niet met de volle waterdruk "
    "(factor_sliding_equilibrium)",
)
COVERED_SAND = Text(
    "dike_type is bare sand, but clay_thickness is given too. A clay cover holds the water back "
    "and may fail: state clay_on_sand if there is one",
    "dike_type is kaal zand, maar er is ook een clay_thickness. Een kleilaag houdt het water tegen "
    "en kan falen: geef clay_on_sand op als die er ligt",
)


@dataclass(frozen=True, eq=False)
class Tested(Decisions):
    """Decisions, with the cases as they were when they got them."""

    cases: Cases
    is_refined: Bools  # the phreatic level is a computed one

    @property
    def rests_on_level(self) -> Bools:
        """Where the phreatic level has a part in the verdict."""
        return self.cases.feels_head & (self.test == DETAILED)

    @property
    def is_coarse(self) -> Bools:
        """Where the verdict rests on the highest possible phreatic level."""
        return self.rests_on_level & ~self.cases.head_is_given & ~self.is_refined

    @property
    def rests_on_water_term(self) -> Bools:
        """Where a cover that holds would slide under the full water pressure."""
        return (self.step == steps.HOLDS) & (self.results.factor_sliding_equilibrium < 1)

    def replacing(self, index: Ints, others: "Tested") -> "Tested":
        """Return these with others in the place of some, by rising index."""
        if len(index) == len(self):
            return others
        order = np.arange(len(self))
        order[index] = len(self) + np.arange(len(others))
        return Tested.join([self, others]).take(order)


def judge_gabi(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Decide each cross-section as if it is overtopped, unless the discharge shows otherwise."""
    tested, rows, overtopping = _coarse_to_fine(cases, results, rules), cases.row, cases.overtopping

    # With little overtopping it would pass, so without a discharge nothing worse is known.
    is_open = np.isnan(overtopping.discharge) & (tested.verdict != PASS)
    at_wall = is_open & overtopping.has_wall
    ledger.decide(rows[at_wall], TAILORED, WALL, DETAILED)
    for row, missing in zip(rows[is_open], overtopping.missing[is_open], strict=True):
        for name, reason in missing.items():
            ledger.lack(row, name, reason)

    _enter(tested, rules, ledger)
    _note_assumptions(tested.take(~is_open), ledger)
    verdict = ledger.verdicts[rows]
    by_discharge = (tested.step == steps.LITTLE_OVERTOPPING) | (verdict != PASS)
    cover.assume_each(ledger, rows[by_discharge], overtopping.assumed[by_discharge])
    as_clay = cases.is_clay & tested.by_factor & (verdict != NO_DATA)
    ledger.assume(rows[as_clay & np.isnan(cases.clay_thickness)], f.CLAY_THICKNESS)
    _record(tested, i.OF_GABI, rules, ledger)
    _draw(tested, ledger)

    holds = tested.step == steps.HOLDS
    _doubt_bare_sand(cases.take(holds), ledger)
    ledger.warn(rows[tested.rests_on_water_term], WATER_TERM)


def judge_stmi(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Decide each cross-section as if it is not overtopped, for the water has to rise first.

    Only one that passes so, and is overtopped at the norm, is left to GABI.
    """
    calm, rows = replace(cases, overtopping_discharge=np.full(len(cases), np.nan)), cases.row
    tested = _coarse_to_fine(calm, results, rules)
    is_overtopped = cases.overtopping_discharge > grass_rules(rules).harmless_discharge
    exempt = is_overtopped & (tested.verdict == PASS)
    figures = steps.figures(cases, tested.results, grass_rules(rules))
    deciding(ledger, rows, SIMPLE, **figures)(exempt, NOT_APPLICABLE, steps.OVERTOPPED.reason)
    ledger.withhold_exemption(rows[exempt])
    discharge = cases.overtopping_discharge
    tested = replace(tested, cases=replace(tested.cases, overtopping_discharge=discharge))
    _enter(tested, rules, ledger)
    _note_assumptions(tested, ledger)
    cover.assume_each(ledger, rows[exempt], cases.overtopping.assumed[exempt])
    _record(tested, i.OF_STMI, rules, ledger)
    _draw(tested, ledger)

    as_bare = (tested.step == steps.HOLDS) | (tested.step == steps.GENTLE)
    _doubt_bare_sand(cases.take(as_bare), ledger)
    ledger.warn(rows[tested.rests_on_water_term], WATER_TERM)


def _coarse_to_fine(cases: Cases, results: Results, rules: Rules) -> Tested:
    """Test at the highest phreatic level, and at a computed one where that doesn't pass."""
    tested = _on_weakest_part(cases, results, rules)
    again = np.flatnonzero(tested.is_coarse & (tested.verdict != PASS) & cases.can_be_refined)
    if not len(again):
        return tested
    finer = cases.take(again)
    finer = finer.at_level(phreatic_rise(finer.cores).phreatic_level)
    refined = _on_weakest_part(finer, evaluate(finer, rules), rules)
    return tested.replacing(again, replace(refined, is_refined=np.ones(len(again), bool)))


def _on_weakest_part(cases: Cases, results: Results, rules: Rules) -> Tested:
    """Test the steepest part. A cover lifts sooner on a gentle slope, so try its main part too."""
    steepest, others = _tested(cases, results, rules), cases.on_main_part()
    differs = others.inner_slope_cotangent != cases.inner_slope_cotangent
    covered = np.flatnonzero(cases.is_clay_on_sand & steepest.by_factor & differs)
    if not len(covered):
        return steepest
    others = others.take(covered)
    main = _tested(others, evaluate(others, rules), rules)
    is_weaker = main.results.factor < steepest.results.factor[covered]
    if not is_weaker.any():
        return steepest
    return steepest.replacing(covered[is_weaker], main.take(is_weaker))


def _tested(cases: Cases, results: Results, rules: Rules) -> Tested:
    found = steps.decide(cases, results, grass_rules(rules))
    return Tested(found.step, found.results, cases, is_refined=np.zeros(len(cases), bool))


def _enter(tested: Tested, rules: Rules, ledger: Ledger) -> None:
    """Give the rows that are still open their verdicts, with a remark where one is due."""
    rows, fails = tested.cases.row, tested.verdict == FAIL
    lacks = tested.step == steps.LACKS_INPUT
    for is_absent, field in steps.lacking(tested.cases):
        ledger.lack(rows[lacks & is_absent], field)
    remarks = {
        COARSE: fails & tested.is_coarse,
        RESIDUAL_PROFILE: fails & (not tested.cases.is_soaked),
        WATER_TERM: tested.rests_on_water_term,
    }
    reasons = repeated("", len(ledger))
    if not ledger.is_trial:
        figures = steps.figures(tested.cases, tested.results, grass_rules(rules))
        for at, (row, step) in enumerate(zip(rows, tested.step, strict=True)):
            due = (remark for remark, applies in remarks.items() if applies[at])
            reasons[row] = joined([filled_at(step.reason, figures, at), *due])
    for step in dict.fromkeys(tested.step):
        ledger.decide(rows[tested.step == step], step.verdict, reasons, step.test)


def _note_assumptions(tested: Tested, ledger: Ledger) -> None:
    """Record the defaults that the verdicts rest on, and withhold a pass on a hidden slope."""
    cases, rows = tested.cases, tested.cases.row
    on_sand = tested.by_factor & cases.has_sand_core
    ledger.assume(rows[on_sand & ~cases.sand_friction_is_given], i.SAND_FRICTION_ANGLE)
    ledger.assume(rows[on_sand & tested.is_coarse], i.HEAD_ABOVE_TOE)
    cover.assume_each(ledger, rows[tested.is_refined], cases.core_defaults[tested.is_refined])
    has_void = np.array([slope.has_void for slope in cases.slope], bool)
    rests_on_slope = (tested.test == DETAILED) | (tested.step == steps.GENTLE)
    ledger.withhold_pass(rows[has_void & rests_on_slope], "terrain", cover.VOID)


def _doubt_bare_sand(passing: Cases, ledger: Ledger) -> None:
    """Withhold the pass of bare sand that has a clay cover too, and add a finding for it."""
    rows = passing.row[passing.is_bare_sand & (passing.clay_thickness > 0)]
    ledger.contradict(rows, f.DIKE_TYPE, COVERED_SAND)


def _record(tested: Tested, declared: tuple[Field, ...], rules: Rules, ledger: Ledger) -> None:
    """Record those of the inputs and results that the mechanism declares."""
    cases, discharge = tested.cases, tested.cases.overtopping_discharge
    of_core = phreatic_rise(cases.cores).table() | {
        "waterline_distance": cases.cores.waterline_distance
    }
    found = {name: np.where(tested.is_refined, x, np.nan) for name, x in of_core.items()}
    found |= cases.table() | tested.results.table()
    found["phreatic_level"] = np.where(tested.rests_on_level, cases.phreatic_level, np.nan)
    is_overtopped = discharge > grass_rules(rules).harmless_discharge
    ledger.record(
        cases.row,
        **{field.name: found[field.name] for field in declared},
        overtopped=np.where(np.isnan(discharge), np.nan, is_overtopped),
        rests_on_water_term=tested.rests_on_water_term,
    )


def _draw(tested: Tested, ledger: Ledger) -> None:
    """Draw the phreatic level through the dike, where it has a part in the verdict."""
    cases = tested.cases.take(tested.rests_on_level)
    levels, starts = cases.phreatic_level, cases.outer_crest_offset
    offsets = (
        np.array([start, max(-slope.reaches(level), start)])
        for slope, level, start in zip(cases.slope, levels, starts, strict=True)
    )
    ledger.draw(cases.row, "head", i.PHREATIC_LEVEL.label, offsets, levels[:, None].repeat(2, 1))
