"""What the layer `investigations` says of each file that is in use."""

import numpy as np

from dijkvak.core.inputs import Record
from dijkvak.core.local_figures import ROUNDING, THINNEST
from dijkvak.subsoil.readings import Stack, layer_starts, levels_of

THINNEST_BASE = 1.0  # m of cohesive soil
NOT_KNOWN = "unknown"


def described(stack: Stack) -> dict[str, object]:
    """Return the fields that follow from a file alone. Its layers are those that it shows."""
    log, cells = stack.log, stack.log.cells
    starts = layer_starts(stack.measured)
    levels = levels_of(cells, np.append(starts, len(cells.soil))).tolist()
    names, soils = (*log.names, NOT_KNOWN), stack.measured[starts].tolist()
    has_readings = np.isfinite(cells.cone_resistance).any()
    return {
        "ground_level": cells.ground_level,
        "end_level": levels[-1],
        "deep": stack.is_deep,
        "second_reading": len(stack.readings) > 1,
        "corrected": bool(log.is_own.any()),
        "layers": [
            [top, bottom, names[soil], bool(log.is_aquifer[soil])]
            for top, bottom, soil in zip(levels, levels[1:], soils, strict=False)
        ],
        "cone_resistance": cells.cone_resistance / 1000 if has_readings else None,
        "friction_ratio": cells.friction_ratio if has_readings else None,
    }


def aquifer_in(row: Record, ground: float) -> dict[str, float]:
    """Return the aquifer that a file shows under the natural ground, and the cover on it.

    That is the first sand of 2 m, or of 1 m at its end. A base that it does not reach is left out.

    >>> layers = [[1, -2, "clay", False], [-2, -5, "sand", True], [-5, -7, "peat", False]]
    >>> aquifer_in({"layers": layers}, 0.0)
    {'aquifer_top': -2, 'cover_thickness': 2.0, 'aquifer_base': -5}
    """
    sands: list[list[float]] = []
    cohesive, end = [], row["layers"][-1][1]
    for top, bottom, name, is_sand in (one for one in row["layers"] if one[1] < ground):
        if is_sand and sands and sands[-1][1] == top:
            sands[-1][1] = bottom
        elif is_sand:
            sands.append([min(top, ground), bottom])
        elif name != NOT_KNOWN:
            cohesive.append((min(top, ground), bottom))
    for number, (top, bottom) in enumerate(sands):
        if top - bottom >= THINNEST / (2 if bottom == end else 1) - ROUNDING:
            cover = sum(high - low for high, low in cohesive if low >= top)
            under = [*(one[0] for one in sands[number + 1 :]), end]
            bases = (
                {"aquifer_base": base}
                for (_, base), following in zip(sands[number:], under, strict=True)
                if base - following >= THINNEST_BASE - ROUNDING
            )
            return {"aquifer_top": top, "cover_thickness": round(cover, 2)} | next(bases, {})
    return {}
