"""GABI and STMI for each cross-section, with the phreatic level from coarse to fine (6.6.8)."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core.arrays import Table
from dijkvak.core.cross_sections import Point
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.model import Row
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, TAILORED, Assessment
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import inner_checks as checks
from dijkvak.mechanisms.grass import recording
from dijkvak.mechanisms.grass.inner_formulas import phreatic_rise
from dijkvak.mechanisms.grass.outcome import DETAILED, Outcome, absent, given_or, lacking
from dijkvak.mechanisms.grass.own import GrassInput
from dijkvak.mechanisms.grass.rules import GrassRules
from dijkvak.mechanisms.grass.schematisation import VOID, WALL, Schematisation
from dijkvak.mechanisms.grass.slopes import Slope

SHARED = (
    f.DIKE_TYPE.needed(),
    f.CLAY_THICKNESS,
    f.INNER_CLAY_THICKNESS,
    f.DRAINAGE,
    f.HOLES_EXCLUDED,
    f.UNIT_WEIGHT,
    f.COHESION,
    f.FRICTION_ANGLE,
    f.SAND_FRICTION_ANGLE,
    f.HEAD_ABOVE_TOE,
    f.DAILY_PHREATIC_LEVEL,
    f.SAND_HEIGHT,
    f.HIGH_WATER_DURATION,
    f.WATERLINE_DISTANCE,
    f.PERMEABILITY,
    f.POROSITY,
)
OF_GABI = (f.STIFF_CLAY, f.INFILTRATION_CAPACITY, f.OVERTOPPING_DURATION, f.WET_FRACTION)
OF_STMI = (f.CLAY_CORE_LEVEL, f.EXIT_GRADIENT)
FOR_FINE_LEVEL = ("daily_phreatic_level", "sand_height", "high_water_duration")
REPORTED = (
    "dike_type",
    "inner_slope_cotangent",
    "overtopping_discharge",
    "water_level",
    "inner_toe_level",
    "clay_thickness",
    "unit_weight",
    "cohesion",
    "friction_angle",
    "sand_friction_angle",
    "head_above_toe",
    "slope_length",
    "exit_gradient",
)
OVERTOPPED = Text("Significant overtopping (1 is yes)", "Overslag van belang (1 is ja)")
PHREATIC_LEVEL = Text("Phreatic level", "Freatisch vlak")
COARSE = Text(
    "with the highest possible phreatic level; daily_phreatic_level, sand_height and "
    "high_water_duration refine it",
    "bij het hoogst mogelijke freatisch vlak; daily_phreatic_level, sand_height en "
    "high_water_duration verfijnen dat",
)
RESIDUAL_PROFILE = Text(
    "the official test may still pass on the residual profile",
    "de officiële toets kan nog voldoen op het restprofiel",
)
WATER_TERM = Text(
    "sliding passes by the printed formula, but not with the full water pressure "
    "(factor_sliding_equilibrium)",
    "afschuiven voldoet volgens de gedrukte formule, maar niet met de volle waterdruk "
    "(factor_sliding_equilibrium)",
)
COVERED_SAND = Text(
    "This passes as bare sand (dike_type sand), but clay_thickness is given too. A clay cover "
    "holds the water back and may fail: state clay_on_sand if there is one.",
    "Dit voldoet als kaal zand (dike_type sand), maar er is ook een clay_thickness. Een kleilaag "
    "houdt het water tegen en kan falen: geef clay_on_sand op als die er ligt.",
)


class Discharge(NamedTuple):
    value: float  # m3/s/m at the norm; NaN if it can't be told on which side of the limit it is
    unknown: Outcome | None = None  # the verdict for a cover that fails only if it is overtopped
    assumed: frozenset[str] = frozenset()


def assess(site: Site, own: GrassInput | None, *, overtopped: bool) -> Assessment:
    """GABI when `overtopped`, and otherwise STMI."""
    scheme = Schematisation(site, own)
    rows = scheme.rows(
        (*SHARED, *OF_GABI, *OF_STMI),
        water_level=scheme.water_level,
        water_unit_weight=scheme.rules.water_unit_weight,
        crest_level=scheme.crest_level,
        inner_toe_level=scheme.sections.point_level[:, Point.INNER_TOE],
    )
    ledger, outcomes = recording.checked(
        site, lambda row: _outcome(scheme, row, rows[row], overtopped)
    )
    site.draw_water(ledger, scheme.water_level)
    edges = scheme.sections.point_offset[:, Point.OUTER_CREST]
    heads = {
        row: (
            [edges[row], max(outcome.values["phreatic_offset"], edges[row])],
            [outcome.values["phreatic_level"]] * 2,
        )
        for row, outcome in outcomes.items()
        if "phreatic_offset" in outcome.values
    }
    recording.draw(ledger, "head", PHREATIC_LEVEL, heads)
    recording.warn(ledger, [r for r, o in outcomes.items() if o.values.get("warning")], WATER_TERM)
    bare = [
        row
        for row, outcome in outcomes.items()
        if (outcome.verdict, rows[row].dike_type) == (PASS, "sand")
        and rows[row].clay_thickness > 0
        and ("factor" in outcome.values or (outcome.reason == checks.GENTLE and not overtopped))
    ]
    recording.warn(ledger, bare, COVERED_SAND)
    return recording.closed(ledger, outcomes)


def _outcome(scheme: Schematisation, row: int, given: Row, overtopped: bool) -> Outcome:
    rules, slope = scheme.rules, scheme.terrain(row, Point.INNER_TOE, Point.INNER_CREST)
    discharge = _discharge(scheme, row)
    given.overtopping_discharge = discharge.value
    defaults = set(absent(given, "sand_friction_angle"))
    given.sand_friction_angle = given_or(given.sand_friction_angle, rules.sand_friction_angle)
    check = partial(_with_level, checks.gabi if overtopped else checks.stmi, given, slope, rules)
    highest = min(np.fmax(given.water_level, given.daily_phreatic_level), given.crest_level)
    coarse = given.crest_level if overtopped else highest
    outcome = check(given_or(given.inner_toe_level + given.head_above_toe, coarse))
    on_sand = given.dike_type in ("sand", "clay_on_sand")
    feels_head = given.dike_type == "clay_on_sand" or (on_sand and not overtopped)
    if feels_head and outcome.decided_by == DETAILED and absent(given, "head_above_toe"):
        if outcome.verdict != PASS and not absent(given, *FOR_FINE_LEVEL):
            rise, used = _fine_level(scheme, row, given, overtopped)
            outcome = check(rise["phreatic_level"]).having(**rise)
            outcome.assumed |= used
        else:
            defaults.add("head_above_toe")
            outcome.reason = joined([outcome.reason, COARSE if outcome.verdict == FAIL else ""])
    if on_sand and "factor" in outcome.values:
        outcome.assumed |= defaults
    if not feels_head or outcome.decided_by != DETAILED:
        outcome.values |= {"phreatic_level": np.nan}
        del outcome.values["phreatic_offset"]
    if slope.has_void and (outcome.decided_by == DETAILED or outcome.reason == checks.GENTLE):
        outcome.unproved["terrain"] = VOID
    if overtopped and discharge.unknown and outcome.verdict != PASS:
        outcome = _unless_overtopped(outcome, discharge.unknown)
    if outcome.reason in (checks.LITTLE_OVERTOPPING, checks.OVERTOPPED) or (
        overtopped and outcome.verdict == FAIL
    ):
        outcome.assumed |= discharge.assumed
    return _with_remarks(outcome, given, overtopped, rules)


def _discharge(scheme: Schematisation, row: int) -> Discharge:
    load = scheme.at_norm(row)
    if missing := [
        name for name in ("wave_height", "wave_period") if np.isnan(getattr(load, name))
    ]:
        return Discharge(np.nan, lacking(missing))
    slope, limit = scheme.outer_slope(row), scheme.rules.harmless_discharge
    if isinstance(slope, Outcome):
        return Discharge(np.nan, slope)
    if slope.wall or slope.has_void:
        return Discharge(
            np.nan, Outcome(TAILORED, WALL) if slope.wall else lacking({"terrain": VOID})
        )
    value = scheme.discharge(row, slope, slope.crest_level)
    if slope.doubts and value <= limit < scheme.discharge(row, slope, slope.lowest_crest):
        return Discharge(np.nan, lacking(slope.doubts))
    head_on = {"wave_direction"} if np.isnan(load.wave_direction) else set()
    return Discharge(value, assumed=frozenset(slope.assumed | head_on))


def _with_level(
    check: Callable[[Row, GrassRules], Outcome],
    given: Row,
    slope: Slope,
    rules: GrassRules,
    level: float,
) -> Outcome:
    """The steepest part counts; on sand, the steepest below the phreatic level (6.3).

    A cover lifts sooner on a gentle slope, so there the main part is tried as well.
    """
    row = SimpleNamespace(**vars(given))
    row.head_above_toe = given_or(given.head_above_toe, level - row.inner_toe_level)
    by_head = row.dike_type == "clay_on_sand" or (row.dike_type == "sand" and check is checks.stmi)

    def on(cotangent: float) -> Outcome:
        row.inner_slope_cotangent = cotangent
        rise = slope.tallest_rise if row.dike_type == "clay" else math.nan
        row.slope_length = rise * math.hypot(1, cotangent)
        return check(row, rules).having(**{name: getattr(row, name) for name in REPORTED})

    outcome = on(slope.cotangent(high=level if by_head else math.inf))
    if row.dike_type == "clay_on_sand" and "factor" in outcome.values:
        main = on(slope.main_cotangent(level))
        outcome = min(outcome, main, key=lambda found: found.values.get("factor", math.inf))
    return outcome.having(phreatic_level=level, phreatic_offset=-slope.reaches(level))


def _fine_level(
    scheme: Schematisation, row: int, given: Row, overtopped: bool
) -> tuple[dict[str, float], set[str]]:
    """The results of `phreatic_rise`, and the defaults that went into them."""
    rules, outer = scheme.rules, scheme.terrain(row, Point.OUTER_TOE, Point.OUTER_CREST)
    toe = scheme.sections.point_offset[row, Point.INNER_TOE]
    defaults = {"permeability": rules.permeability, "porosity": rules.porosity}
    if overtopped:
        defaults |= {
            "infiltration_capacity": rules.infiltration_capacity,
            "overtopping_duration": rules.overtopping_duration,
            "wet_fraction": 1.0,
        }
    used = absent(given, *defaults)
    values = vars(given) | {name: defaults[name] for name in used}
    values["waterline_distance"] = given_or(
        given.waterline_distance, toe - outer.reaches(given.water_level)
    )
    values["overtopping_discharge"] = math.inf if overtopped else 0.0
    rise = phreatic_rise(SimpleNamespace(**values), rules)
    return rise | {"waterline_distance": values["waterline_distance"]}, set(used)


def _unless_overtopped(outcome: Outcome, unknown: Outcome) -> Outcome:
    """With little overtopping GABI would pass, so nothing worse is known than that this is open."""
    if unknown.verdict == TAILORED:
        return Outcome(TAILORED, unknown.reason, DETAILED, outcome.values)
    return lacking(unknown.missing | outcome.missing, DETAILED).having(**outcome.values)


def _with_remarks(outcome: Outcome, given: Row, overtopped: bool, rules: GrassRules) -> Outcome:
    if outcome.verdict == FAIL and not overtopped:
        outcome.reason = joined([outcome.reason, RESIDUAL_PROFILE])
    if outcome.verdict != NO_DATA and given.dike_type == "clay" and "factor" in outcome.values:
        outcome.assumed.update(absent(given, "clay_thickness"))
    passes_in_detail = (outcome.verdict, outcome.decided_by) == (PASS, DETAILED)
    if passes_in_detail and outcome.values.get("factor_sliding_equilibrium", np.nan) < 1:
        outcome.having(warning=WATER_TERM)
    if not absent(given, "overtopping_discharge"):
        outcome.having(overtopped=float(given.overtopping_discharge > rules.harmless_discharge))
    return outcome


def conclude(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """The warning on the water term holds for a section if it does for any cross-section."""
    warned = section["verdict"] == PASS and any(profiles.get("warning", ()))
    reason = joined([section["reason"], WATER_TERM if warned else ""])
    return recording.worst_category(section, profiles) | {"reason": reason}


def _mechanism(code: str, overtopped: bool) -> Mechanism:
    return Mechanism(
        code,
        "wbi2017",
        partial(assess, overtopped=overtopped),
        needs_loads=True,
        lacks=recording.lacking_waves,
        attributes=(*SHARED, *(OF_GABI if overtopped else OF_STMI)),
        dividers=(
            Divider("inner_slope_cotangent", Text("Inner slope 1:n", "Binnentalud 1:n"), "", 0.5),
            Divider("phreatic_level", PHREATIC_LEVEL, "m NAP", 1.0),
            # No break, because on a real dike the discharge wavers around its limit.
            Divider("overtopped", OVERTOPPED, "", 0.25),
        ),
        conclude=conclude,
    )


GABI, STMI = _mechanism("gabi", overtopped=True), _mechanism("stmi", overtopped=False)
