"""The regional piping sum for a set of exit points on one soil column."""

import numpy as np

from dijkvak.core.arrays import (
    Bools,
    Floats,
    Ints,
    Table,
    highest_per_group,
    repeated,
    stacked,
    take,
)
from dijkvak.core.fields import Field
from dijkvak.core.soil import D70, DEFAULT_BOTTOM_LEVEL, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.core.verdict import RANK
from dijkvak.mechanisms.piping.column import aquifers, thickness_between
from dijkvak.mechanisms.piping.fields import D70_CV, PERMEABILITY_CV
from dijkvak.mechanisms.regional.piping import seepage
from dijkvak.mechanisms.regional.rules import SeepageRules
from dijkvak.physics.reliability import HIGH, LOW, lognormal_value


def exit_sums(
    column: SoilColumn, exits: Table, ipo_class: str | None, rules: SeepageRules
) -> Table:
    """A row per exit and aquifer under it. Built-in soil values are not used.

    `exits` has `exit_ground_level` and what `seepage` needs beside the soil.
    """
    tables = []
    ground = exits["exit_ground_level"]
    for aquifer in aquifers(column, ground, seepage.SELLMEIJER.thinnest_aquifer):
        body = aquifer.body > 0
        spread = np.where(body, _spread(column, PERMEABILITY_CV), 0).max(axis=1)
        permeability = aquifer.permeability * lognormal_value(1.0, spread, HIGH)
        unknown = (body & np.isnan(column.given(PERMEABILITY))).any(axis=1)
        d70 = column.given(D70) * lognormal_value(1.0, _spread(column, D70_CV), LOW)
        soil = {
            "aquifer_top_level": aquifer.top_level,
            "aquifer_thickness": aquifer.thickness,
            "cover_thickness": aquifer.cover_thickness,
            "cover_weight": _cover_weight(column, aquifer.cover, exits),
            "permeability": np.where(unknown, np.nan, permeability),
            "d70": d70[aquifer.top_layer],
        }
        tables.append(take(exits | soil, aquifer.present))
    if not (sums := stacked(tables)):
        return {}
    sums["soilprofile_id"] = repeated(column.id, len(sums["d70"]))
    sums["required_factor"] = seepage.required_factor(ipo_class, sums["cover_thickness"], rules)
    sums |= seepage.seepage_sum(sums, rules)
    sums |= seepage.judged(sums, rules)
    name = sums["decided_by"]
    by_name = [name == "uplift", name == "sellmeijer", name == "bligh"]
    factors = [sums["factor_uplift"], sums["factor_sellmeijer"], sums["factor_bligh"]]
    return sums | {
        "rank": np.array([RANK[verdict] for verdict in sums["verdict"]], int),
        "factor": np.select(by_name, factors, np.inf),
        "required_factor": np.select(
            by_name, [rules.uplift_factor, sums["required_factor"], 1.0], np.nan
        ),
    }


def too_shallow(column: SoilColumn, exits: Table, rules: SeepageRules) -> Bools:
    """Where the soil profile ends without an aquifer, and one right under it might not pass."""
    ground = exits["exit_ground_level"]
    cover = thickness_between(column, ground, np.full(len(ground), column.bottom))
    weight = _cover_weight(column, cover, exits)
    holds = (
        seepage.uplift_factor(weight, exits["aquifer_head"], column.bottom) > rules.uplift_factor
    )
    head = exits["water_level"] - exits["exit_water_level"]
    at_risk = exits["short_circuit_possible"] & ~holds
    at_risk &= exits["seepage_length"] <= rules.creep_factor * head
    for aquifer in aquifers(column, ground, seepage.SELLMEIJER.thinnest_aquifer):
        at_risk &= ~aquifer.present
    return (ground <= column.bottom) | (at_risk & (column.bottom > DEFAULT_BOTTOM_LEVEL))


def weakest(sums: Table, group: Ints, count: int) -> Ints:
    """Per group, the row with the worst verdict and then the least to spare; -1 without any."""
    used = sums["required_factor"] / np.maximum(sums["factor"], 1e-3)
    return highest_per_group(group, np.nan_to_num(used) - 1e6 * sums["rank"], count)


def _cover_weight(column: SoilColumn, cover: Floats, exits: Table) -> Floats:
    """kPa under (p, k) m of each layer, with the water on them."""
    water = seepage.WATER * np.maximum(exits["exit_water_level"] - exits["exit_ground_level"], 0)
    return water + np.where(cover > 0, cover * column.given(UNIT_WEIGHT), 0).sum(axis=1)


def _spread(column: SoilColumn, variation: Field) -> Floats:
    """A value without a spread is taken to be characteristic already."""
    return np.nan_to_num(column.given(variation))
