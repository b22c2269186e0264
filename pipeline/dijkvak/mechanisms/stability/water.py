"""The water in and under a dike: the stages of every rule set, and the lines of the WBI 2017."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.mechanisms.stability.heads import head_at
from dijkvak.mechanisms.stability.profile import INWARD, STEEP, SlopeProfile
from dijkvak.physics.slope.lines import between, clipped, joined_up, level_line, lower_of, reaches
from dijkvak.physics.slope.model import Line

UNDER_SURFACE = 0.01  # m
CLAY_DROPS = (1.0, 1.5)  # m under the outer water: 1 m past the waterline, and at the inner crest
SEEPAGE_FACE = 0.25  # of the head over the inner toe, in a dike of sand
DECAY_STEP = 0.1  # leakage lengths between the points of a head line; a chord errs on the high side

Points: TypeAlias = list[tuple[float, float]]  # offset and level


class Water(NamedTuple):
    """The water lines of one stage."""

    phreatic_line: Line
    head: Line  # in an aquifer under cover, before the limit that uplift sets
    open_head: Line | None = None  # in one that lies open behind the dike, if that differs
    intrusion: tuple[float, Line] | None = None  # m above the aquifer, and the head there
    deep_head: Line | None = None  # in the aquifers below the first under cover, if that differs
    is_measured: bool = False  # `head` then holds in open sand too, if that is the only aquifer


@dataclass(frozen=True)
class Levels:
    """The water's attributes at one cross-section, in m NAP and m; NaN where absent."""

    water_level: float
    mean_water_level: float = math.nan
    low_water_level: float = math.nan
    daily_head: float = math.nan
    daily_phreatic_level: float = math.nan
    phreatic_level: float = math.nan
    aquifer_head: float = math.nan
    foreland_leakage_length: float = math.nan
    hinterland_leakage_length: float = math.nan
    intrusion_length: float = math.nan
    response: float = math.nan  # the share of the rise above the inner toe that is left under it
    aquifer_head_offset: float = math.nan  # NaN for the inner toe
    deep_aquifer_head: float = math.nan
    deep_head_is_own: bool = True  # False gives every aquifer the head of the first

    @property
    def damping(self) -> float:
        """The rise in m of the head under the outer crest line at high water, or NaN.

        It is the rise of the outer water over 1 + (foreland's leakage length / hinterland's).

        >>> lengths = {"foreland_leakage_length": 50.0, "hinterland_leakage_length": 150.0}
        >>> Levels(water_level=5.0, mean_water_level=1.0, **lengths).damping
        3.0
        """
        ratio = self.foreland_leakage_length / self.hinterland_leakage_length
        return (self.water_level - self.mean_water_level) / (1 + ratio)


@dataclass(frozen=True)
class Groundwater(ABC):
    """The rule that gives any profile its water, so that the lines follow a berm or a pit.

    The stages are the same under every rule set. A subclass draws the lines of its own.
    """

    levels: Levels

    def stages(self, profile: SlopeProfile) -> tuple[Water, ...]:
        """Return the daily water, if it counts, and then the water that is assessed.

        That is high water for an inward slide, and a rapid drawdown from it for an outward one.
        """
        high = self.high_water(profile)
        assessed = high if profile.side == INWARD else self.drawn_down(profile, high.phreatic_line)
        daily = self.daily_water(profile, high)
        return (assessed,) if daily is None else (daily, assessed)

    def drawn_down(self, profile: SlopeProfile, high: Line) -> Water:
        """Return the water after the outer water has dropped, while the dike is still full.

        `high` is the phreatic line before the drop. Without a low water level, the outer water
        drops to the outer toe. The aquifer follows it, but not below the head on the land side.
        """
        levels, shore = self.levels, waterline(profile, self.levels.water_level)
        stated = levels.low_water_level
        low = profile.level(profile.outer_toe) if math.isnan(stated) else stated
        low = min(low, levels.water_level)
        foreland = between(profile.surface, profile.surface.x[0], shore)
        in_dike = Line(high.x[high.x > shore], high.z[high.x > shore])
        inland = profile.polder_level if math.isnan(self.inland_head) else self.inland_head
        return Water(
            phreatic_line=joined_up(clipped(foreland, low, levels.water_level), in_dike),
            head=level_line(profile.outer_toe, float(np.fmax(low, inland))),
        )

    @abstractmethod
    def high_water(self, profile: SlopeProfile) -> Water:
        """Return the water while the outer water stands at `levels.water_level`."""

    @abstractmethod
    def daily_water(self, profile: SlopeProfile, high: Water) -> Water | None:
        """Return the water from which undrained soil has its yield stress, if that counts."""

    @property
    @abstractmethod
    def inland_head(self) -> float:
        """The head in m NAP that the aquifer keeps in a drawdown; NaN for the polder level."""


@dataclass(frozen=True)
class PrimaryGroundwater(Groundwater):
    """The lines of the WBI 2017, as Riskeer draws them."""

    dike_type: str

    def high_water(self, profile: SlopeProfile) -> Water:
        levels, phreatic = self.levels, self.phreatic_line(profile)
        intrusion = None
        if levels.intrusion_length > 0 and not math.isnan(levels.daily_head):
            intrusion = levels.intrusion_length, level_line(profile.outer_toe, levels.daily_head)
        return with_heads(profile, levels, self.dike_type, phreatic)._replace(intrusion=intrusion)

    def daily_water(self, profile: SlopeProfile, high: Water) -> Water:
        """Return the daily water. A line that is not given is that of high water.

        That is on the safe side, as it gives a lower yield stress.
        """
        levels, phreatic = self.levels, high.phreatic_line
        if not math.isnan(levels.mean_water_level + levels.daily_phreatic_level):
            shore = waterline(profile, levels.mean_water_level)
            line = Line.through(
                (shore, levels.mean_water_level),
                *((x, levels.daily_phreatic_level) for x in crest_lines(profile, shore)),
                (profile.inner_toe, profile.level(profile.inner_toe) - UNDER_SURFACE),
            )
            phreatic = kept_under(profile, _to_polder(profile, line), shore)
        if math.isnan(levels.daily_head):
            return high._replace(phreatic_line=phreatic)
        return Water(phreatic, level_line(profile.outer_toe, levels.daily_head))

    @property
    def inland_head(self) -> float:
        return self.levels.daily_head

    def phreatic_line(self, profile: SlopeProfile) -> Line:
        """Return the phreatic line at high water. Under the crest it is at least the daily one."""
        levels, shore = self.levels, waterline(profile, self.levels.water_level)
        lowest = profile.level(profile.inner_toe) - UNDER_SURFACE
        line = Line.through(
            (shore, levels.water_level),
            *((x, max(z, lowest)) for x, z in self._in_the_dike(profile, shore)),
            (profile.inner_toe, lowest),
        )
        if not math.isnan(levels.daily_phreatic_level):
            outer, inner = crest_lines(profile, shore)
            x = np.union1d(line.x, [outer, inner])
            daily = np.where((x >= outer) & (x <= inner), levels.daily_phreatic_level, -np.inf)
            line = Line(x, np.maximum(line.at(x), daily))
        return kept_under(profile, _to_polder(profile, line), shore)

    def _in_the_dike(self, profile: SlopeProfile, shore: float) -> Points:
        """Return the points of the phreatic line between the waterline and the inner toe."""
        level, measured = self.levels.water_level, self.levels.phreatic_level
        dike = between(profile.surface, profile.outer_crest, profile.inner_toe)
        if level >= between(dike, profile.outer_crest, profile.inner_crest).z.max():
            return list(zip(dike.x + STEEP, dike.z, strict=True))[:-1]  # overflow fills the dike
        if not math.isnan(measured):
            return [(x, measured) for x in crest_lines(profile, shore)]
        if self.dike_type.startswith("clay"):
            return _in_clay(profile, level, shore)
        return _in_sand(profile, level, shore, on_clay=self.dike_type == "sand_on_clay")


def _in_clay(profile: SlopeProfile, level: float, shore: float) -> Points:
    """Return two fixed drops under the outer level, and a step down where a berm is in the way."""
    crest, berm, toe = crest_lines(profile, shore)[1], profile.berm, profile.inner_toe
    points = [(min(shore + 1, crest), level - CLAY_DROPS[0]), (crest, level - CLAY_DROPS[1])]
    if crest + STEEP < berm < toe:
        straight = Line.through(points[-1], (toe, profile.level(toe) - UNDER_SURFACE)).at(berm)
        if straight > (under_berm := profile.level(berm) - UNDER_SURFACE):
            points += [(berm - STEEP, straight), (berm, under_berm)]
    return points


def _in_sand(profile: SlopeProfile, level: float, shore: float, *, on_clay: bool) -> Points:
    """Return the top of the seepage face. On clay, half the head is first lost at the waterline."""
    toe_level = profile.level(profile.inner_toe)
    seepage = toe_level + SEEPAGE_FACE * (level - toe_level)
    face = reaches(profile.surface, seepage, profile.inner_toe, profile.inner_crest)
    points = [(shore + STEEP, (level + toe_level) / 2)] if on_clay else []
    return points + ([(face, seepage - UNDER_SURFACE)] if face > shore + STEEP else [])


def waterline(profile: SlopeProfile, level: float) -> float:
    """Return the offset at which the outer water meets the dike.

    That is the outer toe for water below it, and the outer crest line for water above the crest.
    """
    if level <= profile.level(profile.outer_toe):
        return profile.outer_toe
    found = reaches(profile.surface, level, profile.outer_toe, profile.inner_crest)
    return profile.outer_crest if math.isnan(found) else found


def crest_lines(profile: SlopeProfile, shore: float) -> tuple[float, float]:
    """Return the offsets of both crest lines, moved to behind the waterline at `shore`."""
    return max(profile.outer_crest, shore + STEEP), max(profile.inner_crest, shore + STEEP)


def _to_polder(profile: SlopeProfile, line: Line) -> Line:
    """Return the line carried on to the water behind the dike, and nowhere below that water.

    Where the toe stands in that water, the line ends where the water meets the slope.
    """
    polder, crest = profile.polder_level, profile.inner_crest
    if math.isnan(polder):
        return line
    is_drowned = profile.level(profile.inner_toe) < polder
    meets = reaches(profile.surface, polder, profile.inner_toe, crest) if is_drowned else math.nan
    if meets > line.x[0]:
        line = joined_up(
            Line(line.x[line.x < meets], line.z[line.x < meets]), level_line(meets, polder)
        )
    else:
        line = _to_ditch(profile, line)
    if line.z[line.x >= crest].min(initial=line.at(crest)) >= polder:
        return line
    start = max(crest, line.x[0] + STEEP)
    behind = clipped(between(line, start, max(line.x[-1], start)), polder, math.inf)
    return joined_up(between(line, line.x[0], start - STEEP), behind)


def _to_ditch(profile: SlopeProfile, line: Line) -> Line:
    """Return the line carried on from the toe to the water in the ditch, unless that is dry."""
    if math.isnan(profile.ditch + profile.polder_level) or profile.ditch >= profile.surface.x[-1]:
        return line
    level = min(profile.polder_level, profile.level(profile.ditch))
    bank = reaches(profile.surface, level, profile.ditch, profile.surface.x[-1])
    if math.isnan(bank):
        return line
    return joined_up(line, level_line(max(bank, line.x[-1] + STEEP), level))


def kept_under(
    profile: SlopeProfile, line: Line, shore: float, margin: float = UNDER_SURFACE
) -> Line:
    """Return a phreatic line that nowhere stands on the dike or the land.

    Landward of the outer crest line it lies at least `margin` under the ground, or at the polder
    level. Between the waterline at `shore` and that crest line it is no higher than the ground or
    the outer water.
    """
    surface, crest = profile.surface, max(profile.outer_crest, shore) + STEEP
    outer = clipped(between(surface, shore, crest - STEEP), line.at(shore), math.inf)
    land = between(surface, crest, max(surface.x[-1], crest))
    lowest = -math.inf if math.isnan(profile.polder_level) else profile.polder_level
    return lower_of(
        line, joined_up(outer, clipped(Line(land.x, land.z - margin), lowest, math.inf))
    )


def with_heads(profile: SlopeProfile, levels: Levels, dike_type: str, phreatic: Line) -> Water:
    """Return the water at high water, with the head of each kind of aquifer."""
    deep = level_line(profile.outer_toe, levels.water_level)
    if not math.isnan(levels.deep_aquifer_head):
        deep = joined_up(deep, level_line(profile.inner_toe, levels.deep_aquifer_head))
    return Water(
        phreatic,
        head_under_cover(profile, levels),
        open_head(profile, levels, dike_type, phreatic),
        deep_head=deep if levels.deep_head_is_own else None,
        is_measured=not math.isnan(levels.aquifer_head),
    )


def place_of_head(profile: SlopeProfile, levels: Levels) -> float:
    """Return the offset in m at which the measured head holds, or NaN if there is none."""
    stated = levels.aquifer_head_offset
    place = profile.inner_toe if math.isnan(stated) else max(stated, profile.outer_toe + STEEP)
    return math.nan if math.isnan(levels.aquifer_head) else place


def head_under_cover(profile: SlopeProfile, levels: Levels) -> Line:
    """Return the head at high water in the first aquifer that has cover.

    It is the outer level up to the outer toe. From there it runs through the measured head, or dies
    away with the leakage lengths. Without either it runs to its `response`, or else stays at the
    outer level.
    """
    toe = level_line(profile.outer_toe, levels.water_level)
    crest, length = (
        max(profile.outer_crest, profile.outer_toe + STEEP),
        levels.hinterland_leakage_length,
    )
    if not math.isnan(place := place_of_head(profile, levels)):
        falls = not math.isnan(length + levels.daily_head)
        x = place + (_decay_points(profile, place, length) if falls else np.zeros(1))
        z = head_at(
            x,
            water_level=levels.water_level,
            outer_toe=profile.outer_toe,
            head=levels.aquifer_head,
            place=place,
            daily_head=levels.daily_head,
            leakage_length=length,
        )
        return joined_up(toe, Line(x, z))
    if math.isnan(levels.damping + levels.daily_head):
        if not levels.response < 1:
            return toe
        above_toe = max(levels.water_level - profile.level(profile.inner_toe), 0)
        head = levels.water_level - (1 - levels.response) * above_toe
        return joined_up(toe, level_line(profile.inner_toe, head))
    away = _decay_points(profile, crest, length)
    rise = levels.damping * np.exp(-away / length)
    return joined_up(toe, Line(crest + away, levels.daily_head + rise))


def _decay_points(profile: SlopeProfile, start: float, length: float) -> Floats:
    """Return the distances in m from `start` at which a head that dies away gets a point."""
    width = max(profile.surface.x[-1] - start, 1.0)
    return np.linspace(0, min(width, 8 * length), 2 + int(min(width / length, 8) / DECAY_STEP))


def open_head(profile: SlopeProfile, levels: Levels, dike_type: str, phreatic: Line) -> Line:
    """Return the head at high water in an aquifer that lies open at the inner toe.

    It falls to the ground or the water there. Under a dike of sand it is the phreatic line.
    """
    if dike_type == "sand_on_sand":
        return phreatic
    level = float(np.fmax(profile.level(profile.inner_toe), profile.polder_level))
    return Line.through((profile.outer_toe, levels.water_level), (profile.inner_toe, level))
