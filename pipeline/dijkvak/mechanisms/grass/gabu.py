"""Sliding of the outer cover for each cross-section."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.cross_sections import Point
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, Assessment
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import recording
from dijkvak.mechanisms.grass.outcome import DETAILED, Outcome
from dijkvak.mechanisms.grass.outer_checks import gabu
from dijkvak.mechanisms.grass.own import GrassInput
from dijkvak.mechanisms.grass.schematisation import VOID, Schematisation

ATTRIBUTES = (
    f.DIKE_TYPE.needed(),
    f.CLAY_THICKNESS,
    f.SAND_WEDGE,
    f.UNIT_WEIGHT,
    f.ALLOWED_STABILITY_NUMBER,
)
REPORTED = (
    "dike_type",
    "clay_thickness",
    "unit_weight",
    "wave_height",
    "water_level",
    "grass_lower_level",
    "outer_slope_cotangent",
    "allowed_stability_number",
)
ABOUT = 0.1  # m; the spread of a cover's thickness in the example of 4.2
WAVES_AGAINST_CLAY = (
    Text("below the clay thickness", "onder de kleidikte"),
    Text("about the clay thickness", "rond de kleidikte"),
    Text("above the clay thickness", "boven de kleidikte"),
)


def assess(site: Site, own: GrassInput | None) -> Assessment:
    scheme = Schematisation(site, own)
    rows = scheme.rows(
        ATTRIBUTES,
        water_level=scheme.water_level,
        wave_height=site.load(q.WAVE_HEIGHT, site.trajectory.norm),
        water_unit_weight=scheme.rules.water_unit_weight,
    )
    zones = {}

    def check(row: int) -> Outcome:
        given, slope = rows[row], scheme.terrain(row, Point.OUTER_TOE, Point.OUTER_CREST)
        given.grass_lower_level = scheme.lowest_grass(row)
        lower = np.fmax(given.grass_lower_level, scheme.frequent_level[row])
        given.outer_slope_cotangent = slope.cotangent(lower, given.water_level)
        outcome = gabu(given, scheme.rules)
        if outcome.verdict != NOT_APPLICABLE and not slope.has_void:
            zones[row] = slope.zone(lower, given.water_level)
        if outcome.verdict == PASS and given.sand_wedge is None:
            outcome.assumed.add("sand_wedge")
        if outcome.verdict != PASS:
            scheme.note_grass(outcome, row)
        if outcome.decided_by == DETAILED and slope.has_void:
            outcome.unproved["terrain"] = VOID
        if outcome.decided_by == DETAILED and outcome.verdict in (PASS, FAIL):
            outcome.having(
                factor=given.allowed_stability_number / outcome.values["stability_number"]
            )
        excess = given.wave_height - given.clay_thickness
        if (
            given.dike_type == "clay_on_sand"
            and outcome.verdict != NOT_APPLICABLE
            and np.isfinite(excess)
        ):
            against = WAVES_AGAINST_CLAY[int(excess >= -ABOUT) + int(excess > ABOUT)]
            ratio = given.clay_thickness / given.wave_height if given.wave_height else np.nan
            outcome.having(factor=ratio, waves_against_clay=against)
        return outcome.having(**{name: getattr(given, name) for name in REPORTED})

    ledger, outcomes = recording.checked(site, check)
    site.draw_water(ledger, scheme.water_level)
    recording.draw(ledger, "line", recording.EXAMINED, zones)
    return recording.closed(ledger, outcomes)


GABU = Mechanism(
    "gabu",
    "wbi2017",
    assess,
    needs_loads=True,
    attributes=(*ATTRIBUTES, f.GRASS_LOWER_LEVEL),
    dividers=(
        Divider("outer_slope_cotangent", Text("Outer slope 1:n", "Buitentalud 1:n"), "", 1.0),
    ),
    breaks=(Divider("waves_against_clay", Text("Wave height", "Golfhoogte"), "", 0),),
    conclude=recording.worst_category,
)
