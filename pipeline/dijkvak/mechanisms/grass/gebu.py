"""Erosion of the outer slope for each cross-section."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Table, repeated
from dijkvak.core.mechanism import Budget
from dijkvak.core.model import Row
from dijkvak.core.rows import absent
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.unported import Divider, Mechanism
from dijkvak.core.verdict import (
    NO_DATA,
    NOT_APPLICABLE,
    PASS,
    SIMPLE,
    Assessment,
    Outcome,
    is_missing,
)
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import outer_checks as checks
from dijkvak.mechanisms.grass.gebu_detailed import DetailedTest
from dijkvak.mechanisms.grass.loads import lacking_columns, lacking_waves, load_at
from dijkvak.mechanisms.grass.own import GrassInput
from dijkvak.mechanisms.grass.schematisation import (
    EXAMINED,
    OUTER_PROFILE,
    OUTER_SLOPE,
    OuterSlope,
    Schematisation,
    furthest_test,
)

ATTRIBUTES = (
    f.SOD_QUALITY.needed(),
    f.DIKE_TYPE.needed(),
    f.WATER_SYSTEM.needed(),
    f.CLAY_CORE_LEVEL,
    f.GRASS_UPPER_LEVEL,
    f.RESIDUAL_DURATION,
    f.TIDE_AMPLITUDE,
    f.BASE_LEVEL,
    f.STORM_DURATION,
)
CATEGORIES = ("Iv", "IIv", "IIIv", "IVv", "Vv", "VIv")
PEAK = Text("Water level at the requirement", "Waterstand bij de faalkanseis")
ATTACKED = Text("Most damaged grass", "Zwaarst belaste gras")
EDGES_CROSS = Text(
    "grass_upper_level lies below the toe or grass_lower_level: correct it",
    "grass_upper_level ligt onder de teen of grass_lower_level: verbeter die",
)


def assess(site: Site, own: GrassInput | None) -> Assessment:
    scheme, trajectory = Schematisation(site, own), site.trajectory
    test, budget = DetailedTest(scheme), scheme.rules.budgets(trajectory.id)[1]
    rows = scheme.rows(
        (*ATTRIBUTES, f.CLAY_THICKNESS),  # only to tell grass on bare sand
        water_level=scheme.water_level,
        wave_height=site.load(q.WAVE_HEIGHT, trajectory.norm),
        required_probability=budget.required_probability(trajectory.norm),
        allow_unconfirmed=scheme.own.allow_unconfirmed,
        peak_water_level=np.nan,
        outer_slope_cotangent=np.nan,
    )
    limits = _category_limits(trajectory, budget)
    outcomes = scheme.judge(lambda row: _outcome(test, row, rows[row], limits))
    peak = np.full(len(site), np.nan)
    peak[list(outcomes)] = [o.values.get("peak_water_level", np.nan) for o in outcomes.values()]
    site.draw_water(scheme.ledger, peak, PEAK)
    for row, outcome in outcomes.items():
        if "damage" in outcome.values:
            _draw(test, row, rows[row], outcome.values)
    assessment = scheme.ledger.close()
    profiles = assessment.profiles
    if "category" in profiles:  # a pass that is withheld has none
        profiles["category"][profiles["verdict"] == NO_DATA] = None
    return assessment


def _outcome(test: DetailedTest, row: int, given: Row, limits: Floats) -> Outcome:
    given.grass_lower_level = test.scheme.lowest_grass(row)
    outcome = _steps(test, row, given)
    if "damage" in outcome.values and np.isfinite(limits).all():
        outcome.having(category=_category(test, row, given, limits, outcome.verdict == PASS))
    if given.dike_type is None and outcome.verdict != NOT_APPLICABLE:
        outcome.unproved["dike_type"] = is_missing("dike_type")
    return outcome.having(
        sod_quality=given.sod_quality,
        wave_height=given.wave_height,  # the detailed test has put its own
        wave_class=_wave_class(given.wave_height, test.rules.wave_height_classes),
        grass_lower_level=given.grass_lower_level,
        required_probability=given.required_probability,
    )


def _steps(test: DetailedTest, row: int, given: Row) -> Outcome:
    scheme, required = test.scheme, given.required_probability
    if given.grass_lower_level > given.grass_upper_level:
        return Outcome.lacking({"grass_upper_level": EDGES_CROSS})
    if given.grass_lower_level >= np.fmin(scheme.crest_level[row], given.grass_upper_level):
        return Outcome(NOT_APPLICABLE, checks.NO_GRASS, SIMPLE)
    simple = checks.gebu_simple(given, scheme.rules)
    if simple.verdict != NO_DATA:
        return Outcome(simple.verdict, simple.reason, SIMPLE)
    if names := absent(given, "sod_quality", "wave_height"):
        return Outcome.lacking(names)
    missing = lacking_columns(load_at(scheme.loads(row), required), "water_level", "wave_height")
    missing |= {name: is_missing(name) for name in absent(given, "water_system")}
    return Outcome.lacking(missing) if missing else test.under(row, given, required)


def _category_limits(trajectory: Trajectory, budget: Budget) -> Floats:
    """The probabilities per year that close categories I to V (WBI-0-1)."""
    signal, lower = trajectory.signal_norm, trajectory.lower_limit_norm
    own = map(budget.required_probability, (signal / 30, signal, lower))
    return np.minimum([*own, lower, 30 * lower], 1.0)


def _category(test: DetailedTest, row: int, given: Row, limits: Floats, passes: bool) -> str:
    """The best category whose loads the sod is shown to withstand (WBI-0G-6)."""

    def holds(category: int) -> bool:
        outcome = test.under(row, given, limits[category])
        return outcome.verdict in (PASS, NOT_APPLICABLE) and not outcome.unproved

    own = bisect_left(limits.tolist(), given.required_probability * (1 - 1e-9))
    if passes:
        while own > 0 and holds(own - 1):
            own -= 1
        return CATEGORIES[own]
    return CATEGORIES[next((c for c in range(own + 1, len(limits)) if holds(c)), -1)]


def _draw(test: DetailedTest, row: int, given: Row, found: Mapping[str, Any]) -> None:
    ledger, terrain, slope = test.scheme.ledger, test.terrain(row), test.slopes.get(row)
    if found["model"] == "impact" and not terrain.has_void:
        upper = np.fmin(given.grass_upper_level, found["peak_water_level"])
        x, z = terrain.zone(found["grass_lower_level"], upper)
        ledger.draw(row, "line", EXAMINED, [x], [z])
    if found["model"] == "runup" and isinstance(slope, OuterSlope):
        ledger.draw(row, "line", OUTER_PROFILE, [slope.profile.x], [slope.profile.z])
    if found["damage"] > 0:
        x, z = np.array([[terrain.reaches(found["critical_level"])], [found["critical_level"]]])
        ledger.draw(row, "point", ATTACKED, [x], [z])


def conclude(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """The worst category and the longest loading need not be where the damage is most."""
    nothing = repeated(None, len(profiles["verdict"]))
    loading = profiles.get("loading_after_failure", nothing).astype(float)
    alike = profiles.get("category", nothing)[profiles["verdict"] == section["verdict"]]
    return furthest_test(section, profiles) | {
        "category": max(filter(None, alike), key=CATEGORIES.index, default=None),
        "loading_after_failure": np.fmax.reduce(loading),
    }


def _wave_class(height: float, limits: Sequence[float]) -> str | None:
    names = [f"{low:g}-{high:g}" for low, high in pairwise([0, *limits])] + [f"> {limits[-1]:g}"]
    return None if np.isnan(height) else names[bisect_left(limits, height)]


GEBU = Mechanism(
    "gebu",
    "wbi2017",
    assess,
    needs_loads=True,
    lacks=lacking_waves,
    attributes=(*ATTRIBUTES, *(field for field in OUTER_SLOPE if field is not f.SUBSIDENCE)),
    dividers=(
        Divider("peak_water_level", PEAK, "m NAP", 0.3),
        Divider("wave_height", q.WAVE_HEIGHT.label, "m", 0.3),
    ),
    breaks=(
        Divider("zone", Text("Load on the grass", "Belasting op het gras"), "", 0),
        Divider("wave_class", Text("Wave height class", "Golfhoogteklasse"), "m", 0),
    ),
    conclude=conclude,
)
