"""GEBU's cases: grass under the storm of some probability, and the damage that this does."""

import functools
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, repeated
from dijkvak.core.errors import InputError
from dijkvak.core.rules import Rules
from dijkvak.core.text import joined
from dijkvak.mechanisms.grass import erosion, loads
from dijkvak.mechanisms.grass.outer_slope import OuterSlopes
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules
from dijkvak.mechanisms.grass.storm import Course, Storms, storms_of
from dijkvak.physics.loads.lines import waves_per_level
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.waves import Load


@dataclass(frozen=True, eq=False)
class Sods(Columns):
    """The input of the simple test. An absent number is NaN."""

    dike_type: Objects
    sod_quality: Objects
    clay_core_level: Floats  # m NAP
    water_level: Floats  # m NAP, at the norm
    wave_height: Floats  # m, at the norm
    allow_unconfirmed: bool


@dataclass(frozen=True, eq=False)
class Grass(Columns):
    """The grass on the outer slopes of a site, with all that holds under any load."""

    row: Ints  # the cross-section
    sods: Sods
    lower_level: Floats  # m NAP; where the grass may begin
    edge_is_given: Bools  # the user has said where it begins
    upper_level: Floats  # m NAP; NaN where it runs up to the crest
    crest_level: Floats  # m NAP
    frequent_level: Floats  # m NAP; grass below this water level is not examined (Table 6.1)
    terrain: Objects  # the outer Slope; None where the simple test makes storms needless
    slopes: OuterSlopes  # with a profile only where run-up may be tested
    lines: Objects  # LoadLines
    water_system: Objects
    tide_amplitude: Floats  # m; this and the following are NaN where they are not given
    base_level: Floats  # m NAP
    storm_duration: Floats  # s
    residual_duration: Floats  # s
    tide_is_open: Bools  # the water is tidal, and the user gives no amplitude
    residual_is_given: Bools
    roughness_is_denied: Bools  # by the type of the revetment
    category_limits: tuple[float, ...]  # the probabilities per year that close categories I to V
    allows_waves_per_level: bool  # those of an HRD then take the place of its marginal waves


class WaveImpact(NamedTuple):
    """Storms whose waves break on the grass between two levels."""

    storms: Storms
    lower_level: float  # m NAP
    upper_level: float
    level_step: float  # m
    resistance: tuple[float, ...]  # a, b and c of Table 6.3
    dike_normal: float = 0.0  # degrees
    initial_damage: float = 0.0


class RunUp(NamedTuple):
    """Storms whose waves run up over the grass at one level."""

    storms: Storms
    profile: OuterProfile
    crest_level: float  # m NAP
    dike_normal: float  # degrees
    level: float  # m NAP
    method: erosion.Overload
    initial_damage: float = 0.0


@dataclass(frozen=True, eq=False)
class Attacks(Columns):
    """The input of the formulas."""

    attack: Objects  # a WaveImpact or a RunUp; None where there is nothing to compute
    residual_duration: Floats  # s that the clay lasts without its sod


@dataclass(frozen=True, eq=False)
class Cases(Attacks):
    """Grass under the loads of one probability."""

    grass: Grass
    probability: float  # per year
    load: Load  # its water level is the peak of the storm
    is_struck: Bools  # the grass begins below the peak, so wave impact counts and run-up does not
    lowest_examined: Floats  # m NAP
    highest_struck: Floats  # m NAP
    outer_slope_cotangent: Floats  # of the steepest part that is struck
    storm_problem: Objects  # why the input makes no storm, or None
    waves_per_level: Objects  # a Load of rising water levels, or None for the waves of `load`


@dataclass(frozen=True, eq=False)
class Results(Columns):
    """What the storms do to each sod; NaN where there was no attack."""

    damage: Floats  # the sod fails at 1
    failure_time: Floats  # s from the start of the storm; NaN if the sod holds
    critical_level: Floats  # m NAP
    loading_after_failure: Floats  # s; only under wave impact
    runup_height: Floats  # m; only under run-up


def under_loads(grass: Grass, probability: float, rules: GrassRules) -> Cases:
    """Return the cases of this grass under the loads that have a probability per year."""
    load = loads.carried_on(grass.lines, probability)
    peak = load.water_level
    is_struck = grass.lower_level < peak
    lower = np.fmax(grass.lower_level, np.minimum(grass.frequent_level, peak))
    upper = np.fmin(grass.upper_level, peak)
    has_storm = (
        grass.terrain.astype(bool)
        & grass.water_system.astype(bool)
        & np.isin(grass.sods.sod_quality, list(rules.sods))
        & np.isfinite(peak + load.wave_height)
    )
    cotangent = np.full(len(grass), np.nan)
    for i in np.flatnonzero(has_storm & is_struck).tolist():
        cotangent[i] = grass.terrain[i].cotangent(lower[i], peak[i])

    can_run_up = grass.slopes.has_profile & np.isfinite(load.wave_period)
    attack, problem = repeated(None, len(grass)), repeated(None, len(grass))
    courses, per_level = _courses(grass, peak, rules), repeated(None, len(grass))
    for i in np.flatnonzero(
        has_storm & loads.have_storms(grass.lines) & grass.allows_waves_per_level
    ).tolist():
        per_level[i] = waves_per_level(grass.lines[i].hrd, probability)
    made: dict[tuple[Course, object, bool], Storms] = {}  # neighbours share their storms
    for i in np.flatnonzero(has_storm & np.where(is_struck, lower <= upper, can_run_up)).tolist():
        if (key := (courses[i], grass.lines[i], is_struck[i])) not in made:
            try:
                made[key] = storms_of(
                    courses[i], per_level[i] or _waves(load, i, is_struck[i]), rules.storm
                )
            except InputError as error:
                problem[i] = joined(error.problems)
                continue
        if is_struck[i]:
            resistance = tuple(rules.sods[grass.sods.sod_quality[i]].resistance)
            attack[i] = WaveImpact(made[key], lower[i], upper[i], rules.level_step, resistance)
        else:
            attack[i] = _run_up(grass, i, made[key], rules)
    return Cases(
        attack=attack,
        residual_duration=np.nan_to_num(grass.residual_duration),
        grass=grass,
        probability=probability,
        load=load,
        is_struck=is_struck,
        lowest_examined=lower,
        highest_struck=upper,
        outer_slope_cotangent=cotangent,
        storm_problem=problem,
        waves_per_level=per_level,
    )


def _courses(grass: Grass, peak: Floats, rules: GrassRules) -> list[Course]:
    """Return the course of each storm. By default it has no tide, and rises from NAP."""
    given = np.nan_to_num([grass.base_level, grass.tide_amplitude, grass.storm_duration]).tolist()
    period, drop = rules.storm.tide_period, rules.storm.peak_drop
    return [
        Course(system, level, base, tide, period, drop, duration, rules.time_step)
        for system, level, base, tide, duration in zip(
            grass.water_system, peak.tolist(), *given, strict=True
        )
    ]


def _waves(load: Load, index: int, is_struck: bool) -> Load:
    """Return the waves that act all through one storm. Impact knows no period or direction."""
    waves = loads.load_of(load, index)._replace(water_level=np.nan)
    return waves._replace(wave_period=np.nan, wave_direction=np.nan) if is_struck else waves


def _run_up(grass: Grass, index: int, storms: Storms, rules: GrassRules) -> RunUp:
    """Return the run-up on the lower edge of one case's grass, where its load is highest."""
    method = erosion.Overload(
        rules.runup_velocity_coefficient,
        rules.sods[grass.sods.sod_quality[index]].critical_velocity,
        rules.critical_overload,
        rules.mean_period_ratio,
        int(rules.wave_samples),
    )
    slopes = grass.slopes
    return RunUp(
        storms,
        slopes.profile[index],
        slopes.crest_level[index],
        slopes.dike_normal[index],
        grass.lower_level[index],
        method,
    )


def evaluate(attacks: Attacks, rules: Rules) -> Results:
    """Return the damage that each attack does, in the worst of its storms (3.2)."""
    erode = functools.cache(functools.partial(_erode, rules=grass_rules(rules)))
    with np.errstate(all="ignore"):  # what is undefined stays NaN, and never passes
        found = np.array([erode(attack) for attack in attacks.attack], float)
    return Results(*found.reshape(-1, len(erosion.Damage._fields)).T)


def with_upper_zone(cases: Cases, results: Results, rules: Rules) -> tuple[Cases, Results]:
    """Return the cases, with the run-up just above the water wherever that zone governs.

    Grass that withstands the wave impact below the peak must withstand the run-up above it too.
    """
    grass, peak, constants = cases.grass, cases.load.water_level, grass_rules(rules)
    holds = (results.damage < 1) | (results.loading_after_failure < cases.residual_duration)
    holds &= ~(cases.outer_slope_cotangent < constants.steepest_outer_slope)
    goes_on = np.fmin(grass.upper_level, grass.crest_level) > peak
    if not len(index := np.flatnonzero(cases.is_struck & holds & goes_on)):
        return cases, results
    above = replace(grass.take(index), lower_level=peak[index])
    upper = under_loads(above, cases.probability, constants)
    found = evaluate(upper, rules)
    governs = np.flatnonzero(~(found.damage < 1) & (upper.load.wave_height > 0))
    order = np.arange(len(cases))
    order[index[governs]] = len(cases) + governs
    return Cases.join([cases, upper]).take(order), Results.join([results, found]).take(order)


def _erode(attack: WaveImpact | RunUp | None, rules: GrassRules) -> erosion.Damage:
    match attack:
        case WaveImpact(storms, lower, upper, step, resistance, dike_normal, initial_damage):
            levels = erosion.examined_levels(lower, upper, step)
            return erosion.wave_impact(storms, levels, resistance, dike_normal, initial_damage)
        case RunUp(storms, profile, crest_level, dike_normal, level, method, initial_damage):
            runup = erosion.storm_runup(storms, profile, crest_level, dike_normal, rules)
            return erosion.runup_overload(storms, runup, level, method, initial_damage)
    return erosion.Damage(np.nan, np.nan)
