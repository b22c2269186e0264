"""The locations of a statutory load database (HRD), each with its loads and its statistics."""

import functools
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.errors import InputError, at, refusal
from dijkvak.core.hrd import Axes, HrdLocation, Nodes
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text, joined
from dijkvak.readers.files.paths import in_any_case
from dijkvak.readers.files.sqlite import Database, is_database, opened
from dijkvak.readers.files.text import require_file
from dijkvak.readers.hrd.runs import Runs, on_nodes
from dijkvak.readers.hrd.statistics import KEY, NUMBER, Statistics, read_statistics
from dijkvak.readers.hrd.systems import OTHER_SOURCES, TIDAL_RHINE, refused, system_of

# The axis of the nodes by InputVariableId, and the results by ResultVariableId.
AXES = {9: "wind", 6: "sea", 10: "sea", **dict.fromkeys((1, 3, 7, 8, 16, 17), "slow")}
WATER_LEVEL, WAVE_HEIGHT, PEAK_PERIOD, WAVE_PERIOD, WAVE_DIRECTION = 1, 2, 4, 6, 7
PEAK_RATIO = 1.1  # of the peak period to Tm-1,0
RIVER_AXIS = 1  # LocationTypeId
RUN_TABLES = "HydroDynamicData", "HydroDynamicInputData", "HydroDynamicResultData"
MOST_RUNS = 200_000  # of one location; a tidal river has 12,000


class Files(NamedTuple):
    """An HRD with the files that it is computed with."""

    database: Path
    statistics: Path
    closing_levels: Path | None = None

    @staticmethod
    def of(database: Path, statistics: Path | None, closing_levels: Path | None) -> "Files":
        """By default the statistics are the hlcd.sqlite beside the database."""
        return Files(database, statistics or _beside(database, "hlcd.sqlite"), closing_levels)

    @property
    def settings(self) -> Path:
        """Where Hydra-Ring's settings would be, which may exclude locations."""
        return _beside(self.database, f"{self.database.stem}.config.sqlite")

    @property
    def states(self) -> tuple[tuple[int, int], ...]:
        """What changes when one of the files does."""
        found = (path.stat() for path in (*self, self.settings) if path and path.is_file())
        return tuple((state.st_size, state.st_mtime_ns) for state in found)


class Place(NamedTuple):
    """A row of HRDLocations."""

    id: int
    name: str
    x: float  # m RD
    y: float
    correction: float  # m, of the water level
    is_axis: bool  # it lies in the middle of a river, where the waves are not those at the dike


def _beside(file: Path, name: str) -> Path:
    return min(file.parent.glob(in_any_case(name)), default=file.with_name(name))


def is_hrd(path: Path) -> bool:
    """Return whether a file is an HRD with model runs."""
    if not is_database(path):
        return False
    with opened(path) as database:
        return database.has("HRDLocations") and database.has("HydroDynamicData")


@contextmanager
def opened_hrd(files: Files) -> Iterator["Hrd"]:
    """Yield an HRD that can be computed, or raise InputError with the cause."""
    with opened(files.database) as database:
        yield Hrd(database, files)


@functools.lru_cache(maxsize=8)
def _statistics(
    files: Files, state: Hashable, region: int, track: int, slow: int | None
) -> Statistics:
    return read_statistics(files.statistics, region, track, slow, files.closing_levels)


class Hrd:
    """An open database. A fault of the whole file is raised at once, one of a location later."""

    def __init__(self, database: Database, files: Files) -> None:
        self._database, self._files, self.name = database, files, files.database.name
        self._require_layout()
        self.region, track = database.rows("General", GeneralId=int, TrackID=int)[0]
        self.system = system_of(self.region, self.name)
        self._inputs, self._results, slow = self._columns()
        self._require_no_extras()
        self._require_companions()
        self.statistics = _statistics(files, files.states, self.region, track, slow)
        rows = database.rows(
            "HRDLocations",
            HRDLocationId=int,
            Name=str,
            XCoordinate=float,
            YCoordinate=float,
            WaterLevelCorrection=NUMBER,
            LocationTypeId=KEY,
        )
        self.places = [
            Place(number, name.strip(), x, y, correction or 0.0, kind == RIVER_AXIS)
            for number, name, x, y, correction, kind in rows
        ]

    @functools.cached_property
    def excluded(self) -> set[int]:
        """The ids of the locations that the delivery says not to use."""
        if not self._files.settings.is_file():
            return set()
        with opened(self._files.settings) as settings:
            table = "ExcludedLocations"
            listed = settings.rows(table, LocationID=int) if settings.has(table) else []
        known = self.statistics.location_ids
        return {known[number] for (number,) in listed if number in known}

    def location(self, place: Place, with_peak_period: bool = False) -> HrdLocation:
        """Return one location, or raise InputError. The peak period may replace Tm-1,0."""
        try:
            return self._location(place, with_peak_period)
        except InputError as error:
            problem = joined([*error.problems, OTHER_SOURCES], " ")
            raise InputError(at(f"{self.name}, {place.name}", problem)) from None

    def _location(self, place: Place, with_peak_period: bool) -> HrdLocation:
        climate = self.statistics.climate
        if (sea_level := self.statistics.sea_level(place.id, place.x, place.y)) is None:
            statistics = self.statistics.file_name
            raise refusal(
                f"{statistics} does not say between which sea stations it lies (Locations).",
                f"{statistics} zegt niet tussen welke zeestations deze ligt (Locations).",
            )
        periods = (PEAK_PERIOD, WAVE_PERIOD) if with_peak_period else (WAVE_PERIOD, PEAK_PERIOD)
        period = next((one for one in periods if one in self._results), periods[0])
        ratio = 1.0 if period == periods[0] else PEAK_RATIO if with_peak_period else 1 / PEAK_RATIO
        runs = self._runs(place, period, ratio)
        axes, nodes = on_nodes(runs, climate, sea_level)
        has_waves = bool(np.isfinite(runs.loads.wave_height[0]))
        mean, sd = self._uncertainty(place, period, has_waves)
        return HrdLocation(
            self.name,
            self.system.name,
            climate,
            sea_level,
            axes,
            nodes,
            mean,
            sd,
            self._correlation(place),
        )

    def _runs(self, place: Place, period: int, ratio: float) -> Runs:
        first, last, count = self._spans.get(place.id, (0, 0, 0))
        if not 0 < count <= MOST_RUNS:
            raise refusal(f"it has {count} model runs.", f"deze heeft {count} modelsommen.")
        runs = self._numbers(
            "SELECT HydroDynamicDataId, ClosingSituationId, HRDWindDirectionId FROM "
            "HydroDynamicData WHERE HydroDynamicDataId BETWEEN ? AND ? AND HRDLocationId = ? ORDER "
            "BY 1",
            (first, last, place.id),
        )
        inputs = [self._inputs.get(axis) for axis in Axes._fields]
        wanted = (WATER_LEVEL, WAVE_HEIGHT, period, WAVE_DIRECTION)
        given = self._values("Input", inputs, runs[:, 0])
        level, height, periods, direction = self._values(
            "Result", [self._results.get(one) for one in wanted], runs[:, 0]
        )
        given[[column is None for column in inputs]] = 0.0
        level = level if self.system.grid else given[1]
        if place.is_axis or np.isnan(height).all() or np.isnan(periods).all():
            height = periods = direction = level * np.nan
        optional = (one for one in (height, periods, direction) if not np.isnan(one).all())
        if not np.isfinite([*given, level, *optional]).all():
            raise refusal("one of its runs has an empty value.", "een som heeft een lege waarde.")
        loads = Nodes(level + max(place.correction, 0), height, periods * ratio, direction)
        if np.abs(level).max() > 200 or (np.abs([height, periods]) > 90).any():
            raise refusal(
                "one of its runs has a water level or a wave that can't be real.",
                "een som heeft een waterstand of een golf die niet echt kan zijn.",
            )
        return Runs(self._sheets(runs[:, 1], runs[:, 2]), Axes(*given), loads)

    def _sheets(self, closing: Floats, direction_id: Floats) -> Ints:
        """Return the sheet of each run. Directions are matched to the statistics by their angle."""
        climate = self.statistics.climate
        if not np.isin(closing, (1, 2) if climate.barrier else (1,)).all():
            raise refusal(
                "it has runs with a barrier that dijkvak does not know (ClosingSituationId).",
                "deze heeft sommen met een kering die dijkvak niet kent (ClosingSituationId).",
            )
        numbers, which = np.unique(direction_id, return_inverse=True)
        angles = np.array([self._directions.get(number, np.nan) for number in numbers])
        matches = np.abs((angles[:, None] - climate.direction + 180) % 360 - 180) < 0.1
        if not matches.any(axis=1).all():
            angle, statistics = angles[~matches.any(axis=1)][0], self.statistics.file_name
            raise refusal(
                f"wind direction {angle:g} is not one of {statistics}.",
                f"windrichting {angle:g} komt niet voor in {statistics}.",
            )
        return (closing.astype(int) - 1) * len(climate.direction) + matches.argmax(axis=1)[which]

    def _values(self, kind: str, columns: list[int | None], runs: Floats) -> Floats:
        """Return some Input or Result columns for runs with rising ids; NaN where there is none."""
        found = self._numbers(
            f"SELECT HydroDynamicDataId, HRD{kind}ColumnId, Value FROM HydroDynamic{kind}Data "
            f"WHERE HydroDynamicDataId BETWEEN ? AND ? AND HRD{kind}ColumnId + 0 IN (?, ?, ?, ?)",
            (int(runs[0]), int(runs[-1]), *columns, *[None] * (4 - len(columns))),
        )
        run = np.searchsorted(runs, found[:, 0])
        values = np.full((len(columns), len(runs)), np.nan)
        for row, column in zip(values, columns, strict=True):
            own = (found[:, 1] == (np.nan if column is None else column)) & (
                runs[run] == found[:, 0]
            )
            row[run[own]] = found[own, 2]
            if own.sum() > len(runs):
                raise refusal(
                    "one of its runs has a value twice.", "een som heeft een dubbele waarde."
                )
        return values

    def _numbers(self, query: str, parameters: tuple[object, ...]) -> Floats:
        """Return the three columns of a query, with NaN for an empty value."""
        rows = self._database.connection.execute(query, parameters).fetchall()
        try:
            return np.fromiter(chain.from_iterable(rows), float, 3 * len(rows)).reshape(-1, 3)
        except ValueError:
            raise refusal(
                "one of its runs has a value that is no number.",
                "een som heeft een waarde die geen getal is.",
            ) from None

    def _uncertainty(self, place: Place, period: int, has_waves: bool) -> tuple[Floats, Floats]:
        """Return the mean and deviation of the model uncertainty, for each state of the barrier.

        A period without one of its own takes that of the other period, and else has none.
        """
        states = (1, 2) if self.statistics.climate.barrier else (1,)
        found = np.tile([(0.0, 0.0), (1.0, 0.0), (1.0, 0.0)], (len(states), 1, 1))
        sources = [WATER_LEVEL], [WAVE_HEIGHT], [period, PEAK_PERIOD, WAVE_PERIOD]
        needed = (
            self.system.grid and Text("the water level", "de waterstand"),
            has_waves and Text("the wave height", "de golfhoogte"),
            None,
        )
        for state, index in np.ndindex(found.shape[:2]):
            keys = ((place.id, states[state], self._results.get(one)) for one in sources[index])
            stated = next((self._factors[key] for key in keys if key in self._factors), None)
            if stated and stated[1] >= 0 and (stated[0] > 0 or not index):
                found[state, index] = stated
            elif name := needed[index] or (
                has_waves and stated and Text("the period", "de periode")
            ):
                raise refusal(
                    f"UncertaintyModelFactor has no valid model uncertainty for {name}.",
                    f"UncertaintyModelFactor heeft geen geldige modelonzekerheid voor {name.nl}.",
                )
        return found[..., 0].copy(), found[..., 1].copy()

    def _correlation(self, place: Place) -> float:
        """Return the correlation of the two factors on the waves. The highest is the safest."""
        stated = [
            rho for number, rho in self._correlations if number == place.id and rho is not None
        ]
        if any(abs(rho) > 1 for rho in stated):
            raise refusal(
                "UncertaintyCorrelationFactor has a correlation beyond 1.",
                "UncertaintyCorrelationFactor heeft een correlatie groter dan 1.",
            )
        return max(stated, default=0.0)

    @functools.cached_property
    def _correlations(self) -> list[tuple[Parsed, ...]]:
        table = "UncertaintyCorrelationFactor"
        has_table = self._database.has(table)
        return (
            self._database.rows(table, HRDLocationId=KEY, Correlation=NUMBER) if has_table else []
        )

    @functools.cached_property
    def _factors(self) -> dict[tuple[int | None, ...], tuple[float, ...]]:
        rows = self._database.rows(
            "UncertaintyModelFactor",
            HRDLocationId=KEY,
            ClosingSituationId=KEY,
            HRDResultColumnId=int,
            Mean=NUMBER,
            Standarddeviation=NUMBER,
        )
        return {row[:3]: row[3:] for row in rows if None not in row}

    @functools.cached_property
    def _directions(self) -> dict[int, float]:
        return dict(
            self._database.rows("HRDWindDirections", HRDWindDirectionId=int, Direction=float)
        )

    @functools.cached_property
    def _spans(self) -> Mapping[int, tuple[int, ...]]:
        """The first and last id and the number of each location's runs, which have no index."""
        query = (
            "SELECT HRDLocationId, min(HydroDynamicDataId), max(HydroDynamicDataId), count(*) "
            "FROM HydroDynamicData GROUP BY HRDLocationId"
        )
        return {row[0]: row[1:] for row in self._database.connection.execute(query)}

    def _require_layout(self) -> None:
        database = self._database
        if not (database.has("HRDLocations") and database.has("General")):
            raise refused(
                self.name,
                "this SQLite file is no load database (HRD), as it lacks the table HRDLocations or "
                "General. Name a file such as WBI2017_Bovenrijn_43-6_v04.sqlite.",
                "dit SQLite-bestand is geen belastingdatabase (HRD), want de tabel HRDLocations of "
                "General ontbreekt. Noem een bestand zoals WBI2017_Bovenrijn_43-6_v04.sqlite.",
            )
        if any("hydraulicloadid" in database.columns(table) for table in RUN_TABLES):
            raise refused(
                self.name,
                "it has the newer layout (HydraulicLoadId), which dijkvak does not read.",
                "deze heeft de nieuwere indeling (HydraulicLoadId), die dijkvak niet leest.",
            )
        for table in RUN_TABLES:
            database.require(table)
        if not database.rows("General", GeneralId=int):
            raise refused(self.name, "the table General is empty.", "de tabel General is leeg.")

    def _columns(self) -> tuple[dict[str, int], dict[int, int], int | None]:
        """Return the input column of each axis, each result's column, and the slow variable."""
        rows = self._database.rows
        inputs = rows(
            "HRDInputVariables", InputVariableId=int, HRDInputColumnId=int, UnitFactor=NUMBER
        )
        results = rows(
            "HRDResultVariables", ResultVariableId=int, HRDResultColumnId=int, UnitFactor=NUMBER
        )
        if factors := [factor for *_, factor in (*inputs, *results) if factor != 1]:
            raise refused(
                self.name,
                f"a variable has UnitFactor {factors[0]}, and dijkvak only reads 1.",
                f"een variabele heeft UnitFactor {factors[0]}, en dijkvak leest alleen 1.",
            )
        is_inland, columns = bool(self.system.grid), {row[0]: row[1] for row in results}
        expected = ["sea"] * (not is_inland or self.region == TIDAL_RHINE) + ["slow"] * is_inland
        axes = [AXES.get(variable, "") for variable, *_ in inputs]
        if sorted(axes) != [*expected, "wind"] or (WATER_LEVEL in columns) != is_inland:
            raise refused(
                self.name,
                f"its variables are not those of water system {self.region}.",
                f"de variabelen zijn niet die van watersysteem {self.region}.",
            )
        slow = inputs[axes.index("slow")][0] if is_inland else None
        return {axis: row[1] for axis, row in zip(axes, inputs, strict=True)}, columns, slow

    def _require_no_extras(self) -> None:
        query = "SELECT 1 FROM Seiches LIMIT 1"
        if self._database.has("Seiches") and self._database.connection.execute(query).fetchone():
            raise refused(
                self.name,
                "it has seiches, which dijkvak does not compute.",
                "deze bevat seiches, die dijkvak niet berekent.",
            )

    def _require_companions(self) -> None:
        files = self._files
        if not files.statistics.is_file():
            raise refused(
                self.name,
                f"its statistics are not at {files.statistics}. Put the hlcd.sqlite that came with "
                "it beside it, or name that as `statistics`.",
                f"de statistiek staat niet op {files.statistics}. Zet de bijgeleverde hlcd.sqlite "
                "ernaast, of noem die onder `statistics`.",
            )
        if self.region == TIDAL_RHINE and not files.closing_levels:
            raise refused(
                self.name,
                "the tidal Rhine needs the table of the sea levels at which the Europoort barrier "
                "closes. Name it as `closing_levels`.",
                "de Benedenrijn vraagt de tabel met de zeewaterstanden waarbij de Europoortkering "
                "sluit (de sluitfunctie). Noem die onder `closing_levels`.",
            )
        if files.closing_levels:
            require_file(files.closing_levels)
