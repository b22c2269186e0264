"""Erosion of the grass on the outer slope (GEBU): its declaration, and its reading of a site."""

from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, objects, repeated
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Attribute
from dijkvak.core.mechanism import Budget, Divider, Mechanism, Section
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass import cover, loads, outer_slope
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.gebu import fields as g
from dijkvak.mechanisms.grass.gebu.cases import Cases, Grass, Sods, evaluate, under_loads
from dijkvak.mechanisms.grass.gebu.judge import CATEGORIES, is_left_open, judge, simple_test
from dijkvak.mechanisms.grass.inputs import ALLOW_UNCONFIRMED
from dijkvak.mechanisms.grass.models import outer, overload, storms
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules
from dijkvak.mechanisms.grass.slopes import Slope


def schematise(site: Site, ledger: Ledger) -> Cases:
    """Return the grass of each cross-section, under the loads at the requirement."""
    rules, trajectory = grass_rules(site.rules), site.trajectory
    cover.require_inputs(site, ledger)
    budget = rules.budgets(trajectory.id).gebu
    required = budget.required_probability(trajectory.norm)
    grass = _grass_of(site, np.flatnonzero(ledger.undecided), budget, rules)
    cases = under_loads(grass, required, rules)

    tested = is_left_open(cases, site.rules, Ledger(site.cross_sections.chainage))
    peak = np.full(len(site), np.nan)
    peak[grass.row[tested]] = cases.load.water_level[tested]
    site.draw_water(ledger, peak, g.PEAK.label)
    return cases


def _grass_of(site: Site, rows: Ints, budget: Budget, rules: GrassRules) -> Grass:
    """Return the grass of these cross-sections. Slopes are costly, and only made where needed."""

    def given(attribute: Field) -> np.ndarray:
        return site.attribute(attribute)[rows]

    trajectory, cross_sections = site.trajectory, site.cross_sections
    sods = Sods(
        dike_type=cover.build_up(given(f.DIKE_TYPE), given(f.CLAY_THICKNESS))[0],
        sod_quality=given(f.SOD_QUALITY),
        clay_core_level=given(f.CLAY_CORE_LEVEL),
        water_level=site.water_level[rows],
        wave_height=site.load(q.WAVE_HEIGHT, trajectory.norm)[rows],
        allow_unconfirmed=site.given(ALLOW_UNCONFIRMED),
    )
    needs_storms = _outlasts_simple_test(sods, rules)
    terrain = repeated(None, len(rows))
    terrain[needs_storms] = objects(Slope.outer(cross_sections, row) for row in rows[needs_storms])

    lower_level, lines = cover.lowest_grass(site)[rows], loads.lines_at(site, rows)
    limits = _category_limits(trajectory, budget)
    probabilities = (budget.required_probability(trajectory.norm), *limits)
    peaks: Floats = np.array([loads.carried_on(lines, p).water_level for p in probabilities])
    may_run_up = needs_storms & (lower_level >= peaks).any(axis=0)
    return Grass(
        row=rows,
        sods=sods,
        lower_level=lower_level,
        edge_is_given=np.isfinite(given(f.GRASS_LOWER_LEVEL)),
        upper_level=given(f.GRASS_UPPER_LEVEL),
        crest_level=cross_sections.crest_level[rows],
        frequent_level=site.load(q.WATER_LEVEL, 1 / rules.frequent_return_period)[rows],
        terrain=terrain,
        slopes=outer_slope.outer_slopes(site, rows, rules, needed=may_run_up),
        lines=lines,
        water_system=given(f.WATER_SYSTEM),
        tide_amplitude=given(f.TIDE_AMPLITUDE),
        base_level=given(f.BASE_LEVEL),
        storm_duration=given(f.STORM_DURATION),
        residual_duration=given(f.RESIDUAL_DURATION),
        category_limits=limits,
    )


def _outlasts_simple_test(sods: Sods, rules: GrassRules) -> Bools:
    """Return which sods get no verdict from the simple test."""
    trial = Ledger(np.zeros(len(sods)))
    simple_test(sods, rules, trial, np.arange(len(sods)))
    return trial.undecided


def _category_limits(trajectory: Trajectory, budget: Budget) -> tuple[float, ...]:
    """Return the probabilities per year that close categories I to V (WBI-0-1)."""
    signal, lower = trajectory.signal_norm, trajectory.lower_limit_norm
    own = map(budget.required_probability, (signal / 30, signal, lower))
    return tuple(np.minimum([*own, lower, 30 * lower], 1.0).tolist())


def conclude(section: Section) -> dict[str, Any]:
    """Return a section's worst category and longest loading, wherever in it they are found."""
    results = section.cross_sections
    alike = results["category"][results["verdict"] == section.governing["verdict"]]
    return cover.furthest_test(section) | {
        "category": max(filter(None, alike), key=CATEGORIES.index, default=None),
        "loading_after_failure": np.fmax.reduce(results["loading_after_failure"]),
    }


GEBU = Mechanism(
    code="gebu",
    source="Schematiseringshandleiding grasbekleding (WBI 2017), 3.2, 4.3, 5.2, 6.5",
    limits=Text(
        "The clay under the sod has no strength unless residual_duration is given, so the official "
        "test may pass where this one fails. The waves at the requirement act during the whole "
        "storm.",
        "De klei onder de zode heeft geen sterkte tenzij residual_duration is opgegeven, dus de "
        "officiële toets kan voldoen waar deze niet voldoet. De golven bij de faalkanseis werken "
        "de hele storm.",
    ),
    takes=(
        f.SOD_QUALITY.needed(),
        f.DIKE_TYPE.needed(),
        f.WATER_SYSTEM.needed(),
        f.CLAY_CORE_LEVEL,
        f.GRASS_UPPER_LEVEL,
        f.RESIDUAL_DURATION,
        f.TIDE_AMPLITUDE,
        f.BASE_LEVEL,
        f.STORM_DURATION,
        *outer_slope.OF_THE_PROFILE,
        *outer_slope.TAKES,
        Attribute(f.CLAY_THICKNESS, ends_section=False),  # only to tell grass on bare sand
        *loads.TAKES,
        ALLOW_UNCONFIRMED,
    ),
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=g.OF_CROSS_SECTION,
    gives_per_section=(g.FACTOR, q.DECIDED_BY, g.TIME_TO_OUTLAST, g.MODEL, g.DAMAGE),
    remedy=(g.TIME_TO_OUTLAST,),
    models=(storms.STORM_COURSE, *outer.MODELS, overload.RUNUP),
    dividers=(Divider(g.PEAK, 0.3), Divider(q.WAVE_HEIGHT, 0.3)),
    breaks=(g.ZONE, g.WAVE_CLASS),
    conclude=conclude,
)
