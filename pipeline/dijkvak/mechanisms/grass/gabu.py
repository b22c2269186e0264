"""Sliding of the outer cover for each cross-section."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.model import Row
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, FAIL, NOT_APPLICABLE, PASS, Assessment, Outcome
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.outer_checks import gabu
from dijkvak.mechanisms.grass.own import GrassInput
from dijkvak.mechanisms.grass.schematisation import EXAMINED, VOID, Schematisation, furthest_test

ATTRIBUTES = (
    f.DIKE_TYPE.needed(),
    f.CLAY_THICKNESS,
    f.SAND_WEDGE,
    f.CLAY_CORE_LEVEL,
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
MAY_BE_WEDGE = Text(
    "sand between the cover and a clay core may be a wedge: give sand_wedge",
    "zand tussen de bekleding en een kleikern kan een zandscheg zijn: geef sand_wedge",
)


def assess(site: Site, own: GrassInput | None) -> Assessment:
    scheme = Schematisation(site, own)
    rows = scheme.rows(
        ATTRIBUTES,
        water_level=scheme.water_level,
        wave_height=site.load(q.WAVE_HEIGHT, site.trajectory.norm),
        water_unit_weight=scheme.rules.water_unit_weight,
    )
    site.draw_water(scheme.ledger, scheme.water_level)
    scheme.judge(lambda row: _outcome(scheme, row, rows[row]))
    return scheme.ledger.close()


def _outcome(scheme: Schematisation, row: int, given: Row) -> Outcome:
    slope, given.grass_lower_level = scheme.terrain(row), scheme.lowest_grass(row)
    lower = np.fmax(given.grass_lower_level, scheme.frequent_level[row])
    given.outer_slope_cotangent = slope.cotangent(lower, given.water_level)
    outcome = gabu(given, scheme.rules).having(**{name: getattr(given, name) for name in REPORTED})
    if outcome.verdict == PASS:
        _note_wedge(outcome, given)
    else:
        scheme.note_grass(outcome, row)
    if outcome.verdict == NOT_APPLICABLE:
        return outcome
    if not slope.has_void:
        x, z = slope.zone(lower, given.water_level)
        scheme.ledger.draw(row, "line", EXAMINED, [x], [z])
    elif outcome.decided_by == DETAILED:
        outcome.unproved["terrain"] = VOID
    if outcome.decided_by == DETAILED and outcome.verdict in (PASS, FAIL):
        outcome.having(factor=given.allowed_stability_number / outcome.values["stability_number"])
    excess = given.wave_height - given.clay_thickness
    if given.dike_type == "clay_on_sand" and np.isfinite(excess):
        against = WAVES_AGAINST_CLAY[int(excess >= -ABOUT) + int(excess > ABOUT)]
        ratio = given.clay_thickness / given.wave_height if given.wave_height else np.nan
        outcome.having(factor=ratio, waves_against_clay=against)
    return outcome


def _note_wedge(outcome: Outcome, given: Row) -> None:
    """A cover lies on clay, on a sand core or on a wedge (4.2), so `dike_type` rules out the last.

    It doesn't where there is a clay core under the sand as well, which is how a wedge arises (5.1).
    """
    if given.sand_wedge is None:
        outcome.assumed.add("sand_wedge")
        if given.dike_type == "clay_on_sand" and np.isfinite(given.clay_core_level):
            outcome.unproved["sand_wedge"] = MAY_BE_WEDGE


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
    conclude=furthest_test,
)
