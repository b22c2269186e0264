"""The phreatic line and the head in the aquifer under WBI 2017, as Riskeer draws them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.mechanisms.stability.profile import INWARD, STEEP, Profile
from dijkvak.physics.slope.lines import between, clipped, joined_up, level_line, lower_of, reaches
from dijkvak.physics.slope.model import Line

UNDER_SURFACE = 0.01  # m
CLAY_DROPS = (1.0, 1.5)  # m under the outer water: 1 m past the waterline, and at the inner crest
SEEPAGE_FACE = 0.25  # of the head over the inner toe, in a dike of sand
DECAY_STEP = 0.1  # leakage lengths between the points of a head line; a chord errs on the high side


class Water(NamedTuple):
    """The water of one stage."""

    phreatic_line: Line
    head: Line  # in an aquifer under cover, before the limit that uplift sets
    open_head: Line | None = None  # in one that lies open behind the dike, if that differs
    intrusion: tuple[float, Line] | None = None  # m above the aquifer, and the head there


@dataclass(frozen=True)
class Levels:
    """What the user gave, in m NAP and m; NaN where absent."""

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

    @property
    def damping(self) -> float:
        """The rise of the head under the outer crest line, m; NaN without its inputs."""
        ratio = self.foreland_leakage_length / self.hinterland_leakage_length
        return (self.water_level - self.mean_water_level) / (1 + ratio)


@dataclass(frozen=True)
class Waters:
    """Gives any profile its daily water, and then high water (inward) or a drawdown (outward)."""

    levels: Levels
    dike_type: str

    def __call__(self, profile: Profile) -> tuple[Water, Water]:
        levels = self.levels
        phreatic = phreatic_line(profile, levels, self.dike_type)
        opened = open_head(profile, levels, self.dike_type, phreatic)
        high = Water(phreatic, head_under_cover(profile, levels), opened)
        daily = _daily(profile, levels, high)
        if profile.side != INWARD:
            return daily, drawn_down(profile, levels, phreatic)
        if levels.intrusion_length > 0 and not math.isnan(levels.daily_head):
            high = high._replace(intrusion=(levels.intrusion_length, daily.head))
        return daily, high


def waterline(profile: Profile, level: float) -> float:
    """Where the outer water meets the dike: at the toe if below it, at the crest if above."""
    if level <= profile.level(profile.outer_toe):
        return profile.outer_toe
    found = reaches(profile.surface, level, profile.outer_toe, profile.inner_crest)
    return profile.outer_crest if math.isnan(found) else found


def phreatic_line(profile: Profile, levels: Levels, dike_type: str) -> Line:
    h, toe_level = levels.water_level, profile.level(profile.inner_toe)
    shore, toe = waterline(profile, h), (profile.inner_toe, toe_level - UNDER_SURFACE)
    crests = [max(x, shore + STEEP) for x in (profile.outer_crest, profile.inner_crest)]
    dike = between(profile.surface, profile.outer_crest, profile.inner_toe)
    if h >= between(dike, profile.outer_crest, profile.inner_crest).z.max():
        points = list(zip(dike.x + STEEP, dike.z, strict=True))[:-1]
    elif not math.isnan(levels.phreatic_level):
        points = [(x, levels.phreatic_level) for x in crests]
    elif dike_type.startswith("clay"):
        points = [(min(shore + 1, crests[1]), h - CLAY_DROPS[0]), (crests[1], h - CLAY_DROPS[1])]
        straight, berm = Line.through(points[-1], toe), profile.berm
        if (
            crests[1] + STEEP < berm < toe[0]
            and straight.at(berm) > profile.level(berm) - UNDER_SURFACE
        ):
            points += [
                (berm - STEEP, straight.at(berm)),
                (berm, profile.level(berm) - UNDER_SURFACE),
            ]
    else:
        seepage = toe_level + SEEPAGE_FACE * (h - toe_level)
        face = reaches(profile.surface, seepage, profile.inner_toe, profile.inner_crest)
        points = [(shore + STEEP, (h + toe_level) / 2)] if dike_type == "sand_on_clay" else []
        points += [(face, seepage - UNDER_SURFACE)] if face > shore + STEEP else []
    line = Line.through((shore, h), *((x, max(z, toe[1])) for x, z in points), toe)
    if not math.isnan(levels.daily_phreatic_level):
        x = np.union1d(line.x, crests)
        under_crest = (x >= crests[0]) & (x <= crests[1])
        line = Line(
            x, np.maximum(line.at(x), np.where(under_crest, levels.daily_phreatic_level, -np.inf))
        )
    return kept_under(profile, _to_polder(profile, line), shore)


def _to_polder(profile: Profile, line: Line) -> Line:
    """From the toe on to where the polder level meets the ditch's near bank, unless that is dry."""
    if math.isnan(profile.ditch + profile.polder_level) or profile.ditch >= profile.surface.x[-1]:
        return line
    level = min(profile.polder_level, profile.level(profile.ditch))
    bank = reaches(profile.surface, level, profile.ditch, profile.surface.x[-1])
    if math.isnan(bank):
        return line
    return joined_up(line, level_line(max(bank, line.x[-1] + STEEP), level))


def kept_under(profile: Profile, line: Line, shore: float, margin: float = UNDER_SURFACE) -> Line:
    """Landward of the outer crest line at least `margin` under the ground, or at the polder level.

    Between the waterline at `shore` and that line it is no higher than the ground or the water.
    """
    surface, crest = profile.surface, max(profile.outer_crest, shore) + STEEP
    outer = clipped(between(surface, shore, crest - STEEP), line.at(shore), math.inf)
    land = between(surface, crest, max(surface.x[-1], crest))
    lowest = -math.inf if math.isnan(profile.polder_level) else profile.polder_level
    return lower_of(
        line, joined_up(outer, clipped(Line(land.x, land.z - margin), lowest, math.inf))
    )


def head_under_cover(profile: Profile, levels: Levels) -> Line:
    """The outer level up to the toe, and from the outer crest line a rise that dies away."""
    toe = level_line(profile.outer_toe, levels.water_level)
    crest = max(profile.outer_crest, profile.outer_toe + STEEP)
    if not math.isnan(levels.aquifer_head):
        return joined_up(toe, level_line(profile.inner_toe, levels.aquifer_head))
    if math.isnan(levels.damping + levels.daily_head):
        return toe
    length, width = levels.hinterland_leakage_length, max(profile.surface.x[-1] - crest, 1.0)
    away = np.linspace(0, min(width, 8 * length), 2 + int(min(width / length, 8) / DECAY_STEP))
    rise = levels.damping * np.exp(-away / length)
    return joined_up(toe, Line(crest + away, levels.daily_head + rise))


def open_head(profile: Profile, levels: Levels, dike_type: str, phreatic: Line) -> Line:
    if not math.isnan(levels.aquifer_head):
        return head_under_cover(profile, levels)
    if dike_type == "sand_on_sand":
        return phreatic
    inner = (profile.inner_toe, profile.level(profile.inner_toe))
    return Line.through((profile.outer_toe, levels.water_level), inner)


def low_level(profile: Profile, levels: Levels) -> float:
    given = levels.low_water_level
    return min(profile.level(profile.outer_toe) if math.isnan(given) else given, levels.water_level)


def after_drawdown(profile: Profile, high: Line, water_level: float, low: float) -> Line:
    """The outer water has dropped to `low`, and the dike is still as full as at high water."""
    shore = waterline(profile, water_level)
    outer = clipped(between(profile.surface, profile.surface.x[0], shore), low, water_level)
    return joined_up(outer, Line(high.x[high.x > shore], high.z[high.x > shore]))


def drawn_down(profile: Profile, levels: Levels, high: Line) -> Water:
    low = low_level(profile, levels)
    inland = profile.polder_level if math.isnan(levels.daily_head) else levels.daily_head
    head = level_line(profile.outer_toe, float(np.fmax(low, inland)))
    return Water(after_drawdown(profile, high, levels.water_level, low), head)


def _daily(profile: Profile, levels: Levels, high: Water) -> Water:
    """What is not given is taken from high water, which gives a lower yield stress."""
    phreatic = high.phreatic_line
    if not math.isnan(levels.mean_water_level + levels.daily_phreatic_level):
        shore = waterline(profile, levels.mean_water_level)
        crests = [max(x, shore + STEEP) for x in (profile.outer_crest, profile.inner_crest)]
        line = Line.through(
            (shore, levels.mean_water_level),
            *((x, levels.daily_phreatic_level) for x in crests),
            (profile.inner_toe, profile.level(profile.inner_toe) - UNDER_SURFACE),
        )
        phreatic = kept_under(profile, _to_polder(profile, line), shore)
    if math.isnan(levels.daily_head):
        return high._replace(phreatic_line=phreatic)
    return Water(phreatic, level_line(profile.outer_toe, levels.daily_head))
