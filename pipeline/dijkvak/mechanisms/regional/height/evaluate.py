"""The formulas of the height test: the crest against the water and its waves (App. 5)."""

from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats
from dijkvak.core.rules import Rules
from dijkvak.mechanisms.regional.height.waves import Attack, Exposure, WaveLoad, Waves, waves_from
from dijkvak.mechanisms.regional.rules import HeightRules

LEAST_REQUIRED = 1e-3  # m of freeboard; it keeps the factor finite where none is required


@dataclass(frozen=True, eq=False)
class Crests(Columns):
    """The input of the formulas and of the decision steps."""

    water_level: Floats  # m NAP: the test level
    local_surcharge: Floats  # m on top of it
    crest_level: Floats  # m NAP, as the terrain shows it
    subsidence: Floats  # m until the end of the period
    minimum_freeboard: Floats  # m
    allowed_discharge: Floats  # m3/s/m
    inner_revetment_approved: Bools
    outer_slope_cotangent: Floats
    roughness: Floats  # NaN for grass
    exposure: Exposure


@dataclass(frozen=True, eq=False)
class Results(Columns):
    """The height sum of each crest. What depends on the waves is NaN where none are known."""

    waves: Waves
    wave_load: WaveLoad
    effective_crest_level: Floats  # m NAP, after subsidence
    freeboard: Floats  # m from the still water up to that level
    required_crest_level: Floats  # m NAP
    dry_crest_level: Floats  # m NAP; what is required for the standard's own discharge of 0.1 l/s/m
    height_margin: Floats  # m to spare
    overtopping_discharge: Floats  # m3/s/m
    factor: Floats  # the freeboard over the required one, or over the least where waves are unknown


def evaluate(crests: Crests, rules: Rules) -> Results:
    """Return the level that each crest must have, and the height that it has to spare.

    The crest must stand above the still water by the overtopping height, and by the least
    freeboard. For 24 m/s on water of 100 m wide and 5 m deep, and grass at 1:2, the table of App. 5
    gives 0.59 m. A crest at 1 m that sinks by 0.1 m then has 0.31 m to spare:

    >>> from dijkvak.core.rules import built_in_rules
    >>> one, unknown = np.ones(1), np.full(1, np.nan)
    >>> water = Exposure(*[unknown] * 4, water_width=100 * one, water_depth=5 * one,
    ...                  wind_speed=24 * one)
    >>> crests = Crests(
    ...     water_level=0 * one, local_surcharge=0 * one, crest_level=one, subsidence=0.1 * one,
    ...     minimum_freeboard=0.1 * one, allowed_discharge=1e-4 * one,
    ...     inner_revetment_approved=np.array([False]), outer_slope_cotangent=2 * one,
    ...     roughness=unknown, exposure=water,
    ... )
    >>> evaluate(crests, built_in_rules("regional")).height_margin.round(2).tolist()
    [0.31]
    """
    constants, waves = height_rules(rules), waves_from(crests.exposure)
    attack = Attack(waves, crests.outer_slope_cotangent, crests.roughness, constants)
    load = attack.load(crests.allowed_discharge)
    still_level, least = crests.water_level + crests.local_surcharge, crests.minimum_freeboard
    effective_level = crests.crest_level - crests.subsidence
    freeboard = effective_level - still_level
    required = np.maximum(load.overtopping_height_envelope, least)
    to_stay_dry = attack.heights(constants.allowed_discharge).max(axis=1)
    return Results(
        waves=waves,
        wave_load=load,
        effective_crest_level=effective_level,
        freeboard=freeboard,
        required_crest_level=still_level + required,
        dry_crest_level=still_level + np.maximum(to_stay_dry, least),
        height_margin=freeboard - required,
        overtopping_discharge=attack.discharge(freeboard),
        factor=freeboard / np.maximum(np.fmax(required, least), LEAST_REQUIRED),
    )


def height_rules(rules: Rules) -> HeightRules:
    return rules.constants("height", HeightRules)
