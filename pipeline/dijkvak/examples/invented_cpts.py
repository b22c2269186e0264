"""Invented CPTs and borings as GEF files, for the example, the tests and the benchmarks."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats

Layers = Sequence[tuple[float, str]]  # from the top down: the bottom in m NAP, and the class
READINGS = {  # cone resistance in MPa, and friction ratio in %
    "sand": (12.0, 0.7),
    "doubtful": (1.1, 1.9),
    "clay": (0.55, 2.4),
    "organic_clay": (0.45, 4.0),
    "peat": (0.3, 9.0),
}
CODES = {"sand": "Zs1", "clay": "Ks2", "peat": "Vk1"}
HEADER = """#GEFID= 1, 1, 0
#COMMENT= INVENTED: this was never measured
#TESTID= {name}
#XYID= 31000, {x:.2f}, {y:.2f}
#ZID= 31000, {ground:.2f}
"""
OF_CPT = """#REPORTCODE= GEF-CPT-Report, 1, 1, 0
#COLUMN= 3
#COLUMNINFO= 1, m, penetration length, 1
#COLUMNINFO= 2, MPa, cone resistance, 2
#COLUMNINFO= 3, MPa, sleeve friction, 3
#EOH=
"""
OF_BORING = """#REPORTCODE= GEF-BORE-Report, 1, 0, 0
#COLUMN= 2
#COLUMNINFO= 1, m, top, 1
#COLUMNINFO= 2, m, bottom, 2
#COLUMNSEPARATOR= ;
#RECORDSEPARATOR= !
#EOH=
"""


def write_cpt(
    path: Path, position: Floats, layers: Layers, ground: float = 0.0, noise: float = 0.0
) -> Path:
    """Write a CPT with a reading every 2 cm. `noise` is a coefficient of variation."""
    bottoms, names = zip(*layers, strict=True)
    depth = np.arange(0.01, ground - bottoms[-1], 0.02)
    layer = np.searchsorted(ground - np.array(bottoms), depth)
    cone, ratio = np.array([READINGS[name] for name in names])[layer].T
    random = np.random.default_rng(list(path.stem.encode()))
    cone, ratio = np.array([cone, ratio]) * random.lognormal(0, noise, (2, len(depth)))
    rows = zip(depth.tolist(), cone.tolist(), (cone * ratio / 100).tolist(), strict=True)
    text = OF_CPT + "".join(f"{d:.2f} {q:.3f} {f:.4f}\n" for d, q, f in rows)
    return _written(path, position, ground, text)


def write_boring(path: Path, position: Floats, layers: Layers, ground: float = 0.0) -> Path:
    """Write a boring of sand, clay and peat."""
    depths = [0.0, *(ground - bottom for bottom, _ in layers)]
    rows = zip(depths, depths[1:], layers, strict=False)
    text = "".join(f"{top:.2f};{bottom:.2f};'{CODES[name]}';!\n" for top, bottom, (_, name) in rows)
    return _written(path, position, ground, OF_BORING + text)


def _written(path: Path, position: Floats, ground: float, text: str) -> Path:
    x, y = np.ravel(position)
    path.write_text(HEADER.format(name=path.stem, x=x, y=y, ground=ground) + text, encoding="ascii")
    return path
