"""The stretches of a result whose points are still to review."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from ..result_file import Row
from .stretches import Stretch

TOGETHER = 30.0  # m; doubtful points that lie this close are looked at together


@dataclass
class Doubt:
    stretch: Stretch  # up to the nearest cross-sections that are not in doubt
    places: list[Row]  # its cross-sections to review, in order

    @property
    def decides(self) -> float:
        """The length in m that waits for it, counted once for each mechanism."""
        codes = {code for place in self.places for code in waiting_for(place)}
        return (self.stretch.end - self.stretch.start) * max(len(codes), 1)

    @property
    def shown(self) -> Row:
        """The cross-section on which most verdicts wait, and of those the middle one."""
        most = max(len(waiting_for(place)) for place in self.places)
        telling = [place for place in self.places if len(waiting_for(place)) == most]
        return telling[len(telling) // 2]


def waiting_for(place: Row) -> list[str]:
    """Return the codes of the mechanisms whose verdict waits for a cross-section's review."""
    return (place.get("review_decides") or "").replace(",", " ").split()


def is_to_review(place: Row) -> bool:
    """In a result without mechanisms, every remark counts."""
    decides = place.get("review_decides")
    return bool(place.get("review") if decides is None else decides)


def shows_dike(place: Row) -> bool:
    return place.get("base_width") is not None


def doubts_in(
    places: Sequence[Row], lengths: dict[str, float], is_open: Callable[[Row], bool]
) -> list[Doubt]:
    """Return the doubts among cross-sections that are in order, first the one that decides most."""
    doubts = []
    for trajectory_id, rows in groupby(places, lambda place: place["trajectory_id"]):
        own = list(rows)
        chainages = [0.0, *(place["chainage_m"] for place in own), lengths[trajectory_id]]
        for group in _grouped(own, [i for i, place in enumerate(own) if is_open(place)]):
            start, end = math.floor(chainages[group[0]]), math.ceil(chainages[group[-1] + 2])
            stretch = Stretch(trajectory_id, start, min(end, chainages[-1]))
            doubts.append(Doubt(stretch, [own[index] for index in group]))
    return sorted(doubts, key=lambda doubt: -doubt.decides)


def _grouped(places: Sequence[Row], indices: Sequence[int]) -> list[list[int]]:
    """Where no dike shows, a group ends at the first dike, as it may be called high ground."""
    groups: list[list[int]] = []
    for index in indices:
        if groups:
            last, place = places[groups[-1][-1]], places[index]
            is_near = shows_dike(place) and place["chainage_m"] - last["chainage_m"] <= TOGETHER
            if shows_dike(last) == shows_dike(place) and (is_near or index == groups[-1][-1] + 1):
                groups[-1].append(index)
                continue
        groups.append([index])
    return groups
