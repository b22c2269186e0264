"""The general division: on geometry, soil and loads alone."""

from functools import partial
from itertools import pairwise

import numpy as np

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, Table
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.mechanism import Divider
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.division.breaks import Boundary
from dijkvak.division.sections import TOO_LONG, Division, SectionSettings, changed, divided
from dijkvak.division.segmentation import (
    LEAST_JUMP,
    NOISE_LENGTH,
    clear_changes,
    quantile,
    steadied,
    typical,
)

BESIDE = 30.0  # m from each toe over which foreland and hinterland are measured
GRID = 5.0  # m between the places where a boundary may lie
PRESENT = 0.6  # the clear change in what is there (1) or not (0)

# What begins and ends along a dike, with the words for both.
FEATURES = {
    "has_terrain": (
        Text("terrain data begins", "terreingegevens beginnen"),
        Text("terrain data ends", "terreingegevens eindigen"),
    ),
    "has_dike": (
        Text("dike shows in the terrain", "dijk is zichtbaar in het terrein"),
        Text("no dike shows in the terrain", "geen dijk zichtbaar in het terrein"),
    ),
    "has_inner_berm": (
        Text("inner berm begins", "binnenberm begint"),
        Text("inner berm ends", "binnenberm eindigt"),
    ),
    "has_outer_berm": (
        Text("outer berm begins", "buitenberm begint"),
        Text("outer berm ends", "buitenberm eindigt"),
    ),
    "has_ditch": (Text("ditch begins", "sloot begint"), Text("ditch ends", "sloot eindigt")),
}
MEASURES = (
    Divider(q.CREST_LEVEL, 0.3),
    Divider(q.CREST_WIDTH, 8.0),
    Divider(outputs.BASE_WIDTH, 12.0),
    Divider(outputs.DITCH_DISTANCE, 20.0),
    Divider(outputs.FORELAND_LEVEL, 1.0),
    Divider(outputs.HINTERLAND_LEVEL, 0.6),
    Divider(q.WATER_LEVEL, 0.25),
)
NAMES = (*FEATURES, *(measure.field.name for measure in MEASURES))
STEPS = np.array([*(PRESENT for _ in FEATURES), *(measure.step for measure in MEASURES)])
# These wander with gardens, ramps and doubtful toes, so a change must last twice as long.
SURROUNDINGS = ("ditch_distance", "foreland_level", "hinterland_level")
WANDERING = ("crest_width", "base_width", *SURROUNDINGS)
OF_THE_DIKE = ("has_inner_berm", "has_outer_berm", "has_ditch", "crest_level", *WANDERING)
SUMMARISED = [field.name for field in outputs.SUMMARISED]


def describe(site: Site) -> Table:
    """What the general division looks at and reports, per cross-section."""
    return geometry_of(site.cross_sections) | {"water_level": site.water_level}


def geometry_of(cross_sections: CrossSections) -> Table:
    x = np.where(cross_sections.has_dike[:, None], cross_sections.point_offset, np.nan)
    z = cross_sections.point_level

    def apart(first: Point, second: Point, values: Floats = x) -> Floats:
        return values[:, second] - values[:, first]

    def present(point: Point) -> Floats:
        return np.where(cross_sections.has_dike, np.isfinite(x[:, point]), np.nan)

    def slope(toe: Point, crest: Point, edge: Point, root: Point) -> Floats:
        """Metres across per metre up, without the berm."""
        run, rise = (
            np.abs(apart(toe, crest, v) - np.nan_to_num(apart(edge, root, v))) for v in (x, z)
        )
        return run / np.where(rise > 0.1, rise, np.nan)

    return {
        "chainage_m": cross_sections.chainage,
        "has_terrain": cross_sections.has_terrain.astype(float),
        "has_dike": np.where(cross_sections.has_terrain, cross_sections.has_dike, np.nan),
        "has_inner_berm": present(Point.INNER_BERM_EDGE),
        "has_outer_berm": present(Point.OUTER_BERM_EDGE),
        "has_ditch": present(Point.DITCH_EDGE_DIKE_SIDE),
        "crest_level": cross_sections.crest_level,
        "crest_width": apart(Point.OUTER_CREST, Point.INNER_CREST),
        "base_width": apart(Point.OUTER_TOE, Point.INNER_TOE),
        "outer_slope_cotangent": slope(
            Point.OUTER_TOE, Point.OUTER_CREST, Point.OUTER_BERM_EDGE, Point.OUTER_BERM_ROOT
        ),
        "inner_slope_cotangent": slope(
            Point.INNER_TOE, Point.INNER_CREST, Point.INNER_BERM_EDGE, Point.INNER_BERM_ROOT
        ),
        "inner_berm_width": apart(Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE),
        "ditch_distance": apart(Point.INNER_TOE, Point.DITCH_EDGE_DIKE_SIDE),
        "foreland_level": _median_level(cross_sections, x[:, Point.OUTER_TOE] - BESIDE),
        "hinterland_level": _median_level(cross_sections, x[:, Point.INNER_TOE]),
    }


def _median_level(cross_sections: CrossSections, start: Floats) -> Floats:
    x = cross_sections.offset
    samples = np.searchsorted(x, start)[:, None] + np.arange(0, round(BESIDE / (x[1] - x[0])), 2)
    level = np.take_along_axis(cross_sections.level, np.minimum(samples, len(x) - 1), axis=1)
    return np.where(np.isnan(start), np.nan, quantile(level.T, np.ones(level.shape[1]), 0.5))


def differences(cross_sections: CrossSections) -> Floats:
    """(n, k) geometry of the dike itself, in units of a clear change."""
    geometry = geometry_of(cross_sections)
    steps = dict(zip(NAMES, STEPS, strict=True))
    own = (name for name in NAMES if name in geometry and name not in SURROUNDINGS)
    return np.column_stack([geometry[name] / steps[name] for name in own])


def lasting_changes(chainage: Floats, values: Floats) -> Bools:
    """(n - 1,) whether the dike changes between neighbours, and not for one cross-section only."""

    def differ(first: Ints, second: Ints) -> Bools:
        return np.abs(values[first] - values[second]) >= 1

    left = np.arange(len(chainage) - 1)
    before = np.searchsorted(chainage, chainage[left] - NOISE_LENGTH)
    after = np.searchsorted(chainage, chainage[left + 1] + NOISE_LENGTH, "right") - 1
    lasting = differ(left, left + 1) & differ(before, left + 1) & differ(left, after)
    return lasting.sum(axis=1) > 0


def divide_generally(
    profiles: Table, breaks: list[Boundary], length: float, settings: SectionSettings
) -> Division:
    return divided(profiles, breaks, length, partial(_between_breaks, settings=settings))


def _between_breaks(
    part: Table, start: float, end: float, settings: SectionSettings
) -> list[Boundary]:
    """On an even grid, so that the limits on length hold at any spacing."""
    chainage = part["chainage_m"]
    count = int(np.ceil((end - start) / min(GRID, settings.max_length / 4)))
    edges = np.linspace(start, end, count + 1)
    rows = np.searchsorted((chainage[:-1] + chainage[1:]) / 2, (edges[:-1] + edges[1:]) / 2)
    values = np.column_stack([part[name] for name in NAMES]).astype(float)[rows]
    steady, steps = _steady(edges, values), STEPS / settings.detail
    wanders = np.isin(NAMES, WANDERING)
    cuts = clear_changes(edges, steady / steps, settings.min_length, settings.max_length, wanders)
    return [
        Boundary(round(float(edges[cut]), 2), _reason(before, after, steps))
        for cut, (before, after) in zip(cuts, pairwise(typical(edges, steady, cuts)), strict=True)
    ]


def _steady(edges: Floats, values: Floats) -> Floats:
    """A stray dike or ditch in a stretch without one has no say in the measures."""
    columns = dict(zip(NAMES, values.T, strict=True))
    # A dike that shows only briefly amid high ground is a stray one; a brief gap in a dike is not.
    mostly = steadied(edges, columns["has_dike"][:, None], 3 * NOISE_LENGTH)[:, 0]
    columns["has_dike"] = np.minimum(columns["has_dike"], mostly)
    for feature, names in (("has_dike", OF_THE_DIKE), ("has_ditch", ("ditch_distance",))):
        present = steadied(edges, columns[feature][:, None], NOISE_LENGTH)[:, 0] > 0.5
        columns |= {name: np.where(present, columns[name], np.nan) for name in names}
    return np.hstack(
        [
            steadied(edges, column[:, None], NOISE_LENGTH * (2 if name in WANDERING else 1))
            for name, column in columns.items()
        ]
    )


def _reason(before: Floats, after: Floats, steps: Floats) -> Text:
    """What begins or ends here, and the clearest change that does not follow from that."""
    events = {
        name: words[int(after[k] < before[k])]
        for k, (name, words) in enumerate(FEATURES.items())
        if abs(after[k] - before[k]) > 0.5
    }
    for decisive in ("has_terrain", "has_dike"):
        if decisive in events:
            return events[decisive]
    jump = (np.abs(after - before) / steps)[len(FEATURES) :]
    jump[[bool(events) and m.field.name in ("base_width", "ditch_distance") for m in MEASURES]] = 0
    reasons, k = list(events.values()), int(jump.argmax())
    if jump[k] >= (1 if events else LEAST_JUMP):
        reasons.append(changed(MEASURES[k], before[len(FEATURES) + k], after[len(FEATURES) + k]))
    return joined(reasons) or TOO_LONG


def summarised(division: Division, profiles: Table) -> Table:
    """Per section its typical geometry, and the spread over the middle 80 % of its length."""
    chainage, edges = profiles["chainage_m"], division.edges
    shares = ("has_inner_berm", "has_ditch")
    values = np.column_stack([profiles[name] for name in (*SUMMARISED, *shares)]).astype(float)
    found = []
    for number, rows in enumerate(division.rows(chainage)):
        between = (chainage[rows][:-1] + chainage[rows][1:]) / 2
        lengths = np.diff([edges[number], *between, edges[number + 1]])
        found.append([quantile(values[rows], lengths, share) for share in (0.1, 0.5, 0.9)])
    low, middle, high = np.array(found).transpose(1, 2, 0)
    table = dict(zip(shares, middle[len(SUMMARISED) :], strict=True))
    for k, name in enumerate(SUMMARISED):
        needs = {"inner_berm_width": "has_inner_berm", "ditch_distance": "has_ditch"}.get(name)
        absent = np.where(table[needs] == 1, 0, np.nan) if needs else 0
        table[name] = (middle[k] + absent).round(2)
        table[f"{name}_spread"] = (high[k] - low[k] + absent).round(2)
    return table
