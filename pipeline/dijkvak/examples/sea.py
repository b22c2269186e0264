"""An invented sea dike of 2.4 km, with the sea to the north and, after a bend, to the east."""

from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.trajectory import Line
from dijkvak.examples import invented

LENGTH = 2400.0  # m
BEND = ([1500, 1750], [0.0, -55.0])  # chainage, and the heading in degrees from east
FORELAND, POLDER, BERM, SEA = 0.5, 0.0, 5.0, -0.2  # m NAP
# Return period in years, water level in m NAP, wave height in m and wave period in s.
LOADS = (
    (10, 3.40, 1.10, 4.0),
    (100, 4.00, 1.40, 4.4),
    (1000, 4.55, 1.70, 4.8),
    (10_000, 5.05, 1.95, 5.1),
    (100_000, 5.50, 2.20, 5.4),
    (1_000_000, 5.90, 2.40, 5.6),
)
LOCATIONS = {200: 1.0, 700: 1.0, 1200: 0.95, 1650: 0.4, 2100: 0.3}  # chainage: share of the waves


def line() -> Line:
    heading = np.radians(np.interp(np.arange(5, LENGTH, 10), *BEND))
    steps = 10 * np.column_stack([np.cos(heading), np.sin(heading)])
    return Line((np.vstack([[0, 0], steps.cumsum(axis=0)]) + np.array([190_100, 601_850]),))


def surface(chainage: Floats, offset: Floats) -> Floats:
    """The crest is low near 1000 m and in the lee, and the berm ends before the bend."""
    crest = np.interp(chainage, [850, 920, 1130, 1200, 1700, 1900], [8.4, 6.1, 6.1, 9.1, 9.1, 7.2])
    berm = np.interp(chainage, [1300, 1400], [7.0, 0.0])
    inner_slope = np.interp(chainage, [500, 560, 1400, 1460], [3.2, 2.4, 2.4, 3.2])
    seaward = -offset - 1.5
    upper = crest - seaward / 3.5
    beyond = seaward - 3.5 * (crest - BERM)
    lower = BERM - np.minimum(beyond, berm) / 25 - np.maximum(beyond - berm, 0) / 4
    foreland = np.interp(offset, [-110, -60], [SEA - 0.3, FORELAND])
    outer = np.maximum(np.where(beyond < 0, upper, lower), foreland)
    ditch = np.interp(offset, [42, 44, 47, 49], [0, -1, -1, 0])
    inner = np.maximum(crest - (offset - 1.5) / inner_slope, POLDER + ditch)
    level = np.minimum(np.where(offset < 0, outer, inner), crest)
    return np.where((offset < 0) & (level < SEA), np.nan, level)


def generate(folder: Path) -> None:
    dike = line()
    invented.write_terrain(folder, dike, surface, half_width=115.0, tile=500.0, noise=0.02)
    norms = {"trajectory_id": "sea-1", "signal_norm": 3000, "lower_limit_norm": 1000}
    invented.write_features(folder / "trajectory.geojson", [(dike.parts[0], norms)])
    places = invented.beside(dike, list(LOCATIONS), -90).round().tolist()
    rows = [
        {
            "location_id": f"sea_{chainage}",
            "x": x,
            "y": y,
            "return_period": years,
            "water_level": level,
            "wave_height": round(height * share, 2),
            "wave_period": round(period * share**0.5, 2),
            "wave_direction": 350,
        }
        for (chainage, share), (x, y) in zip(LOCATIONS.items(), places, strict=True)
        for years, level, height, period in LOADS
    ]
    invented.write_rows(folder / "loads.csv", rows)
