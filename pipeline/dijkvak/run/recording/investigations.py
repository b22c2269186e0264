"""The rows that a trajectory's CPTs and borings leave: the files themselves, and the advice."""

from typing import Any

import numpy as np

from dijkvak.core.arrays import Table, from_rows, repeated, row_count, take
from dijkvak.core.local_soil import CREST, HINTERLAND, HINTERLAND_STEP, INNER_TOE, OUTER_TOE
from dijkvak.run.reading.dike import Dike
from dijkvak.subsoil.advice import Needs, advice_on
from dijkvak.subsoil.files import aquifer_in

AT_THE_TOE = 5.0  # m up the slope


def investigation_rows(dike: Dike, geometry: Table) -> Table:
    """Return the rows of `investigations`. Without terrain, `geometry` is empty."""
    return from_rows([row | _on_the_dike(row, geometry) for row in dike.investigations])


def _on_the_dike(row: dict[str, Any], geometry: Table) -> dict[str, Any]:
    """Return a file's zone, and its aquifer under the natural ground: on the dike, the toe's."""
    zone, ground, offset = CREST, row["ground_level"], row["offset_m"]
    if np.isnan(offset):
        return {}
    if geometry:
        nearest = np.abs(geometry["chainage_m"] - row["chainage_m"]).argmin()
        outer, inner = geometry["toe_offsets"][nearest]
        if offset < outer + AT_THE_TOE:
            zone = OUTER_TOE
        elif offset > inner - AT_THE_TOE:
            zone = INNER_TOE if offset < inner + HINTERLAND_STEP / 2 else HINTERLAND
        if outer < offset < inner:
            ground = min(ground, geometry["toe_level"][nearest])
    return {"zone": zone} | (aquifer_in(row, ground) if "layers" in row else {})


def advice_rows(dike: Dike, needs: Needs, has_verdicts: bool) -> Table:
    """Return the rows of `investigation_advice`."""
    assert dike.local is not None
    rows = advice_on(dike.local, needs, dike.trajectory.length, has_verdicts)
    return from_rows(rows) | {"trajectory_id": repeated(dike.trajectory.id, len(rows))}


def not_yet_written(layers: Table, written: set[str]) -> Table:
    """Return the rows of `local_layers` whose scenario is new, since stretches share scenarios."""
    if not row_count(layers):
        return layers
    is_new = np.array([name not in written for name in layers["scenario_id"]], bool)
    written.update(layers["scenario_id"])
    return take(layers, is_new)
