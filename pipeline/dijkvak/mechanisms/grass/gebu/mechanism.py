"""Erosion of the grass on the outer slope (GEBU): its declaration, and its reading of a site."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Ints, repeated
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Attribute
from dijkvak.core.mechanism import Budget, Divider, Mechanism, Section
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass import assumptions as a
from dijkvak.mechanisms.grass import cover, loads, outer_slope
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.gebu import fields as g
from dijkvak.mechanisms.grass.gebu.cases import Cases, Grass, Sods, evaluate, under_loads
from dijkvak.mechanisms.grass.gebu.judge import CATEGORIES, is_left_open, judge, simple_test
from dijkvak.mechanisms.grass.inputs import ALLOW_UNCONFIRMED
from dijkvak.mechanisms.grass.models import outer, overload, storms
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules

THINNEST_CLAY = 0.2  # m; that much is the sod itself
NO_CLAY_LEFT = Text(
    "residual_duration is given, but clay_thickness leaves no clay under the sod: correct either",
    "residual_duration is opgegeven, maar clay_thickness laat geen klei onder de zode: verbeter "
    "een van beide",
)
TIDAL = ("western_scheldt", "north_sea", "wadden_sea", "lower_rivers_1_2", "other")


def schematise(site: Site, ledger: Ledger) -> Cases:
    """Return the grass of each cross-section, under the loads at the requirement."""
    rules, trajectory = grass_rules(site.rules), site.trajectory
    cover.require_inputs(site, ledger)
    is_thin = (site.attribute(f.CLAY_THICKNESS) < THINNEST_CLAY) & ledger.undecided
    is_claimed = site.attribute(f.RESIDUAL_DURATION) > 0
    ledger.contradict(is_thin & is_claimed, f.RESIDUAL_DURATION, NO_CLAY_LEFT)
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
        dike_type=cover.under_the_sod(given(f.DIKE_TYPE), given(f.CLAY_THICKNESS)),
        sod_quality=given(f.SOD_QUALITY),
        clay_core_level=given(f.CLAY_CORE_LEVEL),
        water_level=site.water_level[rows],
        wave_height=site.load(q.WAVE_HEIGHT, trajectory.norm)[rows],
        allow_unconfirmed=site.given(ALLOW_UNCONFIRMED) or site.assumed(a.CLAY_CORE_RULE),
    )
    needs_storms = _outlasts_simple_test(sods, rules)
    terrain = repeated(None, len(rows))
    terrain[needs_storms] = cover.outer_faces(site)[rows[needs_storms]]

    tide, systems = given(f.TIDE_AMPLITUDE), given(f.WATER_SYSTEM)
    tide_is_open = np.isin(systems, TIDAL) & np.isnan(tide)
    residual = given(f.RESIDUAL_DURATION)
    return Grass(
        row=rows,
        sods=sods,
        lower_level=cover.lowest_grass(site)[rows],
        edge_is_given=np.isfinite(given(f.GRASS_LOWER_LEVEL)),
        upper_level=given(f.GRASS_UPPER_LEVEL),
        crest_level=cross_sections.crest_level[rows],
        frequent_level=site.load(q.WATER_LEVEL, 1 / rules.frequent_return_period)[rows],
        terrain=terrain,
        slopes=outer_slope.outer_slopes(site, rows, needed=needs_storms),
        lines=loads.lines_at(site, rows, marginal=True),
        water_system=systems,
        tide_amplitude=np.where(tide_is_open, site.assumed(a.TIDE), tide),
        base_level=given(f.BASE_LEVEL),
        storm_duration=given(f.STORM_DURATION),
        residual_duration=site.attribute_or(a.RESIDUAL_DURATION)[rows],
        tide_is_open=tide_is_open,
        residual_is_given=np.isfinite(residual),
        category_limits=_category_limits(trajectory, budget),
        allows_waves_per_level=site.loads.allow_unconfirmed,
        roughness_is_denied=cover.is_too_rough(site)[rows],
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


def conclude(section: Section) -> dict[str, object]:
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
        "storm, unless allow_unconfirmed takes them per water level from an HRD.",
        "De klei onder de zode heeft geen sterkte tenzij residual_duration is opgegeven, dus de "
        "officiële toets kan voldoen waar deze niet voldoet. De golven bij de faalkanseis werken "
        "de hele storm, tenzij allow_unconfirmed ze per waterstand uit een HRD haalt.",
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
        Attribute(f.CLAY_THICKNESS, ends_section=False),  # only to tell whether there is any
        *loads.TAKES,
        ALLOW_UNCONFIRMED,
    ),
    assumes=(a.TIDE, a.CLAY_CORE_RULE, *a.OF_THE_OUTER_SLOPE, a.RESIDUAL_DURATION, a.BASE_LEVEL),
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=g.OF_CROSS_SECTION,
    gives_per_section=(g.FACTOR, q.DECIDED_BY, g.TIME_TO_OUTLAST, g.MODEL, g.DAMAGE),
    remedy=(g.TIME_TO_OUTLAST,),
    models=(storms.STORM_COURSE, *outer.MODELS, overload.RUNUP),
    zones=("outer_slope",),
    dividers=(Divider(g.PEAK, 0.3), Divider(q.WAVE_HEIGHT, 0.3)),
    breaks=(g.ZONE, g.WAVE_CLASS),
    conclude=conclude,
)
