"""Sliding of the outer cover (GABU): grass-wbi2017, 4.2, 5.1 and 6.4."""

from dataclasses import dataclass

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, objects, take
from dijkvak.core.fields import Field, number, word
from dijkvak.core.inputs import NORM, WATER_LEVELS, Attribute, LoadColumn
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rows import as_table
from dijkvak.core.rules import Rules, built_in_rules
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, FAIL, NOT_APPLICABLE, PASS, SIMPLE, TAILORED, Ledger
from dijkvak.mechanisms.grass import assumptions as a
from dijkvak.mechanisms.grass import cover
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.models.shared import WATER_UNIT_WEIGHT
from dijkvak.mechanisms.grass.reasons import deciding, decimals
from dijkvak.mechanisms.grass.rules import grass_rules
from dijkvak.mechanisms.grass.slopes import Slope

ABOUT = 0.1  # m; the spread of a cover's thickness in the example of 4.2

ENCLOSED_SAND = Text(
    "a sand wedge lies under the cover", "er ligt een zandscheg onder de bekleding"
)
NO_CLAY_COVER = Text(
    "the rules don't cover a dike of bare sand or peat",
    "de regels gelden niet voor een dijk van kaal zand of veen",
)
THICK_COVER = Text(
    "the clay of {clay:.{n}f} m is thicker than the wave height of {waves:.{n}f} m",
    "de kleilaag van {clay:.{n}f} m is dikker dan de golfhoogte van {waves:.{n}f} m",
)
NO_LIMIT = Text(
    "the clay of {clay:.{n}f} m is no thicker than the wave height of {waves:.{n}f} m, and the "
    "detailed rule needs allowed_stability_number",
    "de kleilaag van {clay:.{n}f} m is niet dikker dan de golfhoogte van {waves:.{n}f} m, en de "
    "gedetailleerde regel vraagt allowed_stability_number",
)
STABLE = Text(
    "the stability number of {found:.{n}f} is within the given limit of {allowed:.{n}f}",
    "het stabiliteitsgetal {found:.{n}f} is niet groter dan de opgegeven grens van {allowed:.{n}f}",
)
UNSTABLE = Text(
    "the stability number of {found:.{n}f} is over the given limit of {allowed:.{n}f}",
    "het stabiliteitsgetal {found:.{n}f} is groter dan de opgegeven grens van {allowed:.{n}f}",
)
AGAINST_CLAY = (
    Text("below the clay thickness", "onder de kleidikte"),
    Text("about the clay thickness", "rond de kleidikte"),
    Text("above the clay thickness", "boven de kleidikte"),
)

EVALUATE = "mechanisms.grass.gabu.evaluate"
DENSITY = number(
    "relative_submerged_density",
    "Relative submerged density",
    "Relatieve dichtheid onder water",
    source="grass-wbi2017, 6.4.2",
    formula=EVALUATE,
)
STABILITY_NUMBER = number(
    "stability_number",
    "Stability number",
    "Stabiliteitsgetal",
    source="grass-wbi2017, 6.4",
    formula=EVALUATE,
)
FACTOR = q.FACTOR.qualified(
    "clay thickness / wave height, or else allowed / found stability number",
    "kleidikte / golfhoogte, anders toelaatbaar / berekend stabiliteitsgetal",
).but(formula="mechanisms.grass.gabu.judge")
WAVES_AGAINST_CLAY = word("waves_against_clay", "Wave height", "Golfhoogte")


@dataclass(frozen=True, eq=False)
class Covers(Columns):
    """The input of the formula and of the decision steps. An absent number is NaN."""

    dike_type: Objects
    clay_thickness: Floats  # m
    unit_weight: Floats  # kN/m3, of the saturated cover
    water_unit_weight: Floats  # kN/m3
    sand_wedge: Objects  # True, False or None
    outer_slope_cotangent: Floats
    grass_lower_level: Floats  # m NAP
    water_level: Floats  # m NAP, at the norm
    wave_height: Floats  # m, at the norm
    allowed_stability_number: Floats


@dataclass(frozen=True, eq=False)
class Cases(Covers):
    """The covers of a site, with what the terrain and the user leave in doubt."""

    row: Ints  # the cross-section
    slope: Objects  # the outer Slope
    lowest_examined: Floats  # m NAP
    edge_is_given: Bools  # the user has said where the grass begins
    wedge_is_given: Bools


@dataclass(frozen=True, eq=False)
class Results(Columns):
    relative_submerged_density: Floats
    stability_number: Floats


def schematise(site: Site, ledger: Ledger) -> Cases:
    """Return the cover of each cross-section, on the steepest part of the slope that waves load."""
    rules, cross_sections = grass_rules(site.rules), site.cross_sections
    water_level = cover.require_inputs(site, ledger)
    site.draw_water(ledger, water_level)
    cover.doubt_clay_dike(site, site.attribute(f.CLAY_THICKNESS), ledger)
    rows = np.flatnonzero(ledger.undecided)
    lowest_grass = cover.lowest_grass(site)[rows]
    frequent_level = site.load(q.WATER_LEVEL, 1 / rules.frequent_return_period)[rows]
    lowest_examined = np.fmax(lowest_grass, frequent_level)
    slopes = objects(Slope.outer(cross_sections, row) for row in rows.tolist())

    def given(attribute: Field) -> np.ndarray:
        return site.attribute(attribute)[rows]

    dike_type, clay_thickness = cover.build_up(given(f.DIKE_TYPE), given(f.CLAY_THICKNESS))
    cotangents = map(Slope.cotangent, slopes, lowest_examined, water_level[rows])
    return Cases(
        dike_type=dike_type,
        clay_thickness=clay_thickness,
        unit_weight=given(f.UNIT_WEIGHT),
        water_unit_weight=np.full(len(rows), rules.water_unit_weight),
        sand_wedge=site.attribute_or(a.SAND_WEDGE)[rows],
        outer_slope_cotangent=np.fromiter(cotangents, float),
        grass_lower_level=lowest_grass,
        water_level=water_level[rows],
        wave_height=site.load(q.WAVE_HEIGHT, site.trajectory.norm)[rows],
        allowed_stability_number=given(f.ALLOWED_STABILITY_NUMBER),
        row=rows,
        slope=slopes,
        lowest_examined=lowest_examined,
        edge_is_given=np.isfinite(given(f.GRASS_LOWER_LEVEL)),
        wedge_is_given=~site.lacks(f.SAND_WEDGE)[rows],
    )


def evaluate(covers: Covers, rules: Rules) -> Results:
    """Return the stability number [-] of each cover: Hs / (delta d cos alpha) (6.4).

    The standard's formula for the relative density delta is upside down (6.4.2).
    """
    density = (covers.unit_weight - covers.water_unit_weight) / covers.water_unit_weight
    slope = np.arctan2(1, covers.outer_slope_cotangent)
    resistance = density * covers.clay_thickness * np.cos(slope)
    return Results(density, covers.wave_height / np.where(resistance > 0, resistance, np.nan))


def decide(covers: Covers, results: Results, rules: Rules, ledger: Ledger, rows: Ints) -> None:
    """Take the steps of 4.2 and 5.1 in their order, for the covers of these rows of the ledger."""

    def require(step: str, *needed: tuple[Field, Bools]) -> None:
        is_open = ledger.undecided[rows]
        for field, is_absent in needed:
            ledger.lack(rows[is_open & is_absent], field, by=step)

    dike_type, clay, waves = covers.dike_type, covers.clay_thickness, covers.wave_height
    slope, allowed = covers.outer_slope_cotangent, covers.allowed_stability_number
    no_grass = covers.grass_lower_level >= covers.water_level
    ledger.decide(rows[no_grass], NOT_APPLICABLE, cover.NO_GRASS, SIMPLE)
    ledger.decide(rows[covers.sand_wedge.astype(bool)], TAILORED, ENCLOSED_SAND, SIMPLE)
    ledger.decide(rows[np.isin(dike_type, ["sand", "peat"])], TAILORED, NO_CLAY_COVER, SIMPLE)
    ledger.decide(rows[dike_type == "clay"], PASS, cover.CLAY_DIKE, SIMPLE)
    require(
        SIMPLE,
        (f.DIKE_TYPE, ~dike_type.astype(bool)),
        (f.CLAY_THICKNESS, np.isnan(clay)),
        (q.WAVE_HEIGHT, np.isnan(waves)),
    )
    thickness = {"clay": clay, "waves": waves, "n": decimals(clay, waves)}
    deciding(ledger, rows, SIMPLE)(clay > waves, PASS, THICK_COVER, **thickness)

    decide_each, limit = deciding(ledger, rows, DETAILED), grass_rules(rules).steepest_outer_slope
    decide_each(slope <= limit, TAILORED, cover.TOO_STEEP, slope=slope, limit=limit)
    decide_each(np.isnan(allowed), TAILORED, NO_LIMIT, **thickness)
    require(
        DETAILED, (f.UNIT_WEIGHT, np.isnan(covers.unit_weight)), (q.OUTER_SLOPE, np.isnan(slope))
    )
    found = results.stability_number
    figures = {"found": found, "allowed": allowed, "n": decimals(found, allowed)}
    decide_each(found <= allowed, PASS, STABLE, **figures)
    decide_each(True, FAIL, UNSTABLE, **figures)


def judge(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Decide each cross-section, note what its verdict rests on, and record its sum."""
    rows = cases.row
    decide(cases, results, rules, ledger, rows)
    verdict, in_detail = ledger.verdicts[rows], ledger.steps[rows] == DETAILED
    has_grass, has_void = (
        verdict != NOT_APPLICABLE,
        np.array([s.has_void for s in cases.slope], bool),
    )

    on_sand = cases.dike_type == "clay_on_sand"
    ledger.assume(rows[np.isin(verdict, [PASS, FAIL]) & ~cases.wedge_is_given], a.SAND_WEDGE)
    ledger.assume(rows[(verdict != PASS) & ~cases.edge_is_given], f.GRASS_LOWER_LEVEL)
    ledger.withhold_pass(rows[has_void & in_detail], "terrain", cover.VOID)

    stated = {field.name: getattr(cases, field.name) for field in STATED}
    ledger.record(rows, **stated, **results.table())
    with np.errstate(divide="ignore"):  # calm water has no factor
        by_number = cases.allowed_stability_number / results.stability_number
        by_thickness = cases.clay_thickness / cases.wave_height
    excess = cases.wave_height - cases.clay_thickness
    compared = has_grass & on_sand & np.isfinite(excess)
    against = objects(AGAINST_CLAY)[(excess >= -ABOUT).astype(int) + (excess > ABOUT)]
    ledger.record(rows[compared], waves_against_clay=against[compared])
    is_computed = in_detail & np.isin(verdict, [PASS, FAIL])
    ledger.record(
        rows, factor=np.select([is_computed, compared], [by_number, by_thickness], np.nan)
    )

    seen = cases.take(has_grass & ~has_void)
    cover.draw_examined(ledger, seen.row, seen.slope, seen.lowest_examined, seen.water_level)


def _calculate(row: Row) -> Answer:
    covers, rules, ledger = Covers(**as_table(row)), built_in_rules("wbi2017"), Ledger()
    results = evaluate(covers, rules)
    decide(covers, results, rules, ledger, np.arange(1))
    return take(results.table() | {"verdict": ledger.verdicts, "decided_by": ledger.steps}, 0)


STATED = (
    f.DIKE_TYPE,
    q.WATER_AT_NORM,
    q.WAVE_HEIGHT.qualified("at the norm", "bij de norm"),
    f.GRASS_LOWER_LEVEL,
    q.OUTER_SLOPE,
    f.CLAY_THICKNESS,
    f.unprefixed(f.UNIT_WEIGHT),
    f.ALLOWED_STABILITY_NUMBER,
)

MODEL = Model(
    "gabu",
    Text("Sliding of the outer cover (GABU)", "Afschuiven van de buitenbekleding (GABU)"),
    "grass-wbi2017, 4.2, 5.1 and 6.4",
    (
        f.DIKE_TYPE.needed(),
        q.WAVE_HEIGHT.needed(),
        f.SAND_WEDGE,
        WATER_UNIT_WEIGHT,
        f.CLAY_THICKNESS,
        q.OUTER_SLOPE,
        f.unprefixed(f.UNIT_WEIGHT),
        f.GRASS_LOWER_LEVEL,
        q.WATER_LEVEL,
        f.ALLOWED_STABILITY_NUMBER,
    ),
    (q.VERDICT, q.DECIDED_BY, DENSITY, STABILITY_NUMBER),
    _calculate,
)

GABU = Mechanism(
    code="gabu",
    source="Schematiseringshandleiding grasbekleding (WBI 2017), 4.2, 5.1, 6.4",
    limits=Text(
        "The official detailed formula is not available. Beyond the simple test there is a verdict "
        "only with a limit that the user states, and the form of the stability number is "
        "unconfirmed.",
        "De officiële gedetailleerde formule is niet beschikbaar. Na de eenvoudige toets volgt "
        "alleen een oordeel met een grens van de gebruiker, en de vorm van het stabiliteitsgetal "
        "is onbevestigd.",
    ),
    takes=(
        f.DIKE_TYPE.needed(),
        f.CLAY_THICKNESS,
        f.SAND_WEDGE,
        f.CLAY_CORE_LEVEL,
        f.UNIT_WEIGHT,
        f.ALLOWED_STABILITY_NUMBER,
        f.GRASS_LOWER_LEVEL,
        Attribute(f.OUTER_TOE_LEVEL, ends_section=False),
        NORM,
        WATER_LEVELS,
        LoadColumn(q.WAVE_HEIGHT),
    ),
    assumes=(a.SAND_WEDGE, a.LOWER_EDGE),
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=(FACTOR, q.DECIDED_BY, *STATED, DENSITY, STABILITY_NUMBER),
    gives_per_section=(FACTOR, q.DECIDED_BY, STABILITY_NUMBER),
    models=(MODEL,),
    zones=("outer_slope",),
    dividers=(Divider(q.OUTER_SLOPE, 1.0),),
    breaks=(WAVES_AGAINST_CLAY,),
    conclude=cover.furthest_test,
)
