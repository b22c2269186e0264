"""The names that DAM files give to the characteristic points, from the land to the water."""

from dijkvak.core.cross_sections import Point

LAND_END, WATER_END = "Maaiveld binnenwaarts", "Maaiveld buitenwaarts"
DAM_POINTS: dict[str, Point | None] = {
    LAND_END: None,
    "Insteek sloot polderzijde": Point.DITCH_EDGE_LAND_SIDE,
    "Slootbodem polderzijde": Point.DITCH_BOTTOM_LAND_SIDE,
    "Slootbodem dijkzijde": Point.DITCH_BOTTOM_DIKE_SIDE,
    "Insteek sloot dijkzijde": Point.DITCH_EDGE_DIKE_SIDE,
    "Teen dijk binnenwaarts": Point.INNER_TOE,
    "Kruin binnenberm": Point.INNER_BERM_EDGE,
    "Insteek binnenberm": Point.INNER_BERM_ROOT,
    "Kruin binnentalud": Point.INNER_CREST,
    "Verkeersbelasting kant binnenwaarts": None,
    "Verkeersbelasting kant buitenwaarts": None,
    "Kruin buitentalud": Point.OUTER_CREST,
    "Insteek buitenberm": Point.OUTER_BERM_ROOT,
    "Kruin buitenberm": Point.OUTER_BERM_EDGE,
    "Teen dijk buitenwaarts": Point.OUTER_TOE,
    "Insteek geul": None,
    "Teen geul": None,
    WATER_END: None,
}
