"""Erosion of crest and inner slope for each cross-section: an estimate from the load table."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Table
from dijkvak.core.cross_sections import Point
from dijkvak.core.loads import interpolated
from dijkvak.core.mechanism import Budget
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, given_or
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.unported import Divider, Mechanism
from dijkvak.core.verdict import DETAILED, FAIL, PASS, TAILORED, Assessment, Outcome, is_missing
from dijkvak.mechanisms.grass import crest_check
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.loads import lacking_columns, lacking_waves, load_at, note_loads
from dijkvak.mechanisms.grass.own import GrassInput
from dijkvak.mechanisms.grass.rules import grass_rules
from dijkvak.mechanisms.grass.schematisation import (
    OUTER_PROFILE,
    OUTER_SLOPE,
    VOID,
    WALL,
    OuterSlope,
    Schematisation,
)
from dijkvak.physics.overtopping.probability import Exceedance

ATTRIBUTES = (
    f.SOD_QUALITY.needed(),
    f.INNER_SOD_QUALITY,
    f.DIKE_TYPE.needed(),
    f.CLAY_THICKNESS,
    f.INNER_CLAY_THICKNESS,
    f.CLASS_WAVE_HEIGHT,
    f.FFQ,
)
LOADS = ("water_level", "wave_height", "wave_period")
REQUIRED_CREST = Text("Crest level that would pass", "Kruinhoogte die zou voldoen")
BELOW_CURVE = Text(
    "GEKB passes on the estimate, but the crest lies below the level that the ffq curve requires.",
    "GEKB voldoet volgens de schatting, maar de kruin ligt onder het HBN van de ffq-lijn.",
)
NO_CURVE = Text(
    "No crest level curve under [grass] belongs to this place and reaches the requirement. Name "
    "its folder in the attribute ffq.",
    "Geen frequentielijn onder [grass] hoort bij deze plek en reikt tot de faalkanseis. Noem de "
    "map in het attribuut ffq.",
)
FROM_THE_LAND = Text(
    "GEKB passes under waves that come from the land. Check that wave_direction is where they come "
    "from, and that the table holds the waves that do reach this dike.",
    "GEKB voldoet bij golven die van het land komen. Controleer of wave_direction de richting is "
    "waaruit ze komen, en of de tabel de golven bevat die deze dijk wel bereiken.",
)
UNUSED_PROFILES = Text(
    "[grass] lists profiles, but the attribute prfl names none here, so the terrain is used.",
    "[grass] noemt profiles, maar het attribuut prfl wijst er hier geen aan, dus geldt het "
    "terrein.",
)


def budget(trajectory: Trajectory, rules: Rules) -> Budget:
    return grass_rules(rules).budgets(trajectory.id)[0]


def assess(site: Site, own: GrassInput | None) -> Assessment:
    scheme = Schematisation(site, own)
    required = budget(site.trajectory, site.rules).required_probability(site.trajectory.norm)
    rows = scheme.rows(ATTRIBUTES, required_probability=required)
    site.draw_water(scheme.ledger, scheme.water_level)
    outcomes = scheme.judge(lambda row: _outcome(scheme, row, rows[row]))
    _warn(scheme, outcomes)
    return scheme.ledger.close()


def _outcome(scheme: Schematisation, row: int, given: Row) -> Outcome:
    slope, inner = scheme.outer_slope(row), scheme.terrain(row, Point.INNER_TOE, Point.INNER_CREST)
    given.inner_slope_cotangent = inner.cotangent()
    load = load_at(scheme.loads(row), given.required_probability)
    missing = lacking_columns(load, *LOADS)
    given.class_wave_height = given_or(given.class_wave_height, load.wave_height)
    missing |= {name: is_missing(name) for name in absent(given, "sod_quality")}
    outside = crest_check.outside_the_model(given, scheme.rules)
    if outside and outside.verdict == TAILORED:
        outcome = outside
    elif isinstance(slope, OuterSlope) and slope.wall and not outside:
        outcome = Outcome(TAILORED, WALL, DETAILED)
    elif missing or outside or isinstance(slope, Outcome):
        for lacking in (slope, outside):
            missing |= lacking.missing if isinstance(lacking, Outcome) else {}
        outcome = Outcome.lacking(missing)
    else:
        outcome = _estimate(scheme, row, given, slope)
        thin = not given.clay_thickness >= scheme.rules.thinnest_clay_gekb
        if slope.has_void or (inner.has_void and thin and given.dike_type == "clay_on_sand"):
            outcome.unproved["terrain"] = VOID
        outcome.unproved |= {name: is_missing(name) for name in absent(given, "dike_type")}
    if isinstance(slope, OuterSlope):
        outcome.having(**_profile_fields(slope), **_hydra_fields(scheme, row, given, slope))
        _draw(scheme, row, slope, outcome.values.get("required_crest_level", np.nan))
        if not slope.wall:
            outcome.having(overtopping_discharge=scheme.discharge(row, slope, slope.crest_level))
    normal = scheme.dike_normal[row]
    reported = ("sod_quality", "class_wave_height", "inner_slope_cotangent", "required_probability")
    return outcome.having(
        **{name: getattr(given, name) for name in reported},
        dike_normal=normal,
        facing=180 - abs(normal - 180),  # has no jump at north
        wave_angle=load.angle(normal),
        location_id=scheme.site.load_curves[row].id,
    )


def _estimate(scheme: Schematisation, row: int, given: Row, slope: OuterSlope) -> Outcome:
    rules, required = scheme.rules, given.required_probability
    critical = crest_check.critical_discharge(given.sod_quality, given.class_wave_height, rules)
    model = crest_check.exceedance(
        slope.profile, scheme.dike_normal[row], scheme.loads(row), critical, rules
    )
    probability = model.probability(slope.crest_level)
    outcome = crest_check.probability_outcome(probability, required)
    outcome.assumed |= slope.assumed
    note_loads(outcome, scheme.loads(row), required, rules, *LOADS)
    if (
        outcome.verdict == PASS
        and slope.doubts
        and model.probability(slope.lowest_crest) > required
    ):
        outcome.unproved |= slope.doubts
    if outcome.verdict == FAIL:
        level = _required_crest_level(model, required, slope.crest_level)
        outcome.having(required_crest_level=round(level + slope.most_subsidence, 3))
    return outcome.having(
        probability=probability, critical_discharge=critical[0], critical_discharge_sd=critical[1]
    )


def _required_crest_level(model: Exceedance, required: float, crest_level: float) -> float:
    """A raised dike has the slope of its body, and not that of the rounded edge of its crest."""
    raised = replace(model, profile=model.profile.without_rounded_top())
    level = raised.required_crest_level(required, crest_level)
    if model.probability(level) > required:
        return model.required_crest_level(required, level)
    return level


def _profile_fields(slope: OuterSlope) -> dict[str, Any]:
    profile = slope.profile
    return {
        "profile_source": slope.source,
        "profile_x": profile.x.tolist(),
        "profile_z": profile.z.tolist(),
        "profile_roughness": profile.roughness.tolist(),
        "berm_width": profile.berm_width,
        "crest_level": slope.crest_level,
        "subsidence": slope.subsidence,
    }


def _hydra_fields(
    scheme: Schematisation, row: int, given: Row, slope: OuterSlope
) -> dict[str, Any]:
    """Of several curves for one place, such as for 1 and 5 l/s/m, the highest counts."""
    curves = scheme.own.curves_named(given.ffq or scheme.site.load_curves[row].id)
    years = 1 / given.required_probability
    level = np.max([interpolated(c.return_period, c.level, years) for c in curves] or [np.nan])
    return {"hydra_crest_level": level, "hydra_crest_margin": slope.crest_level - level}


def _draw(scheme: Schematisation, row: int, slope: OuterSlope, required_level: float) -> None:
    scheme.ledger.draw(row, "line", OUTER_PROFILE, [slope.profile.x], [slope.profile.z])
    if np.isfinite(required_level):
        edges = scheme.sections.point_offset[row, [Point.OUTER_CREST, Point.INNER_CREST]]
        scheme.ledger.draw(row, "line", REQUIRED_CREST, [edges], [np.full(2, required_level)])


def _warn(scheme: Schematisation, outcomes: Mapping[int, Outcome]) -> None:
    ledger, own = scheme.ledger, scheme.own
    shown = {row: o.values for row, o in outcomes.items() if "profile_x" in o.values}
    passing = {row: values for row, values in shown.items() if outcomes[row].verdict == PASS}
    ledger.warn([r for r, v in passing.items() if v["hydra_crest_margin"] < 0], BELOW_CURVE)
    ledger.warn([r for r, v in passing.items() if v["wave_angle"] > 90], FROM_THE_LAND)
    small = [r for r, v in shown.items() if 0 < v["subsidence"] < f.LEAST_TOTAL_SUBSIDENCE]
    ledger.warn(small, f.MAY_BE_YEARLY)
    if own.curves:
        ledger.warn([r for r, v in shown.items() if np.isnan(v["hydra_crest_margin"])], NO_CURVE)
    if own.slopes and f.PRFL.name not in scheme.site.attributes:
        ledger.warn(list(shown), UNUSED_PROFILES)


def conclude(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """The level that makes every cross-section pass need not be the governing one's."""
    nothing = np.full(1, np.nan)
    level = np.fmax.reduce(profiles.get("required_crest_level", nothing).astype(float))
    margin = np.fmin.reduce(profiles.get("hydra_crest_margin", nothing).astype(float))
    found = {"required_crest_level": level, "hydra_crest_margin": margin}
    if section["verdict"] != FAIL or np.isnan(level):
        return found
    rounded = np.ceil(level * 100 - 1e-6) / 100
    remedy = Text(
        f"a crest at NAP {rounded:+.2f} m would pass",
        f"een kruin op NAP {rounded:+.2f} m zou voldoen",
    )
    return found | {"reason": joined([section["reason"], remedy])}


GEKB = Mechanism(
    "gekb",
    "wbi2017",
    assess,
    needs_loads=True,
    lacks=lacking_waves,
    attributes=(*ATTRIBUTES, *OUTER_SLOPE),
    dividers=(
        Divider("crest_level", Text("Crest level", "Kruinhoogte"), "m NAP", 0.25),
        Divider("berm_width", Text("Berm width", "Bermbreedte"), "m", 4.0),
        Divider(
            "facing",
            Text("Dike normal, east or west of north", "Dijknormaal, oost of west van noord"),
            "°",
            30.0,
        ),
        Divider("wave_angle", Text("Angle of the waves", "Hoek van golfinval"), "°", 30.0),
        Divider("class_wave_height", Text("Wave height", "Golfhoogte"), "m", 0.3),
        Divider("inner_slope_cotangent", Text("Inner slope 1:n", "Binnentalud 1:n"), "", 1.0),
    ),
    breaks=(
        Divider(
            "critical_discharge", Text("Critical discharge", "Kritiek overslagdebiet"), "m3/s/m", 0
        ),
    ),
    budget=budget,
    conclude=conclude,
)
