"""The input of a piping sum for every exit point and aquifer of one soil scenario."""

from collections.abc import Iterator

import numpy as np

from dijkvak.core.arrays import Floats, Table, objects, take
from dijkvak.core.cross_sections import CrossSections
from dijkvak.core.fields import Field
from dijkvak.core.soil import PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.column import Aquifer, aquifers, thickness_between, weighted_mean
from dijkvak.mechanisms.piping.cover import effective_cover
from dijkvak.mechanisms.piping.entry import Surroundings
from dijkvak.mechanisms.piping.exits import Exits, Wet
from dijkvak.mechanisms.piping.measured import Measured, replaced
from dijkvak.mechanisms.piping.rules import PipingRules

Gaps = dict[Field, np.ndarray]  # (sums, layers) where a sum needs a value that the user left out


def sums_on(
    column: SoilColumn,
    exits: Exits,
    wet: list[Wet],
    sections: CrossSections,
    surroundings: Surroundings,
    measured: Measured,
    rules: PipingRules,
) -> Iterator[tuple[Table, Gaps]]:
    """Per aquifer, a row for each exit above it."""
    places = _places(exits, wet, sections)
    for number, found in enumerate(aquifers(column, exits.ground, rules.thinnest_aquifer)):
        if not found.present.any():
            continue
        here = Exits(*(values[found.present] for values in exits))
        own = measured.of_aquifer(column, number, here.row)
        aquifer = _as_measured(Aquifer(*(values[found.present] for values in found)), here, own)
        table = take(places, found.present)
        position = np.column_stack([table["x"], table["y"]])
        table |= surroundings.at(here.row, here.offset, position, column, aquifer)
        table |= _soil(column, aquifer, here, _effective_cover(aquifer, here, wet), own, rules)
        top = aquifer.top_layer[:, None] == np.arange(len(column.tops))
        unmeasured = (
            np.isnan(own.get(name, np.nan)).reshape(-1, 1)
            for name in ("cover_unit_weight", "permeability", "d70")
        )
        used = aquifer.cover > 0, aquifer.body > 0, top
        gaps = {
            field: layers & rows & np.isnan(column.given(field))
            for field, layers, rows in zip(f.NEEDED, used, unmeasured, strict=True)
        }
        table["path_is_known"] = ~(table.pop("leaky") & gaps[PERMEABILITY].any(axis=1))
        yield table, gaps


def _as_measured(aquifer: Aquifer, exits: Exits, measured: Table) -> Aquifer:
    if not measured:
        return aquifer
    # A ditch of unknown depth leaves no cover, wherever the aquifer begins.
    cut_through = ~exits.certain & (aquifer.cover_thickness == 0)
    top = np.minimum(replaced(aquifer.top_level, measured, "aquifer_top_level"), exits.ground)
    top = np.where(cut_through, aquifer.top_level, top)
    return aquifer._replace(
        top_level=top,
        cover_thickness=exits.ground - top,
        thickness=replaced(aquifer.thickness, measured, "aquifer_thickness"),
        permeability=replaced(aquifer.permeability, measured, "permeability"),
        d70=replaced(aquifer.d70, measured, "d70"),
    )


def _places(exits: Exits, wet: list[Wet], sections: CrossSections) -> Table:
    position = sections.position(exits.offset, exits.row)
    for index in np.flatnonzero(exits.wet >= 0):
        if (own := wet[exits.wet[index]].position) is not None:
            position[index] = own
    # Dry ground has the index -1, so it takes the last item.
    unknown = [one.ditch.bounded and np.isinf(one.bottom) for one in wet]
    return {
        "row": exits.row,
        "certain": exits.certain,
        "lacks_depth": np.array([*unknown, False])[exits.wet],
        "exit_kind": objects([*(one.kind for one in wet), "ground"])[exits.wet],
        "exit_offset": exits.offset,
        "exit_ground_level": exits.ground,
        "exit_water_level": exits.water_level,
        "x": position[:, 0],
        "y": position[:, 1],
    }


def _effective_cover(aquifer: Aquifer, exits: Exits, wet: list[Wet]) -> Floats:
    effective = aquifer.cover_thickness.copy()
    for i in np.flatnonzero((exits.wet >= 0) & (effective > 0)):
        one, bottom = wet[exits.wet[i]], exits.ground[i]
        x, levels = (
            one.ditch.offset.tolist(),
            [one.ditch.level[0], bottom, bottom, one.ditch.level[3]],
        )
        effective[i] = 0 if one.pierced else effective_cover(x, levels, aquifer.top_level[i])[0]
    return effective


def _soil(
    column: SoilColumn,
    aquifer: Aquifer,
    exits: Exits,
    effective: Floats,
    measured: Table,
    rules: PipingRules,
) -> Table:
    def parameter(field: Field, default: Floats | float) -> Floats:
        return np.where(np.isnan(column.given(field)), default, column.given(field))

    # The banks of a narrow ditch count as cover, but with no more than their own weight.
    weight = column.indicative(UNIT_WEIGHT)
    banks = thickness_between(column, aquifer.top_level + effective, exits.ground)
    lighter = weighted_mean(aquifer.cover + banks, weight) < aquifer.cover_unit_weight
    cover = aquifer.cover + banks * lighter[:, None]
    weight_sd = parameter(f.UNIT_WEIGHT_SD, rules.cover_unit_weight_cv * weight)
    shift = parameter(f.UNIT_WEIGHT_SHIFT, rules.cover_unit_weight_shift)
    permeability_cv = parameter(f.PERMEABILITY_CV, rules.permeability_cv)
    weighed = measured.get("cover_unit_weight", np.nan)
    weights = {
        "cover_unit_weight": (weight, weighed),
        "cover_unit_weight_sd": (weight_sd, rules.cover_unit_weight_cv * weighed),
        "cover_unit_weight_shift": (shift, rules.cover_unit_weight_shift),
    }
    return {
        **{
            name: np.where(np.isnan(weighed), weighted_mean(cover, layers), own)
            for name, (layers, own) in weights.items()
        },
        "cover_thickness": aquifer.cover_thickness,
        "effective_cover_thickness": effective,
        "aquifer_top_level": aquifer.top_level,
        "aquifer_thickness": aquifer.thickness,
        "permeability": aquifer.permeability,
        "permeability_cv": np.where(aquifer.body > 0, permeability_cv, 0).max(axis=1),
        "d70": aquifer.d70,
        "d70_cv": parameter(f.D70_CV, rules.d70_cv)[aquifer.top_layer],
    }
