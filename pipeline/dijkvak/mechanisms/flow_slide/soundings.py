"""Soundings of the bed, as levels at every metre from the dike's toe towards the water."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.surveys import Survey
from dijkvak.core.trajectory import Trajectory

FURTHEST = 2500.0  # m from the line; the terrain at hand ends there
HORIZON = 1000.0  # m; no slide reaches this far, so a second water beyond it is left out
SEARCH_STEP = 5  # m
SCAN_WIDTH, SCAN_STEP = 400, 2  # m of the bed that are searched for scour holes, and their cells
ON_PROFILE = 1.0  # m; a cross-section this near a surveyed profile is that profile
NOTHING = np.empty(0)

Sample = Callable[[Floats, Floats], Floats]  # x and y in m RD to the level in m NAP


@dataclass(frozen=True)
class Rays:
    """The cross-sections, carried on from the outer toe."""

    chainage: Floats  # (n,) m
    toe_offset: Floats  # (n,) m
    toe: Floats  # (n, 2) m RD
    outward: Floats  # (n, 2) unit vector

    def levels(self, sample: Sample, counts: Floats, step: int = 1) -> list[Floats]:
        """Return per ray as many levels as `counts` says, `step` metres apart."""
        if not counts.any():
            return [NOTHING] * len(counts)
        ends = counts.cumsum()
        distance = step * (np.arange(ends[-1]) - (ends - counts).repeat(counts))
        x, y = (
            self.toe[:, axis].repeat(counts) + self.outward[:, axis].repeat(counts) * distance
            for axis in (0, 1)
        )
        return np.split(sample(x, y), ends[:-1])

    def beds(self, sample: Sample) -> list[Floats]:
        """Return per ray the levels of a raster of the bed, as far out as it goes."""
        counts = np.full(len(self.chainage), int(FURTHEST / SEARCH_STEP))
        found = np.isfinite(np.array(self.levels(sample, counts, SEARCH_STEP)))
        steps = np.arange(found.shape[1])
        beyond = steps > np.maximum(found.argmax(axis=1), HORIZON / SEARCH_STEP)[:, None]
        found &= ~(beyond & ~found).cumsum(axis=1).astype(bool)
        return self.levels(sample, (found * (steps + 1)).max(axis=1) * SEARCH_STEP)

    def scanned(self, sample: Sample) -> Floats:
        """Return the (n, k) levels of a raster of the bed in which scour holes are sought."""
        counts = np.full(len(self.chainage), SCAN_WIDTH // SCAN_STEP)
        return np.array(self.levels(sample, counts, SCAN_STEP))


class Bed(NamedTuple):
    """What one source knows of one ray."""

    levels: Floats  # m NAP at each metre, NaN in a gap; empty where it knows nothing
    name: str = ""
    is_profile: bool = False  # a surveyed profile also runs over dry land


class Source(Protocol):
    """Soundings in one form, such as rasters or surveyed profiles."""

    def along(self, rays: Rays) -> list[tuple[Bed, Bed]]:
        """Return per ray the bed as it was measured before it, and after it, along the dike."""

    def scanned(self, rays: Rays) -> Floats | None:
        """Return the levels of `Rays.scanned`, or None if it knows only some lines."""

    def between(self, start: float, end: float) -> "Source":
        """Return the source without what says nothing about these chainages."""


@dataclass(frozen=True)
class Campaign:
    """One round of soundings, as rasters or as surveyed profiles."""

    source: Source
    year: float | None = None


@dataclass(frozen=True)
class Campaigns:
    """All soundings along one trajectory."""

    rounds: tuple[Campaign, ...]  # the newest first, and the undated ones last

    def between(self, start: float, end: float) -> "Campaigns":
        """Return only what a stretch can use."""
        near = (Campaign(one.source.between(start, end), one.year) for one in self.rounds)
        return Campaigns(tuple(near))


@dataclass(frozen=True)
class BedProfile:
    """A surveyed profile of the bed, with the cross-section that it lies in."""

    survey: Survey
    origin: Floats  # (2,) m RD, of the cross-section at its chainage
    landward: Floats  # (2,) unit vector

    @property
    def chainage(self) -> float:
        return self.survey.chainage

    def bed(self, toe_offset: float) -> Bed:
        """Return its levels from a toe outward."""
        line = self.survey.line
        length = toe_offset - ((line.points[:, :2] - self.origin) @ self.landward).min()
        offsets = toe_offset - np.arange(max(int(min(length, FURTHEST)) + 1, 0))
        return Bed(self.survey.level(self.origin, self.landward, offsets), line.id, True)


@dataclass(frozen=True)
class BedProfiles:
    """A `Source` of soundings that are surveyed profiles."""

    profiles: tuple[BedProfile, ...]  # by rising chainage
    reach: float  # m along the dike

    @staticmethod
    def of(laid: Iterable[Survey], trajectory: Trajectory, reach: float) -> "BedProfiles":
        laid = sorted(laid, key=lambda survey: survey.chainage)
        places = np.array([survey.chainage for survey in laid])
        origins, landward = trajectory.line.position(places), trajectory.landward(places)
        return BedProfiles(tuple(map(BedProfile, laid, origins, landward)), reach)

    @property
    def chainage(self) -> Floats:
        return np.array([profile.chainage for profile in self.profiles])

    def between(self, start: float, end: float) -> "BedProfiles":
        near = (p for p in self.profiles if start - self.reach <= p.chainage <= end + self.reach)
        return BedProfiles(tuple(near), self.reach)

    def scanned(self, rays: Rays) -> None:
        return None

    def along(self, rays: Rays) -> list[tuple[Bed, Bed]]:
        """Return per ray the profiles on either side, as the bed between them is not known."""
        places, beds = self.chainage, []
        for chainage, toe in zip(rays.chainage, rays.toe_offset, strict=True):
            after = int(np.searchsorted(places, chainage))
            beside = self.profiles[max(after - 1, 0) : after + 1]
            near = [p for p in beside if abs(p.chainage - chainage) <= ON_PROFILE] or [
                p for p in beside if abs(p.chainage - chainage) <= self.reach
            ]
            found = [profile.bed(toe) for profile in near] or [Bed(NOTHING)]
            beds.append((found[0], found[-1]))
        return beds
