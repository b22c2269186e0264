"""The outer slope as run-up and overtopping take it, from the terrain or from a profile file."""

import functools
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, objects
from dijkvak.core.cross_sections import Point
from dijkvak.core.doubts import waves_from_the_land
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Attribute, Taken
from dijkvak.core.loads import LoadCurve
from dijkvak.core.rows import given_or
from dijkvak.core.site import Site, once_per_site
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass import assumptions as a
from dijkvak.mechanisms.grass import cover
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.inputs import DRAWN_SLOPES, DrawnSlope
from dijkvak.mechanisms.grass.loads import have_storms, load_of
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules
from dijkvak.mechanisms.grass.slopes import Slope
from dijkvak.physics.loads.overtopping import Overtopping
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.repair import has_slope, repaired
from dijkvak.physics.overtopping.waves import Load, overtopping

CREST_MISMATCH = 0.1  # m between a profile file and the terrain that needs no remark

OF_THE_PROFILE = (f.PRFL, f.ROUGHNESS, f.REVETMENT_TYPE, f.GRASS_LOWER_LEVEL, f.OUTER_TOE_LEVEL)
# All that is read here. A mechanism lists again the attributes that end its sections.
TAKES: tuple[Taken, ...] = (
    Attribute(f.SUBSIDENCE, ends_section=False),
    *(Attribute(field, ends_section=False, zones=("outer_slope",)) for field in OF_THE_PROFILE),
    DRAWN_SLOPES,
)

OUTER_PROFILE = Text("Profile for run-up and overtopping", "Profiel voor golfoploop en overslag")
NO_SLOPE = Text("the terrain shows no outer slope", "het terrein toont geen buitentalud")
WALL = Text(
    "the outer slope has a wall, for which the run-up formulas don't hold",
    "het buitentalud heeft een wand, waarvoor de oploopformules niet gelden",
)

_discharge = functools.lru_cache(maxsize=4096)(Overtopping.discharge)  # GABI and STMI both ask


@dataclass(frozen=True, eq=False)
class Barriers(Columns):
    """What the waves must get over: the input of the overtopping formulas."""

    profile: Objects  # a valid OuterProfile, or None
    crest_level: Floats  # m NAP, after subsidence
    dike_normal: Floats  # degrees
    has_wall: Bools

    @property
    def has_profile(self) -> Bools:
        return self.profile.astype(bool)

    def is_computable(self, load: Load) -> Bools:
        """Return where the formulas hold: on a profile without a wall, under a whole load."""
        has_load = np.isfinite(load.water_level + load.wave_height + load.wave_period)
        return self.has_profile & ~self.has_wall & has_load

    def in_storms(self, lines: Objects) -> Objects:
        """Return each one's Overtopping; None without an HRD, or where the formulas don't hold."""
        holds = self.has_profile & ~self.has_wall & have_storms(lines)
        return objects(
            Overtopping(lines[i].hrd, self.profile[i], float(self.dike_normal[i]))
            if applies
            else None
            for i, applies in enumerate(holds)
        )

    def discharge_in_storms(self, lines: Objects, frequency: float, rules: GrassRules) -> Floats:
        """Return the discharge in m3/s/m of a frequency per year, or NaN without an Overtopping."""
        limit = rules.harmless_discharge
        return np.array(
            [
                _discharge(slope, crest, rules.design_factors, frequency, limit)
                if slope
                else np.nan
                for slope, crest in zip(self.in_storms(lines), self.crest_level, strict=True)
            ],
            float,
        )

    def discharge(self, load: Load, lines: Objects, rules: GrassRules) -> Floats:
        """Return the discharge in m3/s/m under each one's load, with the design model factors.

        It is NaN where the formulas don't hold, and with an HRD, whose lines make no one load.
        """
        flow = np.full(len(self), np.nan)
        for i in np.flatnonzero(self.is_computable(load) & ~have_storms(lines)).tolist():
            _, flow[i] = overtopping(
                self.profile[i],
                load_of(load, i),
                rules.design_factors,
                crest_level=self.crest_level[i],
                dike_normal=self.dike_normal[i],
            )
        return flow


@dataclass(frozen=True, eq=False)
class OuterSlopes(Barriers):
    """The outer slopes of a site, with what the terrain and the user leave in doubt."""

    source: Objects  # "terrain", or the name of a profile file
    has_void: Bools
    assumed: Objects  # the names of the defaults that each profile rests on
    subsidence: Floats  # m
    subsidence_may_be_yearly: Bools

    def draw(self, ledger: Ledger, rows: Ints) -> None:
        """Draw the profiles, of which none may be absent, in their rows of the ledger."""
        offsets, levels = (one.x for one in self.profile), (one.z for one in self.profile)
        ledger.draw(rows, "line", OUTER_PROFILE, offsets, levels)


class _Shape(NamedTuple):
    """One outer slope before subsidence."""

    profile: OuterProfile | None = None
    crest_level: float = np.nan  # m NAP
    source: str | None = None
    has_wall: bool = False
    has_void: bool = False
    assumed: frozenset[str] = frozenset()


def outer_slopes(site: Site, rows: Ints, needed: Bools | None = None) -> OuterSlopes:
    """Return the outer slopes of these cross-sections.

    One has no profile where the terrain shows no slope, or where it is not among the `needed`.
    """
    cross_sections = site.cross_sections
    drawn = (site.given(DRAWN_SLOPES) or Steps.constant(None)).at(cross_sections.chainage)
    terrain = _terrain_of(site, site.tries(a.ROUGH_PART, "worst"))
    shapes = [_Shape()] * len(rows)
    for i in range(len(rows)) if needed is None else np.flatnonzero(needed):
        row = rows[i]
        crest_offset = cross_sections.point_offset[row, Point.OUTER_CREST]
        shapes[i] = _from_file(drawn[row], crest_offset) if drawn[row] else terrain.shape(row)

    crest, measured_crest = (
        np.array([s.crest_level for s in shapes]),
        cross_sections.crest_level[rows],
    )
    terrain_is_lower = measured_crest < crest - CREST_MISMATCH
    if site.tries(a.LOWER_CREST, "worst"):
        crest = np.where(terrain_is_lower, measured_crest, crest)
    stated = site.attribute(f.SUBSIDENCE)[rows]
    may_be_yearly = (stated > 0) & (stated < f.LEAST_TOTAL_SUBSIDENCE)
    subsidence = site.attribute_or(a.SINKING)[rows]
    subsidence[may_be_yearly] *= site.assumed(a.YEARLY_SINKING)
    assumed = objects(shape.assumed for shape in shapes)
    for applies, assumption in (
        (np.isnan(stated) | may_be_yearly, a.SINKING),
        (terrain_is_lower, a.LOWER_CREST),
        (waves_from_the_land(site)[rows], a.DIRECTION),
    ):
        assumed[applies] |= frozenset([assumption.name])
    return OuterSlopes(
        profile=objects(shape.profile for shape in shapes),
        crest_level=crest - subsidence,
        dike_normal=cross_sections.dike_normal[rows],
        has_wall=np.array([shape.has_wall for shape in shapes], bool),
        source=objects(shape.source for shape in shapes),
        has_void=np.array([shape.has_void for shape in shapes], bool),
        assumed=assumed,
        subsidence=subsidence,
        subsidence_may_be_yearly=may_be_yearly,
    )


def _from_file(drawn: DrawnSlope, crest_offset: float) -> _Shape:
    """Return the slope of a profile file, laid with its crest on that of the cross-section."""
    return _Shape(
        drawn.profile.shifted(level=drawn.crest_level, to_offset=crest_offset),
        drawn.crest_level,
        drawn.file_name,
        drawn.has_wall,
        assumed=frozenset(["repaired_prfl"] if drawn.is_repaired else []),
    )


class _Stated(NamedTuple):
    """What shapes one outer slope beside its ground. None is absent, since NaN equals nothing."""

    crest_level: float  # m NAP
    toe_level: float | None  # m NAP
    toe_is_assumed: bool
    roughness: float | None
    grass_level: float | None  # m NAP
    is_all_rough: bool  # the roughness holds up to the crest, if no level ends it


class _Terrain:
    """Makes the measured outer slopes of a site into valid profiles."""

    def __init__(self, site: Site, is_partly_rough: bool) -> None:
        rules, self._shapes = grass_rules(site.rules), dict[int, _Shape]()
        self.cross_sections, self.curves = site.cross_sections, site.load_curves
        self.toe_level = site.attribute(f.OUTER_TOE_LEVEL)
        self.toe_is_assumed = np.isnan(self.toe_level) & ~cover.sees_toe(site)
        self.grass_level = site.attribute(f.GRASS_LOWER_LEVEL)
        stated = site.attribute(f.ROUGHNESS)
        by_type = [rules.roughness.get(kind, np.nan) for kind in site.attribute(f.REVETMENT_TYPE)]
        self.roughness = np.where(np.isnan(stated), by_type, stated)
        # A factor is meant for the slope; a revetment without an upper edge may end anywhere.
        self.is_all_rough = np.isfinite(stated) & (not is_partly_rough)

    def shape(self, row: int) -> _Shape:
        """Return the slope of one cross-section, from its toe to the top of its crest."""
        if row not in self._shapes:
            self._shapes[row] = self._measured(row)
        return self._shapes[row]

    def _measured(self, row: int) -> _Shape:
        toe = _deep_toe(self.curves[row]) if self.toe_is_assumed[row] else self.toe_level[row]
        stated = _Stated(
            self.cross_sections.crest_level[row],
            given_or(toe, None),
            self.toe_is_assumed[row],
            given_or(self.roughness[row], None),
            given_or(self.grass_level[row], None),
            self.is_all_rough[row],
        )
        ends = self.cross_sections.point_offset[row, [Point.OUTER_TOE, Point.INNER_CREST]]
        has_void = Slope.between(self.cross_sections, row, *ends).has_void
        return _from_terrain(Slope.outer(self.cross_sections, row), stated, has_void)


_terrain_of = once_per_site(_Terrain)


@functools.lru_cache(maxsize=256)
def _deep_toe(curve: LoadCurve) -> float:
    """Return the level of a toe that limits no wave, for a survey that may end at the water."""
    # In an HRD the highest waves may come with the lowest water.
    return np.fmin.reduce(curve.water_level[: 1 if curve.hrd else None] - curve.wave_height)


@functools.lru_cache(maxsize=1024)
def _from_terrain(face: Slope, stated: _Stated, has_void: bool) -> _Shape:
    """Return the valid profile of a face, which four mechanisms ask for on each reading."""
    if not has_slope(face.z):
        return _Shape()
    # The crest stays out of the repair: with a kerb on it, it would become a wide berm.
    profile, has_wall = repaired(face.x, face.z)
    profile, for_toe = profile.carried_up(stated.crest_level), None
    if stated.toe_level is not None and stated.toe_level < profile.z[0]:
        profile = profile.carried_down(stated.toe_level)
        for_toe = f.OUTER_TOE_LEVEL if stated.toe_is_assumed else None
    profile, for_roughness = _roughened(profile, stated)
    assumed = frozenset(field.name for field in (for_toe, for_roughness) if field)
    return _Shape(profile, stated.crest_level, "terrain", has_wall, has_void, assumed)


def _roughened(profile: OuterProfile, stated: _Stated) -> tuple[OuterProfile, Field | None]:
    """Return the profile with its roughness, and the input that was assumed for that."""
    if (roughness := stated.roughness) is None:
        return profile, f.ROUGHNESS
    if stated.grass_level is not None:
        return profile.rough_below(stated.grass_level, roughness), None
    if stated.is_all_rough:
        profile = replace(profile, roughness=np.full(len(profile.roughness), roughness))
    return profile, f.GRASS_LOWER_LEVEL if roughness < 1 else None
