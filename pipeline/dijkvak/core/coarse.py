"""Coarse cells blur a dike. Its true shape is then an unknown, with a worst and a best reading."""

from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.core.assumptions import Reading, unknown
from dijkvak.core.cross_sections import MAIN_POINTS, CrossSections, Ditch, Point
from dijkvak.core.fields import word
from dijkvak.core.plan import closed
from dijkvak.core.text import Text, figure

FINE_CELL = 2.5  # m; a larger cell holds much of a slope, or all of a ditch
DEEPER = 2.0  # times as deep as it shows; a cell averages a ditch with the ground beside it
MOST_DEEPENING = 1.0  # m

CELLS = unknown(
    word("terrain_resolution", "Resolution of the terrain", "Resolutie van de hoogtegegevens"),
    worst=Text("steeper slopes and deeper ditches", "steilere taluds en diepere sloten"),
    likely=Text("the ground as the cells show it", "het maaiveld volgens het raster"),
    best=Text("a higher crest", "een hogere kruin"),
    source=Text(
        f"Cells of over {FINE_CELL:g} m move a toe out by up to half a cell, and round off "
        "ditches and crests.",
        f"Bij cellen groter dan {figure(FINE_CELL).nl} m verschuift een teen tot een halve "
        "cel naar buiten, en worden sloten en kruinen afgevlakt.",
    ),
    advice=Text(
        "it depends on what the coarse cells hide: give finer terrain, such as AHN at 0.5 m",
        "het hoogteraster is te grof voor een oordeel: gebruik een fijner raster, zoals "
        "het AHN van 0,5 m",
    ),
    is_rare=True,
)


def is_coarse(cell_size: Numbers) -> Numbers:
    """Return whether cells of this size in m blur a dike."""
    return cell_size > FINE_CELL * 1.02  # a raster in another system is measured a little too large


def on_reading(cross_sections: CrossSections, reading: Reading) -> CrossSections:
    """Return the cross-sections, with the coarse ones as that reading has them."""
    tried, coarse = reading.get(CELLS.key, CELLS.likely), is_coarse(cross_sections.cell_size)
    if tried == CELLS.likely or not len(rows := np.flatnonzero(coarse & cross_sections.has_dike)):
        return cross_sections
    names = "level", "point_offset", "point_level", "ditches"
    found = replace(
        cross_sections, **{name: getattr(cross_sections, name).copy() for name in names}
    )
    for row in rows.tolist():
        for change in (_steepen, _deepen) if tried == CELLS.worst else (_raise_crest,):
            change(found, row)
    return found


def _steepen(cross_sections: CrossSections, row: int) -> None:
    """Press both slopes together by half a cell, with the blurred ground just beyond their toes."""
    x, z, points = (
        cross_sections.offset,
        cross_sections.level[row],
        cross_sections.point_offset[row],
    )
    cell = cross_sections.cell_size[row]
    old = points[MAIN_POINTS] + np.array([-cell, 0, 0, cell])
    shift = np.minimum(cell / 2, np.diff(old)[[0, 2]] / 3)
    new = old + np.array([shift[0], 0, 0, -shift[1]])
    on_dike = (x > old[0]) & (x < old[3])
    z[on_dike] = np.interp(np.interp(x[on_dike], new, old), x, z)
    of_dike = slice(Point.INNER_TOE + 1)
    points[of_dike] = np.interp(points[of_dike], old, new)


def _deepen(cross_sections: CrossSections, row: int) -> None:
    """Deepen every hollow behind the dike that is at most three cells wide."""
    x, z = cross_sections.offset, cross_sections.level[row]
    half = round(1.5 * cross_sections.cell_size[row] / (x[1] - x[0]))
    depth = np.nan_to_num(closed(z[:, None], half)[:, 0] - z)
    is_behind = (x > cross_sections.point_offset[row, Point.INNER_TOE]) & ~cross_sections.shows_bed[
        row
    ]
    lower = np.minimum((DEEPER - 1) * depth, MOST_DEEPENING) * is_behind
    z -= lower

    def deepened(ditch: Ditch) -> Ditch:
        most = lower[(x >= ditch.offset[0]) & (x <= ditch.offset[3])].max(initial=0)
        return replace(ditch, level=ditch.level - np.array([0, most, most, 0]))

    cross_sections.ditches[row] = tuple(map(deepened, cross_sections.ditches[row]))


def _raise_crest(cross_sections: CrossSections, row: int) -> None:
    """Give the crest back what averaging over a cell has taken from it."""
    x, z, cell = cross_sections.offset, cross_sections.level[row], cross_sections.cell_size[row]
    points = cross_sections.point_offset[row]
    beside = (np.interp(x - cell, x, z) + np.interp(x + cell, x, z)) / 2
    on_crest = (x >= points[Point.OUTER_CREST] - 1) & (x <= points[Point.INNER_CREST] + 1)
    rise = np.fmax.reduce((z - beside)[on_crest], initial=0) / 4
    share = np.interp(x, points[MAIN_POINTS], [0, 1, 1, 0])
    z += rise * share
    cross_sections.point_level[row] += rise * np.nan_to_num(np.interp(points, x, share))
