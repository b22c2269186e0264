"""The local subsoil at some places: the rows of its three layers."""

from collections.abc import Sequence

import numpy as np

from dijkvak.core.arrays import Floats, Objects, Table, objects, repeated, stacked
from dijkvak.core.local_figures import figures_of
from dijkvak.core.local_soil import HINTERLAND_STEP, Places, Scenarios, Weights
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.core.sos import sos_unit
from dijkvak.core.trajectory import profile_id

SHOWN = (UNIT_WEIGHT, PERMEABILITY, D70)


def place_ids(trajectory_id: str, places: Places) -> Objects:
    """Return a name for each place, which begins with that of its cross-section."""
    return objects(
        f"{profile_id(trajectory_id, chainage)}_{zone}"
        + f"_{step * HINTERLAND_STEP:g}" * (step > 0)
        for chainage, zone, step in zip(
            places.chainage.tolist(), places.zone, places.step.tolist(), strict=True
        )
    )


def tables_of(
    trajectory_id: str,
    names: Objects,
    places: Places,
    weights: Weights,
    scenarios: Scenarios,
    segments: Objects,
    ground: Floats,
) -> dict[str, Table]:
    """Return the rows of `local_soil`, `local_scenarios` and `local_layers` for some places."""
    owners = {one.column: own.id for own in set(segments) - {None} for one in own.scenarios}
    ids = objects(
        "/".join([trajectory_id, *([owners[column]] if source == "sos" else []), column.id])
        for column, source in zip(scenarios.columns, scenarios.sources, strict=True)
    )
    place, number = np.nonzero(scenarios.weight)
    return {
        "local_soil": {
            "place_id": names,
            "trajectory_id": repeated(trajectory_id, len(places)),
            "chainage_m": places.chainage,
            "zone": places.zone,
            "behind_toe_m": np.where(places.step > 0, places.step * HINTERLAND_STEP, np.nan),
            "miss_chance": weights.miss_chance,
            "geometry": places.position,
            **figures_of(scenarios, ground)._asdict(),
        },
        "local_scenarios": {
            "place_id": names[place],
            "scenario_id": ids[number],
            "source": objects(scenarios.sources)[number],
            "probability": scenarios.weight[place, number],
        },
        "local_layers": _layers(trajectory_id, ids, scenarios.columns),
    }


def _layers(trajectory_id: str, ids: Objects, columns: Sequence[SoilColumn]) -> Table:
    def rows(name: str, column: SoilColumn) -> Table:
        count = len(column.tops)
        built_in = np.array([column.is_built_in(field) for field in SHOWN]).T.tolist()
        return {
            "scenario_id": repeated(name, count),
            "trajectory_id": repeated(trajectory_id, count),
            "soilprofile_id": repeated(column.id, count),
            "top_level": column.tops,
            "bottom_level": column.bottoms,
            "soil_name": objects(column.names),
            "lithology": objects((unit := sos_unit(x)) and unit.lithology for x in column.names),
            "aquifer": column.aquifer,
            "built_in": objects(
                ", ".join(field.name for field, flag in zip(SHOWN, flags, strict=True) if flag)
                for flags in built_in
            ),
            **{field.name: column.indicative(field) for field in SHOWN},
        }

    return stacked(rows(*pair) for pair in dict(zip(ids, columns, strict=True)).items())
