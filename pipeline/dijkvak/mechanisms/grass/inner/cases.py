"""The inner slopes of a site, as GABI and STMI take them."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.assumptions import Assumption
from dijkvak.core.cross_sections import Point
from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass import assumptions as a
from dijkvak.mechanisms.grass import cover
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.inner import fields as i
from dijkvak.mechanisms.grass.inner.formulas import Covers
from dijkvak.mechanisms.grass.inner.overtopping import Overtopping, overtopping_at_norm
from dijkvak.mechanisms.grass.inner.phreatic import SandCores
from dijkvak.mechanisms.grass.rules import grass_rules
from dijkvak.mechanisms.grass.slopes import Slope

SLACK = 0.25  # m; the toe that the terrain shows may differ this much from the user's
DRAINED_BULGE = 1.5  # m above the toe that the daily water may stand in a core that is drained
BELOW_DAILY = Text(
    "head_above_toe lies below daily_phreatic_level: correct either",
    "head_above_toe ligt onder daily_phreatic_level: verbeter een van beide",
)
BEYOND_THE_DIKE = Text(
    "waterline_distance is more than the dike is wide: correct it",
    "waterline_distance is meer dan de dijk breed is: verbeter die",
)
DRY_UNDER_OVERFLOW = Text(
    "head_above_toe lies below the crest, though the water flows over it: correct it",
    "head_above_toe ligt onder de kruin, terwijl het water erover stroomt: verbeter die",
)
WET_BEHIND_CORE = Text(
    "the phreatic level shows water in the slope, though the core should keep it out: correct "
    "either",
    "de freatische lijn toont water in het talud, achter een kern die het zou keren: verbeter een "
    "van beide",
)
NOT_DRAINED = Text(
    "the phreatic level shows water in the slope, though drainage is stated: correct either",
    "de freatische lijn toont water in het talud, terwijl drainage is opgegeven: verbeter een van "
    "beide",
)
THIN_CORE = Text(
    "sand_height is less than the water stands above the inner toe: correct it",
    "sand_height is minder dan het water boven de binnenteen staat: verbeter die",
)


@dataclass(frozen=True, eq=False)
class Cases(Covers):
    """The covers of a site at one phreatic level, with all that it takes to try another."""

    row: Ints  # the cross-section
    slope: Objects  # the inner Slope
    inner_toe_level: Floats  # m NAP
    outer_crest_offset: Floats  # m
    phreatic_level: Floats  # m NAP
    head_is_given: Bools
    sand_friction_is_given: Bools
    cores: SandCores
    core_defaults: Objects  # the names of the attributes that each core has a default for
    overtopping: Overtopping
    rises_above_water: ClassVar[bool] = True

    @property
    def can_be_refined(self) -> Bools:
        """Where the rise of the phreatic level can be computed."""
        cores = self.cores
        return np.isfinite(
            cores.daily_phreatic_level + cores.sand_height + cores.high_water_duration
        )

    def at_level(self, level: Floats) -> "Cases":
        """Return the cases at other phreatic levels in m NAP, each on its steepest part (6.3).

        Where that level matters, only the parts below it count.
        """
        head = np.where(self.head_is_given, self.head_above_toe, level - self.inner_toe_level)
        highest = np.where(self.feels_head, level, np.inf)
        cotangent = [s.cotangent(high=z) for s, z in zip(self.slope, highest.tolist(), strict=True)]
        return replace(
            self,
            phreatic_level=level,
            head_above_toe=head,
            inner_slope_cotangent=np.array(cotangent, float),
        )

    def on_main_part(self) -> "Cases":
        """Return the cases on the part of each slope that rises most below the phreatic level."""
        cotangent = map(Slope.main_cotangent, self.slope, self.phreatic_level.tolist())
        return replace(self, inner_slope_cotangent=np.fromiter(cotangent, float))


def schematise_gabi(site: Site, ledger: Ledger) -> Cases:
    """Return the inner cover of each cross-section, on a dike that is full of water."""
    cases = _covers_of(site, ledger, is_soaked=True)
    cases = _at_first_level(cases, cases.cores.crest_level)
    rise = [
        s.tallest_rise if clay else np.nan
        for s, clay in zip(cases.slope, cases.is_clay, strict=True)
    ]
    return replace(
        cases,
        stiff_clay=site.attribute(i.STIFF_CLAY)[cases.row].astype(bool),
        slope_length=np.hypot(1, cases.inner_slope_cotangent) * rise,
    )


def schematise_stmi(site: Site, ledger: Ledger) -> Cases:
    """Return the inner cover of each cross-section, on a dike that is filled to the outer water."""
    cases = _covers_of(site, ledger, is_soaked=False)
    cores, rows = cases.cores, cases.row
    is_open = np.isnan(cores.daily_phreatic_level) & cases.has_sand_core & ~cases.head_is_given
    is_open &= cores.water_level < cases.inner_toe_level + a.DAILY_LEVEL.worst
    ledger.assume(rows[is_open], a.DAILY_LEVEL)
    is_tried = is_open & site.tries(a.DAILY_LEVEL, "worst")
    daily = np.where(
        is_tried, cases.inner_toe_level + a.DAILY_LEVEL.worst, cores.daily_phreatic_level
    )
    highest = np.minimum(np.fmax(cores.water_level, daily), cores.crest_level)
    return replace(
        _at_first_level(cases, highest),
        clay_core_level=site.attribute(f.CLAY_CORE_LEVEL)[rows],
        exit_gradient=site.attribute(i.EXIT_GRADIENT)[rows],
    )


def _at_first_level(cases: Cases, highest: Floats) -> Cases:
    """Return the cases at the phreatic level that the user gave, or else at the highest one."""
    given = cases.inner_toe_level + cases.head_above_toe
    return cases.at_level(np.where(np.isnan(given), highest, given))


def _covers_of(site: Site, ledger: Ledger, *, is_soaked: bool) -> Cases:
    """Return what both mechanisms read of the covers. The rest is left absent."""
    rules, cross_sections = grass_rules(site.rules), site.cross_sections
    water_level = cover.require_inputs(site, ledger)
    site.draw_water(ledger, water_level)
    rows = np.flatnonzero(ledger.undecided)

    def given(attribute: Field) -> np.ndarray:
        return site.attribute(attribute)[rows]

    stated = cover.inner_clay_thickness(site)
    dike_type, clay_thickness = cover.build_up(site.attribute(f.DIKE_TYPE), stated)
    cover.doubt_clay_dike(site, stated, ledger)
    cover.doubt_roughness(site, ledger)
    _doubt_phreatic_input(site, ledger, is_soaked=is_soaked)
    # All of a clay dike is clay, and the layer that slides is no thinner than the weathered one.
    clay_thickness[(dike_type == "clay") & (clay_thickness < rules.structured_depth)] = np.nan
    head, sand_friction = given(i.HEAD_ABOVE_TOE), given(i.SAND_FRICTION_ANGLE)
    if site.tries(a.HEAD, "best"):
        head = np.nan_to_num(head, nan=a.HEAD.best)
    overtopping = overtopping_at_norm(site, rows, rules)
    cores, core_defaults = _sand_cores(site, rows, is_soaked=is_soaked)
    absent, no = np.full(len(rows), np.nan), np.zeros(len(rows), bool)
    return Cases(
        dike_type=dike_type[rows],
        inner_slope_cotangent=absent,
        slope_length=absent,
        clay_thickness=clay_thickness[rows],
        unit_weight=given(f.UNIT_WEIGHT),
        water_unit_weight=np.full(len(rows), rules.water_unit_weight),
        cohesion=given(i.COHESION),
        friction_angle=given(i.FRICTION_ANGLE),
        sand_friction_angle=site.attribute_or(a.SAND_FRICTION_ANGLE)[rows],
        stiff_clay=no,
        holes_excluded=given(i.HOLES_EXCLUDED).astype(bool),
        drainage=given(i.DRAINAGE).astype(bool),
        clay_core_level=absent,
        water_level=water_level[rows],
        overtopping_discharge=overtopping.discharge,
        head_above_toe=head,
        exit_gradient=absent,
        is_soaked=is_soaked,
        row=rows,
        slope=cover.inner_slopes(site)[rows],
        inner_toe_level=cross_sections.point_level[rows, Point.INNER_TOE],
        outer_crest_offset=cross_sections.point_offset[rows, Point.OUTER_CREST],
        phreatic_level=absent,
        head_is_given=np.isfinite(head),
        sand_friction_is_given=np.isfinite(sand_friction),
        cores=cores,
        core_defaults=core_defaults,
        overtopping=overtopping,
    )


def _doubt_phreatic_input(site: Site, ledger: Ledger, *, is_soaked: bool) -> None:
    """Withhold a pass where the values for the phreatic level don't fit each other or the dike."""
    cross_sections, daily = site.cross_sections, site.attribute(i.DAILY_PHREATIC_LEVEL)
    toe = cross_sections.point_level[:, Point.INNER_TOE]
    base = np.ptp(cross_sections.point_offset[:, [Point.OUTER_TOE, Point.INNER_TOE]], axis=1)
    has_sand = ledger.undecided & np.isin(site.attribute(f.DIKE_TYPE), ["sand", "clay_on_sand"])
    head, crest = toe + site.attribute(i.HEAD_ABOVE_TOE), cross_sections.crest_level
    is_wet = (head > toe + SLACK) | (daily > toe + DRAINED_BULGE)
    is_shut_off = (site.attribute(f.CLAY_CORE_LEVEL) >= site.water_level) & (not is_soaked)
    for field, is_denied, reason in (
        (i.HEAD_ABOVE_TOE, head < daily - SLACK, BELOW_DAILY),
        (i.HEAD_ABOVE_TOE, (site.water_level > crest) & (head < crest - SLACK), DRY_UNDER_OVERFLOW),
        (i.DRAINAGE, site.attribute(i.DRAINAGE).astype(bool) & is_wet, NOT_DRAINED),
        (f.CLAY_CORE_LEVEL, is_shut_off & is_wet, WET_BEHIND_CORE),
        (i.WATERLINE_DISTANCE, site.attribute(i.WATERLINE_DISTANCE) > 1.25 * base, BEYOND_THE_DIKE),
        (i.SAND_HEIGHT, site.attribute(i.SAND_HEIGHT) < site.water_level - toe - SLACK, THIN_CORE),
    ):
        ledger.contradict(has_sand & is_denied, field, reason)


def _sand_cores(site: Site, rows: Ints, *, is_soaked: bool) -> tuple[SandCores, Objects]:
    """Return the cores of these cross-sections, and the attributes that each has a default for."""
    cross_sections, water_level = site.cross_sections, site.water_level[rows]
    defaults = objects([] for _ in rows)

    def given_or(assumption: Assumption) -> Floats:
        for taken in defaults[site.lacks(assumption.field)[rows]]:
            taken.append(assumption.name)
        return site.attribute_or(assumption)[rows]

    def if_soaked(assumption: Assumption) -> Floats:
        return given_or(assumption) if is_soaked else np.full(len(rows), np.nan)

    sand_height = site.attribute(i.SAND_HEIGHT)[rows]
    distance = site.attribute(i.WATERLINE_DISTANCE)[rows]
    for at in np.flatnonzero(np.isnan(distance) & np.isfinite(sand_height)):
        waterline = cover.outer_faces(site)[rows[at]].reaches(water_level[at])
        distance[at] = cross_sections.point_offset[rows[at], Point.INNER_TOE] - waterline
    cores = SandCores(
        water_level=water_level,
        daily_phreatic_level=site.attribute(i.DAILY_PHREATIC_LEVEL)[rows],
        crest_level=cross_sections.crest_level[rows],
        sand_height=sand_height,
        waterline_distance=distance,
        permeability=given_or(a.PERMEABILITY),
        porosity=given_or(a.POROSITY),
        high_water_duration=site.attribute(i.HIGH_WATER_DURATION)[rows],
        is_overtopped=np.full(len(rows), is_soaked),
        infiltration_capacity=if_soaked(a.INFILTRATION_CAPACITY),
        overtopping_duration=if_soaked(a.OVERTOPPING_DURATION),
        wet_fraction=if_soaked(a.WET_FRACTION),
    )
    return cores, defaults
