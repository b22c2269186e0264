"""The verdict on piping for each cross-section.

Two things may be unknown: the bottom of a ditch, and what Sellmeijer's rule is worth outside its
range of d70. A pass must hold on the worst reading of both, and a fail on the best.
"""

from dataclasses import replace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import (
    Bools,
    Floats,
    Ints,
    Table,
    highest_per_group,
    objects,
    stacked,
    take,
)
from dijkvak.core.cross_sections import Point
from dijkvak.core.site import Site
from dijkvak.core.soil import AQUIFER
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, SIMPLE, TAILORED, Assessment, Ledger
from dijkvak.mechanisms.piping import remedy, simple
from dijkvak.mechanisms.piping.exit_search import ExitSearch
from dijkvak.mechanisms.piping.formulas import Factors
from dijkvak.mechanisms.piping.methods import Method, Probabilistic, SemiProbabilistic
from dijkvak.mechanisms.piping.rules import PipingRules, budget, is_sensitive, piping_rules
from dijkvak.mechanisms.piping.schematise import UNKNOWN_VOID, Gap, schematise
from dijkvak.physics.reliability import failure_probability, reliability_index

HOLDS = (
    Text("the cover does not lift", "de deklaag barst niet op"),
    Text("no heave through the cover", "geen heave door de deklaag"),
    Text("the seepage path is long enough", "de kwelweg is lang genoeg"),
)
NO_HEAD = Text("the water stays below the hinterland", "het water blijft lager dan het achterland")
NO_AQUIFER = Text("no scenario has an aquifer", "geen scenario heeft een watervoerende laag")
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
OVERFLOWS = Text(
    "the crest lies below the water level at the norm, which piping does not judge",
    "de kruin ligt lager dan de waterstand bij de norm; daarover oordeelt piping niet",
)
SHORT_SEARCH = 20.0  # m behind the inner toe; most ditches along a dike lie within this
CUT_SHORT = Text(
    f"exit points were sought over less than {SHORT_SEARCH:g} m behind the toe: raise `inside`",
    f"uittredepunten zijn over minder dan {SHORT_SEARCH:g} m achter de teen gezocht: verhoog "
    "`inside`",
)
WIDE_MARGIN = 1.5  # in reliability index; differences beyond this divide no sections
EXIT_POINT = Text("Governing exit point", "Maatgevend uittredepunt")


def assess(site: Site, search: ExitSearch) -> Assessment:
    rules, ledger = piping_rules(site.rules), site.ledger()
    simple.decide_by_statement(site, ledger)
    water_level = _require_inputs(site, ledger)
    sums, gaps = schematise(site, search, water_level, rules, ledger)
    no_sums = ~np.isin(np.arange(len(site)), sums.get("row", ()))
    for gap in gaps:
        if gap.field is AQUIFER:
            ledger.withhold_pass(gap.rows, gap.field, gap.reason)
            ledger.lack(gap.rows[no_sums[gap.rows]], gap.field, gap.reason)
    ledger.decide(no_sums, NOT_APPLICABLE, NO_AQUIFER, SIMPLE)
    if sums and search.given.simple_test is not None:
        simple.decide_by_geometry(sums, search.given.simple_test, ledger)

    method: Method = SemiProbabilistic(site.trajectory.norm, rules)
    if sums and search.given.probabilistic:
        method = Probabilistic.on(site, rules, ledger)
    required = budget(site.trajectory, site.rules).required_probability(site.trajectory.norm)
    results = _common_fields(site, sums, water_level, required)
    if (todo := ledger.undecided).any():
        ledger.assume(todo & (is_sensitive(site.trajectory.id) is None), "sensitive_fraction")
        sums = take(sums, todo[sums["row"]])
        results = _detailed(sums, gaps, method, required, rules, ledger) | results
    return _closed(ledger, results)


def _require_inputs(site: Site, ledger: Ledger) -> Floats:
    """Gives the water level at the norm."""
    sections = site.cross_sections
    site.require_dike(ledger)
    site.require_soil(ledger, "piping")
    water_level = site.require_water_level(ledger)
    site.draw_water(ledger, water_level)
    ledger.warn(ledger.undecided & (sections.crest_level < water_level), OVERFLOWS)
    hinterland = sections.offset[-1] - sections.point_offset[:, Point.INNER_TOE]
    ledger.warn(ledger.undecided & (hinterland < SHORT_SEARCH), CUT_SHORT)
    return water_level


def _common_fields(site: Site, sums: Table, water_level: Floats, required: float) -> Table:
    """The fields that hold whichever test decides."""
    shortest = np.full(len(site), np.nan)
    if sums:
        np.fmin.at(shortest, sums["row"], sums["seepage_length"])
    return {
        "water_level": water_level,
        "search_offset": site.cross_sections.reach,
        "toe_level": site.cross_sections.point_level[:, Point.INNER_TOE],
        "shortest_path": shortest,
        "required_probability": np.full(len(site), required),
        "segment_id": objects(segment and segment.id for segment in site.segments("piping")),
    }


def _detailed(
    sums: Table,
    gaps: list[Gap],
    method: Method,
    required: float,
    rules: PipingRules,
    ledger: Ledger,
) -> Table:
    """Decides the undecided rows, and gives the sum that governs each."""
    todo = ledger.undecided
    index = method.index_at(sums)(sums["seepage_length"], sums["water_level"])
    sums["probability"] = failure_probability(index)

    def weakest(counts: Bools) -> Ints:
        """The governing sum of each row and scenario, among those that count."""
        among = np.flatnonzero(counts)
        found = highest_per_group(sums["group"][among], -index[among], sums["group"].max() + 1)
        return among[found[found >= 0]]

    def total(chosen: Ints) -> Floats:
        share = sums["weight"][chosen] * sums["probability"][chosen]
        return np.bincount(sums["row"][chosen], share, len(todo))

    proved = sums["certain"] & rules.covers(sums["d70"]) & ~np.isnan(index)
    readings = [weakest(counts) for counts in (np.ones_like(proved), sums["certain"], proved)]
    worst, likely, best = map(total, readings)
    passes, fails = todo & (worst <= required), todo & (best > required)
    reading = np.select([passes, fails], [0, 2], 1)
    chosen = np.concatenate([c[reading[sums["row"][c]] == i] for i, c in enumerate(readings)])
    shown = take(sums, chosen)
    shown |= method.explained(shown, ledger)
    governing = _governing(shown, len(todo))
    reason, factor = _what_holds(governing, rules)

    for gap in gaps:
        ledger.withhold_pass(gap.rows[todo[gap.rows]], gap.field, gap.reason)
    ledger.decide(passes, PASS, reason, method.name)
    ledger.decide(fails, FAIL, FAILS, method.name)
    for gap in gaps:
        if not gap.built_in:
            ledger.lack(gap.rows[todo[gap.rows]], gap.field, gap.reason)
    ledger.lack(ledger.undecided & np.isnan(worst), "convergence", NOT_CONVERGED)
    ledger.decide(likely > required, TAILORED, OUT_OF_RANGE, method.name)
    doubt = _governing(take(sums, readings[0][~sums["certain"][readings[0]]]), len(todo))
    ledger.lack(ledger.undecided & doubt["lacks_depth"].astype(bool), q.DITCH_DEPTH, UNKNOWN_DITCH)
    ledger.lack(ledger.undecided, "terrain", UNKNOWN_VOID)

    ledger.add("stph_scenarios", shown["row"], **shown)
    rows = np.flatnonzero(np.isfinite(governing["exit_offset"]))
    offset, level = (governing[name][rows, None] for name in ("exit_offset", "exit_ground_level"))
    ledger.draw(rows, "point", EXIT_POINT, offset, level)
    probability = np.where(todo, np.minimum(total(chosen), 1), np.nan)
    remedies = remedy.what_it_takes(sums, fails, method, required)
    telling = np.clip(reliability_index(probability), 0, reliability_index(required) + WIDE_MARGIN)
    outcome = {"probability": probability, "factor": factor, "telling_index": telling}
    return governing | remedies | outcome


def _governing(scenarios: Table, count: int) -> Table:
    """Per cross-section, the scenario that adds most to its probability; blank without one."""
    share = scenarios["weight"] * scenarios["probability"]
    index = highest_per_group(scenarios["row"], share, count)
    return take(stacked([scenarios, {"row": np.array([-1])}]), index)


def _what_holds(governing: Table, rules: PipingRules) -> tuple[np.ndarray, Floats]:
    """The strongest of the three sub-mechanisms as a reason, and its safety factor."""
    indices = np.array([governing[f"reliability_index_{part}"] for part in Factors._fields])
    indices[2, ~rules.covers(governing["d70"])] = -np.inf
    strongest = indices.argmax(axis=0)
    no_head = governing["water_level"] <= governing["exit_water_level"]
    blank = np.full(len(strongest), np.nan)
    factors = [governing.get(f"factor_{part}", blank) for part in Factors._fields]
    reason = objects([*HOLDS, NO_HEAD])[np.where(no_head, 3, strongest)]
    return reason, np.choose(strongest, factors)


def _closed(ledger: Ledger, results: Table) -> Assessment:
    """With the probabilities that need no sum, and the layer of governing exit points."""
    assessment = ledger.close(**results)
    profiles = assessment.profiles
    negligible = (profiles["decided_by"] == SIMPLE) | (profiles["verdict"] == NOT_APPLICABLE)
    profiles["probability"][negligible] = 0.0
    if "x" not in profiles:
        return assessment
    position = np.column_stack([profiles.pop("x"), profiles.pop("y")])
    points = take(profiles | {"geometry": position}, np.isfinite(position[:, 0]))
    return replace(assessment, layers={**assessment.layers, "stph_exit_points": points})
