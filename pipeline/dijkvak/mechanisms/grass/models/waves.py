"""Calculator models for run-up, overtopping, profiles and GEKB."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import objects
from dijkvak.core.errors import refusal
from dijkvak.core.fields import (
    Field,
    flag,
    not_negative,
    number,
    positive,
)
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, as_table, given_or, rising, spread_over
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import loads
from dijkvak.mechanisms.grass.gekb import fields as g
from dijkvak.mechanisms.grass.gekb.cases import Crests, critical_discharge, evaluate
from dijkvak.mechanisms.grass.gekb.judge import decide
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models.shared import RULE_SET, RULES, THE_ROW, model
from dijkvak.mechanisms.grass.outer_slope import Barriers
from dijkvak.mechanisms.grass.rules import Budgets
from dijkvak.physics.overtopping.probability import LoadLines
from dijkvak.physics.overtopping.repair import TOLERANCE, has_slope, repaired
from dijkvak.physics.overtopping.waves import Load, ModelFactors, overtopping, required_crest_level

TAW = "TAW 2002, as in DikesOvertopping"
MANUAL = "Schematiseringshandleiding hoogte (2016), 4.3"
LOAD = (q.WATER_LEVEL.needed(), q.WAVE_HEIGHT.needed(), q.WAVE_PERIOD.needed(), q.WAVE_DIRECTION)
FACTORS = tuple(
    positive(
        f"model_factor_{name}",
        f"Model factor, {en}",
        f"Modelfactor, {nl}",
        at_most=20,
        default=default,
    )
    for name, default, (en, nl) in zip(
        ModelFactors._fields,
        RULES.design_factors,
        (
            ("run-up", "golfoploop"),
            ("breaking waves", "brekende golven"),
            ("non-breaking waves", "niet-brekende golven"),
            ("shallow foreshore", "ondiep voorland"),
        ),
        strict=True,
    )
)
REQUIREMENT = (q.NORM.needed(), q.TRAJECTORY_ID, q.LENGTH_EFFECT_FACTOR)
RETURN_PERIODS = Field(
    "return_period",
    Text("Return periods", "Terugkeertijden"),
    "years",
    "numbers",
    required=True,
    above=0,
    thousands=True,
)
ALLOWED_DISCHARGE = positive(
    "allowed_discharge",
    "Allowed discharge",
    "Toelaatbaar overslagdebiet",
    "m3/s/m",
    required=True,
    at_most=0.999,
    hint=Text("Write 1 l/s/m as 0.001.", "Schrijf 1 l/s/m als 0,001."),
)
CRITICAL = (g.CRITICAL_DISCHARGE, g.CRITICAL_DISCHARGE_SD)
GEKB_RESULTS = (
    q.VERDICT,
    q.PROBABILITY,
    q.REQUIRED_PROBABILITY,
    f.CLASS_WAVE_HEIGHT,
    *CRITICAL,
    f.DISCHARGE,
)


def _load(row: Row) -> tuple[Load, ModelFactors]:
    load = Load(*(getattr(row, field.name) for field in LOAD))
    return load, ModelFactors(*(getattr(row, field.name) for field in FACTORS))


def _overtopping(row: Row) -> dict[str, object]:
    profile, crest = s.valid_profile(row)
    runup, flow = overtopping(profile, *_load(row), crest_level=crest, dike_normal=row.dike_normal)
    return {
        "runup_height": runup,
        "runup_level": row.water_level + runup,
        "overtopping_discharge": flow,
    }


def _crest_height(row: Row) -> dict[str, object]:
    if row.x is None:  # a straight slope is carried on to any level, so it needs no crest
        row.crest_level = given_or(row.crest_level, row.outer_toe_level + 1)
    profile, allowed = s.valid_profile(row)[0], row.allowed_discharge
    level = required_crest_level(profile, *_load(row), allowed=allowed, dike_normal=row.dike_normal)
    return {"required_crest_level": level, "freeboard": level - row.water_level}


def _check(row: Row) -> dict[str, object]:
    problems = s.drawn_profile(row).problems()
    return {"valid": not problems, "problems": problems}


def _repair(row: Row) -> dict[str, object]:
    row.roughness = None
    measured = s.drawn_profile(row)
    if not has_slope(measured.z):
        raise refusal(
            "z must rise from the toe to the crest.", "z moet van de teen naar de kruin oplopen."
        )
    profile, wall = repaired(rising(row, "x", 2), measured.z, row.tolerance)
    return {"x": profile.x, "z": profile.z, "wall": wall}


def _budgets(row: Row) -> Budgets:
    return RULES.budgets(row.trajectory_id, row.length_effect_factor)


def _requirement(row: Row) -> dict[str, object]:
    (gekb, gebu), norm = _budgets(row), q.as_probability(row.norm)
    return {
        "length_effect_factor": gekb.length_effect,
        "required_probability_gekb": gekb.required_probability(norm),
        "required_probability_gebu": gebu.required_probability(norm),
    }


def _crests(row: Row) -> Crests:
    """Return the one crest that a row describes."""
    (profile, crest), periods = s.valid_profile(row), rising(row, "return_period", 2)
    columns = (spread_over(row, field.name, len(periods), "return_period") for field in LOAD)
    lines, norm = objects([LoadLines.of(periods, Load(*columns))]), q.as_probability(row.norm)
    required = _budgets(row).gekb.required_probability(norm)
    given, load = as_table(row), loads.carried_on(lines, required)
    wave_height = np.array([given_or(row.class_wave_height, load.wave_height[0])])
    mean, sd = (given[field.name] for field in CRITICAL)
    if len(lacks := absent(row, *(field.name for field in CRITICAL))) == 1:
        raise refusal(
            "give both critical_discharge and critical_discharge_sd, or neither.",
            "geef critical_discharge en critical_discharge_sd allebei, of geen van beide.",
        )
    if lacks:
        mean, sd = critical_discharge(given["sod_quality"], wave_height, RULES)
    return Crests(
        slopes=Barriers(
            objects([profile]), np.array([crest]), given["dike_normal"], np.zeros(1, bool)
        ),
        lines=lines,
        load_at_norm=loads.carried_on(lines, norm),
        load_at_requirement=load,
        required_probability=required,
        sod_quality=given["sod_quality"],
        class_wave_height=wave_height,
        critical_discharge=mean,
        critical_discharge_sd=sd,
        dike_type=given["dike_type"],
        clay_thickness=given["clay_thickness"],
        inner_slope_cotangent=given["inner_slope_cotangent"],
    )


def _gekb(row: Row) -> dict[str, object]:
    crests, ledger = _crests(row), Ledger()
    results = evaluate(crests, RULE_SET)
    decide(crests, results, RULES, ledger, THE_ROW)
    required = np.array([crests.required_probability])
    decision = {"verdict": ledger.verdicts, "required_probability": required}
    return s.stated(GEKB_RESULTS, crests.table() | results.table() | decision)


MODELS = (
    model(
        "overtopping",
        Text("Wave run-up and overtopping", "Golfoploop en golfoverslag"),
        TAW,
        (*s.PROFILE, *LOAD, *FACTORS),
        (
            number(
                "runup_height", "2% run-up above the water", "2%-golfoploop boven het water", "m"
            ),
            number("runup_level", "2% run-up level", "2%-golfoploopniveau", "m NAP"),
            f.DISCHARGE,
        ),
        _overtopping,
    ),
    model(
        "crest-height",
        Text("Required crest level", "Benodigde kruinhoogte"),
        TAW,
        (
            *s.PROFILE,
            *LOAD,
            *FACTORS,
            ALLOWED_DISCHARGE,
        ),
        (
            number(
                "required_crest_level", "Required crest level", "Benodigde kruinhoogte", "m NAP"
            ),
            number("freeboard", "Freeboard", "Waakhoogte", "m"),
        ),
        _crest_height,
    ),
    model(
        "profile-check",
        Text("Check an outer profile", "Controleer een buitenprofiel"),
        MANUAL,
        (s.X.needed(), s.Z.needed(), Field("roughness", f.ROUGHNESS.label).listed()),
        (
            flag("valid", "Valid", "Geldig"),
            Field("problems", Text("Rules that it breaks", "Overtreden regels"), kind="texts"),
        ),
        _check,
    ),
    model(
        "profile-repair",
        Text("Make a measured outer profile valid", "Maak een gemeten buitenprofiel geldig"),
        MANUAL,
        (
            s.X.needed(),
            s.Z.needed(),
            not_negative(
                "tolerance", "Vertical tolerance", "Verticale tolerantie", "m", default=TOLERANCE
            ),
        ),
        (s.X, s.Z, flag("wall", "It has a wall", "Het heeft een wand")),
        _repair,
    ),
    model(
        "grass-requirement",
        Text("Requirements for GEKB and GEBU", "Faalkanseisen voor GEKB en GEBU"),
        "grass-wbi2017, 6.2 and Table C.1",
        REQUIREMENT,
        (
            q.LENGTH_EFFECT_FACTOR,
            number(
                "required_probability_gekb",
                "Requirement for GEKB",
                "Faalkanseis voor GEKB",
                "1/year",
            ),
            number(
                "required_probability_gebu",
                "Requirement for GEBU",
                "Faalkanseis voor GEBU",
                "1/year",
            ),
        ),
        _requirement,
    ),
    model(
        "gekb",
        Text(
            "Erosion of crest and inner slope (GEKB), an estimate",
            "Erosie van kruin en binnentalud (GEKB), een schatting",
        ),
        "grass-wbi2017, 4.5 and 6.7",
        (
            *s.PROFILE,
            RETURN_PERIODS,
            *map(Field.listed, LOAD),
            f.SOD_QUALITY.needed(),
            *REQUIREMENT,
            f.CLASS_WAVE_HEIGHT,
            *CRITICAL,
            f.DIKE_TYPE,
            f.CLAY_THICKNESS,
            q.INNER_SLOPE,
        ),
        GEKB_RESULTS,
        _gekb,
    ),
)
