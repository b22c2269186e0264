"""GABI and STMI for each cross-section, with the phreatic level from coarse to fine (6.6.8)."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Table, repeated
from dijkvak.core.cross_sections import Point
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, given_or
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.unported import Divider, Mechanism
from dijkvak.core.verdict import DETAILED, FAIL, NO_DATA, PASS, Assessment, Outcome
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import inner_checks as checks
from dijkvak.mechanisms.grass import inner_fields as i
from dijkvak.mechanisms.grass.discharge import discharge_at, unless_overtopped
from dijkvak.mechanisms.grass.inner_formulas import phreatic_rise
from dijkvak.mechanisms.grass.loads import lacking_waves
from dijkvak.mechanisms.grass.own import GrassInput
from dijkvak.mechanisms.grass.rules import GrassRules
from dijkvak.mechanisms.grass.schematisation import VOID, Schematisation, furthest_test
from dijkvak.mechanisms.grass.slopes import Slope

SHARED = (
    f.DIKE_TYPE.needed(),
    f.CLAY_THICKNESS,
    f.INNER_CLAY_THICKNESS,
    i.DRAINAGE,
    i.HOLES_EXCLUDED,
    f.UNIT_WEIGHT,
    i.COHESION,
    i.FRICTION_ANGLE,
    i.SAND_FRICTION_ANGLE,
    i.HEAD_ABOVE_TOE,
    i.DAILY_PHREATIC_LEVEL,
    i.SAND_HEIGHT,
    i.HIGH_WATER_DURATION,
    i.WATERLINE_DISTANCE,
    i.PERMEABILITY,
    i.POROSITY,
)
OF_GABI = (i.STIFF_CLAY, i.INFILTRATION_CAPACITY, i.OVERTOPPING_DURATION, i.WET_FRACTION)
OF_STMI = (f.CLAY_CORE_LEVEL, i.EXIT_GRADIENT)
FOR_FINE_LEVEL = ("daily_phreatic_level", "sand_height", "high_water_duration")
RAISE_DISCHARGE = {"wave_direction", "roughness", "outer_toe_level", "grass_lower_level"}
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
THIN_LAYER = Text(
    "This clay dike passes only because the layer that slides is taken as thin as clay_thickness. "
    "Without a clear change in the soil at that depth, leave it empty: the standard takes 1 m.",
    "Deze kleidijk voldoet alleen doordat de afschuivende laag zo dun is genomen als "
    "clay_thickness. "
    "Laat die leeg als de grond op die diepte geen duidelijke overgang heeft: de handleiding neemt "
    "1 m.",
)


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
    ledger = scheme.ledger
    site.draw_water(ledger, scheme.water_level)
    outcomes = scheme.judge(lambda row: _outcome(scheme, row, rows[row], overtopped))
    doubts = repeated("", len(site))
    for row, outcome in outcomes.items():
        if outcome.verdict == PASS:
            doubts[row] = _doubt(outcome, rows[row], overtopped, scheme.rules)
    ledger.warn(doubts != "", doubts)
    return ledger.close()


def _outcome(scheme: Schematisation, row: int, given: Row, overtopped: bool) -> Outcome:
    rules, slope = scheme.rules, scheme.terrain(row, Point.INNER_TOE, Point.INNER_CREST)
    discharge = discharge_at(scheme, row)
    given.overtopping_discharge = discharge.value
    outcome = _coarse_to_fine(scheme, row, given, slope, overtopped)
    if slope.has_void and (outcome.decided_by == DETAILED or outcome.reason == checks.GENTLE):
        outcome.unproved["terrain"] = VOID
    if overtopped and discharge.unknown and outcome.verdict != PASS:
        outcome = unless_overtopped(outcome, discharge.unknown)
    if outcome.reason == checks.OVERTOPPED and _passes_gabi(scheme.site, row):
        _doubt_exemption(scheme, row, given, slope, discharge.assumed & RAISE_DISCHARGE)
    if outcome.reason in (checks.LITTLE_OVERTOPPING, checks.OVERTOPPED) or (
        overtopped and outcome.verdict == FAIL
    ):
        outcome.assumed |= discharge.assumed
    return _with_remarks(outcome, given, overtopped, rules)


def _passes_gabi(site: Site, row: int) -> bool:
    return "gabi" in site.earlier and site.earlier["gabi"].profiles["verdict"][row] == PASS


def _doubt_exemption(
    scheme: Schematisation, row: int, given: Row, slope: Slope, assumed: frozenset[str]
) -> None:
    """A high discharge is not the safe side for a slope that passes GABI and would fail STMI."""
    calm = SimpleNamespace(**vars(given) | {"overtopping_discharge": np.nan})
    if assumed and _coarse_to_fine(scheme, row, calm, slope, False).verdict == FAIL:
        for name in sorted(assumed):
            reason = Text(
                f"it fails unless it is overtopped, and that depends on {name}: give it",
                f"voldoet niet als er geen overslag is, en die hangt af van {name}: geef dat op",
            )
            scheme.ledger.lack(row, name, reason)


def _coarse_to_fine(
    scheme: Schematisation, row: int, given: Row, slope: Slope, overtopped: bool
) -> Outcome:
    """With the highest phreatic level, and with a computed one if that doesn't pass."""
    rules = scheme.rules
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
    if feels_head and outcome.decided_by == DETAILED:
        level = outcome.values["phreatic_level"]
        edge = scheme.sections.point_offset[row, Point.OUTER_CREST]
        offsets = np.array([edge, max(-slope.reaches(level), edge)])
        scheme.ledger.draw(row, "head", PHREATIC_LEVEL, [offsets], [np.full(2, level)])
    else:
        outcome.values["phreatic_level"] = np.nan
    return outcome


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
    return outcome.having(phreatic_level=level)


def _fine_level(
    scheme: Schematisation, row: int, given: Row, overtopped: bool
) -> tuple[dict[str, float], set[str]]:
    """The results of `phreatic_rise`, and the defaults that went into them."""
    rules, outer = scheme.rules, scheme.terrain(row)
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


def _with_remarks(outcome: Outcome, given: Row, overtopped: bool, rules: GrassRules) -> Outcome:
    if outcome.verdict == FAIL and not overtopped:
        outcome.reason = joined([outcome.reason, RESIDUAL_PROFILE])
    if outcome.verdict != NO_DATA and given.dike_type == "clay" and "factor" in outcome.values:
        outcome.assumed.update(absent(given, "clay_thickness"))
    passes_in_detail = (outcome.verdict, outcome.decided_by) == (PASS, DETAILED)
    if passes_in_detail and outcome.values.get("factor_sliding_equilibrium", np.nan) < 1:
        outcome.reason = joined([outcome.reason, WATER_TERM])
    if not absent(given, "overtopping_discharge"):
        outcome.having(overtopped=float(given.overtopping_discharge > rules.harmless_discharge))
    return outcome


def _doubt(outcome: Outcome, given: Row, overtopped: bool, rules: GrassRules) -> str:
    """What a person should know of a pass."""
    computed = "factor" in outcome.values
    if given.dike_type == "sand" and given.clay_thickness > 0:
        as_bare = computed or (outcome.reason == checks.GENTLE and not overtopped)
        return COVERED_SAND if as_bare else ""
    if given.dike_type == "clay" and computed and given.clay_thickness < rules.structured_depth:
        usual = SimpleNamespace(**vars(given) | outcome.values | {"clay_thickness": np.nan})
        return THIN_LAYER if checks.gabi(usual, rules).verdict == FAIL else ""
    return WATER_TERM if WATER_TERM in outcome.reason else ""


def conclude(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """The remark on the water term holds for a section if it does for any cross-section."""
    unsaid = section["verdict"] == PASS and WATER_TERM not in section["reason"]
    doubted = unsaid and any(WATER_TERM in reason for reason in profiles["reason"])
    reason = joined([section["reason"], WATER_TERM if doubted else ""])
    return furthest_test(section, profiles) | {"reason": reason}


def _mechanism(code: str, overtopped: bool) -> "Any":
    return Mechanism(
        code,
        "wbi2017",
        partial(assess, overtopped=overtopped),
        needs_loads=True,
        lacks=lacking_waves,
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
