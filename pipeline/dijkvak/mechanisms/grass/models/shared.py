"""What the models have in common: the built-in rules, and the outer profile of a row."""

from collections.abc import Callable, Mapping
from functools import partial
from types import SimpleNamespace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Table
from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field, level_field, number
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import absent, filled, given_or, spread_over
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text, joined
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.rules import grass_rules
from dijkvak.physics.overtopping.profile import PROBLEMS, OuterProfile

Compute = Callable[[Row], Mapping[str, object]]

RULE_SET = built_in_rules("wbi2017")
RULES = grass_rules(RULE_SET)
THE_ROW = np.arange(1)  # a model's case is the only row of its ledger


def model(
    name: str,
    title: Text,
    source: str,
    inputs: tuple[Field, ...],
    results: tuple[Field, ...],
    compute: Compute,
) -> Model:
    """Return a model whose `compute` gets NaN for an absent number, as the formulas want it."""
    numbers = tuple(field.name for field in inputs if field.kind == "number")
    return Model(name, title, source, inputs, results, partial(_with_nans, compute, numbers))


def _with_nans(compute: Compute, numbers: tuple[str, ...], row: Row) -> Mapping[str, object]:
    given = vars(row)
    return compute(SimpleNamespace(**given | {name: np.float64(given[name]) for name in numbers}))


def stated(results: tuple[Field, ...], found: Table) -> dict[str, object]:
    """Return the values of a model's results, from a table of one row that may hold more."""
    return {field.name: found[field.name][0] for field in results}


X = Field(
    "x",
    Text("Distances, from toe to crest", "Afstanden, van teen naar kruin"),
    "m",
    "numbers",
    at_least=-1e6,
    at_most=1e6,
)
Z = level_field("z", "Levels, from toe to crest", "Hoogtes, van teen naar kruin").listed()
DIKE_NORMAL = q.DIKE_NORMAL.but(default=0.0)
PROFILE = (X, Z, f.ROUGHNESS.listed(), q.OUTER_SLOPE, f.OUTER_TOE_LEVEL, q.CREST_LEVEL, DIKE_NORMAL)
WATER_UNIT_WEIGHT = number(
    "water_unit_weight",
    "Unit weight of water",
    "Volumegewicht van water",
    "kN/m3",
    default=RULES.water_unit_weight,
    at_least=9,
    at_most=10.4,
)


def drawn_profile(row: Row) -> OuterProfile:
    """Return the profile as it was given, whether valid or not."""
    x, z = filled(row, "x", "z")
    roughness = spread_over(row, "roughness", len(x) - 1, "x")
    return OuterProfile(x, z, np.nan_to_num(roughness, nan=1.0))


def valid_profile(row: Row) -> tuple[OuterProfile, float]:
    """Return the profile and its crest level. An invalid one is refused, and never repaired."""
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
