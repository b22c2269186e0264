"""The settings and maps under `[regional]`, and the inputs that every computed verdict needs."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Ints, Objects
from dijkvak.core.errors import refusal
from dijkvak.core.features import Features, Laying, lay
from dijkvak.core.fields import flag, spelt, whole_number, word
from dijkvak.core.inputs import Along, LoadColumn, Map, OneOf, Prepared, Property, Setting
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.observations.matrix import meaning_of

FURTHEST = 150.0  # m from the line; a point further off has nothing to do with the dike
WATER_REACH = 500.0  # m; water further from the line is not the dike's
SLIDE_REACH = 25.0  # m along the dike, each way, within which an object lies in a slide
OUTLINE_STEP = 2.0  # m between the points that stand for an object
WIDEST_CROWN = 30.0  # m; a wider area is a wood, or a stretch of damage
AREA_STEP, MOST_PER_AREA = 10.0, 10_000  # m between the points that stand for it, and their number
SEAM = 0.25  # m; neighbouring waters that were drawn apart by twice this are one water
BESIDE = Laying(FURTHEST, beside_only=True, nearest_only=True)

STATED_LEVEL = f.TEST_LEVEL.but(aliases=spelt("toetspeil", "waterstand"))  # mbp is its own
# The class and the test level.
LOAD = (
    Property(q.IPO_CLASS.needed()),
    OneOf(f.TEST_LEVEL.name, (STATED_LEVEL, f.BOEZEM_LEVEL, LoadColumn(q.WATER_LEVEL))),
    f.LOCAL_SURCHARGE,
)

TERRAIN_YEAR = Setting.under(
    "regional",
    whole_number(
        "terrain_year",
        "Year of the terrain",
        "Inwinjaar van de hoogtegegevens",
        at_least=1900,
        at_most=2200,
    ),
)
PERIOD_END_YEAR = Setting.under(
    "regional",
    whole_number(
        "period_end_year",
        "Last year of the period",
        "Laatste jaar van de toetsperiode",
        at_least=1900,
        at_most=2300,
    ),
)
DERIVE_SCHEMATISATION_FACTOR = Setting.under(
    "regional",
    flag(
        "derive_schematisation_factor",
        "Derive the schematisation factor from the scenarios",
        "Leid de schematiseringsfactor af uit de scenario's",
        default=False,
    ),
)


@dataclass(frozen=True)
class Years:
    """The years between which the crest subsides."""

    terrain_year: int  # this year, where the user gives none
    terrain_year_given: bool
    period_end_year: int | None
    this_year: int


def years(along: Along) -> Years:
    """Return the years of the project, or raise InputError if the period ends before it starts."""
    start, end = along.given(TERRAIN_YEAR), along.given(PERIOD_END_YEAR)
    if end and not (start and start <= end):
        raise refusal(
            f"[regional] period_end_year needs a terrain_year that is not later than {end}.",
            f"[regional] Vul bij period_end_year ook terrain_year in, uiterlijk {end}.",
        )
    return Years(start or along.year, start is not None, end, along.year)


YEARS = Prepared("regional.years", (TERRAIN_YEAR, PERIOD_END_YEAR), years)


def _merged_water(shapes: Objects) -> tuple[Objects, Ints]:
    """Return the waters with those that touch merged, so that a ray does not stop at a seam."""
    areas = np.flatnonzero(shapely.get_dimensions(shapes) == 2)
    if not len(areas):
        raise refusal(
            "water must be drawn as polygons.", "de kaartlaag met water moet uit vlakken bestaan."
        )
    grown = shapely.buffer(shapely.make_valid(shapes[areas]), SEAM, join_style="mitre")
    merged = shapely.get_parts(shapely.union_all(grown))
    water = shapely.get_parts(shapely.buffer(merged, -SEAM, join_style="mitre"))
    water = water[~shapely.is_empty(water)]
    return water, areas[shapely.STRtree(grown).nearest(water)]


def _as_points(shapes: Objects) -> tuple[Objects, Ints]:
    """Return the centre of each small shape, such as a tree's crown, and points all over a wood."""
    parts, index = shapely.get_parts(shapes, return_index=True)
    is_large = 2 * shapely.minimum_bounding_radius(parts) > WIDEST_CROWN
    points = shapely.centroid(parts)
    points[is_large] = [_points_over(area) for area in parts[is_large]]
    points, part = shapely.get_parts(points, return_index=True)
    return points, index[part]


def _points_over(area: shapely.Geometry) -> shapely.MultiPoint:
    """Return points along the outline of an area, and on a grid inside it."""
    left, bottom, right, top = area.bounds
    step = max(AREA_STEP, np.sqrt((right - left) * (top - bottom) / MOST_PER_AREA))
    x, y = (axis.ravel() for axis in np.mgrid[left:right:step, bottom:top:step])
    along = np.linspace(0, 1, int(area.length / AREA_STEP) + 1, endpoint=False)
    outline = shapely.line_interpolate_point(area.boundary, along, normalized=True)
    inside = shapely.points(x, y)[shapely.contains_xy(area, x, y)]
    return shapely.multipoints(np.append(outline, inside))


WATER = Map(
    "regional.water",
    Text("Water in front of the dike", "Water voor de kade"),
    ("points", "lines", "polygons"),  # a register of waters has all three; only areas are used
    laying=Laying(WATER_REACH, along=WATER_REACH),
    reshape=_merged_water,
)

TREE_ID = word("tree_id", "Tree", "Boom", aliases=spelt("boom_id", "boomnummer"))
# Registers write 0 for a size that was not measured, and that must not make a tree too low.
TREE_SIZES = tuple(x.but(above=-np.inf, at_least=0) for x in (f.TREE_HEIGHT, *f.DIAMETERS))
TREES = Map(
    "regional.trees",
    Text("Trees", "Bomen"),
    ("points", "polygons"),
    (TREE_ID, *TREE_SIZES, f.OUTSIDE_PROFILE),
    replace(BESIDE, keeps_others=True),
    required=True,
    may_be_empty=True,  # a register that was clipped to the dike may be
    reshape=_as_points,
)

OBSERVATION_ID = word("observation_id", "Observation", "Waarneming")
CODE = word("code", "What was seen", "Waargenomen verschijnsel", aliases=spelt("waarneming"))
OBSERVATIONS = Map(
    "regional.observations",
    Text("Observations of an inspection", "Waarnemingen van een inspectie"),
    ("points", "polygons"),
    (OBSERVATION_ID, CODE, f.OBJECT_TYPE, f.TRACK, f.LOAD_SEEN, f.STRENGTH_UNCHANGED),
    BESIDE,
    required=True,
    each_counts=True,
    needs_columns=(CODE,),
    check=meaning_of,
    reshape=_as_points,
)

OBJECT_ID = word("object_id", "Object", "Object")
OBJECTS = Map(
    "regional.objects",
    Text("Pipelines, cables and buildings", "Leidingen, kabels en bebouwing"),
    ("points", "lines", "polygons"),
    (OBJECT_ID, f.OBJECT_KIND),
    Laying(FURTHEST),
    may_be_empty=True,
)


def outlines(along: Along) -> Features | None:
    """Return points along the outline of each object, as far as it lies near the dike."""
    if (found := along.given(OBJECTS)) is None:
        return None
    line = shapely.multilinestrings([shapely.linestrings(p) for p in along.trajectory.line.parts])
    near = shapely.intersection(shapely.make_valid(found.shape), shapely.buffer(line, FURTHEST))
    points, owner = shapely.get_coordinates(
        shapely.segmentize(near, OUTLINE_STEP), return_index=True
    )
    laying = Laying(2 * FURTHEST, along=SLIDE_REACH)
    laid = lay(shapely.points(points), found.values[owner].tolist(), [along.trajectory], laying)
    return laid[along.trajectory.id]


OBJECT_OUTLINES = Prepared("regional.object_outlines", (OBJECTS,), outlines)
