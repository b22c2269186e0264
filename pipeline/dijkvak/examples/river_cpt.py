"""The example `river-cpt`: an invented river dike whose CPTs find a channel that its SOS lacks."""

from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.examples import invented
from dijkvak.examples.invented_cpts import Layers, write_boring, write_cpt

LENGTH, TOE = 900.0, 18.0  # m
CPTS = (0, 50, 100, 150, 200, 250, 300, 350, 400, 450, 500, 700, 900)  # m along the inner toe
CHANNEL, SILTY = 400, 50
LOADS = ((10, 1.9), (100, 2.4), (1000, 2.8), (10_000, 3.1), (1_000_000, 3.6))  # years, and m NAP


def surface(chainage: Floats, offset: Floats) -> Floats:
    """A dike of 4.5 m with a ditch at its toe, whose water is a void."""
    level = np.interp(
        offset, [-TOE, -3, 3, TOE, 21, 23, 25, 27], [0, 4.5, 4.5, 0, 0, -1.2, -1.2, 0]
    )
    return np.where(level < -1.0, np.nan, level)


def _layers(chainage: int) -> Layers:
    sand = round(-11.0 + 0.6 * np.sin(chainage / 130), 1)
    if chainage == CHANNEL:
        return [(-2.0, "clay"), (-18.0, "sand")]
    if chainage == SILTY:
        return [(-2.0, "clay"), (sand, "doubtful"), (-18.0, "sand")]
    return [(-3.0, "clay"), (-4.0 - chainage / 900, "peat"), (sand, "clay"), (-18.0, "sand")]


def generate(folder: Path) -> None:
    line = invented.winding_line(LENGTH, swing=0.05, wavelength=1800, start=(150_050, 430_120))
    invented.write_terrain(folder, line, surface, cell=1.0, half_width=80.0, tile=250.0, noise=0.01)
    trajectory = {"trajectory_id": "invented", "signal_norm": 3000, "lower_limit_norm": 1000}
    invented.write_features(folder / "trajectory.geojson", [(line.parts[0], trajectory)])
    segment = {"segment_id": "invented_basin"}
    invented.write_features(folder / "segments.geojson", [(line.parts[0], segment)])
    for number, chainage in enumerate(CPTS, 1):
        at_toe = invented.beside(line, chainage, TOE + 1)
        write_cpt(folder / f"invented-S{number:02d}.gef", at_toe, _layers(chainage), noise=0.08)
    hand_boring = [(-2.8, "clay"), (-4.0, "peat")]
    write_boring(folder / "invented-B01.gef", invented.beside(line, 600, TOE + 1), hand_boring)
    x, y = invented.beside(line, LENGTH / 2, -60)[0].round().tolist()
    place = {"location_id": "invented_1", "x": x, "y": y}
    rows = [place | {"return_period": years, "water_level": level} for years, level in LOADS]
    invented.write_rows(folder / "loads.csv", rows)
