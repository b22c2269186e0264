"""The example `canal`: an invented boezem dike on peat, with its water, trees and observations."""

from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import Floats
from dijkvak.core.trajectory import Line
from dijkvak.examples import invented

LENGTH = 1600.0  # m
CANAL_LEVEL, TEST_LEVEL, POLDER_LEVEL, GROUND = -0.6, -0.45, -2.4, -2.0  # m NAP
LOW, NARROW, WIDE = (240, 360), (480, 600), (700, 900)  # m along the line
LAKE, CREEK = (1000, 1160), (1300, 1440)
PIPELINE = 880  # m along the line
SHORE = -4.0  # m; about where the canal meets the outer slope
OBSERVED: list[
    tuple[float, float, dict[str, object]]
] = [  # chainage, offset, what the inspector noted
    (130, 9, {"code": "burrows"}),
    (300, 0, {"code": "low_spot_in_crest"}),
    (315, 4, {"code": "inner_slope_erosion"}),
    (540, 1, {"code": "cracks"}),
    (640, 0, {"code": "none", "track": "structure_piping_boezem", "strength_unchanged": True}),
    (1370, 20, {"code": "sand_boil"}),
    (1530, 1, {"code": "crest_settlement"}),
]


def _within(chainage: Floats, stretch: tuple[int, int]) -> Floats:
    """1 on a stretch, falling to 0 over 15 m beside it."""
    return np.interp(chainage, [stretch[0] - 15, *stretch, stretch[1] + 15], [0, 1, 1, 0])


def _far_bank(chainage: Floats) -> Floats:
    return SHORE - 18 - 220 * _within(chainage, LAKE)


def ground(chainage: Floats, offset: Floats) -> Floats:
    """The level in m NAP, also under water."""
    narrow, wide = _within(chainage, NARROW), _within(chainage, WIDE)
    crest = 0.2 - 0.45 * _within(chainage, LOW) + 0.03 * np.sin(chainage / 45)
    half_width = 2.0 - 1.1 * narrow
    outer = crest - (-half_width - offset) / (2.8 - 1.7 * narrow)
    inner = crest - (offset - half_width - 7 * wide) / (5.5 - 3.7 * narrow - 3.7 * wide)
    bed = CANAL_LEVEL - 1.5 - 1.8 * narrow
    opposite = np.clip(CANAL_LEVEL + (_far_bank(chainage) - offset) / 2.5, bed, 0.2)
    polder = np.interp(offset, [21, 22.5, 24, 25.5], [GROUND, -2.9, -2.9, GROUND])
    dike = np.minimum(crest, np.minimum(outer, inner))
    return np.maximum(dike, np.where(offset < 0, opposite, polder))


def _above_water(chainage: Floats, offset: Floats) -> Floats:
    """What a laser scanner sees."""
    level = ground(chainage, offset)
    return np.where(level > np.where(offset < 0, CANAL_LEVEL, POLDER_LEVEL), level, np.nan)


def _trees(line: Line) -> list[tuple[Floats, dict[str, object]]]:
    """An avenue behind the ditch, and some trees on the dike itself. A few were not measured."""
    random = np.random.default_rng(1)
    avenue = [(x, 30.0, random.uniform(8, 18)) for x in np.arange(5, LENGTH, 9.0)]
    on_dike = [(60, 0.5, 4), (90, 1.5, 9), (170, 5, 8), (200, 17, 14), (430, 11, 12), (545, 2, 16)]
    on_dike += [(780, 3, 12), (820, 6, 18), (950, -3, 10), (1230, 1, 19), (1380, 17, 15)]
    return [
        (
            invented.beside(line, chainage, offset),
            {"tree_id": f"B{number:03d}", "tree_height": round(height, 1) if number % 23 else None},
        )
        for number, (chainage, offset, height) in enumerate(sorted(avenue + on_dike), 1)
    ]


def generate(folder: Path) -> None:
    line = invented.winding_line(LENGTH, swing=0.06, wavelength=2400, start=(112_050, 462_100))
    invented.write_terrain(folder, line, _above_water, half_width=70, tile=250, noise=0.01)
    invented.write_terrain(folder, line, ground, half_width=50, tile=250, name="bed")
    dike = {"trajectory_id": "invented_canal", "ipo_class": "III"}
    invented.write_features(folder / "dike.geojson", [(line.parts[0], dike)])
    edges, names = [0, *CREEK, LENGTH], ["invented_peat", "invented_creek", "invented_peat"]
    invented.write_features(
        folder / "segments.geojson",
        [(line.piece(*edges[i : i + 2]), {"segment_id": name}) for i, name in enumerate(names)],
    )
    along = np.linspace(0, LENGTH, 321)
    banks = [
        invented.beside(line, along, SHORE),
        invented.beside(line, along, _far_bank(along))[::-1],
    ]
    canal = shapely.polygons(np.vstack(banks).round(2))
    invented.write_features(folder / "water.geojson", [(canal, {"water_level": TEST_LEVEL})])
    pipe = invented.beside(line, [PIPELINE, PIPELINE], [-30, 40])
    pipeline = {"object_id": "L1", "object_kind": "pipeline"}
    invented.write_features(folder / "objects.geojson", [(pipe, pipeline)])
    invented.write_features(folder / "trees.geojson", _trees(line))
    invented.write_features(
        folder / "observations.geojson",
        [(invented.beside(line, chainage, offset), noted) for chainage, offset, noted in OBSERVED],
    )
