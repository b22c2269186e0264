"""The table of the sea levels at which the Europoort barrier must close."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.fields import level_field, not_negative, spelt
from dijkvak.core.hrd import WINDS, Axes, Barrier
from dijkvak.physics.loads.nodes import regridded
from dijkvak.readers.tables.table import read_table

FIELDS = (
    not_negative(
        "wind_direction",
        "Wind direction",
        "Windrichting",
        "degrees",
        at_most=360,
        aliases=spelt("windrichting", "direction"),
    ).needed(),
    not_negative(
        "discharge", "Discharge", "Afvoer", "m3/s", aliases=spelt("afvoer"), thousands=True
    ).needed(),
    not_negative(
        "wind_speed", "Wind speed", "Windsnelheid", "m/s", aliases=spelt("windsnelheid", "wind")
    ).needed(),
    level_field(
        "sea_level", "Sea level", "Zeewaterstand", aliases=spelt("zeewaterstand", "closing_level")
    ).needed(),
)


def read_barrier(path: Path, directions: Floats, may_close: Bools, discharge: Floats) -> Barrier:
    """Return the closing levels at some discharges, for each direction in which it may close."""
    sheet = replace(read_table(path, FIELDS), can_be_mapped=False)
    rows = np.array([list(row.values()) for row in sheet.records(FIELDS)], float).reshape(-1, 4)
    levels = np.full((len(directions), len(discharge), len(WINDS)), np.inf)
    for index in np.flatnonzero(may_close):
        angle = directions[index]
        own = np.unique(rows[np.isclose(rows[:, 0] % 360, angle), 1:], axis=0)
        known = Axes(np.unique(own[:, 0]), np.zeros(1), np.unique(own[:, 1]))
        shape = len(known.slow), 1, len(known.wind)
        if min(shape[::2]) < 2 or not len(own) == len(np.unique(own[:, :2], axis=0)) == np.prod(
            shape
        ):
            raise sheet.error(
                f"wind direction {angle or 360:g} needs one sea level for each pair of two or more "
                "discharges and wind speeds. Complete the table.",
                f"windrichting {angle or 360:g} vraagt één zeewaterstand voor elk paar van twee of "
                "meer afvoeren en windsnelheden. Vul de tabel aan.",
            )
        wanted = Axes(discharge, known.sea, WINDS)
        levels[index] = regridded(own[:, 2].reshape(shape), known, wanted)[:, 0]
    return Barrier(discharge, levels)
