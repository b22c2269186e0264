"""The verdict on piping for each cross-section.

Two things may be unknown: the bottom of a ditch, and what Sellmeijer's rule is worth outside its
range of d70. A pass must hold on the worst reading of both, and a fail on the best.
"""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, Table, objects, take, weakest_per_group
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, SIMPLE, TAILORED, Ledger
from dijkvak.mechanisms.piping import form, remedy
from dijkvak.mechanisms.piping.evaluate import Results, counted_indices
from dijkvak.mechanisms.piping.exits import UNKNOWN_VOID
from dijkvak.mechanisms.piping.formulas import has_safe_dimensions, prefixed
from dijkvak.mechanisms.piping.results import OF_EXIT_POINT
from dijkvak.mechanisms.piping.rules import PipingRules, piping_rules
from dijkvak.mechanisms.piping.schematise import Cases
from dijkvak.physics import reliability

WIDE_MARGIN = 1.5  # in reliability index; differences beyond this divide no sections

GEOMETRY = Text(
    "simple test: the dimensions are safe", "eenvoudige toets: de afmetingen zijn veilig"
)
HOLDS = (
    Text("the cover does not lift", "de deklaag barst niet op"),
    Text("no heave through the cover", "geen heave door de deklaag"),
    Text("the seepage path is long enough", "de kwelweg is lang genoeg"),
)
NO_HEAD = Text("the water stays below the hinterland", "het water blijft lager dan het achterland")
FAILS = Text(
    "uplift, heave and backward erosion are too likely",
    "opbarsten, heave en terugschrijdende erosie zijn te waarschijnlijk",
)
OUT_OF_RANGE = Text(
    "d70 is outside the range of Sellmeijer's rule",
    "d70 ligt buiten het bereik van de regel van Sellmeijer",
)
UNKNOWN_DITCH = Text(
    "it depends on the bottom of a ditch: give ditch_depth or ditch_bottom_level",
    "het hangt af van een slootbodem: geef ditch_depth of ditch_bottom_level",
)
NOT_CONVERGED = Text("FORM did not converge", "FORM is niet geconvergeerd")
NO_LINE = Text(
    "the probabilistic test needs water levels at two return periods or more",
    "de probabilistische toets vraagt waterstanden bij ten minste twee terugkeertijden",
)


def judge(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Take the simple test on the dimensions, and then the detailed test (2.2.1 and 2.2.2)."""
    if cases.safe_ratios:
        _simple_test(cases, ledger)
    if cases.frequency_lines:
        is_fixed = np.array([len(line.value) < 2 for line in cases.frequency_lines])
        rows = cases.exit.row[is_fixed[cases.line]]
        ledger.lack(np.unique(rows[ledger.undecided[rows]]), "loads", NO_LINE)
    if (todo := ledger.undecided[cases.exit.row]).any():
        ledger.assume(ledger.undecided & cases.fraction_is_assumed, "sensitive_fraction")
        _detailed_test(cases.take(todo), results.take(todo), rules, ledger)


def _simple_test(cases: Cases, ledger: Ledger) -> None:
    """Pass a cross-section whose exits all have safe dimensions. This test never rejects one."""
    safe = cases.path_is_known & has_safe_dimensions(
        np.array(cases.safe_ratios),
        cover_thickness=cases.mean.cover_thickness,
        seepage_length=cases.mean.seepage_length,
        head=cases.water_level - cases.mean.exit_water_level,
    )
    rows = np.setdiff1d(cases.exit.row, cases.exit.row[~safe])
    ledger.decide(rows, PASS, GEOMETRY, SIMPLE)
    ledger.record(rows, probability=0.0)


def _detailed_test(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Compare each cross-section's probability with the requirement, on three readings.

    A reading is a choice of the sums that count. The worst has them all. The likely one leaves out
    the exits that only may exist, and the best also those outside the range of Sellmeijer's rule.
    """
    constants, required, todo = piping_rules(rules), cases.required_probability, ledger.undecided
    index, rows = results.reliability_index, cases.exit.row
    share = cases.weight * reliability.failure_probability(index)

    def total(chosen: Ints) -> Floats:
        """Return the probability of each cross-section, from one sum for each of its scenarios."""
        return np.bincount(rows[chosen], share[chosen], len(ledger))

    proved = cases.exit.certain & constants.covers(cases.mean.d70) & ~np.isnan(index)
    counted = np.ones(len(cases), bool), cases.exit.certain, proved
    readings = [_weakest_per_scenario(cases, index, counts) for counts in counted]
    worst, likely, best = map(total, readings)
    passes, fails = todo & (worst <= required), todo & (best > required)

    # The results show the reading that the verdict rests on.
    reading = np.select([passes, fails], [0, 2], 1)
    shown = np.concatenate([sums[reading[rows[sums]] == n] for n, sums in enumerate(readings)])
    holds = _record_sums(cases.take(shown), results.take(shown), share[shown], constants, ledger)

    method = "probabilistic" if cases.frequency_lines else "semi_probabilistic"
    for gap in cases.gaps:
        ledger.withhold_pass(gap.rows[todo[gap.rows]], gap.field, gap.reason)
    ledger.decide(passes, PASS, holds, method)
    ledger.decide(fails, FAIL, FAILS, method)
    for gap in cases.gaps:
        if not gap.built_in:
            ledger.lack(gap.rows[todo[gap.rows]], gap.field, gap.reason)
    ledger.lack(ledger.undecided & np.isnan(worst), "convergence", NOT_CONVERGED)
    ledger.decide(likely > required, TAILORED, OUT_OF_RANGE, method)
    # What is left hangs on an exit that may or may not exist.
    doubted = readings[0][~cases.exit.certain[readings[0]]]
    doubted = doubted[weakest_per_group(rows[doubted], share[doubted])]
    in_ditch = rows[doubted[cases.exit.lacks_depth[doubted]]]
    ledger.lack(in_ditch[ledger.undecided[in_ditch]], q.DITCH_DEPTH, UNKNOWN_DITCH)
    ledger.lack(ledger.undecided, "terrain", UNKNOWN_VOID)

    probability = np.minimum(total(shown), 1)[todo]
    highest = reliability.reliability_index(required) + WIDE_MARGIN
    telling = np.clip(reliability.reliability_index(probability), 0, highest)
    ledger.record(todo, probability=probability, telling_index=telling)
    if fails.any():
        failing = fails[rows]
        ledger.record(fails, **remedy.what_it_takes(cases.take(failing), index[failing], rules))


def _weakest_per_scenario(cases: Cases, index: Floats, counts: Bools) -> Ints:
    """Return the weakest sum of each cross-section and scenario, among those that count."""
    among = np.flatnonzero(counts)
    return among[weakest_per_group(cases.group[among], -index[among])]


def _record_sums(
    cases: Cases, results: Results, share: Floats, rules: PipingRules, ledger: Ledger
) -> np.ndarray:
    """Record one sum per scenario, and for each cross-section the one that adds most to it.

    Return for each cross-section what would hold back piping, as the reason for a pass.
    """
    of_sum = {
        **cases.exit.results(),
        **cases.mean._asdict(),
        "soilprofile_id": cases.soil_profile,
        "weight": cases.weight,
        "polder_head": cases.polder_head,
        "entry_source": cases.entry.source,
        "entry_offset": cases.entry.offset,
        "aquifer_top_level": cases.aquifer_top_level,
        **prefixed("reliability_index", results.indices),
        **(prefixed("factor", results.factors) if results.factors else {}),
    }
    probability = reliability.failure_probability(results.reliability_index)
    ledger.add("stph_scenarios", cases.exit.row, probability=probability, **of_sum)
    of_sum |= prefixed("design", results.design) if results.design else {}
    of_sum |= _influences(cases, results, rules, ledger)

    governing = weakest_per_group(cases.exit.row, share)
    exits = cases.exit.take(governing)
    ledger.record(exits.row, **take(of_sum, governing))
    ledger.repeat("stph_exit_points", exits.row, OF_EXIT_POINT, exits.position)
    exits.draw(ledger)

    strongest = counted_indices(results.indices, cases, rules)[governing].argmax(axis=1)
    if results.factors:
        ledger.record(exits.row, factor=np.array(results.factors)[strongest, governing])
    no_head = cases.water_level[governing] <= exits.water_level
    holds = np.full(len(ledger), None)
    holds[exits.row] = objects([*HOLDS, NO_HEAD])[np.where(no_head, len(HOLDS), strongest)]
    return holds


def _influences(cases: Cases, results: Results, rules: PipingRules, ledger: Ledger) -> Table:
    """Return the influence coefficients of the probabilistic test, as result fields.

    A design point beyond the ends of its frequency line is recorded as an assumption.
    """
    if results.alpha is None:
        return {}
    alpha = reliability.parallel_alpha(
        counted_indices(results.indices, cases, rules), results.alpha
    )
    index = np.clip(results.reliability_index, -reliability.REMOTE, reliability.REMOTE)
    water = -alpha[:, form.WATER] * index
    ends = np.array([line.return_period[[0, -1]] for line in cases.frequency_lines])
    first, last = reliability.reliability_index(1 / ends)[cases.line].T
    ledger.assume(cases.exit.row[(water < first) | (water > last)], "frequency_line_extended")
    return {f"alpha_{name}": alpha[:, number] for number, name in enumerate(form.VARIABLES)}
