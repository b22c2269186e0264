"""From the terrain, the attributes and the loads of a site to the inputs of the checks."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Table
from dijkvak.core.cross_sections import Point
from dijkvak.core.fields import Field
from dijkvak.core.model import Row
from dijkvak.core.rows import given_or
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, NOT_APPLICABLE, Outcome, is_missing
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import inner_fields as i
from dijkvak.mechanisms.grass.loads import table_of, within_table
from dijkvak.mechanisms.grass.own import GrassInput, file_name
from dijkvak.mechanisms.grass.rules import grass_rules
from dijkvak.mechanisms.grass.slopes import Slope
from dijkvak.physics.overtopping.probability import LoadTable
from dijkvak.physics.overtopping.profile import Profile
from dijkvak.physics.overtopping.repair import Repaired, has_slope, repaired
from dijkvak.physics.overtopping.waves import Load, overtopping

FORELAND = 30.0  # m of dry ground in front of a toe that prove it to be the toe
BED_IN_FRONT = 5.0  # m
CREST_MISMATCH = 0.1  # m between a profile file and the terrain that needs no remark
YEARS_OF_SUBSIDENCE = 15  # 6.3 takes up to 1 cm a year for up to 15 cm in all
PREFIXED = {  # attributes by the name that the checks use
    field.name.removeprefix(f.PREFIX): field.name
    for field in (f.UNIT_WEIGHT, i.COHESION, i.FRICTION_ANGLE, i.PERMEABILITY, i.POROSITY)
}
OUTER_SLOPE = (
    f.SUBSIDENCE,
    f.PRFL,
    f.ROUGHNESS,
    f.REVETMENT_TYPE,
    f.GRASS_LOWER_LEVEL,
    f.OUTER_TOE_LEVEL,
)

OUTER_PROFILE = Text("Profile for run-up and overtopping", "Profiel voor golfoploop en overslag")
EXAMINED = Text("Grass that is examined", "Beoordeeld gras")
VOID = Text(
    "a void in the terrain hides part of the slope",
    "een gat in het terrein verbergt een deel van het talud",
)
NO_SLOPE = Text("the terrain shows no outer slope", "het terrein toont geen buitentalud")
WALL = Text(
    "the outer slope has a wall, for which the run-up formulas don't hold",
    "het buitentalud heeft een wand, waarvoor de oploopformules niet gelden",
)
MAY_SINK = Text(
    "it depends on the subsidence: give subsidence",
    "het hangt af van de kruindaling: geef subsidence",
)
LOWER_TERRAIN = Text(
    "the terrain shows a lower crest than the .prfl file, and it depends on that",
    "het terrein toont een lagere kruin dan het .prfl-bestand, en daar hangt het van af",
)


class OuterSlope(NamedTuple):
    profile: Profile
    source: str
    wall: bool
    has_void: bool
    crest_level: float  # m NAP, after subsidence
    lowest_crest: float  # m NAP; what it may prove to be, for the reasons in `doubts`
    doubts: dict[str, str]
    assumed: set[str]
    subsidence: float = 0.0  # m
    most_subsidence: float = 0.0  # m; what that may prove to be


class Schematisation:
    def __init__(self, site: Site, own: GrassInput | None) -> None:
        self.site, self.own, self.rules = site, own or GrassInput(), grass_rules(site.rules)
        self.sections = site.cross_sections
        self.crest_level, self.dike_normal = self.sections.crest_level, self.sections.dike_normal
        self.water_level = site.water_level
        self.frequent_level = site.load(q.WATER_LEVEL, 1 / self.rules.frequent_return_period)
        self.ledger = site.ledger()
        self._outer = self.rows(OUTER_SLOPE)

    def judge(self, check: Callable[[int], Outcome]) -> dict[int, Outcome]:
        """Enter a check's outcome for each cross-section that has a dike and a water level."""
        site, ledger = self.site, self.ledger
        site.exclude_other_defences(ledger, dune=NOT_APPLICABLE)
        site.require_dike(ledger)
        site.require_water_level(ledger)
        with np.errstate(all="ignore"):  # what is undefined stays NaN, and never passes
            outcomes = {row: check(row) for row in np.flatnonzero(ledger.undecided).tolist()}
        for row, outcome in outcomes.items():
            ledger.enter(row, _in_attribute_names(outcome))
        return outcomes

    def rows(self, attributes: Sequence[Field], **columns: Any) -> list[Row]:
        """Per cross-section, the attributes under their calculator names, and further columns."""
        plain = {attribute: name for name, attribute in PREFIXED.items()}
        table = {plain.get(a.name, a.name): self.site.attribute(a) for a in attributes}
        for name, general in ((n, n.removeprefix("inner_")) for n in list(table) if "inner_" in n):
            own = table.pop(name)
            given = np.array([value is not None and value == value for value in own], bool)
            table[general] = np.where(given, own, table[general])
        if {"dike_type", "clay_thickness"} <= table.keys():
            bare = table["clay_thickness"] == 0
            table["dike_type"] = np.where(
                bare & (table["dike_type"] == "clay_on_sand"), "sand", table["dike_type"]
            )
            table["clay_thickness"] = np.where(bare, np.nan, table["clay_thickness"])
        table |= {name: np.broadcast_to(value, len(self.site)) for name, value in columns.items()}
        return [
            SimpleNamespace(**dict(zip(table, values, strict=True)))
            for values in zip(*table.values(), strict=True)
        ]

    def loads(self, row: int) -> LoadTable:
        return table_of(self.site.load_curves[row])

    def discharge(self, row: int, slope: OuterSlope, crest_level: float) -> float:
        """At the norm in m3/s/m, with the design factors; NaN if the table doesn't reach it."""
        load = self.at_norm(row)
        if np.isnan(load[:3]).any():
            return np.nan
        factors, normal = self.rules.design_factors, self.dike_normal[row]
        _, flow = overtopping(
            slope.profile, load, factors, crest_level=crest_level, dike_normal=normal
        )
        return float(flow)

    def at_norm(self, row: int) -> Load:
        return within_table(self.loads(row), self.site.trajectory.norm)

    def terrain(
        self, row: int, toe: Point = Point.OUTER_TOE, crest: Point = Point.OUTER_CREST
    ) -> Slope:
        return Slope.between(self.sections, row, *self.sections.point_offset[row, [toe, crest]])

    def lowest_grass(self, row: int) -> float:
        """m NAP: the top of the hard revetment, or else the toe, as low as that may lie."""
        toe = self.sections.point_level[row, Point.OUTER_TOE]
        if not self._sees_toe(row):
            toe = min(toe, self._lowest_water(row))
        given = self._outer[row]
        return np.fmax(np.fmin(toe, given.outer_toe_level), given.grass_lower_level)

    def outer_slope(self, row: int) -> OuterSlope | Outcome:
        """The profile for run-up and overtopping, or why there is none."""
        given = self._outer[row]
        slope = self._drawn(row, given.prfl) if given.prfl else self._measured(row, given)
        if isinstance(slope, Outcome):
            return slope
        subsidence = most = given_or(given.subsidence, 0.0)
        if np.isnan(given.subsidence):
            most, slope.doubts["subsidence"] = self.rules.most_subsidence, MAY_SINK
            slope.assumed.add("subsidence")
        elif 0 < subsidence < f.LEAST_TOTAL_SUBSIDENCE:
            most, slope.doubts["subsidence"] = YEARS_OF_SUBSIDENCE * subsidence, f.MAY_BE_YEARLY
        return slope._replace(
            crest_level=slope.crest_level - subsidence,
            lowest_crest=slope.lowest_crest - most,
            subsidence=subsidence,
            most_subsidence=most,
        )

    def _drawn(self, row: int, name: str) -> OuterSlope:
        drawn = self.own.slopes[file_name(name)]
        crest = self.sections.point_offset[row, Point.OUTER_CREST]
        profile = drawn.profile.shifted(level=drawn.crest_level, to_offset=crest)
        lower = self.crest_level[row] < drawn.crest_level - CREST_MISMATCH
        return OuterSlope(
            profile,
            drawn.source,
            drawn.wall,
            False,
            drawn.crest_level,
            self.crest_level[row] if lower else drawn.crest_level,
            {"crest_level": LOWER_TERRAIN} if lower else {},
            {"repaired_prfl"} if drawn.repaired else set(),
        )

    def _measured(self, row: int, given: Row) -> OuterSlope | Outcome:
        face, crest = self.terrain(row), self.crest_level[row]
        if not has_slope(face.z):
            return Outcome.lacking({"terrain": NO_SLOPE})
        # The crest stays out of the repair: with a kerb on it, it would become a wide berm.
        profile, wall = _repaired(face.x.tobytes(), face.z.tobytes())
        profile = profile.carried_up(crest)
        toe, assumed = given.outer_toe_level, set()
        if np.isnan(toe) and not self._sees_toe(row):
            # The survey may end at the water line, so the toe is put where it limits no wave.
            load = self.loads(row).load
            toe = np.fmin.reduce(load.water_level - load.wave_height)
            assumed |= {"outer_toe_level"} if toe < profile.z[0] else set()
        profile = profile.carried_down(toe)
        of_type = self.rules.roughness.get(given.revetment_type, np.nan)
        roughness = given_or(given.roughness, of_type)
        if np.isnan(roughness):
            assumed.add("roughness")
        elif np.isnan(given.grass_lower_level):
            # A factor is meant for the slope; a revetment without an upper edge may end anywhere.
            whole = given_or(given.roughness, 1.0)
            profile = replace(profile, roughness=np.full(len(profile.roughness), whole))
            assumed |= {"grass_lower_level"} if roughness < 1 else set()
        else:
            profile = profile.rough_below(given.grass_lower_level, roughness)
        has_void = self.terrain(row, Point.OUTER_TOE, Point.INNER_CREST).has_void
        return OuterSlope(profile, "terrain", wall, has_void, crest, crest, {}, assumed)

    def note_grass(self, outcome: Outcome, row: int) -> None:
        if np.isnan(self._outer[row].grass_lower_level):
            outcome.assumed.add("grass_lower_level")

    def _lowest_water(self, row: int) -> float:
        return np.fmin.reduce(self.loads(row).load.water_level)

    def _sees_toe(self, row: int) -> bool:
        """In front of it lies a measured bed, or ground that is dry at every frequent level."""
        sections = self.sections
        ahead = sections.point_offset[row, Point.OUTER_TOE] - sections.offset
        ground = sections.level[row, (ahead > 0) & (ahead <= FORELAND)]
        bed = sections.shows_bed[row, (ahead > 0) & (ahead <= BED_IN_FRONT)]
        toe = sections.point_level[row, Point.OUTER_TOE]
        level_bed = bed.all() and (ground > toe - 1).all()
        return bool(len(ground) and (level_bed or (ground >= self._lowest_water(row)).all()))


def furthest_test(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """A section rests on the simple test, with its better category, only if all of it does."""
    alike = profiles["decided_by"][profiles["verdict"] == section["verdict"]]
    return {"decided_by": DETAILED} if DETAILED in alike.tolist() else {}


def _in_attribute_names(outcome: Outcome) -> Outcome:
    for name in [name for name in outcome.missing if name in PREFIXED]:
        del outcome.missing[name]
        outcome.missing[PREFIXED[name]] = is_missing(PREFIXED[name])
    outcome.assumed = {PREFIXED.get(name, name) for name in outcome.assumed}
    return outcome


@functools.lru_cache(maxsize=1024)
def _repaired(x: bytes, z: bytes) -> Repaired:
    """Four mechanisms ask for the same profile."""
    return repaired(np.frombuffer(x), np.frombuffer(z))
