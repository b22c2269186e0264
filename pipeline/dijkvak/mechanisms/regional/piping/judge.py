"""The verdict on piping for each cross-section of a regional dike."""

from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Columns, Floats, Ints, Objects, objects, weakest_per_group
from dijkvak.core.figures import with_figures
from dijkvak.core.mechanism import Section
from dijkvak.core.rules import Rules
from dijkvak.core.soil import D70, PERMEABILITY
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, RANK, Ledger
from dijkvak.mechanisms.piping.statements import warn_of_passes_at_boils
from dijkvak.mechanisms.regional.piping import assumptions as a
from dijkvak.mechanisms.regional.piping.evaluate import Results, Sums, evaluate, seepage_rules
from dijkvak.mechanisms.regional.piping.schematise import NO_AQUIFER, TIGHT, Cases
from dijkvak.physics.measures import least_steps

LENGTH_STEP, MOST_LENGTH_STEPS = 1e-5, 10**9  # m; up to 10 km

NO_HEAD = Text("there is no head difference", "er is geen verval")
COVER_HOLDS = Text(
    "the cover does not lift: its factor of {found:.{n}f} exceeds the required {required:.{n}f}",
    "de deklaag barst niet op: opbarstfactor {found:.{n}f} is hoger dan de vereiste "
    "{required:.{n}f}",
)
LONG_ENOUGH = Text(
    "the seepage path is long enough: Sellmeijer's factor of {found:.{n}f} meets the required "
    "{required:.{n}f}",
    "de kwelweg is lang genoeg: factor Sellmeijer {found:.{n}f} voldoet aan de vereiste "
    "{required:.{n}f}",
)
MEETS_BLIGH = Text(
    "the seepage path is long enough: Bligh's factor of {found:.{n}f} exceeds the required "
    "{required:.{n}f}",
    "de kwelweg is lang genoeg: factor Bligh {found:.{n}f} is hoger dan de vereiste "
    "{required:.{n}f}",
)
TOO_SHORT = Text(
    "the seepage path is too short: Sellmeijer's factor of {found:.{n}f} is below the required "
    "{required:.{n}f}",
    "de kwelweg is te kort: factor Sellmeijer {found:.{n}f} is lager dan de vereiste "
    "{required:.{n}f}",
)
NEEDS_SAND = Text(
    "Bligh's rule is not met: give the aquifer's thickness, d70 and permeability",
    "voldoet niet aan de regel van Bligh: vul voor Sellmeijer de dikte, korrelgrootte "
    "(d70) en doorlatendheid (permeability) van het zand in",
)
BY_BLIGH = Text(
    "piping passes by Bligh's rule, which is less safe than Sellmeijer's on thick, permeable sand: "
    "give permeability and d70",
    "piping is goedgekeurd met de regel van Bligh, die bij een dik, goed doorlatend "
    "zandpakket gunstiger uitvalt dan Sellmeijer: vul de doorlatendheid (permeability) en "
    "korrelgrootte (d70) in",
)


@dataclass(frozen=True, eq=False)
class Decisions(Columns):
    """The step that decides each sum, with its factor and what that must reach."""

    verdict: Objects
    words: Objects  # the reason, with places for the two factors
    decided_by: Objects
    factor: Floats  # infinite for a step that has none
    required_factor: Floats

    @property
    def reason(self) -> Objects:
        return objects(map(with_figures, self.words, self.factor, self.required_factor))

    @property
    def rank(self) -> Ints:
        return np.array([RANK[verdict] for verdict in self.verdict], int)


def decisions(sums: Sums, results: Results, rules: Rules) -> Decisions:
    """Return the first step of App. 6 that applies to each sum.

    Sellmeijer goes before Bligh, whose rule is the less safe one on thick, permeable sand.
    """
    no_factor = np.inf, np.nan
    uplift = results.factor_uplift, seepage_rules(rules).uplift_factor
    sellmeijer, bligh = (results.factor_sellmeijer, sums.required_factor), (results.factor_bligh, 1)
    applies, verdicts, reasons, names, factors = zip(
        (sums.aquifer_thickness == 0, NOT_APPLICABLE, NO_AQUIFER, "no_aquifer", no_factor),
        (results.head_difference <= 0, PASS, NO_HEAD, "no_head", no_factor),
        (~sums.short_circuit_possible, PASS, TIGHT, "no_short_circuit", no_factor),
        (np.greater(*uplift) & (sums.cover_thickness > 0), PASS, COVER_HOLDS, "uplift", uplift),
        (np.greater_equal(*sellmeijer), PASS, LONG_ENOUGH, "sellmeijer", sellmeijer),
        (np.less(*sellmeijer), FAIL, TOO_SHORT, "sellmeijer", sellmeijer),
        (np.greater(*bligh), PASS, MEETS_BLIGH, "bligh", bligh),
        (np.ones(len(sums), bool), NO_DATA, NEEDS_SAND, "bligh", bligh),
        strict=True,
    )
    step = np.argmax(applies, axis=0)
    found, required = (np.choose(step, values) for values in zip(*factors, strict=True))
    return Decisions(
        objects(verdicts)[step], objects(reasons)[step], objects(names)[step], found, required
    )


def judge(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Give each cross-section the verdict of its weakest sum, and record that sum."""
    decided = decisions(cases, results, rules)
    rank = decided.rank
    # The worst verdict governs, and among equals the sum with the least to spare.
    used = np.nan_to_num(decided.required_factor / np.maximum(decided.factor, 1e-3))
    weakest = weakest_per_group(cases.exit.row, used - 1e6 * rank)
    governing, step = cases.take(weakest), decided.take(weakest)
    rows, reasons = governing.exit.row, step.reason

    for index, row in enumerate(rows):
        if step.verdict[index] == NO_DATA:
            for field in (D70, PERMEABILITY):
                if np.isnan(getattr(governing, field.name)[index]):
                    ledger.lack(row, field, reasons[index])
        else:
            ledger.decide(row, step.verdict[index], reasons[index], step.decided_by[index])
    ledger.assume(rows[step.decided_by == "sellmeijer"], a.REQUIRED_FACTOR)
    by_bligh = np.unique(cases.exit.row[(decided.decided_by == "bligh") & (rank == RANK[PASS])])
    by_bligh = by_bligh[ledger.verdicts[by_bligh] == PASS]
    for assumption in a.WITHOUT_SELLMEIJER:
        ledger.assume(by_bligh, assumption)
    ledger.warn(by_bligh, BY_BLIGH)
    warn_of_passes_at_boils(np.isin(range(len(ledger)), cases.rows_at_boil), ledger)

    governing.exit.draw(ledger)
    values = governing.table() | governing.exit.results() | results.take(weakest).table()
    values["soilprofile_id"] = values.pop("soil_profile")
    values["required_factor"] = step.required_factor
    ledger.record(rows, factor=np.where(np.isinf(step.factor), np.nan, step.factor), **values)
    failing = cases.take(decided.verdict == FAIL)
    ledger.record(
        lowest_uplift_factor=_uplift_at_short_circuit(cases, rules, len(ledger)),
        extra_seepage_length=_extra_seepage_length(failing, rules, len(ledger)),
    )


def _uplift_at_short_circuit(cases: Cases, rules: Rules, count: int) -> Floats:
    """Return each cross-section's lowest uplift factor with the outer water's head under it."""
    head = np.maximum(cases.water_level, cases.aquifer_head)
    factors = evaluate(replace(cases, aquifer_head=head), rules).factor_uplift
    lowest = np.full(count, np.inf)
    with np.errstate(invalid="ignore"):
        np.minimum.at(lowest, cases.exit.row, factors)
    return np.where(np.isinf(lowest), np.nan, lowest)


def _extra_seepage_length(failing: Cases, rules: Rules, count: int) -> Floats:
    """Return the most length in m that a failing sum of each cross-section lacks for Sellmeijer."""

    def margin(steps: Ints) -> Floats:
        longer = replace(failing, seepage_length=failing.seepage_length + steps * LENGTH_STEP)
        return evaluate(longer, rules).factor_sellmeijer - failing.required_factor

    now = margin(np.zeros(len(failing), int))
    in_proportion = (now + failing.required_factor) / failing.seepage_length * LENGTH_STEP
    steps = least_steps(margin, now=now, gain=in_proportion, most=MOST_LENGTH_STEPS)
    extra = np.full(count, np.nan)
    np.fmax.at(extra, failing.exit.row, steps * LENGTH_STEP)
    return extra


def for_section(section: Section) -> dict[str, object]:
    """Return what a failing section needs: that of the most demanding of its cross-sections."""
    if section.governing["verdict"] != FAIL:
        return {"extra_seepage_length": None}
    return {"extra_seepage_length": np.fmax.reduce(section.cross_sections["extra_seepage_length"])}
