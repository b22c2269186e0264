"""GEBU's decision steps (grass-wbi2017, 3.2, 4.3, 5.2 and 6.5), and its categories."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import (
    DETAILED,
    FAIL,
    NO_DATA,
    NOT_APPLICABLE,
    PASS,
    SIMPLE,
    TAILORED,
    Ledger,
)
from dijkvak.mechanisms.grass import assumptions as a
from dijkvak.mechanisms.grass import cover, loads
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.gebu.cases import (
    Cases,
    Grass,
    Results,
    Sods,
    evaluate,
    under_loads,
    with_upper_zone,
)
from dijkvak.mechanisms.grass.outer_slope import NO_SLOPE, WALL
from dijkvak.mechanisms.grass.reasons import deciding, decimals
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules
from dijkvak.mechanisms.grass.storm import HOUR
from dijkvak.physics.overtopping.waves import Load

CATEGORIES = ("Iv", "IIv", "IIIv", "IVv", "Vv", "VIv")
ROUND_OFF = 1e-9

EDGES_CROSS = Text(
    "grass_upper_level lies below the toe or grass_lower_level: correct it",
    "grass_upper_level ligt onder de teen of grass_lower_level: verbeter die",
)
LOW_WAVES = Text(
    "the waves of {height:.2f} m are too low to harm the sod (at most {limit:g} m)",
    "de golfhoogte van {height:.2f} m is te laag om de zode te schaden (hoogstens {limit:g} m)",
)
CLAY_CORE = Text(
    "a high clay core under waves of {height:.2f} m, lower than {limit:g} m (unconfirmed rule)",
    "een hoge kleikern bij een golfhoogte van {height:.2f} m, lager dan {limit:g} m (onbevestigde "
    "regel)",
)
HOLDS_IMPACT = Text(
    "the sod withstands the wave impact: its damage of {damage:.{n}f} is under the limit of 1",
    "de zode weerstaat de golfklappen: het schadegetal {damage:.{n}f} is kleiner dan de grens van "
    "1",
)
CLAY_HOLDS = Text(
    "the sod fails, but the clay outlasts the storm: it is loaded for {loaded:.1f} h and lasts "
    "{lasts:.1f} h",
    "de zode faalt, maar de klei doorstaat de storm: belastingduur {loaded:.1f} uur bij een "
    "reststerkte van {lasts:.1f} uur",
)
CLAY_FAILS = Text(
    "wave impact erodes the sod and the clay under it, which is loaded for {loaded:.1f} h and "
    "lasts {lasts:.1f} h",
    "golfklappen eroderen de zode en de klei eronder: belastingduur {loaded:.1f} uur bij een "
    "reststerkte van {lasts:.1f} uur",
)
SOD_FAILS = Text(
    "wave impact erodes the sod: its damage of {damage:.{n}f} is not under the limit of 1; the "
    "official test may still pass on the residual strength of the clay (residual_duration)",
    "golfklappen eroderen de zode: het schadegetal {damage:.{n}f} is niet kleiner dan de grens van "
    "1; de officiële toets kan nog voldoen op de reststerkte van de klei (residual_duration)",
)
HOLDS_RUNUP = Text(
    "the sod withstands the run-up: its damage of {damage:.{n}f} is under the limit of 1",
    "de zode weerstaat de golfoploop: het schadegetal {damage:.{n}f} is kleiner dan de grens van 1",
)
RUNUP_FAILS = Text(
    "the run-up erodes the sod: its damage of {damage:.{n}f} is not under the limit of 1",
    "de golfoploop erodeert de zode: het schadegetal {damage:.{n}f} is niet kleiner dan de grens "
    "van 1",
)
PER_LEVEL = Text(
    "with waves per water level (unconfirmed method)",
    "met golven per waterstand (onbevestigde methode)",
)
ZONES = (Text("run-up", "golfoploop"), Text("wave impact", "golfklap"))
ATTACKED = Text("Most damaged grass", "Zwaarst belaste gras")


def judge(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Decide each cross-section, give it its category, and record and draw its sum."""
    grass, rows = cases.grass, cases.grass.row
    tested = is_left_open(cases, rules, ledger)
    _record_sods(grass, cases.probability, grass_rules(rules), ledger)

    in_detail, found = with_upper_zone(cases.take(tested), results.take(tested), rules)
    computed = detailed_test(in_detail, found, rules, ledger, rows[tested])
    _record_loads(in_detail, ledger)
    _record_damage(in_detail.take(computed), found.take(computed), ledger)
    _draw(in_detail.take(computed), found.take(computed), ledger)

    has_grass = ledger.verdicts[rows] != NOT_APPLICABLE
    ledger.withhold_pass(rows[has_grass & ~grass.sods.dike_type.astype(bool)], f.DIKE_TYPE)
    fails = np.isin(ledger.verdicts[rows], [FAIL, TAILORED])
    ledger.assume(rows[fails & _has_high_core(grass.sods, grass_rules(rules))], a.CLAY_CORE_RULE)
    if not ledger.is_trial:
        _record_categories(grass.take(tested).take(computed), cases.probability, rules, ledger)


def is_left_open(cases: Cases, rules: Rules, ledger: Ledger) -> Bools:
    """Take the steps before the detailed test, and return which cases go on to that."""
    grass, sods, rows = cases.grass, cases.grass.sods, cases.grass.row
    ledger.lack(rows[grass.lower_level > grass.upper_level], f.GRASS_UPPER_LEVEL, EDGES_CROSS)
    no_grass = grass.lower_level >= np.fmin(grass.crest_level, grass.upper_level)
    ledger.decide(rows[no_grass], NOT_APPLICABLE, cover.NO_GRASS, SIMPLE)
    simple_test(sods, grass_rules(rules), ledger, rows)

    is_open = ledger.undecided[rows]
    ledger.lack(rows[is_open & ~sods.sod_quality.astype(bool)], f.SOD_QUALITY)
    ledger.lack(rows[is_open & np.isnan(sods.wave_height)], q.WAVE_HEIGHT)

    is_open = ledger.undecided[rows]
    loads.require_column(ledger, rows[is_open], q.WATER_LEVEL, cases.load.water_level[is_open])
    loads.require_column(ledger, rows[is_open], q.WAVE_HEIGHT, cases.load.wave_height[is_open])
    ledger.lack(rows[is_open & ~grass.water_system.astype(bool)], f.WATER_SYSTEM)
    return ledger.undecided[rows]


def simple_test(sods: Sods, rules: GrassRules, ledger: Ledger, rows: Ints) -> None:
    """Take the steps of 4.3 and 5.2 in their order, for the sods of these rows of the ledger."""
    has_strength = np.isin(sods.sod_quality, list(rules.sods))
    low_waves = has_strength & (sods.wave_height <= rules.harmless_wave_height)
    sheltered = _has_high_core(sods, rules)
    ledger.decide(rows[sods.dike_type == "sand"], TAILORED, cover.ON_SAND, SIMPLE)
    ledger.decide(rows[sods.dike_type == "peat"], TAILORED, cover.ON_PEAT, SIMPLE)
    decide_each = deciding(ledger, rows, SIMPLE, height=sods.wave_height)
    decide_each(low_waves, PASS, LOW_WAVES, limit=rules.harmless_wave_height)
    decide_each(
        sheltered & sods.allow_unconfirmed, PASS, CLAY_CORE, limit=rules.clay_core_wave_height
    )
    ledger.decide(rows[sods.sod_quality == "fragmentary"], TAILORED, cover.FRAGMENTARY, SIMPLE)


def _has_high_core(sods: Sods, rules: GrassRules) -> Bools:
    """Return where the unconfirmed rule of a high clay core under low waves applies."""
    high_core = sods.clay_core_level >= sods.water_level + rules.clay_core_freeboard - ROUND_OFF
    return high_core & (sods.wave_height < rules.clay_core_wave_height)


def exclude_steep_slopes(cotangent: Floats, rules: GrassRules, ledger: Ledger, rows: Ints) -> None:
    """Set aside the slopes that are too steep for the model of wave impact (4.3)."""
    limit = rules.steepest_outer_slope
    decide_each = deciding(ledger, rows, DETAILED, slope=cotangent, limit=limit)
    decide_each(cotangent < limit, TAILORED, cover.TOO_STEEP)


def decide_on_impact(
    results: Results, residual_duration: Floats, ledger: Ledger, rows: Ints
) -> None:
    """Pass where the sod holds, or the clay under it outlasts the storm; fail the other rows."""
    damage, loaded = results.damage, results.loading_after_failure
    hours = {"loaded": loaded / HOUR, "lasts": residual_duration / HOUR}
    decide_each = deciding(ledger, rows, DETAILED, damage=damage, n=decimals(damage, 1), **hours)
    decide_each(damage < 1, PASS, HOLDS_IMPACT)
    decide_each(loaded < residual_duration, PASS, CLAY_HOLDS)
    decide_each(residual_duration > 0, FAIL, CLAY_FAILS)
    decide_each(True, FAIL, SOD_FAILS)


def decide_on_runup(results: Results, ledger: Ledger, rows: Ints) -> None:
    """Pass where the sod holds, and fail the other rows. Under run-up the clay adds nothing."""
    damage = results.damage
    decide_each = deciding(ledger, rows, DETAILED, damage=damage, n=decimals(damage, 1))
    decide_each(damage < 1, PASS, HOLDS_RUNUP)
    decide_each(True, FAIL, RUNUP_FAILS)


def detailed_test(
    cases: Cases, results: Results, rules: Rules, ledger: Ledger, rows: Ints
) -> Bools:
    """Decide the cases in these rows of the ledger. Return which of them their damage decided."""
    constants, slopes = grass_rules(rules), cases.grass.slopes
    struck, washed = cases.is_struck, ~cases.is_struck

    exclude_steep_slopes(cases.outer_slope_cotangent, constants, ledger, rows)
    out_of_reach = struck & (cases.lowest_examined > cases.highest_struck)
    ledger.decide(rows[out_of_reach], NOT_APPLICABLE, cover.NO_GRASS, DETAILED)

    loads.require_column(ledger, rows[washed], q.WAVE_PERIOD, cases.load.wave_period[washed])
    ledger.lack(rows[washed & ledger.undecided[rows] & ~slopes.has_profile], "terrain", NO_SLOPE)
    ledger.decide(rows[washed & slopes.has_wall], TAILORED, WALL, DETAILED)

    for i in np.flatnonzero(ledger.undecided[rows] & cases.storm_problem.astype(bool)):
        ledger.lack(rows[i], f.STORM_DURATION, cases.storm_problem[i])
    computed = ledger.undecided[rows] & cases.attack.astype(bool)
    if (struck := computed & struck).any():
        _test_impact(cases.take(struck), results.take(struck), rules, ledger, rows[struck])
    if (washed := computed & washed).any():
        _test_runup(cases.take(washed), results.take(washed), rules, ledger, rows[washed])
    ledger.remark(rows[computed & cases.waves_per_level.astype(bool)], PER_LEVEL)
    return computed


def _test_impact(cases: Cases, results: Results, rules: Rules, ledger: Ledger, rows: Ints) -> None:
    """Decide on wave impact, and note what the verdicts rest on."""
    grass = cases.grass
    decide_on_impact(results, cases.residual_duration, ledger, rows)
    passes = ledger.verdicts[rows] == PASS
    ledger.assume(rows[~passes & ~grass.residual_is_given], a.RESIDUAL_DURATION)
    cover.assume_each(ledger, rows[passes], grass.slopes.assumed[passes])  # for the zone above
    goes_on = np.fmin(grass.upper_level, grass.crest_level) > cases.load.water_level
    _doubt_roughness(grass.take(goes_on), ledger, rows[goes_on])
    has_void = np.array([slope.has_void for slope in grass.terrain], bool)
    ledger.withhold_pass(rows[has_void], "terrain", cover.VOID)
    _note_storms(grass, grass_rules(rules), ledger, rows)
    loads.note_assumptions(
        ledger, rows, grass.lines, loads.FOR_IMPACT, cases.probability, grass_rules(rules)
    )


def _test_runup(cases: Cases, results: Results, rules: Rules, ledger: Ledger, rows: Ints) -> None:
    """Decide on run-up, and note what the verdicts rest on."""
    grass, constants = cases.grass, grass_rules(rules)
    decide_on_runup(results, ledger, rows)
    _doubt_roughness(grass, ledger, rows)
    cover.assume_each(ledger, rows, grass.slopes.assumed)
    ledger.withhold_pass(rows[grass.slopes.has_void], "terrain", cover.VOID)
    _note_storms(grass, constants, ledger, rows)
    loads.note_assumptions(ledger, rows, grass.lines, loads.FOR_RUNUP, cases.probability, constants)


def _doubt_roughness(grass: Grass, ledger: Ledger, rows: Ints) -> None:
    """Withhold a pass on the run-up over a slope that is far rougher than its revetment is."""
    ledger.contradict(rows[grass.roughness_is_denied], f.ROUGHNESS, cover.TOO_ROUGH)


def _note_storms(grass: Grass, rules: GrassRules, ledger: Ledger, rows: Ints) -> None:
    """Record the defaults that went into the storms, and into the zone that they load."""
    surging = [name for name, (shape, _) in rules.storm.systems.items() if shape == "surge"]
    from_nap = np.isin(grass.water_system, surging) & np.isnan(grass.base_level)
    ledger.assume(rows[grass.tide_is_open], a.TIDE)
    ledger.assume(rows[from_nap], f.BASE_LEVEL)
    # Outside the named water systems the base may lie above NAP, and then the water lingers.
    ledger.withhold_pass(rows[from_nap & (grass.water_system == "other")], f.BASE_LEVEL)
    ledger.assume(rows[~grass.edge_is_given], f.GRASS_LOWER_LEVEL)


def _record_categories(grass: Grass, required: float, rules: Rules, ledger: Ledger) -> None:
    """Record the best category whose loads each sod is shown to withstand (WBI-0G-6)."""
    limits = grass.category_limits
    if not np.isfinite(limits).all():
        return
    verdict = ledger.close().profiles[q.VERDICT.name][grass.row]  # a pass may be withheld
    own = bisect_left(limits, required * (1 - ROUND_OFF))
    category = np.where(verdict == PASS, own, len(limits))

    better = np.flatnonzero(verdict == PASS)
    for stricter in reversed(range(own)):
        better = better[_withstands(grass.take(better), limits[stricter], rules)]
        category[better] = stricter
    worse = np.flatnonzero(verdict == FAIL)
    for milder in range(own + 1, len(limits)):
        holds = _withstands(grass.take(worse), limits[milder], rules)
        category[worse[holds]], worse = milder, worse[~holds]

    decided = verdict != NO_DATA
    ledger.record(grass.row[decided], category=objects(CATEGORIES)[category[decided]])


def _withstands(grass: Grass, probability: float, rules: Rules) -> Bools:
    """Return where the detailed test proves that the loads of a probability do no harm."""
    if not len(grass):
        return np.zeros(0, bool)
    cases = under_loads(grass, probability, grass_rules(rules))
    trial = Ledger(np.zeros(len(grass)), is_trial=True)
    cases, results = with_upper_zone(cases, evaluate(cases, rules), rules)
    detailed_test(cases, results, rules, trial, np.arange(len(grass)))
    return np.isin(trial.close().profiles[q.VERDICT.name], [PASS, NOT_APPLICABLE])


def _record_sods(grass: Grass, required: float, rules: GrassRules, ledger: Ledger) -> None:
    ledger.record(
        grass.row,
        sod_quality=grass.sods.sod_quality,
        wave_height=grass.sods.wave_height,
        wave_class=_wave_classes(grass.sods.wave_height, rules.wave_height_classes),
        grass_lower_level=grass.lower_level,
        required_probability=required,
        category=None,  # until the detailed test gives one
    )


def _wave_classes(wave_height: Floats, limits: Sequence[float]) -> Objects:
    """Return the name of each wave height's class (4.3), or None for an unknown height.

    >>> _wave_classes(np.array([0.25, 0.8, 1.2, np.nan]), [0.25, 0.7, 1.0]).tolist()
    ['0-0.25', '0.7-1', '> 1', None]
    """
    names = [f"{low:g}-{high:g}" for low, high in pairwise([0, *limits])] + [f"> {limits[-1]:g}"]
    found = np.where(np.isnan(wave_height), -1, np.searchsorted(limits, wave_height))
    return objects([*names, None])[found]


def _record_loads(cases: Cases, ledger: Ledger) -> None:
    """Record the loads of the detailed test. They take the place of those at the norm."""
    zone = cases.is_struck.astype(int)
    ledger.record(
        cases.grass.row,
        model=objects(["runup", "impact"])[zone],
        zone=objects(ZONES)[zone],
        water_system=cases.grass.water_system,
        grass_lower_level=cases.lowest_examined,
        outer_slope_cotangent=cases.outer_slope_cotangent,
        peak_water_level=cases.load.water_level,
        wave_height=cases.load.wave_height,
        wave_period=cases.load.wave_period,
        wave_direction=cases.load.wave_direction,
        waves_per_level=objects(waves and _as_inputs(waves) for waves in cases.waves_per_level),
    )


def _as_inputs(waves: Load) -> dict[str, list[float]]:
    """Return waves per water level under the names that the calculator takes them by."""
    names = "wave_levels", q.WAVE_HEIGHT.name, q.WAVE_PERIOD.name
    return {name: column.round(3).tolist() for name, column in zip(names, waves[:3], strict=True)}


def _record_damage(cases: Cases, results: Results, ledger: Ledger) -> None:
    grass = cases.grass
    ledger.record(
        grass.row,
        **results.table(),
        factor=1 / np.where(results.damage > 0, results.damage, np.nan),
        tide_amplitude=grass.tide_amplitude,
        base_level=grass.base_level,
        storm_duration=grass.storm_duration,
        residual_duration=grass.residual_duration,
    )


def _draw(cases: Cases, results: Results, ledger: Ledger) -> None:
    """Draw the grass that is struck or the profile that waves run up, and the worst spot."""
    grass = cases.grass
    seen = cases.take(cases.is_struck & np.array([not s.has_void for s in grass.terrain], bool))
    cover.draw_examined(
        ledger, seen.grass.row, seen.grass.terrain, seen.lowest_examined, seen.highest_struck
    )
    grass.slopes.take(~cases.is_struck).draw(ledger, grass.row[~cases.is_struck])
    damaged = results.damage > 0
    levels = results.critical_level[damaged]
    offsets = np.array([s.reaches(z) for s, z in zip(grass.terrain[damaged], levels, strict=True)])
    ledger.draw(grass.row[damaged], "point", ATTACKED, offsets[:, None], levels[:, None])
