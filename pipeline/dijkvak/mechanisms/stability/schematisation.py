"""From a site to the cases of each slope. Primary and regional dikes share this schematisation.

What a rule set decides for itself comes in as an `Approach`. Nothing is kept between calls, so the
same site can be schematised again with other attributes.
"""

import functools
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.assumptions import Assumption
from dijkvak.core.cross_sections import Ditch, Point
from dijkvak.core.doubts import doubt_deep_profiles
from dijkvak.core.fields import Field
from dijkvak.core.local_soil import INNER_TOE, OUTER_TOE
from dijkvak.core.mechanism import Zone
from dijkvak.core.site import Site, once_per_site
from dijkvak.core.soil import Segment, SoilColumn
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping.water import Given, is_dry
from dijkvak.mechanisms.stability import assumptions as a
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability.cone_strength import with_cone_strength
from dijkvak.mechanisms.stability.materials import Material, Strengths, on_reading
from dijkvak.mechanisms.stability.profile import (
    INWARD,
    OUTWARD,
    SlopeProfile,
    Waterways,
    profile_of,
)
from dijkvak.mechanisms.stability.water import Groundwater, Levels
from dijkvak.physics.slope.model import Load

# The attributes that `slopes_of` reads.
TAKES = (
    f.DIKE_MATERIAL.needed(),
    f.STABILITY_METHOD,
    f.TRAFFIC_LOAD,
    f.CHARACTERISTIC_STRENGTHS,
    q.POLDER_LEVEL,
    q.DITCH_DEPTH,
    q.DITCH_BOTTOM_LEVEL,
    f.FILL_MATERIAL,
    f.FILL_CONSOLIDATED,
)
INWARD_ONLY = (f.SLIP_ENTRY_WIDTH, f.STRENGTH_IN_UPLIFT)
ZONES: dict[int, tuple[Zone, ...]] = {
    INWARD: ("crest", "inner_slope", "inner_toe"),
    OUTWARD: ("outer_slope", "crest"),
}
SOIL_UNDER_GROUND = 1.0  # m; a column must reach this far under the toes
STRONGEST_BODY = 1000.0  # kPa of cohesion; only the subsoil may hold an invented, unbreakable layer
HIDDEN_BANKS = 0.3  # m; a void whose edges fall less than this hides the banks of its ditch
SAME_LEVEL = 0.05  # m
IN_ORDER = (
    (f.LOW_WATER_LEVEL.name, f.MEAN_WATER_LEVEL.name),
    (f.MEAN_WATER_LEVEL.name, q.WATER_LEVEL.name),
    (f.DAILY_HEAD.name, f.AQUIFER_HEAD.name),
    (f.DAILY_PHREATIC_LEVEL.name, f.PHREATIC_LEVEL.name),
)
UNSEEN_TOP = 0.5  # m of ground above a soil profile that needs no mention
LEAST_CREST = 1.5  # m that must be left after a slide (STOWA 2015-15, appendix 3)
NO_CREST = Text(
    "slip_entry_width sets aside slides that leave no crest: widen it, or leave it empty",
    "slip_entry_width negeert afschuivingen die geen kruin overlaten: vergroot die, of laat die "
    "leeg",
)
NOT_IN_KPA = Text(
    "the cohesion of the dike's soil is that of rock: give it in kPa",
    "de cohesie van het dijksmateriaal is die van gesteente: geef die in kPa",
)


class Traffic(NamedTuple):
    """Traffic is a strip load on the crest, against the slope that is checked."""

    pressure: float  # kPa
    width: float  # m


@dataclass(frozen=True)
class Case:
    """A case is one soil scenario on one side of one cross-section. `replace` gives a variant."""

    profile: SlopeProfile
    column: SoilColumn
    weight: float  # the probability of the scenario
    body: Material
    materials: tuple[Material, ...]  # one for each layer of the column
    water: Groundwater
    method: str
    uplift_method: str | None  # takes the place of `method` where the hinterland lifts
    traffic: Traffic
    loads: tuple[Load, ...] = ()  # further ones, such as those of a tree
    strength_in_uplift: bool = False  # thin cover that lifts keeps its strength
    unstated: frozenset[str] = frozenset()  # of that and the deep head, what the user left open
    fill: Material | None = None  # of a design, if that is another soil than the body's
    fill_is_consolidated: bool = False

    @property
    def embankment(self) -> tuple[Material, ...]:
        """The material of the body, and that of the fill if it is a design."""
        return (self.body, self.fill or self.body) if self.profile.old_ground else (self.body,)

    @property
    def bottom(self) -> float:
        """The level in m NAP at which the model ends."""
        return max(self.profile.floor, self.column.bottom)

    @functools.cached_property
    def crossed_layers(self) -> Ints:
        """The numbers of the column's layers that a plane can cross."""
        is_reached = self.column.tops > self.profile.floor
        is_reached[0] = True  # it also fills the ground above the column
        return np.flatnonzero(is_reached & (self.column.bottoms < self.profile.base.z.max()))


@dataclass(frozen=True)
class Slope:
    """A slope is one side of one cross-section, with a case for each soil scenario."""

    row: int  # of the cross-section in its site
    profile: SlopeProfile
    body: SoilColumn  # the soil of the dike's body, as a column of one layer
    cases: tuple[Case, ...]
    waterways: Waterways
    fill: SoilColumn | None = None

    def made_of(self, strengths: Strengths, water: Groundwater) -> tuple[Case, ...]:
        """Return the cases with other strengths and other water."""
        body, fill = strengths(self.body, 0), strengths(self.fill, 0) if self.fill else None
        return tuple(
            replace(
                case,
                body=body,
                fill=fill,
                materials=_materials(case.column, strengths),
                water=water,
            )
            for case in self.cases
        )


@dataclass(frozen=True, kw_only=True)
class Approach:
    """An approach is what a rule set decides for one side of the dike."""

    side: int
    strengths: Strengths
    water: Callable[[int, Material], Groundwater]  # from the row, and the material of the body
    method: str  # this and the next hold unless the user gives a stability_method
    uplift_method: str | None = None
    traffic_load: Assumption
    traffic_width: float  # m
    outer_bed_level: Floats | None = None  # m NAP per row, where the terrain shows no bed
    takes_cone_strength: bool = False  # its undrained strengths may come from CPTs


class Stated(NamedTuple):
    """What the user states for one cross-section, or what stands in for it on this reading."""

    dike_material: str
    fill: str | None
    fill_is_consolidated: bool
    as_means: bool  # strengths without a spread are taken for means
    means_are_open: bool  # the user has not said whether they are
    method: str | None
    traffic_load: float  # kPa
    waterways: Waterways
    entry_width: float  # m
    strength_in_uplift: bool
    unstated: frozenset[str]  # as in `Case`


def levels_of(
    site: Site, water_level: Floats, attributes: Sequence[Field], **instead: Floats
) -> list[Levels]:
    """Return the `Levels` of each cross-section, from the outer level and these attributes.

    `instead` holds by name what stands in for a value that the user did not give.
    """
    stated = {attribute.name: site.attribute(attribute) for attribute in attributes}
    if f.LOW_WATER_LEVEL in attributes and (share := site.assumed(a.DRAWDOWN)) < 1:
        toe = site.cross_sections.point_level[:, Point.OUTER_TOE]
        instead[a.DRAWDOWN.name] = water_level - share * np.maximum(water_level - toe, 0)
    if site.tries(a.DEEP_HEAD, "best") and f.DEEP_AQUIFER_HEAD in attributes:
        stated["deep_head_is_own"] = np.isfinite(stated[f.DEEP_AQUIFER_HEAD.name])
    for name, values in instead.items():
        own = stated.get(name, np.nan)
        stated[name] = np.where(np.isnan(own), values, own)
    given = {name: values.tolist() for name, values in stated.items()}
    return [
        Levels(level, **{name: values[row] for name, values in given.items()})
        for row, level in enumerate(water_level.tolist())
    ]


def doubt_levels(
    site: Site, water_level: Floats, attributes: Sequence[Field], ledger: Ledger
) -> None:
    """Withhold a pass where a level lies above one that it can't exceed, and add a finding."""
    stated = {one.name: site.attribute(one) for one in attributes}
    stated[q.WATER_LEVEL.name] = water_level
    for lower, higher in IN_ORDER:
        if lower in stated and higher in stated:
            reason = Text(
                f"{lower} lies above {higher}: correct either",
                f"{lower} ligt boven {higher}: verbeter een van beide",
            )
            is_denied = stated[lower] > stated[higher] + SAME_LEVEL
            ledger.contradict(ledger.undecided & is_denied, lower, reason)


def slopes_of(site: Site, ledger: Ledger, approach: Approach) -> list[Slope]:
    """Return the slope of each undecided cross-section that can be computed.

    The ledger gets what the others lack, and what these assume or leave in doubt.
    """
    site.require_dike(ledger)
    site.require_soil(ledger, "stability")
    doubt_deep_profiles(site, ledger, "stability")
    ledger.lack(~site.attribute(f.DIKE_MATERIAL).astype(bool), f.DIKE_MATERIAL)
    stated = _stated(site, approach, ledger)
    segments = site.segments("stability", INNER_TOE if approach.side == INWARD else OUTER_TOE)
    # Cross-sections share their soils, so each is prepared once.
    approach = replace(approach, strengths=functools.cache(approach.strengths))
    read = functools.cache(functools.partial(on_reading, site))

    slopes = []
    for row in np.flatnonzero(ledger.undecided).tolist():
        own, segment = stated[row], segments[row]
        if segment.material(own.dike_material) is None:
            ledger.lack(row, f.DIKE_MATERIAL, _unknown_soil(f.DIKE_MATERIAL, own.dike_material))
        elif own.fill and site.cross_sections.design[row] and segment.material(own.fill) is None:
            ledger.lack(row, f.FILL_MATERIAL, _unknown_soil(f.FILL_MATERIAL, own.fill))
        else:
            profile = _profile(site, row, approach.side, own)
            in_row = functools.partial(read, as_means=own.as_means)
            slope = _slope(row, profile, segment, own, approach, in_row)
            if site.local and approach.takes_cone_strength:
                cases = (with_cone_strength(site, site.local, row, x, ledger) for x in slope.cases)
                slope = replace(slope, cases=tuple(cases))
            materials = crossed_materials(slope.cases)
            _doubt_aquifers(slope, ledger)
            if _has_its_soil(slope, materials, ledger):
                _note_assumptions(slope, materials, own.means_are_open, ledger)
                slopes.append(slope)
    return slopes


def _stated(site: Site, approach: Approach, ledger: Ledger) -> list[Stated]:
    """Return what holds at each cross-section, and record what is assumed or contradicted."""
    pressures = site.attribute_or(approach.traffic_load, ledger)
    waterways = _waterways(site, approach, ledger)
    is_design = ledger.undecided & site.cross_sections.design.astype(bool)
    for one in (a.FILL_MATERIAL, a.FRESH_FILL):
        ledger.assume(is_design & site.lacks(one.field), one)
    widths, keeps_strength = np.full(len(site), np.nan), np.zeros(len(site), bool)
    left_open = {}
    if approach.side == INWARD:
        widths = site.attribute(f.SLIP_ENTRY_WIDTH)
        keeps_strength = site.attribute_or(a.LIFTED_COVER)
        left_open = {one.name: site.lacks(one.field) for one in (a.LIFTED_COVER, a.DEEP_HEAD)}
        ledger.contradict(ledger.undecided & (widths < LEAST_CREST), f.SLIP_ENTRY_WIDTH, NO_CREST)
    return list(
        map(
            Stated,
            site.attribute(f.DIKE_MATERIAL),
            site.attribute(f.FILL_MATERIAL),
            site.attribute_or(a.FRESH_FILL).astype(bool).tolist(),
            (~site.attribute_or(a.MEAN_STRENGTHS).astype(bool)).tolist(),
            site.lacks(f.CHARACTERISTIC_STRENGTHS).tolist(),
            site.attribute(f.STABILITY_METHOD),
            pressures.tolist(),
            waterways,
            widths.tolist(),
            keeps_strength.astype(bool).tolist(),
            (frozenset(n for n, x in left_open.items() if x[row]) for row in range(len(site))),
        )
    )


@once_per_site
def _profiles_of(site: Site) -> dict[Hashable, SlopeProfile]:
    """Return the place where the readings of a site keep their profiles."""
    return {}


def _profile(site: Site, row: int, side: int, own: Stated) -> SlopeProfile:
    """Return the profile of a row. Readings with the same water in its ditches share one."""
    *levels, ditches = own.waterways
    known, key = _profiles_of(site), (row, side, repr(levels), *map(id, ditches))
    if key not in known:
        profile = profile_of(site.cross_sections, row, side, own.waterways)
        known[key] = replace(profile, entry_width=own.entry_width)
    return known[key]


def _slope(
    row: int,
    profile: SlopeProfile,
    segment: Segment,
    own: Stated,
    approach: Approach,
    read: Callable[..., SoilColumn],
) -> Slope:
    """Return the slope of a row whose soils are known. `read` puts a soil on the site's reading."""
    body_column = read(segment.material(own.dike_material), is_body=True)
    fill = segment.material(own.fill) if own.fill else None
    fill, body = fill and read(fill, is_body=True), approach.strengths(body_column, 0)
    scenarios = [
        (read(x.column, is_body=False), x.weight) for x in segment.scenarios if x.weight > 0
    ]
    cases = tuple(
        Case(
            profile=profile,
            column=column,
            weight=weight,
            body=body,
            materials=_materials(column, approach.strengths),
            water=approach.water(row, body),
            method=own.method or approach.method,
            uplift_method=None if own.method else approach.uplift_method,
            traffic=Traffic(own.traffic_load, approach.traffic_width),
            strength_in_uplift=own.strength_in_uplift,
            unstated=own.unstated,
            fill=approach.strengths(fill, 0) if fill else None,
            fill_is_consolidated=own.fill_is_consolidated,
        )
        for column, weight in scenarios
    )
    return Slope(row, profile, body_column, cases, own.waterways, fill)


def crossed_materials(cases: Sequence[Case]) -> list[Material]:
    """Return the materials that a plane can cross in any of these cases."""
    return [
        material
        for case in cases
        for material in (
            *case.embankment,
            *(case.materials[layer] for layer in case.crossed_layers),
        )
    ]


def _materials(column: SoilColumn, strengths: Strengths) -> tuple[Material, ...]:
    return tuple(strengths(column, layer) for layer in range(len(column.names)))


def _waterways(site: Site, approach: Approach, ledger: Ledger) -> list[Waterways]:
    """Return per cross-section the ditches and the outer water's bed, on the site's reading."""
    cross_sections, todo = site.cross_sections, ledger.undecided
    polder_level, bottom = map(site.attribute, (q.POLDER_LEVEL, q.DITCH_BOTTOM_LEVEL))
    in_front = cross_sections.offset < cross_sections.point_offset[:, [Point.OUTER_TOE]]
    has_water = np.zeros(len(site), bool)
    if approach.side != INWARD:
        has_water |= (np.isnan(cross_sections.level) & in_front).any(axis=1)
    ditches: list[list[Ditch]] = [[] for _ in todo]
    for row in np.flatnonzero(todo).tolist():
        given = Given(polder_level[row], np.nan, bottom[row])
        unmeasured = (x for x in cross_sections.ditches[row] if x.bounded and not x.shows_bed)
        ditches[row] = wet = [x for x in unmeasured if not is_dry(site, row, x, given, ledger)]
        if approach.side != INWARD:
            continue
        has_water[row] = bool(wet) and np.isnan(bottom[row])
        hidden = [x.level[1] for x in wet if x.is_void and np.ptp(x.level) < HIDDEN_BANKS]
        if hidden and np.isnan(polder_level[row]):
            ledger.assume(row, a.POLDER_LEVEL)
            polder_level[row] = min(hidden) - site.assumed(a.POLDER_LEVEL)
    ledger.assume(todo & has_water & site.lacks(q.DITCH_DEPTH), a.DITCH_DEPTH)
    bed = approach.outer_bed_level
    bed = np.full(len(site), np.nan) if bed is None else bed
    return list(
        map(Waterways, polder_level, site.attribute_or(a.DITCH_DEPTH), bottom, bed, ditches)
    )


def _doubt_aquifers(slope: Slope, ledger: Ledger) -> None:
    """Withhold a pass where it is not known what lies near a slide, or carries the head."""
    for case in slope.cases:
        column, layers = case.column, case.crossed_layers
        for name in (column.names[i] for i in layers[np.isnan(column.aquifer[layers])]):
            unknown = f"say whether {name} is an aquifer", f"geef aan of {name} watervoerend is"
            ledger.withhold_pass(slope.row, "aquifer", Text(*unknown))
        may_hide_sand = column.bottom > slope.profile.floor and not (column.aquifer == 1).any()
        toe, crest = slope.profile.surface.at([slope.profile.toe, slope.profile.crest])
        may_hide_peat = column.bottom > toe - (crest - toe)
        if may_hide_peat or (may_hide_sand and slope.profile.side == INWARD):
            ledger.withhold_pass(slope.row, "soil", too_shallow(column))


def _has_its_soil(slope: Slope, materials: Sequence[Material], ledger: Ledger) -> bool:
    """Return whether the soil is deep enough and has its parameters, and record what it lacks."""
    profile = slope.profile
    deep_enough = profile.surface.at([profile.outer_toe, profile.inner_toe]).min()
    deep_enough -= SOIL_UNDER_GROUND
    shallow = [case.column for case in slope.cases if case.column.bottom > deep_enough]
    for column in shallow:
        ledger.lack(slope.row, "soil", too_shallow(column))
    missing = dict.fromkeys(name for material in materials for name in material.missing)
    for name in missing:
        soils = joined((one.soil.name for one in materials if name in one.missing), ", ")
        ledger.lack(slope.row, name, Text(f"give {name} of {soils}", f"vul {name} in voor {soils}"))
    return not shallow and not missing


def _note_assumptions(
    slope: Slope, materials: Sequence[Material], means_are_open: bool, ledger: Ledger
) -> None:
    """Record the defaults that a slope rests on, and the doubts about its ground and its body."""
    for name in {name for material in materials for name in material.assumed}:
        if means_are_open or name != a.MEAN_STRENGTHS.name:
            ledger.assume(slope.row, name)
    ground = slope.profile.level(slope.profile.toe)
    if any(ground > case.column.tops[0] + UNSEEN_TOP for case in slope.cases):
        ledger.assume(slope.row, a.TOP_LAYER)
    for doubt in slope.profile.doubts:
        ledger.withhold_pass(slope.row, *doubt)
    if any(x.given(f.COHESION)[0] > STRONGEST_BODY for x in (slope.body, slope.fill) if x):
        ledger.withhold_pass(slope.row, f.COHESION, NOT_IN_KPA)


def _unknown_soil(field: Field, name: str) -> Text:
    return Text(
        f"{field.name} is {name}, which is not among the soil parameters",
        f"{field.name} is {name}, en die staat niet bij de grondparameters",
    )


def too_shallow(column: SoilColumn) -> Text:
    return Text(
        f"soil profile {column.id} does not reach deep enough",
        f"bodemprofiel {column.id} reikt niet diep genoeg",
    )
