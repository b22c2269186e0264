"""The decision steps for the inner cover: with overtopping (GABI) and without (STMI)."""

import math

from dijkvak.core.model import Row
from dijkvak.core.rows import absent
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, FAIL, NOT_APPLICABLE, PASS, SIMPLE, TAILORED, Outcome
from dijkvak.mechanisms.grass import inner_formulas as formulas
from dijkvak.mechanisms.grass.outer_checks import CLAY_DIKE
from dijkvak.mechanisms.grass.rules import GrassRules

LITTLE_OVERTOPPING = Text(
    "too little overtopping to matter", "te weinig overslag om van belang te zijn"
)
OVERTOPPED = Text("with this much overtopping GABI applies", "bij zoveel overslag geldt GABI")
GENTLE = Text("the inner slope is gentle enough", "het binnentalud is flauw genoeg")
DRAINED = Text("the toe is drained", "de teen is gedraineerd")
HIGH_CORE = Text("the clay core is higher than the water", "de kleikern is hoger dan de waterstand")
PEAT = Text("the rules don't cover a peat dike", "de regels gelden niet voor een veendijk")
DRY = Text(
    "the phreatic level stays below the inner toe", "het freatisch vlak blijft onder de binnenteen"
)
HOLDS = Text("the inner slope holds", "het binnentalud houdt stand")
FAILS = {
    "uplift": Text("the cover is lifted", "de bekleding wordt opgedrukt"),
    "washout": Text("sand washes out", "er spoelt zand uit"),
    "sliding": Text("the top layer slides", "de toplaag schuift af"),
}
SOIL = ("unit_weight", "cohesion", "friction_angle")


def gabi(row: Row, rules: GrassRules) -> Outcome:
    """grass-wbi2017, 7.2 and appendix D."""
    formula = {
        "clay": formulas.clay_dike,
        "clay_on_sand": formulas.clay_on_sand,
        "sand": formulas.bare_sand,
    }.get(row.dike_type)
    values = formula(row, rules) if formula else {}
    return (_gabi_simple(row, rules) or _detailed(row, values, rules)).having(**values)


def stmi(row: Row, rules: GrassRules) -> Outcome:
    """Schematiseringshandleiding microstabiliteit, chapters 2 and 4, with the same formulas."""
    submerged = row.exit_gradient >= 0
    sand = formulas.submerged_sand if submerged else formulas.bare_sand
    formula = {"clay_on_sand": formulas.clay_on_sand, "sand": sand}.get(row.dike_type)
    values = formula(row, rules) if formula else {}
    if simple := _stmi_simple(row, submerged, rules):
        return simple.having(**values)
    if row.dike_type == "sand" and not submerged and row.head_above_toe <= 0:
        return Outcome(PASS, DRY, DETAILED)
    return _detailed(row, values, rules).having(**values)


def _gabi_simple(row: Row, rules: GrassRules) -> Outcome | None:
    if row.overtopping_discharge <= rules.harmless_discharge:
        return Outcome(PASS, LITTLE_OVERTOPPING, SIMPLE)
    on_sand = row.dike_type in ("sand", "clay_on_sand")
    for_clay = rules.safe_stiff_clay_slope if row.stiff_clay else rules.safe_clay_slope
    safe = rules.safe_slope if on_sand else for_clay if row.dike_type == "clay" else math.inf
    if row.inner_slope_cotangent >= safe:
        return Outcome(PASS, GENTLE, SIMPLE)
    return Outcome(PASS, DRAINED, SIMPLE) if on_sand and row.drainage else None


def _stmi_simple(row: Row, submerged: bool, rules: GrassRules) -> Outcome | None:
    if row.overtopping_discharge > rules.harmless_discharge:
        return Outcome(NOT_APPLICABLE, OVERTOPPED, SIMPLE)
    if row.dike_type == "clay":
        return Outcome(PASS, CLAY_DIKE, SIMPLE)
    if row.clay_core_level > row.water_level:
        return Outcome(PASS, HIGH_CORE, SIMPLE)
    if row.drainage and row.dike_type in ("sand", "clay_on_sand"):
        return Outcome(PASS, DRAINED, SIMPLE)
    if row.dike_type == "sand" and not submerged and row.inner_slope_cotangent >= rules.safe_slope:
        return Outcome(PASS, GENTLE, SIMPLE)
    return None


def _detailed(row: Row, values: dict[str, float], rules: GrassRules) -> Outcome:
    """The smallest of the factors that count governs."""
    if row.dike_type == "peat":
        return Outcome(TAILORED, PEAT, DETAILED)
    covered = row.dike_type == "clay_on_sand"
    if covered and row.head_above_toe <= 0:
        return Outcome(PASS, DRY, DETAILED)
    needed = {
        "clay": SOIL,
        "clay_on_sand": (*SOIL, "clay_thickness", "head_above_toe"),
        "sand": ("unit_weight",),
    }.get(row.dike_type, ("dike_type",))
    if names := absent(row, *needed, "inner_slope_cotangent"):
        return Outcome.lacking(names, DETAILED)
    factors = {way: values[f"factor_{way}"] for way in FAILS if f"factor_{way}" in values}
    sealed = covered and (row.holes_excluded or row.clay_thickness >= rules.washout_thickness)
    if sealed or math.isnan(factors.get("washout", 0)):
        del factors["washout"]
    governing = min(factors, key=factors.__getitem__)
    found = {"factor": factors[governing], "governing": governing}
    if all(factor >= 1 for factor in factors.values()):
        return Outcome(PASS, HOLDS, DETAILED, found)
    return Outcome(FAIL, FAILS[governing], DETAILED, found)
