"""The statistics of one water system, from the hlcd.sqlite that is delivered with an HRD."""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError
from dijkvak.core.hrd import Climate, Trapezia
from dijkvak.core.parsed import Parsed
from dijkvak.physics.loads import statistics as s
from dijkvak.readers.files.sqlite import Database, Kind, is_database, opened
from dijkvak.readers.hrd.closing import read_barrier
from dijkvak.readers.hrd.systems import SYSTEMS, TIDAL_RHINE, WESTERN_SCHELDT, refused

WIND, TIDAL_SEA = 9, 6  # InputVariableId
RETURN_PERIODS, WEIBULL, GUMBEL, TABLE = 13, 14, 16, 17  # DistributionTypeId
COMPLETE, COASTAL, SURGE = 1, 4, 5  # CorrelationTypeId
NORMAL_FACTOR, NORMAL_TERM, LOGNORMAL_TERM = (4, 2), (1, 2), (1, 4)  # of an uncertainty
WESTERN_SCHELDT_STATIONS = 42, 33, 43
POINTS_PER_TABLE = 4  # of the discharge, for which one table of the barrier serves
NUMBER, KEY = float | None, int | None
PARAMETERS = {f"Parameter{number}": NUMBER for number in (1, 2, 3, 4)}


class Variable(NamedTuple):
    """A row of LoadVariablesData: one variable under one wind direction."""

    LoadVariableId: int
    WindDirectionId: int
    DistributionTypeId: int | None
    DistributionParameterId: int | None
    DistributionParameterTableId: int | None
    PeakDurationId: int | None
    CorrelationTypeId: int | None
    CorrelationParameterId: int | None
    UncertaintyId: int | None
    Rise: float | None


class Station(NamedTuple):
    """A tide gauge of the coast."""

    x: float  # m RD
    y: float
    sea_level: Floats  # (R, C) m NAP


@dataclass(frozen=True, eq=False)
class Statistics:
    """What an HLCD says of one water system, and of the locations of one track in it."""

    file_name: str
    climate: Climate
    stations: Mapping[int, Station]
    supports: Mapping[int, tuple[int, ...]]  # the stations of each HRDLocationId
    only_support: tuple[int, ...]  # of a system that has just one
    location_ids: Mapping[int, int]  # the HRDLocationId of each LocationId
    hrd_name: str  # of the file that it was made for

    def sea_level(self, location: int, x: float, y: float) -> Floats | None:
        """Return the level in m NAP of each sea cell at a place, or None without its stations.

        That is the plane through the levels that three stations exceed equally often.
        """
        if self.climate.trapezia:
            inland = np.zeros((len(self.climate.direction), 1))
            return inland if self.climate.sea_level is None else self.climate.sea_level
        support = self.supports.get(location, self.only_support)
        if not support or not set(support) <= self.stations.keys():
            return None
        stations = [self.stations[one] for one in dict.fromkeys(support)]
        spans = np.array([(one.x - stations[0].x, one.y - stations[0].y) for one in stations])
        weights = np.linalg.lstsq(spans.T, [x - stations[0].x, y - stations[0].y])[0]
        weights[0] = 1 - weights[1:].sum()
        level = np.tensordot(weights, [one.sea_level for one in stations], 1)
        return np.maximum.accumulate(level, axis=1)


def is_statistics(path: Path) -> bool:
    """Return whether a file is an HLCD."""
    if not is_database(path):
        return False
    with opened(path) as database:
        return database.has("LoadVariablesData")


def scenario_of(path: Path) -> str | None:
    """Return the name and year of the climate scenario in an HLCD; None for the statutory one."""
    with opened(path) as database:
        if not database.has("ScenarioInformation"):
            return None
        rows = database.rows("ScenarioInformation", ScenarioName=object, Year=object)
    return ", ".join(" ".join(str(part).strip() for part in row if part) for row in rows) or None


def read_statistics(
    path: Path, region: int, track: int, slow_variable: int | None, closing_levels: Path | None
) -> Statistics:
    """Return the statistics of a region. `slow_variable` is the InputVariableId in the HRD."""
    with opened(path) as database:
        if not database.has("LoadVariablesData"):
            raise refused(
                path.name,
                "this is no file with statistics. Name the hlcd.sqlite that came with the HRD.",
                "dit is geen bestand met statistiek. Noem de hlcd.sqlite die bij de HRD hoort.",
            )
        hlcd = _Region(database, region)
        trapezia = hlcd.trapezia(slow_variable) if SYSTEMS[region].grid else None
        if region == TIDAL_RHINE and trapezia and closing_levels:
            climate = hlcd.tidal_climate(trapezia, closing_levels)
        else:
            climate = hlcd.inland_climate(trapezia) if trapezia else hlcd.coastal_climate()
        places = database.rows(
            "Locations", TrackId=KEY, LocationId=int, HRDLocationId=KEY, InterpolationSupportId=KEY
        )
        places = [row[1:] for row in places if row[0] == track]
        corners = {f"InterpolationSupport{number}": int for number in (1, 2, 3)}
        triangles = _by_key(
            database, "InterpolationSupports", InterpolationSupportId=int, **corners
        )
        names = dict(database.rows("Tracks", TrackId=int, HRDFileName=str | None))
        return Statistics(
            path.name,
            climate,
            {} if trapezia else hlcd.stations(),
            {own: triangles[support][0] for _, own, support in places if support in triangles},
            WESTERN_SCHELDT_STATIONS if region == WESTERN_SCHELDT else (),
            {number: own for number, own, _ in places},
            (names.get(track) or "").strip(),
        )


def _by_key(
    database: Database, table: str, **columns: Kind
) -> dict[Parsed, list[tuple[Parsed, ...]]]:
    """Return the rows of a table without their first column, by the value of that."""
    found = defaultdict(list)
    for row in database.rows(table, **columns):
        found[row[0]].append(row[1:])
    return dict(found)


class _Region:
    """The rows of one region in an HLCD."""

    def __init__(self, database: Database, region: int) -> None:
        self.name, self.region, self.system = database.path.name, region, SYSTEMS[region]
        directions = _by_key(
            database,
            "WindDirections",
            RegionId=int,
            Direction=float,
            WindDirectionId=int,
            Probability=float,
        )
        columns = dict.fromkeys(Variable._fields, KEY) | {"Rise": NUMBER}
        rows = database.rows("LoadVariablesData", RegionId=KEY, StatisticSet=KEY, **columns)
        self.rows = [Variable(*row[2:]) for row in rows if row[0] == region and not row[1]]
        if region not in directions or not self.rows:
            raise refused(
                self.name,
                f"it has no statistics for water system {region}. Name the hlcd.sqlite that came "
                "with the HRD as `statistics`.",
                f"het bevat geen statistiek voor watersysteem {region}. Noem onder `statistics` de "
                "hlcd.sqlite die bij de HRD hoort.",
            )
        listed = np.array(sorted((angle % 360, *rest) for angle, *rest in directions[region]))
        self.direction, self.direction_id, self.probability = listed.T.copy()
        if abs((total := self.probability.sum()) - 1) > 1e-3 or self.probability.min() < 0:
            raise refused(
                self.name,
                f"the probabilities of the wind directions add up to {total:.4g}, and not to 1.",
                f"de kansen van de windrichtingen tellen op tot {total:.4g}, en niet tot 1.",
            )
        self.variables = _by_key(
            database,
            "LoadVariables",
            LoadVariableId=int,
            InputVariableId=KEY,
            XCoordinate=NUMBER,
            YCoordinate=NUMBER,
        )
        self.tables = {
            table: _by_key(database, table, **{key: KEY}, **columns)
            for table, key, columns in (
                ("DistributionParameters", "DistributionParameterId", PARAMETERS),
                ("CorrelationParameters", "CorrelationParameterId", PARAMETERS),
                (
                    "DistributionParametersElement",
                    "DistributionParameterTableId",
                    {"Parameter1": NUMBER, "Parameter2": NUMBER},
                ),
                (
                    "PeakDurationElement",
                    "PeakDurationId",
                    {"Discharge": NUMBER, "Duration": NUMBER},
                ),
                (
                    "Uncertainties",
                    "UncertaintyId",
                    {"UncertaintyType": KEY, "DistributionType": KEY},
                ),
                (
                    "UncertaintyDistributionParameters",
                    "UncertaintyId",
                    {"Vexcl": NUMBER, **PARAMETERS},
                ),
            )
        }

    def inland_climate(self, trapezia: Trapezia) -> Climate:
        rows = self._per_direction(self._with_input(WIND))
        wind = np.array([self._wind(row, self._distribution(row), [None]) for row in rows])
        return Climate(
            self.direction, self.probability, np.ones((len(rows), 1)), wind[:, None], trapezia
        )

    def coastal_climate(self) -> Climate:
        wind = []
        for row in self._per_direction(self._with_input(WIND)):
            exceeded, sigma = self._wind(row, self._distribution(row), [None, COASTAL]), None
            if row.CorrelationTypeId:
                sigma = self._numbers("CorrelationParameters", row.CorrelationParameterId, 1)[0, 0]
                self._require(sigma > 0, "CorrelationParameters", row.CorrelationParameterId)
            wind.append(s.coastal_wind(exceeded, sigma))
        cells = np.tile(s.cell_probabilities(np.exp(-s.RARITY_EDGES)), (len(wind), 1))
        return Climate(self.direction, self.probability, cells, np.array(wind))

    def tidal_climate(self, trapezia: Trapezia, closing_levels: Path) -> Climate:
        """Return the statistics of the tidal Rhine, with its barrier.

        Under a wind from the land the HRD has one sea level, which the first cell stands for.
        """
        seas = self._per_direction(self._with_input(TIDAL_SEA))
        rise, middle = seas[0].Rise or 0.0, (s.TIDAL_EDGES[:-1] + s.TIDAL_EDGES[1:]) / 2
        cells = s.cell_probabilities(self._uncertain(seas, s.SEA_RANGE, s.TIDAL_EDGES + rise))
        has_surge = (self.direction == 0) | (self.direction > 215)
        cells[~has_surge] = np.eye(1, len(middle))
        wind = np.empty((*cells.shape, len(s.WINDS)))
        for index, row in enumerate(self._per_direction(self._with_input(WIND))):
            self._require_type("distribution", row, row.DistributionTypeId, [GUMBEL])
            polynomial = self._numbers("DistributionParameters", row.DistributionParameterId, 3)[0]
            exceedance, correlations = s.gumbel_wind(polynomial), [SURGE, None]
            if has_surge[index]:
                self._require_type("correlation", row, row.CorrelationTypeId, [SURGE])
                model = self._numbers("CorrelationParameters", row.CorrelationParameterId, 4)[0]
                exceedance = s.surge_wind(polynomial, model, middle)
            wind[index] = self._wind(row, exceedance, correlations)
        discharge = trapezia.peak[::POINTS_PER_TABLE]
        barrier = read_barrier(closing_levels, self.direction, has_surge, discharge)
        levels = np.tile(middle + rise, (len(cells), 1))
        return Climate(self.direction, self.probability, cells, wind, trapezia, barrier, levels)

    def trapezia(self, input_variable: int | None) -> Trapezia:
        rows = self._with_input(input_variable)
        row = self._per_direction([one for one in rows if one.DistributionTypeId])[0]
        top = self._per_direction([one for one in rows if one.PeakDurationId])[0]
        rise = row.Rise or 0.0
        peak = self.system.peaks(rise)
        level, hours = self._numbers("PeakDurationElement", top.PeakDurationId, 2).T
        base = self.system.base_hours
        self._require(hours[0] == hours.max() == base, "PeakDurationElement", top.PeakDurationId)
        top_hours = np.interp(peak, level + rise * self.system.is_lake, hours)
        return Trapezia(peak, self._uncertain([row], (peak[0], peak[-1]), peak)[0], top_hours, base)

    def stations(self) -> dict[int, Station]:
        found = {}
        for number, [(_, x, y), *_] in self.variables.items():
            if x and y and (rows := [row for row in self.rows if row.LoadVariableId == number]):
                exceeded = self._uncertain(self._per_direction(rows), s.SEA_RANGE, s.SEA_LEVELS)
                found[number] = Station(x, y, np.array(list(map(s.levels_at_rarity, exceeded))))
        return found

    def _with_input(self, input_variable: int | None) -> list[Variable]:
        numbers = {key for key, rows in self.variables.items() if rows[0][0] == input_variable}
        return [row for row in self.rows if row.LoadVariableId in numbers]

    def _per_direction(self, rows: list[Variable]) -> list[Variable]:
        by_direction = {row.WindDirectionId: row for row in rows}
        if len(rows) != len(self.direction) or by_direction.keys() != set(self.direction_id):
            raise refused(
                self.name,
                f"LoadVariablesData must have one row for each wind direction of each variable of "
                f"water system {self.region}, but it has {len(rows)} for {len(self.direction)}.",
                f"LoadVariablesData moet voor elke variabele van watersysteem {self.region} één "
                f"rij per windrichting hebben, maar heeft er {len(rows)} voor "
                f"{len(self.direction)}.",
            )
        return [by_direction[number] for number in self.direction_id]

    def _distribution(self, row: Variable) -> s.Exceedance:
        kind, rise = row.DistributionTypeId, row.Rise or 0.0
        self._require_type("distribution", row, kind, [RETURN_PERIODS, WEIBULL, TABLE])
        if kind == WEIBULL:
            table, key = "DistributionParameters", row.DistributionParameterId
            scale, shape, threshold, above = numbers = self._numbers(table, key, 4)[0]
            self._require((numbers > 0).all(), table, key)
            return s.weibull(scale, shape, threshold, above, rise)
        table, key = "DistributionParametersElement", row.DistributionParameterTableId
        values, stated = self._numbers(table, key, 2).T
        exceeded = stated if kind == TABLE else 1 / np.maximum(stated, s.TINY)
        falls = len(values) > 1 and stated.min() >= 0 and (np.diff(exceeded) <= 1e-9).all()
        self._require(falls, table, key)
        return s.tabulated(values, exceeded, rise)

    def _wind(
        self, row: Variable, exceedance: s.Exceedance, correlations: Container[int | None]
    ) -> Floats:
        self._require_type("correlation", row, row.CorrelationTypeId or None, correlations)
        self._require_type("uncertainty", row, self._uncertainty_type(row), [NORMAL_FACTOR])
        factors = self._numbers("UncertaintyDistributionParameters", row.UncertaintyId, 3)
        self._require(len(factors) == 1, "UncertaintyDistributionParameters", row.UncertaintyId)
        return s.with_factor(exceedance, *factors[0, 1:])

    def _uncertain(self, rows: list[Variable], span: tuple[float, float], wanted: Floats) -> Floats:
        """Return the exceedance of some values for each row, with its statistical uncertainty."""
        found = np.empty((len(rows), len(wanted)))
        correlations = [None] if self.system.grid else [None, COMPLETE]  # between sea stations
        for key, row in {row.UncertaintyId: row for row in rows}.items():
            kind = self._uncertainty_type(row)
            self._require_type("uncertainty", row, kind, [NORMAL_TERM, LOGNORMAL_TERM])
            count = 3 if kind == NORMAL_TERM else 4
            added = s.Uncertainty(*self._numbers("UncertaintyDistributionParameters", key, count).T)
            own = [index for index, one in enumerate(rows) if one.UncertaintyId == key]
            found[own] = s.with_added(
                [self._distribution(rows[i]) for i in own], added, span, wanted
            )
        for row in rows:
            self._require_type("correlation", row, row.CorrelationTypeId or None, correlations)
        return found

    def _uncertainty_type(self, row: Variable) -> tuple[int, ...] | None:
        return self.tables["Uncertainties"].get(row.UncertaintyId, [None])[0]

    def _numbers(self, table: str, key: int | None, count: int) -> Floats:
        """Return the first columns of the rows that have a key, in the order of the first."""
        rows = np.array([row[:count] for row in self.tables[table].get(key, ())], float)
        self._require(rows.size and np.isfinite(rows).all(), table, key)
        rows = np.unique(rows, axis=0)
        self._require((np.diff(rows[:, 0]) > 0).all(), table, key)
        return rows

    def _require(self, holds: object, table: str, key: int | None) -> None:
        if not holds:
            raise refused(
                self.name,
                f"the rows of {table} with id {key} are missing or can't be right.",
                f"de rijen van {table} met id {key} ontbreken of kunnen niet kloppen.",
            )

    def _require_type(
        self, what: str, row: Variable, kind: object, known: Container[object]
    ) -> None:
        if kind not in known:
            raise self._unknown_type(what, row.LoadVariableId, kind)

    def _unknown_type(self, what: str, variable: int, kind: object) -> InputError:
        dutch = {"distribution": "verdeling", "correlation": "correlatie"}.get(what, "onzekerheid")
        return refused(
            self.name,
            f"the {what} of load variable {variable} is of type {kind or '-'}, which dijkvak does "
            "not know.",
            f"de {dutch} van belastingvariabele {variable} is van type {kind or '-'}, dat dijkvak "
            "niet kent.",
        )
