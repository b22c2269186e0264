"""The water in and under a regional dike.

The appendices give no phreatic line. This one is on the high side: at the test level up to the
inner crest line, straight from there to the toe, and then just under the ground.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dijkvak.mechanisms.stability import water as wbi
from dijkvak.mechanisms.stability.profile import INWARD, STEEP, Profile
from dijkvak.mechanisms.stability.water import Levels, Water
from dijkvak.physics.slope.lines import between, clipped, joined_up, level_line, reaches
from dijkvak.physics.slope.model import Line


@dataclass(frozen=True)
class Groundwater:
    """Gives any profile its water: at the test level (inward), or after a drawdown (outward)."""

    levels: Levels
    under_surface: float  # m
    short_circuit: bool = True
    hinterland_level: float = math.inf  # m NAP; in a drought the water behind the toe is lower

    def __call__(self, profile: Profile) -> tuple[Water]:
        if profile.side == INWARD:
            return (self._high(profile),)
        inland = float(np.fmax(self.levels.daily_head, self.levels.aquifer_head))
        levels = replace(self.levels, daily_head=inland)
        return (wbi.drawn_down(profile, levels, self._phreatic_line(profile)),)

    def with_history(self, profile: Profile) -> tuple[Water, Water]:
        """After the daily water, from which undrained soil has its yield stress."""
        return self.daily()._high(profile), *self(profile)

    def daily(self) -> "Groundwater":
        """What is not given stays as at the test level, which is on the safe side."""
        levels = self.levels
        pairs = {
            "water_level": levels.mean_water_level,
            "phreatic_level": levels.daily_phreatic_level,
            "aquifer_head": levels.daily_head,
        }
        given = {name: value for name, value in pairs.items() if not math.isnan(value)}
        return replace(self, levels=replace(levels, **given))

    def in_drought(self, under_crest: float, hinterland: float) -> "Groundwater":
        levels = replace(self.levels, phreatic_level=under_crest)
        return replace(self, levels=levels, hinterland_level=hinterland)

    def _high(self, profile: Profile) -> Water:
        levels, phreatic = self.levels, self._phreatic_line(profile)
        if self.short_circuit:
            head = wbi.head_under_cover(profile, levels)
            return Water(phreatic, head, wbi.open_head(profile, levels, "clay_on_sand", phreatic))
        level = levels.daily_head if math.isnan(levels.aquifer_head) else levels.aquifer_head
        return Water(phreatic, phreatic if math.isnan(level) else level_line(profile.toe, level))

    def _phreatic_line(self, profile: Profile) -> Line:
        outer, measured = self.levels.water_level, self.levels.phreatic_level
        shore, toe = wbi.waterline(profile, outer), profile.inner_toe
        crest = [max(x, shore + STEEP) for x in (profile.outer_crest, profile.inner_crest)]
        level = outer if math.isnan(measured) else measured
        dike = Line.through((shore, outer), *((x, level) for x in crest))
        line = joined_up(dike, self._hinterland(profile, max(toe, crest[1] + STEEP)))
        return wbi.kept_under(profile, line, shore, self.under_surface)

    def _hinterland(self, profile: Profile, start: float) -> Line:
        """At the ground up to the water in the ditch, and at the polder level from there."""
        surface, polder, end = profile.surface, profile.polder_level, profile.surface.x[-1]
        if max(start, profile.ditch) == profile.ditch < end and not math.isnan(polder):
            bank = reaches(surface, min(polder, profile.level(profile.ditch)), profile.ditch, end)
        else:
            bank = math.nan
        ground = between(surface, start, max(start, end) if math.isnan(bank) else bank)
        highest = min(max(self.levels.water_level, profile.level(start)), self.hinterland_level)
        line = clipped(ground, float(np.fmin(np.nan_to_num(polder, nan=-np.inf), highest)), highest)
        return line if math.isnan(bank) else joined_up(line, level_line(bank + STEEP, polder))
