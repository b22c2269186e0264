"""The layers of the load locations that are in use."""

from collections.abc import Sequence

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Table, from_rows, repeated, stacked
from dijkvak.core.loads import LoadCurve
from dijkvak.core.rules import Rules
from dijkvak.core.site import norm_of
from dijkvak.run.reading.dike import Dike

AT_THE_NORM = (q.WATER_LEVEL, q.WAVE_HEIGHT, q.WAVE_PERIOD)
COLUMNS = ("return_period", *(field.name for field in AT_THE_NORM), q.WAVE_DIRECTION.name)


def in_use(dikes: Sequence[Dike]) -> list[tuple[LoadCurve, Dike]]:
    """Return each location once, with the first dike that uses it."""
    found: dict[str, tuple[LoadCurve, Dike]] = {}
    for dike in dikes:
        for curve in dike.loads.every_curve:
            found.setdefault(curve.id, (curve, dike))
    return list(found.values())


def load_locations(dikes: Sequence[Dike], rules: Rules) -> Table:
    """Return a row per location, with its loads at the norm of the first dike that uses it."""
    return from_rows(
        [
            {
                "location_id": curve.id,
                "database": curve.database,
                "water_system": curve.water_system,
                "geometry": None if np.isnan(curve.x) else np.array([curve.x, curve.y]),
                **{
                    field.name: curve.line(field).never_falling().at(period)
                    for field in AT_THE_NORM
                },
            }
            for curve, dike in in_use(dikes)
            for period in [1 / norm_of(dike.trajectory, rules)]
        ]
    )


def load_curves(dikes: Sequence[Dike]) -> Table:
    """Return a row per location and return period."""
    return stacked(
        {"location_id": repeated(curve.id, len(curve.return_period))}
        | {name: getattr(curve, name) for name in COLUMNS}
        for curve, _ in in_use(dikes)
    )
