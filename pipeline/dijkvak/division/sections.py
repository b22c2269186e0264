"""A division of a trajectory into sections, and its settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Annotated, Literal, Self

import numpy as np
import pydantic

from dijkvak.core.arrays import Floats, Ints, Table, objects, take
from dijkvak.core.settings import InputPath, Settings, Word
from dijkvak.division.breaks import Boundary, spaced

SHORTEST = 10.0  # m; nobody hands in a shorter section


class SectionSettings(Settings):
    min_length: float = pydantic.Field(ge=0)
    max_length: float = pydantic.Field(ge=1)
    detail: float = pydantic.Field(
        default=1.0, ge=0.1, le=10
    )  # 2 takes half as large a change for clear
    path: InputPath | None = None  # the user's own division
    layer: str | None = None
    columns: dict[str, str] = pydantic.Field(default_factory=dict)
    mode: Annotated[Literal["replace", "add"], Word] = "replace"

    @pydantic.model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.max_length < self.min_length:
            raise ValueError("max_length < min_length")
        return self

    @property
    def shortest(self) -> float:
        """The least length in m of any section, also at a break or a weak spot."""
        return min(SHORTEST, self.max_length // 2 or 1.0)

    @property
    def usual_lengths(self) -> tuple[float, float]:
        """The least and the most length in m between boundaries that may be chosen freely."""
        return max(self.min_length, self.shortest), self.max_length


@dataclass(frozen=True)
class Division:
    boundaries: list[Boundary]  # the start of each section
    length: float
    members: list[Ints] | None = None  # the rows of each section, if some lie just outside it

    @property
    def edges(self) -> Floats:
        return np.array([*(boundary.chainage for boundary in self.boundaries), self.length])

    def rows(self, chainage: Floats) -> list[Ints]:
        """The cross-sections of each section; the nearest, for one that has none."""
        edges = self.edges
        return self.members or [
            np.arange(first, stop)
            if stop > first
            else np.abs(chainage - middle).argmin(keepdims=True)
            for (first, stop), middle in zip(
                pairwise(np.searchsorted(chainage, edges)),
                (edges[:-1] + edges[1:]) / 2,
                strict=True,
            )
        ]

    def table(self) -> Table:
        return {
            "start_m": self.edges[:-1],
            "end_m": self.edges[1:],
            "length_m": np.diff(self.edges),
            "start_reason": objects(boundary.reason for boundary in self.boundaries),
            "section_name": objects(boundary.name or None for boundary in self.boundaries),
        }


def distinct(names: Sequence[str]) -> list[str]:
    """Return the names of sections, of which each that repeats an earlier one gets a number.

    >>> distinct(["A", "B", "B", "", "", "B-2", "B"])
    ['A', 'B', 'B-3', '', '', 'B-2', 'B-4']
    """
    taken, found = set(names), list[str]()
    for name in names:
        if name and name in found:
            name = next(x for number in count(2) if (x := f"{name}-{number}") not in taken)
            taken.add(name)
        found.append(name)
    return found


def divided(
    profiles: Table,
    breaks: list[Boundary],
    length: float,
    within: Callable[[Table, float, float], list[Boundary]],
    settings: SectionSettings,
) -> Division:
    """At the breaks, and where `within` says, given the rows, start and end between two breaks."""
    further = []
    for start, end in pairwise(Division(breaks, length).edges.tolist()):
        rows = slice(*np.searchsorted(profiles["chainage_m"], [start, end]))
        if rows.stop > rows.start:
            further += within(take(profiles, rows), start, end)
    return Division(spaced(breaks, further, length, settings.shortest, tells=False), length)
