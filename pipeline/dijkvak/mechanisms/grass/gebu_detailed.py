"""GEBU's detailed test of a cross-section: a storm on its sod, by wave impact or by run-up."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from dijkvak.core.errors import InputError
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, given_or
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import DETAILED, FAIL, NOT_APPLICABLE, PASS, TAILORED, Outcome, is_missing
from dijkvak.mechanisms.grass import erosion
from dijkvak.mechanisms.grass import outer_checks as checks
from dijkvak.mechanisms.grass.loads import lacking_columns, load_at, note_loads
from dijkvak.mechanisms.grass.schematisation import VOID, WALL, OuterSlope, Schematisation
from dijkvak.mechanisms.grass.slopes import Slope
from dijkvak.mechanisms.grass.storm import Course, Storms, storms_of
from dijkvak.physics.overtopping.waves import Load

OF_THE_STORM = ("tide_amplitude", "base_level", "storm_duration", "residual_duration")
TIDAL = ("western_scheldt", "north_sea", "wadden_sea", "lower_rivers_1_2", "other")
USUAL_TIDES = (0.5, 1.0, 1.5, 2.0, 2.5)  # m of amplitude, as found along the Dutch coast
ZONES = {"impact": Text("wave impact", "golfklap"), "runup": Text("run-up", "golfoploop")}
MAY_HAVE_TIDE = Text(
    "it depends on the tide: give tide_amplitude", "het hangt af van het getij: geef tide_amplitude"
)


class DetailedTest:
    """Categories share a slope and neighbours their storms, so what is computed is remembered."""

    def __init__(self, scheme: Schematisation) -> None:
        self.scheme, self.rules = scheme, scheme.rules
        self.slopes: dict[int, OuterSlope | Outcome] = {}
        self._terrain: dict[int, Slope] = {}
        self._storms: dict[Any, Storms] = {}
        self._impacts: dict[Any, erosion.Impact] = {}

    def terrain(self, row: int) -> Slope:
        if row not in self._terrain:
            self._terrain[row] = self.scheme.terrain(row)
        return self._terrain[row]

    def under(self, row: int, given: Row, probability: float) -> Outcome:
        """The outcome for the loads that have this probability per year."""
        load = load_at(self.scheme.loads(row), probability)
        peak = load.water_level
        lower = np.fmax(given.grass_lower_level, np.minimum(self.scheme.frequent_level[row], peak))
        in_impact_zone = given.grass_lower_level < peak
        slope = self.terrain(row).cotangent(lower, peak) if in_impact_zone else np.nan
        zone = {"peak_water_level": peak, "outer_slope_cotangent": slope}
        step = checks.gebu_simple(SimpleNamespace(**vars(given) | zone), self.rules)
        course = self._course(given, peak)
        try:
            if step.verdict == TAILORED:
                outcome = Outcome(TAILORED, step.reason, DETAILED)
            elif in_impact_zone:
                outcome = self._impact(row, given, course, load, lower)
            else:
                outcome = self._runup(row, given, course, load)
        except InputError as error:
            outcome = Outcome.lacking({"storm_duration": joined(error.problems)})
        if "damage" in outcome.values:
            self._note_defaults(outcome, given)
            self.scheme.note_grass(outcome, row)
            needs = ("water_level", "wave_height", *(() if in_impact_zone else ("wave_period",)))
            note_loads(outcome, self.scheme.loads(row), probability, self.rules, *needs)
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
            return Outcome(NOT_APPLICABLE, checks.NO_GRASS, DETAILED)
        waves = Load(np.nan, load.wave_height, np.nan, np.nan)

        def struck(course: Course) -> Outcome:
            key = course, waves, given.sod_quality, lower, upper
            if key not in self._impacts:
                levels = erosion.examined_levels(lower, upper, self.rules.level_step)
                resistance = self.rules.sods[given.sod_quality].resistance
                self._impacts[key] = erosion.wave_impact(
                    self._storm(course, waves), levels, resistance
                )
            return checks.impact_outcome(self._impacts[key], given_or(given.residual_duration, 0.0))

        outcome = struck(course)
        if outcome.verdict == FAIL:
            outcome.assumed.update(absent(given, "residual_duration"))
        # Around each low and high tide the water stands still, so having none is not always safe.
        if (
            outcome.verdict == PASS
            and given.water_system in TIDAL
            and absent(given, "tide_amplitude")
        ):
            tides = (struck(course._replace(tide_amplitude=tide)) for tide in USUAL_TIDES)
            if any(other.verdict == FAIL for other in tides):
                outcome.unproved["tide_amplitude"] = MAY_HAVE_TIDE
        if self.terrain(row).has_void:
            outcome.unproved["terrain"] = VOID
        return outcome

    def _runup(self, row: int, given: Row, course: Course, load: Load) -> Outcome:
        if missing := lacking_columns(load, "wave_period"):
            return Outcome.lacking(missing)
        if row not in self.slopes:
            self.slopes[row] = self.scheme.outer_slope(row)
        slope, rules, level = self.slopes[row], self.rules, given.grass_lower_level
        if isinstance(slope, Outcome):
            return Outcome.lacking(slope.missing)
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

    def _course(self, given: Row, peak: float) -> Course:
        return Course(
            given.water_system,
            peak,
            given_or(given.base_level, 0.0),
            given_or(given.tide_amplitude, 0.0),
            self.rules.storm.tide_period,
            self.rules.storm.peak_drop,
            given_or(given.storm_duration, 0.0),
            self.rules.time_step,
        )

    def _storm(self, course: Course, waves: Load) -> Storms:
        if (course, waves) not in self._storms:
            self._storms[course, waves] = storms_of(course, waves, self.rules.storm)
        return self._storms[course, waves]

    def _note_defaults(self, outcome: Outcome, given: Row) -> None:
        if given.water_system in TIDAL:
            outcome.assumed.update(absent(given, "tide_amplitude"))
        shape = self.rules.storm.systems[given.water_system][0]
        if shape == "surge" and absent(given, "base_level"):
            outcome.assumed.add("base_level")
            if given.water_system == "other":  # there it may lie above NAP, and the water lingers
                outcome.unproved["base_level"] = is_missing("base_level")
