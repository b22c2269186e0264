"""Where a map differs across the dike, a mechanism takes the worst that lies on its own part."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

import numpy as np
import shapely

from dijkvak.core.across import Across
from dijkvak.core.arrays import Floats, Objects, objects, take
from dijkvak.core.cross_sections import MAIN_POINTS, CrossSections
from dijkvak.core.inputs import Attribute
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.proof import take_back
from dijkvak.core.site import Site
from dijkvak.core.soil import PURPOSES
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text
from dijkvak.core.verdict import PASS, RANK, Assessment, Ledger
from dijkvak.readers.attribute_spans import side_of
from dijkvak.readers.maps.beside import SAME_PLACE
from dijkvak.readers.maps.laying import REACH
from dijkvak.readers.maps.sides import LAND, WATER

MARGIN = 1.5  # m by which a feature may be drawn over the edge of the next part of the dike
AT_THE_TOE = 10.0  # m behind the inner toe
PROBES = 50  # places on a part of a cross-section at which areas are felt for
MOST_VARIANTS = 16
TOO_MANY = Text(
    "the maps differ across the dike in too many ways to try: give fewer features here",
    "de kaarten verschillen dwars op de dijk op te veel manieren: geef hier minder objecten op",
)


def worst_across(
    mechanism: Mechanism, site: Site, maps: Sequence[Across], assess: Callable[[Site], Assessment]
) -> Assessment:
    """Return for each cross-section the worst result of the values on the mechanism's own part."""
    taken = {*mechanism.taken.attributes, *mechanism.taken.purposes}
    mine = [one for one in maps if one.name in taken and mechanism.zones]
    found = [(one, _candidates(one, mechanism, site)) for one in mine]
    if not (found := [(one, values) for one, values in found if any(values)]):
        return assess(site)
    counts: dict[str, int] = {}  # the attributes of one file vary together
    for one, values in found:
        counts[one.source] = max(counts.get(one.source, 1), *map(len, values))
    choices = list(islice(product(*map(range, counts.values())), MOST_VARIANTS + 1))
    varies = np.any([[len(own) > 1 for own in values] for _, values in found], axis=0)
    results: list[Assessment] = []
    for choice in choices[:MOST_VARIANTS]:
        variant, by_source = replace(site, earlier={}), dict(zip(counts, choice, strict=True))
        for one, values in found:
            variant = _with_values(variant, one.name, values, by_source[one.source])
        if results:
            variant = replace(variant, cross_sections=site.cross_sections.take(varies))
        results.append(assess(variant))
    worst = _worst_of(results)
    if len(choices) > MOST_VARIANTS:
        _withhold_passes(worst, varies)
    return Assessment.join([worst, _findings(site, found, worst)])


def _zones(one: Across, mechanism: Mechanism) -> Sequence[str]:
    """Return the parts of the dike that a value speaks of. Soil under the crest bears on all."""
    if one.name in PURPOSES:
        return (*mechanism.zones, "crest")
    own = (x.zones for x in mechanism.taken.of(Attribute) if x.field.name == one.name and x.zones)
    behind = ("inner_toe", *["hinterland"] * ("hinterland" in mechanism.zones))
    return next(own, {LAND: behind, WATER: ("foreland",)}.get(side_of(one.name), mechanism.zones))


def _extent(cross_sections: CrossSections, zones: Sequence[str]) -> tuple[Floats, Floats]:
    """Return the offsets between which these parts lie on each cross-section."""
    outer_toe, outer_crest, inner_crest, toe = cross_sections.point_offset[:, MAIN_POINTS].T
    far = np.full(len(toe), REACH)
    parts = {
        "foreland": (-far, outer_toe),
        "outer_slope": (outer_toe, outer_crest),
        "crest": (outer_crest, inner_crest),
        "inner_slope": (inner_crest, toe),
        "inner_toe": (toe, toe + AT_THE_TOE),
        "hinterland": (toe, np.minimum(far, cross_sections.offset[-1])),
    }
    edges = np.array([edge for zone in zones for edge in parts[zone]])
    low, high = edges.min(axis=0), edges.max(axis=0)
    margin = np.minimum(MARGIN, (high - low) / 4)
    return low + margin, high - margin


def _candidates(one: Across, mechanism: Mechanism, site: Site) -> list[list[object]]:
    """Return the values to try on each cross-section; none where the value along the line does."""
    cross_sections, zones = site.cross_sections, _zones(one, mechanism)
    chainage, (low, high) = cross_sections.chainage, _extent(cross_sections, zones)
    along = getattr(site, _table_of(one.name))[one.name].at(chainage)
    applies = np.isfinite(low)
    if one.name not in PURPOSES:  # an earlier file goes before this one
        origin = site.origins[one.name].at(chainage)
        applies &= (origin == one.source) | ~origin.astype(bool)
    found: list[list[object]] = [[] for _ in chainage]
    for row in np.flatnonzero(applies).tolist():
        here = one.between(chainage[row], chainage[row])
        if len(here):
            points = cross_sections.position(np.linspace(low[row], high[row], PROBES), row)
            values = list(_values_on(here, points))
            # A line along the dike speaks of the land beside it too, as far as the next line.
            is_beside = not {"outer_slope", "crest", "inner_slope"} & set(zones)
            if is_beside and (shapely.get_dimensions(here.shape) == 1).all():
                values.append(along[row])
            if not values and one.default is not None and _is_on_the_dike(here, site, row):
                values = [along[row], one.default]  # the area is of another part of the dike
            distinct = list(dict.fromkeys(values))
            found[row] = distinct if distinct != [along[row]] else []
    return found


def _is_on_the_dike(features: Across, site: Site, row: int) -> bool:
    """Return whether these are areas that lie between the toes of a cross-section."""
    cross_sections = site.cross_sections
    low, high = _extent(cross_sections, ("outer_slope", "inner_slope"))
    cut = shapely.linestrings(cross_sections.position(np.array([low[row], high[row]]), row))
    is_area = shapely.get_dimensions(features.shape) == 2
    return bool(is_area.all() and shapely.intersects(features.shape, cut).any())


def _values_on(features: Across, points: Floats) -> Iterator[object]:
    """Yield the value of each feature that a part of a cross-section meets, unless one hides it."""
    cut, is_open = shapely.linestrings(points[[0, -1]]), np.ones(len(points), bool)
    crossings: list[shapely.Geometry] = []
    for shape, value in zip(features.shape, features.value, strict=True):
        if shapely.get_dimensions(shape) == 2:
            is_inside = is_open & shapely.intersects_xy(shape, points)
            is_open &= ~is_inside
            yield from [value] * bool(is_inside.any())
        elif not (crossing := shape.intersection(cut)).is_empty:
            yield from [value] * (not shapely.dwithin(crossing, crossings, SAME_PLACE).any())
            crossings.append(crossing)


def _table_of(name: str) -> str:
    return "soil" if name in PURPOSES else "attributes"


def _with_values(site: Site, name: str, values: list[list[object]], number: int) -> Site:
    """Return the site with one of the values to try on each cross-section that has any."""
    table = _table_of(name)
    steps = getattr(site, table)
    along = steps[name].at(site.cross_sections.chainage)
    chosen: Objects = objects(
        own[min(number, len(own) - 1)] if own else value
        for own, value in zip(values, along, strict=True)
    )
    edges = site.edges[1:-1]
    changed = {**steps, name: Steps(edges, chosen, np.zeros(len(edges), bool))}
    return replace(site, soil=changed) if table == "soil" else replace(site, attributes=changed)


def _worst_of(results: Sequence[Assessment]) -> Assessment:
    """Return of each cross-section the rows of the result with the worst verdict, or figure."""
    ranked = []
    for number, result in enumerate(results):
        rows = result.profiles
        figures = np.nan_to_num([-rows["probability"], rows["factor"]]).T.tolist()
        for place, verdict, own in zip(rows["chainage_m"], rows["verdict"], figures, strict=True):
            ranked.append((RANK[verdict], own, number, place))
    worst = {place: number for *_, number, place in sorted(ranked, reverse=True)}
    parts = []
    for number, result in enumerate(results):
        won = [place for place, winner in worst.items() if winner == number]
        parts.append(result.at(np.array(won, float)))
    return Assessment.join(parts)


def _withhold_passes(result: Assessment, where: np.ndarray) -> None:
    for row in np.flatnonzero(where & (result.profiles["verdict"] == PASS)).tolist():
        take_back(result.profiles, row, {"attributes": TOO_MANY})


def _findings(
    site: Site, found: Sequence[tuple[Across, list[list[object]]]], result: Assessment
) -> Assessment:
    ledger = Ledger(site.cross_sections.chainage)
    for one, values in found:
        name = "segment_id" if one.name in PURPOSES else one.name
        message = Text(
            f"{one.source}: {name} differs across the dike, and each mechanism takes the worst "
            "that lies on its own part",
            f"{one.source}: {name} verschilt dwars op de dijk, en elk mechanisme neemt het "
            "ongunstigste op zijn eigen deel",
        )
        ledger.warn(np.array(list(map(bool, values))), message)
    return Assessment(take(result.profiles, slice(0)), ledger.close().layers)
