"""Values that can be read, but can hardly be true in their place or in their unit."""

from collections.abc import Iterator

import numpy as np

from dijkvak.core.arrays import Bools, Floats, objects
from dijkvak.core.cross_sections import TOES, Point
from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text, dutch
from dijkvak.core.verdict import Ledger

# By name, how many m each level may lie above most of the dry land. An exact 0 may not at all.
UNDER_THE_LAND = {"polder_level": 0.3, "ditch_bottom_level": 0.0}
GROUNDWATER = (
    "polder_head",
    "daily_head",
    "aquifer_head",
    "deep_aquifer_head",
    "phreatic_level",
    "daily_phreatic_level",
)
DEEP_GROUNDWATER = 1.5  # m under the inner toe, below which an exact 0 is taken for an empty cell
ABOVE_THE_GROUND = 20.0  # m; a boundary between layers that lies this high is in another unit
THICKEST_LAYER, DEEPEST_PROFILE = 25.0, 100.0  # m under the toes

ABOVE_THE_LAND = Text(
    "which lies above most of the dry land behind the dike",
    "en dat ligt boven het meeste droge land achter de dijk",
)
FAR_UNDER_THE_LAND = Text(
    "which lies far under the land, and may stand for an empty cell",
    "en dat ligt ver onder het land, en staat wellicht voor een lege cel",
)


def doubt_values(site: Site, ledger: Ledger) -> None:
    """Give a finding on each such value that a mechanism takes, and withhold its pass."""
    chainage = site.cross_sections.chainage
    for suspect in site.suspects:
        if suspect.name == "terrain" or suspect.name in site.own.attributes:
            here = (chainage >= suspect.start) & (chainage <= suspect.end)
            ledger.withhold_pass(here, suspect.name, suspect.reason)
    for name, field in site.own.attributes.items():
        if name in site.attributes and field.kind == "number":
            for is_odd, why in _odd_attributes(site, field):
                _contradict(site, ledger, field, is_odd & ledger.undecided, why)
    for purpose in dict.fromkeys(site.own.purposes):
        ground = np.fmin.reduce(site.cross_sections.point_level[:, TOES], axis=1)
        for column, rows in site.by_column(purpose, ledger.undecided):
            if (is_odd := _is_in_centimetres(column, ground[rows])).any():
                ledger.contradict(rows[is_odd], "soil", _in_centimetres(column))
            for field in site.own.soil_parameters.values():
                for reason in odd_parameters(column, field):
                    ledger.contradict(rows, field, reason)


def odd_parameters(column: SoilColumn, field: Field) -> Iterator[Text]:
    """Yield a reason for each soil whose value of a parameter is likely in another unit."""
    if field.usual and field.name in column.parameters:
        values = column.given(field)
        for layer in np.flatnonzero(field.is_unusual(values)):
            yield _reason(field, values[layer], column.names[layer], _unit_of(field))


def _odd_attributes(site: Site, field: Field) -> Iterator[tuple[Bools, Text]]:
    cross_sections = site.cross_sections
    if field.usual:
        yield field.is_unusual(_as_given(site, field)), _unit_of(field)
    if field.name in UNDER_THE_LAND:
        level = site.attribute(field)
        highest = level - np.where(level == 0, 0, UNDER_THE_LAND[field.name])
        behind = cross_sections.offset > cross_sections.point_offset[:, [Point.INNER_TOE]]
        is_dry = behind & ~cross_sections.shows_bed & np.isfinite(cross_sections.level)
        is_flooded = is_dry & (cross_sections.level < highest[:, None])
        yield 2 * is_flooded.sum(axis=1) > is_dry.sum(axis=1), ABOVE_THE_LAND
    if field.name in GROUNDWATER:
        is_deep = cross_sections.point_level[:, Point.INNER_TOE] > DEEP_GROUNDWATER
        yield is_deep & (site.attribute(field) == 0), FAR_UNDER_THE_LAND


def _as_given(site: Site, field: Field) -> Floats:
    return site.attributes[field.name].at(site.cross_sections.chainage).astype(float)


def _unit_of(field: Field) -> Text:
    low, high = field.usual or (-np.inf, np.inf)
    unit = field.unit_in_words
    return Text(
        f"though {low:g} to {high:g} {unit} is usual, so it may be in another unit",
        f"terwijl {low:g} tot {high:g} {unit.nl} gewoon is, dus de eenheid is wellicht een andere",
    )


def _contradict(site: Site, ledger: Ledger, field: Field, where: Bools, why: Text) -> None:
    if where.any():
        origin = site.origins.get(field.name)
        files = origin.at(site.cross_sections.chainage) if origin else [None] * len(site)
        stated = zip(_as_given(site, field), files, where, strict=True)
        reasons = (odd and _reason(field, x, file or "[defaults]", why) for x, file, odd in stated)
        if field.unusual_is_unknown:
            ledger.warn(where, objects(reasons))
        else:
            ledger.contradict(where, field, objects(reasons))


def _reason(field: Field, value: float, source: str, why: Text) -> Text:
    return Text(
        f"{field.name} ({source}) is {value:g}, {why}: correct it",
        f"{field.name} ({source}) is {value:g}, {dutch(why)}: verbeter het",
    )


def _is_in_centimetres(column: SoilColumn, ground: Floats) -> Bools:
    """Return where a profile has layers in the sky, or is stretched far beyond any boring."""
    edges = np.append(column.tops[1:], column.bottom)[:, None]
    first = np.where(edges < ground, edges, -np.inf).max(axis=0)
    is_stretched = (column.tops[0] > ground + DEEPEST_PROFILE) | (
        column.bottom < ground - DEEPEST_PROFILE
    )
    is_in_the_sky = (edges > ground + ABOVE_THE_GROUND).any(axis=0)
    return is_in_the_sky | (is_stretched & (first < ground - THICKEST_LAYER))


def _in_centimetres(column: SoilColumn) -> Text:
    span = f"{column.tops[0]:g} .. {column.bottom:g}"
    return Text(
        f"the levels of soil profile {column.id} ({span}) do not fit the terrain: give them in m "
        "NAP",
        f"de niveaus van bodemprofiel {column.id} ({span}) passen niet bij het terrein: geef ze in "
        "m NAP",
    )
