"""The engineer's word on a stretch: an own verdict, or a review of the characteristic points."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats

ALL = "all"  # as the mechanism of a judgement: every mechanism that the result has
ACCEPTED, NO_DITCH = "accepted", "no_ditch"  # what a review states
# The mechanisms of the grade that dijkvak does not compute. Those that enter it with a probability
# have their share of the norm in the rule set.
NOT_COMPUTED = ("zst", "agk", "htkw", "bskw", "pkw", "stkwp", "da")


class Row(NamedTuple):
    """Where a judgement or a review comes from."""

    place: str  # the file and the row, for messages
    key: str  # the same for as long as the row says the same about the same stretch


@dataclass(frozen=True)
class Signed:
    """What someone has stated about a stretch of one trajectory."""

    start: float  # m
    end: float
    author: str | None
    date: str | None
    row: Row

    def covers(self, chainage: Floats) -> Bools:
        return (chainage >= self.start) & (chainage <= self.end)


@dataclass(frozen=True)
class Judgement(Signed):
    """An own verdict, which takes the place of the computed one."""

    mechanism: str
    verdict: str
    motivation: str
    probability: float = np.nan  # of the whole stretch, per year
    category: str | None = None


@dataclass(frozen=True)
class Review(Signed):
    """A statement that the points on a stretch are right, or that it has no ditch."""

    statement: str = ACCEPTED
    lapsed: bool = False  # the terrain has changed since, so it no longer counts
