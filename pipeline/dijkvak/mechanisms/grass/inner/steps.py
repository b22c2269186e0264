"""The decision steps for the inner cover: with overtopping (GABI) and without (STMI)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Columns, Floats, Objects, objects
from dijkvak.core.fields import Field
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, FAIL, NO_DATA, NOT_APPLICABLE, PASS, SIMPLE, TAILORED
from dijkvak.mechanisms.grass import cover
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.inner import fields as i
from dijkvak.mechanisms.grass.inner.formulas import Covers, Results
from dijkvak.mechanisms.grass.reasons import decimals
from dijkvak.mechanisms.grass.rules import GrassRules


@dataclass(frozen=True, eq=False)
class Step:
    """One way in which a cover gets its verdict."""

    verdict: str
    test: str  # SIMPLE or DETAILED
    reason: Text  # with places for what `figures` gives


LITTLE_OVERTOPPING = Step(
    PASS,
    SIMPLE,
    Text(
        "too little overtopping to matter: {discharge:.2g} l/s/m, where {harmless:g} l/s/m is "
        "allowed",
        "het overslagdebiet van {discharge:.2g} l/s/m is niet groter dan de grens van {harmless:g} "
        "l/s/m",
    ),
)
OVERTOPPED = Step(
    NOT_APPLICABLE,
    SIMPLE,
    Text(
        "GABI applies, as the overtopping of {discharge:,.2f} l/s/m is more than {harmless:g} "
        "l/s/m",
        "GABI geldt, want het overslagdebiet van {discharge:,.2f} l/s/m is groter dan {harmless:g} "
        "l/s/m",
    ),
)
GENTLE = Step(
    PASS,
    SIMPLE,
    Text(
        "the inner slope of 1:{slope:.1f} is gentle enough, as 1:{safe_slope:g} will do",
        "het binnentalud van 1:{slope:.1f} is flauw genoeg, want 1:{safe_slope:g} volstaat",
    ),
)
DRAINED = Step(PASS, SIMPLE, Text("the toe is drained", "de teen is gedraineerd"))
CLAY_DIKE = Step(PASS, SIMPLE, cover.CLAY_DIKE)
HIGH_CORE = Step(
    PASS,
    SIMPLE,
    Text(
        "the clay core (NAP {core:+.2f} m) is higher than the water (NAP {water:+.2f} m)",
        "de kleikern (NAP {core:+.2f} m) is hoger dan de waterstand (NAP {water:+.2f} m)",
    ),
)
PEAT = Step(
    TAILORED,
    DETAILED,
    Text("the rules don't cover a peat dike", "de regels gelden niet voor een veendijk"),
)
DRY = Step(
    PASS,
    DETAILED,
    Text(
        "the phreatic level stays below the inner toe",
        "het freatisch vlak blijft onder de binnenteen",
    ),
)
LACKS_INPUT = Step(NO_DATA, DETAILED, Text("", ""))  # `lacking` says which
HOLDS = Step(
    PASS,
    DETAILED,
    Text(
        "the inner slope holds: its least factor of {factor:.{n}f} meets the required 1",
        "het binnentalud houdt stand: de laagste factor {factor:.{n}f} voldoet aan de vereiste 1",
    ),
)
LIFTS, WASHES_OUT, SLIDES = (
    Step(
        FAIL,
        DETAILED,
        Text(
            en + ": the factor of {factor:.{n}f} is lower than the required 1",
            nl + ": de factor {factor:.{n}f} is lager dan de vereiste 1",
        ),
    )
    for en, nl in (
        ("the cover is lifted", "de bekleding wordt opgedrukt"),
        ("sand washes out", "er spoelt zand uit"),
        ("the top layer slides", "de toplaag schuift af"),
    )
)

Applicable = list[tuple[Bools, Step]]  # each with the covers that it applies to


@dataclass(frozen=True, eq=False)
class Decisions(Columns):
    """The step that decides each cover, with the results that go with it."""

    step: Objects
    results: Results  # `factor` and `governing` only where they decide

    @cached_property
    def verdict(self) -> Objects:
        return objects(step.verdict for step in self.step)

    @cached_property
    def test(self) -> Objects:
        return objects(step.test for step in self.step)

    @property
    def by_factor(self) -> Bools:
        """Where the least factor decides."""
        return self.results.governing.astype(bool)


def decide(covers: Covers, results: Results, rules: GrassRules) -> Decisions:
    """Return for each cover the first step that applies to it."""
    simple = _gabi_simple(covers, rules) if covers.is_soaked else _stmi_simple(covers, rules)
    before_factors = [*simple, *_without_factors(covers)]
    applies, steps = zip(*before_factors, *_by_factor(results), strict=True)
    first = np.argmax(applies, axis=0)
    step, by_factor = objects(steps)[first], first >= len(before_factors)
    no_outflow = covers.is_bare_sand & (step == DRY)  # which the factors of bare sand suppose
    shown = replace(
        results,
        factor=np.where(by_factor, results.factor, np.nan),
        governing=np.where(by_factor, results.governing, np.array(None)),
        factor_washout=np.where(no_outflow, np.nan, results.factor_washout),
        factor_sliding=np.where(no_outflow, np.nan, results.factor_sliding),
    )
    return Decisions(step, shown)


def figures(covers: Covers, results: Results, rules: GrassRules) -> dict[str, object]:
    """Return the values that the reasons of the steps name, with discharges in l/s/m."""
    return {
        "discharge": 1000 * covers.overtopping_discharge,
        "harmless": 1000 * rules.harmless_discharge,
        "slope": covers.inner_slope_cotangent,
        "safe_slope": _safe_slope(covers, rules),
        "core": covers.clay_core_level,
        "water": covers.water_level,
        "factor": results.factor,
        "n": decimals(results.factor, 1),
    }


def _safe_slope(covers: Covers, rules: GrassRules) -> Floats:
    """Return the cotangent from which an inner slope needs no sum (grass-wbi2017, 7.2)."""
    return np.select(
        [covers.has_sand_core, covers.is_clay & covers.stiff_clay, covers.is_clay],
        [rules.safe_slope, rules.safe_stiff_clay_slope, rules.safe_clay_slope],
        np.inf,
    )


def _gabi_simple(covers: Covers, rules: GrassRules) -> Applicable:
    """Return GABI's simple test (grass-wbi2017, 7.2)."""
    safe_slope = _safe_slope(covers, rules)
    return [
        (covers.overtopping_discharge <= rules.harmless_discharge, LITTLE_OVERTOPPING),
        (covers.inner_slope_cotangent >= safe_slope, GENTLE),
        (covers.has_sand_core & covers.drainage, DRAINED),
    ]


def _stmi_simple(covers: Covers, rules: GrassRules) -> Applicable:
    """Return STMI's simple test (Schematiseringshandleiding microstabiliteit, chapters 2 and 4)."""
    is_gentle = covers.inner_slope_cotangent >= rules.safe_slope
    return [
        (covers.overtopping_discharge > rules.harmless_discharge, OVERTOPPED),
        (covers.is_clay, CLAY_DIKE),
        (covers.clay_core_level > covers.water_level, HIGH_CORE),
        (covers.has_sand_core & covers.drainage, DRAINED),
        (covers.is_bare_sand & ~covers.is_submerged & is_gentle, GENTLE),
    ]


def _without_factors(covers: Covers) -> Applicable:
    """Return the steps of the detailed test that come before its formulas."""
    may_be_dry = covers.feels_head & ~(covers.is_bare_sand & covers.is_submerged)
    return [
        (covers.dike_type == "peat", PEAT),
        (may_be_dry & (covers.head_above_toe <= 0), DRY),
        (np.any([is_absent for is_absent, _ in lacking(covers)], axis=0), LACKS_INPUT),
    ]


def _by_factor(results: Results) -> Applicable:
    """Return the steps in which the least factor decides (appendix D)."""
    return [
        (results.factor >= 1, HOLDS),
        (results.governing == "uplift", LIFTS),
        (results.governing == "washout", WASHES_OUT),
        (results.governing == "sliding", SLIDES),
    ]


def lacking(covers: Covers) -> Iterator[tuple[Bools, Field]]:
    """Yield each input of the formulas, after the covers that need it and lack it."""
    has_clay = covers.is_clay | covers.is_clay_on_sand
    yield ~(has_clay | covers.is_bare_sand), f.DIKE_TYPE
    yield covers.is_clay_on_sand & np.isnan(covers.clay_thickness), f.CLAY_THICKNESS
    yield covers.is_clay_on_sand & np.isnan(covers.head_above_toe), i.HEAD_ABOVE_TOE
    yield np.isnan(covers.inner_slope_cotangent), q.INNER_SLOPE
    yield (has_clay | covers.is_bare_sand) & np.isnan(covers.unit_weight), f.UNIT_WEIGHT
    yield has_clay & np.isnan(covers.cohesion), i.COHESION
    yield has_clay & np.isnan(covers.friction_angle), i.FRICTION_ANGLE
