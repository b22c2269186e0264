"""Cross-sections as the surface lines and characteristic points that DAM and Riskeer read."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, runs
from dijkvak.core.cross_sections import DITCH_POINTS, MAIN_POINTS, Point
from dijkvak.core.text import Text
from dijkvak.core.verdict import names_in
from dijkvak.mechanisms.piping.assumptions import DITCH_DEPTH
from dijkvak.mechanisms.piping.exits import DITCH
from dijkvak.results.export.notes import DOUBTFUL, LEFT_OUT, Note, sentence_in
from dijkvak.results.stored import Result, Row, vertices_of
from dijkvak.writers.dam_points import write_dam_points
from dijkvak.writers.tables import write_table

SAME_VERTEX = 0.005  # m; rounding to millimetres can't swap two vertices that lie further apart
WALL = 0.01  # m across a vertical step, since a surface line must keep going landward
WIDEST_VOID = 2.0  # m that a line may cross without a note
EDGES = [Point.DITCH_EDGE_DIKE_SIDE, Point.DITCH_EDGE_LAND_SIDE]
BOTTOMS = [Point.DITCH_BOTTOM_DIKE_SIDE, Point.DITCH_BOTTOM_LAND_SIDE]
# A result without the field `has_dike` says so in `review` alone, in these words.
NO_DIKE_WORDS = ("no dike", "no terrain", "terrain ends", "not in order", "user deleted")

NO_POINTS = Text("a toe or crest line is missing", "een teen of kruinlijn ontbreekt")
ASSUMED_BED = Text(
    "the ditch bottom is unknown, and is drawn {depth:g} m under the water",
    "slootbodem onbekend; aangehouden is {depth:g} m onder de waterspiegel",
).filled(depth=DITCH_DEPTH.likely)
BED_NOT_STORED = Text(
    "the ditch bottom may lie too high: run the project again with this version",
    "de slootbodem ligt mogelijk te hoog: reken het project met deze versie opnieuw door",
)


@dataclass(frozen=True)
class SurfaceLine:
    name: str
    origin: Floats  # (2,) m RD, on the trajectory's line
    landward: Floats  # (2,) unit vector
    offset: Floats  # (k,) m, rising
    level: Floats  # (k,) m NAP
    point_offset: Floats  # (12,) m by Point, each that of a vertex; NaN where absent
    doubts: tuple[tuple[float, Text], ...]  # each with the offset that it is about

    @property
    def vertices(self) -> Floats:
        """(k, 3) coordinates as they are written."""
        plan = self.origin + self.offset[:, None] * self.landward
        return np.column_stack([plan, self.level]).round(3)

    @property
    def points(self) -> Floats:
        """(12, 3) coordinates of the characteristic points, or NaN."""
        vertices = np.vstack([self.vertices, np.full(3, np.nan)])
        return vertices[np.searchsorted(self.offset, self.point_offset)]

    @property
    def notes(self) -> list[Note]:
        return [Note(self.name, DOUBTFUL, why) for why in dict.fromkeys(x for _, x in self.doubts)]

    def between(self, start: float, end: float) -> "SurfaceLine":
        """Return the part between two offsets. A ditch keeps all four of its points, or none."""
        inside = (self.offset >= start) & (self.offset <= end)
        ends = [x for x in (start, end) if self.offset[0] < x < self.offset[-1]]
        ends = [x for x in ends if np.abs(self.offset[inside] - x).min() > SAME_VERTEX]
        offset, points = np.union1d(self.offset[inside], ends), self.point_offset.copy()
        if (points[DITCH_POINTS] > end).any():
            points[DITCH_POINTS] = np.nan
        return replace(
            self,
            offset=offset,
            level=np.interp(offset, self.offset, self.level),
            point_offset=points,
            doubts=tuple(doubt for doubt in self.doubts if start <= doubt[0] <= end),
        )


class Bed(NamedTuple):
    """The bottom of a ditch that the terrain does not show."""

    start: float  # m offset
    end: float
    level: float  # m NAP
    banks: tuple[float, ...] = ()  # m offset, where the terrain may not show these either
    is_assumed: bool = False


def surface_lines(
    result: Result, cross_sections: Iterable[Row], notes: list[Note]
) -> Iterator[SurfaceLine]:
    """Yield those that show a dike, and note the others."""
    for row in cross_sections:
        at, level = np.full((2, len(Point)), np.nan)
        for point in result.rows("characteristic_points", profile_id=row["profile_id"]):
            kind = Point.__members__.get(str(point["kind"]).upper())
            if kind is not None and None not in (point["offset_m"], point["level"]):
                at[kind], level[kind] = point["offset_m"], point["level"]
        if np.isnan(at[DITCH_POINTS]).any():
            at[DITCH_POINTS] = np.nan
        if _has_dike(row) and np.isfinite(at[MAIN_POINTS]).all():
            yield _surface_line(result, row, at, level)
        else:
            notes.append(Note(row["profile_id"], LEFT_OUT, sentence_in(row, "review") or NO_POINTS))


def write_surface_lines(lines: Sequence[SurfaceLine], lines_path: Path, points_path: Path) -> None:
    header = ["LOCATIONID", "X1", "Y1", "Z1", ".....", "Xn", "Yn", "Zn"]
    write_table(lines_path, header, ([x.name, *x.vertices.ravel().tolist()] for x in lines), ";")
    write_dam_points(points_path, ((x.name, x.vertices, x.points) for x in lines))


def _has_dike(row: Row) -> bool:
    if "has_dike" in row:
        return bool(row["has_dike"])
    return not any(words in (row["review"] or "") for words in NO_DIKE_WORDS)


def _surface_line(result: Result, row: Row, at: Floats, point_level: Floats) -> SurfaceLine:
    """Return the line with its ditches dug out. It runs straight over any other void."""
    shown, vertices = vertices_of(row)
    seen = np.isfinite(vertices[:, 2])
    x, z = _with_points(shown[seen], vertices[seen, 2], at.copy(), point_level)
    beds = list(_beds(result, row, x, z))
    offset = np.union1d(x, [end for bed in beds for end in (bed.start, bed.end, *bed.banks)])
    level = np.interp(offset, x, z)
    for bed in beds:
        first, last = bed.start - SAME_VERTEX, bed.end + SAME_VERTEX
        level[(offset >= first) & (offset <= last) & (level > bed.level)] = bed.level
    near, far = at[EDGES]
    if own := [bed for bed in beds if bed.start <= far and bed.end >= near]:
        corners = min(bed.start for bed in own), max(bed.end for bed in own)
        at[BOTTOMS] = np.clip(corners, near, far)
        point_level[BOTTOMS] = np.interp(at[BOTTOMS], offset, level)

    doubts = [(bed.start, ASSUMED_BED) for bed in beds if bed.is_assumed]
    doubts += _voids(shown, seen, beds)
    if "ditch_beds" not in row and np.isfinite(at[BOTTOMS[0]]):
        doubts.append((at[BOTTOMS[0]], BED_NOT_STORED))
    if row["review"] and not row.get("reviewed_by"):
        doubts.append((0.0, sentence_in(row, "review")))
    landward = (vertices[-1, :2] - vertices[0, :2]) / (shown[-1] - shown[0])
    origin = vertices[0, :2] - shown[0] * landward
    offset, level = _with_points(offset, level, at, point_level)
    return SurfaceLine(row["profile_id"], origin, landward, offset, level, at, tuple(doubts))


def _with_points(x: Floats, z: Floats, at: Floats, level: Floats) -> tuple[Floats, Floats]:
    """Return a line in which each point is a vertex. Points that coincide are moved in `at`."""
    present = np.flatnonzero(np.isfinite(at))
    present = present[np.argsort(at[present].round(2), kind="stable")]
    own = [present[0]]
    for point in present[1:]:
        if at[point] - at[own[-1]] < SAME_VERTEX:
            at[point] = at[own[-1]] + WALL * (abs(level[point] - level[own[-1]]) > SAME_VERTEX)
        if at[point] > at[own[-1]]:
            own.append(point)
    apart = (np.abs(x[:, None] - at[own]) >= SAME_VERTEX).all(axis=1)
    apart &= np.diff(x, prepend=-np.inf) >= SAME_VERTEX
    x, z = np.append(x[apart], at[own]), np.append(z[apart], level[own])
    return np.sort(x), z[np.argsort(x)]


def _beds(result: Result, row: Row, x: Floats, z: Floats) -> Iterator[Bed]:
    """Yield the beds that the attributes give, and that of the ditch which governs piping.

    The latter may come from a map of ditches, and is all that an older result has.
    """
    stored = np.array(json.loads(row.get("ditch_beds") or "[]"), float).reshape(-1, 3).tolist()
    piping = result.one("stph_profiles", profile_id=row["profile_id"])
    mapped = []
    if piping.get("exit_kind") == "ditch":
        drawn = result.one("drawings", profile_id=row["profile_id"], mechanism="stph", label=DITCH)
        if drawn and None not in (levels := json.loads(drawn["z"])):
            near, start, end, far = np.clip(json.loads(drawn["x"]), x[0], x[-1]).tolist()
            is_assumed = DITCH_DEPTH.name in names_in(piping["assumed"])
            mapped = [(start, end)] * (not is_assumed)
            yield Bed(start, end, levels[1], (near, far), is_assumed)
    for start, end, level in stored:
        if np.isfinite(level):
            yield Bed(start, end, level)
        elif not any(first <= end and last >= start for first, last in mapped):
            surface = np.interp([start, end, *x[(x > start) & (x < end)]], x, z).min()
            yield Bed(start, end, surface - DITCH_DEPTH.likely, is_assumed=True)


def _voids(offset: Floats, seen: np.ndarray, beds: list[Bed]) -> Iterator[tuple[float, Text]]:
    """Yield the voids that the line crosses at the level of their edges."""
    for first, stop in runs(~seen):
        if first == 0 or stop == len(offset):
            continue
        start, end = offset[first - 1], offset[stop]
        if end - start > WIDEST_VOID and not any(x.start < end and x.end > start for x in beds):
            reason = Text(
                f"no levels from offset {start:.0f} to {end:.0f} m: the line runs straight there",
                f"hoogtegegevens ontbreken van {start:.0f} tot {end:.0f} m uit de referentielijn; "
                "daar is lineair geïnterpoleerd",
            )
            yield start, reason
