"""The verdict on piping for each cross-section."""

from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import (
    Bools,
    Floats,
    Ints,
    Table,
    objects,
    repeated,
    take,
    weakest_per_group,
)
from dijkvak.core.requirements import probability_against
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, decimals_apart, joined
from dijkvak.core.verdict import FAIL, PASS, SIMPLE, TAILORED, Ledger
from dijkvak.mechanisms.piping import assumptions as a
from dijkvak.mechanisms.piping import form, remedy
from dijkvak.mechanisms.piping.evaluate import Results, counted_indices, evaluate
from dijkvak.mechanisms.piping.formulas import has_safe_dimensions, prefixed, required_path_ratio
from dijkvak.mechanisms.piping.results import OF_EXIT_POINT
from dijkvak.mechanisms.piping.rules import PipingRules, piping_rules
from dijkvak.mechanisms.piping.schematise import Cases, worst_place
from dijkvak.mechanisms.piping.statements import warn_of_passes_at_boils
from dijkvak.physics import reliability

RIVAL_WITHIN = 1.0  # in reliability index; a safer sum than that does not govern in the other test
WIDE_MARGIN = 1.5  # in reliability index; differences beyond this divide no sections

GEOMETRY = Text(
    "simple test: the seepage length of {found:.{n}f} m exceeds the required {required:.{n}f} m",
    "eenvoudige toets: kwelweglengte {found:.{n}f} m is groter dan de vereiste {required:.{n}f} m",
)
HOLDS = (
    Text("the cover resists uplift", "opbarsten is het sterkste deelmechanisme"),
    Text("the cover resists heave", "heave is het sterkste deelmechanisme"),
    Text(
        "the seepage path resists backward erosion",
        "terugschrijdende erosie is het sterkste deelmechanisme",
    ),
)
NO_HEAD = Text("the water stays below the hinterland", "er is geen verval over de dijk")
OUT_OF_RANGE = Text(
    "d70 is outside the range of Sellmeijer's rule, {low:.0f} to {high:.0f} µm; without that rule",
    "d70 ligt buiten het bereik van de regel van Sellmeijer, {low:.0f} tot {high:.0f} µm; zonder "
    "die regel",
)
OVERTURNED = Text(
    "piping passes the semi-probabilistic test, which is an approximation, but fails the fully "
    'probabilistic one. Set method = "probabilistic" under [piping]',
    "piping voldoet aan de semi-probabilistische toets, die een benadering is, maar niet aan de "
    'volledig probabilistische. Zet method = "probabilistic" onder '
    "[piping]",
)
NOT_CONVERGED = Text("FORM did not converge", "FORM is niet geconvergeerd")
NO_LINE = Text(
    "the probabilistic test needs water levels at two return periods or more",
    "de probabilistische toets vraagt waterstanden bij ten minste twee herhalingstijden",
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
        ledger.assume(ledger.undecided & cases.fraction_is_assumed, a.SENSITIVE_FRACTION)
        results = results if todo.all() else results.take(todo)
        _detailed_test(cases.of_rows(ledger.undecided), results, rules, ledger)
    warn_of_passes_at_boils(np.isin(range(len(ledger)), cases.rows_at_boil), ledger)


def _simple_test(cases: Cases, ledger: Ledger) -> None:
    """Pass a cross-section whose exits all have safe dimensions. This test never rejects one."""
    table, head = np.array(cases.safe_ratios), cases.water_level - cases.mean.exit_water_level
    safe = cases.path_is_known & has_safe_dimensions(
        table,
        cover_thickness=cases.mean.cover_thickness,
        seepage_length=cases.mean.seepage_length,
        head=head,
    )
    rows = np.setdiff1d(cases.exit.row, cases.exit.row[~safe])
    if not len(rows):
        return
    ratio = required_path_ratio(table, cases.mean.cover_thickness)
    path, needed = cases.mean.seepage_length, ratio * np.maximum(head, 0)
    among = np.flatnonzero(np.isin(cases.exit.row, rows))
    among = among[np.argsort(cases.group[among], kind="stable")]  # of equals the first is shown
    tightest = among[weakest_per_group(cases.exit.row[among], (needed / path)[among])]
    reasons = repeated(None, len(ledger))
    reasons[rows] = objects(
        GEOMETRY.filled(found=found, required=required, n=decimals_apart(found, required, 0))
        for found, required in zip(path[tightest], needed[tightest], strict=True)
    )
    ledger.decide(rows, PASS, reasons, SIMPLE)
    of_sum = {
        "exit_water_level": cases.mean.exit_water_level,
        "cover_thickness": cases.mean.cover_thickness,
        "seepage_length": path,
        "minimum_ratio": ratio,
        "soilprofile_id": cases.soil_profile,
    }
    ledger.record(rows, probability=0.0, **take(of_sum, tightest))


def _detailed_test(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Compare each cross-section's probability with the requirement.

    Under sand that is too fine for Sellmeijer's rule, a pass must do without that rule, and a fail
    without those sums. What lies between needs a tailored test.
    """
    constants, required, todo = piping_rules(rules), cases.required_probability, ledger.undecided
    index, rows = results.reliability_index, cases.exit.row
    in_range = constants.covers(cases.mean.d70) & ~np.isnan(index)
    of_all = _weakest_per_scenario(cases, index, todo[rows])
    of_valid = of_all if in_range.all() else _weakest_per_scenario(cases, index, in_range)
    weakest, share = np.union1d(of_all, of_valid), np.zeros(len(cases))
    share[weakest] = cases.weight[weakest] * reliability.failure_probability(index[weakest])
    (at_most, highest_at), (at_least, surest_at) = (
        worst_place(rows[x], cases.place[x], share[x], len(ledger)) for x in (of_all, of_valid)
    )
    passes, fails = todo & (at_most <= required), todo & (at_least > required)

    shown = np.append(of_all[~fails[rows[of_all]]], of_valid[fails[rows[of_valid]]])
    governs = cases.place == np.where(fails, surest_at, highest_at)[rows]
    shown = shown[governs[shown]]
    holds = _record_sums(cases.take(shown), results.take(shown), share[shown], constants, ledger)

    method = "probabilistic" if cases.frequency_lines else "semi_probabilistic"
    gaps = [gap._replace(rows=gap.rows[todo[gap.rows]]) for gap in cases.gaps]
    for gap in gaps:
        if gap.built_in:
            ledger.assume(gap.rows, gap.field)
        else:
            ledger.withhold_pass(gap.rows, gap.field, gap.reason)
    probability = np.minimum(np.where(fails, at_least, at_most), 1)
    reasons = repeated("", len(ledger))
    if cases.is_likely and not ledger.is_trial:
        low, high = np.multiply(constants.valid_d70, 1e6)
        for row in np.flatnonzero(todo):
            figures = probability_against(probability[row], required)
            if passes[row]:
                reasons[row] = joined([figures, holds[row]])
            elif fails[row]:
                reasons[row] = figures
            else:
                reasons[row] = joined([OUT_OF_RANGE.filled(low=low, high=high), figures], ": ")
    ledger.decide(passes, PASS, reasons, method)
    ledger.decide(fails, FAIL, reasons, method)
    for gap in gaps:
        if not gap.built_in:
            ledger.lack(gap.rows, gap.field, gap.reason)
    ledger.lack(ledger.undecided & np.isnan(at_most), "convergence", NOT_CONVERGED)
    ledger.decide(todo, TAILORED, reasons, method)

    probability = probability[todo]
    highest = reliability.reliability_index(required) + WIDE_MARGIN
    telling = np.clip(reliability.reliability_index(probability), 0, highest)
    ledger.record(todo, probability=probability, telling_index=telling)
    if ledger.is_trial:
        return
    if fails.any():
        ledger.record(
            fails, **remedy.what_it_takes(cases.of_rows(fails), index[fails[rows]], rules)
        )
    if cases.frequency_lines:
        ledger.record(todo, probabilistic_probability=probability)
    elif cases.is_likely:
        own = np.flatnonzero(governs)
        in_full = _fully_probabilistic(cases.take(own), index[own], passes | fails, rules)
        ledger.record(probabilistic_probability=in_full)
        ledger.warn(passes & (in_full > required), OVERTURNED)


def _fully_probabilistic(cases: Cases, index: Floats, wanted: Bools, rules: Rules) -> Floats:
    """Return the probability of each wanted cross-section by FORM; NaN without a frequency line.

    `index` is that of each sum in the semi-probabilistic test. Only the sums that come near the
    weakest of their scenario are computed again.
    """
    has_line = np.array([len(line.value) > 1 for line in cases.lines_for_check])[cases.line]
    weakest = np.full(cases.group.max(initial=0) + 1, np.inf)
    np.fmin.at(weakest, cases.group, index)
    rivals = wanted[cases.exit.row] & has_line & (index <= weakest[cases.group] + RIVAL_WITHIN)
    probability = np.full(len(wanted), np.nan)
    if rivals.any():
        sums = replace(cases.take(rivals), frequency_lines=cases.lines_for_check)
        found = evaluate(sums, rules).reliability_index
        chosen = _weakest_per_scenario(sums, found, np.ones(len(sums), bool))
        share = sums.weight[chosen] * reliability.failure_probability(found[chosen])
        rows = sums.exit.row[chosen]
        probability[rows] = np.minimum(np.bincount(rows, share)[rows], 1)
    return probability


def _weakest_per_scenario(cases: Cases, index: Floats, counts: Bools) -> Ints:
    """Return the weakest sum of each cross-section and scenario, among those that count."""
    lowest = np.full(cases.group.max(initial=0) + 1, np.inf)
    np.fmin.at(lowest, cases.group[counts], index[counts])
    among = np.flatnonzero(counts & ~(index > lowest[cases.group]))  # so that few need sorting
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
        **cases.spread._asdict(),
        "soilprofile_id": cases.soil_profile,
        "weight": cases.weight,
        "polder_head": cases.polder_head,
        "limit_potential": cases.limit_potential,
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
    ledger.assume(cases.exit.row[(water < first) | (water > last)], a.LINE_EXTENDED)
    return {f"alpha_{name}": alpha[:, number] for number, name in enumerate(form.VARIABLES)}
