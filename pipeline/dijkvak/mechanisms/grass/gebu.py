"""Erosion of the outer slope for each cross-section."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Table
from dijkvak.core.cross_sections import Point
from dijkvak.core.errors import InputError
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.model import Row
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, TAILORED, Assessment
from dijkvak.mechanisms.grass import erosion, recording
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import outer_checks as checks
from dijkvak.mechanisms.grass.outcome import (
    DETAILED,
    Outcome,
    absent,
    given_or,
    is_missing,
    lacking,
)
from dijkvak.mechanisms.grass.own import GrassInput
from dijkvak.mechanisms.grass.schematisation import (
    OUTER_SLOPE,
    VOID,
    WALL,
    OuterSlope,
    Schematisation,
)
from dijkvak.mechanisms.grass.slopes import Slope
from dijkvak.mechanisms.grass.storm import Course, Storms, storms_of
from dijkvak.physics.overtopping.waves import Load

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
OF_THE_STORM = ("tide_amplitude", "base_level", "storm_duration", "residual_duration")
TIDAL = ("western_scheldt", "north_sea", "wadden_sea", "lower_rivers_1_2", "other")
USUAL_TIDES = (0.5, 1.0, 1.5, 2.0, 2.5)  # m of amplitude, as found along the Dutch coast
ZONES = {"impact": Text("wave impact", "golfklap"), "runup": Text("run-up", "golfoploop")}
MAY_HAVE_TIDE = Text(
    "it depends on the tide: give tide_amplitude", "het hangt af van het getij: geef tide_amplitude"
)
PEAK = Text("Water level at the requirement", "Waterstand bij de faalkanseis")
ATTACKED = Text("Most damaged grass", "Zwaarst belaste gras")


def assess(site: Site, own: GrassInput | None) -> Assessment:
    test = _Test(Schematisation(site, own))
    ledger, outcomes = recording.checked(site, test.outcome)
    peak, attacked, profiles, zones = np.full(len(site), np.nan), {}, {}, {}
    for row, outcome in outcomes.items():
        peak[row] = outcome.values.get("peak_water_level", np.nan)
        if outcome.values.get("damage", 0) > 0:
            level = outcome.values["critical_level"]
            attacked[row] = [test.terrain(row).reaches(level)], [level]
        if (
            outcome.values.get("model") == "impact"
            and "damage" in outcome.values
            and not test.terrain(row).has_void
        ):
            upper = np.fmin(test.rows[row].grass_upper_level, peak[row])
            zones[row] = test.terrain(row).zone(outcome.values["grass_lower_level"], upper)
        slope = test.slopes.get(row)
        if isinstance(slope, OuterSlope) and outcome.values.get("model") == "runup":
            profiles[row] = slope.profile.x, slope.profile.z
    site.draw_water(ledger, peak, PEAK)
    recording.draw(ledger, "line", recording.EXAMINED, zones)
    recording.draw(ledger, "point", ATTACKED, attacked)
    recording.draw(ledger, "line", recording.OUTER_PROFILE, profiles)
    return recording.closed(ledger, outcomes)


class _Test:
    """Neighbouring cross-sections share their storms, so what is computed is remembered."""

    def __init__(self, scheme: Schematisation) -> None:
        self.scheme, self.rules, trajectory = scheme, scheme.rules, scheme.site.trajectory
        budget = self.rules.budgets(trajectory.id)[1]
        self.required = budget.required_probability(trajectory.norm)
        signal, lower = trajectory.signal_norm, trajectory.lower_limit_norm
        own = map(budget.required_probability, (signal / 30, signal, lower))
        self.limits = np.minimum([*own, lower, 30 * lower], 1.0)  # of categories I to V (WBI-0-1)
        self.rows = scheme.rows(
            (*ATTRIBUTES, f.CLAY_THICKNESS),  # only to tell grass on bare sand
            water_level=scheme.water_level,
            wave_height=scheme.site.load(q.WAVE_HEIGHT, trajectory.norm),
            allow_unconfirmed=scheme.own.allow_unconfirmed,
            peak_water_level=np.nan,
            outer_slope_cotangent=np.nan,
        )
        self.slopes: dict[int, OuterSlope | Outcome] = {}
        self._terrain: dict[int, Slope] = {}
        self._storms: dict[Any, Storms] = {}
        self._impacts: dict[Any, erosion.Impact] = {}

    def terrain(self, row: int) -> Slope:
        if row not in self._terrain:
            self._terrain[row] = self.scheme.terrain(row, Point.OUTER_TOE, Point.OUTER_CREST)
        return self._terrain[row]

    def outcome(self, row: int) -> Outcome:
        given = self.rows[row]
        given.grass_lower_level = self.scheme.lowest_grass(row)
        outcome = self._steps(row, given)
        if given.dike_type is None and outcome.verdict != NOT_APPLICABLE:
            outcome.unproved["dike_type"] = is_missing("dike_type")
        return outcome.having(
            sod_quality=given.sod_quality,
            wave_height_at_norm=given.wave_height,
            wave_class=_wave_class(given.wave_height, self.rules.wave_height_classes),
            grass_lower_level=given.grass_lower_level,
            required_probability=self.required,
        )

    def _steps(self, row: int, given: Row) -> Outcome:
        if given.grass_lower_level >= np.fmin(
            self.scheme.crest_level[row], given.grass_upper_level
        ):
            return Outcome(NOT_APPLICABLE, checks.NO_GRASS)
        simple = checks.gebu_simple(given, self.rules)
        if (names := absent(given, "sod_quality", "wave_height")) and simple.verdict == NO_DATA:
            return lacking(names)
        if simple.verdict != NO_DATA:
            return Outcome(simple.verdict, simple.reason)
        missing = self.scheme.lacking_loads(row, self.required, "water_level", "wave_height")
        if missing := missing | {name: is_missing(name) for name in absent(given, "water_system")}:
            return lacking(missing, DETAILED)
        outcome = self._detailed(row, given, self.required)
        if outcome.verdict in (PASS, FAIL) and np.isfinite(self.limits).all():
            outcome.values["category"] = self._category(row, given, outcome.verdict == PASS)
        return outcome

    def _category(self, row: int, given: Row, passes: bool) -> str:
        """The best category whose loads the sod is shown to withstand (WBI-0G-6)."""

        def holds(category: int) -> bool:
            outcome = self._detailed(row, given, self.limits[category])
            return outcome.verdict in (PASS, NOT_APPLICABLE) and not outcome.unproved

        own = bisect_left(self.limits.tolist(), self.required * (1 - 1e-9))
        if passes:
            while own > 0 and holds(own - 1):
                own -= 1
            return recording.CATEGORIES[own]
        milder = (c for c in range(own + 1, len(self.limits)) if holds(c))
        return recording.CATEGORIES[next(milder, -1)]

    def _detailed(self, row: int, given: Row, probability: float) -> Outcome:
        load = self.scheme.load_at(row, probability)
        peak = load.water_level
        lower = np.fmax(given.grass_lower_level, np.minimum(self.scheme.frequent_level[row], peak))
        in_impact_zone = given.grass_lower_level < peak
        slope = self.terrain(row).cotangent(lower, peak) if in_impact_zone else np.nan
        zone = {"peak_water_level": peak, "outer_slope_cotangent": slope}
        step = checks.gebu_simple(SimpleNamespace(**vars(given) | zone), self.rules)
        course = Course(
            given.water_system,
            peak,
            given_or(given.base_level, 0.0),
            given_or(given.tide_amplitude, 0.0),
            self.rules.storm.tide_period,
            self.rules.storm.peak_drop,
            given_or(given.storm_duration, 0.0),
            self.rules.time_step,
        )
        try:
            if step.verdict == TAILORED:
                outcome = Outcome(TAILORED, step.reason, DETAILED)
            elif in_impact_zone:
                outcome = self._impact(row, given, course, load, lower)
            else:
                outcome = self._runup(row, given, course, load)
        except InputError as error:
            outcome = lacking({"storm_duration": joined(error.problems)}, DETAILED)
        if "damage" in outcome.values:
            self._note_defaults(outcome, given)
            self.scheme.note_grass(outcome, row)
            needs = ("water_level", "wave_height", *(() if in_impact_zone else ("wave_period",)))
            self.scheme.note_loads(outcome, row, probability, *needs)
            damage = outcome.values["damage"]
            outcome.having(
                factor=1 / damage if damage > 0 else np.nan,
                **{name: getattr(given, name) for name in OF_THE_STORM},
            )
        model = "impact" if in_impact_zone else "runup"
        waves = dict(zip(Load._fields[1:], load[1:], strict=True))
        return outcome.having(
            model=model,
            zone=ZONES[model],
            water_system=course.water_system,
            grass_lower_level=lower,
            **zone,
            **waves,
        )

    def _impact(self, row: int, given: Row, course: Course, load: Load, lower: float) -> Outcome:
        upper = np.fmin(given.grass_upper_level, course.peak_water_level)
        if lower > upper:
            return Outcome(NOT_APPLICABLE, checks.NO_GRASS)
        waves = Load(np.nan, load.wave_height, np.nan, np.nan)

        def under(course: Course) -> Outcome:
            key = course, waves, given.sod_quality, lower, upper
            if key not in self._impacts:
                levels = erosion.examined_levels(lower, upper, self.rules.level_step)
                resistance = self.rules.sods[given.sod_quality].resistance
                self._impacts[key] = erosion.wave_impact(
                    self._storm(course, waves), levels, resistance
                )
            return checks.impact_outcome(self._impacts[key], given_or(given.residual_duration, 0.0))

        outcome = under(course)
        outcome.assumed.update(
            absent(given, "residual_duration") if outcome.verdict == FAIL else ()
        )
        # Around each low and high tide the water stands still, so having none is not always safe.
        if (
            outcome.verdict == PASS
            and given.water_system in TIDAL
            and absent(given, "tide_amplitude")
        ):
            tides = (under(course._replace(tide_amplitude=tide)) for tide in USUAL_TIDES)
            if any(other.verdict == FAIL for other in tides):
                outcome.unproved["tide_amplitude"] = MAY_HAVE_TIDE
        if self.terrain(row).has_void:
            outcome.unproved["terrain"] = VOID
        return outcome

    def _runup(self, row: int, given: Row, course: Course, load: Load) -> Outcome:
        if missing := self.scheme.lacking_loads(row, self.required, "wave_period"):
            return lacking(missing, DETAILED)
        if row not in self.slopes:
            self.slopes[row] = self.scheme.outer_slope(row)
        slope, rules, level = self.slopes[row], self.rules, given.grass_lower_level
        if isinstance(slope, Outcome):
            return lacking(slope.missing, DETAILED)
        if slope.wall:
            return Outcome(TAILORED, WALL, DETAILED)
        storms = self._storm(course, load._replace(water_level=np.nan))
        runup = checks.storm_runup(
            slope.profile, slope.crest_level, self.scheme.dike_normal[row], storms, rules
        )
        method = erosion.Overload(
            rules.runup_velocity_coefficient,
            rules.sods[given.sod_quality].critical_velocity,
            rules.critical_overload,
            rules.mean_period_ratio,
            int(rules.wave_samples),
        )
        outcome = checks.runup_outcome(erosion.runup_overload(storms, runup, level, method))
        outcome.assumed |= slope.assumed - {"subsidence"}
        outcome.unproved |= {"terrain": VOID} if slope.has_void else {}
        return outcome.having(critical_level=level, runup_height=runup.max())

    def _storm(self, course: Course, waves: Load) -> Storms:
        if (course, waves) not in self._storms:
            self._storms[course, waves] = storms_of(course, waves, self.rules.storm)
        return self._storms[course, waves]

    def _note_defaults(self, outcome: Outcome, given: Row) -> None:
        if given.water_system in TIDAL:
            outcome.assumed.update(absent(given, "tide_amplitude"))
        if self.rules.storm.systems[given.water_system][0] == "surge" and absent(
            given, "base_level"
        ):
            outcome.assumed.add("base_level")
            if given.water_system == "other":  # there it may lie above NAP, and the water lingers
                outcome.unproved["base_level"] = is_missing("base_level")


def conclude(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """The clay must outlast the longest loading, which need not be where the damage is most."""
    loading = profiles.get("loading_after_failure", np.full(1, np.nan)).astype(float)
    longest = {"loading_after_failure": np.fmax.reduce(loading)}
    return recording.worst_category(section, profiles) | longest


def _wave_class(height: float, limits: Any) -> str | None:
    names = [f"{low:g}-{high:g}" for low, high in pairwise([0, *limits])] + [f"> {limits[-1]:g}"]
    return None if np.isnan(height) else names[bisect_left(limits, height)]


GEBU = Mechanism(
    "gebu",
    "wbi2017",
    assess,
    needs_loads=True,
    lacks=recording.lacking_waves,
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
