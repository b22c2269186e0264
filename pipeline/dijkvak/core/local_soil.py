"""The local subsoil: every CPT and boring is a scenario, with a weight at each place near it.

Nothing is averaged or interpolated. The chance that the soil at a place is like neither of its
neighbours goes to the SOS, or without one in part to the scenario `unseen`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, Table, objects
from dijkvak.core.assumptions import prescribed, unknown
from dijkvak.core.cross_sections import CRESTS, CrossSections, Point
from dijkvak.core.fields import level_field, positive, spelt, word
from dijkvak.core.soil import DEFAULT_BOTTOM_LEVEL, Purpose, SoilColumn
from dijkvak.core.surveys import SURVEY_REACH
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Line

NEAREST = 12  # columns that count at a place
SOFTENING = 25.0  # m added to each distance, so that a column right here does not take all
CLOSED_GAP = 55.0  # m: the 50 m of piping-wbi2017, 6.3.4.3, with 10 % for setting out
CLOSED_REACH = 100.0  # m within which columns count in a closed gap
LEAST_WEIGHT = 0.05  # of a column beyond the nearest deep one, where the worst scenario governs
NEGLIGIBLE = 1e-12  # a weight far below any requirement
HINTERLAND_STEP = 25.0  # m between the places behind the inner toe
PROBE_STEP = 6.25  # m along the dike between the points at which a gap is measured
LOST_REACH = 100.0  # m around a faulty file in which the dike gets no pass
SETTING_OUT = 2.5  # m; a CPT this near to an end of the line stands at that end
SAME_SPOT = 0.01  # m
LOCAL = "local"  # the id of the soil segment where the SOS has none

CREST, INNER_TOE, OUTER_TOE, HINTERLAND = ZONES = ("crest", "inner_toe", "outer_toe", "hinterland")
ZONES_OF: dict[Purpose, tuple[str, ...]] = {
    "piping": (INNER_TOE, HINTERLAND),
    "stability": (INNER_TOE, OUTER_TOE),
    "flow_slide": (OUTER_TOE,),
}

HIGHEST_SAND_LEVEL = level_field(
    "highest_sand_level",
    "Highest level of sand between the CPTs",
    "Hoogst mogelijke zandniveau tussen de sonderingen",
    aliases=spelt("hoogste_zandniveau"),
)
CONE_FACTOR = positive(
    "cone_factor",
    "Cone factor Nkt",
    "Conusfactor Nkt",
    at_most=200,
    aliases=spelt("nkt", "conusfactor"),
    usual=(8, 80),
)
CONE_FACTOR_CV = positive(
    "cone_factor_cv",
    "Cone factor, coefficient of variation",
    "Conusfactor, variatiecoëfficiënt",
    at_most=1,
    aliases=spelt("nkt_cv"),
)

AS_SOUNDED = Text("as in the CPTs and borings", "zoals in de sonderingen en boringen")
UNSEEN = unknown(
    word("unseen", "Soil between the CPTs", "Ondergrond tussen de sonderingen"),
    worst=Text(
        "sand from the ground, or from the highest level of sand",
        "zand vanaf het maaiveld, of vanaf het hoogst mogelijke zandniveau",
    ),
    likely=AS_SOUNDED,
    best=AS_SOUNDED,
    source=Text(
        "Without an SOS nothing tells what the CPTs have missed (piping-wbi2017, 6.3.5).",
        "Zonder SOS is onbekend wat de sonderingen hebben gemist (Schematiseringshandleiding "
        "piping, 6.3.5).",
    ),
    advice=Text(
        "it depends on sand that the CPTs may have missed: close the gap, or give "
        "highest_sand_level",
        "de sonderingen kunnen zand hebben gemist: sondeer dichter opeen, of vul het hoogst "
        "mogelijke zandniveau in (highest_sand_level)",
    ),
    is_rare=True,
)
COHESIVE = Text("cohesive soil", "cohesieve grond")
SECOND_READING = unknown(
    word(
        "second_reading",
        "Doubtful or pre-drilled soil",
        "Twijfelachtige of voorgeboorde grond",
    ),
    worst=Text("sand", "zand"),
    likely=COHESIVE,
    best=COHESIVE,
    source=Text(
        "A CPT can't tell sandy clay from clayey sand; a boring can (piping-wbi2017, 7.2.4).",
        "Een sondering onderscheidt zandige klei niet van kleiig zand; een boring wel "
        "(Schematiseringshandleiding piping, 7.2.4).",
    ),
    advice=Text(
        "it depends on whether doubtful or pre-drilled soil is sand: make a boring, or give "
        "`corrections`",
        "onbekend of twijfelachtige of voorgeboorde grond zand is: laat een boring maken, of geef "
        "een eigen interpretatie (`corrections`)",
    ),
    is_rare=True,
)
CLOSED = prescribed(
    word("closed_gap", "Soil between close CPTs", "Ondergrond tussen nabije sonderingen"),
    Text("as in those, and not as in the SOS", "zoals in die sonderingen, en niet zoals in de SOS"),
    source=Text(
        "CPTs 50 m apart find every sand body that matters (piping-wbi2017, 6.3.4.3).",
        "Met sonderingen om de 50 m wordt elk relevant zandlichaam gevonden "
        "(Schematiseringshandleiding piping, 6.3.4.3).",
    ),
)


@dataclass(frozen=True, eq=False)
class Vertical:
    """A CPT or boring that is in use."""

    id: str
    position: tuple[float, float]  # m RD
    chainage: float
    offset: float
    ground_level: float  # m NAP
    is_deep: bool  # only such a one closes a gap
    columns: Mapping[Purpose, tuple[SoilColumn, ...]]  # the first reading, and any second
    cone_resistance: Floats  # kPa per cell from the ground down; NaN near the edge of a layer


class Lost(NamedTuple):
    """A faulty file. One whose place is NaN may have been made anywhere."""

    file: str
    x: float
    y: float


@dataclass(frozen=True, eq=False)
class Places(Columns):
    """The places for which the soil is worked out."""

    row: Ints  # the cross-section
    zone: Objects
    step: Ints  # how many times HINTERLAND_STEP it lies behind the inner toe
    chainage: Floats
    position: Floats  # (n, 2) m RD
    along: Floats  # (n, 2) unit vector towards a higher chainage
    back: Floats  # m along the dike for which it stands, on either side
    ahead: Floats
    ground_level: Floats  # m NAP of the natural ground; NaN without terrain


@dataclass(frozen=True, eq=False)
class Weights(Columns):
    """How the files count at each place."""

    miss_chance: Floats  # that the soil body here reaches neither neighbour
    is_closed: Bools
    share: Floats  # (n, verticals), adding up to 1
    is_beyond: Bools  # (n, verticals) it lies further than the nearest deep one on its side
    flanks: Ints  # (n, 2) that deep one on either side, or -1


class Scenarios(NamedTuple):
    """The columns at some places."""

    columns: list[SoilColumn]
    sources: list[str]  # `investigation`, `sos` or `unseen`
    weight: Floats  # (places, columns); a place adds up to 1, or to 0 if it has no soil


def miss_chance(left: Floats, right: Floats, body_length: float) -> Floats:
    """Return the chance that a soil body reaches neither of two CPTs at these distances in m.

    A gap that is closed leaves none (piping-wbi2017, 6.3.4.3).

    >>> halfway = np.array([25.0, 50.0, 100.0, 200.0])
    >>> miss_chance(halfway, halfway, 100.0).round(2).tolist()
    [0.0, 0.15, 0.4, 0.75]
    """
    chance = np.expm1(-left / body_length) * np.expm1(-right / body_length)
    return np.where(left + right <= CLOSED_GAP, 0.0, chance)


@dataclass(frozen=True, eq=False)
class LocalSoil:
    """The CPTs and borings along one trajectory, or those that one stretch of it needs."""

    verticals: tuple[Vertical, ...]
    lost: tuple[Lost, ...]
    purposes: tuple[Purpose, ...]  # for which the verticals have columns
    sand: SoilColumn  # of one layer, with the user's values for sand
    materials: Mapping[str, SoilColumn]  # as `Segment.materials`
    body_length: float  # m
    spacing: float  # m between the cross-sections
    flanks_only: bool = False  # to try what a sounding could bring: no gap hides anything

    @cached_property
    def position(self) -> Floats:
        return np.array([one.position for one in self.verticals]).reshape(-1, 2)

    @cached_property
    def chainage(self) -> Floats:
        return np.array([one.chainage for one in self.verticals])

    @cached_property
    def is_deep(self) -> Bools:
        return np.array([one.is_deep for one in self.verticals], bool)

    @cached_property
    def has_second_reading(self) -> Bools:
        return np.array([len(one.columns[self.purposes[0]]) > 1 for one in self.verticals], bool)

    @cached_property
    def _weighed(self) -> dict[tuple[bytes, bytes], tuple[Places, Weights]]:
        """What was worked out before, since each reading of the unknowns asks for it again."""
        return {}

    @cached_property
    def _sandy(self) -> dict[tuple[SoilColumn, float] | float, SoilColumn]:
        """The columns with unseen sand that were made before, for the same reason."""
        return {}

    def distance_to(self, points: Floats) -> Floats:
        """Return the (n, verticals) distances in m from some points."""
        east, north = (points[:, [axis]] - self.position[:, axis] for axis in (0, 1))
        return np.sqrt(east * east + north * north)

    def between(self, line: Line, start: float, end: float, width: float) -> "LocalSoil":
        """Return only what can count on a stretch, whose places lie within `width` m of the line.

        So one more file leaves the stretches further off in the cache.
        """
        chainage = np.append(np.arange(start, end, HINTERLAND_STEP), end)
        points, around = line.position(chainage), self.spacing / 2 + SURVEY_REACH + HINTERLAND_STEP
        slack = 2 * (width + around)
        apart = self.distance_to(points)
        last = np.sort(apart, axis=1)[:, :NEAREST].max(axis=1, initial=0, keepdims=True)
        ahead = self.chainage - chainage[:, None]
        counts = (apart <= last + slack) | (np.abs(ahead) <= around)
        for on_side in (self.is_deep & (ahead < -around), self.is_deep & (ahead > around)):
            nearest = np.where(on_side, apart, np.inf).min(axis=1, initial=np.inf, keepdims=True)
            counts |= on_side & (apart <= nearest + slack)
        lost = (
            one
            for one in self.lost
            if not np.hypot(*(points - (one.x, one.y)).T).min() > LOST_REACH + slack
        )
        kept = (self.verticals[index] for index in np.flatnonzero(counts.any(axis=0)))
        return replace(self, verticals=tuple(kept), lost=tuple(lost))

    def on(self, cross_sections: CrossSections, line: Line) -> tuple[Places, Weights]:
        """Return the places of some cross-sections, and the weights of the files there."""
        key = cross_sections.chainage.tobytes(), cross_sections.point_offset.tobytes()
        if key not in self._weighed:
            places = _places_on(cross_sections, line, self.spacing)
            self._weighed[key] = places, self.weights_at(places)
        return self._weighed[key]

    def flanks_at(self, points: Floats, chainage: Floats) -> tuple[Floats, Ints]:
        """Return the (n, 2) distances to the nearest deep file on either side, and its number."""
        deep = np.flatnonzero(self.is_deep)
        if not len(deep):
            return np.full((len(points), 2), np.inf), np.full((len(points), 2), -1)
        apart = self.distance_to(points)[:, deep]
        is_ahead = self.chainage[deep] > chainage[:, None]
        sides = np.stack([np.where(is_ahead, np.inf, apart), np.where(is_ahead, apart, np.inf)], 1)
        nearest = sides.argmin(axis=2)
        distance = np.take_along_axis(sides, nearest[..., None], 2)[..., 0]
        return distance, np.where(np.isfinite(distance), deep[nearest], -1)

    def weights_at(self, places: Places) -> Weights:
        """Return how the files count. A place has the widest gap of its stretch of dike."""
        miss, is_closed = np.zeros(len(places)), np.ones(len(places), bool)
        count = math.ceil((places.back + places.ahead).max(initial=0) / PROBE_STEP) + 1
        for probe in range(count):
            shift = np.minimum(probe * PROBE_STEP - places.back, places.ahead)
            points = places.position + places.along * shift[:, None]
            left, right = self.flanks_at(points, places.chainage + shift)[0].T
            miss = np.maximum(miss, miss_chance(left, right, self.body_length))
            is_closed &= left + right <= CLOSED_GAP

        apart = self.distance_to(places.position)
        distance, flanks = self.flanks_at(places.position, places.chainage)
        is_ahead = self.chainage > places.chainage[:, None]
        is_beyond = apart > np.where(is_ahead, distance[:, [1]], distance[:, [0]]) + SAME_SPOT
        last = np.sort(apart, axis=1)[:, :NEAREST].max(axis=1, initial=0, keepdims=True)
        counts = (apart <= last) & ~(is_closed[:, None] & (apart > CLOSED_REACH))
        if self.flanks_only:
            has_flank = (flanks >= 0).any(axis=1) & ~is_closed
            is_flank = (flanks[..., None] == np.arange(len(self.verticals))).any(axis=1)
            counts, miss = np.where(has_flank[:, None], is_flank, counts), miss * ~has_flank
        return Weights(
            miss, is_closed, _as_shares(counts / (apart + SOFTENING) ** 2), is_beyond, flanks
        )

    def scenarios(
        self,
        purpose: Purpose,
        weights: Weights,
        segments: Objects,
        highest_sand: Floats,
        *,
        second_share: float = 0.5,
        with_unseen: bool = True,
        worst_governs: bool = False,
    ) -> Scenarios:
        """Return the scenarios at some places, given the SOS segment of each, or None.

        `highest_sand` is in m NAP or NaN. `second_share` is what a second reading gets of the
        weight of its file.
        """
        miss, counts = weights.miss_chance[:, None], weights.share > 0
        has_sos = np.array([segment is not None for segment in segments], bool)
        even = np.where(has_sos[:, None], 0.0, miss / (counts.sum(axis=1, keepdims=True) + 1))
        own = (1 - miss) * weights.share + even * counts
        own *= own > NEGLIGIBLE
        if worst_governs:
            own *= ~weights.is_beyond | (own >= LEAST_WEIGHT)
        found: list[tuple[SoilColumn, str, Floats]] = []
        for index in np.flatnonzero(own.any(axis=0)).tolist():
            columns = self.verticals[index].columns[purpose]
            parts = (1 - second_share, second_share) if len(columns) > 1 else (1.0,)
            for column, part in zip(columns, parts, strict=True):
                found += [(column, "investigation", part * own[:, index])] if part else []
        for segment in dict.fromkeys(segments[has_sos]):
            here = miss[:, 0] * (segments == segment)
            found += [(one.column, "sos", here * one.weight) for one in segment.scenarios]
        if with_unseen and self.verticals:
            places, nearest = np.flatnonzero(even[:, 0]), weights.share.argmax(axis=1)
            unseen = objects(
                self._unseen(purpose, nearest[place], highest_sand[place], second_share > 0.5)
                for place in places.tolist()
            )
            for column in dict.fromkeys(unseen):
                weight = np.zeros(len(own))
                weight[places] = even[places, 0] * (unseen == column)
                found.append((column, "unseen", weight))
        found = [one for one in found if one[2].any()]
        table = np.array([one[2] for one in found]).reshape(len(found), len(own)).T
        return Scenarios([one[0] for one in found], [one[1] for one in found], _as_shares(table))

    def _unseen(self, purpose: Purpose, nearest: int, level: float, is_second: bool) -> SoilColumn:
        """Return sand from the ground down, or the nearest column with sand from a level down."""
        vertical = self.verticals[nearest]
        column = vertical.columns[purpose][-1 if is_second else 0]
        has_cover = level < column.tops[0]
        top = 10.0 * (math.ceil(vertical.ground_level / 10) + 1)  # above any ground near it
        key = (column, level) if has_cover else top
        if key not in self._sandy:
            sand = replace(self.sand, id=UNSEEN.name, tops=np.array([top]))
            self._sandy[key] = _on_sand(column, level, sand) if has_cover else sand
        return self._sandy[key]


def _as_shares(weight: Floats) -> Floats:
    total = weight.sum(axis=1, keepdims=True)
    return weight / np.where(total > 0, total, 1.0)


def _on_sand(column: SoilColumn, level: float, sand: SoilColumn) -> SoilColumn:
    """Return a column with sand from a level down."""
    level = max(level, DEFAULT_BOTTOM_LEVEL + 1)
    kept = column.tops > level

    def joined(upper: Mapping[str, np.ndarray], lower: Mapping[str, np.ndarray]) -> Table:
        found = {}
        for name, example in {**upper, **lower}.items():
            blank = {"f": np.nan, "b": False}.get(example.dtype.kind)
            above = upper.get(name, np.full(len(kept), blank))[kept]
            found[name] = np.append(above, lower.get(name, np.full(1, blank)))
        return found

    return replace(
        sand,
        id=f"{sand.id} ({column.id}, {level:g})",
        tops=np.append(column.tops[kept], level),
        names=(*column.names[: kept.sum()], *sand.names),
        aquifer=np.append(column.aquifer[kept], 1.0),
        parameters=joined(column.parameters, sand.parameters),
        built_in=joined(column.built_in, sand.built_in),
    )


def last_steps(cross_sections: CrossSections) -> Ints:
    """Return for each cross-section the number of places behind its inner toe."""
    end = np.minimum(cross_sections.reach, cross_sections.offset[-1])
    behind = np.nan_to_num(end - cross_sections.point_offset[:, Point.INNER_TOE])
    return np.maximum(np.floor(behind / HINTERLAND_STEP + 0.5), 0).astype(int)


def _places_on(cross_sections: CrossSections, line: Line, spacing: float) -> Places:
    """Return the places of each cross-section: the crest, both toes, and then the hinterland."""
    counts = last_steps(cross_sections) + 3
    row = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(row)) - (counts.cumsum() - counts)[row]
    zone, step = objects(ZONES)[np.minimum(number, 3)], np.maximum(number - 2, 0)
    x, z = cross_sections.point_offset[row], cross_sections.point_level[row]
    offset = np.select(
        [zone == CREST, zone == OUTER_TOE],
        [x[:, CRESTS].mean(axis=1), x[:, Point.OUTER_TOE]],
        x[:, Point.INNER_TOE] + step * HINTERLAND_STEP,
    )
    offset = np.nan_to_num(offset)
    sample = np.minimum(
        np.searchsorted(cross_sections.offset, offset), len(cross_sections.offset) - 1
    )
    behind = cross_sections.level[row, sample]
    ground = np.select(
        [zone == OUTER_TOE, (zone == HINTERLAND) & np.isfinite(behind)],
        [z[:, Point.OUTER_TOE], behind],
        z[:, Point.INNER_TOE],
    )
    half = spacing / 2 + SURVEY_REACH * cross_sections.survey.astype(bool)
    on_line = places_along(line, cross_sections.chainage, half).take(row)
    position = cross_sections.position(offset, row)
    return replace(on_line, zone=zone, step=step, position=position, ground_level=ground)


def places_along(line: Line, chainage: Floats, half: Floats | float) -> Places:
    """Return one place on the line at each chainage, which stands for `half` m on either side."""
    count, part, right = len(chainage), line.part_at(chainage), line.right_normal(chainage)
    start, end = line.part_edges[part] + SETTING_OUT, line.part_edges[part + 1] - SETTING_OUT
    return Places(
        row=np.arange(count),
        zone=np.full(count, CREST, object),
        step=np.zeros(count, int),
        chainage=chainage,
        position=line.position(chainage),
        along=np.column_stack([-right[:, 1], right[:, 0]]),
        back=np.clip(chainage - start, 0, half),
        ahead=np.clip(end - chainage, 0, half),
        ground_level=np.full(count, np.nan),
    )
