"""The invented files of the example `river`."""

from functools import partial
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.trajectory import Line
from dijkvak.examples import invented

LENGTH = 2000.0  # m
GROUND, CREST, WATER_SURFACE = 2.0, 7.2, 0.5  # m NAP
LOADS = (  # return period, water level, wave height and wave period
    (10, 4.6, 0.35, 2.2),
    (100, 5.3, 0.45, 2.4),
    (1000, 5.8, 0.52, 2.6),
    (10_000, 6.2, 0.60, 2.7),
    (1_000_000, 6.7, 0.72, 2.9),
)
GEF_HEADER = """#GEFID= 1, 1, 0
#COMMENT= INVENTED for the example river
#REPORTCODE= GEF-CPT-Report, 1, 1, 0
#TESTID= {name}
#XYID= 31000, {x:.2f}, {y:.2f}
#ZID= 31000, {level:.2f}
#COLUMN= 3
#COLUMNINFO= 1, m, penetration length, 1
#COLUMNINFO= 2, MPa, cone resistance, 2
#COLUMNINFO= 3, MPa, sleeve friction, 3
#LASTSCAN= {count}
#EOH=
"""


def _channel(chainage: Floats, offset: Floats, year: int) -> Floats:
    """A bend that deepens and moves towards the dike."""
    bend = np.exp(-(((chainage - 1400) / 450) ** 2))
    edge = 230 - 185 * bend + 0.4 * bend * (2025 - year)
    depth = 9 + 4 * bend - 0.05 * bend * (2025 - year)
    slope = 6.0 - 2.2 * bend**2
    near_bank, far_bank = (-offset - edge) / slope, (edge + 150 + offset) / 6
    return GROUND - np.clip(np.minimum(near_bank, far_bank), 0, depth)


def _terrain(chainage: Floats, offset: Floats) -> Floats:
    """With a void on the water, as in AHN."""
    dike = np.interp(offset, [-22, -3, 3, 19], [GROUND, CREST, CREST, GROUND])
    berm = np.interp(offset, [3, 30, 36], [2.4, 1.9, 0], left=0)
    land = np.maximum(dike, GROUND + berm * np.interp(chainage, [1200, 1210], [1, 0]))
    land += np.interp(offset, [46, 48, 51, 53], [0, -1, -1, 0]) * (chainage > 400)
    level = land + _channel(chainage, offset, 2025) - GROUND
    return np.where(
        (level < np.where(offset < 0, WATER_SURFACE, 1.2)) | (offset > 170), np.nan, level
    )


def _bed(chainage: Floats, offset: Floats, year: int) -> Floats:
    level = _channel(chainage, offset, year)
    return np.where(level < WATER_SURFACE + 1, level, np.nan)


def write_cpt(path: Path, position: Floats, sand_level: float, cone: float, seed: int = 0) -> Path:
    """Clay on sand whose cone resistance starts at `cone` MPa, down to 30 m."""
    depth = np.arange(1, 301) / 10
    in_sand = depth - (GROUND - sand_level)
    resistance = np.where(in_sand > 0, cone + 0.35 * in_sand, 0.7)
    resistance *= np.random.default_rng(seed).lognormal(0, 0.1, len(depth))
    friction = resistance * np.where(in_sand > 0, 0.007, 0.04)
    x, y = position
    header = GEF_HEADER.format(name=path.stem, x=x, y=y, level=GROUND, count=len(depth))
    rows = (
        f"{d:.2f} {q:.3f} {f:.4f}\n" for d, q, f in zip(depth, resistance, friction, strict=True)
    )
    path.write_text(header + "".join(rows), encoding="ascii")
    return path


def _write_maps(folder: Path, line: Line) -> None:
    norms = {"trajectory_id": "invented", "signal_norm": 3000, "lower_limit_norm": 1000}
    invented.write_features(folder / "trajectory.geojson", [(line.parts[0], norms)])
    segments = {"invented_west": (0, 1000), "invented_east": (1000, line.length)}
    invented.write_features(
        folder / "segments.geojson",
        [(line.piece(*span), {"segment_id": name}) for name, span in segments.items()],
    )
    loads = {"vehicle_weight": 60, "track_width": 0.6, "drain_water_depth": 0.01}
    invented.write_features(
        folder / "liners.geojson",
        [
            (line.piece(*span), {"liner_stack": name, "liner_side": "outer", **loads})
            for name, span in {"rough": (150, 550), "smooth": (550, 850)}.items()
        ],
    )


def generate(folder: Path) -> None:
    line = invented.winding_line(LENGTH, swing=0.15, wavelength=2600, start=(150_100, 430_250))
    _write_maps(folder, line)
    tiles = partial(invented.write_terrain, folder, line, half_width=400.0, tile=750.0)
    tiles(_terrain, cell=1.0, noise=0.01)
    for year in (2015, 2025):
        tiles(partial(_bed, year=year), cell=2.5, noise=0.03, name=f"bed{year}")
    for number, chainage in enumerate(range(200, 2000, 200), 1):
        position, west = invented.beside(line, chainage, -32)[0], chainage < 1000
        write_cpt(
            folder / f"cpt_{number}.gef", position, -5 if west else -1, 8 if west else 4, number
        )
    places = invented.beside(line, [250, 1000, 1750], -80).round().tolist()
    invented.write_rows(
        folder / "loads.csv",
        [
            {
                "location_id": f"invented_{number + 1}",
                "x": x,
                "y": y,
                "return_period": period,
                "water_level": round(level + 0.08 * number, 2),
                "wave_height": height,
                "wave_period": wave_period,
            }
            for number, (x, y) in enumerate(places)
            for period, level, height, wave_period in LOADS
        ],
    )
