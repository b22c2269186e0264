"""A trajectory: its line, its chainage and its norms."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np

from dijkvak.core.arrays import Floats, Ints

if TYPE_CHECKING:
    from scipy.spatial import KDTree
    from shapely import Geometry

SAME_CHAINAGE = 0.01  # m; boundaries that lie closer together are one boundary
SMOOTHING = 20.0  # m each way; the direction over this chord ignores a digitiser's kinks
SEARCH_PIECE = 10.0  # m; `locate` indexes the line in pieces no longer than this

Side = Literal["left", "right"]
Evidence = Literal["given", "loads", "terrain", "guessed"]


@dataclass(frozen=True, eq=False)
class Line:
    """One or more parts. Chainage runs through them in order, and a gap has no length."""

    parts: tuple[Floats, ...]  # each (k, 2) in m RD, without repeated vertices

    @cached_property
    def vertex_chainage(self) -> tuple[Floats, ...]:
        chainages, start = [], 0.0
        for part in self.parts:
            steps = np.hypot(*np.diff(part, axis=0).T)
            chainages.append(start + np.concatenate([[0.0], np.cumsum(steps)]))
            start = chainages[-1][-1]
        return tuple(chainages)

    @cached_property
    def part_edges(self) -> Floats:
        """Chainage of the start of each part, and of the end of the last."""
        return np.array([0.0, *(chainage[-1] for chainage in self.vertex_chainage)])

    @property
    def length(self) -> float:
        return float(self.part_edges[-1])

    def part_at(self, chainage: Floats) -> Ints:
        return np.searchsorted(self.part_edges[1:-1], chainage, side="right")

    def position(self, chainage: Floats, along: Floats | float = 0.0) -> Floats:
        """Return the (n, 2) points at `along` m from each chainage, without leaving its part."""
        points = np.empty((len(chainage), 2))
        part_of, target = self.part_at(chainage), chainage + along
        for index in np.unique(part_of):
            here = part_of == index
            part, known, wanted = self.parts[index], self.vertex_chainage[index], target[here]
            if np.array_equal(part[0], part[-1]):
                wanted = known[0] + (wanted - known[0]) % (known[-1] - known[0])
            points[here] = np.column_stack([np.interp(wanted, known, axis) for axis in part.T])
        return points

    def right_normal(self, chainage: Floats) -> Floats:
        """Return (n, 2) unit vectors to the right of the smoothed line."""
        part = self.part_at(chainage)
        start, end = self.part_edges[part], self.part_edges[part + 1]
        closed = np.array([np.array_equal(p[0], p[-1]) for p in self.parts])[part]
        # A chord that is centred on its point is parallel to an arc, also near the line's ends.
        room = np.where(closed, (end - start) / 8, np.minimum(chainage - start, end - chainage))
        reach = np.clip(room, 1.0, SMOOTHING)
        dx, dy = (self.position(chainage, reach) - self.position(chainage, -reach)).T
        angle = np.arctan2(dy, dx)
        return np.column_stack([np.sin(angle), -np.cos(angle)])

    def piece(self, start: float, end: float) -> Floats:
        """Return the vertices between two chainages of one part."""
        index = int(self.part_at(np.array([(start + end) / 2]))[0])
        known = self.vertex_chainage[index]
        inner = known[np.searchsorted(known, start, "right") : np.searchsorted(known, end)]
        wanted = np.concatenate([[start], inner, [end]])
        return np.column_stack([np.interp(wanted, known, axis) for axis in self.parts[index].T])

    def locate(self, points: Floats) -> tuple[Floats, Floats]:
        """Return each point's nearest chainage, and its distance: positive on the right."""
        tree, first, last, start = self._pieces
        near = tree.query(points, k=list(range(1, min(6, len(first)) + 1)))[1]
        along, towards = last[near] - first[near], points[:, None] - first[near]
        length = np.hypot(along[..., 0], along[..., 1])
        share = np.clip((towards * along).sum(-1) / length**2, 0, 1)
        distance = np.linalg.norm(towards - share[..., None] * along, axis=-1)
        right = towards[..., 0] * along[..., 1] > towards[..., 1] * along[..., 0]
        best = np.arange(len(points)), distance.argmin(axis=1)
        return (start[near] + share * length)[best], np.where(right, distance, -distance)[best]

    @cached_property
    def _pieces(self) -> tuple["KDTree", Floats, Floats, Floats]:
        from scipy.spatial import KDTree

        first, last, start = [], [], []
        for part, known in zip(self.parts, self.vertex_chainage, strict=True):
            even = np.arange(known[0], known[-1], SEARCH_PIECE)
            cuts = np.unique(np.concatenate([known, even]))
            cuts = cuts[np.diff(cuts, append=np.inf) > 1e-6]
            points = np.column_stack([np.interp(cuts, known, axis) for axis in part.T])
            first.append(points[:-1])
            last.append(points[1:])
            start.append(cuts[:-1])
        begin, end = np.concatenate(first), np.concatenate(last)
        return KDTree((begin + end) / 2), begin, end, np.concatenate(start)

    def __reduce__(self) -> tuple[object, ...]:
        return _received_line, tuple(np.asarray(part, float).tobytes() for part in self.parts)


@lru_cache(maxsize=2)
def _received_line(*parts: bytes) -> Line:
    """A worker gets one line with stretch after stretch, and indexes it once."""
    return Line(tuple(np.frombuffer(part).reshape(-1, 2).copy() for part in parts))


@dataclass(frozen=True)
class Trajectory:
    id: str
    line: Line
    whole_length: float  # m, for the length effect: the line may be only part of the trajectory
    signal_norm: float = np.nan  # 1/year
    lower_limit_norm: float = np.nan  # 1/year
    norm: float = np.nan  # 1/year: the one of the two that verdicts are tested against
    ipo_class: str | None = None
    water_sides: tuple[Side, ...] = ()  # per part; empty until given or found
    water_side_evidence: Evidence = "given"
    length_source: Literal["given", "national", "line"] = "given"  # of `whole_length`
    # The lines without an id that it was joined from, by the name that each has on its own.
    pieces: Mapping[str, "Geometry"] = field(default_factory=dict, compare=False)

    @property
    def length(self) -> float:
        return self.line.length

    @property
    def water_side(self) -> str:
        """'left' or 'right', or one of them per part where the parts differ."""
        sides = self.water_sides
        return sides[0] if len(set(sides)) == 1 else ", ".join(sides)

    def landward(self, chainage: Floats) -> Floats:
        """Return (n, 2) unit vectors from the water to the land. All directions come from here."""
        return self.line.right_normal(chainage) * self._sign(chainage)[:, None]

    def locate(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the chainage and offset (negative on the water side) of (n, 2) points."""
        chainage, right = self.line.locate(points)
        return chainage, right * self._sign(chainage)

    def _sign(self, chainage: Floats) -> Floats:
        signs = np.array([1.0 if side == "left" else -1.0 for side in self.water_sides])
        return signs[self.line.part_at(chainage)]


def profile_id(trajectory_id: str, chainage: float) -> str:
    return f"{trajectory_id}_{chainage:08.2f}"
