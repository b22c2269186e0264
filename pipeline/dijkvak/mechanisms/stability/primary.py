"""The three steps of slope stability under the WBI 2017, and the berm of a section that fails."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Numbers, Objects, objects, repeated
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.design import Measure
from dijkvak.core.mechanism import Section
from dijkvak.core.requirements import factor_against, probability_against
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, PASS, Ledger
from dijkvak.mechanisms.piping import seepage
from dijkvak.mechanisms.piping.entry import piezometers_at
from dijkvak.mechanisms.stability import assumptions as a
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability import heads, planes
from dijkvak.mechanisms.stability.berm import NO_BERM, berm_needed
from dijkvak.mechanisms.stability.materials import Material, wbi_material
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD, Waterways
from dijkvak.mechanisms.stability.rules import (
    StabilityRules,
    allowed_for_slide,
    budget,
    stability_rules,
)
from dijkvak.mechanisms.stability.schematisation import (
    Approach,
    Case,
    doubt_levels,
    levels_of,
    slopes_of,
)
from dijkvak.mechanisms.stability.solver import (
    NARROW,
    Solution,
    Solve,
    Solver,
    drawdown_doubts,
    have_planes,
    solver_of,
)
from dijkvak.mechanisms.stability.water import CLAY_DROPS, Levels, PrimaryGroundwater
from dijkvak.physics.reliability import reliability_index
from dijkvak.physics.slope.model import BISHOP, SHANSEP, UPLIFT_VAN

METHODS = {INWARD: UPLIFT_VAN, OUTWARD: BISHOP}
DAILY = (f.MEAN_WATER_LEVEL, f.DAILY_PHREATIC_LEVEL, f.DAILY_HEAD)
LEAKAGE = (f.FORELAND_LEAKAGE_LENGTH, f.HINTERLAND_LEAKAGE_LENGTH)
MEASURED = (f.PHREATIC_LEVEL, f.AQUIFER_HEAD)
LEVELS = {
    INWARD: (*DAILY, *LEAKAGE, *MEASURED, f.HEAD_OFFSET, f.DEEP_AQUIFER_HEAD, f.INTRUSION_LENGTH),
    OUTWARD: (*DAILY, *LEAKAGE, *MEASURED, f.LOW_WATER_LEVEL),
}
RAIN_BULGE = 0.75  # of a clay dike's height
SAME_HEAD = 0.3  # m between two measurements of one head
PEAK_WITHIN = 80.0  # m; a cross-section with no worse one this near is likely to govern a section
BODY_IS_SAND = Text(
    "stability_dike_type is a dike of clay, but dike_material is sand: correct either",
    "stability_dike_type is een kleidijk, maar dike_material is zand: verbeter een van beide",
)
BELOW_PIEZOMETERS = Text(
    "aquifer_head lies far below the head that the piezometers give: correct either",
    "aquifer_head ligt ver onder de stijghoogte die de peilbuizen geven: verbeter een van beide",
)
PLACE_WITHOUT_HEAD = Text(
    "aquifer_head_offset is given without aquifer_head, beside piezometers that have their own "
    "place: remove it",
    "aquifer_head_offset is opgegeven zonder aquifer_head, naast peilbuizen met een eigen plaats: "
    "verwijder het",
)
OVER_SCENARIOS = Text(
    "{probability}, although in the weakest scenario {factor}",
    "{probability}, ondanks het zwakste scenario ({factor})",
)


@dataclass(frozen=True)
class PrimarySlope:
    """One side of one cross-section, with the requirement that it must meet."""

    row: int
    cases: tuple[Case, ...]  # one for each soil scenario
    required_probability: float  # 1/year
    segment_id: str
    assumed: tuple[str, ...]  # the attributes of the water for which a default stands in
    waterways: Waterways


@dataclass(frozen=True)
class Failing:
    """A slope that fails inward, with all that sizing its berm takes."""

    slope: PrimarySlope
    ground: CrossSections  # its own alone
    probability: float  # 1/year


@dataclass(frozen=True)
class Cases:
    """The slopes of a site that can be computed, in their order along the dike."""

    side: int
    cross_sections: CrossSections
    slopes: tuple[PrimarySlope, ...]
    solver: Solver
    solve: Solve  # the way of that solver that is careful enough for this reading


@dataclass(frozen=True)
class Reliability:
    """The weakest plane of each of a slope's scenarios, and their joint probability."""

    solutions: tuple[Solution, ...]
    probability: float  # 1/year; NaN if a scenario has no plane

    @property
    def weakest(self) -> Solution:
        return min(self.solutions, key=lambda solution: solution.slip.factor)


def schematise(side: int, site: Site, ledger: Ledger) -> Cases | None:
    """Return the slopes on one side that can be computed, and record what the others lack."""
    rules, trajectory = stability_rules(site.rules), site.trajectory
    water_level, segment_ids = site.require_water_level(ledger), site.segment_ids("stability")
    required = budget(trajectory, site.rules).required_probability(trajectory.norm)
    breach = site.attribute_or(a.BREACH_PROBABILITY, ledger) if side == OUTWARD else 1.0
    allowed = np.full(len(site), allowed_for_slide(required, breach))
    ledger.record(water_level=water_level, segment_id=segment_ids, required_probability=allowed)
    doubt_levels(site, water_level, LEVELS[side], ledger)
    heads.doubt_head(site, f.AQUIFER_HEAD, ledger)
    if side == INWARD:
        heads.doubt_head(site, f.DEEP_AQUIFER_HEAD, ledger)
        heads.doubt_place(site, ledger)
    dike_types = site.attribute(f.DIKE_TYPE)
    absent = {one.name: site.lacks(one) for one in (*LEVELS[side], f.DIKE_TYPE)}
    measured = _by_piezometers(site, water_level, ledger) if side == INWARD else {}
    absent |= {name: absent[name] & np.isnan(values) for name, values in measured.items()}

    def levels_in(is_clay: bool) -> list[Levels]:
        instead = _unknown_levels(site, side, water_level, is_clay)
        instead |= {
            n: np.where(np.isnan(x), instead.get(n, np.nan), x) for n, x in measured.items()
        }
        return levels_of(site, water_level, LEVELS[side], **instead)

    in_clay, in_sand = levels_in(True), levels_in(False)

    def water(row: int, body: Material) -> PrimaryGroundwater:
        levels = in_sand if body.sand else in_clay
        if body.sand and (dike_types[row] or "").startswith("clay"):
            ledger.contradict(row, f.DIKE_TYPE, BODY_IS_SAND)
        return PrimaryGroundwater(levels[row], dike_types[row] or _dike_type(body))

    approach = Approach(
        side=side,
        strengths=wbi_material,
        water=water,
        method=METHODS[side],
        traffic_load=a.TRAFFIC_LOAD,
        traffic_width=rules.traffic_width,
        takes_cone_strength=True,
    )
    slopes = tuple(
        PrimarySlope(
            row=slope.row,
            cases=slope.cases,
            required_probability=allowed[slope.row],
            segment_id=segment_ids[slope.row],
            assumed=_assumed(
                side, {n for n, x in absent.items() if x[slope.row]}, slope.cases[0].body
            ),
            waterways=slope.waterways,
        )
        for slope in slopes_of(site, ledger, approach)
    )
    solver = solver_of(site)
    in_a_trial = solver.for_question if site.is_question else solver.for_verdict
    solve = in_a_trial if ledger.is_trial else solver.for_report
    return Cases(side, site.cross_sections, slopes, solver, solve) if slopes else None


def _by_piezometers(site: Site, water_level: Floats, ledger: Ledger) -> dict[str, Floats]:
    """Return by name the levels that piezometers give where no head is stated, or NaN."""
    values = piezometers_at(site, ledger)
    place, pair = values.pop("offset"), seepage.Piezometers(**values)
    fit = seepage.leakage(pair)
    found = {
        f.AQUIFER_HEAD: seepage.exit_heads(pair, water_level=water_level, distance=0)[1],
        f.HEAD_OFFSET: place,
        f.DAILY_HEAD: pair.mean_head_near,
        f.HINTERLAND_LEAKAGE_LENGTH: np.maximum(fit.leakage_length, fit.storm_leakage_length),
    }
    is_open, has_pair = site.lacks(f.AQUIFER_HEAD), ledger.undecided & np.isfinite(place)
    stated = heads.StatedHeads.of(site, water_level).at(np.arange(len(site)), place)
    is_lower = stated < found[f.AQUIFER_HEAD] - SAME_HEAD
    ledger.contradict(has_pair & is_lower, f.AQUIFER_HEAD, BELOW_PIEZOMETERS)
    is_moved = is_open & ~site.lacks(f.HEAD_OFFSET)
    ledger.contradict(has_pair & is_moved, f.HEAD_OFFSET, PLACE_WITHOUT_HEAD)
    return {field.name: np.where(is_open, x, np.nan) for field, x in found.items()}


def _dike_type(body: Material) -> str:
    """Return the type of a dike for which the user gives none.

    It is never `sand_on_clay`, whose lower phreatic line needs an outer slope that seals. The
    subsoil in the name does not matter otherwise, since the soil profile tells it.
    """
    return "sand_on_sand" if body.sand else "clay_on_clay"


def _unknown_levels(site: Site, side: int, water_level: Floats, is_clay: bool) -> dict[str, Floats]:
    """Return by name the levels that stand in for absent ones. One left out is as at high water."""
    points = site.cross_sections.point_level
    toe = points[:, Point.INNER_TOE]
    height = np.maximum(points[:, Point.INNER_CREST] - toe, 0)
    levels = {"response": np.full(len(site), site.assumed(a.HEAD))}
    for one in (a.DAILY_HEAD if side == INWARD else a.HEAD_AFTER_DRAWDOWN, a.MEAN_WATER_LEVEL):
        if not isinstance(above_toe := site.assumed(one), Text):
            levels[one.name] = np.minimum(toe + above_toe, water_level)
    if site.tries(a.HEAD_AFTER_DRAWDOWN, "worst"):
        name = a.HEAD_AFTER_DRAWDOWN.name
        levels[name] = np.fmax(levels[name], site.attribute(f.MEAN_WATER_LEVEL))
    if site.tries(a.PHREATIC_LEVEL, "best"):
        low = toe + a.PHREATIC_LEVEL.best * np.maximum(water_level - toe, 0)
        levels[a.PHREATIC_LEVEL.name] = np.where(site.lacks(f.DAILY_PHREATIC_LEVEL), low, np.nan)
    if not site.tries(a.DAILY_PHREATIC_LEVEL, "worst"):
        levels[a.DAILY_PHREATIC_LEVEL.name] = toe + site.assumed(a.DAILY_PHREATIC_LEVEL) * height
    elif is_clay:
        after_rain = toe + RAIN_BULGE * height
        is_higher = after_rain > water_level - CLAY_DROPS[1]
        levels[a.DAILY_PHREATIC_LEVEL.name] = np.where(is_higher, after_rain, np.nan)
    return levels


def _assumed(side: int, absent: set[str], body: Material) -> tuple[str, ...]:
    """Return the inputs that are absent, and that the water lines or the body would have used."""
    damping = {one.name for one in (*LEAKAGE, f.MEAN_WATER_LEVEL, f.DAILY_HEAD)}
    unused = {f.HEAD_OFFSET.name, f.DEEP_AQUIFER_HEAD.name}
    if f.DAILY_PHREATIC_LEVEL.name not in absent:
        unused.add(f.PHREATIC_LEVEL.name)
    if side == OUTWARD or f.AQUIFER_HEAD.name not in absent:
        unused |= {one.name for one in LEAKAGE}
    if side == OUTWARD or not absent & damping:
        unused.add(f.AQUIFER_HEAD.name)
    is_undrained = body.soil.strength_model_above == SHANSEP
    return (*sorted(absent - unused), *[a.BODY_FRICTION_ANGLE.name] * is_undrained)


def evaluate(cases: Cases, rules: Rules) -> list[Reliability]:
    """Return the weakest planes and the failure probability of each slope."""
    constants = stability_rules(rules)
    return [
        reliability_of(slope.cases, slope.required_probability, cases.solve, constants)
        for slope in cases.slopes
    ]


def reliability_of(
    cases: Sequence[Case], required: float, solve: Solve, rules: StabilityRules
) -> Reliability:
    """Return the weakest planes and the failure probability of one slope's scenarios."""

    def chance(solution: Solution, of_factor: float) -> float:
        factor, model_factor = solution.slip.factor, rules.model_factor(solution.model.method)
        return solution.case.weight * float(rules.probability(of_factor * factor, model_factor))

    solutions = solve(cases, chance, required)
    return Reliability(tuple(solutions), failure_probability(solutions, rules))


def failure_probability(
    solutions: Sequence[Solution], rules: StabilityRules, of_factor: float = 1.0
) -> float:
    """Return what these scenarios add per year, if the true factors are a share of those found."""
    weights = np.array([solution.case.weight for solution in solutions])
    factors, model_factors = _factors(solutions, rules)
    return rules.total_probability(weights, of_factor * factors, model_factors)


def _factors(solutions: Sequence[Solution], rules: StabilityRules) -> tuple[Floats, Floats]:
    """Return the factor of safety and the model factor of each solution."""
    return (
        np.array([solution.slip.factor for solution in solutions]),
        np.array([rules.model_factor(solution.model.method) for solution in solutions]),
    )


def decide(
    ledger: Ledger, rows: Ints, probability: Floats, required: Numbers, reason: str | Objects = ""
) -> None:
    """Give these rows their verdict. One whose probability is NaN gets none."""
    ledger.decide(rows[probability <= required], PASS, reason)
    ledger.decide(rows[probability > required], FAIL, reason)


def reason_of(probability: float, required: float, factor: float, required_factor: float) -> Text:
    """Return the figures behind a verdict. The probability over all scenarios decides it.

    >>> reason_of(1 / 27, 1 / 7300, 0.79, 1.03).nl.split("; ")[0]
    'stabiliteitsfactor 0,79 is lager dan de vereiste 1,03'
    """
    by_probability = probability_against(probability, required)
    by_factor = factor_against(factor, required_factor)
    if (probability <= required) == (factor >= required_factor):
        return joined([by_factor, by_probability])
    return OVER_SCENARIOS.filled(probability=by_probability, factor=by_factor)


def judge(cases: Cases, results: Sequence[Reliability], rules: Rules, ledger: Ledger) -> None:
    """Give each slope its verdict, and record its planes and, where it fails inward, its berm."""
    constants, solved = stability_rules(rules), []
    for slope, found in zip(cases.slopes, results, strict=True):
        planes.note_doubts(ledger, slope.row, found.solutions)
        if have_planes(found.solutions):
            solved.append((slope, found))
            for name in slope.assumed:
                ledger.assume(slope.row, name)
            for doubt in drawdown_doubts(found.solutions):
                ledger.withhold_pass(slope.row, *doubt)
    if not solved:
        return

    rows = np.array([slope.row for slope, _ in solved])
    required = np.array([slope.required_probability for slope, _ in solved])
    probability = np.array([found.probability for _, found in solved])
    weakest = {slope.row: found.weakest for slope, found in solved}
    factor, model_factor = _factors(list(weakest.values()), constants)
    required_factor = constants.required_factor(required, model_factor)
    reasons = repeated("", len(ledger))
    reasons[rows] = objects(map(reason_of, probability, required, factor, required_factor))
    decide(ledger, rows, probability, required, reasons)
    if_weaker = [failure_probability(found.solutions, constants, NARROW) for _, found in solved]
    planes.warn_of_narrow_passes(ledger, rows[if_weaker > required].tolist())

    ledger.record(
        rows,
        probability=probability,
        model_factor=model_factor,
        required_factor=required_factor,
    )
    if ledger.is_trial:
        ledger.record(rows, factor=factor)
        return
    planes.record_governing(ledger, cases.cross_sections, cases.side, weakest)
    scenarios = {slope.row: found.solutions for slope, found in solved}
    every = [solution for solutions in scenarios.values() for solution in solutions]
    in_scenario = constants.probability(*_factors(every, constants))
    planes.record_scenarios(ledger, cases.side, scenarios, cases.solver, probability=in_scenario)
    if cases.side == INWARD:
        failing = [
            Failing(slope, cases.cross_sections.take([slope.row]), found.probability)
            for slope, found in solved
            if found.probability > slope.required_probability
        ]
        _record_berms(ledger, failing, constants)


def _record_berms(ledger: Ledger, failing: Sequence[Failing], rules: StabilityRules) -> None:
    """Record the berm of each failing slope that is likely to govern a section.

    A berm takes many searches, and here those are shared out over the workers and cached. The other
    slopes are passed on, in case one of them turns out to govern.
    """
    segments = objects(one.slope.segment_id for one in failing)
    chainage = np.array([one.ground.chainage[0] for one in failing])
    probability = np.array([one.probability for one in failing])
    for index, one in enumerate(failing):
        is_near = np.abs(chainage - chainage[index]) < PEAK_WITHIN
        near = np.flatnonzero(is_near & (segments == segments[index]))
        if near[probability[near].argmax()] == index:
            berm = berm_of(one, rules)
            ledger.record(one.slope.row, berm_width=berm.berm_width, berm_level=berm.berm_level)
        else:
            ledger.record(one.slope.row, slope_without_berm=one)


def berm_of(failing: Failing, rules: StabilityRules) -> Measure:
    """Return the berm with which a slope passes."""
    slope, required = failing.slope, failing.slope.required_probability

    def margin(probability: float) -> float:
        return float(reliability_index(probability) - reliability_index(required))

    solver = Solver()

    def margin_of(changed: Sequence[Case], is_final: bool) -> float:
        if is_final:
            return margin(reliability_of(changed, required, solver.for_verdict, rules).probability)
        return margin(failure_probability([solver.solve(case) for case in changed], rules))

    now = margin(failing.probability)
    return berm_needed(slope.cases, failing.ground, slope.waterways, now, margin_of)


def for_section(section: Section) -> dict[str, float | None]:
    """Return the berm of a section, which is that of its governing cross-section if that fails."""
    governing = section.governing
    if governing["verdict"] != FAIL:
        berm = NO_BERM
    elif failing := governing.get("slope_without_berm"):
        berm = berm_of(failing, stability_rules(section.rules))
    else:
        berm = Measure(governing["berm_width"], governing["berm_level"])
    return {
        "berm_width": berm.berm_width,
        "berm_level": berm.berm_level,
        "slope_without_berm": None,
    }
