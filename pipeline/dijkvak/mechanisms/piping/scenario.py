"""The piping sum for every exit point and aquifer of one soil scenario."""

from collections.abc import Mapping

import numpy as np

from dijkvak.core.arrays import Floats, Table, objects, stacked, take
from dijkvak.core.fields import Field
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.column import Aquifer, aquifers, weighted_mean
from dijkvak.mechanisms.piping.cover import effective_cover
from dijkvak.mechanisms.piping.exits import Exits, Wet
from dijkvak.mechanisms.piping.formulas import ExitPoint, safety_factors
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.mechanisms.piping.semiprob import Spreads, design_values, reliability_indices

NEEDED = (UNIT_WEIGHT, PERMEABILITY, D70)


def sums(
    column: SoilColumn,
    exits: Exits,
    wet: list[Wet],
    given: Mapping[str, Floats],
    norm: float,
    rules: PipingRules,
) -> Table:
    """A row per exit and aquifer. `given` holds what is known per cross-section."""
    return stacked(
        _sums_in(
            column,
            Aquifer(*(v[aquifer.present] for v in aquifer)),
            Exits(*(v[aquifer.present] for v in exits)),
            wet,
            given,
            norm,
            rules,
        )
        for aquifer in aquifers(column, exits.ground, rules.thinnest_aquifer)
        if aquifer.present.any()
    )


def _sums_in(
    column: SoilColumn,
    aquifer: Aquifer,
    exits: Exits,
    wet: list[Wet],
    per_row: Mapping[str, Floats],
    norm: float,
    rules: PipingRules,
) -> Table:
    given = take(dict(per_row), exits.row)
    effective = aquifer.cover_thickness.copy()
    for i in np.flatnonzero((exits.wet >= 0) & (effective > 0)):
        ditch = wet[exits.wet[i]].ditch
        levels = [ditch.level[0], exits.ground[i], exits.ground[i], ditch.level[3]]
        effective[i] = effective_cover(ditch.offset.tolist(), levels, aquifer.top_level[i])[0]
    mean = ExitPoint(
        exits.water_level,
        given["response_factor"],
        aquifer.cover_thickness,
        effective,
        aquifer.cover_unit_weight,
        exits.offset - given["entry_offset"],
        aquifer.thickness,
        aquifer.permeability,
        aquifer.d70,
    )

    def parameter(field: Field, default: Floats | float) -> Floats:
        return np.where(np.isnan(column.given(field)), default, column.given(field))

    weight_sd = parameter(
        f.UNIT_WEIGHT_SD, rules.cover_unit_weight_cv * column.indicative(UNIT_WEIGHT)
    )
    spreads = Spreads(
        given["exit_water_level_sd"],
        given["response_factor_sd"],
        given["cover_thickness_sd"],
        given["aquifer_thickness_sd"],
        weighted_mean(aquifer.cover, weight_sd),
        weighted_mean(aquifer.cover, parameter(f.UNIT_WEIGHT_SHIFT, rules.cover_unit_weight_shift)),
        given["seepage_length_cv"],
        np.where(aquifer.body > 0, parameter(f.PERMEABILITY_CV, rules.permeability_cv), 0).max(
            axis=1
        ),
        parameter(f.D70_CV, rules.d70_cv)[aquifer.top_layer],
    )
    design = design_values(mean, spreads)
    factors = safety_factors(given["water_level"], design, rules)
    indices = reliability_indices(factors, norm, rules)
    used = (
        aquifer.cover > 0,
        aquifer.body > 0,
        aquifer.top_layer[:, None] == np.arange(len(column.tops)),
    )
    return {
        "row": exits.row,
        "certain": exits.certain,
        "exit_kind": objects(["ditch", "ground"])[(exits.wet < 0).astype(int)],
        "exit_offset": exits.offset,
        "exit_ground_level": exits.ground,
        "aquifer_top_level": aquifer.top_level,
        **mean._asdict(),
        **{f"design_{name}": value for name, value in design._asdict().items()},
        **{f"factor_{name}": value for name, value in factors._asdict().items()},
        **{f"reliability_index_{name}": value for name, value in indices._asdict().items()},
        **{
            f"lacks_{field.name}": layers & np.isnan(column.given(field))
            for field, layers in zip(NEEDED, used, strict=True)
        },
    }
