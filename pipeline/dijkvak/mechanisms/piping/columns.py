"""A soil column on one reading of what it leaves open: its top, its base and built-in values."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Bools, Ints, runs
from dijkvak.core.cross_sections import Point
from dijkvak.core.site import Site
from dijkvak.core.soil import (
    AQUIFER,
    D70,
    DEFAULT_BOTTOM_LEVEL,
    PERMEABILITY,
    UNIT_WEIGHT,
    SoilColumn,
)
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping import assumptions as a
from dijkvak.mechanisms.piping import fields as f

UNSEEN_TOP = 0.5  # m of ground above a profile; less can be no aquifer (piping-wbi2017, 5.2)
DEEP_ENOUGH = 25.0  # m under the toe; no Dutch water level lifts that much ground
FILL_SAND = {PERMEABILITY.name: 5e-4, D70.name: 1.8e-4}  # m/s and m, of sand that was brought in
FILL_CLAY = {UNIT_WEIGHT.name: 18.0}  # kN/m3
LIGHTEST = 10.05  # kN/m3; the distribution of a cover's weight begins at 10


def columns_under(
    site: Site, column: SoilColumn, rows: Ints, ledger: Ledger
) -> Iterator[tuple[SoilColumn, Ints]]:
    """Yield a scenario's column as the site's reading has it, with the rows that it lies under.

    The ledger gets the assumptions. A measured cover or aquifer settles those on its own part.
    """
    column = _with_built_in_values(site, column)
    if column.aquifer[-1] == 1 and column.bottom > DEFAULT_BOTTOM_LEVEL:
        *higher, (first, _) = runs(column.aquifer == 1)
        top = column.tops[first]
        base = max(top - site.assumed(a.AQUIFER_BASE), DEFAULT_BOTTOM_LEVEL)
        if column.bottom > top - a.AQUIFER_BASE.worst:
            is_measured = _is_given(site, f.AQUIFER_THICKNESS.name)[rows] & (not higher)
            ledger.assume(rows[~is_measured], a.AQUIFER_BASE)
        if base < column.bottom:
            column = replace(column, bottom=base)
    elif column.aquifer[-1] == 0 and column.bottom > DEFAULT_BOTTOM_LEVEL:
        depth = site.cross_sections.point_level[rows, Point.INNER_TOE] - column.bottom
        ledger.assume(rows[depth < DEEP_ENOUGH], a.UNDER_THE_PROFILE)
        if site.tries(a.UNDER_THE_PROFILE, "worst"):
            column = _with_layer(column, len(column.tops), column.bottom, FILL_SAND, aquifer=1)

    is_measured = _is_given(site, f.COVER_THICKNESS.name)[rows]
    if is_measured.any():
        yield column, rows[is_measured]
    rows = rows[~is_measured]
    if (is_made := column.is_built_in(AQUIFER)).any():
        ledger.assume(rows, a.MADE_GROUND)
        if site.tries(a.MADE_GROUND, "worst"):
            column = _turned_into(column, is_made, FILL_SAND, aquifer=1)

    ground = site.cross_sections.point_level[rows, Point.INNER_TOE]
    is_buried = ground > column.tops[0] + UNSEEN_TOP
    ledger.assume(rows[is_buried], a.TOP_LAYER)
    covered = _with_fill(site, column) if is_buried.any() else column
    is_buried &= covered is not column
    for own, among in ((column, rows[~is_buried]), (covered, rows[is_buried])):
        if len(among):
            yield own, among


def _is_given(site: Site, attribute: str) -> Bools:
    """Return where the user gives a number. A rule set that does not take it has it nowhere."""
    if attribute not in site.attributes:
        return np.zeros(len(site), bool)
    return np.isfinite(site.attributes[attribute].at(site.cross_sections.chainage).astype(float))


def _with_built_in_values(site: Site, column: SoilColumn) -> SoilColumn:
    for one in a.BUILT_IN:
        if (factor := site.assumed(one)) != 1 and column.is_built_in(one.field).any():
            least = LIGHTEST if one is a.BUILT_IN_WEIGHT else 0
            values = column.indicative(one.field)
            scaled = np.maximum(factor * values, least)
            if column.is_local and one is a.BUILT_IN_WEIGHT and factor < 1:
                scaled = np.full(len(values), LIGHTEST)  # a cone may take peat for clay
            scaled = np.where(column.is_built_in(one.field), scaled, values)
            column = replace(column, parameters={**column.parameters, one.name: scaled})
    return column


def _with_fill(site: Site, column: SoilColumn) -> SoilColumn:
    """Return the column under the ground that the reading puts above it, if that differs."""
    if site.tries(a.TOP_LAYER, "worst") and column.aquifer[0] == 0:
        values, aquifer = FILL_SAND, 1
    elif site.tries(a.TOP_LAYER, "best") and column.aquifer[0] == 1:
        values, aquifer = FILL_CLAY, 0
    else:
        return column
    return _with_layer(column, 0, column.tops[0] + UNSEEN_TOP, values, aquifer)


def _with_layer(
    column: SoilColumn, index: int, top: float, values: dict[str, float], aquifer: int
) -> SoilColumn:
    """Return the column with a new first or last layer, which is otherwise like its neighbour."""
    count = len(column.tops)
    like = np.insert(np.arange(count), index, min(index, count - 1))
    longer = replace(
        column,
        tops=np.insert(column.tops, index, top),
        bottom=DEFAULT_BOTTOM_LEVEL if index else column.bottom,
        names=tuple(column.names[layer] for layer in like),
        aquifer=column.aquifer[like],
        parameters={name: x[like] for name, x in column.parameters.items()},
        built_in={name: x[like] for name, x in column.built_in.items()},
    )
    return _turned_into(longer, np.arange(count + 1) == index, values, aquifer)


def _turned_into(
    column: SoilColumn, layers: Bools, values: dict[str, float], aquifer: int
) -> SoilColumn:
    """Return the column with other values for some layers, as if the user had given those."""
    parameters, built_in = dict(column.parameters), dict(column.built_in)
    for name, value in values.items():
        parameters[name] = np.where(layers, value, parameters.get(name, np.nan))
        built_in[name] = ~layers & built_in.get(name, False)
    kinds = np.where(layers, aquifer, column.aquifer)
    return replace(column, aquifer=kinds, parameters=parameters, built_in=built_in)
