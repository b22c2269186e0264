"""The general division: on geometry, soil and loads alone."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Table
from dijkvak.core.cross_sections import Point
from dijkvak.core.mechanism import Divider
from dijkvak.core.site import Site
from dijkvak.core.text import Text

BESIDE = 30.0  # m from each toe over which foreland and hinterland are measured

DIVIDERS = (
    Divider("crest_level", Text("Crest level", "Kruinhoogte"), "m NAP", 0.3),
    Divider("base_width", Text("Base width", "Dijkbasis"), "m", 10.0),
    Divider("inner_berm_width", Text("Inner berm width", "Breedte binnenberm"), "m", 5.0),
    Divider("ditch_count", Text("Ditches", "Aantal sloten"), "", 0.7),
    Divider("foreland_level", Text("Foreland level", "Voorlandhoogte"), "m NAP", 1.0),
    Divider("hinterland_level", Text("Hinterland level", "Maaiveld binnendijks"), "m NAP", 0.6),
    Divider("water_level", q.WATER_LEVEL.label, "m NAP", 0.25),
)
LIMITS = (Divider("terrain", Text("Terrain", "Terrein"), "", 0),)


def describe(site: Site) -> Table:
    """What the general division looks at, per cross-section."""
    sections = site.cross_sections
    points = np.where(sections.has_dike[:, None], sections.point_offset, np.nan)

    def mean_level(start: np.ndarray) -> np.ndarray:
        within = (sections.offset >= start[:, None]) & (sections.offset <= start[:, None] + BESIDE)
        within &= np.isfinite(sections.level)
        return np.where(within, sections.level, 0).sum(axis=1) / np.where(
            within.any(axis=1), within.sum(axis=1), np.nan
        )

    berm = points[:, Point.INNER_BERM_EDGE] - points[:, Point.INNER_BERM_ROOT]
    return {
        "chainage_m": sections.chainage,
        "crest_level": sections.crest_level,
        "base_width": points[:, Point.INNER_TOE] - points[:, Point.OUTER_TOE],
        "inner_berm_width": np.where(sections.has_dike, np.nan_to_num(berm), np.nan),
        "ditch_count": np.where(
            sections.has_dike, np.isfinite(points[:, Point.DITCH_EDGE_DIKE_SIDE]), np.nan
        ),
        "foreland_level": mean_level(points[:, Point.OUTER_TOE] - BESIDE),
        "hinterland_level": mean_level(points[:, Point.INNER_TOE]),
        "water_level": site.load(q.WATER_LEVEL, site.trajectory.norm),
        "terrain": np.where(sections.has_terrain, "present", "absent").astype(object),
    }
