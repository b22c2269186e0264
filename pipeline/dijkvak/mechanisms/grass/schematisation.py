"""From the terrain, the attributes and the loads of a site to the inputs of the checks."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.cross_sections import Point
from dijkvak.core.fields import Field
from dijkvak.core.loads import ROUNDING, LoadCurve, interpolated
from dijkvak.core.model import Row
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.outcome import Outcome, given_or, lacking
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
OUTER_SLOPE = (
    f.SUBSIDENCE,
    f.PRFL,
    f.ROUGHNESS,
    f.REVETMENT_TYPE,
    f.GRASS_LOWER_LEVEL,
    f.OUTER_TOE_LEVEL,
)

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
TABLE_ENDS = Text(
    "the load table ends too far before the requirement: add rarer loads",
    "de belastingtabel eindigt te ver voor de faalkanseis: voeg zeldzamere belastingen toe",
)


class OuterSlope(NamedTuple):
    profile: Profile
    source: str
    wall: bool
    has_void: bool
    crest_level: float  # m NAP, after subsidence
    subsidence: float  # m
    lowest_crest: float  # m NAP; what it may prove to be, for the reasons in `doubts`
    doubts: dict[str, str]
    assumed: set[str]


class Schematisation:
    def __init__(self, site: Site, own: GrassInput | None) -> None:
        self.site, self.own, self.rules = site, own or GrassInput(), grass_rules(site.rules)
        self.sections = site.cross_sections
        self.crest_level, self.dike_normal = self.sections.crest_level, self.sections.dike_normal
        self.water_level = site.load(q.WATER_LEVEL, site.trajectory.norm)
        self.frequent_level = site.load(q.WATER_LEVEL, 1 / self.rules.frequent_return_period)
        self._outer = self.rows(OUTER_SLOPE)

    def rows(self, attributes: Sequence[Field], **columns: Any) -> list[Row]:
        """Per cross-section, the attributes under their calculator names, and further columns."""
        table = {_calculator_name(field): self.site.attribute(field) for field in attributes}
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
        return _load_table(self.site.load_curves[row])

    def load_at(self, row: int, probability: float) -> Load:
        return _load_at(self.loads(row), probability)

    def lacking_loads(self, row: int, probability: float, *names: str) -> dict[str, str]:
        load = self.load_at(row, probability)
        return {name: _not_in_table(name) for name in names if np.isnan(getattr(load, name))}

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
        return _within_table(self.loads(row), self.site.trajectory.norm)

    def note_loads(self, outcome: Outcome, row: int, probability: float, *names: str) -> None:
        """What a verdict assumes of these columns of the load table."""
        table, rules = self.loads(row), self.rules
        last = min(
            table.return_period[np.isfinite(getattr(table.load, name))][-1] for name in names
        )
        last *= 1 + ROUNDING
        overreach = 1 / probability / last
        if overreach > 1:
            outcome.assumed.add("extrapolated_loads")
        if overreach > rules.furthest_extrapolation and last < rules.full_return_period:
            outcome.unproved["loads"] = TABLE_ENDS
        if "wave_period" in names and np.isnan(table.load.wave_direction).all():
            outcome.assumed.add("wave_direction")

    def terrain(self, row: int, toe: Point, crest: Point) -> Slope:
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
        subsidence = given_or(given.subsidence, 0.0)
        if np.isnan(given.subsidence):
            slope.doubts["subsidence"] = MAY_SINK
            slope.assumed.add("subsidence")
        return slope._replace(
            crest_level=slope.crest_level - subsidence,
            subsidence=subsidence,
            lowest_crest=slope.lowest_crest
            - given_or(given.subsidence, self.rules.most_subsidence),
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
            0.0,
            self.crest_level[row] if lower else drawn.crest_level,
            {"crest_level": LOWER_TERRAIN} if lower else {},
            {"repaired_prfl"} if drawn.repaired else set(),
        )

    def _measured(self, row: int, given: Row) -> OuterSlope | Outcome:
        face, crest = self.terrain(row, Point.OUTER_TOE, Point.OUTER_CREST), self.crest_level[row]
        if not has_slope(face.z):
            return lacking({"terrain": NO_SLOPE})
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
        return OuterSlope(profile, "terrain", wall, has_void, crest, 0.0, crest, {}, assumed)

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


def _calculator_name(attribute: Field) -> str:
    keeps_prefix = attribute.name.endswith("_level")
    return attribute.name if keeps_prefix else attribute.name.removeprefix(f.PREFIX)


@functools.lru_cache(maxsize=1024)
def _repaired(x: bytes, z: bytes) -> Repaired:
    """Four mechanisms ask for the same profile."""
    return repaired(np.frombuffer(x), np.frombuffer(z))


@functools.lru_cache(maxsize=256)
def _load_table(curve: LoadCurve) -> LoadTable:
    """Calm water needs no period. Waves do, since a period of 0 gives no run-up at all."""
    period, waves = curve.wave_period, curve.wave_height > 0
    if (period[waves] == 0).any() or (waves.any() and np.isnan(period[waves]).all()):
        period = period * np.nan
    else:
        period = np.where(curve.wave_height == 0, np.nan_to_num(period), period)
    return LoadTable(
        curve.return_period,
        Load(curve.water_level, curve.wave_height, period, curve.wave_direction),
    )


@functools.lru_cache(maxsize=1024)
def _load_at(table: LoadTable, probability: float) -> Load:
    return table.at(1 / probability)


@functools.lru_cache(maxsize=256)
def _within_table(table: LoadTable, probability: float) -> Load:
    """NaN where it would have to be extrapolated, except for the direction."""
    level, height, period = (
        interpolated(table.return_period[known], values[known], 1 / probability)
        for values in table.load[:3]
        for known in [np.isfinite(values)]
    )
    direction = _load_at(table, probability).wave_direction
    return Load(level, height, 0.0 if height == 0 else period, direction)


def _not_in_table(name: str) -> Text:
    return Text(
        f"{name} is missing: the load table must give it at two or more return periods",
        f"{name} ontbreekt: de belastingtabel moet die bij minstens twee terugkeertijden geven",
    )
