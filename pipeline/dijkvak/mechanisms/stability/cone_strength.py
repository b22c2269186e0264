"""The undrained strength of the local subsoil from a series of CPTs, by the user's cone factor.

The CPTs beside the dike and those on it are two series, and a layer gets the weaker. Without a
series on the dike, the soil under it has the yield stress of that beside it.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dijkvak.core.investigations import CELL
from dijkvak.core.local_soil import (
    CONE_FACTOR,
    CONE_FACTOR_CV,
    NEAREST,
    LocalSoil,
    Vertical,
)
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.stability import assumptions as a
from dijkvak.mechanisms.stability.materials import Material
from dijkvak.physics.cone import low_value, yield_stress
from dijkvak.physics.slope.model import SHANSEP, WATER_UNIT_WEIGHT

if TYPE_CHECKING:
    from dijkvak.mechanisms.stability.schematisation import Case

FEWEST = 3  # CPTs in a series
ON_THE_DIKE = 1.0  # m; a CPT whose ground lies this far above the toe stands on the dike
LEAST = 0.1  # kPa
TOO_FEW = Text(
    "cone_factor of {soil} is not used for a layer that fewer than three CPTs beside the dike show",
    "cone_factor van `{soil}` is niet gebruikt voor een laag die minder dan drie sonderingen naast "
    "de dijk tonen",
)
UNDERCONSOLIDATED = Text(
    "the CPTs show less strength in {soil} than its strength_ratio gives, so that ratio is lowered",
    "de sonderingen tonen in `{soil}` minder sterkte dan uit strength_ratio volgt, dus die is "
    "verlaagd",
)


class Series(NamedTuple):
    """What some CPTs show of one layer, in kPa."""

    strength: float  # the 5 % value
    effective_stress: float  # where they stand


def with_cone_strength(
    site: Site, local: LocalSoil, row: int, case: "Case", ledger: Ledger
) -> "Case":
    """Return a case whose layers with a cone factor have the strength that the CPTs show."""
    column, profile = case.column, case.profile
    layers = case.crossed_layers[column.given(CONE_FACTOR)[case.crossed_layers] > 0]
    if not (column.is_local and len(layers)):
        return case
    toe = site.cross_sections.position(np.array([profile.toe]), [row])
    nearest = [local.verticals[index] for index in local.distance_to(toe)[0].argsort(kind="stable")]
    nearest = [one for one in nearest[:NEAREST] if np.isfinite(one.cone_resistance).any()]
    ground = profile.level(profile.toe)
    beside = [one for one in nearest if one.ground_level <= ground + ON_THE_DIKE]
    on_top = [one for one in nearest if one not in beside]
    materials = list(case.materials)
    for layer in layers.tolist():
        soil, top = materials[layer].soil, min(column.tops[layer], ground)
        if (
            soil.strength_model != SHANSEP
            or materials[layer].missing
            or top <= column.bottoms[layer]
        ):
            continue
        if np.isnan(variation := column.given(CONE_FACTOR_CV)[layer]):
            variation = site.assumed(a.CONE_SPREAD)
            ledger.assume(row, a.CONE_SPREAD)
        free, loaded = (_series(case, layer, top, one, variation) for one in (beside, on_top))
        if free is None:
            ledger.warn(row, TOO_FEW.filled(soil=soil.name))
            continue
        middle = (top + column.bottoms[layer]) / 2
        under_crest = _stresses(case, profile.level(profile.crest), middle)[1]
        materials[layer] = _weaker(materials[layer], free, loaded, under_crest)
        if materials[layer].soil.strength_ratio < soil.strength_ratio:
            ledger.warn(row, UNDERCONSOLIDATED.filled(soil=soil.name))
    return replace(case, materials=tuple(materials))


def _series(
    case: "Case", layer: int, top: float, cpts: list[Vertical], variation: float
) -> Series | None:
    """Return the series of the CPTs that show a layer's soil at its levels, if enough do."""
    column, found = case.column, []
    for one in cpts:
        own = one.columns["stability"][0]
        levels = one.ground_level - (np.arange(len(one.cone_resistance)) + 0.5) * CELL
        is_same = np.array(own.names) == column.names[layer]
        here = is_same[np.searchsorted(-own.tops[1:], -levels)] & np.isfinite(one.cone_resistance)
        if (here := here & (levels < top) & (levels > column.bottoms[layer])).any():
            total, effective = _stresses(case, one.ground_level, levels[here].mean())
            found.append((max(one.cone_resistance[here].mean() - total, LEAST), effective))
    if len(found) < FEWEST:
        return None
    net, stress = np.array(found, float).T
    return Series(
        low_value(net / column.given(CONE_FACTOR)[layer], variation), float(stress.mean())
    )


def _stresses(case: "Case", ground: float, level: float) -> tuple[float, float]:
    """Return the total and the effective stress in kPa at a level under some ground.

    The water is the lowest that the daily levels allow, since that gives the lowest POP.
    """
    profile, column, daily = case.profile, case.column, case.water.levels
    toe = profile.level(profile.inner_toe)
    base = min(ground, max(toe, profile.level(profile.toe)))
    tops = np.minimum(np.append(np.inf, column.tops[1:]), base)
    thickness = np.maximum(tops - np.maximum(column.bottoms, level), 0)
    weights = np.array([material.soil.unit_weight for material in case.materials])
    total = float(thickness @ weights) + (ground - base) * case.body.soil.unit_weight
    polder = toe - a.POLDER_LEVEL.worst if np.isnan(profile.polder_level) else profile.polder_level
    water = float(np.fmin(min(polder, toe), daily.daily_head))
    return total, max(total - WATER_UNIT_WEIGHT * max(water - level, 0), LEAST)


def _weaker(
    material: Material, free: Series, loaded: Series | None, under_crest: float
) -> Material:
    """Return a material that is no stronger than either series.

    Where the yield stress would lie under the present stress, the POP is 0 and S is lowered.
    """
    soil, series = material.soil, [free, loaded] if loaded else [free]
    ratio = min(soil.strength_ratio, *(one.strength / one.effective_stress for one in series))
    pressure = 0.0
    if ratio == soil.strength_ratio and ratio * soil.strength_exponent > 0:
        exponent = max(soil.strength_exponent, 0.1)  # a lower one overflows, and gives more
        stresses = [
            yield_stress(
                strength=one.strength,
                effective_stress=one.effective_stress,
                ratio=ratio,
                exponent=exponent,
            )
            for one in series
        ]
        pressures = [x - one.effective_stress for x, one in zip(stresses, series, strict=True)]
        pressure = max(min(*pressures, np.inf if loaded else stresses[0] - under_crest), 0.0)
    return material._replace(
        soil=soil._replace(strength_ratio=ratio),
        pre_overburden_pressure=float(pressure),
        assumed=tuple(name for name in material.assumed if name != a.OVERBURDEN.name),
    )
