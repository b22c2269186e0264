"""GEKB's cases, and the probability that more water comes over than their sod withstands."""

import functools
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, repeated
from dijkvak.core.rules import Rules
from dijkvak.mechanisms.grass.loads import have_storms
from dijkvak.mechanisms.grass.outer_slope import Barriers, OuterSlopes
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules
from dijkvak.physics.loads.overtopping import Overtopping, Strength
from dijkvak.physics.overtopping.probability import Exceedance
from dijkvak.physics.overtopping.waves import Load

DIGITS = 9  # a wave height that is on the limit of a class but for round-off counts as on it

# Readings repeat most cases.
_deciding = functools.lru_cache(maxsize=4096)(Overtopping.deciding)
_exceedance = functools.lru_cache(maxsize=512)(Exceedance)
_probability = functools.lru_cache(maxsize=1024)(Exceedance.probability)


@dataclass(frozen=True, eq=False)
class Crests(Columns):
    """The input of the formulas and of the decision steps. An absent number is NaN."""

    slopes: Barriers
    lines: Objects  # LoadLines
    load_at_norm: Load
    load_at_requirement: Load
    required_probability: float  # per year
    sod_quality: Objects
    class_wave_height: Floats  # m
    critical_discharge: Floats  # m3/s/m, the mean
    critical_discharge_sd: Floats
    dike_type: Objects
    clay_thickness: Floats  # m, on the inner slope
    inner_slope_cotangent: Floats


@dataclass(frozen=True, eq=False)
class Cases(Crests):
    """The crests of a site, with what the terrain leaves in doubt and what Hydra-NL requires."""

    slopes: OuterSlopes
    row: Ints  # the cross-section
    location_id: Objects
    crest_edges: Floats  # (n, 2) m, the offsets of the outer and the inner crest line
    inner_slope_has_void: Bools
    hydra_crest_level: Floats  # m NAP
    has_crest_curves: bool  # the project lists some, for whatever place
    has_unused_profiles: bool  # the project lists profile files, but no attribute places them
    hbn_discharge: float  # m3/s/m
    is_likely: bool  # no unknown is being tried, so these are the results that will be shown

    @property
    def wave_angle(self) -> Floats:
        """The angle in degrees between the waves at the requirement and the normal, for a table."""
        angle = self.load_at_requirement.angle(self.slopes.dike_normal)
        return np.where(have_storms(self.lines), np.nan, angle)

    @property
    def hydra_crest_margin(self) -> Floats:
        """The height in m of the crest, after subsidence, above the level of Hydra-NL."""
        return self.slopes.crest_level - self.hydra_crest_level


@dataclass(frozen=True, eq=False)
class Results(Columns):
    """How much water comes over each crest; NaN where the formulas don't hold or lack input."""

    probability: Floats  # per year
    overtopping_discharge: Floats  # m3/s/m, at the norm; only from a table
    sum: Objects  # the Sum behind a probability from an HRD, or None


def wave_class(wave_height: Floats, rules: GrassRules) -> Ints:
    """Return the column of Table 6.6 for each wave height in m. On a limit the weaker one holds."""
    return np.searchsorted(rules.discharge_wave_classes, wave_height.round(DIGITS), side="right")


def critical_discharge(
    sod_quality: Objects, wave_height: Floats, rules: GrassRules
) -> tuple[Floats, Floats]:
    """Return the mean and the standard deviation of the critical discharge in m3/s/m (Table 6.6).

    Both are NaN for a sod or a wave height that the table doesn't have.

    >>> from dijkvak.core.rules import built_in_rules
    >>> rules, closed = grass_rules(built_in_rules("wbi2017")), np.array(["closed"] * 3)
    >>> [column.tolist() for column in critical_discharge(closed, np.array([0.5, 1, 3]), rules)]
    [[0.225, 0.1, nan], [0.25, 0.12, nan]]
    """
    column = wave_class(wave_height, rules)
    mean, sd = np.full((2, len(column)), np.nan)
    for name, sod in rules.sods.items():
        listed = (sod_quality == name) & (column < len(sod.critical_discharge))
        mean[listed] = np.take(sod.critical_discharge, column[listed])
        sd[listed] = np.take(sod.critical_discharge_sd, column[listed])
    return mean, sd


def exceedances(crests: Crests, rules: GrassRules) -> list[Exceedance]:
    """Return the model of each crest's probability. Each must have a profile and a strength."""
    return [
        _exceedance(*of_crest, rules.factor_means, rules.factor_sds)
        for of_crest in zip(
            crests.slopes.profile,
            crests.slopes.dike_normal,
            crests.lines,
            crests.critical_discharge,
            crests.critical_discharge_sd,
            strict=True,
        )
    ]


def probabilities(models: list[Exceedance], crest_level: Floats) -> Floats:
    """Return the probability per year of each model, with its crest at a level in m NAP."""
    return np.fromiter(map(_probability, models, crest_level), float, len(models))


def strengths(crests: Crests, rules: GrassRules) -> list[Strength]:
    """Return what each crest withstands, with all its uncertainties."""
    return [
        Strength(mean, rules.factor_means, sd, rules.factor_sds)
        for mean, sd in zip(
            crests.critical_discharge.tolist(), crests.critical_discharge_sd.tolist(), strict=True
        )
    ]


def evaluate(crests: Crests, rules: Rules) -> Results:
    """Return the probability that the critical discharge is exceeded (6.7), and the discharge."""
    constants, slopes = grass_rules(rules), crests.slopes
    known = slopes.is_computable(crests.load_at_requirement) & (crests.critical_discharge > 0)
    has_storms = have_storms(crests.lines)
    probability, sums = np.full(len(crests), np.nan), repeated(None, len(crests))
    tabled = crests.take(known & ~has_storms)
    probability[known & ~has_storms] = probabilities(
        exceedances(tabled, constants), tabled.slopes.crest_level
    )
    in_storms, strength = slopes.in_storms(crests.lines), strengths(crests, constants)
    for i in np.flatnonzero(known & has_storms):
        sums[i] = _deciding(
            in_storms[i], slopes.crest_level[i], strength[i], crests.required_probability
        )
        probability[i] = sums[i].probability
    return Results(
        probability, slopes.discharge(crests.load_at_norm, crests.lines, constants), sums
    )
