"""The sea dike of `sea`, with an invented load database in place of its table of loads."""

import math
from pathlib import Path

from dijkvak.examples import invented, invented_hrd, sea

OPEN_SEA = 350.0  # degrees; the wind from here has the longest fetch
HEIGHT_PER_WIND = 0.055  # m per m/s, from the open sea and over the depth of a storm surge


def waves(name: str, direction: float, wind: float, level: float) -> tuple[float, float, float]:
    """Return the water level with its waves, which grow with wind, fetch and depth."""
    share = sea.LOCATIONS[int(name.removeprefix("sea_"))]
    fetch = 0.6 + 0.4 * math.cos(math.radians(direction - OPEN_SEA))
    height = HEIGHT_PER_WIND * wind * fetch * share * math.sqrt(level / 4.5)
    return level, round(height, 3), round(3.7 * math.sqrt(height), 3)


def generate(folder: Path) -> None:
    sea.generate(folder)
    (folder / "loads.csv").unlink()
    points = invented.beside(sea.line(), list(sea.LOCATIONS), -90).round().tolist()
    places = {f"sea_{chainage}": xy for chainage, xy in zip(sea.LOCATIONS, points, strict=True)}
    invented_hrd.write_hrd(folder / "invented_hrd.sqlite", invented_hrd.COAST, places, waves)
