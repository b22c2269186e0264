"""The water in and under a regional dike.

The appendices give no phreatic line. This one is on the high side: at the test level up to the
inner crest line, straight from there to the toe, and then just under the ground.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dijkvak.mechanisms.stability.profile import STEEP, SlopeProfile
from dijkvak.mechanisms.stability.water import (
    Groundwater,
    Water,
    crest_lines,
    kept_under,
    waterline,
    with_heads,
)
from dijkvak.physics.slope.lines import between, clipped, joined_up, level_line, reaches
from dijkvak.physics.slope.model import Line


@dataclass(frozen=True)
class RegionalGroundwater(Groundwater):
    """The lines of a regional dike, whose high water is the test level."""

    under_surface: float  # m that the phreatic line stays under the ground
    short_circuit: bool = True  # the outer water may reach the aquifer
    hinterland_level: float = math.inf  # m NAP; in a drought the water behind the toe is lower
    has_history: bool = False  # a daily stage goes first, which only undrained soil needs

    def high_water(self, profile: SlopeProfile) -> Water:
        levels, phreatic = self.levels, self._phreatic_line(profile)
        if self.short_circuit:
            return with_heads(profile, levels, "clay_on_sand", phreatic)
        level = levels.daily_head if math.isnan(levels.aquifer_head) else levels.aquifer_head
        return Water(phreatic, phreatic if math.isnan(level) else level_line(profile.toe, level))

    def daily_water(self, profile: SlopeProfile, high: Water) -> Water | None:
        return self.on_a_usual_day().high_water(profile) if self.has_history else None

    @property
    def inland_head(self) -> float:
        return float(np.fmax(self.levels.daily_head, self.levels.aquifer_head))

    def on_a_usual_day(self) -> "RegionalGroundwater":
        """Return the groundwater at the daily levels.

        A level that is not given stays as it is at the test level, which is on the safe side.
        """
        levels = self.levels
        daily = {
            "water_level": levels.mean_water_level,
            "phreatic_level": levels.daily_phreatic_level,
            "aquifer_head": levels.daily_head,
            "deep_aquifer_head": levels.daily_head,
        }
        given: dict[str, Any] = {
            name: value for name, value in daily.items() if not math.isnan(value)
        }
        return replace(self, levels=replace(levels, **given))

    def in_drought(self, *, under_crest: float, hinterland: float) -> "RegionalGroundwater":
        """Return the groundwater with its phreatic line lowered to these levels in m NAP."""
        levels = replace(self.levels, phreatic_level=under_crest, daily_phreatic_level=math.nan)
        return replace(self, levels=levels, hinterland_level=hinterland)

    def _phreatic_line(self, profile: SlopeProfile) -> Line:
        """Return the phreatic line. Under the crest it is the measured level, or the outer one.

        It is never below the daily level there.
        """
        outer, measured = self.levels.water_level, self.levels.phreatic_level
        shore = waterline(profile, outer)
        crest, level = crest_lines(profile, shore), outer if math.isnan(measured) else measured
        level = float(np.fmax(level, self.levels.daily_phreatic_level))
        dike = Line.through((shore, outer), *((x, level) for x in crest))
        hinterland = self._hinterland(profile, max(profile.inner_toe, crest[1] + STEEP))
        return kept_under(profile, joined_up(dike, hinterland), shore, self.under_surface)

    def _hinterland(self, profile: SlopeProfile, start: float) -> Line:
        """Return the line from `start`: along the ground to the ditch, then at the polder level."""
        surface, polder, end = profile.surface, profile.polder_level, profile.surface.x[-1]
        bank = math.nan
        if start <= profile.ditch < end and not math.isnan(polder):
            bank = reaches(surface, min(polder, profile.level(profile.ditch)), profile.ditch, end)
        ground = between(surface, start, max(start, end) if math.isnan(bank) else bank)
        highest = min(max(self.levels.water_level, profile.level(start)), self.hinterland_level)
        line = clipped(ground, -math.inf if math.isnan(polder) else min(polder, highest), highest)
        return line if math.isnan(bank) else joined_up(line, level_line(bank + STEEP, polder))
