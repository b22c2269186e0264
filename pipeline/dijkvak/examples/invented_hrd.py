"""An invented load database with its statistics, in the layout of the statutory ones.

Every distribution has an exponential tail, so that simple loads have an answer in closed form.
"""

import sqlite3
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import NamedTuple

DIRECTIONS = tuple(range(30, 361, 30))  # all are equally likely
WIND_SPEEDS = (0, 10, 15, 20, 25, 30, 35, 42)
WIND = 4.0, 2.2  # m/s that the wind always exceeds, and the rise that makes it e times as rare
CORRELATION = 1.0  # on the coast: the noise between the rarity of the sea level and of the wind
FACTORS = (0.0, 0.15), (0.96, 0.2), (1.0, 0.11)  # the model uncertainty: mean and deviation
STATIONS = {42: (10_000.0, 700_000.0), 33: (300_000.0, 700_000.0), 43: (150_000.0, 300_000.0)}
TRACK = 1


class Water(NamedTuple):
    """A water system, whose discharge or level is distributed like the wind."""

    region: int
    variable: int  # InputVariableId
    least: float  # m3/s or m NAP
    scale: float
    nodes: tuple[float, ...]
    top_hours: tuple[tuple[float, float], ...] = ()  # against the peak; none on the coast


RIVER = Water(
    1, 1, 3500, 1200, (6e3, 8e3, 1e4, 13e3, 16e3, 18e3, 2e4, 24e3), ((750, 720), (6e3, 12))
)
LAKE = Water(7, 7, -0.1, 0.12, (-0.4, -0.1, 0.4, 1.0, 1.8), ((-0.4, 720), (0.05, 96)))
COAST = Water(9, 10, 1.5, 0.24, (1, 2, 3, 4, 5, 6, 7))

# From a location's name, the wind's direction and speed, and the discharge or level, it gives the
# water level, the wave height and the wave period. The waves go with the wind.
Model = Callable[[str, float, float, float], tuple[float, float, float]]
Tables = Mapping[str, tuple[str, Iterable[Sequence[object]]]]  # by name: the columns, and the rows


def write_hrd(
    path: Path,
    water: Water,
    places: Mapping[str, Sequence[float]],
    model: Model,
    wind_speeds: Sequence[float] = WIND_SPEEDS,
) -> None:
    """Write an HRD with locations at x and y in m RD, and its hlcd.sqlite beside it."""
    names = dict(enumerate(places, 1))
    runs = list(enumerate(product(names, DIRECTIONS, wind_speeds, water.nodes), 1))
    results = (1, 2, 6, 7)[not water.top_hours :]  # the coast has the sea level itself
    values = (
        (run, variable, value)
        for run, (number, direction, wind, level) in runs
        for variable, value in zip(
            (1, 2, 6, 7), (*model(names[number], direction, wind, level), direction), strict=True
        )
        if variable in results
    )
    tables: Tables = {
        "General": ("GeneralId, NameRegion, TrackID", [(water.region, "Invented", TRACK)]),
        "HRDLocations": (
            "HRDLocationId, Name, XCoordinate, YCoordinate, WaterLevelCorrection, LocationTypeId",
            [(number, name, *map(float, places[name]), 0.0, 2) for number, name in names.items()],
        ),
        "HRDWindDirections": ("HRDWindDirectionId, Direction", [(r, r) for r in DIRECTIONS]),
        "HRDInputVariables": (
            "HRDInputColumnId, InputVariableId, UnitFactor",
            [(1, 9, 1.0), (2, water.variable, 1.0)],
        ),
        "HRDResultVariables": (
            "HRDResultColumnId, ResultVariableId, UnitFactor",
            [(variable, variable, 1.0) for variable in results],
        ),
        "HydroDynamicData": (
            "HydroDynamicDataId INTEGER PRIMARY KEY, HRDLocationId, ClosingSituationId, "
            "HRDWindDirectionId",
            ((run, number, 1, direction) for run, (number, direction, _, _) in runs),
        ),
        "HydroDynamicInputData": (
            "HydroDynamicDataId, HRDInputColumnId, Value, "
            "PRIMARY KEY (HydroDynamicDataId, HRDInputColumnId)",
            ((run, column, place[column + 1]) for run, place in runs for column in (1, 2)),
        ),
        "HydroDynamicResultData": (
            "HydroDynamicDataId, HRDResultColumnId, Value, "
            "PRIMARY KEY (HydroDynamicDataId, HRDResultColumnId)",
            values,
        ),
        "UncertaintyModelFactor": (
            "HRDLocationId, ClosingSituationId, HRDResultColumnId, Mean, Standarddeviation",
            [
                (number, 1, variable, *factor)
                for number in names
                for variable, factor in zip((1, 2, 6), FACTORS, strict=True)
                if variable in results
            ],
        ),
    }
    _write(path, tables)
    _write(path.with_name("hlcd.sqlite"), _statistics(water, names, path.name))


def _statistics(water: Water, locations: Iterable[int], hrd_name: str) -> Tables:
    """Return the tables of an HLCD without statistical uncertainty."""
    wind, slow, top, tail = 1, 2, 3, 4.539992976248485e-5  # the ids of the variables, and exp(-10)
    parameters = "Parameter1, Parameter2, Parameter3, Parameter4"
    variables: list[tuple[int | None, ...]] = [
        (wind, 17, wind, None, None if water.top_hours else 4, wind)
    ]
    if water.top_hours:
        variables += [(slow, 17, slow, None, None, slow), (top, None, None, 1, None, None)]
    else:
        variables += [(station, 17, slow, None, None, slow) for station in STATIONS]
    return {
        "Tracks": ("TrackId, HRDFileName", [(TRACK, hrd_name)]),
        "Locations": (
            "LocationId, TrackId, HRDLocationId, InterpolationSupportId",
            [(1000 + number, TRACK, number, 1) for number in locations],
        ),
        "InterpolationSupports": (
            "InterpolationSupportId, InterpolationSupport1, InterpolationSupport2, "
            "InterpolationSupport3",
            [(1, *STATIONS)],
        ),
        "WindDirections": (
            "RegionId, WindDirectionId, Direction, Probability",
            [(water.region, r, r, 1 / len(DIRECTIONS)) for r in DIRECTIONS],
        ),
        "LoadVariables": (
            "LoadVariableId, InputVariableId, XCoordinate, YCoordinate",
            [(wind, 9, None, None), *((one, water.variable, None, None) for one in (slow, top))]
            + [(station, None, x, y) for station, (x, y) in STATIONS.items()],
        ),
        "LoadVariablesData": (
            "RegionId, WindDirectionId, LoadVariableId, DistributionTypeId, "
            "DistributionParameterTableId, PeakDurationId, CorrelationTypeId, UncertaintyId, "
            "CorrelationParameterId, DistributionParameterId, Rise, StatisticSet",
            [(water.region, r, *row, 1, None, None, 0) for row in variables for r in DIRECTIONS],
        ),
        "DistributionParametersElement": (
            "DistributionParameterTableId, Parameter1, Parameter2",
            [
                row
                for table, (least, scale) in ((wind, WIND), (slow, (water.least, water.scale)))
                for row in ((table, least, 1.0), (table, least + 10 * scale, tail))
            ],
        ),
        "DistributionParameters": (f"DistributionParameterId, {parameters}", []),
        "CorrelationParameters": (
            f"CorrelationParameterId, {parameters}",
            [(1, CORRELATION, None, None, None)],
        ),
        "PeakDurationElement": (
            "PeakDurationId, Discharge, Duration",
            [(1, *row) for row in water.top_hours],
        ),
        "Uncertainties": (
            "UncertaintyId, UncertaintyType, DistributionType",
            [(wind, 4, 2), (slow, 1, 2)],
        ),
        "UncertaintyDistributionParameters": (
            f"UncertaintyId, Vexcl, {parameters}",
            [(wind, 0, 1, 0, None, None), (slow, 0, 0, 0, None, None)],
        ),
    }


def _write(path: Path, tables: Tables) -> None:
    path.unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA synchronous = OFF")
        for name, (columns, rows) in tables.items():
            database.execute(f"CREATE TABLE {name} ({columns})")
            count = len(database.execute(f"PRAGMA table_info({name})").fetchall())
            database.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * count)})", rows)
