"""GEKB's decision steps (grass-wbi2017, 4.5 and 6.7), and what a person should know of them."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, FAIL, PASS, TAILORED, Ledger
from dijkvak.mechanisms.grass import cover, loads
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.gekb.cases import (
    Cases,
    Crests,
    Results,
    strengths,
    wave_class,
)
from dijkvak.mechanisms.grass.gekb.fields import DESIGN_POINT
from dijkvak.mechanisms.grass.gekb.remedy import required_crest_level
from dijkvak.mechanisms.grass.outer_slope import NO_SLOPE, WALL
from dijkvak.mechanisms.grass.reasons import deciding
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules
from dijkvak.physics.loads.overtopping import ROUGH, Overtopping, Strength

HIGH_WAVES = Text(
    "the waves of {height:.2f} m lie beyond the highest class, which ends at {limit:g} m",
    "de golfhoogte van {height:.2f} m valt buiten de hoogste golfhoogteklasse, die tot {limit:g} m "
    "loopt",
)
THIN_AND_STEEP = Text(
    "the clay of {clay:.2f} m is thinner than {least:.2f} m, on an inner slope of 1:{slope:.1f} "
    "that is steeper than 1:{limit:g}",
    "de kleilaag van {clay:.2f} m is dunner dan {least:.2f} m, op een binnentalud van "
    "1:{slope:.1f} dat steiler is dan 1:{limit:g}",
)
MEETS = Text(
    "the {kind} of {found:odds} per year meets the requirement of {required:odds}",
    "de {kind} van {found:odds} per jaar voldoet aan de doorsnede-eis van {required:odds}",
)
EXCEEDS = Text(
    "the {kind} of {found:odds} per year exceeds the requirement of {required:odds}",
    "de {kind} van {found:odds} per jaar is groter dan de doorsnede-eis van {required:odds}",
)
ESTIMATED = Text("estimated probability", "geschatte faalkans")
COMPUTED = Text("failure probability", "faalkans")
REQUIRED_CREST = Text("Crest level that would pass", "Kruinhoogte die zou voldoen")
BELOW_CURVE = Text(
    "GEKB passes, but the crest lies below the level that the ffq curve requires.",
    "GEKB voldoet, maar de kruin ligt onder het HBN van de ffq-lijn.",
)
NO_CURVE = Text(
    "No crest level curve under [grass] belongs to this place and reaches the requirement. Name "
    "its folder in the attribute ffq.",
    "Geen frequentielijn onder [grass] hoort bij deze plek en reikt tot de faalkanseis. Noem de "
    "map in het attribuut ffq.",
)
UNUSED_PROFILES = Text(
    "[grass] lists profiles, but the attribute prfl names none here, so the terrain is used.",
    "[grass] noemt profiles, maar het attribuut prfl wijst er hier geen aan, dus geldt het "
    "terrein.",
)


def judge(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Decide each cross-section, note what its verdict rests on, and record and draw its sum."""
    constants = grass_rules(rules)
    estimated = decide(cases, results, constants, ledger, cases.row)
    _note_doubts(cases.take(estimated), constants, ledger)
    # A crest under the water has failed already, and keeps the probability if there is one.
    fails = (ledger.verdicts[cases.row] == FAIL) & np.isfinite(results.probability)
    estimated |= fails
    _record_crests(cases, results, ledger)
    _record_slopes(cases.take(cases.slopes.has_profile), ledger)
    ledger.record(
        cases.row[estimated],
        probability=results.probability[estimated],
        critical_discharge=cases.critical_discharge[estimated],
        critical_discharge_sd=cases.critical_discharge_sd[estimated],
    )
    if ledger.is_trial:
        return
    if cases.is_likely:
        is_summed = estimated & results.sum.astype(bool)
        _record_storms(cases.take(is_summed), results.sum[is_summed], constants, ledger)
    _record_remedy(cases.take(fails), results.probability[fails], constants, ledger)
    _warn(cases.take(cases.slopes.has_profile), ledger)


def decide(
    crests: Crests, results: Results, rules: GrassRules, ledger: Ledger, rows: Ints
) -> Bools:
    """Decide the crests in these rows of the ledger. Return which of them came to a probability.

    GEKB has no simple test, so all steps belong to the detailed one.
    """
    clay, slope, waves = (
        crests.clay_thickness,
        crests.inner_slope_cotangent,
        crests.class_wave_height,
    )
    too_high = np.isfinite(waves) & (wave_class(waves, rules) == len(rules.discharge_wave_classes))
    may_slide = _may_be_thin(crests, rules) & ~(slope >= rules.steepest_thin_clay_gekb)
    cover.exclude_weak_sods(crests.dike_type, crests.sod_quality, ledger, rows)
    decide_each = deciding(ledger, rows, DETAILED)
    decide_each(
        too_high, TAILORED, HIGH_WAVES, height=waves, limit=rules.discharge_wave_classes[-1]
    )
    limits = {"least": rules.thinnest_clay_gekb, "limit": rules.steepest_thin_clay_gekb}
    is_thin = may_slide & np.isfinite(clay + slope)
    decide_each(is_thin, TAILORED, THIN_AND_STEEP, clay=clay, slope=slope, **limits)
    ledger.decide(rows[crests.slopes.has_wall & ~may_slide], TAILORED, WALL, DETAILED)

    for column in loads.FOR_RUNUP:
        loads.require_column(ledger, rows, column, getattr(crests.load_at_requirement, column.name))
    ledger.lack(rows[~crests.sod_quality.astype(bool)], f.SOD_QUALITY)
    ledger.lack(rows[~crests.slopes.has_profile], "terrain", NO_SLOPE)
    ledger.lack(rows[may_slide & np.isnan(clay)], f.CLAY_THICKNESS)
    ledger.lack(rows[may_slide & np.isnan(slope)], q.INNER_SLOPE)

    estimated, required = ledger.undecided[rows], crests.required_probability
    ledger.lack(rows[estimated & np.isnan(results.probability)], "loads")
    kind = objects([ESTIMATED, COMPUTED])[loads.have_storms(crests.lines).astype(int)]
    figures = {"kind": kind, "found": results.probability, "required": required}
    decide_each(results.probability <= required, PASS, MEETS, **figures)
    decide_each(True, FAIL, EXCEEDS, **figures)
    return estimated


def _may_be_thin(crests: Crests, rules: GrassRules) -> Bools:
    """Return where a sand core is not shown to lie under enough clay (4.5)."""
    is_thick = crests.clay_thickness >= rules.thinnest_clay_gekb
    return (crests.dike_type == "clay_on_sand") & ~is_thick


def _note_doubts(cases: Cases, rules: GrassRules, ledger: Ledger) -> None:
    """Record the defaults behind the results, and withhold each pass that a gap could undo."""
    rows, slopes, required = cases.row, cases.slopes, cases.required_probability
    cover.assume_each(ledger, rows, slopes.assumed)
    tabled = ~loads.have_storms(cases.lines)
    loads.note_assumptions(
        ledger, rows[tabled], cases.lines[tabled], loads.FOR_RUNUP, required, rules
    )

    has_void = slopes.has_void | (cases.inner_slope_has_void & _may_be_thin(cases, rules))
    ledger.withhold_pass(rows[has_void], "terrain", cover.VOID)
    ledger.withhold_pass(rows[~cases.dike_type.astype(bool)], f.DIKE_TYPE)


def _record_crests(cases: Cases, results: Results, ledger: Ledger) -> None:
    normal = cases.slopes.dike_normal
    ledger.record(
        cases.row,
        required_probability=cases.required_probability,
        location_id=cases.location_id,
        sod_quality=cases.sod_quality,
        class_wave_height=cases.class_wave_height,
        overtopping_discharge=results.overtopping_discharge,
        inner_slope_cotangent=cases.inner_slope_cotangent,
        dike_normal=normal,
        facing=180 - abs(normal - 180),  # has no jump at north
        wave_angle=cases.wave_angle,
    )


def _record_storms(cases: Cases, sums: Objects, rules: GrassRules, ledger: Ledger) -> None:
    """Record what an HRD tells beside the probability. None of it decides a verdict."""
    slopes = cases.slopes
    in_storms, design = (
        slopes.in_storms(cases.lines),
        Strength(cases.hbn_discharge, rules.design_factors),
    )
    points = map(
        Overtopping.design_point, in_storms, slopes.crest_level, strengths(cases, rules), sums
    )
    columns = np.array(list(points), float).reshape(-1, len(DESIGN_POINT)).T
    ledger.record(
        cases.row,
        **{field.name: column for field, column in zip(DESIGN_POINT, columns, strict=True)},
        refined=np.array([one.is_refined for one in sums], float),
        hbn=np.array(
            [one.crest_level(design, cases.required_probability, ROUGH) for one in in_storms],
            float,
        ),
    )


def _record_slopes(cases: Cases, ledger: Ledger) -> None:
    """Record and draw the outer profiles, of which none may be absent."""
    slopes = cases.slopes
    ledger.record(
        cases.row,
        profile_source=slopes.source,
        profile_x=objects(profile.x.tolist() for profile in slopes.profile),
        profile_z=objects(profile.z.tolist() for profile in slopes.profile),
        profile_roughness=objects(profile.roughness.tolist() for profile in slopes.profile),
        berm_width=np.array([profile.berm_width for profile in slopes.profile], float),
        crest_level=slopes.crest_level,
        subsidence=slopes.subsidence,
        hydra_crest_level=cases.hydra_crest_level,
        hydra_crest_margin=cases.hydra_crest_margin,
    )
    slopes.draw(ledger, cases.row)


def _record_remedy(failing: Cases, probability: Floats, rules: GrassRules, ledger: Ledger) -> None:
    """Record and draw the crest level of today at which each failing cross-section would pass."""
    level = required_crest_level(failing, probability, rules) + failing.slopes.subsidence
    level, found = level.round(3), np.isfinite(level)
    ledger.record(failing.row, required_crest_level=level)
    edges, levels = failing.crest_edges[found], level[found, None].repeat(2, axis=1)
    ledger.draw(failing.row[found], "line", REQUIRED_CREST, edges, levels)


def _warn(cases: Cases, ledger: Ledger) -> None:
    """Add the findings on passes that other input speaks against, and on input that is not used."""
    rows, margin = cases.row, cases.hydra_crest_margin
    passes = ledger.verdicts[rows] == PASS
    ledger.warn(rows[passes & (margin < 0)], BELOW_CURVE)
    ledger.warn(rows[cases.slopes.subsidence_may_be_yearly], f.MAY_BE_YEARLY)
    if cases.has_crest_curves:
        ledger.warn(rows[np.isnan(margin)], NO_CURVE)
    if cases.has_unused_profiles:
        ledger.warn(rows, UNUSED_PROFILES)
