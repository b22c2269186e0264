"""The calculator model `hrd`. Unlike the others it reads files, so it belongs to no mechanism."""

import functools
from collections.abc import Hashable

import numpy as np

from dijkvak.core.errors import InputError, at, refusal
from dijkvak.core.fields import flag, number, word
from dijkvak.core.hrd import LONGEST_PERIOD, SHORTEST_PERIOD, HrdLocation
from dijkvak.core.model import Answer, Row
from dijkvak.core.rows import given_or, needed
from dijkvak.core.text import Text, joined, suggestion
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models.waves import ALLOWED_DISCHARGE, CRITICAL
from dijkvak.physics.loads import lines
from dijkvak.physics.loads.overtopping import Overtopping, Strength
from dijkvak.readers.hrd.database import Files, opened_hrd
from dijkvak.readers.hrd.systems import OTHER_SOURCES

LINES = {
    "water_level": lines.WATER_LEVEL,
    "wave_height": lines.WAVE_HEIGHT,
    "wave_period": lines.WAVE_PERIOD,
    "peak_period": lines.WAVE_PERIOD,
}
# In a table these are relative to its folder.
FILES = (
    word("database", "Load database (HRD)", "Belastingdatabase (HRD)", required=True),
    word("statistics", "Statistics (hlcd.sqlite)", "Statistiek (hlcd.sqlite)"),
    word("closing_levels", "Closing levels of the barrier", "Sluitfunctie van de kering"),
)
INPUTS = (
    *FILES,
    word("location", "Name of the location", "Naam van de locatie", required=True),
    word(
        "quantity",
        "Quantity",
        "Grootheid",
        *LINES,
        "required_crest_level",
        "probability",
        required=True,
    ),
    number(
        "return_period",
        "Return period",
        "Terugkeertijd",
        "years",
        at_least=SHORTEST_PERIOD,
        at_most=LONGEST_PERIOD,
        thousands=True,
        hint=OTHER_SOURCES,
    ),
    flag("model_uncertainty", "With model uncertainty", "Met modelonzekerheid", default=True),
    *s.PROFILE,
    ALLOWED_DISCHARGE.but(required=False),
    *CRITICAL,
    flag("refined", "The refined probability", "De verfijnde faalkans", default=False),
)
VALUE = number("value", "Value, in m NAP, m, s or per year", "Waarde, in m NAP, m, s of per jaar")


def _compute(row: Row) -> Answer:
    files = Files.of(row.database, row.statistics, row.closing_levels)
    location = _location(files, files.states, row.location, row.quantity == "peak_period")
    if row.quantity != "water_level" and not location.has_waves:
        raise refusal(
            f"{row.location} has no waves, or lies on the river's axis. Take a location at the "
            "toe.",
            f"{row.location} heeft geen golven, of ligt op de rivieras. Neem een oeverlocatie.",
        )
    if row.quantity == "probability":
        return {"value": _probability(row, location)}
    period = np.array(needed(row, "return_period"))
    if row.quantity in LINES:
        return {
            "value": lines.frequency_line(
                location, LINES[row.quantity], period, row.model_uncertainty
            )[0]
        }
    if row.x is None:  # a straight slope is carried on to any level, so it needs no crest
        row.crest_level = given_or(row.crest_level, row.outer_toe_level + 1)
    slope = Overtopping(location, s.valid_profile(row)[0], row.dike_normal, row.model_uncertainty)
    strength = Strength(needed(row, "allowed_discharge")[0], s.RULES.design_factors)
    return {"value": slope.crest_level(strength, 1 / period[0])}


def _probability(row: Row, location: HrdLocation) -> float:
    (profile, crest), (mean, sd) = s.valid_profile(row), needed(row, *(x.name for x in CRITICAL))
    slope = Overtopping(location, profile, row.dike_normal, row.model_uncertainty)
    strength = Strength(mean, s.RULES.factor_means, sd, s.RULES.factor_sds)
    quick = slope.quick(crest, strength)
    return (slope.refined(crest, strength, quick) if row.refined else quick).probability


@functools.lru_cache(maxsize=64)
def _location(files: Files, state: Hashable, name: str, with_peak_period: bool) -> HrdLocation:
    """Return a location by name. `state` makes a changed file be read again."""
    with opened_hrd(files) as hrd:
        places = {place.name.casefold(): place for place in reversed(hrd.places)}
        if (place := places.get(name.strip().casefold())) is None:
            unknown = Text(f"there is no location {name}.", f"er is geen locatie {name}.")
            known = (place.name for place in hrd.places)
            raise InputError(at(hrd.name, joined([unknown, suggestion(name, known)], " ")))
        if place.id in hrd.excluded:
            raise refusal(
                f"{files.settings.name} excludes {name}. Take another location.",
                f"{files.settings.name} sluit {name} uit. Neem een andere locatie.",
            )
        return hrd.location(place, with_peak_period)


HRD = s.model(
    "hrd",
    Text("Loads and overtopping from an HRD", "Belastingen en golfoverslag uit een HRD"),
    "WBI 2017, as in Hydra-NL",
    INPUTS,
    (VALUE,),
    _compute,
)
