"""A user's characteristic points: a DAM points file, a table of corrections, or a map layer."""

from pathlib import Path

import numpy as np
import shapely
from pydantic import field_validator

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.corrections import Edit
from dijkvak.core.cross_sections import Point
from dijkvak.core.dam import DAM_POINTS
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.text import Text
from dijkvak.readers.maps.crs import RD_AREA, in_rd
from dijkvak.readers.maps.vector import LayerSettings, read_layer
from dijkvak.readers.tables.cells import as_text
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table
from dijkvak.readers.terrain.surface_lines import name_column, triples

SPOKEN = {
    Point.OUTER_TOE: ("buitenteen", "buitenteenlijn", "BUT"),
    Point.OUTER_CREST: ("buitenkruin", "buitenkruinlijn", "BUK", "BKL"),
    Point.INNER_CREST: ("binnenkruin", "binnenkruinlijn", "BIK"),
    Point.INNER_TOE: ("binnenteen", "binnenteenlijn", "BIT"),
}
KIND = Field(
    "kind",
    Text("Kind", "Soort"),
    kind="text",
    required=True,
    aliases={"soort": 1, "type": 1, "kpn_soort": 1, "lijnsoort": 1},
    choices={
        point.name.lower(): (*SPOKEN.get(point, ()), name)
        for name, point in DAM_POINTS.items()
        if point is not None
    },
)
X, Y, STATION_X, STATION_Y = (
    Field(
        name,
        Text(name, name),
        "m RD",
        at_least=RD_AREA[name.endswith("y")],
        at_most=RD_AREA[2 + name.endswith("y")],
    )
    for name in ("x", "y", "cross_section_x", "cross_section_y")
)
EDIT_FIELDS = (q.TRAJECTORY_ID, STATION_X, STATION_Y, KIND, X, Y)
DAM_COLUMNS = {
    point: [Field(f"{axis}_{name}", Text(name, name)) for axis in "XYZ"]
    for name, point in DAM_POINTS.items()
    if point is not None
}
DAM_FIELDS = [field for fields in DAM_COLUMNS.values() for field in fields]

HALF_A_PLACE = Text(
    "a point has only one of X and Y. Fill in the other, or write -1 for an absent point.",
    "een punt heeft alleen een X of een Y. Vul de andere in, of schrijf -1 voor een afwezig punt.",
)

Drawn = tuple[Point, Floats]  # a line of one kind, as (k, 2) vertices in m RD


class PointSettings(LayerSettings):
    kind: str | None = None  # of all features, for a layer without that column

    @field_validator("kind")
    @classmethod
    def _known(cls, word: str | None) -> str | None:
        try:
            return word and KIND.checked_word(word)
        except InputError:
            raise ValueError(", ".join(KIND.choices)) from None


def point_named(word: str) -> Point:
    return Point[KIND.checked_word(word).upper()]


def read_points(settings: PointSettings, problems: Problems) -> tuple[list[Edit], list[Drawn]]:
    """Return the single points and the lines, such as a toe line, that a file gives."""
    path = settings.path
    if path.suffix.lower() in TABLE_SUFFIXES:
        sheet = read_table(path, [*EDIT_FIELDS, *DAM_FIELDS], settings.columns)
        is_dam = any(map(sheet.has, DAM_FIELDS))
        return _dam_edits(sheet) if is_dam else _edits(sheet), []
    features = read_layer(settings, problems)
    kinds = (
        [settings.kind] * len(features.geometries)
        if settings.kind
        else [record["kind"] for record in features.sheet.records([KIND])]
    )
    edits, lines = [], []
    for part, index in zip(*shapely.get_parts(features.geometries, return_index=True), strict=True):
        kind = point_named(kinds[index])
        if part.geom_type == "Point":
            edits.append(Edit(None, (part.x, part.y), kind, (part.x, part.y)))
        elif part.geom_type == "LineString":
            lines.append((kind, shapely.get_coordinates(part)))
        else:
            problem = Text("this must be a point or a line.", "dit moet een punt of een lijn zijn.")
            raise InputError(at(features.sheet.place(index), problem))
    return edits, lines


def read_edits(path: Path) -> list[Edit]:
    """Return the corrections in a table. A row without x and y deletes its point."""
    return _edits(read_table(path, EDIT_FIELDS))


def _edits(sheet: Sheet) -> list[Edit]:
    edits, problems = [], []
    incomplete = Text(
        "give both x and y, or for a deleted point only cross_section_x and cross_section_y.",
        "geef x en y, of voor een verwijderd punt alleen cross_section_x en cross_section_y.",
    )
    sheet.locate([X.needed(), Y.needed()])
    for index, row in enumerate(sheet.records(EDIT_FIELDS)):
        station, position = (row[STATION_X.name], row[STATION_Y.name]), (row["x"], row["y"])
        station = position if None in station else station
        if None in station or position.count(None) == 1:
            problems.append(at(sheet.place(index), incomplete))
        kind = point_named(row["kind"])
        edits.append(
            Edit(row["trajectory_id"], station, kind, None if None in position else position)
        )
    refuse_many(list(problems))
    return edits


def read_dam_points(path: Path) -> dict[str, Floats]:
    """Return by profile name its (12, 3) points by Point, with NaN where there is none."""
    sheet = read_table(path, DAM_FIELDS)
    all_points = _dam(sheet)
    name = name_column(sheet.header)
    return {as_text(row[name]): own for row, own in zip(sheet.rows, all_points, strict=True)}


def _dam(sheet: Sheet) -> Floats:
    columns = {}
    for point, fields in DAM_COLUMNS.items():
        if any(map(sheet.has, fields)):
            found = sheet.locate([field.needed() for field in fields]).values()
            columns[point] = [column[0] for column in found if column]
    if not columns:
        raise sheet.error(
            "there are no columns such as X_Teen dijk binnenwaarts. Give a DAM points file.",
            "er zijn geen kolommen als X_Teen dijk binnenwaarts. Geef een DAM-puntenbestand.",
        )
    points, problems = np.full((len(sheet.rows), len(Point), 3), np.nan), []
    for index, row in enumerate(sheet.rows):
        cells = [row[column] for triple in columns.values() for column in triple]
        try:
            points[index, list(columns)] = given = triples(cells, sheet.notation)
            known = np.isfinite(given[:, :2])
            if (known[:, 0] != known[:, 1]).any():
                raise InputError(HALF_A_PLACE)
        except InputError as error:
            problems.append(at(sheet.place(index), error.problems[0]))
    refuse_many(list(problems))
    points[(points == -1).all(axis=2) | ~np.isfinite(points[..., :2]).all(axis=2)] = np.nan
    return points


def _dam_edits(sheet: Sheet) -> list[Edit]:
    """Return a DAM file as edits. An absent point is left to the finder, as many files have few."""
    edits = []
    for index, points in enumerate(_dam(sheet)[..., :2]):
        given = [point for point in Point if np.isfinite(points[point, 0])]
        if not in_rd(points[given]):
            raise InputError(at(sheet.place(index), NOT_ON_THE_MAP))
        if given:
            x, y = points[min(given, key=lambda point: abs(point - Point.OUTER_CREST))].tolist()
            edits += [Edit(None, (x, y), point, tuple(points[point].tolist())) for point in given]
    return edits


NOT_ON_THE_MAP = Text(
    "X and Y are not RD coordinates, so the profile has no place on the dike. Export it in RD.",
    "X en Y zijn geen RD-coördinaten, dus het profiel heeft geen plaats op de dijk. Exporteer het "
    "in RD.",
)
