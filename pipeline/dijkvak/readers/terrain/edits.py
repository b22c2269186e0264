"""What a user changed in the characteristic points of a result, since it was written."""

import json
import sqlite3
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Floats, Objects, objects
from dijkvak.core.corrections import Edit, Place
from dijkvak.core.cross_sections import Point
from dijkvak.core.errors import InputError, Problems, at, refusal, refuse_many
from dijkvak.core.text import Text
from dijkvak.readers.files.sqlite import geometries_of, read_only
from dijkvak.readers.terrain.points import point_named

LAYER = "characteristic_points"
OUT_OF_REACH = ("SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_IOERR", "SQLITE_READONLY")
UNMOVED = 0.005  # m; offsets are stored in millimetres
SNAP = 5.0  # m; an added point this near to a cross-section belongs to it
DRAGGED = 25.0  # m beside its own cross-section, up to which a moved point stays with it
OF_THE_DESIGN = Text(
    "points of a design were moved, and that is not kept. Change the measure, or correct the "
    "present dike in a result without it.",
    "er zijn punten van een ontwerp verplaatst, en dat is niet bewaard. Pas de maatregel aan, of "
    "corrigeer de huidige dijk in een resultaat zonder maatregel.",
)


@dataclass(frozen=True)
class _Written:
    """The cross-sections of a result, with the points that it was written with."""

    ids: Objects
    trajectory_ids: Objects
    origin: Floats  # (n, 2)
    landward: Floats  # (n, 2)
    offset: Floats  # (n, 12)

    def beside(self, place: Floats) -> Floats:
        """The distance from a place to each cross-section; the nearest leg of a bend wins a tie."""
        dx, dy = (place - self.origin).T
        return np.abs(dx * self.landward[:, 1] - dy * self.landward[:, 0]) + np.hypot(dx, dy) / 200

    def edit(self, row: int, kind: Point, position: Place | None) -> Edit:
        return Edit(self.trajectory_ids[row], _place(self.origin[row]), kind, position)


def edits_in(path: Path, problems: Problems | None = None) -> list[Edit]:
    """Nothing for a file that is no result. A result whose edits can't be read is an error."""
    written = _as_written(path)
    if written is None:
        return []
    numbers, ids, words, sources, places = _points(path)
    if not len(numbers):  # nobody means to delete every point
        return []
    rows = {name: row for row, name in enumerate(written.ids)}
    kinds = {point.name.lower(): point for point in Point}
    row = np.array([rows.get(name, -1) for name in ids])
    kind = np.array([kinds.get(word, -1) for word in words])
    expected = written.origin[row] + written.landward[row] * written.offset[row, kind, None]
    same = (row >= 0) & (kind >= 0) & (np.hypot(*(places - expected).T) < UNMOVED)
    gone = np.isfinite(written.offset)
    gone[row[same], kind[same]] = False
    if (of_design := ~same & (sources == "design") & (row >= 0) & (kind >= 0)).any():
        same |= of_design
        gone[row[of_design], kind[of_design]] = False
        (problems or Problems()).warn(at(path.name, OF_THE_DESIGN))
    edits, faults = [], []
    for i in np.flatnonzero(~same & np.isfinite(places).all(axis=1)):
        try:
            edits.append(_placed(written, gone, row[i], point_named(words[i] or ""), places[i]))
        except InputError as error:
            faults.append(at(f"{path.name}, {LAYER}, fid {numbers[i]}", error.problems[0]))
    refuse_many(list(faults))
    return [*(written.edit(r, Point(k), None) for r, k in np.argwhere(gone)), *edits]


def _placed(written: _Written, gone: Bools, row: int, kind: Point, place: Floats) -> Edit:
    """Return the edit for a point that is not where it was written.

    A moved point stays with its cross-section. A new one, also a pasted copy, finds its own.
    """
    beside = written.beside(place)
    moved = row >= 0 and gone[row, kind]
    if moved:
        gone[row, kind] = False
    if not (moved and beside[row] <= DRAGGED):
        row = int(beside.argmin())
        if beside[row] > SNAP:
            return Edit(None, _place(place), kind, _place(place))
        gone[row, kind] = False
    return written.edit(row, kind, _place(place))


def _place(point: Floats) -> Place:
    return round(float(point[0]), 3), round(float(point[1]), 3)


def _as_written(path: Path) -> _Written | None:
    if not path.is_file():
        return None
    try:
        with read_only(path) as database:
            database.execute("SELECT 1 FROM characteristic_points LIMIT 1")
            rows = database.execute(
                "SELECT profile_id, trajectory_id, x, y, dike_normal, offsets FROM "
                "points_as_written"
            ).fetchall()
        ids, trajectory_ids, x, y, normal, offsets = zip(*rows, strict=True)
        angle = np.radians(np.array(normal, float))
        return _Written(
            objects(ids),
            objects(trajectory_ids),
            np.array([x, y], float).T,
            -np.column_stack([np.sin(angle), np.cos(angle)]),
            np.array([json.loads(text) for text in offsets], float).reshape(len(ids), len(Point)),
        )
    except (sqlite3.Error, ValueError, TypeError, RecursionError) as error:
        if getattr(error, "sqlite_errorname", "").startswith(OUT_OF_REACH):
            raise _unreadable(path, error) from None
        return None


def _points(path: Path) -> tuple[Objects, Objects, Objects, Objects, Floats]:
    """Feature id, profile_id, kind, source and (n, 2) place."""
    try:
        with read_only(path) as database:
            query = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?"
            [(column,)] = database.execute(query, [LAYER])
            column = column.replace('"', '""')
            query = f'SELECT rowid, profile_id, kind, "source", "{column}" FROM {LAYER}'
            rows = database.execute(query).fetchall()
            numbers, ids, kinds, sources, blobs = np.array(rows, object).reshape(-1, 5).T
        shapes = geometries_of(blobs)
    except (sqlite3.Error, shapely.GEOSException, ValueError, TypeError, IndexError) as error:
        raise _unreadable(path, error) from None
    points, index = shapely.get_coordinates(shapes, return_index=True)
    places = np.full((len(numbers), 2), np.nan)
    places[index] = points
    return numbers, ids, kinds, sources, places


def _unreadable(path: Path, cause: Exception) -> InputError:
    return refusal(
        f"{path.name}: its {LAYER} can't be read ({cause}), so edits in it would be lost. "
        "Close the file, or remove it.",
        f"{path.name}: {LAYER} is niet te lezen ({cause}), dus wijzigingen daarin zouden "
        "verloren gaan. Sluit het bestand, of verwijder het.",
    )
