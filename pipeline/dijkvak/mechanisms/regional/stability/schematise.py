"""From a site to the slopes of a regional dike, each with its load situations and its crest.

The ground, the soil scenarios and the traffic come from the schematisation that primary dikes use.
"""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.verdict import Ledger, names_in
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs, shore, short_circuit
from dijkvak.mechanisms.regional.height.mechanism import HEIGHT
from dijkvak.mechanisms.regional.load import require_load
from dijkvak.mechanisms.regional.rules import RegionalRules, regional_rules
from dijkvak.mechanisms.regional.soils import soil_types
from dijkvak.mechanisms.regional.stability import assumptions as a
from dijkvak.mechanisms.regional.stability import factors, strengths
from dijkvak.mechanisms.regional.stability.groundwater import RegionalGroundwater
from dijkvak.mechanisms.regional.stability.slides import Crest, HeightTest, crest_of
from dijkvak.mechanisms.stability import fields as shared
from dijkvak.mechanisms.stability.materials import Material, Strengths
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD, SlopeProfile
from dijkvak.mechanisms.stability.schematisation import (
    Approach,
    Case,
    Slope,
    crossed_materials,
    doubt_levels,
    levels_of,
    slopes_of,
)
from dijkvak.mechanisms.stability.solver import Solver, solver_of
from dijkvak.mechanisms.stability.stages import aquifers_of
from dijkvak.physics.slope.model import BISHOP, UPLIFT_VAN

HIGH_WATER, DROUGHT = "high_water", "drought"
LEVELS = (
    shared.MEAN_WATER_LEVEL,
    shared.DAILY_HEAD,
    shared.DAILY_PHREATIC_LEVEL,
    shared.PHREATIC_LEVEL,
    shared.AQUIFER_HEAD,
    shared.HEAD_OFFSET,
    shared.DEEP_AQUIFER_HEAD,
    shared.HINTERLAND_LEAKAGE_LENGTH,
)
HARMLESS_OBJECTS = ("cable", "building")


@dataclass(frozen=True)
class Requirement:
    """What makes up a slope's required factor of safety, as far as the input settles it."""

    damage_factor: float
    model_factor: float  # NaN for the one that goes with the method
    schematisation_factor: float  # NaN unless it is stated
    usual_schematisation_factor: float  # for where it is neither stated nor derived
    derives_schematisation_factor: bool
    boezem: bool


@dataclass(frozen=True)
class Situation:
    """A situation is one load on a slope, with a case for each soil scenario."""

    name: str  # HIGH_WATER or DROUGHT
    cases: tuple[Case, ...]  # with design strengths

    @functools.cached_property
    def materials(self) -> list[Material]:
        """The materials that a plane can cross."""
        return crossed_materials(self.cases)

    @property
    def is_confirmed(self) -> bool:
        """Whether all material factors are the standard's or the user's own."""
        return not any(strengths.UNCONFIRMED in one.assumed for one in self.materials)


@dataclass(frozen=True)
class RegionalSlope:
    """One side of one cross-section, with all that its test needs."""

    row: int
    profile: SlopeProfile
    situations: tuple[Situation, ...]
    critical_state: tuple[tuple[Case, ...], ...]  # the calculations of App. 10, if any
    requirement: Requirement
    crest: Crest
    assumed: tuple[str, ...]  # the attributes for which a default stands in
    water_depth: float  # m; NaN unless it is stated
    has_vertical_bank: bool  # that depth stands in for a bed that starts at the waterline
    lacks_drought: bool  # it holds peat, and no drought is described


# Returns by row the slopes on the other side of the dike.
Opposite: TypeAlias = Callable[[], Mapping[int, RegionalSlope]]


@dataclass(frozen=True)
class Cases:
    """The slopes of a site that can be computed, in their order along the dike."""

    side: int
    cross_sections: CrossSections
    slopes: tuple[RegionalSlope, ...]
    opposite: Opposite  # they are made on demand, as only a pass on the residual width needs them
    solver: Solver


class _Given(NamedTuple):
    """The attributes of one cross-section, by their names. An absent number is NaN."""

    regional_type: str | None
    required_reliability_index: float
    model_factor: float
    schematisation_factor: float
    outward_reduction: bool | None
    drought_phreatic_level: float
    drought_hinterland_level: float
    water_depth: float
    settlement_ratio: float
    erosion_allowance: float
    hazardous_object: bool | None

    @property
    def boezem(self) -> bool:
        return self.regional_type != "other"


_GIVEN = (
    f.REGIONAL_TYPE,
    f.REQUIRED_INDEX,
    f.MODEL_FACTOR,
    f.SCHEMATISATION_FACTOR,
    f.OUTWARD_REDUCTION,
    f.DROUGHT_PHREATIC_LEVEL,
    f.DROUGHT_HINTERLAND_LEVEL,
    f.WATER_DEPTH,
    f.SETTLEMENT_RATIO,
    f.EROSION_ALLOWANCE,
    f.HAZARDOUS_OBJECT,
)


def schematise(side: int, site: Site, ledger: Ledger) -> Cases | None:
    """Return the slopes on one side that can be computed, and record what the others lack."""

    @functools.cache
    def opposite() -> dict[int, RegionalSlope]:
        other = Ledger(site.cross_sections.chainage, is_trial=True)
        slopes = _slopes(-side, site, other)
        assumed = other.close().profiles["assumed"]
        return {
            slope.row: replace(slope, assumed=(*slope.assumed, *names_in(assumed[slope.row])))
            for slope in slopes
        }

    slopes = _slopes(side, site, ledger)
    return Cases(side, site.cross_sections, slopes, opposite, solver_of(site)) if slopes else None


def _slopes(side: int, site: Site, ledger: Ledger) -> tuple[RegionalSlope, ...]:
    """Return the slopes of the shared schematisation, with what the regional rules add to each."""
    rules, water_level = regional_rules(site.rules), require_load(site, ledger)
    ledger.record(water_level=water_level, segment_id=site.segment_ids("stability"))
    columns = {one.name: site.attribute(one) for one in _GIVEN}
    columns[f.REGIONAL_TYPE.name] = site.attribute_or(a.REGIONAL_TYPE)
    given = list(map(_Given, *(columns[name] for name in _Given._fields)))
    instead = {"response": np.full(len(site), 0.0 if site.tries(a.HEAD, "best") else np.nan)}
    if above_test_level := site.assumed(a.PHREATIC_LEVEL):
        instead[shared.PHREATIC_LEVEL.name] = water_level + above_test_level
    is_open = short_circuit.is_possible(site, "stability", ledger)
    has_own_head = (side == OUTWARD) | ~is_open
    head_is_open = has_own_head & site.lacks(shared.DAILY_HEAD) & site.lacks(shared.AQUIFER_HEAD)
    if site.tries(a.DAILY_HEAD, "worst"):
        highest = site.cross_sections.point_level[:, Point.INNER_TOE] + a.DAILY_HEAD.worst
        instead[a.DAILY_HEAD.name] = np.where(
            head_is_open, np.minimum(highest, water_level), np.nan
        )
    doubt_levels(site, water_level, (*LEVELS, shared.LOW_WATER_LEVEL), ledger)
    levels = levels_of(site, water_level, (*LEVELS, shared.LOW_WATER_LEVEL), **instead)
    absent = {one.name: site.lacks(one) for one in _with_defaults(side)}
    absent[a.DAILY_HEAD.name] = head_is_open
    height = HEIGHT.take_steps(site, is_trial=True).close().profiles  # on the same reading
    waters = [
        RegionalGroundwater(own, rules.slopes.under_surface, possible)
        for own, possible in zip(levels, is_open, strict=True)
    ]
    if side == OUTWARD:
        of_boezem = np.where([one.boezem for one in given], water_level, np.nan)
        site = replace(site, cross_sections=shore.water_as_void(site.cross_sections, of_boezem))
    hides_bank = shore.void_at_toe(site.cross_sections) & (side == OUTWARD)
    approach = Approach(
        side=side,
        strengths=strengths.drained,
        water=lambda row, _: waters[row],
        method=BISHOP,
        uplift_method=UPLIFT_VAN,
        traffic_load=a.TRAFFIC_LOAD,
        traffic_width=rules.slopes.traffic_width,
        outer_bed_level=water_level - site.attribute(f.WATER_DEPTH),
    )
    lowest = a.MATERIAL_FACTORS.best if site.tries(a.MATERIAL_FACTORS, "best") else None
    design = functools.cache(
        functools.partial(strengths.design, rules=rules.strength, unconfirmed=lowest)
    )
    cssm = functools.cache(functools.partial(strengths.critical_state, rules=rules.strength))
    objects_near = _harmful_objects(site)

    def completed(slope: Slope) -> RegionalSlope:
        own, water = given[slope.row], waters[slope.row]
        requirement = _requirement(site, side, own, rules)
        lacks_drought = (
            side == INWARD and math.isnan(own.drought_phreatic_level) and _holds_peat(slope)
        )
        dried_peat = math.nan
        if lacks_drought and site.tries(a.DROUGHT, "worst"):
            own = own._replace(drought_phreatic_level=water.levels.water_level - a.DROUGHT_DEPTH)
            dried_peat = a.DRIED_PEAT
        assumed = [name for name, where in absent.items() if where[slope.row]]
        return RegionalSlope(
            row=slope.row,
            profile=slope.profile,
            situations=_situations(
                slope, functools.partial(design, boezem=own.boezem), water, own, dried_peat
            ),
            critical_state=() if ledger.is_trial else _critical_state(slope, cssm, water),
            requirement=requirement,
            crest=crest_of(
                slope.profile,
                slope.body,
                HeightTest.at(height, slope.row),
                water.levels,
                settlement_ratio=own.settlement_ratio,
                erosion_allowance=own.erosion_allowance,
                scarp_strength=site.assumed(a.SCARP_STRENGTH),
                hazards=_hazards(own.hazardous_object, objects_near[slope.row], slope.profile),
            ),
            assumed=(*assumed, *[a.DROUGHT.name] * lacks_drought),
            water_depth=own.water_depth,
            has_vertical_bank=hides_bank[slope.row] and not math.isnan(own.water_depth),
            lacks_drought=lacks_drought,
        )

    return tuple(map(completed, slopes_of(site, ledger, approach)))


def _requirement(site: Site, side: int, given: _Given, rules: RegionalRules) -> Requirement:
    """Return a slope's requirement. A boezem dike has its damage factor from its class alone."""
    index = math.nan if given.boezem else given.required_reliability_index
    reduced = side == OUTWARD and bool(given.outward_reduction)
    return Requirement(
        factors.damage_factor(site.trajectory.ipo_class, rules, index, reduced=reduced),
        given.model_factor,
        given.schematisation_factor,
        site.assumed(a.SCHEMATISATION_FACTOR),
        site.given(inputs.DERIVE_SCHEMATISATION_FACTOR),
        given.boezem,
    )


def _situations(
    slope: Slope, design: Strengths, water: RegionalGroundwater, given: _Given, dried_peat: float
) -> tuple[Situation, ...]:
    """Return the test level and, inward, the drought that the user describes."""
    high_water = Situation(HIGH_WATER, slope.made_of(design, water))
    under_crest, behind = given.drought_phreatic_level, given.drought_hinterland_level
    if slope.profile.side == OUTWARD or math.isnan(under_crest):
        return (high_water,)

    def dried(column: SoilColumn, layer: int) -> Material:
        return strengths.dried(design(column, layer), column, layer, dried_peat)

    if math.isnan(behind):
        behind = float(np.fmin(under_crest, slope.profile.polder_level))
    lowered = water.in_drought(under_crest=under_crest, hinterland=behind)
    return high_water, Situation(DROUGHT, slope.made_of(dried, lowered))


def _critical_state(
    slope: Slope, cssm: Callable[..., Material], water: RegionalGroundwater
) -> tuple[tuple[Case, ...], ...]:
    """Return the calculations of App. 10, or none if a soil lacks its undrained strength.

    One is undrained, at the test level. If the dike retains water every day, another is drained.
    """
    with_history = replace(water, has_history=True)
    undrained = slope.made_of(functools.partial(cssm, undrained=True), with_history)
    materials = crossed_materials(undrained)
    if any(one.missing for one in materials) or all(one.sand for one in materials):
        return ()
    daily = water.on_a_usual_day()
    if daily.levels.water_level > slope.profile.level(slope.profile.inner_toe):
        return undrained, slope.made_of(functools.partial(cssm, undrained=False), daily)
    return (undrained,)


def _harmful_objects(site: Site) -> Sequence[Floats | None]:
    """Return per cross-section the offsets of nearby pipelines and the like; None without a map."""
    if (points := site.given(inputs.OBJECT_OUTLINES)) is None:
        return [None] * len(site)
    kinds = points.column(f.OBJECT_KIND.name)
    points = points.take(np.array([kind not in HARMLESS_OBJECTS for kind in kinds], bool))
    return [
        points.offset[np.abs(points.chainage - chainage) <= inputs.SLIDE_REACH]
        for chainage in site.cross_sections.chainage
    ]


def _hazards(stated: bool | None, mapped: Floats | None, profile: SlopeProfile) -> Floats | None:
    """Return the offsets of the objects that rule out a residual width; None if nobody said.

    Stating that there are none does not clear those that are on the map.
    """
    if stated:
        return np.array([profile.crest])
    return np.empty(0) if mapped is None and stated is not None else mapped


def _with_defaults(side: int) -> tuple[Field, ...]:
    """Return the attributes for which the test of this side always has a value of its own."""
    own = shared.AQUIFER_HEAD if side == INWARD else shared.LOW_WATER_LEVEL
    return f.REGIONAL_TYPE, f.MODEL_FACTOR, shared.PHREATIC_LEVEL, own


def _holds_peat(slope: Slope) -> bool:
    """Return whether there is peat in the dike's body, or in the cover behind it."""
    kinds, ground = [*soil_types(slope.body)], slope.profile.level(slope.profile.inner_toe)
    for case in slope.cases:
        column = case.column
        sand = np.fmax(aquifers_of(column, ground).covered_top, case.bottom)
        kinds += [*soil_types(column)[(column.bottoms < ground) & (column.tops > sand)]]
    return "peat" in kinds
