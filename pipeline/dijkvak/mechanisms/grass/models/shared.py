"""What the models have in common: their profile fields, and the checks on lists."""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from dijkvak.core.errors import refusal
from dijkvak.core.fields import (
    Field,
    level_field,
    not_negative,
    number,
    positive,
    spelt,
)
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import absent, filled, given_or, spread_over
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text, joined
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.rules import grass_rules
from dijkvak.physics.overtopping.profile import PROBLEMS, Profile

RULES = grass_rules(built_in_rules("wbi2017"))


def model(
    name: str,
    title: Text,
    source: str,
    inputs: tuple[Field, ...],
    results: tuple[Field, ...],
    compute: Callable[[Row], Mapping[str, Any]],
) -> Model:
    """One whose `compute` gets NaN for an absent number, as the checks want it."""
    numbers = [field.name for field in inputs if field.kind == "number"]

    def with_nans(row: Row) -> Mapping[str, Any]:
        given = vars(row)
        return compute(
            SimpleNamespace(**given | {name: np.float64(given[name]) for name in numbers})
        )

    return Model(name, title, source, inputs, results, with_nans)


def unprefixed(attribute: Field) -> Field:
    name = attribute.name.removeprefix(f.PREFIX)
    aliases = {alias: factor for alias, factor in attribute.aliases.items() if alias != name}
    return attribute.but(name=name, aliases=aliases)


def cotangent(name: str, en: str, nl: str) -> Field:
    return positive(name, en, nl, at_most=1000)


X = Field(
    "x",
    Text("Distances, from toe to crest", "Afstanden, van teen naar kruin"),
    "m",
    "numbers",
    at_least=-1e6,
    at_most=1e6,
)
Z = level_field("z", "Levels, from toe to crest", "Hoogtes, van teen naar kruin").listed()
OUTER_SLOPE = cotangent("outer_slope_cotangent", "Outer slope, n of 1:n", "Buitentalud, n van 1:n")
INNER_SLOPE = cotangent("inner_slope_cotangent", "Inner slope, n of 1:n", "Binnentalud, n van 1:n")
CREST_LEVEL = level_field("crest_level", "Crest level", "Kruinhoogte", aliases=spelt("kruinhoogte"))
DIKE_NORMAL = number(
    "dike_normal",
    "Dike normal, towards the water",
    "Dijknormaal, naar het water",
    "degrees",
    default=0.0,
    at_least=-360,
    at_most=360,
    aliases=spelt("dijknormaal"),
)
PROFILE = (X, Z, f.ROUGHNESS.listed(), OUTER_SLOPE, f.OUTER_TOE_LEVEL, CREST_LEVEL, DIKE_NORMAL)
DISCHARGE = not_negative(
    "overtopping_discharge", "Overtopping discharge", "Overslagdebiet", "m3/s/m"
)
WATER_UNIT_WEIGHT = number(
    "water_unit_weight",
    "Unit weight of water",
    "Volumegewicht van water",
    "kN/m3",
    default=RULES.water_unit_weight,
    at_least=9,
    at_most=10.4,
)


def drawn_profile(row: Row) -> Profile:
    """As it was given, whether valid or not."""
    x, z = filled(row, "x", "z")
    roughness = spread_over(row, "roughness", len(x) - 1, "x")
    return Profile(x, z, np.nan_to_num(roughness, nan=1.0))


def valid_profile(row: Row) -> tuple[Profile, float]:
    """The profile and its crest level. One that breaks the rules is never repaired unasked."""
    if row.x is None and row.z is None:
        if absent(row, "outer_slope_cotangent", "outer_toe_level", "crest_level"):
            raise refusal(
                "give x and z, or outer_slope_cotangent, outer_toe_level and crest_level.",
                "geef x en z, of outer_slope_cotangent, outer_toe_level en crest_level.",
            )
        z = np.array([row.outer_toe_level, row.crest_level])
        row = SimpleNamespace(
            **vars(row) | {"x": abs(z - z[0]) * row.outer_slope_cotangent, "z": z}
        )
    profile = drawn_profile(row)
    if codes := profile.problems():
        faults, listing = joined(PROBLEMS[code] for code in codes), ", ".join(codes)
        raise refusal(
            f"the profile is not valid ({listing}): {faults}. profile-repair makes a valid one.",
            f"het profiel is ongeldig ({listing}): {faults.nl}. profile-repair maakt een geldig "
            "profiel.",
        )
    crest = given_or(row.crest_level, profile.z[-1])
    if crest <= profile.z[0]:
        raise refusal(
            f"crest_level is {crest:g}, but must be above the toe at {profile.z[0]:g}.",
            f"crest_level is {crest:g}, maar moet boven de teen op {profile.z[0]:g} liggen.",
        )
    return profile, crest
