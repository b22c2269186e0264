"""The verdict on height for each cross-section."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Table, objects
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.inputs import LoadColumn, OneOf
from dijkvak.core.polyline import bridged
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.unported import Divider, Mechanism
from dijkvak.core.verdict import FAIL, Assessment, Ledger
from dijkvak.mechanisms.grass.fields import (
    LEAST_TOTAL_SUBSIDENCE,
    MAY_BE_YEARLY,
    REVETMENT_TYPE,
    ROUGHNESS,
    SUBSIDENCE,
)
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.fields import switch
from dijkvak.mechanisms.regional.height import crest
from dijkvak.mechanisms.regional.height.exposure import STATED_WAVES, outer_face, wave_inputs
from dijkvak.mechanisms.regional.height.waves import Attack, waves_from
from dijkvak.mechanisms.regional.load import require_load
from dijkvak.mechanisms.regional.own import Own, own_of
from dijkvak.mechanisms.regional.rules import ROUNDING, HeightRules, regional_rules

# Along a dike, values beyond these are in km or in degrees.
NARROWEST_WATER, GENTLEST_SLOPE = 2.0, 12.0
IN_METRES = Text("Write 1.2 km as 1200.", "Schrijf 1,2 km als 1200.")
NO_DEGREES = Text(
    "Write 1:3 as 3, and not in degrees. Gentler than 1:8 counts as 8.",
    "Schrijf 1:3 als 3, niet in graden. Flauwer dan 1:8 telt als 8.",
)
REQUIRED_TODAY = Text("Required crest level plus subsidence", "Vereiste kruinhoogte plus daling")
VOID_ON_CREST = Text(
    "it depends on a void in the terrain on the crest",
    "het hangt af van een gat in het terrein op de kruin",
)
IF_GRASS = Text(
    "the crest is high enough if the outer slope is grass; for stone or asphalt, give roughness",
    "de kruin is hoog genoeg als het buitentalud gras is; geef roughness bij steen of asfalt",
)


def assess(site: Site, own: Own) -> Assessment:
    rules, ledger, sections = regional_rules(site.rules), site.ledger(), site.cross_sections
    level = require_load(site, ledger)
    sums = _given(site, own, level, rules.height, ledger)
    seen, at_most = _crest_levels(sections, rules.height.crest_width)
    # A bank too low to be recognised as a dike must not get away with `no_data`.
    lowest = level + sums["local_surcharge"] + sums["minimum_freeboard"] + sums["subsidence"]
    whole = sections.has_dike | (seen == at_most)
    ledger.decide(whole & (at_most < lowest), FAIL, crest.NO_FREEBOARD)
    site.require_dike(ledger)

    sums |= wave_inputs(site, own, level, rules, ledger)
    waves = waves_from(sums)
    slope, roughness = outer_face(site, level, waves, rules.height, ledger)
    attack = Attack(waves, slope, roughness, rules.height)
    sums |= attack.results(sums["allowed_discharge"]) | {"crest_level": seen}
    sums |= crest.height_sum(sums)
    needed = sums["required_crest_level"] + sums["subsidence"]
    open_question = ~(seen >= np.fmax(needed, lowest)) & (at_most >= np.fmax(needed, lowest))
    ledger.lack(open_question, "terrain", VOID_ON_CREST)
    _doubt_subsidence(site, own, sums["height_margin"], rules.height, ledger)
    # Grass is the premise of App. 5, so it may decide a pass, but the reason says so.
    smooth = Attack(waves, slope, np.nan_to_num(roughness, nan=1.0), rules.height)
    on_grass = smooth.heights(sums["allowed_discharge"]).max(axis=1) > sums["freeboard"] + ROUNDING
    crest.decide(
        ledger, sums, rules.height, objects([crest.HIGH_ENOUGH, IF_GRASS])[on_grass.astype(int)]
    )

    still = level + sums["local_surcharge"]
    dry = attack.heights(rules.height.allowed_discharge).max(axis=1)
    sums |= _future(site, own, sums, ledger) | {
        "outer_slope_cotangent": slope,
        "highest_wave_height": attack.highest,
        "overtopping_discharge": attack.discharge(sums["freeboard"]),
        "dry_crest_level": still + np.maximum(dry, sums["minimum_freeboard"]),
        "shortfall": np.maximum(np.fmax(needed, lowest) - seen, 0),
    }
    sums["shortfall"][np.isnan(needed) & (sums["shortfall"] == 0)] = np.nan
    _draw(site, ledger, level, needed)
    required = np.fmax(sums["required_crest_level"] - still, sums["minimum_freeboard"])
    return ledger.close(factor=sums["freeboard"] / np.maximum(required, 1e-3), **sums)


def _given(site: Site, own: Own, level: Floats, rules: HeightRules, ledger: Ledger) -> Table:
    subsidence = _subsidence(site, own)
    ledger.assume(ledger.undecided & np.isnan(subsidence), SUBSIDENCE)
    discharge = site.attribute(f.ALLOWED_DISCHARGE)
    return {
        "water_level": level,
        "subsidence": np.nan_to_num(subsidence),
        "local_surcharge": site.attribute_or(f.LOCAL_SURCHARGE, 0.0, ledger),
        "minimum_freeboard": site.attribute_or(
            f.MINIMUM_FREEBOARD, rules.minimum_freeboard, ledger
        ),
        "allowed_discharge": np.nan_to_num(discharge, nan=rules.allowed_discharge),
        "inner_revetment_approved": switch(site, f.INNER_REVETMENT_APPROVED),
    }


def _subsidence(site: Site, own: Own) -> Floats:
    """m until the end of the period: as stated, else from the rate, else NaN."""
    stated, end = site.attribute(SUBSIDENCE), own.options.period_end_year
    years = np.nan if end is None else end - own.options.terrain_year
    return np.where(np.isnan(stated), site.attribute(f.SUBSIDENCE_RATE) * years, stated)


def _doubt_subsidence(
    site: Site, own: Own, margin: Floats, rules: HeightRules, ledger: Ledger
) -> None:
    """A pass must have room for a subsidence that is not known, or that may be a yearly one."""
    stated, rate = site.attribute(SUBSIDENCE), site.attribute(f.SUBSIDENCE_RATE)
    spare = np.where(ledger.undecided & (margin > -ROUNDING), margin + ROUNDING, np.inf)
    plausible = np.nan_to_num(rate * rules.longest_period, nan=rules.most_subsidence)
    ledger.withhold_pass(np.isnan(_subsidence(site, own)) & (spare < plausible), *crest.MAY_SINK)
    if_yearly = np.where(stated < LEAST_TOTAL_SUBSIDENCE, stated * (rules.longest_period - 1), 0)
    ledger.withhold_pass((stated > 0) & (spare < if_yearly), SUBSIDENCE, MAY_BE_YEARLY)


def _crest_levels(sections: CrossSections, width: float) -> tuple[Floats, Floats]:
    """What the ground between the toes holds as far as it is seen, and with its voids bridged."""
    x, step = sections.offset, sections.offset[1] - sections.offset[0]
    outer, inner = sections.point_offset[:, [Point.OUTER_TOE, Point.INNER_TOE]].T[..., None]
    # Where no dike was recognised the toes mean little, and any higher ground may be its crest.
    inner = np.where(sections.has_dike[:, None], inner, np.inf)
    between = (x > outer - step) & (x < inner + step)
    used = between.any(axis=0)
    if used.sum() < 2:
        return np.full(len(sections), np.nan), np.full(len(sections), np.nan)
    span = slice(used.argmax(), len(used) - used[::-1].argmax())
    x, z, between = x[span], sections.level[:, span], between[:, span]
    seen = crest.held_level(x, np.where(between, z, np.nan), width)
    at_most, rows = seen.copy(), np.flatnonzero((between & np.isnan(z)).any(axis=1))
    if len(rows):
        filled = np.array([bridged(x, z[row]) for row in rows])
        at_most[rows] = crest.held_level(x, np.where(between[rows], filled, np.nan), width)
    return seen, at_most


def _future(site: Site, own: Own, sums: Table, ledger: Ledger) -> Table:
    """When the crest that the terrain shows has sunk to the required level."""
    rate, options = site.attribute(f.SUBSIDENCE_RATE), own.options
    spare = sums["crest_level"] - sums["required_crest_level"]
    years = np.maximum(spare, 0) / np.where(rate > 0, rate, np.nan)
    ledger.assume(np.isfinite(years) & (not options.terrain_year_given), "terrain_year")
    return {"subsidence_rate": rate, "failure_year": options.terrain_year + np.floor(years)}


def _draw(site: Site, ledger: Ledger, level: Floats, required: Floats) -> None:
    site.draw_water(ledger, level, f.TEST_LEVEL.label)
    toes = site.cross_sections.point_offset[:, [Point.OUTER_TOE, Point.INNER_TOE]]
    rows = np.flatnonzero(np.isfinite(required + toes.sum(axis=1)))
    ledger.draw(rows, "line", REQUIRED_TODAY, toes[rows], required[rows, None].repeat(2, 1))


def _conclude(section: Mapping[str, Any], profiles: Table, *_: Any) -> dict[str, Any]:
    return {
        "shortfall": np.fmax.reduce(profiles["shortfall"]),
        "failure_year": np.fmin.reduce(profiles["failure_year"]),
    }


ATTRIBUTES = (
    f.TEST_LEVEL,
    f.LOCAL_SURCHARGE,
    f.MINIMUM_FREEBOARD,
    SUBSIDENCE,
    f.SUBSIDENCE_RATE,
    f.WIND_SPEED,
    f.POTENTIAL_WIND_SPEED,
    *f.ROUGHNESSES,
    f.WATER_WIDTH.but(at_least=NARROWEST_WATER, hint=IN_METRES),
    f.WATER_DEPTH,
    f.EFFECTIVE_FETCH.but(at_least=NARROWEST_WATER, hint=IN_METRES),
    *STATED_WAVES,
    f.WAVE_ANGLE,
    f.OUTER_SLOPE.but(at_most=GENTLEST_SLOPE, hint=NO_DEGREES),
    ROUGHNESS,
    REVETMENT_TYPE,
    f.ALLOWED_DISCHARGE,
    f.INNER_REVETMENT_APPROVED,
)
HEIGHT = Mechanism(
    "ht",
    "regional",
    assess,
    attributes=ATTRIBUTES,
    takes=(
        *inputs.LOAD,
        inputs.YEARS,
        OneOf(
            f.WATER_WIDTH.name,
            (
                f.WATER_WIDTH,
                f.EFFECTIVE_FETCH,
                inputs.WATER,
                *[x for x in ATTRIBUTES if x.name == "wave_height"],
                LoadColumn(q.WAVE_HEIGHT),
            ),
        ),
    ),
    own_of=own_of,
    dividers=(
        Divider("crest_level", Text("Crest level", "Kruinhoogte"), "m NAP", 0.15),
        Divider(
            "required_crest_level",
            Text("Required crest level", "Vereiste kruinhoogte"),
            "m NAP",
            0.15,
        ),
    ),
    conclude=_conclude,
)
