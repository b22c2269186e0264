"""What each service is asked for, and what it gives back."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple, TypeVar

import shapely

from dijkvak.core.errors import refusal
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.sources import Source
from dijkvak.tools.services.client import Client, Patience, without_query
from dijkvak.writers.atomic import replacing

TILE = 500  # m
MARGIN = 10.0  # m beyond the ends of the cross-sections
LONGEST = 500_000  # m of dike in one download; the longest trajectory is a tenth of this
INTERVAL = 0.1  # s between two requests to a service that publishes no limit

Item = TypeVar("Item")


class Box(NamedTuple):
    """A rectangle in m RD."""

    left: int
    bottom: int
    right: int
    top: int

    @property
    def shape(self) -> shapely.Geometry:
        return shapely.box(*self)

    @property
    def longest_side(self) -> int:
        return max(self.right - self.left, self.top - self.bottom)

    def halves(self) -> tuple["Box", "Box"]:
        x, y = (self.left + self.right) // 2, (self.bottom + self.top) // 2
        if self.right - self.left == self.longest_side:
            return self._replace(right=x), self._replace(left=x)
        return self._replace(top=y), self._replace(bottom=y)


def tiles_of(area: shapely.Geometry, size: int = TILE) -> list[Box]:
    """Return the squares of the national grid that an area touches."""
    shapely.prepare(area)
    left, bottom, right, top = (math.floor(bound / size) * size for bound in area.bounds)
    grid = (
        Box(x, y, x + size, y + size)
        for x in range(left, right + 1, size)
        for y in range(bottom, top + 1, size)
    )
    return [box for box in grid if area.intersects(box.shape)]


def lines_of(trajectories: Sequence[Trajectory]) -> shapely.Geometry:
    return shapely.MultiLineString([part for one in trajectories for part in one.line.parts])


def require_one_dike(lines: shapely.Geometry, name: str) -> None:
    """Refuse a whole country's lines, which were hardly meant and would burden the services."""
    if lines.length > LONGEST:
        length, most = f"{lines.length / 1000:.0f} km", f"{LONGEST / 1000:.0f} km"
        raise refusal(
            f"{name}: the lines are {length} long, and {most} is the most. Select your own.",
            f"{name}: de lijnen zijn {length} lang, en {most} is het maximum. Selecteer uw eigen.",
        )


@dataclass
class Order:
    """One layer to fetch along some dike lines. The service adds its `sources` and `findings`."""

    lines: shapely.Geometry  # m RD
    reach: float  # m; the longest side of a cross-section
    moment: datetime  # at which the download began, however often it was resumed
    folder: Path
    name: str  # of the file or folder to write there
    patience: Patience
    progress: Callable[[float], None]
    store: Path | None = None  # for the replies
    sources: list[Source] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    _done: float = 0.0

    @property
    def corridor(self) -> shapely.Geometry:
        return self.lines.buffer(self.reach + MARGIN)

    def client(self, interval: float = INTERVAL) -> Client:
        return Client(self.patience, interval, lambda: self.progress(self._done), self.store)

    def each(self, items: Sequence[Item], start: float = 0, end: float = 1) -> Iterator[Item]:
        """Yield the items, while the progress goes from one share of the work to another."""
        for number, item in enumerate(items):
            self._done = start + (end - start) * number / len(items)
            self.progress(self._done)
            yield item

    def write(self, data: bytes, file: str = "") -> str:
        """Write the layer's file, or a file in its folder. Return its place in the project."""
        with replacing(self.folder / self.name / file) as draft:
            draft.write_bytes(data)
        return Path(self.name, file).as_posix()

    def credit(self, name: str, owner: str, licence: str, url: str, files: Sequence[str]) -> None:
        if files:
            date = self.moment.date().isoformat()
            self.sources.append(Source(name, owner, licence, without_query(url), date, (*files,)))
